/* Wiener interpolation of the complex gain between known symbols.
 *
 * A pilot has a slot of its own beside one block in every `spacing`, meets that block's gains, and
 * has a block's energy E, shared among the C carriers. So each carrier, antenna and path gives
 * z = g + n, where n has the variance N0 C / E. Neither other users nor echoes disturb it.
 *
 * The estimate's error is independent of the estimate. So y = estimate x + noise holds again, with
 * the variance N0 + error |x|^2, for which the mean energy of x stands in.
 *
 * Only the pilots under the filter are kept. Their gains come from the channel's preview, so the
 * samples pass in strips. Without a preview the gains are taken whole, and the samples wait. */
#include "estimators/estimator.h"
#include "estimators/window.h"

#include <linkloom/sdk/alphabet.h>
#include <linkloom/sdk/wiener.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "spacing", .preset = "10", .min = 1, .max = 1000,
                 .help = "One pilot for this many symbols, or OFDM symbols. It counts in Eb."),
    LL_PARAMETER(.name = "span", .preset = "16", .min = 1, .max = 128,
                 .help = "The nearest pilots that each estimate uses."),
    NOISE_PARAMETERS, NULL};

typedef struct pilot_plan {
    const ll_medium *medium;
    const ll_preview *preview; /* NULL if the gains are taken whole, or are 1 */
    noise_belief noise;
    size_t n_blocks, n_carriers;
    size_t n_sources; /* carriers that fade on their own; the others pool their pilots */
    size_t gain_width;
    size_t pilot_slices; /* [source][antenna][path][gain_width] */
    double energy;       /* of one pilot */
    window filter;
    size_t preview_slices, preview_scratch_slices;
} pilot_plan;

typedef struct pilot_state {
    float n0, deviation;
    float expected_misfit; /* the sum of |z - estimate|^2 over the pilots of one antenna */
    size_t n_heard;        /* pilots of this tile */
    slice *pilots;         /* the last n_taps of them */
    slice *noise_levels;   /* [antenna] */
    float *tables;         /* errors[place], then weights[path][place][tap] */
    _Alignas(LL_ALIGNMENT) slice memory[]; /* the preview's, then those three */
} pilot_state;

static size_t weights_per_path(const pilot_plan *plan) {
    return plan->filter.n_places * plan->filter.n_taps;
}

#define LL_KERNELS "estimators/pilot_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* The first input only sets the pace. Without fading there is no port of gains, and the samples
 * tell the frame's shape. */
static bool take_gains(ll_config *config, pilot_plan *plan, const ll_waveform *waveform) {
    const ll_host *host = config->host;
    const uint32_t any = LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES;
    const bool fades = plan->medium->fades;
    const size_t block_length = waveform && !fades ? waveform->samples_per_block : 1;
    const ll_port *port =
        host->input(config, fades ? LL_PORT_GAIN : LL_PORT_DATA, fades ? LL_COMPLEX_SAMPLES : any,
                    LL_ANY_AXES | LL_PEEK, block_length);
    if (!port) {
        return false;
    }
    plan->n_blocks = (port->length - 1) / block_length + 1;
    plan->n_carriers = ll_axis_size(port, LL_AXIS_CARRIER);
    plan->n_sources = plan->medium->carriers_fade_alike ? 1 : plan->n_carriers;
    plan->gain_width = port->type == LL_COMPLEX_SAMPLES ? 2 : 1;
    plan->pilot_slices =
        plan->n_sources * plan->medium->n_antennas * plan->medium->n_paths * plan->gain_width;
    const ll_preview *preview = host->find(config, LL_PREVIEW_ID);
    if (preview && preview->port == port && !config->foreign_data) {
        plan->preview = preview;
        plan->preview_slices = preview->state_bytes / sizeof(slice) + 1;
        plan->preview_scratch_slices = preview->scratch_bytes / sizeof(slice) + 1;
        return true;
    }
    return !fades || host->input(config, LL_PORT_GAIN, LL_COMPLEX_SAMPLES, LL_ANY_AXES, 0);
}

static void ask_for_memory(ll_config *config, const pilot_plan *plan) {
    const window *w = &plan->filter;
    const ll_medium *medium = plan->medium;
    config->state_bytes = sizeof(pilot_state) +
                          sizeof(slice) * (plan->preview_slices + w->n_taps * plan->pilot_slices +
                                           medium->n_antennas) +
                          sizeof(float) * (w->n_places + medium->n_paths * weights_per_path(plan));
    config->scratch_bytes = sizeof(slice) * (plan->preview_scratch_slices + plan->pilot_slices) +
                            sizeof(double) * (w->n_taps * (w->n_taps + 1) + w->n_places);
}

