/* What the tests of LDPC codes share. `encoder` and `decoder` are parameters, as YAML. */
#ifndef LL_TEST_LDPC_SUPPORT_H
#define LL_TEST_LDPC_SUPPORT_H

#include "support/support.h"

#include <linkloom/sdk/parity_check.h>

typedef struct dense_matrix {
    size_t n_rows, n_columns;
    uint8_t *entries; /* [row][column] */
} dense_matrix;

dense_matrix zero_matrix(size_t n_rows, size_t n_columns);
uint8_t *entry_of(dense_matrix h, size_t row, size_t column);
/* These give the parameter `matrix`, for a file that goes when the test ends. */
const char *matrix_of_text(const char *text);
const char *matrix_as_alist(dense_matrix h);

/* With BPSK over AWGN. */
const char *ldpc_link(size_t n_bits, const char *encoder, const char *decoder, double ebn0_db,
                      size_t n_frames);
const char *link_to_wire(size_t n_bits, const char *encoder);
const ll_parity_check *offer_of(size_t n_bits, const char *encoder);
/* What "linkloom check" prints for a stage. */
const char *notes_on(const char *link, const char *kind);
/* `words` may run from the cause, over a line break, into the hint. */
void assert_refused_with(const char *link, const char *words);
/* Of the columns of all the checks, in order. */
uint32_t checksum_of(const ll_parity_check *code);
/* For a code that sends all its columns in order. */
void assert_encodes_code_words(size_t n_bits, const char *encoder);

#endif
