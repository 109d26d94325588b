/* Estimates against closed forms, and against counts. */
#include "core/study/rare/support.h"

#define CODE_7_5 "encoder: {type: convolutional, feedforward: [7, 5]}"

static double from_db(double db) {
    return pow(10, db / 10);
}

static double choose(double n, double k) {
    return exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1));
}

static double more_flips_than(int t, int n, double p) {
    double sum = 0;
    for (int k = t + 1; k <= n; k++) {
        sum += choose(n, k) * pow(p, k) * pow(1 - p, n - k);
    }
    return sum;
}

/* BPSK with maximal-ratio combining of Rayleigh branches (Proakis). */
static double with_diversity(int n_branches, double snr) {
    const double mu = sqrt(snr / (1 + snr));
    const double wrong = 0.5 / ((1 + snr) * (1 + mu));
    double sum = 0;
    for (int k = 0; k < n_branches; k++) {
        sum += choose(n_branches - 1 + k, k) * pow(1 - wrong, k);
    }
    return pow(wrong, n_branches) * sum;
}

START_TEST(rates_near_1e_15_are_those_of_the_closed_forms) {
    const double at_code = 2 * from_db(12.5) * 6 / 16; /* with the tail */
    const struct {
        const char *yaml;
        double fer;
    } links[] = {
        {"ebn0_db: 15.2\nchain: [source: {bits: 3}, modulator: bpsk, channel: awgn]",
         3 * q_function(sqrt(2 * from_db(15.2)))},
        {"ebn0_db: 19\nchain: [source: {bits: 4}, modulator: {type: qam, order: 16}, channel: "
         "awgn]",
         3 * q_function(sqrt(0.8 * from_db(19)))},
        {"ebn0_db: 35\nchain: [source: {bits: 1}, modulator: bpsk, channel: {type: rayleigh, "
         "antennas: 4}]",
         with_diversity(4, from_db(35))},
        {"chain: [source: {bits: 1}, encoder: {type: repetition, times: 9}, channel: {type: bsc, "
         "p: "
         "4e-4}]",
         more_flips_than(4, 9, 4e-4)},
        /* The data are right if all four flips hit the 18 parity bits, and the decoder gives up. */
        {"chain: [source: {bits: 45}, encoder: {type: bch, length: 63}, channel: {type: bsc, p: "
         "7e-6}]",
         more_flips_than(3, 63, 7e-6) * (1 - choose(18, 4) / choose(63, 4))},
        /* The union bound: 6 data bits have 6 code words of weight 5, and 9 of weight 6. */
        {"ebn0_db: 12.5\nchain: [source: {bits: 6}, " CODE_7_5 ", modulator: bpsk, channel: awgn, "
         "decoder: viterbi]",
         6 * q_function(sqrt(5 * at_code)) + 9 * q_function(sqrt(6 * at_code))}};
    const ll_result *result = last_of(estimate_link(text_of("%s" ROUGHLY, links[_i].yaml)));
    ck_assert_double_lt(links[_i].fer, 1e-14);
    assert_estimate_is(result, links[_i].fer, 0);
    ck_assert_double_gt(result->estimate->plain_frames, 1e8 * (double)result->frames);
}
END_TEST

START_TEST(high_rates_are_counted_and_low_ones_estimated) {
    const ll_results *results = estimate_link(
        "ebn0_db: [0, 6, 8]\nchain: [source: {bits: 2}, modulator: bpsk, channel: awgn]");
    for (size_t i = 0; i < 3; i++) {
        const ll_result *result = ll_results_at(results, i);
        const double ber = q_function(sqrt(2 * from_db(result->ebn0_db)));
        ck_assert_int_eq(result->estimate->standing, i ? LL_ESTIMATED : LL_COUNTED);
        assert_estimate_is(result, 1 - pow(1 - ber, 2), 0);
        ck_assert_double_eq_tol(result->ber.value / result->fer.value, 1 / (2 - ber), 0.02);
        ck_assert_double_le(result->fer.high - result->fer.low, 0.4 * result->fer.value);
    }
}
END_TEST

