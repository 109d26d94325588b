/* Redundancy versions under HARQ, and the soft buffers that add them up. */
#include "plugins/codes/reference.h"
#include "plugins/codes/spy.h"

enum {
    N_FRAMES = 64
};

static const char *link_of(const char *keys, size_t n_bits, const char *encoders,
                           const char *decoder) {
    return text_of(
        "%s\nuntil: {min_frames: %d, max_frames: %d}\nchain: [source: {bits: %zu}, %s, "
        "modulator: bpsk, channel: awgn, demodulator: {type: spy, id: spy}, decoder: {%s}, "
        "receive-tap: {name: out}]",
        keys, N_FRAMES, N_FRAMES, n_bits, encoders, decoder);
}

typedef struct matched_code {
    size_t n_bits;
    const char *start, *decoder; /* the length and a closing brace complete the encoders */
} matched_code;

#define LTE "encoder: {type: turbo, standard: lte}, encoder: {type: rate-match, "

static const matched_code codes[] = {
    {256, LTE "bits: ", "type: turbo, siso: max-log-map"},
    {720, "encoder: {type: ldpc, standard: nr, graph: 2, length: ", "type: ldpc"},
    {300, "encoder: {type: ldpc, standard: nr, graph: 1, length: ", "type: ldpc"},
    {225, "encoder: {type: lte-transport, length: ", "type: lte-transport, siso: max-log-map"},
    {234, "encoder: {type: nr-transport, rate: 0.5, length: ", "type: nr-transport"},
};

static const char *encoders_of(const matched_code *code, size_t length, int rv) {
    return text_of("%s%zu, rv: %d}", code->start, length, rv);
}

static const uint8_t *encode(const matched_code *code, const uint8_t *data, size_t length, int rv) {
    return encode_frames(
        text_of("chain: [source: {bits: %zu}, %s]", code->n_bits, encoders_of(code, length, rv)),
        data, 1, &length);
}

/* The length at which version 0 ends just where `rv` starts. */
static size_t start_of_version(const matched_code *code, int rv) {
    enum {
        N_COMPARED = 60
    };
    const uint8_t *data = random_bits(code->n_bits);
    const uint8_t *all = encode(code, data, 6 * code->n_bits, 0);
    const uint8_t *later = encode(code, data, code->n_bits, rv);
    size_t start = 0;
    while (memcmp(all + start, later, N_COMPARED) != 0) {
        ck_assert_uint_lt(++start, 5 * code->n_bits);
    }
    return start;
}

START_TEST(two_versions_that_adjoin_decode_as_one_long_word) {
    const matched_code *code = &codes[_i];
    const int rv = _i == 1 || _i == 2 ? 1 : 2;
    const size_t length = start_of_version(code, rv);
    const char *decoder = text_of("%s, iterations: 4, precision: float", code->decoder);
    /* Eb is that of one transmission, so the first is always lost. */
    const char *keys = text_of("ebn0_db: %g\nharq: {transmissions: 2, rv: [0, %d], ack: genie}",
                               _i == 2 ? 0.5 : -1.6, rv);
    const ll_result *result =
        run_point(link_of(keys, code->n_bits, encoders_of(code, length, 0), decoder));
    ck_assert(result->frame_errors > 1 && result->frame_errors < N_FRAMES);
    float *llrs = test_memory(2 * length * N_FRAMES, sizeof *llrs);
    for (size_t i = 0; i < 2 * length * N_FRAMES; i++) {
        llrs[i] = (float)spied_llrs(i / (2 * length), (turn){i / length % 2, 0})[i % length];
    }
    const tapped_port *out = tapped("out");
    size_t n_bits = 0;
    const uint8_t *expected =
        decode_frames(text_of("chain: [source: {bits: %zu}, %s, decoder: {%s}]", code->n_bits,
                              encoders_of(code, 2 * length, 0), decoder),
                      llrs, N_FRAMES, &n_bits);
    for (size_t i = 0; i < N_FRAMES * n_bits; i++) {
        ck_assert_int_eq((int)out->values[i], expected[i]);
    }
}
END_TEST

