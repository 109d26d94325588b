/* From the list under "chain" to checked stages. */
#include "host/pipeline/steps.h"

static bool is_stage_key(const ll_node *key) {
    return ll_same_name(key->text, "id") || ll_same_name(key->text, "for") ||
           ll_same_name(key->text, "stream");
}

static const ll_node *kind_key_of(const ll_reading *reading, const ll_node *item) {
    const ll_node *kind = NULL;
    for (size_t i = 0; item->shape == LL_MAPPING && i < item->n_items; i++) {
        const ll_node *key = item->keys[i];
        if (is_stage_key(key)) {
            continue;
        }
        if (kind) {
            ll_refuse(reading->error, key->place,
                      "\"%s\" stands beside \"%s\" in one stage\nstart each stage with a dash, "
                      "and put parameters inside it: - %s: {type: ..., %s: ...}",
                      key->text, kind->text, kind->text, key->text);
            return NULL;
        }
        kind = key;
    }
    if (!kind) {
        ll_refuse(reading->error, item->place,
                  "a stage cannot be %s\nwrite it as \"- kind: component\", with a space after "
                  "the colon",
                  ll_node_in_words(reading->arena, item));
    }
    return kind;
}

static ll_stage *read_stage(const ll_reading *reading, const ll_node *item) {
    const ll_node *kind = kind_key_of(reading, item);
    if (!kind) {
        return NULL;
    }
    const ll_node *component = ll_node_get(item, kind->text);
    ll_stage *stage = LL_NEW(reading->arena, ll_stage, 1);
    *stage = (ll_stage){.kind = kind->text,
                        .place = kind->place,
                        .mapping = ll_component_mapping(reading->arena, component)};
    if (!stage->mapping) {
        ll_refuse(reading->error, component->place,
                  "the %s cannot be a list\nname one component; \"compare\" runs several",
                  kind->text);
        return NULL;
    }
    for (size_t i = 0; i < item->n_items; i++) {
        if (is_stage_key(item->keys[i])) {
            stage->mapping =
                ll_node_with(reading->arena, stage->mapping, item->keys[i], item->items[i]);
        }
    }
    return ll_identify_stage(reading, stage) ? stage : NULL;
}

static bool read_written_stages(const ll_reading *reading, const ll_node *root, ll_chain *chain) {
    const ll_node *list = ll_node_get(root, "chain");
    chain->place = list ? list->place : root->place;
    if (!list || list->shape != LL_SEQUENCE || list->n_items == 0) {
        return ll_refuse(reading->error, chain->place,
                         "the pipeline needs \"chain\", a list of stages\nput each on a line of "
                         "its own, as \"- kind: component\", starting with a source");
    }
    if (list->n_items > LL_MAX_STAGES) {
        return ll_refuse(reading->error, chain->place, "too many stages\nthe limit is %d",
                         LL_MAX_STAGES);
    }
    for (size_t i = 0; i < list->n_items; i++) {
        ll_stage *stage = read_stage(reading, list->items[i]);
        if (!stage) {
            return false;
        }
        for (size_t j = 0; j < i; j++) {
            if (ll_same_name(chain->stages[j]->id, stage->id)) {
                return ll_refuse(reading->error, stage->place,
                                 "two stages have the id \"%s\"\ngive each its own", stage->id);
            }
        }
        LL_APPEND(reading->arena, ll_stage *, chain->stages, chain->n_stages, stage);
    }
    return true;
}

/* A channel in Python that takes no noise level, such as an amplifier that clips. These are
 * numbered apart, so that a variant which adds one still meets the noise of the others. */
static bool is_distortion(const ll_reading *reading, const ll_stage *stage) {
    const ll_entry *entry = ll_entry_of(reading->context, stage->component);
    return entry && entry->is_python && stage->component->role == LL_ROLE_CHANNEL &&
           !stage->component->set_point;
}

static bool check_stage(const ll_reading *reading, const ll_chain *chain, size_t index) {
    ll_stage *stage = chain->stages[index];
    const bool distorts = is_distortion(reading, stage);
    stage->ordinal += distorts ? LL_MAX_STAGES : 0;
    for (size_t i = 0; i < index; i++) {
        stage->ordinal += ll_same_name(chain->stages[i]->kind, stage->kind) &&
                          is_distortion(reading, chain->stages[i]) == distorts;
    }
    const ll_node *partner_id = ll_node_get(stage->mapping, "for");
    if (partner_id && !stage->partner) {
        return ll_refuse(reading->error, partner_id->place,
                         "the %s undoes no other stage, so \"for\" has no meaning\nremove it",
                         ll_component_in_words(reading->arena, stage->component));
    }
    ll_checked *values = ll_check_stage(reading, stage->component, stage->mapping);
    if (values) {
        values->value.written = !stage->implied;
    }
    stage->values = values;
    return values != NULL;
}

bool ll_read_chain(const ll_reading *reading, const ll_node *root, const ll_overrides *overrides,
                   ll_chain *chain) {
    bool ok = read_written_stages(reading, root, chain) &&
              ll_swap_stages(reading, chain, overrides, false) &&
              ll_complete_chain(reading, chain) &&
              ll_swap_stages(reading, chain, overrides, true) &&
              ll_add_loop_receivers(reading, root, chain) && ll_order_receivers(reading, chain) &&
              ll_override_parameters(reading, chain, overrides);
    for (size_t i = 0; ok && i < chain->n_stages; i++) {
        ok = ll_require_component(reading, chain->stages[i]) && check_stage(reading, chain, i);
    }
    return ok && ll_close_loops(reading, root, chain);
}
