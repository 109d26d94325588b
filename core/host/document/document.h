/* Step 1, text to tree: YAML as scalars, lists and mappings that remember where they stood.
 * Nodes never change, so variants share all that they do not override. */
#ifndef LL_DOCUMENT_H
#define LL_DOCUMENT_H

#include "host/base/base.h"

enum {
    LL_MAX_DOCUMENT_BYTES = 4 << 20,
    LL_MAX_NESTING = 32,
    LL_MAX_NODES = 200000, /* with aliases expanded */
    LL_MAX_KEYS = 4096,    /* in one mapping */
    LL_MAX_ANCHORS = 1024,
};

typedef enum ll_shape {
    LL_SCALAR,
    LL_SEQUENCE,
    LL_MAPPING
} ll_shape;

typedef struct ll_node {
    ll_shape shape;
    ll_place place;
    const char *text; /* "" unless a scalar */
    bool is_null;     /* nothing, ~ or null */
    bool may_be_cut;  /* by a decimal comma, as the 0 in [0,5, 1,5] */
    size_t n_items;
    const struct ll_node **keys; /* scalars; a mapping only */
    const struct ll_node **items;
} ll_node;

/* As UTF-8 with LF, however it was saved. `what` names it in messages: "pipeline". */
char *ll_read_text_file(ll_arena *arena, const char *path, const char *what, ll_error *error);

/* An empty document is a null scalar. With `has_lines` false, places are the bare `name`. */
const ll_node *ll_yaml_read(ll_arena *arena, const char *text, size_t n_bytes, const char *name,
                            bool has_lines, ll_error *error);

ll_node *ll_node_new(ll_arena *arena, ll_shape shape, ll_place place);
const ll_node *ll_node_scalar(ll_arena *arena, const char *text, ll_place place);
/* `key` is NULL for a sequence. */
void ll_node_add(ll_arena *arena, ll_node *node, const ll_node *key, const ll_node *item);
/* NULL if `node` is no mapping or lacks the key, in any letter case. */
const ll_node *ll_node_get(const ll_node *node, const char *key);
/* A copy of the mapping with `key` set to `item`, or removed if that is NULL. */
const ll_node *ll_node_with(ll_arena *arena, const ll_node *mapping, const ll_node *key,
                            const ll_node *item);
/* On one line, as YAML. */
const char *ll_node_text(ll_arena *arena, const ll_node *node);
/* For "expected a number, not ...". */
const char *ll_node_in_words(ll_arena *arena, const ll_node *node);

#endif
