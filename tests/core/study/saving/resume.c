#include "core/support/saved.h"
#include "core/support/toys.h"

#include <unistd.h>

static const char *rivals(const char *points, const char *until) {
    return text_of("ebn0_db: %s\nuntil: {%s}\n" RIVALS, points, until);
}

START_TEST(saved_results_open_as_they_were_run) {
    const char *yaml = "name: n\nebn0_db: [1, 2]\ntarget: {fer: 0.2}\nuntil: {frame_errors: 30}\n"
                       "chain: [source: {bits: 8}, encoder: toy-repeat, modulator: bpsk, channel: "
                       "awgn]\nsweep: {decoder.iterations: [2, 5]}\ncompare: {a: {}, b: {seed: 2}}";
    const ll_results *ran = run_into("deep/down", yaml);
    const ll_results *saved = opened("deep/down");
    assert_same_results(ran, run_link(yaml));
    assert_same_results(ran, saved);
    const ll_experiment_info *info = ll_experiment_describe(ll_results_experiment(saved));
    ck_assert_str_eq(info->swept_keys[0], "decoder.iterations");
    ck_assert_str_eq(info->variants[3]->label, "b decoder.iterations=5");
    ck_assert_str_eq(chain_text(info->variants[3]), chain_text(wired_variant(yaml, 3)));
    assert_contains(parameters_of(info->variants[3], "decoder"), "iterations: 5");
    ck_assert_str_eq(ll_results_provenance(saved)->text, yaml);
    for (size_t i = 0; ll_results_stage_time(ran, i); i++) {
        ck_assert_mem_eq(ll_results_stage_time(ran, i), ll_results_stage_time(saved, i),
                         sizeof(ll_stage_time));
    }
    ll_error error = {0};
    ll_results *none = NULL;
    ck_assert_int_eq(ll_run(ll_results_experiment(saved), NULL, &none, &error), LL_BAD_INPUT);
    ll_results_free(none);
}
END_TEST

/* Each variant has limits of its own, so any of them may be ahead, or stay where it is. */
START_TEST(limits_that_rise_in_any_steps_give_the_counts_of_an_unbroken_run) {
    seed_random((uint64_t)_i + 1);
    size_t errors[3] = {1, 1, 1};
    size_t frames[3] = {1, 1, 1};
    for (size_t step = 0; step < 5; step++) {
        const char *yaml = "ebn0_db: [7, 8]\nchain: [source: {bits: 700}, modulator: bpsk, "
                           "channel: awgn, sink: bursts]\ncompare:\n";
        for (size_t v = 0; v < 3; v++) {
            errors[v] += random_below(2) * random_below(200);
            frames[v] += random_below(2) * random_below(900);
            yaml = text_of("%s  v%zu: {channel.stream: %zu, until: {frame_errors: %zu, max_frames: "
                           "%zu}}\n",
                           yaml, v, v, errors[v], frames[v]);
        }
        assert_same_results(run_into("saved", yaml), run_link(yaml));
    }
}
END_TEST

START_TEST(more_points_extend_and_lower_limits_lose_nothing) {
    const ll_results *whole = run_link(rivals("[7, 7.5, 8]", "frame_errors: 40"));
    (void)run_into("saved", rivals("[7, 8]", "frame_errors: 40"));
    assert_same_results(run_into("saved", rivals("7.5", "frame_errors: 40")), whole);
    assert_same_results(run_into("saved", rivals("8", "frame_errors: 2")), whole);
    assert_same_results(opened("saved"), whole);
}
END_TEST

START_TEST(a_point_that_a_variant_joins_later_is_paired_in_full) {
    static const char yaml[] = "until: {frame_errors: 50}\nchain: [source: {bits: 600}, modulator: "
                               "bpsk, channel: awgn]\ncompare: {a: {ebn0_db: %s}, b: {ebn0_db: %s, "
                               "channel.stream: 1}}";
    (void)run_into("saved", text_of(yaml, "7", "8"));
    assert_same_results(run_into("saved", text_of(yaml, "8", "7")),
                        run_link(text_of(yaml, "[7, 8]", "[7, 8]")));
}
END_TEST

START_TEST(a_finished_run_simulates_nothing_more) {
    const char *yaml =
        "ebn0_db: 3\nuntil: {max_frames: 70}\nchain: [source: {bits: 8}, encoder: toy-repeat, "
        "modulator: bpsk, channel: awgn]";
    (void)run_into("saved", yaml);
    ck_assert_uint_eq(n_frames_repeated, 70);
    ck_assert_uint_eq(ll_results_at(run_into("saved", yaml), 0)->frames, 70);
    ck_assert_uint_eq(n_frames_repeated, 70);
}
END_TEST

