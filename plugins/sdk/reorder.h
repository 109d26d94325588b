/* A permutation, or its inverse, as a stage of the chain. Interleavers get this through
 * <linkloom/sdk/interleaver.h>.
 * Internal: it may change. */
#ifndef LINKLOOM_SDK_REORDER_H
#define LINKLOOM_SDK_REORDER_H

#include <linkloom/sdk/permutation.h>

/* If each frame has its own order, so many lanes are moved at a time. Their values then lie close
 * enough together for the first-level cache. */
enum {
    LL_REORDERED_LANES = 8
};
#define LL_EACH_REORDERED_LANE _Pragma("GCC unroll 8")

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
    bool keeps_sources;      /* of a tile's frames, from the first pass of a loop on */
    size_t n_ports;
    ll_reordered_port ports[LL_MAX_PORTS];
} ll_reordering;

static inline void ll_invert_order(const uint32_t *order, size_t length, uint32_t *inverse) {
    for (size_t i = 0; i < length; i++) {
        inverse[order[i]] = (uint32_t)i;
    }
}

/* Of an entry in a frame's own order. Reading those is much of the work, so they are kept short. */
static inline size_t ll_source_bytes(size_t length) {
    return length <= UINT16_MAX ? sizeof(uint16_t) : sizeof(uint32_t);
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
        /* Some lanes' values and sources, and one frame's order. */
        config->scratch_bytes = (2 * LL_REORDERED_LANES + 1) * length * sizeof(uint32_t);
        plan->keeps_sources = config->n_passes > 1;
        config->tile_state_bytes =
            plan->keeps_sources ? length * LL_LANES * ll_source_bytes(length) : 0;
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

/* In the next functions, `sources` is [position][LL_REORDERED_LANES] for some lanes. */

static inline uint32_t ll_source_at(const void *sources, size_t bytes, size_t index) {
    return bytes == sizeof(uint16_t) ? ((const uint16_t *)sources)[index]
                                     : ((const uint32_t *)sources)[index];
}

static inline void ll_draw_sources(const ll_reordering *plan, const ll_worker *worker,
                                   uint64_t first_frame, void *sources) {
    const size_t length = plan->permutation->length;
    const bool is_inverse = plan->is_inverse;
    uint32_t *order = (uint32_t *)worker->scratch + 2 * length * LL_REORDERED_LANES;
    for (size_t lane = 0; lane < LL_REORDERED_LANES; lane++) {
        plan->permutation->draw(plan->permutation, worker, first_frame + lane, order);
        for (size_t i = 0; i < length; i++) {
            const size_t index = (is_inverse ? order[i] : i) * LL_REORDERED_LANES + lane;
            const size_t source = is_inverse ? i : order[i];
            if (ll_source_bytes(length) == sizeof(uint16_t)) {
                ((uint16_t *)sources)[index] = (uint16_t)source;
            } else {
                ((uint32_t *)sources)[index] = (uint32_t)source;
            }
        }
    }
}

static inline void ll_gather_bits(ll_reordered_port port, const void *sources, size_t length,
                                  size_t first_lane, const uint64_t *input, uint64_t *output) {
    for (size_t i = 0; i < length; i++) {
        for (size_t part = 0; part < port.width; part++, output++) {
            uint64_t mask = (uint64_t)1 << first_lane;
            uint64_t bits = *output & ~((mask << LL_REORDERED_LANES) - mask);
            LL_EACH_REORDERED_LANE
            for (size_t lane = 0; lane < LL_REORDERED_LANES; lane++, mask <<= 1) {
                const uint32_t source =
                    ll_source_at(sources, ll_source_bytes(length), i * LL_REORDERED_LANES + lane);
                bits |= input[ll_source_slice(&port, source) * port.width + part] & mask;
            }
            *output = bits;
        }
    }
}

/* Positions of the output lie too far apart for the processor to fetch them ahead by itself. */
static inline __attribute__((always_inline)) void ll_gather_packed(const float *packed,
                                                                   const void *sources,
                                                                   size_t bytes, size_t length,
                                                                   size_t stride, float *output) {
    const size_t ahead = 16;
    for (size_t i = 0; i < length; i++, output += stride) {
        float values[LL_REORDERED_LANES];
        __builtin_prefetch(i + ahead < length ? output + ahead * stride : output, 1);
        LL_EACH_REORDERED_LANE
        for (size_t lane = 0; lane < LL_REORDERED_LANES; lane++) {
            const size_t source = ll_source_at(sources, bytes, i * LL_REORDERED_LANES + lane);
            values[lane] = packed[source * LL_REORDERED_LANES + lane];
        }
        memcpy(output, values, sizeof values);
    }
}

/* `input` and `output` point at the first lane. `packed` has room for these lanes' values. */
static inline void ll_gather_values(ll_reordered_port port, const void *sources, size_t length,
                                    const float *input, float *packed, float *output) {
    const size_t stride = port.width * LL_LANES;
    for (size_t part = 0; part < stride; part += LL_LANES) {
        for (size_t i = 0; i < length; i++) {
            memcpy(packed + i * LL_REORDERED_LANES,
                   input + ll_source_slice(&port, (uint32_t)i) * stride + part,
                   sizeof(float[LL_REORDERED_LANES]));
        }
        if (ll_source_bytes(length) == sizeof(uint16_t)) {
            ll_gather_packed(packed, sources, sizeof(uint16_t), length, stride, output + part);
        } else {
            ll_gather_packed(packed, sources, sizeof(uint32_t), length, stride, output + part);
        }
    }
}

static inline void ll_reorder_lanes(const ll_worker *worker, const ll_work *work, size_t tile,
                                    size_t first_lane) {
    const ll_reordering *plan = (const ll_reordering *)worker->plan;
    const size_t length = plan->permutation->length;
    char *sources = plan->keeps_sources
                        ? (char *)worker->tile_state + first_lane * length * ll_source_bytes(length)
                        : (char *)worker->scratch + length * sizeof(float[LL_REORDERED_LANES]);
    if (!plan->keeps_sources || work->pass == 0) {
        ll_draw_sources(plan, worker, work->first_frame + tile * LL_LANES + first_lane, sources);
    }
    for (size_t i = 0; i < plan->n_ports; i++) {
        const ll_reordered_port port = plan->ports[i];
        if (!work->outputs[i]->data) {
            continue;
        }
        const void *input = ll_tile_of(work->inputs[port.index], tile);
        void *output = ll_tile_of(work->outputs[i], tile);
        if (port.is_bits) {
            ll_gather_bits(port, sources, length, first_lane, (const uint64_t *)input,
                           (uint64_t *)output);
        } else {
            ll_gather_values(port, sources, length, (const float *)input + first_lane,
                             (float *)worker->scratch, (float *)output + first_lane);
        }
    }
}

static inline void ll_reorder_slices(const ll_reordering *plan, const ll_work *work, size_t tile) {
    for (size_t i = 0; i < plan->n_ports; i++) {
        const ll_reordered_port *port = &plan->ports[i];
        const ll_buffer *output = work->outputs[i];
        if (output->data) {
            ll_gather_slices(port, plan->sources + output->first, output->count,
                             ll_tile_of(work->inputs[port->index], tile), ll_tile_of(output, tile));
        }
    }
}

/* The stage's `process`. */
static inline ll_status ll_reorder(ll_worker *worker, const ll_work *work) {
    const ll_reordering *plan = (const ll_reordering *)worker->plan;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        if (plan->sources) {
            ll_reorder_slices(plan, work, tile);
            continue;
        }
        /* Frames that are done keep the output of their last pass. */
        const uint64_t wanted = plan->keeps_sources && work->pass ? ~work->done : UINT64_MAX;
        for (size_t lane = 0; lane < LL_LANES; lane += LL_REORDERED_LANES) {
            if (wanted >> lane & ((1U << LL_REORDERED_LANES) - 1)) {
                ll_reorder_lanes(worker, work, tile, lane);
            }
        }
    }
    return LL_OK;
}

#endif
