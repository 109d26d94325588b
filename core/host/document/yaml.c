/* Builds the tree from libyaml's events. libyaml leaves duplicate keys, "<<" and limits to us. */
#include "host/document/document.h"

#include <linkloom/sdk/commas.h>

#include <yaml.h>

typedef struct anchor {
    const char *name;
    const ll_node *node;
    size_t n_nodes, n_bytes, height;
} anchor;

typedef struct reader {
    ll_arena *arena;
    ll_error *error;
    const char *text;
    size_t text_bytes;
    const char *name;
    bool has_lines;
    yaml_parser_t parser;
    yaml_event_t event;
    anchor *anchors;
    size_t n_anchors;
    size_t n_nodes, n_bytes, deepest; /* as if aliases were written out */
} reader;

static ll_place place_of(const reader *r, yaml_mark_t mark) {
    return r->has_lines ? (ll_place){r->name, mark.line + 1, mark.column + 1}
                        : (ll_place){r->name, 0, 0};
}

static yaml_mark_t mark_of_offset(const reader *r, size_t offset) {
    yaml_mark_t mark = {0};
    for (size_t i = 0; i < offset && i < r->text_bytes; i++) {
        const bool ends_line = r->text[i] == '\n';
        mark.line += ends_line;
        mark.column = ends_line ? 0 : mark.column + 1;
    }
    return mark;
}

/* Without its indentation. */
static const char *line_at(const reader *r, size_t line) {
    size_t i = 0;
    for (; i < r->text_bytes && line > 0; i++) {
        line -= r->text[i] == '\n';
    }
    while (i < r->text_bytes && r->text[i] == ' ') {
        i++;
    }
    char *rest = ll_format(r->arena, "%.*s", (int)(r->text_bytes - i), r->text + i);
    return strsep(&rest, "\n");
}

/* Text pasted from a page may have these for spaces, and YAML takes them for letters. */
static bool check_spaces(const reader *r, const char *text, ll_place place) {
    static const char no_break[] = "\xC2\xA0";
    for (const char *at = strstr(text, no_break); at; at = strstr(at + 1, no_break)) {
        if (at == text || strchr(":,- ", at[-1])) {
            return ll_refuse(
                r->error, place,
                "there is a no-break space in \"%.60s\"\nreplace it with a plain space", text);
        }
    }
    return true;
}

static bool refuse_syntax(const reader *r) {
    const yaml_parser_t *parser = &r->parser;
    const char *problem = parser->problem;
    if (!problem) {
        return ll_fail(r->error, LL_NOWHERE, "out of memory");
    }
    if (parser->error == YAML_READER_ERROR) {
        return ll_refuse(r->error, place_of(r, mark_of_offset(r, parser->problem_offset)),
                         "this is not text: %s\nsave the file as UTF-8", problem);
    }
    const ll_place place = place_of(r, parser->problem_mark);
    const char *line = line_at(r, parser->problem_mark.line);
    if (!check_spaces(r, line, place) || !check_spaces(r, line_at(r, parser->context_mark.line),
                                                       place_of(r, parser->context_mark))) {
        return false;
    }
    if (strncmp(line, "```", 3) == 0) {
        return ll_refuse(r->error, place, "this line is a Markdown fence, not YAML\nremove it");
    }
    if (*line == '\t') {
        return ll_refuse(r->error, place, "a tab is used as indentation\nindent with spaces");
    }
    if (parser->context && parser->context_mark.index < parser->problem_mark.index &&
        r->has_lines) {
        return ll_refuse(r->error, place,
                         "bad YAML: %s\nthis was %s that starts at line %zu, column %zu; check "
                         "its indentation, brackets and quotes",
                         problem, parser->context, parser->context_mark.line + 1,
                         parser->context_mark.column + 1);
    }
    return ll_refuse(r->error, place,
                     "bad YAML: %s\ncheck indentation and brackets, and quote text that holds "
                     "a colon",
                     problem);
}

static bool advance(reader *r) {
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) || refuse_syntax(r);
}