/* Fewer than there are, if a spreader's last blocks only let its symbols die away. */
static double blocks_of_energy(ll_config *config, const pilot_plan *plan) {
    const ll_alphabet *alphabet = config->host->find(config, LL_ALPHABET_ID);
    return alphabet ? ceil((double)alphabet->n_symbols / plan->energy - 1e-6)
                    : (double)plan->n_blocks;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_medium *medium = config->partner;
    const ll_waveform *waveform = host->find(config, LL_WAVEFORM_ID);
    pilot_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan || !check_correlated(config)) {
        return LL_BAD_INPUT;
    }
    *plan = (pilot_plan){.medium = medium,
                         .noise = noise_belief_of(config),
                         .energy = ll_symbols_per_block(waveform)};
    if (!take_gains(config, plan, waveform)) {
        return LL_BAD_INPUT;
    }
    host->disclaim(config, LL_IDEAL, "the gains are not known exactly");
    offer_estimation(config, true);
    const size_t spacing = (size_t)ll_member(config->parameters, "spacing")->integer;
    plan->filter = window_over(plan->n_blocks, spacing,
                               (size_t)ll_member(config->parameters, "span")->integer);
    const window *filter = &plan->filter;
    host->note(config, "%zu pilot%s%s", filter->n_inputs, filter->n_inputs == 1 ? "" : "s",
               medium->doppler * (double)spacing > 0.5 ? ", too far apart to follow the fading"
                                                       : "");

    ll_port *gains =
        host->output(config, LL_PORT_GAIN, samples_of_width(plan->gain_width), plan->n_blocks, 1);
    ll_port *variances = host->output(config, LL_PORT_VARIANCE, LL_REAL_SAMPLES, plan->n_blocks, 1);
    ll_add_axis(gains, LL_AXIS_CARRIER, plan->n_carriers);
    ll_add_axis(gains, LL_AXIS_ANTENNA, medium->n_antennas);
    ll_add_axis(gains, LL_AXIS_PATH, medium->n_paths);
    ll_add_axis(variances, LL_AXIS_ANTENNA, medium->n_antennas);
    config->plan = plan;
    config->energy_factor = 1 + (double)filter->n_inputs / blocks_of_energy(config, plan);
    ask_for_memory(config, plan);
    return LL_OK;
}

/* A receiver that joins the paths by their strength meets their errors in that proportion. */
static ll_status set_point(ll_worker *worker, const ll_point *point) {
    const pilot_plan *plan = worker->plan;
    const ll_medium *medium = plan->medium;
    const window *w = &plan->filter;
    pilot_state *state = worker->state;
    const double pilot_noise = point->n0 * (double)plan->n_sources / plan->energy;
    *state = (pilot_state){.n0 = (float)point->n0 * plan->noise.factor,
                           .deviation = (float)sqrt(pilot_noise / 2)};
    state->pilots = state->memory + plan->preview_slices;
    state->noise_levels = state->pilots + w->n_taps * plan->pilot_slices;
    state->tables = state->noise_levels[medium->n_antennas];
    memset(state->tables, 0, w->n_places * sizeof(float));
    double total_power = 0;
    for (size_t path = 0; path < medium->n_paths; path++) {
        total_power += medium->powers[path];
    }
    double *errors = worker->scratch;
    for (size_t path = 0; path < medium->n_paths; path++) {
        const double power = medium->powers[path];
        float *weights = state->tables + w->n_places + path * weights_per_path(plan);
        ll_wiener filter = {.n_taps = w->n_taps,
                            .doppler = medium->doppler * (double)w->spacing,
                            .steady_share = medium->steady_share,
                            .noise = pilot_noise * (double)plan->noise.factor / power,
                            .memory = errors + w->n_places};
        ll_prepare_wiener(&filter);
        for (size_t place = 0; place < w->n_places; place++) {
            errors[place] =
                ll_wiener_weights(&filter, place_in_taps(w, place), weights + place * w->n_taps);
            state->tables[place] +=
                (float)(errors[place] * power * power / total_power / (double)plan->n_sources);
        }
        for (size_t at = w->first_input_at; at < plan->n_blocks; at += w->spacing) {
            const double misfit = fabs(filter.noise - errors[window_place(w, at)]) * power;
            state->expected_misfit +=
                (float)(misfit * (double)(plan->n_sources * plan->gain_width) / 2);
        }
    }
    return LL_OK;
}

/* NULL for gains of 1. */
static slice *true_gains(const ll_worker *worker, const ll_work *work, size_t block) {
    const pilot_plan *plan = worker->plan;
    pilot_state *state = worker->state;
    if (plan->preview) {
        slice *gains = (slice *)worker->scratch + plan->preview_scratch_slices;
        plan->preview->look(plan->preview, worker, state->memory, work->first_frame, block, gains);
        return gains;
    }
    const size_t block_slices = plan->pilot_slices * (plan->n_carriers / plan->n_sources);
    return plan->medium->fades ? (slice *)work->inputs[1]->data + block * block_slices : NULL;
}

