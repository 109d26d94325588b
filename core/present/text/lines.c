/* Keeps text within the width of a terminal. */
#include "present/text/text.h"

#include <linkloom/sdk/text_reader.h>

#include <errno.h>
#include <stdlib.h>
#include <sys/ioctl.h>

enum {
    USUAL_WIDTH = 80,
    GREATEST_WIDTH = 120
};

int ll_page_width(FILE *file) {
    struct winsize window = {0};
    const int cause = errno; /* of a failed write, which the caller has yet to report */
    const bool is_wide =
        ioctl(fileno(file), TIOCGWINSZ, &window) == 0 && window.ws_col > USUAL_WIDTH;
    errno = cause;
    return is_wide ? (int)ll_smaller(window.ws_col, GREATEST_WIDTH) : USUAL_WIDTH;
}

/* In bytes. An interval in brackets stays whole, and a unit stays with its number. */
static size_t length_that_fits(const char *text, int room) {
    size_t last_break = 0;
    size_t at = 0;
    bool is_in_brackets = false;
    for (int width = 0; text[at] && (width += ll_starts_character(text[at])) <= room + 1; at++) {
        is_in_brackets = text[at] == '[' || (is_in_brackets && text[at] != ']');
        if (text[at] == ' ' && at && text[at - 1] != ' ' && !is_in_brackets &&
            strncmp(text + at, " dB", strlen(" dB")) != 0) {
            last_break = at;
        } else if (width > room) {
            return last_break ? last_break : at;
        }
    }
    return text[at] ? last_break : at;
}

void ll_print_wrapped(FILE *file, int indent, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *whole = ll_try_vformat(format, arguments);
    va_end(arguments);
    const int page_width = ll_page_width(file);
    const char *rest = whole ? whole : "(out of memory)";
    for (int margin = 0; *rest; margin = indent) {
        const size_t length = length_that_fits(rest, page_width - margin);
        fprintf(file, "%*s%.*s\n", margin, "", (int)length, rest);
        rest += length + strspn(rest + length, " ");
    }
    free(whole);
}
