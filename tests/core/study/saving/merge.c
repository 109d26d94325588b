#include "core/support/saved.h"
#include "study/threads/batches.h"

static const char *up_to(int max_frames) {
    return text_of("ebn0_db: [6, 8]\nuntil: {max_frames: %d, frame_errors: 1e9}\n" RIVALS,
                   max_frames);
}

static ll_results *try_to_merge(const char *const *paths, const char *out, ll_error *error) {
    size_t n_paths = 0;
    while (paths[n_paths]) {
        n_paths++;
    }
    return ll_results_merge(paths, n_paths, out, error);
}

static const ll_results *merged(const char *const *paths, const char *out) {
    ll_error error = {0};
    return held(try_to_merge(paths, out, &error), &error);
}

static void assert_merge_refused(const char *const *paths, const char *out, const char *words) {
    ll_error error = {0};
    ck_assert_ptr_null(try_to_merge(paths, out, &error));
    ck_assert_int_eq(error.status, LL_BAD_INPUT);
    assert_contains(error.cause, words);
}

START_TEST(merged_shards_equal_one_run_also_after_each_extension) {
    static const int limits[] = {50, 130, 1000};
    for (size_t i = 0; i < LL_COUNT(limits); i++) {
        (void)run_shard("a", up_to(limits[i]), 1, 2);
        (void)run_shard("b", up_to(limits[i]), 2, 4);
        (void)run_shard("c", up_to(limits[i]), 4, 4);
        const ll_results *whole = run_link(up_to(limits[i]));
        assert_same_results(merged(LL_NAMES("c", "a", "b"), "sum"), whole);
        assert_same_results(opened("sum"), whole);
    }
    assert_same_results(run_into("sum", up_to(1500)), run_link(up_to(1500)));
}
END_TEST

START_TEST(a_shard_ignores_error_limits_and_the_target) {
    const ll_results *results = run_shard(NULL,
                                          "ebn0_db: [7, 12, 13]\ntarget: {fer: 0.5}\nuntil: "
                                          "{frame_errors: 1, max_frames: 200}\n" RIVALS,
                                          2, 2);
    ck_assert_uint_eq(ll_results_count(results), 9);
    ck_assert_uint_eq(ll_results_at(results, 0)->frames, 64 + 8);
}
END_TEST

START_TEST(no_frame_counts_twice_and_none_is_lost) {
    (void)run_shard("a", up_to(500), 1, 2);
    (void)run_shard("b", up_to(500), 2, 3);
    (void)run_shard("c", up_to(500), 2, 2);
    (void)run_shard("other", text_of("seed: 5\n%s", up_to(500)), 2, 2);
    assert_merge_refused(LL_NAMES("a", "a"), NULL, "frame 0 of \"base\" at 6 dB would count twice");
    assert_merge_refused(LL_NAMES("a", "b"), NULL, "frame 256 of");
    assert_merge_refused(LL_NAMES("a", "other"), NULL, "seed is 5 there and 1 here");
    assert_merge_refused(LL_NAMES("a", "c"), "other", "another pipeline");
    assert_merge_refused(LL_NAMES("a"), "c", "that the merged folders lack");
    (void)merged(LL_NAMES("a", "c"), "sum");
    assert_merge_refused(LL_NAMES("sum", "c"), NULL, "frame 64 of");
    assert_merge_refused(LL_NAMES("a"), "sum", "that the merged folders lack");
}
END_TEST

START_TEST(a_run_takes_over_neither_a_shard_nor_a_sum_with_gaps) {
    (void)run_shard("a", up_to(500), 1, 3);
    (void)run_shard("b", up_to(500), 2, 3);
    ck_assert(!ll_results_at(merged(LL_NAMES("a", "b"), "sum"), 0)->finished);
    assert_folder_refused("a", up_to(500), "results of shard 1/3, and this is a whole run");
    assert_folder_refused("sum", up_to(500), "merged results with gaps");
    (void)run_shard("c", up_to(500), 3, 3);
    assert_same_results(merged(LL_NAMES("sum", "c"), "sum"), run_link(up_to(500)));
}
END_TEST

static bool has_frame(ll_frame_range range, uint64_t below, uint64_t frame) {
    return frame < below && frame / 64 % range.shard.count + 1 == range.shard.number;
}

START_TEST(ranges_count_and_overlap_as_enumeration_says) {
    for (size_t trial = 0; trial < 500; trial++) {
        ll_frame_range ranges[2];
        uint64_t ends[2];
        for (size_t i = 0; i < 2; i++) {
            const uint32_t count = 1 + (uint32_t)random_below(7);
            const ll_shard shard = {1 + (uint32_t)random_below(count), count};
            ends[i] = (uint64_t)64 * shard.number + random_below(2000);
            ranges[i] = (ll_frame_range){shard, ll_frames_below(shard, ends[i])};
        }
        uint64_t n_frames = 0;
        uint64_t common = UINT64_MAX;
        for (uint64_t frame = ends[0]; frame-- > 0;) {
            const bool is_in = has_frame(ranges[0], ends[0], frame);
            n_frames += is_in;
            common = is_in && has_frame(ranges[1], ends[1], frame) ? frame : common;
        }
        ck_assert_uint_eq(ranges[0].n_frames, n_frames);
        ck_assert_uint_eq(ll_first_common_frame(ranges[0], ranges[1]), common);
    }
}
END_TEST

SUITE(merge) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, merged_shards_equal_one_run_also_after_each_extension);
    tcase_add_test(quick, a_shard_ignores_error_limits_and_the_target);
    tcase_add_test(quick, no_frame_counts_twice_and_none_is_lost);
    tcase_add_test(quick, a_run_takes_over_neither_a_shard_nor_a_sum_with_gaps);
    tcase_add_test(quick, ranges_count_and_overlap_as_enumeration_says);
}
