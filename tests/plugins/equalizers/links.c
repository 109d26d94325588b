#include "plugins/equalizers/links.h"

#define R M_SQRT1_2

const keying bpsk = {"bpsk", 1, {1, -1}};
const keying on_off = {"{type: table, points: [0, 7]}", 1, {0, 1}};
const keying pam4 = {"{type: table, points: [-3, 1, -1, 3]}", 2, {-3, 1, -1, 3}};
const keying natural_qpsk = {"{type: psk, order: 4, labels: natural}", 2, {1, I, -1, -I}};
const keying gray_qpsk = {"{type: psk, order: 4, labels: Gray}", 2, {1, I, -I, -1}};
const keying listed_psk8 = {"{type: psk, order: 8, labels: [0, 5, 2, 7, 0b100, 1, 6, 3]}",
                            3,
                            {1, -R - R *I, I, R - R *I, -1, R + R *I, -I, -R + R *I}};
const keying natural_qam8 = {"{type: qam, order: 8, labels: natural}",
                             3,
                             {-3 + I, -3 - I, -1 + I, -1 - I, 1 + I, 1 - I, 3 + I, 3 - I}};
const keying natural_qam16 = {"{type: qam, order: 16, labels: natural}",
                              4,
                              {-3 + 3 * I, -3 + I, -3 - I, -3 - 3 * I, -1 + 3 * I, -1 + I, -1 - I,
                               -1 - 3 * I, 1 + 3 * I, 1 + I, 1 - I, 1 - 3 * I, 3 + 3 * I, 3 + I,
                               3 - I, 3 - 3 * I}};
const keying listed_qam4 = {
    "{type: qam, order: 4, labels: [2, 0, 1, 3]}", 2, {-1 - I, 1 + I, -1 + I, 1 - I}};
const keying lopsided = {
    "{type: table, points: [[1, 0], [0, 2], [-1, -1], [3, 1]]}", 2, {1, 2 * I, -1 - I, 3 + I}};

static double scale_of_priors;

static double prior_at(size_t frame, size_t place, double scale) {
    return (float)(scale * sin((double)(frame * 37 + place * place + 1)));
}

/* ---- No code, but a decoder that makes up its extrinsics ---- */

static ll_status configure(ll_config *config) {
    const ll_port *data = config->host->input(config, LL_PORT_DATA, LL_BITS | LL_LLRS, 0, 0);
    config->host->output(config, LL_PORT_DATA, data->type, data->length, 0);
    config->host->offer(config, "test.oracle", data);
    config->plan = data;
    if (config->is_asked_for_extrinsic) {
        config->host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, data->length, 0);
    }
    return LL_OK;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const ll_port *data = worker->plan;
    memcpy(work->outputs[0]->data, work->inputs[0]->data,
           data->length * (data->type == LL_BITS ? 1 : sizeof(float)));
    for (size_t i = 0; work->outputs[1] && work->outputs[1]->data && i < data->length; i++) {
        ((float *)work->outputs[1]->data)[i] =
            (float)prior_at(work->first_frame, i, scale_of_priors);
    }
    return LL_OK;
}

#define ORACLE(its_kind, its_role)                                                                 \
    .size = sizeof(ll_component), .kind = (its_kind), .type = "oracle", .summary = "For tests",    \
    .version = "1", .role = (its_role), .configure = configure, .process = process

static const ll_component oracles[] = {
    {ORACLE("encoder", LL_ROLE_TRANSMIT), .offers = "test.oracle"},
    {ORACLE("decoder", LL_ROLE_RECEIVE), .undoes = "test.oracle", .traits = LL_GIVES_EXTRINSIC}};

/* ---- Links ---- */

static bool has_gains(const short_link *link) {
    return strcmp(link->channel, "awgn") != 0;
}

