#include <linkloom/sdk/check_node/arithmetic.h>

/* ---- In int16: a [+] b = min(a, b) - c(|a - b|) + c(a + b), with c(x) = ln(1 + e^-x) ---- */

/* Inside a check, steps are 14 times as fine. That keeps rounding errors small, and gives
 * `correction` the right height without a further product. */
#define FINE_STEPS 14

/* c(x) as 0.72 (1 - x / 5.76)^4, which has its slope at 0. Only differences of c count, and they
 * are right to within 0.04. */
LL_INLINE vu16 LL_ISA_NAME(correction)(vu16 x) {
    const vi16 distance = (vi16)(vu16_subtract_saturated((vu16){0} + 2580, x) << 2);
    const vi16 square = vi16_multiply_q15(distance, distance);
    return (vu16)vi16_multiply_q15(square, square);
}

LL_INLINE vi8 LL_ISA_NAME(box_plus)(const LL_ISA_NAME(check) * check, vi8 a, vi8 b) {
    (void)check;
    const vu16 low = vu16_min((vu16)a, (vu16)b);
    const vu16 high = vu16_max((vu16)a, (vu16)b);
    return (vi8)vu16_subtract_saturated(low + LL_ISA_NAME(correction)(high + low),
                                        LL_ISA_NAME(correction)(high - low));
}

#include <linkloom/sdk/check_node/tree.h>

/* ---- In float. For a set of inputs, `doubt` is the probability that the product of their signs is
 * wrong, and `trust` is 1 - 2 doubt, the product of their tanh(size / 2). Both are kept, so that
 * nothing is ever subtracted: doubt is accurate for large LLRs, and trust is exactly 0 for 0. ----
 */

/* Floats cannot hold the doubt of a larger LLR. */
#define LARGEST_SIZE 80.0F
/* Where all other inputs are above this, the smallest of them stands for the message. */
#define MIN_SUM_FROM 65.0F

#define DOUBT held[0]
#define TRUST held[1]
#define SMALLEST held[2]
#define SECOND held[3]

/* What an edge leaves for the way back. */
typedef struct LL_ISA_NAME(edge) {
    vf32 doubt, trust;
    vf32 earlier_doubt, earlier_trust; /* of the edges before it */
} LL_ISA_NAME(edge);

LL_INLINE void LL_ISA_NAME(empty_set)(LL_ISA_NAME(check) * check) {
    check->DOUBT = (vi8)vf32_splat(0);
    check->TRUST = (vi8)vf32_splat(1);
}

LL_INLINE void LL_ISA_NAME(add_to_set)(LL_ISA_NAME(check) * check, vf32 doubt, vf32 trust) {
    check->DOUBT = (vi8)((vf32)check->DOUBT + (vf32)check->TRUST * doubt);
    check->TRUST = (vi8)((vf32)check->TRUST * trust);
}

LL_INLINE void LL_ISA_NAME(take_float)(LL_ISA_NAME(check) * check, size_t edge, vf32 size) {
    const vf32 odds = vf32_exp(-vf32_min(size, vf32_splat(LARGEST_SIZE)));
    const vf32 doubt = odds / (odds + 1.0F);
    const vf32 trust = 1.0F - (doubt + doubt);
    ((LL_ISA_NAME(edge) *)check->scratch)[edge] =
        (LL_ISA_NAME(edge)){doubt, trust, (vf32)check->DOUBT, (vf32)check->TRUST};
    LL_ISA_NAME(add_to_set)(check, doubt, trust);
    LL_ISA_NAME(rank_size)((vi8)size, &check->SMALLEST, &check->SECOND, LL_FLOAT);
}

/* The check's set is now that of the edges after this one. */
LL_INLINE vf32 LL_ISA_NAME(give_float)(LL_ISA_NAME(check) * check, size_t edge, vf32 own) {
    const LL_ISA_NAME(edge) e = ((const LL_ISA_NAME(edge) *)check->scratch)[edge];
    const vf32 doubt = e.earlier_doubt + e.earlier_trust * (vf32)check->DOUBT;
    const vf32 trust = e.earlier_trust * (vf32)check->TRUST;
    LL_ISA_NAME(add_to_set)(check, e.doubt, e.trust);
    const vf32 smallest = (vf32)check->SMALLEST;
    const vf32 bound = vf32_select(own == smallest, (vf32)check->SECOND, smallest);
    return vf32_select(bound > MIN_SUM_FROM, bound, vf32_log(trust / doubt + 1.0F));
}

/* ---- The rule ---- */

LL_INLINE void LL_ISA_NAME(open_check)(LL_ISA_NAME(check) * check, ll_precision precision) {
    if (precision == LL_FLOAT) {
        LL_ISA_NAME(empty_set)(check);
        check->SMALLEST = check->SECOND = check->limit;
    }
}

LL_INLINE void LL_ISA_NAME(take_size)(LL_ISA_NAME(check) * check, size_t edge, vi8 size,
                                      ll_precision precision) {
    if (precision == LL_FLOAT) {
        LL_ISA_NAME(take_float)(check, edge, (vf32)size);
    } else {
        const vu16 limited = vu16_min((vu16)size, (vu16)check->limit);
        *LL_ISA_NAME(tree_input)(check, edge) = (vi8)(limited * FINE_STEPS);
    }
}

LL_INLINE void LL_ISA_NAME(close_inputs)(LL_ISA_NAME(check) * check, ll_precision precision) {
    if (precision == LL_FLOAT) {
        LL_ISA_NAME(empty_set)(check);
    } else {
        LL_ISA_NAME(solve_tree)(check, (vi8)((vu16)check->limit * FINE_STEPS));
    }
}

LL_INLINE vi8 LL_ISA_NAME(give_size)(LL_ISA_NAME(check) * check, size_t edge, vi8 own,
                                     ll_precision precision) {
    if (precision == LL_FLOAT) {
        return (vi8)LL_ISA_NAME(give_float)(check, edge, (vf32)own);
    }
    const vi16 fine = (vi16)LL_ISA_NAME(tree_output)(check, edge);
    return (vi8)vi16_multiply_q15(fine, (vi16){0} + INT16_MAX / FINE_STEPS);
}

#include <linkloom/sdk/check_node/sweep.h>

static void LL_ISA_NAME(sweep_int16)(const ll_check_node *node, const ll_sweep *sweep) {
    LL_ISA_NAME(sweep)(node, sweep, LL_INT16);
}
