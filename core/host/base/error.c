#include "host/base/base.h"

#include <stdlib.h>

/* User text ends up in messages, where a control character could garble the terminal. */
static void copy_printable(char *to, size_t to_bytes, const char *from) {
    size_t length = 0;
    for (; from[length] && length + 1 < to_bytes; length++) {
        const unsigned char byte = (unsigned char)from[length];
        to[length] = (char)(byte < ' ' || byte == 0x7F ? ' ' : byte);
    }
    to[length] = '\0';
}

void ll_error_set(ll_error *error, ll_status status, ll_place place, const char *format,
                  va_list arguments) {
    char *cause = ll_try_vformat(format, arguments);
    char *line_break = cause ? strrchr(cause, '\n') : NULL;
    if (line_break) {
        *line_break = '\0';
    }
    error->status = status;
    error->line = place.line;
    error->column = place.column;
    copy_printable(error->file, sizeof error->file, place.file ? place.file : "");
    copy_printable(error->cause, sizeof error->cause, cause ? cause : "out of memory");
    copy_printable(error->hint, sizeof error->hint, line_break ? line_break + 1 : "");
    free(cause);
}

bool ll_refuse(ll_error *error, ll_place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(error, LL_BAD_INPUT, place, format, arguments);
    va_end(arguments);
    return false;
}

bool ll_fail(ll_error *error, ll_place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(error, LL_FAILED, place, format, arguments);
    va_end(arguments);
    return false;
}

void ll_error_prefix(ll_error *error, const char *prefix) {
    char cause[2 * sizeof error->cause];
    (void)snprintf(cause, sizeof cause, "%.*s%s", (int)sizeof error->cause, prefix, error->cause);
    copy_printable(error->cause, sizeof error->cause, cause);
}