/* With a true share of 95%, fewer than 33 of 40 come once in 1400 times. */
START_TEST(the_intervals_hold_the_truth) {
    const double fer = q_function(sqrt(2 * from_db(12)));
    size_t n_held = 0;
    for (int seed = 1; seed <= 40; seed++) {
        const ll_result *result =
            last_of(estimate_link(text_of("seed: %d\nebn0_db: 12\nchain: [source: {bits: 1}, "
                                          "modulator: bpsk, channel: awgn]" ROUGHLY,
                                          seed)));
        n_held += result->fer.low < fer && fer < result->fer.high;
        ck_assert_double_lt(result->fer.high, 3 * result->fer.low);
    }
    ck_assert_uint_ge(n_held, 33);
}
END_TEST

/* Two random codes of 16 chips differ in k of them, and the decorrelator keeps 1 - (1 - k / 8)^2 of
 * the energy. Most of the FER then comes from the rarest k. */
START_TEST(the_worst_random_codes_are_reached) {
    double fer = 0;
    for (int k = 0; k <= 16; k++) {
        fer +=
            choose(16, k) / 65536 * q_function(sqrt(2 * from_db(12) * (1 - pow(1 - k / 8.0, 2))));
    }
    assert_estimate_is(
        last_of(estimate_link(
            "ebn0_db: 12\nchain: [source: {bits: 1}, modulator: bpsk, spreader: {type: ds, code: "
            "random, length: 16, users: 2}, channel: awgn, despreader: decorrelator]" ROUGHLY)),
        fer, 0);
}
END_TEST

/* Each draws its random numbers in another way. */
START_TEST(estimates_agree_with_counts) {
    static const char *const links[] = {
        "ebn0_db: 3.5\nchain: [source: {bits: 40}, encoder: {type: turbo, standard: umts}, "
        "modulator: "
        "bpsk, channel: awgn, decoder: {siso: max-log-map, iterations: 4, stop: hda}]",
        "ebn0_db: 14\nchain: [source: {bits: 3}, modulator: bpsk, spreader: {type: ds, code: "
        "random, "
        "length: 8, users: 3, asynchronous: true}, channel: awgn]",
        "ebn0_db: 8.5\niterate: {passes: 2}\nchain: [source: {bits: 4}, " CODE_7_5 ", interleaver: "
        "{type: random, per_frame: true}, modulator: bpsk, channel: {type: isi, taps: [0.8, 0.6]}, "
        "equalizer: map, decoder: {type: bcjr, siso: max-log-map}]",
        "ebn0_db: 8\nharq: {transmissions: 3}\nchain: [source: {bits: 2}, modulator: bpsk, "
        "channel: "
        "rayleigh]",
        "chain: [source: {bits: 2}, encoder: {type: repetition, times: 12}, channel: {type: bec, "
        "p: "
        "0.6}]",
        "ebn0_db: 10\nchain: [source: {bits: 4}, modulator: bpsk, spreader: {type: ds, code: "
        "random, length: 16, users: 3}, channel: awgn, despreader: sic]",
        /* It refuses the levels at which this code would lose 2%. */
        "esn0_db: -1\nchain: [source: {bits: 1}, encoder: {type: repetition, times: 15}, channel: "
        "{type: gilbert-elliott, doppler: 0.25, threshold_db: 0}]"};
    const ll_result *counted = run_point(text_of("%s\nuntil: {frame_errors: 300}", links[_i]));
    const ll_result *estimated = last_of(estimate_link(text_of("%s" ROUGHLY, links[_i])));
    ck_assert_int_eq(estimated->estimate->standing, LL_ESTIMATED);
    assert_estimate_is(estimated, counted->fer.value, 1 / sqrt((double)counted->frame_errors));
}
END_TEST

SUITE(rare_exact) {
    tcase_add_test(quick, high_rates_are_counted_and_low_ones_estimated);
    tcase_add_loop_test(long_runs, rates_near_1e_15_are_those_of_the_closed_forms, 0, 6);
    tcase_add_test(long_runs, the_worst_random_codes_are_reached);
    tcase_add_test(long_runs, the_intervals_hold_the_truth);
    tcase_add_loop_test(long_runs, estimates_agree_with_counts, 0, 7);
}
