/* The same estimates for any threads, instruction set, ranks or resume; and what a folder refuses.
 */
#include "core/study/rare/support.h"

#include <jansson.h>
#include <unistd.h>

#define LINK                                                                                       \
    "chain: [source: {bits: 2}, modulator: bpsk, channel: awgn]\n"                                 \
    "compare: {two: {}, three: {source.bits: 3}}\n"

static const char *link_up_to(const char *max_frames) {
    return text_of("ebn0_db: [0, 7]\nrare: {relative_error: 0.001, max_frames: %s}\n" LINK,
                   max_frames);
}

static const ll_results *estimate_into(const char *folder, const char *yaml,
                                       ll_run_options options) {
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_msg(try_to_estimate(yaml, folder, options, &results, &error) == LL_OK, "%s",
                  error.cause);
    return results;
}

static void assert_same_estimates(const ll_results *a, const ll_results *b) {
    ck_assert_uint_gt(ll_results_count(a), 0);
    ck_assert_uint_eq(ll_results_count(a), ll_results_count(b));
    for (size_t i = 0; i < ll_results_count(a); i++) {
        const ll_result *x = ll_results_at(a, i);
        const ll_result *y = ll_results_at(b, i);
        ck_assert(x->frames == y->frames && x->finished == y->finished);
        ck_assert(x->fer.value == y->fer.value && x->fer.high == y->fer.high &&
                  x->ber.low == y->ber.low);
        ck_assert_uint_eq(x->estimate->n_patterns, y->estimate->n_patterns);
        for (size_t p = 0; p < x->estimate->n_patterns; p++) {
            ck_assert(x->estimate->patterns[p]->share == y->estimate->patterns[p]->share &&
                      x->estimate->patterns[p]->example == y->estimate->patterns[p]->example);
        }
    }
}

static bool stop_at_once(void *user, const ll_result *result) {
    (void)user;
    (void)result;
    return false;
}

START_TEST(threads_a_resume_and_the_saved_file_change_nothing) {
    const ll_results *whole = estimate_link(link_up_to("1.2e5"));
    const ll_results *broken = NULL;
    ll_error error = {0};
    estimate_into("d", link_up_to("1"), (ll_run_options){.n_threads = 2});
    ck_assert_int_eq(try_to_estimate(link_up_to("1.2e5"), "d",
                                     (ll_run_options){.on_result = stop_at_once}, &broken, &error),
                     LL_INTERRUPTED);
    ck_assert(ll_results_at(broken, 0)->finished && !last_of(broken)->finished);
    assert_same_estimates(estimate_into("d", link_up_to("1.2e5"), (ll_run_options){.n_threads = 3}),
                          whole);
    assert_same_estimates(opened("d"), whole);
}
END_TEST

/* It has normal and uniform numbers, words and bits. */
START_TEST(every_instruction_set_gives_the_same_estimate) {
    const char *yaml =
        "ebn0_db: 30\nrare: {max_frames: 1}\nchain: [source: {bits: 3}, interleaver: {type: "
        "random, per_frame: true}, modulator: bpsk, channel: rayleigh]";
    const ll_results *first = estimate_link(yaml);
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        assert_same_estimates(estimate_link(yaml), first);
    }
}
END_TEST

START_TEST(shards_add_up_to_the_populations_of_one_run_and_none_counts_twice) {
    const double of_first = (double)last_of(estimate_link(link_up_to("1")))->frames;
    const ll_results *whole = estimate_link(link_up_to(text_of("%.0f", of_first + 1)));
    ll_error error = {0};
    estimate_into("a", link_up_to("2"), (ll_run_options){.shard = {1, 2}});
    estimate_into("b", link_up_to("2"), (ll_run_options){.shard = {2, 2}});
    const ll_results *sum =
        held(ll_results_merge(LL_NAMES("a", "b/rare.json"), 2, "sum", &error), &error);
    assert_same_estimates(opened("sum"), sum);
    ck_assert(last_of(sum)->frames == last_of(whole)->frames &&
              last_of(sum)->fer.high == last_of(whole)->fer.high);
    ck_assert_ptr_null(ll_results_merge(LL_NAMES("sum", "b"), 2, NULL, &error));
    assert_contains(error.cause, "count twice");
    ck_assert_ptr_null(ll_results_merge(LL_NAMES("a"), 1, "sum", &error));
    assert_contains(error.cause, "that the merged folders lack");
}
END_TEST

