/* The Galois field GF(2^m). Bit j of an element is the coefficient of alpha^j, where alpha is a
 * root of the field's primitive polynomial. */
#ifndef LL_ALGEBRAIC_FIELD_H
#define LL_ALGEBRAIC_FIELD_H

#include <linkloom/plugin.h>

enum {
    MIN_FIELD_BITS = 2,
    MAX_FIELD_BITS = 16,
    MAX_CODE_LENGTH = (1 << MAX_FIELD_BITS) - 1
};

typedef struct galois_field {
    size_t bits;         /* m */
    size_t period;       /* of alpha: 2^m - 1 */
    uint32_t polynomial; /* with its top term */
    const uint16_t *powers, *logarithms;
} galois_field;

/* The primitive polynomial that textbooks list for GF(2^bits). */
uint32_t usual_polynomial(size_t bits);
/* The smallest m whose field has codes of this length. */
size_t field_bits_for(size_t length);
/* False if there is no room for the tables. */
bool plan_field(ll_config *config, uint32_t polynomial, galois_field *field);

static inline uint16_t alpha_to_the(const galois_field *field, uint64_t exponent) {
    return field->powers[exponent % field->period];
}

static inline uint16_t field_product(const galois_field *field, uint16_t a, uint16_t b) {
    return a && b ? alpha_to_the(field, (uint64_t)field->logarithms[a] + field->logarithms[b]) : 0;
}

static inline uint16_t field_inverse(const galois_field *field, uint16_t a) {
    return alpha_to_the(field, field->period - field->logarithms[a]);
}

#endif
