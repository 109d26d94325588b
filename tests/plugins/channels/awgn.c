#include "support/support.h"

static const char *uncoded(const char *source, double ebn0_db, size_t n_frames) {
    return text_of("ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\nchain:\n"
                   "- source: {type: %s, bits: 1001}\n- modulator: bpsk\n- channel: awgn\n",
                   ebn0_db, n_frames, n_frames, source);
}

START_TEST(uncoded_bpsk_meets_the_q_function) {
    const int whole_db = -4 + 4 * (_i / 2);
    const double ebn0_db = whole_db;
    const ll_result *result = run_point(uncoded(_i % 2 ? "zeros" : "random", ebn0_db, 10000));
    assert_rate_is(result->bit_errors, result->bits, q_function(sqrt(2 * pow(10, ebn0_db / 10))));
}
END_TEST

START_TEST(bpsk_llrs_are_four_samples_over_n0) {
    run_point(text_of("%s- channel-tap: {name: y}\n- demodulator: bpsk\n- receive-tap: {name: l}",
                      uncoded("random", 3, 64)));
    const tapped_port *samples = tapped("y");
    for (size_t i = 0; i < samples->n_values; i++) {
        ck_assert_double_eq_tol(tapped("l")->values[i], 4 * pow(10, 0.3) * samples->values[i],
                                1e-5);
    }
}
END_TEST

START_TEST(uncoded_counts_are_equal_on_every_isa) {
    assert_same_on_every_isa(uncoded("random", 2, 200));
}
END_TEST

SUITE(awgn) {
    tcase_add_loop_test(quick, uncoded_bpsk_meets_the_q_function, 0, 2);
    tcase_add_loop_test(long_runs, uncoded_bpsk_meets_the_q_function, 2, 8);
    tcase_add_test(quick, bpsk_llrs_are_four_samples_over_n0);
    tcase_add_test(quick, uncoded_counts_are_equal_on_every_isa);
}
