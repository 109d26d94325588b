#include "spreaders/reception_kernel.h"

/* Sets the chips, and R at each gap. */
static void LL_ISA_NAME(learn_code)(const ll_worker *worker, size_t user, const uint64_t *words) {
    const rake_plan *plan = worker->plan;
    const size_t n_chips = plan->n_chips;
    const float amplitude = 1 / sqrtf((float)n_chips);
    slice *chips = state_slices(worker, plan->chips_at + user * plan->sender->length);
    for (size_t i = 0; i < n_chips * SLICE_VECTORS; i++) {
        ((vf32 *)chips)[i] = signs_of(words[i / SLICE_VECTORS], i % SLICE_VECTORS, amplitude);
    }
    for (size_t gap_row = 1; gap_row < plan->n_gap_rows; gap_row++) {
        const size_t gap = plan->gaps[gap_row];
        vf32 sums[SLICE_VECTORS] = {0};
        for (size_t i = 0; i + gap < n_chips; i++) {
            LL_UNROLL_FULLY
            for (size_t part = 0; part < SLICE_VECTORS; part++) {
                sums[part] += *part_of(chips, i, part) * *part_of(chips, i + gap, part);
            }
        }
        memcpy(state_slices(worker, plan->overlaps_at + user * plan->n_gap_rows + gap_row), sums,
               sizeof sums);
    }
}

LL_INLINE void LL_ISA_NAME(correlate)(const ll_worker *worker, const arrival *in, size_t user,
                                      size_t antenna, size_t path, size_t first_chip,
                                      size_t width) {
    const rake_plan *plan = worker->plan;
    const reception *receiver = &plan->receiver;
    const ll_waveform *waveform = &receiver->sent->waveform;
    const bool apart = waveform->keeps_paths_apart;
    const size_t delay = apart ? 0 : receiver->medium.delays[path];
    const size_t index = apart ? antenna * receiver->medium.n_paths + path : antenna;
    slice *chips = state_slices(worker, plan->chips_at + user * plan->sender->length);
    vf32 *finger = (vf32 *)state_slices(worker, plan->fingers_at + path * width);
    const size_t n_left = waveform->samples_per_block - first_chip;
    const size_t end = first_chip + (n_left < CHIPS_AT_ONCE ? n_left : CHIPS_AT_ONCE);
    vf32 sums[2 * SLICE_VECTORS];
    LL_UNROLL_FULLY
    for (size_t part = 0; part < width * SLICE_VECTORS; part++) {
        sums[part] = first_chip ? finger[part] : vf32_splat(0);
    }
    for (size_t i = first_chip; i < end; i++) {
        const vf32 *sample = part_of(sample_at(in, delay + i), index * width, 0);
        LL_UNROLL_FULLY
        for (size_t part = 0; part < width * SLICE_VECTORS; part++) {
            sums[part] += *part_of(chips, i, part % SLICE_VECTORS) * sample[part];
        }
    }
    LL_UNROLL_FULLY
    for (size_t part = 0; part < width * SLICE_VECTORS; part++) {
        finger[part] = sums[part];
    }
}

/* Of equal paths, the earlier counts as the stronger. */
LL_INLINE vc32 LL_ISA_NAME(weight_of)(const rake_plan *plan, const arrival *in, size_t antenna,
                                      size_t path, size_t part) {
    const vc32 gain = gain_of(in, antenna, path, part);
    if (plan->n_fingers == plan->n_candidates) {
        return gain;
    }
    const vf32 power = power_of(gain);
    vi32 n_stronger = {0};
    for (size_t other = 0; other < plan->n_candidates; other++) {
        const vf32 rival = power_of(gain_of(in, antenna, other, part));
        n_stronger -= other < path ? rival >= power : rival > power;
    }
    return scaled(gain,
                  vf32_select(n_stronger < (int32_t)plan->n_fingers, vf32_splat(1), vf32_splat(0)));
}

LL_INLINE void LL_ISA_NAME(combine)(const ll_worker *worker, const arrival *in, size_t user,
                                    size_t antenna, size_t part, slice *fingers) {
    const rake_plan *plan = worker->plan;
    const size_t n_paths = plan->receiver.medium.n_paths;
    const size_t n_candidates = plan->n_candidates;
    slice *weights = state_slices(worker, plan->weights_at);
    slice *overlaps = state_slices(worker, plan->overlaps_at + user * plan->n_gap_rows);
    const float *covariance = plan->interference + user * n_candidates * n_candidates;
    for (size_t f = 0; f < n_candidates; f++) {
        store(weights, 2, f, part, LL_ISA_NAME(weight_of)(plan, in, antenna, f, part));
    }
    vc32 value = {0};
    vc32 gain = {0};
    vf32 noise = {0};
    vf32 interference = {0};
    vf32 weight_power = {0};
    for (size_t f = 0; f < n_candidates; f++) {
        const vc32 weight = load(weights, 2, f, part);
        vc32 own_signal = {0};
        for (size_t path = 0; path < n_paths; path++) {
            const vf32 overlap = *part_of(overlaps, plan->gap_rows[f * n_paths + path], part);
            own_signal = plus(own_signal, scaled(gain_of(in, antenna, path, part), overlap));
            if (path < n_candidates) {
                const vf32 pair = conjugate_times(weight, load(weights, 2, path, part)).re;
                noise += pair * overlap;
                interference += pair * covariance[f * n_candidates + path];
            }
        }
        const vc32 finger = load(fingers, plan->receiver.sample_width, f, part);
        value = plus(value, conjugate_times(weight, finger));
        gain = plus(gain, conjugate_times(weight, own_signal));
        weight_power += power_of(weight);
    }
    interference = vf32_max(interference, vf32_splat(0));
    /* Only the echoes that have no finger turn the gain. */
    if (plan->n_fingers < n_paths) {
        const vc32 phase = scaled(gain, inverse_root(power_of(gain)));
        value = conjugate_times(phase, value);
        gain = conjugate_times(phase, gain);
    }
    if (plan->sender->is_gaussian) {
        const vc32 normal = load(state_slices(worker, plan->normals_at),
                                 plan->sender->sent.symbol_width, antenna, part);
        value = plus(value, scaled(normal, vf32_sqrt(interference * 0.5F)));
    }
    put_symbol(in, user * plan->sender->sent.n_symbols + in->block, antenna, part, value,
               gain.re * sqrtf((float)plan->sender->powers[user]),
               noise * noise_of(in, 0, antenna, part) + interference, weight_power);
}

static void LL_ISA_NAME(despread)(const ll_worker *worker, const arrival *in, size_t user) {
    const rake_plan *plan = worker->plan;
    const bool is_filtered = plan->sender->sent.filter_length > 0;
    for (size_t antenna = 0; antenna < plan->receiver.medium.n_antennas; antenna++) {
        for (size_t chip = 0; !is_filtered && chip < plan->n_chips; chip += CHIPS_AT_ONCE) {
            for (size_t path = 0; path < plan->n_candidates; path++) {
                if (plan->receiver.sample_width == 2) {
                    LL_ISA_NAME(correlate)(worker, in, user, antenna, path, chip, 2);
                } else {
                    LL_ISA_NAME(correlate)(worker, in, user, antenna, path, chip, 1);
                }
            }
        }
        slice *fingers = is_filtered ? sample_at(in, plan->receiver.n_late_blocks) +
                                           2 * antenna * plan->receiver.medium.n_paths
                                     : state_slices(worker, plan->fingers_at);
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            LL_ISA_NAME(combine)(worker, in, user, antenna, part, fingers);
        }
    }
}
