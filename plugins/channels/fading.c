/* y(t) = sum over users and paths of g x(t - delay), plus noise, for each carrier and antenna.
 *
 * No receiver can estimate a phase that is new for every symbol, so it must be taken as known. With
 * such gains and no spreader, the channel draws only their magnitudes, and real samples stay real.
 * That halves the random numbers, which are most of its work. */
#include "channels/fading.h"

#include <linkloom/sdk/correlations.h>

enum {
    GAINS_AT_ONCE = 16, /* so that they stay in the first-level cache */
    PATHS_AT_ONCE = 3,
    FAST_PATHS = 6,   /* of fast_fir_kernel.h */
    BLOCKS_AHEAD = 5, /* of gains, so that the generators' samples are fetched less often */
    FILTERED_BLOCKS_AHEAD = 8,
    SLICES_PER_MAGNITUDE = 2,
};

typedef struct fading_plan {
    ll_medium medium;
    gain_plan gains;
    const ll_matched_filters *filters; /* NULL unless they stand in for the chips */
    size_t n_carriers, block_length;
    size_t sample_width; /* of what is sent: 1 if real, 2 if complex */
    size_t n_branches;   /* that come out for each carrier */
    size_t last_delay;
    bool drops_phase;
    bool has_phases; /* of the users, which go into their gains */
    bool gives_user_gains;
    size_t blocks_at_once;
    size_t ready_slices; /* in the state: gains that were made ahead */
    size_t echo_slices;  /* in the state: what has not yet arrived, or the filters' memory */
} fading_plan;

typedef struct fading_state {
    float deviation;
    gain_cursor cursor;
    size_t first_ready, n_ready;           /* blocks */
    _Alignas(LL_ALIGNMENT) slice echoes[]; /* then the ready gains, then the cursor's memory */
} fading_state;

/* Some samples, with the gains of their blocks. `received` holds noise of unit variance at first.
 */
typedef struct passage {
    slice *sent, *gains, *received;
    size_t n_sent, n_received;
    float deviation;
} passage;

static bool are_neighbours(const ll_medium *medium, size_t first_path, size_t count) {
    const size_t last = first_path + count - 1;
    return last < medium->n_paths && medium->delays[last] - medium->delays[first_path] == count - 1;
}

#define LL_KERNELS "channels/fading_kernel.h"
#include <linkloom/sdk/each_isa.h>

static bool describe_medium(ll_config *config, fading_plan *plan, const ll_waveform *waveform) {
    static const size_t no_delay = 0;
    static const double unit_power = 1;
    const ll_value *doppler = ll_member(config->parameters, "doppler");
    ll_medium *medium = &plan->medium;
    if (!medium->n_paths) {
        medium->n_paths = 1;
        medium->delays = &no_delay;
        medium->powers = &unit_power;
    }
    medium->size = sizeof *medium;
    medium->fades = true;
    medium->n_antennas = (size_t)ll_member(config->parameters, "antennas")->integer;
    medium->carriers_fade_alike =
        strcmp(ll_member(config->parameters, "carriers")->text, "common") == 0;
    medium->doppler = doppler->present ? doppler->real * ll_symbols_per_block(waveform) : -1;
    if (medium->carriers_fade_alike && plan->n_carriers == 1) {
        return !config->host->refuse(config, "carriers",
                                     "the %s sends one signal, not several carriers\nleave "
                                     "\"carriers\" out",
                                     waveform ? waveform->sender : "modulator");
    }
    config->host->offer(config, LL_MEDIUM_ID, medium);
    return true;
}

