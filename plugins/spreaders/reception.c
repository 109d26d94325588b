#include "spreaders/reception.h"

enum {
    INPUT_DATA,
    INPUT_GAIN,
    INPUT_VARIANCE,
    INPUT_USER_GAIN
};

/* A channel that says nothing of itself is taken as flat, and as fading if it gives a gain. */
static ll_medium medium_of(ll_config *config, const ll_port *samples, const ll_port *gains) {
    static const size_t no_delay = 0;
    static const double unit_power = 1;
    const ll_medium *offered = config->host->find(config, LL_MEDIUM_ID);
    return offered ? *offered
                   : (ll_medium){.size = sizeof(ll_medium),
                                 .channel = "stage before it",
                                 .n_antennas = ll_axis_size(samples, LL_AXIS_ANTENNA),
                                 .n_paths = 1,
                                 .delays = &no_delay,
                                 .powers = &unit_power,
                                 .fades = gains->length > 0,
                                 .doppler = -1};
}

static size_t value_width(const ll_port *port) {
    if (!port->length) {
        return 0;
    }
    return port->type == LL_COMPLEX_SAMPLES ? 2 : 1;
}

static bool has_shape(ll_config *config, const reception *receiver, const ll_port *port,
                      size_t length, size_t n_values) {
    if (!port->length ||
        (port->length == length && ll_port_width(port) == n_values * value_width(port))) {
        return true;
    }
    config->host->refuse(
        config, NULL,
        "after the %s, \"%s\" has %zu positions of %zu values, not %zu of %zu\nput "
        "one channel of samples straight after the %s",
        receiver->medium.channel, port->name, port->length, ll_port_width(port) / value_width(port),
        length, n_values, receiver->sent->waveform.sender);
    return false;
}

static bool check_shapes(ll_config *config, reception *receiver, const ll_port *samples,
                         const ll_port *gains, const ll_port *variances) {
    const transmission *sent = receiver->sent;
    const ll_medium *medium = &receiver->medium;
    const bool apart = sent->waveform.keeps_paths_apart;
    const size_t n_branches = sent->n_carriers * medium->n_antennas;
    const size_t last_delay = apart ? 0 : medium->delays[medium->n_paths - 1];
    const size_t n_late =
        sent->filter_length ? count_late_blocks(medium, sent->filter_length) : last_delay;
    /* One variance may serve all carriers or antennas. */
    const bool by_carrier = ll_axis_size(variances, LL_AXIS_CARRIER) > 1;
    const bool by_antenna = ll_axis_size(variances, LL_AXIS_ANTENNA) > 1;
    const size_t per_carrier = by_antenna ? medium->n_antennas : 1;
    receiver->variances_per_antenna = by_antenna;
    receiver->variances_per_carrier = by_carrier ? per_carrier : 0;
    if (medium->n_paths > 1 && !gains->length) {
        config->host->refuse(config, NULL,
                             "it needs the gain of each path of the %s\nkeep the port \"gain\" "
                             "in the chain up to here",
                             medium->channel);
        return false;
    }
    return has_shape(config, receiver, samples, sent->n_samples + n_late,
                     n_branches * (apart ? medium->n_paths : 1)) &&
           has_shape(config, receiver, gains, receiver->n_blocks,
                     receiver->n_users * n_branches * medium->n_paths) &&
           has_shape(config, receiver, variances, receiver->n_blocks,
                     per_carrier * (by_carrier ? sent->n_carriers : 1));
}

