/* Block fading on two antennas: complex samples, an axis, and channel state at its own rate. */
#include "core/support/toys.h"

enum {
    N_ANTENNAS = 2,
    WIDTH = 2 * N_ANTENNAS,
    ROW = WIDTH * LL_LANES,
    BLOCK = 7 /* symbols for each gain */
};

static void output_on_antennas(ll_config *config, const char *name, size_t length, size_t step) {
    ll_port *port = config->host->output(config, name, LL_COMPLEX_SAMPLES, length, step);
    port->axes[port->n_axes++] = (ll_axis){"antenna", N_ANTENNAS};
}

static ll_status configure_fading(ll_config *config) {
    const ll_port *sent = config->host->input(config, LL_PORT_DATA, LL_REAL_SAMPLES, 0, BLOCK);
    if (!sent) {
        return LL_BAD_INPUT;
    }
    output_on_antennas(config, LL_PORT_DATA, sent->length, BLOCK);
    output_on_antennas(config, LL_PORT_GAIN, (sent->length + BLOCK - 1) / BLOCK, 1);
    config->host->offer(config, "toy.fading", "");
    config->state_bytes = sizeof(float);
    return LL_OK;
}

static ll_status set_point(ll_worker *worker, const ll_point *point) {
    *(float *)worker->state = (float)sqrt(point->n0 / 2);
    return LL_OK;
}

static float *normal_rows(const ll_worker *worker, const ll_work *work, size_t output) {
    const ll_host *host = worker->host;
    const ll_buffer *buffer = work->outputs[output];
    host->draw_lanes(host, host->derive(worker->stream, output), LL_DRAW_NORMAL, work->first_frame,
                     buffer->first * WIDTH, buffer->count * WIDTH, buffer->data);
    return buffer->data;
}

static ll_status fade(ll_worker *worker, const ll_work *work) {
    const float *sent = work->inputs[0]->data;
    float *received = normal_rows(worker, work, 0);
    float *gains = normal_rows(worker, work, 1);
    for (size_t i = 0; i < work->outputs[1]->count * ROW; i++) {
        gains[i] *= (float)M_SQRT1_2;
    }
    for (size_t i = 0; i < work->outputs[0]->count * ROW; i++) {
        received[i] =
            received[i] * *(float *)worker->state +
            gains[i / ROW / BLOCK * ROW + i % ROW] * sent[i / ROW * LL_LANES + i % LL_LANES];
    }
    return LL_OK;
}

static ll_status configure_estimator(ll_config *config) {
    const ll_port *gain =
        config->host->input(config, LL_PORT_GAIN, LL_COMPLEX_SAMPLES, LL_ANY_AXES, 0);
    if (!gain) {
        return LL_BAD_INPUT;
    }
    output_on_antennas(config, LL_PORT_GAIN, gain->length, 0);
    return LL_OK;
}

/* It believes the first antenna only. */
static ll_status estimate(ll_worker *worker, const ll_work *work) {
    (void)worker;
    const float *gains = work->inputs[0]->data;
    for (size_t i = 0; i < work->inputs[0]->count * WIDTH; i++) {
        ((float *)work->outputs[0]->data)[i] = i % WIDTH < 2 ? gains[i] : 0;
    }
    return LL_OK;
}

static ll_status configure_combiner(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_COMPLEX_SAMPLES, LL_ANY_AXES, BLOCK);
    if (!data || !host->input(config, LL_PORT_GAIN, LL_COMPLEX_SAMPLES, LL_ANY_AXES, 1)) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_DATA, LL_REAL_SAMPLES, data->length, BLOCK);
    return LL_OK;
}

static ll_status combine(ll_worker *worker, const ll_work *work) {
    (void)worker;
    const float *received = work->inputs[0]->data;
    const float *gains = work->inputs[1]->data;
    float *out = work->outputs[0]->data;
    memset(out, 0, work->outputs[0]->count * LL_LANES * sizeof *out);
    for (size_t i = 0; i < work->inputs[0]->count * ROW; i++) {
        out[i / ROW * LL_LANES + i % LL_LANES] +=
            received[i] * gains[i / ROW / BLOCK * ROW + i % ROW];
    }
    return LL_OK;
}

static ll_status configure_leak(ll_config *config) {
    config->host->output(config, "secret", LL_BITS, 1, 0);
    return LL_OK;
}

static const ll_component components[] = {
    TOY("channel", "toy-fading", LL_ROLE_CHANNEL, .layout = LL_LAYOUT_LANES,
        .receivers = LL_NAMES("combiner: toy-mrc"), .offers = "toy.fading",
        .configure = configure_fading, .set_point = set_point, .process = fade),
    TOY("estimator", "toy-deaf", LL_ROLE_RECEIVE, .configure = configure_estimator,
        .process = estimate),
    TOY("combiner", "toy-mrc", LL_ROLE_RECEIVE, .layout = LL_LAYOUT_LANES, .undoes = "toy.fading",
        .configure = configure_combiner, .process = combine),
    TOY("channel", "toy-leak", LL_ROLE_CHANNEL, .configure = configure_leak, .process = estimate)};

static const char *faded(const char *stages) {
    return text_of("ebn0_db: 10\nuntil: {min_frames: 12800, max_frames: 12800}\n"
                   "chain: [source: {bits: 100}, modulator: bpsk, %s]",
                   stages);
}

static void add_components(void) {
    for (size_t i = 0; i < LL_COUNT(components); i++) {
        add_component(&components[i]);
    }
}

START_TEST(channel_state_reaches_the_combiner_at_its_own_rate) {
    assert_ber_is(run_point(faded("channel: toy-fading")), 1.599e-3);
}
END_TEST

START_TEST(an_estimator_replaces_the_true_state) {
    assert_ber_is(run_point(faded("channel: toy-fading, estimator: toy-deaf")), 2.327e-2);
}
END_TEST

START_TEST(a_chain_that_does_not_fit_names_both_stages) {
    assert_refused(faded("channel: toy-fading, channel: toy-fading"),
                   "takes real samples, but the channel \"toy-fading\" gives complex samples");
    assert_refused(faded("channel: awgn, estimator: toy-deaf"),
                   "needs the port \"gain\", which is not there after the channel \"awgn\"");
    assert_refused(faded("channel: toy-leak"),
                   "the channel \"toy-leak\" gives \"secret\", which no stage up to the sink");
}
END_TEST

SUITE(ports) {
    tcase_add_checked_fixture(quick, add_components, NULL);
    tcase_add_test(quick, channel_state_reaches_the_combiner_at_its_own_rate);
    tcase_add_test(quick, an_estimator_replaces_the_true_state);
    tcase_add_test(quick, a_chain_that_does_not_fit_names_both_stages);
}
