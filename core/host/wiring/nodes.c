/* Merges the variants' chains into a tree of nodes, and connects their buffers. */
#include "host/wiring/wiring.h"

static bool same_energy(const ll_energy *a, const ll_energy *b) {
    return a->per_bit == b->per_bit && a->per_symbol == b->per_symbol &&
           a->points_are_esn0 == b->points_are_esn0;
}

/* The node must be one of the variant's, or a part of one. */
static ll_node_plan *node_of(const ll_variant *variant, const ll_instance *instance) {
    if (instance->owner) {
        return node_of(variant, instance->owner)->parts[instance->part_index];
    }
    if (instance->forward) {
        return node_of(variant, instance->forward)->way_back;
    }
    size_t index = 0;
    while (variant->nodes[index]->instance != instance) {
        index++;
    }
    return variant->nodes[index];
}

/* Reading a composite's output is reading its last part's, which may then come in strips. */
static ll_slot *slot_to_read(ll_arena *arena, const ll_variant *variant, const ll_signal *signal) {
    while (signal->producer->n_parts && !signal->producer->axis && !ll_is_view(signal)) {
        signal = signal->pieces[0];
    }
    ll_node_plan *producer = node_of(variant, signal->producer);
    ll_slot *slot = &producer->outputs[signal->index];
    slot->is_read = true;
    if (!ll_is_view(signal)) {
        return slot;
    }
    ll_slot *view = LL_NEW(arena, ll_slot, 1);
    *view = (ll_slot){.signal = signal, .producer = producer, .is_read = true, .whole = slot};
    return view;
}

static void reserve_records(ll_experiment *experiment, ll_node_plan *node) {
    const ll_instance *instance = node->instance;
    for (size_t i = 0; i < instance->n_counters; i++) {
        node->record_offsets[i] = experiment->record_width;
        experiment->record_width =
            ll_size_sum(experiment->record_width, instance->counters[i].width);
    }
    node->entry_offset = experiment->record_width;
    experiment->record_width = ll_size_sum(
        experiment->record_width,
        ll_size_sum(instance->config.entry_bytes, sizeof(int64_t) - 1) / sizeof(int64_t));
}

/* A loop is shared whole or not at all, so all its stages depend on the noise level. */
static ll_energy energy_for(const ll_variant *variant, const ll_instance *instance) {
    return ll_needs_noise_level(instance) || ll_loop_of(instance) ? variant->energy
                                                                  : (ll_energy){0};
}

/* The bits stay the same, and all that follows the modulator is drawn again. */
static bool is_renewed(const ll_instance *instance) {
    const ll_signal *data = ll_data_input(instance);
    if (instance->component->role == LL_ROLE_TRANSMIT) {
        return data && data->port.type != LL_BITS;
    }
    return !instance->partner || is_renewed(instance->partner);
}

/* For a part or a way back, which counts as the work of `like`. */
static ll_node_plan *new_helper(ll_arena *arena, const ll_node_plan *like,
                                const ll_instance *instance) {
    ll_node_plan *node = LL_NEW(arena, ll_node_plan, 1);
    *node = (ll_node_plan){.instance = instance,
                           .energy = like->energy,
                           .index = like->index,
                           .first_variant = like->first_variant,
                           .loop = like->loop};
    return node;
}

static void connect_node(ll_experiment *experiment, const ll_variant *variant, ll_node_plan *node) {
    ll_arena *arena = &experiment->plan_arena;
    const ll_instance *instance = node->instance;
    static const ll_component no_functions = {.layout = LL_LAYOUT_LANES};
    node->functions = instance->n_parts ? &no_functions : instance->component;
    node->is_renewed = node->loop && is_renewed(instance);
    node->parts = LL_NEW(arena, ll_node_plan *, instance->n_parts);
    for (size_t i = 0; i < instance->n_parts; i++) {
        node->parts[i] = new_helper(arena, node, instance->parts[i]);
        connect_node(experiment, variant, node->parts[i]);
    }
    for (size_t i = 0; !instance->n_parts && i < instance->n_inputs; i++) {
        const ll_input *input = &instance->inputs[i];
        const bool is_there = input->signal && !input->is_fed_back;
        node->inputs[i] = is_there ? slot_to_read(arena, variant, input->signal) : NULL;
        if (is_there && !instance->forward && !ll_outermost(instance)->forward) {
            ll_slot *slot = node->inputs[i];
            (ll_is_view(slot->signal) ? slot->whole : slot)->is_read_forward = true;
        }
    }
    for (size_t i = 0; i < instance->n_outputs; i++) {
        node->outputs[i] = (ll_slot){
            .signal = &instance->outputs[i], .producer = node, .index = experiment->n_slots++};
    }
    reserve_records(experiment, node);
    LL_APPEND(arena, ll_node_plan *, experiment->all_nodes, experiment->n_all_nodes, node);
}

/* ---- Loops ---- */