static bool declare_outputs(ll_config *config, const fading_plan *plan, const ll_port *sent) {
    const ll_host *host = config->host;
    const size_t n_late = plan->filters ? plan->filters->n_late_blocks : plan->last_delay;
    ll_port *received =
        host->output(config, LL_PORT_DATA, plan->drops_phase ? sent->type : LL_COMPLEX_SAMPLES,
                     sent->length + n_late, plan->block_length);
    ll_port *gains =
        host->output(config, LL_PORT_GAIN, plan->drops_phase ? LL_REAL_SAMPLES : LL_COMPLEX_SAMPLES,
                     plan->gains.n_blocks, 1);
    ll_add_axis(received, LL_AXIS_CARRIER, plan->n_carriers);
    ll_add_axis(received, LL_AXIS_ANTENNA, plan->medium.n_antennas);
    ll_add_axis(received, LL_AXIS_PATH, plan->n_branches / plan->medium.n_antennas);
    ll_add_axis(gains, LL_AXIS_CARRIER, plan->n_carriers);
    ll_add_axis(gains, LL_AXIS_ANTENNA, plan->medium.n_antennas);
    ll_add_axis(gains, LL_AXIS_PATH, plan->medium.n_paths);
    if (plan->gives_user_gains) {
        ll_give_user_gains(config, sent, &plan->medium, plan->gains.n_blocks);
        const ll_port *of_all = host->find(config, LL_USER_GAIN_ID);
        if (!offer_preview(config, &plan->gains, plan->gains.n_users, of_all)) {
            return false;
        }
    }
    return plan->drops_phase || offer_preview(config, &plan->gains, 1, gains);
}

/* The scratch holds the generator's, then the gains, then the lines of arrivals and of half
 * filters. */
static void ask_for_memory(ll_config *config, fading_plan *plan) {
    const gain_plan *gains = &plan->gains;
    plan->blocks_at_once = plan->last_delay ? 1 : (GAINS_AT_ONCE - 1) / gains->n_processes + 1;
    plan->echo_slices = 2 * plan->n_carriers * plan->n_branches * plan->last_delay;
    plan->ready_slices =
        plan->last_delay && gains->n_users > 1 ? 2 * gains->n_processes * BLOCKS_AHEAD : 0;
    if (plan->filters) {
        plan->echo_slices = plan->filters->state_bytes / sizeof(slice);
        plan->ready_slices = 2 * gains->n_processes * FILTERED_BLOCKS_AHEAD;
    }
    const size_t line_slices =
        plan->last_delay ? 2 * plan->block_length + plan->last_delay + FAST_PATHS : 0;
    config->state_bytes =
        sizeof(fading_state) + sizeof(slice) * (plan->echo_slices + plan->ready_slices +
                                                gains->n_processes * gains->process_slices);
    config->scratch_bytes =
        sizeof(slice) *
        (gains->source.scratch_slices + 2 * plan->blocks_at_once * gains->n_processes +
         line_slices + (plan->drops_phase ? SLICES_PER_MAGNITUDE * GAINS_AT_ONCE : 0));
}

ll_status configure_fading(ll_config *config, ll_medium medium, const power_law *law) {
    const ll_host *host = config->host;
    const ll_waveform *waveform = host->find(config, LL_WAVEFORM_ID);
    const size_t block_length = waveform ? waveform->samples_per_block : 1;
    const ll_correlations *correlations = ll_find_correlations(config);
    const ll_port *sent = ll_take_transmission(config, block_length);
    const ll_port *phases = sent ? ll_take_phases(config, sent, block_length) : NULL;
    fading_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!phases || !plan) {
        return LL_BAD_INPUT;
    }
    *plan = (fading_plan){.medium = medium,
                          .n_carriers = ll_axis_size(sent, LL_AXIS_CARRIER),
                          .block_length = block_length,
                          .has_phases = phases->length > 0,
                          .gives_user_gains = ll_axis_size(sent, LL_AXIS_USER) > 1,
                          .sample_width = sent->type == LL_COMPLEX_SAMPLES ? 2 : 1};
    if (!describe_medium(config, plan, waveform)) {
        return LL_BAD_INPUT;
    }
    if (correlations) {
        plan->filters = correlations->plan_filters(correlations, config, &plan->medium);
        if (!plan->filters) {
            return LL_BAD_INPUT;
        }
    }
    const size_t n_paths = plan->medium.n_paths;
    const bool keeps_paths_apart = waveform && waveform->keeps_paths_apart;
    plan->n_branches = plan->medium.n_antennas * (keeps_paths_apart ? n_paths : 1);
    plan->last_delay = keeps_paths_apart ? 0 : plan->medium.delays[n_paths - 1];
    plan->drops_phase = !waveform && !plan->has_phases && plan->medium.doppler < 0 &&
                        n_paths == 1 && ll_port_width(sent) == plan->sample_width;
    plan->gains = (gain_plan){.medium = &plan->medium,
                              .law = law,
                              .n_users = ll_axis_size(sent, LL_AXIS_USER),
                              .n_carriers = plan->medium.carriers_fade_alike ? 1 : plan->n_carriers,
                              .n_blocks = (sent->length - 1) / block_length + 1};
    if (!plan_gains(config, &plan->gains) || !declare_outputs(config, plan, sent)) {
        return LL_BAD_INPUT;
    }
    ask_for_memory(config, plan);
    config->plan = plan;
    return LL_OK;
}

