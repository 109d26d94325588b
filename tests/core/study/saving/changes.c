/* Saved counts are never passed off as those of other code, or mixed with counts of another
 * meaning.
 */
#include "core/support/saved.h"

#include <jansson.h>

#define RUN "linkloom run p.yaml --plugin-path own --out saved --quiet --csv - "
#define BEFORE_ES SOURCE_FOLDER "/tests/core/study/saving/version-1-with-prefix"

static void install_build(const char *name) {
    copy_file(text_of(BUILD_FOLDER "/test-programs/.libs/%s.so", name), "own/flipper.so");
}

/* The first build spoils one frame in 50, and the second one in 2. */
static void run_and_rebuild(void) {
    write_file("p.yaml", "until: {max_frames: 100, frame_errors: 1000}\n"
                         "chain: [source: {bits: 8}, channel: flipper]");
    install_build("flipper");
    assert_contains(run_command_line(RUN).out, ",100,2,2,");
    install_build("flipper_rebuilt");
}

static outcome refused(const char *line, const char *words) {
    const char *before = saved_text("saved");
    const outcome result = run_command_line(line);
    assert_contains(result.err, words);
    ck_assert_int_eq(result.status, 2);
    ck_assert_str_eq(saved_text("saved"), before);
    return result;
}

START_TEST(a_rebuilt_plugin_is_noticed_and_the_same_build_goes_on) {
    run_and_rebuild();
    const outcome result = refused(RUN, "the plugin of the channel \"flipper\" has changed");
    assert_contains(result.err, "--fresh");
    assert_contains(result.err, "--ignore-plugin-changes");
    ck_assert_str_eq(result.out, "");
    install_build("flipper");
    assert_contains(run_command_line(RUN "--set until.max_frames=200").out, ",200,4,4,");
}
END_TEST

START_TEST(starting_afresh_counts_anew_and_keeps_the_old_results_aside) {
    run_and_rebuild();
    assert_contains(run_command_line(RUN "--fresh").out, ",100,50,50,");
    ck_assert_uint_eq(ll_results_at(opened("saved/results.json.old"), 0)->frame_errors, 2);
    ck_assert_str_eq(run_command_line(RUN).err, "");
}
END_TEST

START_TEST(going_on_regardless_adds_up_and_is_told_from_then_on) {
    run_and_rebuild();
    assert_contains(run_command_line(RUN "--ignore-plugin-changes --set until.max_frames=200").out,
                    ",200,52,52,");
    assert_contains(run_command_line(RUN).err, "more than one build");
    assert_contains(run_command_line("linkloom merge saved").err, "more than one build");
    assert_contains(run_command_line("linkloom plot saved; cat saved/report.html").out,
                    "more than one build");
}
END_TEST

/* The variant that was ahead runs its frames again for the pairs, and now loses far more of them.
 */
START_TEST(pairs_from_two_builds_can_be_read_back) {
    write_file("p.yaml", "until: {max_frames: 10}\nchain: [source: {bits: 8}, channel: flipper]\n"
                         "compare: {a: {}, b: {until.max_frames: 100}}");
    install_build("flipper");
    ck_assert_int_eq(run_command_line(RUN).status, 0);
    install_build("flipper_rebuilt");
    ck_assert_int_eq(
        run_command_line(RUN "--ignore-plugin-changes --set until.max_frames=100").status, 0);
    ck_assert_uint_eq(ll_results_at(opened("saved"), 1)->paired_frames, 100);
}
END_TEST

START_TEST(shards_of_different_builds_add_up_only_on_request) {
    write_file("p.yaml", "until: {max_frames: 128}\nchain: [source: {bits: 8}, channel: flipper]");
    for (int i = 1; i <= 2; i++) {
        install_build(i == 1 ? "flipper" : "flipper_rebuilt");
        run_command_line(
            text_of("linkloom run p.yaml --plugin-path own --shard %d/2 --out %d", i, i));
    }
    refused("linkloom merge 1 2 --out saved", "was another build");
    const outcome merged = run_command_line("linkloom merge 1 2 --ignore-plugin-changes --csv -");
    assert_contains(merged.out, ",128,34,34,");
    assert_contains(merged.err, "more than one build");
}
END_TEST

START_TEST(what_could_not_be_read_back_is_not_saved) {
    write_file("p.yaml", "chain: [source: {bits: 8}, channel: {type: flipper, iterations: -3}]");
    install_build("flipper");
    const outcome result = run_command_line(RUN);
    assert_contains(result.err, "\"iterations\" has a value that could not be read back");
    ck_assert_int_eq(result.status, 1);
    ck_assert_uint_eq(ll_results_count(opened("saved")), 0);
}
END_TEST

/* 100 symbols in 192 samples: linkloom 0.1.0 took Es for 1.92 times that of a symbol. */
START_TEST(counts_with_the_old_meaning_of_es_open_with_a_warning_and_are_not_extended) {
    const char *run = text_of("linkloom run " BEFORE_ES "/link.yaml --out saved --csv - --set "
                              "until.max_frames=20 %s",
                              _i ? "--set ebn0_db=4" : "");
    copy_file(_i ? BEFORE_ES "/by-ebn0.json" : BEFORE_ES "/by-esn0.json", "saved/results.json");
    ck_assert_uint_eq(ll_results_at(opened("saved"), 0)->frames, 10);
    assert_contains(run_command_line("linkloom merge saved").err, "Es/N0 here includes");
    if (_i) { /* the noise at an Eb/N0 is the same as it was */
        assert_contains(run_command_line(run).out, ",4,1.16698771,20,");
        ck_assert_str_eq(run_command_line("linkloom merge saved").err, "");
    } else {
        refused(run, "+2.83 dB of noise there");
    }
}
END_TEST

