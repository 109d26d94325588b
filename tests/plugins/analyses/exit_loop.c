/* The analyses of links with loops, echoes and labels of their own. */
#include "analyses/information.h"
#include "plugins/analyses/findings.h"

#define CODE "encoder: {type: convolutional, feedforward: [7, 5]}, "
#define PROAKIS_B "modulator: bpsk, channel: {type: isi, taps: [0.407, 0.815, 0.407]}"
#define BCJR "decoder: {type: bcjr, siso: log-map}"

enum {
    N_BITS = 200000 /* behind a point. One bit's share of the information has a deviation under 1 */
};

static double tolerance(void) {
    return 2 * TOLERATED_DEVIATIONS * 0.5 / sqrt(N_BITS); /* neighbours' errors come together */
}

static const char *link_of(const char *keys, const char *source, const char *stages) {
    return text_of("esn0_db: 0\n%s\nchain: [source: {bits: %s}, " CODE
                   "interleaver: random, %s, " BCJR "]",
                   keys, source, stages);
}

static const char *chart_keys(const char *loop, const char *settings) {
    return text_of("iterate: {%s}\nexit: {bits: %d, threshold: false, %s}", loop, N_BITS, settings);
}

static double transfer_at(const ll_findings_info *info, const char *series, double prior) {
    const ll_finding_table *table = info->tables[0];
    for (size_t i = 0; i < table->n_rows; i++) {
        const ll_finding_row *row = table->rows[i];
        if (strcmp(row->series, series) == 0 && fabs(row->values[1] - prior) < 1e-9) {
            return row->values[2];
        }
    }
    return NAN;
}

static const char *const full_links[][2] = {
    {"998", PROAKIS_B}, {"998", PROAKIS_B ", equalizer: mmse"}, {"998, users: 2", PROAKIS_B}};

/* With all other bits known, an equalizer sees a channel without echoes: LLRs of variance 8 Es/N0.
 */
START_TEST(a_detector_with_full_priors_has_the_information_of_the_matched_filter) {
    const ll_findings_info *info = analyse(
        "exit", link_of(chart_keys("passes: 1", "points: 3"), full_links[_i][0], full_links[_i][1]),
        NULL);
    ck_assert_double_eq_tol(transfer_at(info, "detector", 1), gaussian_information(sqrt(8)),
                            tolerance());
    ck_assert_double_lt(transfer_at(info, "detector", 0), gaussian_information(sqrt(8)) - 0.1);
    ck_assert_double_lt(transfer_at(info, "decoder", 0), 0.01);
    ck_assert_double_gt(transfer_at(info, "decoder", 1), 0.99);
}
END_TEST

/* With erased priors, the area under the curve of a code of rate R is 1 - R, and that under a
 * demodulator's is the constellation's capacity for each bit: for QPSK, that of BPSK at half the
 * Es. */
START_TEST(areas_are_those_of_theory) {
    const double *summary =
        row_of(analyse("exit",
                       link_of(chart_keys("passes: 1", "prior: erasure, points: 9"), "998",
                               "modulator: {type: psk, order: 4, labels: natural}, channel: awgn"),
                       NULL),
               "summary", "", NAN);
    ck_assert_double_eq_tol(summary[1], gaussian_information(2), tolerance());
    ck_assert_double_eq_tol(summary[2], 1 - 998.0 / 2000, tolerance());
}
END_TEST

