/* Bounded-distance decoding of one code word in each of 64 frames. */
#ifndef LL_ALGEBRAIC_WORD_DECODER_H
#define LL_ALGEBRAIC_WORD_DECODER_H

#include "algebraic/cyclic_code.h"

/* The tables hold one element of the field in each word, and are padded to whole vectors. */
typedef struct word_decoder {
    const cyclic_code *code;
    ll_isa isa;
    size_t scratch_bytes;
    const uint64_t *roots;            /* of the generator */
    const uint64_t *points;           /* for each position, the inverse z of its locator */
    const uint64_t *scales;           /* z^(first_root + n_roots) */
    uint16_t squares[MAX_FIELD_BITS]; /* of alpha^j */
} word_decoder;

/* False if there is no room. */
bool plan_word_decoder(ll_config *config, const cyclic_code *code, word_decoder *plan);

/* Corrects the data symbols of `word`, which lie `depth` symbols apart. `erased` has the same
 * layout, and is NULL if no bit is erased. Gives the lanes in which no code word is near enough;
 * those stay as they were. */
uint64_t correct_word(const word_decoder *plan, uint64_t *word, const uint64_t *erased,
                      void *scratch);

static inline uint64_t lanes_in_any(const uint64_t *words, size_t count) {
    uint64_t lanes = 0;
    for (size_t i = 0; i < count; i++) {
        lanes |= words[i];
    }
    return lanes;
}

#endif
