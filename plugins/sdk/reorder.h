/* A permutation, or its inverse, as a stage of the chain. Interleavers get this through
 * <linkloom/sdk/interleaver.h>.
 * Internal: it may change. */
#ifndef LINKLOOM_SDK_REORDER_H
#define LINKLOOM_SDK_REORDER_H

#include <linkloom/sdk/permutation.h>

typedef struct ll_reordered_port {
    size_t index; /* among the inputs */
    size_t width;
    size_t hold; /* positions of the data that each position of the port lasts */
    bool is_bits;
} ll_reordered_port;

typedef struct ll_reordering {
    const ll_permutation *permutation;
    bool is_inverse;
    const uint32_t *sources; /* of each output position; NULL if each frame has its own */
    size_t n_ports;
    ll_reordered_port ports[LL_MAX_PORTS];
} ll_reordering;

static inline void ll_invert_order(const uint32_t *order, size_t length, uint32_t *inverse) {
    for (size_t i = 0; i < length; i++) {
        inverse[order[i]] = (uint32_t)i;
    }
}

/* Makes the reordering the stage's plan, with no ports yet. NULL if there is no room. */
static inline ll_reordering *
ll_plan_reordering(ll_config *config, const ll_permutation *permutation, bool is_inverse) {
    const size_t length = permutation->length;
    ll_reordering *plan = (ll_reordering *)config->host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return NULL;
    }
    plan->permutation = permutation;
    plan->is_inverse = is_inverse;
    plan->sources = permutation->order;
    if (!permutation->order) {
        config->scratch_bytes = 2 * length * sizeof(uint32_t);
    } else if (is_inverse) {
        uint32_t *inverse = (uint32_t *)config->host->allocate(config, length, sizeof *inverse);
        if (!inverse) {
            return NULL;
        }
        ll_invert_order(permutation->order, length, inverse);
        plan->sources = inverse;
    }
    config->plan = plan;
    return plan;
}

/* Adds the output for input number `index`, which the stage must have taken whole. A port at a
 * lower rate than the data comes out at the data's rate. */
static inline const ll_port *ll_reorder_port(ll_config *config, ll_reordering *plan, size_t index,
                                             const ll_port *input) {
    const size_t length = plan->permutation->length;
    /* Drawing a frame's order again for every strip would cost more than the cache saves. */
    const size_t step = plan->sources ? 1 : 0;
    ll_port *output = config->host->output(config, input->name, input->type, length, step);
    output->flags = input->flags;
    output->n_axes = input->n_axes;
    memcpy(output->axes, input->axes, sizeof output->axes);
    const ll_reordered_port port = {index, ll_port_width(input), length / input->length,
                                    input->type == LL_BITS};
    plan->ports[plan->n_ports++] = port;
    return output;
}

static inline size_t ll_source_slice(const ll_reordered_port *port, uint32_t source) {
    return port->hold == 1 ? source : source / port->hold;
}

static inline void ll_gather_slices(const ll_reordered_port *port, const uint32_t *sources,
                                    size_t count, const void *input, void *output) {
    if (port->is_bits && port->width == 1) {
        for (size_t i = 0; i < count; i++) {
            ((uint64_t *)output)[i] = ((const uint64_t *)input)[ll_source_slice(port, sources[i])];
        }
        return;
    }
    const size_t bytes = port->width * (port->is_bits ? sizeof(uint64_t) : sizeof(float[LL_LANES]));
    for (size_t i = 0; i < count; i++) {
        memcpy((char *)output + i * bytes,
               (const char *)input + ll_source_slice(port, sources[i]) * bytes, bytes);
    }
}

static inline void ll_gather_lane(const ll_reordered_port *port, const uint32_t *sources,
                                  size_t count, size_t lane, const void *input, void *output) {
    const uint64_t mask = (uint64_t)1 << lane;
    for (size_t i = 0; i < count; i++) {
        size_t from = ll_source_slice(port, sources[i]) * port->width;
        for (size_t to = i * port->width; to < (i + 1) * port->width; to++, from++) {
            if (port->is_bits) {
                uint64_t *lanes = (uint64_t *)output + to;
                *lanes = (*lanes & ~mask) | (((const uint64_t *)input)[from] & mask);
            } else {
                ((float *)output)[to * LL_LANES + lane] =
                    ((const float *)input)[from * LL_LANES + lane];
            }
        }
    }
}

static inline const uint32_t *ll_draw_sources(const ll_reordering *plan, const ll_worker *worker,
                                              uint64_t frame) {
    const size_t length = plan->permutation->length;
    uint32_t *order = (uint32_t *)worker->scratch;
    plan->permutation->draw(plan->permutation, worker, frame, order);
    if (!plan->is_inverse) {
        return order;
    }
    ll_invert_order(order, length, order + length);
    return order + length;
}

/* Moves one lane of a tile if each frame has its own order, and otherwise all lanes. */
static inline void ll_reorder_ports(const ll_reordering *plan, const ll_work *work, size_t tile,
                                    size_t lane, const uint32_t *sources) {
    for (size_t i = 0; i < plan->n_ports; i++) {
        const ll_reordered_port *port = &plan->ports[i];
        const ll_buffer *output = work->outputs[i];
        if (!output->data) {
            continue;
        }
        const void *input = ll_tile_of(work->inputs[port->index], tile);
        if (plan->sources) {
            ll_gather_slices(port, sources + output->first, output->count, input,
                             ll_tile_of(output, tile));
        } else {
            ll_gather_lane(port, sources, output->count, lane, input, ll_tile_of(output, tile));
        }
    }
}

/* The stage's `process`. */
static inline ll_status ll_reorder(ll_worker *worker, const ll_work *work) {
    const ll_reordering *plan = (const ll_reordering *)worker->plan;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        if (plan->sources) {
            ll_reorder_ports(plan, work, tile, 0, plan->sources);
            continue;
        }
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            const uint64_t frame = work->first_frame + tile * LL_LANES + lane;
            ll_reorder_ports(plan, work, tile, lane, ll_draw_sources(plan, worker, frame));
        }
    }
    return LL_OK;
}

#endif
