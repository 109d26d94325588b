/* The parameter tables as a JSON Schema, in draft 7, which editors know best.
 * Each function takes over the JSON values that it is given, and gives a new one. */
#ifndef LL_SCHEMA_H
#define LL_SCHEMA_H

#include "host/loader/loader.h"

#include <jansson.h>

typedef struct schema {
    const ll_context *context;
    json_t *definitions;
} schema;

/* presets.c: NULL if the text is no YAML. */
json_t *json_of_preset(const ll_parameter *parameter);

/* values.c */
json_t *either(json_t *one, json_t *other);
json_t *or_null(json_t *value);
json_t *list_of(json_t *item);
json_t *mapping_of(json_t *properties);
json_t *described(const char *description, json_t *value);
json_t *reference_to(const char *definition);
/* Widens what `properties` takes under `name`, so that it takes `value` too. */
void allow(json_t *properties, const char *name, json_t *value);
json_t *schema_of_parameter(const schema *s, const ll_parameter *parameter);
json_t *schema_of_table(const schema *s, const ll_parameter *const *parameters);
/* Any component of the kind, by its name or as a mapping. */
json_t *schema_of_kind(const schema *s, const char *kind, bool as_stage);
void allow_stage_keys(const schema *s, json_t *properties);
bool is_stage(const ll_component *component);

/* overrides.c: defines "variant" and "sweep". Gives the pattern of the keys that start with
 * a kind or a top-level key, not with a stage's id. */
json_t *define_overrides(const schema *s, json_t *top_level);

#endif
