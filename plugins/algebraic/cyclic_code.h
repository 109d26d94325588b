/* What BCH and Reed-Solomon codes share: a systematic cyclic code, perhaps shortened, whose
 * generator has consecutive powers of a primitive element beta among its roots.
 *
 * The first symbol sent is the coefficient of the highest power. Everything is bit-sliced: a word
 * holds one bit of 64 frames, so a symbol takes `symbol_bits` words. */
#ifndef LL_ALGEBRAIC_CYCLIC_CODE_H
#define LL_ALGEBRAIC_CYCLIC_CODE_H

#include "algebraic/field.h"

enum {
    MAX_VECTOR_WORDS = LL_ALIGNMENT / sizeof(uint64_t)
};

typedef struct cyclic_code {
    galois_field field;
    size_t symbol_bits;    /* 1 for a binary code, and otherwise the field's */
    size_t length, n_data; /* in symbols */
    size_t depth;          /* symbol i of a frame belongs to code word i mod depth */
    size_t beta_logarithm; /* beta is alpha to this power */
    size_t first_root, n_roots;
    /* How alpha^j is sent: bit i of coordinates[j] is the symbol's bit i, in the order of sending.
     */
    uint16_t coordinates[MAX_FIELD_BITS];

    /* plan_encoder fills in the rest. */
    uint16_t basis[MAX_FIELD_BITS]; /* the element that is sent with only bit i set */
    size_t step_symbols;            /* that the shift register takes at once */
    size_t n_tapped_words;          /* the parity's, and padding */
    size_t n_register_words;        /* with room for the zeros that are shifted in */
    const uint64_t *taps;           /* [bit fed back][tapped word], all ones or all zeros */
} cyclic_code;

static inline uint16_t beta_to_the(const cyclic_code *code, uint64_t exponent) {
    return alpha_to_the(&code->field, exponent * code->beta_logarithm);
}

static inline size_t rounded_up(size_t count, size_t unit) {
    return (count + unit - 1) / unit * unit;
}

/* Makes `code` the stage's plan, offers it, and declares the output. `generator` starts with its
 * highest coefficient, which is 1. */
ll_status plan_encoder(ll_config *config, cyclic_code *code, const uint16_t *generator,
                       const char *extension_id);
ll_status encode_cyclic(ll_worker *worker, const ll_work *work);

/* Leaves the parity symbols of one code word at the start of the aligned `shift_register`. The data
 * symbols lie `depth` symbols apart. */
void find_parity(const cyclic_code *code, ll_isa isa, const uint64_t *data,
                 uint64_t *shift_register);

#endif
