#include "cli/cli.h"

static ll_status check(const invocation *call) {
    ll_experiment *experiment = ll_experiment_wire(call->context, call->pipeline, call->error);
    if (!experiment) {
        return call->error->status;
    }
    ll_text_write_chains(stdout, experiment);
    ll_experiment_free(experiment);
    return LL_OK;
}

const command check_command = {.name = "check",
                               .operands = "FILE",
                               .summary = "Validate a pipeline and print its resolved chain",
                               .takes_pipeline = true,
                               .max_operands = 1,
                               .options = TAKES(OPTION_SET),
                               .run = check};
