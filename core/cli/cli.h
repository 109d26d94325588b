/* The program: a thin user of <linkloom/linkloom.h>. Data goes to standard output, and all else
 * to standard error. */
#ifndef LL_CLI_H
#define LL_CLI_H

#include "unstable.h"

#include <linkloom/rare.h>
#include <linkloom/sdk/numbers.h>
#include <linkloom/text.h>

enum {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_BAD_INPUT = 2,
    EXIT_INTERRUPTED = 130
};

typedef enum option_id {
    OPTION_SET,
    OPTION_THREADS,
    OPTION_OUT,
    OPTION_SAVE_EVERY,
    OPTION_FRESH,
    OPTION_IGNORE_PLUGIN_CHANGES,
    OPTION_SHARD,
    OPTION_CSV,
    OPTION_STATISTICS,
    OPTION_TARGETS,
    OPTION_PATTERNS,
    OPTION_PROFILE,
    OPTION_QUIET,
    OPTION_RATE,
    OPTION_X,
    OPTION_Y,
    OPTION_FORMAT,
    OPTION_HARD,
    OPTION_OUTPUT,
    OPTION_VARIANT,
    OPTION_FRAME,
    OPTION_FRAMES,
    OPTION_PATTERN,
    OPTION_EBN0_DB,
    OPTION_ESN0_DB,
    OPTION_PIPELINE,
    OPTION_TIMEOUT,
    OPTION_ALLOW_SKIPS,
    OPTION_PLUGIN_PATH,
    OPTION_SETTINGS,
    OPTION_HELP,
    OPTION_VERSION,
    N_OPTIONS
} option_id;

#define TAKES(option) (UINT64_C(1) << (option))

typedef struct arguments {
    const struct command *command; /* NULL if none was given */
    const char *analysis;          /* the word that was given, if it is no command of ours */
    size_t n_operands;
    const char **operands;         /* NULL after the last */
    const char *values[N_OPTIONS]; /* the last one given; "" for a flag, NULL if absent */
    size_t n_sets;
    const char **sets;
    char *plugin_path; /* all that were given, joined */
} arguments;

/* What a command works with. The pipeline is NULL for a command without a file. */
typedef struct invocation {
    const arguments *arguments;
    const ll_context *context;
    const ll_pipeline *pipeline;
    ll_error *error;
} invocation;

typedef struct command {
    const char *name;
    const char *operands;
    const char *summary;
    bool takes_pipeline;
    size_t max_operands;
    uint64_t options; /* a bit for each option_id, besides those that all commands take */
    ll_status (*run)(const invocation *call);
} command;

extern const command *const commands[];
extern const command run_command, rare_command, merge_command, replay_command, plot_command,
    check_command, list_command, encode_command, decode_command, new_plugin_command,
    check_plugin_command, schema_command, vectors_command;

/* analyse.c: the command for an analysis, or NULL, with the error set, if there is none. */
const command *command_of_analysis(const ll_context *context, const char *word, command *room,
                                   ll_error *error);

/* arguments.c */
ll_status parse_arguments(int argc, char **argv, arguments *parsed, ll_error *error);
/* Once the command is known. */
ll_status check_arguments(const arguments *parsed, ll_error *error);
void free_arguments(arguments *parsed);
/* `context` may be NULL. */
void print_help(const command *about, const ll_context *context);

/* installed.c */
void print_installed_folders(void);

/* messages.c. A second line of text becomes the hint. */
ll_status set_error(ll_error *error, ll_status status, const char *file, const char *format, ...)
    LL_PRINTF(4);
void print_message(const char *severity, const ll_error *error);
/* Flushes, and reports any write that failed. */
ll_status check_written(FILE *file, const char *name, ll_error *error);
const char *plural(size_t count);

/* threads.c: with `text` NULL, *n_threads stays as it is. */
ll_status read_threads(const char *text, size_t *n_threads, ll_error *error);

/* progress.c */
void print_heading(const invocation *call, const ll_experiment_info *info, size_t n_threads);
void show_progress(const ll_experiment *experiment, const ll_progress *progress);
void hide_progress(void);

/* replay.c: the frame, its point and its variant. `usual_frame` stands in for --frame, or is NULL.
 */
ll_status read_replay_request(const invocation *call, const char *usual_frame,
                              ll_replay_request *request);

/* report.c: the table and the CSV files, row by row, and what follows them */

/* A CSV file that an option asks for. */
typedef struct sheet {
    option_id option;
    const char *option_name;
    void (*write_header)(FILE *file, const ll_experiment *experiment);
    void (*write_rows)(FILE *file, const ll_experiment *experiment, const ll_result *result);
    void (*write_at_end)(FILE *file, const ll_results *results); /* in place of those two */
    FILE *file;                                                  /* NULL if it was not asked for */
    const char *name;
} sheet;

enum {
    N_SHEETS = 3
};

#define REPORT_OPTIONS                                                                             \
    (TAKES(OPTION_CSV) | TAKES(OPTION_STATISTICS) | TAKES(OPTION_TARGETS) |                        \
     TAKES(OPTION_PROFILE) | TAKES(OPTION_QUIET))

typedef struct report {
    const invocation *call;
    const ll_experiment *experiment;
    FILE *table; /* NULL if there is to be none */
    bool has_rows, is_of_estimates;
    sheet sheets[N_SHEETS];
    ll_error write_error;
} report;

/* No CSV file may replace a file of the pipeline, saved results, or those that are about to be
 * saved in one of the `folders`, which end with NULL. `path` may be NULL. */
ll_status check_csv_path(const ll_experiment *experiment, const char *option, const char *path,
                         const char *const *folders, ll_error *error);
ll_status open_report(report *r, const invocation *call, const ll_experiment *experiment,
                      bool is_of_estimates, const char *const *folders);
/* False once a write has failed. */
bool add_to_report(report *r, const ll_result *result);
/* Prints the summary, unless `results` is NULL. Gives `status`, or else its own failure. */
ll_status close_report(report *r, const ll_results *results, ll_status status);

/* plot.c: draws what is saved in a folder. The results are safe, so a failure is a warning. */
void plot_folder(const invocation *call, const char *folder);

#endif
