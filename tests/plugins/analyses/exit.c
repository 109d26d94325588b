#include "analyses/information.h"
#include "core/support/files.h"
#include "plugins/analyses/findings.h"

/* ten Brink's J(1), J(2) and J(3), by numerical integration. */
static const double known_information[] = {0.1607, 0.4859, 0.7600};

START_TEST(j_has_its_known_values) {
    const double deviation = _i + 1;
    ck_assert_double_eq_tol(gaussian_information(deviation), known_information[_i], 5e-5);
    ck_assert_double_eq_tol(deviation_for_information(known_information[_i]), deviation, 1e-3);
}
END_TEST

/* One LLR's share of the information has a deviation under 1. */
START_TEST(a_histogram_measures_j_however_the_llrs_are_scaled) {
    enum {
        N_SAMPLES = 400000
    };
    const double deviation = _i + 1;
    int64_t histograms[2][N_BINS] = {{0}};
    for (size_t i = 0; i < N_SAMPLES; i++) {
        const float llr = (float)(deviation * (deviation / 2 + random_normal()));
        histograms[0][bin_of(llr)]++;
        histograms[1][bin_of(llr / 2)]++;
    }
    for (size_t i = 0; i < 2; i++) {
        ck_assert_double_eq_tol(information_in(histograms[i]), known_information[_i],
                                TOLERATED_DEVIATIONS / sqrt(N_SAMPLES));
    }
}
END_TEST

static const double *areas_over_erasures(const char *encoder) {
    return row_of(
        analyse(
            "exit",
            text_of(
                "exit: {prior: erasure, points: 41, bits: 1e5}\nchain: [source: {bits: 1600}, "
                "encoder: {%s}, channel: {type: bec, p: 0.4}, decoder: {siso: map, iterations: 1}]",
                encoder),
            NULL),
        "summary", "", NAN);
}

/* Ashikhmin, Kramer and ten Brink: the area is the capacity for a code of rate 1, and 1 - R for an
 * outer code. So it is as uncertain as the share of bits that the channel erases. */
START_TEST(areas_over_the_erasure_channel_are_those_of_theory) {
    const double tolerance = TOLERATED_DEVIATIONS * 0.5 / sqrt(1e5);
    const double *serial =
        areas_over_erasures("type: sccc, outer: {feedback: 7, feedforward: 5, puncture: [11, 10]}, "
                            "inner: {feedback: 3, feedforward: 2, puncture: [0, 1]}");
    ck_assert_double_eq_tol(serial[1], 0.6, tolerance);
    ck_assert_double_eq_tol(serial[2], 1.0 / 3, tolerance);
    const double *parallel =
        areas_over_erasures("type: turbo, standard: umts, puncture: [0, 1, 1]");
    ck_assert_double_eq_tol(parallel[1], 0.6, tolerance);
    ck_assert_double_eq_tol(parallel[2], 0.6, tolerance);
}
END_TEST

static const char *long_link(const char *top, size_t n_bits, const char *encoder,
                             size_t n_iterations) {
    return text_of(
        "%s\nchain: [source: {bits: %zu}, encoder: {%s}, modulator: bpsk, channel: awgn, "
        "decoder: {siso: map, iterations: %zu}]",
        top, n_bits, encoder, n_iterations);
}

/* Below the threshold a frame keeps a tenth of its bits wrong, and above it hardly any. */
START_TEST(long_frames_start_to_converge_at_the_threshold) {
    static const struct {
        const char *encoder;
        size_t n_bits;
        double margin_db;
    } codes[] = {{"type: turbo, feedback: 13, feedforward: 15", 50000, 0.15},
                 {"type: sccc, standard: 3gpp-proposal", 10000, 0.25},
                 {"type: superorthogonal", 5000, 0.25}};
    const ll_findings_info *chart = analyse(
        "exit", long_link("ebn0_db: 0\nexit: {bits: 1e5, points: 16}", 2000, codes[_i].encoder, 1),
        NULL);
    const double db = *row_of(chart, "threshold", "", NAN);
    const char *top = text_of("ebn0_db: [%g, %g]\nuntil: {min_frames: 32, max_frames: 32}\n"
                              "compare: {fast: {decoder.siso: log-map, decoder.stop: genie}}",
                              db - codes[_i].margin_db, db + codes[_i].margin_db);
    const ll_results *results = run_link(long_link(top, codes[_i].n_bits, codes[_i].encoder, 60));
    ck_assert_double_gt(ll_results_at(results, 0)->ber.value, 0.03);
    ck_assert_double_lt(ll_results_at(results, 1)->ber.value, 0.003);
}
END_TEST

START_TEST(below_the_threshold_decoding_stalls_where_the_curves_cross) {
    const double *summary = row_of(analyse("exit",
                                           long_link("ebn0_db: -0.6\nexit: {threshold: false}",
                                                     2000, "type: turbo, standard: umts", 12),
                                           NULL),
                                   "summary", "", NAN);
    ck_assert_double_lt(summary[3], 0.3);
    ck_assert_double_eq_tol(summary[4], summary[3], 0.02);
}
END_TEST

