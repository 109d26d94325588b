/* Expands "sweep" times "compare" into links. */
#include "host/pipeline/steps.h"

typedef struct expansion {
    const ll_reading *reading;
    ll_description *description;
    const ll_node *root;    /* with the top-level --set keys applied */
    const ll_node *sweep;   /* a mapping, perhaps empty, with its ranges written out */
    const ll_node *compare; /* a mapping, perhaps empty */
    ll_overrides sets;      /* those that name a stage */
    bool *swept_reached;
    size_t n_points; /* of the links so far */
} expansion;

static bool is_overridden_in(const expansion *x, const ll_node *variant, const ll_override *set) {
    ll_arena scratch = {0};
    ll_reading reading = *x->reading;
    reading.arena = &scratch;
    ll_overrides own = {0};
    for (size_t i = 0; variant->shape == LL_MAPPING && i < variant->n_items; i++) {
        ll_add_override(&reading, &own,
                        (ll_override){.key = variant->keys[i], .value = variant->items[i]});
    }
    const bool is_overridden = !set->is_opening && ll_override_of(&own, set->key->text);
    ll_arena_free(&scratch);
    return is_overridden;
}

static void warn_if_shadowed(const expansion *x, const ll_override *set) {
    const ll_node *compare = ll_node_get(x->root, "compare");
    for (size_t i = 0; compare && compare->shape == LL_MAPPING && i < compare->n_items; i++) {
        if (is_overridden_in(x, compare->items[i], set)) {
            ll_warn(x->reading->context, set->key->place,
                    "the variant \"%s\" keeps its own value\n--set compare.%s.%s=... changes that",
                    compare->keys[i]->text, compare->keys[i]->text, set->key->text);
        }
    }
}

/* Setting a swept key pins the sweep to that value. */
static ll_override pinned_sweep(const expansion *x, ll_override set) {
    ll_arena *arena = x->reading->arena;
    ll_node *values = ll_node_new(arena, LL_SEQUENCE, set.value->place);
    ll_node_add(arena, values, NULL, set.value);
    set.key = ll_node_scalar(arena, ll_format(arena, "sweep.%s", set.key->text), set.key->place);
    set.value = values;
    return set;
}

static bool check_override_count(const expansion *x, size_t count, ll_place place) {
    return count <= LL_MAX_OVERRIDES ||
           ll_refuse(x->reading->error, place,
                     "a variant has too many overrides\nthe limit is %d, from --set, sweep and "
                     "compare together",
                     LL_MAX_OVERRIDES);
}

static bool is_swept(const expansion *x, const ll_override *set) {
    return !set->is_opening && ll_node_get(ll_node_get(x->root, "sweep"), set->key->text);
}

static void apply_set(expansion *x, ll_override set) {
    warn_if_shadowed(x, &set);
    if (is_swept(x, &set)) {
        set = pinned_sweep(x, set);
    }
    if (ll_is_top_level(x->reading->context, set.key->text)) {
        x->root = ll_override_root(x->reading, x->root, &set);
    } else {
        LL_APPEND(x->reading->arena, ll_override, x->sets.items, x->sets.count, set);
    }
}

static bool apply_sets(expansion *x, const ll_pipeline *pipeline) {
    for (size_t i = 0; x->root && i < pipeline->n_sets; i++) {
        ll_override set = pipeline->sets[i];
        set.reached = LL_NEW(x->reading->arena, bool, 1);
        ll_overrides parts = {0};
        ll_add_override(x->reading, &parts, is_swept(x, &set) ? pinned_sweep(x, set) : set);
        if (!check_override_count(x, parts.count, set.key->place)) {
            return false;
        }
        for (size_t j = 0; x->root && j < parts.count; j++) {
            apply_set(x, parts.items[j]);
        }
    }
    return x->root != NULL;
}

static const ll_node *read_mapping(const expansion *x, const ll_node *node, const char *name,
                                   const char *example) {
    if (!node || node->is_null) {
        return ll_node_new(x->reading->arena, LL_MAPPING, x->root->place);
    }
    if (node->shape != LL_MAPPING) {
        ll_refuse(x->reading->error, node->place, "%s cannot be %s\nwrite it like %s", name,
                  ll_node_in_words(x->reading->arena, node), example);
        return NULL;
    }
    return node;
}

static const ll_node *read_sweep(const expansion *x) {
    const ll_node *written =
        read_mapping(x, ll_node_get(x->root, "sweep"), "sweep", "{stage.parameter: [1, 2]}");
    if (!written || !check_override_count(x, x->sets.count + written->n_items, written->place)) {
        return NULL;
    }
    ll_node *sweep = ll_node_new(x->reading->arena, LL_MAPPING, written->place);
    for (size_t i = 0; i < written->n_items; i++) {
        const ll_node *values = ll_swept_values(x->reading, written->keys[i], written->items[i]);
        if (!values) {
            return NULL;
        }
        ll_node_add(x->reading->arena, sweep, written->keys[i], values);
    }
    return sweep;
}

