#include "spreaders/reception_kernel.h"

/* Records one carrier's weighted sample, and adds to the sums for the means. */
LL_INLINE void LL_ISA_NAME(weigh_carrier)(const despreader_plan *plan, const arrival *in,
                                          size_t carrier, size_t antenna, size_t part,
                                          slice *record, vf32 sums[N_MEANS]) {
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
        const vf32 ratio = plan->is_weighted ? vf32_splat(1) : inverse_root(power);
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
        weight_power * (noise_of(in, carrier, antenna, part) + plan->leaks.of_other_users) +
        crossed * plan->leaks.of_echoes;
}

/* After the Hadamard transform, value b serves the chips whose place modulo the flock is b. */
LL_INLINE void LL_ISA_NAME(record_sample)(const despreader_plan *plan, const arrival *in,
                                          size_t antenna, slice *record) {
    const occ_plan *sender = plan->sender;
    const float per_chip = 1 / (float)(sender->length * sender->flock);
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        vf32 sums[N_MEANS] = {0};
        for (size_t carrier = 0; carrier < sender->flock; carrier++) {
            LL_ISA_NAME(weigh_carrier)(plan, in, carrier, antenna, part, record, sums);
        }
        for (size_t mean = 0; mean < N_MEANS; mean++) {
            *part_of(record, mean, part) = sums[mean] * per_chip;
        }
    }
    hadamard(record + N_MEANS, sender->flock, sender->sent.symbol_width);
}

/* The symbols whose last chip has just come. */
LL_INLINE void LL_ISA_NAME(despread)(const despreader_plan *plan, const arrival *in, size_t antenna,
                                     size_t part, slice *records) {
    const occ_plan *sender = plan->sender;
    const size_t start = in->block + 1 - sender->length;
    for (size_t code = 0, symbol = start * sender->n_codes;
         code < sender->n_codes && symbol < sender->sent.n_symbols; code++, symbol++) {
        vc32 value = {0};
        vf32 means[N_MEANS] = {0};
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
        const vf32 unevenness =
            vf32_max(means[PRODUCT_SQUARED] - means[PRODUCT] * means[PRODUCT], vf32_splat(0));
        const vf32 variance = means[DISTURBANCE] + unevenness * plan->leaks.of_neighbours;
        put_symbol(in, symbol, antenna, part, value, means[PRODUCT], variance, means[WEIGHT_POWER]);
    }
}

static void LL_ISA_NAME(receive_sample)(ll_worker *worker, const arrival *in) {
    const despreader_plan *plan = worker->plan;
    const size_t length = plan->sender->length;
    for (size_t antenna = 0; antenna < plan->receiver.medium.n_antennas; antenna++) {
        slice *records =
            state_slices(worker, plan->records_at + antenna * length * plan->record_slices);
        LL_ISA_NAME(record_sample)
        (plan, in, antenna, records + (in->block & (length - 1)) * plan->record_slices);
        for (size_t part = 0; in->block + 1 >= length && part < SLICE_VECTORS; part++) {
            LL_ISA_NAME(despread)(plan, in, antenna, part, records);
        }
    }
}
