#include "estimators/branches_kernel.h"

#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)

/* The least variance for MRC, and the number of the best antenna for selection. */
LL_INLINE vf32 LL_ISA_NAME(survey)(combining_rule rule, const branch_values *values, size_t symbol,
                                   size_t part) {
    vf32 found = vf32_splat(1 / LEAST_VARIANCE);
    vf32 best_snr = vf32_splat(-1);
    for (size_t antenna = 0; rule != AVERAGE && antenna < values->shape->n_antennas; antenna++) {
        const branch seen = LL_ISA_NAME(branch_at)(values, symbol, antenna, part);
        if (rule == MRC) {
            found = vf32_min(found, seen.variance);
        } else {
            const vf32 snr = seen.power / seen.variance;
            found = vf32_select(snr > best_snr, vf32_splat((float)antenna), found);
            best_snr = vf32_max(snr, best_snr);
        }
    }
    return found;
}

LL_INLINE vf32 LL_ISA_NAME(factor)(combining_rule rule, const branch *seen, vf32 surveyed,
                                   size_t antenna, size_t n_antennas) {
    if (rule == MRC) {
        return surveyed / seen->variance;
    }
    if (rule == SELECTION) {
        return vf32_select(surveyed == (float)antenna, vf32_splat(1), vf32_splat(0));
    }
    return LL_ISA_NAME(inverse_magnitude)(seen) * (1 / (float)n_antennas);
}

static void LL_ISA_NAME(combine)(combining_rule rule, const branch_values *values,
                                 const ll_buffer *const *outputs) {
    const size_t n_antennas = values->shape->n_antennas;
    const size_t width = values->shape->ports[DATA].width;
    for (size_t i = 0; i < values->n_symbols * SLICE_VECTORS; i++) {
        const size_t symbol = i / SLICE_VECTORS;
        const size_t part = i % SLICE_VECTORS;
        const vf32 surveyed = LL_ISA_NAME(survey)(rule, values, symbol, part);
        branch sum = {0};
        for (size_t antenna = 0; antenna < n_antennas; antenna++) {
            const branch seen = LL_ISA_NAME(branch_at)(values, symbol, antenna, part);
            const vf32 factor = LL_ISA_NAME(factor)(rule, &seen, surveyed, antenna, n_antennas);
            sum.y_re += (seen.g_re * seen.y_re + seen.g_im * seen.y_im) * factor;
            sum.y_im += (seen.g_re * seen.y_im - seen.g_im * seen.y_re) * factor;
            sum.g_re += seen.power * factor;
            sum.variance += (seen.power * factor) * (seen.variance * factor);
        }
        vf32 *out = (vf32 *)outputs[DATA]->data + symbol * width * SLICE_VECTORS + part;
        out[0] = sum.y_re;
        if (width == 2) {
            out[SLICE_VECTORS] = sum.y_im;
        }
        ((vf32 *)outputs[GAIN]->data)[i] = sum.g_re;
        ((vf32 *)outputs[VARIANCE]->data)[i] = sum.variance;
    }
}

#undef SLICE_VECTORS
#undef branch
