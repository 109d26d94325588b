/* Saved results go on as they began: with the spreader's chips, or with its correlations.
 * version-1-with-chips/ was saved by linkloom 0.1.0, which had only chips. */
#include "core/support/saved.h"

#define FIXTURE SOURCE_FOLDER "/tests/core/study/saving/version-1-with-chips"

static const char *link_of(const char *model, int n_frames) {
    return text_of("ebn0_db: 4\nuntil: {min_frames: %d, max_frames: %d}\nchain: [source: {bits: "
                   "50}, modulator: bpsk, spreader: {type: ds, users: 3, asynchronous: true%s%s}, "
                   "channel: {type: multipath, paths: 3}]",
                   n_frames, n_frames, *model ? ", model: " : "", model);
}

START_TEST(a_folder_of_the_first_release_goes_on_with_chips) {
    copy_file(FIXTURE "/results.json", "saved/results.json");
    ck_assert_uint_eq(most_frames_in("saved"), 10);
    assert_folder_refused("saved", link_of("correlations", 100), "spreader.model is chips there");
    assert_same_results(run_into("saved", link_of("", 100)), run_link(link_of("chips", 100)));
    assert_same_results(run_into("saved", link_of("", 200)), run_link(link_of("chips", 200)));
    assert_same_results(run_into("saved", link_of("chips", 300)), run_link(link_of("chips", 300)));
}
END_TEST

START_TEST(a_new_folder_goes_on_with_correlations_and_takes_no_chips) {
    (void)run_into("saved", link_of("", 100));
    assert_folder_refused("saved", link_of("chips", 200), "spreader.model is correlations there");
    assert_same_results(run_into("saved", link_of("", 200)),
                        run_link(link_of("correlations", 200)));
    ck_assert_uint_ne(ll_results_at(opened("saved"), 0)->bit_errors,
                      ll_results_at(run_link(link_of("chips", 200)), 0)->bit_errors);
}
END_TEST

START_TEST(a_folder_with_chips_is_found_in_the_results_folder) {
    const char *run = "linkloom run p.yaml --settings config/linkloom.ini";
    write_file("config/linkloom.ini", "results_folder = kept\n");
    write_file("p.yaml", link_of("chips", 10));
    ck_assert_int_eq(run_command_line(run).status, 0);
    write_file("p.yaml", link_of("", 20));
    const char *told = run_command_line(run).err;
    assert_contains(told, "resuming from the 10 frames");
    assert_contains(told, "auto took chips");
    assert_contains(told, "--set spreader.model=chips");
}
END_TEST

static const char *compared(const char *model, int n_frames, const char *variants) {
    return text_of("%s\ncompare: {%s}", link_of(model, n_frames), variants);
}

#define LONGER "b: {spreader.length: 63}"
#define RANDOM "r: {spreader.code: random}"
#define JOINT "m: {despreader: mmse}"

START_TEST(chips_go_on_while_variants_come_and_go) {
    static const char *const steps[] = {"a: {}, " LONGER, LONGER ", " RANDOM, RANDOM,
                                        RANDOM ", a: {}"};
    copy_file(FIXTURE "/results.json", "saved/results.json");
    for (int i = 0; i < (int)LL_COUNT(steps); i++) {
        assert_same_results(run_into("saved", compared("", 20 + i, steps[i])),
                            run_link(compared("chips", 20 + i, steps[i])));
    }
    (void)run_into("saved", compared("", 30, "a: {}, " LONGER ", " RANDOM));
    ck_assert_ptr_null(strstr(saved_text("saved"), "dropped"));
}
END_TEST

START_TEST(chips_go_on_when_the_variant_that_needed_them_has_left) {
    (void)run_into("saved", compared("", 10, "a: {}, " JOINT));
    assert_same_results(run_into("saved", compared("", 20, "a: {}")),
                        run_link(compared("chips", 20, "a: {}")));
}
END_TEST

START_TEST(correlations_go_on_beside_variants_with_chips) {
    static const char variants[] = "a: {}, c: {spreader.model: chips}, " RANDOM;
    (void)run_into("saved", compared("", 10, variants));
    assert_same_results(run_into("saved", compared("", 20, variants)),
                        run_link(compared("", 20, variants)));
}
END_TEST

START_TEST(counts_are_not_set_aside_because_a_new_variant_needs_chips) {
    (void)run_into("saved", compared("", 10, "a: {}, " RANDOM));
    assert_folder_refused("saved", compared("", 20, "renamed: {}, " RANDOM ", " JOINT),
                          "spreader.model is correlations there and chips here");
    (void)run_into("saved",
                   compared("", 20, "a: {spreader.model: correlations}, " RANDOM ", " JOINT));
    ck_assert_ptr_null(strstr(saved_text("saved"), "dropped"));
}
END_TEST

SUITE(shortcuts) {
    tcase_add_checked_fixture(quick, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_test(quick, a_folder_of_the_first_release_goes_on_with_chips);
    tcase_add_test(quick, a_new_folder_goes_on_with_correlations_and_takes_no_chips);
    tcase_add_test(quick, a_folder_with_chips_is_found_in_the_results_folder);
    tcase_add_test(quick, chips_go_on_while_variants_come_and_go);
    tcase_add_test(quick, chips_go_on_when_the_variant_that_needed_them_has_left);
    tcase_add_test(quick, correlations_go_on_beside_variants_with_chips);
    tcase_add_test(quick, counts_are_not_set_aside_because_a_new_variant_needs_chips);
}
