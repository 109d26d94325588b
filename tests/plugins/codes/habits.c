/* Convolutional codes as users of other tools write them. */
#include "support/support.h"

static const char *link_of(const char *code, const char *rest) {
    return text_of("ebn0_db: 3\nuntil: {frame_errors: 1500}\n"
                   "chain: [source: {bits: 120}, encoder: {%s}, %s]",
                   code, rest ? rest : "modulator: bpsk, channel: awgn");
}

static const char *convolutional(const char *parameters) {
    return link_of(text_of("type: convolutional, %s", parameters), NULL);
}

static const char *word_of(const char *parameters, const char *data) {
    uint8_t *bits = test_memory(strlen(data), 1);
    for (size_t i = 0; data[i]; i++) {
        bits[i] = data[i] == '1';
    }
    size_t length = 0;
    const uint8_t *word = encode_frames(
        text_of("chain: [source: {bits: %zu}, encoder: {%s}]", strlen(data), parameters), bits, 1,
        &length);
    char *text = test_memory(length + 1, 1);
    for (size_t i = 0; i < length; i++) {
        text[i] = (char)('0' + word[i]);
    }
    return text;
}

/* The taps of 171 and 133 are 1111001 and 1011011. */
START_TEST(the_code_of_ccsds_inverts_its_second_output) {
    ck_assert_str_eq(word_of("type: convolutional, standard: ccsds", "1"), "10111010010010");
    ck_assert_str_eq(
        word_of("type: convolutional, feedforward: [171, 133], invert: [false, true]", "1"),
        "10111010010010");
    ck_assert_str_eq(word_of("type: convolutional, standard: ccsds, puncture: [10, 11]", "1"),
                     "11011100111");
    assert_refused(convolutional("standard: ccsds, feedforward: [7, 5]"), "or else \"standard\"");
    assert_refused(convolutional("feedforward: [7, 5], invert: 1"), "one value for each output");
}
END_TEST

START_TEST(inverting_an_output_changes_no_error_rate) {
    static const char *const decoders[] = {"viterbi", "{type: bcjr, precision: int8}",
                                           "{type: bcjr, precision: float}", "bcjr"};
    const char *rest = text_of("channel: {type: bsc, p: 0.03}, decoder: %s", decoders[_i]);
    const char *code = "type: convolutional, feedback: 7, feedforward: 5, puncture: [111, 101]";
    const ll_result *plain = run_point(link_of(code, rest));
    const ll_result *inverted = run_point(link_of(text_of("%s, invert: [0, 1]", code), rest));
    assert_rates_agree(inverted->frame_errors, inverted->frames, plain->frame_errors,
                       plain->frames);
}
END_TEST

static ll_status take_llrs(ll_config *config) {
    return config->host->input(config, LL_PORT_DATA, LL_LLRS, 0, 0) ? LL_OK : LL_BAD_INPUT;
}

static ll_status do_nothing(ll_worker *worker, const ll_work *work) {
    (void)worker;
    (void)work;
    return LL_OK;
}

START_TEST(a_decoder_that_does_not_know_of_inversion_is_refused) {
    static const ll_component older = {.size = sizeof older,
                                       .kind = "decoder",
                                       .type = "older",
                                       .summary = "",
                                       .version = "1",
                                       .role = LL_ROLE_RECEIVE,
                                       .undoes = "linkloom.convolutional-code/1",
                                       .configure = take_llrs,
                                       .process = do_nothing};
    add_component(&older);
    assert_refused(link_of("type: convolutional, standard: ccsds",
                           "modulator: bpsk, channel: awgn, decoder: older"),
                   "linkloom.inversion/1");
}
END_TEST

START_TEST(a_flat_puncturing_pattern_goes_in_the_order_of_the_output) {
    const char *data = "1101001110";
    ck_assert_str_eq(
        word_of("type: convolutional, feedforward: [171, 133], puncture: [1, 1, 0, 1, 1, 0]", data),
        word_of("type: convolutional, feedforward: [171, 133], puncture: [101, 110]", data));
    ck_assert_str_eq(
        word_of("type: turbo, feedback: 7, feedforward: 5, puncture: [1, 1, 0, 1, 0, 1]", data),
        word_of("type: turbo, feedback: 7, feedforward: 5, puncture: [11, 10, 01]", data));
    assert_refused(convolutional("feedforward: [7, 5], puncture: [1, 1, 0]"), "for whole steps");
}
END_TEST

START_TEST(polynomials_in_other_bases_are_read_or_get_their_octal_form) {
    ck_assert_str_eq(word_of("type: convolutional, feedforward: [0b111, 0B101]", "1"), "111011");
    ck_assert_ptr_nonnull(strstr(warnings_on(convolutional("feedforward: [111, 101]")),
                                 "is read as octal (if it is binary, write [7, 5]"));
    ck_assert_str_eq(warnings_on(convolutional("feedforward: [0o111, 0o101]")), "");
    ck_assert_str_eq(warnings_on(convolutional("feedforward: [133, 101]")), "");
    assert_refused(convolutional("feedforward: [109, 79]"), "is decimal, write [155, 117]");
    assert_refused(convolutional("feedforward: [1111001, 1011011]"), "is binary, write [171, 133]");
    assert_refused(convolutional("feedforward: [0x6d, 0x4f]"), "hexadecimal, write [155, 117]");
}
END_TEST

