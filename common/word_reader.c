#include <linkloom/sdk/word_reader.h>

static int next_character(ll_word_reader *reader) {
    const bool was_holding = reader->is_holding;
    reader->is_holding = false;
    return was_holding ? reader->held : ll_read_character(&reader->text);
}

static bool ends_line(int c) {
    return c == '\n' || c == EOF;
}

static bool starts_comment(int c) {
    return c == '#' || c == '%';
}

static bool is_digit(int c) {
    return c >= '0' && c <= '9';
}

static bool is_in_word(int c) {
    static const char others[] = " \t\f,;[]{}\"'#%";
    return is_digit(c) || c == '.' ||
           (!ends_line(c) && c != LL_NO_BREAK_SPACE &&
            (c > '~' || !memchr(others, c, sizeof others - 1)));
}

/* Gives the first character of a word or a comment, or the end of the line. */
static int skip_gap(ll_word_reader *reader, bool *is_bare_comma) {
    int c = next_character(reader);
    const int first = c;
    size_t length = 0;
    for (; !ends_line(c) && !starts_comment(c) && !is_in_word(c); length++) {
        c = next_character(reader);
    }
    *is_bare_comma = first == ',' && length == 1;
    return c;
}

static char as_ascii(int c) {
    return (char)(c > ' ' && c <= '~' ? c : c == LL_MINUS_SIGN ? '-' : '?');
}

/* A spreadsheet's #N/A or #DIV/0! must not hide its row, so it is left in `text` as a word. Gives
 * its length, or 0 for a real comment. */
static size_t skip_comment(ll_word_reader *reader, int *c, char *text) {
    size_t length = 0;
    do {
        text[length++] = as_ascii(*c);
        *c = next_character(reader);
    } while (length < LL_MAX_WORD_LENGTH && is_in_word(*c) && *c <= '~');
    text[length] = '\0';
    const char *end = text + strspn(text, "#/0ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    const bool is_error = strcmp(text, "#N/A") == 0 ||
                          (end > text + 3 && (strcmp(end, "!") == 0 || strcmp(end, "?") == 0));
    while (!ends_line(*c)) {
        *c = next_character(reader);
    }
    return is_error ? length : 0;
}

bool ll_read_word_of_line(ll_word_reader *reader, ll_word *word) {
    bool is_bare_comma = false;
    int c = skip_gap(reader, &is_bare_comma);
    word->place = reader->text.place;
    word->is_joined = is_bare_comma && reader->last_length > 0;
    size_t length = starts_comment(c) ? skip_comment(reader, &c, word->text) : 0;
    for (; is_in_word(c) && length < LL_MAX_WORD_LENGTH; c = next_character(reader)) {
        word->text[length++] = as_ascii(c);
    }
    word->text[length] = '\0';
    word->is_cut = is_in_word(c);
    word->may_be_zero_fraction = word->is_joined && reader->last_length == 1 &&
                                 strspn(word->text, "0") > 1 && !strchr(word->text, '1');
    reader->held = c;
    reader->is_holding = length > 0;
    reader->last_length = length;
    return length > 0;
}

bool ll_read_word(ll_word_reader *reader, ll_word *word) {
    while (!ll_is_at_end(reader)) {
        if (ll_read_word_of_line(reader, word)) {
            return true;
        }
    }
    return false;
}

bool ll_word_as_number(const ll_word *word, double *number) {
    return ll_parse_number(word->text, number) && !word->is_cut;
}

ll_header_counts ll_find_counts(FILE *file) {
    ll_word_reader reader = {.text.file = file};
    ll_header_counts counts = {.are_there = true, .are_digits = true};
    ll_word word;
    for (size_t i = 0; counts.are_there && i < 2; i++) {
        counts.are_there = ll_read_word(&reader, &word) && strlen(word.text) < 10 &&
                           !word.text[strspn(word.text, "0123456789")] && *word.text != '0';
        *(i ? &counts.length : &counts.n_lists) =
            counts.are_there ? strtoul(word.text, NULL, 10) : 0;
        counts.are_there &= !ll_read_word_of_line(&reader, &word);
    }
    for (; counts.are_there && ll_read_word(&reader, &word); counts.n_values++) {
        counts.are_digits &= !word.text[1];
    }
    rewind(file);
    return counts;
}

static bool is_empty_fraction(const char *text) {
    if (*text++ != '.') {
        return false;
    }
    text += strspn(text, "0");
    if (*text == 'e' || *text == 'E') {
        text += 1 + (text[1] == '+' || text[1] == '-');
        return *text && !text[strspn(text, "0")];
    }
    return !*text;
}

bool ll_word_as_bits(const ll_word *word, size_t *n_bits) {
    *n_bits = word->may_be_zero_fraction ? 0 : strspn(word->text, "01");
    const char *rest = word->text + *n_bits;
    return !*rest || (*n_bits == 1 && !word->is_cut && is_empty_fraction(rest));
}
