/* Merges the variants' chains into a tree of nodes, and gathers the nodes that can work strip by
 * strip into common steps, so that what passes between them stays in cache. */
#include "host/wiring/wiring.h"

static bool same_energy(const ll_energy *a, const ll_energy *b) {
    return a->per_bit == b->per_bit && a->per_symbol == b->per_symbol &&
           a->points_are_esn0 == b->points_are_esn0;
}

static ll_slot *slot_of(const ll_variant *variant, const ll_signal *signal) {
    for (size_t i = 0; signal && i < variant->n_nodes; i++) {
        if (variant->nodes[i]->instance == signal->producer) {
            return &variant->nodes[i]->outputs[signal->index];
        }
    }
    return NULL;
}

static ll_node_plan *node_for(ll_experiment *experiment, const ll_variant *variant,
                              const ll_instance *instance) {
    const ll_node_plan *previous = variant->n_nodes ? variant->nodes[variant->n_nodes - 1] : NULL;
    const ll_energy energy = ll_needs_noise_level(instance) ? variant->energy : (ll_energy){0};
    ll_offspring *own = instance->offspring;
    for (size_t i = 0; i < own->n_nodes; i++) {
        ll_node_plan *known = own->nodes[i];
        if (known->previous == previous && same_energy(&known->energy, &energy)) {
            return known;
        }
    }
    ll_node_plan *node = LL_NEW(&experiment->plan_arena, ll_node_plan, 1);
    *node =
        (ll_node_plan){.instance = instance,
                       .previous = previous,
                       .energy = energy,
                       .index = experiment->n_nodes,
                       .first_variant = (size_t)(variant->link - experiment->description.links)};
    for (size_t i = 0; i < instance->n_inputs; i++) {
        node->inputs[i] = slot_of(variant, instance->inputs[i].signal);
        if (node->inputs[i]) {
            node->inputs[i]->is_read = true;
        }
    }
    for (size_t i = 0; i < instance->n_outputs; i++) {
        node->outputs[i] = (ll_slot){
            .signal = &instance->outputs[i], .producer = node, .index = experiment->n_slots++};
    }
    for (size_t i = 0; i < instance->n_counters; i++) {
        node->record_offsets[i] = experiment->record_width;
        experiment->record_width =
            ll_size_sum(experiment->record_width, instance->counters[i].width);
    }
    node->entry_offset = experiment->record_width;
    experiment->record_width = ll_size_sum(
        experiment->record_width,
        ll_size_sum(instance->config.entry_bytes, sizeof(int64_t) - 1) / sizeof(int64_t));
    LL_APPEND(&experiment->plan_arena, ll_node_plan *, experiment->nodes, experiment->n_nodes,
              node);
    LL_APPEND(&experiment->plan_arena, ll_node_plan *, own->nodes, own->n_nodes, node);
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
        ll_node_plan *node = node_for(experiment, variant, instance);
        LL_APPEND(arena, ll_node_plan *, variant->nodes, variant->n_nodes, node);
        for (size_t i = 0; i < instance->n_counters; i++) {
            const ll_record record = {instance->counters[i], stage, node->record_offsets[i]};
            LL_APPEND(arena, ll_record, variant->records, variant->n_records, record);
            variant->record_width = ll_size_sum(variant->record_width, record.counter.width);
        }
    }
    ll_find_reported_records(variant);
}

size_t ll_input_step(const ll_node_plan *node, size_t index) {
    const bool in_lanes = node->instance->component->layout == LL_LAYOUT_LANES;
    return in_lanes && node->inputs[index] ? node->instance->inputs[index].step : 0;
}

size_t ll_output_step(const ll_node_plan *node, size_t index) {
    const ll_component *component = node->instance->component;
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
    return ll_output_step(slot->producer, slot->signal->index) * slot->producer->steps_per_unit;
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
        const ll_component *component = node->instance->component;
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
    for (size_t i = 0; i < experiment->n_nodes; i++) {
        ll_node_plan *node = experiment->nodes[i];
        if (works_in_strips(node)) {
            node->strips = strips_for(experiment, node);
            add_to_step(experiment, node->strips, node);
        }
        if (!node->strips || node->instance->component->absorb) {
            add_to_step(experiment, new_step(experiment, false), node);
        }
    }
}
