/* The analysis sits in the real loop, just after the demodulator. All that comes before it is the
 * detector, and all that comes after it is the decoder.
 *
 * Tiles take turns. One goes through the loop's passes untouched, and gives the trajectory. Each of
 * the others gives a point of both curves: the decoder gets made-up LLRs in the first pass, and the
 * detector gets made-up priors in the second. So neither has a state from an earlier pass. */
#include "analyses/exit_loop.h"

#include <linkloom/sdk/radio.h>

enum {
    MAX_CHARTED_PASSES = 50
};

enum {
    INPUT_DECODED = INPUT_LLRS + 1, /* the decoder's extrinsics of the last pass */
    INPUT_BITS = INPUT_CODED
};

enum {
    DETECTOR,
    DECODER
};

typedef struct loop_chart_plan {
    ll_exit_probe probe; /* only its names and passes */
    bool ends_loop;
    bool fades; /* if not, all frames meet the same channel */
    float damping;
    uint64_t n_bits;
} loop_chart_plan;

/* The index of the tile's prior, or n_priors for the trajectory. */
static size_t task_of(const exit_plan *plan, const ll_work *work) {
    return work->first_frame / LL_LANES % (plan->n_priors + 1);
}

static bool is_last_pass(const exit_plan *plan, const ll_work *work) {
    return work->pass >= (task_of(plan, work) < plan->n_priors ? 1 : plan->probe->n_iterations);
}

static size_t histogram_bytes(const exit_plan *plan) {
    return (quality_sums(plan) + N_QUALITY_SUMS) * sizeof(int64_t);
}

static bool plan_end(ll_config *config) {
    const ll_host *host = config->host;
    host->output(config, LL_PORT_DONE, LL_BITS, 1, 0)->flags = LL_OPTIONAL;
    return host->input(config, LL_PORT_DATA, LL_BITS | LL_LLRS, 0, 0) != NULL;
}

bool plan_loop_chart(ll_config *config, exit_plan *plan, uint64_t n_bits) {
    const ll_host *host = config->host;
    const ll_value *settings = config->request;
    const ll_medium *medium = host->find(config, LL_MEDIUM_ID);
    const size_t n_passes = config->n_passes - 1;
    loop_chart_plan *loop = host->allocate(config, 1, sizeof *loop);
    if (!loop) {
        return false;
    }
    *loop = (loop_chart_plan){
        .probe = {.names = {"detector", "decoder"},
                  .n_iterations = n_passes < MAX_CHARTED_PASSES ? n_passes : MAX_CHARTED_PASSES},
        .ends_loop = !settings,
        .fades = !medium || (medium->fades && medium->steady_share < 1),
        .damping = settings ? (float)ll_member(settings, "damping")->real : 0,
        .n_bits = n_bits};
    plan->loop = loop;
    plan->probe = &loop->probe;
    if (loop->ends_loop) {
        return plan_end(config);
    }
    const ll_port *llrs = host->input(config, LL_PORT_DATA, LL_LLRS, 0, 0);
    if (!llrs) {
        return false;
    }
    host->output(config, LL_PORT_DATA, LL_LLRS, llrs->length, 0);
    const ll_port *decoded = host->input(config, LL_PORT_PRIOR, LL_LLRS, 0, 0);
    const ll_port *bits = host->input(config, LL_PORT_SENT, LL_BITS, 0, 0);
    if (bits && bits->length != llrs->length) {
        host->refuse(config, NULL, "%zu LLRs arrive, but %zu bits were sent\nit takes one for each",
                     llrs->length, bits->length);
        return false;
    }
    config->tile_state_bytes = histogram_bytes(plan);
    ll_add_statistic(config, "histograms", quality_sums(plan) + N_QUALITY_SUMS);
    return decoded && bits;
}

uint64_t frames_for_loop_chart(ll_inquiry *inquiry) {
    const exit_plan *plan = inquiry->plan;
    const uint64_t round = (plan->n_priors + 1) * LL_LANES;
    /* A first tile tells how many bits a tile has, for all users and blocks. */
    const int64_t *histograms = inquiry->measure(inquiry, inquiry->points[0]->ebn0_db, LL_LANES);
    uint64_t n_counted = 0;
    for (size_t bin = 0; histograms && bin < N_BINS; bin++) {
        n_counted += (uint64_t)histograms[transfer_histogram(plan, DETECTOR, 0) + bin];
    }
    return n_counted ? (plan->loop->n_bits + n_counted - 1) / n_counted * round : 0;
}