/* A tap keeps the LLRs of the last pass. */
START_TEST(the_trajectory_is_that_of_a_run_and_follows_the_curves) {
    enum {
        N_FRAMES = 128
    };
    const char *loop = _i ? "passes: 3, damping: 0.7" : "passes: 2";
    run_point(text_of(
        "esn0_db: 0\niterate: {%s}\nuntil: {min_frames: %d, max_frames: %d}\nchain: [source: "
        "{bits: 998}, " CODE
        "transmit-tap: {name: bits, frames: %d}, interleaver: random, " PROAKIS_B
        ", receive-tap: {name: llrs, frames: %d}, " BCJR "]",
        loop, N_FRAMES, N_FRAMES, N_FRAMES, N_FRAMES));
    int64_t histogram[N_BINS] = {0};
    for (size_t i = 0; i < N_FRAMES * tapped("llrs")->n_values; i++) {
        histogram[bin_of(tapped("llrs")->values[i] * (1 - 2 * tapped("bits")->values[i]))]++;
    }
    const ll_findings_info *info =
        analyse("exit", link_of(chart_keys(loop, "points: 6"), "998", PROAKIS_B), NULL);
    const ll_finding_table *table = info->tables[2];
    ck_assert_str_eq(table->form->name, "trajectory");
    const double *last = table->rows[table->n_rows - 1]->values;
    ck_assert_double_eq(last[1], _i ? 3 : 2);
    ck_assert_double_eq_tol(last[2], information_in(histogram), 1.5 * tolerance());

    /* Real extrinsics are only nearly Gaussian, and the curve is straight between its points. */
    const double prior = table->rows[0]->values[3];
    const double below = floor(prior * 5) / 5;
    const double low = transfer_at(info, "detector", below);
    const double on_curve =
        low + (transfer_at(info, "detector", below + 0.2) - low) * (prior - below) * 5;
    ck_assert_double_eq_tol(table->rows[1]->values[2], on_curve, 0.01 + tolerance());
}
END_TEST

static const char *const unbounded[][2] = {
    {"modulator: {type: psk, order: 4, labels: natural}, channel: awgn",
     "no formula for this modulator"},
    {"modulator: {type: table, points: [0, 1]}, channel: awgn", "no formula for this modulator"},
    {"modulator: {type: table, points: [-3, -1, 3, 1]}, channel: awgn",
     "no formula for this modulator"},
    {"modulator: {type: table, points: [[2, 1], [2, -1], [-2, 1], [-2, -1]]}, channel: awgn",
     "no formula for this modulator"},
    {PROAKIS_B, "echoes"},
};

START_TEST(there_is_no_bound_where_bits_are_not_antipodal) {
    assert_analysis_refused("bound", link_of("", "50", unbounded[_i][0]), unbounded[_i][1]);
}
END_TEST

START_TEST(two_opposite_points_and_users_who_never_meet_have_the_bound_of_bpsk) {
    const char *const modulators[] = {
        "modulator: bpsk, channel: awgn",
        "modulator: {type: table, points: [[3, -4], [-3, 4]]}, channel: awgn"};
    double fers[2];
    for (size_t i = 0; i < 2; i++) {
        fers[i] =
            row_of(analyse("bound", link_of("", i ? "50, users: 3" : "50", modulators[i]), NULL),
                   "rates", "union bound", NAN)[2];
    }
    ck_assert_double_eq_tol(fers[1], fers[0], 1e-9 * fers[0]);
}
END_TEST

/* On-off keying is BPSK of half the energy, with a mean that carries nothing. */
START_TEST(limits_follow_a_table_ignore_a_loop_and_know_no_fixed_echoes) {
    const char *const links[] = {
        link_of("", "50", "modulator: bpsk, channel: awgn"),
        link_of("iterate: {passes: 2}", "50",
                "modulator: {type: table, points: [0, 1]}, channel: awgn")};
    double capacities_db[2];
    for (size_t i = 0; i < 2; i++) {
        capacities_db[i] = row_of(analyse("limits", links[i], NULL), "rates", "capacity", NAN)[0];
    }
    ck_assert_double_eq_tol(capacities_db[1] - capacities_db[0], 10 * log10(2), 1e-3);
    assert_analysis_refused("limits", link_of("", "50", PROAKIS_B), "its taps are fixed");
}
END_TEST

SUITE(exit_loop) {
    tcase_add_loop_test(long_runs,
                        a_detector_with_full_priors_has_the_information_of_the_matched_filter, 0,
                        LL_COUNT(full_links));
    tcase_add_test(long_runs, areas_are_those_of_theory);
    tcase_add_loop_test(long_runs, the_trajectory_is_that_of_a_run_and_follows_the_curves, 0, 2);
    tcase_add_loop_test(quick, there_is_no_bound_where_bits_are_not_antipodal, 0,
                        LL_COUNT(unbounded));
    tcase_add_test(quick, two_opposite_points_and_users_who_never_meet_have_the_bound_of_bpsk);
    tcase_add_test(quick, limits_follow_a_table_ignore_a_loop_and_know_no_fixed_echoes);
}
