/* Which changes make another pipeline, and which do not. */
#include "core/support/saved.h"
#include "core/support/toys.h"
#include "study/saving/saving.h"

static const char plain[] = "ebn0_db: 3\nuntil: {frame_errors: 5}\nchain: [source: {bits: 8}, "
                            "encoder: toy-repeat, modulator: bpsk, channel: awgn]\n";

START_TEST(comments_key_order_names_presets_and_limits_do_not_matter) {
    (void)run_into("saved", plain);
    const char *reworded = "# the same\nname: other\nseed: 1\nchain:\n- source: {bits: 8, type: "
                           "random}\n- {encoder: {tail: 0, type: toy-repeat}, id: e}\n- modulator: "
                           "BPSK\n- channel: awgn\n- decoder: toy-sum\nuntil: {frame_errors: "
                           "9}\nebn0_db: [3]";
    ll_error error = {0};
    const ll_experiment *experiment = wire_link(reworded);
    ll_folder *folder = ll_folder_open("saved", experiment, (ll_shard){0}, &error);
    ck_assert_msg(folder, "%s", error.cause);
    ck_assert_uint_eq(ll_folder_frames(folder), run_point(plain)->frames);
    ll_folder_close(folder);
}
END_TEST

START_TEST(the_order_of_swept_keys_and_of_variants_does_not_matter) {
    static const char yaml[] = "ebn0_db: 2\nuntil: {frame_errors: %d}\nchain: [source: {bits: 8}, "
                               "modulator: bpsk, channel: awgn]\nsweep: {%s, %s}\ncompare: {a: {}, "
                               "%s, %s}";
    const char *sizes = "source.bits: [8, 20]";
    const char *seeds = "seed: [1, 2]";
    const char *b = "b: {channel.stream: 1}";
    const char *c = "c: {channel.stream: 2}";
    (void)run_into("saved", text_of(yaml, 5, sizes, seeds, b, c));
    const char *reordered = text_of(yaml, 20, seeds, sizes, c, b);
    assert_same_results(run_into("saved", reordered), run_link(reordered));
}
END_TEST

START_TEST(another_pipeline_is_refused_with_what_differs) {
    static const char *const cases[][2] = {
        {"seed: 2", "seed is 1 there and 2 here"},
        {"energy: nominal", "energy is actual there and nominal here"},
        {"compare: {a: {decoder.rule.factor: 3, encoder.times: 5}}",
         "encoder.times is 3 there and 5 here; decoder.rule.factor is 2 there and 3 here ("},
        {"compare: {a: {decoder: toy-first}}", "decoder is toy-sum there and toy-first here ("},
        {"compare: {a: {channel.stream: 4}}", "channel.stream is not set there and 4 here"},
        {"compare: {a: {encoder: none}}", "chain is [source, encoder, modulator,"}};
    (void)run_into("saved", plain);
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_folder_refused("saved", text_of("%s%s", plain, cases[i][0]), cases[i][1]);
    }
    (void)run_into("pair", text_of("%scompare: {a: {}, b: {seed: 2}}", plain));
    assert_folder_refused("pair", text_of("%scompare: {a: {}, b: {seed: 3}}", plain),
                          "in the variant \"b\", seed is 2 there and 3 here");
}
END_TEST

START_TEST(a_new_version_of_a_nested_plugin_makes_another_pipeline) {
    (void)run_into("saved", plain);
    ((ll_component *)ll_lookup(test_context(), "rule", "toy-scale"))->version = "2";
    assert_folder_refused("saved", plain, "decoder.rule (version) is 1 there and 2 here");
}
END_TEST

START_TEST(an_input_file_counts_by_its_contents_and_not_by_its_name) {
    static const char yaml[] =
        "ebn0_db: 3\nuntil: {frame_errors: 5}\nchain: [source: {bits: 3}, interleaver: {type: "
        "file, path: %s}, modulator: bpsk, channel: awgn]";
    write_file("a.txt", "2 0 1");
    write_file("moved/b.txt", "2 0 1");
    (void)run_into("saved", text_of(yaml, "a.txt"));
    (void)run_into("saved", text_of(yaml, "moved/b.txt"));
    const ll_provenance *provenance = ll_results_provenance(opened("saved"));
    ck_assert_str_eq(provenance->input_paths[0], "moved/b.txt");
    assert_contains(run_command_line("sha256sum a.txt").out, provenance->input_hashes[0]);
    write_file("a.txt", "1 0 2");
    assert_folder_refused("saved", text_of(yaml, "a.txt"),
                          "interleaver.path is a file with SHA-256");
}
END_TEST

START_TEST(hashes_equal_those_of_sha256sum_on_both_sides_of_a_block) {
    static const int lengths[] = {0, 3, 55, 56, 63, 64, 65, 1000};
    for (size_t i = 0; i < LL_COUNT(lengths); i++) {
        const char *text = text_of("%*s", lengths[i], lengths[i] ? "abc" : "");
        write_file("text", text);
        const ll_hash hash = ll_hash_text(text);
        ck_assert_str_eq(run_command_line("sha256sum text").out, text_of("%s  text\n", hash.hex));
    }
}
END_TEST

SUITE(identity) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_test(quick, comments_key_order_names_presets_and_limits_do_not_matter);
    tcase_add_test(quick, the_order_of_swept_keys_and_of_variants_does_not_matter);
    tcase_add_test(quick, another_pipeline_is_refused_with_what_differs);
    tcase_add_test(quick, a_new_version_of_a_nested_plugin_makes_another_pipeline);
    tcase_add_test(quick, an_input_file_counts_by_its_contents_and_not_by_its_name);
    tcase_add_test(quick, hashes_equal_those_of_sha256sum_on_both_sides_of_a_block);
}
