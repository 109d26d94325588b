#include "plugins/channels/fading_links.h"
#include "plugins/estimators/equations.h"

/* Frames of 101 symbols have 11 pilots, beside symbols 0, 10, ... 100. */
static double error_at(double doppler, double n0, size_t span, size_t symbol) {
    double least = 1;
    for (size_t first = 0; first + span <= 11; first++) {
        const size_t last = first + span - 1;
        const bool is_nearest = (first == 0 || 10 * (first - 1 + last) <= 2 * symbol) &&
                                (last == 10 || 10 * (first + last + 1) > 2 * symbol);
        least =
            is_nearest ? solve_wiener_hopf(doppler, n0, span, 10 * first, 10, symbol)[span] : least;
    }
    return least;
}

/* An estimate with the error e leaves a Rayleigh gain of power 1 - e, and noise of N0 + e. */
START_TEST(bpsk_meets_the_closed_form_for_its_estimation_error) {
    static const struct {
        double doppler;
        size_t span;
        int n_antennas;
    } cases[] = {{0, 11, 1}, {0.01, 11, 1}, {0.03, 4, 1}, {0.02, 1, 1}, {0.02, 5, 2}};
    const double n0 = 0.1 * (101 + 11) / 101;
    double ber = 0;
    for (size_t symbol = 0; symbol < 101; symbol++) {
        const double error = error_at(cases[_i].doppler, n0, cases[_i].span, symbol);
        ber += rayleigh_ber((1 - error) / (n0 + error), cases[_i].n_antennas) / 101;
    }
    const char *stages =
        text_of("modulator: bpsk, channel: {type: rayleigh, doppler: %g, antennas: "
                "%d}, estimator: {type: pilot, spacing: 10, span: %zu}",
                cases[_i].doppler, cases[_i].n_antennas, cases[_i].span);
    assert_ber_is(run_point(link_of(10, 101, 50000, stages)), ber);
}
END_TEST

static void estimate(const char *stages, const char *pilot, size_t n_symbols, size_t n_frames) {
    run_point(link_of(5, n_symbols, n_frames,
                      text_of("modulator: bpsk, %s, %s, estimator: {type: pilot, %s}, %s, %s",
                              stages, tap_of("channel", "g", "gain", n_frames), pilot,
                              tap_of("receive", "a", "gain", n_frames),
                              tap_of("receive", "v", "variance", n_frames))));
}

static tally squared_errors(size_t index) {
    tally errors = {0};
    for (size_t frame = 0; frame < tapped("g")->n_frames; frame++) {
        const double complex truth = sample_of(tapped("g"), frame, index);
        add_sample(&errors, pow(cabs(sample_of(tapped("a"), frame, index) - truth), 2));
    }
    return errors;
}

START_TEST(the_variance_counts_the_error_at_each_symbol) {
    estimate("channel: {type: rice, k: 1, doppler: 0.03}", text_of("spacing: 8, span: %d", _i), 38,
             2048);
    const double n0 = pow(10, -0.5) * (38 + 5) / 38;
    for (size_t symbol = 0; symbol < 38; symbol++) {
        const double error = (double)tapped("v")->values[symbol] - n0;
        const tally errors = squared_errors(symbol);
        assert_mean_near(&errors, error, 0, 0.12 * error);
    }
}
END_TEST

/* K pilots with noise v leave of a constant gain of power p the error 1 / (1 / p + K / v). */
START_TEST(carriers_share_a_pilot_and_each_path_has_its_own_filter) {
    add_toy_spreader();
    estimate(text_of("spreader: {type: toy, carriers: 2, block: 4}, channel: {type: multipath, "
                     "delays: [0, 3], powers_db: [0, -10], normalize: first, doppler: 0, antennas: "
                     "2, carriers: %s}",
                     _i ? "common" : "independent"),
             "spacing: 4", 12, 2048);
    const double noise = pow(10, -0.5) * 1.25 * (_i ? 1 : 2);
    for (size_t i = 0; i < 8; i++) {
        const double error = 1 / ((i % 2 ? 10 : 1) + 3 / noise);
        const tally errors = squared_errors(40 + i);
        assert_mean_near(&errors, error, 0, 0.12 * error);
    }
}
END_TEST

START_TEST(blind_pilots_find_the_noise_level) {
    const char *channel = "channel: {type: rayleigh, doppler: 0.01}";
    estimate(channel, "spacing: 4", 200, 64);
    const double known = tapped("v")->values[100];
    estimate(channel, "spacing: 4, noise: blind", 200, 512);
    tally variances = {0};
    for (size_t frame = 0; frame < 512; frame++) {
        add_sample(&variances, creal(sample_of(tapped("v"), frame, 100)) / known);
    }
    assert_mean_near(&variances, 1, 0, 0.03);
    ck_assert_double_gt(variances.squares / 512 - pow(variances.sum / 512, 2), 0.5 / 50);
}
END_TEST

START_TEST(over_awgn_pilots_cost_their_energy) {
    const ll_result *result = run_point(link_of(
        7, 200, 2000, "modulator: bpsk, channel: awgn, estimator: {type: pilot, spacing: 1}"));
    assert_rate_is(result->bit_errors, result->bits, q_function(sqrt(pow(10, 0.7))));
}
END_TEST

START_TEST(without_noise_pilots_lose_no_bit) {
    const char *stages = text_of("modulator: {type: qam, order: 16}, channel: {type: rice, k: 10, "
                                 "doppler: 0.005}, estimator: {type: pilot, noise: %s}",
                                 _i ? "blind" : "known");
    ck_assert_uint_eq(run_point(link_of(200, 2000, 64, stages))->bit_errors, 0);
}
END_TEST

SUITE(pilot) {
    tcase_add_loop_test(long_runs, bpsk_meets_the_closed_form_for_its_estimation_error, 0, 5);
    tcase_add_loop_test(quick, the_variance_counts_the_error_at_each_symbol, 1, 4);
    tcase_add_loop_test(quick, carriers_share_a_pilot_and_each_path_has_its_own_filter, 0, 2);
    tcase_add_test(quick, blind_pilots_find_the_noise_level);
    tcase_add_test(quick, over_awgn_pilots_cost_their_energy);
    tcase_add_loop_test(quick, without_noise_pilots_lose_no_bit, 0, 2);
}
