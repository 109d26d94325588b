/* Wiener interpolation of the complex gain between known symbols.
 *
 * A pilot has a slot of its own beside one block in every `spacing`, meets that block's gains, and
 * has a block's energy E, shared among the C carriers. So each carrier, antenna and path gives
 * z = g + n, where n has the variance N0 C / E. The other users send in that slot too. What they
 * add to n is Gaussian, with the power that their codes and their gains of that moment let through.
 *
 * The estimate's error is independent of the estimate. So y = estimate x + noise holds again, with
 * the variance N0 + error |x|^2, for which the mean energy of x stands in.
 *
 * Only the pilots under the filter are kept. Their gains come from the channel's preview, so the
 * samples pass in strips. Without a preview the gains are taken whole, and the samples wait.
 *
 * In a loop this is the first pass, and tracking.c makes the estimates of the later ones. */
#include "estimators/pilot.h"

#include <linkloom/sdk/alphabet.h>
#include <linkloom/sdk/correlations.h>
#include <linkloom/sdk/wiener.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "spacing", .preset = "10", .min = 1, .max = 1000,
                 .help = "One pilot for this many symbols, or OFDM symbols. It counts in Eb."),
    LL_PARAMETER(.name = "span", .preset = "16", .min = 1, .max = 128,
                 .help = "The nearest pilots that each estimate uses."),
    NOISE_PARAMETERS, NULL};

enum {
    OUTPUT_GAIN,
    OUTPUT_VARIANCE,
    OUTPUT_USER_GAIN,
    OUTPUT_USER_VARIANCE
};

typedef struct pilot_state {
    float n0;
    double pilot_noise;    /* of a user of unit power, without interference */
    float expected_misfit; /* the sum of |z - estimate|^2 over the pilots of one antenna */
    size_t n_designed;     /* signals whose filters are ready for this point */
    size_t n_wanted;       /* signals whose gains something needs */
    size_t n_heard;        /* pilots of this tile */
    slice *pilots;         /* the last n_taps of them: [process][gain_width] */
    slice *turns;          /* [signal]: its phase, which the preview leaves out */
    track kept;
    float *weights; /* [signal][path][place][tap] */
    float *errors;  /* [signal][path][place] */
    float *added;   /* [place] to the variance: the first signal's errors, then the others' */
    _Alignas(LL_ALIGNMENT) slice memory[]; /* the preview's, then those arrays */
} pilot_state;

static size_t weights_per_path(const pilot_plan *plan) {
    return plan->filter.n_places * plan->filter.n_taps;
}

/* Of noise and the mean interference. */
static double pilot_variance(const pilot_plan *plan, const pilot_state *state, size_t signal,
                             size_t path) {
    return state->pilot_noise / power_of_user(&plan->crosstalk, signal) +
           (double)plan->crosstalk.mean_into_pilots[signal * plan->medium->n_paths + path];
}

#define LL_KERNELS "estimators/pilot_kernel.h"
#include <linkloom/sdk/each_isa.h>

static void choose_preview(ll_config *config, pilot_plan *plan, const ll_port *gains) {
    const ll_preview *preview = config->host->find(config, LL_PREVIEW_ID);
    const ll_preview *of_all = config->host->find(config, LL_USER_PREVIEW_ID);
    if (preview && preview->port == gains && !config->foreign_data) {
        plan->preview = of_all ? of_all : preview;
        plan->previews_all = of_all || plan->crosstalk.users.n_signals == 1;
        plan->preview_slices = plan->preview->state_bytes / sizeof(slice) + 1;
        plan->preview_scratch_slices = plan->preview->scratch_bytes / sizeof(slice) + 1;
    }
}

/* The first input only sets the pace. Without fading there is no port of gains, and the samples
 * tell the frame's shape. */
static bool take_gains(ll_config *config, pilot_plan *plan, const ll_waveform *waveform) {
    const ll_host *host = config->host;
    const uint32_t any = LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES;
    const bool fades = plan->medium->fades;
    const size_t block_length = waveform && !fades ? waveform->samples_per_block : 1;
    if (fades && config->n_passes < 2) {
        (void)ll_find_correlations(config); /* it needs no samples then, and so no chips */
    }
    const ll_port *port = host->input(config, fades ? LL_PORT_GAIN : LL_PORT_DATA, any,
                                      LL_ANY_AXES | LL_PEEK, block_length);
    if (!port) {
        return false;
    }
    plan->n_blocks = (port->length - 1) / block_length + 1;
    plan->n_carriers = ll_axis_size(port, LL_AXIS_CARRIER);
    plan->n_sources = plan->medium->carriers_fade_alike ? 1 : plan->n_carriers;
    plan->gain_width = port->type == LL_COMPLEX_SAMPLES ? 2 : 1;
    plan->n_processes = plan->n_sources * plan->medium->n_antennas * plan->medium->n_paths;
    choose_preview(config, plan, port);
    plan->tracking.first_input = 1;
    if (fades && !plan->preview) {
        plan->tracking.first_input++;
        return host->input(config, LL_PORT_GAIN, any, LL_ANY_AXES, 0);
    }
    return true;
}

