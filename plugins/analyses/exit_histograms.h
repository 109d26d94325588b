/* The part of the EXIT chart that sees frames: it runs the decoder's halves on made-up priors, and
 * counts histograms of their extrinsics. */
#ifndef LL_EXIT_HISTOGRAMS_H
#define LL_EXIT_HISTOGRAMS_H

#include "analyses/information.h"

#include <linkloom/sdk/exit.h>

typedef struct exit_plan {
    const ll_exit_probe *probe;         /* NULL for an LDPC code */
    const struct ldpc_chart_plan *ldpc; /* NULL for any other */
    const struct loop_chart_plan *loop; /* NULL without `iterate` */
    size_t n_priors;
    bool erases;             /* priors are certain or absent, and not Gaussian */
    const double *priors;    /* their information, evenly from 0 to 1 */
    const float *deviations; /* of the Gaussian ones */
    uint64_t n_frames;
    bool finds_threshold, has_block_fading;
} exit_plan;

/* A prior of a bit that is 0, from a uniform draw if they are erased, and else a normal one. */
static inline float made_up_llr(const exit_plan *plan, size_t prior, float draw) {
    static const float certain_llr = 200;
    const float deviation = plan->deviations[prior];
    return plan->erases ? (draw < (float)plan->priors[prior] ? certain_llr : 0)
                        : deviation * (deviation / 2 + draw);
}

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
    return trajectory_histogram(plan, 2 * plan->probe->n_iterations);
}

enum {
    INPUT_LLRS,
    INPUT_SENT,
    INPUT_CODED
};

/* Gives the port of the data, or NULL. */
const ll_port *connect_exit_ports(ll_config *config);
void add_quality(const ll_work *work, size_t frame, int64_t *sums);

/* Nests the decoder, connects the ports, and fills in `n_frames`. False if it is refused. */
bool plan_histograms(ll_config *config, exit_plan *plan, uint64_t n_bits);
ll_status count_histograms(ll_worker *worker, const ll_work *work);

#endif
