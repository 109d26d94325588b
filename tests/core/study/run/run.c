#include "core/support/toys.h"

#include <unistd.h>

static const char *flipped(const char *parameters, const char *until) {
    return text_of("until: {%s}\nchain: [source: {bits: 500}, channel: {type: toy-flip, %s}]",
                   until, parameters);
}

START_TEST(a_point_ends_at_the_first_frame_that_meets_a_limit) {
    static const struct {
        const char *until;
        uint64_t frames;
    } cases[] = {{"", 1000},
                 {"frame_errors: 1", 10},
                 {"frame_errors: 77", 770},
                 {"bit_errors: 400", 1340},
                 {"bit_errors: 400, frame_errors: 50", 500},
                 {"max_frames: 1", 1},
                 {"max_frames: 256", 256},
                 {"max_frames: 257", 257},
                 {"frame_errors: 1, min_frames: 613", 613}};
    use_threads(1 + 2 * (size_t)_i);
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_result *result = run_point(flipped("", cases[i].until));
        const uint64_t frames = cases[i].frames;
        ck_assert(result->finished && isnan(result->ebn0_db) && isnan(result->mean_iterations));
        ck_assert_uint_eq(result->frames, frames);
        ck_assert_uint_eq(result->frame_errors, frames / 10);
        ck_assert_uint_eq(result->bit_errors, frames / 10 * 3);
        const ll_statistic *own = result->statistics[0];
        ck_assert_str_eq(own->form->name, "frame_and_one");
        ck_assert_uint_eq(own->sums[0], frames * (frames - 1) / 2);
        ck_assert_uint_eq(own->sums[1], frames);
    }
}
END_TEST

START_TEST(a_time_limit_ends_a_point_that_has_no_other_end) {
    const ll_result *result = run_point(flipped("bits: 0", "seconds: 0.01, max_frames: 1e15"));
    ck_assert(result->finished && result->frames > 0 && result->seconds >= 0.01);
}
END_TEST

START_TEST(counts_are_equal_for_1_2_and_7_threads) {
    const char *yaml =
        "ebn0_db: [3, 6, 8]\nuntil: {frame_errors: 60, max_frames: 1500}\n"
        "chain: [source: {bits: 300}, encoder: none, modulator: bpsk, channel: awgn]\n"
        "compare: {plain: {}, coded: {encoder: toy-repeat, ebn0_db: [6, 7]}}";
    const ll_results *one = run_link(yaml);
    ck_assert_uint_eq(ll_results_count(one), 5);
    use_threads(2);
    assert_same_counts(one, run_link(yaml));
    use_threads(7);
    assert_same_counts(one, run_link(yaml));
}
END_TEST

static ll_status run_until_it_ends(const char *yaml, const ll_run_options *options,
                                   ll_result *first, ll_error *error) {
    ll_results *results = NULL;
    const ll_status status = ll_run(wire_link(yaml), options, &results, error);
    *first = ll_results_count(results) ? *ll_results_at(results, 0) : (ll_result){0};
    ll_results_free(results);
    return status;
}

START_TEST(a_failing_plugin_ends_the_run_with_its_reason_and_the_counts_before) {
    const ll_run_options options = {.size = sizeof options, .n_threads = 1 + 6 * (size_t)_i};
    ll_result result;
    ll_error error = {0};
    ck_assert_int_eq(run_until_it_ends(flipped("fail_at: 20000", "frame_errors: 1e9"), &options,
                                       &result, &error),
                     LL_FAILED);
    ck_assert_str_eq(error.cause, "the channel \"toy-flip\" failed: frame 20000 is cursed");
    ck_assert_str_eq(error.hint, "skip it");
    ck_assert_uint_eq(error.line, 2);
    ck_assert(!result.finished && result.frames > 0 && result.frames <= 20000);
    ck_assert_uint_eq(result.frame_errors, result.frames / 10);
}
END_TEST

static atomic_size_t n_slow_frames;

static ll_status configure_slow(ll_config *config) {
    (void)config;
    return LL_OK;
}

static ll_status dawdle(ll_worker *worker, const ll_work *work) {
    (void)worker;
    (void)work;
    n_slow_frames++;
    usleep(10000);
    return LL_OK;
}

static bool until_a_slow_frame(void *user, const ll_progress *progress) {
    (void)user;
    (void)progress;
    return n_slow_frames == 0;
}

START_TEST(an_interrupt_does_not_wait_for_a_slow_stage_to_finish_its_batch) {
    static const ll_component slow =
        TOY("channel", "toy-slow", LL_ROLE_CHANNEL, .configure = configure_slow, .process = dawdle);
    add_component(&slow);
    const char *yaml = "chain: [source: {bits: 8}, channel: toy-slow]";
    const ll_run_options options = {sizeof options, 1, .on_progress = until_a_slow_frame};
    ll_result result;
    ll_error error = {0};
    ck_assert_int_eq(run_until_it_ends(yaml, &options, &result, &error), LL_INTERRUPTED);
    ck_assert_uint_eq(result.frames, 0);
    ck_assert_uint_lt(n_slow_frames, ll_experiment_describe(wire_link(yaml))->frames_per_batch);
}
END_TEST

SUITE(run) {
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_loop_test(quick, a_point_ends_at_the_first_frame_that_meets_a_limit, 0, 2);
    tcase_add_test(quick, a_time_limit_ends_a_point_that_has_no_other_end);
    tcase_add_test(quick, counts_are_equal_for_1_2_and_7_threads);
    tcase_add_loop_test(quick, a_failing_plugin_ends_the_run_with_its_reason_and_the_counts_before,
                        0, 2);
    tcase_add_test(quick, an_interrupt_does_not_wait_for_a_slow_stage_to_finish_its_batch);
}
