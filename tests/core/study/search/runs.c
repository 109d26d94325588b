/* Searches on real chains. */
#include "core/support/saved.h"
#include "core/support/toys.h"

#include <stdlib.h>

#define UNCODED "chain: [source: {bits: 100}, modulator: bpsk, channel: awgn]\n"
/* The second user's chips leave the first a floor of errors. */
#define CROWDED                                                                                    \
    "chain: [source: {bits: 10}, modulator: bpsk, spreader: {type: ds, code: random, length: 4, "  \
    "users: 4}, channel: awgn]\n"

/* Uncoded BPSK has a BER of 1e-3 at 6.7895 dB, where 100 bits are lost with probability 0.09521.
 * In Rayleigh fading its BER is 1e-2 at 13.8476 dB. With 95%, 87 of 100 or fewer come once in 700
 * times. */
START_TEST(the_intervals_of_many_seeds_hold_the_closed_form) {
    static const struct {
        const char *yaml;
        double db, most_width_db;
    } cases[] = {{"target: {fer: 0.09521}\n" UNCODED, 6.7895, 0.7},
                 {"target: {ber: 1e-2}\nchain: [source: {bits: 20}, modulator: bpsk, channel: "
                  "rayleigh]\n",
                  13.8476, 4}};
    const ll_results *results =
        run_link(text_of("ebn0_db: auto\nsweep: {seed: {from: 1, to: 100}}\n%s", cases[_i].yaml));
    size_t n_held = 0;
    for (size_t v = 0; v < 100; v++) {
        ll_interval db;
        ck_assert(ll_results_required_ebn0(results, v, &db));
        ck_assert_double_lt(db.high - db.low, cases[_i].most_width_db);
        n_held += db.low <= cases[_i].db && cases[_i].db <= db.high;
    }
    ck_assert_uint_ge(n_held, 90);
}
END_TEST

static size_t frames_until_failure;

static ll_status fail_in_time(ll_worker *worker, const ll_work *work) {
    if (frames_until_failure < work->n_frames) {
        return (worker->host->fail)(worker, "the time is up");
    }
    frames_until_failure -= work->n_frames;
    return LL_OK;
}

static ll_status configure_fuse(ll_config *config) {
    (void)config;
    return LL_OK;
}

static const char *rivals(const char *goal, const char *sink, const char *more) {
    return text_of(
        "ebn0_db: auto\n%s\nchain: [source: {bits: 100}, modulator: bpsk, channel: awgn, "
        "sink: %s]\ncompare: {a: {}, near: {channel.stream: 1}, %s grid: {ebn0_db: [6, 7]}}",
        goal, sink, more);
}

static const char *const goals[] = {"target: {fer: 0.03}", "target: {ber: 4e-4}",
                                    "until: {max_frames: 3000}"};
static const char far[] = "far: {modulator: {type: psk, order: 16}},";

static void assert_same_targets(const ll_results *a, const ll_results *b) {
    assert_same_results(a, b);
    for (size_t v = 0; v < ll_experiment_describe(ll_results_experiment(a))->n_variants; v++) {
        const ll_crossing left = ll_results_crossing(a, v);
        const ll_crossing right = ll_results_crossing(b, v);
        ck_assert_int_eq(left.search, right.search);
        ck_assert_mem_eq(&left.db, &right.db, sizeof left.db);
    }
}

START_TEST(neither_threads_nor_a_variant_that_joins_later_change_the_points_or_counts) {
    const char *yaml = rivals(goals[_i], "bursts", far);
    const ll_results *whole = run_link(yaml);
    use_threads(3);
    assert_same_targets(run_link(yaml), whole);
    (void)run_into("saved", rivals(goals[_i], "bursts", ""));
    assert_same_targets(run_into("saved", yaml), whole);
    assert_same_targets(opened("saved"), whole);
}
END_TEST

