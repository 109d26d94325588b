/* The keys of "compare" and "sweep": a dotted path for each value that the tables lead to. */
#include "host/pipeline/keys.h"
#include "present/schema/schema.h"

#include <stdlib.h>

enum {
    MAX_DEPTH = 4 /* a kind may nest itself */
};

typedef struct paths {
    const schema *schema;
    json_t *values; /* by path */
} paths;

static void add_table(const paths *p, const char *start, const ll_parameter *const *parameters,
                      int depth);
static void add_path(const paths *p, const char *start, const ll_parameter *parameter, int depth);

static void add_table(const paths *p, const char *start, const ll_parameter *const *parameters,
                      int depth) {
    for (; parameters && *parameters; parameters++) {
        add_path(p, start, *parameters, depth);
    }
}

static void add_component(const paths *p, const char *start, const ll_component *component,
                          int depth) {
    const char *const types[] = {component->type, is_stage(component) ? "none" : NULL, NULL};
    const ll_parameter type = {
        .name = "type", .type = LL_CHOICE, .choices = types, .help = component->summary};
    add_path(p, start, &type, depth);
    add_path(p, start, &ll_stream_key, depth);
    add_table(p, start, component->parameters, depth);
}

static void add_path(const paths *p, const char *start, const ll_parameter *parameter, int depth) {
    json_t *text = json_sprintf("%s%s%s", start, *start ? "." : "", parameter->name);
    const char *path = json_string_value(text);
    if (!path) {
        return;
    }
    allow(p->values, path, schema_of_parameter(p->schema, parameter));
    add_table(p, path, parameter->members, depth + 1);
    const ll_component *nested = NULL;
    for (size_t i = 0; parameter->type == LL_COMPONENT && depth < MAX_DEPTH &&
                       (nested = ll_context_component(p->schema->context, i));
         i++) {
        if (strcmp(nested->kind, parameter->kind) == 0) {
            add_component(p, path, nested, depth + 1);
        }
    }
    json_decref(text);
}

/* At the top level, "none" restores a default as null does. */
static void add_top_level(const paths *p, json_t *top_level) {
    add_table(p, "", ll_top_level_keys, 0);
    add_table(p, "ebn0_db", ll_points_as_range.members, 1);
    add_table(p, "esn0_db", ll_points_as_range.members, 1);
    const ll_component *component = NULL;
    for (size_t i = 0; (component = ll_context_component(p->schema->context, i)); i++) {
        if (ll_is_written_at_top(component)) {
            add_table(p, component->type, component->parameters, 1);
        }
    }
    json_object_update(p->values, top_level);
    json_object_del(p->values, "name");
    const char *path = NULL;
    json_t *value = NULL;
    json_object_foreach(p->values, path, value) {
        allow(p->values, path, json_pack("{s:s}", "const", "none"));
    }
}

static json_t *pattern_of_heads(json_t *values) {
    char *heads = NULL;
    size_t n_bytes = 0;
    FILE *stream = open_memstream(&heads, &n_bytes);
    if (!stream) {
        return NULL;
    }
    const char *path = NULL;
    json_t *value = NULL;
    json_object_foreach(values, path, value) {
        if (!strchr(path, '.')) {
            fputc('|', stream);
            for (const char *c = path; *c; c++) {
                fprintf(stream, "%s%c", strchr("\\^$*+?()[]{}|", *c) ? "\\" : "", *c);
            }
        }
    }
    /* yaml-language-server checks the merge key too. */
    json_t *pattern = fclose(stream) == 0 ? json_sprintf("(<<|name%s)(\\.|$)", heads) : NULL;
    free(heads);
    return pattern;
}

/* A key that starts with no kind may start with an id, and what follows that is unknown here. */
static json_t *mapping_of_overrides(json_t *properties, const json_t *heads) {
    json_t *mapping = mapping_of(properties);
    json_t *others = json_sprintf("^(?!%s)", json_string_value(heads));
    json_object_set_new(mapping, "patternProperties",
                        json_pack("{s:b}", json_string_value(others), true));
    json_decref(others);
    return or_null(mapping);
}

json_t *define_overrides(const schema *s, json_t *top_level) {
    const paths p = {s, json_object()};
    add_top_level(&p, top_level);
    json_decref(top_level);
    const ll_component *component = NULL;
    for (size_t i = 0; (component = ll_context_component(s->context, i)); i++) {
        if (is_stage(component)) {
            allow(p.values, component->kind, schema_of_kind(s, component->kind, true));
            add_component(&p, component->kind, component, 1);
        }
    }
    json_object_set_new(s->definitions, "swept-range", schema_of_parameter(s, &ll_sweep_as_range));
    json_t *in_variant = json_object();
    json_t *in_sweep = json_object();
    const char *path = NULL;
    json_t *value = NULL;
    json_object_foreach(p.values, path, value) {
        json_t *text = json_sprintf("override.%s", path);
        const char *name = text ? json_string_value(text) : "";
        json_object_set_new(s->definitions, name, or_null(json_incref(value)));
        json_object_set_new(in_variant, path, reference_to(name));
        json_object_set_new(in_sweep, path,
                            either(list_of(reference_to(name)), reference_to("swept-range")));
        json_decref(text);
    }
    json_t *heads = pattern_of_heads(p.values);
    json_object_set_new(s->definitions, "variant", mapping_of_overrides(in_variant, heads));
    json_object_set_new(s->definitions, "sweep", mapping_of_overrides(in_sweep, heads));
    json_decref(p.values);
    return heads;
}
