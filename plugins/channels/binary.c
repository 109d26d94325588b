/* The memoryless channels of bits. They need no modulator and no noise level, and give exact LLRs:
 * the symmetric channel +-ln((1 - p) / p), and the erasure channel 0 or an infinite one. */
#include "channels/burst_model.h"
#include "channels/chance.h"

#include <linkloom/sdk/pairwise.h>

typedef struct binary_plan {
    uint32_t threshold;
    float llr_if_spared, llr_if_hit; /* of a 0 */
    double p;
    ll_pairwise pairwise;
} binary_plan;

#define LL_KERNELS "channels/binary_kernel.h"
#include <linkloom/sdk/each_isa.h>

#define CHANCE(words)                                                                              \
    LL_TABLE(LL_PARAMETER(.name = "p", .type = LL_REAL, .flags = LL_REQUIRED, .min = 0, .max = 1,  \
                          .help = "The probability that a bit is " words ", in steps of 2^-31."))

static double pairwise_error(const ll_pairwise *pairwise, const ll_point *point, size_t distance) {
    (void)point;
    const binary_plan *plan = pairwise->plan;
    const burst_model never_bad = {{0, 1}, {plan->p, plan->p}};
    const bool erases = plan->llr_if_hit == 0 && plan->llr_if_spared > 0;
    return erases ? pow(plan->p, (double)distance) / 2
                  : burst_pairwise_error(never_bad, 1, true, false, distance);
}

static ll_status configure(ll_config *config, double llr_if_spared, double llr_if_hit) {
    const ll_port *bits = config->host->input(config, LL_PORT_DATA, LL_BITS, 0, 1);
    binary_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!bits || !plan) {
        return LL_BAD_INPUT;
    }
    const double p = ll_member(config->parameters, "p")->real;
    *plan = (binary_plan){threshold_of(p),
                          (float)llr_if_spared,
                          (float)llr_if_hit,
                          p,
                          {sizeof(ll_pairwise), bits, plan, NULL, pairwise_error}};
    config->host->offer(config, LL_PAIRWISE_ID, &plan->pairwise);
    config->plan = plan;
    config->host->output(config, LL_PORT_DATA, LL_LLRS, bits->length, 1);
    return LL_OK;
}

static ll_status configure_symmetric(ll_config *config) {
    const double p = ll_member(config->parameters, "p")->real;
    const double llr = log(1 - p) - log(p);
    return configure(config, llr, -llr);
}

static ll_status configure_erasure(ll_config *config) {
    return configure(config, INFINITY, 0);
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const ll_buffer *llrs = work->outputs[0];
    worker->host->draw_lanes(worker->host, worker->stream, LL_DRAW_WORDS, work->first_frame,
                             llrs->first, llrs->count, llrs->data);
    LL_FOR_ISA(worker->host->isa, hit_bits)
    (worker->plan, work->inputs[0]->data, llrs->count, llrs->data);
    return LL_OK;
}

static const ll_component symmetric = {.size = sizeof(ll_component),
                                       .kind = "channel",
                                       .type = "bsc",
                                       .summary = "Binary symmetric channel: flips bits",
                                       .version = "1",
                                       .role = LL_ROLE_CHANNEL,
                                       .traits = LL_SYMMETRIC | LL_IDEAL,
                                       .layout = LL_LAYOUT_LANES,
                                       .parameters = CHANCE("flipped"),
                                       .configure = configure_symmetric,
                                       .process = process};

static const ll_component erasure = {.size = sizeof(ll_component),
                                     .kind = "channel",
                                     .type = "bec",
                                     .summary = "Binary erasure channel: loses bits",
                                     .version = "1",
                                     .role = LL_ROLE_CHANNEL,
                                     .traits = LL_SYMMETRIC | LL_IDEAL,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = CHANCE("erased"),
                                     .configure = configure_erasure,
                                     .process = process};

LL_MODULE(&symmetric, &erasure);
