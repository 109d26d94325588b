#include "spreaders/multiuser/algebra_kernel.h"

/* Leaves L with D over N0 on its diagonal, and c as the centres of the last user. */
static void LL_ISA_NAME(make_triangular)(const optimal_plan *plan, const detection *job) {
    const multiuser_plan *model = &plan->model;
    const size_t n_users = model->n_users;
    const size_t width = model->width;
    const bool drops_imaginary = width > model->sender->sent.symbol_width;
    vf32 *factors = memory_at(job, plan->factors_at);
    vf32 *matched = memory_at(job, model->matched_at);
    vf32 *centres = memory_at(job, plan->centres_at) + 2 * (n_users - 1) * n_users;
    correlate_signatures(job, 0, factors);
    match_signatures(job, 0, matched);
    for (size_t k = 0; k < n_users; k++) {
        factors[(k * n_users + k) * width] += (float)(RIDGE * model->weakest_power);
        for (size_t j = k; drops_imaginary && j < n_users; j++) {
            factors[2 * (k * n_users + j) + 1] = matched[2 * j + 1] = vf32_splat(0);
        }
    }
    factorize(factors, n_users, n_users, 0, width, 0, centres);
    substitute_forward(factors, n_users, n_users, width, matched);
    for (size_t k = 0; k < n_users; k++) {
        vf32 *pivot = factors + (k * n_users + k) * width;
        set_value(centres, k, 2, scaled(value_in(matched, k, width), 1.0F / *pivot));
        *pivot /= job->n0;
    }
}

/* A label loses the size of each prior that it contradicts. */
static void LL_ISA_NAME(find_bonuses)(const optimal_plan *plan, const detection *job, size_t user) {
    const multiuser_plan *model = &plan->model;
    const size_t n_bits = model->symbol_bits;
    const float ridge = (float)(RIDGE * model->weakest_power) / job->n0;
    const size_t symbol = user * model->sender->sent.n_symbols + job->first_symbol;
    vf32 *priors = memory_at(job, plan->priors_at) + user * n_bits;
    vf32 *bonuses = memory_at(job, plan->bonuses_at) + (user << n_bits);
    for (size_t bit = 0; bit < n_bits; bit++) {
        priors[bit] = vf32_splat(0);
        if (job->has_priors && user < model->n_served) {
            slice *given = position_of(job, job->work->inputs[DETECTOR_PRIOR], symbol * n_bits, 1);
            priors[bit] = vf32_clamp(*part_of(given, bit, job->part), LARGEST_PRIOR);
        }
    }
    for (size_t label = 0; label >> n_bits == 0; label++) {
        const float *point = model->points + 2 * label;
        vf32 bonus = vf32_splat(ridge * (point[0] * point[0] + point[1] * point[1]));
        for (size_t bit = 0; bit < n_bits; bit++) {
            const bool is_one = label >> (n_bits - 1 - bit) & 1;
            bonus += vf32_min(is_one ? -priors[bit] : priors[bit], vf32_splat(0));
        }
        bonuses[label] = bonus;
    }
}

/* Writes the scores of all symbols of the users up to k, and gives their end. */
static vf32 *LL_ISA_NAME(descend)(const optimal_plan *plan, const detection *job, size_t k,
                                  vf32 score, vf32 *out) {
    const size_t n_users = plan->model.n_users;
    const size_t n_bits = plan->model.symbol_bits;
    const size_t width = plan->model.width;
    const vf32 *row = memory_at(job, plan->factors_at) + k * width;
    const vf32 *bonuses = memory_at(job, plan->bonuses_at) + (k << n_bits);
    vf32 *centres = memory_at(job, plan->centres_at) + 2 * k * n_users;
    for (size_t label = 0; label >> n_bits == 0; label++) {
        const float *point = plan->model.points + 2 * label;
        const vc32 x = complex_of(vf32_splat(point[0]), vf32_splat(point[1]));
        const vf32 distance = power_of(minus(value_in(centres, k, 2), x));
        const vf32 total = score + (bonuses[label] - distance * row[k * n_users * width]);
        for (size_t j = 0; j < k; j++) {
            set_value(
                centres - 2 * n_users, j, 2,
                minus(value_in(centres, j, 2), inner(value_in(row, j * n_users, width), x, width)));
        }
        if (k > 0) {
            out = LL_ISA_NAME(descend)(plan, job, k - 1, total, out);
        } else {
            *out++ = total;
        }
    }
    return out;
}

