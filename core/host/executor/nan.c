/* Finds the stage that gives NaN, which a decoder would clamp to some LLR and so hide.
 *
 * Looking at every value would cost several percent. But the CPU notes for free when a NaN is made,
 * compared or clamped. So only a batch that raises that flag is run again and searched, and besides
 * a sample of the batches, for a NaN that nothing ever compares. */
#include "host/executor/executor.h"

#include <inttypes.h>
#include <math.h>

typedef struct finding {
    size_t lane, slice;
} finding;

static bool has_nan(const float slice[LL_LANES]) {
    int found = 0;
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        found |= isunordered(slice[lane], slice[lane]);
    }
    return found;
}

static bool find_nan(const float *tile, size_t n_slices, size_t n_lanes, finding *at) {
    for (at->slice = 0; at->slice < n_slices; at->slice++, tile += LL_LANES) {
        for (at->lane = has_nan(tile) ? 0 : n_lanes; at->lane < n_lanes; at->lane++) {
            if (isnan(tile[at->lane])) {
                return true;
            }
        }
    }
    return false;
}

static bool blame(ll_executor *executor, const ll_call *call, const ll_port *port, uint64_t frame,
                  size_t position) {
    const ll_experiment *experiment = executor->experiment;
    const ll_instance *instance = call->node->instance;
    const ll_link *link = &experiment->description.links[call->node->first_variant];
    ll_arena arena = {0};
    const bool has_point = !experiment->foreign_data && !isnan(executor->db);
    ll_fail(&executor->error, instance->stage->place,
            "the %s gave NaN: on its port \"%s\", at position %zu of frame %" PRIu64 "%s\n%s",
            ll_component_in_words(&arena, instance->component), port->name, position, frame,
            has_point ? ll_format(&arena, " at %g dB", executor->db) : "",
            experiment->foreign_data
                ? "check the LLRs of that frame"
                : "its plugin is at fault; \"linkloom replay\" saves what it got and gave");
    ll_blame_variant(&experiment->description, link, &executor->error);
    ll_arena_free(&arena);
    return false;
}

bool ll_check_for_nan(ll_executor *executor, const ll_call *call) {
    const ll_instance *instance = call->node->instance;
    for (size_t i = 0; i < instance->n_outputs; i++) {
        if (call->has_strips_to_come && ll_output_step(call->node, i) == 0) {
            continue;
        }
        const ll_port *port = &instance->outputs[i].port;
        const ll_buffer *buffer = &call->outputs[i];
        const size_t width = ll_port_width(port);
        for (size_t tile = 0; buffer->data && port->type != LL_BITS && tile < call->work.n_tiles;
             tile++) {
            const size_t n_lanes = ll_smaller(call->work.n_frames - tile * LL_LANES, LL_LANES);
            finding at;
            if (find_nan(ll_tile_of(buffer, tile), buffer->count * width, n_lanes, &at)) {
                return blame(executor, call, port,
                             call->work.first_frame + tile * LL_LANES + at.lane,
                             buffer->first + at.slice / width);
            }
        }
    }
    return true;
}
