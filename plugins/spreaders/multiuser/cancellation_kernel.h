#include "spreaders/multiuser/algebra_kernel.h"

#define filter_output LL_ISA_NAME(filter_output)

/* Of one symbol's matched filter on the residual. */
typedef struct filter_output {
    vc32 value;
    vf32 energy, interference;
} filter_output;

/* Only the real part of a filter's output counts for real symbols, and a variance counts two. */
static void LL_ISA_NAME(find_overlaps)(const cancellation_plan *plan, const detection *job) {
    if (!plan->correlates || !job->is_fresh) {
        return;
    }
    const size_t n_users = plan->model.n_users;
    const size_t width = plan->model.width;
    const size_t symbol_width = plan->model.sender->sent.symbol_width;
    vf32 *gram = memory_at(job, plan->gram_at);
    vf32 *overlaps = memory_at(job, plan->overlaps_at);
    correlate_signatures(job, 0, gram);
    for (size_t k = 0; k < n_users; k++) {
        overlaps[k * n_users + k] = vf32_splat(0);
        for (size_t j = k + 1; j < n_users; j++) {
            const vc32 entry = value_in(gram, k * n_users + j, width);
            overlaps[k * n_users + j] = overlaps[j * n_users + k] =
                energy_of(entry, symbol_width) * (width > symbol_width ? 2.0F : 1.0F);
        }
    }
}

LL_INLINE vf32 *LL_ISA_NAME(leftovers_of)(const cancellation_plan *plan, const detection *job,
                                          size_t slot) {
    return memory_at(job, plan->leftovers_at) + slot * plan->model.n_dimensions;
}

static void LL_ISA_NAME(add_leftovers)(const cancellation_plan *plan, const detection *job,
                                       size_t slot, size_t user, vf32 variance) {
    const size_t span = plan->correlates ? 0 : plan->model.span;
    const size_t width = plan->model.width;
    const vf32 *signature = signature_of(job, slot, user);
    vf32 *leftovers = LL_ISA_NAME(leftovers_of)(plan, job, slot);
    for (size_t i = 0; i < span; i++) {
        leftovers[i] += energy_of(value_in(signature, i, width), width) * variance;
    }
}

static void LL_ISA_NAME(start_sweep)(const cancellation_plan *plan, const detection *job) {
    load_samples(job);
    if (!plan->correlates) {
        memset(memory_at(job, plan->leftovers_at), 0, plan->model.n_values * sizeof(vf32));
    }
}

static void LL_ISA_NAME(cancel_slot)(const cancellation_plan *plan, const detection *job,
                                     size_t slot) {
    const size_t n_users = plan->model.n_users;
    const vf32 *variances = memory_at(job, plan->model.variances_at) + slot * n_users;
    fetch_signatures(job, slot, 0, n_users);
    cancel_means(job, slot);
    for (size_t user = 0; !plan->correlates && user < n_users; user++) {
        LL_ISA_NAME(add_leftovers)(plan, job, slot, user, variances[user]);
    }
}

LL_INLINE filter_output LL_ISA_NAME(filter_as)(const cancellation_plan *plan, const detection *job,
                                               size_t slot, size_t user, size_t width) {
    const size_t n_users = plan->model.n_users;
    const vf32 *signature = signature_of(job, slot, user);
    const vf32 *residual = residual_of(job, slot);
    const vf32 *leftovers = LL_ISA_NAME(leftovers_of)(plan, job, slot);
    const vf32 *variances = memory_at(job, plan->model.variances_at) + slot * n_users;
    filter_output out = {.energy = vf32_splat(TINY_POWER)};
    for (size_t i = 0; i < plan->model.span; i++) {
        const vc32 weight = value_in(signature, i, width);
        const vf32 energy = energy_of(weight, width);
        out.value = plus(out.value, inner(weight, value_in(residual, i, width), width));
        out.energy += energy;
        if (!plan->correlates) {
            out.interference += energy * (leftovers[i] - energy * variances[user]);
        }
    }
    const vf32 *overlaps = memory_at(job, plan->overlaps_at);
    for (size_t j = 0; plan->correlates && j < n_users; j++) {
        out.interference += overlaps[user * n_users + j] * variances[j];
    }
    out.interference = vf32_max(out.interference, vf32_splat(0));
    return out;
}

static void LL_ISA_NAME(filter)(const cancellation_plan *plan, const detection *job, size_t slot,
                                size_t user, filter_output *out) {
    *out = plan->model.width == 2 ? LL_ISA_NAME(filter_as)(plan, job, slot, user, 2)
                                  : LL_ISA_NAME(filter_as)(plan, job, slot, user, 1);
}

