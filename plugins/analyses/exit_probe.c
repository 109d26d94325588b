#include "analyses/exit_probe.h"

#include <linkloom/sdk/refinement.h>

static const float certain_llr = 200;

bool plan_probe(ll_config *config, exit_plan *plan) {
    const ll_host *host = config->host;
    const ll_value *settings = config->request;
    const ll_code *code = config->partner;
    const ll_value *siso_name = ll_member(settings, "siso");
    soft_plan *decoder = &plan->decoder;
    decoder->structure = host->find(config, LL_SERIAL_CODE_ID) == code ? SERIAL : PARALLEL;
    decoder->scales = ll_member(settings, "scale");
    if (!siso_name || !ll_member(settings, "iterations") || host->find(config, LL_REFINEMENT_ID)) {
        host->refuse(config, NULL,
                     "it charts two soft passes over fixed channel LLRs\nuse a decoder with "
                     "\"siso\" and \"iterations\", and a channel that estimates nothing inside it");
        return false;
    }
    decoder->n_iterations = (size_t)ll_member(settings, "iterations")->integer;
    const ll_siso *siso = host->nest(config, siso_name, LL_SISO_ID, NULL);
    if (!siso || !plan_intake(config, LL_FLOAT, LL_FLOAT, &decoder->in) ||
        !plan_exchange(config, decoder, siso) ||
        !host->input(config, LL_PORT_SENT, LL_BITS, 0, 0)) {
        return false;
    }
    for (size_t i = 0; code->first->termination == LL_ENDS_AT_START && i < code->first->n_inputs;
         i++) {
        (void)find_circulation(code->first, i,
                               &plan->circulations[i]); /* the encoder has checked */
    }
    const size_t n_linked = code->permutation->length;
    decoder->stopping.wants = 1U << LL_EXTRINSIC_1; /* keeps the two directions apart */
    reserve_exchange_rows(config, decoder);
    plan->cells = reserve(config, LL_MAX_TRELLIS_MEMORY + code->first->n_steps, sizeof(uint64_t));
    plan->planes = reserve(config, ll_trellis_length(code->first), sizeof(uint64_t));
    plan->truth = reserve(config, n_linked, sizeof(uint64_t));
    plan->draws = reserve(config, n_linked, sizeof(float[LL_LANES]));
    ll_add_statistic(config, "histograms", quality_sums(plan) + N_QUALITY_SUMS);
    return true;
}

/* The bits that the decoders exchange, and one draw for each that all priors are made of. */
static void start_tile(const exit_plan *plan, const decoding *d) {
    const ll_code *code = plan->decoder.in.code;
    const ll_trellis *first = code->first;
    const ll_host *host = d->worker->host;
    uint64_t *planes = memory_at(d, plan->planes);
    uint64_t *truth = memory_at(d, plan->truth);
    run_registers(first, plan->circulations, ll_tile_of(d->work->inputs[INPUT_SENT], d->group.tile),
                  memory_at(d, plan->cells), planes);
    for (size_t i = 0; i < code->permutation->length; i++) {
        truth[i] = planes[code->linked[i] % first->n_bits * first->n_steps +
                          code->linked[i] / first->n_bits];
    }
    host->draw_lanes(host, d->worker->stream, plan->erases ? LL_DRAW_UNIFORM : LL_DRAW_NORMAL,
                     d->group.first_frame, 0, code->permutation->length, memory_at(d, plan->draws));
}

static void write_priors(const exit_plan *plan, const decoding *d, size_t prior, ll_row *rows) {
    const uint64_t *truth = memory_at(d, plan->truth);
    const float *draws = (const float *)memory_at(d, plan->draws) + d->group.first_lane;
    const float deviation = plan->deviations[prior];
    const float known_share = (float)plan->priors[prior];
    for (size_t i = 0; i < plan->decoder.in.code->permutation->length; i++, draws += LL_LANES) {
        ll_row *row = &rows[plan->decoder.exchanged_at[i]];
        for (size_t lane = 0; lane < ll_row_lanes(LL_FLOAT); lane++) {
            const float llr = plan->erases ? (draws[lane] < known_share ? certain_llr : 0)
                                           : deviation * (deviation / 2 + draws[lane]);
            row->real[lane] = truth[i] >> (d->group.first_lane + lane) & 1 ? -llr : llr;
        }
    }
}

