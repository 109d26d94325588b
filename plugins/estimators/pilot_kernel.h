#include "estimators/window_kernel.h"

#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)

/* `pilot` holds noise of unit variance at first. Without `truth`, the gains are 1. */
static void LL_ISA_NAME(add_gains)(const pilot_plan *plan, float deviation, slice *truth,
                                   slice *pilot) {
    vf32 *seen = (vf32 *)pilot;
    for (size_t i = 0; i < plan->pilot_slices * SLICE_VECTORS; i++) {
        const vf32 gain = truth ? ((vf32 *)truth)[i]
                                : vf32_splat(i / SLICE_VECTORS % plan->gain_width == 0 ? 1 : 0);
        seen[i] = gain + seen[i] * deviation;
    }
}

static void LL_ISA_NAME(filter_pilots)(const pilot_plan *plan, const pilot_state *state,
                                       size_t place, slice *estimates) {
    const window *w = &plan->filter;
    for (size_t i = 0; i < plan->pilot_slices; i++) {
        const size_t path = i / plan->gain_width % plan->medium->n_paths;
        LL_ISA_NAME(weigh_taps)
        (w, state->tables + w->n_places + path * weights_per_path(plan), state->pilots + i,
         plan->pilot_slices, place, (vf32 *)estimates[i]);
    }
}

static void LL_ISA_NAME(add_misfits)(const pilot_plan *plan, slice *pilot, slice *estimates,
                                     slice *misfits) {
    const ll_medium *medium = plan->medium;
    for (size_t i = 0; i < plan->pilot_slices; i++) {
        vf32 *sums = (vf32 *)misfits[i / (plan->gain_width * medium->n_paths) % medium->n_antennas];
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vf32 difference = ((vf32 *)pilot[i])[part] - ((vf32 *)estimates[i])[part];
            sums[part] += difference * difference;
        }
    }
}

static void LL_ISA_NAME(write_variances)(const pilot_plan *plan, const pilot_state *state,
                                         size_t block, slice *variances) {
    const float error = state->tables[window_place(&plan->filter, block)];
    for (size_t i = 0; i < plan->medium->n_antennas * SLICE_VECTORS; i++) {
        ((vf32 *)variances)[i] = ((vf32 *)state->noise_levels)[i] + error;
    }
}

#undef SLICE_VECTORS
