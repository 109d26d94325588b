/* Reads or replaces the values of a port just after they were written. A port may be written in
 * pieces, by the parts of a stage, so places are counted in the port that holds them all. */
#include "conformance/conformance.h"

#include <math.h>

static ll_probe new_probe(const ll_signal *signal, size_t pass, bool overwrites) {
    const size_t width = signal ? ll_port_width(&signal->port) : 0;
    ll_probe probe = {signal, pass, overwrites, width, signal ? signal->port.length * width : 0,
                      NULL};
    probe.values = ll_trial_memory(LL_PROBED_FRAMES * probe.n_values + 1, sizeof(float));
    for (size_t i = 0; i < LL_PROBED_FRAMES * probe.n_values; i++) {
        probe.values[i] = NAN;
    }
    return probe;
}

ll_probe ll_reader(const ll_signal *signal, size_t pass) {
    return new_probe(signal, pass, false);
}

ll_probe ll_writer(const ll_signal *signal, size_t pass) {
    return new_probe(signal, pass, true);
}

/* Adds the signal's first position there to *first. */
static const ll_signal *holder_of(const ll_signal *signal, size_t *first) {
    for (; signal->whole; signal = signal->whole) {
        *first += signal->first;
    }
    return signal;
}

static void visit_slice(const ll_probe *probe, const ll_work *work, size_t tile, size_t value,
                        void *slice) {
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        float *kept =
            &probe->values[(work->first_frame + tile * LL_LANES + lane) * probe->n_values + value];
        if (work->done >> lane & 1) {
            continue;
        }
        if (probe->signal->port.type == LL_BITS) {
            *kept = 1 - 2 * (float)(*(const uint64_t *)slice >> lane & 1);
        } else if (!probe->overwrites) {
            *kept = ((const float *)slice)[lane];
        } else if (!isnan(*kept)) {
            ((float *)slice)[lane] = *kept;
        }
    }
}

static void visit_buffer(const ll_probe *probe, const ll_call *call, size_t output) {
    const ll_buffer *buffer = &call->outputs[output];
    size_t wanted = 0;
    size_t first = buffer->first;
    if (holder_of(&call->node->instance->outputs[output], &first) !=
        holder_of(probe->signal, &wanted)) {
        return;
    }
    const size_t slice_bytes = ll_slice_bytes(&probe->signal->port) / probe->width;
    for (size_t tile = 0; tile < call->work.n_tiles; tile++) {
        for (size_t i = 0; i < buffer->count * probe->width; i++) {
            const size_t value = (first - wanted) * probe->width + i; /* huge if it lies before */
            if (value < probe->n_values) {
                visit_slice(probe, &call->work, tile, value,
                            (char *)ll_tile_of(buffer, tile) + i * slice_bytes);
            }
        }
    }
}

void ll_apply_probe(const ll_probe *probe, const ll_call *call) {
    const ll_instance *instance = call->node->instance;
    if (!probe->signal || instance->n_parts || call->work.transmission ||
        call->work.pass != probe->pass) {
        return;
    }
    for (size_t i = 0; i < instance->n_outputs; i++) {
        if (call->outputs[i].data && (!call->has_strips_to_come || ll_output_step(call->node, i))) {
            visit_buffer(probe, call, i);
        }
    }
}
