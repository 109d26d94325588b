/* Apart from link.c, so that the tests of the host link without the layers above it. */
#include "support/support.h"

static size_t n_threads = 1;

void use_threads(size_t count) {
    n_threads = count;
}

const ll_results *run_link(const char *yaml) {
    ll_error error = {0};
    ll_results *results = NULL;
    const ll_run_options options = {.size = sizeof options, .n_threads = n_threads};
    fail_on(ll_run(wire_link(yaml), &options, &results, &error) != LL_OK, &error);
    return kept(results);
}

const ll_result *run_point(const char *yaml) {
    const ll_results *results = run_link(yaml);
    ck_assert_uint_eq(ll_results_count(results), 1);
    return ll_results_at(results, 0);
}

void assert_same_counts(const ll_results *a, const ll_results *b) {
    ck_assert_uint_eq(ll_results_count(a), ll_results_count(b));
    for (size_t i = 0; i < ll_results_count(a); i++) {
        const ll_result *left = ll_results_at(a, i);
        const ll_result *right = ll_results_at(b, i);
        ck_assert_uint_eq(left->frames, right->frames);
        ck_assert_uint_eq(left->frame_errors, right->frame_errors);
        ck_assert_uint_eq(left->bit_errors, right->bit_errors);
        ck_assert_uint_eq(left->n_statistics, right->n_statistics);
        for (size_t s = 0; s < left->n_statistics; s++) {
            ck_assert_uint_eq(left->statistics[s]->form->width, right->statistics[s]->form->width);
            ck_assert_mem_eq(left->statistics[s]->sums, right->statistics[s]->sums,
                             left->statistics[s]->form->width * sizeof(int64_t));
        }
    }
}

void assert_same_on_every_isa(const char *yaml) {
    const char *const *isas = usable_isas();
    use_isa(isas[0]);
    const ll_results *first = run_link(yaml);
    ck_assert_msg(ll_results_at(first, 0)->bit_errors > 0, "without errors, any counts agree");
    for (isas++; *isas; isas++) {
        use_isa(*isas);
        assert_same_counts(first, run_link(yaml));
    }
    use_isa(NULL);
}

const ll_statistic *statistic_named(const ll_result *result, const char *name) {
    size_t i = 0;
    while (i < result->n_statistics && strcmp(result->statistics[i]->form->name, name) != 0) {
        i++;
    }
    ck_assert_uint_lt(i, result->n_statistics);
    return result->statistics[i];
}
