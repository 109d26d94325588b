/* Error rates over flat fading, and what the fading channels refuse. */
#include "plugins/channels/fading_links.h"

static const char *uncoded(double ebn0_db, size_t n_frames, const char *channel) {
    return link_of(ebn0_db, 200, n_frames, text_of("modulator: bpsk, channel: {%s}", channel));
}

START_TEST(bpsk_over_rayleigh_fading_has_one_error_rate_at_any_doppler) {
    static const char *const channels[] = {"rayleigh",
                                           "rayleigh, doppler: 0",
                                           "rayleigh, doppler: 0.001",
                                           "rayleigh, doppler: 0.1",
                                           "rayleigh, doppler: 0.4",
                                           "rayleigh, doppler: 0.001, generator: sinusoids",
                                           "rayleigh, doppler: 0.02, generator: sinusoids",
                                           "multipath, paths: 1",
                                           "rice, k: 0",
                                           "nakagami, m: 1"};
    assert_ber_is(run_point(uncoded(10, 50000, text_of("type: %s", channels[_i]))),
                  rayleigh_ber(10, 1));
}
END_TEST

START_TEST(qpsk_has_the_error_rate_of_bpsk) {
    const char *stages = text_of("modulator: {type: qam, order: 4}, channel: {type: rayleigh%s}",
                                 _i ? ", doppler: 0.1" : "");
    assert_ber_is(run_point(link_of(10, 201, 2000, stages)), rayleigh_ber(10, 1));
}
END_TEST

/* Equations (3.3) to (3.11) of Tjahjadi's thesis, at times far apart. */
static measured jakes_ber(double snr) {
    tally errors = {0};
    for (int i = 0; i < 100000; i++) {
        const double angle = 1e6 * random_uniform();
        double complex gain = M_SQRT2 * cos(angle);
        for (int n = 1; n <= 8; n++) {
            gain +=
                2 * cexp((double complex)I * M_PI * n / 9) * cos(angle * cos(2 * M_PI * n / 34));
        }
        add_sample(&errors, q_function(cabs(gain) * sqrt(2 * snr / 17)));
    }
    return mean_of(&errors);
}

START_TEST(jakes_is_the_model_of_the_thesis_and_about_8_percent_low) {
    const ll_result *result =
        run_point(uncoded(10, 20000, "type: rayleigh, doppler: 0.02, generator: jakes"));
    const double usual = rayleigh_ber(10, 1);
    assert_agree(ber_of(result), jakes_ber(10), 0, 0.045 * usual);
    /* The manual gives the model's shortfall to a whole percent. */
    assert_agree(ber_of(result), (measured){0.92 * usual, 0}, 0.005 * usual, 0.03 * usual);
}
END_TEST

/* Craig's form of Q, integrated over the moment-generating function of the power. */
static double integrated_ber(bool is_rice, double shape, double snr) {
    const int n_steps = 2000;
    double sum = 0;
    for (int i = 0; i < n_steps; i++) {
        const double s = snr / pow(sin(M_PI / 2 * (i + 0.5) / n_steps), 2);
        sum += is_rice ? (1 + shape) / (1 + shape + s) * exp(-shape * s / (1 + shape + s))
                       : pow(1 + s / shape, -shape);
    }
    return sum / (2 * n_steps);
}

START_TEST(rice_and_nakagami_meet_numerical_integration) {
    static const double shapes[] = {0.5, 1.7, 4, 30, 1000};
    const bool is_rice = _i % 2;
    const double shape = shapes[_i / 4];
    const char *channel = text_of("type: %s: %g%s", is_rice ? "rice, k" : "nakagami, m", shape,
                                  _i / 2 % 2 ? ", doppler: 0.05" : "");
    assert_ber_is(run_point(uncoded(6, 15000, channel)),
                  integrated_ber(is_rice, shape, pow(10, 0.6)));
}
END_TEST

START_TEST(faded_counts_are_equal_on_every_isa) {
    static const char *const channels[] = {
        "rayleigh",
        "rayleigh, doppler: 0.01, antennas: 2",
        "rayleigh, doppler: 0.3",
        "rayleigh, doppler: 0.1, generator: sinusoids, sinusoids: 5",
        "rayleigh, doppler: 0.01, generator: jakes",
        "rice, k: 2, antennas: 3",
        "rice, k: 2, doppler: 0",
        "nakagami, m: 0.7",
        "nakagami, m: 3, doppler: 0.05"};
    assert_same_on_every_isa(
        link_of(0, 601, 70, text_of("modulator: bpsk, channel: {type: %s}", channels[_i])));
}
END_TEST

START_TEST(counts_do_not_depend_on_threads_or_on_other_variants) {
    const char *yaml = uncoded(3, 3000, "type: rice, k: 1, doppler: 0.03, antennas: 2");
    const ll_result *alone = run_point(yaml);
    use_threads(2);
    const ll_results *results = run_link(text_of(
        "%scompare: {a: {}, b: {estimator: pilot}, c: {modulator: {type: psk, order: 8}}}", yaml));
    ck_assert_uint_eq(ll_results_at(results, 0)->bit_errors, alone->bit_errors);
}
END_TEST

START_TEST(parameters_that_would_be_ignored_are_refused) {
    static const char *const cases[][2] = {
        {"rayleigh, generator: jakes", "give \"doppler\" too"},
        {"rayleigh, doppler: 0.1, sinusoids: 8", "generator: sinusoids"},
        {"rayleigh, carriers: common", "not several carriers"},
        {"multipath", "it has no paths"},
        {"multipath, paths: 2", "the channel \"multipath\" has 2 paths, and no despreader"},
        {"multipath, paths: 2, profile: epa", "both \"paths\" and \"profile\""},
        {"multipath, delays: [0, 1], decay: 1", "\"decay\" goes with \"paths\""},
        {"multipath, paths: 2, sample_rate: 1e6", "\"sample_rate\" goes with \"profile\""},
        {"multipath, delays: [0, 1], powers_db: [0]", "1 powers for 2 delays"},
        {"multipath, delays: [1, 2]", "path 1 cannot"},
        {"multipath, delays: [0, 2, 2]", "path 3 cannot"},
        {"multipath, profile: eva", "sample_rate: 7.68e6"},
        {"rayleigh}, channel: {type: awgn", "cannot follow the channel \"rayleigh\""},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(uncoded(1, 1, text_of("type: %s", cases[i][0])), cases[i][1]);
    }
}
END_TEST

SUITE(fading_rates) {
    tcase_add_loop_test(long_runs, bpsk_over_rayleigh_fading_has_one_error_rate_at_any_doppler, 0,
                        10);
    tcase_add_loop_test(quick, qpsk_has_the_error_rate_of_bpsk, 0, 2);
    tcase_add_test(long_runs, jakes_is_the_model_of_the_thesis_and_about_8_percent_low);
    tcase_add_loop_test(long_runs, rice_and_nakagami_meet_numerical_integration, 0, 20);
    tcase_add_loop_test(quick, faded_counts_are_equal_on_every_isa, 0, 9);
    tcase_add_test(quick, counts_do_not_depend_on_threads_or_on_other_variants);
    tcase_add_test(quick, parameters_that_would_be_ignored_are_refused);
}
