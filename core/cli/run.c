/* run and rare, which differ only in the function of the library that they call. */
#include "cli/ranks.h"

#include <ctype.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static volatile sig_atomic_t is_interrupted;
static volatile sig_atomic_t is_told_to_end; /* mpirun kills one second after it has said so */

typedef struct simulation {
    report report;
    bool shows_progress;
} simulation;

static void on_signal(int number) {
    is_interrupted = 1;
    is_told_to_end |= number == SIGTERM;
}

static void catch_interrupts(void) {
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

static bool on_result(void *user, const ll_result *result) {
    simulation *s = user;
    if (s->shows_progress) {
        hide_progress();
    }
    return add_to_report(&s->report, result) && !is_interrupted;
}

static bool on_progress(void *user, const ll_progress *progress) {
    const simulation *s = user;
    if (s->shows_progress) {
        show_progress(s->report.experiment, progress);
    }
    return !is_interrupted;
}

/* Job arrays count from 0 or from 1, so 0/N is taken for N/N. */
static ll_status read_shard(const char *text, ll_shard *shard, ll_error *error) {
    char *end = NULL;
    const long number = isdigit((unsigned char)*text) ? strtol(text, &end, 10) : -1;
    const long count = end && *end == '/' ? strtol(end + 1, &end, 10) : 0;
    if (count < 1 || count > LL_MAX_SHARDS || number > count || *end) {
        return set_error(error, LL_BAD_INPUT, NULL,
                         "--shard cannot be \"%s\"\nit takes I/N, such as 2/8, with I from 1 to N "
                         "and N at most %d",
                         text, LL_MAX_SHARDS);
    }
    *shard = (ll_shard){(uint32_t)(number ? number : count), (uint32_t)count};
    return LL_OK;
}

static bool is_rare(const invocation *call) {
    return call->arguments->command == &rare_command;
}

static bool saves(const invocation *call) {
    return call->arguments->values[OPTION_OUT] || ll_context_results_folder(call->context);
}

static ll_status read_save_seconds(const invocation *call, const char *text, double *seconds) {
    if (!ll_parse_real(text, seconds) || !(*seconds >= 1e-3 && *seconds <= 1e9)) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "--save-every cannot be \"%s\"\nit takes seconds, from 0.001", text);
    }
    return LL_OK;
}

static ll_status check_has_folder(const invocation *call) {
    static const struct {
        option_id id;
        const char *name;
    } about_folder[] = {{OPTION_SAVE_EVERY, "--save-every"},
                        {OPTION_FRESH, "--fresh"},
                        {OPTION_IGNORE_PLUGIN_CHANGES, "--ignore-plugin-changes"}};
    for (size_t i = 0; !saves(call) && i < sizeof about_folder / sizeof *about_folder; i++) {
        if (call->arguments->values[about_folder[i].id]) {
            return set_error(call->error, LL_BAD_INPUT, NULL,
                             "%s has nowhere to save\nadd --out DIR", about_folder[i].name);
        }
    }
    return LL_OK;
}

static ll_status read_options(const invocation *call, ll_run_options *options) {
    const char *const *values = call->arguments->values;
    ll_status status = read_threads(values[OPTION_THREADS], &options->n_threads, call->error);
    if (status == LL_OK && values[OPTION_SHARD]) {
        status = read_shard(values[OPTION_SHARD], &options->shard, call->error);
    }
    if (status == LL_OK && values[OPTION_SAVE_EVERY]) {
        status = read_save_seconds(call, values[OPTION_SAVE_EVERY], &options->save_seconds);
    }
    return status == LL_OK ? check_has_folder(call) : status;
}

static void print_plan(const ll_run_options *options) {
    if (options->network) {
        const size_t n_threads = options->n_threads + options->network->n_other_threads;
        fprintf(stderr, "%zu ranks, with %zu threads in all\n", options->network->n_ranks,
                n_threads);
    }
    if (options->shard.count > 1) {
        fprintf(stderr,
                "shard %u/%u: it runs its share of max_frames, and ignores error limits and the "
                "target\n",
                options->shard.number, options->shard.count);
    }
    if (options->folder && ll_folder_frames(options->folder)) {
        fprintf(stderr, "resuming from the %" PRIu64 " frames saved in %s\n",
                ll_folder_frames(options->folder), ll_folder_path(options->folder));
    } else if (options->folder) {
        fprintf(stderr, "saving in %s\n", ll_folder_path(options->folder));
    }
}

