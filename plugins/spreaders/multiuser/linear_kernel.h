#include "spreaders/multiuser/algebra_kernel.h"

/* ---- On the samples' covariance ---- */

/* The conjugate of C comes out of `project`, so its L is the conjugate too. */
LL_INLINE void LL_ISA_NAME(factor_covariance)(const linear_plan *plan, const detection *job,
                                              size_t width) {
    const size_t n_users = plan->model.n_users;
    const size_t n_rows = plan->model.span;
    const vf32 *variances = memory_at(job, plan->model.variances_at);
    const vf32 *signatures = signature_of(job, 0, 0);
    const vf32 *residual = residual_of(job, 0);
    vf32 *rows = memory_at(job, plan->rows_at);
    vf32 *factors = memory_at(job, plan->factors_at);
    vf32 *weighted = memory_at(job, plan->spare_at);
    for (size_t n = n_rows; n-- > 0;) {
        vf32 *row = rows + n * (n_users + 1) * width;
        for (size_t k = 0; k < n_users; k++) {
            const vc32 value = value_in(signatures, k * n_rows + n, width);
            set_value(row, k, width, value);
            set_value(weighted, k, width, scaled(value, variances[k]));
        }
        set_value(row, n_users, width, value_in(residual, n, width));
        vf32 *column = factors + (n * n_rows + n) * width;
        project(&(matrix){row, n_users + 1, n_users, n_rows - n}, weighted, width, column);
        column[0] = column[0] * (1 + 2 * LEAST_PIVOT) + job->noise;
    }
    factorize(factors, n_rows, n_rows, 0, width, 0, weighted);
}

/* Applies the inverse of L to all signatures and the residual at once. q and h* C^-1 r are then
 * sums over the rows, each divided by its pivot. */
LL_INLINE void LL_ISA_NAME(filter_by_covariance_as)(const linear_plan *plan, const detection *job,
                                                    size_t width) {
    const multiuser_plan *model = &plan->model;
    const size_t n_users = model->n_users;
    const size_t n_served = model->n_served;
    const size_t n_rows = model->span;
    const vf32 *factors = memory_at(job, plan->factors_at);
    vf32 *rows = memory_at(job, plan->rows_at);
    vf32 *spare = memory_at(job, plan->spare_at);
    cancel_means(job, 0);
    LL_ISA_NAME(factor_covariance)(plan, job, width);
    for (size_t n = 1; n < n_rows; n++) {
        for (size_t m = 0; m < n; m++) {
            set_value(spare, m, width, conjugate(value_in(factors, m * n_rows + n, width)));
        }
        subtract_columns(&(matrix){rows, n_users + 1, n_users + 1, n}, spare, width,
                         rows + n * (n_users + 1) * width);
    }
    for (size_t n = 0; n < n_rows; n++) {
        spare[n] = 1.0F / factors[(n * n_rows + n) * width];
    }
    const vf32 *means = memory_at(job, model->means_at);
    const vf32 *variances = memory_at(job, model->variances_at);
    vf32 *estimates = memory_at(job, model->estimates_at);
    vf32 *precisions = memory_at(job, model->precisions_at);
    for (size_t k = 0; k < n_served; k++) {
        vf32 q = vf32_splat(1e-30F);
        vc32 filtered = {0};
        for (size_t n = 0; n < n_rows; n++) {
            const vf32 *row = rows + n * (n_users + 1) * width;
            const vc32 weight = scaled(value_in(row, k, width), spare[n]);
            q += inner(weight, value_in(row, k, width), width).re;
            filtered = plus(filtered, inner(weight, value_in(row, n_users, width), width));
        }
        set_value(estimates, k, width, plus(value_in(means, k, width), scaled(filtered, 1.0F / q)));
        precisions[k] = q * job->noise / vf32_max(1.0F - variances[k] * q, vf32_splat(LEAST_PIVOT));
    }
}

static void LL_ISA_NAME(filter_by_covariance)(const linear_plan *plan, const detection *job) {
    if (plan->model.width == 2) {
        LL_ISA_NAME(filter_by_covariance_as)(plan, job, 2);
    } else {
        LL_ISA_NAME(filter_by_covariance_as)(plan, job, 1);
    }
}

