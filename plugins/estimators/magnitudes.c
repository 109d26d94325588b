/* Section 3.2 of Tjahjadi's thesis. With the phase removed, a is estimated from the magnitudes |y|
 * (of the real part, for real symbols), and a blind receiver takes the variance on each real part
 * as 1.5 times that of |y| - a over the frame. The 1.5 makes up for the noise that |y| folds over.
 *
 * Where a despreader gives each symbol a variance of its own, that is taken to be right but for a
 * factor, and the factor is estimated. */
#include "estimators/magnitudes.h"

#include <linkloom/sdk/alphabet.h>

#define BLIND_CORRECTION 1.5F
#define LEAST_MAGNITUDE 1e-3F

typedef struct magnitude_state {
    branch_defaults defaults;
    float weights[];
} magnitude_state;

/* One antenna of one tile. */
typedef struct estimation {
    branch_values values;
    size_t antenna;
    const float *weights;
    slice *magnitudes; /* of the samples, if anything reads them */
    slice *gains, *variances;
} estimation;

static bool reads_samples(const magnitude_plan *plan) {
    return plan->source == FILTERED_MAGNITUDE || plan->noise.is_blind;
}

#define LL_KERNELS "estimators/magnitudes_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* Over all labels, if a symbol has at most 12 bits. */
static double mean_magnitude(const ll_alphabet *alphabet) {
    const size_t n_labels = (size_t)LL_LANES * LL_LANES;
    double sum = 0;
    for (size_t first = 0; first < n_labels; first += LL_LANES) {
        _Alignas(LL_ALIGNMENT) uint64_t bits[64] = {0};
        _Alignas(LL_ALIGNMENT) slice symbol[2] = {{0}};
        for (size_t i = 0; i < alphabet->symbol_bits * LL_LANES; i++) {
            const uint64_t label = first + i % LL_LANES;
            bits[i / LL_LANES] |= (label >> i / LL_LANES % 12 & 1) << i % LL_LANES;
        }
        alphabet->map(alphabet, bits, 1, symbol);
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            sum += hypot((double)symbol[0][lane], (double)symbol[1][lane]);
        }
    }
    return sum / (double)n_labels;
}

static bool learn_symbols(ll_config *config, magnitude_plan *plan) {
    const ll_host *host = config->host;
    const ll_alphabet *alphabet = host->find(config, LL_ALPHABET_ID);
    const double mean = alphabet ? mean_magnitude(alphabet) : 1;
    plan->has_real_symbols = alphabet && !alphabet->is_complex;
    plan->inverse_mean_magnitude = (float)(1 / mean);
    if (plan->noise.is_blind && mean < 0.999) {
        return !host->refuse(config, "noise",
                             "the modulator's symbols differ in magnitude, which would pass for "
                             "noise\nuse PSK, or the estimator \"pilot\"");
    }
    if (plan->noise.is_blind && plan->shape.n_symbols < 2) {
        return !host->refuse(config, "noise",
                             "one symbol tells nothing of the noise level\nuse longer frames");
    }
    return true;
}

static bool plan_filter(ll_config *config, magnitude_plan *plan) {
    const ll_waveform *waveform = config->host->find(config, LL_WAVEFORM_ID);
    plan->span = (size_t)ll_member(config->parameters, "span")->integer;
    if (plan->span % 2 == 0) {
        return !config->host->refuse(config, "span",
                                     "a span of %zu has no middle\nthe nearest are %zu and %zu",
                                     plan->span, plan->span - 1, plan->span + 1);
    }
    plan->doppler = plan->medium->doppler / ll_symbols_per_block(waveform);
    plan->filter = window_over(plan->shape.n_symbols, 1, plan->span);
    return true;
}

static void declare_outputs(ll_config *config, const magnitude_plan *plan, size_t step) {
    const branches *shape = &plan->shape;
    ll_port *gains = config->host->output(
        config, LL_PORT_GAIN, samples_of_width(shape->ports[GAIN].width), shape->n_symbols, step);
    ll_port *variances =
        config->host->output(config, LL_PORT_VARIANCE, LL_REAL_SAMPLES, shape->n_symbols, step);
    ll_add_axis(gains, LL_AXIS_ANTENNA, shape->n_antennas);
    ll_add_axis(variances, LL_AXIS_ANTENNA, shape->n_antennas);
}

ll_status configure_magnitudes(ll_config *config, magnitude_source source,
                               filter_designer *design) {
    const ll_host *host = config->host;
    const noise_belief noise = noise_belief_of(config);
    const ll_medium *medium = config->partner;
    if (source == FILTERED_MAGNITUDE || (source == UNIT_MAGNITUDE && medium->fades)) {
        host->disclaim(config, LL_IDEAL, "the gains are not known exactly");
    }
    offer_estimation(config, source == TRUE_MAGNITUDE);
    if (source == TRUE_MAGNITUDE && !noise.is_blind && noise.factor == 1) {
        config->ignores_noise_level = true;
        return LL_OK; /* without a plan: the ports go on as they are */
    }
    const ll_despreading *despreading = host->find(config, LL_DESPREADING_ID);
    if (source != TRUE_MAGNITUDE && despreading && despreading->used_magnitudes) {
        return host->refuse(config, NULL,
                            "the %s has already used the true magnitudes\nuse the estimator "
                            "\"pilot\", which comes before it",
                            despreading->receiver);
    }
    magnitude_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    *plan = (magnitude_plan){.source = source, .noise = noise, .medium = medium, .design = design};
    const size_t step = reads_samples(plan) ? 0 : 1;
    if (!take_branches(config, (const uint32_t[]){LL_PEEK, 0, 0}, 0, step, &plan->shape) ||
        !learn_symbols(config, plan) || (design && !plan_filter(config, plan))) {
        return LL_BAD_INPUT;
    }
    declare_outputs(config, plan, step);
    const size_t n_taps = plan->filter.n_taps;
    config->plan = plan;
    config->state_bytes = sizeof(magnitude_state) + plan->filter.n_places * n_taps * sizeof(float);
    config->scratch_bytes = (reads_samples(plan) ? plan->shape.n_symbols * sizeof(slice) : 0) +
                            n_taps * (n_taps + 1) * sizeof(double);
    return LL_OK;
}

ll_status set_magnitude_point(ll_worker *worker, const ll_point *point) {
    const magnitude_plan *plan = worker->plan;
    magnitude_state *state = worker->state;
    if (plan) {
        set_branch_defaults(&state->defaults, point);
    }
    if (plan && plan->design) {
        plan->design(plan, point->n0 * (double)plan->noise.factor, worker->scratch, state->weights);
    }
    return LL_OK;
}

ll_status estimate_magnitudes(ll_worker *worker, const ll_work *work) {
    const magnitude_plan *plan = worker->plan;
    magnitude_state *state = worker->state;
    for (size_t tile = 0; plan && tile < work->n_tiles; tile++) {
        estimation job = {.values = branches_of_tile(&plan->shape, &state->defaults, work, tile),
                          .weights = state->weights,
                          .magnitudes = worker->scratch,
                          .gains = ll_tile_of(work->outputs[0], tile),
                          .variances = ll_tile_of(work->outputs[1], tile)};
        for (; job.antenna < plan->shape.n_antennas; job.antenna++) {
            LL_FOR_ISA(worker->host->isa, estimate)(plan, &job);
        }
    }
    return LL_OK;
}
