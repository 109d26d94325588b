/* The schema of a whole pipeline file. */
#include "present/schema/schema.h"
#include "host/pipeline/keys.h"
#include "host/pipeline/plot_key.h"

#include <linkloom/text.h>

static json_t *schema_of_chain(const schema *s) {
    json_t *properties = json_object();
    json_t *one_kind = json_array();
    const ll_component *component = NULL;
    for (size_t i = 0; (component = ll_context_component(s->context, i)); i++) {
        if (is_stage(component) && !json_object_get(properties, component->kind)) {
            allow(properties, component->kind, schema_of_kind(s, component->kind, true));
            json_array_append_new(one_kind, json_pack("{s:[s]}", "required", component->kind));
        }
    }
    allow_stage_keys(s, properties);
    json_t *stage = mapping_of(properties);
    json_object_set_new(stage, "oneOf", one_kind);
    return described("A source, transmit stages and a channel. The receive stages and the sink "
                     "that you leave out are implied.",
                     list_of(stage));
}

static json_t *schema_of_points(const schema *s, const char *description) {
    json_t *given = either(schema_of_parameter(s, &ll_points_as_range),
                           schema_of_parameter(s, &ll_points_as_list));
    return described(description, either(given, schema_of_parameter(s, &ll_points_as_search)));
}

static json_t *schema_of_plot(const schema *s) {
    json_t *plot = schema_of_parameter(s, &ll_plot_parameter);
    json_t *members = json_object_get(plot, "properties");
    for (const ll_parameter *const *each = ll_plot_parameter.members; *each; each++) {
        json_t *member = json_object_get(members, (*each)->name);
        if ((*each)->flags & LL_LIST) {
            json_object_set_new(member, "type", json_string("array"));
            json_object_set_new(member, "minItems", json_integer(2));
            json_object_set_new(member, "maxItems", json_integer(2));
        } else if (strcmp((*each)->name, "labels") == 0) {
            json_object_set_new(member, "type", json_pack("[ss]", "object", "null"));
            json_object_set(member, "additionalProperties", json_object_get(members, "title"));
        }
    }
    return or_null(plot);
}

/* All that a variant may override. */
static json_t *top_level_of(const schema *s) {
    json_t *keys = json_object();
    for (const ll_parameter *const *key = ll_top_level_keys; *key; key++) {
        allow(keys, (*key)->name, schema_of_parameter(s, *key));
    }
    allow(keys, "ebn0_db", schema_of_points(s, "Energy per information bit over N0, in dB."));
    allow(keys, "esn0_db", schema_of_points(s, "Energy per modulation symbol over N0, in dB."));
    allow(keys, "chain", schema_of_chain(s));
    const ll_component *component = NULL;
    for (size_t i = 0; (component = ll_context_component(s->context, i)); i++) {
        if (ll_is_written_at_top(component) && !json_object_get(keys, component->type)) {
            allow(
                keys, component->type,
                described(component->summary, or_null(schema_of_table(s, component->parameters))));
        }
    }
    return keys;
}

/* Where no stage has an id, the key of an override must start with a kind or a top-level key. */
static json_t *rule_on_ids(json_t *heads) {
    static const char holds_no_id[] =
        "{\"propertyNames\": {\"not\": {\"const\": \"id\"}},"
        " \"additionalProperties\": {\"$ref\": \"#/definitions/without-ids\"},"
        " \"items\": {\"$ref\": \"#/definitions/without-ids\"}}";
    json_t *known =
        json_pack("{s:{s:s+}}", "propertyNames", "pattern", "^", json_string_value(heads));
    json_decref(heads);
    return json_pack("{s:o, s:{s:{s:O, s:{s:o}}}}", "if", json_loads(holds_no_id, 0, NULL), "then",
                     "properties", "sweep", known, "compare", "additionalProperties", known);
}

static json_t *schema_of_pipeline(const ll_context *context) {
    const schema s = {context, json_object()};
    json_t *keys = top_level_of(&s);
    json_t *rule = rule_on_ids(define_overrides(&s, json_incref(keys)));
    json_object_set(s.definitions, "without-ids", json_object_get(rule, "if"));
    allow(keys, "plot", schema_of_plot(&s));
    allow(keys, "compare",
          described("Named variants, each a mapping of overrides. The first is the baseline.",
                    json_pack("{s:[ss], s:o}", "type", "object", "null", "additionalProperties",
                              reference_to("variant"))));
    allow(keys, "sweep",
          described("Overrides with a list or a range each: a variant for every combination.",
                    reference_to("sweep")));
    return json_pack("{s:s, s:s, s:[s], s:[o, o, {s:{s:[ss]}}], s:o}", "$schema",
                     "http://json-schema.org/draft-07/schema#", "title", "A linkloom pipeline",
                     "required", "chain", "allOf", mapping_of(keys), rule, "not", "required",
                     "ebn0_db", "esn0_db", "definitions", s.definitions);
}

ll_status ll_text_write_schema(FILE *file, const ll_context *context, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return LL_FAILED;
    }
    json_t *whole = schema_of_pipeline(context);
    if (!whole) {
        ll_fail(error, LL_NOWHERE,
                "cannot make the schema: out of memory, or a plugin's name is no UTF-8");
        return LL_FAILED;
    }
    (void)json_dumpf(whole, file, JSON_INDENT(1) | JSON_REAL_PRECISION(15)); /* ferror() tells */
    fputc('\n', file);
    json_decref(whole);
    return LL_OK;
}
