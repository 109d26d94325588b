/* The estimator "pilot" among other users, and in a loop. */
#include "plugins/estimators/oracle.h"

#define BPSK "modulator: bpsk, "
#define QPSK "modulator: {type: qam, order: 4}, "
#define FLAT "channel: {type: rayleigh, doppler: 0.01}, estimator: pilot"
#define ECHOES "channel: {type: multipath, paths: 3, doppler: 0.005}, estimator: pilot"

/* ---- Other users ---- */

/* Frames of 8 blocks with 4 pilots. The gains stand still. */
static void estimate_still_gains(const char *spreader, const char *paths, size_t n_bits) {
    run_point(link_of(10, n_bits, 4096,
                      text_of(BPSK "spreader: %s, channel: {type: multipath, doppler: 0, %s}, %s, "
                                   "estimator: {type: pilot, spacing: 2}, %s, despreader: {}",
                              spreader, paths, tap_of("channel", "g", "gain", 4096),
                              tap_of("receive", "a", "gain", 4096))));
}

static double squared_error(const char *truth, const char *estimate, size_t frame, size_t index) {
    return pow(
        cabs(sample_of(tapped(estimate), frame, index) - sample_of(tapped(truth), frame, index)),
        2);
}

static void assert_error_is(const char *truth, const char *estimate, size_t index, double error) {
    tally errors = {0};
    for (size_t frame = 0; frame < tapped(truth)->n_frames; frame++) {
        add_sample(&errors, squared_error(truth, estimate, frame, index));
    }
    assert_mean_near(&errors, error, 0, 0.15 * error);
}

/* K pilots with the variance v leave of a gain of unit power the error 1 / (1 + K / v). */
START_TEST(pilots_meet_the_power_that_the_codes_let_through) {
    static const struct {
        const char *spreader;
        double interference;
    } cases[] = {
        {"{type: ds, code: walsh, length: 8, users: 8}", 0},
        {"{type: ds, code: random, length: 8, users: 5, interferer_db: 10}", 40.0 / 8},
        {"{type: ds, code: random, length: 8, users: 5, model: gaussian}", 4.0 / 8},
        {"{type: ds, code: random, length: 8, users: 7, asynchronous: true}", 6 * 2.0 / 24},
        {"{type: ds, code: m-sequence, length: 7, users: 3, interferer_db: 20}", 200.0 / 49},
        {"{type: mc, length: 8, users: 8}", 0}};
    estimate_still_gains(cases[_i].spreader, "paths: 1", 8);
    assert_error_is("g", "a", 0, 1 / (1 + 4 / (0.15 + cases[_i].interference)));
}
END_TEST

/* A gap of one sample turns subcarrier i of 4 by i quarter turns. Each of the Walsh codes ++-- and
 * +--+ then puts half of the other path's power into the first user's pilot. */
START_TEST(in_the_downlink_other_users_come_in_over_the_other_paths) {
    estimate_still_gains(text_of("{type: mc, length: 4, users: %d}", _i), "paths: 2", 8);
    assert_error_is("g", "a", 1, 1 / (2 + 4 / (0.15 + 0.5 * 0.5 * (_i - 2))));
}
END_TEST

/* The RAKE receiver works out the same power from the codes' cross-correlations. */
START_TEST(late_users_disturb_a_pilot_as_much_as_a_symbol) {
    const char *air =
        text_of(BPSK "spreader: {type: ds, code: %s, users: 4, asynchronous: true}, channel: awgn",
                _i ? "walsh, length: 8" : "gold, length: 7");
    run_point(link_of(
        100, 1, 1, text_of("%s, despreader: {}, %s", air, tap_of("receive", "v", "variance", 1))));
    const double interference = tapped("v")->values[0];
    run_point(link_of(100, 1, 1,
                      text_of("%s, estimator: pilot, %s, despreader: {}", air,
                              tap_of("receive", "v", "variance", 1))));
    ck_assert_double_eq_tol(tapped("v")->values[0], 1 / (1 + 1 / interference), 1e-5);
}
END_TEST

START_TEST(a_pilot_suffers_most_when_the_other_user_is_strong) {
    run_point(link_of(
        30, 1, 4096,
        text_of(
            BPSK "spreader: {type: ds, code: random, length: 16, users: 2, asynchronous: true}, "
                 "channel: {type: rayleigh, doppler: 0}, %s, estimator: pilot, %s, despreader: {}",
            tap_of("channel", "g", "user_gain", 4096), tap_of("receive", "a", "user_gain", 4096))));
    const double weight = 1 / (1 + 0.002 + 1.0 / 24);
    for (size_t user = 0; user < 2; user++) {
        tally ratios = {0};
        for (size_t frame = 0; frame < 4096; frame++) {
            const double complex noise =
                sample_of(tapped("a"), frame, user) / weight - sample_of(tapped("g"), frame, user);
            add_sample(&ratios,
                       pow(cabs(noise), 2) /
                           (0.002 + pow(cabs(sample_of(tapped("g"), frame, 1 - user)), 2) / 24));
        }
        assert_mean_near(&ratios, 1, 0, 0.1);
    }
}
END_TEST

