/* Algebraic codes by their sizes, and links that carry them. */
#ifndef LL_TEST_ALGEBRAIC_CODES_H
#define LL_TEST_ALGEBRAIC_CODES_H

#include "support/support.h"

/* Sizes are in symbols, which for BCH have one bit. */
typedef struct block_code {
    size_t n, k, distance, symbol_bits, depth;
    const char *more; /* parameters, each after a comma */
} block_code;

static inline block_code bch(size_t n, size_t k, size_t distance) {
    return (block_code){n, k, distance, 1, 1, ""};
}

static inline block_code reed_solomon(size_t n, size_t k, size_t symbol_bits, size_t depth) {
    return (block_code){n, k, n - k + 1, symbol_bits, depth, ""};
}

static inline block_code ccsds(size_t n, size_t k, size_t depth) {
    return (block_code){n, k, n - k + 1, 8, depth, ", standard: ccsds"};
}

static inline size_t data_bits_of(block_code code) {
    return code.k * code.depth * code.symbol_bits;
}

static inline const char *link_through(block_code code, size_t n_frames, const char *rest) {
    const char *type = code.symbol_bits == 1 ? "bch"
                                             : text_of("reed-solomon, symbol_bits: %zu, depth: %zu",
                                                       code.symbol_bits, code.depth);
    return text_of("until: {min_frames: %zu, max_frames: %zu}\nchain:\n- source: {bits: %zu}\n"
                   "- encoder: {type: %s, length: %zu%s}\n%s",
                   n_frames, n_frames, data_bits_of(code), type, code.n, code.more, rest);
}

static inline const char *link_of(block_code code) {
    return link_through(code, 64, "- channel: {type: bsc, p: 0.1}\n");
}

#endif
