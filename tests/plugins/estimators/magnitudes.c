/* The estimators that know the phase, against the formulas of Tjahjadi's thesis. */
#include "plugins/channels/fading_links.h"
#include "plugins/estimators/equations.h"

enum {
    LENGTH = 40,
    FRAME = 37, /* the one that is looked at */
};

static const char fading[] = "{type: rayleigh, doppler: 0.02, antennas: 2}";

static void estimate(const char *modulator, const char *channel, const char *estimator,
                     double ebn0_db) {
    run_point(link_of(ebn0_db, LENGTH, 64,
                      text_of("modulator: %s, channel: %s, channel-tap: {name: y}, channel-tap: "
                              "{name: g, port: %s}, estimator: {%s}, receive-tap: {name: a, port: "
                              "gain}, receive-tap: {name: v, port: variance}",
                              modulator, channel, channel == fading ? "gain" : "data", estimator)));
}

/* At the second antenna. */
static double complex seen(const char *tap, size_t symbol) {
    return sample_of(tapped(tap), FRAME, 2 * symbol + 1);
}

static double complex phase_at(size_t symbol) {
    return seen("g", symbol) / cabs(seen("g", symbol));
}

static double magnitude_at(size_t symbol) {
    return fabs(creal(seen("y", symbol) / phase_at(symbol)));
}

START_TEST(a_moving_average_is_the_mean_of_the_neighbours_that_exist) {
    const size_t span = (size_t[]){1, 7, 51, 101}[_i];
    estimate("bpsk", fading, text_of("type: moving-average, span: %zu", span), 5);
    for (size_t i = 0; i < LENGTH; i++) {
        tally near = {0};
        for (size_t k = 0; k < LENGTH; k++) {
            if (k <= i + span / 2 && i <= k + span / 2) {
                add_sample(&near, magnitude_at(k));
            }
        }
        ck_assert_double_lt(cabs(seen("a", i) - near.sum / near.n * phase_at(i)), 1e-5);
    }
}
END_TEST

START_TEST(the_wiener_filter_solves_the_wiener_hopf_equations) {
    estimate("bpsk", fading, "type: wiener, span: 9, noise_offset_db: -3", 5);
    for (size_t i = 0; i < LENGTH; i++) {
        const size_t first = ll_smaller(ll_larger(i, 4) - 4, LENGTH - 9);
        const double *weights = solve_wiener_hopf(0.02, pow(10, -0.8) / 2, 9, first, 1, i);
        double sum = 0;
        for (size_t k = 0; k < 9; k++) {
            sum += weights[k] * magnitude_at(first + k);
        }
        ck_assert_double_lt(cabs(seen("a", i) - sum * phase_at(i)), 1e-5);
        ck_assert_double_eq_tol(creal(seen("v", i)), pow(10, -0.8), 1e-6);
    }
}
END_TEST

START_TEST(none_keeps_the_phase_alone) {
    estimate("bpsk", fading, "type: none", 5);
    for (size_t i = 0; i < LENGTH; i++) {
        ck_assert_double_lt(cabs(seen("a", i) - phase_at(i)), 1e-6);
    }
}
END_TEST

START_TEST(blind_noise_is_one_and_a_half_times_the_scatter_of_the_magnitudes) {
    const char *type = (const char *[]){"perfect", "none", "moving-average", "wiener"}[_i];
    estimate("bpsk", fading, text_of("type: %s, noise: blind, noise_offset_db: 10", type), 5);
    tally errors = {0};
    for (size_t i = 0; i < LENGTH; i++) {
        add_sample(&errors, magnitude_at(i) - cabs(seen("a", i)));
    }
    const double scatter = (errors.squares - errors.sum * errors.sum / LENGTH) / (LENGTH - 1);
    for (size_t i = 0; i < LENGTH; i++) {
        ck_assert_double_eq_tol(creal(seen("v", i)) / (10 * 2 * 1.5 * scatter), 1, 1e-4);
    }
}
END_TEST

