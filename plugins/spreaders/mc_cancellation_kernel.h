#include "spreaders/mc_despreader_kernel.h"

static void LL_ISA_NAME(sum_variances)(const transmission *sent, priors *known) {
    for (size_t i = 0; known->variances && i < sent->n_users * sent->n_symbols; i++) {
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            *part_of(&known->total_variance, 0, part) += *part_of(known->variances, i, part);
        }
    }
}

/* Fills in each code's mean and variance at one place of the frame. `loads` gets the power of the
 * interference on a subcarrier of gain 1, as the weights are to expect it. */
LL_INLINE void LL_ISA_NAME(gather_priors)(const mc_plan *sender, priors *known, size_t symbol,
                                          slice *means, slice *variances, vf32 *loads) {
    const transmission *sent = &sender->sent;
    const size_t width = sent->symbol_width;
    const float n_users = (float)sent->n_users;
    const float n_elsewhere = n_users * (float)(sent->n_symbols > 1 ? sent->n_symbols - 1 : 1);
    memset(means, 0, sender->length * width * sizeof(slice));
    memset(variances, 0, sender->length * sizeof(slice));
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        vf32 here = {0};
        for (size_t user = 0, index = symbol; user < sent->n_users;
             user++, index += sent->n_symbols) {
            *part_of(variances, user, part) =
                known->means ? *part_of(known->variances, index, part) : vf32_splat(1);
            here += *part_of(variances, user, part);
            if (known->means) {
                store(means, width, user, part, load(known->means, width, index, part));
            }
        }
        const vf32 elsewhere = (*part_of(&known->total_variance, 0, part) - here) / n_elsewhere;
        loads[part] = vf32_splat(n_users);
        if (known->means) {
            loads[part] = vf32_max(elsewhere, vf32_splat(1e-6F)) * (n_users - 1);
        }
        loads[part] /= (float)sender->length;
    }
}

/* User k leaks into user u by the product with the number u xor k. Summing the squares of those
 * times the users' variances is a convolution that the Hadamard transform turns into a product. */
LL_INLINE void LL_ISA_NAME(find_interference)(size_t length, slice *products, slice *variances) {
    vf32 *leaks = (vf32 *)products;
    memset(products, 0, sizeof(slice));
    for (size_t i = 0; i < length * SLICE_VECTORS; i++) {
        leaks[i] *= leaks[i];
    }
    hadamard(products, length, 1);
    hadamard(variances, length, 1);
    for (size_t i = 0; i < length * SLICE_VECTORS; i++) {
        ((vf32 *)variances)[i] *= leaks[i] * (1 / (float)length);
    }
    hadamard(variances, length, 1);
}

static void LL_ISA_NAME(despread_all)(const ll_worker *worker, const arrival *in, size_t antenna,
                                      size_t place) {
    const despreader_plan *plan = worker->plan;
    const mc_plan *sender = plan->sender;
    const transmission *sent = &sender->sent;
    const size_t symbol = in->block * sender->symbols_per_block + place;
    const size_t width = sent->symbol_width;
    const uint64_t *signs = (const uint64_t *)state_slices(worker, plan->signs_at);
    const float per_chip = 1 / (float)sender->length;
    priors *known = (priors *)state_slices(worker, plan->priors_at);
    slice *spectrum = state_slices(worker, plan->spectrum_at);
    slice *products = state_slices(worker, plan->products_at);
    slice *chips = state_slices(worker, plan->chips_at);
    slice *variances = state_slices(worker, plan->variances_at);
    vf32 loads[SLICE_VECTORS];
    vf32 noise[SLICE_VECTORS];
    vf32 weight_powers[SLICE_VECTORS] = {0};
    LL_ISA_NAME(gather_priors)(sender, known, symbol, chips, variances, loads);
    hadamard(chips, sender->length, width);
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        noise[part] = noise_of(in, 0, antenna, part) + plan->spill;
        const vf32 floor = noise[part] / loads[part];
        for (size_t i = 0; i < sender->length; i++) {
            const size_t subcarrier = place * sender->symbol_stride + i * sender->chip_stride;
            const vc32 response = LL_ISA_NAME(response_at)(plan, in, antenna, subcarrier, part);
            const vf32 power = power_of(response);
            const vf32 ratio = LL_ISA_NAME(weight_ratio)(plan->rule, power, floor);
            const vf32 product = *part_of(products, i, part) = power * ratio * per_chip;
            const vc32 matched = conjugate_times(response, load(spectrum, 2, subcarrier, part));
            const vf32 sign = signs_of(signs[subcarrier], part, sender->amplitude);
            store(
                chips, width, i, part,
                plus(scaled(matched, ratio * sign), scaled(load(chips, width, i, part), -product)));
            weight_powers[part] += product * ratio;
        }
    }
    hadamard(chips, sender->length, width);
    hadamard(products, sender->length, 1);
    vf32 gains[SLICE_VECTORS];
    memcpy(gains, products, sizeof gains);
    LL_ISA_NAME(find_interference)(sender->length, products, variances);
    const float per_leak = sent->has_real_symbols ? 2.0F : 1.0F;
    for (size_t i = 0; i < sent->n_users * SLICE_VECTORS; i++) {
        const size_t user = i / SLICE_VECTORS;
        const size_t part = i % SLICE_VECTORS;
        const size_t index = user * sent->n_symbols + symbol;
        vc32 value = load(chips, width, user, part);
        if (known->means) {
            value = plus(value, scaled(load(known->means, width, index, part), gains[part]));
        }
        const vf32 interference =
            vf32_max(*part_of(variances, user, part), vf32_splat(0)) * per_leak;
        put_symbol(in, index, antenna, part, value, gains[part],
                   weight_powers[part] * noise[part] + interference, weight_powers[part]);
    }
}
