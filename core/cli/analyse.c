/* The commands that plugins bring: analyses. */
#include "cli/cli.h"

#include <linkloom/plots.h>

#include <errno.h>
#include <math.h>

enum {
    MAX_PRINTED_ROWS = 12
}; /* of one series */

static bool has_variants(const ll_findings_info *info) {
    return ll_experiment_describe(info->experiment)->n_variants > 1;
}

static bool is_same_series(const ll_finding_row *a, const ll_finding_row *b) {
    return strcmp(a->variant, b->variant) == 0 && strcmp(a->series, b->series) == 0;
}

static int widest(int width, const char *text) {
    return width_of(text) > width ? width_of(text) : width;
}

static void print_padded(FILE *file, const char *text, int width) {
    fprintf(file, "%s%*s", width ? text : "", width ? width + 1 - width_of(text) : 0, "");
}

static void print_values(FILE *file, const ll_finding_table *findings, const ll_finding_row *row) {
    for (size_t i = 0; i < findings->n_columns; i++) {
        const int width = widest(10, findings->form->columns[i]);
        if (!row || isnan(row->values[i])) {
            fprintf(file, " %*s", width, row ? "-" : findings->form->columns[i]);
        } else {
            fprintf(file, " %*.4g", width, row->values[i]);
        }
    }
    fputc('\n', file);
}

static void print_table(FILE *file, const ll_findings_info *info,
                        const ll_finding_table *findings) {
    int variant_width = 0;
    int series_width = 0;
    for (size_t i = 0; i < findings->n_rows; i++) {
        variant_width = has_variants(info) ? widest(variant_width, findings->rows[i]->variant) : 0;
        series_width = widest(series_width, findings->rows[i]->series);
    }
    fprintf(file, "%s\n", findings->form->title);
    print_padded(file, "", variant_width);
    print_padded(file, "", series_width);
    print_values(file, findings, NULL);
    const bool is_cut = findings->form->use != LL_TABLE_ERROR_RATES;
    for (size_t i = 0, n_alike = 0; i < findings->n_rows; i++) {
        const ll_finding_row *row = findings->rows[i];
        n_alike = i && is_same_series(row, findings->rows[i - 1]) ? n_alike + 1 : 0;
        if (is_cut && n_alike >= MAX_PRINTED_ROWS) {
            fputs(n_alike == MAX_PRINTED_ROWS ? "(--out saves the rest)\n" : "", file);
            continue;
        }
        print_padded(file, row->variant, variant_width);
        print_padded(file, row->series, series_width);
        print_values(file, findings, row);
    }
    fputc('\n', file);
}

static void print_findings(FILE *file, const ll_findings_info *info) {
    for (size_t i = 0; i < info->n_tables; i++) {
        const ll_table_use use = info->tables[i]->form->use;
        if (use == LL_TABLE_PRINTED || use == LL_TABLE_ERROR_RATES) {
            print_table(file, info, info->tables[i]);
        }
    }
    for (size_t i = 0; i < info->n_remarks; i++) {
        const ll_remark *remark = info->remarks[i];
        if (has_variants(info) &&
            (!i || strcmp(remark->variant, info->remarks[i - 1]->variant) != 0)) {
            fprintf(file, "%s:\n", remark->variant);
        }
        fprintf(file, "%s%s\n", has_variants(info) ? "  " : "", remark->text);
    }
}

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
    ll_findings *findings =
        ll_analyse(call->context, call->pipeline, call->arguments->analysis, call->error);
    if (!findings) {
        return call->error->status;
    }
    const ll_findings_info *info = ll_findings_describe(findings);
    print_findings(csv && strcmp(csv, "-") == 0 ? stderr : stdout, info);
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
                      .options = 1U << OPTION_SET | 1U << OPTION_CSV | 1U << OPTION_OUT,
                      .run = analyse};
    return room;
}