static bool take_inputs(ll_config *config, reception *receiver, const transmission *sent,
                        bool waits_for_echoes, size_t n_users, size_t step) {
    const ll_host *host = config->host;
    const uint32_t types = LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES;
    const uint32_t optional = LL_ANY_AXES | LL_OPTIONAL;
    const size_t block_length = sent->waveform.samples_per_block;
    const ll_port *samples =
        host->input(config, LL_PORT_DATA, types, LL_ANY_AXES, step * block_length);
    const ll_port *gains = host->input(config, LL_PORT_GAIN, types, optional, step);
    const ll_port *variances =
        host->input(config, n_users > 1 ? ll_user_variance_name(config) : LL_PORT_VARIANCE,
                    LL_REAL_SAMPLES, optional, step);
    if (!samples || !gains || !variances) {
        return false;
    }
    const ll_medium medium = medium_of(config, samples, gains);
    if (n_users > 1 && !(gains = ll_take_user_gains(config, gains, step))) {
        return false;
    }
    *receiver = (reception){.sent = sent,
                            .medium = medium,
                            .n_users = n_users,
                            .gain_input = n_users > 1 ? INPUT_USER_GAIN : INPUT_GAIN,
                            .n_blocks = sent->n_samples / block_length,
                            .sample_width = value_width(samples),
                            .gain_width = value_width(gains),
                            .sample_slices = ll_port_width(samples),
                            .gain_slices = gains->length ? ll_port_width(gains) : 0,
                            .variance_slices = variances->length ? ll_port_width(variances) : 0,
                            .n0_at = reserve_slices(config, 1)};
    if (!check_shapes(config, receiver, samples, gains, variances)) {
        return false;
    }
    for (size_t path = 0; path < receiver->medium.n_paths; path++) {
        receiver->total_power += receiver->medium.powers[path];
    }
    if (waits_for_echoes && samples->length > sent->n_samples) {
        receiver->n_late_blocks = (samples->length - sent->n_samples - 1) / block_length + 1;
        const size_t n_kept = receiver->n_late_blocks + 1;
        receiver->samples_at =
            reserve_slices(config, n_kept * block_length * receiver->sample_slices);
        receiver->gains_at = reserve_slices(config, n_kept * receiver->gain_slices);
        receiver->variances_at = reserve_slices(config, n_kept * receiver->variance_slices);
    }
    config->plan = receiver;
    return true;
}

bool take_samples(ll_config *config, reception *receiver, const transmission *sent,
                  bool waits_for_echoes) {
    return take_inputs(config, receiver, sent, waits_for_echoes, 1, 1);
}

bool take_all_gains(ll_config *config, reception *receiver, const transmission *sent,
                    bool waits_for_echoes) {
    return take_inputs(config, receiver, sent, waits_for_echoes, sent->n_users, 1) &&
           (sent->n_users > 1 || config->host->input(config, LL_PORT_USER_GAIN, UINT32_MAX,
                                                     LL_ANY_AXES | LL_OPTIONAL, 1));
}

bool take_whole_frames(ll_config *config, reception *receiver, const transmission *sent) {
    return take_inputs(config, receiver, sent, false, sent->users ? sent->n_users : 1, 0);
}

void give_symbols(ll_config *config, reception *receiver, const char *name, bool used_magnitudes,
                  size_t step) {
    static const char *const ports[] = {LL_PORT_DATA, LL_PORT_GAIN, LL_PORT_VARIANCE};
    const size_t n_served = receiver->served ? receiver->served->n_entries : 1;
    for (size_t i = OUTPUT_DATA; i <= OUTPUT_VARIANCE; i++) {
        /* The gain is real, so a real symbol leaves nothing of itself in the imaginary part. */
        const bool is_complex = i == OUTPUT_DATA && receiver->sent->symbol_width == 2;
        ll_port *port = config->host->output(
            config, ports[i], is_complex ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES,
            n_served * receiver->sent->n_symbols, n_served > 1 ? 0 : step);
        port->outer = receiver->served;
        ll_add_axis(port, LL_AXIS_ANTENNA, receiver->medium.n_antennas);
    }
    receiver->despreading = (ll_despreading){
        .size = sizeof(ll_despreading), .receiver = name, .used_magnitudes = used_magnitudes};
    config->host->offer(config, LL_DESPREADING_ID, &receiver->despreading);
}

bool take_all_gains_whole(ll_config *config, reception *receiver, const transmission *sent) {
    return take_inputs(config, receiver, sent, false, sent->n_users, 0) &&
           (sent->n_users > 1 || config->host->input(config, LL_PORT_USER_GAIN, UINT32_MAX,
                                                     LL_ANY_AXES | LL_OPTIONAL, 0));
}

