/* Applies "stage.parameter: value", "stage: component" and overrides of top-level keys. */
#include "host/pipeline/keys.h"
#include "host/pipeline/steps.h"

typedef struct path {
    size_t length;
    const char **names;
} path;

static path path_of(const ll_reading *reading, const ll_override *override) {
    path split = {0};
    char *rest = ll_format(reading->arena, "%s", override->key->text);
    do {
        const char *name = strsep(&rest, ".");
        LL_APPEND(reading->arena, const char *, split.names, split.length, name);
    } while (rest && split.length < LL_MAX_NESTING);
    return split;
}

static bool asks_for_removal(const ll_node *value) {
    return value->is_null || ll_same_name(value->text, "none");
}

/* A copy of `mapping` with `value` at the path. A name on the way grows into {type: name}, and a
 * shorthand into its group. `table` describes the mapping, or is NULL. */
static const ll_node *with_value_at(const ll_reading *reading, const ll_parameter *const *table,
                                    const ll_node *mapping, const ll_override *override, path names,
                                    const ll_node *value) {
    const ll_place place = override->key->place;
    if (names.length > 1) {
        const ll_parameter *parameter = ll_parameter_named(table, names.names[0]);
        const ll_node *inner =
            ll_spelled_out(reading->arena, parameter, ll_node_get(mapping, names.names[0]));
        inner = inner ? ll_component_mapping(reading->arena, inner)
                      : ll_node_new(reading->arena, LL_MAPPING, place);
        if (!inner) {
            ll_refuse(reading->error, place,
                      "\"%s\" reaches into %s, which is a list\noverride the whole list",
                      override->key->text, names.names[0]);
            return NULL;
        }
        value = with_value_at(reading, ll_table_within(reading, parameter, inner), inner, override,
                              (path){names.length - 1, names.names + 1}, value);
        if (!value) {
            return NULL;
        }
    } else if (override->is_opening) {
        const ll_node *old = ll_node_get(mapping, names.names[0]);
        value = old && old->shape != LL_SEQUENCE ? old : value;
    }
    return ll_node_with(reading->arena, mapping,
                        ll_node_scalar(reading->arena, names.names[0], place), value);
}

/* The name under which the target has its frame error rate, if `name` is another for that. */
static const char *name_in_target(const ll_node *target, const char *name) {
    const char *written = name;
    bool is_fer = false;
    for (const char *const *each = ll_names_of_fer; *each; each++) {
        is_fer |= ll_same_name(*each, name);
        written = ll_node_get(target, *each) ? *each : written;
    }
    return is_fer ? written : name;
}

const ll_node *ll_override_root(const ll_reading *reading, const ll_node *root,
                                const ll_override *override) {
    path names = path_of(reading, override);
    const char *head = names.names[0];
    /* The keys inside these have dots of their own. */
    const bool is_label =
        ll_same_name(head, "plot") && names.length > 1 && ll_same_name(names.names[1], "labels");
    const size_t n_plain = ll_same_name(head, "sweep")                 ? 1
                           : ll_same_name(head, "compare") || is_label ? 2
                                                                       : 0;
    for (; n_plain && names.length > n_plain + 1; names.length--) {
        const char **last_two = &names.names[names.length - 2];
        last_two[0] = ll_format(reading->arena, "%s.%s", last_two[0], last_two[1]);
    }
    if (ll_same_name(head, "ebn0_db") || ll_same_name(head, "esn0_db")) {
        const char *other = ll_same_name(head, "ebn0_db") ? "esn0_db" : "ebn0_db";
        root = ll_node_with(reading->arena, root,
                            ll_node_scalar(reading->arena, other, root->place), NULL);
    }
    if (ll_same_name(head, "target") && names.length == 2) {
        names.names[1] = name_in_target(ll_node_get(root, head), names.names[1]);
    }
    const bool is_inside_variant = n_plain == 2 && !is_label && names.length == 3;
    const bool removes = asks_for_removal(override->value) && !is_inside_variant;
    return with_value_at(reading, NULL, root, override, names, removes ? NULL : override->value);
}

static bool is_swap(path names) {
    return names.length == 1 || (names.length == 2 && ll_same_name(names.names[1], "type"));
}

/* How well a stage answers to a name; 0 for not at all. */
static unsigned rank_of(const ll_stage *stage, path names) {
    if (ll_same_name(stage->id, names.names[0])) {
        return 16;
    }
    if (!ll_same_name(stage->kind, names.names[0])) {
        return 0;
    }
    const bool has_parameter = names.length > 1 && stage->component &&
                               ll_parameter_named(stage->component->parameters, names.names[1]);
    return 1U + (has_parameter ? 8U : 0U) + (stage->id ? 0U : 4U) + (stage->implied ? 0U : 2U);
}

