#include "host/base/base.h"

#include <linkloom/sdk/text_reader.h>

/* A program that embeds the library may have chosen a decimal comma. */
static locale_t enter_c_locale(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t previous) {
    freelocale(uselocale(previous));
}

char *ll_vformat(ll_arena *arena, const char *format, va_list arguments) {
    locale_t previous = enter_c_locale();
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    leave_c_locale(previous); /* in case memory runs out */
    const size_t bytes = length < 0 ? 1 : (size_t)length + 1;
    char *text = LL_NEW(arena, char, bytes);
    previous = enter_c_locale();
    (void)vsnprintf(text, bytes, format, arguments);
    leave_c_locale(previous);
    return text;
}

char *ll_format(ll_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = ll_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

void ll_print(FILE *file, const char *format, ...) {
    locale_t previous = enter_c_locale();
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(file, format, arguments);
    va_end(arguments);
    leave_c_locale(previous);
}

char *ll_try_vformat(const char *format, va_list arguments) {
    locale_t previous = enter_c_locale();
    char *text = NULL;
    const bool ok = vasprintf(&text, format, arguments) >= 0;
    leave_c_locale(previous);
    return ok ? text : NULL;
}

const char *ll_join(ll_arena *arena, const char *list, const char *separator, const char *item) {
    return list && *list ? ll_format(arena, "%s%s%s", list, separator, item) : item;
}

void ll_list_text_add(ll_arena *arena, ll_list_text *list, const char *item) {
    LL_APPEND(arena, const char *, list->items, list->n_items, item);
}

const char *ll_list_text_finish(ll_arena *arena, const ll_list_text *list, const char brackets[2]) {
    size_t bytes = sizeof "[]";
    for (size_t i = 0; i < list->n_items; i++) {
        bytes += strlen(list->items[i]) + strlen(", ");
    }
    char *text = LL_NEW(arena, char, bytes);
    char *end = text;
    *end++ = brackets[0];
    for (size_t i = 0; i < list->n_items; i++) {
        end = stpcpy(i ? stpcpy(end, ", ") : end, list->items[i]);
    }
    *end = brackets[1];
    return text;
}

bool ll_same_name(const char *a, const char *b) {
    if (!a || !b) {
        return false;
    }
    while (*a && ll_lower_case(*a) == ll_lower_case(*b)) {
        a++;
        b++;
    }
    return !*a && !*b;
}

int ll_width_of(const char *text) {
    int width = 0;
    for (; *text; text++) {
        width += ll_starts_character(*text);
    }
    return width;
}
