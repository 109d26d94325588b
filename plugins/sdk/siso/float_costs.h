/* Metrics as costs in float: minus the logarithm of a probability, less that of the best. Large
 * LLRs then burden only unlikely paths, and take no digits from the likely ones.
 * LL_CORRECTION(d, parameters) is max*(a, b) - max(a, b), if there is any. See <siso/names.h>. */

#define LL_ARITHMETIC ll_float
#include <linkloom/sdk/siso/float_llrs.h>

enum {
    LL_MAP(PERIOD) = 4,
#ifdef LL_CORRECTION
    LL_MAP(HAS_CHEAP_STEPS) = false
#else
    LL_MAP(HAS_CHEAP_STEPS) = true
#endif
};

LL_INLINE vf32 LL_MAP(neutral)(void) {
    return vf32_splat(0);
}

LL_INLINE vf32 LL_MAP(certain)(const LL_MAP(constants) * k) {
    (void)k;
    return vf32_splat(0);
}

LL_INLINE vf32 LL_MAP(impossible)(void) {
    return vf32_splat(1e30F);
}

LL_INLINE void LL_MAP(split_llr)(vf32 llr, vf32 *zero, vf32 *one) {
    const vf32 positive = (vf32)vi32_max((vi32)llr, (vi32){0});
    *zero = positive - llr;
    *one = positive;
}

LL_INLINE vf32 LL_MAP(extend)(vf32 a, vf32 b) {
    return a + b;
}

#ifndef LL_CORRECTION
#define LL_EXTEND_ASIDE vf32_add_aside
#endif

LL_INLINE vf32 LL_MAP(join_bits)(vf32 a, vf32 b) {
    return a + b;
}

/* Without a correction no cost is negative. Such floats are in the order of their bits, and more of
 * a CPU's units can compare integers. */
LL_INLINE vf32 LL_MAP(better)(vf32 a, vf32 b) {
#ifdef LL_CORRECTION
    return vf32_min(a, b);
#else
    return (vf32)vu32_min((vu32)a, (vu32)b);
#endif
}

LL_INLINE vf32 LL_MAP(max_star)(const LL_MAP(constants) * k, vf32 a, vf32 b) {
    (void)k;
#ifdef LL_CORRECTION
    const vf32 d = vf32_abs(a - b);
    return vf32_min(a, b) - (LL_CORRECTION(d, k->parameters));
#else
    return LL_MAP(better)(a, b);
#endif
}

LL_INLINE vf32 LL_MAP(base_of)(vf32 best) {
    return best;
}

LL_INLINE vf32 LL_MAP(normalize)(const LL_MAP(constants) * k, vf32 cost, vf32 base) {
    (void)k;
    return cost - base;
}

LL_INLINE vf32 LL_MAP(llr_of)(vf32 zero, vf32 one) {
#ifdef LL_CORRECTION
    /* Equal paths, merged in two orders, round differently. That must not settle a tie. */
    return vf32_select(vf32_abs(one - zero) < 1e-5F, vf32_splat(0), one - zero);
#else
    return one - zero;
#endif
}
