/* version-1/ was saved by linkloom 0.1.0, and version-2/ by 0.2.0. Every later version must open
 * them: never write them anew. */
#include "core/support/saved.h"

#define FIXTURE SOURCE_FOLDER "/tests/core/study/saving/version-1"
#define SECOND_FIXTURE SOURCE_FOLDER "/tests/core/study/saving/version-2"

/* Only the counts, for a later version may have better intervals. */
START_TEST(the_first_format_opens_with_the_counts_of_its_csv) {
    const char *counts = "cut -d , -f 1-7,14-";
    const outcome read =
        run_command_line(text_of("linkloom merge " FIXTURE " --quiet --csv - | %s", counts));
    ck_assert_str_eq(read.err, "");
    ck_assert_str_eq(read.out, run_command_line(text_of("%s " FIXTURE "/results.csv", counts)).out);
    const ll_results *results = opened(FIXTURE);
    ck_assert_uint_eq(ll_results_count(results), 8);
    ck_assert_str_eq(ll_results_provenance(results)->overrides[0], "seed=7");
    ck_assert_uint_eq(ll_results_at(results, 7)->n_failed_frames, 20);
    const outcome printed = run_command_line("linkloom merge " FIXTURE " --profile");
    assert_contains(printed.out, "sink iterations: BER, by iteration");
    assert_contains(printed.out, "one-pass, 48 bits against full, 48 bits: worse");
}
END_TEST

START_TEST(the_second_format_opens_with_the_counts_and_estimates_of_its_csv) {
    const char *name = text_of(SECOND_FIXTURE "/%s", _i ? "rare" : "results");
    const char *rates = "cut -d , -f 1-9";
    const outcome read =
        run_command_line(text_of("linkloom merge %s.json --quiet --csv - | %s", name, rates));
    assert_contains(read.out, "A link as release 0.2.0 saved it,6,");
    ck_assert_str_eq(read.out, run_command_line(text_of("%s %s.csv", rates, name)).out);
}
END_TEST

START_TEST(counts_of_the_second_format_go_on_as_if_never_stopped) {
    write_file("p.yaml", ll_results_provenance(opened(SECOND_FIXTURE "/results.json"))->text);
    run_command_line("mkdir saved && cp " SECOND_FIXTURE "/results.json saved");
    const char *longer =
        "linkloom run p.yaml --set 'until={min_frames: 900, max_frames: 900}' --csv -";
    const outcome resumed = run_command_line(text_of("%s --out saved | cut -d , -f 1-9", longer));
    assert_contains(resumed.err, "resuming");
    assert_contains(resumed.out, ",900,");
    ck_assert_str_eq(resumed.out, run_command_line(text_of("%s | cut -d , -f 1-9", longer)).out);
}
END_TEST

static const char *refusal_of(const char *text) {
    write_file("results.json", text);
    ll_error error = {0};
    ck_assert_ptr_null(ll_results_open(".", &error));
    ck_assert_int_eq(error.status, LL_BAD_INPUT);
    return text_of("%s", error.cause);
}

START_TEST(a_file_that_is_cut_anywhere_is_said_to_be) {
    const char *whole = saved_text(FIXTURE);
    for (size_t i = 0; i < 100; i++) {
        const int length = i ? (int)random_below(strlen(whole) - 2) : 0;
        ck_assert_str_eq(refusal_of(text_of("%.*s", length, whole)), "the results are cut short");
    }
}
END_TEST

START_TEST(a_newer_format_and_counts_that_cannot_be_are_refused) {
    static const char *const cases[][3] = {
        {"\"format_version\": ", "2", "format version 21"},
        {"\"format\": \"", "other ", "not linkloom's results"},
        {"\"baseline\": ", "-1, \"was\": ", "\"baseline\" is missing or wrong"},
        {"\"frames\": ", "1", "\"ranges\" is missing or wrong"},
        {"\"lost_alone\": ", "999999, \"was\": ", "\"paired_frames\" is missing or wrong"},
        {"\"sums\": [", "1, ", "\"sums\" is missing or wrong"},
        {"\"node\": ", "5, \"was\": ", "\"node\" is missing or wrong"},
        {"\"points\": ", "}", "the results are damaged"}};
    const char *whole = saved_text(FIXTURE);
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const char *rest = strstr(whole, cases[i][0]) + strlen(cases[i][0]);
        const char *cause =
            refusal_of(text_of("%.*s%s%s", (int)(rest - whole), whole, cases[i][1], rest));
        assert_contains(cause, cases[i][2]);
    }
}
END_TEST

SUITE(format) {
    tcase_add_checked_fixture(quick, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_test(quick, the_first_format_opens_with_the_counts_of_its_csv);
    tcase_add_loop_test(quick, the_second_format_opens_with_the_counts_and_estimates_of_its_csv, 0,
                        2);
    tcase_add_test(quick, counts_of_the_second_format_go_on_as_if_never_stopped);
    tcase_add_test(quick, a_file_that_is_cut_anywhere_is_said_to_be);
    tcase_add_test(quick, a_newer_format_and_counts_that_cannot_be_are_refused);
}
