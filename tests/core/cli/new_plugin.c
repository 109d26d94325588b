/* What new-plugin writes and refuses. tests/new_plugin.sh builds and runs a plugin of each kind. */
#include "core/support/files.h"

#include <unistd.h>

START_TEST(a_new_plugin_has_three_files_with_no_blank_left) {
    const outcome run = run_command_line("linkloom new-plugin siso my-map && LC_ALL=C ls my-map");
    ck_assert_int_eq(run.status, 0);
    ck_assert_str_eq(run.out, "Makefile\nexample.yaml\nmy-map.c\n");
    assert_contains(read_file("my-map/my-map.c", NULL), ".type = \"my-map\"");
    assert_contains(read_file("my-map/example.yaml", NULL), "decoder.siso: my-map");
    ck_assert_int_eq(run_command_line("grep '@[A-Z_]*@' my-map/*").status, 1);
}
END_TEST

static const char *const refusals[][2] = {
    {"", "needs a KIND and a NAME"},
    {"siso",
     "the kinds are channel, check-node, combiner, decoder, demodulator, despreader, encoder, "
     "equalizer, estimator, frozen, interleaver, modulator, sink, siso, source, spreader, stop"},
    {"deinterleaver mine", "no template for the kind \"deinterleaver\""},
    {"../templates/siso mine", "no template for the kind"},
    {"siso ''", "\"\" cannot name a plugin"},
    {"siso 3gpp", "start with a letter"},
    {"siso a/b", "\"a/b\" cannot name a plugin"},
    {"siso 'my map'", "\"my map\" cannot name a plugin"},
    {"siso a$(printf %064d 0)", "at most 64"},
    {"siso None", "it means no component"},
    {"siso Log-MAP", "the siso \"log-map\" exists already, in /"},
    {"check-node min-sum", "the check_node \"min-sum\" exists already"},
    {"check_node min-sum", "the check_node \"min-sum\" exists already"},
    {"encoder viterbi", "the decoder \"viterbi\" exists already"}};

START_TEST(a_bad_kind_or_name_is_refused_and_nothing_is_written) {
    const outcome run = run_command_line(text_of("linkloom new-plugin %s", refusals[_i][0]));
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, refusals[_i][1]);
    ck_assert_str_eq(run_command_line("ls").out, "err\nout\n");
}
END_TEST

START_TEST(a_name_that_only_another_kind_has_is_free) {
    ck_assert_int_eq(run_command_line("linkloom new-plugin channel block").status, 0);
}
END_TEST

START_TEST(an_existing_folder_is_left_as_it_is) {
    write_file("mine/mine.c", "a week's work");
    const outcome run = run_command_line("linkloom new-plugin stop mine");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "mine: error: this exists already");
    ck_assert_str_eq(read_file("mine/mine.c", NULL), "a week's work");
    ck_assert_int_ne(access("mine/Makefile", F_OK), 0);
}
END_TEST

START_TEST(a_failed_write_leaves_no_folder) {
    const outcome run = run_command_line("ulimit -f 1; linkloom new-plugin decoder mine");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "mine/mine.c: error: cannot write");
    ck_assert_int_ne(access("mine", F_OK), 0);
}
END_TEST

START_TEST(a_new_plugin_builds_against_the_build_tree) {
    const outcome run = run_command_line("linkloom new-plugin stop mine && unset MAKEFLAGS && "
                                         "make -C mine && linkloom list stop --plugin-path mine");
    ck_assert_msg(run.status == 0, "%.2000s", run.err);
    assert_contains(run.out, "Stops when every LLR is large");
}
END_TEST

SUITE(new_plugin) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, a_new_plugin_has_three_files_with_no_blank_left);
    tcase_add_loop_test(quick, a_bad_kind_or_name_is_refused_and_nothing_is_written, 0,
                        sizeof refusals / sizeof refusals[0]);
    tcase_add_test(quick, a_name_that_only_another_kind_has_is_free);
    tcase_add_test(quick, an_existing_folder_is_left_as_it_is);
    tcase_add_test(quick, a_failed_write_leaves_no_folder);
    tcase_add_test(quick, a_new_plugin_builds_against_the_build_tree);
}
