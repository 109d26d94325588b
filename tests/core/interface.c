/* Mistakes of a plugin or a calling program, which would change their meaning as the ABI grows. */
#include "core/support/files.h"
#include "core/support/toys.h"
#include "host/loader/loader.h"

#include <linkloom/conformance.h>
#include <linkloom/plots.h>

#define LINK                                                                                       \
    "ebn0_db: 0\nuntil: {max_frames: 64}\nchain:\n- source: {bits: 8}\n- modulator: bpsk\n- "      \
    "channel: awgn\n"

static void assert_blames(const ll_error *error, const char *words) {
    ck_assert_int_eq(error->status, LL_BAD_INPUT);
    assert_contains(error->cause, words);
}

static ll_pipeline *plain_link(void) {
    static ll_pipeline *pipeline;
    ll_error error = {0};
    return pipeline = pipeline ? pipeline : ll_pipeline_read_text(LINK, NULL, &error);
}

START_TEST(options_without_a_size_are_refused) {
    ll_error error = {0};
    ck_assert_ptr_null(ll_context_open(&(ll_context_options){.isa = "c"}, &error));
    assert_blames(&error, "set size to sizeof(ll_context_options)");
    ll_results *results = NULL;
    ck_assert_int_eq(ll_run(wire_link(LINK), &(ll_run_options){.n_threads = 1}, &results, &error),
                     LL_BAD_INPUT);
    assert_blames(&error, "set size to sizeof(ll_run_options)");
    ck_assert_uint_eq(ll_results_count(results), 0);
    ll_results_free(results);
    const ll_replay_request request = {.size = sizeof(void *), .frame = 3};
    ck_assert_ptr_null(ll_replay_run(test_context(), plain_link(), &request, &error));
    assert_blames(&error, "set size to sizeof(ll_replay_request)");
    ck_assert_int_eq(ll_plot(&(ll_plot_options){.out = "plots"}, &error), LL_BAD_INPUT);
    assert_blames(&error, "set size to sizeof(ll_plot_options)");
    const ll_check_options check = {.timeout_seconds = 1};
    ck_assert_int_eq(ll_check_plugin(test_context(), "mine.so", &check, &error), LL_BAD_INPUT);
    assert_blames(&error, "set size to sizeof(ll_check_options)");
}
END_TEST

START_TEST(a_newer_programs_larger_struct_is_taken) {
    const struct {
        ll_replay_request known;
        size_t unknown;
    } newer = {{.size = sizeof newer, .frame = 3}, 1};
    ll_error error = {0};
    ll_replay *replay = ll_replay_run(test_context(), plain_link(), &newer.known, &error);
    ck_assert_msg(replay, "%s", error.cause);
    ck_assert_uint_eq(replay->frame, 3);
    ll_replay_free(replay);
}
END_TEST

/* What the toys below hand to the host. Each test spoils one. */
static struct {
    uint32_t input_flags, output_flags;
    ll_statistic_form statistic;
    ll_analysis analysis;
    ll_table_form table;
} given;

static ll_status configure_stage(ll_config *config) {
    config->host->input(config, LL_PORT_DATA, LL_LLRS, given.input_flags, 0);
    config->host->output(config, "extra", LL_BITS, 1, 0)->flags = given.output_flags;
    config->host->statistic(config, &given.statistic);
    return LL_OK;
}

static ll_status do_nothing(ll_worker *worker, const ll_work *work) {
    (void)worker;
    (void)work;
    return LL_OK;
}

static ll_status configure_analysis(ll_config *config) {
    config->host->input(config, LL_PORT_DATA, UINT32_MAX, 0, 0);
    config->host->offer(config, LL_ANALYSIS_ID, &given.analysis);
    return LL_OK;
}

static ll_status add_one_row(ll_inquiry *inquiry) {
    inquiry->add_row(inquiry, &given.table, "", (const double[]){1});
    return LL_OK;
}

static const ll_component stage =
    TOY("sink", "toy-given", LL_ROLE_SINK, .configure = configure_stage, .process = do_nothing);
static const ll_component analysis =
    TOY(LL_KIND_ANALYSIS, "toy-given", LL_ROLE_ANALYSIS, .replaces = LL_NAMES("linkloom.bpsk/1"),
        .configure = configure_analysis, .process = do_nothing);

