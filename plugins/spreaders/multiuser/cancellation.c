/* Interference cancellation with matched filters and soft decisions.
 *
 * A symbol with the signature h and the energy E = h* h is estimated as m + h* (y - H m) / E, where
 * m holds what is expected of each symbol. What is left of the others, with their variances v,
 * counts as Gaussian noise of the power S = sum of v |h* h'|^2. The soft decision on a symbol is
 * its mean and variance, given that estimate.
 *
 * All those correlations would cost as much as a linear detector. So unless they come cheaply, S is
 * its mean over random chips: the sum over the samples of |h|^2 times what is left in each.
 *
 * In parallel cancellation, the others' decisions were made on samples that hold this symbol and
 * this noise, so cancelling them takes away a share of both. To first order it is the new S over
 * the last stage's variance, and that much of the last residual is put back: the Onsager term of
 * approximate message passing. Without it, later stages get worse and LLRs too large. */
#include "spreaders/multiuser/detector.h"

static const ll_parameter *const pic_parameters[] = {
    LL_PARAMETER(.name = "stages", .preset = "2", .min = 0, .max = 100,
                 .help = "How often all users are cancelled after the matched filters. In a loop, "
                         "later passes cancel the decoded users once, by their priors."),
    NULL};

enum {
    FEW_DIMENSIONS = 16 /* up to so many, correlations are cheap */
};

/* Subtracting the variance of a user so much stronger than another would leave rounding errors. */
#define OVERWHELMING 1e5

typedef struct cancellation_plan {
    multiuser_plan model;
    size_t n_stages;
    size_t n_overwhelming; /* users */
    bool correlates;
    /* Vectors of the memory. */
    size_t gram_at, overlaps_at; /* if it correlates: H* H, and [user][user] of |h* h'|^2 */
    size_t leftovers_at;         /* if not: the variance that is left in each value of y */
    size_t disturbances_at;      /* of each symbol's last matched filter: noise and S */
    size_t strengths_at, ranks_at, order_at; /* for each user */
} cancellation_plan;

#define LL_KERNELS "spreaders/multiuser/cancellation_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* A prior enters only the last stage. Earlier, it would reach its own symbol's estimate by way of
 * the decisions on the others. */
static void cancel_in_parallel(detection *job) {
    const cancellation_plan *plan = (const cancellation_plan *)job->plan;
    const ll_isa isa = job->worker->host->isa;
    const bool needs_decisions = !job->has_priors || plan->model.n_served < plan->model.n_users;
    const size_t n_stages = needs_decisions ? plan->n_stages : 0;
    LL_FOR_ISA(isa, find_overlaps)(plan, job);
    forget_symbols(job);
    for (size_t stage = 0; stage < n_stages; stage++) {
        LL_FOR_ISA(isa, filter_all)(plan, job, stage > 0);
        LL_FOR_ISA(isa, decide_all)(job);
    }
    load_priors(job);
    LL_FOR_ISA(isa, filter_all)(plan, job, n_stages > 0);
    put_estimates(job);
}

static void cancel_in_turn(detection *job) {
    const cancellation_plan *plan = (const cancellation_plan *)job->plan;
    LL_FOR_ISA(job->worker->host->isa, find_overlaps)(plan, job);
    forget_symbols(job);
    LL_FOR_ISA(job->worker->host->isa, filter_in_turn)(plan, job);
    put_estimates(job);
}

/* NULL if it is refused. */
static cancellation_plan *plan_cancellation(ll_config *config, const char *name,
                                            void (*detect)(detection *job)) {
    cancellation_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan || !plan_multiuser(config, &plan->model, name, detect) ||
        !learn_alphabet(config, &plan->model)) {
        return NULL;
    }
    multiuser_plan *model = &plan->model;
    const double n_pairs = (double)(model->n_users * model->n_users);
    /* With one dimension, the sum over the samples is exact. */
    plan->correlates = model->span == model->n_dimensions && model->span > 1 &&
                       (model->correlations || model->span <= FEW_DIMENSIONS);
    if (plan->correlates) {
        plan->gram_at = reserve_vectors(model, n_pairs * (double)model->width);
        plan->overlaps_at = reserve_vectors(model, n_pairs);
    } else {
        plan->leftovers_at = reserve_vectors(model, (double)model->n_values);
    }
    give_estimates(config, model);
    return plan;
}

static ll_status configure_pic(ll_config *config) {
    cancellation_plan *plan = plan_cancellation(config, "despreader \"pic\"", cancel_in_parallel);
    if (!plan || !take_soft_symbols(config, &plan->model)) {
        return LL_BAD_INPUT;
    }
    plan->n_stages = (size_t)ll_member(config->parameters, "stages")->integer;
    plan->disturbances_at = reserve_for_symbols(&plan->model, 1);
    return finish_detector(config, &plan->model);
}

static ll_status configure_sic(ll_config *config) {
    cancellation_plan *plan = plan_cancellation(config, "despreader \"sic\"", cancel_in_turn);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    multiuser_plan *model = &plan->model;
    for (size_t user = 0; user < model->n_users; user++) {
        plan->n_overwhelming += model->sender->powers[user] > OVERWHELMING * model->weakest_power;
    }
    plan->strengths_at = reserve_vectors(model, (double)model->n_users);
    plan->ranks_at = reserve_vectors(model, (double)model->n_users);
    plan->order_at = reserve_vectors(model, (double)model->n_users);
    return finish_detector(config, model);
}

const ll_component sic_despreader = MULTIUSER_DETECTOR(
    "sic", "Successive interference cancellation, from the strongest user down",
    .way_back = &detector_way_back, .traits = LL_SYMMETRIC, .configure = configure_sic);

const ll_component pic_despreader =
    MULTIUSER_DETECTOR("pic", "Parallel interference cancellation, with matched filters",
                       .way_back = &detector_way_back, .traits = LL_SYMMETRIC | LL_TAKES_PRIORS,
                       .parameters = pic_parameters, .configure = configure_pic);
