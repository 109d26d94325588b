/* Changing bytes at random seldom gets past the parameter tables. So every other mutation adds an
 * override that is drawn from those tables, which reaches the plugins' own checks. */
#include "fuzz/fuzz.h"
#include "host/loader/loader.h"

#include <stdlib.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);

typedef struct drawing {
    ll_arena arena;
    unsigned seed;
} drawing;

static size_t below(drawing *d, size_t limit) {
    return (size_t)rand_r(&d->seed) % limit;
}

static const char *one_of(drawing *d, const char *const *words) {
    size_t count = 1;
    while (words[count]) {
        count++;
    }
    return words[below(d, count)];
}

/* Of any kind, if `kind` is NULL. */
static const ll_component *draw_component(drawing *d, const char *kind) {
    const ll_context *context = fuzz_context();
    const ll_component *drawn = NULL;
    for (size_t i = 0, n_seen = 0; i < context->n_entries; i++) {
        const ll_component *component = context->entries[i].component;
        if ((!kind || ll_same_name(kind, component->kind)) && below(d, ++n_seen) == 0) {
            drawn = component;
        }
    }
    REQUIRE(drawn);
    return drawn;
}

static const char *draw_value(drawing *d, const ll_parameter *parameter);

static const char *draw_mapping(drawing *d, const char *type, const ll_parameter *const *table) {
    const char *members = type ? ll_format(&d->arena, "type: %s", type) : "";
    for (; *table; table++) {
        if (((*table)->flags & LL_REQUIRED) || below(d, 3) == 0) {
            const char *member =
                ll_format(&d->arena, "%s: %s", (*table)->name, draw_value(d, *table));
            members = ll_join(&d->arena, members, ", ", member);
        }
    }
    return ll_format(&d->arena, "{%s}", members);
}

static const char *draw_number(drawing *d, const ll_parameter *parameter) {
    const double near_least = parameter->min + (double)below(d, (size_t)2 << below(d, 12));
    const double choices[] = {parameter->min, parameter->max, parameter->max / 2, near_least,
                              near_least < parameter->max ? near_least : parameter->min + 1};
    const double number = choices[below(d, LL_COUNT(choices))];
    return parameter->type == LL_OCTAL ? ll_format(&d->arena, "%o", (unsigned)number)
                                       : ll_format(&d->arena, "%.17g", number);
}

static const char *draw_item(drawing *d, const ll_parameter *parameter) {
    const ll_component *component = NULL;
    switch (parameter->type) {
    case LL_BOOLEAN:
        return one_of(d, LL_NAMES("true", "false"));
    case LL_CHOICE:
        return one_of(d, parameter->choices);
    case LL_TEXT:
        return one_of(d, LL_NAMES("0", "1", "10", "01", "11", "1101", "0x1021", "1/3", "''"));
    case LL_PATH:
        return one_of(d, LL_NAMES("data.txt", "new.txt", "pipeline.yaml", "."));
    case LL_GROUP:
        return draw_mapping(d, NULL, parameter->members);
    case LL_COMPONENT:
        component = draw_component(d, parameter->kind);
        return draw_mapping(d, component->type, component->parameters);
    default:
        return draw_number(d, parameter);
    }
}

static const char *draw_value(drawing *d, const ll_parameter *parameter) {
    if (!(parameter->flags & (LL_LIST | LL_MATRIX))) {
        return draw_item(d, parameter);
    }
    ll_list_text items = {0};
    for (size_t n_left = 1 + below(d, 4); n_left > 0; n_left--) {
        ll_list_text_add(&d->arena, &items, draw_item(d, parameter));
    }
    return ll_list_text_finish(&d->arena, &items, "[]");
}

static const char *draw_override(drawing *d) {
    const ll_component *component = draw_component(d, NULL);
    size_t n_parameters = 0;
    while (component->parameters[n_parameters]) {
        n_parameters++;
    }
    if (n_parameters == 0 || below(d, 2)) {
        return ll_format(&d->arena, "\n--set %s=%s", component->kind,
                         draw_mapping(d, component->type, component->parameters));
    }
    const ll_parameter *parameter = component->parameters[below(d, n_parameters)];
    return ll_format(&d->arena, "\n--set %s.%s=%s", component->kind, parameter->name,
                     draw_value(d, parameter));
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    drawing d = {.seed = seed};
    const char *line = below(&d, 2) ? draw_override(&d) : "";
    const size_t length = strlen(line);
    if (length && size + length <= max_size) {
        size = (size_t)((uint8_t *)mempcpy(data + size, line, length) - data);
    } else {
        size = LLVMFuzzerMutate(data, size, max_size);
    }
    ll_arena_free(&d.arena);
    return size;
}