static void add_sound_toys(void) {
    static const char *const columns[] = {"x", NULL};
    given.input_flags = LL_OPTIONAL | LL_PEEK | LL_ANY_AXES;
    given.output_flags = LL_OPTIONAL;
    given.statistic = *LL_STATISTIC_FORM(.name = "count", .flags = LL_AS_SHARES | LL_OPEN_ENDED);
    given.analysis = (ll_analysis){.size = sizeof(ll_analysis), .run = add_one_row};
    given.table = (ll_table_form){.size = sizeof(ll_table_form), .name = "t", .columns = columns};
    add_component(&stage);
    add_component(&analysis);
}

static void assert_not_adopted(const ll_component *component, const char *words) {
    ll_error error = {0};
    ck_assert_ptr_null(ll_descriptor_adopt(&test_context()->arena, component, &error));
    assert_blames(&error, words);
}

START_TEST(a_descriptor_with_a_foreign_flag_no_size_or_an_empty_range_is_refused) {
    ll_component faulty = stage;
    faulty.parameters = LL_TABLE(TOY_PARAMETER("p", .flags = LL_OPTIONAL));
    assert_not_adopted(&faulty, "its parameter 1 has a flag that is not for parameters");
    faulty.parameters = LL_TABLE(TOY_PARAMETER("p", .min = 1));
    assert_not_adopted(&faulty, "its parameter 1 has a min above its max");
    faulty.parameters = LL_TABLE(&(const ll_parameter){.name = "p", .help = ""});
    assert_not_adopted(&faulty, "set size to sizeof(ll_parameter)");
    faulty = stage;
    faulty.flags = LL_REQUIRED;
    assert_not_adopted(&faulty, "a flag that is not for components");
    faulty = stage;
    faulty.size = offsetof(ll_component, commit);
    assert_not_adopted(&faulty, "set size to sizeof(ll_component)");
}
END_TEST

START_TEST(a_port_or_statistic_with_a_foreign_flag_or_no_size_is_refused) {
    const char *yaml = LINK "- sink: toy-given";
    wire_link(yaml);
    given.output_flags = LL_PEEK;
    assert_refused(yaml, "its output \"extra\" has a flag that is not for outputs");
    given.statistic.flags = LL_LIST;
    assert_refused(yaml, "its statistic \"count\" has a flag that is not for statistics");
    given.statistic.name = NULL;
    assert_refused(yaml, "a statistic without a name");
    given.statistic.size = 0;
    assert_refused(yaml, "set size to sizeof(ll_statistic_form)");
    given.input_flags = LL_REQUIRED;
    assert_refused(yaml, "its input \"data\" has a flag that is not for inputs");
}
END_TEST

static void assert_analysis_refused(const char *words) {
    ll_error error = {0};
    ck_assert_ptr_null(ll_analyse(test_context(), plain_link(), "toy-given", &error));
    assert_blames(&error, words);
}

START_TEST(an_incomplete_analysis_or_table_is_refused) {
    ll_error error = {0};
    ll_findings *findings = ll_analyse(test_context(), plain_link(), "toy-given", &error);
    ck_assert_msg(findings, "%s", error.cause);
    ck_assert_uint_eq(ll_findings_describe(findings)->n_tables, 1);
    ll_findings_free(findings);
    given.table.columns = NULL;
    assert_analysis_refused("a table lacks its name or columns");
    given.table.size = 0;
    assert_analysis_refused("set size to sizeof(ll_table_form)");
    given.analysis.run = NULL;
    assert_analysis_refused("no ll_analysis with a run function");
    given.analysis.size = 0;
    assert_analysis_refused("set size to sizeof(ll_analysis)");
}
END_TEST

SUITE(interface) {
    tcase_add_checked_fixture(quick, add_sound_toys, NULL);
    tcase_add_test(quick, options_without_a_size_are_refused);
    tcase_add_test(quick, a_newer_programs_larger_struct_is_taken);
    tcase_add_test(quick, a_descriptor_with_a_foreign_flag_no_size_or_an_empty_range_is_refused);
    tcase_add_test(quick, a_port_or_statistic_with_a_foreign_flag_or_no_size_is_refused);
    tcase_add_test(quick, an_incomplete_analysis_or_table_is_refused);
}
