/* Only two sizes leave a check: the edge with the smallest input gets the second smallest, and all
 * others get the smallest. */
#include <linkloom/sdk/check_node/arithmetic.h>

#define SMALLEST held[0]
#define SECOND held[1]
#define USUAL_MESSAGE held[2]
#define OTHER_MESSAGE held[3]

/* In sixteenths of a step. Rounding each result to the nearest step would change the offset by up
 * to half a step, which can cost 0.05 dB. So each check rounds up from a threshold of its own, and
 * over 16 checks the errors cancel. */
LL_INLINE vi16 LL_ISA_NAME(corrected_words)(const LL_ISA_NAME(check) * check, vi16 size,
                                            ll_precision precision) {
    const float offset = check->parameters[OFFSET] * ll_soft_format_of(precision).steps_per_unit;
    const vu16 rest =
        vu16_subtract_saturated((vu16)size << 4, (vu16){0} + (uint16_t)(16 * offset + 0.5F));
    const vi16 scale = (vi16){0} + (int16_t)(check->parameters[SCALE] * INT16_MAX);
    const int16_t dither = (int16_t)(7 * check->number % 16);
    return (vi16_multiply_q15((vi16)rest, scale) + dither) >> 4;
}

LL_INLINE vi8 LL_ISA_NAME(corrected)(const LL_ISA_NAME(check) * check, vi8 size,
                                     ll_precision precision) {
    if (precision == LL_FLOAT) {
        return (vi8)(vf32_max((vf32)size - check->parameters[OFFSET], vf32_splat(0)) *
                     check->parameters[SCALE]);
    }
    if (precision == LL_INT16) {
        return (vi8)LL_ISA_NAME(corrected_words)(check, (vi16)size, precision);
    }
    /* No instruction set multiplies bytes, so the even and the odd ones take turns. */
    return (vi8)(LL_ISA_NAME(corrected_words)(check, (vi16)size & 0xFF, precision) |
                 LL_ISA_NAME(corrected_words)(check, (vi16)size >> 8, precision) << 8);
}

LL_INLINE void LL_ISA_NAME(open_check)(LL_ISA_NAME(check) * check, ll_precision precision) {
    (void)precision;
    check->SMALLEST = check->SECOND = check->limit;
}

LL_INLINE void LL_ISA_NAME(take_size)(LL_ISA_NAME(check) * check, size_t edge, vi8 size,
                                      ll_precision precision) {
    (void)edge;
    LL_ISA_NAME(rank_size)(size, &check->SMALLEST, &check->SECOND, precision);
}

LL_INLINE void LL_ISA_NAME(close_inputs)(LL_ISA_NAME(check) * check, ll_precision precision) {
    const vi8 usual = LL_ISA_NAME(corrected)(check, check->SMALLEST, precision);
    const vi8 other = LL_ISA_NAME(corrected)(check, check->SECOND, precision);
    check->USUAL_MESSAGE = LL_ISA_NAME(flip_sign)(usual, check->signs, precision);
    check->OTHER_MESSAGE = LL_ISA_NAME(flip_sign)(other, check->signs, precision);
    check->signs = (vi8){0};
}

LL_INLINE vi8 LL_ISA_NAME(give_size)(LL_ISA_NAME(check) * check, size_t edge, vi8 own,
                                     ll_precision precision) {
    (void)edge;
    return LL_ISA_NAME(if_equal)(own, check->SMALLEST, check->OTHER_MESSAGE, check->USUAL_MESSAGE,
                                 precision);
}

#include <linkloom/sdk/check_node/sweep.h>

static void LL_ISA_NAME(sweep_int8)(const ll_check_node *node, const ll_sweep *sweep) {
    LL_ISA_NAME(sweep)(node, sweep, LL_INT8);
}

static void LL_ISA_NAME(sweep_int16)(const ll_check_node *node, const ll_sweep *sweep) {
    LL_ISA_NAME(sweep)(node, sweep, LL_INT16);
}