/* Leaves *found NULL if the chain has no such stage. */
static bool find_stage(const ll_reading *reading, const ll_chain *chain,
                       const ll_override *override, path names, ll_stage **found) {
    unsigned best_rank = 0;
    bool is_tie = false;
    *found = NULL;
    for (size_t i = 0; i < chain->n_stages; i++) {
        const unsigned rank = rank_of(chain->stages[i], names);
        is_tie = rank > best_rank ? false : is_tie || (rank > 0 && rank == best_rank);
        if (rank > best_rank) {
            best_rank = rank;
            *found = chain->stages[i];
        }
    }
    return !is_tie ||
           ll_refuse(reading->error, override->key->place,
                     "\"%s\" could mean several stages\ngive the %s that you mean an \"id\", and "
                     "use that name here",
                     override->key->text, names.names[0]);
}

static const ll_node *replacement(const ll_reading *reading, const ll_stage *stage,
                                  const ll_override *override) {
    const ll_node *mapping = ll_component_mapping(reading->arena, override->value);
    if (!mapping || override->value->is_null) {
        ll_refuse(reading->error, override->value->place,
                  "the %s cannot be %s\nname one component, or none to remove the stage",
                  stage->kind, ll_node_in_words(reading->arena, override->value));
        return NULL;
    }
    for (size_t i = 0; i < stage->mapping->n_items; i++) {
        const ll_node *key = stage->mapping->keys[i];
        const bool is_kept = ll_same_name(key->text, "id") || ll_same_name(key->text, "for") ||
                             (ll_same_name(key->text, "type") && !stage->is_vacant);
        if (is_kept && !ll_node_get(mapping, key->text)) {
            mapping = ll_node_with(reading->arena, mapping, key, stage->mapping->items[i]);
        }
    }
    return mapping;
}

static bool swap_stage(const ll_reading *reading, ll_stage *stage, const ll_override *override,
                       path names) {
    const ll_node *mapping = names.length == 1
                                 ? replacement(reading, stage, override)
                                 : with_value_at(reading, NULL, stage->mapping, override,
                                                 (path){1, names.names + 1}, override->value);
    if (!mapping) {
        return false;
    }
    stage->former = stage->swapped ? stage->former : stage->component;
    stage->mapping = mapping;
    stage->place = override->key->place;
    stage->swapped = true;
    stage->swapped_by = override->origin;
    if (!ll_identify_stage(reading, stage)) {
        return false;
    }
    if (stage->implied && stage->is_vacant) {
        return ll_refuse(reading->error, stage->place,
                         "the chain cannot do without this %s\nit goes when the stage that "
                         "needs it is removed",
                         stage->kind);
    }
    return !stage->implied ||
           (ll_require_component(reading, stage) && ll_check_partner(reading, stage));
}

/* Each member of the mapping finds its stage by itself, so it is no fault if several answer. */
static bool open_stage(const ll_reading *reading, const ll_chain *chain, ll_override *opening,
                       path names, bool implied) {
    ll_stage *stage = NULL;
    if (!find_stage(reading, chain, opening, names, &stage)) {
        *opening->reached = true;
        return opening->value->n_items == 0;
    }
    if (!stage || stage->implied != implied) {
        return true;
    }
    opening->is_done = *opening->reached = true;
    if (stage->is_vacant) {
        return swap_stage(reading, stage, opening, names);
    }
    for (size_t i = 0; i < opening->value->n_items; i++) {
        stage->mapping = ll_node_with(reading->arena, stage->mapping, opening->value->keys[i],
                                      opening->value->items[i]);
    }
    return ll_identify_stage(reading, stage);
}

static bool swap_if_there(const ll_reading *reading, const ll_chain *chain, ll_override *override,
                          path names, bool implied) {
    ll_stage *stage = NULL;
    if (!find_stage(reading, chain, override, names, &stage)) {
        return false;
    }
    /* In {encoder: none, decoder: none}, the second has gone with the first. */
    if (!stage && implied && ll_same_name(override->value->text, "none") &&
        ll_lookup(reading->context, names.names[0], NULL)) {
        *override->reached = true;
    }
    if (!stage || stage->implied != implied) {
        return true;
    }
    override->is_done = *override->reached = true;
    return swap_stage(reading, stage, override, names);
}

