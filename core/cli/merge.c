/* merge: adds up saved results, and prints them as a run would. */
#include "cli/cli.h"

#include <stdlib.h>

static ll_status print_merged(const invocation *call, const ll_results *results) {
    const arguments *given = call->arguments;
    const char **folders = calloc(given->n_operands + 2, sizeof *folders);
    if (!folders) {
        return set_error(call->error, LL_FAILED, NULL, "out of memory");
    }
    memcpy((void *)folders, (const void *)given->operands, given->n_operands * sizeof *folders);
    folders[given->n_operands] = given->values[OPTION_OUT];
    report r;
    const ll_status status = open_report(&r, call, ll_results_experiment(results),
                                         ll_results_are_estimates(results), folders);
    free((void *)folders);
    bool go_on = status == LL_OK;
    for (size_t i = 0; go_on && i < ll_results_count(results); i++) {
        go_on = add_to_report(&r, ll_results_at(results, i));
    }
    return close_report(&r, status == LL_OK ? results : NULL, status);
}

static ll_status merge(const invocation *call) {
    const arguments *given = call->arguments;
    const bool takes_any_builds = given->values[OPTION_IGNORE_PLUGIN_CHANGES] != NULL;
    ll_results *results = (takes_any_builds ? ll_results_merge_any_builds : ll_results_merge)(
        given->operands, given->n_operands, given->values[OPTION_OUT], call->error);
    const ll_provenance *provenance = results ? ll_results_provenance(results) : NULL;
    for (size_t i = 0; provenance && i < provenance->n_caveats; i++) {
        ll_error warning;
        set_error(&warning, LL_OK, given->operands[0], "%s", provenance->caveats[i]);
        print_message("warning", &warning);
    }
    const ll_status status = results ? print_merged(call, results) : call->error->status;
    if (status == LL_OK && given->values[OPTION_OUT]) {
        plot_folder(call, given->values[OPTION_OUT]);
    }
    ll_results_free(results);
    return status;
}

const command merge_command = {.name = "merge",
                               .operands = "DIR...",
                               .summary = "Add up the saved results of shards, or print one folder",
                               .max_operands = SIZE_MAX,
                               .options = TAKES(OPTION_OUT) | TAKES(OPTION_PATTERNS) |
                                          TAKES(OPTION_IGNORE_PLUGIN_CHANGES) | REPORT_OPTIONS,
                               .run = merge};
