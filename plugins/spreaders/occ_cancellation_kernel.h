#include "spreaders/occ_despreader_kernel.h"

/* `replicas` is [user][carrier], for the sample that `in` begins with. */
static void LL_ISA_NAME(subtract_replica)(const despreader_plan *plan, const arrival *in,
                                          size_t user, slice *replicas) {
    const reception *receiver = &plan->receiver;
    const ll_medium *medium = &receiver->medium;
    const size_t flock = plan->sender->flock;
    for (size_t branch = 0; branch < flock * medium->n_antennas; branch++) {
        const size_t index = user * flock + branch / medium->n_antennas;
        for (size_t path = 0; path < medium->n_paths; path++) {
            slice *samples = sample_at(in, medium->delays[path]);
            for (size_t part = 0; part < SLICE_VECTORS; part++) {
                const vc32 sent = load(replicas, receiver->sent->symbol_width, index, part);
                const vc32 echo =
                    scaled(times(gain_of(in, branch, path, part), sent), vf32_splat(-1));
                store(samples, receiver->sample_width, branch, part,
                      plus(load(samples, receiver->sample_width, branch, part), echo));
            }
        }
    }
}

/* A user without priors has the variance 1. */
static void LL_ISA_NAME(sum_nearby_variances)(const despreader_plan *plan, const cancellation *now,
                                              size_t n_known) {
    const occ_plan *sender = plan->sender;
    const size_t length = sender->length;
    for (size_t i = 0; i < sender->sent.n_users * sender->n_starts; i++) {
        const size_t user = i / sender->n_starts;
        vf32 sums[SLICE_VECTORS] = {0};
        for (size_t step = 1; step < 2 * length; step++) {
            const size_t start = i % sender->n_starts + step - length;
            const float overlap = (float)(step < length ? step : 2 * length - step);
            for (size_t code = 0; code < symbols_starting_at(sender, start); code++) {
                const size_t symbol =
                    user * sender->sent.n_symbols + start * sender->n_codes + code;
                for (size_t part = 0; part < SLICE_VECTORS; part++) {
                    sums[part] +=
                        (user < n_known ? *part_of(now->variances, symbol, part) : vf32_splat(1)) *
                        overlap;
                }
            }
        }
        memcpy(now->nearby_variances + i, sums, sizeof sums);
    }
}

/* For each gap, the sum of conj(w) g over its pairs of paths, with g from the chip that is so much
 * later. It is transformed over the carriers, as the samples are. */
LL_INLINE void LL_ISA_NAME(record_echoes)(const despreader_plan *plan, const arrival *in,
                                          size_t antenna, slice *record) {
    const reception *receiver = &plan->receiver;
    const size_t n_paths = receiver->medium.n_paths;
    const size_t flock = plan->sender->flock;
    memset(record, 0, plan->echo_slices * sizeof(slice));
    for (size_t i = 0; plan->n_gaps && i < flock * n_paths * SLICE_VECTORS; i++) {
        const size_t part = i % SLICE_VECTORS;
        const size_t path = i / SLICE_VECTORS % n_paths;
        const size_t carrier = i / SLICE_VECTORS / n_paths;
        const size_t branch = carrier * receiver->medium.n_antennas + antenna;
        const vc32 gain = gain_of(in, branch, path, part);
        const vc32 weight = scaled(gain, LL_ISA_NAME(weight_ratio)(plan, power_of(gain)));
        for (size_t other = 0; other < n_paths; other++) {
            const size_t gap = plan->gap_of_pair[path * n_paths + other];
            if (other == path || in->block + (size_t)plan->gaps[gap] >= receiver->n_blocks) {
                continue;
            }
            slice *later = in->gains + plan->gaps[gap] * (long)receiver->gain_slices;
            const vc32 product = conjugate_times(
                weight, load(later, receiver->gain_width, branch * n_paths + other, part));
            const size_t index = gap * flock + carrier;
            store(record + 1, 2, index, part, plus(load(record + 1, 2, index, part), product));
            *part_of(record, 0, part) += power_of(product);
        }
    }
    for (size_t gap = 0; gap < plan->n_gaps; gap++) {
        hadamard(record + 1 + 2 * gap * flock, flock, 2);
    }
}

/* What a user's own echoes do to one of its symbols. */
typedef struct LL_ISA_NAME(echo_effects) {
    vc32 gain;         /* of the symbol's own echoes */
    vf32 interference; /* of the symbols that an echo lines up with it */
    vf32 power;        /* the mean of |w|^2 |g|^2 */
} LL_ISA_NAME(echo_effects);

