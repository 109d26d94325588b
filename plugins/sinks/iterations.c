/* Bit and frame error rates after each iteration of the decoder, from one run. They are those of
 * the decoder's own output, so the bits of an outer code count too. */
#include <linkloom/sdk/iterations.h>
#include <linkloom/sdk/lanes.h>

enum {
    BIT_ERRORS,
    FRAME_ERRORS
};

typedef struct iterations_plan {
    size_t n_iterations;
} iterations_plan;

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *errors =
        host->input(config, LL_PORT_ITERATION_ERRORS, LL_BITS, LL_OPTIONAL | LL_ANY_AXES, 0);
    iterations_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!errors || !plan) {
        return LL_BAD_INPUT;
    }
    if (!errors->length) {
        return host->refuse(
            config, NULL,
            "the chain has no iterative decoder to watch\nit takes a code that is "
            "decoded in iterations, or \"iterate\", and it cannot see into \"harq\"");
    }
    plan->n_iterations = ll_port_width(errors);
    config->plan = plan;
    ll_statistic_form form = {.size = sizeof form,
                              .name = "iteration_bit_errors",
                              .width = plan->n_iterations,
                              .title = "BER",
                              .index = errors->n_axes ? errors->axes[0].name : "iteration",
                              .first_index = 1,
                              .trials = errors->length};
    host->statistic(config, &form);
    form.name = "iteration_frame_errors";
    form.title = "FER";
    form.trials = 1;
    host->statistic(config, &form);
    return LL_OK;
}

static void count_iteration(const ll_work *work, size_t tile, size_t iteration,
                            size_t n_iterations) {
    const uint64_t *wrong = (const uint64_t *)ll_tile_of(work->inputs[0], tile) + iteration;
    ll_lane_counts counts = {{0}};
    for (size_t i = 0; i < work->inputs[0]->count; i++) {
        if (wrong[i * n_iterations]) {
            ll_count_lanes(&counts, wrong[i * n_iterations]);
        }
    }
    int64_t errors[LL_LANES] = {0};
    ll_add_lane_counts(&counts, errors);
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        const size_t at = (tile * LL_LANES + lane) * n_iterations + iteration;
        work->statistics[BIT_ERRORS][at] = errors[lane];
        work->statistics[FRAME_ERRORS][at] = errors[lane] > 0;
    }
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const iterations_plan *plan = worker->plan;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        for (size_t iteration = 0; iteration < plan->n_iterations; iteration++) {
            count_iteration(work, tile, iteration, plan->n_iterations);
        }
    }
    return LL_OK;
}

static const ll_component sink = {.size = sizeof(ll_component),
                                  .kind = "sink",
                                  .type = "iterations",
                                  .summary = "Error rates after each iteration of the decoder",
                                  .version = "1",
                                  .role = LL_ROLE_SINK,
                                  .layout = LL_LAYOUT_LANES,
                                  .configure = configure,
                                  .process = process,
                                  .known_axes = LL_NAMES(LL_AXIS_BLOCK)};

LL_MODULE(&sink);
