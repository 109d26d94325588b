#include "cli/ranks.h"
#include "host/base/guard.h"

#include <signal.h>

static void print_warning(void *user, const ll_error *warning) {
    (void)user;
    if (own_rank() == 0) { /* the others would say the same */
        print_message("warning", warning);
    }
}

static ll_status read_pipeline(const arguments *parsed, ll_pipeline **pipeline, ll_error *error) {
    *pipeline = ll_pipeline_read_file(parsed->operands[0], error);
    ll_status status = *pipeline ? LL_OK : error->status;
    for (size_t i = 0; status == LL_OK && i < parsed->n_sets; i++) {
        status = ll_pipeline_set(*pipeline, parsed->sets[i], error);
    }
    return status;
}

static ll_status call_command(const arguments *parsed, const ll_context *context, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return LL_FAILED;
    }
    ll_pipeline *pipeline = NULL;
    ll_status status = check_arguments(parsed, error);
    if (status == LL_OK && parsed->command->takes_pipeline) {
        status = read_pipeline(parsed, &pipeline, error);
    }
    if (status == LL_OK) {
        status = parsed->command->run(&(invocation){parsed, context, pipeline, error});
    }
    ll_pipeline_free(pipeline);
    return status;
}

/* Help is given even if the settings are faulty. */
static ll_status act_on(arguments parsed, ll_error *error) {
    if (parsed.values[OPTION_VERSION]) {
        printf("linkloom %s\n", ll_version());
        return LL_OK;
    }
    const ll_context_options options = {.size = sizeof options,
                                        .plugin_path = parsed.plugin_path,
                                        .settings_file = parsed.values[OPTION_SETTINGS],
                                        .warn = print_warning};
    ll_context *context = ll_context_open(&options, error);
    command of_analysis;
    if (context && parsed.analysis) {
        parsed.command = command_of_analysis(context, parsed.analysis, &of_analysis, error);
    }
    const bool is_known = !parsed.analysis || (context && parsed.command);
    ll_status status = LL_OK;
    if (is_known && parsed.values[OPTION_HELP]) {
        print_help(parsed.command, context);
    } else {
        status = is_known && context ? call_command(&parsed, context, error) : error->status;
    }
    ll_context_close(context);
    return status;
}

int main(int argc, char **argv) {
    (void)signal(SIGPIPE, SIG_IGN); /* a closed pipe is reported like any failed write */
    (void)signal(SIGXFSZ, SIG_IGN); /* and so is a file that outgrows its limit */
    ll_error error = {0};
    arguments parsed = {0};
    ll_status status = parse_arguments(argc, argv, &parsed, &error);
    if (status == LL_OK && (parsed.command == &run_command || parsed.command == &rare_command) &&
        !parsed.values[OPTION_HELP]) {
        status = join_ranks(&parsed, argv, &error);
    }
    if (status == LL_OK) {
        status = act_on(parsed, &error);
    }
    if (status == LL_OK) {
        status = check_written(stdout, "standard output", &error);
    }
    status = leave_ranks(status, &error);
    free_arguments(&parsed);
    if (status == LL_OK || status == LL_INTERRUPTED) {
        return status == LL_OK ? EXIT_DONE : EXIT_INTERRUPTED;
    }
    print_message("error", &error);
    return status == LL_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}