/* The noise is so weak that the signs of the LLRs are the bits, and no frame is acknowledged. */
START_TEST(each_transmission_sends_its_own_version) {
    static const int versions[] = {2, 0, 3, 1};
    const matched_code *code = &codes[_i];
    const size_t length = code->n_bits / 5;
    run_link(link_of("esn0_db: 20\nharq: {rv: [2, 0, 3, 1], ack: genie}", code->n_bits,
                     text_of("transmit-tap: {name: sent}, %s", encoders_of(code, length, 0)),
                     code->decoder));
    uint8_t *data = test_memory(code->n_bits, 1);
    for (size_t i = 0; i < code->n_bits; i++) {
        data[i] = (uint8_t)tapped("sent")->values[i];
    }
    for (size_t t = 0; t < LL_COUNT(versions); t++) {
        const uint8_t *expected = encode(code, data, length, versions[t]);
        for (size_t i = 0; i < length; i++) {
            ck_assert_int_eq(spied_llrs(0, (turn){t, 0})[i] < 0, expected[i]);
        }
    }
}
END_TEST

/* The soft buffer of Chase combining is a stage of its own, which shares no code with these. */
START_TEST(one_version_again_and_again_is_chase_combining_also_with_passes) {
    const matched_code *code = &codes[_i / 2];
    const char *encoders = encoders_of(code, code->n_bits * (_i % 2 ? 7 : 2), 0);
    const char *decoder =
        text_of("%s, iterations: 1, stop: fixed, precision: float", code->decoder);
    const char *keys = "ebn0_db: -5\niterate: {passes: 3}\nsweep: {spy.drift: [0.2]}\n"
                       "harq: {transmissions: 3, ack: genie";
    const turn when = {2, 1};
    run_link(link_of(text_of("%s}", keys), code->n_bits, encoders, decoder));
    const double *expected = spied_extrinsics(0, when);
    run_link(link_of(text_of("%s, rv: [0]}", keys), code->n_bits, encoders, decoder));
    double largest = 0;
    for (size_t i = 0; i < N_FRAMES * spied_length(); i++) {
        ck_assert_double_eq_tol(fmin(spied_extrinsics(0, when)[i], 100), fmin(expected[i], 100),
                                0.002);
        largest = fmax(largest, expected[i]);
    }
    ck_assert_double_gt(largest, 3);
}
END_TEST

/* A frame whose passes have ended stays in its tile while the others go on. What the detector gives
 * for it then must not reach the soft buffer. */
START_TEST(a_soft_buffer_keeps_the_last_pass_of_each_frame) {
    const matched_code *code = &codes[_i / 2];
    const double *expected = NULL;
    for (size_t n_frames = N_FRAMES; n_frames > 0; n_frames /= 8) {
        run_link(link_of(
            text_of("ebn0_db: -3\niterate: {passes: 12, stop: hda}\n"
                    "harq: {transmissions: 2, ack: genie%s}\n"
                    "sweep: {spy.drift: [0.001], spy.erased_from: [%zu]}",
                    _i % 2 ? ", rv: [0, 2]" : "", n_frames),
            code->n_bits, encoders_of(code, code->n_bits * 2, 0),
            text_of("%s, iterations: 1, precision: float", _i < 2 ? "type: turbo" : "type: ldpc")));
        const double *given = spied_extrinsics(0, (turn){1, 0});
        expected = expected ? expected : given;
        ck_assert_double_ne(given[0], 0);
        ck_assert_mem_eq(given, expected, n_frames * spied_length() * sizeof *given);
    }
}
END_TEST