bool ll_swap_stages(const ll_reading *reading, ll_chain *chain, const ll_overrides *overrides,
                    bool implied) {
    for (size_t i = 0; i < overrides->count; i++) {
        ll_override *override = &overrides->items[i];
        const path names = path_of(reading, override);
        const bool opens_stage = override->is_opening && names.length == 1;
        if (is_swap(names) && !override->is_done &&
            !(opens_stage ? open_stage : swap_if_there)(reading, chain, override, names, implied)) {
            return false;
        }
    }
    return true;
}

static const ll_parameter *const *table_of(const ll_stage *stage) {
    return stage->component ? stage->component->parameters : NULL;
}

/* True if the value that `outer` has put at its path holds a key at the rest of `inner`. */
static bool sets_within(const ll_reading *reading, const ll_stage *stage, const ll_override *outer,
                        path outer_names, path inner) {
    const ll_parameter *const *table = table_of(stage);
    const ll_node *node = stage->mapping;
    for (size_t i = 0; node && i < inner.length; i++) {
        if (i < outer_names.length && !ll_same_name(outer_names.names[i], inner.names[i])) {
            return false;
        }
        const ll_parameter *parameter = i ? ll_parameter_named(table, inner.names[i]) : NULL;
        node = i + 1 == outer_names.length ? outer->value
               : i                         ? ll_node_get(node, inner.names[i])
                                           : node;
        node = ll_spelled_out(reading->arena, parameter, node);
        table = i ? ll_table_within(reading, parameter, node) : table;
    }
    return node && outer_names.length < inner.length;
}

static bool is_outranked(const ll_reading *reading, const ll_stage *stage,
                         const ll_overrides *overrides, const path *paths, size_t index) {
    for (size_t i = 0; i < overrides->count; i++) {
        if (overrides->items[i].origin > overrides->items[index].origin &&
            sets_within(reading, stage, &overrides->items[i], paths[i], paths[index])) {
            return true;
        }
    }
    return false;
}

static bool override_parameter(const ll_reading *reading, const ll_chain *chain,
                               const ll_overrides *overrides, const path *paths, size_t index) {
    const ll_override *override = &overrides->items[index];
    const path names = paths[index];
    ll_stage *stage = NULL;
    if (!find_stage(reading, chain, override, names, &stage)) {
        return false;
    }
    *override->reached |= stage != NULL;
    if (!stage || is_outranked(reading, stage, overrides, paths, index)) {
        return true;
    }
    if (ll_same_name(names.names[1], "id") || ll_same_name(names.names[1], "for")) {
        return ll_refuse(reading->error, override->key->place,
                         "\"%s\" cannot be overridden\nwrite it in the chain", names.names[1]);
    }
    stage->mapping = with_value_at(reading, table_of(stage), stage->mapping, override,
                                   (path){names.length - 1, names.names + 1},
                                   override->value->is_null ? NULL : override->value);
    return stage->mapping != NULL;
}

/* Shallow paths go first, so that decoder.stop.ratio reaches the rule that decoder.stop chose. */
bool ll_override_parameters(const ll_reading *reading, ll_chain *chain,
                            const ll_overrides *overrides) {
    path *paths = LL_NEW(reading->arena, path, overrides->count);
    for (size_t i = 0; i < overrides->count; i++) {
        paths[i] = path_of(reading, &overrides->items[i]);
    }
    for (size_t length = 2; length <= LL_MAX_NESTING; length++) {
        for (size_t i = 0; i < overrides->count; i++) {
            if (paths[i].length == length && !is_swap(paths[i]) &&
                !override_parameter(reading, chain, overrides, paths, i)) {
                return false;
            }
        }
    }
    return true;
}

bool ll_refuse_unreached(const ll_reading *reading, const ll_chain *chain,
                         const ll_override *override) {
    const char *head = path_of(reading, override).names[0];
    ll_guess guess = ll_guess_start(reading->arena, head);
    const char *hint = NULL;
    for (size_t i = 0; i < chain->n_stages; i++) {
        const ll_stage *stage = chain->stages[i];
        const char *name = stage->id ? stage->id : stage->kind;
        ll_guess_consider(&guess, name);
        if (stage->component && ll_parameter_named(stage->component->parameters, head)) {
            hint = ll_format(reading->arena, "did you mean \"%s.%s\"?", name, override->key->text);
        }
    }
    if (!hint && ll_lookup(reading->context, head, NULL)) {
        hint = ll_format(reading->arena, "\"- %s: none\" in the chain holds a place for it", head);
    }
    ll_guess_top_level(reading->context, &guess);
    return ll_refuse(reading->error, override->key->place,
                     "there is no stage or key \"%s\" to override\n%s", head,
                     hint ? hint : ll_guess_hint(&guess, "names"));
}