START_TEST(a_noise_offset_scales_the_llrs_over_awgn) {
    run_point(link_of(3, LENGTH, 64,
                      "modulator: bpsk, channel: awgn, channel-tap: {name: y}, estimator: "
                      "{noise_offset_db: 3}, demodulator: bpsk, receive-tap: {name: llrs}"));
    for (size_t i = 0; i < LENGTH; i++) {
        ck_assert_double_eq_tol(tapped("llrs")->values[i], 4 * tapped("y")->values[i], 1e-5);
    }
}
END_TEST

START_TEST(magnitudes_of_qam_are_not_taken_for_fading) {
    run_point(link_of(100, 4000, 64,
                      "modulator: {type: qam, order: 16}, channel: awgn, estimator: {type: "
                      "moving-average, span: 5}, receive-tap: {name: a, port: gain}"));
    tally gains = {0};
    for (size_t i = 0; i < (size_t)64 * 1000; i += 5) { /* windows that share no symbol */
        add_sample(&gains, creal(sample_of(tapped("a"), 0, i + 2)));
    }
    assert_mean_near(&gains, 1, 0, 0.006);
}
END_TEST

START_TEST(an_estimate_lies_between_knowing_and_ignoring_the_magnitude) {
    const ll_results *results = run_link(text_of(
        "%ssweep: {estimator: [%s, perfect, none]}",
        link_of(4, 400, 512,
                "encoder: {type: turbo, standard: umts}, interleaver: random, modulator: bpsk, "
                "channel: {type: rayleigh, doppler: 0.01}, decoder: {iterations: 2, siso: map}"),
        _i ? "wiener" : "{type: moving-average, span: 21}"));
    ck_assert_double_gt(lead_over_baseline(ll_results_at(results, 1)), TOLERATED_DEVIATIONS);
    ck_assert_double_lt(lead_over_baseline(ll_results_at(results, 2)), -TOLERATED_DEVIATIONS);
}
END_TEST

START_TEST(estimates_are_equal_on_every_isa) {
    const char *type = (const char *[]){"perfect", "none", "moving-average", "wiener", "pilot"}[_i];
    assert_same_on_every_isa(
        link_of(0, 150, 70,
                text_of("modulator: {type: psk, order: 8}, interleaver: random, channel: %s, "
                        "estimator: {type: %s, noise: blind}",
                        fading, type)));
}
END_TEST

START_TEST(estimates_without_meaning_are_refused) {
    static const char *const cases[][2] = {
        {"bpsk, channel: rayleigh, estimator: wiener", "channel \"rayleigh\" are independent"},
        {"bpsk, channel: rayleigh, estimator: pilot", "channel \"rayleigh\" are independent"},
        {"bpsk, channel: awgn, estimator: {type: wiener, span: 20}", "nearest are 19 and 21"},
        {"{type: qam, order: 16}, channel: awgn, estimator: {noise: blind}", "differ in magnitude"},
        {"{type: psk, order: 256}, channel: awgn, estimator: {noise: blind}", "one symbol"},
        {"bpsk, spreader: toy, channel: rayleigh, estimator: none",
         "estimator \"none\": the despreader \"toy\" has already used"},
        {"bpsk, channel: {type: multipath, paths: 3}, estimator: none",
         "estimator \"none\": the channel \"multipath\" has 3 paths"},
    };
    add_toy_spreader();
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(link_of(1, 8, 1, text_of("modulator: %s", cases[i][0])), cases[i][1]);
    }
}
END_TEST

SUITE(magnitudes) {
    tcase_add_loop_test(quick, a_moving_average_is_the_mean_of_the_neighbours_that_exist, 0, 4);
    tcase_add_test(quick, the_wiener_filter_solves_the_wiener_hopf_equations);
    tcase_add_test(quick, none_keeps_the_phase_alone);
    tcase_add_loop_test(quick, blind_noise_is_one_and_a_half_times_the_scatter_of_the_magnitudes, 0,
                        4);
    tcase_add_test(quick, a_noise_offset_scales_the_llrs_over_awgn);
    tcase_add_test(quick, magnitudes_of_qam_are_not_taken_for_fading);
    tcase_add_loop_test(long_runs, an_estimate_lies_between_knowing_and_ignoring_the_magnitude, 0,
                        2);
    tcase_add_loop_test(quick, estimates_are_equal_on_every_isa, 0, 5);
    tcase_add_test(quick, estimates_without_meaning_are_refused);
}
