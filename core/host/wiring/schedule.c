/* Gathers the nodes that can work strip by strip into common steps, so that what passes between
 * them stays in cache. */
#include "host/wiring/wiring.h"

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

/* What is fed back is written only once its readers have finished the pass. */
static bool may_share_step(const ll_node_plan *node, const ll_step *step) {
    bool may = step->loop == node->loop && step->is_way_back == (node->instance->forward != NULL);
    for (size_t i = 0; !step->is_way_back && i < node->instance->n_outputs; i++) {
        may &= !node->outputs[i].is_fed_back || !ll_output_step(node, i);
    }
    return may;
}

/* NULL unless the input comes from earlier in the same turn. */
static const ll_slot *fresh_input(const ll_node_plan *node, size_t index) {
    return node->instance->inputs[index].is_fed_back ? NULL : node->inputs[index];
}

/* Joins if every input is either complete before the step, or comes in strips that line up. */
static bool try_to_join(ll_node_plan *node, ll_step *step) {
    if (!may_share_step(node, step)) {
        return false;
    }
    size_t offered = 0; /* in one unit, the step offers `offered` positions where the node */
    size_t taken = 1;   /* takes `taken` */
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        const ll_slot *slot = fresh_input(node, i);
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

static ll_step *new_step(ll_experiment *experiment, const ll_node_plan *node, bool is_strips) {
    ll_step *step = LL_NEW(&experiment->plan_arena, ll_step, 1);
    *step = (ll_step){.index = experiment->n_steps,
                      .is_strips = is_strips,
                      .is_way_back = node->instance->forward != NULL,
                      .loop = node->loop};
    for (ll_loop_plan *loop = node->loop; loop; loop = loop->outer) {
        loop->first_step = loop->end_step ? loop->first_step : step->index;
        loop->end_step = step->index + 1;
        loop->way_back_step =
            step->is_way_back && loop == node->loop ? loop->way_back_step : loop->end_step;
    }
    LL_APPEND(&experiment->plan_arena, ll_step *, experiment->steps, experiment->n_steps, step);
    return step;
}

static void add_to_step(ll_experiment *experiment, ll_step *step, ll_node_plan *node) {
    LL_APPEND(&experiment->plan_arena, ll_node_plan *, step->nodes, step->n_nodes, node);
    node->done_after = step->index;
}

static ll_step *strips_for(ll_experiment *experiment, ll_node_plan *node) {
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        ll_step *step = fresh_input(node, i) ? node->inputs[i]->producer->strips : NULL;
        if (step && try_to_join(node, step)) {
            return step;
        }
    }
    node->steps_per_unit = 1;
    return new_step(experiment, node, true);
}

void ll_schedule(ll_experiment *experiment) {
    size_t n_calls = experiment->n_nodes;
    for (size_t i = 0; i < experiment->n_all_nodes; i++) {
        ll_node_plan *node = experiment->all_nodes[i];
        node->call_index = ll_is_in_chain(node->instance) ? node->index : n_calls++;
        if (node->instance->forward && !node->instance->n_outputs) {
            continue; /* the extrinsics go by it */
        }
        if (works_in_strips(node)) {
            node->strips = strips_for(experiment, node);
            add_to_step(experiment, node->strips, node);
        }
        if (!node->strips || node->functions->absorb) {
            add_to_step(experiment, new_step(experiment, node, false), node);
        }
    }
}
