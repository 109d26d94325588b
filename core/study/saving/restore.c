/* A heading as an experiment without plans: enough to report on its counts, and no more. */
#include "study/saving/saving.h"

#include <math.h>

enum {
    MAX_STAGES = 16 * LL_MAX_STAGES, /* with those that are implied */
    MAX_WIDTH = 1 << 30
};

typedef struct restoring {
    ll_experiment *experiment;
    size_t n_components;
    const ll_component **components;
} restoring;

static const char *const *read_texts(ll_json_reader *r, const json_t *list, const char *key) {
    const char **texts = LL_NEW(r->arena, const char *, json_array_size(list));
    for (size_t i = 0; i < json_array_size(list); i++) {
        texts[i] = ll_json_get_text(r, json_array_get(list, i), key);
    }
    return texts;
}

/* An object whose members are all text. */
static bool is_glossary(json_t *object) {
    bool ok = json_is_object(object);
    for (void *each = json_object_iter(object); each; each = json_object_iter_next(object, each)) {
        ok &= json_is_string(json_object_iter_value(each));
    }
    return ok;
}

static bool is_version_1(const ll_saved *saved) {
    return json_integer_value(json_object_get(saved->heading, "format_version")) == 1;
}

/* Format 1 counted prefixes, padding and pilots in Es. Which part of a symbol's energy was theirs
 * is not saved, so those results stay as they are. */
static bool has_other_es(const ll_saved *saved) {
    bool differs = false;
    for (size_t v = 0; v < saved->experiment->description.n_links; v++) {
        differs |= saved->experiment->variants[v].energy.per_symbol > 1;
    }
    return differs && is_version_1(saved);
}

/* The only component whose saved counts are known to be wrong, and so the only one named here. */
static bool has_map_with_false_floor(const ll_saved *saved) {
    const json_t *variants = json_object_get(saved->heading, "variants");
    bool has_map = false;
    for (size_t v = 0; v < json_array_size(variants); v++) {
        json_t *settings = json_object_get(json_array_get(variants, v), "settings");
        for (void *each = json_object_iter(settings); each;
             each = json_object_iter_next(settings, each)) {
            const char *last_name = strrchr(json_object_iter_key(each), '.');
            const char *value = json_string_value(json_object_iter_value(each));
            has_map |= ll_same_name(last_name, ".siso") && ll_same_name(value, "map");
        }
    }
    return has_map && is_version_1(saved);
}

static ll_list_text read_caveats(ll_json_reader *r, const ll_saved *saved) {
    const json_t *list = json_object_get(saved->heading, "caveats");
    (void)ll_json_require(r, !list || json_is_array(list), "caveats");
    ll_list_text caveats = {0};
    for (size_t i = 0; i < json_array_size(list); i++) {
        ll_list_text_add(r->arena, &caveats,
                         ll_json_get_text(r, json_array_get(list, i), "caveats"));
    }
    if (has_other_es(saved)) {
        ll_list_text_add(r->arena, &caveats,
                         "Es/N0 here includes any prefix, padding and pilots, as linkloom 0.1.0 "
                         "counted it, so it is too high; Eb/N0 is right");
    }
    if (has_map_with_false_floor(saved)) {
        ll_list_text_add(r->arena, &caveats,
                         "in linkloom 0.1.0, \"siso: map\" lost too many frames where LLRs were "
                         "large, so its error rates here may be too high");
    }
    return caveats;
}

void ll_restore_provenance(ll_json_reader *reader, ll_saved *saved) {
    const json_t *heading = saved->heading;
    const ll_list_text caveats = read_caveats(reader, saved);
    const json_t *pipeline = json_object_get(heading, "pipeline");
    const json_t *overrides = ll_json_get_list(reader, pipeline, "overrides", 0, SIZE_MAX);
    json_t *inputs = json_object_get(pipeline, "inputs");
    (void)ll_json_require(reader, is_glossary(inputs), "inputs");
    const char **paths = LL_NEW(reader->arena, const char *, json_object_size(inputs));
    const char **hashes = LL_NEW(reader->arena, const char *, json_object_size(inputs));
    size_t n_inputs = 0;
    for (void *each = json_object_iter(inputs); each; each = json_object_iter_next(inputs, each)) {
        paths[n_inputs] = ll_format(reader->arena, "%s", json_object_iter_key(each));
        hashes[n_inputs++] = ll_json_get_text(reader, json_object_iter_value(each), "inputs");
    }
    ll_provenance *provenance = LL_NEW(reader->arena, ll_provenance, 1);
    *provenance = (ll_provenance){.version = ll_json_get_text(reader, heading, "linkloom_version"),
                                  .path = ll_json_get_text(reader, pipeline, "path"),
                                  .text = ll_json_get_text(reader, pipeline, "text"),
                                  .n_overrides = json_array_size(overrides),
                                  .overrides = read_texts(reader, overrides, "overrides"),
                                  .n_inputs = n_inputs,
                                  .input_paths = paths,
                                  .input_hashes = hashes,
                                  .n_caveats = caveats.n_items,
                                  .caveats = caveats.items};
    saved->provenance = provenance;
}