/* Sets the estimate and the precision of symbol i, in `lanes`. */
LL_INLINE void LL_ISA_NAME(estimate)(const detection *job, size_t i, const filter_output *out,
                                     vi32 lanes) {
    const multiuser_plan *model = job->plan;
    const size_t width = model->width;
    const vf32 inverse = 1.0F / out->energy;
    const vc32 fresh =
        plus(value_in(memory_at(job, model->means_at), i, width), scaled(out->value, inverse));
    vf32 *estimates = memory_at(job, model->estimates_at);
    vf32 *precision = memory_at(job, model->precisions_at) + i;
    const vc32 old = value_in(estimates, i, width);
    set_value(
        estimates, i, width,
        complex_of(vf32_select(lanes, fresh.re, old.re), vf32_select(lanes, fresh.im, old.im)));
    *precision = vf32_select(
        lanes, out->energy * job->noise / (out->interference * inverse + job->noise), *precision);
}

/* The log of the likelihood, up to a constant. */
LL_INLINE vf32 LL_ISA_NAME(score_of)(const float *point, vc32 estimate, vf32 weight) {
    return (estimate.re * (2 * point[0]) + estimate.im * (2 * point[1]) -
            (point[0] * point[0] + point[1] * point[1])) *
           weight;
}

/* Sets the mean and the variance of symbol i, in `lanes`. */
static void LL_ISA_NAME(decide)(const detection *job, size_t i, vi32 lanes) {
    const multiuser_plan *model = job->plan;
    const size_t width = model->width;
    const float *end = model->points + ((size_t)2 << model->symbol_bits);
    const vc32 estimate = value_in(memory_at(job, model->estimates_at), i, width);
    const vf32 weight = memory_at(job, model->precisions_at)[i] / job->n0;
    vf32 best = vf32_splat(-INFINITY);
    for (const float *point = model->points; point < end; point += 2) {
        best = vf32_max(best, LL_ISA_NAME(score_of)(point, estimate, weight));
    }
    vf32 total = {0};
    vf32 energy = {0};
    vc32 mean = {0};
    for (const float *point = model->points; point < end; point += 2) {
        const vf32 gap = LL_ISA_NAME(score_of)(point, estimate, weight) - best;
        const vf32 likelihood = vf32_exp(vf32_max(gap, vf32_splat(-50)));
        total += likelihood;
        energy += likelihood * (point[0] * point[0] + point[1] * point[1]);
        mean = plus(mean, complex_of(likelihood * point[0], likelihood * point[1]));
    }
    const vf32 inverse = 1.0F / total;
    mean = scaled(mean, inverse);
    vf32 *means = memory_at(job, model->means_at);
    vf32 *variance = memory_at(job, model->variances_at) + i;
    const vc32 old = value_in(means, i, width);
    set_value(means, i, width,
              complex_of(vf32_select(lanes, mean.re, old.re), vf32_select(lanes, mean.im, old.im)));
    *variance =
        vf32_select(lanes, vf32_max(energy * inverse - power_of(mean), vf32_splat(0)), *variance);
}

/* ---- In parallel ---- */

static void LL_ISA_NAME(decide_all)(const detection *job) {
    for (size_t i = 0; i < job->plan->n_slots * job->plan->n_users; i++) {
        LL_ISA_NAME(decide)(job, i, vi32_from_lanes(UINT64_MAX));
    }
}

/* A slot can be filtered once those in its reach are cancelled. */
static void LL_ISA_NAME(filter_all)(const cancellation_plan *plan, const detection *job,
                                    bool follows_decisions) {
    const multiuser_plan *model = &plan->model;
    vf32 *last_outputs = memory_at(job, model->matched_at);
    vf32 *disturbances = memory_at(job, plan->disturbances_at);
    LL_ISA_NAME(start_sweep)(plan, job);
    for (size_t next = 0, i = 0; next < model->n_slots + model->reach; next++) {
        if (next < model->n_slots) {
            LL_ISA_NAME(cancel_slot)(plan, job, next);
        }
        for (size_t user = 0; next >= model->reach && user < model->n_users; user++, i++) {
            filter_output out;
            LL_ISA_NAME(filter)(plan, job, next - model->reach, user, &out);
            if (follows_decisions) {
                const vf32 share = vf32_min(out.interference / disturbances[i], vf32_splat(1));
                out.value = plus(out.value, scaled(value_in(last_outputs, i, model->width), share));
            }
            set_value(last_outputs, i, model->width, out.value);
            disturbances[i] = out.energy * job->noise + out.interference + 1e-30F;
            LL_ISA_NAME(estimate)(job, i, &out, vi32_from_lanes(UINT64_MAX));
        }
    }
}

/* ---- In turn ---- */

/* The energy that arrives in the run. Without fading, the gains are only phases. */
LL_INLINE vf32 LL_ISA_NAME(strength_of)(const detection *job, size_t user) {
    const multiuser_plan *model = job->plan;
    const ll_medium *medium = &model->medium;
    vf32 sum = vf32_splat(medium->fades ? 0 : 1);
    for (size_t i = 0; medium->fades && i < model->n_slots - model->lead; i++) {
        for (size_t branch = 0; branch < medium->n_antennas * medium->n_paths; branch++) {
            sum += power_of(user_gain(job, job->first_symbol + i, user, branch));
        }
    }
    return vf32_max(sum * (float)model->sender->powers[user], vf32_splat(0));
}

