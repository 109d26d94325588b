/* What all analyses have in common: threads, and variants that they cannot study. */
#include "plugins/analyses/findings.h"

#define TURBO(bits)                                                                                \
    "ebn0_db: [0, 1, 2]\nchain: [source: {bits: " #bits "}, encoder: {type: turbo, standard: "     \
    "umts}, modulator: bpsk, channel: awgn, decoder: {type: turbo, iterations: 2}]\n"

static const ll_findings_info *on_threads(const char *type, const char *yaml, size_t n_threads) {
    ll_error error = {0};
    const ll_analysis_options options = {.size = sizeof options, .n_threads = n_threads};
    const ll_pipeline *pipeline = kept(ll_pipeline_read_text(yaml, "test.yaml", &error));
    const ll_findings *findings =
        kept(ll_analyse_with(test_context(), pipeline, type, &options, &error));
    fail_on(!findings, &error);
    return ll_findings_describe(findings);
}

static void assert_same_table(const ll_finding_table *a, const ll_finding_table *b) {
    ck_assert_str_eq(a->form->name, b->form->name);
    ck_assert_uint_eq(a->n_rows, b->n_rows);
    for (size_t i = 0; i < a->n_rows; i++) {
        ck_assert_str_eq(a->rows[i]->variant, b->rows[i]->variant);
        ck_assert_str_eq(a->rows[i]->series, b->rows[i]->series);
        ck_assert_mem_eq(a->rows[i]->values, b->rows[i]->values, a->n_columns * sizeof(double));
    }
}

/* With one tile to a point, spare threads measure points ahead; with five, they share one. The
 * effort of the bound ends its search halfway. */
static const char *const cases[][2] = {
    {"exit", TURBO(100) "exit: {bits: 1e3, points: 4}"},
    {"exit", TURBO(40) "exit: {bits: 12000, points: 3}\nsweep: {seed: [1, 2]}"},
    {"bound", TURBO(300) "bound: {effort: 3e6, max_weight: 6, max_distance: 30}"},
    {"bound", TURBO(60) "bound: {effort: 1e6}\nsweep: {source.bits: [40, 50, 60]}"},
    {"limits", TURBO(40)},
};

START_TEST(the_findings_are_the_same_on_any_threads) {
    const ll_findings_info *one = on_threads(cases[_i][0], cases[_i][1], 1);
    const ll_findings_info *many = on_threads(cases[_i][0], cases[_i][1], 5);
    ck_assert_uint_gt(one->n_tables, 1);
    ck_assert_uint_eq(one->n_tables, many->n_tables);
    for (size_t i = 0; i < one->n_tables; i++) {
        assert_same_table(one->tables[i], many->tables[i]);
    }
    ck_assert_uint_eq(one->n_remarks, many->n_remarks);
    for (size_t i = 0; i < one->n_remarks; i++) {
        ck_assert_str_eq(one->remarks[i]->text, many->remarks[i]->text);
    }
}
END_TEST

START_TEST(a_variant_without_a_code_is_declined_and_the_others_go_on) {
    static const char yaml[] = TURBO(40) "exit: {bits: 1e3, points: 3, threshold: false}\nbound: "
                                         "{effort: 1e4}\ncompare: {plain: {encoder: none}%s}";
    const char *type = _i ? "bound" : "exit";
    const ll_findings_info *info = on_threads(type, text_of(yaml, ", coded: {}"), 2);
    ck_assert_str_eq(info->remarks[0]->variant, "plain");
    ck_assert_ptr_nonnull(strstr(info->remarks[0]->text, "No figures, as the chain has no code"));
    ck_assert_str_eq(info->tables[0]->rows[0]->variant, "coded");
    assert_analysis_refused(type, text_of(yaml, ""), "the chain has no code");
}
END_TEST

SUITE(analysis_threads) {
    tcase_add_loop_test(quick, the_findings_are_the_same_on_any_threads, 0, LL_COUNT(cases));
    tcase_add_loop_test(quick, a_variant_without_a_code_is_declined_and_the_others_go_on, 0, 2);
}
