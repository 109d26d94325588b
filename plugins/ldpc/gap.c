/* Gauss-Jordan elimination on the gap's checks, 64 rows at a time. With the steps put in, those
 * checks are dense rows over all the free columns. They are never stored: the sparse matrix gives
 * 64 of these rows by taking the steps backwards, or 64 of their columns by taking them forwards.
 * Only the row operations are kept, in `inverse`. */
#include "ldpc/solver.h"

enum {
    LARGEST_GAP = 32768 /* 128 MiB, and about a minute */
};

typedef struct elimination {
    solver *s;
    uint64_t *word;      /* one for each column */
    uint64_t *scratch;   /* the solver's */
    uint64_t *selectors; /* for each row: those of the batch that are to be added to it */
    size_t first, count; /* the rows of the batch */
    size_t n_pivots;
    uint32_t pivots[LL_LANES]; /* their columns */
} elimination;

static void add_check(const sparse_matrix *checks, size_t check, uint64_t rows, uint64_t *word) {
    for (const uint32_t *c = row_begin(checks, check); rows && c < row_end(checks, check); c++) {
        word[*c] ^= rows;
    }
}

/* Leaves row i of the batch in bit i of `word`. */
static void write_out_rows(const elimination *e) {
    const solver *s = e->s;
    memset(e->word, 0, s->checks.n_columns * sizeof *e->word);
    /* So far only rows up to this batch have been added to others. */
    for (size_t j = 0; j < e->first + e->count; j++) {
        const uint64_t *entries = s->inverse + j / LL_LANES * s->gap + e->first;
        uint64_t rows = 0;
        for (size_t i = 0; i < e->count; i++) {
            rows |= (entries[i] >> j % LL_LANES & 1) << i;
        }
        add_check(&s->checks, s->n_steps + j, rows, e->word);
    }
    for (size_t i = s->n_steps; i-- > 0;) {
        add_check(&s->checks, i, e->word[s->step_columns[i]], e->word);
    }
}

/* As many independent columns as there are, from the right. */
static void choose_pivots(elimination *e) {
    uint64_t basis[LL_LANES] = {0}; /* by lowest bit */
    e->n_pivots = 0;
    for (size_t column = e->s->checks.n_columns; column-- > 0 && e->n_pivots < e->count;) {
        uint64_t rest = e->word[column];
        while (rest && basis[__builtin_ctzll(rest)]) {
            rest ^= basis[__builtin_ctzll(rest)];
        }
        if (rest) {
            basis[__builtin_ctzll(rest)] = rest;
            e->pivots[e->n_pivots++] = (uint32_t)column;
        }
    }
}

/* Leaves each row's entry in pivot column i in bit i of its word of the scratch. */
static void write_out_pivot_columns(const elimination *e) {
    memset(e->word, 0, e->s->checks.n_columns * sizeof *e->word);
    for (size_t i = 0; i < e->n_pivots; i++) {
        e->word[e->pivots[i]] = (uint64_t)1 << i;
    }
    find_gap_changes(e->s, e->word, e->scratch);
}

/* Makes row i of the batch the only one with pivot i. sums[i] tells which rows it is then made of.
 */
static void reduce_batch(const elimination *e, uint64_t sums[LL_LANES]) {
    uint64_t entries[LL_LANES] = {0};
    for (size_t i = 0; i < e->count; i++) {
        entries[i] = e->scratch[e->first + i];
        sums[i] = (uint64_t)1 << i;
    }
    for (size_t pivot = 0; pivot < e->n_pivots; pivot++) {
        for (size_t i = pivot + 1; i < e->count && !(entries[pivot] >> pivot & 1); i++) {
            entries[pivot] ^= entries[i];
            sums[pivot] ^= sums[i];
        }
        for (size_t i = 0; i < e->count; i++) {
            if (i != pivot && entries[i] >> pivot & 1) {
                entries[i] ^= entries[pivot];
                sums[i] ^= sums[pivot];
            }
        }
    }
}

static void eliminate_pivots(const elimination *e) {
    solver *s = e->s;
    uint64_t sums[LL_LANES] = {0};
    write_out_pivot_columns(e);
    reduce_batch(e, sums);
    memset(e->selectors, 0, s->gap * sizeof *e->selectors);
    add_selected(sums, e->n_pivots, e->scratch, s->gap, e->selectors);
    for (size_t i = 0; i < e->count; i++) {
        e->selectors[e->first + i] = sums[i] ^ (uint64_t)1 << i;
    }
    for (size_t block = 0; block <= e->first / LL_LANES; block++) {
        uint64_t *words = s->inverse + block * s->gap;
        uint64_t batch[LL_LANES];
        memcpy(batch, words + e->first, e->count * sizeof *batch);
        add_selected(batch, e->count, e->selectors, s->gap, words);
    }
}

bool invert_gap(ll_config *config, solver *s) {
    const ll_host *host = config->host;
    if (s->gap > LARGEST_GAP) {
        host->refuse(config, NULL,
                     "the matrix is too far from triangular to encode: %zu of its rows would need "
                     "dense elimination\nthe limit is %d; use a shorter code, or one whose parity "
                     "columns form a staircase",
                     s->gap, LARGEST_GAP);
        return false;
    }
    const size_t word_bytes = sizeof(uint64_t);
    s->gap_columns = allocate_indices(config, s->gap);
    s->inverse = host->allocate(config, (s->gap + LL_LANES - 1) / LL_LANES * s->gap, word_bytes);
    elimination e = {.s = s};
    e.word = host->allocate(config, s->checks.n_columns, word_bytes);
    e.scratch = host->allocate(config, solver_scratch_words(s), word_bytes);
    e.selectors = host->allocate(config, s->gap, word_bytes);
    if (!e.selectors) { /* once the host has refused one, it refuses the rest */
        return false;
    }
    for (size_t i = 0; i < s->gap; i++) {
        s->inverse[i / LL_LANES * s->gap + i] = (uint64_t)1 << i % LL_LANES;
    }
    s->rank = s->n_steps;
    for (; e.first < s->gap; e.first += LL_LANES) {
        e.count = s->gap - e.first < LL_LANES ? s->gap - e.first : LL_LANES;
        write_out_rows(&e);
        choose_pivots(&e);
        if (e.n_pivots > 0) {
            eliminate_pivots(&e);
        }
        for (size_t i = 0; i < e.count; i++) {
            s->gap_columns[e.first + i] = i < e.n_pivots ? e.pivots[i] : NO_COLUMN;
        }
        s->rank += e.n_pivots;
    }
    return true;
}
