#include "algebraic/field.h"

uint32_t usual_polynomial(size_t bits) {
    static const uint32_t polynomials[] = {0x7,    0xB,    0x13,   0x25,   0x43,
                                           0x89,   0x11D,  0x211,  0x409,  0x805,
                                           0x1053, 0x201B, 0x4443, 0x8003, 0x1100B};
    return polynomials[bits - MIN_FIELD_BITS];
}

size_t field_bits_for(size_t length) {
    size_t bits = MIN_FIELD_BITS;
    while (length >> bits) {
        bits++;
    }
    return bits;
}

bool plan_field(ll_config *config, uint32_t polynomial, galois_field *field) {
    const size_t bits = field_bits_for(polynomial / 2);
    const size_t period = ((size_t)1 << bits) - 1;
    uint16_t *powers = config->host->allocate(config, period, sizeof *powers);
    uint16_t *logarithms = config->host->allocate(config, period + 1, sizeof *logarithms);
    if (!powers || !logarithms) {
        return false;
    }
    uint32_t element = 1;
    for (size_t exponent = 0; exponent < period; exponent++) {
        powers[exponent] = (uint16_t)element;
        logarithms[element] = (uint16_t)exponent;
        element *= 2;
        element ^= element >> bits ? polynomial : 0;
    }
    *field = (galois_field){bits, period, polynomial, powers, logarithms};
    return true;
}