/* The first block of the true gains shows the phases of late users. */
static bool take_phases(ll_config *config, pilot_plan *plan) {
    if (plan->crosstalk.n_estimated == 1 || !plan->crosstalk.users.has_late_users) {
        return true;
    }
    const ll_port *all = config->host->input(config, LL_PORT_USER_GAIN, LL_COMPLEX_SAMPLES,
                                             LL_ANY_AXES | LL_OPTIONAL, 1);
    plan->user_gain_input = all && all->length ? plan->tracking.first_input : 0;
    plan->tracking.first_input++;
    return all != NULL;
}

/* If a spread signal has the pilots to itself, and at least a sample for each symbol, the first
 * pass neglects its echoes too. The error is then the mean over the paths, weighed by their powers.
 */
static bool plan_exposures(ll_config *config, pilot_plan *plan, const ll_waveform *waveform) {
    const ll_medium *medium = plan->medium;
    plan->exposures = plan->crosstalk.exposures;
    if (plan->crosstalk.disturbs_pilots) {
        config->revision = "other users disturb the pilots";
    }
    if (plan->crosstalk.disturbs_pilots || !waveform || waveform->samples_per_symbol < 1) {
        return true;
    }
    double *exposures = config->host->allocate(config, medium->n_paths, sizeof *exposures);
    double total_power = 0;
    for (size_t path = 0; path < medium->n_paths; path++) {
        total_power += medium->powers[path];
    }
    for (size_t path = 0; exposures && path < medium->n_paths; path++) {
        exposures[path] = medium->powers[path] / total_power / (double)plan->n_sources;
    }
    plan->exposures = exposures;
    return exposures != NULL;
}

static void declare_outputs(ll_config *config, const pilot_plan *plan) {
    const ll_host *host = config->host;
    const size_t n_signals = plan->crosstalk.n_estimated;
    for (size_t of_all = 0; of_all < (n_signals > 1 ? 2 : 1); of_all++) {
        ll_port *gains =
            host->output(config, of_all ? LL_PORT_USER_GAIN : LL_PORT_GAIN,
                         samples_of_width(of_all ? 2 : plan->gain_width), plan->n_blocks, 1);
        ll_port *variances = host->output(config, of_all ? LL_PORT_USER_VARIANCE : LL_PORT_VARIANCE,
                                          LL_REAL_SAMPLES, plan->n_blocks, 1);
        ll_add_axis(gains, LL_AXIS_USER, of_all ? n_signals : 1);
        ll_add_axis(gains, LL_AXIS_CARRIER, plan->n_carriers);
        ll_add_axis(gains, LL_AXIS_ANTENNA, plan->medium->n_antennas);
        ll_add_axis(gains, LL_AXIS_PATH, plan->medium->n_paths);
        ll_add_axis(variances, LL_AXIS_ANTENNA, plan->medium->n_antennas);
        gains->flags = of_all ? LL_OPTIONAL : 0;
        variances->flags = n_signals > 1 ? LL_OPTIONAL : 0;
        if (of_all) {
            host->offer(config, LL_USER_VARIANCE_ID, variances);
        }
    }
}

