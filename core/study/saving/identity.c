/* A variant's settings: every parameter under its dotted name, with the plugins' versions and the
 * contents of input files. Names, points, limits and the target are not among them. */
#include "host/direct/partial_chain.h"
#include "study/saving/saving.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

typedef struct listing {
    ll_arena arena;
    json_t *settings, *inputs;
    ll_error *error;
    const ll_context *context; /* if the builds of plugins are to be listed too */
} listing;

static bool set(const listing *l, const char *key, const char *value) {
    return ll_json_put(l->settings, key, ll_json_text(value)) != NULL;
}

static const char *hash_of_input(const listing *l, const ll_value *path) {
    const json_t *known = json_object_get(l->inputs, path->text);
    if (known) {
        return json_string_value(known);
    }
    struct stat status;
    if (stat(path->text, &status) == 0 && !S_ISREG(status.st_mode)) {
        ll_refuse(l->error, ll_checked_of(path)->place,
                  "\"%s\" is no ordinary file, so a later run could not tell whether it has "
                  "changed\nsave its contents in a file",
                  path->text);
        return NULL;
    }
    ll_hash hash;
    const bool ok = ll_hash_file(path->text, &hash) ||
                    ll_refuse(l->error, ll_checked_of(path)->place,
                              "cannot read \"%s\": %s\ncheck the file's name and rights",
                              path->text, strerror(errno));
    return ok ? json_string_value(ll_json_put(l->inputs, path->text, json_string(hash.hex))) : NULL;
}

/* So a project may move, or be run from another folder. */
static bool list_path(listing *l, const char *key, const ll_value *path) {
    if (ll_checked_of(path)->parameter->flags & LL_OUTPUT_FILE) {
        const char *slash = strrchr(path->text, '/');
        return set(l, key, slash ? slash + 1 : path->text);
    }
    const char *hash = hash_of_input(l, path);
    return hash && set(l, key, ll_format(&l->arena, "a file with SHA-256 %s", hash));
}

static bool list_value(listing *l, const char *key, const ll_value *value) {
    const ll_checked *checked = ll_checked_of(value);
    const ll_type type = checked->parameter ? checked->parameter->type : LL_COMPONENT;
    if (type == LL_PATH && !checked->is_list) {
        return list_path(l, key, value);
    }
    if (type != LL_PATH && type != LL_COMPONENT && type != LL_GROUP) {
        return set(l, key, ll_value_text(&l->arena, value));
    }
    if (checked->component) {
        set(l, key, checked->component->type);
        set(l, ll_format(&l->arena, "%s (version)", key), checked->component->version);
        const ll_entry *entry = l->context ? ll_entry_of(l->context, checked->component) : NULL;
        if (entry && entry->file_hash) {
            set(l, ll_format(&l->arena, "%s (build)", key), entry->file_hash);
        }
    }
    if (checked->stream) {
        set(l, ll_format(&l->arena, "%s.stream", key),
            ll_format(&l->arena, "%" PRIu64, checked->stream));
    }
    bool ok = true;
    for (size_t i = 0; ok && i < value->n_items; i++) {
        const ll_value *item = value->items[i];
        const char *item_key = checked->is_list ? ll_format(&l->arena, "%s[%zu]", key, i)
                                                : ll_format(&l->arena, "%s.%s", key, item->name);
        ok = !item->present || list_value(l, item_key, item);
    }
    return ok;
}

static const char *key_of_stage(ll_arena *arena, const ll_stage *stage) {
    const char *kind = stage->component->kind;
    return stage->ordinal ? ll_format(arena, "%s#%zu", kind, stage->ordinal + 1) : kind;
}

/* With the choice that was made, so "auto" goes on from results that named the same. */
static void list_shortcut(listing *l, const ll_instance *instance, bool may_be_taken) {
    const ll_shortcut *shortcut = ll_shortcut_of(instance);
    if (shortcut && shortcut->parameter) {
        set(l,
            ll_format(&l->arena, "%s.%s", key_of_stage(&l->arena, instance->stage),
                      shortcut->parameter),
            shortcut->is_taken && may_be_taken ? shortcut->value_with : shortcut->value_without);
    }
}

void ll_add_shortcuts_to_variant(json_t *entry, const ll_variant *variant) {
    listing l = {0};
    for (size_t i = 0; i < variant->link->chain.n_stages; i++) {
        const ll_shortcut *shortcut = ll_shortcut_of(variant->instances[i]);
        if (shortcut && shortcut->is_taken) {
            l.settings = l.settings ? l.settings : ll_json_put(entry, LL_PLAIN_KEY, json_object());
            list_shortcut(&l, variant->instances[i], false);
        }
    }
    ll_arena_free(&l.arena);
}

json_t *ll_heading_without_shortcuts(const json_t *heading, const ll_experiment *experiment) {
    json_t *copy = json_deep_copy(heading);
    if (!copy) {
        ll_out_of_memory();
    }
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        const ll_variant *variant = &experiment->variants[v];
        const json_t *entry = json_array_get(json_object_get(copy, "variants"), v);
        listing l = {.settings = json_object_get(entry, "settings")};
        for (size_t i = 0; i < variant->link->chain.n_stages; i++) {
            const ll_shortcut *shortcut = ll_shortcut_of(variant->instances[i]);
            list_shortcut(&l, variant->instances[i], shortcut && shortcut->refusal);
        }
        ll_arena_free(&l.arena);
    }
    return copy;
}