static unsigned remainder_of(unsigned a, unsigned b) {
    while (a && __builtin_clz(a) <= __builtin_clz(b)) {
        a ^= b << (__builtin_clz(b) - __builtin_clz(a));
    }
    return a;
}

/* Massey and Sain: it is so if the polynomials have a common factor other than a power of D. */
START_TEST(a_code_is_called_catastrophic_just_if_its_polynomials_share_a_factor) {
    for (unsigned first = 8; first < 16; first++) {
        for (unsigned second = 1; second < 16; second++) {
            unsigned divisor = first;
            for (unsigned rest = second; rest;) {
                const unsigned next = remainder_of(divisor, rest);
                divisor = rest;
                rest = next;
            }
            const char *link = convolutional(text_of("feedforward: [%o, %o]", first, second));
            ck_assert_int_eq(strstr(warnings_on(link), "catastrophic") != NULL,
                             __builtin_popcount(divisor) > 1);
        }
    }
}
END_TEST

/* 7 sends zeros for 110110..., and 5 then sends a zero at
 * every third step. */
START_TEST(puncturing_can_make_a_code_catastrophic) {
    ck_assert_ptr_nonnull(
        strstr(warnings_on(convolutional("feedforward: [7, 5], puncture: [111, 100]")),
               "catastrophic with this puncturing"));
    ck_assert_str_eq(warnings_on(convolutional("feedforward: [7, 5], puncture: [11, 10]")), "");
    ck_assert_str_eq(warnings_on(convolutional("standard: ccsds, puncture: [1000101, 1111010]")),
                     "");
    ck_assert_str_eq(warnings_on(convolutional("feedback: 7, feedforward: 5, puncture: [11, 00]")),
                     "");
    ck_assert_ptr_nonnull(
        strstr(warnings_on(link_of("type: sccc, outer: {feedforward: [6, 5]}, inner: {feedback: 7, "
                                   "feedforward: 5}",
                                   NULL)),
               "catastrophic"));
}
END_TEST

START_TEST(hard_decisions_lose_as_many_frames_as_the_matching_bsc) {
    static const char *const cases[][3] = {
        {"type: convolutional, feedforward: [5, 7]", "bpsk", "viterbi"},
        {"type: convolutional, feedforward: [5, 7]", "{type: qam, order: 4}", "bcjr"},
        {"type: turbo, feedback: 7, feedforward: 5, puncture: [111, 100, 010]", "bpsk", "turbo"}};
    const ll_result *hard = run_point(
        link_of(cases[_i][0],
                text_of("modulator: %s, channel: awgn, demodulator: {llrs: hard}, decoder: %s",
                        cases[_i][1], cases[_i][2])));
    const double p = q_function(sqrt(2 * pow(10, hard->esn0_db / 10) / (_i == 1 ? 2 : 1)));
    const ll_result *bsc = run_point(link_of(
        cases[_i][0], text_of("channel: {type: bsc, p: %.9f}, decoder: %s", p, cases[_i][2])));
    assert_rates_agree(hard->frame_errors, hard->frames, bsc->frame_errors, bsc->frames);
}
END_TEST

/* Independent Rayleigh fading flips a bit with the chance (1 - sqrt(snr / (1 + snr))) / 2. */
START_TEST(hard_decisions_over_fading_do_not_know_the_gains) {
    const char *code = "type: convolutional, feedforward: [5, 7]";
    const char *link =
        link_of(code, "modulator: bpsk, channel: rayleigh, demodulator: {llrs: hard}");
    const ll_result *hard = run_point(link);
    const double snr = pow(10, hard->esn0_db / 10);
    const ll_result *bsc = run_point(
        link_of(code, text_of("channel: {type: bsc, p: %.9f}", (1 - sqrt(snr / (1 + snr))) / 2)));
    assert_bers_agree(hard, bsc);
    assert_same_on_every_isa(link);
}
END_TEST

SUITE(habits) {
    tcase_add_test(quick, the_code_of_ccsds_inverts_its_second_output);
    tcase_add_loop_test(quick, inverting_an_output_changes_no_error_rate, 0, 4);
    tcase_add_test(quick, a_decoder_that_does_not_know_of_inversion_is_refused);
    tcase_add_test(quick, a_flat_puncturing_pattern_goes_in_the_order_of_the_output);
    tcase_add_test(quick, polynomials_in_other_bases_are_read_or_get_their_octal_form);
    tcase_add_test(quick, a_code_is_called_catastrophic_just_if_its_polynomials_share_a_factor);
    tcase_add_test(quick, puncturing_can_make_a_code_catastrophic);
    tcase_add_loop_test(quick, hard_decisions_lose_as_many_frames_as_the_matching_bsc, 0, 3);
    tcase_add_test(quick, hard_decisions_over_fading_do_not_know_the_gains);
}
