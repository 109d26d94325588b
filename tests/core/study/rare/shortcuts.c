/* rare on a spreader that leaves out its chips, beside a run that has them. */
#include "core/study/rare/support.h"

static const char *link_of(const char *model, const char *keys) {
    return text_of("%s\nchain: [source: {bits: 2}, modulator: bpsk, spreader: {type: ds, users: 3, "
                   "length: 7, asynchronous: true, model: %s}, channel: awgn]",
                   keys, model);
}

START_TEST(an_estimate_from_correlations_agrees_with_a_count_of_chips) {
    const ll_result *counted = last_of(
        run_link(link_of("chips", "ebn0_db: 12\nuntil: {frame_errors: 100, max_frames: 1e7}")));
    const ll_result *estimated = last_of(estimate_link(link_of("auto", "ebn0_db: 12" ROUGHLY)));
    ck_assert_int_ne(estimated->estimate->standing, LL_COUNTED);
    assert_estimate_is(estimated, counted->fer.value, 1 / sqrt((double)counted->frame_errors));
}
END_TEST

static const char *briefly(const char *model) {
    return link_of(model, "ebn0_db: 12\nuntil: {max_frames: 64}\nrare: {max_frames: 1}");
}

START_TEST(estimates_join_a_run_with_chips_and_resume_and_replay_without_them) {
    const ll_results *first = NULL;
    const ll_results *second = NULL;
    ll_error error = {0};
    (void)run_into("d", briefly("chips"));
    fail_on(try_to_estimate(briefly("auto"), "d", (ll_run_options){0}, &first, &error) != LL_OK,
            &error);
    assert_contains(read_file("d/rare.json", NULL), "auto took correlations");

    ck_assert_int_eq(try_to_estimate(briefly("chips"), "d", (ll_run_options){0}, &second, &error),
                     LL_BAD_INPUT);
    assert_contains(error.cause, "spreader.model is correlations there");
    write_file("p.yaml", briefly("auto"));
    const outcome resumed = run_command_line(text_of(
        "linkloom rare p.yaml --out d --set rare.max_frames=%.0f --set rare.relative_error=0.001",
        (double)last_of(first)->frames + 1));
    assert_contains(resumed.err, "resuming");
    ck_assert_uint_gt(last_of(opened("d/rare.json"))->frames, last_of(first)->frames);

    const ll_pattern *pattern = last_of(first)->estimate->patterns[0];
    const ll_replay_request request = {
        .size = sizeof request, .db = NAN, .pattern = &pattern->example};
    const ll_pipeline *pipeline = kept(ll_pipeline_read_text(briefly("auto"), "p.yaml", &error));
    const ll_replay *replay = kept(ll_replay_run(test_context(), pipeline, &request, &error));
    fail_on(!replay, &error);
    ck_assert(replay && replay->bit_errors == pattern->example_bit_errors);
}
END_TEST

SUITE(rare_shortcuts) {
    tcase_add_checked_fixture(long_runs, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_test(long_runs, an_estimate_from_correlations_agrees_with_a_count_of_chips);
    tcase_add_test(long_runs, estimates_join_a_run_with_chips_and_resume_and_replay_without_them);
}
