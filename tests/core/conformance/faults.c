/* Each check is shown to fail on a plugin that has its fault, and to pass on the same without. */
#include "core/support/files.h"

#include <linkloom/conformance.h>

#include <stdlib.h>

typedef struct fault {
    const char *module, *name;
    const char *check, *words; /* of the first failure */
} fault;

static const fault faults[] = {
    {"modem", "crashes as it loads", "descriptor", "crashed (Aborted) in a constructor"},
    {"modem", "no help", "descriptor", "parameter 1 lacks its name or help"},
    {"modem", "empty help", "descriptor", "the help of \"size\" is empty"},
    {"modem", "preset out of range", "descriptor", "the preset of \"size\" is refused"},
    {"modem", "empty range", "descriptor", "a min above its max"},
    {"modem", "nests itself", "descriptor", "in its descriptor"},
    {"modem", "flag of a port", "descriptor", "flag"},
    {"modem", "parameter twice", "descriptor", "\"size\" twice"},
    {"modem", "undoes another", "descriptor", "does not undo it"},
    {"modem", "no receiver", "descriptor", "no plugin provides its receiver"},
    {"modem", "named as a shipped one", "descriptor", "summary or version is empty"},

    {"modem", "misspells a parameter", "runs", "a NULL pointer in configure"},
    {"modem", "crashes", "runs", "crashed (Aborted) in process"},
    {"modem", "exits", "runs", "ended the process with status 0 in process"},
    {"modem", "prints", "runs", "printed \"here"},
    {"modem", "fails", "runs", "it is tired"},
    {"modem", "no reason", "runs", "gave no reason"},
    {"others", "sink crashes in commit", "runs", "in commit"},
    {"others", "stop crashes", "runs", "of the stage that nests it"},

    {"modem", "overruns its output", "buffers", "past the end of its output \"data\""},
    {"modem", "underruns its output", "buffers", "before the start of its output \"data\""},
    {"modem", "overruns its state", "buffers", "past the end of its state"},
    {"modem", "overruns its scratch", "buffers", "past the end of its scratch"},
    {"modem", "overruns its plan", "buffers", "configure wrote past the end of a block"},
    {"modem", "overruns a statistic", "buffers", "past the end of a statistic"},
    {"modem", "changes its input", "buffers", "changed its input \"data\""},
    {"modem", "skips the last", "buffers", "left position 119 of its output \"data\" unwritten"},
    {"others", "source counts to two", "buffers", "wrote 2 at position 2 of its output \"data\""},
    {"code", "does one tile", "buffers", "left position 0 of its output"},
    {"channel", "overruns its tile state", "buffers", "past the end of its tile_state"},
    {"others", "sink overruns its entry", "buffers", "past the end of its entries"},

    {"modem", "NaN without noise", "nan", "gave NaN"},
    {"code", "adds infinities", "nan", "gave NaN"},
    {"modem", "crashes at a limit", "limits", "with size: 0, it crashed (Aborted) in configure"},

    {"modem", "counts its calls", "rerun", "output \"data\" is different"},
    {"modem", "counts at random", "rerun", "statistics of frame 0 are different"},
    {"others", "analysis guesses", "rerun", "tables are different"},
    {"others", "stop tosses coins", "rerun", "different in a second run"},
    {"modem", "reads old scratch", "leftovers", "memory held other values"},
    {"modem", "remembers frames", "batches", "in another order"},
    {"channel", "keeps its first point", "batches", "in another order"},
    {"channel", "ignores the position", "batches", "in shorter strips"},
    {"modem", "writes to its plan", "threads", "writes to its plan"},
    {"modem", "writes to a global", "threads", "static or global variable"},
    {"modem", "depends on its thread", "threads", "different on several threads"},

    {"modem", "erases a bit", "round-trip", "LLRs come back as 0"},
    {"modem", "inverts its LLRs", "round-trip", "15360 of 15360 bits"},
    {"code", "off by one", "round-trip", "without noise"},
    {"code", "turns infinity over", "round-trip", "from infinite LLRs"},
    {"modem", "too strong", "energy", "0.42 dB off"}, /* 20 log10(1.05) */
    {"code", "hides its rate", "energy", "3.01 dB off"},
    {"channel", "twice the noise", "energy", "its noise is "},
    {"channel", "too quiet", "energy", "its noise is 0."},
    {"channel", "amplifies", "energy", "its signal 1.210"},
    {"channel", "ignores the frame", "energy", "get the same noise"},
    {"modem", "halves its LLRs", "calibration", "when multiplied by "},

    {"loop", "decoder hands its input back", "extrinsic", "by a factor of up to 1.00"},
    {"loop", "decoder hands a quarter back", "extrinsic", "by a factor of up to 1.00"},
    {"loop", "decoder is certain", "nan", "an infinite \"extrinsic\""},
    {"loop", "way back overruns", "buffers", "process of the way back wrote past the end"},
    {"loop", "way back keeps the signs", "way-back", "the LLRs from its way back promise"},
    {"loop", "way back halves", "way-back", "the LLRs from its way back promise"},
    {"loop", "way back is silent", "way-back", "only zeros"},
    {"loop", "way back adds the input", "way-back", "follows the stage's own input"},
};

