/* Runs one step of the schedule: points its stages at their buffers, calls them and times them. */
#include "host/executor/executor.h"

/* Reading the clock after each stage of each strip would cost several percent. So strips are timed
 * as a whole, and that time is split as it was in a sample of the tiles. */
enum {
    TILES_PER_SAMPLE = 31
};

/* A part of a batch: all of it, or one tile from one unit to another. */
typedef struct extent {
    size_t first_tile, n_tiles;
    size_t first_unit, n_units;
    bool is_last, is_sampled;
} extent;

/* Gives how the view moves from this strip to the next. */
static inline ll_advance aim_at_slot(const ll_executor *executor, ll_buffer *view,
                                     const ll_slot *slot, size_t positions_per_unit,
                                     const extent *part) {
    *view = (ll_buffer){.size = sizeof(ll_buffer)};
    char *memory = slot ? ll_slot_memory(executor, slot, executor->turn.tile + part->first_tile,
                                         &view->tile_bytes)
                        : NULL;
    if (!memory) {
        return (ll_advance){0, 0};
    }
    const ll_port *port = &slot->signal->port;
    view->first = part->first_unit * positions_per_unit;
    view->count = positions_per_unit && !part->is_last ? part->n_units * positions_per_unit
                                                       : port->length - view->first;
    view->data = slot->is_strip ? memory : memory + view->first * ll_slice_bytes(port);
    const size_t positions = part->n_units * positions_per_unit;
    return (ll_advance){positions, slot->is_strip ? 0 : positions * ll_slice_bytes(port)};
}

/* A frame counts once for each stage of the chain, however many parts and turns that has. */
static void count_frames(const ll_executor *executor, const ll_call *call) {
    if (ll_is_in_chain(call->node->instance) && !executor->turn.pass &&
        !executor->turn.transmission) {
        executor->timings[call->node->index].frames += call->work.n_frames;
    }
}

static void aim_at_tiles(const ll_executor *executor, ll_call *call, const ll_batch *batch,
                         const extent *part) {
    const ll_instance *instance = call->node->instance;
    const size_t skipped = (executor->turn.tile + part->first_tile) * LL_LANES;
    call->work.first_frame = batch->first_frame + skipped;
    call->work.n_frames = ll_smaller(batch->n_frames - skipped, part->n_tiles * LL_LANES);
    call->work.n_tiles = part->n_tiles;
    call->work.first_tile = part->first_tile;
    call->work.pass = executor->turn.pass;
    call->work.transmission = executor->turn.transmission;
    call->work.done = executor->turn.done;
    call->work.entries =
        (char *)ll_records_at(executor->experiment, batch, call->node->entry_offset) +
        skipped * instance->config.entry_bytes;
    for (size_t i = 0; i < instance->n_counters; i++) {
        call->statistics[i] =
            ll_records_at(executor->experiment, batch, call->node->record_offsets[i]) +
            skipped * instance->counters[i].width;
    }
}

/* No way back follows a loop's last pass, so its decoder may leave out the extrinsics. */
static inline bool is_in_vain(const ll_executor *executor, const ll_slot *slot) {
    const ll_config *config = &slot->producer->instance->config;
    if (!config->is_asked_for_extrinsic || executor->turn.pass + 1 < config->n_passes) {
        return false;
    }
    const ll_port *port = &slot->signal->port;
    bool is_read = executor->inspect && executor->inspect != ll_check_for_nan; /* as in a replay */
    for (; slot; slot = slot->whole) {
        is_read |= slot->is_read_forward;
    }
    return !is_read && (port->flags & LL_OPTIONAL) && strcmp(port->name, LL_PORT_EXTRINSIC) == 0;
}

/* A stage that absorbs sees its stepped inputs in strips, and all its other ports afterwards. */
static void aim_at_ports(const ll_executor *executor, ll_call *call, const extent *part,
                         bool in_strips) {
    const ll_node_plan *node = call->node;
    const bool absorbs = node->functions->absorb != NULL;
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        const size_t step = ll_input_step(node, i);
        const bool is_hidden = (absorbs && (step > 0) != in_strips) ||
                               (executor->turn.pass == 0 && node->instance->inputs[i].is_fed_back);
        call->input_advances[i] =
            aim_at_slot(executor, &call->inputs[i], is_hidden ? NULL : node->inputs[i],
                        step * node->steps_per_unit, part);
    }
    for (size_t i = 0; i < node->instance->n_outputs; i++) {
        const bool is_hidden = (absorbs && in_strips) || is_in_vain(executor, &node->outputs[i]);
        call->output_advances[i] =
            aim_at_slot(executor, &call->outputs[i], is_hidden ? NULL : &node->outputs[i],
                        ll_output_step(node, i) * node->steps_per_unit, part);
    }
}

static inline void advance_views(ll_buffer *views, const ll_advance *advances, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (advances[i].positions) {
            views[i].first += advances[i].positions;
            views[i].data = (char *)views[i].data + advances[i].bytes;
        }
    }
}

/* Between a tile's first strip and its last, the buffers only move on. */
static inline void aim_at_strip(const ll_executor *executor, ll_call *call, const ll_batch *batch,
                                const extent *part) {
    if (part->first_unit == 0) {
        aim_at_tiles(executor, call, batch, part);
        call->n_sampled_tiles += part->is_sampled;
        if (!call->node->functions->absorb) {
            count_frames(executor, call);
        }
    }
    if (part->first_unit == 0 || part->is_last) {
        aim_at_ports(executor, call, part, true);
    } else {
        advance_views(call->inputs, call->input_advances, call->node->instance->n_inputs);
        advance_views(call->outputs, call->output_advances, call->node->instance->n_outputs);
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
        aim_at_strip(executor, call, batch, part);
        call->has_strips_to_come = !part->is_last;
        const ll_status status = (component->absorb ? component->absorb : component->process)(
            &call->hosted.worker, &call->work);
        if (!ll_check_status(executor, call, status)) {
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
        if (!ll_check_status(executor, call, status)) {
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
        extent part = {
            .first_tile = tile,
            .n_tiles = 1,
            .n_units = step->units_per_strip,
            .is_sampled =
                (executor->n_tiles_run + executor->turn.tile + tile) % TILES_PER_SAMPLE == 0};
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
            values += executor->turn.tile * LL_LANES * owner->counters[i].width;
            for (size_t at = 0; at < call->work.n_frames * owner->counters[i].width; at++) {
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
    count_frames(executor, call);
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
    return ll_check_status(executor, call, status) &&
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

bool ll_run_step(ll_executor *executor, const ll_step *step, const ll_batch *batch,
                 size_t n_tiles) {
    if (total_weight(executor, step) == 0) {
        return true;
    }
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
