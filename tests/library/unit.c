#include "core/support/files.h"

static ll_error error;

static void ok(ll_status status) {
    ck_assert_msg(status == LL_OK, "%s (%s)", error.cause, error.hint);
}

static void refused(bool has_failed, const char *words) {
    ck_assert_msg(has_failed, "accepted, in place of: %s", words);
    ck_assert_int_eq(error.status, LL_BAD_INPUT);
    assert_contains(text_of("%s\n%s", error.cause, error.hint), words);
}

static ll_pipeline *pipeline_of(const char *yaml) {
    ll_pipeline **kept = test_memory(1, sizeof(void *));
    *kept = ll_pipeline_read_text(yaml, NULL, &error);
    ck_assert_msg(*kept, "%s", error.cause);
    return *kept;
}

static ll_unit *try_unit(const char *yaml, const char *stage) {
    return ll_unit_open(test_context(), pipeline_of(yaml), NULL, stage, &error);
}

static ll_unit *unit_of(const char *yaml, const char *stage) {
    ll_unit *unit = try_unit(yaml, stage);
    ck_assert_msg(unit, "%s: %s (%s)", stage, error.cause, error.hint);
    return unit;
}

static size_t bytes_of(const ll_port *port) {
    return port->length * ll_port_width(port) * (port->type == LL_BITS ? 1 : sizeof(float));
}

static void *processed(ll_unit *unit, const void *input, size_t n_frames) {
    void *output = test_memory(n_frames, bytes_of(ll_unit_describe(unit)->outputs[0]));
    ok(ll_unit_process(unit, input, n_frames, output, &error));
    return output;
}

/* ---- Against independent statements ---- */

enum {
    N_FRAMES = 150
};

static const char code_7_5[] = "chain: [source: {bits: 30}, encoder: {type: convolutional, "
                               "feedforward: [7, 5]}]";

static uint8_t *encoded_by_hand(const uint8_t *bits) {
    uint8_t *coded = test_memory(N_FRAMES, 64);
    for (size_t f = 0; f < N_FRAMES; f++) {
        uint8_t previous = 0;
        uint8_t before_that = 0;
        for (size_t i = 0; i < 32; i++) {
            const uint8_t bit = i < 30 ? bits[f * 30 + i] : 0;
            coded[f * 64 + 2 * i] = bit ^ previous ^ before_that;
            coded[f * 64 + 2 * i + 1] = bit ^ before_that;
            before_that = previous;
            previous = bit;
        }
    }
    return coded;
}

START_TEST(an_encoder_equals_a_shift_register) {
    const uint8_t *bits = random_bits((size_t)N_FRAMES * 30);
    ll_unit *encoder = unit_of(code_7_5, "encoder");
    ck_assert_uint_eq(ll_unit_describe(encoder)->outputs[0]->length, 64);
    ck_assert_mem_eq(processed(encoder, bits, N_FRAMES), encoded_by_hand(bits),
                     (size_t)N_FRAMES * 64);
    ll_unit_close(encoder);
}
END_TEST

/* The code's free distance is 5. */
START_TEST(a_decoder_without_a_channel_corrects_any_two_errors) {
    const uint8_t *bits = random_bits((size_t)N_FRAMES * 30);
    const uint8_t *coded = encoded_by_hand(bits);
    float *llrs = test_memory((size_t)N_FRAMES * 64, sizeof(float));
    for (size_t i = 0; i < (size_t)N_FRAMES * 64; i++) {
        llrs[i] = coded[i] ? -8 : 8;
    }
    for (size_t i = 0; i < (size_t)2 * N_FRAMES; i++) {
        llrs[i / 2 * 64 + random_below(64)] *= -1;
    }
    ll_unit *decoder = unit_of(code_7_5, "decoder");
    ck_assert_mem_eq(processed(decoder, llrs, N_FRAMES), bits, (size_t)N_FRAMES * 30);
    ll_unit_close(decoder);
}
END_TEST

