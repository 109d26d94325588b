#include "estimators/branches_kernel.h"
#include "estimators/window_kernel.h"

#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)

/* With the gain reduced to its phase, which is taken as 0 if it has none. */
LL_INLINE branch LL_ISA_NAME(phase_at)(const estimation *job, size_t symbol, size_t part) {
    branch seen = LL_ISA_NAME(branch_at)(&job->values, symbol, job->antenna, part);
    const vf32 inverse = LL_ISA_NAME(inverse_magnitude)(&seen);
    seen.g_re = vf32_select(inverse > 0.0F, seen.g_re * inverse, vf32_splat(1));
    seen.g_im *= inverse;
    return seen;
}

LL_INLINE void LL_ISA_NAME(measure)(const magnitude_plan *plan, const estimation *job) {
    for (size_t i = 0; i < job->values.n_symbols * SLICE_VECTORS; i++) {
        const branch seen = LL_ISA_NAME(phase_at)(job, i / SLICE_VECTORS, i % SLICE_VECTORS);
        const vf32 magnitude = plan->has_real_symbols
                                   ? vf32_abs(seen.g_re * seen.y_re + seen.g_im * seen.y_im)
                                   : vf32_sqrt(seen.y_re * seen.y_re + seen.y_im * seen.y_im);
        ((vf32 *)job->magnitudes)[i] = magnitude * plan->inverse_mean_magnitude;
    }
}

/* Also sums |y| - a, in units of the noise that the ports claim, and its square. */
LL_INLINE void LL_ISA_NAME(write_gain)(const magnitude_plan *plan, const estimation *job,
                                       size_t symbol, vf32 *sums, vf32 *squares) {
    const size_t width = plan->shape.ports[GAIN].width;
    const size_t index = symbol * plan->shape.n_antennas + job->antenna;
    vf32 *out = (vf32 *)job->gains[index * width];
    if (plan->source == FILTERED_MAGNITUDE) {
        LL_ISA_NAME(filter_slice)(&plan->filter, job->weights, job->magnitudes, 1, symbol, out);
    }
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        const branch seen = LL_ISA_NAME(phase_at)(job, symbol, part);
        /* A filter with negative weights can undershoot, which must not turn the symbol round. */
        const vf32 magnitude = plan->source == FILTERED_MAGNITUDE
                                   ? vf32_max(out[part], vf32_splat(LEAST_MAGNITUDE))
                               : plan->source == TRUE_MAGNITUDE ? vf32_sqrt(seen.power)
                                                                : vf32_splat(1);
        out[part] = seen.g_re * magnitude;
        if (width == 2) {
            out[SLICE_VECTORS + part] = seen.g_im * magnitude;
        }
        ((vf32 *)job->variances[index])[part] = seen.variance * plan->noise.factor;
        if (plan->noise.is_blind) {
            const vf32 received = ((vf32 *)job->magnitudes[symbol])[part];
            const vf32 error = (received - magnitude) / vf32_sqrt(seen.variance);
            sums[part] += error;
            squares[part] += error * error;
        }
    }
}

static void LL_ISA_NAME(estimate)(const magnitude_plan *plan, const estimation *job) {
    const size_t n_symbols = job->values.n_symbols;
    vf32 sums[SLICE_VECTORS] = {{0}};
    vf32 squares[SLICE_VECTORS] = {{0}};
    if (reads_samples(plan)) {
        LL_ISA_NAME(measure)(plan, job);
    }
    for (size_t symbol = 0; symbol < n_symbols; symbol++) {
        LL_ISA_NAME(write_gain)(plan, job, symbol, sums, squares);
    }
    for (size_t part = 0; plan->noise.is_blind && part < SLICE_VECTORS; part++) {
        const vf32 scatter = squares[part] - sums[part] * (sums[part] / (float)n_symbols);
        const vf32 factor = vf32_max(scatter * (2 * BLIND_CORRECTION / (float)(n_symbols - 1)),
                                     vf32_splat(LEAST_MAGNITUDE));
        for (size_t symbol = 0; symbol < n_symbols; symbol++) {
            ((vf32 *)job->variances[symbol * plan->shape.n_antennas + job->antenna])[part] *=
                factor;
        }
    }
}

#undef SLICE_VECTORS
#undef branch