static bool count_links(const expansion *x) {
    size_t n_links = ll_larger(x->compare->n_items, 1);
    for (size_t i = 0; i < x->sweep->n_items; i++) {
        const ll_node *values = x->sweep->items[i];
        if (values->shape != LL_SEQUENCE || values->n_items == 0) {
            return ll_refuse(x->reading->error, values->place,
                             "the sweep of %s needs a list of values\nwrite it like [1, 2, 4] or "
                             "{from: 1, to: 8, step: 1}",
                             x->sweep->keys[i]->text);
        }
        n_links = ll_size_product(n_links, values->n_items);
    }
    if (n_links > LL_MAX_VARIANTS) {
        return ll_refuse(x->reading->error, (x->sweep->n_items ? x->sweep : x->compare)->place,
                         "sweep and compare make too many variants\nthe limit is %d",
                         LL_MAX_VARIANTS);
    }
    x->description->n_links = n_links;
    return true;
}

/* The overrides of one cell, the last key running fastest. Gives the cell's name. */
static const char *add_cell(const expansion *x, size_t cell, ll_overrides *own, ll_link *link) {
    ll_arena *arena = x->reading->arena;
    const char **texts = LL_NEW(arena, const char *, x->sweep->n_items);
    const char *name = "";
    size_t cells_per_value = x->description->n_links / ll_larger(x->compare->n_items, 1);
    for (size_t i = 0; i < x->sweep->n_items; i++) {
        const ll_node *values = x->sweep->items[i];
        cells_per_value /= values->n_items;
        const ll_override override = {.key = x->sweep->keys[i],
                                      .value =
                                          values->items[cell / cells_per_value % values->n_items],
                                      .origin = LL_FROM_SWEEP,
                                      .reached = &x->swept_reached[i]};
        ll_add_override(x->reading, own, override);
        texts[i] = ll_node_text(arena, override.value);
        name = ll_join(arena, name, " ", ll_format(arena, "%s=%s", override.key->text, texts[i]));
    }
    link->info.swept_values = texts;
    return name;
}

static bool add_variant(const expansion *x, const ll_node *node, ll_overrides *own) {
    const ll_node *variant = read_mapping(x, node, "a variant", "{stage.parameter: value}");
    const size_t n_swept = own->count;
    for (size_t i = 0; variant && i < variant->n_items; i++) {
        ll_add_override(x->reading, own,
                        (ll_override){.key = variant->keys[i],
                                      .value = variant->items[i],
                                      .origin = LL_FROM_COMPARE,
                                      .reached = LL_NEW(x->reading->arena, bool, 1)});
    }
    if (!variant || !check_override_count(x, x->sets.count + own->count, variant->place)) {
        return false;
    }
    const ll_overrides swept = {n_swept, own->items};
    for (size_t i = n_swept; i < own->count; i++) {
        const ll_node *key = own->items[i].key;
        if (!own->items[i].is_opening && ll_override_of(&swept, key->text)) {
            return ll_refuse(x->reading->error, key->place,
                             "%s is both swept and set by this variant\nkeep one of the two",
                             key->text);
        }
    }
    return true;
}

static const ll_node *override_variant_root(const expansion *x, const ll_node *root,
                                            const ll_override *override) {
    const ll_node *changed = ll_override_root(x->reading, root, override);
    for (const char *const *key = LL_NAMES("name", "compare", "sweep", "plot"); changed && *key;
         key++) {
        if (ll_node_get(changed, *key) != ll_node_get(root, *key)) {
            ll_refuse(x->reading->error, override->key->place,
                      "\"%s\" belongs to the whole pipeline\nmove it to the top level", *key);
            return NULL;
        }
    }
    return changed;
}

static bool read_link(const expansion *x, const ll_overrides *own, ll_link *link) {
    const ll_node *root = x->root;
    ll_overrides of_stages = {0};
    for (size_t i = 0; root && i < x->sets.count + own->count; i++) {
        const ll_override *override =
            i < x->sets.count ? &x->sets.items[i] : &own->items[i - x->sets.count];
        if (ll_is_top_level(x->reading->context, override->key->text)) {
            *override->reached = true;
            root = override_variant_root(x, root, override);
        } else {
            LL_APPEND(x->reading->arena, ll_override, of_stages.items, of_stages.count, *override);
        }
    }
    if (!root || !ll_read_top_level(x->reading, root, link) ||
        !ll_read_chain(x->reading, root, &of_stages, &link->chain)) {
        return false;
    }
    /* What all variants inherit may miss some of them, but not all: that is checked at the end. */
    const bool is_last = link == &x->description->links[x->description->n_links - 1];
    for (size_t i = 0; i < of_stages.count; i++) {
        const ll_override *override = &of_stages.items[i];
        if (!*override->reached && (is_last || override->origin == LL_FROM_COMPARE)) {
            return ll_refuse_unreached(x->reading, &link->chain, override);
        }
    }
    return true;
}

