/* Finds the ports of an instance, and the entries of a port. */
#include "host/wiring/wiring.h"

size_t ll_slice_bytes(const ll_port *port) {
    return ll_port_width(port) *
           (port->type == LL_BITS ? sizeof(uint64_t) : LL_LANES * sizeof(float));
}

const ll_signal *ll_output_named(const ll_instance *instance, const char *name) {
    for (size_t i = 0; i < instance->n_outputs; i++) {
        if (strcmp(instance->outputs[i].port.name, name) == 0) {
            return &instance->outputs[i];
        }
    }
    return NULL;
}

const ll_signal *ll_input_named(const ll_instance *instance, const char *name) {
    for (size_t i = 0; i < instance->n_inputs; i++) {
        const ll_signal *signal = instance->inputs[i].signal;
        if (signal && strcmp(signal->port.name, name) == 0) {
            return signal;
        }
    }
    return NULL;
}

const ll_signal *ll_data_output(const ll_instance *instance) {
    return ll_output_named(instance, LL_PORT_DATA);
}

const ll_signal *ll_data_input(const ll_instance *instance) {
    return ll_input_named(instance, LL_PORT_DATA);
}

ll_carried *ll_carried_port(const ll_instance *instance, const char *name) {
    for (size_t i = 0; i < instance->n_carried; i++) {
        if (strcmp(instance->carried[i].signal->port.name, name) == 0) {
            return &instance->carried[i];
        }
    }
    return NULL;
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
