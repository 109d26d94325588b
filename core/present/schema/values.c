/* Schemas of parameters and components. They follow what pipeline/values.c takes. */
#include "host/pipeline/keys.h"
#include "present/schema/schema.h"

#include <ctype.h>
#include <math.h>

json_t *either(json_t *one, json_t *other) {
    return json_pack("{s:[oo]}", "anyOf", one, other);
}

json_t *or_null(json_t *value) {
    return either(value, json_pack("{s:s}", "type", "null"));
}

json_t *list_of(json_t *item) {
    return json_pack("{s:s, s:i, s:o}", "type", "array", "minItems", 1, "items", item);
}

json_t *mapping_of(json_t *properties) {
    return json_pack("{s:s, s:o, s:b}", "type", "object", "properties", properties,
                     "additionalProperties", false);
}

json_t *described(const char *description, json_t *value) {
    if (json_object_get(value, "$ref")) { /* draft 7 ignores what stands beside a reference */
        value = json_pack("{s:[o]}", "allOf", value);
    }
    json_object_set_new(value, "description", json_string(description));
    return value;
}

/* A JSON pointer inside a URI, and a plugin's names may hold anything. */
json_t *reference_to(const char *definition) {
    json_t *pointer = json_string("#/definitions/");
    for (const char *c = definition; *c; c++) {
        const char *start = json_string_value(pointer);
        const unsigned char byte = (unsigned char)*c;
        json_t *longer = isalnum(byte) || strchr("-_.", byte) ? json_sprintf("%s%c", start, byte)
                         : strchr("~/", byte) ? json_sprintf("%s~%d", start, byte == '/')
                                              : json_sprintf("%s%%%02X", start, byte);
        json_decref(pointer);
        pointer = longer;
    }
    return json_pack("{s:o}", "$ref", pointer);
}

static bool takes_already(const json_t *known, const json_t *value) {
    const json_t *parts = json_object_get(known, "anyOf");
    bool found = json_equal(known, value);
    for (size_t i = 0; !found && i < json_array_size(parts); i++) {
        found = takes_already(json_array_get(parts, i), value);
    }
    return found;
}

void allow(json_t *properties, const char *name, json_t *value) {
    json_t *known = json_object_get(properties, name);
    if (takes_already(known, value)) {
        json_decref(value);
    } else {
        json_object_set_new(properties, name, known ? either(json_incref(known), value) : value);
    }
}

/* Where an editor's YAML sees a number or a boolean, linkloom still sees the text. */
static json_t *any_text(void) {
    return json_pack("{s:[sss]}", "type", "string", "number", "boolean");
}

static json_t *json_of_limit(double limit) {
    return limit == floor(limit) && fabs(limit) < 0x1p63 ? json_integer((json_int_t)limit)
                                                         : json_real(limit);
}

static double octal_digits_as_decimal(double value) {
    return value < 8 ? value : 10 * octal_digits_as_decimal(floor(value / 8)) + fmod(value, 8);
}

/* Some YAML readers leave 1e6, 1_000 or 0o13 as text, which has no range. An octal number may
 * reach us as its value or as its digits. */
static json_t *schema_of_number(const ll_parameter *parameter) {
    const bool is_octal = parameter->type == LL_OCTAL;
    json_t *number = json_pack(
        "{s:[ss], s:s}", "type", parameter->type == LL_REAL ? "number" : "integer", "string",
        "pattern",
        is_octal ? "^((0o)?[0-7]+|0b[01]+)$" : "^[-+]?\\.?[0-9][0-9_.]*([eE][-+]?[0-9]+)?$");
    if (parameter->min != 0 || parameter->max != 0) {
        const double max =
            is_octal ? octal_digits_as_decimal(fmin(parameter->max, 0x1p63)) : parameter->max;
        json_object_set_new(number, "minimum", json_of_limit(parameter->min));
        json_object_set_new(number, "maximum", json_of_limit(max));
    }
    return number;
}

/* Strict validators refuse a whole schema if an enum lists a value twice. */
static void add_choice(json_t *choices, json_t *value) {
    bool is_new = value != NULL;
    for (size_t i = 0; is_new && i < json_array_size(choices); i++) {
        is_new = !json_equal(json_array_get(choices, i), value);
    }
    if (is_new) {
        json_array_append(choices, value);
    }
    json_decref(value);
}

static json_t *schema_of_choice(const ll_parameter *parameter) {
    json_t *choices = json_array();
    for (const char *const *choice = parameter->choices; *choice; choice++) {
        add_choice(choices, json_string(*choice));
        add_choice(choices, json_loads(*choice, JSON_DECODE_ANY, NULL)); /* 16, true */
    }
    return json_pack("{s:o}", "enum", choices);
}

