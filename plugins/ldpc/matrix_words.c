#include "ldpc/matrix_file.h"

#include <stdarg.h>

enum {
    MESSAGE_BYTES = 512,
    MOST_TITLE_WORDS = 10000,
    PLAIN_DIGITS = 18 /* always fit in 64 bits */
};

void take_word(matrix_file *f) {
    f->place = f->word.place;
    f->is_at_end = !ll_read_word(&f->reader, &f->word);
}

static void rewind_file(matrix_file *f) {
    rewind(f->data.file);
    f->reader = (ll_word_reader){.text.file = f->data.file};
    f->word.place = (ll_text_place){1, 1};
    take_word(f);
}

static bool looks_like_number(const char *text) {
    text += *text == '-' || *text == '+';
    return *text == '\0' || (*text >= '0' && *text <= '9');
}

void restart_file(matrix_file *f) {
    rewind_file(f);
    for (size_t i = 0; i < MOST_TITLE_WORDS && !f->is_at_end && !looks_like_number(f->word.text);
         i++) {
        take_word(f);
    }
    if (!f->is_at_end) {
        const size_t first_line = f->word.place.line;
        for (rewind_file(f); !f->is_at_end && f->word.place.line < first_line;) {
            take_word(f);
        }
    }
}

bool parse_whole_number(const char *text, int64_t *number) {
    /* The general parser is many times slower, and a matrix has millions of plain numbers. */
    const char *digits = text + (*text == '-');
    size_t n_digits = 0;
    int64_t size = 0;
    for (; n_digits < PLAIN_DIGITS && digits[n_digits] >= '0' && digits[n_digits] <= '9';
         n_digits++) {
        size = 10 * size + (digits[n_digits] - '0');
    }
    *number = digits == text ? size : -size;
    return (n_digits > 0 && !digits[n_digits]) || ll_parse_integer(text, number);
}

bool take_number(matrix_file *f, const char *what, size_t least, size_t most, size_t *number) {
    int64_t value = 0;
    if (f->is_at_end) {
        return refuse_line(f, "the file ends where %s should follow\nit may have been cut short",
                           what);
    }
    if (f->word.is_cut || !parse_whole_number(f->word.text, &value) || value < (int64_t)least ||
        value > (int64_t)most) {
        f->place = f->word.place;
        return refuse_line(f, "\"%.40s\" cannot be %s\nthat is a whole number from %zu to %zu",
                           f->word.text, what, least, most);
    }
    *number = (size_t)value;
    take_word(f);
    return true;
}

bool refuse_line(const matrix_file *f, const char *format, ...) {
    char message[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (ll_check_read(f->config, &f->data) == LL_OK) {
        f->config->host->refuse(f->config, f->data.parameter, "%s:%zu:%zu: %s", f->data.path,
                                f->place.line, f->place.column, message);
    }
    return false;
}
