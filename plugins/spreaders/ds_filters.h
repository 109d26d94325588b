/* The outputs of the first user's matched filters, without chips. There is one filter, or finger,
 * for each path.
 *
 * Cut time into blocks of N chips. A finger's window lies in one block or two, so whatever is sent
 * in a block adds to a few outputs near it. With c the first user's code, chips x that begin s
 * chips into a window add the sum of c[i + s] x[i], over the root of N.
 *
 * A user's chips in a block are its symbol times a fixed part of its code, and if it is late, its
 * earlier symbol times the other part. So those sums are made once a frame, for each shift s.
 *
 * A block's noise is seen only through the pieces of windows that lie in it. Gram-Schmidt gives an
 * orthonormal basis of those pieces, and white noise has independent coordinates in such a basis.
 * So two numbers or fewer for each finger give the noise its exact covariance, between fingers and
 * between symbols. */
#ifndef LL_SPREADERS_DS_FILTERS_H
#define LL_SPREADERS_DS_FILTERS_H

#include "spreaders/ds.h"

enum {
    /* With real symbols, their correlations leave six of AVX2's registers for the sums. */
    USERS_AT_ONCE = 10
};

/* An output to which a block adds. */
typedef struct window {
    size_t output; /* in [symbol][finger], from the symbol that the block completes */
    long shift;    /* s, for what is added */
} window;

/* What one path of all users adds to one output. */
typedef struct echo {
    size_t output;
    size_t first_gain; /* in [path][user] */
} echo;

typedef struct filter_plan {
    ll_matched_filters offered;
    const ds_plan *sender;
    size_t n_antennas, n_paths;
    size_t n_sums; /* outputs of one antenna that FILTERED_STEP blocks can add to */

    size_t n_echoes, n_rows; /* the tables have a row for each shift */
    const long *shifts;
    const echo *echoes; /* row by row */
    const size_t *row_ends;

    size_t n_pieces, n_normals; /* of a block's noise; the normal numbers are complex */
    const window *pieces;
    const float *coordinates; /* [piece][normal], and 0 above the diagonal */

    /* Slices of the state. */
    size_t tables_at, phases_at, earlier_at, sums_at, normals_at, scratch_at, chips_at;
} filter_plan;

/* ds_filters.c: the function `run` of what is offered. */
void run_filters(const ll_matched_filters *filters, const ll_worker *channel, void *state,
                 const ll_filter_work *work);

#endif
