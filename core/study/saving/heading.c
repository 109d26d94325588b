/* An experiment as JSON: what was run, and all that is needed to read its counts. */
#include "study/analysis/analysis.h"
#include "study/saving/saving.h"

#include <stdlib.h>
#include <unistd.h>

static json_t *texts_to_json(const char *const *texts, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        ll_json_add(list, ll_json_text(texts[i]));
    }
    return list;
}

static json_t *pipeline_to_json(const ll_pipeline *pipeline, json_t *inputs) {
    ll_arena arena = {0};
    json_t *json = json_object();
    char *folder = *pipeline->path == '/' ? NULL : getcwd(NULL, 0);
    ll_json_put(json, "path", ll_json_text(ll_join(&arena, folder, "/", pipeline->path)));
    ll_json_put(json, "text", ll_json_text(pipeline->text));
    json_t *overrides = ll_json_put(json, "overrides", json_array());
    for (size_t i = 0; i < pipeline->n_sets; i++) {
        ll_json_add(overrides, ll_json_text(pipeline->sets[i].assignment));
    }
    ll_json_put(json, "inputs", inputs);
    free(folder);
    ll_arena_free(&arena);
    return json;
}

static json_t *limits_to_json(const ll_limits *until) {
    json_t *json = json_object();
    ll_json_put(json, "min_frames", ll_json_count(until->min_frames));
    ll_json_put(json, "max_frames", ll_json_count(until->max_frames));
    ll_json_put(json, "frame_errors", ll_json_count(until->frame_errors));
    ll_json_put(json, "bit_errors", ll_json_count(until->bit_errors));
    ll_json_put(json, "seconds", ll_json_real(until->seconds));
    return json;
}

static json_t *stage_to_json(const ll_stage_info *stage, const ll_node_plan *node) {
    json_t *json = json_object();
    ll_json_put(json, "kind", ll_json_text(stage->component->kind));
    ll_json_put(json, "type", ll_json_text(stage->component->type));
    ll_json_put(json, "version", ll_json_text(stage->component->version));
    ll_json_put(json, "role", ll_json_count(stage->component->role));
    ll_json_put(json, "id", stage->id ? ll_json_text(stage->id) : json_null());
    ll_json_put(json, "parameters", ll_json_text(stage->parameters));
    ll_json_put(json, "notes", ll_json_text(stage->notes));
    ll_json_put(json, "implied", json_boolean(stage->implied));
    ll_json_put(json, "node", ll_json_count(node->index));
    return json;
}

static json_t *record_to_json(const ll_record *record) {
    const ll_statistic_form *form = &record->counter;
    json_t *json = json_object();
    ll_json_put(json, "name", ll_json_text(form->name));
    ll_json_put(json, "stage", ll_json_count(record->stage));
    ll_json_put(json, "width", ll_json_count(form->width));
    ll_json_put(json, "title", ll_json_text(form->title));
    ll_json_put(json, "index", ll_json_text(form->index));
    ll_json_put(json, "first_index", json_integer(form->first_index));
    ll_json_put(json, "trials", ll_json_count(form->trials));
    ll_json_put(json, "flags", ll_json_count(form->flags));
    return json;
}

static json_t *variant_to_json(const ll_variant *variant, size_t n_swept_keys) {
    const ll_variant_info *info = &variant->link->info;
    json_t *json = json_object();
    ll_json_put(json, "name", ll_json_text(info->name));
    ll_json_put(json, "label", ll_json_text(info->label));
    ll_json_put(json, "swept_values", texts_to_json(info->swept_values, n_swept_keys));
    ll_json_put(json, "baseline", ll_json_count(info->baseline));
    ll_json_put(json, "seed", ll_json_count(info->seed));
    ll_json_put(json, "bits", ll_json_count(info->n_bits));
    ll_json_put(json, "rate", ll_json_real(info->rate));
    ll_json_put(json, "energy_per_bit", ll_json_real(variant->energy.per_bit));
    ll_json_put(json, "energy_per_symbol", ll_json_real(variant->energy.per_symbol));
    ll_json_put(json, "points_are_esn0", json_boolean(info->points_are_esn0));
    ll_json_put(json, "points_are_searched", json_boolean(info->points_are_searched));
    json_t *points = ll_json_put(json, "points_db", json_array());
    for (size_t i = 0; i < info->n_points; i++) {
        ll_json_add(points, ll_json_real(info->points_db[i]));
    }
    ll_json_put(json, "until", limits_to_json(info->until));
    ll_json_put(json, "target_fer", ll_json_real(info->target_fer));
    ll_json_put(json, "target_ber", ll_json_real(info->target_ber));
    json_t *stages = ll_json_put(json, "stages", json_array());
    for (size_t i = 0; i < info->n_stages; i++) {
        ll_json_add(stages, stage_to_json(info->stages[i], variant->nodes[i]));
    }
    json_t *statistics = ll_json_put(json, "statistics", json_array());
    for (size_t i = 0; i < variant->n_records; i++) {
        ll_json_add(statistics, record_to_json(&variant->records[i]));
    }
    return json;
}

json_t *ll_heading_of(const ll_experiment *experiment, ll_error *error) {
    const ll_experiment_info *info = &experiment->description.info;
    json_t *heading = json_object();
    json_t *inputs = json_object();
    ll_json_put(heading, "format", ll_json_text(LL_FORMAT_NAME));
    ll_json_put(heading, "format_version", ll_json_count(LL_FORMAT_VERSION));
    ll_json_put(heading, "linkloom_version", ll_json_text(ll_version()));
    ll_json_put(heading, "name", ll_json_text(info->name));
    ll_json_put(heading, "pipeline", pipeline_to_json(experiment->pipeline, inputs));
    ll_json_put(heading, "modules", ll_modules_of(experiment));
    json_t *agreements = ll_json_put(heading, "agreements", json_object());
    for (size_t i = 0; i < experiment->n_topics; i++) {
        const ll_topic *topic = &experiment->topics[i];
        /* A shortcut concerns only some variants, whose settings tell of it. */
        if (strncmp(topic->name, LL_SHORTCUT_ID, strlen(LL_SHORTCUT_ID)) != 0) {
            ll_json_put(agreements, topic->name, json_integer(topic->highest));
        }
    }
    ll_json_put(heading, "swept_keys", texts_to_json(info->swept_keys, info->n_swept_keys));
    ll_add_plot_key_to_heading(heading, &experiment->description.plot);
    json_t *variants = ll_json_put(heading, "variants", json_array());
    for (size_t v = 0; v < info->n_variants; v++) {
        const ll_variant *variant = &experiment->variants[v];
        json_t *settings = ll_settings_of(variant, inputs, error);
        if (!settings) {
            json_decref(heading);
            return NULL;
        }
        json_t *entry = ll_json_add(variants, variant_to_json(variant, info->n_swept_keys));
        ll_json_put(entry, "settings", settings);
        ll_add_shortcuts_to_variant(entry, variant);
    }
    return heading;
}

void ll_add_limits_to_heading(json_t *heading, const ll_experiment *experiment) {
    ll_arena arena = {0};
    const json_t *variants = json_object_get(heading, "variants");
    for (size_t v = 0; v < json_array_size(variants); v++) {
        const ll_limit limit = ll_find_limit(&arena, experiment, v);
        if (limit.name) {
            json_t *json = ll_json_put(json_array_get(variants, v), "limit", json_object());
            ll_json_put(json, "name", ll_json_text(limit.name));
            ll_json_put(json, "ebn0_db", ll_json_real(limit.ebn0_db));
        }
    }
    ll_arena_free(&arena);
}
