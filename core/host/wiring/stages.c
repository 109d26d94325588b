/* Turns a stage into an instance. A stage that meets an outer axis that it does not know becomes
 * one part for each entry, and a composite becomes a chain of parts. Each part is a stage again. */
#include "host/random/random.h"
#include "host/wiring/wiring.h"

enum {
    MAX_PART_DEPTH = 8
};

/* What the parts of a mapped stage are: one stage for all entries, or one for each. */
typedef struct stage_choice {
    const ll_stage *const *stages;
    size_t count;
} stage_choice;

static bool configure_stage(ll_experiment *experiment, ll_instance *instance, stage_choice choice);

static const char *name_of(ll_experiment *experiment, const ll_instance *instance) {
    return ll_component_in_words(&experiment->plan_arena, instance->component);
}

static void take_over_ports(ll_arena *arena, ll_instance *instance) {
    const ll_instance *previous = instance->previous;
    instance->n_carried = previous ? previous->n_carried : 0;
    instance->carried = LL_NEW(arena, ll_carried, instance->n_carried + LL_MAX_PORTS);
    for (size_t i = 0; previous && i < instance->n_carried; i++) {
        instance->carried[i] = previous->carried[i];
    }
}

static ll_instance *new_part(ll_arena *arena, ll_instance *owner, const ll_stage *stage,
                             const ll_instance *previous) {
    ll_instance *part = LL_NEW(arena, ll_instance, 1);
    *part = (ll_instance){.stage = stage,
                          .component = stage->component,
                          .previous = previous,
                          .notes = "",
                          .owner = owner,
                          .part_index = owner->n_parts};
    take_over_ports(arena, part);
    LL_APPEND(arena, const ll_instance *, owner->parts, owner->n_parts, part);
    return part;
}

/* ---- Mapping over an axis ---- */

static bool are_alike(const ll_outer_axis *a, const ll_outer_axis *b) {
    return a && b && ll_same_name(a->name, b->name) && a->n_entries == b->n_entries;
}

static const ll_outer_axis *unknown_axis(const ll_instance *instance) {
    const ll_carried *data = ll_carried_port(instance, LL_PORT_DATA);
    const ll_outer_axis *axis = data ? data->signal->port.outer : NULL;
    return axis && !ll_knows_axis(instance->component, axis) ? axis : NULL;
}

static bool check_mapping(ll_experiment *experiment, const ll_instance *instance, size_t n_stages) {
    const ll_outer_axis *axis = instance->axis;
    const ll_instance *partner = instance->partner;
    ll_error *error = experiment->reading.error;
    const ll_place place = instance->stage->place;
    const char *name = name_of(experiment, instance);
    if (axis && instance->component->role > LL_ROLE_RECEIVE) {
        return ll_refuse(
            error, place,
            "the %s takes one %s, but gets %zu\ngive it a chain with the code of one alone", name,
            axis->name, axis->n_entries);
    }
    if (axis && instance->component->commit) {
        return ll_refuse(error, place,
                         "the %s keeps a record of whole frames, so it cannot run for each %s\nput "
                         "it where they are joined",
                         name, axis->name);
    }
    if (partner && (axis || partner->axis) && !are_alike(axis, partner->axis)) {
        return ll_refuse(error, place,
                         "the %s cannot undo the %s, as only one of them runs for each %s\nundo "
                         "the stages in the reverse of their order",
                         name, name_of(experiment, partner), (axis ? axis : partner->axis)->name);
    }
    return n_stages == 1 || (axis && n_stages == axis->n_entries) ||
           ll_fail(error, place, "%zu parts were given for the %s, which runs %zu times", n_stages,
                   name, axis ? axis->n_entries : 1);
}

