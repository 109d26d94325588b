#include "plugins/modulators/links.h"

static const tapped_port *llrs_with(scheme s, const char *parameters) {
    run_point(link_of(
        s, 101, "esn0_db: 6", 64,
        text_of("- channel: awgn\n- demodulator: {%s}\n- receive-tap: {name: l}", parameters)));
    return tapped("l");
}

START_TEST(llrs_go_to_the_nearest_step_within_symmetric_limits) {
    static const scheme each[] = {{"bpsk", 1}, {"psk", 3}, {"qam", 4}};
    static const int formats[][2] = {{2, 0}, {5, 2}, {3, -1}, {22, 20}};
    const tapped_port *plain = llrs_with(each[_i], "llrs: exact");
    for (size_t f = 0; f < LL_COUNT(formats); f++) {
        const double step = pow(2, -formats[f][1]);
        const double limit = (pow(2, formats[f][0] - 1) - 1) * step;
        const tapped_port *words = llrs_with(
            each[_i], text_of("quantize: {bits: %d, fraction: %d}", formats[f][0], formats[f][1]));
        size_t n_wrong = 0;
        size_t n_limited = 0;
        for (size_t i = 0; i < 64 * plain->n_values; i++) {
            const double nearest = nearbyint(plain->values[i] / step) * step;
            n_wrong += words->values[i] != fmax(-limit, fmin(nearest, limit));
            n_limited += nearest < -limit;
        }
        ck_assert_uint_eq(n_wrong, 0);
        ck_assert_uint_gt(n_limited, 0);
    }
}
END_TEST

static const char *turbo_link(const char *demodulator, const char *decoder, size_t n_frames) {
    return text_of("ebn0_db: 1.5\nuntil: {min_frames: %zu, max_frames: %zu}\nchain:\n"
                   "- source: {bits: 200}\n- encoder: {type: turbo, standard: umts}\n"
                   "- modulator: bpsk\n- channel: awgn\n- demodulator: {%s}\n"
                   "- decoder: {siso: max-log-map, iterations: 4, precision: float, %s}\n"
                   "- receive-tap: {name: l}",
                   n_frames, n_frames, demodulator, decoder);
}

START_TEST(the_decoder_keeps_extrinsics_on_the_demodulators_grid) {
    run_point(turbo_link("quantize: {bits: 5, fraction: 1}",
                         "scale: 0.7, extrinsic_bits: 6, output: llrs", 64));
    size_t n_off_grid = 0;
    size_t n_halves = 0;
    for (size_t i = 0; i < (size_t)64 * 200; i++) {
        n_off_grid += fmod(tapped("l")->values[i], 0.5) != 0;
        n_halves += fmod(tapped("l")->values[i], 1) != 0;
    }
    ck_assert_uint_eq(n_off_grid, 0);
    ck_assert_uint_gt(n_halves, 0);
    assert_refused(turbo_link("llrs: exact", "extrinsic_bits: 6", 64), "quantize");
}
END_TEST

/* Nominal energy gives the long words 0.09 dB more, on the same noise. */
START_TEST(long_words_lose_under_a_tenth_of_a_db_and_short_extrinsics_more) {
    const char *fine = "quantize: {bits: 9, fraction: 4}";
    const ll_results *results = run_link(
        text_of("%s\ncompare:\n  plain: {}\n"
                "  wide: {energy: nominal, demodulator: {%s}, decoder.extrinsic_bits: 11}\n"
                "  narrow: {energy: nominal, demodulator: {%s}, decoder.extrinsic_bits: 5}\n",
                turbo_link("llrs: exact", "scale: 1", 4096), fine, fine));
    ck_assert_double_gt(lead_over_baseline(ll_results_at(results, 1)), TOLERATED_DEVIATIONS);
    ck_assert_double_lt(lead_over_baseline(ll_results_at(results, 2)), -TOLERATED_DEVIATIONS);
}
END_TEST

SUITE(quantize) {
    tcase_add_loop_test(quick, llrs_go_to_the_nearest_step_within_symmetric_limits, 0, 3);
    tcase_add_test(quick, the_decoder_keeps_extrinsics_on_the_demodulators_grid);
    tcase_add_test(long_runs, long_words_lose_under_a_tenth_of_a_db_and_short_extrinsics_more);
}
