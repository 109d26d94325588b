#include "plugins/channels/fading_links.h"

static const char *const rules[] = {"mrc", "selection", "average"};

static const char *stages_of(const char *modulator, const char *fading, const char *rule) {
    return text_of("modulator: %s, channel: {type: rayleigh, %s}, combiner: %s", modulator, fading,
                   rule);
}

START_TEST(two_antennas_meet_the_closed_forms) {
    /* The larger of two exponentials has twice their density, less that of one with half the mean.
     * The rate of equal gains is Zhang's. */
    const double snr = pow(10, 0.4);
    const double rates[] = {rayleigh_ber(snr, 2),
                            2 * rayleigh_ber(snr, 1) - rayleigh_ber(snr / 2, 1),
                            (1 - sqrt(1 - pow(1 + snr, -2))) / 2};
    const char *fading = _i / 3 % 2 ? "antennas: 2, doppler: 0.05" : "antennas: 2";
    const char *modulator = _i / 6 ? "{type: qam, order: 4}" : "bpsk";
    assert_ber_is(run_point(link_of(4, 1000, 1500, stages_of(modulator, fading, rules[_i % 3]))),
                  rates[_i % 3]);
}
END_TEST

START_TEST(four_antennas_are_combined_unasked) {
    assert_ber_is(
        run_point(link_of(0, 200, 3000, "modulator: bpsk, channel: {type: rayleigh, antennas: 4}")),
        rayleigh_ber(1, 4));
}
END_TEST

START_TEST(the_gain_and_variance_describe_what_comes_out) {
    run_point(
        link_of(2, 100, 64,
                text_of("modulator: {type: qam, order: 16}, transmit-tap: {name: x}, channel: "
                        "{type: rice, k: 1, doppler: 0.1, antennas: 3}, combiner: %s, "
                        "receive-tap: {name: y}, receive-tap: {name: g, port: gain}, "
                        "receive-tap: {name: v, port: variance}",
                        rules[_i])));
    tally noise = {0};
    for (size_t i = 0; i < 64 * tapped("v")->n_values; i++) {
        const double complex clean = sample_of(tapped("g"), 0, i) * sample_of(tapped("x"), 0, i);
        add_sample(&noise, pow(cabs(sample_of(tapped("y"), 0, i) - clean), 2) /
                               creal(sample_of(tapped("v"), 0, i)));
    }
    assert_mean_near(&noise, 1, 0, 0.12);
}
END_TEST

START_TEST(mrc_adds_the_llrs_of_antennas_whose_noise_differs) {
    run_point(link_of(2, 20, 64,
                      "modulator: bpsk, channel: {type: rayleigh, doppler: 0.1, antennas: 2}, "
                      "estimator: {noise: blind}, receive-tap: {name: y}, receive-tap: {name: g, "
                      "port: gain}, receive-tap: {name: v, port: variance}, combiner: mrc, "
                      "demodulator: bpsk, receive-tap: {name: llrs}"));
    for (size_t i = 0; i < 64 * tapped("llrs")->n_values; i++) {
        double sum = 0;
        for (size_t k = 2 * i; k < 2 * i + 2; k++) {
            sum += 4 * creal(conj(sample_of(tapped("g"), 0, k)) * sample_of(tapped("y"), 0, k) /
                             sample_of(tapped("v"), 0, k));
        }
        ck_assert_double_eq_tol(tapped("llrs")->values[i], sum, 1e-3);
    }
}
END_TEST

START_TEST(combiners_work_on_every_isa_and_without_noise) {
    const char *stages =
        stages_of("{type: qam, order: 16}", "antennas: 3, doppler: 0.1", rules[_i]);
    assert_same_on_every_isa(link_of(0, 101, 70, stages));
    ck_assert_uint_eq(run_point(link_of(200, 101, 70, stages))->bit_errors, 0);
}
END_TEST

SUITE(combiners) {
    tcase_add_loop_test(long_runs, two_antennas_meet_the_closed_forms, 0, 12);
    tcase_add_test(quick, four_antennas_are_combined_unasked);
    tcase_add_loop_test(quick, the_gain_and_variance_describe_what_comes_out, 0, 3);
    tcase_add_test(quick, mrc_adds_the_llrs_of_antennas_whose_noise_differs);
    tcase_add_loop_test(quick, combiners_work_on_every_isa_and_without_noise, 0, 3);
}