/* ---- On the signatures' correlations ---- */

LL_INLINE vf32 *LL_ISA_NAME(columns_of)(const linear_plan *plan, const detection *job, size_t first,
                                        size_t slot) {
    return memory_at(job, first) + slot % plan->segment_slots * plan->slot_vectors;
}

/* N / v. Beyond this limit, a symbol is as good as known. */
LL_INLINE vf32 LL_ISA_NAME(loading)(const detection *job, size_t symbol, vf32 energy) {
    const vf32 variance = memory_at(job, job->plan->variances_at)[symbol];
    return job->noise / vf32_max(variance, job->noise / (energy * 1e7F + job->noise * 1e3F));
}

/* With steady signatures and no priors, the filter of a frame's first slot serves all. */
LL_INLINE bool LL_ISA_NAME(needs_new_filter)(const detection *job) {
    return job->is_fresh || job->has_priors;
}

static void LL_ISA_NAME(factor_slot)(const linear_plan *plan, const detection *job, size_t slot) {
    const multiuser_plan *model = &plan->model;
    const size_t band = model->band;
    const size_t width = model->width;
    vf32 *gram = LL_ISA_NAME(columns_of)(plan, job, plan->gram_at, slot);
    vf32 *factors = LL_ISA_NAME(columns_of)(plan, job, plan->factors_at, slot);
    if (job->is_fresh) {
        correlate_signatures(job, slot, gram);
    }
    for (size_t k = 0; k < model->n_users; k++) {
        const size_t diagonal = (k * band + k) * width;
        memcpy(factors + diagonal, gram + diagonal, (band - k) * width * sizeof *gram);
        if (plan->is_mmse) {
            factors[diagonal] +=
                LL_ISA_NAME(loading)(job, slot * model->n_users + k, gram[diagonal]);
        }
    }
    factorize(factors, model->n_users, band, slot < model->reach ? slot : model->reach, width,
              plan->is_mmse ? 0 : LEFT_OUT, memory_at(job, plan->spare_at));
}

/* Adds a slot's matched filters to the right-hand side, and solves for it with L. */
static void LL_ISA_NAME(solve_forward)(const linear_plan *plan, const detection *job, size_t slot) {
    const multiuser_plan *model = &plan->model;
    const size_t count = model->n_users * model->width;
    vf32 *solution = memory_at(job, model->matched_at) + slot * count;
    vf32 *matched = memory_at(job, plan->spare_at);
    match_signatures(job, slot, matched);
    for (size_t i = 0; i < count; i++) {
        solution[i] += matched[i];
    }
    substitute_forward(LL_ISA_NAME(columns_of)(plan, job, plan->factors_at, slot), model->n_users,
                       model->band, model->width, solution);
}

/* A slot's filters need the signatures of the slots in its reach, and those cancelled. */
static void LL_ISA_NAME(factor_segment)(const linear_plan *plan, const detection *job, size_t first,
                                        size_t end, bool is_first_time) {
    const multiuser_plan *model = &plan->model;
    const size_t n_kept = model->reach * plan->slot_vectors;
    vf32 *earlier = memory_at(job, plan->factors_at) - n_kept;
    vf32 *checkpoint = memory_at(job, plan->checkpoints_at) + first / plan->segment_slots * n_kept;
    if (first > 0 && is_first_time) {
        memcpy(checkpoint, earlier + plan->segment_slots * plan->slot_vectors,
               n_kept * sizeof(vf32));
    }
    if (first > 0) {
        memcpy(earlier, checkpoint, n_kept * sizeof(vf32));
    }
    const bool has_means = job->has_priors || model->mean[0] != 0 || model->mean[1] != 0;
    for (size_t next = first + (first > 0 && is_first_time ? model->reach : 0);
         next < end + model->reach; next++) {
        if (is_first_time || !model->pulses) {
            fetch_signatures(job, next, 0, model->n_users);
        }
        if (is_first_time && has_means && next < model->n_slots) {
            cancel_means(job, next);
        }
        if (next >= first + model->reach && LL_ISA_NAME(needs_new_filter)(job)) {
            LL_ISA_NAME(factor_slot)(plan, job, next - model->reach);
        }
        if (next >= first + model->reach && is_first_time) {
            LL_ISA_NAME(solve_forward)(plan, job, next - model->reach);
        }
    }
}

