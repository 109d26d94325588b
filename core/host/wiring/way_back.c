/* Closes a loop of passes. From the loop's end to its first stage, each stage gets a mirror image
 * that carries the decoder's extrinsics one step back, and its priors are connected to them. */
#include "host/wiring/wiring.h"

/* For a stage that the extrinsics go by unchanged. */
static const ll_component idle = {
    .kind = "way back", .type = "idle", .role = LL_ROLE_RECEIVE, .layout = LL_LAYOUT_LANES};

static const char *name_of(ll_experiment *experiment, const ll_instance *instance) {
    return ll_component_in_words(&experiment->plan_arena, instance->component);
}

static bool have_one_shape(const ll_port *a, const ll_port *b) {
    return a->type == b->type && a->length == b->length && ll_port_width(a) == ll_port_width(b) &&
           (a->outer || b->outer ? ll_are_alike(a->outer, b->outer) : true);
}

static bool connect_priors(ll_experiment *experiment, const ll_instance *back) {
    ll_instance *forward = (ll_instance *)back->forward; /* only this loop has it */
    for (size_t i = 0; i < forward->n_inputs; i++) {
        ll_input *input = &forward->inputs[i];
        const char *name = input->is_fed_back ? input->signal->port.name : LL_PORT_STATE;
        if (strcmp(name, LL_PORT_STATE) == 0) {
            continue;
        }
        const ll_carried *carried =
            ll_carried_port(back, strcmp(name, LL_PORT_PRIOR) == 0 ? LL_PORT_EXTRINSIC
                                                                   : LL_PORT_EXTRINSIC_VARIANCE);
        const ll_signal *signal = carried ? ll_as_seen_by(forward, carried->signal) : NULL;
        if (!signal || !have_one_shape(&signal->port, &input->signal->port)) {
            const ll_instance *giver = ll_carried_port(back, LL_PORT_EXTRINSIC)->signal->producer;
            return ll_refuse(
                experiment->reading.error, forward->stage->place,
                "the loop cannot close: the %s takes a \"%s\" of another kind or length "
                "than the %s passes back\nstart the loop later with \"from\", or use "
                "other stages between the two",
                name_of(experiment, forward), name, name_of(experiment, giver));
        }
        input->signal = signal;
    }
    return true;
}

static bool needs_way_back(const ll_instance *forward) {
    const ll_stage *stage = ll_outermost(forward)->stage;
    const bool is_past_decoder = ll_carried_port(forward, LL_PORT_EXTRINSIC) != NULL;
    return stage == stage->loop->end || (stage != stage->loop->first && !is_past_decoder);
}

static bool configure_plain(ll_experiment *experiment, ll_instance *back) {
    const ll_instance *forward = back->forward;
    const ll_component *component = forward->component->way_back;
    if (!connect_priors(experiment, back)) {
        return false;
    }
    if (!needs_way_back(forward)) {
        return true;
    }
    if (!component) {
        return !forward->partner || forward->partner->component->role != LL_ROLE_TRANSMIT ||
               ll_refuse(experiment->reading.error, forward->stage->place,
                         "the loop cannot close: the %s has no way back\nleave it out, or keep it "
                         "out of the loop with \"from\" or \"to\"",
                         name_of(experiment, forward));
    }
    if (!component->configure) {
        return true;
    }
    ll_stage *stage = (ll_stage *)back->stage; /* its own copy */
    ll_checked *values = LL_NEW(&experiment->plan_arena, ll_checked, 1);
    *values = *stage->values;
    back->component = stage->component = values->component = component;
    stage->values = values;
    stage->request = forward->config.plan;
    return ll_call_configure(experiment, back) && ll_publish_outputs(experiment, back) &&
           ll_charge_instance(experiment, back);
}

static const ll_stage *idle_copy(ll_arena *arena, const ll_stage *stage) {
    ll_stage *copy = LL_NEW(arena, ll_stage, 1);
    *copy = *stage;
    copy->component = &idle;
    return copy;
}

