/* Components, parameters and checked values as text. */
#include "host/pipeline/pipeline.h"

#include <inttypes.h>

const char *ll_component_in_words(ll_arena *arena, const ll_component *component) {
    return ll_format(arena, "%s \"%s\"", component->kind, component->type);
}

/* 2^63 is what INT64_MAX becomes as a double. */
static const char *limit_in_words(ll_arena *arena, double limit) {
    return limit >= 0x1p63 ? ll_format(arena, "%" PRId64, INT64_MAX)
                           : ll_format(arena, "%.0f", limit);
}

static const char *range_in_words(ll_arena *arena, const ll_parameter *parameter) {
    if (parameter->min == 0 && parameter->max == 0) {
        return "";
    }
    if (parameter->type == LL_OCTAL) {
        return ll_format(arena, " from %" PRIo64 " to %" PRIo64, (uint64_t)parameter->min,
                         (uint64_t)parameter->max);
    }
    if (parameter->type == LL_INTEGER) {
        return ll_format(arena, " from %s to %s", limit_in_words(arena, parameter->min),
                         limit_in_words(arena, parameter->max));
    }
    return ll_format(arena, " from %.9g to %.9g", parameter->min, parameter->max);
}

static const char *item_in_words(ll_arena *arena, const ll_parameter *parameter) {
    const char *names = "";
    switch (parameter->type) {
    case LL_INTEGER:
        return ll_format(arena, "a whole number%s", range_in_words(arena, parameter));
    case LL_REAL:
        return ll_format(arena, "a number%s", range_in_words(arena, parameter));
    case LL_OCTAL:
        return ll_format(arena, "an octal number%s", range_in_words(arena, parameter));
    case LL_BOOLEAN:
        return "true or false";
    case LL_CHOICE:
        for (const char *const *choice = parameter->choices; *choice; choice++) {
            names = ll_join(arena, names, choice[1] ? ", " : " or ", *choice);
        }
        return names;
    case LL_PATH:
        return "a file name";
    case LL_COMPONENT:
        return ll_format(arena, "a component of the kind %s", parameter->kind);
    case LL_GROUP:
        for (const ll_parameter *const *member = parameter->members; *member; member++) {
            names = ll_join(arena, names, ", ", (*member)->name);
        }
        if ((parameter->flags & LL_SHORTHAND) && parameter->members[0]) {
            return ll_format(arena, "a mapping {%s}, or just the value of \"%s\"", names,
                             parameter->members[0]->name);
        }
        return ll_format(arena, "a mapping {%s}", names);
    case LL_TEXT:
        break;
    }
    return "text";
}

const char *ll_parameter_in_words(ll_arena *arena, const ll_parameter *parameter) {
    return ll_format(arena, "%s%s", item_in_words(arena, parameter),
                     parameter->flags & LL_MATRIX
                         ? ", or a list of them, or a list of equally long such lists"
                     : parameter->flags & LL_LIST ? ", or a list of them"
                                                  : "");
}

void ll_parameter_describe(const ll_parameter *parameter, char *text, size_t text_bytes) {
    ll_arena arena = {0};
    (void)snprintf(text, text_bytes, "%s", ll_parameter_in_words(&arena, parameter));
    ll_arena_free(&arena);
}

static const char *real_text(ll_arena *arena, double value) {
    const char *text = ll_format(arena, "%.15g", value);
    double read_back = 0;
    return ll_parse_real(text, &read_back) && read_back == value ? text
                                                                 : ll_format(arena, "%.17g", value);
}

static const char *quoted(ll_arena *arena, const char *text) {
    char *result = LL_NEW(arena, char, 2 * strlen(text) + sizeof "\"\"");
    char *end = result;
    *end++ = '"';
    for (; *text; text++) {
        if (*text == '"' || *text == '\\') {
            *end++ = '\\';
        }
        *end++ = *text;
    }
    *end = '"';
    return result;
}

static const char *members_text(ll_arena *arena, const ll_checked *checked) {
    ll_list_text members = {0};
    if (checked->component) {
        ll_list_text_add(arena, &members, ll_format(arena, "type: %s", checked->component->type));
    }
    for (size_t i = 0; i < checked->value.n_items; i++) {
        const ll_value *member = checked->value.items[i];
        if (member->present) {
            ll_list_text_add(
                arena, &members,
                ll_format(arena, "%s: %s", member->name, ll_value_text(arena, member)));
        }
    }
    if (checked->stream) {
        ll_list_text_add(arena, &members, ll_format(arena, "stream: %" PRIu64, checked->stream));
    }
    return checked->component && members.n_items == 1 ? checked->component->type
                                                      : ll_list_text_finish(arena, &members, "{}");
}

static const char *list_text(ll_arena *arena, const ll_value *list) {
    ll_list_text items = {0};
    for (size_t i = 0; i < list->n_items; i++) {
        const ll_value *item = list->items[i];
        /* Without its brackets, a column would read back as a row. */
        const bool in_column = ll_checked_of(item)->is_list && item->n_items == 1;
        ll_list_text_add(arena, &items,
                         in_column ? ll_format(arena, "[%s]", ll_value_text(arena, item))
                                   : ll_value_text(arena, item));
    }
    return ll_list_text_finish(arena, &items, "[]");
}

const char *ll_value_text(ll_arena *arena, const ll_value *value) {
    const ll_checked *checked = ll_checked_of(value);
    if (checked->is_list) {
        return value->n_items == 1 ? ll_value_text(arena, value->items[0])
                                   : list_text(arena, value);
    }
    switch (checked->parameter ? checked->parameter->type : LL_COMPONENT) {
    case LL_INTEGER:
        return ll_format(arena, "%" PRId64, value->integer);
    case LL_OCTAL:
        return ll_format(arena, "%" PRIo64, (uint64_t)value->integer);
    case LL_REAL:
        return real_text(arena, value->real);
    case LL_BOOLEAN:
        return value->integer ? "true" : "false";
    case LL_CHOICE:
        return value->text;
    case LL_TEXT:
    case LL_PATH:
        return quoted(arena, value->text);
    case LL_COMPONENT:
    case LL_GROUP:
        break;
    }
    return members_text(arena, checked);
}