static ll_loop_plan *loop_for(ll_experiment *experiment, const ll_node_plan *previous,
                              const ll_instance *instance) {
    const ll_loop *loop = ll_loop_of(instance);
    ll_loop_plan *open = previous ? previous->loop : NULL;
    while (open && open->end_node) {
        open = open->outer;
    }
    if (!loop || loop->first != instance->stage) {
        return open;
    }
    ll_loop_plan *plan = LL_NEW(&experiment->plan_arena, ll_loop_plan, 1);
    *plan = (ll_loop_plan){.loop = loop, .outer = open, .first_node = experiment->n_all_nodes};
    return plan;
}

static void find_done_slots(ll_arena *arena, ll_loop_plan *loop, ll_node_plan *end) {
    for (size_t i = 0; i < end->instance->n_parts; i++) {
        find_done_slots(arena, loop, end->parts[i]);
    }
    if (!end->instance->n_parts) {
        ll_slot *slot = &end->outputs[ll_output_named(end->instance, LL_PORT_DONE)->index];
        slot->is_read = slot->is_fed_back = true;
        LL_APPEND(arena, const ll_slot *, loop->done_slots, loop->n_done_slots, slot);
    }
}

static void connect_fed_back(ll_arena *arena, const ll_variant *variant, ll_node_plan *node) {
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        const ll_input *input = &node->instance->inputs[i];
        if (input->is_fed_back) {
            node->inputs[i] = slot_to_read(arena, variant, input->signal);
            node->inputs[i]->is_fed_back = true;
        }
    }
}

static void close_loop(ll_experiment *experiment, const ll_variant *variant, ll_node_plan *end) {
    ll_arena *arena = &experiment->plan_arena;
    ll_loop_plan *loop = end->loop;
    loop->end_node = experiment->n_all_nodes;
    find_done_slots(arena, loop, end);
    if (!loop->loop->decoder) {
        return;
    }
    for (size_t i = variant->n_nodes; variant->nodes[--i]->loop == loop;) {
        ll_node_plan *forward = variant->nodes[i];
        forward->way_back = new_helper(arena, forward, forward->instance->way_back);
        connect_node(experiment, variant, forward->way_back);
    }
    for (size_t i = loop->first_node; i < loop->end_node; i++) {
        connect_fed_back(arena, variant, experiment->all_nodes[i]);
    }
}

/* ---- The chain ---- */

/* Appends a node to the variant: one that an earlier variant has, if it is the same. */
static const ll_node_plan *add_node(ll_experiment *experiment, ll_variant *variant,
                                    const ll_instance *instance) {
    ll_arena *arena = &experiment->plan_arena;
    const ll_node_plan *previous = variant->n_nodes ? variant->nodes[variant->n_nodes - 1] : NULL;
    const ll_energy energy = energy_for(variant, instance);
    ll_offspring *own = instance->offspring;
    for (size_t i = 0; i < own->n_nodes; i++) {
        ll_node_plan *known = own->nodes[i];
        if (known->previous == previous && same_energy(&known->energy, &energy)) {
            LL_APPEND(arena, ll_node_plan *, variant->nodes, variant->n_nodes, known);
            return known;
        }
    }
    ll_node_plan *node = LL_NEW(arena, ll_node_plan, 1);
    *node =
        (ll_node_plan){.instance = instance,
                       .previous = previous,
                       .energy = energy,
                       .loop = loop_for(experiment, previous, instance),
                       .index = experiment->n_nodes,
                       .first_variant = (size_t)(variant->link - experiment->description.links)};
    LL_APPEND(arena, ll_node_plan *, variant->nodes, variant->n_nodes, node);
    LL_APPEND(arena, ll_node_plan *, experiment->nodes, experiment->n_nodes, node);
    LL_APPEND(arena, ll_node_plan *, own->nodes, own->n_nodes, node);
    connect_node(experiment, variant, node);
    if (node->loop && node->loop->loop->end == instance->stage) {
        close_loop(experiment, variant, node);
    }
    return node;
}

static const ll_record *record_named(const ll_variant *variant, const char *name) {
    for (size_t i = 0; i < variant->n_records; i++) {
        const ll_statistic_form *counter = &variant->records[i].counter;
        if (strcmp(counter->name, name) == 0 && counter->width == 1) {
            return &variant->records[i];
        }
    }
    return NULL;
}

void ll_find_reported_records(ll_variant *variant) {
    variant->bit_errors = record_named(variant, LL_STATISTIC_BIT_ERRORS);
    variant->iterations = record_named(variant, LL_STATISTIC_ITERATIONS);
    if (!variant->iterations) {
        variant->iterations = record_named(variant, LL_STATISTIC_PASSES);
    }
}

void ll_add_nodes(ll_experiment *experiment, ll_variant *variant) {
    ll_arena *arena = &experiment->plan_arena;
    for (size_t stage = 0; stage < variant->link->chain.n_stages; stage++) {
        const ll_instance *instance = variant->instances[stage];
        const ll_node_plan *node = add_node(experiment, variant, instance);
        for (size_t i = 0; i < instance->n_counters; i++) {
            const ll_record record = {instance->counters[i], stage, node->record_offsets[i]};
            LL_APPEND(arena, ll_record, variant->records, variant->n_records, record);
            variant->record_width = ll_size_sum(variant->record_width, record.counter.width);
        }
    }
    ll_find_reported_records(variant);
}
