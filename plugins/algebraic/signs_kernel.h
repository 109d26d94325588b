#include "sinks/decisions_kernel.h"

/* Gives the lanes in which any LLR is neither negative nor positive. */
static uint64_t LL_ISA_NAME(take_signs)(const float *llrs, size_t count, uint64_t *bits,
                                        uint64_t *erased) {
    uint64_t with_erasures = 0;
    for (size_t i = 0; i < count; i++) {
        bits[i] = LL_ISA_NAME(decide)(llrs + i * LL_LANES, &erased[i]);
        with_erasures |= erased[i];
    }
    return with_erasures;
}
