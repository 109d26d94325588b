#include "analyses/exit_histograms.h"

#include <linkloom/sdk/refinement.h>

enum {
    GROUP_LANES = sizeof(ll_row) / sizeof(float)
};

/* In the scratch after the decoder's. Each has an item for each exchanged bit. */
typedef struct arrays {
    ll_row *llrs;
    float (*draws)[LL_LANES]; /* all priors are made of these */
    uint64_t *truth;
} arrays;

const ll_port *connect_exit_ports(ll_config *config) {
    const ll_host *host = config->host;
    if (host->find(config, LL_REFINEMENT_ID)) {
        host->refuse(config, NULL,
                     "it charts two soft passes over fixed channel LLRs\nuse a channel that "
                     "estimates nothing inside the decoder");
        return NULL;
    }
    const ll_port *llrs = host->input(config, LL_PORT_DATA, LL_LLRS, 0, 0);
    const ll_port *data = host->input(config, LL_PORT_SENT, LL_BITS, 0, 0);
    const ll_port *coded = host->input(config, LL_PORT_CODED, LL_BITS, 0, 0);
    if (!llrs || !data || !coded) {
        return NULL;
    }
    if (llrs->length != coded->length) {
        host->refuse(config, NULL,
                     "%zu LLRs arrive, but its encoder sent %zu bits\neach stage that changes the "
                     "length needs one that undoes it",
                     llrs->length, coded->length);
        return NULL;
    }
    return data;
}

bool plan_histograms(ll_config *config, exit_plan *plan, uint64_t n_bits) {
    const ll_exit_request request = {sizeof request, config->partner};
    const ll_port *data = connect_exit_ports(config);
    plan->probe = data ? config->host->nest(config, config->request, LL_EXIT_ID, &request) : NULL;
    if (!plan->probe) {
        return false;
    }
    plan->n_frames = (n_bits + data->length - 1) / data->length;
    config->state_bytes = plan->probe->state_bytes;
    config->scratch_bytes =
        plan->probe->scratch_bytes + LL_ALIGNMENT +
        plan->probe->n_exchanged * (sizeof(ll_row) + sizeof(float[LL_LANES]) + sizeof(uint64_t));
    ll_add_statistic(config, "histograms", quality_sums(plan) + N_QUALITY_SUMS);
    return true;
}

static void write_priors(const exit_plan *plan, arrays a, size_t first_lane, size_t prior) {
    for (size_t i = 0; i < plan->probe->n_exchanged; i++) {
        for (size_t lane = 0; lane < GROUP_LANES; lane++) {
            const float llr = made_up_llr(plan, prior, a.draws[i][first_lane + lane]);
            a.llrs[i].real[lane] = a.truth[i] >> (first_lane + lane) & 1 ? -llr : llr;
        }
    }
}

static void count_extrinsics(const exit_plan *plan, arrays a, size_t first_lane,
                             int64_t *histogram) {
    for (size_t i = 0; i < plan->probe->n_exchanged; i++) {
        for (size_t lane = 0; lane < GROUP_LANES; lane++) {
            const float llr = a.llrs[i].real[lane];
            histogram[bin_of(a.truth[i] >> (first_lane + lane) & 1 ? -llr : llr)]++;
        }
    }
}

void add_quality(const ll_work *work, size_t frame, int64_t *sums) {
    const float *llrs = ll_tile_of(work->inputs[INPUT_LLRS], frame / LL_LANES);
    const uint64_t *bits = ll_tile_of(work->inputs[INPUT_CODED], frame / LL_LANES);
    const size_t lane = frame % LL_LANES;
    const double count = (double)work->inputs[INPUT_LLRS]->count;
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < work->inputs[INPUT_LLRS]->count; i++) {
        const double miss =
            (bits[i] >> lane & 1 ? -1 : 1) - tanh((double)llrs[i * LL_LANES + lane] / 2);
        sum += 1 - miss * miss;
        squares += (1 - miss * miss) * (1 - miss * miss);
    }
    const double mean = sum / count;
    sums[N_FRAMES_SUM] += llround(1 / QUALITY_UNIT);
    sums[MEAN_QUALITY_SUM] += llround(mean / QUALITY_UNIT);
    sums[SQUARED_MEAN_SUM] += llround(mean * mean / QUALITY_UNIT);
    sums[CHANCE_VARIANCE_SUM] +=
        llround((squares / count - mean * mean) / fmax(count - 1, 1) / QUALITY_UNIT);
}

static void count_group(const exit_plan *plan, const ll_exit_frames *frames, arrays a,
                        int64_t *histograms) {
    const ll_exit_probe *probe = plan->probe;
    const size_t first_lane = frames->group * GROUP_LANES % LL_LANES;
    for (size_t lane = 0; lane < GROUP_LANES; lane++) {
        add_quality(frames->work, frames->group * GROUP_LANES + lane,
                    histograms + quality_sums(plan));
    }
    probe->start(probe, frames);
    memset(a.llrs, 0, probe->n_exchanged * sizeof(ll_row));
    for (size_t pass = 0; pass < 2 * probe->n_iterations; pass++) {
        probe->run(probe, frames, pass % 2, pass / 2 + 1, a.llrs);
        count_extrinsics(plan, a, first_lane, histograms + trajectory_histogram(plan, pass));
    }
    for (size_t half = 0; half < 2; half++) {
        for (size_t prior = 0; prior < plan->n_priors; prior++) {
            write_priors(plan, a, first_lane, prior);
            probe->run(probe, frames, half, 1, a.llrs);
            count_extrinsics(plan, a, first_lane,
                             histograms + transfer_histogram(plan, half, prior));
        }
    }
}

/* Only sums over whole tiles are asked for, so all counts go to the first frame. */
ll_status count_histograms(ll_worker *worker, const ll_work *work) {
    const exit_plan *plan = worker->plan;
    const ll_exit_probe *probe = plan->probe;
    arrays a = {.llrs = (ll_row *)worker->scratch + probe->scratch_bytes / sizeof(ll_row) + 1};
    a.draws = (float(*)[LL_LANES])(a.llrs + probe->n_exchanged);
    a.truth = (uint64_t *)(a.draws + probe->n_exchanged);
    for (size_t frame = 0; frame < work->n_frames; frame += GROUP_LANES) {
        if (frame % LL_LANES == 0) {
            probe->load(probe, worker, ll_tile_of(work->inputs[INPUT_LLRS], frame / LL_LANES),
                        ll_tile_of(work->inputs[INPUT_SENT], frame / LL_LANES), a.truth);
            worker->host->draw_lanes(worker->host, worker->stream,
                                     plan->erases ? LL_DRAW_UNIFORM : LL_DRAW_NORMAL,
                                     work->first_frame + frame, 0, probe->n_exchanged, a.draws);
        }
        const ll_exit_frames frames = {sizeof frames, worker, work, frame / GROUP_LANES};
        count_group(plan, &frames, a, work->statistics[0]);
    }
    return LL_OK;
}
