#include "spreaders/reception_kernel.h"

/* w / g */
LL_INLINE vf32 LL_ISA_NAME(weight_ratio)(const despreader_plan *plan, vf32 power) {
    return plan->is_weighted ? vf32_splat(1) : inverse_root(power);
}

/* Records one carrier's weighted sample, and adds to the sums for the means. */
LL_INLINE void LL_ISA_NAME(weigh_carrier)(const despreader_plan *plan, const occ_leaks *leaks,
                                          const arrival *in, size_t carrier, size_t antenna,
                                          size_t part, slice *record, vf32 sums[N_MEANS]) {
    const reception *receiver = &plan->receiver;
    const size_t branch = carrier * receiver->medium.n_antennas + antenna;
    vc32 matched = {0};
    vf32 product = {0};
    vf32 weight_power = {0};
    vf32 gain_power = {0};
    vf32 crossed = {0}; /* |w|^2 |g|^2, over the pairs of different paths */
    for (size_t path = 0; path < receiver->medium.n_paths; path++) {
        const vc32 gain = gain_of(in, branch, path, part);
        const vf32 power = power_of(gain);
        const vf32 ratio = LL_ISA_NAME(weight_ratio)(plan, power);
        const vc32 sample = load(sample_at(in, receiver->medium.delays[path]),
                                 receiver->sample_width, branch, part);
        matched = plus(matched, conjugate_times(scaled(gain, ratio), sample));
        product += power * ratio;
        crossed += power * (weight_power + ratio * ratio * gain_power);
        weight_power += power * ratio * ratio;
        gain_power += power;
    }
    store(record + N_MEANS, receiver->sent->symbol_width, carrier, part, matched);
    sums[PRODUCT] += product;
    sums[PRODUCT_SQUARED] += product * product;
    sums[WEIGHT_POWER] += weight_power;
    sums[DISTURBANCE] +=
        weight_power * (noise_of(in, carrier, antenna, part) + leaks->of_other_users) +
        crossed * leaks->of_echoes;
}

/* After the Hadamard transform, value b serves the chips whose place modulo the flock is b. */
static void LL_ISA_NAME(record_sample)(const despreader_plan *plan, const occ_leaks *leaks,
                                       const arrival *in, size_t antenna, slice *record) {
    const occ_plan *sender = plan->sender;
    const float per_chip = 1 / (float)(sender->length * sender->flock);
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        vf32 sums[N_MEANS] = {0};
        for (size_t carrier = 0; carrier < sender->flock; carrier++) {
            LL_ISA_NAME(weigh_carrier)(plan, leaks, in, carrier, antenna, part, record, sums);
        }
        for (size_t mean = 0; mean < N_MEANS; mean++) {
            *part_of(record, mean, part) = sums[mean] * per_chip;
        }
    }
    hadamard(record + N_MEANS, sender->flock, sender->sent.symbol_width);
}

/* Correlates the records of the chips from `start` on with a code, and takes their means. */
LL_INLINE vc32 LL_ISA_NAME(correlate)(const despreader_plan *plan, slice *records, size_t start,
                                      size_t code, size_t part, vf32 means[N_MEANS]) {
    const occ_plan *sender = plan->sender;
    vc32 value = {0};
    for (size_t i = 0; i < sender->length; i++) {
        slice *record = records + ((start + i) & (sender->length - 1)) * plan->record_slices;
        const vc32 chip =
            load(record + N_MEANS, sender->sent.symbol_width, i & (sender->flock - 1), part);
        value = plus(value, scaled(chip, vf32_splat(sender->chips[code][i])));
        LL_UNROLL_FULLY
        for (size_t mean = 0; mean < N_MEANS; mean++) {
            means[mean] += *part_of(record, mean, part);
        }
    }
    return value;
}

LL_INLINE vf32 LL_ISA_NAME(unevenness_of)(const vf32 means[N_MEANS]) {
    return vf32_max(means[PRODUCT_SQUARED] - means[PRODUCT] * means[PRODUCT], vf32_splat(0));
}

/* Records the sample, and gives the antenna's ring of records. */
LL_INLINE slice *LL_ISA_NAME(add_record)(const ll_worker *worker, const occ_leaks *leaks,
                                         const arrival *in, size_t antenna) {
    const despreader_plan *plan = worker->plan;
    const size_t length = plan->sender->length;
    slice *records =
        state_slices(worker, plan->records_at + antenna * length * plan->record_slices);
    LL_ISA_NAME(record_sample)
    (plan, leaks, in, antenna, records + (in->block & (length - 1)) * plan->record_slices);
    return records;
}

/* Despreads the symbols whose last chip this is. */
static void LL_ISA_NAME(receive_sample)(const ll_worker *worker, const arrival *in, size_t user) {
    const despreader_plan *plan = worker->plan;
    const occ_plan *sender = plan->sender;
    const occ_leaks *leaks = &plan->leaks[user];
    const size_t start = in->block + 1 - sender->length;
    for (size_t antenna = 0; antenna < plan->receiver.medium.n_antennas; antenna++) {
        slice *records = LL_ISA_NAME(add_record)(worker, leaks, in, antenna);
        for (size_t i = 0; i < symbols_starting_at(sender, start) * SLICE_VECTORS; i++) {
            const size_t code = i / SLICE_VECTORS;
            const size_t part = i % SLICE_VECTORS;
            vf32 means[N_MEANS] = {0};
            const vc32 value = LL_ISA_NAME(correlate)(plan, records, start,
                                                      user * sender->n_codes + code, part, means);
            put_symbol(in, user * sender->sent.n_symbols + start * sender->n_codes + code, antenna,
                       part, value, means[PRODUCT],
                       means[DISTURBANCE] +
                           LL_ISA_NAME(unevenness_of)(means) * leaks->of_neighbours,
                       means[WEIGHT_POWER]);
        }
    }
}
