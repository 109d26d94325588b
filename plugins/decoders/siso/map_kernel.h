/* Metrics as probabilities. States lie from 2^-24 to 2^56 and branches from 2^-76 to 1, so that no
 * product of two states and a branch overflows or becomes subnormal. See <siso/names.h>. */

#define LL_ARITHMETIC probability
#include <linkloom/sdk/siso/float_llrs.h>

enum {
    LL_MAP(PERIOD) = 1,
    LL_MAP(HAS_CHEAP_STEPS) = false /* its branches are not cheap */
};

LL_INLINE vf32 LL_MAP(neutral)(void) {
    return vf32_splat(1);
}

LL_INLINE vf32 LL_MAP(certain)(const LL_MAP(constants) * k) {
    (void)k;
    return vf32_splat(0x1p56F);
}

LL_INLINE vf32 LL_MAP(impossible)(void) {
    return vf32_splat(0x1p-24F);
}

LL_INLINE void LL_MAP(split_llr)(vf32 llr, vf32 *zero, vf32 *one) {
    const vf32 odds = vf32_exp(-vf32_min(vf32_abs(llr), vf32_splat(43)));
    *zero = vf32_select(llr < 0, odds, vf32_splat(1));
    *one = vf32_select(llr < 0, vf32_splat(1), odds);
}

/* The factors keep a product of two floors normal. */
LL_INLINE vf32 LL_MAP(join_bits)(vf32 a, vf32 b) {
    return vf32_max(a * 0x1p32F * b, vf32_splat(0x1p-44F)) * 0x1p-32F;
}

LL_INLINE vf32 LL_MAP(extend)(vf32 a, vf32 b) {
    return a * b;
}

LL_INLINE vf32 LL_MAP(max_star)(const LL_MAP(constants) * k, vf32 a, vf32 b) {
    (void)k;
    return a + b;
}

LL_INLINE vf32 LL_MAP(better)(vf32 a, vf32 b) {
    return vf32_max(a, b);
}

LL_INLINE vf32 LL_MAP(base_of)(vf32 best) {
    return 0x1p56F / best;
}

LL_INLINE vf32 LL_MAP(normalize)(const LL_MAP(constants) * k, vf32 state, vf32 base) {
    (void)k;
    return vf32_max(state * base, LL_MAP(impossible)());
}

/* Without any conflict, the larger total would be that of two certain states: 2^112. */
LL_INLINE vf32 LL_MAP(llr_of)(vf32 zero, vf32 one) {
    const vf32 log_zero = vf32_log(zero);
    const vf32 log_one = vf32_log(one);
    const vi32 is_conflict = vf32_max(log_zero, log_one) < 112 * 0.693147F - MOST_CONFLICT;
    return vf32_select(is_conflict, vf32_splat(CONFLICT_MARK), log_zero - log_one);
}

#include <linkloom/sdk/siso/pass.h>
