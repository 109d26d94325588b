#include "channels/chance_kernel.h"

/* In place, from random words to LLRs. */
static void LL_ISA_NAME(hit_bits)(const binary_plan *plan, const uint64_t *bits, size_t count,
                                  void *values) {
    const vu32 threshold = (vu32){0} + plan->threshold;
    const vf32 if_hit = vf32_splat(plan->llr_if_hit);
    const vf32 if_spared = vf32_splat(plan->llr_if_spared);
    vf32 *out = values;
    for (size_t i = 0; i < count; i++) {
        for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++, out++) {
            const vi32 is_hit = LL_ISA_NAME(happens)((vu32)*out, threshold);
            *out = LL_ISA_NAME(signed_by)(vf32_select(is_hit, if_hit, if_spared),
                                          vi32_from_lanes(bits[i] >> part * LL_FLOATS));
        }
    }
}
