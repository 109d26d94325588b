/* Runs the tile of a frame again, and keeps that frame's values of every port. */
#include "study/replay.h"

#include "study/rare/rare.h"
#include "study/threads/batches.h"

#include <inttypes.h>
#include <math.h>

static void copy_lane(const ll_port *port, const ll_buffer *buffer, size_t lane, void *values) {
    const size_t width = ll_port_width(port);
    for (size_t row = 0; row < buffer->count * width; row++) {
        const size_t at = buffer->first * width + row;
        if (port->type == LL_BITS) {
            ((uint8_t *)values)[at] = ((const uint64_t *)buffer->data)[row] >> lane & 1;
        } else {
            ((float *)values)[at] = ((const float *)buffer->data)[row * LL_LANES + lane];
        }
    }
}

static bool copy_frames(ll_executor *executor, const ll_call *call) {
    const ll_replaying *r = (ll_replaying *)((char *)executor - offsetof(ll_replaying, executor));
    for (size_t i = 0; i < call->node->instance->n_outputs; i++) {
        const ll_slot *slot = &call->node->outputs[i];
        const ll_port *port = &slot->signal->port;
        char *values = call->outputs[i].data ? r->values[slot->index] : NULL;
        for (uint64_t frame = r->recorder.first_frame; values && frame < r->recorder.end_frame;
             frame++, values += ll_frame_bytes(port)) {
            /* In a loop, the frame's last turn is kept. */
            if (!(call->work.done >> frame % LL_LANES & 1)) {
                copy_lane(port, &call->outputs[i], frame % LL_LANES, values);
            }
        }
    }
    return true;
}

/* A run gives no memory to an optional port that nobody reads. */
static bool keep_port(ll_replaying *r, ll_slot *slot, ll_error *error) {
    slot->is_read = true;
    r->values[slot->index] =
        ll_arena_try(&r->experiment->arena, r->n_frames, ll_frame_bytes(&slot->signal->port));
    return r->values[slot->index] ||
           ll_fail(error, LL_NOWHERE, "out of memory\nuse shorter frames");
}

static bool keep_all_ports(ll_replaying *r, ll_error *error) {
    ll_arena *arena = &r->experiment->arena;
    const ll_replayed_port **ports = NULL;
    for (size_t stage = 0; stage < r->variant->n_nodes; stage++) {
        ll_node_plan *node = r->variant->nodes[stage];
        for (size_t i = 0; i < node->instance->n_outputs; i++) {
            ll_slot *slot = &node->outputs[i];
            ll_replayed_port *port = LL_NEW(arena, ll_replayed_port, 1);
            if (!keep_port(r, slot, error)) {
                return false;
            }
            *port = (ll_replayed_port){stage, &slot->signal->port, r->values[slot->index]};
            LL_APPEND(arena, const ll_replayed_port *, ports, r->replay.n_ports, port);
        }
    }
    r->replay.ports = ports;
    return true;
}

static bool keep_bench_ports(ll_replaying *r, ll_error *error) {
    bool ok = true;
    for (size_t port = 0; ok && port < LL_N_BENCH_PORTS; port++) {
        ll_slot *slot = ll_bench_slot(r->variant, (ll_bench_port)port);
        ok = !slot || keep_port(r, slot, error);
    }
    return ok;
}

/* The draws follow the value as the pipeline gives it, so the other axis would give other frames.
 */
