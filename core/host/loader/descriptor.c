#include "host/loader/loader.h"

enum {
    MAX_GROUP_NESTING = 8,
    PARAMETER_FLAGS = LL_REQUIRED | LL_LIST | LL_MATRIX | LL_SHORTHAND | LL_OUTPUT_FILE,
    COMPONENT_FLAGS = LL_DEFAULT_OF_KIND | LL_MADE_OF_PARTS,
    TRAITS = LL_SYMMETRIC | LL_IDEAL | LL_CONSTANT_DATA | LL_ALSO_TAKES_LLRS | LL_TAKES_PRIORS |
             LL_GIVES_EXTRINSIC | LL_FOLLOWS_RV,
};

const ll_parameter ll_users_parameter = {
    .size = sizeof(ll_parameter),
    .name = "users",
    .min = 1,
    .max = LL_MAX_ENTRIES,
    .members = (const ll_parameter *const[]){NULL}, /* as in every adopted table */
    .help = "Users who each have data, a code word and interleavers of their own."};

static const char *const host_keys[] = {"type", "id", "for", "stream"};

static const char *fault_of_parameter(const ll_parameter *parameter, size_t depth) {
    if (!parameter->name || !parameter->help) {
        return "lacks its name or help";
    }
    for (size_t i = 0; depth == 0 && i < LL_COUNT(host_keys); i++) {
        if (ll_same_name(parameter->name, host_keys[i])) {
            return "has a name that the host reserves";
        }
    }
    if (parameter->type > LL_GROUP) {
        return "has a type that this host does not know";
    }
    if (parameter->flags & ~(uint32_t)PARAMETER_FLAGS) {
        return "has a flag that is not for parameters";
    }
    if (parameter->min > parameter->max) {
        return "has a min above its max: set both, or neither";
    }
    if (parameter->type == LL_CHOICE && !parameter->choices) {
        return "lacks its choices";
    }
    if (parameter->type == LL_COMPONENT && !parameter->kind) {
        return "lacks its kind";
    }
    if (parameter->type == LL_GROUP && (!parameter->members || depth == MAX_GROUP_NESTING)) {
        return "lacks its members, or nests too deeply";
    }
    if ((parameter->flags & LL_SHORTHAND) &&
        (parameter->type != LL_GROUP || !parameter->members[0])) {
        return "is a shorthand, but no group with a member";
    }
    if ((parameter->flags & LL_OUTPUT_FILE) &&
        (parameter->type != LL_PATH || depth > 0 || (parameter->flags & (LL_LIST | LL_MATRIX)))) {
        return "is an output file, but no single path of the stage itself";
    }
    return NULL;
}

/* Never gives NULL for a table that is merely absent. */
static const ll_parameter *const *adopt_table(ll_arena *arena, const ll_parameter *const *theirs,
                                              size_t depth, ll_error *error) {
    size_t count = 0;
    while (theirs && theirs[count]) {
        count++;
    }
    const ll_parameter **table = LL_NEW(arena, const ll_parameter *, count + 1);
    for (size_t i = 0; i < count; i++) {
        ll_parameter *ours = LL_NEW(arena, ll_parameter, 1);
        const char *fault = LL_COPY_SIZED(ll_parameter, help, ours, theirs[i])
                                ? fault_of_parameter(ours, depth)
                                : LL_LACKS_SIZE(ll_parameter);
        ours->size = sizeof *ours;
        if (fault) {
            ll_refuse(error, LL_NOWHERE, "its parameter %zu %s", i + 1, fault);
            return NULL;
        }
        ours->members = adopt_table(arena, ours->members, depth + 1, error);
        if (!ours->members) {
            return NULL;
        }
        table[i] = ours;
    }
    return table;
}

static bool are_all_pairs(const char *const *entries) {
    while (entries && *entries && strstr(*entries, ": ")) {
        entries++;
    }
    return !entries || !*entries;
}

static const char *fault_of_composite(const ll_component *component) {
    if (component->role != LL_ROLE_TRANSMIT &&
        (component->role != LL_ROLE_RECEIVE || !component->undoes)) {
        return "it is made of parts, but is no transmit stage and undoes none";
    }
    if (component->process || component->absorb || component->commit || component->set_point ||
        component->check_point || component->create_worker) {
        return "it is made of parts, so its only function is configure";
    }
    return NULL;
}