static void hear_next_pilot(const ll_worker *worker, const ll_work *work) {
    const ll_host *host = worker->host;
    const pilot_plan *plan = worker->plan;
    const ll_medium *medium = plan->medium;
    const window *w = &plan->filter;
    pilot_state *state = worker->state;
    const size_t kept_slices = (w->n_taps - 1) * plan->pilot_slices;
    slice *newest = state->pilots + kept_slices;
    memmove(state->pilots, state->pilots + plan->pilot_slices, kept_slices * sizeof(slice));
    for (size_t i = 0; i < plan->pilot_slices / plan->gain_width; i++) {
        const size_t antenna = i / medium->n_paths % medium->n_antennas;
        const size_t carrier = i / medium->n_paths / medium->n_antennas;
        const ll_stream stream = host->derive(host->derive(worker->stream, antenna),
                                              carrier * medium->n_paths + i % medium->n_paths);
        host->draw_lanes(host, stream, LL_DRAW_NORMAL, work->first_frame,
                         state->n_heard * plan->gain_width, plan->gain_width,
                         newest + i * plan->gain_width);
    }
    if (plan->preview && state->n_heard == 0) {
        plan->preview->rewind(state->memory);
    }
    slice *truth = true_gains(worker, work, w->first_input_at + state->n_heard++ * w->spacing);
    LL_FOR_ISA(host->isa, add_gains)(plan, state->deviation, truth, newest);
}

/* Blocks come in order, from n_heard = 0 on. */
static void estimate_block(const ll_worker *worker, const ll_work *work, size_t block,
                           slice *estimates) {
    const pilot_plan *plan = worker->plan;
    const pilot_state *state = worker->state;
    const size_t start = window_start(&plan->filter, block);
    while (state->n_heard < start + plan->filter.n_taps) {
        hear_next_pilot(worker, work);
    }
    LL_FOR_ISA(worker->host->isa, filter_pilots)
    (plan, state, window_place(&plan->filter, block), estimates);
}

/* A blind receiver first goes through all pilots, and scales the noise that its filter was made for
 * by how well they fit. */
static void find_noise_levels(const ll_worker *worker, const ll_work *work) {
    const pilot_plan *plan = worker->plan;
    const window *w = &plan->filter;
    pilot_state *state = worker->state;
    slice *estimates = (slice *)worker->scratch + plan->preview_scratch_slices;
    memset(state->noise_levels, 0, plan->medium->n_antennas * sizeof(slice));
    state->n_heard = 0;
    for (size_t pilot = 0; plan->noise.is_blind && pilot < w->n_inputs; pilot++) {
        estimate_block(worker, work, w->first_input_at + pilot * w->spacing, estimates);
        slice *heard = state->pilots + (pilot + w->n_taps - state->n_heard) * plan->pilot_slices;
        LL_FOR_ISA(worker->host->isa, add_misfits)(plan, heard, estimates, state->noise_levels);
    }
    state->n_heard = 0;
    const float scale = plan->noise.factor / (state->expected_misfit + LEAST_VARIANCE);
    for (size_t antenna = 0; antenna < plan->medium->n_antennas; antenna++) {
        float *levels = state->noise_levels[antenna];
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            levels[lane] = state->n0 * (plan->noise.is_blind ? levels[lane] * scale : 1);
        }
    }
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const pilot_plan *plan = worker->plan;
    const ll_buffer *strip = work->outputs[0];
    const size_t n_copies = plan->n_carriers / plan->n_sources;
    slice *gains = strip->data;
    slice *variances = work->outputs[1]->data;
    if (strip->first == 0) {
        find_noise_levels(worker, work);
    }
    for (size_t block = strip->first; block < strip->first + strip->count; block++) {
        estimate_block(worker, work, block, gains);
        for (size_t copy = 1; copy < n_copies; copy++) {
            memcpy(gains + copy * plan->pilot_slices, gains, plan->pilot_slices * sizeof(slice));
        }
        LL_FOR_ISA(worker->host->isa, write_variances)(plan, worker->state, block, variances);
        gains += n_copies * plan->pilot_slices;
        variances += plan->medium->n_antennas;
    }
    return LL_OK;
}

static const ll_component estimator =
    ESTIMATOR("pilot", "Interpolates the complex gain between known symbols",
              .parameters = parameters, .follows = LL_NAMES("channel"), .configure = configure,
              .set_point = set_point, .process = process);

LL_MODULE(&estimator);