LL_INLINE vf32 LL_ISA_NAME(log_of_sum)(const vf32 *scores, size_t count) {
    vf32 best = scores[0];
    vf32 sum = {0};
    for (size_t i = 1; i < count; i++) {
        best = vf32_max(best, scores[i]);
    }
    for (size_t i = 0; i < count; i++) {
        sum += vf32_exp(vf32_max(scores[i] - best, vf32_splat(-40)));
    }
    return best + vf32_log(sum);
}

/* The top bit parts the scores into halves. Their sum then leaves that bit out. */
static void LL_ISA_NAME(weigh_hypotheses)(const optimal_plan *plan, const detection *job) {
    const multiuser_plan *model = &plan->model;
    const size_t n_bits = model->symbol_bits;
    const vf32 *priors = memory_at(job, plan->priors_at);
    vf32 *scores = memory_at(job, plan->scores_at);
    LL_ISA_NAME(make_triangular)(plan, job);
    for (size_t user = 0; user < model->n_users; user++) {
        LL_ISA_NAME(find_bonuses)(plan, job, user);
    }
    LL_ISA_NAME(descend)(plan, job, model->n_users - 1, vf32_splat(0), scores);
    slice *llrs = position_of(job, job->work->outputs[OUTPUT_DATA], job->first_symbol * n_bits, 1);
    for (size_t place = model->n_users * n_bits; place-- > 0;) {
        const size_t half = (size_t)1 << place;
        const size_t user = place / n_bits;
        const size_t bit = n_bits - 1 - place % n_bits;
        if (user < model->n_served) {
            *part_of(llrs, user * model->sender->sent.n_symbols * n_bits + bit, job->part) =
                LL_ISA_NAME(log_of_sum)(scores, half) -
                LL_ISA_NAME(log_of_sum)(scores + half, half) - priors[user * n_bits + bit];
        }
        for (size_t i = 0; i < half; i++) {
            scores[i] = vf32_max(scores[i], scores[half + i]) +
                        vf32_log1p_exp_minus(vf32_abs(scores[i] - scores[half + i]));
        }
    }
}

/* The mean and the variance of each symbol, from the LLRs of its bits. */
static void LL_ISA_NAME(expect_symbols)(const multiuser_plan *model, const ll_work *work) {
    const size_t n_bits = model->symbol_bits;
    for (size_t i = 0; i < work->outputs[0]->count * SLICE_VECTORS; i++) {
        const size_t symbol = i / SLICE_VECTORS;
        const size_t part = i % SLICE_VECTORS;
        vf32 ones[MAX_SLOT_BITS];
        for (size_t bit = 0; bit < n_bits; bit++) {
            const vf32 llr = *part_of(work->inputs[0]->data, symbol * n_bits + bit, part);
            ones[bit] = 1.0F / (vf32_exp(vf32_clamp(llr, 30)) + 1.0F);
        }
        vc32 mean = {0};
        vf32 energy = {0};
        for (size_t label = 0; label >> n_bits == 0; label++) {
            const float *point = model->points + 2 * label;
            vf32 chance = vf32_splat(1);
            for (size_t bit = 0; bit < n_bits; bit++) {
                const float is_one = (float)(label >> (n_bits - 1 - bit) & 1);
                chance *= ones[bit] * is_one + (1.0F - ones[bit]) * (1 - is_one);
            }
            mean = plus(mean, complex_of(chance * point[0], chance * point[1]));
            energy += chance * (point[0] * point[0] + point[1] * point[1]);
        }
        store(work->outputs[0]->data, model->sender->sent.symbol_width, symbol, part, mean);
        *part_of(work->outputs[1]->data, symbol, part) =
            vf32_max(energy - power_of(mean), vf32_splat(0));
    }
}
