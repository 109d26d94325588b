#include "core/support/toys.h"

static const char *decoded(const char *decoder, const char *keys) {
    return text_of("ebn0_db: 0\nchain:\n- source: {bits: 8}\n- encoder: toy-repeat\n"
                   "- modulator: bpsk\n- channel: awgn\n- decoder: %s\n%s",
                   decoder, keys);
}

static const char *decoder_notes(const char *yaml, size_t variant) {
    return wired_variant(yaml, variant)->stages[5]->notes;
}

START_TEST(a_nested_component_gets_its_parameters_and_its_parents_request) {
    ck_assert_str_eq(decoder_notes(decoded("{rule: {factor: 3, offset: 1}}", ""), 0),
                     "rule 31; most 8");
}
END_TEST

START_TEST(a_nested_refusal_points_at_the_nested_parameter) {
    const ll_error *error = assert_refused(decoded("{rule: {factor: 0}}", ""),
                                           "rule \"toy-scale\": it comes to nothing");
    ck_assert_uint_eq(error->line, 7);
    ck_assert_uint_eq(error->column, 28);
    ck_assert_str_eq(error->hint, "change the factor");
    assert_refused(decoded("{rule: toy-scal}", ""), "did you mean \"toy-scale\"?");
}
END_TEST

START_TEST(all_variants_learn_the_highest_level_that_any_proposes) {
    const char *yaml = decoded("toy-sum", "sweep: {decoder.iterations: [2, 7, 4]}");
    for (size_t i = 0; i < 3; i++) {
        ck_assert_str_eq(decoder_notes(yaml, i), "rule 20; most 7");
    }
}
END_TEST

static int n_plans;
static atomic_int n_workers;

static ll_status configure_counted(ll_config *config) {
    config->state_bytes = sizeof(bool);
    n_plans++;
    return LL_OK;
}

static void destroy_counted(const void *plan) {
    (void)plan;
    n_plans--;
}

static ll_status create_worker(ll_worker *worker) {
    *(bool *)worker->state = true;
    n_workers++;
    return LL_OK;
}

static void destroy_worker(ll_worker *worker) {
    n_workers -= *(bool *)worker->state;
}

static ll_status require_worker(ll_worker *worker, const ll_work *work) {
    (void)work;
    return *(bool *)worker->state ? LL_OK : LL_FAILED;
}

START_TEST(every_plan_and_worker_is_destroyed_once) {
    static const ll_component counted =
        TOY("sink", "toy-counted", LL_ROLE_SINK, .configure = configure_counted,
            .create_worker = create_worker, .process = require_worker,
            .destroy_worker = destroy_worker, .destroy = destroy_counted);
    add_component(&counted);
    ll_error error = {0};
    ll_pipeline *pipeline = ll_pipeline_read_text(
        decoded("toy-sum", "- sink: toy-counted\nsweep: {decoder.iterations: [2, 7]}"), NULL,
        &error);
    ll_experiment *experiment = ll_experiment_wire(test_context(), pipeline, &error);
    ck_assert_int_eq(n_plans, 2);
    ll_results *results = NULL;
    const ll_run_options options = {.size = sizeof options, .n_threads = 3};
    ck_assert_int_eq(ll_run(experiment, &options, &results, &error), LL_OK);
    ck_assert_int_eq(n_workers, 0);
    ll_results_free(results);
    ll_experiment_free(experiment);
    ll_pipeline_free(pipeline);
    ck_assert_int_eq(n_plans, 0);
}
END_TEST

SUITE(configure) {
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_test(quick, a_nested_component_gets_its_parameters_and_its_parents_request);
    tcase_add_test(quick, a_nested_refusal_points_at_the_nested_parameter);
    tcase_add_test(quick, all_variants_learn_the_highest_level_that_any_proposes);
    tcase_add_test(quick, every_plan_and_worker_is_destroyed_once);
}