static uint64_t read_limit(ll_json_reader *r, const json_t *until, const char *key) {
    return ll_json_lacks(until, key) ? UINT64_MAX : ll_json_get_count(r, until, key, 1, INT64_MAX);
}

static ll_limits read_limits(ll_json_reader *r, const json_t *until) {
    return (ll_limits){.min_frames = ll_json_get_count(r, until, "min_frames", 0, INT64_MAX),
                       .max_frames = ll_json_get_count(r, until, "max_frames", 1, INT64_MAX),
                       .frame_errors = read_limit(r, until, "frame_errors"),
                       .bit_errors = read_limit(r, until, "bit_errors"),
                       .seconds = ll_json_lacks(until, "seconds")
                                      ? (double)INFINITY
                                      : ll_json_get_real(r, until, "seconds", 0, 1e18)};
}

static void read_points(ll_json_reader *r, const json_t *json, ll_variant_info *info) {
    const json_t *list = ll_json_get_list(r, json, "points_db", 1, LL_MAX_POINTS);
    double *points_db = LL_NEW(r->arena, double, json_array_size(list));
    for (; info->n_points < json_array_size(list); info->n_points++) {
        points_db[info->n_points] = ll_db_from_json(r, json_array_get(list, info->n_points));
    }
    info->points_db = points_db;
    info->points_are_searched = !ll_json_lacks(json, "points_are_searched") &&
                                ll_json_get_flag(r, json, "points_are_searched");
    for (size_t i = 0; info->points_are_searched && i < info->n_points; i++) {
        const bool rises = i == 0 || points_db[i - 1] < points_db[i];
        (void)ll_json_require(r, rises && points_db[i] == round(points_db[i]), "points_db");
    }
}

/* As among wired stages, those of one type have one descriptor. */
static const ll_component *read_component(ll_json_reader *r, const json_t *json, restoring *known) {
    const ll_component wanted = {.size = sizeof wanted,
                                 .kind = ll_json_get_text(r, json, "kind"),
                                 .type = ll_json_get_text(r, json, "type"),
                                 .summary = "",
                                 .version = ll_json_get_text(r, json, "version"),
                                 .role =
                                     (ll_role)ll_json_get_count(r, json, "role", 0, LL_ROLE_SINK)};
    for (size_t i = 0; i < known->n_components; i++) {
        const ll_component *component = known->components[i];
        if (strcmp(component->kind, wanted.kind) == 0 &&
            strcmp(component->type, wanted.type) == 0) {
            return component;
        }
    }
    ll_component *component = LL_NEW(r->arena, ll_component, 1);
    *component = wanted;
    LL_APPEND(r->arena, const ll_component *, known->components, known->n_components, component);
    return component;
}

static ll_node_plan *read_node(ll_json_reader *r, const json_t *json, ll_experiment *experiment,
                               size_t variant) {
    const size_t index = ll_json_get_count(r, json, "node", 0, experiment->n_nodes);
    if (index == experiment->n_nodes) {
        ll_node_plan *node = LL_NEW(r->arena, ll_node_plan, 1);
        *node = (ll_node_plan){.index = index, .first_variant = variant};
        LL_APPEND(r->arena, ll_node_plan *, experiment->nodes, experiment->n_nodes, node);
    }
    return experiment->nodes[index];
}

static void read_stages(ll_json_reader *r, const json_t *json, restoring *known, size_t v) {
    const json_t *list = ll_json_get_list(r, json, "stages", 1, MAX_STAGES);
    ll_variant *variant = &known->experiment->variants[v];
    const ll_stage_info **stages = LL_NEW(r->arena, const ll_stage_info *, json_array_size(list));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        ll_node_plan *node = read_node(r, item, known->experiment, v);
        ll_stage_info *stage = LL_NEW(r->arena, ll_stage_info, 1);
        *stage = (ll_stage_info){.component = read_component(r, item, known),
                                 .id = ll_json_lacks(item, "id") ? NULL
                                                                 : ll_json_get_text(r, item, "id"),
                                 .parameters = ll_json_get_text(r, item, "parameters"),
                                 .notes = ll_json_get_text(r, item, "notes"),
                                 .implied = ll_json_get_flag(r, item, "implied"),
                                 .shared_with = node->first_variant};
        stages[i] = stage;
        LL_APPEND(r->arena, ll_node_plan *, variant->nodes, variant->n_nodes, node);
    }
    variant->link->info.n_stages = variant->n_nodes;
    variant->link->info.stages = stages;
}