/* Right plugins that are unusual. */
static const fault sound[] = {
    {.module = "modem", .name = ""},          {.module = "modem", .name = "declares its power"},
    {.module = "code", .name = ""},           {.module = "channel", .name = ""},
    {.module = "others", .name = "sink"},     {.module = "others", .name = "stop"},
    {.module = "others", .name = "analysis"}, {.module = "others", .name = "source"},
    {.module = "loop", .name = ""},
};

typedef struct results {
    ll_status status;
    size_t counts[LL_CHECK_FAILED + 1];
    ll_check_result firsts[LL_CHECK_FAILED + 1];
} results;

static void keep(void *user, const ll_check_result *result) {
    results *all = user;
    if (all->counts[result->outcome]++ == 0) {
        all->firsts[result->outcome] = (ll_check_result){text_of("%s", result->component),
                                                         text_of("%s", result->check),
                                                         result->outcome,
                                                         text_of("%s", result->text),
                                                         text_of("%s", result->hint),
                                                         text_of("%s", result->chain)};
    }
}

/* So long that no result depends on the machine's speed or load. */
static const double ample_seconds = 36000;

static results check_fixture(const char *module, const char *fault_name, double timeout_seconds) {
    results all = {0};
    ll_error error;
    const ll_check_options options = {.size = sizeof options,
                                      .timeout_seconds = timeout_seconds,
                                      .on_result = keep,
                                      .user = &all};
    setenv("FAULT", fault_name, 1);
    all.status = ll_check_plugin(test_context(),
                                 text_of(BUILD_FOLDER "/test-programs/.libs/fixture_%s.so", module),
                                 &options, &error);
    ck_assert_msg(all.status != LL_BAD_INPUT, "%s", error.cause);
    return all;
}

static void assert_found(fault f, double timeout_seconds) {
    const results all = check_fixture(f.module, f.name, timeout_seconds);
    const ll_check_result *failure = &all.firsts[LL_CHECK_FAILED];
    ck_assert_msg(all.status == LL_FAILED && failure->check, "\"%s\" was not found", f.name);
    ck_assert_msg(strcmp(failure->check, f.check) == 0 && strstr(failure->text, f.words),
                  "\"%s\" was taken for %s: %s", f.name, failure->check, failure->text);
    ck_assert_str_ne(failure->hint, "");
}

START_TEST(each_fault_fails_its_own_check_first_and_gets_a_hint) {
    assert_found(faults[_i], ample_seconds);
}
END_TEST

