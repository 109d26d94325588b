/* Bit-sliced arithmetic in GF(2^m). An element of each of 64 frames takes m words, one for each
 * bit. An array of m vectors holds several such elements side by side, one in each slot.
 *
 * To multiply by a, first make its multiplier: the m elements a, a alpha, a alpha^2... The product
 * is the sum of those that the bits of the other factor choose. */

#define N_SLOTS (sizeof(vu64) / sizeof(uint64_t))
#define MULTIPLIER_SIZE (MAX_FIELD_BITS * MAX_FIELD_BITS)

/* The same element in every slot. */
LL_INLINE void LL_ISA_NAME(broadcast)(size_t m, const uint64_t *element, vu64 *slots) {
    for (size_t bit = 0; bit < m; bit++) {
        slots[bit] = (vu64){0} + element[bit];
    }
}

/* A constant in each slot, the same for all frames. */
LL_INLINE void LL_ISA_NAME(load_constants)(size_t m, const uint64_t *constants, vu64 *slots) {
    for (size_t bit = 0; bit < m; bit++) {
        slots[bit] = -(*(const vu64 *)constants >> bit & 1);
    }
}

/* A map that is linear over GF(2) can stand in for a multiplier. It takes alpha^j to images[j]. */
static void LL_ISA_NAME(make_linear_map)(size_t m, const uint16_t *images, vu64 *map) {
    for (size_t j = 0; j < m; j++) {
        for (size_t bit = 0; bit < m; bit++) {
            map[j * m + bit] = (vu64){0} - (uint64_t)(images[j] >> bit & 1);
        }
    }
}

/* The factor is in the first m vectors already. */
static void LL_ISA_NAME(complete_multiplier)(const galois_field *field, vu64 *multiplier) {
    const size_t m = field->bits;
    const uint32_t taps = field->polynomial & ~(1U << m | 1);
    for (vu64 *next = multiplier + m; next < multiplier + m * m; next += m) {
        const vu64 *previous = next - m;
        const vu64 carry = next[0] = previous[m - 1];
        LL_PRAGMA(GCC unroll 4)
        for (size_t bit = 1; bit < m; bit++) {
            vu64 shifted = previous[bit - 1];
            LL_KEEP_IN_REGISTER(shifted); /* or the loop becomes a call of memcpy */
            next[bit] = shifted;
        }
        for (uint32_t rest = taps; rest; rest &= rest - 1) {
            next[__builtin_ctz(rest)] ^= carry;
        }
    }
}

LL_INLINE void LL_ISA_NAME(horner_in)(size_t m, const vu64 *multiplier, const vu64 *start,
                                      polynomial rest, vu64 *value) {
    for (size_t i = rest.count; i-- > 0; start = value) {
        vu64 sum[MAX_FIELD_BITS];
        LL_UNROLL_FULLY
        for (size_t bit = 0; bit < m; bit++) {
            sum[bit] = (vu64){0} + rest.coefficients[i * rest.stride + bit];
        }
        for (size_t j = 0; j < m; j++) {
            LL_UNROLL_FULLY
            for (size_t bit = 0; bit < m; bit++) {
                sum[bit] ^= start[j] & multiplier[j * m + bit];
            }
        }
        LL_UNROLL_FULLY
        for (size_t bit = 0; bit < m; bit++) {
            value[bit] = sum[bit];
        }
    }
}

/* Horner's rule: multiplies `start` and adds a coefficient, for each of `rest` from the highest
 * down. Most of a decoder's time goes here. A copy for each m keeps the sum in registers. */
static void LL_ISA_NAME(horner)(size_t m, const vu64 *multiplier, const vu64 *start,
                                polynomial rest, vu64 *value) {
    /* clang-format off */
#define IN_FIELD(bits) case bits: LL_ISA_NAME(horner_in)(bits, multiplier, start, rest, value); break;
    switch (m) {
        IN_FIELD(2) IN_FIELD(3) IN_FIELD(4) IN_FIELD(5) IN_FIELD(6) IN_FIELD(7) IN_FIELD(8)
        IN_FIELD(9) IN_FIELD(10) IN_FIELD(11) IN_FIELD(12) IN_FIELD(13) IN_FIELD(14) IN_FIELD(15)
    default:
        IN_FIELD(16)
    }
#undef IN_FIELD
    /* clang-format on */
}

/* `product` may be `factor`. */
LL_INLINE void LL_ISA_NAME(multiply)(size_t m, const vu64 *multiplier, const vu64 *factor,
                                     vu64 *product) {
    static const uint64_t zero[MAX_FIELD_BITS];
    LL_ISA_NAME(horner)(m, multiplier, factor, (polynomial){zero, 1, 0}, product);
}

/* At the points whose multiplier is given. */
LL_INLINE void LL_ISA_NAME(evaluate)(size_t m, polynomial p, const vu64 *points, vu64 *values) {
    p.count--;
    LL_ISA_NAME(broadcast)(m, p.coefficients + p.count * p.stride, values);
    LL_ISA_NAME(horner)(m, points, values, p, values);
}

LL_INLINE void LL_ISA_NAME(multiplier_of_constants)(const galois_field *field,
                                                    const uint64_t *constants, vu64 *multiplier) {
    LL_ISA_NAME(load_constants)(field->bits, constants, multiplier);
    LL_ISA_NAME(complete_multiplier)(field, multiplier);
}

LL_INLINE void LL_ISA_NAME(multiplier_of_element)(const galois_field *field,
                                                  const uint64_t *element, vu64 *multiplier) {
    LL_ISA_NAME(broadcast)(field->bits, element, multiplier);
    LL_ISA_NAME(complete_multiplier)(field, multiplier);
}

/* Replaces the divisor in the first m vectors of `multiplier` by what multiplies by its inverse.
 * That is the divisor to the power 2^m - 2. */
static void LL_ISA_NAME(complete_divider)(const galois_field *field, const vu64 *squaring,
                                          vu64 *multiplier) {
    const size_t m = field->bits;
    vu64 power[MAX_FIELD_BITS];
    LL_ISA_NAME(complete_multiplier)(field, multiplier);
    LL_ISA_NAME(multiply)(m, squaring, multiplier, power);
    for (size_t i = 2; i < m; i++) {
        LL_ISA_NAME(multiply)(m, multiplier, power, power);
        LL_ISA_NAME(multiply)(m, squaring, power, power);
    }
    memcpy(multiplier, power, m * sizeof *power);
    LL_ISA_NAME(complete_multiplier)(field, multiplier);
}
