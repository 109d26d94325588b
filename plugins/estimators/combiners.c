/* Joins the antennas: y = sum of s conj(g) y over them, which has the gain sum of s |g|^2 and, for
 * independent noise, the variance sum of s^2 |g|^2 v. The rules differ in the real factor s. */
#include "estimators/branches.h"

typedef enum combining_rule {
    MRC,       /* 1 / v, scaled by the least v so that no product overflows */
    SELECTION, /* 1 for the antenna with the highest |g|^2 / v, else 0 */
    AVERAGE,   /* 1 / |g|, over the number of antennas */
} combining_rule;

typedef struct combiner_plan {
    combining_rule rule;
    bool combines;
    branches shape;
} combiner_plan;

#define LL_KERNELS "estimators/combiners_kernel.h"
#include <linkloom/sdk/each_isa.h>

static ll_status configure(ll_config *config, combining_rule rule) {
    const ll_host *host = config->host;
    const ll_medium *medium = config->partner;
    /* The ports go on as they are if there is one antenna, or if a detector has joined them. */
    const uint32_t peek[] = {LL_PEEK, LL_PEEK, LL_PEEK};
    combiner_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan || !take_branches(config, peek, LL_LLRS, 1, &plan->shape)) {
        return LL_BAD_INPUT;
    }
    plan->combines = plan->shape.n_antennas > 1;
    if (medium->n_antennas > 1 && !plan->combines && rule != MRC) {
        return host->refuse(config, NULL,
                            "the stage before it has joined the antennas already\nleave it out");
    }
    if (medium->n_antennas > 1 && (rule == SELECTION || (rule == AVERAGE && medium->fades))) {
        host->disclaim(config, LL_IDEAL, "antennas are not combined at their maximal ratio");
    }
    plan->rule = rule;
    config->plan = plan;
    config->state_bytes = sizeof(branch_defaults);
    if (plan->combines) {
        const size_t length = plan->shape.n_symbols;
        host->output(config, LL_PORT_DATA, samples_of_width(plan->shape.ports[DATA].width), length,
                     1);
        host->output(config, LL_PORT_GAIN, LL_REAL_SAMPLES, length, 1);
        host->output(config, LL_PORT_VARIANCE, LL_REAL_SAMPLES, length, 1);
    }
    return LL_OK;
}

static ll_status configure_mrc(ll_config *config) {
    return configure(config, MRC);
}

static ll_status configure_selection(ll_config *config) {
    return configure(config, SELECTION);
}

static ll_status configure_average(ll_config *config) {
    return configure(config, AVERAGE);
}

static ll_status set_point(ll_worker *worker, const ll_point *point) {
    set_branch_defaults(worker->state, point);
    return LL_OK;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const combiner_plan *plan = worker->plan;
    if (plan->combines) {
        const branch_values values = branches_of_tile(&plan->shape, worker->state, work, 0);
        LL_FOR_ISA(worker->host->isa, combine)(plan->rule, &values, work->outputs);
    }
    return LL_OK;
}

#define COMBINER(its_type, its_summary, its_flags, its_configure)                                  \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = "combiner", .type = (its_type),                      \
        .summary = (its_summary), .version = "1", .role = LL_ROLE_RECEIVE,                         \
        .traits = LL_SYMMETRIC | LL_IDEAL, .layout = LL_LAYOUT_LANES, .flags = (its_flags),        \
        .undoes = LL_MEDIUM_ID, .follows = LL_NAMES("despreader", "estimator", "equalizer"),       \
        .configure = (its_configure), .set_point = set_point, .process = process                   \
    }

static const ll_component mrc =
    COMBINER("mrc", "Maximal-ratio combining of antennas", LL_DEFAULT_OF_KIND, configure_mrc);
static const ll_component selection =
    COMBINER("selection", "For each symbol, the antenna with the best SNR", 0, configure_selection);
static const ll_component average =
    COMBINER("average", "The mean of the antennas, their phases removed", 0, configure_average);

LL_MODULE(&mrc, &selection, &average);
