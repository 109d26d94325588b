#include "cli/cli.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_same_file(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* Whether or not the file exists yet. */
static bool is_saved_in(const char *folder, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    char parent[PATH_MAX];
    struct stat first;
    struct stat second;
    (void)snprintf(parent, sizeof parent, "%.*s.", (int)(name - path), path);
    bool has_saved_name = false;
    for (const char *const *saved =
             LL_NAMES("results.json", "results.csv", "rare.json", "rare.csv", "rare-patterns.csv");
         *saved; saved++) {
        has_saved_name |= strcmp(name, *saved) == 0;
    }
    return has_saved_name && stat(parent, &first) == 0 && stat(folder, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

ll_status check_csv_path(const ll_experiment *experiment, const char *option, const char *path,
                         const char *const *folders, ll_error *error) {
    if (!path || strcmp(path, "-") == 0) {
        return LL_OK;
    }
    const char *use = ll_experiment_use_of(experiment, path);
    bool is_saved = ll_is_saved_results(path);
    for (; *folders; folders++) {
        is_saved |= is_saved_in(*folders, path);
    }
    if (use || is_saved) {
        return set_error(error, LL_BAD_INPUT, path,
                         "the results would overwrite %s\ngive %s another name",
                         is_saved ? "those that are saved there" : use, option);
    }
    return LL_OK;
}

/* Two names may turn out to be one file only once the first has been created. */
static ll_status check_sheets_differ(const invocation *call, const report *r) {
    for (const sheet *a = r->sheets; a < r->sheets + N_SHEETS; a++) {
        for (const sheet *b = a + 1; b < r->sheets + N_SHEETS; b++) {
            const char *first = call->arguments->values[a->option];
            const char *second = call->arguments->values[b->option];
            if (first && second && (strcmp(first, second) == 0 || is_same_file(first, second))) {
                return set_error(call->error, LL_BAD_INPUT, NULL,
                                 "%s and %s both write to \"%s\"\ngive each a file of its own",
                                 a->option_name, b->option_name, second);
            }
        }
    }
    return LL_OK;
}

static ll_status check_has_target(const invocation *call, const ll_experiment *experiment) {
    const ll_experiment_info *info = ll_experiment_describe(experiment);
    bool has_target = false;
    for (size_t v = 0; v < info->n_variants; v++) {
        has_target |= info->variants[v]->target_fer > 0 || info->variants[v]->target_ber > 0;
    }
    return has_target || !call->arguments->values[OPTION_TARGETS]
               ? LL_OK
               : set_error(call->error, LL_BAD_INPUT, NULL,
                           "--targets has nothing to write, as the pipeline has no target\nrun it "
                           "with a key like \"target: {fer: 1e-3}\"");
}

static ll_status open_sheet(const invocation *call, const report *r, sheet *s) {
    const char *path = call->arguments->values[s->option];
    if (!path) {
        return LL_OK;
    }
    if (check_sheets_differ(call, r) != LL_OK) {
        return LL_BAD_INPUT;
    }
    const bool is_stdout = strcmp(path, "-") == 0;
    s->file = is_stdout ? stdout : fopen(path, "w");
    s->name = is_stdout ? "standard output" : path;
    if (!s->file) {
        return set_error(call->error, LL_BAD_INPUT, path,
                         "cannot create the CSV file: %s\nname a file in a folder that you may "
                         "write to",
                         strerror(errno));
    }
    if (s->write_header) {
        s->write_header(s->file, r->experiment);
    }
    return check_written(s->file, s->name, call->error);
}

static ll_status turn_to_estimates(report *r) {
    r->is_of_estimates = true;
    r->sheets[0].write_header = ll_csv_write_estimates_header;
    r->sheets[0].write_rows = ll_csv_write_estimate;
    r->sheets[1] = (sheet){.option = OPTION_PATTERNS,
                           .option_name = "--patterns",
                           .write_header = ll_csv_write_patterns_header,
                           .write_rows = ll_csv_write_patterns};
    return r->call->arguments->values[OPTION_STATISTICS]
               ? set_error(r->call->error, LL_BAD_INPUT, NULL,
                           "estimates have no statistics, for their frames are no fair sample of "
                           "all frames\nget those from \"run\"")
               : LL_OK;
}

static ll_status check_has_no_patterns(const invocation *call) {
    return call->arguments->values[OPTION_PATTERNS]
               ? set_error(call->error, LL_BAD_INPUT, NULL,
                           "counts have no patterns\nname the rare.json of each folder")
               : LL_OK;
}

ll_status open_report(report *r, const invocation *call, const ll_experiment *experiment,
                      bool is_of_estimates, const char *const *folders) {
    *r = (report){.call = call,
                  .experiment = experiment,
                  .sheets = {{.option = OPTION_CSV,
                              .option_name = "--csv",
                              .write_header = ll_csv_write_header,
                              .write_rows = ll_csv_write_row},
                             {.option = OPTION_STATISTICS,
                              .option_name = "--statistics",
                              .write_header = ll_csv_write_statistics_header,
                              .write_rows = ll_csv_write_statistics},
                             {.option = OPTION_TARGETS,
                              .option_name = "--targets",
                              .write_at_end = ll_csv_write_targets}}};
    ll_status status = is_of_estimates ? turn_to_estimates(r) : check_has_no_patterns(call);
    status = status == LL_OK ? check_has_target(call, experiment) : status;
    for (size_t i = 0; status == LL_OK && i < N_SHEETS; i++) {
        status = check_csv_path(experiment, r->sheets[i].option_name,
                                call->arguments->values[r->sheets[i].option], folders, call->error);
    }
    bool csv_takes_stdout = false;
    for (size_t i = 0; status == LL_OK && i < N_SHEETS; i++) {
        status = open_sheet(call, r, &r->sheets[i]);
        csv_takes_stdout |= r->sheets[i].file == stdout;
    }
    FILE *beside_csv = call->arguments->values[OPTION_QUIET] ? NULL : stderr;
    r->table = csv_takes_stdout ? beside_csv : stdout;
    return status;
}

/* Each row is flushed, so a run that is killed keeps the points that it finished. */
bool add_to_report(report *r, const ll_result *result) {
    for (const sheet *s = r->sheets; s < r->sheets + N_SHEETS; s++) {
        if (s->file && s->write_rows) {
            s->write_rows(s->file, r->experiment, result);
            (void)check_written(s->file, s->name, &r->write_error);
        }
    }
    if (r->table && !r->has_rows && !r->is_of_estimates) {
        ll_text_write_header(r->table, r->experiment);
    }
    if (r->table) {
        (r->is_of_estimates ? ll_text_write_estimate : ll_text_write_row)(r->table, r->experiment,
                                                                          result);
    }
    r->has_rows = true;
    if (r->write_error.status == LL_OK) {
        (void)check_written(stdout, "standard output", &r->write_error);
    }
    return r->write_error.status == LL_OK;
}

static void print_summary(const invocation *call, const report *r, const ll_results *results) {
    if (r->table) {
        ll_text_write_targets(r->table, results);
        ll_text_write_statistics(r->table, results);
        ll_text_write_verdict(r->table, results);
        ll_text_write_patterns(r->table, results);
    }
    if (r->table && isatty(fileno(r->table)) && !call->arguments->values[OPTION_QUIET]) {
        ll_text_plot_write(r->table, results);
    }
    if (call->arguments->values[OPTION_PROFILE]) {
        ll_text_write_profile(r->table ? r->table : stderr, results);
    }
}

ll_status close_report(report *r, const ll_results *results, ll_status status) {
    const invocation *call = r->call;
    for (const sheet *s = r->sheets; results && s < r->sheets + N_SHEETS; s++) {
        if (s->file && s->write_at_end) {
            s->write_at_end(s->file, results);
            (void)check_written(s->file, s->name, &r->write_error);
        }
    }
    if (r->write_error.status != LL_OK && (status == LL_OK || status == LL_INTERRUPTED)) {
        *call->error = r->write_error;
        status = LL_FAILED;
    } else if (results && ll_results_count(results)) {
        print_summary(call, r, results);
    }
    for (const sheet *s = r->sheets; s < r->sheets + N_SHEETS; s++) {
        if (s->file && s->file != stdout && fclose(s->file) != 0 && status == LL_OK) {
            status =
                set_error(call->error, LL_FAILED, s->name, "cannot write: %s", strerror(errno));
        }
    }
    return status;
}