static bool choose_point(ll_replaying *r, const ll_variant *variant,
                         const ll_replay_request *request, ll_error *error) {
    const ll_variant_info *info = &variant->link->info;
    const ll_place place = variant->link->points_place;
    const char *axis = info->points_are_esn0 ? "Es/N0" : "Eb/N0";
    if (isnan(request->db) && info->points_are_searched) {
        return ll_refuse(error, place,
                         "the pipeline searches for its points\ngive the %s of the frame", axis);
    }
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

static bool check_recorded(const ll_replaying *r, ll_error *error) {
    return !r->recorder.lacks_memory ||
           ll_fail(error, LL_NOWHERE, "out of memory\nuse shorter frames");
}

bool ll_replay_tile(ll_replaying *r, ll_error *error) {
    ll_experiment *experiment = r->experiment;
    const size_t variant = (size_t)(r->variant - experiment->variants);
    const size_t lane = r->replay.frame % LL_LANES;
    ll_batch_result result = {.task = {.db = r->replay.db,
                                       .shard = LL_WHOLE_RUN,
                                       .first = r->replay.frame - lane,
                                       .n_frames = ll_smaller(lane + r->n_frames, LL_LANES)}};
    ll_arena_free(&r->tile_arena);
    ll_start_recording(&r->recorder, experiment, &r->tile_arena, r->replay.frame,
                       result.task.first + result.task.n_frames);
    r->executor = (ll_executor){.inspect = copy_frames};
    bool ok = ll_executor_open(&r->executor, experiment) &&
              ll_batch_result_allocate(&r->tile_arena, experiment, &result, &r->executor.error);
    if (ok) {
        result.runs[variant] = true;
        ok = ll_run_task(&r->executor, &result);
    }
    if (ok) {
        r->bit_errors = ll_bit_errors_of(experiment, variant, &result.batch);
        r->replay.bit_errors = (uint64_t)r->bit_errors[lane];
    } else {
        *error = r->executor.error;
    }
    ll_executor_close(&r->executor);
    return ok && check_recorded(r, error);
}

static bool find_point(const ll_replaying *r, size_t *point, ll_error *error) {
    const ll_link *link = r->variant->link;
    for (*point = 0; *point < link->info.n_points; ++*point) {
        if (ll_in_rising_order(&link->info.points_db[*point], &r->replay.db) == 0) {
            return ll_check_can_estimate(link, error);
        }
    }
    return ll_refuse(error, link->points_place,
                     "%g dB is no point of the pipeline, so it has no patterns\ngive the same "
                     "pipeline and the same --set as to \"linkloom rare\"",
                     r->replay.db);
}

static bool run_pattern(ll_replaying *r, ll_sampler *sampler, size_t point, uint64_t pattern) {
    LL_IF_MEMORY_RUNS_OUT(&r->executor.error) {
        ll_steer(NULL);
        return false;
    }
    ll_sampler_open(sampler, &r->executor, (size_t)(r->variant - r->experiment->variants));
    ll_draws *draws = ll_find_example(sampler, point, pattern);
    int64_t bit_errors = 0;
    r->replay.frame = ll_next_given_frame();
    ll_start_recording(&r->recorder, r->experiment, &r->tile_arena, r->replay.frame,
                       r->replay.frame + 1);
    r->executor.inspect = copy_frames;
    const bool ok = draws && ll_decode_given(sampler, ll_level_of_point(sampler, point), &draws, 1,
                                             &bit_errors);
    r->replay.bit_errors = (uint64_t)bit_errors;
    return ok;
}

static bool replay_pattern(ll_replaying *r, uint64_t pattern, ll_error *error) {
    ll_sampler sampler = {0};
    size_t point = 0;
    if (!find_point(r, &point, error)) {
        return false;
    }
    const bool ok =
        ll_executor_open(&r->executor, r->experiment) && run_pattern(r, &sampler, point, pattern);
    if (!ok) {
        *error = r->executor.error;
    }
    ll_executor_close(&r->executor);
    ll_arena_free(&sampler.arena);
    return ok && check_recorded(r, error);
}

/* All variants are wired, as in the run, for they agree on such things as precision. */
ll_replaying *ll_open_replaying(const ll_context *context, const ll_pipeline *pipeline,
                                const ll_replay_request *request, bool keeps_all, ll_error *error) {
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
    if (wanted.frame > LL_LAST_FRAME) {
        ll_refuse(error, LL_NOWHERE, "no run has a frame %" PRIu64 "\nthe limit is %" PRIu64,
                  wanted.frame, LL_LAST_FRAME);
        return NULL;
    }
    if (wanted.pattern && !keeps_all) {
        ll_refuse(error, LL_NOWHERE, "vectors are frames of a run\nreplay a pattern");
        return NULL;
    }
    experiment = ll_experiment_new(context, pipeline->path, error);
    ll_replaying *r = LL_NEW(&experiment->arena, ll_replaying, 1);
    *r = (ll_replaying){.replay = {.frame = wanted.frame},
                        .experiment = experiment,
                        .pattern = wanted.pattern,
                        .n_frames = keeps_all ? 1 : LL_LANES};
    ll_offer_recorder(&r->recorder, experiment, keeps_all);
    const ll_link *link = ll_wire_pipeline(experiment, pipeline)
                              ? ll_link_labelled(experiment, wanted.variant)
                              : NULL;
    if (link) {
        r->replay.variant = &link->info;
        r->variant = &experiment->variants[link - experiment->description.links];
        r->values = LL_NEW(&experiment->arena, char *, experiment->n_slots);
    }
    if (link && choose_point(r, r->variant, &wanted, error) &&
        ll_check_point(experiment, r->variant, r->replay.db, error) &&
        (keeps_all ? keep_all_ports : keep_bench_ports)(r, error) && ll_plan_memory(experiment)) {
        return r;
    }
    ll_experiment_free(experiment);
    return NULL;
}

ll_replay *ll_replay_run(const ll_context *context, const ll_pipeline *pipeline,
                         const ll_replay_request *request, ll_error *error) {
    ll_replaying *volatile r = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        ll_replay_free((ll_replay *)r);
        return NULL;
    }
    r = ll_open_replaying(context, pipeline, request, true, error);
    if (r && (r->pattern ? replay_pattern(r, *r->pattern, error) : ll_replay_tile(r, error)) &&
        ll_gather_words(r, error)) {
        r->replay.frame = r->pattern ? *r->pattern : r->replay.frame;
        return &r->replay;
    }
    ll_replay_free((ll_replay *)r);
    return NULL;
}

void ll_replay_free(ll_replay *replay) {
    if (replay) {
        ll_arena_free(&((ll_replaying *)replay)->tile_arena);
        ll_experiment_free(((ll_replaying *)replay)->experiment);
    }
}