json_t *ll_settings_of(const ll_variant *variant, json_t *inputs, ll_error *error) {
    const ll_link *link = variant->link;
    listing l = {.settings = json_object(), .inputs = inputs, .error = error};
    ll_list_text stages = {0};
    for (size_t i = 0; i < link->chain.n_stages; i++) {
        ll_list_text_add(&l.arena, &stages, link->chain.stages[i]->component->kind);
    }
    set(&l, "chain", ll_list_text_finish(&l.arena, &stages, "[]"));
    set(&l, "seed", ll_format(&l.arena, "%" PRIu64, link->info.seed));
    set(&l, "axis", link->info.points_are_esn0 ? "esn0_db" : "ebn0_db");
    set(&l, "energy", link->nominal_energy ? "nominal" : "actual");
    bool ok = true;
    for (size_t i = 0; ok && i < link->chain.n_stages; i++) {
        const ll_stage *stage = link->chain.stages[i];
        const char *key = key_of_stage(&l.arena, stage);
        ok = list_value(&l, key, &stage->values->value);
        list_shortcut(&l, variant->instances[i], true);
        if (variant->instances[i]->config.revision) {
            set(&l, ll_format(&l.arena, "%s (revision)", key),
                variant->instances[i]->config.revision);
        }
        if (stage->partner) {
            set(&l, ll_format(&l.arena, "%s.for", key), key_of_stage(&l.arena, stage->partner));
        }
    }
    ll_arena_free(&l.arena);
    if (!ok) {
        json_decref(l.settings);
    }
    return ok ? l.settings : NULL;
}

static bool try_to_list(listing *l, ll_partial_chain *partial, const ll_pipeline *pipeline,
                        const char *variant) {
    LL_IF_MEMORY_RUNS_OUT(l->error) {
        return false;
    }
    if (!ll_partial_open(partial, l->context, pipeline, variant, l->error)) {
        return false;
    }
    const ll_link *link = partial->variant->link;
    set(l, "text", pipeline->text);
    for (size_t i = 0; i < link->chain.n_stages; i++) {
        const ll_stage *stage = link->chain.stages[i];
        if (!list_value(l, key_of_stage(&l->arena, stage), &stage->values->value)) {
            return false;
        }
    }
    return true;
}

ll_status ll_write_identity(FILE *file, const ll_context *context, const ll_pipeline *pipeline,
                            const char *variant, ll_error *error) {
    listing l = {
        .settings = json_object(), .inputs = json_object(), .error = error, .context = context};
    ll_partial_chain partial = {0};
    const bool ok = try_to_list(&l, &partial, pipeline, variant) &&
                    (json_dumpf(l.settings, file, JSON_SORT_KEYS) == 0 ||
                     ll_fail(error, LL_NOWHERE, "cannot write the pipeline's settings"));
    ll_partial_close(&partial);
    json_decref(l.settings);
    json_decref(l.inputs);
    ll_arena_free(&l.arena);
    return ok ? LL_OK : error->status;
}

static ll_hash hash_of(const json_t *settings) {
    char *text = json_dumps(settings, JSON_COMPACT | JSON_SORT_KEYS);
    if (!text) {
        ll_out_of_memory();
    }
    const ll_hash hash = ll_hash_text(text);
    free(text);
    return hash;
}

ll_hash ll_hash_of_settings(const json_t *heading, size_t variant) {
    const json_t *variants = json_object_get(heading, "variants");
    return hash_of(json_object_get(json_array_get(variants, variant), "settings"));
}

json_t *ll_plain_settings(const json_t *heading, size_t variant) {
    const json_t *entry = json_array_get(json_object_get(heading, "variants"), variant);
    json_t *settings = ll_json_copy(json_object_get(entry, "settings"));
    json_t *changes = json_object_get(entry, LL_PLAIN_KEY);
    if (changes && json_object_update(settings, changes) != 0) {
        ll_out_of_memory();
    }
    return settings;
}

ll_hash ll_hash_of_link(const json_t *heading, size_t variant) {
    json_t *settings = ll_plain_settings(heading, variant);
    const ll_hash hash = hash_of(settings);
    json_decref(settings);
    return hash;
}

static int in_text_order(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

ll_hash ll_key_of(const json_t *heading) {
    const json_t *variants = json_object_get(heading, "variants");
    ll_arena arena = {0};
    ll_list_text pairs = {.n_items = json_array_size(variants)};
    pairs.items = LL_NEW(&arena, const char *, pairs.n_items);
    for (size_t v = 0; v < pairs.n_items; v++) {
        const json_t *baseline = json_object_get(json_array_get(variants, v), "baseline");
        const ll_hash own = ll_hash_of_settings(heading, v);
        const ll_hash rival = ll_hash_of_settings(heading, (size_t)json_integer_value(baseline));
        pairs.items[v] = ll_format(&arena, "%s %s", own.hex, rival.hex);
    }
    qsort((void *)pairs.items, pairs.n_items, sizeof *pairs.items, in_text_order);
    const ll_hash key = ll_hash_text(ll_list_text_finish(&arena, &pairs, "[]"));
    ll_arena_free(&arena);
    return key;
}
