/* Makes a stage with parts look like any other to the rest of the chain. */
#include "host/wiring/wiring.h"

static bool lies_in(const ll_instance *instance, const ll_instance *owner) {
    while (instance && instance != owner) {
        instance = instance->owner;
    }
    return instance != NULL;
}

static bool refuse_unlike(ll_experiment *experiment, const ll_instance *owner, const char *name) {
    return ll_refuse(experiment->reading.error, owner->stage->place,
                     "the %s does not give the same kind of \"%s\" for each %s\nmake them equally "
                     "long",
                     ll_component_in_words(&experiment->plan_arena, owner->component), name,
                     owner->axis->name);
}

static bool check_room(ll_experiment *experiment, const ll_instance *owner, size_t count) {
    return count < LL_MAX_PORTS ||
           ll_fail(experiment->reading.error, owner->stage->place,
                   "the parts of the %s have more than %d outputs or statistics",
                   ll_component_in_words(&experiment->plan_arena, owner->component), LL_MAX_PORTS);
}

/* ---- Ports ---- */

/* The parts at which the data leaves the owner: all that stand side by side, or the last. */
static size_t first_exit(const ll_instance *owner) {
    return owner->axis ? 0 : owner->n_parts - 1;
}

static bool add_output(ll_experiment *experiment, ll_instance *owner, const ll_port *like) {
    ll_arena *arena = &experiment->plan_arena;
    if (!check_room(experiment, owner, owner->n_outputs)) {
        return false;
    }
    ll_signal *whole = &owner->outputs[owner->n_outputs];
    *whole = (ll_signal){.port = *like, .producer = owner, .index = owner->n_outputs++};
    whole->port.length = 0;
    size_t *lengths = LL_NEW(arena, size_t, owner->n_parts);
    for (size_t i = first_exit(owner); i < owner->n_parts; i++) {
        const ll_carried *carried = ll_carried_port(owner->parts[i], like->name);
        ll_signal *piece = carried ? (ll_signal *)carried->signal : NULL; /* of our own part */
        if (!piece || !lies_in(piece->producer, owner) || piece->port.type != like->type ||
            ll_port_width(&piece->port) != ll_port_width(like)) {
            return refuse_unlike(experiment, owner, like->name);
        }
        piece->whole = whole;
        piece->first = whole->port.length;
        lengths[i] = piece->port.length;
        whole->port.length = ll_size_sum(whole->port.length, lengths[i]);
        LL_APPEND(arena, const ll_signal *, whole->pieces, whole->n_pieces, piece);
    }
    if (owner->axis) {
        ll_outer_axis *axis = LL_NEW(arena, ll_outer_axis, 1);
        *axis = (ll_outer_axis){sizeof *axis, owner->axis->name, owner->n_parts, lengths};
        whole->port.outer = axis;
    }
    return ll_check_port_size(experiment, owner, &whole->port);
}

static bool adopt_ports(ll_experiment *experiment, ll_instance *owner) {
    const ll_instance *last = owner->parts[first_exit(owner)];
    ll_carried *carried = LL_NEW(&experiment->plan_arena, ll_carried, last->n_carried);
    if (!ll_data_input(owner) && ll_data_input(owner->parts[0]) && owner->n_inputs < LL_MAX_PORTS) {
        owner->inputs[owner->n_inputs++].signal = ll_carried_port(owner, LL_PORT_DATA)->signal;
    }
    /* Ports are carried in no order, and users expect the data first. */
    const ll_carried *data = ll_carried_port(last, LL_PORT_DATA);
    const size_t data_at = data ? (size_t)(data - last->carried) : 0;
    for (size_t i = 0; i < last->n_carried; i++) {
        const ll_carried *port = &last->carried[(data_at + i) % last->n_carried];
        const bool is_new = lies_in(port->signal->producer, owner);
        if (is_new && !add_output(experiment, owner, &port->signal->port)) {
            return false;
        }
        carried[i] = (ll_carried){is_new ? &owner->outputs[owner->n_outputs - 1]
                                         : ll_carried_port(owner, port->signal->port.name)->signal,
                                  port->was_read};
    }
    owner->carried = carried;
    owner->n_carried = last->n_carried;
    return true;
}

/* ---- Statistics ---- */

