/* The readers of a matrix file, and what they share. A function that gives false has refused it. */
#ifndef LL_LDPC_MATRIX_FILE_H
#define LL_LDPC_MATRIX_FILE_H

#include "ldpc/matrix.h"

#include <linkloom/sdk/data_file.h>
#include <linkloom/sdk/word_reader.h>

/* It goes word by word, and skips the lines that have none. */
typedef struct matrix_file {
    ll_config *config;
    ll_data_file data;
    ll_word_reader reader;
    ll_word word;        /* the next to be taken */
    bool is_at_end;      /* there is no such word */
    ll_text_place place; /* of the word that was taken last */
} matrix_file;

/* ---- matrix_words.c ---- */

/* Goes to the start of the file, and past any title: lines without a number. */
void restart_file(matrix_file *f);
void take_word(matrix_file *f);
/* Whether the next word is on the line of the last. */
static inline bool line_goes_on(const matrix_file *f) {
    return !f->is_at_end && f->word.place.line == f->place.line;
}
/* False if the text is no whole number, which refuses nothing. */
bool parse_whole_number(const char *text, int64_t *number);
/* Takes a whole number from `least` to `most`. `what` names it for a message. */
bool take_number(matrix_file *f, const char *what, size_t least, size_t most, size_t *number);
/* Blames the word that was taken last. A second line of text is the hint. */
bool refuse_line(const matrix_file *f, const char *format, ...) LL_PRINTF(2);

/* ---- alist.c and shift_table.c ---- */

bool read_alist(matrix_file *f, sparse_matrix *by_column);
/* The caller sets table->lifting unless the file has a header. *is_punctured gets a flag for each
 * column of the table. */
bool read_shift_table(matrix_file *f, bool has_header, circulant_table *table, bool **is_punctured);

#endif