static bool count_growth(reader *r, size_t n_nodes, size_t n_bytes, size_t depth) {
    const ll_place place = place_of(r, r->event.start_mark);
    r->n_nodes += n_nodes;
    r->n_bytes += n_bytes;
    r->deepest = ll_larger(r->deepest, depth);
    if (depth > LL_MAX_NESTING) {
        return ll_refuse(r->error, place, "nested too deeply\nthe limit is %d levels",
                         LL_MAX_NESTING);
    }
    if (r->n_nodes > LL_MAX_NODES || r->n_bytes > LL_MAX_DOCUMENT_BYTES) {
        return ll_refuse(r->error, place,
                         "the pipeline is too large\nthe limit is %d values and %d MiB, with "
                         "aliases written out",
                         LL_MAX_NODES, LL_MAX_DOCUMENT_BYTES >> 20);
    }
    return true;
}

static const ll_node *read_alias(reader *r, size_t depth) {
    const char *name = (const char *)r->event.data.alias.anchor;
    for (size_t i = r->n_anchors; i-- > 0;) {
        const anchor *known = &r->anchors[i];
        if (strcmp(known->name, name) == 0) {
            const bool fits =
                count_growth(r, known->n_nodes, known->n_bytes, depth + known->height);
            return fits ? known->node : NULL;
        }
    }
    ll_refuse(r->error, place_of(r, r->event.start_mark),
              "the alias *%s has no anchor\nput &%s before a value that ends earlier in the file",
              name, name);
    return NULL;
}

static const ll_node *read_scalar(reader *r) {
    const char *text = (const char *)r->event.data.scalar.value;
    ll_node *node = ll_node_new(r->arena, LL_SCALAR, place_of(r, r->event.start_mark));
    node->text = ll_format(r->arena, "%s", text);
    const bool is_plain = r->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    node->is_null = is_plain && (!*text || strcmp(text, "~") == 0 || ll_same_name(text, "null"));
    const bool ok =
        (!is_plain || check_spaces(r, text, node->place)) && count_growth(r, 0, strlen(text), 0);
    return ok ? node : NULL;
}

static const ll_node *read_node(reader *r, size_t depth);

static void mark_as_cut(reader *r, const ll_node **item) {
    ll_node *copy = LL_NEW(r->arena, ll_node, 1); /* an alias may share the node */
    *copy = **item;
    copy->may_be_cut = true;
    *item = copy;
}

static const ll_node *read_sequence(reader *r, size_t depth) {
    ll_node *node = ll_node_new(r->arena, LL_SEQUENCE, place_of(r, r->event.start_mark));
    ll_comma_watch commas = {0};
    size_t suspect = 0;
    size_t last_end = 0;
    while (advance(r)) {
        if (r->event.type == YAML_SEQUENCE_END_EVENT) {
            if (ll_has_decimal_comma(&commas)) {
                mark_as_cut(r, &node->items[suspect]);
            }
            return node;
        }
        const bool is_joined = node->n_items > 0 && r->event.start_mark.index == last_end + 1;
        const ll_node *item = read_node(r, depth + 1);
        if (!item) {
            break;
        }
        last_end = r->event.end_mark.index;
        if (ll_watch_number(&commas, item->text, is_joined)) {
            suspect = node->n_items - 1;
        }
        ll_node_add(r->arena, node, NULL, item);
    }
    return NULL;
}

static bool add_key(reader *r, ll_node *mapping, const ll_node *key, const ll_node *item) {
    if (mapping->n_items == LL_MAX_KEYS) {
        return ll_refuse(r->error, key->place, "too many keys\nthe limit is %d in one mapping",
                         LL_MAX_KEYS);
    }
    ll_node_add(r->arena, mapping, key, item);
    return true;
}

static bool merge_into(reader *r, ll_node *mapping, const ll_node *merged) {
    if (merged->shape == LL_SCALAR) {
        return ll_refuse(r->error, merged->place,
                         "<< takes a mapping or a list of them\nwrite it as <<: *name");
    }
    bool ok = true;
    for (size_t i = 0; ok && i < merged->n_items; i++) {
        if (merged->shape == LL_SEQUENCE) {
            ok = merge_into(r, mapping, merged->items[i]);
        } else if (!ll_node_get(mapping, merged->keys[i]->text)) {
            ok = add_key(r, mapping, merged->keys[i], merged->items[i]);
        }
    }
    return ok;
}

