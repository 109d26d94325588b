/* Merges the variants' chains into a tree of nodes, and gathers the nodes that can work strip by
 * strip into common steps, so that what passes between them stays in cache. */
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

static ll_energy energy_for(const ll_variant *variant, const ll_instance *instance) {
    return ll_needs_noise_level(instance) ? variant->energy : (ll_energy){0};
}

static void connect_node(ll_experiment *experiment, const ll_variant *variant, ll_node_plan *node) {
    ll_arena *arena = &experiment->plan_arena;
    const ll_instance *instance = node->instance;
    static const ll_component no_functions = {.layout = LL_LAYOUT_LANES};
    node->functions = instance->n_parts ? &no_functions : instance->component;
    node->parts = LL_NEW(arena, ll_node_plan *, instance->n_parts);
    for (size_t i = 0; i < instance->n_parts; i++) {
        node->parts[i] = LL_NEW(arena, ll_node_plan, 1);
        *node->parts[i] = (ll_node_plan){.instance = instance->parts[i],
                                         .energy = energy_for(variant, instance->parts[i]),
                                         .index = node->index,
                                         .first_variant = node->first_variant};
        connect_node(experiment, variant, node->parts[i]);
    }
    for (size_t i = 0; !instance->n_parts && i < instance->n_inputs; i++) {
        const ll_signal *signal = instance->inputs[i].signal;
        node->inputs[i] = signal ? slot_to_read(arena, variant, signal) : NULL;
    }
    for (size_t i = 0; i < instance->n_outputs; i++) {
        node->outputs[i] = (ll_slot){
            .signal = &instance->outputs[i], .producer = node, .index = experiment->n_slots++};
    }
    reserve_records(experiment, node);
    LL_APPEND(arena, ll_node_plan *, experiment->all_nodes, experiment->n_all_nodes, node);
}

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
                       .index = experiment->n_nodes,
                       .first_variant = (size_t)(variant->link - experiment->description.links)};
    LL_APPEND(arena, ll_node_plan *, variant->nodes, variant->n_nodes, node);
    LL_APPEND(arena, ll_node_plan *, experiment->nodes, experiment->n_nodes, node);
    LL_APPEND(arena, ll_node_plan *, own->nodes, own->n_nodes, node);
    connect_node(experiment, variant, node);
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
}

void ll_add_nodes(ll_experiment *experiment, ll_variant *variant, size_t first_stage) {
    ll_arena *arena = &experiment->plan_arena;
    for (size_t stage = first_stage; stage < variant->link->chain.n_stages; stage++) {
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

size_t ll_input_step(const ll_node_plan *node, size_t index) {
    const bool in_lanes = node->functions->layout == LL_LAYOUT_LANES;
    return in_lanes && node->inputs[index] ? node->instance->inputs[index].step : 0;
}

size_t ll_output_step(const ll_node_plan *node, size_t index) {
    const ll_component *component = node->functions;
    const bool writes_strips = component->layout == LL_LAYOUT_LANES && !component->absorb;
    return writes_strips ? node->instance->outputs[index].step : 0;
}

static bool works_in_strips(const ll_node_plan *node) {
    bool has_step = false;
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        has_step |= ll_input_step(node, i) > 0;
    }
    for (size_t i = 0; i < node->instance->n_outputs; i++) {
        has_step |= ll_output_step(node, i) > 0;
    }
    return has_step;
}

/* Positions of the slot in one unit of its producer's step, or 0 if it is not written in strips. */
static size_t positions_per_unit(const ll_slot *slot) {
    const size_t step = ll_output_step(slot->producer, slot->signal->index);
    return ll_is_view(slot->signal) ? 0 : step * slot->producer->steps_per_unit;
}

static size_t greatest_common_divisor(size_t a, size_t b) {
    return b ? greatest_common_divisor(b, a % b) : a;
}

/* Joins if every input is either complete before the step, or comes in strips that line up. */
static bool try_to_join(ll_node_plan *node, ll_step *step) {
    size_t offered = 0; /* in one unit, the step offers `offered` positions where the node */
    size_t taken = 1;   /* takes `taken` */
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        const ll_slot *slot = node->inputs[i];
        const size_t own_step = ll_input_step(node, i);
        if (!slot || slot->producer->done_after < step->index) {
            continue;
        }
        const ll_component *component = node->functions;
        const bool is_in_time = !component->digest || slot->producer->done_after == step->index;
        if (component->absorb && own_step == 0 && is_in_time) {
            continue;
        }
        const size_t positions = slot->producer->strips == step ? positions_per_unit(slot) : 0;
        if (!positions || !own_step || (offered && positions * taken != offered * own_step)) {
            return false;
        }
        offered = positions;
        taken = own_step;
    }
    if (!offered) {
        return false;
    }
    const size_t common = greatest_common_divisor(offered, taken);
    for (size_t i = 0; i < step->n_nodes; i++) {
        step->nodes[i]->steps_per_unit *= taken / common;
    }
    node->steps_per_unit = offered / common;
    return true;
}

static ll_step *new_step(ll_experiment *experiment, bool is_strips) {
    ll_step *step = LL_NEW(&experiment->plan_arena, ll_step, 1);
    *step = (ll_step){.index = experiment->n_steps, .is_strips = is_strips};
    LL_APPEND(&experiment->plan_arena, ll_step *, experiment->steps, experiment->n_steps, step);
    return step;
}

static void add_to_step(ll_experiment *experiment, ll_step *step, ll_node_plan *node) {
    LL_APPEND(&experiment->plan_arena, ll_node_plan *, step->nodes, step->n_nodes, node);
    node->done_after = step->index;
}

static ll_step *strips_for(ll_experiment *experiment, ll_node_plan *node) {
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        ll_step *step = node->inputs[i] ? node->inputs[i]->producer->strips : NULL;
        if (step && try_to_join(node, step)) {
            return step;
        }
    }
    node->steps_per_unit = 1;
    return new_step(experiment, true);
}

void ll_schedule(ll_experiment *experiment) {
    size_t n_calls = experiment->n_nodes;
    for (size_t i = 0; i < experiment->n_all_nodes; i++) {
        ll_node_plan *node = experiment->all_nodes[i];
        node->call_index = node->instance->owner ? n_calls++ : node->index;
        if (works_in_strips(node)) {
            node->strips = strips_for(experiment, node);
            add_to_step(experiment, node->strips, node);
        }
        if (!node->strips || node->functions->absorb) {
            add_to_step(experiment, new_step(experiment, false), node);
        }
    }
}