START_TEST(a_folder_keeps_its_estimates_from_other_pipelines) {
    static const char *const cases[][2] = {
        {"rare p.yaml --out d --set seed=2", "seed is 1 there and 2 here"},
        {"rare p.yaml --out d --set ebn0_db=8", "the points differ"},
        {"rare p.yaml --out d --shard 1/2", "this is shard 1/2"},
        {"rare p.yaml --out counts --set source.bits=9", "holds the run of another pipeline"},
        {"rare p.yaml --csv d/rare.csv", "would overwrite"},
        {"rare p.yaml --set ebn0_db=auto", "does not search for points"},
        {"rare p.yaml --set rare.relative_error=20", "relative_error"},
        {"merge counts d", "counts and estimates do not add up"},
        {"replay p.yaml --ebn0-db 0 --pattern 3", "has no pattern 3"},
        {"replay p.yaml --ebn0-db 5 --pattern 3", "no point of the pipeline"}};
    write_file("p.yaml", link_up_to("1"));
    estimate_into("d", link_up_to("1"), (ll_run_options){0});
    run_into("counts", "ebn0_db: 0\n" LINK);
    const char *before = read_file("d/rare.json", NULL);
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const outcome refused = run_command_line(text_of("linkloom %s", cases[i][0]));
        ck_assert_msg(refused.status == 2, "%s", cases[i][0]);
        assert_contains(refused.err, cases[i][1]);
    }
    ck_assert(strcmp(read_file("d/rare.json", NULL), before) == 0);
    ck_assert_int_eq(run_command_line("linkloom rare p.yaml --out d --set seed=2 --fresh").status,
                     0);
    ck_assert(strcmp(read_file("d/rare.json.old", NULL), before) == 0);
}
END_TEST

START_TEST(sums_that_no_populations_could_give_are_refused) {
    static const char *const edits[][2] = {{"foot_frames", "0"},
                                           {"fer_family_squares", "0"},
                                           {"fer_population_squares", "0"},
                                           {"populations", "7"},
                                           {"fer_sum", "5"},
                                           {"decoded_frames", "0"}};
    ll_error error = {0};
    estimate_into("d", link_up_to("1"), (ll_run_options){0});
    for (size_t i = 0; i < LL_COUNT(edits); i++) {
        json_t *root = json_load_file("d/rare.json", 0, NULL);
        json_t *points =
            json_object_get(json_array_get(json_object_get(root, "estimates"), 0), "points");
        json_object_set_new(json_array_get(points, 1), edits[i][0],
                            json_loads(edits[i][1], JSON_DECODE_ANY, NULL));
        ck_assert_int_eq(json_dump_file(root, "edited.json", 0), 0);
        json_decref(root);
        ck_assert_msg(!ll_results_open("edited.json", &error), "%s", edits[i][0]);
        assert_contains(error.cause, "damaged");
    }
}
END_TEST

START_TEST(the_csv_starts_with_the_columns_of_a_run) {
    write_file("p.yaml", link_up_to("1"));
    const char *counts = run_command_line("linkloom run p.yaml --csv - --set ebn0_db=0").out;
    const outcome rare = run_command_line("linkloom rare p.yaml --csv - --patterns patterns.csv");
    const size_t length = strcspn(counts, "\n");
    ck_assert(length > 100 && strncmp(rare.out, counts, length) == 0);
    ck_assert_ptr_eq(strstr(rare.out, ",plain_frames,families,standing,reason\n"),
                     rare.out + length);
    assert_contains(read_file("patterns.csv", NULL), "\nthree,7,7,1,,");
    assert_contains(rare.err, "three: the code words that are decoded at 7 dB");
}
END_TEST

START_TEST(ranks_give_the_estimates_of_one_process) {
    write_file("p.yaml", link_up_to("4e5"));
    const outcome run =
        run_command_line(text_of("%s -n 3 linkloom rare p.yaml --out d --threads 1", mpirun()));
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.err, "3 ranks");
    assert_same_estimates(opened("d"), estimate_link(link_up_to("4e5")));
}
END_TEST

SUITE(rare_runs) {
    tcase_add_checked_fixture(quick, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_checked_fixture(long_runs, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_test(quick, threads_a_resume_and_the_saved_file_change_nothing);
    tcase_add_test(quick, shards_add_up_to_the_populations_of_one_run_and_none_counts_twice);
    tcase_add_test(long_runs, every_instruction_set_gives_the_same_estimate);
    tcase_add_test(long_runs, a_folder_keeps_its_estimates_from_other_pipelines);
    tcase_add_test(long_runs, sums_that_no_populations_could_give_are_refused);
    tcase_add_test(long_runs, the_csv_starts_with_the_columns_of_a_run);
    if (access(BUILD_FOLDER "/bin/linkloom-mpi", X_OK) == 0) {
        tcase_add_test(long_runs, ranks_give_the_estimates_of_one_process);
    }
}
