#include <linkloom/sdk/numbers.h>
#include <linkloom/sdk/text_reader.h>

#include <iconv.h>

typedef struct ll_encoding {
    const char *name;
    size_t unit_bytes;
} ll_encoding;

static const ll_encoding utf8_encoding = {"UTF-8", 1};
static const ll_encoding latin1_encoding = {"ISO-8859-1", 1};

/* Moves both ends on. Gives 0, or the errno at which it stopped. */
static int convert(const ll_encoding *encoding, char **from, size_t n_bytes, char **to) {
    iconv_t converter = iconv_open("UTF-8", encoding->name);
    if ((intptr_t)converter == -1) {
        return EILSEQ;
    }
    size_t room = LL_UTF8_GROWTH * n_bytes;
    const int cause = iconv(converter, from, &n_bytes, to, &room) == (size_t)-1 ? errno : 0;
    (void)iconv_close(converter);
    return cause;
}

/* Gives the bytes that it has left: the start of a character, unless `is_end`. */
static size_t to_utf8(const ll_encoding *encoding, char *from, size_t n_bytes, bool is_end,
                      char **to) {
    const char *end = from + n_bytes;
    for (;;) {
        const int cause = convert(encoding, &from, (size_t)(end - from), to);
        const size_t n_left = (size_t)(end - from);
        if (!cause || !n_left || (cause == EINVAL && !is_end)) {
            return n_left;
        }
        const bool is_latin1 = encoding == &utf8_encoding && (unsigned char)*from >= 0xA0;
        if (!is_latin1 || convert(&latin1_encoding, &from, 1, to) != 0) {
            *to = stpcpy(*to, "\uFFFD");
            from += n_left < encoding->unit_bytes ? n_left : encoding->unit_bytes;
        }
    }
}

void ll_make_utf8(const char *text, char *utf8) {
    (void)to_utf8(&utf8_encoding, (char *)text, strlen(text) + 1, true, &utf8);
}

/* Without a mark, the zeros beside a first character of ASCII tell the encoding. */
static const ll_encoding *read_start(ll_text_reader *reader) {
    static const ll_encoding wide[2][2] = {{{"UTF-32BE", 4}, {"UTF-16BE", 2}},
                                           {{"UTF-32LE", 4}, {"UTF-16LE", 2}}};
    const char *start = reader->raw;
    reader->n_raw = fread(reader->raw, 1, 2, reader->file);
    const bool is_little = memcmp(start, "\xFF\xFE", 2) == 0 || (start[0] && !start[1]);
    if (reader->n_raw < 2 || !(is_little || !start[0] || memcmp(start, "\xFE\xFF", 2) == 0)) {
        return &utf8_encoding;
    }
    reader->n_raw += fread(reader->raw + 2, 1, 2, reader->file);
    const char *upper_half = is_little ? start + 2 : start;
    return &wide[is_little][reader->n_raw < 4 || upper_half[0] || upper_half[1]];
}

/* Converts up to the end of a line. False at the end of the file. */
static bool read_block(ll_text_reader *reader) {
    int byte = 0;
    bool has_line = reader->encoding == &utf8_encoding && memchr(reader->raw, '\n', reader->n_raw);
    while (reader->n_raw < sizeof reader->raw &&
           (!has_line || reader->n_raw % reader->encoding->unit_bytes) &&
           (byte = getc_unlocked(reader->file)) != EOF) {
        reader->raw[reader->n_raw++] = (char)byte;
        has_line |= byte == '\n' || byte == '\r';
    }
    char *end = reader->converted;
    const size_t n_left = to_utf8(reader->encoding, reader->raw, reader->n_raw, byte == EOF, &end);
    memmove(reader->raw, reader->raw + reader->n_raw - n_left, n_left);
    *end = '\0';
    reader->n_raw = n_left;
    reader->n_converted = (size_t)(end - reader->converted);
    reader->n_taken = 0;
    return reader->n_converted > 0 || byte != EOF;
}

static bool is_at(const ll_text_reader *reader, const char *character) {
    return reader->n_bytes > 1 && strncmp(reader->bytes, character, reader->n_bytes) == 0;
}

/* Files that were joined have byte-order marks in the middle, too. */
static int next_character(ll_text_reader *reader) {
    do {
        while (reader->n_taken == reader->n_converted) {
            if (!read_block(reader)) {
                return EOF;
            }
        }
        reader->bytes = reader->converted + reader->n_taken;
        reader->n_bytes = 1;
        while (!ll_starts_character(reader->bytes[reader->n_bytes])) {
            reader->n_bytes++;
        }
        reader->n_taken += reader->n_bytes;
    } while (is_at(reader, "\uFEFF"));
    return reader->n_bytes == 1              ? *reader->bytes
           : is_at(reader, "\u00A0")         ? LL_NO_BREAK_SPACE
           : is_at(reader, LL_TYPESET_MINUS) ? LL_MINUS_SIGN
                                             : LL_OTHER_CHARACTER;
}

int ll_read_character(ll_text_reader *reader) {
    if (!reader->encoding) {
        reader->encoding = read_start(reader);
        reader->place = (ll_text_place){1, 0};
    }
    const int previous = reader->last;
    if (previous == EOF) {
        return EOF;
    }
    int code = next_character(reader);
    if (previous == '\r' && code == '\n') {
        code = next_character(reader);
    }
    reader->last = code;
    reader->place.column++;
    if (previous == '\n' || previous == '\r') {
        reader->place = (ll_text_place){reader->place.line + 1, 1};
    }
    reader->bytes = code == '\r' ? "\n" : reader->bytes;
    return code == '\r' ? '\n' : code;
}