static void print_interruption(const ll_results *results, const ll_folder *folder) {
    (void)fflush(stdout);
    fputs(ll_results_count(results) ? "interrupted: the results hold what was counted so far\n"
                                    : "interrupted before any frame was counted\n",
          stderr);
    if (folder) {
        fprintf(stderr, "saved in %s: run the same command again to go on\n",
                ll_folder_path(folder));
    }
}

static ll_status simulate(simulation *s, const ll_run_options *options, ll_results **results) {
    const invocation *call = s->report.call;
    const bool is_quiet = call->arguments->values[OPTION_QUIET] != NULL;
    s->shows_progress = !is_quiet && isatty(STDERR_FILENO);
    catch_interrupts();
    if (!is_quiet) {
        print_heading(call, ll_experiment_describe(s->report.experiment), options->n_threads);
        print_plan(options);
    }
    const ll_status status =
        (is_rare(call) ? ll_rare : ll_run)(s->report.experiment, options, results, call->error);
    if (s->shows_progress) {
        hide_progress();
    }
    return status;
}

static ll_status run_and_report(const invocation *call, const ll_experiment *experiment,
                                ll_run_options *options) {
    simulation s = {0};
    ll_results *results = NULL;
    const char *folder = options->folder ? ll_folder_path(options->folder) : NULL;
    options->user = &s;
    ll_status status = open_report(&s.report, call, experiment, is_rare(call), LL_NAMES(folder));
    if (agree_to_start(status, options)) {
        status = simulate(&s, options, &results);
    }
    options->user = NULL;
    status = close_report(&s.report, results, status);
    if (status == LL_INTERRUPTED) {
        print_interruption(results, options->folder);
    }
    if ((status == LL_OK || status == LL_INTERRUPTED) && folder && results &&
        ll_results_count(results) && !is_told_to_end) {
        plot_folder(call, folder);
    }
    ll_results_free(results);
    return status;
}

static ll_status run(const invocation *call) {
    ll_experiment *experiment = ll_experiment_wire(call->context, call->pipeline, call->error);
    if (!experiment) {
        return call->error->status;
    }
    ll_run_options options = {.size = sizeof options,
                              .n_threads = share_of_threads(ll_experiment_threads(experiment)),
                              .on_result = on_result,
                              .on_progress = on_progress};
    ll_status status = read_options(call, &options);
    if (status == LL_OK && own_rank() == 0 && saves(call)) {
        const char *const *values = call->arguments->values;
        const ll_folder_options how = {.size = sizeof how,
                                       .shard = options.shard,
                                       .starts_afresh = values[OPTION_FRESH] != NULL,
                                       .ignores_plugin_changes =
                                           values[OPTION_IGNORE_PLUGIN_CHANGES] != NULL,
                                       .for_estimates = is_rare(call)};
        options.folder = ll_folder_open_with(values[OPTION_OUT], experiment, &how, call->error);
        status = options.folder ? LL_OK : call->error->status;
    }
    if (status == LL_OK && own_rank() == 0) {
        status = run_and_report(call, experiment, &options);
    } else if (agree_to_start(status, &options)) {
        (is_rare(call) ? ll_serve_rare : ll_serve)(experiment, &options);
    }
    ll_folder_close(options.folder);
    ll_experiment_free(experiment);
    return status;
}

#define RUN_OPTIONS                                                                                \
    (TAKES(OPTION_SET) | TAKES(OPTION_THREADS) | TAKES(OPTION_OUT) | TAKES(OPTION_SAVE_EVERY) |    \
     TAKES(OPTION_SHARD) | TAKES(OPTION_FRESH) | TAKES(OPTION_IGNORE_PLUGIN_CHANGES) |             \
     REPORT_OPTIONS)

const command run_command = {.name = "run",
                             .operands = "FILE",
                             .summary = "Simulate a pipeline and print its error rates",
                             .takes_pipeline = true,
                             .max_operands = 1,
                             .options = RUN_OPTIONS,
                             .run = run};

const command rare_command = {.name = "rare",
                              .operands = "FILE",
                              .summary = "Estimate error rates that are too low to count",
                              .takes_pipeline = true,
                              .max_operands = 1,
                              .options = (RUN_OPTIONS & ~TAKES(OPTION_STATISTICS)) |
                                         TAKES(OPTION_PATTERNS),
                              .run = run};