static json_t *schema_of_item(const schema *s, const ll_parameter *parameter) {
    switch (parameter->type) {
    case LL_INTEGER:
    case LL_REAL:
    case LL_OCTAL:
        return schema_of_number(parameter);
    case LL_BOOLEAN:
        return json_pack("{s:[bbssss]}", "enum", true, false, "yes", "no", "on", "off");
    case LL_CHOICE:
        return schema_of_choice(parameter);
    case LL_COMPONENT:
        return schema_of_kind(s, parameter->kind, false);
    case LL_GROUP:
        return parameter->flags & LL_SHORTHAND
                   ? either(schema_of_table(s, parameter->members),
                            schema_of_parameter(s, parameter->members[0]))
                   : schema_of_table(s, parameter->members);
    case LL_TEXT:
    case LL_PATH:
        break;
    }
    return any_text();
}

json_t *schema_of_parameter(const schema *s, const ll_parameter *parameter) {
    json_t *value = schema_of_item(s, parameter);
    const int depth = parameter->flags & LL_MATRIX ? 2 : (parameter->flags & LL_LIST) != 0;
    for (int i = 0; i < depth; i++) {
        value = either(value, list_of(json_incref(value)));
    }
    value = described(parameter->help, value);
    json_object_set_new(value, "default", json_of_preset(parameter));
    return value;
}

json_t *schema_of_table(const schema *s, const ll_parameter *const *parameters) {
    json_t *properties = json_object();
    json_t *required = json_array();
    for (; *parameters; parameters++) {
        allow(properties, (*parameters)->name, schema_of_parameter(s, *parameters));
        if ((*parameters)->flags & LL_REQUIRED) {
            json_array_append_new(required, json_string((*parameters)->name));
        }
    }
    json_t *mapping = mapping_of(properties);
    json_object_set_new(mapping, "required", required);
    return mapping;
}

bool is_stage(const ll_component *component) {
    return component->role != LL_ROLE_NESTED && !ll_is_written_at_top(component);
}

void allow_stage_keys(const schema *s, json_t *properties) {
    allow(properties, ll_stream_key.name, schema_of_parameter(s, &ll_stream_key));
    allow(properties, "id", described("Names the stage, for overrides and \"for\".", any_text()));
    allow(properties, "for", described("The id of the stage that this one undoes.", any_text()));
}

static void allow_host_keys(const schema *s, json_t *properties, bool as_stage) {
    allow(properties, "type", json_true());
    if (as_stage) {
        allow_stage_keys(s, properties);
    } else {
        allow(properties, ll_stream_key.name, schema_of_parameter(s, &ll_stream_key));
    }
}

static json_t *named(const char *type, const char *summary) {
    return described(summary, json_pack("{s:s}", "const", type));
}

/* Without a type, the partner or the preset picks one, so any type's parameters will do. */
static json_t *define_kind(const schema *s, const char *kind, bool as_stage) {
    json_t *types = json_array();
    json_t *cases = json_array();
    json_t *of_any_type = json_object();
    const ll_component *component = NULL;
    for (size_t i = 0; (component = ll_context_component(s->context, i)); i++) {
        if (strcmp(component->kind, kind) != 0 || (as_stage && !is_stage(component))) {
            continue;
        }
        json_t *mapping = schema_of_table(s, component->parameters);
        json_t *properties = json_object_get(mapping, "properties");
        for (const ll_parameter *const *each = component->parameters; *each; each++) {
            allow(of_any_type, (*each)->name,
                  json_incref(json_object_get(properties, (*each)->name)));
        }
        allow_host_keys(s, properties, as_stage);
        json_array_append_new(types, named(component->type, component->summary));
        json_array_append_new(cases, json_pack("{s:{s:{s:{s:s}}}, s:o}", "if", "properties", "type",
                                               "const", component->type, "then", mapping));
    }
    if (as_stage && !ll_context_find(s->context, kind, "none", &(ll_error){0})) {
        json_array_append_new(types, named("none", "Holds a place for a variant to fill"));
    }
    json_t *name = json_array_size(types) ? json_pack("{s:O}", "anyOf", types) : json_false();
    json_decref(types);
    json_array_append_new(cases, json_pack("{s:{s:O}}", "properties", "type", name));
    allow_host_keys(s, of_any_type, as_stage);
    json_object_set(of_any_type, "type", name);
    json_t *as_mapping = json_pack("{s:{s:[s]}, s:{s:o}, s:o}", "if", "required", "type", "then",
                                   "allOf", cases, "else", mapping_of(of_any_type));
    return json_pack("{s:{s:s}, s:o, s:o}", "if", "type", "object", "then", as_mapping, "else",
                     as_stage ? or_null(name) : name);
}

json_t *schema_of_kind(const schema *s, const char *kind, bool as_stage) {
    json_t *text = json_sprintf("%s.%s", as_stage ? "stage" : "nested", kind);
    const char *name = text ? json_string_value(text) : "";
    if (!json_object_get(s->definitions, name)) {
        json_object_set_new(s->definitions, name, json_true()); /* a kind may nest itself */
        json_object_set_new(s->definitions, name, define_kind(s, kind, as_stage));
    }
    json_t *reference = reference_to(name);
    json_decref(text);
    return reference;
}
