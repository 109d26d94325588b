#include "core/support/toys.h"

static const char *repeated(const char *keys) {
    return text_of("%s\nuntil: {min_frames: 200, max_frames: 200}\nchain: [source: {bits: 40}, "
                   "encoder: toy-repeat, modulator: bpsk, channel: awgn]",
                   keys);
}

START_TEST(stages_that_variants_have_in_common_run_once) {
    const char *yaml = repeated("ebn0_db: 2\nsweep: {decoder.iterations: [1, 2, 3]}");
    const ll_results *results = run_link(yaml);
    ck_assert_uint_eq(n_frames_repeated, 200);
    for (size_t v = 0; v < 3; v++) {
        const ll_result *result = ll_results_at(results, v);
        ck_assert_double_eq(result->mean_iterations, (double)v + 1);
        ck_assert_uint_eq(result->bit_errors, ll_results_at(results, 0)->bit_errors);
        ck_assert_uint_eq(wired_variant(yaml, v)->stages[4]->shared_with, 0);
        ck_assert_uint_eq(wired_variant(yaml, v)->stages[5]->shared_with, v);
    }
}
END_TEST

START_TEST(a_point_counts_the_same_alone_and_among_other_variants_and_points) {
    static const char *const variants[] = {"", "decoder: toy-first", "encoder.tail: 9",
                                           "encoder: none", "energy: nominal, encoder.tail: 9"};
    const char *all = "ebn0_db: [1, 2]\ncompare:";
    for (size_t v = 0; v < LL_COUNT(variants); v++) {
        all = text_of("%s\n  v%zu: {%s}", all, v, variants[v]);
    }
    const ll_results *together = run_link(repeated(all));
    for (size_t v = 0; v < LL_COUNT(variants); v++) {
        const char *alone = repeated(text_of("ebn0_db: 2\ncompare: {v: {%s}}", variants[v]));
        ck_assert_uint_eq(ll_results_at(together, LL_COUNT(variants) + v)->bit_errors,
                          run_point(alone)->bit_errors);
    }
}
END_TEST

/* The noise on the first 40 symbols of each frame, scaled to unit variance. */
static const double *noise_of(const char *keys, const char *encoder, const char *channel) {
    const ll_result *result = run_point(text_of(
        "%s\nuntil: {min_frames: 64, max_frames: 64}\nchain: [source: {bits: 40}, encoder: %s, "
        "modulator: bpsk, transmit-tap: {name: x}, channel: %s, channel-tap: {name: y}]",
        keys, encoder, channel));
    double *noise = test_memory((size_t)40 * LL_LANES, sizeof *noise);
    for (size_t i = 0; i < (size_t)40 * LL_LANES; i++) {
        const size_t at = i / 40 * tapped("x")->n_values + i % 40;
        noise[i] = (tapped("y")->values[at] - tapped("x")->values[at]) *
                   sqrt(2 * pow(10, result->esn0_db / 10));
    }
    return noise;
}

static double correlation(const double *a, const double *b) {
    double sums[3] = {0};
    for (size_t i = 0; i < (size_t)40 * LL_LANES; i++) {
        sums[0] += a[i] * b[i];
        sums[1] += a[i] * a[i];
        sums[2] += b[i] * b[i];
    }
    return sums[0] / sqrt(sums[1] * sums[2]);
}

START_TEST(noise_depends_on_seed_point_and_stream_but_not_on_the_code) {
    const double *plain = noise_of("ebn0_db: 2", "none", "awgn");
    ck_assert_double_gt(correlation(plain, noise_of("ebn0_db: 2", "toy-repeat", "awgn")), 0.999999);
    const double *others[] = {noise_of("ebn0_db: 2.01", "none", "awgn"),
                              noise_of("ebn0_db: 2\nseed: 2", "none", "awgn"),
                              noise_of("ebn0_db: 2", "none", "{type: awgn, stream: 1}")};
    for (size_t i = 0; i < LL_COUNT(others); i++) {
        ck_assert_double_eq_tol(correlation(plain, others[i]), 0,
                                TOLERATED_DEVIATIONS / sqrt(40 * LL_LANES));
    }
}
END_TEST

START_TEST(variants_are_paired_on_the_frames_that_both_ran) {
    use_threads(3);
    const ll_results *results =
        run_link("until: {frame_errors: 100}\nchain: [source: {bits: 500}, channel: toy-flip]\n"
                 "compare: {ten: {}, four: {channel.every: 4}, fifteen: {channel.every: 15}}");
    const ll_result *four = ll_results_at(results, 1);
    const ll_result *fifteen = ll_results_at(results, 2);
    ck_assert_uint_eq(four->paired_frames, 400);
    ck_assert_uint_eq(four->lost_alone, 400 / 4 - 400 / 20);
    ck_assert_uint_eq(four->lost_by_baseline_alone, 400 / 10 - 400 / 20);
    ck_assert_uint_eq(fifteen->frames, 1500);
    ck_assert_uint_eq(fifteen->paired_frames, 1000);
    ck_assert_uint_eq(fifteen->lost_alone, 1000 / 15 - 1000 / 30);
}
END_TEST

SUITE(variants) {
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_test(quick, stages_that_variants_have_in_common_run_once);
    tcase_add_test(quick, a_point_counts_the_same_alone_and_among_other_variants_and_points);
    tcase_add_test(quick, noise_depends_on_seed_point_and_stream_but_not_on_the_code);
    tcase_add_test(quick, variants_are_paired_on_the_frames_that_both_ran);
}
