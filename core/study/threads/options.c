/* What the caller has left open in the options of a run. */
#include "study/threads/worker_pool.h"

static const double usual_save_seconds = 5;

size_t ll_experiment_threads(const ll_experiment *experiment) {
    const ll_context *context = experiment->reading.context;
    if (!context) { /* it was read from saved results */
        return 1;
    }
    const size_t n_threads = ll_usual_threads(context);
    return context->settings.n_threads
               ? n_threads
               : ll_smaller(n_threads,
                            ll_threads_that_fit(experiment, context->memory_bytes / 4 * 3));
}

bool ll_settle_options(const ll_experiment *experiment, const ll_run_options *given,
                       ll_run_options *options, ll_error *error) {
    if (!LL_COPY_SIZED(ll_run_options, network, options, given)) {
        return ll_refuse(error, LL_NOWHERE, "the struct of options " LL_LACKS_SIZE(ll_run_options));
    }
    options->n_threads =
        options->n_threads ? options->n_threads : ll_experiment_threads(experiment);
    options->save_seconds = options->save_seconds > 0 ? options->save_seconds : usual_save_seconds;
    return ll_check_has_plans(experiment, error) &&
           ll_check_threads(experiment, options->n_threads, error) &&
           ll_shard_settle(&options->shard, error) &&
           ll_check_can_shard(experiment, options->shard, error);
}
