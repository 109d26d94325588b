/* Sizes the strips, the buffers and the batch. Every size is checked for overflow here, once. */
#include "host/wiring/wiring.h"

enum {
    STRIP_BYTES = 8 << 10,  /* of the widest port: a few of these fit the first-level cache */
    STRIP_MULTIPLE = 4,     /* one block of random numbers serves four positions */
    BATCH_POSITIONS = 2048, /* enough work to hide the cost of handing out a batch */
    MAX_BATCH_TILES = 64,
    BATCH_BUDGET_BYTES = 32 << 20,
};

size_t ll_frame_bytes(const ll_port *port) {
    const size_t bytes =
        port->length * ll_port_width(port) * (port->type == LL_BITS ? 1 : sizeof(float));
    return (bytes + LL_ALIGNMENT - 1) / LL_ALIGNMENT * LL_ALIGNMENT;
}

static void fit_strips_to_port(ll_step *step, const ll_port *port, size_t positions_per_unit) {
    if (positions_per_unit) {
        const size_t unit_bytes = ll_size_product(positions_per_unit, ll_slice_bytes(port));
        step->n_units = ll_smaller(step->n_units, port->length / positions_per_unit);
        step->units_per_strip = ll_smaller(step->units_per_strip, STRIP_BYTES / unit_bytes);
    }
}

static void size_strips(ll_step *step) {
    step->n_units = step->units_per_strip = SIZE_MAX;
    for (size_t n = 0; n < step->n_nodes; n++) {
        const ll_node_plan *node = step->nodes[n];
        const ll_instance *instance = node->instance;
        for (size_t i = 0; i < instance->n_inputs; i++) {
            if (node->inputs[i]) {
                fit_strips_to_port(step, &node->inputs[i]->signal->port,
                                   ll_size_product(ll_input_step(node, i), node->steps_per_unit));
            }
        }
        for (size_t i = 0; i < instance->n_outputs; i++) {
            fit_strips_to_port(step, &instance->outputs[i].port,
                               ll_size_product(ll_output_step(node, i), node->steps_per_unit));
        }
    }
    const size_t excess =
        step->units_per_strip > STRIP_MULTIPLE ? step->units_per_strip % STRIP_MULTIPLE : 0;
    step->units_per_strip = ll_larger(step->units_per_strip - excess, 1);
}

/* A port need only hold a strip if all who read it do so in the step that writes it. */
static void find_strip_slots(const ll_experiment *experiment) {
    for (size_t n = 0; n < experiment->n_all_nodes; n++) {
        ll_node_plan *node = experiment->all_nodes[n];
        for (size_t i = 0; i < node->instance->n_outputs; i++) {
            node->outputs[i].is_strip = ll_output_step(node, i) > 0 && !node->outputs[i].whole;
        }
        for (size_t i = 0; i < node->instance->n_inputs; i++) {
            ll_slot *slot = node->inputs[i];
            if (slot && ll_is_view(slot->signal)) {
                slot->whole->is_strip = false;
            } else if (slot &&
                       (slot->producer->strips != node->strips || !ll_input_step(node, i))) {
                slot->is_strip = false;
            }
        }
    }
}

/* If a stage's output is read whole, its parts write their pieces straight into it. */
static void place_pieces(const ll_experiment *experiment) {
    for (size_t n = experiment->n_all_nodes; n-- > 0;) {
        ll_node_plan *node = experiment->all_nodes[n];
        for (size_t i = 0; node->instance->n_parts && i < node->instance->n_outputs; i++) {
            ll_slot *whole = &node->outputs[i];
            for (size_t p = 0; whole->is_read && p < whole->signal->n_pieces; p++) {
                const ll_signal *piece = whole->signal->pieces[p];
                ll_slot *slot = &node->parts[piece->producer->part_index]->outputs[piece->index];
                slot->whole = whole;
                slot->is_read = true;
            }
        }
    }
}