LL_INLINE LL_ISA_NAME(echo_effects)
    LL_ISA_NAME(sum_echoes)(const despreader_plan *plan, const cancellation *now, slice *echoes,
                            size_t start, size_t code, size_t part) {
    const occ_plan *sender = plan->sender;
    const size_t length = sender->length;
    const float *chips = sender->chips[now->user * sender->n_codes + code];
    const float per_chip = chips[0] * chips[0];
    LL_ISA_NAME(echo_effects) sums = {0};
    for (size_t i = 0; plan->n_gaps && i < length; i++) {
        sums.power += *part_of(echoes, i * plan->echo_slices, part) * per_chip;
    }
    for (size_t gap = 0; gap < plan->n_gaps; gap++) {
        const size_t shift = (size_t)plan->gaps[gap]; /* sums with it wrap round below 0 */
        vc32 lined_up = {0};
        for (size_t i = 0; i < length; i++) {
            slice *products = echoes + ((start + i) & (length - 1)) * plan->echo_slices + 1 +
                              2 * gap * sender->flock;
            lined_up = plus(lined_up, load(products, 2, 0, part));
            if (i + shift < length) {
                const vc32 product =
                    load(products, 2, (i ^ (i + shift)) & (sender->flock - 1), part);
                sums.gain =
                    plus(sums.gain, scaled(product, vf32_splat(chips[i] * chips[i + shift])));
            }
        }
        if (code < symbols_starting_at(sender, start + shift)) {
            const size_t symbol =
                now->user * sender->sent.n_symbols + (start + shift) * sender->n_codes + code;
            /* Real symbols put it all on the real part, where it counts double. */
            lined_up.im = sender->sent.has_real_symbols ? lined_up.re : lined_up.im;
            sums.interference +=
                power_of(lined_up) * per_chip * per_chip * *part_of(now->variances, symbol, part);
        }
    }
    return sums;
}

LL_INLINE void LL_ISA_NAME(despread_residual)(const despreader_plan *plan, const arrival *in,
                                              const cancellation *now, slice *records,
                                              slice *echoes, size_t antenna, size_t code,
                                              size_t part) {
    const occ_plan *sender = plan->sender;
    const occ_leaks *leaks = &plan->leaks[now->user];
    const size_t start = in->block + 1 - sender->length;
    const size_t symbol = now->user * sender->sent.n_symbols + start * sender->n_codes + code;
    vf32 means[N_MEANS] = {0};
    const vc32 rest = LL_ISA_NAME(correlate)(plan, records, start,
                                             now->user * sender->n_codes + code, part, means);
    const LL_ISA_NAME(echo_effects) echo =
        LL_ISA_NAME(sum_echoes)(plan, now, echoes, start, code, part);

    const float length = (float)sender->length;
    const float all_overlaps = length * length * (float)sender->n_codes;
    slice *nearby = now->nearby_variances + start;
    vf32 others = {0};
    for (size_t user = 0; user < sender->sent.n_users; user++) {
        others += *part_of(nearby, user * sender->n_starts, part) *
                  (leaks->of_each_user[user] / all_overlaps);
    }
    const vf32 own = *part_of(nearby, now->user * sender->n_starts, part) -
                     *part_of(now->variances, symbol, part) * length;
    const vf32 own_leaks = LL_ISA_NAME(unevenness_of)(means) * leaks->of_neighbours +
                           echo.power * (leaks->of_echoes - leaks->of_whole_symbols);
    const vf32 variance = means[DISTURBANCE] + means[WEIGHT_POWER] * others + echo.interference +
                          own_leaks * vf32_max(own, vf32_splat(0)) / (all_overlaps - length);

    /* Of a real symbol, only the real part of the correlation was kept. */
    const vc32 gain = complex_of(means[PRODUCT] + echo.gain.re,
                                 sender->sent.symbol_width == 2 ? echo.gain.im : vf32_splat(0));
    const vc32 value =
        plus(rest, times(gain, load(now->means, sender->sent.symbol_width, symbol, part)));
    const vc32 phase = scaled(gain, inverse_root(power_of(gain)));
    put_symbol(in, symbol, antenna, part, conjugate_times(phase, value),
               conjugate_times(phase, gain).re, variance, means[WEIGHT_POWER]);
}

static void LL_ISA_NAME(receive_residual)(const ll_worker *worker, const arrival *in,
                                          const cancellation *now) {
    static const occ_leaks only_noise = {0};
    const despreader_plan *plan = worker->plan;
    const size_t length = plan->sender->length;
    const size_t n_symbols = symbols_starting_at(plan->sender, in->block + 1 - length);
    for (size_t antenna = 0; antenna < plan->receiver.medium.n_antennas; antenna++) {
        slice *records = LL_ISA_NAME(add_record)(worker, &only_noise, in, antenna);
        slice *echoes =
            state_slices(worker, plan->echoes_at + antenna * length * plan->echo_slices);
        LL_ISA_NAME(record_echoes)
        (plan, in, antenna, echoes + (in->block & (length - 1)) * plan->echo_slices);
        for (size_t i = 0; i < n_symbols * SLICE_VECTORS; i++) {
            LL_ISA_NAME(despread_residual)
            (plan, in, now, records, echoes, antenna, i / SLICE_VECTORS, i % SLICE_VECTORS);
        }
    }
}