frame_view run_short_link(const short_link *link, double prior_scale) {
    static bool has_oracles;
    for (size_t i = 0; !has_oracles && i < LL_COUNT(oracles); i++) {
        add_component(&oracles[i]);
    }
    has_oracles = true;
    scale_of_priors = prior_scale;
    run_point(text_of(
        "esn0_db: %g\nuntil: {min_frames: 64, max_frames: 64}\niterate: %s\nchain: [source: {bits: "
        "%zu}, encoder: oracle, modulator: %s, channel: %s, channel-tap: {name: y}, %s%s, "
        "receive-tap: {name: llrs}, decoder: oracle]",
        link->esn0_db, prior_scale > 0 ? "{passes: 2}" : "none", link->n_bits,
        link->modulator->yaml, link->channel,
        has_gains(link) ? "channel-tap: {name: g, port: gain}, " : "", link->receiver));
    const size_t n_points = (size_t)1 << link->modulator->n_bits;
    const ll_port *y = &tapped("y")->port;
    frame_view view = {.link = link,
                       .n_symbols = (link->n_bits - 1) / link->modulator->n_bits + 1,
                       .n_samples = y->length,
                       .n_antennas = y->n_axes ? y->axes[0].size : 1,
                       .n0 = pow(10, -link->esn0_db / 10),
                       .prior_scale = prior_scale};
    double energy = 0;
    for (size_t label = 0; label < n_points; label++) {
        energy += pow(cabs(link->modulator->points[label]), 2) / (double)n_points;
    }
    for (size_t label = 0; label < n_points; label++) {
        view.points[label] = link->modulator->points[label] / sqrt(energy);
    }
    return view;
}

static double complex value_in(const tapped_port *port, size_t frame, size_t index) {
    const float *values = port->values + frame * port->n_values;
    return port->port.type == LL_COMPLEX_SAMPLES ? values[2 * index] + I * values[2 * index + 1]
                                                 : values[index];
}

double complex sample_in(const frame_view *view, size_t t, size_t antenna) {
    return value_in(tapped("y"), view->frame, t * view->n_antennas + antenna);
}

double complex echo_in(const frame_view *view, size_t t, size_t antenna, size_t symbol) {
    const size_t *delays = view->link->delays;
    size_t n_paths = 1;
    while (n_paths < LL_COUNT(view->link->delays) && delays[n_paths]) {
        n_paths++;
    }
    for (size_t path = 0; path < n_paths; path++) {
        if (symbol + delays[path] == t) {
            const size_t index = (symbol * view->n_antennas + antenna) * n_paths + path;
            return has_gains(view->link) ? value_in(tapped("g"), view->frame, index) : 1;
        }
    }
    return 0;
}

bool has_one_at(const frame_view *view, size_t label, size_t place) {
    const size_t n_bits = view->link->modulator->n_bits;
    return label >> (n_bits - 1 - place % n_bits) & 1;
}

double log_add(double a, double b) {
    return isinf(a) ? b : fmax(a, b) + log1p(exp(-fabs(a - b)));
}

double log_prior(const frame_view *view, size_t symbol, size_t label, size_t skipped) {
    const size_t n_bits = view->link->modulator->n_bits;
    double sum = 0;
    for (size_t place = symbol * n_bits; place < (symbol + 1) * n_bits; place++) {
        const bool is_known = place != skipped && place < view->link->n_bits;
        const double llr = is_known ? prior_at(view->frame, place, view->prior_scale) : 0;
        sum -= log_add(0, has_one_at(view, label, place) ? llr : -llr);
    }
    return sum;
}

void assert_llr_is(const frame_view *view, size_t place, double expected, double tolerance) {
    const double llr = tapped("llrs")->values[view->frame * view->link->n_bits + place];
    ck_assert_msg(fabs(llr - expected) <= tolerance * (1 + fabs(expected)),
                  "%s over %s, priors of %g, bit %zu of frame %zu: %.7g for %.7g",
                  view->link->modulator->yaml, view->link->channel, view->prior_scale, place,
                  view->frame, llr, expected);
}