static bool mirror(ll_experiment *experiment, ll_instance *back, const ll_instance *forward) {
    ll_arena *arena = &experiment->plan_arena;
    back->forward = forward;
    back->partner = forward->partner;
    back->seed = forward->seed;
    back->axis = forward->axis;
    back->first_mapped = forward->first_mapped;
    for (size_t i = 0; i < forward->n_parts; i++) {
        const ll_instance *part = forward->parts[forward->axis ? i : forward->n_parts - 1 - i];
        if (!mirror(experiment, ll_new_part(arena, back, idle_copy(arena, part->stage)), part)) {
            return false;
        }
    }
    return forward->n_parts ? ll_adopt_parts(experiment, back) : configure_plain(experiment, back);
}

static bool lay_way_back(ll_experiment *experiment, const ll_instance *end) {
    ll_arena *arena = &experiment->plan_arena;
    const ll_loop *loop = end->stage->loop;
    if (!ll_carried_port(end, LL_PORT_EXTRINSIC)) {
        return ll_refuse(experiment->reading.error, loop->decoder->place,
                         "the loop cannot close: the %s gives no extrinsics with these "
                         "parameters\nuse another decoder",
                         name_of(experiment, end->previous));
    }
    const ll_instance *previous = end;
    for (const ll_instance *forward = end; ll_loop_of(forward) == loop;
         forward = forward->previous) {
        ll_instance *back = LL_NEW(arena, ll_instance, 1);
        *back = (ll_instance){.stage = idle_copy(arena, forward->stage),
                              .component = &idle,
                              .previous = previous,
                              .notes = ""};
        ll_take_over_ports(arena, back, previous);
        if (!mirror(experiment, back, forward)) {
            return false;
        }
        previous = ((ll_instance *)forward)->way_back = back;
    }
    return true;
}

/* It is no error, so that such a variant can be compared with others. */
static void warn_if_in_vain(ll_experiment *experiment, const ll_instance *end) {
    const ll_loop *loop = end->stage->loop;
    const char *reason = NULL;
    for (const ll_instance *stage = end; ll_loop_of(stage) == loop; stage = stage->previous) {
        const ll_instance *worker = stage;
        while (worker->n_parts) {
            worker = worker->parts[0];
        }
        reason = worker->takes_no_priors;
        if (!reason) {
            return;
        }
    }
    ll_warn_once(&experiment->reading, end->stage->place,
                 ll_format(experiment->reading.arena,
                           "no stage of the loop can use priors: %s\nfurther passes only repeat "
                           "the decoder's work",
                           reason));
}

/* Stages go on working on a frame that is done, as long as others in its tile are not. So only what
 * the loop's own stage has kept may leave the loop. */
static void keep_ports_inside(ll_instance *end) {
    size_t n_kept = 0;
    for (size_t i = 0; i < end->n_carried; i++) {
        const ll_instance *producer = end->carried[i].signal->producer;
        if (producer == end || !ll_lies_in_loop(ll_loop_of(producer), end->stage->loop)) {
            end->carried[n_kept++] = end->carried[i];
        }
    }
    end->n_carried = n_kept;
}

bool ll_close_loop(ll_experiment *experiment, ll_instance *end) {
    if (!ll_output_named(end, LL_PORT_DONE)) {
        return ll_fail(experiment->reading.error, end->stage->place, "the %s gives no \"%s\"",
                       name_of(experiment, end), LL_PORT_DONE);
    }
    if (end->stage->loop->decoder && !lay_way_back(experiment, end)) {
        return false;
    }
    if (end->stage->loop->decoder) {
        warn_if_in_vain(experiment, end);
    }
    for (size_t i = 0; i < end->n_carried; i++) {
        const ll_carried *carried = &end->carried[i];
        if (carried->signal->producer != end &&
            strcmp(carried->signal->port.name, LL_PORT_EXTRINSIC) != 0 &&
            ll_lies_in_loop(ll_loop_of(carried->signal->producer), end->stage->loop) &&
            !ll_check_read(experiment, carried, end)) {
            return false;
        }
    }
    keep_ports_inside(end);
    return true;
}
