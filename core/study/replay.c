/* Runs the tile of one frame again, and keeps that frame's values of every port. */
#include "study/threads/batches.h"

#include <inttypes.h>
#include <math.h>

#define MAX_FRAME UINT64_C(999999999999999)

typedef struct replaying {
    ll_replay replay; /* first, so that the caller's pointer leads back here */
    ll_experiment *experiment;
    ll_executor executor;
    void **values; /* for each slot */
} replaying;

static bool copy_lane(ll_executor *executor, const ll_call *call) {
    const replaying *r = (replaying *)((char *)executor - offsetof(replaying, executor));
    const size_t lane = r->replay.frame % LL_LANES;
    for (size_t i = 0; !call->node->instance->owner && i < call->node->instance->n_outputs; i++) {
        const ll_slot *slot = &call->node->outputs[i];
        const ll_buffer *buffer = &call->outputs[i];
        const size_t width = ll_port_width(&slot->signal->port);
        for (size_t row = 0; buffer->data && row < buffer->count * width; row++) {
            const size_t at = buffer->first * width + row;
            if (slot->signal->port.type == LL_BITS) {
                ((uint8_t *)r->values[slot->index])[at] =
                    ((const uint64_t *)buffer->data)[row] >> lane & 1;
            } else {
                ((float *)r->values[slot->index])[at] =
                    ((const float *)buffer->data)[row * LL_LANES + lane];
            }
        }
    }
    return true;
}

/* A run gives no memory to an optional port that nobody reads. */
static bool keep_all_ports(replaying *r, const ll_variant *variant, ll_error *error) {
    ll_experiment *experiment = r->experiment;
    ll_arena *arena = &experiment->arena;
    const ll_replayed_port **ports = NULL;
    r->values = LL_NEW(arena, void *, experiment->n_slots);
    for (size_t stage = 0; stage < variant->n_nodes; stage++) {
        ll_node_plan *node = variant->nodes[stage];
        for (size_t i = 0; i < node->instance->n_outputs; i++) {
            ll_slot *slot = &node->outputs[i];
            ll_replayed_port *port = LL_NEW(arena, ll_replayed_port, 1);
            slot->is_read = true;
            r->values[slot->index] = ll_arena_try(arena, 1, ll_frame_bytes(&slot->signal->port));
            if (!r->values[slot->index]) {
                return ll_fail(error, LL_NOWHERE, "out of memory\nuse shorter frames");
            }
            *port = (ll_replayed_port){stage, &slot->signal->port, r->values[slot->index]};
            LL_APPEND(arena, const ll_replayed_port *, ports, r->replay.n_ports, port);
        }
    }
    r->replay.ports = ports;
    return ll_plan_memory(experiment);
}

/* The draws follow the value as the pipeline gives it, so the other axis would give other frames.
 */
static bool choose_point(replaying *r, const ll_variant *variant, const ll_replay_request *request,
                         ll_error *error) {
    const ll_variant_info *info = &variant->link->info;
    const ll_place place = variant->link->points_place;
    const char *axis = info->points_are_esn0 ? "Es/N0" : "Eb/N0";
    if (isnan(request->db)) {
        r->replay.db = info->points_db[0];
        return info->n_points == 1 ||
               ll_refuse(error, place, "the pipeline has %zu points\ngive the %s of the frame",
                         info->n_points, axis);
    }
    if (isnan(info->points_db[0])) {
        return ll_refuse(error, place, "the pipeline has no noise level\ngive none for the frame");
    }
    if (request->is_esn0 != info->points_are_esn0 || fabs(request->db) > 200) {
        return ll_refuse(error, place,
                         "that is no point of this pipeline\ngive the %s, from -200 to 200 dB",
                         axis);
    }
    r->replay.db = round(request->db * 1e6) / 1e6 + 0.0;
    return true;
}

static bool run_tile(replaying *r, size_t variant, ll_error *error) {
    ll_experiment *experiment = r->experiment;
    const size_t lane = r->replay.frame % LL_LANES;
    ll_batch_result result = {.task = {.db = r->replay.db,
                                       .shard = LL_WHOLE_RUN,
                                       .first = r->replay.frame - lane,
                                       .n_frames = lane + 1}};
    r->executor = (ll_executor){.inspect = copy_lane};
    bool ok = ll_executor_open(&r->executor, experiment) &&
              ll_batch_result_allocate(&experiment->arena, experiment, &result, &r->executor.error);
    if (ok) {
        result.runs[variant] = true;
        ok = ll_run_task(&r->executor, &result);
    }
    if (ok) {
        r->replay.bit_errors = (uint64_t)ll_bit_errors_of(experiment, variant, &result.batch)[lane];
    } else {
        *error = r->executor.error;
    }
    ll_executor_close(&r->executor);
    return ok;
}

/* All variants are wired, as in the run, for they agree on such things as precision. */
ll_replay *ll_replay_run(const ll_context *context, const ll_pipeline *pipeline,
                         const ll_replay_request *request, ll_error *error) {
    ll_experiment *volatile experiment = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        ll_experiment_free(experiment);
        return NULL;
    }
    ll_replay_request wanted;
    if (!LL_COPY_SIZED(ll_replay_request, is_esn0, &wanted, request)) {
        ll_refuse(error, LL_NOWHERE, "the request " LL_LACKS_SIZE(ll_replay_request));
        return NULL;
    }
    if (wanted.frame > MAX_FRAME) {
        ll_refuse(error, LL_NOWHERE, "no run has a frame %" PRIu64 "\nthe limit is %" PRIu64,
                  wanted.frame, MAX_FRAME);
        return NULL;
    }
    experiment = ll_experiment_wire(context, pipeline, error);
    if (!experiment) {
        return NULL;
    }
    replaying *r = LL_NEW(&experiment->arena, replaying, 1);
    *r = (replaying){.replay = {.frame = wanted.frame}, .experiment = experiment};
    const ll_link *link = ll_link_labelled(experiment, wanted.variant);
    const size_t v = link ? (size_t)(link - experiment->description.links) : 0;
    if (link && choose_point(r, &experiment->variants[v], &wanted, error) &&
        ll_check_point(experiment, &experiment->variants[v], r->replay.db, error) &&
        keep_all_ports(r, &experiment->variants[v], error) && run_tile(r, v, error)) {
        r->replay.variant = &link->info;
        return &r->replay;
    }
    ll_experiment_free(experiment);
    return NULL;
}

void ll_replay_free(ll_replay *replay) {
    if (replay) {
        ll_experiment_free(((replaying *)replay)->experiment);
    }
}
