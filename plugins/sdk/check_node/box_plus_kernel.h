/* The rule that <linkloom/sdk/box_plus.h> makes of LL_BOX_PLUS. Internal: it may change. */
#include <linkloom/sdk/check_node/arithmetic.h>

/* The sign of an LLR of 0 means nothing, so it must not reach a message. */
LL_INLINE vi8 LL_ISA_NAME(zero_unless)(vi32 is_informed, vf32 size) {
    return (vi8)((vi32)size & is_informed & (size > 0));
}

LL_INLINE vi8 LL_ISA_NAME(box_plus)(const LL_ISA_NAME(check) * check, vi8 first, vi8 second) {
    (void)check;
    const vf32 a = (vf32)first;
    const vf32 b = (vf32)second;
    return LL_ISA_NAME(zero_unless)(vf32_min(a, b) > 0, LL_BOX_PLUS(a, b, check->parameters));
}

#include <linkloom/sdk/check_node/tree.h>

LL_INLINE void LL_ISA_NAME(open_check)(LL_ISA_NAME(check) * check, ll_precision precision) {
    (void)check, (void)precision;
}

LL_INLINE void LL_ISA_NAME(take_size)(LL_ISA_NAME(check) * check, size_t edge, vi8 size,
                                      ll_precision precision) {
    *LL_ISA_NAME(tree_input)(check, edge) = LL_ISA_NAME(size_min)(size, check->limit, precision);
}

LL_INLINE void LL_ISA_NAME(close_inputs)(LL_ISA_NAME(check) * check, ll_precision precision) {
    (void)precision;
    LL_ISA_NAME(solve_tree)(check, check->limit);
}

LL_INLINE vi8 LL_ISA_NAME(give_size)(LL_ISA_NAME(check) * check, size_t edge, vi8 own,
                                     ll_precision precision) {
    (void)own;
    const vf32 size = (vf32)LL_ISA_NAME(tree_output)(check, edge);
    const vi8 message = LL_ISA_NAME(zero_unless)(size > 0, LL_MESSAGE(size, check->parameters));
    return LL_ISA_NAME(size_min)(message, check->limit, precision);
}

#include <linkloom/sdk/check_node/sweep.h>
