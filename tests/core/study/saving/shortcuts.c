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
}
END_TEST

SUITE(shortcuts) {
    tcase_add_checked_fixture(quick, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_test(quick, a_folder_of_the_first_release_goes_on_with_chips);
    tcase_add_test(quick, a_new_folder_goes_on_with_correlations_and_takes_no_chips);
    tcase_add_test(quick, a_folder_with_chips_is_found_in_the_results_folder);
}
