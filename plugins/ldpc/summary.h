/* What "linkloom check" tells of a parity-check matrix: its size, rank, degrees and girth. */
#ifndef LL_LDPC_SUMMARY_H
#define LL_LDPC_SUMMARY_H

#include "ldpc/matrix.h"

typedef struct girth {
    size_t length; /* of the shortest cycle that was found; 0 for none */
    bool is_exact; /* false if the search gave up */
} girth;

/* girth.c. `lifting` is the size of the matrix's circulants, or 1. */
bool find_girth(ll_config *config, const sparse_matrix *checks, const sparse_matrix *by_column,
                size_t lifting, girth *result);
/* summary.c */
bool note_summary(ll_config *config, const sparse_matrix *checks, const sparse_matrix *by_column,
                  size_t lifting, size_t rank);

#endif
