/* The one description of a trellis, for every encoder and decoder.
 *
 * Each input bit has a shift register. Every bit of a step is a sum of register cells, the input
 * too: its taps are the feedback polynomial. In `taps`, bit d stands for D^d. */
#ifndef LINKLOOM_SDK_TRELLIS_H
#define LINKLOOM_SDK_TRELLIS_H

#include <linkloom/plugin.h>

enum {
    LL_MAX_TRELLIS_INPUTS = 4,
    LL_MAX_TRELLIS_MEMORY = 10, /* of all registers together */
    LL_MAX_TRELLIS_BITS = 132,
};

typedef enum ll_termination {
    LL_ENDS_ANYWHERE,
    LL_ENDS_AT_ZERO, /* by tail steps, which shift zeros into every register */
    LL_ENDS_AT_START,
} ll_termination;

/* The code bits of a frame are numbered step * n_bits + bit. */
typedef struct ll_trellis {
    size_t size;
    size_t n_inputs;
    size_t n_bits; /* in a step: the inputs, then the others */
    size_t n_data_steps, n_steps;
    ll_termination termination;
    uint32_t memory[LL_MAX_TRELLIS_INPUTS];
    uint32_t taps[LL_MAX_TRELLIS_BITS][LL_MAX_TRELLIS_INPUTS];
} ll_trellis;

static inline size_t ll_trellis_memory(const ll_trellis *trellis) {
    size_t total = 0;
    for (size_t i = 0; i < trellis->n_inputs; i++) {
        total += trellis->memory[i];
    }
    return total;
}

static inline size_t ll_trellis_length(const ll_trellis *trellis) {
    return trellis->n_steps * trellis->n_bits;
}

/* A state holds the registers, the first in its low bits, each with its newest cell lowest.
 * `fed` holds the bits that enter them, which equal the inputs only without feedback. */
typedef struct ll_branch {
    uint32_t from, fed;
} ll_branch;

static inline uint32_t ll_branch_cells(const ll_trellis *trellis, ll_branch branch, size_t input) {
    uint32_t state = branch.from;
    for (size_t i = 0; i < input; i++) {
        state >>= trellis->memory[i];
    }
    return (state & ((1U << trellis->memory[input]) - 1)) << 1 | (branch.fed >> input & 1);
}

static inline uint32_t ll_branch_end(const ll_trellis *trellis, ll_branch branch) {
    uint32_t state = 0;
    for (size_t i = trellis->n_inputs; i-- > 0;) {
        const uint32_t memory = trellis->memory[i];
        state = state << memory | (ll_branch_cells(trellis, branch, i) & ((1U << memory) - 1));
    }
    return state;
}

static inline uint32_t ll_branch_bit(const ll_trellis *trellis, ll_branch branch, size_t bit) {
    uint32_t tapped = 0;
    for (size_t i = 0; i < trellis->n_inputs; i++) {
        tapped ^= ll_branch_cells(trellis, branch, i) & trellis->taps[bit][i];
    }
    return (uint32_t)__builtin_parity(tapped);
}

#endif
