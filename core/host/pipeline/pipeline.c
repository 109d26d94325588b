#include "host/pipeline/pipeline.h"

static ll_pipeline *read_pipeline(ll_arena *arena, const char *text, const char *path,
                                  ll_error *error) {
    path = ll_format(arena, "%s", path ? path : "pipeline");
    const ll_node *root = ll_yaml_read(arena, text, strlen(text), path, true, error);
    if (root && root->shape == LL_MAPPING) {
        text = ll_format(arena, "%s", text);
        ll_pipeline *pipeline = LL_NEW(arena, ll_pipeline, 1);
        *pipeline = (ll_pipeline){.arena = *arena, .path = path, .text = text, .root = root};
        return pipeline;
    }
    static const char hint[] = "a pipeline starts like \"ebn0_db: [0, 1]\" and \"chain:\", "
                               "followed by a list of stages";
    if (root && root->is_null) {
        ll_refuse(error, root->place, "the file is empty\n%s", hint);
    } else if (root) {
        ll_refuse(error, root->place, "the file holds %s, not keys and values\n%s",
                  ll_node_in_words(arena, root), hint);
    }
    return NULL;
}

/* With `text` NULL, it reads the file into `scratch`. */
static ll_pipeline *try_to_read(ll_arena *arena, ll_arena *scratch, const char *text,
                                const char *path, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return NULL;
    }
    const char *whole = text ? text : ll_read_text_file(scratch, path, "pipeline", error);
    return whole ? read_pipeline(arena, whole, path, error) : NULL;
}

static ll_pipeline *read_text_or_file(const char *text, const char *path, ll_error *error) {
    ll_arena arena = {0};
    ll_arena scratch = {0};
    ll_pipeline *pipeline = try_to_read(&arena, &scratch, text, path, error);
    ll_arena_free(&scratch);
    if (!pipeline) {
        ll_arena_free(&arena);
    }
    return pipeline;
}

ll_pipeline *ll_pipeline_read_text(const char *text, const char *path, ll_error *error) {
    return read_text_or_file(text, path, error);
}

ll_pipeline *ll_pipeline_read_file(const char *path, ll_error *error) {
    return read_text_or_file(NULL, path, error);
}

ll_status ll_pipeline_set(ll_pipeline *pipeline, const char *assignment, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return LL_FAILED;
    }
    ll_arena *arena = &pipeline->arena;
    const ll_place place = {ll_format(arena, "--set %s", assignment), 0, 0};
    const char *equals = strchr(assignment, '=');
    int key_length = equals ? (int)(equals - assignment) : 0;
    while (key_length > 0 && assignment[key_length - 1] == ' ') {
        key_length--;
    }
    if (key_length == 0) {
        ll_refuse(error, place, "an override needs a key and a value\nwrite it as KEY=VALUE");
        return LL_BAD_INPUT;
    }
    const ll_override set = {
        .key = ll_node_scalar(arena, ll_format(arena, "%.*s", key_length, assignment), place),
        .value = ll_yaml_read(arena, equals + 1, strlen(equals + 1), place.file, false, error),
        .origin = LL_FROM_SET,
        .assignment = ll_format(arena, "%s", assignment)};
    if (!set.value) {
        return error->status;
    }
    LL_APPEND(arena, ll_override, pipeline->sets, pipeline->n_sets, set);
    return LL_OK;
}

void ll_warn_once(const ll_reading *reading, ll_place place, const char *text) {
    ll_list_text *given = reading->warnings;
    for (size_t i = 0; given && i < given->n_items; i++) {
        if (strcmp(given->items[i], text) == 0) {
            return;
        }
    }
    if (given) {
        ll_list_text_add(reading->arena, given, ll_format(reading->arena, "%s", text));
        ll_warn(reading->context, place, "%s", text);
    }
}

void ll_pipeline_free(ll_pipeline *pipeline) {
    if (pipeline) {
        ll_arena_free(&pipeline->arena);
    }
}
