#include "host/document/document.h"

ll_node *ll_node_new(ll_arena *arena, ll_shape shape, ll_place place) {
    ll_node *node = LL_NEW(arena, ll_node, 1);
    *node = (ll_node){.shape = shape, .place = place, .text = ""};
    return node;
}

const ll_node *ll_node_scalar(ll_arena *arena, const char *text, ll_place place) {
    ll_node *node = ll_node_new(arena, LL_SCALAR, place);
    node->text = text;
    return node;
}

void ll_node_add(ll_arena *arena, ll_node *node, const ll_node *key, const ll_node *item) {
    if (key) {
        size_t n_keys = node->n_items;
        LL_APPEND(arena, const ll_node *, node->keys, n_keys, key);
    }
    LL_APPEND(arena, const ll_node *, node->items, node->n_items, item);
}

const ll_node *ll_node_get(const ll_node *node, const char *key) {
    for (size_t i = 0; node && node->shape == LL_MAPPING && i < node->n_items; i++) {
        if (ll_same_name(node->keys[i]->text, key)) {
            return node->items[i];
        }
    }
    return NULL;
}

const ll_node *ll_node_with(ll_arena *arena, const ll_node *mapping, const ll_node *key,
                            const ll_node *item) {
    ll_node *copy = ll_node_new(arena, LL_MAPPING, mapping->place);
    for (size_t i = 0; i < mapping->n_items; i++) {
        if (!ll_same_name(mapping->keys[i]->text, key->text)) {
            ll_node_add(arena, copy, mapping->keys[i], mapping->items[i]);
        } else if (item) {
            ll_node_add(arena, copy, key, item);
        }
    }
    if (item && !ll_node_get(mapping, key->text)) {
        ll_node_add(arena, copy, key, item);
    }
    return copy;
}

const char *ll_node_text(ll_arena *arena, const ll_node *node) {
    if (node->shape == LL_SCALAR) {
        return node->text;
    }
    ll_list_text items = {0};
    for (size_t i = 0; i < node->n_items; i++) {
        const char *item = ll_node_text(arena, node->items[i]);
        if (node->shape == LL_MAPPING) {
            item = ll_format(arena, "%s: %s", node->keys[i]->text, item);
        }
        ll_list_text_add(arena, &items, item);
    }
    return ll_list_text_finish(arena, &items, node->shape == LL_MAPPING ? "{}" : "[]");
}

const char *ll_node_in_words(ll_arena *arena, const ll_node *node) {
    if (node->shape != LL_SCALAR) {
        return node->shape == LL_MAPPING ? "a mapping" : "a list";
    }
    return node->is_null ? "an empty value" : ll_format(arena, "\"%.60s\"", node->text);
}