START_TEST(a_search_that_is_broken_off_again_and_again_ends_as_an_unbroken_one) {
    static const ll_component fuse =
        TOY("sink", "toy-fuse", LL_ROLE_SINK, .configure = configure_fuse, .process = fail_in_time);
    add_component(&fuse);
    const char *yaml = rivals(goals[_i], "toy-fuse", far);
    frames_until_failure = SIZE_MAX;
    const ll_results *whole = run_link(yaml);
    const size_t frames_in_all = SIZE_MAX - frames_until_failure;
    const ll_results *results = NULL;
    size_t n_runs = 0;
    for (ll_status status = LL_FAILED; status != LL_OK; n_runs++) {
        ck_assert_uint_lt(n_runs, 100);
        frames_until_failure = frames_in_all / 8;
        status = try_to_run(yaml, "saved", (ll_run_options){0}, &results, &(ll_error){0});
        ck_assert(n_runs || ll_results_crossing(results, 0).search == LL_SEARCHING);
    }
    ck_assert_uint_gt(n_runs, 7);
    assert_same_targets(results, whole);
}
END_TEST

START_TEST(higher_limits_give_the_interval_of_a_fresh_search) {
    static const char yaml[] =
        "ebn0_db: auto\ntarget: {fer: 0.1}\nuntil: {frame_errors: %d}\n" UNCODED;
    const ll_interval first = ll_results_crossing(run_into("saved", text_of(yaml, 30)), 0).db;
    const ll_interval more = ll_results_crossing(run_into("saved", text_of(yaml, 1000)), 0).db;
    const ll_interval fresh = ll_results_crossing(run_link(text_of(yaml, 1000)), 0).db;
    ck_assert_mem_eq(&more, &fresh, sizeof more);
    ck_assert_double_lt(more.high - more.low, (first.high - first.low) / 3);
}
END_TEST

/* At one Es/N0, two copies of each bit gain 3.0103 dB. */
START_TEST(variants_far_apart_get_a_verdict_and_a_gap_that_agrees_with_their_targets) {
    const ll_results *results =
        run_link("esn0_db: auto\ntarget: {fer: 0.02}\nchain: [source: {bits: 100}, encoder: none, "
                 "modulator: bpsk, channel: awgn]\n"
                 "compare: {one: {}, two: {encoder: {type: repetition, times: 2}}}");
    ll_verdict *verdict = kept(ll_verdict_of(results));
    const ll_gap *gap = verdict->comparisons[0]->gap;
    ck_assert_int_eq(verdict->comparisons[0]->finding, LL_BETTER);
    ck_assert(gap->is_target && gap->db.low < -3.0103 && -3.0103 < gap->db.high);
    ck_assert_double_lt(gap->db.high - gap->db.low, 0.5);
    ck_assert_double_eq_tol(
        gap->db.value,
        ll_results_crossing(results, 1).db.value - ll_results_crossing(results, 0).db.value, 1e-6);
}
END_TEST

START_TEST(a_curve_goes_from_the_top_to_the_limit_of_frames_in_small_steps) {
    const ll_results *results = run_link(
        text_of("%s: auto\nuntil: {max_frames: 20000}\nchain: [source: {bits: 16}, encoder: {type: "
                "repetition, times: 5}, modulator: bpsk, channel: awgn]",
                _i ? "esn0_db" : "ebn0_db"));
    const size_t count = ll_results_count(results);
    ck_assert(count >= 6 && count <= 12);
    ck_assert_double_gt(ll_results_at(results, 0)->ber.value, 0.07);
    ck_assert_uint_eq(ll_results_at(results, count - 1)->frames, 20000);
    ck_assert_uint_lt(ll_results_at(results, count - 1)->frame_errors, 30);
    for (size_t i = 1; i < count; i++) {
        const ll_result *result = ll_results_at(results, i);
        ck_assert_double_lt(ll_results_at(results, i - 1)->fer.value, 7 * result->fer.high);
        ck_assert_double_eq(fmod(_i ? result->esn0_db : result->ebn0_db, 0.25), 0);
    }
}
END_TEST

START_TEST(a_search_says_why_it_has_no_answer) {
    static const char *const cases[][3] = {
        {"target: {fer: 1e-3}\n" CROWDED, "out of reach, as the curve has a floor", ",,40,inf,"},
        {"target: {fer: 0.9}\nchain: [source: {bits: 1}, modulator: bpsk, channel: awgn]",
         "is met even at the lowest point", ",,-inf,-60,"},
        {"target: {fer: 1e-6}\nuntil: {max_frames: 1000}\n" UNCODED, "allow more frames", ",inf,"}};
    write_file("p.yaml", text_of("ebn0_db: auto\n%s", cases[_i][0]));
    const outcome result = run_command_line("linkloom run p.yaml --targets -");
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.err, cases[_i][1]);
    assert_contains(result.out, cases[_i][2]);
}
END_TEST