START_TEST(a_modulator_gives_the_points_of_lte) {
    const uint8_t *bits = random_bits((size_t)N_FRAMES * 8);
    ll_unit *modulator =
        unit_of("chain: [source: {bits: 8}, modulator: {type: qam, order: 16}]", "modulator");
    const float *points = processed(modulator, bits, N_FRAMES);
    for (size_t i = 0; i < (size_t)N_FRAMES * 4; i++) {
        const uint8_t *b = bits + i / 2 * 4 + i % 2;
        ck_assert_double_eq_tol(points[i], (1 - 2 * b[0]) * (1 + 2 * b[2]) / sqrt(10), 1e-6);
    }
    ll_unit_close(modulator);
}
END_TEST

static void assert_noise_variance(ll_unit *channel, double variance) {
    const size_t count = (size_t)N_FRAMES * 300;
    const float *noise = processed(channel, test_memory(count, sizeof(float)), N_FRAMES);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += noise[i] * noise[i];
    }
    ck_assert_double_eq_tol(sum / count / variance, 1, TOLERATED_DEVIATIONS * sqrt(2.0 / count));
    ck_assert_double_eq_tol(ll_unit_describe(channel)->point->n0, 2 * variance, 1e-12);
}

START_TEST(a_channel_adds_the_noise_of_the_level_on_either_axis) {
    ll_unit *channel = unit_of("ebn0_db: [10, 0]\nchain: [source: {bits: 100}, encoder: {type: "
                               "repetition, times: 3}, modulator: bpsk, channel: awgn]",
                               "channel");
    assert_noise_variance(channel, 3.0 / 2);
    ok(ll_unit_set_esn0(channel, 10, &error));
    assert_noise_variance(channel, 0.1 / 2);
    ok(ll_unit_set_ebn0(channel, 10, &error));
    assert_noise_variance(channel, 0.3 / 2);
    ll_unit_close(channel);
}
END_TEST

static const char fading_link[] = "chain: [source: {bits: 5}, modulator: bpsk, channel: {type: "
                                  "rayleigh, antennas: 2}]";

/* It starts inside a tile, where the lanes before it must hold valid variances too. */
START_TEST(a_demodulator_weighs_by_the_named_ports) {
    float y[3 * 5];
    float gain[LL_COUNT(y)];
    float variance[LL_COUNT(y)];
    for (size_t i = 0; i < LL_COUNT(y); i++) {
        y[i] = (float)random_normal();
        gain[i] = (float)random_uniform();
        variance[i] = 0.5F + (float)random_uniform();
    }
    ll_unit *demodulator = unit_of(fading_link, "demodulator");
    ok(ll_unit_set_esn0(demodulator, 0, &error));
    ok(ll_unit_bind_input(demodulator, "gain", gain, &error));
    ok(ll_unit_bind_input(demodulator, "variance", variance, &error));
    ll_unit_seek(demodulator, 62);
    const float *llrs = processed(demodulator, y, 3);
    for (size_t i = 0; i < LL_COUNT(y); i++) {
        ck_assert_double_eq_tol(llrs[i], 4 * y[i] * gain[i] / variance[i], 1e-4);
    }
    ll_unit_close(demodulator);
}
END_TEST

START_TEST(a_despreader_knows_the_random_chips_at_any_noise_level) {
    static const char yaml[] = "chain: [source: {bits: 20}, modulator: bpsk, spreader: {type: ds, "
                               "code: random, length: 16}, channel: awgn]";
    float symbols[20];
    for (size_t i = 0; i < LL_COUNT(symbols); i++) {
        symbols[i] = i % 3 ? 1 : -1;
    }
    ll_unit *spreader = unit_of(yaml, "spreader");
    ll_unit *despreader = unit_of(yaml, "despreader");
    ok(ll_unit_set_ebn0(despreader, 7, &error));
    const float *values = processed(despreader, processed(spreader, symbols, 1), 1);
    for (size_t i = 0; i < LL_COUNT(symbols); i++) {
        ck_assert_double_eq_tol(values[i], symbols[i], 1e-5);
    }
    ll_unit_close(despreader);
    ll_unit_close(spreader);
}
END_TEST