ll_status set_fading_point(ll_worker *worker, const ll_point *point) {
    const fading_plan *plan = worker->plan;
    fading_state *state = worker->state;
    state->deviation = (float)sqrt(point->n0 / 2);
    state->cursor.memory = state->echoes + plan->echo_slices + plan->ready_slices;
    return LL_OK;
}

static void fade_without_phase(const ll_worker *worker, const ll_work *work, passage all) {
    const ll_host *host = worker->host;
    const fading_plan *plan = worker->plan;
    const size_t n_antennas = plan->medium.n_antennas;
    const size_t n_draws = plan->medium.steady_share > 0 ? 2 : 1;
    for (size_t antenna = 0; antenna < n_antennas; antenna++) {
        const ll_stream stream = host->derive(worker->stream, antenna);
        for (size_t done = 0; done < all.n_sent; done += GAINS_AT_ONCE) {
            const passage some = {.sent = all.sent + done * plan->sample_width,
                                  .gains = all.gains + done * n_antennas + antenna,
                                  .received = all.received +
                                              (done * n_antennas + antenna) * plan->sample_width,
                                  .n_sent = smaller(all.n_sent - done, GAINS_AT_ONCE),
                                  .deviation = all.deviation};
            host->draw_lanes(host, stream, n_draws == 2 ? LL_DRAW_NORMAL : LL_DRAW_UNIFORM,
                             work->first_frame, (work->inputs[0]->first + done) * n_draws,
                             some.n_sent * n_draws, worker->scratch);
            LL_FOR_ISA(host->isa, pass_magnitudes)(plan, &some, worker->scratch);
        }
    }
}

/* Those of the first `n_users`, for every carrier even if they fade alike. Gives the end of what it
 * wrote. */
static slice *report_gains(const fading_plan *plan, slice *gains, size_t n_blocks, size_t n_users,
                           slice *port) {
    const size_t n_slices = 2 * plan->gains.n_processes / plan->gains.n_users;
    const size_t n_copies = plan->n_carriers / plan->gains.n_carriers;
    for (size_t block = 0; block < n_blocks; block++, gains += 2 * plan->gains.n_processes) {
        for (size_t user = 0; user < n_users; user++) {
            for (size_t copy = 0; copy < n_copies; copy++, port += n_slices) {
                memcpy(port, gains + user * n_slices, n_slices * sizeof(slice));
            }
        }
    }
    return port;
}

static slice *ready_gains(const ll_worker *worker, uint64_t first_frame, size_t block) {
    const fading_plan *plan = worker->plan;
    fading_state *state = worker->state;
    slice *ready = state->echoes + plan->echo_slices;
    if (block == 0 || block == state->first_ready + state->n_ready) {
        const size_t n_ahead = plan->ready_slices / (2 * plan->gains.n_processes);
        state->first_ready = block;
        state->n_ready = next_gains(&plan->gains, worker, first_frame, &state->cursor, block,
                                    smaller(plan->gains.n_blocks - block, n_ahead), ready);
    }
    return ready + 2 * (block - state->first_ready) * plan->gains.n_processes;
}

