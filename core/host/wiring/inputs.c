/* Where an input comes from. Most are ports that the chain carries, but a few names reach back to
 * the sender, or forward to the last pass of a loop. */
#include "host/wiring/wiring.h"

const ll_signal *ll_as_seen_by(const ll_instance *instance, const ll_signal *signal) {
    while (signal && signal->port.outer) {
        const ll_instance *part = instance;
        while (part->owner && !ll_are_alike(part->owner->axis, signal->port.outer)) {
            part = part->owner;
        }
        /* Blocks can lie within blocks, so one that knows the axis may have made it itself. */
        const bool knows = ll_knows_axis(instance->component, signal->port.outer);
        if (ll_is_of_users(signal->port.outer) ? knows && !part->owner : knows || !part->owner) {
            break;
        }
        signal = ll_entry_signal(signal, part->owner ? part->part_index : 0);
    }
    return signal;
}

static const ll_signal *sent_bits(const ll_instance *instance) {
    if (instance->partner) {
        return ll_data_input(instance->partner);
    }
    while (instance->previous) {
        instance = instance->previous;
    }
    return ll_data_output(instance);
}

const ll_signal *ll_symbols_before(const ll_instance *instance) {
    for (instance = instance->previous; instance->previous; instance = instance->previous) {
        const ll_signal *in = ll_data_input(instance);
        const ll_signal *out = ll_data_output(instance);
        if (instance->component->role == LL_ROLE_TRANSMIT && in && out &&
            in->port.type == LL_BITS) {
            return out;
        }
    }
    return ll_data_output(instance);
}

/* Only its shape is known yet. ll_close_loop puts the real signal in its place. */
static const ll_signal *stand_in_for_prior(ll_arena *arena, const ll_instance *instance,
                                           const char *name, uint32_t types) {
    const ll_signal *output = ll_data_output(instance);
    const bool is_of_bits = (types & LL_LLRS) && output && output->port.type == LL_LLRS;
    const ll_signal *subject =
        is_of_bits ? output : ll_as_seen_by(instance, ll_symbols_before(instance));
    if (subject->port.type == LL_BITS) {
        return NULL;
    }
    ll_signal *prior = LL_NEW(arena, ll_signal, 1);
    *prior = (ll_signal){.port = subject->port, .producer = subject->producer};
    prior->port.name = ll_format(arena, "%s", name);
    prior->port.flags = 0;
    prior->port.type = strcmp(name, LL_PORT_PRIOR) == 0 ? subject->port.type : LL_REAL_SAMPLES;
    return prior;
}

static const ll_signal *fed_back(ll_experiment *experiment, const ll_instance *instance,
                                 const char *name, uint32_t types) {
    const ll_loop *loop = ll_loop_of(instance);
    if (!loop || !loop->decoder || instance->forward) {
        return NULL;
    }
    if (strcmp(name, LL_PORT_STATE) == 0) {
        return ll_output_named(instance, name);
    }
    const bool is_prior =
        strcmp(name, LL_PORT_PRIOR) == 0 || strcmp(name, LL_PORT_PRIOR_VARIANCE) == 0;
    const ll_stage *stage = ll_outermost(instance)->stage;
    return is_prior && stage != loop->decoder && stage != loop->end
               ? stand_in_for_prior(&experiment->plan_arena, instance, name, types)
               : NULL;
}

ll_input ll_find_input(ll_experiment *experiment, const ll_instance *instance, const char *name,
                       uint32_t types) {
    const ll_signal *signal = fed_back(experiment, instance, name, types);
    if (signal) {
        return (ll_input){.signal = signal, .is_fed_back = true};
    }
    const ll_carried *carried = ll_carried_port(instance, name);
    signal = carried ? carried->signal : NULL;
    if (instance->forward && strcmp(name, LL_PORT_EXTRINSIC) != 0 &&
        strcmp(name, LL_PORT_EXTRINSIC_VARIANCE) != 0) {
        signal = ll_input_named(instance->forward, name);
        signal = signal ? signal : ll_output_named(instance->forward, name);
    }
    if (strcmp(name, LL_PORT_SENT) == 0 && !experiment->foreign_data) {
        signal = sent_bits(instance);
    }
    if (!signal && strcmp(name, LL_PORT_CODED) == 0 && instance->partner &&
        !experiment->foreign_data) {
        signal = ll_data_output(instance->partner);
    }
    return (ll_input){.signal = ll_as_seen_by(instance, signal)};
}
