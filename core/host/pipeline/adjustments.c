/* An override whose value is a mapping without a type adjusts what is there. So it is written out
 * as dotted overrides: "channel: {antennas: 2}" becomes "channel.antennas: 2". */
#include "host/pipeline/steps.h"

#include <strings.h>

/* The override that "compare.NAME.KEY" gives to that variant is KEY. NULL for any other key. */
static const char *key_within_variant(const char *key) {
    const char *dot = strncasecmp(key, "compare.", strlen("compare.")) == 0
                          ? strchr(key + strlen("compare."), '.')
                          : NULL;
    return dot ? dot + 1 : NULL;
}

/* The host's own top-level keys are replaced whole: limits or points that were mixed from two
 * places could contradict one another. */
static bool is_adjustment(const ll_reading *reading, const ll_override *override) {
    const char *inner = key_within_variant(override->key->text);
    const char *key = inner ? inner : override->key->text;
    if (override->value->shape != LL_MAPPING || ll_node_get(override->value, "type")) {
        return false;
    }
    const char *head = ll_format(reading->arena, "%.*s", (int)strcspn(key, "."), key);
    return !ll_is_top_level(reading->context, head) || ll_lookup_top_level(reading->context, head);
}

void ll_add_override(const ll_reading *reading, ll_overrides *list, ll_override override) {
    ll_arena *arena = reading->arena;
    if (!is_adjustment(reading, &override)) {
        LL_APPEND(arena, ll_override, list->items, list->count, override);
        return;
    }
    const ll_node *mapping = override.value;
    const bool is_of_stage = !strchr(override.key->text, '.');
    ll_node *names = ll_node_new(arena, LL_MAPPING, mapping->place);
    ll_override opening = override;
    opening.value = names;
    opening.is_opening = true;
    if (!key_within_variant(override.key->text)) {
        LL_APPEND(arena, ll_override, list->items, list->count, opening);
    }
    for (size_t i = 0; i < mapping->n_items && list->count <= LL_MAX_OVERRIDES; i++) {
        const ll_node *key = mapping->keys[i];
        if (is_of_stage && (ll_same_name(key->text, "id") || ll_same_name(key->text, "for"))) {
            ll_node_add(arena, names, key, mapping->items[i]);
            continue;
        }
        ll_override member = override;
        member.key = ll_node_scalar(arena, ll_format(arena, "%s.%s", override.key->text, key->text),
                                    key->place);
        member.value = mapping->items[i];
        ll_add_override(reading, list, member);
    }
}

const ll_override *ll_override_of(const ll_overrides *list, const char *key) {
    for (size_t i = 0; i < list->count; i++) {
        if (!list->items[i].is_opening && ll_same_name(list->items[i].key->text, key)) {
            return &list->items[i];
        }
    }
    return NULL;
}
