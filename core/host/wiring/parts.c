/* Adds parts to a stage, ready to be configured. */
#include "host/random/random.h"
#include "host/wiring/wiring.h"

bool ll_are_alike(const ll_outer_axis *a, const ll_outer_axis *b) {
    return a && b && ll_same_name(a->name, b->name) && a->n_entries == b->n_entries;
}

void ll_take_over_ports(ll_arena *arena, ll_instance *instance, const ll_instance *previous) {
    instance->n_carried = previous ? previous->n_carried : 0;
    instance->carried = LL_NEW(arena, ll_carried, instance->n_carried + LL_MAX_PORTS);
    for (size_t i = 0; previous && i < instance->n_carried; i++) {
        instance->carried[i] = previous->carried[i];
    }
}

static void keep_to_entry(ll_instance *part) {
    const ll_instance *mapped = part->owner;
    for (size_t i = 0; i < part->n_carried; i++) {
        const ll_signal **signal = &part->carried[i].signal;
        if (ll_are_alike((*signal)->port.outer, mapped->axis)) {
            *signal = ll_entry_signal(*signal, part->part_index);
        }
    }
    /* Entry 0 draws what the stage would draw without the axis. */
    const ll_stream of_axis = ll_stream_derive_text((ll_stream){mapped->seed}, mapped->axis->name);
    part->seed = part->part_index ? ll_stream_derive(of_axis, part->part_index).key : mapped->seed;
}

ll_instance *ll_new_part(ll_arena *arena, ll_instance *owner, const ll_stage *stage) {
    const bool follows_part = !owner->axis && owner->n_parts;
    ll_instance *part = LL_NEW(arena, ll_instance, 1);
    *part =
        (ll_instance){.stage = stage,
                      .component = stage->component,
                      .previous = follows_part ? owner->parts[owner->n_parts - 1] : owner->previous,
                      .notes = "",
                      .owner = owner,
                      .part_index = owner->n_parts};
    /* The first takes the ports from its owner, which may see only one entry of them. */
    ll_take_over_ports(arena, part, follows_part ? part->previous : owner);
    if (owner->axis) {
        keep_to_entry(part);
    }
    LL_APPEND(arena, const ll_instance *, owner->parts, owner->n_parts, part);
    return part;
}