static void fade_blocks(const ll_worker *worker, const ll_work *work, passage rest) {
    const fading_plan *plan = worker->plan;
    const ll_isa isa = worker->host->isa;
    fading_state *state = worker->state;
    const ll_buffer *port = work->outputs[1];
    /* One user's gains can be made where they are to go. */
    const bool is_direct = plan->gains.n_users == 1 && plan->gains.n_carriers == plan->n_carriers;
    slice *gains = (slice *)worker->scratch + plan->gains.source.scratch_slices;
    slice *line = gains + 2 * plan->blocks_at_once * plan->gains.n_processes;
    slice *user_gains = plan->gives_user_gains ? work->outputs[2]->data : NULL;
    if (port->first == 0) {
        memset(state->echoes, 0, plan->echo_slices * sizeof(slice));
    }
    for (size_t done = 0, n_blocks = 0; done < port->count; done += n_blocks) {
        passage some = rest;
        if (plan->ready_slices) {
            some.gains = ready_gains(worker, work->first_frame, port->first + done);
            n_blocks = 1;
        } else {
            some.gains = is_direct ? rest.gains : gains;
            n_blocks = next_gains(&plan->gains, worker, work->first_frame, &state->cursor,
                                  port->first + done,
                                  smaller(port->count - done, plan->blocks_at_once), some.gains);
        }
        if (plan->has_phases) {
            slice *phases = (slice *)work->inputs[1]->data + 2 * done * plan->gains.n_users;
            LL_FOR_ISA(isa, turn_gains)(&plan->gains, phases, n_blocks, some.gains);
        }
        some.n_sent = some.n_received = smaller(rest.n_sent, n_blocks * plan->block_length);
        if (plan->last_delay) {
            LL_FOR_ISA(isa, pass_echoes)(plan, &some, state->echoes, line);
        } else {
            LL_FOR_ISA(isa, pass_flat)(plan, &some);
        }
        rest.gains = is_direct ? rest.gains + 2 * n_blocks * plan->gains.n_processes
                               : report_gains(plan, some.gains, n_blocks, 1, rest.gains);
        if (user_gains) {
            user_gains = report_gains(plan, some.gains, n_blocks, plan->gains.n_users, user_gains);
        }
        rest.sent += some.n_sent * plan->gains.n_users * plan->n_carriers * plan->sample_width;
        rest.received += some.n_sent * plan->n_carriers * plan->n_branches * 2;
        rest.n_sent -= some.n_sent;
        rest.n_received -= some.n_sent;
    }
    if (rest.n_received) {
        LL_FOR_ISA(isa, pass_echoes)(plan, &rest, state->echoes, line);
    }
}

/* Makes only the gains, and leaves the rest to the matched filters. */
static void fade_without_chips(const ll_worker *worker, const ll_work *work) {
    const fading_plan *plan = worker->plan;
    fading_state *state = worker->state;
    const ll_buffer *sent = work->inputs[0];
    const size_t n_users = plan->gains.n_users;
    slice *first_gains = work->outputs[1]->data;
    slice *user_gains = plan->gives_user_gains ? work->outputs[2]->data : NULL;
    ll_filter_work some = {.first_frame = work->first_frame, .deviation = state->deviation};
    for (size_t done = 0; done < work->outputs[0]->count; done += some.count) {
        some.first = work->outputs[0]->first + done;
        some.count = work->outputs[0]->count - done;
        some.outputs = (slice *)work->outputs[0]->data + 2 * done * plan->n_branches;
        some.symbols = some.gains = NULL;
        if (done < sent->count) {
            slice *gains = ready_gains(worker, work->first_frame, some.first);
            some.count =
                smaller(sent->count - done, state->first_ready + state->n_ready - some.first);
            some.symbols = (slice *)sent->data + done * n_users * plan->sample_width;
            some.gains = gains;
            first_gains = report_gains(plan, gains, some.count, 1, first_gains);
            if (user_gains) {
                user_gains = report_gains(plan, gains, some.count, n_users, user_gains);
            }
        }
        plan->filters->run(plan->filters, worker, state->echoes, &some);
    }
}

ll_status fade(ll_worker *worker, const ll_work *work) {
    const fading_plan *plan = worker->plan;
    if (plan->filters) {
        fade_without_chips(worker, work);
        return LL_OK;
    }
    const ll_buffer *received = work->outputs[0];
    const size_t width =
        plan->n_carriers * plan->n_branches * (plan->drops_phase ? plan->sample_width : 2);
    worker->host->draw_lanes(worker->host, worker->stream, LL_DRAW_NORMAL, work->first_frame,
                             received->first * width, received->count * width, received->data);
    const passage strip = {.sent = work->inputs[0]->data,
                           .gains = work->outputs[1]->data,
                           .received = received->data,
                           .n_sent = work->inputs[0]->count,
                           .n_received = received->count,
                           .deviation = ((const fading_state *)worker->state)->deviation};
    (plan->drops_phase ? fade_without_phase : fade_blocks)(worker, work, strip);
    return LL_OK;
}