START_TEST(pilots_see_the_callers_gains) {
    ll_unit *estimator = unit_of("esn0_db: 80\nchain: [source: {bits: 40}, modulator: bpsk, "
                                 "channel: {type: rayleigh, doppler: 0}, estimator: pilot]",
                                 "estimator");
    float gains[2 * 40];
    float estimates[LL_COUNT(gains)];
    for (size_t i = 0; i < LL_COUNT(gains); i++) {
        gains[i] = i % 2 ? 0.75F : -0.5F;
    }
    ok(ll_unit_bind_input(estimator, "gain", gains, &error));
    ok(ll_unit_bind_output(estimator, "gain", estimates, &error));
    ok(ll_unit_process(estimator, NULL, 1, NULL, &error));
    for (size_t i = 0; i < LL_COUNT(gains); i++) {
        ck_assert_double_eq_tol(estimates[i], gains[i], 1e-3);
    }
    refused(ll_unit_process(estimator, NULL, 1, estimates, &error), "puts out no data");
    ll_unit_close(estimator);
}
END_TEST

START_TEST(a_statistic_tells_which_frames_fail_their_crc) {
    static const char yaml[] = "chain: [source: {bits: 16}, encoder: {type: crc, polynomial: "
                               "crc8}, encoder: {type: convolutional, feedforward: [7, 5]}]";
    ll_unit *encoder = unit_of(yaml, "encoder: crc");
    ll_unit *checker = unit_of(yaml, "decoder: crc");
    uint8_t *coded = processed(encoder, random_bits((size_t)N_FRAMES * 16), N_FRAMES);
    for (size_t f = 0; f < N_FRAMES; f += 7) {
        coded[f * 24 + random_below(24)] ^= 1;
    }
    int64_t failures[N_FRAMES];
    ok(ll_unit_bind_statistic(checker, "crc_failures", failures, &error));
    ll_unit_seek(checker, 5);
    ok(ll_unit_process(checker, coded, N_FRAMES, NULL, &error));
    for (size_t f = 0; f < N_FRAMES; f++) {
        ck_assert_int_eq(failures[f], f % 7 == 0);
    }
    ll_unit_close(checker);
    ll_unit_close(encoder);
}
END_TEST

START_TEST(frames_keep_their_noise_however_the_calls_are_split) {
    ll_unit *channel = unit_of("esn0_db: 0\nchain: [source: {bits: 1500}, modulator: bpsk, "
                               "channel: awgn]",
                               "channel");
    const float *zeros = test_memory((size_t)N_FRAMES * 1500, sizeof(float));
    const float *at_once = processed(channel, zeros, N_FRAMES);
    ck_assert_mem_ne(at_once, processed(channel, zeros, 1), 1500 * sizeof(float));
    ll_unit_seek(channel, 0);
    static const size_t starts[] = {0, 1, 3, 70, N_FRAMES};
    for (size_t i = 0; i + 1 < LL_COUNT(starts); i++) {
        const size_t count = starts[i + 1] - starts[i];
        ck_assert(memcmp(processed(channel, zeros, count), at_once + starts[i] * 1500,
                         count * 1500 * sizeof(float)) == 0);
    }
    ll_unit_close(channel);
}
END_TEST

/* ---- Against a replay ---- */

static const char *const replayed_chains[] = {
    "encoder: {type: crc, polynomial: crc8}, encoder: {type: turbo, standard: lte}, encoder: "
    "{type: rate-match, standard: lte, bits: 100}, interleaver: random, modulator: {type: qam, "
    "order: 16}, channel: {type: rayleigh, antennas: 2}, decoder: {type: turbo, precision: float, "
    "iterations: 2}",
    "modulator: bpsk, spreader: {type: ds, code: random, length: 8, users: 3, asynchronous: true}, "
    "channel: {type: multipath, paths: 2, doppler: 0.01}",
    "modulator: bpsk, spreader: {type: ds, code: random, length: 8}, "
    "channel: {type: multipath, paths: 2, doppler: 0.01}, estimator: pilot",
    "modulator: {type: psk, order: 4}, spreader: {type: mc, length: 4, subcarriers: 16, prefix: 4, "
    "users: 2}, channel: {type: multipath, paths: 3}",
    "modulator: bpsk, spreader: {type: occ, length: 4}, channel: {type: rayleigh, doppler: 0.01}",
    "modulator: bpsk, channel: {type: rice, k: 2, doppler: 0.01}, estimator: wiener",
};

