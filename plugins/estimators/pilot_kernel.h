#include "estimators/window_kernel.h"

#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)
#define VECTOR(slices, index) (((vf32 *)(slices)[index])[part])

/* Each signal's first gain on the port, over the same gain in the preview. Without that it is 1. */
static void LL_ISA_NAME(find_turns)(const pilot_plan *plan, slice *port, slice *truth,
                                    slice *turns) {
    for (size_t signal = 0; signal < plan->crosstalk.n_estimated; signal++, turns += 2) {
        slice *turned =
            port + 2 * signal * plan->n_processes * (plan->n_carriers / plan->n_sources);
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vf32 re = truth ? VECTOR(truth, 2 * signal * plan->n_processes) : vf32_splat(1);
            const vf32 im =
                truth ? VECTOR(truth, 2 * signal * plan->n_processes + 1) : vf32_splat(0);
            const vf32 inverse = 1.0F / (re * re + im * im + LEAST_VARIANCE);
            VECTOR(turns, RE) = (VECTOR(turned, RE) * re + VECTOR(turned, IM) * im) * inverse;
            VECTOR(turns, IM) = (VECTOR(turned, IM) * re - VECTOR(turned, RE) * im) * inverse;
        }
    }
}

/* The variance that the other users add to one pilot, with the gains `truth`. */
LL_INLINE vf32 LL_ISA_NAME(interference_in)(const pilot_plan *plan, slice *truth, size_t process,
                                            size_t part) {
    const size_t n_paths = plan->medium->n_paths;
    const size_t path = process % n_paths;
    slice *gains = truth + 2 * (process % plan->n_processes - path);
    vf32 sum = {0};
    for (size_t other = 0; other < plan->crosstalk.users.n_signals;
         other++, gains += 2 * plan->n_processes) {
        const float *leaks =
            plan->crosstalk.into_pilots + pair_at(plan, process / plan->n_processes, other, path);
        for (size_t i = 0; i < 2 * n_paths; i++) {
            sum += VECTOR(gains, i) * VECTOR(gains, i) * leaks[i / 2];
        }
    }
    return sum;
}

/* A loop keeps each pilot as an observation. */
LL_INLINE void LL_ISA_NAME(keep_pilot)(const pilot_plan *plan, const pilot_state *state,
                                       size_t process, slice *pilot) {
    const size_t path = process % plan->medium->n_paths;
    const double variance = pilot_variance(plan, state, process / plan->n_processes, path);
    const float precision = 1 / fmaxf((float)variance * plan->noise.factor,
                                      (float)plan->medium->powers[path] * LEAST_RELATIVE_VARIANCE);
    slice *record =
        state->kept.pilots + (state->n_heard * all_processes(plan) + process) * RECORD_SLICES;
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        VECTOR(record, RE) = VECTOR(pilot, RE) * precision;
        VECTOR(record, IM) =
            (plan->gain_width == 2 ? VECTOR(pilot, IM) : vf32_splat(0)) * precision;
        VECTOR(record, PRECISION) = vf32_splat(precision);
    }
}

/* `pilot` holds noise of unit variance at first. Without `truth`, the gains are 1. */
static void LL_ISA_NAME(hear_process)(const pilot_plan *plan, const pilot_state *state,
                                      slice *truth, size_t process, slice *pilot) {
    const size_t signal = process / plan->n_processes;
    const double variance = pilot_variance(plan, state, signal, process % plan->medium->n_paths);
    const float noise = (float)(state->pilot_noise / power_of_user(&plan->crosstalk, signal));
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        const vf32 deviation =
            plan->crosstalk.disturbs_pilots && plan->previews_all
                ? vf32_sqrt((LL_ISA_NAME(interference_in)(plan, truth, process, part) + noise) *
                            0.5F)
                : vf32_splat((float)sqrt(variance / 2));
        vf32 gain[] = {vf32_splat(1), vf32_splat(0)};
        for (size_t i = 0; truth && i < plan->gain_width; i++) {
            gain[i] = VECTOR(truth, process * plan->gain_width + i);
        }
        if (signal > 0 && plan->user_gain_input) {
            slice *turn = state->turns + 2 * signal;
            const vf32 re = gain[RE] * VECTOR(turn, RE) - gain[IM] * VECTOR(turn, IM);
            gain[IM] = gain[RE] * VECTOR(turn, IM) + gain[IM] * VECTOR(turn, RE);
            gain[RE] = re;
        }
        for (size_t i = 0; i < plan->gain_width; i++) {
            VECTOR(pilot, i) = gain[i] + VECTOR(pilot, i) * deviation;
        }
    }
    if (plan->tracks) {
        LL_ISA_NAME(keep_pilot)(plan, state, process, pilot);
    }
}

