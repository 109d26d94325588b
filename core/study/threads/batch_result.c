#include "study/threads/batches.h"

bool ll_batch_result_allocate(ll_arena *arena, const ll_experiment *experiment,
                              ll_batch_result *result, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    const size_t n_variants = experiment->description.n_links;
    result->runs = LL_NEW(arena, bool, n_variants);
    result->timings = LL_NEW(arena, ll_timing, experiment->n_nodes);
    result->counted = LL_NEW(arena, ll_span, n_variants);
    result->tallies = LL_NEW(arena, ll_tally, n_variants);
    for (size_t v = 0; v < n_variants; v++) {
        result->tallies[v] = ll_tally_new(arena, &experiment->variants[v]);
    }
    result->batch.records = ll_arena_try(arena, experiment->record_width,
                                         experiment->n_tiles * LL_LANES * sizeof(int64_t));
    return result->batch.records || ll_fail(error, LL_NOWHERE, "out of memory\nuse fewer threads");
}

static void add_batch(const ll_executor *executor, ll_batch_result *result) {
    const ll_experiment *experiment = executor->experiment;
    const ll_span all = {0, result->batch.n_frames};
    for (size_t i = 0; i < experiment->n_nodes; i++) {
        result->timings[i].frames += executor->timings[i].frames;
        result->timings[i].seconds += executor->timings[i].seconds;
    }
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        const size_t baseline = experiment->description.links[v].info.baseline;
        if (result->runs[v]) {
            ll_tally_frames(experiment, v, &result->batch, all, &result->tallies[v]);
        }
        if (result->runs[v] && baseline != v && result->runs[baseline]) {
            ll_tally_pairs(experiment, v, &result->batch, all, &result->tallies[v].pairs);
        }
    }
}

bool ll_run_task(ll_executor *executor, ll_batch_result *result) {
    const ll_experiment *experiment = executor->experiment;
    const ll_task *task = &result->task;
    ll_batch *batch = &result->batch;
    memset(result->timings, 0, experiment->n_nodes * sizeof(ll_timing));
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        ll_tally_clear(&experiment->variants[v], &result->tallies[v]);
    }
    if (!ll_executor_set_point(executor, task->db, result->runs)) {
        return false;
    }
    for (uint64_t done = 0; done < task->n_frames && !ll_is_abandoned(executor);
         done += batch->n_frames) {
        batch->first_frame = ll_frame_at(task->shard, task->first + done);
        batch->n_frames =
            ll_smaller(task->n_frames - done, ll_batch_frames(experiment, task->shard));
        if (!ll_executor_run(executor, batch)) {
            return false;
        }
        add_batch(executor, result);
    }
    return true;
}
