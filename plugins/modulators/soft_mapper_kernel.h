#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)
#define moments LL_ISA_NAME(moments)
#define chances LL_ISA_NAME(chances)

typedef struct moments {
    vf32 re, im, variance;
} moments;

typedef struct chances {
    vf32 of_zero, of_one;
} chances;

/* Of the rarer value. The limit keeps the products of such odds from becoming subnormal. */
LL_INLINE vf32 LL_ISA_NAME(odds_of)(vf32 llr) {
    return vf32_exp(-vf32_min(vf32_abs(llr), vf32_splat(30)));
}

LL_INLINE chances LL_ISA_NAME(chances_of)(vf32 llr) {
    const vf32 odds = LL_ISA_NAME(odds_of)(llr);
    const vf32 likelier = 1.0F / (1.0F + odds);
    const vf32 rarer = odds * likelier;
    return (chances){vf32_select(llr < 0, rarer, likelier), vf32_select(llr < 0, likelier, rarer)};
}

/* The law of total variance. It adds only positive terms, so small variances stay accurate. */
LL_INLINE moments LL_ISA_NAME(mix)(moments zero, moments one, chances p) {
    const vf32 re = zero.re - one.re;
    const vf32 im = zero.im - one.im;
    moments mixed; /* GCC 8 rejects these sums in an initializer */
    mixed.re = p.of_zero * zero.re + p.of_one * one.re;
    mixed.im = p.of_zero * zero.im + p.of_one * one.im;
    mixed.variance =
        p.of_zero * zero.variance + p.of_one * (one.variance + p.of_zero * (re * re + im * im));
    return mixed;
}

LL_INLINE moments LL_ISA_NAME(certainly)(point x) {
    return (moments){vf32_splat(x.re), vf32_splat(x.im), vf32_splat(0)};
}

/* Averages over the bits from last to first. Those past `n_known` have an LLR of 0. */
LL_INLINE moments LL_ISA_NAME(average_group)(const bit_group *group, const vf32 *llrs,
                                             size_t n_known, moments *rest) {
    for (size_t bit = group->n_bits; bit-- > 0;) {
        const size_t place = group->first + bit * group->stride;
        const chances p =
            LL_ISA_NAME(chances_of)(place < n_known ? llrs[place * SLICE_VECTORS] : vf32_splat(0));
        for (size_t i = 0; i >> bit == 0; i++) {
            rest[i] = bit + 1 < group->n_bits
                          ? LL_ISA_NAME(mix)(rest[2 * i], rest[2 * i + 1], p)
                          : LL_ISA_NAME(mix)(LL_ISA_NAME(certainly)(group->points[2 * i]),
                                             LL_ISA_NAME(certainly)(group->points[2 * i + 1]), p);
        }
    }
    return rest[0];
}

/* For the points +1 and -1, the mean is tanh(L / 2). */
LL_INLINE void LL_ISA_NAME(average_antipodal)(const soft_strip *ports) {
    const vf32 *llrs = ports->llrs;
    vf32 *means = ports->means;
    vf32 *variances = ports->variances;
    const size_t n_vectors = ports->n_symbols * SLICE_VECTORS;
    for (size_t i = 0; i < n_vectors; i++) {
        const vf32 odds = LL_ISA_NAME(odds_of)(llrs[i]);
        const vf32 likelier = 1.0F / (1.0F + odds);
        means[i] = vf32_flip_sign((1.0F - odds) * likelier, (vu32)llrs[i]);
        variances[i] = 4.0F * odds * likelier * likelier;
    }
}

static void LL_ISA_NAME(map_strip_softly)(const demodulator_plan *plan, const soft_strip *ports,
                                          void *scratch) {
    const constellation *shape = plan->shape;
    if (shape->has_antipodal_bits && shape->symbol_bits == 1 && !shape->alphabet.is_complex) {
        LL_ISA_NAME(average_antipodal)(ports);
        return;
    }
    const size_t width = shape->alphabet.is_complex ? 2 : 1;
    for (size_t symbol = 0; symbol < ports->n_symbols; symbol++) {
        const size_t first = symbol * shape->symbol_bits;
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vf32 *llrs = (const vf32 *)ports->llrs + first * SLICE_VECTORS + part;
            moments sum = LL_ISA_NAME(certainly)((point){0, 0});
            for (size_t i = 0; i < plan->n_groups; i++) {
                const moments term = LL_ISA_NAME(average_group)(&plan->groups[i], llrs,
                                                                ports->n_llrs - first, scratch);
                sum.re += term.re;
                sum.im += term.im;
                sum.variance += term.variance;
            }
            vf32 *mean = (vf32 *)ports->means + symbol * width * SLICE_VECTORS + part;
            mean[0] = sum.re;
            if (width == 2) {
                mean[SLICE_VECTORS] = sum.im;
            }
            ((vf32 *)ports->variances)[symbol * SLICE_VECTORS + part] = sum.variance;
        }
    }
}

#undef SLICE_VECTORS
#undef moments
#undef chances