START_TEST(a_curve_ends_at_its_floor) {
    write_file("p.yaml", "ebn0_db: auto\n" CROWDED);
    assert_contains(run_command_line("linkloom run p.yaml").out, "ends in a floor");
}
END_TEST

START_TEST(targets_are_written_on_both_axes_by_run_and_by_merge) {
    write_file("p.yaml",
               "esn0_db: auto\ntarget: {ber: 1e-3}\nchain: [source: {bits: 100}, encoder: "
               "repetition, modulator: bpsk, channel: awgn]\nsweep: {encoder.times: [10]}");
    const char *csv = run_command_line("linkloom run p.yaml --out saved --targets -").out;
    static const char start[] =
        "variant,target,ebn0_db,ebn0_low,ebn0_high,esn0_db,esn0_low,esn0_high,"
        "encoder.times\nencoder.times=10,0.001";
    ck_assert_mem_eq(csv, start, strlen(start));
    char *next = (char *)csv + strlen(start);
    double db[6];
    for (size_t i = 0; i < LL_COUNT(db); i++) {
        db[i] = strtod(next + 1, &next);
    }
    ck_assert_str_eq(next, ",10\n");
    ck_assert(db[1] < db[0] && db[0] < db[2]);
    ck_assert_double_eq_tol(db[0], 6.7895, db[2] - db[1]);
    for (size_t i = 0; i < 3; i++) {
        ck_assert_double_eq_tol(db[i] - db[i + 3], 10, 1e-5);
    }
    ck_assert_str_eq(run_command_line("linkloom merge saved --targets -").out, csv);
}
END_TEST

START_TEST(what_cannot_go_with_a_search_is_refused) {
    static const char *const cases[][2] = {
        {"run p.yaml --shard 1/2 --out saved", "a shard cannot search"},
        {"run p.yaml --targets t.csv", "has no target"},
        {"run p.yaml --set target.fer=0.1 --targets - --csv -", "both write to"},
        {"run file.yaml", "not known beforehand"},
        {"run p.yaml --set ebn0_db=automatic", "{from, to, step} or auto"},
        {"run p.yaml --set modulator=none --set 'channel={type: bsc, p: 0.1}'",
         "nothing to search for"},
        {"replay p.yaml --frame 1", "give the Eb/N0"},
        {"limits p.yaml", "only a run can search"}};
    write_file("p.yaml", "ebn0_db: auto\n" UNCODED);
    write_file("file.yaml", rivals("", "{type: file, path: bits.txt}", ""));
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const outcome result = run_command_line(text_of("linkloom %s", cases[i][0]));
        assert_contains(result.err, cases[i][1]);
        ck_assert_int_eq(result.status, 2);
    }
    ck_assert_str_eq(run_command_line("ls -d saved t.csv").out, "");
}
END_TEST

SUITE(search_runs) {
    tcase_add_checked_fixture(quick, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_loop_test(long_runs, the_intervals_of_many_seeds_hold_the_closed_form, 0, 2);
    tcase_add_loop_test(quick,
                        neither_threads_nor_a_variant_that_joins_later_change_the_points_or_counts,
                        0, LL_COUNT(goals));
    tcase_add_loop_test(quick, a_search_that_is_broken_off_again_and_again_ends_as_an_unbroken_one,
                        0, LL_COUNT(goals));
    tcase_add_test(quick, higher_limits_give_the_interval_of_a_fresh_search);
    tcase_add_test(quick,
                   variants_far_apart_get_a_verdict_and_a_gap_that_agrees_with_their_targets);
    tcase_add_loop_test(quick, a_curve_goes_from_the_top_to_the_limit_of_frames_in_small_steps, 0,
                        2);
    tcase_add_loop_test(quick, a_search_says_why_it_has_no_answer, 0, 3);
    tcase_add_test(quick, a_curve_ends_at_its_floor);
    tcase_add_test(quick, targets_are_written_on_both_axes_by_run_and_by_merge);
    tcase_add_test(quick, what_cannot_go_with_a_search_is_refused);
}