/* The memory holds M for this slot and those in its reach. Column k follows from the later ones. */
static void LL_ISA_NAME(invert_slot)(const linear_plan *plan, const detection *job, size_t slot) {
    const size_t n_users = plan->model.n_users;
    const size_t band = plan->model.band;
    const size_t width = plan->model.width;
    const vf32 *gram = LL_ISA_NAME(columns_of)(plan, job, plan->gram_at, slot);
    const vf32 *factors = LL_ISA_NAME(columns_of)(plan, job, plan->factors_at, slot);
    vf32 *inverse = memory_at(job, plan->inverse_at);
    vf32 *errors = memory_at(job, plan->errors_at) + slot * n_users;
    vf32 *shares = memory_at(job, plan->shares_at) + slot * n_users;
    for (size_t k = band - n_users; k-- > 0;) {
        memcpy(inverse + ((k + n_users) * band + n_users) * width, inverse + k * band * width,
               (band - n_users) * width * sizeof *inverse);
    }
    for (size_t k = n_users; k-- > 0;) {
        const size_t diagonal = (k * band + k) * width;
        const size_t count = band - k - 1;
        vf32 *column = inverse + diagonal;
        project(&(matrix){column + (band + 1) * width, band, count, count},
                factors + diagonal + width, width, column + width);
        vf32 error = 1.0F / factors[diagonal];
        vf32 share = {0};
        for (size_t j = 1; j <= count; j++) {
            const vc32 entry = minus((vc32){0}, value_in(column, j, width));
            const vf32 term = inner(value_in(gram + diagonal, j, width), entry, width).re;
            set_value(column, j, width, entry);
            set_value(column, j * band, width, conjugate(entry));
            error -= inner(value_in(factors + diagonal, j, width), entry, width).re;
            share += term;
            shares[k + j] += term;
        }
        set_value(column, 0, width, complex_of(error, vf32_splat(0)));
        errors[k] = error;
        shares[k] = share + gram[diagonal] * error;
    }
}

/* A signature that was left out is a sum of others, and none of those can be told from the rest. So
 * this finds a sum of signatures that is 0. Uneven weights keep two such sums from cancelling. */
static void LL_ISA_NAME(find_dependences)(const linear_plan *plan, const detection *job,
                                          size_t slot) {
    const size_t band = plan->model.band;
    const size_t width = plan->model.width;
    const vf32 *gram = LL_ISA_NAME(columns_of)(plan, job, plan->gram_at, slot);
    const vf32 *factors = LL_ISA_NAME(columns_of)(plan, job, plan->factors_at, slot);
    vf32 *weights = memory_at(job, plan->dependences_at) + slot * plan->model.n_users * width;
    for (size_t k = plan->model.n_users; k-- > 0;) {
        const size_t diagonal = (k * band + k) * width;
        const vf32 own = vf32_select(
            factors[diagonal] == LEFT_OUT,
            inverse_root(gram[diagonal]) * (1 + 1 / ((float)k + (float)M_PI)), vf32_splat(0));
        vf32 later[2];
        project(&(matrix){factors + diagonal + width, band, band - k - 1, 1},
                weights + (k + 1) * width, width, later);
        set_value(weights, k, width,
                  minus(complex_of(own, vf32_splat(0)), value_in(later, 0, width)));
    }
}

