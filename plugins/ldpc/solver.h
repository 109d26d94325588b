/* Finds the parity bits of any sparse parity-check matrix, after Richardson and Urbanke. Most
 * checks can be put in an order in which each gives one new bit. The few that are left, the gap,
 * give their bits through a small dense matrix. The columns that no check gives are free to hold
 * data.
 *
 * A word holds one bit of 64 frames. */
#ifndef LL_LDPC_SOLVER_H
#define LL_LDPC_SOLVER_H

#include "ldpc/matrix.h"

#define NO_COLUMN UINT32_MAX

typedef struct solver {
    /* The checks in the order of their use, so that memory is read in order: the steps, and then
     * the gap. */
    sparse_matrix checks;
    size_t n_steps, gap;
    uint32_t *step_columns; /* each step gives its column from those that are known by then */
    /* Row i of `inverse`, times the parities of the gap's checks, is what gap_columns[i] must
     * change by. That is NO_COLUMN where the row sums checks to nothing: they are redundant. */
    uint32_t *gap_columns;
    uint64_t *inverse; /* entry (i, j) is bit j % 64 of word j / 64 * gap + i */
    size_t rank;
} solver;

/* triangle.c: finds the steps and the gap's checks. Unless that widens the gap too much, no step
 * gives one of the first `n_leading` columns. */
bool triangulate(ll_config *config, const sparse_matrix *checks, const sparse_matrix *by_column,
                 size_t n_leading, solver *s);
/* gap.c: finds the rest. It takes the gap's columns from as far right as it can. */
bool invert_gap(ll_config *config, solver *s);

/* solver.c */

static inline size_t solver_scratch_words(const solver *s) {
    return 2 * s->gap;
}

/* Makes a code word of `word`, and changes none of its free columns. */
void solve(const solver *s, uint64_t *word, uint64_t *scratch);
/* Takes the steps, and leaves `inverse` times the gap's parities at the start of `scratch`. */
void find_gap_changes(const solver *s, uint64_t *word, uint64_t *scratch);
/* Adds to each of the `count` sums those terms whose bits are set in its selector. */
void add_selected(const uint64_t *terms, size_t n_terms, const uint64_t *selectors, size_t count,
                  uint64_t *sums);

#endif