static void count_extrinsics(const exit_plan *plan, const decoding *d, size_t half,
                             int64_t *histogram) {
    const uint64_t *truth = memory_at(d, plan->truth);
    const ll_row *rows = memory_at(d, plan->decoder.halves[half].extrinsic);
    for (size_t i = 0; i < plan->decoder.in.code->permutation->length; i++) {
        const ll_row *row = &rows[plan->decoder.exchanged_at[i]];
        for (size_t lane = 0; lane < ll_row_lanes(LL_FLOAT); lane++) {
            const bool is_one = truth[i] >> (d->group.first_lane + lane) & 1;
            histogram[bin_of(is_one ? -row->real[lane] : row->real[lane])]++;
        }
    }
}

/* Only the first trellis's bits are at hand. Without them, the square has the same mean. */
static double quality_of(const exit_plan *plan, const decoding *d, size_t code_bit, size_t lane) {
    const ll_trellis *first = plan->decoder.in.code->first;
    const double soft_bit = tanh((double)d->group.channel[code_bit].real[lane] / 2);
    if (code_bit >= ll_trellis_length(first)) {
        return soft_bit * soft_bit;
    }
    const uint64_t *planes = memory_at(d, plan->planes);
    const uint64_t bits =
        planes[code_bit % first->n_bits * first->n_steps + code_bit / first->n_bits];
    const double miss = (bits >> (d->group.first_lane + lane) & 1 ? -1 : 1) - soft_bit;
    return 1 - miss * miss;
}

static void sum_qualities(const exit_plan *plan, const decoding *d, int64_t *sums) {
    const intake *in = &plan->decoder.in;
    const size_t end =
        plan->decoder.structure == SERIAL ? in->n_rows : ll_trellis_length(in->code->first);
    for (size_t lane = 0; lane < in->n_lanes; lane++) {
        double count = 0;
        double sum = 0;
        double squares = 0;
        for (size_t bit = 0; bit < end; bit++) {
            const double quality = in->is_sent[bit] ? quality_of(plan, d, bit, lane) : 0;
            count += in->is_sent[bit];
            sum += quality;
            squares += quality * quality;
        }
        count = fmax(count, 1);
        const double mean = sum / count;
        sums[N_FRAMES_SUM] += llround(1 / QUALITY_UNIT);
        sums[MEAN_QUALITY_SUM] += llround(mean / QUALITY_UNIT);
        sums[SQUARED_MEAN_SUM] += llround(mean * mean / QUALITY_UNIT);
        sums[CHANCE_VARIANCE_SUM] +=
            llround((squares / count - mean * mean) / fmax(count - 1, 1) / QUALITY_UNIT);
    }
}

static void probe_group(const exit_plan *plan, const decoding *d, int64_t *histograms) {
    sum_qualities(plan, d, histograms + quality_sums(plan));
    start_exchange(d);
    if (plan->decoder.structure == PARALLEL) {
        share_systematic_bits(d);
    }
    for (size_t pass = 0; pass < 2 * plan->decoder.n_iterations; pass++) {
        run_half(d, pass / 2 + 1, pass % 2, true, false);
        count_extrinsics(plan, d, pass % 2, histograms + trajectory_histogram(plan, pass));
    }
    for (size_t half = 0; half < 2; half++) {
        for (size_t prior = 0; prior < plan->n_priors; prior++) {
            write_priors(plan, d, prior, memory_at(d, plan->decoder.halves[1 - half].extrinsic));
            run_half(d, 1, half, true, false);
            count_extrinsics(plan, d, half, histograms + transfer_histogram(plan, half, prior));
        }
    }
}

/* Only sums over whole tiles are asked for, so all counts go to the first frame. */
ll_status run_probe(ll_worker *worker, const ll_work *work, size_t tile) {
    const exit_plan *plan = worker->plan;
    const group_span groups = groups_of_tile(&plan->decoder.in, work, tile);
    for (size_t index = groups.first; index < groups.end; index++) {
        const decoding d = {.plan = &plan->decoder,
                            .worker = worker,
                            .work = work,
                            .group = open_group(worker, work, index),
                            .memory = worker->scratch};
        if (d.group.first_lane == 0) {
            start_tile(plan, &d);
        }
        probe_group(plan, &d, work->statistics[0]);
    }
    return LL_OK;
}