static bool add_entry(ll_experiment *experiment, ll_instance *mapped, const ll_stage *stage) {
    const size_t entry = mapped->n_parts;
    ll_instance *part = new_part(&experiment->plan_arena, mapped, stage, mapped->previous);
    part->partner = mapped->partner ? mapped->partner->parts[entry] : NULL;
    /* Entry 0 draws what the stage would draw without the axis. */
    const ll_stream of_axis = ll_stream_derive_text((ll_stream){mapped->seed}, mapped->axis->name);
    part->seed = entry ? ll_stream_derive(of_axis, entry).key : mapped->seed;
    for (size_t i = 0; i < part->n_carried; i++) {
        const ll_signal **signal = &part->carried[i].signal;
        if (are_alike((*signal)->port.outer, mapped->axis)) {
            *signal = ll_entry_signal(*signal, entry);
        }
    }
    if (configure_stage(experiment, part, (stage_choice){&stage, 1})) {
        return true;
    }
    ll_error_prefix(experiment->reading.error,
                    ll_format(&experiment->plan_arena, "in %s %zu of %zu: ", mapped->axis->name,
                              entry + 1, mapped->axis->n_entries));
    return false;
}

static bool map_stage(ll_experiment *experiment, ll_instance *instance, stage_choice choice) {
    const ll_instance *alike = instance->partner ? instance->partner : instance->previous;
    const bool shares_entries = are_alike(alike->axis, instance->axis);
    instance->first_mapped = shares_entries ? alike->first_mapped : instance;
    for (size_t entry = 0; entry < instance->axis->n_entries; entry++) {
        if (!add_entry(experiment, instance, choice.stages[choice.count > 1 ? entry : 0])) {
            return false;
        }
    }
    return ll_adopt_parts(experiment, instance);
}

/* ---- Composites ---- */

static const ll_stage *stage_of(ll_arena *arena, const ll_instance *owner,
                                const ll_checked *values) {
    ll_stage *stage = LL_NEW(arena, ll_stage, 1);
    *stage = (ll_stage){.kind = values->component->kind,
                        .place = owner->stage->place,
                        .component = values->component,
                        .ordinal = owner->n_parts,
                        .values = values};
    return stage;
}

/* The owner's stream seeds its parts, so that none draws what a stage of the chain does. */
static const ll_instance *append_part(ll_experiment *experiment, ll_instance *owner,
                                      ll_stream stream, stage_choice choice,
                                      const ll_instance *partner) {
    size_t depth = 0;
    for (const ll_instance *outer = owner; outer; outer = outer->owner) {
        depth++;
    }
    if (depth > MAX_PART_DEPTH || owner->n_parts == LL_MAX_STAGES) {
        ll_fail(experiment->reading.error, owner->stage->place, "its parts have no end");
        return NULL;
    }
    const ll_instance *previous = owner->n_parts ? owner->parts[owner->n_parts - 1] : owner;
    ll_instance *part = new_part(&experiment->plan_arena, owner, choice.stages[0], previous);
    /* The first takes the ports from its owner, which may see only one entry of them. */
    part->previous = previous == owner ? owner->previous : previous;
    part->partner = partner;
    part->seed = stream.key;
    return configure_stage(experiment, part, choice) ? part : NULL;
}

static bool are_transmit_stages(const ll_value *const *parts, size_t count) {
    bool ok = count > 0;
    for (size_t i = 0; ok && i < count; i++) {
        const ll_component *component = parts[i] ? ll_checked_of(parts[i])->component : NULL;
        ok = component && component->role == LL_ROLE_TRANSMIT &&
             component == ll_checked_of(parts[0])->component;
    }
    return ok;
}

const ll_port *ll_add_part(ll_config *config, const ll_value *const *parts, size_t count) {
    ll_experiment *experiment = NULL;
    ll_instance *owner = ll_composite_of(config, &experiment);
    if (!owner || !are_transmit_stages(parts, count)) {
        config->host->refuse(config, NULL, "a part must be a transmit stage of one type");
        return NULL;
    }
    const ll_stage **stages = LL_NEW(&experiment->plan_arena, const ll_stage *, count);
    for (size_t i = 0; i < count; i++) {
        stages[i] = stage_of(&experiment->plan_arena, owner, ll_checked_of(parts[i]));
    }
    const ll_instance *part =
        append_part(experiment, owner, config->stream, (stage_choice){stages, count}, NULL);
    if (!part) {
        ll_abandon_configure(config);
        return NULL;
    }
    const ll_signal *data = ll_data_output(part);
    if (!data || data->port.type != LL_BITS) {
        config->host->refuse(config, NULL, "its part, the %s, gives no bits",
                             name_of(experiment, part));
        return NULL;
    }
    return &data->port;
}

