/* Each call of the library, with memory running out at a random allocation. The linker sends the
 * arenas' allocations here. */
#include "core/support/files.h"

#include <linkloom/plots.h>

#include <errno.h>
#include <jansson.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static atomic_size_t n_allocations;
static size_t first_failure = SIZE_MAX, last_failure;

static bool fails_now(void) {
    const size_t number = n_allocations++;
    if (number < first_failure || number > last_failure) {
        return false;
    }
    errno = ENOMEM;
    return true;
}

int __real_posix_memalign(void **memory, size_t alignment, size_t n_bytes);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t n_bytes);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t n_bytes) {
    return fails_now() ? ENOMEM : __real_posix_memalign(memory, alignment, n_bytes);
}

/* Jansson's parser overlooks one failure among successes, so it meets only lasting shortages. */
static void *allocate_for_json(size_t n_bytes) {
    return fails_now() && last_failure == SIZE_MAX ? NULL : malloc(n_bytes);
}

static const char yaml[] =
    "ebn0_db: [0, 1, 2]\nuntil: {frame_errors: 5}\ntarget: {fer: 0.3}\ncompare: {a: {}, b: "
    "{decoder: bcjr}}\n"
    "chain: [source: {bits: 12}, encoder: {type: convolutional, feedforward: [7, 5]}, "
    "modulator: bpsk, channel: awgn, sink: {type: file, path: bits.txt}]";

/* Made before memory gets short. */
static const ll_context *context;
static const ll_pipeline *pipeline;
static const ll_experiment *experiment;

static bool open_context(ll_error *error) {
    ll_context *own = ll_context_open(NULL, error);
    ll_context_close(own);
    return own;
}

static bool read_pipeline(ll_error *error) {
    ll_pipeline *own = ll_pipeline_read_file("p.yaml", error);
    const bool ok = own && ll_pipeline_set(own, "decoder={siso: map}", error) == LL_OK;
    ll_pipeline_free(own);
    return ok;
}

static bool wire(ll_error *error) {
    ll_experiment *own = ll_experiment_wire(context, pipeline, error);
    ll_experiment_free(own);
    return own;
}

static bool run_into(const char *path, size_t n_threads, ll_error *error) {
    const ll_folder_options how = {.size = sizeof how, .starts_afresh = true};
    ll_folder *folder = path ? ll_folder_open_with(path, experiment, &how, error) : NULL;
    const ll_run_options options = {
        .size = sizeof options, .n_threads = n_threads, .folder = folder};
    ll_results *results = NULL;
    const bool ok = (folder || !path) && ll_run(experiment, &options, &results, error) == LL_OK;
    ll_verdict_free(results ? ll_verdict_of(results) : NULL);
    ll_results_free(results);
    ll_folder_close(folder);
    return ok;
}

static bool run(ll_error *error) {
    return run_into(NULL, 2, error);
}

/* Whatever it leaves must open. */
static bool run_and_save(ll_error *error) {
    const bool ok = run_into("new", 1, error);
    first_failure = SIZE_MAX;
    const size_t count = n_allocations;
    if (access("new/results.json", F_OK) == 0) {
        ll_error fault;
        ll_results *saved = ll_results_open("new", &fault);
        if (!saved) {
            abort();
        }
        ll_results_free(saved);
    }
    n_allocations = count;
    return ok;
}

static bool merge(ll_error *error) {
    ll_results *results = ll_results_merge(LL_NAMES("old"), 1, NULL, error);
    ll_results_free(results);
    return results;
}

static bool plot(ll_error *error) {
    const ll_plot_options options = {.size = sizeof options,
                                     .n_sources = 2,
                                     .sources = LL_NAMES("old", "old/results.csv"),
                                     .out = "plots"};
    return ll_plot(&options, error) == LL_OK;
}

static bool analyse(ll_error *error) {
    ll_findings *findings = ll_analyse(context, pipeline, "bound", error);
    const bool ok = findings && ll_findings_save(findings, "bound", error) == LL_OK;
    ll_findings_free(findings);
    return ok;
}

