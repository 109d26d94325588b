#include "core/support/toys.h"

static const ll_verdict *verdict_on(const char *yaml) {
    const ll_verdict **kept = test_memory(1, sizeof(void *));
    return *kept = ll_verdict_of(run_link(yaml));
}

static const ll_comparison *uncoded_against(const char *keys, const char *variant) {
    return verdict_on(text_of("%s\nchain: [source: {bits: 20}, encoder: none, modulator: bpsk, "
                              "channel: awgn]\n"
                              "compare: {a: {}, b: {%s}}",
                              keys, variant))
        ->comparisons[0];
}

/* In 60 frames, the baseline loses 6, of which the variants lose 1, 2 and 3, and none of their own.
 */
START_TEST(p_values_are_exact_and_corrected_for_all_variants) {
    const ll_verdict *verdict =
        verdict_on("until: {max_frames: 60}\nchain: [source: {bits: 8}, channel: toy-flip]\n"
                   "sweep: {channel.every: [10, 100, 60, 2]}");
    static const struct {
        double p, corrected_p;
        ll_outcome finding;
    } expected[] = {{2 * 0x1p-6, 4 * 0x1p-6, LL_NO_DIFFERENCE_SHOWN},
                    {2 * 0x1p-5, 2 * 0x1p-5, LL_NO_DIFFERENCE_SHOWN},
                    {2 * 0x1p-24, 6 * 0x1p-24, LL_WORSE}};
    ck_assert_uint_eq(verdict->n_comparisons, 3);
    ck_assert_uint_eq(verdict->n_tests, 3);
    for (size_t i = 0; i < LL_COUNT(expected); i++) {
        const ll_comparison *c = verdict->comparisons[i];
        ck_assert(c->variant == i + 1 && c->baseline == 0 && c->n_points == 1 && !c->together);
        ck_assert_double_eq_tol(c->points[0]->p, expected[i].p, 1e-12);
        ck_assert_double_eq_tol(c->points[0]->corrected_p, expected[i].corrected_p, 1e-12);
        ck_assert_int_eq(c->finding, expected[i].finding);
        ck_assert_double_eq(c->gap->rate, 0);
    }
}
END_TEST

/* The variant loses every tenth frame at any noise level. */
START_TEST(curves_that_cross_are_mixed_and_their_points_are_not_added_up) {
    const ll_comparison *c =
        uncoded_against("ebn0_db: [0, 1, 9]", "modulator: none, channel: toy-flip");
    ck_assert_int_eq(c->points[0]->finding, LL_BETTER);
    ck_assert_int_eq(c->points[2]->finding, LL_WORSE);
    ck_assert(c->finding == LL_MIXED && !c->together);
}
END_TEST

START_TEST(points_that_are_too_weak_alone_add_up) {
    const ll_comparison *c =
        verdict_on(
            "ebn0_db: [0, 1, 2]\nuntil: {max_frames: 40}\n"
            "chain: [source: {bits: 8}, channel: toy-flip]\nsweep: {channel.every: [10, 100]}")
            ->comparisons[0];
    ck_assert_double_eq_tol(c->points[0]->p, 2 * 0x1p-4, 1e-12);
    ck_assert_int_eq(c->points[0]->finding, LL_NO_DIFFERENCE_SHOWN);
    ck_assert_double_eq_tol(c->together->corrected_p, 4 * 2 * 0x1p-12, 1e-12);
    ck_assert_int_eq(c->finding, LL_BETTER);
}
END_TEST

START_TEST(a_variant_that_changes_nothing_shows_no_difference_and_no_certainty) {
    const ll_comparison *c = uncoded_against("ebn0_db: [3, 5, 7]", "");
    ck_assert_int_eq(c->finding, LL_NO_DIFFERENCE_SHOWN);
    ck_assert_double_eq(c->gap->db.value, 0);
    ck_assert(c->gap->db.low < -0.01 && c->gap->db.high > 0.01 && c->gap->db.high < 0.1);
    ck_assert_double_eq(c->cost->seconds_per_frame, 0);
}
END_TEST

/* Sending 2100 bits for 2000 costs 0.21 dB, which raises a BER of 0.079 by 7%. */
START_TEST(bit_errors_decide_where_both_lose_every_frame) {
    const char *keys = "ebn0_db: 0\nsweep: {source.bits: [2000]}";
    const ll_comparison *c =
        uncoded_against(keys, "encoder: {type: toy-repeat, times: 1, tail: 100}");
    const ll_paired_test *test = c->points[0];
    ck_assert(test->lost_alone == 0 && test->lost_by_baseline_alone == 0 && test->by_bit_errors);
    ck_assert_uint_gt(test->bit_errors, test->baseline_bit_errors);
    ck_assert_int_eq(c->finding, LL_WORSE);
    ck_assert_int_eq(uncoded_against(keys, "")->finding, LL_NO_DIFFERENCE_SHOWN);
}
END_TEST