START_TEST(a_result_that_depends_on_the_instruction_set_fails_where_there_are_several) {
    if (usable_isas()[1]) {
        assert_found((fault){"modem", "rounds by instruction set", "isas", "than in plain C"},
                     ample_seconds);
    } else {
        ck_assert_str_eq(check_fixture("modem", "", ample_seconds).firsts[LL_CHECK_REMARK].check,
                         "isas");
    }
}
END_TEST

START_TEST(a_plugin_that_hangs_is_named_with_its_function) {
    assert_found((fault){"modem", "hangs", "runs", "hung for 2 s in process"}, 2);
}
END_TEST

START_TEST(a_crash_is_not_blamed_on_the_partner_that_shares_its_chain) {
    const results all = check_fixture("modem", _i ? "receiver crashes" : "crashes", ample_seconds);
    ck_assert_uint_eq(all.counts[LL_CHECK_FAILED], 1);
    ck_assert_str_eq(all.firsts[LL_CHECK_FAILED].component,
                     _i ? "demodulator \"fixture\"" : "modulator \"fixture\"");
}
END_TEST

START_TEST(without_a_fault_every_check_passes) {
    const results all = check_fixture(sound[_i].module, sound[_i].name, ample_seconds);
    for (ll_check_outcome each = 0; each <= LL_CHECK_FAILED; each++) {
        const ll_check_result *first = &all.firsts[each];
        ck_assert_msg(each == LL_CHECK_PASSED || !first->check ||
                          (!usable_isas()[1] && strcmp(first->check, "isas") == 0),
                      "%s: %s", first->check, first->text);
    }
    ck_assert_int_eq(all.status, LL_OK);
    ck_assert_uint_ge(all.counts[LL_CHECK_PASSED], 4);
}
END_TEST

START_TEST(an_inexact_receiver_gets_a_remark_with_the_scale_that_would_mend_it) {
    const results all = check_fixture("modem", "a little too sure", ample_seconds);
    const ll_check_result *remark = &all.firsts[LL_CHECK_REMARK];
    ck_assert_int_eq(all.status, LL_OK);
    ck_assert_str_eq(remark->component, "demodulator \"fixture\"");
    assert_contains(remark->text, "multiplied by ");
    char *rest = NULL;
    const double scale = strtod(strstr(remark->text, " by ") + strlen(" by "), &rest);
    ck_assert_double_eq_tol(scale, 4 / 4.8, strtod(rest + strlen(" ± "), NULL));
}
END_TEST

START_TEST(without_a_chain_only_the_descriptors_pass) {
    const results all = _i ? check_fixture("modem", "refuses", ample_seconds)
                           : check_fixture("others", "oracle", ample_seconds);
    ck_assert_int_eq(all.status, LL_FAILED);
    ck_assert_uint_eq(all.counts[LL_CHECK_FAILED], 0);
    ck_assert_uint_eq(all.counts[LL_CHECK_PASSED], _i ? 2 : 1);
    assert_contains(all.firsts[LL_CHECK_SKIPPED].text, _i ? "it wants something else" : "its kind");
    assert_contains(all.firsts[LL_CHECK_SKIPPED].hint, "--pipeline");
}
END_TEST

SUITE(conformance_faults) {
    tcase_add_loop_test(long_runs, each_fault_fails_its_own_check_first_and_gets_a_hint, 0,
                        LL_COUNT(faults));
    tcase_add_test(long_runs,
                   a_result_that_depends_on_the_instruction_set_fails_where_there_are_several);
    tcase_add_test(long_runs, a_plugin_that_hangs_is_named_with_its_function);
    tcase_add_loop_test(long_runs, a_crash_is_not_blamed_on_the_partner_that_shares_its_chain, 0,
                        2);
    tcase_add_test(quick, without_a_fault_every_check_passes);
    tcase_add_loop_test(long_runs, without_a_fault_every_check_passes, 1, LL_COUNT(sound));
    tcase_add_test(long_runs, an_inexact_receiver_gets_a_remark_with_the_scale_that_would_mend_it);
    tcase_add_loop_test(quick, without_a_chain_only_the_descriptors_pass, 0, 2);
}
