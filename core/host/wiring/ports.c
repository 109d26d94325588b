/* Connects a stage to the ports that the chain carries, or says why it does not fit. */
#include "host/wiring/wiring.h"

static const ll_port absent_port = {.size = sizeof(ll_port), .name = ""};

size_t ll_slice_bytes(const ll_port *port) {
    return ll_port_width(port) *
           (port->type == LL_BITS ? sizeof(uint64_t) : LL_LANES * sizeof(float));
}

const ll_signal *ll_data_output(const ll_instance *instance) {
    for (size_t i = 0; i < instance->n_outputs; i++) {
        if (strcmp(instance->outputs[i].port.name, LL_PORT_DATA) == 0) {
            return &instance->outputs[i];
        }
    }
    return NULL;
}

const ll_signal *ll_data_input(const ll_instance *instance) {
    for (size_t i = 0; i < instance->n_inputs; i++) {
        const ll_signal *signal = instance->inputs[i].signal;
        if (signal && strcmp(signal->port.name, LL_PORT_DATA) == 0) {
            return signal;
        }
    }
    return NULL;
}

static const char *name_of(ll_experiment *experiment, const ll_instance *instance) {
    return ll_component_in_words(&experiment->plan_arena, ll_outermost(instance)->component);
}

bool ll_knows_axis(const ll_component *component, const ll_outer_axis *axis) {
    bool knows = false;
    for (const char *const *name = component->known_axes; name && *name; name++) {
        knows |= ll_same_name(*name, axis->name);
    }
    return knows;
}

const ll_signal *ll_entry_signal(const ll_signal *signal, size_t entry) {
    while (signal->producer->n_parts && !signal->producer->axis) {
        signal = signal->pieces[0];
    }
    return signal->pieces[entry];
}

const ll_signal *ll_new_view(ll_arena *arena, const ll_signal *whole, size_t first, size_t length) {
    ll_signal *view = LL_NEW(arena, ll_signal, 1);
    *view = (ll_signal){.port = whole->port,
                        .producer = whole->producer,
                        .index = whole->index,
                        .whole = whole,
                        .first = first};
    view->port.length = length;
    view->port.outer = NULL;
    return view;
}

static const char *types_in_words(ll_experiment *experiment, uint32_t types) {
    static const char *const names[] = {"bits", "real samples", "complex samples", "LLRs"};
    const char *words = "";
    for (size_t i = 0; i < LL_COUNT(names); i++) {
        if (types >> i & 1) {
            words = ll_join(&experiment->plan_arena, words, " or ", names[i]);
        }
    }
    return words;
}

ll_carried *ll_carried_port(const ll_instance *instance, const char *name) {
    for (size_t i = 0; i < instance->n_carried; i++) {
        if (strcmp(instance->carried[i].signal->port.name, name) == 0) {
            return &instance->carried[i];
        }
    }
    return NULL;
}

static void stop_carrying(ll_instance *instance, ll_carried *carried) {
    *carried = instance->carried[--instance->n_carried];
}

static const ll_signal *sent_bits(const ll_instance *instance) {
    if (instance->partner) {
        return ll_data_input(instance->partner);
    }
    while (instance->previous) {
        instance = instance->previous;
    }
    return ll_data_output(instance);
}

static bool check_fit(ll_experiment *experiment, const ll_instance *instance,
                      const ll_signal *signal, uint32_t types, uint32_t flags) {
    const ll_port *port = &signal->port;
    const char *consumer = name_of(experiment, instance);
    const char *producer = name_of(experiment, signal->producer);
    ll_error *error = experiment->reading.error;
    if (!(port->type & types)) {
        const char *given = types_in_words(experiment, port->type);
        const char *wanted = types_in_words(experiment, types);
        return ll_refuse(error, instance->stage->place,
                         "the %s takes %s, but the %s gives %s\nput a stage between them that "
                         "turns %s into %s; \"linkloom list\" shows what there is",
                         consumer, wanted, producer, given, given, wanted);
    }
    ll_axis unknown = {0};
    if (port->outer && !ll_knows_axis(instance->component, port->outer)) {
        unknown = (ll_axis){port->outer->name, port->outer->n_entries};
    }
    for (size_t i = 0; i < port->n_axes && !(flags & LL_ANY_AXES) && !unknown.name; i++) {
        unknown = port->axes[i].size > 1 ? port->axes[i] : unknown;
    }
    return !unknown.size ||
           ll_refuse(error, instance->stage->place,
                     "the %s takes one %s, but the %s gives %zu\nput a stage between them that "
                     "joins them",
                     consumer, unknown.name, producer, unknown.size);
}

