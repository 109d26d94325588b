/* Only two sizes leave a check: the edge with the smallest input gets the second smallest, and all
 * others get the smallest. */
#include <linkloom/sdk/check_node/arithmetic.h>

#define SMALLEST held[0]
#define SECOND held[1]
#define USUAL_MESSAGE held[2]
#define OTHER_MESSAGE held[3]

LL_INLINE vi8 LL_ISA_NAME(corrected)(const LL_ISA_NAME(check) * check, vi8 size,
                                     ll_precision precision) {
    const float scale = check->parameters[SCALE];
    const float offset = check->parameters[OFFSET] * ll_soft_format_of(precision).steps_per_unit;
    if (precision == LL_FLOAT) {
        return (vi8)(vf32_max((vf32)size - offset, vf32_splat(0)) * scale);
    }
    const vi8 steps = LL_ISA_NAME(llr_splat)(offset + 0.5F, precision);
    const vi16 factor = (vi16){0} + (int16_t)(scale * INT16_MAX);
    if (precision == LL_INT16) {
        return (vi8)vi16_multiply_q15((vi16)vu16_subtract_saturated((vu16)size, (vu16)steps),
                                      factor);
    }
    /* No instruction set multiplies bytes, so the even and the odd ones take turns. */
    const vi16 pairs = (vi16)vu8_subtract_saturated((vu8)size, (vu8)steps);
    return (vi8)(vi16_multiply_q15(pairs & 0xFF, factor) | vi16_multiply_q15(pairs >> 8, factor)
                                                               << 8);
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