static void make_up_llrs(const ll_worker *worker, const ll_work *work, const uint64_t *bits) {
    const exit_plan *plan = worker->plan;
    const size_t prior = task_of(plan, work);
    const size_t count = work->outputs[0]->count;
    float *llrs = work->outputs[0]->data;
    worker->host->draw_lanes(worker->host, worker->stream,
                             plan->erases ? LL_DRAW_UNIFORM : LL_DRAW_NORMAL, work->first_frame, 0,
                             count, llrs);
    for (size_t i = 0; i < count * LL_LANES; i++) {
        const float llr = made_up_llr(plan, prior, llrs[i]);
        llrs[i] = bits[i / LL_LANES] >> i % LL_LANES & 1 ? -llr : llr;
    }
}

static void count_llrs(const ll_work *work, size_t input, int64_t *histogram) {
    const float *llrs = work->inputs[input]->data;
    const uint64_t *bits = work->inputs[INPUT_BITS]->data;
    for (size_t i = 0; i < work->inputs[input]->count * LL_LANES; i++) {
        histogram[bin_of(bits[i / LL_LANES] >> i % LL_LANES & 1 ? -llrs[i] : llrs[i])]++;
    }
}

static void follow_trajectory(const exit_plan *plan, const ll_work *work, int64_t *histograms) {
    for (size_t lane = 0; work->pass == 0 && plan->loop->fades && lane < LL_LANES; lane++) {
        add_quality(work, lane, histograms + quality_sums(plan));
    }
    if (work->pass > 0) {
        count_llrs(work, INPUT_DECODED,
                   histograms + trajectory_histogram(plan, 2 * work->pass - 1));
    }
    if (!is_last_pass(plan, work)) {
        count_llrs(work, INPUT_LLRS, histograms + trajectory_histogram(plan, 2 * work->pass));
    }
}

/* The host keeps a statistic of the last pass only, so the counts wait in the tile's state. */
ll_status count_loop_histograms(ll_worker *worker, const ll_work *work) {
    const exit_plan *plan = worker->plan;
    const size_t task = task_of(plan, work);
    int64_t *histograms = worker->tile_state;
    if (plan->loop->ends_loop) {
        *(uint64_t *)work->outputs[0]->data = is_last_pass(plan, work) ? UINT64_MAX : 0;
        return LL_OK;
    }
    memcpy(work->outputs[0]->data, work->inputs[INPUT_LLRS]->data,
           work->outputs[0]->count * sizeof(float[LL_LANES]));
    if (work->pass == 0) {
        memset(histograms, 0, histogram_bytes(plan));
    }
    if (task == plan->n_priors) {
        follow_trajectory(plan, work, histograms);
    } else if (work->pass == 0) {
        make_up_llrs(worker, work, work->inputs[INPUT_BITS]->data);
    } else {
        count_llrs(work, INPUT_LLRS, histograms + transfer_histogram(plan, DETECTOR, task));
        count_llrs(work, INPUT_DECODED, histograms + transfer_histogram(plan, DECODER, task));
    }
    memcpy(work->statistics[0], histograms, histogram_bytes(plan));
    return LL_OK;
}

/* ---- The way back ---- */

static ll_status configure_way_back(ll_config *config) {
    const ll_host *host = config->host;
    const exit_plan *plan = config->plan = config->request;
    if (plan->loop->ends_loop) {
        return LL_OK;
    }
    const ll_port *extrinsic = host->input(config, LL_PORT_EXTRINSIC, LL_LLRS, 0, 0);
    if (!extrinsic || !host->input(config, LL_PORT_SENT, LL_BITS, 0, 0)) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, extrinsic->length, 0);
    config->tile_state_bytes = extrinsic->length * sizeof(float[LL_LANES]);
    return LL_OK;
}

/* The analysis has taken the place of the loop's own stage, so it damps as that would. */
static ll_status hand_back(ll_worker *worker, const ll_work *work) {
    const exit_plan *plan = worker->plan;
    if (task_of(plan, work) < plan->n_priors) {
        make_up_llrs(worker, work, work->inputs[1]->data);
        return LL_OK;
    }
    const float share = work->pass ? plan->loop->damping : 0;
    const float *fresh = work->inputs[0]->data;
    float *mixed = worker->tile_state;
    float *priors = work->outputs[0]->data;
    for (size_t i = 0; i < work->outputs[0]->count * LL_LANES; i++) {
        priors[i] = mixed[i] = share * mixed[i] + (1 - share) * fresh[i];
    }
    return LL_OK;
}

const ll_component prior_maker = {.size = sizeof(ll_component),
                                  .layout = LL_LAYOUT_LANES,
                                  .configure = configure_way_back,
                                  .process = hand_back};