const ll_port *ll_connect_input(ll_experiment *experiment, ll_instance *instance, const char *name,
                                uint32_t types, uint32_t flags, size_t step) {
    const bool wants_sent = strcmp(name, LL_PORT_SENT) == 0;
    ll_carried *carried = ll_carried_port(instance, name);
    const ll_signal *signal = carried ? carried->signal : NULL;
    if (wants_sent && !experiment->foreign_data) {
        signal = sent_bits(instance);
    }
    if (!signal && strcmp(name, LL_PORT_CODED) == 0 && instance->partner &&
        !experiment->foreign_data) {
        signal = ll_data_output(instance->partner);
    }
    if (!signal && !(flags & LL_OPTIONAL)) {
        const char *consumer = name_of(experiment, instance);
        if (wants_sent) {
            ll_refuse(experiment->reading.error, instance->stage->place,
                      "the %s needs the bits that were sent\nonly a simulation knows those",
                      consumer);
        } else {
            ll_refuse(experiment->reading.error, instance->stage->place,
                      "the %s needs the port \"%s\", which is not there after the %s\nadd a "
                      "stage that gives it",
                      consumer, name,
                      name_of(experiment, instance->previous ? instance->previous : instance));
        }
        return NULL;
    }
    if (signal && !check_fit(experiment, instance, signal, types, flags)) {
        return NULL;
    }
    instance->inputs[instance->n_inputs++] = (ll_input){signal, step};
    if (carried && ((flags & LL_PEEK) || instance->component->role == LL_ROLE_SINK)) {
        carried->was_read = true;
    } else if (carried) {
        stop_carrying(instance, carried);
    }
    return signal ? &signal->port : &absent_port;
}

static bool check_read(ll_experiment *experiment, const ll_carried *carried,
                       const ll_instance *dropper) {
    const ll_signal *signal = carried->signal;
    if (carried->was_read || (signal->port.flags & LL_OPTIONAL)) {
        return true;
    }
    return ll_refuse(experiment->reading.error, signal->producer->stage->place,
                     "the %s gives \"%s\", which no stage up to the %s reads\nthe chain would "
                     "ignore it: use a receive stage that takes it",
                     name_of(experiment, signal->producer), signal->port.name,
                     name_of(experiment, dropper));
}

bool ll_check_port_size(ll_experiment *experiment, const ll_instance *instance,
                        const ll_port *port) {
    size_t n_values = ll_size_product(port->length, port->type == LL_COMPLEX_SAMPLES ? 2 : 1);
    for (size_t i = 0; i < ll_smaller(port->n_axes, LL_MAX_AXES); i++) {
        n_values = ll_size_product(n_values, port->axes[i].size);
    }
    if (n_values == 0 || n_values > LL_MAX_PORT_VALUES || port->n_axes > LL_MAX_AXES) {
        return ll_refuse(experiment->reading.error, instance->stage->place,
                         "the %s gives %zu values a frame on \"%s\"\na port holds 1 to %d, on at "
                         "most %d axes",
                         name_of(experiment, instance), n_values, port->name, LL_MAX_PORT_VALUES,
                         LL_MAX_AXES);
    }
    return true;
}

static bool add_views(ll_experiment *experiment, ll_signal *signal) {
    const ll_outer_axis *axis = signal->port.outer;
    bool ok = LL_HAS(ll_outer_axis, axis, lengths) && axis->name && axis->lengths &&
              axis->n_entries <= LL_MAX_ENTRIES;
    size_t first = 0;
    for (size_t i = 0; ok && i < axis->n_entries; i++) {
        const ll_signal *view =
            ll_new_view(&experiment->plan_arena, signal, first, axis->lengths[i]);
        LL_APPEND(&experiment->plan_arena, const ll_signal *, signal->pieces, signal->n_pieces,
                  view);
        first = ll_size_sum(first, axis->lengths[i]);
        ok = axis->lengths[i] > 0;
    }
    return (ok && first == signal->port.length) ||
           ll_fail(
               experiment->reading.error, signal->producer->stage->place,
               "the %s gives \"%s\" a faulty outer axis\nit needs its size, a name, and 1 to %d "
               "lengths that add up to the port's",
               name_of(experiment, signal->producer), signal->port.name, LL_MAX_ENTRIES);
}

bool ll_publish_outputs(ll_experiment *experiment, ll_instance *instance) {
    for (size_t i = 0; i < instance->n_outputs; i++) {
        ll_signal *signal = &instance->outputs[i];
        ll_carried *replaced = ll_carried_port(instance, signal->port.name);
        if (!ll_check_port_size(experiment, instance, &signal->port) ||
            (signal->port.outer && !add_views(experiment, signal)) ||
            (replaced && !check_read(experiment, replaced, instance))) {
            return false;
        }
        if (replaced) {
            stop_carrying(instance, replaced);
        }
        instance->carried[instance->n_carried++] = (ll_carried){signal, false};
    }
    const ll_signal *data = ll_data_output(instance);
    if (!instance->previous && (!data || data->port.type != LL_BITS)) {
        return ll_fail(experiment->reading.error, instance->stage->place, "the %s gives no bits",
                       name_of(experiment, instance));
    }
    return true;
}

bool ll_check_all_read(ll_experiment *experiment, const ll_instance *last) {
    bool ok = true;
    for (size_t i = 0; ok && i < last->n_carried; i++) {
        ok = check_read(experiment, &last->carried[i], last);
    }
    return ok;
}