/* Each is summed over the entries. Iterations are then shown for an entry, not for a frame. */
static bool sum_statistics(ll_experiment *experiment, ll_instance *owner) {
    const ll_instance *first = owner->parts[0];
    for (size_t i = 0; i < first->n_counters; i++) {
        ll_statistic_form sum = first->counters[i];
        const bool has_trials =
            first->has_trials[i] || strcmp(sum.name, LL_STATISTIC_ITERATIONS) == 0;
        for (size_t entry = 1; entry < owner->n_parts; entry++) {
            const ll_instance *part = owner->parts[entry];
            const size_t at = ll_counter_named(part, sum.name);
            if (part->n_counters != first->n_counters || at == part->n_counters ||
                part->counters[at].width != sum.width) {
                return refuse_unlike(experiment, owner, sum.name);
            }
            sum.trials += has_trials ? part->counters[at].trials : 0;
        }
        owner->counter_sources[owner->n_counters] = (ll_counter_source){0, owner->n_parts};
        owner->has_trials[owner->n_counters] = has_trials;
        owner->counters[owner->n_counters++] = sum;
    }
    return true;
}

/* Of two with one name, the later counts: it belongs to the outer code. */
static bool gather_statistics(ll_experiment *experiment, ll_instance *owner) {
    for (size_t p = 0; p < owner->n_parts; p++) {
        for (size_t i = 0; i < owner->parts[p]->n_counters; i++) {
            const ll_statistic_form *form = &owner->parts[p]->counters[i];
            const size_t at = ll_counter_named(owner, form->name);
            if (!check_room(experiment, owner, at)) {
                return false;
            }
            owner->counters[at] = *form;
            owner->counter_sources[at] = (ll_counter_source){p, 1};
            owner->has_trials[at] = owner->parts[p]->has_trials[i];
            owner->n_counters = ll_larger(owner->n_counters, at + 1);
        }
    }
    return true;
}

/* ---- The rest ---- */

static const char *joined_once(ll_arena *arena, const char *text, const char *more) {
    return !more || (text && strstr(text, more)) ? text : ll_join(arena, text, "; ", more);
}

static void adopt_declarations(ll_arena *arena, ll_instance *owner, const ll_instance *part) {
    ll_config *config = &owner->config;
    owner->notes = joined_once(arena, owner->notes, part->notes);
    owner->not_symmetric = owner->not_symmetric ? owner->not_symmetric : part->not_symmetric;
    owner->not_ideal = owner->not_ideal ? owner->not_ideal : part->not_ideal;
    config->is_asked_for_llrs |= part->config.is_asked_for_llrs;
    /* Saved results know only the chain's own stages by their versions. */
    if (!owner->axis) {
        config->revision = joined_once(
            arena, config->revision,
            ll_format(arena, "%s version %s.", part->component->type, part->component->version));
    }
    config->revision = joined_once(arena, config->revision, part->config.revision);
}

bool ll_adopt_parts(ll_experiment *experiment, ll_instance *owner) {
    for (size_t i = 0; i < owner->n_parts; i++) {
        adopt_declarations(&experiment->plan_arena, owner, owner->parts[i]);
    }
    return adopt_ports(experiment, owner) &&
           (owner->axis ? sum_statistics : gather_statistics)(experiment, owner);
}

/* ---- Extensions ---- */

/* What a part offers describes only that part. So it is seen only from the same entry of an axis,
 * or from within the partner of its composite. */
static const void *offered_to(const ll_instance *seeker, const ll_instance *stage, const char *id) {
    const void *found = ll_extension_in(&stage->extensions, id);
    for (const ll_instance *part = seeker; !found && stage->n_parts && part->owner;
         part = part->owner) {
        if (stage->axis && stage->first_mapped == part->owner->first_mapped) {
            found = offered_to(seeker, stage->parts[part->part_index], id);
        }
        for (size_t i = stage->n_parts;
             !stage->axis && part->owner->partner == stage && !found && i > 0; i--) {
            found = offered_to(seeker, stage->parts[i - 1], id);
        }
    }
    return found;
}

const void *ll_find_extension(const ll_instance *seeker, const char *id) {
    const void *found = NULL;
    for (const ll_instance *earlier = seeker->previous; earlier && !found;
         earlier = earlier->previous) {
        found = offered_to(seeker, earlier, id);
    }
    return found;
}
