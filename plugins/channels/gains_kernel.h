#include "channels/phasor_kernel.h"

#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)

static void LL_ISA_NAME(halve_power)(slice *values, size_t n_slices) {
    for (size_t i = 0; i < n_slices * SLICE_VECTORS; i++) {
        ((vf32 *)values)[i] *= (float)M_SQRT1_2;
    }
}

/* From a slice of random words to a gain of random phase, in place. */
static void LL_ISA_NAME(aim_steady_part)(float amplitude, slice *steady) {
    vf32 *gain = (vf32 *)steady;
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        LL_ISA_NAME(phasor)((vu32)gain[part], &gain[part], &gain[SLICE_VECTORS + part]);
        gain[part] *= amplitude;
        gain[SLICE_VECTORS + part] *= amplitude;
    }
}

LL_INLINE void LL_ISA_NAME(interpolate_with)(const gain_plan *plan, const stretch *blocks,
                                             size_t n_taps) {
    const vf32 *samples = (vf32 *)blocks->samples;
    const vf32 *steady = (vf32 *)blocks->steady;
    vf32 *out = (vf32 *)blocks->gains;
    size_t phase = blocks->phase;
    for (size_t block = 0; block < blocks->count;
         block++, out += 2 * SLICE_VECTORS * plan->n_processes) {
        float weights[N_TAPS];
        LL_UNROLL_FULLY
        for (size_t tap = 0; tap < n_taps; tap++) {
            weights[tap] = blocks->amplitude * plan->weights[n_taps > 1 ? phase * n_taps + tap : 0];
        }
        for (size_t i = 0; i < 2 * SLICE_VECTORS; i++) {
            vf32 sum = steady[i];
            LL_UNROLL_FULLY
            for (size_t tap = 0; tap < n_taps; tap++) {
                sum += samples[2 * SLICE_VECTORS * tap + i] * weights[tap];
            }
            out[i] = sum;
        }
        if (++phase == plan->blocks_per_sample) {
            phase = 0;
            samples += 2 * SLICE_VECTORS;
        }
    }
}

static void LL_ISA_NAME(interpolate)(const gain_plan *plan, const stretch *blocks) {
    if (plan->n_taps == 1) {
        LL_ISA_NAME(interpolate_with)(plan, blocks, 1);
    } else {
        LL_ISA_NAME(interpolate_with)(plan, blocks, N_TAPS);
    }
}

/* Each gain keeps its phase. */
static void LL_ISA_NAME(reshape)(const power_law *law, slice *gains, size_t n_gains) {
    vf32 *gain = (vf32 *)gains;
    for (size_t i = 0; i < n_gains; i++, gain += 2 * SLICE_VECTORS) {
        vf32 before[SLICE_VECTORS];
        vf32 after[SLICE_VECTORS];
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vf32 power =
                gain[part] * gain[part] + gain[SLICE_VECTORS + part] * gain[SLICE_VECTORS + part];
            before[part] = after[part] = vf32_max(power, vf32_splat(1e-30F));
        }
        law->apply(law, (slice *)after, 1);
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vf32 scale = vf32_sqrt(after[part] / before[part]);
            gain[part] *= scale;
            gain[SLICE_VECTORS + part] *= scale;
        }
    }
}

#undef SLICE_VECTORS
