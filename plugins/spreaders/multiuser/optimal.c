/* The optimal multiuser detector (Verdu): each bit's exact LLR, from all that the users may have
 * sent in a slot.
 *
 * With H* H + r = L D L* and c = D^-1 L^-1 H* y, the distance |y - H x|^2 is, up to a constant, the
 * sum over the users k of D_k |c_k - (L* x)_k|^2 - r |x_k|^2. Term k needs only the symbols from k
 * on, so the hypotheses form a tree that costs a few operations for each leaf. The small ridge r
 * lets that work when the signatures depend on one another. Real symbols meet only the real parts.
 */
#include "spreaders/multiuser/detector.h"

enum {
    MAX_SLOT_BITS = 16
};

#define RIDGE 1e-2           /* of the weakest user's power */
#define LARGEST_PRIOR 500.0F /* which is taken out again, so a larger one would round the LLR */

typedef struct optimal_plan {
    multiuser_plan model;
    /* Vectors of the memory. */
    size_t factors_at;
    size_t centres_at; /* [user][user], complex: c less what the later users explain */
    size_t priors_at;  /* [user][bit] */
    size_t bonuses_at; /* [user][label]: the part of the score that the prior and the ridge give */
    size_t scores_at;  /* of each hypothesis: the log of its probability. User 0 counts fastest */
} optimal_plan;

#define LL_KERNELS "spreaders/multiuser/optimal_kernel.h"
#include <linkloom/sdk/each_isa.h>

static void detect(detection *job) {
    load_samples(job);
    LL_FOR_ISA(job->worker->host->isa, weigh_hypotheses)((const optimal_plan *)job->plan, job);
}

static bool check_size(ll_config *config, const multiuser_plan *model) {
    const ll_host *host = config->host;
    if (has_late_users(model->sender)) {
        host->refuse(config, NULL,
                     "it weighs one symbol of each user at a time, but the spreader \"ds\" is "
                     "asynchronous\nuse \"mmse\", \"pic\" or \"sic\"");
    } else if (model->medium.n_paths > 1) {
        host->refuse(config, NULL,
                     "it weighs one symbol of each user at a time, but the %s has echoes\nuse "
                     "\"mmse\", \"pic\" or \"sic\"",
                     model->medium.channel);
    } else if (model->n_users * model->symbol_bits > MAX_SLOT_BITS) {
        host->refuse(
            config, NULL,
            "the %zu users of the spreader \"ds\" send %zu bits at a time, and it would try "
            "them all\nthe limit is %d bits: use at most %zu users, or \"mmse\"",
            model->n_users, model->n_users * model->symbol_bits, MAX_SLOT_BITS,
            MAX_SLOT_BITS / model->symbol_bits);
    } else {
        return true;
    }
    return false;
}

static ll_status configure(ll_config *config) {
    optimal_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan || !plan_multiuser(config, &plan->model, "despreader \"optimal\"", detect) ||
        !learn_alphabet(config, &plan->model) || !check_size(config, &plan->model)) {
        return LL_BAD_INPUT;
    }
    multiuser_plan *model = &plan->model;
    const size_t n_users = model->n_users;
    give_to_users(config, model, LL_PORT_DATA, LL_LLRS, model->symbol_bits);
    const ll_port *priors = config->host->input(config, LL_PORT_PRIOR, LL_LLRS, LL_OPTIONAL, 0);
    if (!priors) {
        return LL_BAD_INPUT;
    }
    model->prior_width = priors->length > 0;
    plan->factors_at = reserve_vectors(model, (double)(n_users * n_users * model->width));
    plan->centres_at = reserve_vectors(model, (double)(2 * n_users * n_users));
    plan->priors_at = reserve_vectors(model, (double)(n_users * model->symbol_bits));
    plan->bonuses_at = reserve_vectors(model, (double)(n_users << model->symbol_bits));
    plan->scores_at = reserve_vectors(model, (double)((size_t)1 << n_users * model->symbol_bits));
    return finish_detector(config, model);
}

/* ---- The way back: an estimator before it takes symbols, not LLRs ---- */

static ll_status configure_way_back(ll_config *config) {
    const ll_host *host = config->host;
    const multiuser_plan *model = config->plan = config->request;
    const transmission *sent = &model->sender->sent;
    const size_t length = model->n_served * sent->n_symbols;
    if (!host->input(config, LL_PORT_EXTRINSIC, LL_LLRS, 0, 0)) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_EXTRINSIC,
                 sent->symbol_width == 2 ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES, length, 0)
        ->outer = sent->users;
    host->output(config, LL_PORT_EXTRINSIC_VARIANCE, LL_REAL_SAMPLES, length, 0)->outer =
        sent->users;
    return LL_OK;
}

static ll_status go_back(ll_worker *worker, const ll_work *work) {
    LL_FOR_ISA(worker->host->isa, expect_symbols)(worker->plan, work);
    return LL_OK;
}

static const ll_component way_back = {.size = sizeof(ll_component),
                                      .layout = LL_LAYOUT_LANES,
                                      .known_axes = LL_NAMES(LL_AXIS_USER),
                                      .configure = configure_way_back,
                                      .process = go_back};

const ll_component optimal_despreader = MULTIUSER_DETECTOR(
    "optimal", "Exact LLRs for a few synchronous users, from all that they may have sent",
    .way_back = &way_back, .traits = LL_SYMMETRIC | LL_TAKES_PRIORS, .configure = configure);