/* ---- In a loop ---- */

enum {
    N_SYMBOLS = 31,
    N_PILOTS = 4, /* beside the symbols 0, 10, 20 and 30 */
    N_KNOWN = N_SYMBOLS - 1 + N_PILOTS
};

/* Conditions the gains' covariance on one noisy observation after another. */
static double error_given_the_others(double doppler, double n0, size_t symbol) {
    double covariance[N_SYMBOLS][N_SYMBOLS];
    for (int i = 0; i < N_SYMBOLS * N_SYMBOLS; i++) {
        const int lag = i / N_SYMBOLS - i % N_SYMBOLS;
        covariance[i / N_SYMBOLS][i % N_SYMBOLS] = j0(2 * M_PI * doppler * lag);
    }
    for (size_t known = 0; known < N_KNOWN; known++) {
        const size_t at =
            known < N_PILOTS ? 10 * known : (symbol + 1 + known - N_PILOTS) % N_SYMBOLS;
        double column[N_SYMBOLS];
        memcpy(column, covariance[at], sizeof column);
        for (int i = 0; i < N_SYMBOLS * N_SYMBOLS; i++) {
            covariance[i / N_SYMBOLS][i % N_SYMBOLS] -=
                column[i / N_SYMBOLS] * column[i % N_SYMBOLS] / (column[at] + n0);
        }
    }
    return covariance[symbol][symbol];
}

START_TEST(with_certain_priors_every_other_symbol_is_a_pilot) {
    const double doppler = (const double[]){0, 0.01, 0.06}[_i];
    const double n0 = pow(10, -0.5) * (N_SYMBOLS + N_PILOTS) / N_SYMBOLS;
    const ll_result *result = run_oracle((oracle_link){
        .ebn0_db = 5,
        text_of(
            BPSK
            "channel: {type: rayleigh, doppler: %g}, %s, estimator: pilot, %s, %s, demodulator: {}",
            doppler, tap_of("channel", "g", "gain", 8192), tap_of("receive", "a", "gain", 8192),
            tap_of("receive", "v", "variance", 1)),
        .deviation = CERTAIN,
        .bits = N_SYMBOLS,
        .frames = 8192});
    double ber = 0;
    for (size_t symbol = 0; symbol < N_SYMBOLS; symbol++) {
        const double error = error_given_the_others(doppler, n0, symbol);
        ck_assert_double_eq_tol(tapped("v")->values[symbol], n0 + error, 1e-3 * error);
        assert_error_is("g", "a", symbol, error);
        ber += rayleigh_ber((1 - error) / (n0 + error), 1) / N_SYMBOLS;
    }
    assert_ber_is(result, ber);
}
END_TEST

/* The rows of docs/llrs.md. */
static const struct {
    oracle_link link;
    double best_scale;
} links[] = {
    /* An equaliser draws on the gains of the whole frame, so that it gets a trace of its priors
       back. */
    {{.ebn0_db = 6, BPSK ECHOES ", equalizer: mmse"}, 0.99},
    {{.ebn0_db = 4, BPSK FLAT}, 1.00},
    {{.ebn0_db = 4,
      QPSK "channel: {type: rice, k: 2, doppler: 0.03, antennas: 2}, estimator: {type: pilot, "
           "spacing: 5, span: 4}"},
     1.02},
    {{.ebn0_db = 7, "modulator: {type: qam, order: 16}, " FLAT}, 1.01},
    {{.ebn0_db = 6, BPSK "spreader: {type: ds, length: 31}, " ECHOES}, 1.00},
    {{.ebn0_db = 6,
      BPSK "spreader: {type: ds, code: random, length: 8, users: 4, asynchronous: true}, " FLAT},
     0.95},
    {{.ebn0_db = 8, QPSK "spreader: {type: mc, length: 4, subcarriers: 8, prefix: 2}, " ECHOES, 4},
     0.92},
    {{.ebn0_db = 8, BPSK "spreader: {type: occ, length: 4}, " FLAT, 2}, 0.89},
    {{.ebn0_db = 8,
      BPSK "spreader: {type: occ, length: 4, codes: 2}, channel: {type: rayleigh, doppler: "
           "0.005, carriers: common}, estimator: pilot"},
     1.00},
};

START_TEST(no_symbol_gets_its_own_prior_back_through_the_gains) {
    oracle_link link = links[_i].link;
    link.deviation = 3;
    link.frames = 8;
    assert_extrinsic(link);
}
END_TEST

START_TEST(decoded_symbols_lower_the_error_rate_and_the_llrs_keep_their_scale) {
    oracle_link link = links[_i].link;
    link.frames = 512;
    link.bits = 400;
    link.passes = 1;
    const ll_result *first = run_oracle(link);
    link.deviation = 3;
    link.passes = 3;
    const ll_result *later = run_oracle(link);
    assert_best_scale_is(links[_i].best_scale, 0.01);
    ck_assert_double_lt(later->ber.value, 0.97 * first->ber.value);
}
END_TEST

