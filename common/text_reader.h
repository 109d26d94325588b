/* The characters of a text file, however it was saved: UTF-8, UTF-16 or UTF-32, with or without a
 * byte-order mark, or Latin-1; with LF, CRLF or CR. Compile text_reader.c with the plugin, under
 * _GNU_SOURCE.
 * Internal: it may change. */
#ifndef LINKLOOM_SDK_TEXT_READER_H
#define LINKLOOM_SDK_TEXT_READER_H

#include <stdbool.h>
#include <stdio.h>

enum {
    LL_NO_BREAK_SPACE = 0xA0,
    LL_MINUS_SIGN = 0x2212,
    LL_OTHER_CHARACTER = 0xFFFD,
    LL_UTF8_GROWTH = 3, /* the most bytes of UTF-8 that one byte of a file becomes */
    LL_TEXT_BLOCK_BYTES = 1024,
};

typedef struct ll_text_place {
    size_t line, column; /* from 1 */
} ll_text_place;

/* Set `file` and leave the rest 0. */
typedef struct ll_text_reader {
    FILE *file;
    ll_text_place place; /* of the character that was read last, or of the end */
    int last;
    const char *bytes; /* of that character, in UTF-8 */
    size_t n_bytes;

    const struct ll_encoding *encoding;
    size_t n_raw, n_converted, n_taken;
    char raw[LL_TEXT_BLOCK_BYTES], converted[LL_UTF8_GROWTH * LL_TEXT_BLOCK_BYTES + 1];
} ll_text_reader;

/* An ASCII code, one of the three characters above, '\n' for any line end, or EOF, also on an error
 * that ferror() tells. It does not wait for what follows a line, so the file may be a terminal. */
int ll_read_character(ll_text_reader *reader);

/* For a file's name and the like: whatever is not UTF-8 in `text` is taken for Latin-1. `utf8`
 * needs room for LL_UTF8_GROWTH times its bytes. */
void ll_make_utf8(const char *text, char *utf8);

static inline bool ll_starts_character(char utf8_byte) {
    return (utf8_byte & 0xC0) != 0x80;
}

#endif