/* Solves for a slot with D L*, and keeps each symbol's energy in the place of its precision. */
static void LL_ISA_NAME(solve_backward)(const linear_plan *plan, const detection *job,
                                        size_t slot) {
    const multiuser_plan *model = &plan->model;
    const size_t band = model->band;
    const size_t width = model->width;
    const vf32 *gram = LL_ISA_NAME(columns_of)(plan, job, plan->gram_at, slot);
    const vf32 *factors = LL_ISA_NAME(columns_of)(plan, job, plan->factors_at, slot);
    vf32 *solution = memory_at(job, model->matched_at) + slot * model->n_users * width;
    vf32 *energies = memory_at(job, model->precisions_at) + slot * model->n_users;
    for (size_t k = model->n_users; k-- > 0;) {
        const size_t diagonal = (k * band + k) * width;
        vf32 later[2];
        project(&(matrix){factors + diagonal + width, band, band - k - 1, 1},
                solution + (k + 1) * width, width, later);
        set_value(solution, k, width,
                  minus(scaled(value_in(solution, k, width), 1.0F / factors[diagonal]),
                        value_in(later, 0, width)));
        energies[k] = gram[diagonal];
    }
}

/* b is also 1 - M_kk N / v, which is the more precise where b is large. */
LL_INLINE void LL_ISA_NAME(remove_bias)(const linear_plan *plan, const detection *job, size_t i) {
    const multiuser_plan *model = &plan->model;
    const size_t width = model->width;
    const vf32 error = memory_at(job, plan->errors_at)[i];
    vf32 *precision = memory_at(job, model->precisions_at) + i;
    const vf32 energy = *precision;
    vf32 share = vf32_splat(1);
    vi32 is_heard = (energy * error < MOST_ENHANCEMENT) & (energy > TINY_POWER);
    if (plan->is_mmse) {
        const vf32 rest = LL_ISA_NAME(loading)(job, i, energy) * error;
        share = vf32_select(rest < 0.5F, 1.0F - rest, memory_at(job, plan->shares_at)[i]);
        is_heard = share > 0.0F;
    } else {
        is_heard &=
            energy * energy_of(value_in(memory_at(job, plan->dependences_at), i, width), width) <
            LEAST_PIVOT;
    }
    set_value(memory_at(job, model->estimates_at), i, width,
              plus(value_in(memory_at(job, model->means_at), i, width),
                   scaled(value_in(memory_at(job, model->matched_at), i, width), 1.0F / share)));
    *precision = vf32_select(is_heard, share / error, vf32_splat(0));
}

static void LL_ISA_NAME(filter_by_correlations)(const linear_plan *plan, const detection *job) {
    const multiuser_plan *model = &plan->model;
    const size_t n_symbols = model->n_slots * model->n_users;
    const size_t length = plan->segment_slots;
    memset(memory_at(job, model->matched_at), 0,
           (n_symbols + model->band) * model->width * sizeof(vf32));
    if (model->reach) {
        memset(memory_at(job, plan->inverse_at), 0,
               (model->reach + 1) * plan->slot_vectors * sizeof(vf32));
        memset(memory_at(job, plan->shares_at) + n_symbols, 0, model->band * sizeof(vf32));
        memset(memory_at(job, plan->dependences_at) + n_symbols * model->width, 0,
               model->band * model->width * sizeof(vf32));
    }
    for (size_t first = 0; first < model->n_slots; first += length) {
        const size_t end = model->n_slots - first < length ? model->n_slots : first + length;
        LL_ISA_NAME(factor_segment)(plan, job, first, end, true);
    }
    for (size_t slot = model->n_slots; slot-- > 0;) {
        if (slot + 1 < model->n_slots && (slot + 1) % length == 0) {
            LL_ISA_NAME(factor_segment)(plan, job, slot + 1 - length, slot + 1, false);
        }
        if (LL_ISA_NAME(needs_new_filter)(job)) {
            LL_ISA_NAME(invert_slot)(plan, job, slot);
        }
        if (job->is_fresh && !plan->is_mmse) {
            LL_ISA_NAME(find_dependences)(plan, job, slot);
        }
        LL_ISA_NAME(solve_backward)(plan, job, slot);
    }
    for (size_t first = 0; first < n_symbols; first += model->n_users) {
        for (size_t user = 0; user < model->n_served; user++) {
            LL_ISA_NAME(remove_bias)(plan, job, first + user);
        }
    }
}
