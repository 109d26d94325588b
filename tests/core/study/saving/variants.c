/* Variants come to a saved folder, and leave it. */
#include "core/support/saved.h"
#include "core/support/toys.h"

/* Each value ends its points at other frames. */
static const char *swept(const char *streams, int errors) {
    return text_of("ebn0_db: [5, 6]\nuntil: {frame_errors: %d}\nchain: [source: {bits: 40}, "
                   "modulator: bpsk, channel: awgn, sink: bursts]\nsweep: {channel.stream: [%s]}",
                   errors, streams);
}

START_TEST(any_history_of_variants_and_baselines_gives_the_counts_and_pairs_of_a_fresh_run) {
    static const char *const steps[] = {"1, 2", "1, 2, 3", "4, 1, 2, 3", "3, 1",
                                        "1, 2", "2, 4, 3", "1",          "3, 2, 1, 4, 5"};
    for (size_t i = 0; i < LL_COUNT(steps); i++) {
        const char *yaml = swept(steps[i], 30 + _i * 25 * (int)i);
        const ll_results *fresh = run_link(yaml);
        assert_same_results(run_into("saved", yaml), fresh);
        assert_same_results(opened("saved"), fresh);
    }
}
END_TEST

static size_t frames_run_for(const char *times) {
    n_frames_repeated = 0;
    (void)run_into("saved",
                   text_of("ebn0_db: 3\nuntil: {max_frames: 70}\nchain: [source: {bits: 8}, "
                           "encoder: toy-repeat, modulator: bpsk, channel: awgn]\nsweep: "
                           "{encoder.times: [%s]}",
                           times));
    return n_frames_repeated;
}

START_TEST(only_what_is_missing_runs_and_a_variant_that_left_comes_back_whole) {
    ck_assert_uint_eq(frames_run_for("2, 3, 4"), 210);
    ck_assert_uint_eq(frames_run_for("2, 3, 4, 5"), 140); /* the baseline too, for the pairs */
    ck_assert_uint_eq(frames_run_for("2, 3"), 0);
    ck_assert_uint_eq(frames_run_for("2"), 0);
    ck_assert_uint_eq(ll_results_count(opened("saved")), 1);
    ck_assert_int_eq(run_command_line("linkloom merge saved --out saved").status, 0);
    ck_assert_uint_eq(frames_run_for("2, 5, 4, 3"), 0);
    ck_assert_ptr_null(strstr(saved_text("saved"), "dropped"));
}
END_TEST

START_TEST(a_variant_that_leaves_is_named_and_a_folder_of_strangers_is_refused) {
    (void)run_into("saved", swept("1, 2", 5));
    assert_folder_refused("saved", swept("3, 4", 5), "none of its variants is left");
    write_file("p.yaml", swept("1", 5));
    assert_contains(run_command_line("linkloom run p.yaml --out saved").err,
                    "no longer has the variant [channel.stream=2]");
}
END_TEST

START_TEST(a_variant_that_changes_the_precision_of_the_others_is_refused) {
    static const char yaml[] =
        "ebn0_db: 0\nuntil: {max_frames: 10}\nchain: [source: {bits: 40}, encoder: {type: turbo, "
        "standard: umts}, modulator: bpsk, channel: awgn]\ncompare: {a: {}, %s}";
    (void)run_into("saved", text_of(yaml, ""));
    assert_folder_refused(
        "saved", text_of(yaml, "b: {decoder.siso: map}"),
        "\"precision: auto took int16\" there and \"precision: auto took float\"");
}
END_TEST

START_TEST(a_new_variant_may_bring_a_plugin_of_its_own) {
    copy_file(BUILD_FOLDER "/test-programs/.libs/flipper.so", "own/flipper.so");
    write_file("p.yaml",
               "until: {max_frames: 100}\nchain: [source: {bits: 8}, channel: {type: bsc, "
               "p: 0.1}]\ncompare: {a: {}}");
    static const char run[] = "linkloom run p.yaml --plugin-path own --out saved";
    static const char added[] = "--set compare.b.channel=flipper";
    ck_assert_int_eq(run_command_line(run).status, 0);
    ck_assert_int_eq(run_command_line(text_of("%s %s", run, added)).status, 0);
    ck_assert_int_eq(run_command_line(run).status, 0);
    copy_file(BUILD_FOLDER "/test-programs/.libs/flipper_rebuilt.so", "own/flipper.so");
    assert_contains(run_command_line(text_of("%s %s", run, added)).err, "has changed");
}
END_TEST

START_TEST(shards_take_a_new_baseline_and_merge_over_their_earlier_sum) {
    const char *yaml = NULL;
    const ll_results *sum = NULL;
    for (const char *const *streams = LL_NAMES("1, 2", "2, 3, 1"); *streams; streams++) {
        yaml =
            text_of("ebn0_db: 5\nuntil: {min_frames: 300, max_frames: 300}\nchain: [source: {bits: "
                    "40}, modulator: bpsk, channel: awgn]\nsweep: {channel.stream: [%s]}",
                    *streams);
        (void)run_shard("1", yaml, 1, 2);
        (void)run_shard("2", yaml, 2, 2);
        ll_error error = {0};
        sum = held(ll_results_merge(LL_NAMES("1", "2"), 2, "sum", &error), &error);
    }
    assert_same_results(sum, run_link(yaml));
}
END_TEST

SUITE(changing_variants) {
    tcase_add_checked_fixture(quick, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_loop_test(
        quick, any_history_of_variants_and_baselines_gives_the_counts_and_pairs_of_a_fresh_run, 0,
        2);
    tcase_add_test(quick, only_what_is_missing_runs_and_a_variant_that_left_comes_back_whole);
    tcase_add_test(quick, a_variant_that_leaves_is_named_and_a_folder_of_strangers_is_refused);
    tcase_add_test(quick, a_variant_that_changes_the_precision_of_the_others_is_refused);
    tcase_add_test(quick, a_new_variant_may_bring_a_plugin_of_its_own);
    tcase_add_test(quick, shards_take_a_new_baseline_and_merge_over_their_earlier_sum);
}
