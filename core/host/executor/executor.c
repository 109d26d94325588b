#include "host/executor/executor.h"

#include <fenv.h>
#include <pthread.h>

enum {
    BATCHES_PER_NAN_SEARCH = 127
};

/* Some libraries, such as FFTW, cannot make or destroy plans on two threads at once. */
static pthread_mutex_t life_cycle_lock = PTHREAD_MUTEX_INITIALIZER;

static bool allocate_call(ll_executor *executor, ll_call *call, void *scratch) {
    const ll_experiment *experiment = executor->experiment;
    const ll_instance *instance = call->node->instance;
    ll_arena *arena = &executor->arena;
    call->hosted.error = &executor->error;
    call->hosted.worker =
        (ll_worker){.size = sizeof(ll_worker),
                    .host = &experiment->host,
                    .plan = instance->config.plan,
                    .state = ll_arena_try(arena, 1, instance->config.state_bytes),
                    .tile_state = ll_arena_try(arena, call->node->loop ? 1 : experiment->n_tiles,
                                               instance->config.tile_state_bytes),
                    .scratch = scratch};
    call->work = (ll_work){.size = sizeof(ll_work),
                           .inputs = call->input_list,
                           .outputs = call->output_list,
                           .statistics = call->statistics};
    for (size_t i = 0; i < LL_MAX_PORTS; i++) {
        call->input_list[i] = &call->inputs[i];
        call->output_list[i] = &call->outputs[i];
    }
    bool ok = call->hosted.worker.state && call->hosted.worker.tile_state;
    for (size_t i = 0; ok && i < instance->n_outputs; i++) {
        const ll_slot *slot = &call->node->outputs[i];
        if (slot->tile_bytes) {
            executor->slots[slot->index] =
                ll_arena_try(arena, slot->is_strip ? 1 : experiment->n_tiles, slot->tile_bytes);
            ok = executor->slots[slot->index] != NULL;
        }
    }
    return ok;
}

bool ll_executor_open(ll_executor *executor, const ll_experiment *experiment) {
    LL_IF_MEMORY_RUNS_OUT(&executor->error) {
        return false;
    }
    ll_arena *arena = &executor->arena;
    executor->experiment = experiment;
    executor->calls = LL_NEW(arena, ll_call, experiment->n_all_nodes);
    executor->is_needed = LL_NEW(arena, bool, experiment->n_nodes);
    executor->timings = LL_NEW(arena, ll_timing, experiment->n_nodes);
    executor->slots = LL_NEW(arena, char *, experiment->n_slots);
    executor->frame_copies = ll_arena_try(arena, 1, experiment->frame_copy_bytes);
    void *scratch = ll_arena_try(arena, 1, experiment->scratch_bytes);
    executor->earlier_records =
        ll_arena_try(arena, experiment->record_width, sizeof(int64_t[2][LL_LANES]));
    bool ok = scratch && executor->frame_copies && executor->earlier_records;
    for (size_t i = 0; ok && i < experiment->n_all_nodes; i++) {
        ll_call *call = &executor->calls[experiment->all_nodes[i]->call_index];
        call->node = experiment->all_nodes[i];
        ok = allocate_call(executor, call, scratch);
    }
    if (!ok) {
        return ll_fail(&executor->error, LL_NOWHERE,
                       "out of memory: each thread needs %zu MiB\nuse fewer threads",
                       experiment->description.info.bytes_per_thread >> 20);
    }
    pthread_mutex_lock(&life_cycle_lock);
    for (size_t i = 0; ok && i < experiment->n_all_nodes; i++) {
        ll_call *call = &executor->calls[i];
        const ll_component *component = call->node->functions;
        ok = call->is_created =
            !component->create_worker ||
            ll_check_status(executor, call, component->create_worker(&call->hosted.worker));
    }
    pthread_mutex_unlock(&life_cycle_lock);
    return ok;
}

void ll_executor_close(ll_executor *executor) {
    pthread_mutex_lock(&life_cycle_lock);
    for (size_t i = 0; executor->calls && i < executor->experiment->n_all_nodes; i++) {
        ll_call *call = &executor->calls[i];
        if (call->is_created && call->node->functions->destroy_worker) {
            call->node->functions->destroy_worker(&call->hosted.worker);
        }
    }
    pthread_mutex_unlock(&life_cycle_lock);
    ll_arena_free(&executor->arena);
}

static void choose_variants(ll_executor *executor, const bool *runs) {
    const ll_experiment *experiment = executor->experiment;
    memset(executor->is_needed, 0, experiment->n_nodes * sizeof(bool));
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        for (size_t i = 0; runs[v] && i < experiment->variants[v].n_nodes; i++) {
            executor->is_needed[experiment->variants[v].nodes[i]->index] = true;
        }
    }
}

bool ll_executor_set_point(ll_executor *executor, double db, const bool *runs) {
    const bool is_new = ll_in_rising_order(&db, &executor->db) != 0;
    executor->db = db;
    choose_variants(executor, runs);
    bool ok = true;
    for (size_t i = 0; ok && i < executor->experiment->n_all_nodes; i++) {
        ll_call *call = &executor->calls[i];
        call->is_at_point &= !is_new;
        if (call->is_at_point || !executor->is_needed[call->node->index]) {
            continue;
        }
        call->is_at_point = true;
        executor->n_tiles_run = executor->n_batches_run = 0; /* so the node is sampled at once */
        ok = ll_bring_to_point(executor, call, 0);
    }
    return ok;
}

static bool run_batch(ll_executor *executor, const ll_batch *batch) {
    const ll_experiment *experiment = executor->experiment;
    const size_t n_tiles = (batch->n_frames + LL_LANES - 1) / LL_LANES;
    memset(batch->records, 0,
           experiment->record_width * experiment->n_tiles * LL_LANES * sizeof(int64_t));
    memset(executor->timings, 0, experiment->n_nodes * sizeof(ll_timing));
    const bool ok = ll_run_steps(executor, batch, n_tiles);
    executor->n_tiles_run += n_tiles;
    return ok;
}

/* nan.c says why. A stage that raises the flag without a NaN has all later batches searched. */
bool ll_executor_run(ll_executor *executor, const ll_batch *batch) {
    LL_IF_MEMORY_RUNS_OUT(&executor->error) {
        return false;
    }
    if (!ll_check_not_cancelled(executor->experiment->reading.context, &executor->error)) {
        return false;
    }
    if (executor->inspect) {
        return run_batch(executor, batch);
    }
    if (executor->n_batches_run++ % BATCHES_PER_NAN_SEARCH == 0) {
        executor->inspect = ll_check_for_nan;
        const bool ok = run_batch(executor, batch);
        executor->inspect = NULL;
        return ok;
    }
    if (fetestexcept(FE_INVALID)) {
        (void)feclearexcept(FE_INVALID);
    }
    const bool ok = run_batch(executor, batch);
    if (!fetestexcept(FE_INVALID)) {
        return ok;
    }
    executor->inspect = ll_check_for_nan;
    return run_batch(executor, batch);
}