/* Points `state` at its arrays, unless it is NULL. Gives their size in slices. */
static size_t lay_out_state(const pilot_plan *plan, pilot_state *state) {
    const window *w = &plan->filter;
    const size_t n_filters = plan->crosstalk.n_estimated * plan->medium->n_paths;
    const size_t record_slices = plan->tracks ? all_processes(plan) * RECORD_SLICES : 0;
    const size_t sizes[] = {
        plan->preview_slices,
        w->n_taps * all_processes(plan) * plan->gain_width,
        2 * plan->crosstalk.n_estimated,
        plan->medium->n_antennas,
        w->n_inputs * record_slices,
        plan->n_blocks * record_slices,
        plan->tracks ? plan->crosstalk.users.state_bytes / sizeof(slice) + 1 : 0,
        (n_filters * (weights_per_path(plan) + w->n_places) + 2 * w->n_places) / LL_LANES + 1};
    size_t ends[sizeof sizes / sizeof sizes[0]];
    size_t end = 0;
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        ends[i] = end += sizes[i];
    }
    if (state) {
        state->pilots = state->memory + ends[0];
        state->turns = state->memory + ends[1];
        state->kept = (track){.noise_levels = state->memory + ends[2],
                              .pilots = state->memory + ends[3],
                              .estimates = state->memory + ends[4],
                              .spreader = state->memory + ends[5]};
        state->weights = (float *)(state->memory + ends[6]);
        state->errors = state->weights + n_filters * weights_per_path(plan);
        state->added = state->errors + n_filters * w->n_places;
    }
    return end;
}

/* The scratch holds the preview's, then one block's gains. Other work has all of it in between. */
static void ask_for_memory(ll_config *config, const pilot_plan *plan) {
    const window *w = &plan->filter;
    const size_t gain_slices = 2 * count_signals(&plan->crosstalk) * plan->n_processes;
    config->state_bytes = sizeof(pilot_state) + sizeof(slice) * lay_out_state(plan, NULL);
    config->scratch_bytes = sizeof(slice) * (plan->preview_scratch_slices + gain_slices +
                                             (plan->tracks ? tracking_scratch_slices(plan) : 0)) +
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
    learn_users(config, &plan->crosstalk);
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
    if (!plan_crosstalk(config, plan) || !plan_exposures(config, plan, waveform) ||
        !take_phases(config, plan) || !plan_tracking(config, plan)) {
        return LL_BAD_INPUT;
    }
    declare_outputs(config, plan);
    config->plan = plan;
    config->energy_factor = 1 + (double)filter->n_inputs / blocks_of_energy(config, plan);
    ask_for_memory(config, plan);
    return LL_OK;
}

static ll_status create_worker(ll_worker *worker) {
    const pilot_plan *plan = worker->plan;
    const ll_signatures *spreader = plan->crosstalk.spreader;
    pilot_state *state = worker->state;
    lay_out_state(plan, state);
    return plan->tracks && spreader ? spreader->open(spreader, worker, state->kept.spreader)
                                    : LL_OK;
}

static void destroy_worker(ll_worker *worker) {
    const pilot_plan *plan = worker->plan;
    const ll_signatures *spreader = plan->crosstalk.spreader;
    if (plan->tracks && spreader) {
        spreader->close(spreader, worker, ((pilot_state *)worker->state)->kept.spreader);
    }
}

static void design_filter(const ll_worker *worker, size_t signal, size_t path) {
    const pilot_plan *plan = worker->plan;
    const ll_medium *medium = plan->medium;
    const window *w = &plan->filter;
    pilot_state *state = worker->state;
    const size_t index = signal * medium->n_paths + path;
    const double power = medium->powers[path];
    const double exposure = signal ? plan->crosstalk.exposures[index] : plan->exposures[path];
    float *weights = state->weights + index * weights_per_path(plan);
    double *errors = worker->scratch;
    ll_wiener filter = {.n_taps = w->n_taps,
                        .doppler = medium->doppler * (double)w->spacing,
                        .steady_share = medium->steady_share,
                        .noise = pilot_variance(plan, state, signal, path) *
                                 (double)plan->noise.factor / power,
                        .memory = errors + w->n_places};
    ll_prepare_wiener(&filter);
    for (size_t place = 0; place < w->n_places; place++) {
        errors[place] =
            ll_wiener_weights(&filter, place_in_taps(w, place), weights + place * w->n_taps);
        state->errors[index * w->n_places + place] = (float)(errors[place] * power);
        state->added[(signal ? w->n_places : 0) + place] +=
            (float)(errors[place] * power * exposure);
    }
    for (size_t at = w->first_input_at; signal == 0 && at < plan->n_blocks; at += w->spacing) {
        const double misfit = fabs(filter.noise - errors[window_place(w, at)]) * power;
        state->expected_misfit +=
            (float)(misfit * (double)(plan->n_sources * plan->gain_width) / 2);
    }
}