/* The values of the part `pair`: the owner's if it inherits from that, and else the presets. */
static const ll_checked *receiver_values(ll_experiment *experiment, const ll_instance *owner,
                                         const char *pair) {
    const ll_reading *reading = &experiment->reading;
    const ll_place place = owner->stage->place;
    const ll_component *component = ll_lookup_pair(reading->context, pair);
    if (!component) {
        ll_refuse(reading->error, place, "the %s needs the plugin \"%s\"\ninstall it",
                  name_of(experiment, owner), pair);
        return NULL;
    }
    if (!ll_same_name(owner->component->inherits, pair)) {
        return ll_check_stage(reading, component, ll_node_new(reading->arena, LL_MAPPING, place));
    }
    ll_checked *values = LL_NEW(&experiment->plan_arena, ll_checked, 1);
    *values = *owner->stage->values;
    values->component = component;
    values->value.text = component->type;
    return values;
}

static bool undo_parts(ll_experiment *experiment, ll_instance *owner) {
    for (size_t i = owner->partner->n_parts; i-- > 0;) {
        const ll_instance *sender = owner->partner->parts[i];
        for (const char *const *pair = sender->component->receivers; pair && *pair; pair++) {
            const ll_checked *values = receiver_values(experiment, owner, *pair);
            const ll_stage *stage =
                values ? stage_of(&experiment->plan_arena, owner, values) : NULL;
            if (!stage || !append_part(experiment, owner, owner->config.stream,
                                       (stage_choice){&stage, 1}, sender)) {
                return false;
            }
        }
    }
    return owner->n_parts > 0 ||
           ll_refuse(experiment->reading.error, owner->stage->place,
                     "the %s cannot undo the %s\nthat has no parts to undo",
                     name_of(experiment, owner), name_of(experiment, owner->partner));
}

/* ---- Any stage ---- */

static bool configure_stage(ll_experiment *experiment, ll_instance *instance, stage_choice choice) {
    instance->axis = unknown_axis(instance);
    if (!check_mapping(experiment, instance, choice.count)) {
        return false;
    }
    if (instance->axis) {
        return map_stage(experiment, instance, choice);
    }
    if (!ll_call_configure(experiment, instance)) {
        return false;
    }
    if (!(instance->component->flags & LL_MADE_OF_PARTS)) {
        return ll_publish_outputs(experiment, instance) && ll_charge_instance(experiment, instance);
    }
    return (instance->component->role == LL_ROLE_TRANSMIT || undo_parts(experiment, instance)) &&
           ll_adopt_parts(experiment, instance);
}

const ll_instance *ll_instantiate(ll_experiment *experiment, const ll_variant *variant,
                                  size_t stage_index) {
    const ll_chain *chain = &variant->link->chain;
    const ll_stage *stage = chain->stages[stage_index];
    ll_instance wanted = {.stage = stage,
                          .component = stage->component,
                          .previous = stage_index ? variant->instances[stage_index - 1] : NULL,
                          .parameters =
                              ll_value_text(&experiment->plan_arena, &stage->values->value),
                          .seed = variant->link->info.seed,
                          .notes = ""};
    for (size_t i = 0; i < stage_index; i++) {
        wanted.partner =
            chain->stages[i] == stage->partner ? variant->instances[i] : wanted.partner;
    }
    ll_offspring *siblings = wanted.previous ? wanted.previous->offspring : &experiment->sources;
    for (size_t i = 0; i < siblings->n_instances; i++) {
        const ll_instance *known = siblings->instances[i];
        if (known->component == wanted.component && known->partner == wanted.partner &&
            known->seed == wanted.seed && strcmp(known->parameters, wanted.parameters) == 0) {
            return known;
        }
    }
    ll_instance *instance = LL_NEW(&experiment->plan_arena, ll_instance, 1);
    *instance = wanted;
    instance->offspring = LL_NEW(&experiment->plan_arena, ll_offspring, 1);
    LL_APPEND(&experiment->plan_arena, const ll_instance *, siblings->instances,
              siblings->n_instances, instance);
    LL_APPEND(&experiment->plan_arena, ll_instance *, experiment->instances,
              experiment->n_instances, instance);
    take_over_ports(&experiment->plan_arena, instance);
    return configure_stage(experiment, instance, (stage_choice){&stage, 1}) ? instance : NULL;
}
