#include "core/study/rare/support.h"

ll_status try_to_estimate(const char *yaml, const char *folder, ll_run_options options,
                          const ll_results **results, ll_error *error) {
    const ll_experiment *experiment = wire_link(yaml);
    const ll_folder_options how = {
        .size = sizeof how, .shard = options.shard, .for_estimates = true};
    options.size = sizeof options;
    options.n_threads = options.n_threads ? options.n_threads : 1;
    options.folder = folder ? ll_folder_open_with(folder, experiment, &how, error) : NULL;
    if (folder && !options.folder) {
        return error->status;
    }
    ll_results *made = NULL;
    const ll_status status = ll_rare(experiment, &options, &made, error);
    ll_folder_close(options.folder);
    *results = held(made, error);
    return status;
}

const ll_results *estimate_link(const char *yaml) {
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_msg(try_to_estimate(yaml, NULL, (ll_run_options){0}, &results, &error) == LL_OK, "%s",
                  error.cause);
    return results;
}

const ll_result *last_of(const ll_results *results) {
    ck_assert_uint_gt(ll_results_count(results), 0);
    return ll_results_at(results, ll_results_count(results) - 1);
}

void assert_estimate_is(const ll_result *result, double fer, double truth_error) {
    const ll_estimate *estimate = result->estimate;
    ck_assert_msg(estimate->standing < LL_DOUBTFUL, "%s", estimate->reason);
    const double error = hypot(1 / sqrt(estimate->families), truth_error);
    ck_assert_msg(fabs(log(result->fer.value / fer)) < TOLERATED_DEVIATIONS * error,
                  "%g, where %g is right, with a standard error of %.0f%%", result->fer.value, fer,
                  100 * error);
}
