#include "ldpc/solver.h"

enum {
    N_BYTES = sizeof(uint64_t),
    N_BYTE_VALUES = 256
};

/* The method of four Russians: a table for each byte of a selector has the sum for each value. */
static void add_by_tables(const uint64_t *terms, size_t n_terms, const uint64_t *selectors,
                          size_t count, uint64_t *sums) {
    uint64_t tables[N_BYTES][N_BYTE_VALUES];
    for (size_t byte = 0; byte < N_BYTES; byte++) {
        tables[byte][0] = 0;
        for (size_t value = 1; value < N_BYTE_VALUES; value++) {
            const size_t term = 8 * byte + (size_t)__builtin_ctzll(value);
            tables[byte][value] =
                tables[byte][value & (value - 1)] ^ (term < n_terms ? terms[term] : 0);
        }
    }
    for (size_t i = 0; i < count; i++) {
        const uint64_t selector = selectors[i];
        uint64_t sum = sums[i];
#pragma GCC unroll 8
        for (size_t byte = 0; byte < N_BYTES; byte++) {
            sum ^= tables[byte][selector >> 8 * byte & (N_BYTE_VALUES - 1)];
        }
        sums[i] = sum;
    }
}

void add_selected(const uint64_t *terms, size_t n_terms, const uint64_t *selectors, size_t count,
                  uint64_t *sums) {
    uint64_t any = 0;
    for (size_t i = 0; i < n_terms; i++) {
        any |= terms[i];
    }
    if (any && count > LL_LANES) {
        add_by_tables(terms, n_terms, selectors, count, sums);
        return;
    }
    for (size_t i = 0; any && i < count; i++) {
        for (uint64_t left = selectors[i]; left; left &= left - 1) {
            sums[i] ^= terms[__builtin_ctzll(left)];
        }
    }
}

static inline uint64_t parity_of_check(const sparse_matrix *checks, size_t check,
                                       const uint64_t *word) {
    return parity_of(word, row_begin(checks, check), row_end(checks, check));
}

static void take_steps(const solver *s, uint64_t *word) {
    for (size_t i = 0, n_steps = s->n_steps; i < n_steps; i++) {
        word[s->step_columns[i]] ^= parity_of_check(&s->checks, i, word);
    }
}

void find_gap_changes(const solver *s, uint64_t *word, uint64_t *scratch) {
    uint64_t *changes = scratch;
    uint64_t *parities = scratch + s->gap;
    take_steps(s, word);
    for (size_t i = 0; i < s->gap; i++) {
        changes[i] = 0;
        parities[i] = parity_of_check(&s->checks, s->n_steps + i, word);
    }
    for (size_t first = 0; first < s->gap; first += LL_LANES) {
        const size_t n_terms = s->gap - first < LL_LANES ? s->gap - first : LL_LANES;
        add_selected(parities + first, n_terms, s->inverse + first / LL_LANES * s->gap, s->gap,
                     changes);
    }
}

void solve(const solver *s, uint64_t *word, uint64_t *scratch) {
    if (s->rank > s->n_steps) {
        find_gap_changes(s, word, scratch);
        for (size_t i = 0; i < s->gap; i++) {
            if (s->gap_columns[i] != NO_COLUMN) {
                word[s->gap_columns[i]] ^= scratch[i];
            }
        }
    }
    take_steps(s, word);
}