START_TEST(priors_that_say_nothing_leave_the_estimates_of_the_pilots) {
    oracle_link link = {.ebn0_db = 4,
                        BPSK FLAT ", receive-tap: {name: a, port: gain}, demodulator: {}",
                        .passes = 1};
    run_oracle(link);
    const tapped_port *first = tapped("a");
    link.passes = 2;
    run_oracle(link);
    for (size_t i = 0; i < 64 * first->n_values; i++) {
        ck_assert_double_eq_tol(tapped("a")->values[i], first->values[i], 2e-3);
    }
}
END_TEST

START_TEST(a_loop_counts_the_same_on_every_isa) {
    oracle_link link = links[_i].link;
    link.deviation = 2;
    link.bits = 40;
    link.frames = 70;
    assert_same_on_every_isa(oracle_yaml(link));
}
END_TEST

START_TEST(without_noise_a_loop_loses_no_bit) {
    const char *stages =
        text_of("modulator: {type: qam, order: 64}, channel: {type: rice, k: 10, doppler: 0.005}, "
                "estimator: {type: pilot, noise: %s}",
                _i % 2 ? "blind" : "known");
    ck_assert_uint_eq(
        run_oracle(
            (oracle_link){.ebn0_db = 200, stages, .deviation = _i < 2 ? 0 : CERTAIN, .bits = 1800})
            ->bit_errors,
        0);
}
END_TEST

/* Without a spreader each user has an estimator of its own. The RAKE receiver decodes only one. */
START_TEST(a_loop_closes_with_users_that_are_apart_or_not_decoded) {
    oracle_link link = {.ebn0_db = 4,
                        _i ? BPSK "spreader: {type: ds, code: walsh, length: 4}, " FLAT : BPSK FLAT,
                        .deviation = 3,
                        .frames = 256};
    const ll_result *alone = run_oracle(link);
    link.users = 3;
    const ll_result *among_others = run_oracle(link);
    ck_assert_double_eq_tol(among_others->ber.value, alone->ber.value, 0.002 * alone->ber.value);
}
END_TEST

/* With certain priors, no user disturbs another. Its gains are known nearly as well as if it were
 * alone. */
START_TEST(a_multiuser_detector_works_on_the_estimates_of_all_users) {
    oracle_link link = {
        .ebn0_db = 4,
        text_of(BPSK "spreader: {type: ds, code: random, length: 8, asynchronous: %s}, " FLAT
                     ", despreader: pic",
                _i ? "true" : "false"),
        .deviation = CERTAIN,
        .frames = 1024,
        .passes = 3};
    const ll_result *alone = run_oracle(link);
    link.users = 4;
    assert_agree(ber_of(run_oracle(link)), ber_of(alone), 0.03 * alone->ber.value,
                 0.3 * alone->ber.value);
}
END_TEST

START_TEST(a_loop_without_chips_is_said_to_be_in_vain) {
    const oracle_link link = {.ebn0_db = 4, BPSK "spreader: {type: ds, model: gaussian}, " FLAT};
    ck_assert_ptr_nonnull(
        strstr(warnings_on(oracle_yaml(link)), "no stage of the loop can use priors"));
}
END_TEST

SUITE(tracking) {
    tcase_add_loop_test(quick, pilots_meet_the_power_that_the_codes_let_through, 0, 6);
    tcase_add_loop_test(quick, in_the_downlink_other_users_come_in_over_the_other_paths, 2, 5);
    tcase_add_loop_test(quick, late_users_disturb_a_pilot_as_much_as_a_symbol, 0, 2);
    tcase_add_test(quick, a_pilot_suffers_most_when_the_other_user_is_strong);
    tcase_add_loop_test(quick, with_certain_priors_every_other_symbol_is_a_pilot, 0, 3);
    tcase_add_loop_test(quick, no_symbol_gets_its_own_prior_back_through_the_gains, 1,
                        LL_COUNT(links));
    tcase_add_loop_test(long_runs,
                        decoded_symbols_lower_the_error_rate_and_the_llrs_keep_their_scale, 0,
                        LL_COUNT(links));
    tcase_add_test(quick, priors_that_say_nothing_leave_the_estimates_of_the_pilots);
    tcase_add_loop_test(quick, a_loop_counts_the_same_on_every_isa, 4, 8);
    tcase_add_loop_test(quick, without_noise_a_loop_loses_no_bit, 0, 4);
    tcase_add_loop_test(quick, a_loop_closes_with_users_that_are_apart_or_not_decoded, 0, 2);
    tcase_add_loop_test(long_runs, a_multiuser_detector_works_on_the_estimates_of_all_users, 0, 2);
    tcase_add_test(quick, a_loop_without_chips_is_said_to_be_in_vain);
}
