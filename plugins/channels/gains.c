/* Slow fading is generated at a low rate, at least four samples to the Doppler period, and
 * interpolated. Six taps then leave an error of under -45 dB. */
#include "channels/gains.h"

#include <linkloom/sdk/wiener.h>

enum {
    SAMPLES_PER_PERIOD = 4,
    N_TAPS = 6,
    INDEPENDENT_PIECE = 16,
    STEADY_SLICES = 2, /* a process's memory: its line of sight, its samples, what it carries */
};

/* Blocks of one process that its samples in memory suffice for. */
typedef struct stretch {
    slice *steady, *samples;
    float amplitude;
    size_t phase, count;
    slice *gains;
} stretch;

#define LL_KERNELS "channels/gains_kernel.h"
#include <linkloom/sdk/each_isa.h>

static void generate_independent(const generator *source, const piece *next) {
    const size_t n_slices = 2 * source->piece_length;
    draw_slices(next, LL_DRAW_NORMAL, next->index * n_slices, n_slices, next->samples);
    LL_FOR_ISA(next->worker->host->isa, halve_power)(next->samples, n_slices);
}

static bool plan_rate(ll_config *config, gain_plan *plan) {
    static const float no_interpolation = 1;
    const double doppler = plan->medium->doppler;
    const double ratio = doppler > 0 ? floor(1 / (SAMPLES_PER_PERIOD * fmax(doppler, 1e-30))) : 0;
    if (ratio < 2) {
        plan->blocks_per_sample = doppler == 0 ? plan->n_blocks : 1;
        plan->n_taps = 1;
        plan->weights = &no_interpolation;
        plan->source.doppler = doppler;
        return true;
    }
    plan->blocks_per_sample = (size_t)fmin(ratio, (double)plan->n_blocks);
    plan->n_taps = N_TAPS;
    plan->source.doppler = fmax(doppler, 1e-30) * ratio;
    double memory[N_TAPS * (N_TAPS + 1)];
    ll_wiener filter = {.n_taps = N_TAPS, .doppler = plan->source.doppler, .memory = memory};
    ll_prepare_wiener(&filter);
    float *weights = config->host->allocate(config, plan->blocks_per_sample, sizeof(float[N_TAPS]));
    for (size_t phase = 0; weights && phase < plan->blocks_per_sample; phase++) {
        ll_wiener_weights(&filter, N_TAPS / 2.0 - 1 + (double)phase / ratio,
                          weights + phase * N_TAPS);
    }
    plan->weights = weights;
    return weights != NULL;
}

static bool plan_generator(ll_config *config, generator *source) {
    const ll_value *name = ll_member(config->parameters, "generator");
    const ll_value *sinusoids = ll_member(config->parameters, "sinusoids");
    const bool sums_sinusoids = strcmp(name->text, "sinusoids") == 0;
    if (source->doppler < 0 && name->written) {
        return !config->host->refuse(config, "generator",
                                     "independent gains need no generator\ngive \"doppler\" too");
    }
    if (sinusoids->written && !sums_sinusoids) {
        return !config->host->refuse(config, "sinusoids",
                                     "the generator \"%s\" has no number of sinusoids to set\nadd "
                                     "\"generator: sinusoids\"",
                                     name->text);
    }
    if (sums_sinusoids) {
        return plan_sinusoids(config, source, sinusoids->written ? (size_t)sinusoids->integer : 0);
    }
    if (strcmp(name->text, "jakes") == 0) {
        plan_jakes(source);
        return true;
    }
    if (source->doppler > 0) {
        return plan_spectrum(config, source);
    }
    source->piece_length = smaller(source->n_samples, INDEPENDENT_PIECE);
    source->generate = generate_independent;
    return true;
}

static size_t sample_slices(const gain_plan *plan) {
    return 2 * (plan->n_taps - 1 + plan->source.piece_length);
}

bool plan_gains(ll_config *config, gain_plan *plan) {
    const ll_medium *medium = plan->medium;
    float *amplitudes = config->host->allocate(config, medium->n_paths, sizeof *amplitudes);
    if (!amplitudes || !plan_rate(config, plan)) {
        return false;
    }
    for (size_t path = 0; path < medium->n_paths; path++) {
        amplitudes[path] = (float)sqrt(medium->powers[path] * (1 - medium->steady_share));
    }
    plan->amplitudes = amplitudes;
    plan->steady_amplitude = (float)sqrt(medium->steady_share);
    plan->n_processes = plan->n_users * plan->n_carriers * medium->n_antennas * medium->n_paths;
    plan->source.n_samples = (plan->n_blocks - 1) / plan->blocks_per_sample + plan->n_taps;
    if (!plan_generator(config, &plan->source)) {
        return false;
    }
    plan->process_slices = STEADY_SLICES + sample_slices(plan) + plan->source.carried_slices;
    return true;
}