START_TEST(the_first_transmission_is_the_link_without_harq) {
    const matched_code *code = &codes[_i];
    const char *encoders = encoders_of(code, code->n_bits * 3 / 2, 0);
    const ll_result *plain =
        run_point(link_of("ebn0_db: 2", code->n_bits, encoders, code->decoder));
    const ll_result *result =
        run_point(link_of("ebn0_db: 2\nharq: {transmissions: 2, rv: [0, 2], ack: genie}",
                          code->n_bits, encoders, code->decoder));
    ck_assert_uint_gt(plain->frame_errors, 2);
    size_t i = 0;
    while (strcmp(result->statistics[i]->form->name, LL_STATISTIC_TRANSMISSIONS) != 0) {
        i++;
    }
    ck_assert_int_eq(result->statistics[i]->sums[0], N_FRAMES + plain->frame_errors);
}
END_TEST

/* Two transmissions at the rate 0.85 get 2.5 dB for each bit. That is below the limit of the rate
 * 0.85, and well above that of half of it. Each transport block has two code blocks. */
START_TEST(incremental_redundancy_beats_chase_combining_at_a_high_rate) {
    static const char *const encoders[] = {
        "source: {bits: 8440}, encoder: {type: nr-transport, length: 9930}",
        "source: {bits: 6130}, encoder: {type: lte-transport, length: 7210}"};
    const ll_results *results = run_link(text_of(
        "ebn0_db: -0.7\nuntil: {min_frames: 16, max_frames: 16}\nharq: {transmissions: 2}\nchain: "
        "[%s, modulator: bpsk, channel: awgn]\ncompare: {chase: {}, versions: {harq.rv: [0, 2]}}",
        encoders[_i]));
    ck_assert_uint_eq(ll_results_at(results, 0)->frame_errors, 16);
    ck_assert_uint_eq(ll_results_at(results, 1)->frame_errors, 0);
}
END_TEST

START_TEST(versions_are_refused_where_they_cannot_be_followed) {
    const char *keys = "ebn0_db: 1\nharq: {rv: [0, 2]}";
    for (size_t i = 0; i < LL_COUNT(codes); i++) {
        assert_refused(
            link_of(keys, codes[i].n_bits, encoders_of(&codes[i], 900, 1), codes[i].decoder),
            "\"harq\" sets the redundancy version");
    }
    assert_refused(link_of(keys, 324, "encoder: {type: ldpc, standard: wifi, length: 648}", ""),
                   "only \"standard: nr\" has redundancy versions");
    assert_refused(
        link_of(keys, 40,
                "encoder: {type: convolutional, feedforward: [133, 171, 165], terminate: "
                "tail-biting}, encoder: {type: rate-match, bits: 100}",
                "type: viterbi"),
        "only a turbo code has redundancy versions");
}
END_TEST

START_TEST(a_channel_that_learns_from_the_decoder_is_refused_in_a_loop) {
    assert_refused(
        "ebn0_db: 3\nharq: {}\nchain: [source: {bits: 40}, encoder: {type: turbo, standard: lte}, "
        "channel: {type: gilbert-elliott, doppler: 0.01, threshold_db: -3, state: estimated}]",
        "cannot be combined with those of a loop");
}
END_TEST

SUITE(harq) {
    tcase_add_checked_fixture(quick, add_spy, NULL);
    tcase_add_loop_test(quick, two_versions_that_adjoin_decode_as_one_long_word, 0,
                        LL_COUNT(codes));
    tcase_add_loop_test(quick, each_transmission_sends_its_own_version, 0, LL_COUNT(codes));
    tcase_add_loop_test(quick, one_version_again_and_again_is_chase_combining_also_with_passes, 0,
                        2 * LL_COUNT(codes));
    tcase_add_loop_test(quick, the_first_transmission_is_the_link_without_harq, 0, LL_COUNT(codes));
    tcase_add_loop_test(quick, incremental_redundancy_beats_chase_combining_at_a_high_rate, 0, 2);
    tcase_add_loop_test(quick, a_soft_buffer_keeps_the_last_pass_of_each_frame, 0, 4);
    tcase_add_test(quick, versions_are_refused_where_they_cannot_be_followed);
    tcase_add_test(quick, a_channel_that_learns_from_the_decoder_is_refused_in_a_loop);
}