ll_status set_reception_point(ll_worker *worker, const ll_point *point) {
    const reception *receiver = worker->plan;
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        (*state_slices(worker, receiver->n0_at))[lane] = (float)point->n0;
    }
    return LL_OK;
}

/* The slices of one position of a strip. NULL if the port is absent. */
static slice *slices_in(const ll_buffer *strip, size_t position, size_t n_slices) {
    return n_slices ? (slice *)strip->data + (position - strip->first) * n_slices : NULL;
}

/* Copies what the strip has of `count` positions to place `slot` of a ring. */
static void keep(const ll_buffer *strip, size_t position, size_t count, size_t n_slices,
                 slice *ring, size_t slot) {
    const size_t end = strip->first + strip->count;
    if (n_slices && position < end) {
        memcpy(ring + slot * count * n_slices, slices_in(strip, position, n_slices),
               (end - position < count ? end - position : count) * n_slices * sizeof(slice));
    }
}

/* Stores `block`, and aims `in` at the earlier one whose last echo has come with it. */
static void delay_block(const ll_worker *worker, const ll_work *work, size_t block, arrival *in) {
    const reception *receiver = in->receiver;
    const size_t block_length = receiver->sent->waveform.samples_per_block;
    const size_t n_kept = receiver->n_late_blocks + 1;
    const size_t newest = block % n_kept;
    const size_t oldest = (block + 1) % n_kept;
    slice *gains = state_slices(worker, receiver->gains_at);
    slice *variances = state_slices(worker, receiver->variances_at);
    in->samples = state_slices(worker, receiver->samples_at);
    keep(work->inputs[INPUT_DATA], block * block_length, block_length, receiver->sample_slices,
         in->samples, newest);
    keep(work->inputs[receiver->gain_input], block, 1, receiver->gain_slices, gains, newest);
    keep(work->inputs[INPUT_VARIANCE], block, 1, receiver->variance_slices, variances, newest);
    in->start = oldest * block_length;
    in->ring_length = n_kept * block_length;
    in->gains = gains + oldest * receiver->gain_slices;
    in->variances = variances + oldest * receiver->variance_slices;
}

void receive_strip(ll_worker *worker, const ll_work *work, block_receiver *receive) {
    const reception *receiver = worker->plan;
    const ll_buffer *samples = work->inputs[INPUT_DATA];
    const size_t block_length = receiver->sent->waveform.samples_per_block;
    const size_t n_late = receiver->n_late_blocks;
    const size_t end = samples->first + samples->count;
    arrival in = {.receiver = receiver,
                  .first_frame = work->first_frame,
                  .ring_length = block_length,
                  .outputs = work->outputs};
    for (size_t block = samples->first / block_length;
         block * block_length < end && block < receiver->n_blocks + n_late; block++) {
        if (n_late) {
            delay_block(worker, work, block, &in);
        } else {
            in.samples = slices_in(samples, block * block_length, receiver->sample_slices);
            in.gains = slices_in(work->inputs[receiver->gain_input], block, receiver->gain_slices);
            in.variances =
                slices_in(work->inputs[INPUT_VARIANCE], block, receiver->variance_slices);
        }
        if (!receiver->variance_slices) {
            in.variances = state_slices(worker, receiver->n0_at);
        }
        if (block >= n_late) {
            in.block = block - n_late;
            receive(worker, &in);
        }
    }
}

arrival arrival_in_frame(const ll_worker *worker, const ll_work *work, size_t block) {
    const reception *receiver = worker->plan;
    slice *variances = slices_in(work->inputs[INPUT_VARIANCE], block, receiver->variance_slices);
    return (arrival){
        .receiver = receiver,
        .block = block,
        .first_frame = work->first_frame,
        .samples = work->inputs[INPUT_DATA]->data,
        .start = block * receiver->sent->waveform.samples_per_block,
        .ring_length = count_samples(receiver),
        .gains = slices_in(work->inputs[receiver->gain_input], block, receiver->gain_slices),
        .variances = variances ? variances : state_slices(worker, receiver->n0_at),
        .outputs = work->outputs};
}
