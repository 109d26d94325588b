#include "host/executor/executor.h"
#include "host/random/random.h"

#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <time.h>

/* Reading the clock after each stage of each strip would cost several percent. So strips are timed
 * as a whole, and that time is split as it was in a sample of the tiles. */
enum {
    TILES_PER_SAMPLE = 31,
    BATCHES_PER_NAN_SEARCH = 127
};

/* Some libraries, such as FFTW, cannot make or destroy plans on two threads at once. */
static pthread_mutex_t life_cycle_lock = PTHREAD_MUTEX_INITIALIZER;

double ll_now_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

bool ll_blame_stage(const ll_instance *instance, const ll_hosted_worker *hosted, ll_error *error) {
    const ll_error reason = *hosted->error;
    return ll_fail(error, instance->stage->place, "the %s \"%s\" failed: %s\n%s",
                   instance->component->kind, instance->component->type,
                   hosted->gave_reason ? reason.cause : "it gave no reason",
                   hosted->gave_reason ? reason.hint : "");
}

static bool check_status(ll_executor *executor, const ll_call *call, ll_status status) {
    return status == LL_OK || ll_blame_stage(call->node->instance, &call->hosted, &executor->error);
}

static bool allocate_call(ll_executor *executor, ll_call *call, void *scratch) {
    const ll_experiment *experiment = executor->experiment;
    const ll_instance *instance = call->node->instance;
    ll_arena *arena = &executor->arena;
    call->hosted.error = &executor->error;
    call->hosted.worker = (ll_worker){
        .size = sizeof(ll_worker),
        .host = &experiment->host,
        .plan = instance->config.plan,
        .state = ll_arena_try(arena, 1, instance->config.state_bytes),
        .tile_state = ll_arena_try(arena, experiment->n_tiles, instance->config.tile_state_bytes),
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
    bool ok = scratch && executor->frame_copies;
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
            check_status(executor, call, component->create_worker(&call->hosted.worker));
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

void ll_label_point(ll_worker *worker, const ll_instance *instance, double db) {
    worker->point_label = isnan(db) ? (uint64_t)INT64_MAX : (uint64_t)llround(db * 1e6);
    worker->stream = ll_stream_derive(instance->config.stream, worker->point_label);
}

bool ll_executor_set_point(ll_executor *executor, double db, const bool *runs) {
    const bool is_new = ll_in_rising_order(&db, &executor->db) != 0;
    executor->db = db;
    choose_variants(executor, runs);
    bool ok = true;
    for (size_t i = 0; ok && i < executor->experiment->n_all_nodes; i++) {
        ll_call *call = &executor->calls[i];
        const ll_instance *instance = call->node->instance;
        call->is_at_point &= !is_new;
        if (call->is_at_point || !executor->is_needed[call->node->index]) {
            continue;
        }
        call->is_at_point = true;
        executor->n_tiles_run = executor->n_batches_run = 0; /* so the node is sampled at once */
        ll_label_point(&call->hosted.worker, instance, db);
        if (call->node->functions->set_point) {
            const ll_point point = ll_point_at(&call->node->energy, db);
            ok = check_status(executor, call,
                              call->node->functions->set_point(&call->hosted.worker, &point));
        }
    }
    return ok;
}

/* A part of a batch: all of it, or one tile from one unit to another. */
typedef struct extent {
    size_t first_tile, n_tiles;
    size_t first_unit, n_units;
    bool is_last, is_sampled;
} extent;

static void aim_at_slot(const ll_executor *executor, ll_buffer *view, const ll_slot *slot,
                        size_t positions_per_unit, const extent *part) {
    *view = (ll_buffer){.size = sizeof(ll_buffer)};
    const ll_slot *holder = slot;
    size_t offset = 0;
    for (; holder && holder->whole; holder = holder->whole) {
        offset += holder->signal->first;
    }
    if (!holder || !holder->tile_bytes) {
        return;
    }
    const ll_port *port = &slot->signal->port;
    view->first = part->first_unit * positions_per_unit;
    view->count = positions_per_unit && !part->is_last ? part->n_units * positions_per_unit
                                                       : port->length - view->first;
    view->tile_bytes = holder->tile_bytes;
    char *memory = executor->slots[holder->index];
    view->data = slot->is_strip ? memory
                                : memory + part->first_tile * holder->tile_bytes +
                                      (offset + view->first) * ll_slice_bytes(port);
}

static void aim_at_tiles(const ll_executor *executor, ll_call *call, const ll_batch *batch,
                         const extent *part) {
    const ll_instance *instance = call->node->instance;
    const size_t skipped = part->first_tile * LL_LANES;
    call->work.first_frame = batch->first_frame + skipped;
    call->work.n_frames = ll_smaller(batch->n_frames - skipped, part->n_tiles * LL_LANES);
    call->work.n_tiles = part->n_tiles;
    call->work.first_tile = part->first_tile;
    call->work.entries =
        (char *)ll_records_at(executor->experiment, batch, call->node->entry_offset) +
        skipped * instance->config.entry_bytes;
    for (size_t i = 0; i < instance->n_counters; i++) {
        call->statistics[i] =
            ll_records_at(executor->experiment, batch, call->node->record_offsets[i]) +
            skipped * instance->counters[i].width;
    }
}

/* A stage that absorbs sees its stepped inputs in strips, and all its other ports afterwards. */
static void aim_at_ports(const ll_executor *executor, ll_call *call, const extent *part,
                         bool in_strips) {
    const ll_node_plan *node = call->node;
    const bool absorbs = node->functions->absorb != NULL;
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        const size_t step = ll_input_step(node, i);
        const bool is_hidden = absorbs && (step > 0) != in_strips;
        aim_at_slot(executor, &call->inputs[i], is_hidden ? NULL : node->inputs[i],
                    step * node->steps_per_unit, part);
    }
    for (size_t i = 0; i < node->instance->n_outputs; i++) {
        aim_at_slot(executor, &call->outputs[i], absorbs && in_strips ? NULL : &node->outputs[i],
                    ll_output_step(node, i) * node->steps_per_unit, part);
    }
}

static bool run_strip(ll_executor *executor, const ll_step *step, const ll_batch *batch,
                      const extent *part) {
    double before = part->is_sampled ? ll_now_seconds() : 0;
    for (size_t i = 0; i < step->n_nodes; i++) {
        if (!executor->is_needed[step->nodes[i]->index]) {
            continue;
        }
        ll_call *call = &executor->calls[step->nodes[i]->call_index];
        const ll_component *component = call->node->functions;
        if (part->first_unit == 0) {
            aim_at_tiles(executor, call, batch, part);
            call->n_sampled_tiles += part->is_sampled;
            executor->timings[call->node->index].frames +=
                component->absorb || call->node->instance->owner ? 0 : call->work.n_frames;
        }
        aim_at_ports(executor, call, part, true);
        call->has_strips_to_come = !part->is_last;
        const ll_status status = (component->absorb ? component->absorb : component->process)(
            &call->hosted.worker, &call->work);
        if (!check_status(executor, call, status)) {
            return false;
        }
        if (part->is_sampled) {
            const double now = ll_now_seconds();
            call->sampled_seconds += now - before;
            before = now;
        }
        if (executor->inspect) {
            if (!executor->inspect(executor, call)) {
                return false;
            }
            before = part->is_sampled ? ll_now_seconds() : 0;
        }
    }
    return true;
}

static void aim_at_batch(const ll_executor *executor, ll_call *call, const ll_batch *batch,
                         size_t n_tiles) {
    const extent all = {.n_tiles = n_tiles, .is_last = true};
    aim_at_tiles(executor, call, batch, &all);
    aim_at_ports(executor, call, &all, false);
}

/* These calls are long enough to be timed one by one. */
static bool digest_tile(ll_executor *executor, const ll_step *step, const ll_batch *batch,
                        size_t n_tiles, size_t tile) {
    for (size_t i = 0; i < step->n_nodes && !ll_is_abandoned(executor); i++) {
        const ll_node_plan *node = step->nodes[i];
        ll_call *call = &executor->calls[node->call_index];
        if (!node->functions->digest || !executor->is_needed[node->index]) {
            continue;
        }
        const double start = ll_now_seconds();
        aim_at_batch(executor, call, batch, n_tiles);
        const ll_status status = node->functions->digest(&call->hosted.worker, &call->work, tile);
        if (!check_status(executor, call, status)) {
            return false;
        }
        const double seconds = ll_now_seconds() - start;
        executor->timings[node->index].seconds += seconds;
        executor->digest_seconds += seconds;
    }
    return true;
}

static bool run_strips(ll_executor *executor, const ll_step *step, const ll_batch *batch,
                       size_t n_tiles) {
    for (size_t tile = 0; tile < n_tiles; tile++) {
        extent part = {.first_tile = tile,
                       .n_tiles = 1,
                       .n_units = step->units_per_strip,
                       .is_sampled = (executor->n_tiles_run + tile) % TILES_PER_SAMPLE == 0};
        for (; !part.is_last && !ll_is_abandoned(executor); part.first_unit += part.n_units) {
            part.is_last = part.first_unit + part.n_units >= step->n_units;
            if (!run_strip(executor, step, batch, &part)) {
                return false;
            }
        }
        if (!digest_tile(executor, step, batch, n_tiles, tile)) {
            return false;
        }
    }
    return true;
}

static void sum_statistics_of_parts(const ll_executor *executor, const ll_call *call,
                                    const ll_batch *batch) {
    const ll_instance *owner = call->node->instance;
    for (size_t i = 0; i < owner->n_counters; i++) {
        const ll_counter_source *source = &owner->counter_sources[i];
        for (size_t p = source->first_part; p < source->first_part + source->n_parts; p++) {
            const ll_node_plan *part = call->node->parts[p];
            const size_t counter = ll_counter_named(part->instance, owner->counters[i].name);
            const int64_t *values =
                ll_records_at(executor->experiment, batch, part->record_offsets[counter]);
            for (size_t at = 0; at < batch->n_frames * owner->counters[i].width; at++) {
                call->statistics[i][at] += values[at];
            }
        }
    }
}

static bool run_whole(ll_executor *executor, const ll_node_plan *node, const ll_batch *batch,
                      size_t n_tiles) {
    ll_call *call = &executor->calls[node->call_index];
    const ll_component *component = node->functions;
    aim_at_batch(executor, call, batch, n_tiles);
    executor->timings[node->index].frames += node->instance->owner ? 0 : call->work.n_frames;
    if (node->instance->n_parts) {
        sum_statistics_of_parts(executor, call, batch);
    }
    ll_status status = LL_OK;
    for (size_t tile = 0; component->digest && !node->strips && tile < n_tiles; tile++) {
        status = status ? status : component->digest(&call->hosted.worker, &call->work, tile);
    }
    if (component->layout == LL_LAYOUT_FRAME) {
        status = ll_process_by_frame(executor, call);
    } else if (component->process && status == LL_OK) {
        status = component->process(&call->hosted.worker, &call->work);
    }
    return check_status(executor, call, status) &&
           (!executor->inspect || executor->inspect(executor, call));
}

/* In proportion to the node's part in the time of its step. */
static double weight_in(const ll_executor *executor, const ll_step *step, size_t index) {
    const ll_call *call = &executor->calls[step->nodes[index]->call_index];
    if (!executor->is_needed[call->node->index]) {
        return 0;
    }
    const bool is_sampled = step->is_strips && call->sampled_seconds > 0;
    return is_sampled ? call->sampled_seconds / (double)call->n_sampled_tiles : 1e-9;
}

static double total_weight(const ll_executor *executor, const ll_step *step) {
    double total = 0;
    for (size_t i = 0; i < step->n_nodes; i++) {
        total += weight_in(executor, step, i);
    }
    return total;
}

static bool run_step(ll_executor *executor, const ll_step *step, const ll_batch *batch,
                     size_t n_tiles) {
    const double start = ll_now_seconds();
    executor->digest_seconds = 0;
    const bool ok = step->is_strips ? run_strips(executor, step, batch, n_tiles)
                                    : run_whole(executor, step->nodes[0], batch, n_tiles);
    const double seconds_per_weight =
        (ll_now_seconds() - start - executor->digest_seconds) / total_weight(executor, step);
    for (size_t i = 0; i < step->n_nodes; i++) {
        executor->timings[step->nodes[i]->index].seconds +=
            seconds_per_weight * weight_in(executor, step, i);
    }
    return ok;
}

static bool run_batch(ll_executor *executor, const ll_batch *batch) {
    const ll_experiment *experiment = executor->experiment;
    const size_t n_tiles = (batch->n_frames + LL_LANES - 1) / LL_LANES;
    memset(batch->records, 0,
           experiment->record_width * experiment->n_tiles * LL_LANES * sizeof(int64_t));
    memset(executor->timings, 0, experiment->n_nodes * sizeof(ll_timing));
    bool ok = true;
    for (size_t i = 0; ok && i < experiment->n_steps && !ll_is_abandoned(executor); i++) {
        const ll_step *step = experiment->steps[i];
        const bool is_needed = total_weight(executor, step) > 0;
        ok = !is_needed || run_step(executor, step, batch, n_tiles);
    }
    executor->n_tiles_run += n_tiles;
    return ok;
}

/* nan.c says why. A stage that raises the flag without a NaN has all later batches searched. */
bool ll_executor_run(ll_executor *executor, const ll_batch *batch) {
    LL_IF_MEMORY_RUNS_OUT(&executor->error) {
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
