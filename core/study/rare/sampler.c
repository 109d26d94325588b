/* Runs a variant's frames at any level, with their random numbers steered. */
#include "study/rare/rare.h"

#include <math.h>

/* A plugin may remember what it drew for a frame's number. So frames with given draws get numbers
 * that never come again, far above those of the frames that are counted. */
#define FIRST_GIVEN_FRAME (UINT64_C(1) << 62)

static _Thread_local uint64_t n_tiles_given;

/* No run has this point, so no run has these random numbers. */
static const double draws_db = 1000;

void *ll_sampler_memory(ll_sampler *sampler, size_t count, size_t item_bytes) {
    void *memory = ll_arena_try(&sampler->arena, count, item_bytes);
    if (!memory) {
        ll_out_of_memory();
    }
    return memory;
}

void ll_sampler_open(ll_sampler *sampler, ll_executor *executor, size_t variant) {
    const ll_experiment *experiment = executor->experiment;
    sampler->steering.draw = ll_steer_draw;
    sampler->executor = executor;
    sampler->variant = variant;
    sampler->runs = LL_NEW(&sampler->arena, bool, experiment->description.n_links);
    sampler->runs[variant] = true;
    sampler->timings = LL_NEW(&sampler->arena, ll_timing, experiment->n_nodes);
    sampler->batch.records = ll_sampler_memory(
        sampler, experiment->record_width * experiment->n_tiles * LL_LANES, sizeof(int64_t));
    for (size_t i = 0; i < experiment->variants[variant].n_nodes; i++) {
        sampler->has_noise_level |=
            ll_needs_noise_level(experiment->variants[variant].instances[i]);
    }
    executor->user = sampler;
    executor->draws_db = &draws_db;
}

bool ll_can_decode_at(const ll_sampler *sampler, double db) {
    ll_error ignored;
    return !sampler->has_noise_level ||
           ll_check_point(sampler->executor->experiment, ll_variant_of(sampler), db, &ignored);
}

static bool go_to_level(ll_sampler *sampler, double db) {
    ll_executor *executor = sampler->executor;
    const ll_variant *variant = ll_variant_of(sampler);
    const double point_db = sampler->has_noise_level ? db : variant->link->info.points_db[0];
    sampler->scale = sampler->has_noise_level ? 1 : (float)pow(10, -db / 20);
    sampler->shift = sampler->worsening == LL_BY_SCALING       ? 0
                     : sampler->worsening == LL_BY_SHIFTING_UP ? (float)(-db / 8)
                                                               : (float)(db / 8);
    sampler->batch.n_frames = 0;
    if (sampler->has_noise_level && point_db != executor->db &&
        !ll_check_point(executor->experiment, variant, point_db, &executor->error)) {
        ll_error_prefix(&executor->error, "rare has to pass through other noise levels, and ");
        return false;
    }
    /* The level changes every few batches, and a search for NaN each time would cost too much. */
    const uint64_t n_batches_run = executor->n_batches_run;
    const bool ok = ll_executor_set_point(executor, point_db, sampler->runs);
    executor->n_batches_run = n_batches_run;
    return ok;
}

static bool decode(ll_sampler *sampler, double db, ll_draws *const *given, uint64_t first_frame,
                   size_t n_frames, int64_t *bit_errors) {
    ll_executor *executor = sampler->executor;
    const size_t most = executor->experiment->n_tiles * LL_LANES;
    ll_steer(&sampler->steering);
    bool ok = go_to_level(sampler, db);
    for (size_t done = 0; ok && done < n_frames; done += most) {
        sampler->given = given ? given + done : NULL;
        sampler->batch.first_frame = first_frame + done;
        sampler->batch.n_frames = ll_smaller(n_frames - done, most);
        ok = ll_executor_run(executor, &sampler->batch);
        memcpy(bit_errors + done,
               ll_bit_errors_of(executor->experiment, sampler->variant, &sampler->batch),
               sampler->batch.n_frames * sizeof *bit_errors);
        for (size_t i = 0; i < executor->experiment->n_nodes; i++) {
            sampler->timings[i].frames += executor->timings[i].frames;
            sampler->timings[i].seconds += executor->timings[i].seconds;
        }
        if (ok && ll_is_abandoned(executor)) {
            ok = ll_fail(&executor->error, LL_NOWHERE, "interrupted");
            executor->error.status = LL_INTERRUPTED;
        }
    }
    ll_steer(NULL);
    sampler->n_decoded += n_frames;
    return ok;
}

bool ll_decode_fresh(ll_sampler *sampler, double db, uint64_t first_frame, size_t n_frames,
                     int64_t *bit_errors) {
    return decode(sampler, db, NULL, first_frame, n_frames, bit_errors);
}

uint64_t ll_next_given_frame(void) {
    return FIRST_GIVEN_FRAME + n_tiles_given * LL_LANES;
}

bool ll_decode_given(ll_sampler *sampler, double db, ll_draws *const *given, size_t n_frames,
                     int64_t *bit_errors) {
    const uint64_t first_frame = ll_next_given_frame();
    n_tiles_given += (n_frames + LL_LANES - 1) / LL_LANES;
    return decode(sampler, db, given, first_frame, n_frames, bit_errors);
}