/* The filters wait until it is known whose gains are wanted. */
static ll_status set_point(ll_worker *worker, const ll_point *point) {
    const pilot_plan *plan = worker->plan;
    pilot_state *state = worker->state;
    state->n0 = (float)point->n0 * plan->noise.factor;
    state->pilot_noise = point->n0 * (double)plan->n_sources / plan->energy;
    state->expected_misfit = 0;
    state->n_designed = 0;
    memset(state->added, 0, 2 * plan->filter.n_places * sizeof(float));
    return LL_OK;
}

/* NULL for gains of 1. */
static slice *true_gains(const ll_worker *worker, const ll_work *work, size_t block) {
    const pilot_plan *plan = worker->plan;
    pilot_state *state = worker->state;
    if (plan->preview) {
        slice *gains = (slice *)worker->scratch + plan->preview_scratch_slices;
        if (state->n_heard == 0) {
            plan->preview->rewind(state->memory);
        }
        plan->preview->look(plan->preview, worker, state->memory, work->first_frame, block, gains);
        return gains;
    }
    const size_t block_slices =
        plan->gain_width * plan->n_processes * (plan->n_carriers / plan->n_sources);
    return plan->medium->fades ? (slice *)work->inputs[1]->data + block * block_slices : NULL;
}

static void hear_next_pilot(const ll_worker *worker, const ll_work *work) {
    const ll_host *host = worker->host;
    const pilot_plan *plan = worker->plan;
    const ll_medium *medium = plan->medium;
    const window *w = &plan->filter;
    pilot_state *state = worker->state;
    const size_t n_processes = state->n_wanted * plan->n_processes;
    const size_t n_slices = n_processes * plan->gain_width;
    slice *newest = state->pilots + (w->n_taps - 1) * n_slices;
    memmove(state->pilots, state->pilots + n_slices, (w->n_taps - 1) * n_slices * sizeof(slice));
    slice *truth = true_gains(worker, work, w->first_input_at + state->n_heard * w->spacing);
    for (size_t i = 0; i < n_processes; i++) {
        const size_t antenna = i / medium->n_paths % medium->n_antennas;
        const size_t sender = i / medium->n_paths / medium->n_antennas; /* signal and source */
        const ll_stream stream = host->derive(host->derive(worker->stream, antenna),
                                              sender * medium->n_paths + i % medium->n_paths);
        host->draw_lanes(host, stream, LL_DRAW_NORMAL, work->first_frame,
                         state->n_heard * plan->gain_width, plan->gain_width,
                         newest + i * plan->gain_width);
        LL_FOR_ISA(host->isa, hear_process)(plan, state, truth, i, newest + i * plan->gain_width);
    }
    state->n_heard++;
}

/* Blocks come in order, from n_heard = 0 on. Gives [process][gain_width], in the scratch. */
static slice *estimate_block(const ll_worker *worker, const ll_work *work, size_t block) {
    const pilot_plan *plan = worker->plan;
    const pilot_state *state = worker->state;
    const size_t start = window_start(&plan->filter, block);
    slice *estimates = (slice *)worker->scratch + plan->preview_scratch_slices;
    while (state->n_heard < start + plan->filter.n_taps) {
        hear_next_pilot(worker, work);
    }
    LL_FOR_ISA(worker->host->isa, filter_pilots)
    (plan, state, window_place(&plan->filter, block), estimates);
    return estimates;
}

/* A blind receiver first goes through all pilots, and scales the noise that its filter was made for
 * by how well they fit. */
static void find_noise_levels(const ll_worker *worker, const ll_work *work) {
    const pilot_plan *plan = worker->plan;
    const window *w = &plan->filter;
    pilot_state *state = worker->state;
    const size_t n_slices = state->n_wanted * plan->n_processes * plan->gain_width;
    slice *noise_levels = state->kept.noise_levels;
    memset(noise_levels, 0, plan->medium->n_antennas * sizeof(slice));
    for (size_t pilot = 0; plan->noise.is_blind && pilot < w->n_inputs; pilot++) {
        slice *estimates = estimate_block(worker, work, w->first_input_at + pilot * w->spacing);
        slice *heard = state->pilots + (pilot + w->n_taps - state->n_heard) * n_slices;
        LL_FOR_ISA(worker->host->isa, add_misfits)(plan, heard, estimates, noise_levels);
    }
    state->n_heard = 0;
    const float scale = plan->noise.factor / (state->expected_misfit + LEAST_VARIANCE);
    for (size_t antenna = 0; antenna < plan->medium->n_antennas; antenna++) {
        float *levels = noise_levels[antenna];
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            levels[lane] = state->n0 * (plan->noise.is_blind ? levels[lane] * scale : 1);
        }
    }
}