static bool expand_link(const expansion *x, size_t index) {
    ll_link *link = &x->description->links[index];
    const size_t n_compared = x->compare->n_items;
    ll_overrides own = {0};
    const char *cell = add_cell(x, index / ll_larger(n_compared, 1), &own, link);
    link->info.name = link->info.label = *cell ? cell : x->description->info.name;
    if (n_compared) {
        link->info.name = x->compare->keys[index % n_compared]->text;
        link->info.label =
            ll_format(x->reading->arena, "%s%s%s", link->info.name, *cell ? " " : "", cell);
        link->info.baseline = index - index % n_compared;
    }
    for (size_t i = 0; i < index; i++) {
        if (strcmp(x->description->links[i].info.label, link->info.label) == 0) {
            return ll_refuse(x->reading->error, x->sweep->place,
                             "the sweep has %s twice\nlist each value once", cell);
        }
    }
    if (!check_override_count(x, x->sets.count + own.count, x->sweep->place) ||
        (n_compared && !add_variant(x, x->compare->items[index % n_compared], &own)) ||
        !read_link(x, &own, link)) {
        ll_blame_variant(x->description, link, x->reading->error);
        return false;
    }
    return true;
}

/* Each variant has its own copy of every value, so a short file can stand for very many. */
static bool check_growth(expansion *x, const ll_link *link) {
    const ll_place place = (x->sweep->n_items ? x->sweep : x->compare)->place;
    x->n_points += link->info.n_points;
    if (x->n_points > LL_MAX_ALL_POINTS) {
        return ll_refuse(x->reading->error, place,
                         "the variants have too many points\nthe limit is %d for all together",
                         LL_MAX_ALL_POINTS);
    }
    const size_t limit = ll_smaller(LL_MAX_DESCRIPTION_BYTES, x->reading->context->memory_bytes);
    return x->reading->arena->n_bytes <= limit ||
           ll_refuse(x->reading->error, place,
                     "the variants are too large, written out\nthe limit is %zu MiB: use fewer of "
                     "them, or shorter lists",
                     limit >> 20);
}

void ll_blame_variant(const ll_description *description, const ll_link *link, ll_error *error) {
    if (link != description->links) { /* the first is the file as the user sees it */
        ll_arena arena = {0};
        ll_error_prefix(error, ll_format(&arena, "in the variant \"%s\", ", link->info.label));
        ll_arena_free(&arena);
    }
}

static const char *name_of_pipeline(const expansion *x) {
    const ll_node *name = ll_node_get(x->root, "name");
    if (name) {
        return name->text;
    }
    const char *slash = strrchr(x->reading->path, '/');
    const char *file = slash ? slash + 1 : x->reading->path;
    const char *dot = strrchr(file, '.');
    return dot && dot > file ? ll_format(x->reading->arena, "%.*s", (int)(dot - file), file) : file;
}

bool ll_describe(const ll_reading *reading, const ll_pipeline *pipeline,
                 ll_description *description) {
    expansion x = {.reading = reading, .description = description, .root = pipeline->root};
    if (!apply_sets(&x, pipeline) || !ll_check_top_level_keys(reading, x.root)) {
        return false;
    }
    x.sweep = read_sweep(&x);
    x.compare = x.sweep ? read_mapping(&x, ll_node_get(x.root, "compare"), "compare",
                                       "{first: {}, second: {stage.parameter: value}}")
                        : NULL;
    if (!x.compare || !count_links(&x)) {
        return false;
    }
    const char **swept_keys = LL_NEW(reading->arena, const char *, x.sweep->n_items);
    for (size_t i = 0; i < x.sweep->n_items; i++) {
        swept_keys[i] = x.sweep->keys[i]->text;
    }
    x.swept_reached = LL_NEW(reading->arena, bool, x.sweep->n_items);
    description->links = LL_NEW(reading->arena, ll_link, description->n_links);
    description->info = (ll_experiment_info){.name = name_of_pipeline(&x),
                                             .n_variants = description->n_links,
                                             .n_swept_keys = x.sweep->n_items,
                                             .swept_keys = swept_keys};
    bool ok = true;
    for (size_t i = 0; ok && i < description->n_links; i++) {
        ok = expand_link(&x, i) && check_growth(&x, &description->links[i]);
    }
    return ok && ll_read_plot_key(reading, x.root, description);
}
