/* The linear multiuser detectors. Each is exact for the whole frame, with no window.
 *
 * Let symbols have the prior means m and variances V, let the noise have the variance N, and let
 * G = H* H. With M the inverse of G + N / V, the MMSE estimate of x - m is d = M H* (y - H m). It
 * holds the share b = (M G)_kk of its own symbol. So m_k + d_k / b is unbiased, has the variance
 * N M_kk / b, and does not depend on symbol k's own prior. That is soft cancellation of the others,
 * then an MMSE filter (Wang and Poor). The decorrelator is the same without N / V.
 *
 * G is banded, so Cholesky's method takes a time in proportion to the frame. Takahashi's recursion
 * then gives the band of M, from the end backwards. The factors of a long frame do not fit in
 * memory, so only a checkpoint is kept for each segment, and they are made again from that.
 *
 * If a run is one slot with fewer samples than users, their covariance C = H V H* + N is the
 * smaller matrix. With q = h* C^-1 h for a signature h, the same estimate is m + h* C^-1 (y - H m)
 * / q, with the variance 1 / q - v. */
#include "spreaders/multiuser/detector.h"

enum {
    MAX_BAND = 4096,
    SEGMENT_VECTORS = 1 << 14, /* about what fits the second-level cache */
};

/* Floats resolve a ratio of powers of 1e7 at most. These leave a margin. */
#define LEAST_NOISE 1e-5        /* beside the weakest user, if users outnumber the samples */
#define WIDEST_POWERS 1e3       /* for working on the samples' covariance */
#define MOST_ENHANCEMENT 2.5e5F /* of the noise: beyond it, a signature depends on the others */
#define LEFT_OUT                                                                                   \
    1e30F /* the decorrelator's pivot for a signature that is a sum of earlier ones                \
           */

typedef struct linear_plan {
    multiuser_plan model;
    bool is_mmse, uses_covariance;
    size_t segment_slots;
    size_t slot_vectors; /* the columns of one slot */
    /* Vectors of the memory. `factors` has room for `reach` slots before it. */
    size_t gram_at, factors_at, checkpoints_at, inverse_at, spare_at;
    size_t errors_at, shares_at; /* M_kk and b, for each symbol */
    size_t dependences_at;       /* for each symbol: see find_dependences */
    size_t rows_at;              /* H and the residual, sample by sample */
} linear_plan;

#define LL_KERNELS "spreaders/multiuser/linear_kernel.h"
#include <linkloom/sdk/each_isa.h>

static void detect(detection *job) {
    const linear_plan *plan = (const linear_plan *)job->plan;
    const multiuser_plan *model = &plan->model;
    if (model->n_users > model->n_dimensions) {
        job->noise = fmaxf(job->noise, (float)(LEAST_NOISE * model->weakest_power));
    }
    forget_symbols(job);
    load_priors(job);
    load_samples(job);
    if (model->pulses) {
        correlate_pulses(job);
    }
    if (plan->uses_covariance) {
        LL_FOR_ISA(job->worker->host->isa, filter_by_covariance)(plan, job);
    } else {
        LL_FOR_ISA(job->worker->host->isa, filter_by_correlations)(plan, job);
    }
    put_estimates(job);
}

static void reserve_for_covariance(linear_plan *plan) {
    multiuser_plan *model = &plan->model;
    const double n_values = (double)(model->n_dimensions * model->width);
    plan->rows_at = reserve_vectors(model, n_values * (double)(model->n_users + 1));
    plan->factors_at = reserve_vectors(model, n_values * (double)model->n_dimensions);
    plan->spare_at = reserve_vectors(model, (double)(model->n_users * model->width));
}

/* Segments of the root of the frame's length take the least memory. */
static void reserve_for_correlations(linear_plan *plan) {
    multiuser_plan *model = &plan->model;
    plan->slot_vectors = model->n_users * model->band * model->width;
    const double slot_vectors = (double)plan->slot_vectors;
    const double n_slots = (double)model->n_slots;
    const double reach = (double)model->reach;
    const double length =
        fmin(n_slots, ceil(fmax(sqrt(n_slots * reach / 2), SEGMENT_VECTORS / slot_vectors / 2)));
    plan->segment_slots = (size_t)length;
    plan->gram_at = reserve_vectors(model, length * slot_vectors);
    plan->factors_at =
        reserve_vectors(model, (reach + length) * slot_vectors) + model->reach * plan->slot_vectors;
    plan->checkpoints_at = reserve_vectors(model, ceil(n_slots / length) * reach * slot_vectors);
    plan->inverse_at = reserve_vectors(model, (reach + 1) * slot_vectors);
    plan->spare_at = reserve_vectors(model, (double)(model->n_users * model->width));
    plan->errors_at = reserve_for_symbols(model, 1);
    plan->dependences_at = reserve_for_symbols(model, model->width);
    plan->shares_at = reserve_for_symbols(model, 1);
}

static ll_status plan_filter(ll_config *config, linear_plan *plan) {
    multiuser_plan *model = &plan->model;
    plan->uses_covariance = model->span == model->n_dimensions && model->n_users > model->span &&
                            model->strongest_power <= WIDEST_POWERS * model->weakest_power;
    if (plan->uses_covariance) {
        reserve_for_covariance(plan);
    } else if (model->band <= MAX_BAND) {
        reserve_for_correlations(plan);
    } else {
        return config->host->refuse(config, NULL,
                                    "after the %s, each symbol of the spreader \"ds\" overlaps %zu "
                                    "others\nthe limit is %d: use \"pic\", fewer users or shorter "
                                    "delays",
                                    model->medium.channel, model->band - 1, MAX_BAND - 1);
    }
    if (!plan_pulses(config, model)) {
        return LL_BAD_INPUT;
    }
    give_estimates(config, model);
    return finish_detector(config, model);
}

static ll_status configure_decorrelator(ll_config *config) {
    linear_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan || !plan_multiuser(config, &plan->model, "despreader \"decorrelator\"", detect)) {
        return LL_BAD_INPUT;
    }
    const multiuser_plan *model = &plan->model;
    if (model->n_users > model->n_dimensions) {
        return config->host->refuse(
            config, NULL,
            "the spreader \"ds\" has %zu users, but it can part only as many "
            "as chips times antennas, which is %zu\nuse \"mmse\", or more "
            "chips or antennas",
            model->n_users, model->n_dimensions);
    }
    return plan_filter(config, plan);
}

/* Without an alphabet, symbols have the mean 0 and the variance 1. */
static ll_status configure_mmse(ll_config *config) {
    linear_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan || !plan_multiuser(config, &plan->model, "despreader \"mmse\"", detect) ||
        !take_soft_symbols(config, &plan->model)) {
        return LL_BAD_INPUT;
    }
    if (knows_alphabet(&plan->model) && !learn_alphabet(config, &plan->model)) {
        return LL_BAD_INPUT;
    }
    plan->is_mmse = true;
    return plan_filter(config, plan);
}

const ll_component decorrelator_despreader = MULTIUSER_DETECTOR(
    "decorrelator", "Removes all other users of direct-sequence CDMA: zero forcing",
    .way_back = &detector_way_back, .traits = LL_SYMMETRIC, .configure = configure_decorrelator);

const ll_component mmse_despreader = MULTIUSER_DETECTOR(
    "mmse", "The linear multiuser detector of least error, after soft cancellation in a loop",
    .way_back = &detector_way_back, .traits = LL_SYMMETRIC | LL_TAKES_PRIORS,
    .configure = configure_mmse);
