/* Error rates against those of other simulators, and the stop rules. */
#include "plugins/ldpc/support.h"

static const char wifi[] = "standard: wifi, length: 648";

/* AFF3CT's reference curve for this code and decoder. */
START_TEST(wifi_loses_as_many_frames_as_in_aff3ct) {
    static const struct {
        double ebn0_db;
        uint64_t n_lost, n_frames;
    } points[] = {{3.25, 114, 445}, {4, 101, 11285}};
    const ll_result *result = run_point(
        ldpc_link(540, wifi, "iterations: 10", points[_i].ebn0_db, 5 * points[_i].n_frames));
    assert_rates_agree(result->frame_errors, result->frames, points[_i].n_lost,
                       points[_i].n_frames);
}
END_TEST

/* Sionna's table of block error rates, which rests on about 3000 frames a point. */
START_TEST(nr_loses_as_many_frames_as_in_sionna) {
    const ll_result *result =
        run_point(ldpc_link(500, "standard: nr, length: 1142", "schedule: flooding", 0.934, 2000));
    assert_rates_agree(result->frame_errors, result->frames, 898, 3000);
}
END_TEST

/* At these points, the frame error rate falls by 8% or more in 0.02 dB. The last offset lies
 * between two steps of int16, and its code is very sensitive to that. */
START_TEST(int16_is_within_two_hundredths_of_a_db_of_float) {
    const char *const links[] = {
        ldpc_link(540, wifi, "iterations: 10", 3.5, 10000),
        ldpc_link(540, wifi, "iterations: 10, check_node: {type: min-sum, scale: 0.75}", 3.5,
                  10000),
        ldpc_link(500, "standard: nr, length: 2500", "check_node: {type: min-sum, offset: 0.2}", 1,
                  10000)};
    const ll_results *results =
        run_link(text_of("%ssweep: {decoder.precision: [float, int16]}", links[_i]));
    const ll_result *narrow = ll_results_at(results, 1);
    const double excess = (double)narrow->lost_alone - (double)narrow->lost_by_baseline_alone;
    const double error = sqrt((double)(narrow->lost_alone + narrow->lost_by_baseline_alone));
    ck_assert_double_lt(fabs(excess) + 2 * error,
                        0.08 * (double)ll_results_at(results, 0)->frame_errors);
}
END_TEST

START_TEST(stop_rules_save_iterations_and_lose_hardly_a_frame) {
    const ll_results *results = run_link(
        "ebn0_db: 2.5\nuntil: {min_frames: 1000, max_frames: 1000}\nchain: [source: {bits: 100}, "
        "encoder: {type: crc, polynomial: crc16}, encoder: {type: ldpc, standard: nr, length: "
        "240}, modulator: bpsk, channel: awgn, "
        "decoder: {type: ldpc, iterations: 10, id: ldpc}]\nsweep: {ldpc.stop: [fixed, genie, crc, "
        "syndrome, [crc, syndrome]]}");
    const ll_result *fixed = ll_results_at(results, 0);
    const ll_result *genie = ll_results_at(results, 1);
    ck_assert_double_eq(fixed->mean_iterations, 10);
    ck_assert_uint_gt(fixed->frame_errors, 10);
    for (size_t i = 1; i < ll_results_count(results); i++) {
        const ll_result *result = ll_results_at(results, i);
        ck_assert_uint_le(result->lost_alone, 1);
        ck_assert_double_lt(result->mean_iterations, 6);
        /* The data is right before all the parity bits are, and only the syndrome waits for those.
         */
        ck_assert_int_eq(result->mean_iterations > genie->mean_iterations + 0.05, i == 3);
    }
}
END_TEST

START_TEST(a_rule_that_does_not_suit_the_decoder_is_refused) {
    assert_refused_with(ldpc_link(540, wifi, "stop: sdr", 0, 1), "does not have");
    assert_refused_with(
        "ebn0_db: 0\nchain: [source: {bits: 40}, encoder: {type: turbo, standard: lte}, "
        "modulator: bpsk, channel: awgn, decoder: {type: turbo, stop: syndrome}]",
        "no parity checks");
}
END_TEST

SUITE(curves) {
    tcase_add_loop_test(long_runs, wifi_loses_as_many_frames_as_in_aff3ct, 0, 2);
    tcase_add_test(long_runs, nr_loses_as_many_frames_as_in_sionna);
    tcase_add_loop_test(long_runs, int16_is_within_two_hundredths_of_a_db_of_float, 0, 3);
    tcase_add_test(quick, stop_rules_save_iterations_and_lose_hardly_a_frame);
    tcase_add_test(quick, a_rule_that_does_not_suit_the_decoder_is_refused);
}