static void read_records(ll_json_reader *r, const json_t *json, ll_variant *variant) {
    const json_t *list =
        ll_json_get_list(r, json, "statistics", 1, variant->n_nodes * LL_MAX_PORTS);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        const ll_record record = {
            .counter = {.size = sizeof(ll_statistic_form),
                        .name = ll_json_get_text(r, item, "name"),
                        .width = ll_json_get_count(r, item, "width", 1, MAX_WIDTH),
                        .title = ll_json_get_text(r, item, "title"),
                        .index = ll_json_get_text(r, item, "index"),
                        .first_index = ll_json_get_integer(r, item, "first_index"),
                        .trials = ll_json_get_count(r, item, "trials", 1, INT64_MAX),
                        .flags = (uint32_t)ll_json_get_count(r, item, "flags", 0, UINT32_MAX)},
            .stage = ll_json_get_count(r, item, "stage", 0, variant->n_nodes - 1)};
        (void)ll_json_require(r, record.counter.first_index < INT64_MAX - MAX_WIDTH, "first_index");
        LL_APPEND(r->arena, ll_record, variant->records, variant->n_records, record);
        variant->record_width += record.counter.width;
    }
    ll_find_reported_records(variant);
}

static void read_variant(ll_json_reader *r, const json_t *json, restoring *known, size_t v) {
    const ll_description *description = &known->experiment->description;
    const size_t n_keys = description->info.n_swept_keys;
    ll_variant *variant = &known->experiment->variants[v];
    ll_link *link = variant->link = &description->links[v];
    variant->energy = (ll_energy){ll_json_get_real(r, json, "energy_per_bit", 1e-100, 1e100),
                                  ll_json_get_real(r, json, "energy_per_symbol", 1e-100, 1e100),
                                  ll_json_get_flag(r, json, "points_are_esn0")};
    link->until = read_limits(r, json_object_get(json, "until"));
    link->info = (ll_variant_info){
        .name = ll_json_get_text(r, json, "name"),
        .label = ll_json_get_text(r, json, "label"),
        .swept_values = read_texts(r, ll_json_get_list(r, json, "swept_values", n_keys, n_keys),
                                   "swept_values"),
        .baseline = ll_json_get_count(r, json, "baseline", 0, v),
        .n_bits = ll_json_get_count(r, json, "bits", 1, LL_MAX_PORT_VALUES),
        .rate = ll_json_get_real(r, json, "rate", 0, LL_MAX_PORT_VALUES),
        .esn0_gap_db = 10 * log10(variant->energy.per_symbol / variant->energy.per_bit),
        .seed = ll_json_get_count(r, json, "seed", 0, INT64_MAX),
        .points_are_esn0 = variant->energy.points_are_esn0,
        .until = &link->until,
        .target_fer = ll_json_get_real(r, json, "target_fer", 0, 1),
        .target_ber = ll_json_get_real(r, json, "target_ber", 0, 1)};
    if (!ll_json_lacks(json, "limit")) {
        const json_t *limit = json_object_get(json, "limit");
        link->limit =
            (ll_limit){ll_json_get_text(r, limit, "name"),
                       ll_json_get_real(r, limit, "ebn0_db", -LL_MAX_LIMIT_DB, LL_MAX_LIMIT_DB)};
    }
    read_points(r, json, &link->info);
    read_stages(r, json, known, v);
    read_records(r, json, variant);
    (void)ll_json_require(r, is_glossary(json_object_get(json, "settings")), "settings");
    json_t *plain = json_object_get(json, LL_PLAIN_KEY);
    (void)ll_json_require(r, !plain || is_glossary(plain), LL_PLAIN_KEY);
}

void ll_restore_heading(ll_json_reader *reader, ll_saved *saved) {
    ll_experiment *experiment = saved->experiment;
    const json_t *keys = ll_json_get_list(reader, saved->heading, "swept_keys", 0, LL_MAX_KEYS);
    const json_t *list = ll_json_get_list(reader, saved->heading, "variants", 1, LL_MAX_VARIANTS);
    const size_t n_variants = json_array_size(list);
    const ll_variant_info **infos = LL_NEW(reader->arena, const ll_variant_info *, n_variants);
    experiment->variants = LL_NEW(reader->arena, ll_variant, n_variants);
    experiment->description =
        (ll_description){.info = {.name = ll_json_get_text(reader, saved->heading, "name"),
                                  .n_variants = n_variants,
                                  .variants = infos,
                                  .n_swept_keys = json_array_size(keys),
                                  .swept_keys = read_texts(reader, keys, "swept_keys")},
                         .n_links = n_variants,
                         .links = LL_NEW(reader->arena, ll_link, n_variants)};
    restoring known = {.experiment = experiment};
    for (size_t v = 0; !reader->fault && v < n_variants; v++) {
        read_variant(reader, json_array_get(list, v), &known, v);
        infos[v] = &experiment->description.links[v].info;
        if (!reader->fault) {
            experiment->description.links[v].link_hash = ll_hash_of_link(saved->heading, v);
        }
    }
    ll_restore_plot_key(reader, saved->heading, &experiment->description.plot);
    if (!reader->fault) {
        ll_add_captions(reader->arena, &experiment->description);
    }
    json_t *modules = json_object_get(saved->heading, "modules");
    (void)ll_json_require(reader, !modules || is_glossary(modules), "modules");
    ll_restore_provenance(reader, saved);
}