ll_stream process_stream(const ll_worker *worker, const gain_plan *plan, size_t process) {
    const size_t sizes[] = {plan->medium->n_paths, plan->medium->n_antennas, plan->n_carriers,
                            plan->n_users};
    ll_stream stream = worker->stream;
    for (size_t axis = 0; axis < sizeof sizes / sizeof sizes[0]; axis++) {
        stream = worker->host->derive(stream, process % sizes[axis]);
        process /= sizes[axis];
    }
    return stream;
}

/* The last samples of the piece before stay in front of it, for the interpolator. */
static void add_piece(const gain_plan *plan, const ll_worker *worker, uint64_t first_frame,
                      gain_cursor *cursor) {
    const size_t kept_slices = 2 * (plan->n_taps - 1);
    for (size_t process = 0; process < plan->n_processes; process++) {
        slice *steady = cursor->memory + process * plan->process_slices;
        slice *samples = steady + STEADY_SLICES;
        piece next = {.worker = worker,
                      .stream = process_stream(worker, plan, process),
                      .first_frame = first_frame,
                      .index = cursor->n_pieces,
                      .samples = samples + kept_slices,
                      .carried = samples + sample_slices(plan)};
        memmove(samples, next.carried - kept_slices, kept_slices * sizeof(slice));
        plan->source.generate(&plan->source, &next);
        if (next.index == 0 && plan->steady_amplitude > 0) {
            next.stream = worker->host->derive(next.stream, 0);
            draw_slices(&next, LL_DRAW_WORDS, 0, 1, steady);
            LL_FOR_ISA(worker->host->isa, aim_steady_part)(plan->steady_amplitude, steady);
        }
    }
    cursor->n_pieces++;
}

size_t next_gains(const gain_plan *plan, const ll_worker *worker, uint64_t first_frame,
                  gain_cursor *cursor, size_t first, size_t count, slice *gains) {
    const size_t piece_length = plan->source.piece_length;
    const size_t last_tap = first / plan->blocks_per_sample + plan->n_taps - 1;
    cursor->n_pieces = first ? cursor->n_pieces : 0;
    while (last_tap >= cursor->n_pieces * piece_length) {
        add_piece(plan, worker, first_frame, cursor);
    }
    const size_t n_samples = cursor->n_pieces * piece_length;
    const size_t end = (n_samples - (plan->n_taps - 1)) * plan->blocks_per_sample;
    stretch blocks = {.phase = first % plan->blocks_per_sample,
                      .count = smaller(count, end - first)};
    for (size_t process = 0, path = 0; process < plan->n_processes; process++) {
        blocks.steady = cursor->memory + process * plan->process_slices;
        blocks.samples = blocks.steady + STEADY_SLICES + 2 * (last_tap + piece_length - n_samples);
        blocks.amplitude = plan->amplitudes[path];
        blocks.gains = gains + 2 * process;
        LL_FOR_ISA(worker->host->isa, interpolate)(plan, &blocks);
        path = path + 1 < plan->medium->n_paths ? path + 1 : 0;
    }
    if (plan->law) {
        LL_FOR_ISA(worker->host->isa, reshape)(plan->law, gains, blocks.count * plan->n_processes);
    }
    return blocks.count;
}

typedef struct gain_preview {
    ll_preview offered;
    gain_plan shown;  /* the first user, or all */
    ll_stream stream; /* the channel's */
} gain_preview;

typedef struct preview_state {
    gain_cursor cursor;
    _Alignas(LL_ALIGNMENT) slice memory[];
} preview_state;

static void rewind_preview(void *state) {
    preview_state *own = state;
    own->cursor = (gain_cursor){.memory = own->memory};
}

static void look_ahead(const ll_preview *offered, const ll_worker *caller, void *state,
                       uint64_t first_frame, size_t block, void *gains) {
    const gain_preview *preview = (const gain_preview *)offered;
    ll_worker as_channel = *caller; /* only to draw with: no service may be given a copy */
    as_channel.size = sizeof as_channel;
    as_channel.stream = caller->host->derive(preview->stream, caller->point_label);
    next_gains(&preview->shown, &as_channel, first_frame, &((preview_state *)state)->cursor, block,
               1, gains);
}

bool offer_preview(ll_config *config, const gain_plan *plan, size_t n_users, const ll_port *port) {
    gain_preview *preview = config->host->allocate(config, 1, sizeof *preview);
    if (!preview) {
        return false;
    }
    const size_t n_processes = plan->n_processes / plan->n_users * n_users;
    *preview = (gain_preview){
        .offered = {.size = sizeof(ll_preview),
                    .port = port,
                    .state_bytes =
                        sizeof(preview_state) + n_processes * plan->process_slices * sizeof(slice),
                    .scratch_bytes = plan->source.scratch_slices * sizeof(slice),
                    .rewind = rewind_preview,
                    .look = look_ahead},
        .shown = *plan,
        .stream = config->stream};
    preview->shown.n_users = n_users;
    preview->shown.n_processes = n_processes;
    config->host->offer(config, n_users > 1 ? LL_USER_PREVIEW_ID : LL_PREVIEW_ID,
                        &preview->offered);
    return true;
}