static bool replay(ll_error *error) {
    const ll_replay_request request = {.size = sizeof request};
    ll_replay *own = ll_replay_run(context, pipeline, &request, error);
    ll_replay_free(own);
    return own;
}

static bool vectors(ll_error *error) {
    const ll_replay_request request = {.size = sizeof request, .frame = 63};
    ll_pipeline *words = ll_pipeline_read_text(
        "ebn0_db: 0\nchain: [source: {bits: 40}, encoder: {type: turbo, standard: lte}, modulator: "
        "bpsk, channel: awgn, demodulator: {quantize: {bits: 4, fraction: 1}}, decoder: "
        "{siso: max-log-map, metric_bits: 6, iterations: 1}]",
        NULL, error);
    ll_vectors *own = words ? ll_vectors_open(context, words, &request, error) : NULL;
    const bool ok = own && ll_vectors_next(own, error) && ll_vectors_next(own, error);
    ll_vectors_close(own);
    ll_pipeline_free(words);
    return ok;
}

static bool open_codec_and_unit(ll_error *error) {
    ll_codec *codec = ll_codec_open(context, pipeline, "b", LL_DECODE, error);
    ll_unit *unit = codec ? ll_unit_open(context, pipeline, NULL, "channel", error) : NULL;
    ll_codec_close(codec);
    ll_unit_close(unit);
    return unit;
}

static bool (*const calls[])(ll_error *) = {
    open_context, read_pipeline, wire,   run,     run_and_save,       merge,
    plot,         analyse,       replay, vectors, open_codec_and_unit};

enum {
    WENT_WELL,
    SAID_SO,
    BLAMED_ANOTHER_CAUSE
};

/* In a process of its own, which ends without a leak check: a failed call may keep memory. */
static int outcome_of(size_t call, size_t first, size_t last) {
    const pid_t child = fork();
    if (child == 0) {
        n_allocations = 0;
        first_failure = first;
        last_failure = last;
        ll_error error = {0};
        const bool ok = calls[call](&error);
        const bool names_memory = strstr(error.cause, "memory") || strstr(error.cause, "no room");
        if (!ok && !names_memory) {
            fprintf(stderr, "%s\n", error.cause);
        }
        _exit(ok ? WENT_WELL : names_memory ? SAID_SO : BLAMED_ANOTHER_CAUSE);
    }
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_msg(WIFEXITED(status), "signal %d at allocation %zu", WTERMSIG(status), first);
    return WEXITSTATUS(status);
}

START_TEST(running_out_of_memory_is_an_error_and_no_abort) {
    ll_error error = {0};
    ck_assert_int_eq(setenv("LINKLOOM_GNUPLOT", "", 1), 0);
    json_set_alloc_funcs(allocate_for_json, free);
    write_file("p.yaml", yaml);
    context = test_context();
    pipeline = ll_pipeline_read_file("p.yaml", &error);
    experiment = ll_experiment_wire(context, pipeline, &error);
    ck_assert(run_into("old", 1, &error));
    n_allocations = 0;
    ck_assert_msg(calls[_i](&error), "%s", error.cause);
    const size_t n_needed = n_allocations;
    const char *wanted = getenv("CALIBRATION_SEEDS");
    const size_t n_trials = wanted ? strtoul(wanted, NULL, 10) : 24;
    size_t n_told = 0;
    for (size_t trial = 0; trial < n_trials; trial++) {
        const size_t first = trial < 4 ? trial : random_below(n_needed);
        const int result = outcome_of(_i, first, trial % 2 ? first : SIZE_MAX);
        ck_assert_msg(result <= SAID_SO, "outcome %d at allocation %zu", result, first);
        n_told += result == SAID_SO;
    }
    ck_assert_uint_gt(n_told, 0);
}
END_TEST

SUITE(out_of_memory) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(quick, running_out_of_memory_is_an_error_and_no_abort, 0, LL_COUNT(calls));
}