static const char *fault_of_component(const ll_component *component) {
    if (!component->kind || !component->type || !component->summary || !component->version) {
        return "its kind, type, summary or version is missing";
    }
    if (component->role > LL_ROLE_ANALYSIS || component->layout > LL_LAYOUT_LANES) {
        return "its role or layout is unknown to this host";
    }
    if (component->flags & ~(uint32_t)COMPONENT_FLAGS) {
        return "it has a flag that is not for components";
    }
    if (component->traits & ~(uint32_t)TRAITS) {
        return "it has a trait that this host does not know";
    }
    const bool is_composite = component->flags & LL_MADE_OF_PARTS;
    if (is_composite && fault_of_composite(component)) {
        return fault_of_composite(component);
    }
    if (component->inherits && (!is_composite || component->role != LL_ROLE_RECEIVE ||
                                !strstr(component->inherits, ": "))) {
        return "inherits must be \"kind: type\", in a receive stage that is made of parts";
    }
    const bool does_work = component->process || component->digest || is_composite;
    if (!component->configure || (component->role < LL_ROLE_NESTED && !does_work)) {
        return "its configure or process function is missing";
    }
    if (component->absorb && component->layout != LL_LAYOUT_LANES) {
        return "it has absorb, which needs the lanes layout";
    }
    if (component->digest && !component->absorb) {
        return "it has digest, which needs absorb";
    }
    if (!are_all_pairs(component->receivers)) {
        return "a receiver is not written as \"kind: type\"";
    }
    return are_all_pairs(component->aliases) ? NULL : "an alias is not written as \"name: YAML\"";
}

/* It goes by the names of its stage. */
static const char *adopt_way_back(ll_arena *arena, ll_component *stage) {
    ll_component *ours = LL_NEW(arena, ll_component, 1);
    if (!LL_COPY_SIZED(ll_component, way_back, ours, stage->way_back)) {
        return "its way back " LL_LACKS_SIZE(ll_component);
    }
    if ((stage->role != LL_ROLE_RECEIVE && stage->role != LL_ROLE_ANALYSIS) || ours->way_back ||
        ours->commit || ours->flags) {
        return "only a receive stage has a way back, and that is a plain stage";
    }
    ours->size = sizeof *ours;
    ours->kind = stage->kind;
    ours->type = stage->type;
    ours->summary = stage->summary;
    ours->version = stage->version;
    ours->role = LL_ROLE_RECEIVE;
    ours->undoes = stage->undoes;
    stage->way_back = ours;
    return ours->configure || ours->process ? fault_of_component(ours) : NULL;
}

/* Every source can serve several users, unless its own parameter has that name. */
static const ll_parameter *const *with_users(ll_arena *arena, const ll_parameter *const *table) {
    size_t count = 0;
    for (; table[count]; count++) {
        if (ll_same_name(table[count]->name, ll_users_parameter.name)) {
            return table;
        }
    }
    const ll_parameter **longer = LL_NEW(arena, const ll_parameter *, count + 2);
    memcpy((void *)longer, (const void *)table, count * sizeof(const ll_parameter *));
    longer[count] = &ll_users_parameter;
    return longer;
}

const ll_component *ll_descriptor_adopt(ll_arena *arena, const ll_component *theirs,
                                        ll_error *error) {
    ll_component *ours = LL_NEW(arena, ll_component, 1);
    const char *fault = LL_COPY_SIZED(ll_component, destroy, ours, theirs)
                            ? fault_of_component(ours)
                            : "it " LL_LACKS_SIZE(ll_component);
    ours->size = sizeof *ours;
    fault = !fault && ours->way_back ? adopt_way_back(arena, ours) : fault;
    if (fault) {
        ll_refuse(error, LL_NOWHERE, "%s", fault);
        return NULL;
    }
    ours->parameters = adopt_table(arena, ours->parameters, 0, error);
    if (ours->parameters && ours->role == LL_ROLE_SOURCE) {
        ours->parameters = with_users(arena, ours->parameters);
    }
    return ours->parameters ? ours : NULL;
}