START_TEST(a_sinks_file_with_other_contents_is_not_continued) {
    write_file("p.yaml",
               "ebn0_db: 0\nuntil: {max_frames: 10}\nchain: [source: {bits: 8}, modulator: "
               "bpsk, channel: awgn, sink: {type: file, path: bits.txt}]");
    const char *run = "linkloom run p.yaml --out saved --quiet";
    ck_assert_int_eq(run_command_line(run).status, 0);
    ck_assert_ptr_null(strstr(run_command_line(run).err, "no longer holds"));
    const char *other = run_command_line("tr 01 10 <bits.txt").out;
    write_file("bits.txt", other);
    assert_contains(run_command_line(run).err, "warning: \"bits.txt\" no longer holds");
    const outcome more = run_command_line(text_of("%s --set until.max_frames=20", run));
    assert_contains(more.err, "error: \"bits.txt\" no longer holds");
    ck_assert_int_eq(more.status, 2);
    ck_assert_str_eq(read_file("bits.txt", NULL), other);
    ck_assert_uint_eq(most_frames_in("saved"), 10);
}
END_TEST

START_TEST(no_output_replaces_the_results_of_another_folder) {
    write_file("p.yaml", "ebn0_db: 0\nchain: [source: {bits: 8}, encoder: {type: convolutional, "
                         "feedforward: [7, 5]}, modulator: bpsk, channel: awgn, sink: none]");
    ck_assert_int_eq(
        run_command_line("linkloom run p.yaml --out saved && ln -s saved/results.json soft "
                         "&& ln saved/results.json hard")
            .status,
        0);
    for (const char *const *line =
             LL_NAMES("run p.yaml --csv saved/results.json", "run p.yaml --csv saved/results.csv",
                      "run p.yaml --statistics soft", "run p.yaml --csv hard",
                      "bound p.yaml --csv saved/results.json",
                      "run p.yaml --set 'sink={type: file, path: saved/results.json}'");
         *line; line++) {
        refused(text_of("linkloom %s", *line), "would overwrite");
    }
}
END_TEST

START_TEST(a_shard_without_hashes_does_not_hide_that_two_others_differ) {
    write_file("p.yaml", "until: {max_frames: 192}\nchain: [source: {bits: 8}, channel: flipper]");
    for (int i = 1; i <= 3; i++) {
        install_build(i < 3 ? "flipper" : "flipper_rebuilt");
        run_command_line(
            text_of("linkloom run p.yaml --plugin-path own --shard %d/3 --out %d", i, i));
    }
    json_t *root = json_load_file("1/results.json", 0, NULL);
    ck_assert_int_eq(json_object_del(root, "modules"), 0);
    json_object_set_new(root, "format_version", json_integer(1));
    ck_assert_int_eq(json_dump_file(root, "1/results.json", 0), 0);
    json_decref(root);
    assert_contains(run_command_line("linkloom merge 1 2 --out saved").err, "did not record");
    refused("linkloom merge 1 2 3 --out saved", "was another build");
}
END_TEST

START_TEST(counts_of_the_map_decoder_of_version_1_open_with_a_warning) {
    copy_file(SOURCE_FOLDER "/tests/core/study/saving/version-1-with-map/results.json",
              "saved/results.json");
    ck_assert_uint_eq(ll_results_at(opened("saved"), 0)->frames, 10);
    assert_contains(run_command_line("linkloom merge saved").err, "may be too high");
    write_file("p.yaml", ll_results_provenance(opened("saved"))->text);
    refused("linkloom run p.yaml --out saved", "now gives other results");
}
END_TEST

SUITE(changes) {
    tcase_add_checked_fixture(quick, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_test(quick, a_rebuilt_plugin_is_noticed_and_the_same_build_goes_on);
    tcase_add_test(quick, starting_afresh_counts_anew_and_keeps_the_old_results_aside);
    tcase_add_test(quick, going_on_regardless_adds_up_and_is_told_from_then_on);
    tcase_add_test(quick, pairs_from_two_builds_can_be_read_back);
    tcase_add_test(quick, shards_of_different_builds_add_up_only_on_request);
    tcase_add_test(quick, what_could_not_be_read_back_is_not_saved);
    tcase_add_loop_test(
        quick, counts_with_the_old_meaning_of_es_open_with_a_warning_and_are_not_extended, 0, 2);
    tcase_add_test(quick, a_sinks_file_with_other_contents_is_not_continued);
    tcase_add_test(quick, no_output_replaces_the_results_of_another_folder);
    tcase_add_test(quick, a_shard_without_hashes_does_not_hide_that_two_others_differ);
    tcase_add_test(quick, counts_of_the_map_decoder_of_version_1_open_with_a_warning);
}
