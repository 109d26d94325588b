#include "spreaders/reception_kernel.h"

static void LL_ISA_NAME(pick_antenna)(const despreader_plan *plan, slice *samples, size_t antenna,
                                      slice *picked) {
    const reception *receiver = &plan->receiver;
    for (size_t i = 0; i < plan->sender->n_subcarriers; i++, samples += receiver->sample_slices) {
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            store(picked, 2, i, part, load(samples, receiver->sample_width, antenna, part));
        }
    }
}

LL_INLINE vc32 LL_ISA_NAME(response_at)(const despreader_plan *plan, const arrival *in,
                                        size_t antenna, size_t subcarrier, size_t part) {
    const size_t n_paths = plan->receiver.medium.n_paths;
    vc32 sum = {0};
    for (size_t path = 0; path < n_paths; path++) {
        const phasor turn = plan->responses[subcarrier * n_paths + path];
        sum = plus(sum, times(gain_of(in, antenna, path, part),
                              (vc32){vf32_splat(turn.re), vf32_splat(turn.im)}));
    }
    return sum;
}

/* w / H, up to a factor that all chips share and that keeps it near 1 at any noise level. */
LL_INLINE vf32 LL_ISA_NAME(weight_ratio)(combining rule, vf32 power, vf32 noise_over_signal) {
    if (rule == MRC) {
        return vf32_splat(1);
    }
    if (rule == EGC) {
        return inverse_root(power);
    }
    const vf32 floor = rule == MMSE ? noise_over_signal : vf32_splat(0);
    return (1.0F + floor) / vf32_max(power + floor, vf32_splat(TINY_POWER));
}

static void LL_ISA_NAME(despread)(const ll_worker *worker, const arrival *in, size_t antenna,
                                  size_t place) {
    const despreader_plan *plan = worker->plan;
    const mc_plan *sender = plan->sender;
    const uint64_t *signs = (const uint64_t *)state_slices(worker, plan->signs_at);
    const float per_chip = 1 / (float)sender->length;
    const float inverse_load = (float)sender->length / (float)sender->sent.n_users;
    slice *spectrum = state_slices(worker, plan->spectrum_at);
    slice *products = state_slices(worker, plan->products_at);
    vc32 values[SLICE_VECTORS] = {0};
    vf32 weight_powers[SLICE_VECTORS] = {0};
    vf32 noise[SLICE_VECTORS];
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        noise[part] = noise_of(in, 0, antenna, part) + plan->spill;
    }
    for (size_t i = 0; i < sender->length; i++) {
        const size_t subcarrier = place * sender->symbol_stride + i * sender->chip_stride;
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vc32 response = LL_ISA_NAME(response_at)(plan, in, antenna, subcarrier, part);
            const vf32 power = power_of(response);
            const vf32 ratio =
                LL_ISA_NAME(weight_ratio)(plan->rule, power, noise[part] * inverse_load);
            const vf32 sign = signs_of(signs[subcarrier], part, sender->amplitude);
            const vc32 matched = conjugate_times(response, load(spectrum, 2, subcarrier, part));
            values[part] = plus(values[part], scaled(matched, ratio * sign));
            weight_powers[part] += power * ratio * ratio * per_chip;
            *part_of(products, i, part) = power * ratio * per_chip;
        }
    }
    hadamard(products, sender->length, 1);
    /* The leaks are real, so real symbols put them all on the real part, and count double. */
    const float per_leak = sender->sent.has_real_symbols ? 2.0F : 1.0F;
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        vf32 variance = weight_powers[part] * noise[part];
        for (size_t user = 1; user < sender->sent.n_users; user++) {
            const vf32 leak = *part_of(products, user, part);
            variance += leak * leak * per_leak;
        }
        put_symbol(in, in->block * sender->symbols_per_block + place, antenna, part, values[part],
                   *part_of(products, 0, part), variance, weight_powers[part]);
    }
}
