#include "spreaders/multiuser/algebra_kernel.h"

static void LL_ISA_NAME(forget_symbols)(const detection *job) {
    const multiuser_plan *plan = job->plan;
    const size_t count = plan->n_slots * plan->n_users;
    const size_t width = plan->width;
    const vc32 mean = complex_of(vf32_splat(plan->mean[0]), vf32_splat(plan->mean[1]));
    const vf32 variance = vf32_splat(plan->variance);
    vf32 *means = memory_at(job, plan->means_at);
    vf32 *variances = memory_at(job, plan->variances_at);
    for (size_t i = 0; i < count; i++) {
        set_value(means, i, width, mean);
        variances[i] = variance;
    }
}

/* Users lie too far apart for the processor to follow them all, so their next symbols are fetched
 * ahead. */
static void LL_ISA_NAME(load_priors)(const detection *job) {
    const multiuser_plan *plan = job->plan;
    const size_t n_symbols = plan->sender->sent.n_symbols;
    const size_t n_served = plan->n_served;
    const size_t width = plan->width;
    const size_t prior_width = plan->prior_width;
    const size_t part = job->part;
    slice *given_means = position_of(job, job->work->inputs[DETECTOR_PRIOR], 0, prior_width);
    slice *given_variances = position_of(job, job->work->inputs[DETECTOR_PRIOR_VARIANCE], 0, 1);
    for (size_t slot = plan->lead; slot < plan->n_slots; slot++) {
        vf32 *means = memory_at(job, plan->means_at) + slot * plan->n_users * width;
        vf32 *variances = memory_at(job, plan->variances_at) + slot * plan->n_users;
        size_t from = job->first_symbol + slot - plan->lead;
        const size_t ahead = from + 1 < n_symbols;
        for (size_t user = 0; user < n_served; user++, from += n_symbols) {
            __builtin_prefetch(part_of(given_means, (from + ahead) * prior_width, part), 0, 2);
            __builtin_prefetch(part_of(given_variances, from + ahead, part), 0, 2);
            set_value(means, user, width, load(given_means, prior_width, from, part));
            variances[user] = vf32_max(*part_of(given_variances, from, part), vf32_splat(0));
        }
    }
}

/* The gain is chosen so that the noise is N0. An estimate that has overflowed tells nothing. */
static void LL_ISA_NAME(put_estimates)(const detection *job) {
    const multiuser_plan *plan = job->plan;
    const size_t n_symbols = plan->sender->sent.n_symbols;
    const size_t symbol_width = plan->sender->sent.symbol_width;
    const size_t part = job->part;
    const vf32 *estimates = memory_at(job, plan->estimates_at);
    const vf32 *precisions = memory_at(job, plan->precisions_at);
    const float scale = job->n0 * (float)plan->width / 2 / job->noise;
    slice *data =
        position_of(job, job->work->outputs[OUTPUT_DATA], job->first_symbol, symbol_width);
    slice *gains = position_of(job, job->work->outputs[OUTPUT_GAIN], job->first_symbol, 1);
    for (size_t slot = plan->lead; slot < plan->n_slots; slot++) {
        for (size_t user = 0; user < plan->n_served; user++) {
            const size_t from = slot * plan->n_users + user;
            const size_t to = user * n_symbols + slot - plan->lead;
            const vf32 gain = vf32_sqrt(vf32_max(precisions[from] * scale, vf32_splat(0)));
            const vc32 value = scaled(value_in(estimates, from, plan->width), gain);
            const vi32 is_finite = power_of(value) < FLT_MAX;
            store(data, symbol_width, to, part,
                  complex_of(vf32_select(is_finite, value.re, vf32_splat(0)),
                             vf32_select(is_finite, value.im, vf32_splat(0))));
            *part_of(gains, to, part) = vf32_select(is_finite, gain, vf32_splat(0));
        }
    }
}

static size_t LL_ISA_NAME(lanes_in_vector)(void) {
    return LL_FLOATS;
}