static void start_frames(const ll_worker *worker, const ll_work *work) {
    const pilot_plan *plan = worker->plan;
    pilot_state *state = worker->state;
    const size_t n_signals = plan->crosstalk.n_estimated;
    const bool wants_all =
        n_signals > 1 && (plan->tracks || work->outputs[OUTPUT_USER_GAIN]->data ||
                          work->outputs[OUTPUT_USER_VARIANCE]->data);
    state->n_wanted = wants_all ? n_signals : 1;
    for (; state->n_designed < state->n_wanted; state->n_designed++) {
        for (size_t path = 0; path < plan->medium->n_paths; path++) {
            design_filter(worker, state->n_designed, path);
        }
    }
    state->n_heard = 0;
    if (wants_all && plan->user_gain_input) {
        LL_FOR_ISA(worker->host->isa, find_turns)
        (plan, work->inputs[plan->user_gain_input]->data, true_gains(worker, work, 0),
         state->turns);
    }
    find_noise_levels(worker, work);
}

/* Copies the estimates of one block, which lie `stride` slices apart, to every carrier. */
static void write_gains(const pilot_plan *plan, slice *estimates, size_t stride, size_t n_signals,
                        size_t width, slice *gains) {
    const size_t n_copies = plan->n_carriers / plan->n_sources;
    for (size_t i = 0; i < n_signals * n_copies; i++) {
        slice *own = estimates + i / n_copies * plan->n_processes * stride;
        for (size_t process = 0; process < plan->n_processes; process++, gains += width) {
            memcpy(gains, own + process * stride, plan->gain_width * sizeof(slice));
            memset(gains + plan->gain_width, 0, (width - plan->gain_width) * sizeof(slice));
        }
    }
}

static void write_block(const ll_worker *worker, const ll_work *work, size_t block,
                        bool is_tracked) {
    const pilot_plan *plan = worker->plan;
    const pilot_state *state = worker->state;
    const ll_isa isa = worker->host->isa;
    const size_t offset = block - work->outputs[OUTPUT_GAIN]->first;
    slice *records =
        state->kept.estimates + (plan->tracks ? block * all_processes(plan) * RECORD_SLICES : 0);
    slice *estimates = is_tracked ? records : estimate_block(worker, work, block);
    if (plan->tracks && !is_tracked) {
        LL_FOR_ISA(isa, keep_estimates)(plan, state, block, estimates, records);
    }
    for (size_t of_all = 0; of_all < (plan->crosstalk.n_estimated > 1 ? 2 : 1); of_all++) {
        const size_t n_signals = of_all ? plan->crosstalk.n_estimated : 1;
        const size_t width = of_all ? 2 : plan->gain_width;
        const size_t n_gains = n_signals * plan->n_processes * (plan->n_carriers / plan->n_sources);
        slice *gains = work->outputs[of_all ? OUTPUT_USER_GAIN : OUTPUT_GAIN]->data;
        slice *variances = work->outputs[of_all ? OUTPUT_USER_VARIANCE : OUTPUT_VARIANCE]->data;
        if (gains) {
            write_gains(plan, estimates, is_tracked ? RECORD_SLICES : plan->gain_width, n_signals,
                        width, gains + offset * n_gains * width);
        }
        if (variances) {
            LL_FOR_ISA(isa, write_variances)
            (plan, state, block, is_tracked ? records : NULL, n_signals,
             variances + offset * plan->medium->n_antennas);
        }
    }
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const pilot_plan *plan = worker->plan;
    const ll_buffer *strip = work->outputs[OUTPUT_GAIN];
    const bool is_tracked = plan->tracks && work->pass > 0;
    if (strip->first == 0 && is_tracked) {
        track_gains(worker, work, &((pilot_state *)worker->state)->kept);
    } else if (strip->first == 0) {
        start_frames(worker, work);
    }
    for (size_t block = strip->first; block < strip->first + strip->count; block++) {
        write_block(worker, work, block, is_tracked);
    }
    return LL_OK;
}

static const ll_component estimator = ESTIMATOR_WITH(
    LL_TAKES_PRIORS, "pilot", "Interpolates the complex gain between known symbols",
    .parameters = parameters, .follows = LL_NAMES("channel"), .known_axes = LL_NAMES(LL_AXIS_USER),
    .configure = configure, .create_worker = create_worker, .set_point = set_point,
    .process = process, .destroy_worker = destroy_worker);

LL_MODULE(&estimator);