/* Below 3.2 dB this fading is too fast for two states, and the first steps overshoot that. */
START_TEST(the_search_for_a_threshold_stays_where_the_channel_has_a_meaning) {
    const ll_findings_info *info =
        analyse("exit",
                "ebn0_db: 8\nexit: {bits: 1e3, points: 5}\nchain: [source: {bits: 40}, "
                "encoder: {type: turbo, standard: umts}, "
                "channel: {type: gilbert-elliott, doppler: 0.1, threshold_db: 10}]",
                NULL);
    ck_assert_ptr_nonnull(row_of(info, "summary", "", 8));
    ck_assert_ptr_nonnull(strstr(info->remarks[0]->text, "threshold"));
}
END_TEST

START_TEST(a_search_in_vain_says_how_far_it_went) {
    const ll_findings_info *info = analyse("exit",
                                           long_link("ebn0_db: -40\nexit: {bits: 1e3, points: 3}",
                                                     40, "type: turbo, standard: umts", 1),
                                           NULL);
    ck_assert_ptr_nonnull(strstr(info->remarks[0]->text, "still cross at -8.5 dB"));
}
END_TEST

START_TEST(a_chart_without_a_meaning_is_refused) {
    const char *umts = "type: turbo, standard: umts";
    assert_analysis_refused(
        "exit",
        "ebn0_db: 0\nchain: [source: {bits: 40}, encoder: {type: convolutional, "
        "feedforward: [7, 5]}, modulator: bpsk, channel: awgn]",
        "no code");
    assert_analysis_refused("exit", long_link("ebn0_db: 0\nexit: {pionts: 5}", 40, umts, 1),
                            "did you mean \"points\"");
    assert_refused(long_link("ebn0_db: 0\nexit: {pionts: 5}", 40, umts, 1),
                   "did you mean \"points\"");
    assert_refused(long_link("ebn0_db: 0\nexit: 5", 40, umts, 1), "list analysis exit");
    assert_refused("chain: [source: {bits: 4}, analysis: exit]", "linkloom exit FILE");
}
END_TEST

static const char *umts_over(const char *channel) {
    return text_of("ebn0_db: 2\nexit: {bits: 30000, points: 3, threshold: false}\nchain: [source: "
                   "{bits: 400}, encoder: {type: turbo, standard: umts}, %s]",
                   channel);
}

START_TEST(a_channel_that_hardly_changes_within_a_frame_gets_no_chart) {
    static const char *const cases[][2] = {
        {"modulator: bpsk, channel: {type: rayleigh, doppler: 0}", "one gain for each frame"},
        {"modulator: bpsk, channel: {type: rayleigh, doppler: 1e-4}", "so slow"},
        {"modulator: bpsk, spreader: {type: mc, length: 1, subcarriers: 1024}, channel: rayleigh",
         "so slow"},
        {"modulator: bpsk, spreader: {type: mc, length: 1, subcarriers: 64, prefix: 16}, channel: "
         "{type: multipath, paths: 8, doppler: 1e-8}",
         "so slow"},
        {"modulator: bpsk, spreader: {type: ds, code: m-sequence, length: 7, users: 2, "
         "asynchronous: true, interferer_db: 12}, channel: awgn",
         "so slow"},
        {"channel: {type: gilbert-elliott, to_bad: 1e-4, to_good: 1e-4, p_good: 0.01, p_bad: 0.4, "
         "state: unknown}",
         "so slow"}};
    assert_analysis_refused("exit", umts_over(cases[_i][0]), cases[_i][1]);
}
END_TEST

START_TEST(fading_that_goes_through_many_states_in_a_frame_gets_a_chart) {
    const char *link = umts_over("modulator: bpsk, channel: {type: rayleigh, doppler: 0.01}");
    const ll_findings_info *found = analyse("exit", link, NULL);
    ck_assert_ptr_nonnull(row_of(found, "summary", "", 2));
    assert_contains(found->remarks[0]->text, "of the mean channel");
}
END_TEST

SUITE(exit_charts) {
    tcase_add_loop_test(quick, a_channel_that_hardly_changes_within_a_frame_gets_no_chart, 0, 6);
    tcase_add_test(quick, fading_that_goes_through_many_states_in_a_frame_gets_a_chart);
    tcase_add_loop_test(quick, j_has_its_known_values, 0, 3);
    tcase_add_loop_test(quick, a_histogram_measures_j_however_the_llrs_are_scaled, 0, 3);
    tcase_add_test(long_runs, areas_over_the_erasure_channel_are_those_of_theory);
    tcase_add_loop_test(long_runs, long_frames_start_to_converge_at_the_threshold, 0, 3);
    tcase_add_test(long_runs, below_the_threshold_decoding_stalls_where_the_curves_cross);
    tcase_add_test(quick, the_search_for_a_threshold_stays_where_the_channel_has_a_meaning);
    tcase_add_test(quick, a_search_in_vain_says_how_far_it_went);
    tcase_add_test(quick, a_chart_without_a_meaning_is_refused);
}