static void LL_ISA_NAME(filter_pilots)(const pilot_plan *plan, const pilot_state *state,
                                       size_t place, slice *estimates) {
    const size_t n_paths = plan->medium->n_paths;
    const size_t per_signal = plan->n_processes * plan->gain_width;
    for (size_t signal = 0, i = 0; signal < state->n_wanted; signal++) {
        for (; i < (signal + 1) * per_signal; i++) {
            const size_t filter = signal * n_paths + i / plan->gain_width % n_paths;
            LL_ISA_NAME(weigh_taps)
            (&plan->filter, state->weights + filter * weights_per_path(plan), state->pilots + i,
             state->n_wanted * per_signal, place, (vf32 *)estimates[i]);
        }
    }
}

static void LL_ISA_NAME(keep_estimates)(const pilot_plan *plan, const pilot_state *state,
                                        size_t block, slice *estimates, slice *records) {
    const size_t n_paths = plan->medium->n_paths;
    const float *errors = state->errors + window_place(&plan->filter, block);
    for (size_t i = 0; i < all_processes(plan);
         i++, estimates += plan->gain_width, records += RECORD_SLICES) {
        const size_t filter = i / plan->n_processes * n_paths + i % n_paths;
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            VECTOR(records, RE) = VECTOR(estimates, RE);
            VECTOR(records, IM) = plan->gain_width == 2 ? VECTOR(estimates, IM) : vf32_splat(0);
            VECTOR(records, ERROR) = vf32_splat(errors[filter * plan->filter.n_places]);
        }
    }
}

static void LL_ISA_NAME(add_misfits)(const pilot_plan *plan, slice *pilot, slice *estimates,
                                     slice *misfits) {
    const ll_medium *medium = plan->medium;
    for (size_t i = 0; i < plan->n_processes * plan->gain_width; i++) {
        const size_t antenna = i / (plan->gain_width * medium->n_paths) % medium->n_antennas;
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vf32 difference = VECTOR(pilot, i) - VECTOR(estimates, i);
            VECTOR(misfits, antenna) += difference * difference;
        }
    }
}

/* The noise, and the errors of the first `n_signals`: those in `records`, or else the filters' own.
 */
static void LL_ISA_NAME(write_variances)(const pilot_plan *plan, const pilot_state *state,
                                         size_t block, slice *records, size_t n_signals,
                                         slice *variances) {
    const ll_medium *medium = plan->medium;
    const float *added = state->added + window_place(&plan->filter, block);
    const float error = records ? 0 : added[0] + (n_signals > 1 ? added[plan->filter.n_places] : 0);
    for (size_t i = 0; i < medium->n_antennas * SLICE_VECTORS; i++) {
        ((vf32 *)variances)[i] = ((vf32 *)state->kept.noise_levels)[i] + error;
    }
    for (size_t i = 0; records && i < n_signals * plan->n_processes;
         i++, records += RECORD_SLICES) {
        const size_t filter = i / plan->n_processes * medium->n_paths + i % medium->n_paths;
        const float exposure = (float)(plan->crosstalk.exposures[filter] / (double)plan->n_sources);
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            VECTOR(variances, i / medium->n_paths % medium->n_antennas) +=
                VECTOR(records, ERROR) * exposure;
        }
    }
}

#undef VECTOR
#undef SLICE_VECTORS