START_TEST(only_like_frames_at_like_points_are_paired) {
    const char *points = "ebn0_db: [2, 4, 6]";
    const ll_comparison *shorter = uncoded_against(points, "source.bits: 5");
    ck_assert(shorter->finding == LL_OTHER_FRAME_LENGTH && shorter->n_points == 0);
    ck_assert(shorter->gap->is_ber && shorter->gap->db.low < 0 && shorter->gap->db.high > 0);
    const ll_comparison *between = uncoded_against(points, "ebn0_db: [3, 5]");
    ck_assert(between->finding == LL_NO_COMMON_POINT && between->gap->rate > 0);
    const ll_comparison *overlapping = uncoded_against(points, "ebn0_db: [3, 4, 5]");
    ck_assert(overlapping->n_points == 1 && overlapping->points[0]->result->ebn0_db == 4);
    /* Repetition gains nothing for each bit's energy, but 4.77 dB for each symbol's. */
    const ll_comparison *other_axis =
        uncoded_against(points, "encoder: toy-repeat, esn0_db: [-2, 0, 2]");
    ck_assert(other_axis->finding == LL_NO_COMMON_POINT && !other_axis->gap->in_esn0);
    ck_assert(other_axis->gap->db.low < 0 && other_axis->gap->db.high > 0);
    const ll_comparison *by_symbol = uncoded_against(
        "esn0_db: {from: -2, to: 6, step: 2}\ntarget: {fer: 0.1}", "encoder: toy-repeat");
    ck_assert(by_symbol->finding == LL_BETTER && by_symbol->gap->in_esn0);
    ck_assert(by_symbol->gap->db.low < -4.77 && by_symbol->gap->db.high > -4.77);
}
END_TEST

START_TEST(the_gap_is_read_at_the_target_or_at_a_round_rate_that_both_cross) {
    const char *padded = "encoder: {type: toy-repeat, times: 1, tail: 2}";
    const ll_gap *aimed = uncoded_against("ebn0_db: [3, 5, 7]\ntarget: {ber: 3e-3}", padded)->gap;
    ck_assert(aimed->is_target && aimed->is_ber && aimed->rate == 3e-3);
    const ll_gap *chosen = uncoded_against("ebn0_db: [3, 5, 7]", padded)->gap;
    ck_assert(!chosen->is_target && !chosen->is_ber);
    ck_assert_double_eq_tol(chosen->rate, 0.1, 1e-12);
    const ll_gap *missed = uncoded_against("ebn0_db: [3, 5, 7]\ntarget: {fer: 1e-9}", padded)->gap;
    ck_assert(!missed->is_target && missed->rate == chosen->rate);
    ck_assert_double_eq(uncoded_against("ebn0_db: 3", padded)->gap->rate, 0);
    ck_assert_double_eq(
        uncoded_against("ebn0_db: [3, 30]\nuntil: {max_frames: 500}", padded)->gap->rate, 0);
}
END_TEST

START_TEST(each_cell_has_its_own_baseline_and_costs_cover_the_stages_that_differ) {
    const ll_verdict *verdict = verdict_on(
        "ebn0_db: [1, 2]\nsweep: {source.bits: [8, 9]}\n"
        "chain: [source: {bits: 8}, encoder: toy-repeat, modulator: bpsk, channel: awgn]\n"
        "compare: {a: {}, b: {decoder.iterations: 3}}");
    const ll_comparison *c = verdict->comparisons[1];
    ck_assert(verdict->n_comparisons == 2 && c->variant == 3 && c->baseline == 2);
    ck_assert_uint_eq(c->n_shared_stages, 5);
    ck_assert(c->cost->mean_iterations == 3 && c->baseline_cost->mean_iterations == 8);
    ck_assert(c->cost->seconds_per_frame > 0 && c->baseline_cost->seconds_per_frame > 0);
}
END_TEST

SUITE(verdict) {
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_test(quick, p_values_are_exact_and_corrected_for_all_variants);
    tcase_add_test(quick, curves_that_cross_are_mixed_and_their_points_are_not_added_up);
    tcase_add_test(quick, points_that_are_too_weak_alone_add_up);
    tcase_add_test(quick, a_variant_that_changes_nothing_shows_no_difference_and_no_certainty);
    tcase_add_test(quick, bit_errors_decide_where_both_lose_every_frame);
    tcase_add_test(quick, only_like_frames_at_like_points_are_paired);
    tcase_add_test(quick, the_gap_is_read_at_the_target_or_at_a_round_rate_that_both_cross);
    tcase_add_test(quick, each_cell_has_its_own_baseline_and_costs_cover_the_stages_that_differ);
}