START_TEST(the_lowest_numbers_of_lost_frames_are_kept) {
    static const char yaml[] =
        "until: {frame_errors: %d}\nchain: [source: {bits: 500}, channel: toy-flip]";
    ck_assert_uint_eq(ll_results_at(run_into("saved", text_of(yaml, 7)), 0)->n_failed_frames, 7);
    const ll_result *result = ll_results_at(run_into("saved", text_of(yaml, 300)), 0);
    ck_assert_uint_eq(result->n_failed_frames, LL_MAX_FAILED_FRAMES);
    for (size_t i = 0; i < result->n_failed_frames; i++) {
        ck_assert_uint_eq(result->failed_frames[i], 10 * i + 9);
    }
}
END_TEST

static ll_status configure_count(ll_config *config) {
    config->state_bytes = sizeof(uint64_t);
    return LL_OK;
}

static ll_status ignore(ll_worker *worker, const ll_work *work) {
    (void)worker;
    (void)work;
    return LL_OK;
}

static ll_status write_count(ll_worker *worker, const ll_commit *commit) {
    for (size_t i = 0; i < commit->n_frames; i++) {
        fprintf(commit->file, "%zu %zu\n", commit->first_frame + i, ++*(size_t *)worker->state);
    }
    return LL_OK;
}

static const char *writing(const char *folder, const char *points, int frames) {
    write_file(text_of("%s/here", folder), "");
    return text_of("ebn0_db: %s\nuntil: {max_frames: %d}\nchain: [source: {bits: 9}, modulator: "
                   "bpsk, channel: awgn, sink: {type: file, path: %s/bits.txt}, sink: {type: "
                   "toy-count, path: %s/count.txt}]",
                   points, frames, folder, folder);
}

static const ll_component counter =
    TOY("sink", "toy-count", LL_ROLE_SINK, .configure = configure_count, .process = ignore,
        .commit = write_count,
        .parameters = LL_TABLE(TOY_PARAMETER("path", .type = LL_PATH, .flags = LL_OUTPUT_FILE)));

START_TEST(a_sink_gets_its_state_back_and_goes_on_in_its_file) {
    add_component(&counter);
    (void)run_link(writing("whole", "[8, 9]", 700));
    (void)run_into("saved", writing("parts", "8", 301));
    write_file("parts/bits.txt", text_of("%snever saved", read_file("parts/bits.txt", NULL)));
    (void)run_into("saved", writing("parts", "9", 700));
    (void)run_into("saved", writing("parts", "[8, 9]", 700));
    ck_assert(!strcmp(read_file("parts/bits.txt", NULL), read_file("whole/bits-8dB.txt", NULL)));
    ck_assert(!strcmp(read_file("parts/count.txt", NULL), read_file("whole/count-8dB.txt", NULL)));
    ck_assert(
        !strcmp(read_file("parts/bits-9dB.txt", NULL), read_file("whole/bits-9dB.txt", NULL)));
}
END_TEST

START_TEST(a_sinks_file_that_has_shrunk_is_not_continued) {
    add_component(&counter);
    (void)run_into("saved", writing("files", "8", 30));
    ck_assert_int_eq(truncate("files/bits.txt", 10), 0);
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_int_eq(
        try_to_run(writing("files", "8", 60), "saved", (ll_run_options){0}, &results, &error),
        LL_BAD_INPUT);
    assert_contains(error.cause, "bits.txt\" no longer holds the frames");
    ck_assert_uint_eq(ll_results_at(opened("saved"), 0)->frames, 30);
}
END_TEST

START_TEST(a_failing_plugin_leaves_the_frames_before_it_saved) {
    static const char yaml[] = "until: {frame_errors: %d}\nchain: [source: {bits: 500}, channel: "
                               "{type: toy-flip, fail_at: 3000}]";
    (void)run_into("saved", text_of(yaml, 10));
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_int_eq(try_to_run(text_of(yaml, 999), "saved", (ll_run_options){0}, &results, &error),
                     LL_FAILED);
    assert_contains(error.cause, "the channel \"toy-flip\" failed: frame 3000 is cursed");
    const ll_result *saved = ll_results_at(opened("saved"), 0);
    ck_assert(!saved->finished && saved->frames > 100 && saved->frames <= 3000);
    ck_assert_uint_eq(saved->frame_errors, saved->frames / 10);
}
END_TEST

SUITE(resume) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_test(quick, saved_results_open_as_they_were_run);
    tcase_add_loop_test(quick, limits_that_rise_in_any_steps_give_the_counts_of_an_unbroken_run, 0,
                        4);
    tcase_add_test(quick, more_points_extend_and_lower_limits_lose_nothing);
    tcase_add_test(quick, a_point_that_a_variant_joins_later_is_paired_in_full);
    tcase_add_test(quick, a_finished_run_simulates_nothing_more);
    tcase_add_test(quick, the_lowest_numbers_of_lost_frames_are_kept);
    tcase_add_test(quick, a_sink_gets_its_state_back_and_goes_on_in_its_file);
    tcase_add_test(quick, a_sinks_file_that_has_shrunk_is_not_continued);
    tcase_add_test(quick, a_failing_plugin_leaves_the_frames_before_it_saved);
}
