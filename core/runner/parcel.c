#include "runner/runner.h"

bool ll_parcel_allocate(ll_arena *arena, const ll_experiment *experiment, ll_parcel *parcel,
                        ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    const size_t n_variants = experiment->description.n_links;
    parcel->runs = LL_NEW(arena, bool, n_variants);
    parcel->efforts = LL_NEW(arena, ll_effort, experiment->n_nodes);
    parcel->counted = LL_NEW(arena, ll_span, n_variants);
    parcel->tallies = LL_NEW(arena, ll_tally, n_variants);
    for (size_t v = 0; v < n_variants; v++) {
        parcel->tallies[v] = ll_tally_new(arena, &experiment->variants[v]);
    }
    parcel->batch.records = ll_arena_try(arena, experiment->record_width,
                                         experiment->n_tiles * LL_LANES * sizeof(int64_t));
    return parcel->batch.records || ll_fail(error, LL_NOWHERE, "out of memory\nuse fewer threads");
}

static void add_batch(const ll_executor *executor, ll_parcel *parcel) {
    const ll_experiment *experiment = executor->experiment;
    const ll_span all = {0, parcel->batch.n_frames};
    for (size_t i = 0; i < experiment->n_nodes; i++) {
        parcel->efforts[i].frames += executor->efforts[i].frames;
        parcel->efforts[i].seconds += executor->efforts[i].seconds;
    }
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        const size_t baseline = experiment->description.links[v].info.baseline;
        if (parcel->runs[v]) {
            ll_tally_frames(experiment, v, &parcel->batch, all, &parcel->tallies[v]);
        }
        if (parcel->runs[v] && baseline != v && parcel->runs[baseline]) {
            ll_tally_pairs(experiment, v, &parcel->batch, all, &parcel->tallies[v].pairs);
        }
    }
}

bool ll_parcel_run(ll_executor *executor, ll_parcel *parcel) {
    const ll_experiment *experiment = executor->experiment;
    const ll_order *order = &parcel->order;
    ll_batch *batch = &parcel->batch;
    memset(parcel->efforts, 0, experiment->n_nodes * sizeof(ll_effort));
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        ll_tally_clear(&experiment->variants[v], &parcel->tallies[v]);
    }
    if (!ll_executor_set_point(executor, order->db, parcel->runs)) {
        return false;
    }
    for (uint64_t done = 0; done < order->n_frames && !ll_is_abandoned(executor);
         done += batch->n_frames) {
        batch->first_frame = ll_frame_at(order->shard, order->first + done);
        batch->n_frames =
            ll_smaller(order->n_frames - done, ll_batch_frames(experiment, order->shard));
        if (!ll_executor_run(executor, batch)) {
            return false;
        }
        add_batch(executor, parcel);
    }
    return true;
}