static bool read_pair(reader *r, ll_node *mapping, ll_node *merges, size_t depth) {
    const ll_node *key = read_node(r, depth);
    const ll_node *item = key && advance(r) ? read_node(r, depth) : NULL;
    if (!item) {
        return false;
    }
    if (key->shape != LL_SCALAR) {
        return ll_refuse(r->error, key->place, "a key must be a name, not %s\nwrite name: value",
                         ll_node_in_words(r->arena, key));
    }
    if (strcmp(key->text, "<<") == 0) {
        ll_node_add(r->arena, merges, NULL, item);
        return true;
    }
    if (ll_node_get(mapping, key->text)) {
        return ll_refuse(r->error, key->place, "the key \"%s\" is given twice\nkeep one of them",
                         key->text);
    }
    return add_key(r, mapping, key, item);
}

static const ll_node *read_mapping(reader *r, size_t depth) {
    ll_node *node = ll_node_new(r->arena, LL_MAPPING, place_of(r, r->event.start_mark));
    ll_node *merges = ll_node_new(r->arena, LL_SEQUENCE, node->place);
    while (advance(r)) {
        if (r->event.type == YAML_MAPPING_END_EVENT) {
            return merge_into(r, node, merges) ? node : NULL;
        }
        if (!read_pair(r, node, merges, depth + 1)) {
            break;
        }
    }
    return NULL;
}

static const char *anchor_of_event(const reader *r) {
    const yaml_event_t *event = &r->event;
    const yaml_char_t *name = event->data.scalar.anchor;
    if (event->type != YAML_SCALAR_EVENT) {
        name = event->type == YAML_MAPPING_START_EVENT ? event->data.mapping_start.anchor
                                                       : event->data.sequence_start.anchor;
    }
    return name ? ll_format(r->arena, "%s", (const char *)name) : NULL;
}

/* Reads the node that the current event starts. */
static const ll_node *read_node(reader *r, size_t depth) {
    if (r->event.type == YAML_ALIAS_EVENT) {
        return read_alias(r, depth);
    }
    anchor marked = {.name = anchor_of_event(r), .n_nodes = r->n_nodes, .n_bytes = r->n_bytes};
    if (marked.name && r->n_anchors >= LL_MAX_ANCHORS) {
        ll_refuse(r->error, place_of(r, r->event.start_mark), "too many anchors\nthe limit is %d",
                  LL_MAX_ANCHORS);
        return NULL;
    }
    const size_t deepest_before = r->deepest;
    r->deepest = 0;
    if (!count_growth(r, 1, 0, depth)) {
        return NULL;
    }
    if (r->event.type == YAML_SCALAR_EVENT) {
        marked.node = read_scalar(r);
    } else if (r->event.type == YAML_SEQUENCE_START_EVENT) {
        marked.node = read_sequence(r, depth);
    } else {
        marked.node = read_mapping(r, depth);
    }
    if (marked.node && marked.name) {
        marked.n_nodes = r->n_nodes - marked.n_nodes;
        marked.n_bytes = r->n_bytes - marked.n_bytes;
        marked.height = r->deepest - depth;
        LL_APPEND(r->arena, anchor, r->anchors, r->n_anchors, marked);
    }
    r->deepest = ll_larger(r->deepest, deepest_before);
    return marked.node;
}

static const ll_node *read_stream(reader *r) {
    ll_node *nothing = ll_node_new(r->arena, LL_SCALAR, place_of(r, (yaml_mark_t){0}));
    nothing->is_null = true;
    const ll_node *root = nothing;
    while (advance(r)) {
        if (r->event.type == YAML_STREAM_END_EVENT) {
            return root;
        }
        if (r->event.type != YAML_DOCUMENT_START_EVENT) {
            continue;
        }
        const ll_place start = place_of(r, r->event.start_mark);
        const ll_node *document = advance(r) ? read_node(r, 0) : NULL;
        if (!document) {
            break;
        }
        if (!root->is_null && !document->is_null) {
            ll_refuse(r->error, start,
                      "a second YAML document starts here\nkeep one pipeline in a file; "
                      "\"compare\" runs several variants");
            break;
        }
        root = document->is_null ? root : document;
    }
    return NULL;
}

const ll_node *ll_yaml_read(ll_arena *arena, const char *text, size_t n_bytes, const char *name,
                            bool has_lines, ll_error *error) {
    reader r = {.arena = arena,
                .error = error,
                .text = text,
                .text_bytes = n_bytes,
                .name = name,
                .has_lines = has_lines};
    if (!yaml_parser_initialize(&r.parser)) {
        ll_fail(error, LL_NOWHERE, "out of memory");
        return NULL;
    }
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)text, n_bytes);
    const ll_node *root = read_stream(&r);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    return root;
}
