/* Runs the steps of a batch. A loop takes one tile at a time through all its turns, and leaves the
 * tile as soon as all its frames are done. So its memory does not grow with the turns. */
#include "host/executor/executor.h"

typedef struct step_range {
    const ll_loop_plan *loop; /* that they lie in, or NULL */
    size_t first, end;
} step_range;

static bool run_range(ll_executor *executor, const ll_batch *batch, size_t n_tiles,
                      step_range range);

/* Calls `visit` with the tile's values of each statistic in the loop, and room for a copy. */
static void visit_records(const ll_executor *executor, const ll_loop_plan *loop,
                          const ll_batch *batch,
                          void (*visit)(const ll_turn *turn, const ll_statistic_form *form,
                                        int64_t *values, int64_t *earlier)) {
    const ll_experiment *experiment = executor->experiment;
    int64_t *earlier =
        executor->earlier_records + (loop->outer ? experiment->record_width * LL_LANES : 0);
    for (size_t n = loop->first_node; n < loop->end_node; n++) {
        const ll_node_plan *node = experiment->all_nodes[n];
        for (size_t i = 0; i < node->instance->n_counters; i++) {
            const ll_statistic_form *form = &node->instance->counters[i];
            visit(&executor->turn, form,
                  ll_records_at(experiment, batch, node->record_offsets[i]) +
                      executor->turn.tile * LL_LANES * form->width,
                  earlier + node->record_offsets[i] * LL_LANES);
        }
    }
}

/* Stages expect their statistics to start at zero. */
static void set_aside(const ll_turn *turn, const ll_statistic_form *form, int64_t *values,
                      int64_t *earlier) {
    (void)turn;
    memcpy(earlier, values, form->width * sizeof(int64_t[LL_LANES]));
    memset(values, 0, form->width * sizeof(int64_t[LL_LANES]));
}

static void merge(const ll_turn *turn, const ll_statistic_form *form, int64_t *values,
                  /* NOLINTNEXTLINE(readability-non-const-parameter): as set_aside takes it */
                  int64_t *earlier) {
    const bool adds_up = ll_counts_turns(form);
    for (size_t lane = 0, at = 0; lane < LL_LANES; lane++) {
        const bool is_done = turn->done >> lane & 1;
        for (size_t i = 0; i < form->width; i++, at++) {
            values[at] = (is_done ? 0 : values[at]) + (is_done || adds_up ? earlier[at] : 0);
        }
    }
}

static uint64_t lanes_that_are_done(const ll_executor *executor, const ll_loop_plan *loop) {
    uint64_t done = UINT64_MAX;
    for (size_t i = 0; i < loop->n_done_slots; i++) {
        size_t tile_bytes = 0;
        uint64_t lanes = 0;
        memcpy(&lanes,
               ll_slot_memory(executor, loop->done_slots[i], executor->turn.tile, &tile_bytes),
               sizeof lanes);
        done &= lanes;
    }
    return done;
}

static bool start_transmission(ll_executor *executor, const ll_loop_plan *loop, size_t number) {
    const ll_experiment *experiment = executor->experiment;
    bool ok = true;
    executor->turn.transmission = number;
    for (size_t s = loop->first_step; s < loop->end_step; s++) {
        for (size_t i = 0; ok && i < experiment->steps[s]->n_nodes; i++) {
            ll_call *call = &executor->calls[experiment->steps[s]->nodes[i]->call_index];
            ok = !call->node->is_renewed || call->transmission == number ||
                 ll_bring_to_point(executor, call, number);
        }
    }
    return ok;
}

static bool run_turns(ll_executor *executor, const ll_loop_plan *loop, const ll_batch *batch) {
    const step_range forward = {loop, loop->first_step, loop->way_back_step};
    const step_range back = {loop, loop->way_back_step, loop->end_step};
    const ll_turn outside = executor->turn;
    bool ok = true;
    for (size_t turn = 0; ok && !ll_is_abandoned(executor); turn++) {
        if (loop->loop->decoder) {
            executor->turn.pass = turn;
        } else {
            ok = start_transmission(executor, loop, turn);
        }
        visit_records(executor, loop, batch, set_aside);
        ok = ok && run_range(executor, batch, 1, forward);
        visit_records(executor, loop, batch, merge);
        executor->turn.done |= lanes_that_are_done(executor, loop);
        if (turn + 1 == loop->loop->n_turns || executor->turn.done == UINT64_MAX) {
            break;
        }
        ok = ok && run_range(executor, batch, 1, back);
    }
    executor->turn = outside;
    return ok;
}

static bool run_loop(ll_executor *executor, const ll_loop_plan *loop, const ll_batch *batch,
                     size_t n_tiles) {
    if (loop->outer) {
        return run_turns(executor, loop, batch);
    }
    bool ok = true;
    for (size_t tile = 0; ok && tile < n_tiles; tile++) {
        const size_t n_frames = batch->n_frames - tile * LL_LANES;
        executor->turn =
            (ll_turn){.tile = tile, .done = n_frames < LL_LANES ? UINT64_MAX << n_frames : 0};
        ok = run_turns(executor, loop, batch);
    }
    executor->turn = (ll_turn){0};
    return ok;
}

static bool run_range(ll_executor *executor, const ll_batch *batch, size_t n_tiles,
                      step_range range) {
    bool ok = true;
    for (size_t i = range.first; ok && i < range.end && !ll_is_abandoned(executor);) {
        const ll_step *step = executor->experiment->steps[i];
        const ll_loop_plan *inner = step->loop;
        while (inner != range.loop && inner->outer != range.loop) {
            inner = inner->outer;
        }
        if (inner == range.loop) {
            ok = ll_run_step(executor, step, batch, n_tiles);
            i++;
        } else {
            ok = !executor->is_needed[step->nodes[0]->index] ||
                 run_loop(executor, inner, batch, n_tiles);
            i = inner->end_step;
        }
    }
    return ok;
}

bool ll_run_steps(ll_executor *executor, const ll_batch *batch, size_t n_tiles) {
    return run_range(executor, batch, n_tiles,
                     (step_range){NULL, 0, executor->experiment->n_steps});
}