/* The last port of that name from a stage before `end`. */
static const void *replayed(const ll_replay *replay, size_t end, const char *name) {
    const bool is_sent = strcmp(name, LL_PORT_SENT) == 0;
    const void *values = is_sent ? replay->ports[0]->values : NULL;
    for (size_t i = 0; !is_sent && i < replay->n_ports && replay->ports[i]->stage < end; i++) {
        values = strcmp(replay->ports[i]->port->name, name) ? values : replay->ports[i]->values;
    }
    ck_assert_msg(values, "no port %s", name);
    return values;
}

static void assert_as_replayed(ll_unit *unit, const ll_replay *replay, size_t stage) {
    const ll_unit_info *info = ll_unit_describe(unit);
    const void *input = NULL;
    void *output = NULL;
    void *outputs[LL_MAX_PORTS] = {0};
    int64_t bit_errors = -1;
    for (size_t i = 0; i < info->n_inputs; i++) {
        const char *name = info->inputs[i]->name;
        if (i == 0 && strcmp(name, LL_PORT_DATA) == 0) {
            input = replayed(replay, stage, name);
        } else {
            ok(ll_unit_bind_input(unit, name, replayed(replay, stage, name), &error));
        }
    }
    for (size_t i = 0; i < info->n_outputs; i++) {
        outputs[i] = test_memory(1, bytes_of(info->outputs[i]));
        if (i == 0 && strcmp(info->outputs[i]->name, LL_PORT_DATA) == 0) {
            output = outputs[i];
        } else {
            ok(ll_unit_bind_output(unit, info->outputs[i]->name, outputs[i], &error));
        }
    }
    if (!info->n_outputs) {
        ok(ll_unit_bind_statistic(unit, LL_STATISTIC_BIT_ERRORS, &bit_errors, &error));
    }
    ll_unit_seek(unit, replay->frame);
    ok(ll_unit_process(unit, input, 1, output, &error));
    for (size_t i = 0; i < info->n_outputs; i++) {
        const ll_port *port = info->outputs[i];
        ck_assert_msg(!memcmp(outputs[i], replayed(replay, stage + 1, port->name), bytes_of(port)),
                      "the %s differs on %s", info->component->kind, port->name);
    }
    ck_assert(info->n_outputs || (bit_errors > 0 && (uint64_t)bit_errors == replay->bit_errors));
}

START_TEST(every_stage_turns_the_ports_of_a_replay_into_its_next_ports) {
    const char *yaml = text_of("ebn0_db: -9\nchain: [source: {bits: 40}, %s]", replayed_chains[_i]);
    const ll_replay_request request = {.size = sizeof request, .frame = 77, .db = NAN};
    ll_replay *replay = ll_replay_run(test_context(), pipeline_of(yaml), &request, &error);
    ck_assert_msg(replay, "%s", error.cause);
    for (size_t i = 0; i < replay->variant->n_stages; i++) {
        const ll_component *component = replay->variant->stages[i]->component;
        const char *name = text_of("%s: %s", component->kind, component->type);
        if (component->role != LL_ROLE_SINK && !replay->variant->stages[i]->n_outputs) {
            refused(!try_unit(yaml, name), "puts out no port");
            continue;
        }
        ll_unit *unit = unit_of(yaml, name);
        assert_as_replayed(unit, replay, i);
        ll_unit_close(unit);
    }
    ll_replay_free(replay);
}
END_TEST

