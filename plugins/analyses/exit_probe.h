/* The half of the EXIT analysis that sits in the chain: it runs the decoder's own passes, and
 * counts histograms of their extrinsics. */
#ifndef LL_EXIT_PROBE_H
#define LL_EXIT_PROBE_H

#include "analyses/information.h"
#include "decoders/soft_plan.h"
#include "encoders/registers.h"

typedef struct exit_plan {
    soft_plan decoder;
    size_t n_priors;
    bool erases;          /* priors are erasures and certainties, not Gaussian */
    const double *priors; /* their information, rising from 0 to 1 */
    const float *deviations;
    circulation circulations[LL_MAX_TRELLIS_INPUTS];
    region cells, planes, truth, draws;
    uint64_t n_frames;
    bool finds_threshold, is_approximate, has_block_fading;
} exit_plan;

/* The statistic holds a histogram for each decoder and prior, then for each pass of a decoding. */
static inline size_t transfer_histogram(const exit_plan *plan, size_t half, size_t prior) {
    return (half * plan->n_priors + prior) * N_BINS;
}

static inline size_t trajectory_histogram(const exit_plan *plan, size_t pass) {
    return (2 * plan->n_priors + pass) * N_BINS;
}

/* After the histograms come sums over frames, in units of QUALITY_UNIT. A bit's quality is
 * 1 - (x - tanh(L / 2))^2, for its symbol x = +1 or -1 and its channel LLR L. */
enum {
    N_FRAMES_SUM,
    MEAN_QUALITY_SUM,
    SQUARED_MEAN_SUM,
    CHANCE_VARIANCE_SUM, /* what the mean's variance would be, were the bits independent */
    N_QUALITY_SUMS
};
#define QUALITY_UNIT 0x1p-24

static inline size_t quality_sums(const exit_plan *plan) {
    return trajectory_histogram(plan, 2 * plan->decoder.n_iterations);
}

bool plan_probe(ll_config *config, exit_plan *plan);
ll_status run_probe(ll_worker *worker, const ll_work *work, size_t tile);

#endif
