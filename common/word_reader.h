/* Splits a text file of numbers into words, however a person or a program saved it. Spaces, tabs,
 * commas, semicolons, brackets and quotes separate them, and # or % starts a comment.
 * Compile word_reader.c and text_reader.c with the plugin, under _GNU_SOURCE.
 * Internal: it may change. */
#ifndef LINKLOOM_SDK_WORD_READER_H
#define LINKLOOM_SDK_WORD_READER_H

#include <linkloom/sdk/numbers.h>
#include <linkloom/sdk/text_reader.h>

enum {
    LL_MAX_WORD_LENGTH = LL_MAX_NUMBER_LENGTH
};

/* Set `text.file` and leave the rest 0. */
typedef struct ll_word_reader {
    ll_text_reader text;
    bool is_holding; /* the character that ended the last word */
    int held;
    size_t last_length;
} ll_word_reader;

typedef struct ll_word {
    ll_text_place place;
    bool is_joined;                    /* only a comma stands between it and the word before it */
    bool is_cut;                       /* the next word is its rest */
    bool may_be_zero_fraction;         /* like the 00 of 1,00 */
    char text[LL_MAX_WORD_LENGTH + 1]; /* with ? for what is not ASCII */
} ll_word;

/* False at the end of a line, which it then passes, or of the file. */
bool ll_read_word_of_line(ll_word_reader *reader, ll_word *word);
/* False at the end of the file, or on an error that ferror() tells. */
bool ll_read_word(ll_word_reader *reader, ll_word *word);

static inline bool ll_is_at_end(const ll_word_reader *reader) {
    return !reader->is_holding && reader->text.last == EOF;
}

/* AFF3CT's files start with two counts: of their lists, and of the values in each. */
typedef struct ll_header_counts {
    bool are_there; /* the file starts with two whole numbers, each on a line of its own */
    size_t n_lists, length;
    size_t n_values; /* the words that follow them */
    bool are_digits; /* each of those is a single character */
} ll_header_counts;

/* Reads an ordinary file, and then goes back to its start. */
ll_header_counts ll_find_counts(FILE *file);

/* In any locale. It takes 1e3, 1_000, inf and nan. */
bool ll_word_as_number(const ll_word *word, double *number);
/* A word of bits is a run of 0 and 1, or one of them as a real, like 1.00e+00. *n_bits gets the
 * number of such digits at its start; if it is no such word, the fault follows them. */
bool ll_word_as_bits(const ll_word *word, size_t *n_bits);

#endif