/* Equal users take turns in being first, so that all have the same error rate. Symbols go round in
 * the same order in all lanes, which is faster. Where no whole round is left, chance decides. */
static vi32 LL_ISA_NAME(first_of_equals)(const multiuser_plan *model, const detection *job) {
    const size_t n_in_rounds = model->sender->sent.n_symbols / model->n_users * model->n_users;
    vi32 first = (vi32){0} + (int32_t)(job->first_symbol % model->n_users);
    if (model->span > model->n_dimensions || job->first_symbol >= n_in_rounds) {
        const ll_host *host = job->worker->host;
        _Alignas(LL_ALIGNMENT) uint32_t words[LL_LANES];
        host->draw_lanes(host, job->worker->stream, LL_DRAW_WORDS, job->first_frame, 0, 1, words);
        for (size_t lane = 0; lane < LL_FLOATS; lane++) {
            first[lane] = (int32_t)((words[job->part * LL_FLOATS + lane] + job->first_symbol) %
                                    model->n_users);
        }
    }
    return first;
}

static void LL_ISA_NAME(rank_users)(const cancellation_plan *plan, const detection *job) {
    const size_t n_users = plan->model.n_users;
    vf32 *strengths = memory_at(job, plan->strengths_at);
    vi32 *ranks = (vi32 *)memory_at(job, plan->ranks_at);
    vi32 *order = (vi32 *)memory_at(job, plan->order_at);
    const vi32 first = LL_ISA_NAME(first_of_equals)(&plan->model, job);
    for (size_t k = 0; k < n_users; k++) {
        strengths[k] = LL_ISA_NAME(strength_of)(job, k);
        ranks[k] = (vi32){0};
        for (size_t j = 0; j < k; j++) {
            const vi32 wins_tie = (first > (int32_t)j) & (first <= (int32_t)k);
            const vi32 is_earlier =
                (strengths[k] > strengths[j]) | ((strengths[k] == strengths[j]) & wins_tie);
            ranks[j] -= is_earlier;
            ranks[k] -= ~is_earlier;
        }
    }
    for (size_t k = 0; k < n_users; k++) {
        for (size_t lane = 0; lane < LL_FLOATS; lane++) {
            order[ranks[k][lane]][lane] = (int32_t)k;
        }
    }
}

static void LL_ISA_NAME(cancel_user)(const cancellation_plan *plan, const detection *job,
                                     size_t user, vi32 lanes) {
    const multiuser_plan *model = &plan->model;
    const size_t width = model->width;
    const vf32 *means = memory_at(job, model->means_at);
    const vf32 *variances = memory_at(job, model->variances_at);
    for (size_t slot = 0, i = user; slot < model->n_slots; slot++, i += model->n_users) {
        const vc32 old_mean = value_in(means, i, width);
        const vf32 old_variance = variances[i];
        filter_output out;
        vf32 change[2];
        fetch_signatures(job, slot, user, 1);
        LL_ISA_NAME(filter)(plan, job, slot, user, &out);
        LL_ISA_NAME(estimate)(job, i, &out, lanes);
        LL_ISA_NAME(decide)(job, i, lanes);
        set_value(change, 0, width, minus(value_in(means, i, width), old_mean));
        subtract_columns(&(matrix){signature_of(job, slot, user), 0, model->span, 1}, change, width,
                         residual_of(job, slot));
        LL_ISA_NAME(add_leftovers)(plan, job, slot, user, variances[i] - old_variance);
    }
}

/* Each lane has an order of its own, so a rank takes a step for each user that has it in some. */
static void LL_ISA_NAME(filter_in_turn)(const cancellation_plan *plan, const detection *job) {
    const vi32 *order = (const vi32 *)memory_at(job, plan->order_at);
    LL_ISA_NAME(rank_users)(plan, job);
    for (size_t rank = 0; rank < plan->model.n_users; rank++) {
        if (rank == 0 || (rank <= plan->n_overwhelming && !plan->correlates)) {
            LL_ISA_NAME(start_sweep)(plan, job);
            for (size_t slot = 0; slot < plan->model.n_slots; slot++) {
                LL_ISA_NAME(cancel_slot)(plan, job, slot);
            }
        }
        for (uint64_t left = ((uint64_t)1 << LL_FLOATS) - 1; left;) {
            const int32_t user = order[rank][__builtin_ctzll(left)];
            const vi32 lanes = order[rank] == user;
            LL_ISA_NAME(cancel_user)(plan, job, (size_t)user, lanes);
            left &= ~vi32_negative_lanes(lanes);
        }
    }
}

#undef filter_output
