/* The commands that plugins bring: analyses. */
#include "cli/cli.h"

#include <linkloom/plots.h>

#include <errno.h>

static ll_status write_csv(const invocation *call, const ll_findings_info *info) {
    const char *path = call->arguments->values[OPTION_CSV];
    const bool is_stdout = strcmp(path, "-") == 0;
    const char *out = call->arguments->values[OPTION_OUT];
    if (check_csv_path(info->experiment, "--csv", path, LL_NAMES(out), call->error) != LL_OK) {
        return LL_BAD_INPUT;
    }
    FILE *file = is_stdout ? stdout : fopen(path, "w");
    if (!file) {
        return set_error(
            call->error, LL_BAD_INPUT, path,
            "cannot create the CSV file: %s\nname a file in a folder that you may write to",
            strerror(errno));
    }
    ll_csv_write_findings(file, info->tables[0]);
    ll_status status = check_written(file, is_stdout ? "standard output" : path, call->error);
    if (file != stdout && fclose(file) != 0 && status == LL_OK) {
        status = set_error(call->error, LL_FAILED, path, "cannot write: %s", strerror(errno));
    }
    return status;
}

static ll_status analyse(const invocation *call) {
    const char *csv = call->arguments->values[OPTION_CSV];
    const char *out = call->arguments->values[OPTION_OUT];
    ll_analysis_options options = {.size = sizeof options};
    if (read_threads(call->arguments->values[OPTION_THREADS], &options.n_threads, call->error) !=
        LL_OK) {
        return LL_BAD_INPUT;
    }
    ll_findings *findings = ll_analyse_with(call->context, call->pipeline,
                                            call->arguments->analysis, &options, call->error);
    if (!findings) {
        return call->error->status;
    }
    const ll_findings_info *info = ll_findings_describe(findings);
    ll_text_write_findings(csv && strcmp(csv, "-") == 0 ? stderr : stdout, findings);
    ll_status status = out ? ll_findings_save(findings, out, call->error) : LL_OK;
    if (status == LL_OK && csv && info->n_tables) {
        status = write_csv(call, info);
    }
    if (status == LL_OK && out) {
        plot_folder(call, out);
    }
    ll_findings_free(findings);
    return status;
}

const command *command_of_analysis(const ll_context *context, const char *word, command *room,
                                   ll_error *error) {
    const ll_component *analysis = ll_context_find(context, LL_KIND_ANALYSIS, word, error);
    if (!analysis) {
        set_error(error, LL_BAD_INPUT, NULL, "there is no command \"%s\"\n%s", word,
                  strchr(word, '.') ? "to simulate a pipeline, use \"linkloom run FILE\""
                                    : "\"linkloom --help\" lists the commands");
        return NULL;
    }
    *room = (command){.name = analysis->type,
                      .operands = "FILE",
                      .summary = analysis->summary,
                      .takes_pipeline = true,
                      .max_operands = 1,
                      .options = TAKES(OPTION_SET) | TAKES(OPTION_THREADS) | TAKES(OPTION_CSV) |
                                 TAKES(OPTION_OUT),
                      .run = analyse};
    return room;
}