/* ---- Mistakes ---- */

START_TEST(a_stage_must_be_named_beyond_doubt) {
    static const char yaml[] = "chain: [source: {bits: 8}, encoder: {type: crc, polynomial: crc8}, "
                               "encoder: {type: repetition, times: 2, id: twice}]";
    refused(!try_unit(yaml, "encodr"), "did you mean \"encoder\"");
    refused(!try_unit(yaml, NULL), "has no stage");
    refused(!try_unit(yaml, "encoder"), "\"encoder: crc\" or \"twice\"");
    ll_unit *unit = unit_of(yaml, "twice");
    ck_assert_uint_eq(ll_unit_describe(unit)->inputs[0]->length, 16);
    ll_unit_close(unit);
}
END_TEST

START_TEST(what_is_missing_or_no_number_is_refused_and_the_unit_goes_on) {
    const float ones[] = {1, 1, 1, 1, 1};
    const float spoilt[] = {1, 1, 1, INFINITY, 1};
    float llrs[5];
    ll_unit *unit = unit_of(fading_link, "demodulator");
    refused(ll_unit_process(unit, ones, 1, llrs, &error), "needs a noise level");
    refused(ll_unit_set_ebn0(unit, NAN, &error), "is no noise level");
    ok(ll_unit_set_ebn0(unit, 0, &error));
    refused(ll_unit_process(unit, ones, 1, llrs, &error),
            "no array was given for the input \"gain");
    refused(ll_unit_bind_input(unit, "gains", ones, &error), "it has: gain, variance");
    refused(ll_unit_bind_output(unit, "gain", llrs, &error), "it has none");
    ok(ll_unit_bind_input(unit, "gain", ones, &error));
    ok(ll_unit_bind_input(unit, "variance", ones, &error));
    refused(ll_unit_process(unit, spoilt, 1, llrs, &error), "infinite at position 3 of frame 0");
    ok(ll_unit_process(unit, ones, 1, llrs, &error));
    ck_assert_double_eq_tol(llrs[4], 4, 1e-5);
    ll_unit_close(unit);
}
END_TEST

START_TEST(a_codec_takes_infinite_llrs_but_no_nan) {
    ll_codec *codec = ll_codec_open(test_context(), pipeline_of("chain: [source: {bits: 2}]"), NULL,
                                    LL_DECODE, &error);
    const float llrs[] = {INFINITY, -INFINITY, 1, NAN};
    uint8_t bits[4];
    ok(ll_codec_process(codec, llrs, 1, bits, &error));
    ck_assert_mem_eq(bits, "\0\1", 2);
    refused(ll_codec_process(codec, llrs, 2, bits, &error), "NaN at position 1 of frame 1");
    ll_codec_close(codec);
}
END_TEST

SUITE(unit) {
    tcase_add_test(quick, an_encoder_equals_a_shift_register);
    tcase_add_test(quick, a_decoder_without_a_channel_corrects_any_two_errors);
    tcase_add_test(quick, a_modulator_gives_the_points_of_lte);
    tcase_add_test(quick, a_channel_adds_the_noise_of_the_level_on_either_axis);
    tcase_add_test(quick, a_demodulator_weighs_by_the_named_ports);
    tcase_add_test(quick, a_despreader_knows_the_random_chips_at_any_noise_level);
    tcase_add_test(quick, pilots_see_the_callers_gains);
    tcase_add_test(quick, a_statistic_tells_which_frames_fail_their_crc);
    tcase_add_test(quick, frames_keep_their_noise_however_the_calls_are_split);
    tcase_add_loop_test(quick, every_stage_turns_the_ports_of_a_replay_into_its_next_ports, 0,
                        LL_COUNT(replayed_chains));
    tcase_add_test(quick, a_stage_must_be_named_beyond_doubt);
    tcase_add_test(quick, what_is_missing_or_no_number_is_refused_and_the_unit_goes_on);
    tcase_add_test(quick, a_codec_takes_infinite_llrs_but_no_nan);
}
