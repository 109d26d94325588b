/* What a run tells of each stage, and to it: its time, its statistics and its committed frames. */
#include "core/support/toys.h"

#include <pthread.h>

START_TEST(four_decoders_share_one_run_of_the_stages_before_them) {
    add_toys();
    use_threads(1 + 2 * (size_t)_i);
    const ll_results *results = run_link(
        "ebn0_db: [1, 2]\nuntil: {min_frames: 3000, max_frames: 3000}\n"
        "chain: [source: {bits: 100}, encoder: toy-repeat, modulator: bpsk, channel: awgn]\n"
        "sweep: {decoder.iterations: [1, 2, 3, 4]}");
    ck_assert_uint_eq(n_frames_repeated, 6000);
    size_t count = 0;
    for (const ll_stage_time *time = NULL; (time = ll_results_stage_time(results, count));
         count++) {
        const bool is_shared = count < 5;
        ck_assert_uint_eq(time->frames, 6000);
        ck_assert_uint_eq(time->n_variants, is_shared ? 4 : 1);
        ck_assert_uint_eq(time->variant, is_shared ? 0 : (count - 5) / 2);
        ck_assert_uint_eq(time->stage, is_shared ? count : 5 + (count - 5) % 2);
        ck_assert_double_gt(time->seconds, 0);
    }
    ck_assert_uint_eq(count, 5 + 4 * 2);
}
END_TEST

static pthread_t caller;
static uint64_t n_committed[2][2]; /* [variant][point] */

static ll_status configure_witness(ll_config *config) {
    config->entry_bytes = 3;
    config->state_bytes = sizeof(uint64_t);
    config->plan = ll_member(config->parameters, "most");
    ll_add_statistic(config, "plain", 1);
    config->host->statistic(config, LL_STATISTIC_FORM(.name = "rate", .trials = 4));
    config->host->statistic(config,
                            LL_STATISTIC_FORM(.name = "shares", .width = 2, .flags = LL_AS_SHARES));
    return LL_OK;
}

static ll_status record_frame_number(ll_worker *worker, const ll_work *work) {
    (void)worker;
    for (size_t i = 0; i < 3; i++) {
        ((uint8_t *)work->entries)[i] = (uint8_t)(work->first_frame >> 8 * i);
    }
    work->statistics[0][0] = work->statistics[1][0] = work->statistics[2][0] = 3;
    work->statistics[2][1] = 9;
    return LL_OK;
}

static ll_status check_frame_numbers(ll_worker *worker, const ll_commit *commit) {
    uint64_t *next = worker->state;
    const uint8_t *entry = commit->entries;
    bool is_right =
        pthread_equal(pthread_self(), caller) && commit->first_frame == *next && !commit->file;
    for (size_t i = 0; i < commit->n_frames; i++, entry += 3, ++*next) {
        is_right &= (uint64_t)(entry[0] | entry[1] << 8 | entry[2] << 16) == *next;
    }
    n_committed[*commit->variant - 'a'][commit->point->ebn0_db > 5] = *next;
    if (!is_right || *next > (uint64_t)((const ll_value *)worker->plan)->integer) {
        return (worker->host->fail)(worker, "%s", is_right ? "it is full" : "out of order");
    }
    return LL_OK;
}

static const ll_parameter *const witness_parameters[] = {TOY_PARAMETER("most", .preset = "1e9"),
                                                         NULL};

static const char *witnessed(const char *parameters) {
    static const ll_component witness =
        TOY("sink", "toy-witness", LL_ROLE_SINK, .parameters = witness_parameters,
            .configure = configure_witness, .process = record_frame_number,
            .commit = check_frame_numbers);
    add_component(&witness);
    caller = pthread_self();
    return text_of("ebn0_db: [4, 8]\nchain: [source: {bits: 100}, modulator: bpsk, channel: awgn, "
                   "sink: {type: toy-witness, %s}]\n"
                   "compare: {a: {}, b: {until.frame_errors: 333}}",
                   parameters);
}

START_TEST(commit_gets_just_the_counted_frames_in_order_on_the_callers_thread) {
    use_threads(1 + 3 * (size_t)_i);
    const ll_results *results = run_link(witnessed(""));
    for (size_t i = 0; i < 4; i++) {
        ck_assert_uint_eq(n_committed[i % 2][i / 2], ll_results_at(results, i)->frames);
    }
    ck_assert_uint_gt(n_committed[1][1], 10000);
}
END_TEST

static bool stop_at_once(void *user, const ll_result *result) {
    (void)user, (void)result;
    return false;
}

START_TEST(an_interrupt_leaves_no_counted_frame_uncommitted) {
    ll_error error;
    ll_results *results = NULL;
    const ll_run_options options = {
        .size = sizeof options, .n_threads = 3, .on_result = stop_at_once};
    (void)ll_run(wire_link(witnessed("")), &options, &results, &error);
    ck_assert_uint_ge(ll_results_count(results), 2);
    for (size_t i = 0; i < ll_results_count(results); i++) {
        ck_assert_uint_eq(n_committed[i % 2][i / 2], ll_results_at(results, i)->frames);
    }
    ll_results_free(results);
}
END_TEST

START_TEST(a_failed_commit_ends_the_run_and_names_the_stage) {
    ll_error error;
    ll_results *results = NULL;
    ck_assert_int_eq(ll_run(wire_link(witnessed("most: 2000")), NULL, &results, &error), LL_FAILED);
    ck_assert_str_eq(error.cause, "the sink \"toy-witness\" failed: it is full");
    ll_results_free(results);
}
END_TEST

START_TEST(a_statistic_is_shown_as_its_form_says) {
    const ll_statistic *const *statistics = ll_results_at(run_link(witnessed("")), 0)->statistics;
    ck_assert_str_eq(statistics[0]->form->title, "plain per frame");
    ck_assert_double_eq(statistics[0]->values[0], 3);
    ck_assert_double_eq(statistics[1]->values[0], 0.75);
    ck_assert(statistics[2]->values[0] == 0.25 && statistics[2]->values[1] == 0.75);
    ck_assert(!statistics[0]->has_column && statistics[3]->has_column);
}
END_TEST

SUITE(stages) {
    tcase_add_loop_test(quick, four_decoders_share_one_run_of_the_stages_before_them, 0, 2);
    tcase_add_loop_test(quick, commit_gets_just_the_counted_frames_in_order_on_the_callers_thread,
                        0, 2);
    tcase_add_test(quick, an_interrupt_leaves_no_counted_frame_uncommitted);
    tcase_add_test(quick, a_failed_commit_ends_the_run_and_names_the_stage);
    tcase_add_test(quick, a_statistic_is_shown_as_its_form_says);
}