static size_t slot_bytes(const ll_slot *slot) {
    const ll_port *port = &slot->signal->port;
    size_t positions = port->length;
    const bool may_go_unwritten = (port->flags & LL_OPTIONAL) || slot->producer->instance->n_parts;
    if (slot->whole || (may_go_unwritten && !slot->is_read)) {
        return 0;
    }
    if (slot->is_strip) {
        const ll_step *step = slot->producer->strips;
        const size_t skipped_units =
            step->n_units - ll_smaller(step->n_units, step->units_per_strip);
        positions -= skipped_units * slot->signal->step * slot->producer->steps_per_unit;
    }
    return positions * ll_slice_bytes(port);
}

typedef struct demand {
    size_t fixed_bytes, tile_bytes;
    size_t longest_port, wanted_tiles;
} demand;

static void add_node(ll_experiment *experiment, ll_node_plan *node, demand *total) {
    const ll_instance *instance = node->instance;
    size_t frame_bytes = 0;
    for (size_t i = 0; i < instance->n_outputs; i++) {
        ll_slot *slot = &node->outputs[i];
        size_t *sum = slot->is_strip ? &total->fixed_bytes : &total->tile_bytes;
        slot->tile_bytes = slot_bytes(slot);
        *sum = ll_size_sum(*sum, slot->tile_bytes);
        total->longest_port = ll_larger(total->longest_port, slot->signal->port.length);
        frame_bytes += ll_frame_bytes(&slot->signal->port);
    }
    for (size_t i = 0; i < instance->n_inputs; i++) {
        frame_bytes += node->inputs[i] ? ll_frame_bytes(&node->inputs[i]->signal->port) : 0;
    }
    if (node->functions->layout == LL_LAYOUT_FRAME) {
        experiment->frame_copy_bytes =
            ll_larger(experiment->frame_copy_bytes, frame_bytes * LL_FRAMES_PER_COPY);
    }
    experiment->scratch_bytes =
        ll_larger(experiment->scratch_bytes, instance->config.scratch_bytes);
    total->wanted_tiles = ll_larger(total->wanted_tiles, instance->config.wanted_tiles);
    total->fixed_bytes = ll_size_sum(total->fixed_bytes, instance->config.state_bytes);
    total->tile_bytes = ll_size_sum(total->tile_bytes, instance->config.tile_state_bytes);
}

bool ll_plan_memory(ll_experiment *experiment) {
    for (size_t i = 0; i < experiment->n_steps; i++) {
        if (experiment->steps[i]->is_strips) {
            size_strips(experiment->steps[i]);
        }
    }
    place_pieces(experiment);
    find_strip_slots(experiment);
    demand total = {.tile_bytes =
                        ll_size_product(experiment->record_width,
                                        sizeof(int64_t) * LL_LANES * LL_BATCHES_PER_THREAD),
                    .longest_port = 1};
    for (size_t i = 0; i < experiment->n_all_nodes; i++) {
        add_node(experiment, experiment->all_nodes[i], &total);
    }
    total.fixed_bytes = ll_size_sum(
        total.fixed_bytes, ll_size_sum(experiment->scratch_bytes, experiment->frame_copy_bytes));

    const size_t most =
        ll_smaller(BATCH_BUDGET_BYTES / ll_larger(total.tile_bytes, 1), MAX_BATCH_TILES);
    experiment->n_least_tiles =
        ll_larger(ll_smaller(BATCH_POSITIONS / total.longest_port, most), 1);
    experiment->n_tiles =
        ll_larger(ll_smaller(total.wanted_tiles, most), experiment->n_least_tiles);

    ll_experiment_info *info = &experiment->description.info;
    info->frames_per_batch = experiment->n_tiles * LL_LANES;
    info->bytes_per_thread =
        ll_size_sum(total.fixed_bytes, ll_size_product(total.tile_bytes, experiment->n_tiles));
    return ll_check_thread_bytes(experiment, experiment->description.links[0].chain.place,
                                 info->bytes_per_thread);
}
