/* How the paths lie in vectors. A byte shuffle reaches only within a block of 16 bytes, so a
 * frame's paths are neighbouring lanes of one block, and the rest of the vector holds other frames.
 * With int16 and a list of 8, AVX-512 thus decodes four frames at once. A longer list takes the
 * same block of several vectors; their number is the `width`. Without a list, every lane is a
 * frame.
 *
 * The paths of a frame lie alike for every size of vector, so every instruction set gives the same
 * result. */
#include "polar/search.h"

#include "polar/kernel_names.h"

enum {
    BLOCK_BYTES = 16,
    MAX_WIDTH = MAX_LIST * sizeof(float) / BLOCK_BYTES,
    MAX_DEPTH = 32 /* of the tree, and more */
};

/* What inlining makes constant, so that one source gives a kernel for each case. */
typedef struct layout {
    bool is_float, is_list;
    size_t width; /* vectors for each position */
} layout;

static inline size_t lane_bytes(layout form) {
    return form.is_float ? sizeof(float) : sizeof(int16_t);
}

/* Decided bits are packed: a lane holds those of 16 or 32 positions, the first in its sign. */
static inline size_t lane_bits(layout form) {
    return 8 * lane_bytes(form);
}

static inline size_t count_packed(layout form, size_t n_positions) {
    return (n_positions + lane_bits(form) - 1) / lane_bits(form) * form.width;
}

static inline size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static layout list_layout(ll_precision precision, size_t list) {
    layout form = {.is_float = precision == LL_FLOAT, .is_list = true};
    form.width = (list * lane_bytes(form) + BLOCK_BYTES - 1) / BLOCK_BYTES;
    return form;
}

/* LLRs for every level of the tree, the packed bits, and a stack each of bits and origins. */
size_t search_bytes(size_t n_positions, ll_precision precision, size_t list) {
    const layout form = list_layout(precision, list);
    const size_t n_llrs = list > 1 ? 2 * n_positions : n_positions;
    return ((n_llrs + 2 * (size_t)MAX_DEPTH) * form.width + count_packed(form, n_positions)) *
           sizeof(ll_row);
}

#define LL_KERNELS "polar/search_kernel.h"
#include <linkloom/sdk/each_isa.h>

const search_kernels *search_kernels_for(ll_isa isa) {
    return LL_FOR_ISA(isa, kernels);
}
