/* What the library exports for linkloom's own programs alone. This file is not installed, and all
 * that it declares may change. */
#ifndef LL_UNSTABLE_H
#define LL_UNSTABLE_H

#include <linkloom/linkloom.h>

#pragma GCC visibility push(default)

enum {
    LL_MAX_THREADS = 4096,
    LL_MAX_SHARDS = 10000,
    LL_MAX_FIGURE_NAME = 100,
    LL_MAX_FAILED_FRAMES = 256, /* whose numbers a result keeps */
};

/* For LL_IF_MEMORY_RUNS_OUT of guard.h. */
struct ll_guard;
void ll_guard_start(struct ll_guard *guard, ll_error *error);
void ll_guard_end(const struct ll_guard *guard);

/* As the settings give it, or NULL. */
const char *ll_context_results_folder(const ll_context *context);
/* What a parameter accepts, in words: "a whole number from 1 to 100". */
void ll_parameter_describe(const ll_parameter *parameter, char *text, size_t text_bytes);
/* What writing to `path` would destroy, in words: "the pipeline", or a file that a stage reads or
 * writes. NULL if nothing. */
const char *ll_experiment_use_of(const ll_experiment *experiment, const char *path);

/* How the search for a variant's points has ended. */
typedef enum ll_search_state {
    LL_NOT_SEARCHED,
    LL_SEARCHING, /* it has not */
    LL_SEARCH_DONE,
    LL_SEARCH_MET_FLOOR,
    LL_SEARCH_RATE_STAYS_HIGHER, /* than the target, up to the highest point that can be run */
    LL_SEARCH_RATE_STAYS_LOWER,  /* likewise, down to the lowest */
    LL_SEARCH_LACKS_FRAMES,      /* to show that any point is below the target */
} ll_search_state;

/* A noise level that is read off a curve, or the distance between two curves. */
typedef struct ll_crossing {
    ll_interval db;
    bool is_bracket, needs_points; /* as in ll_gap */
    ll_search_state search;
} ll_crossing;

/* As ll_results_required_ebn0, but on the axis of the variant's points. */
ll_crossing ll_results_crossing(const ll_results *results, size_t variant);
/* Whether `path` is the results.json or results.csv of any folder, or a copy of the first. */
bool ll_is_saved_results(const char *path);
/* As ll_results_merge, but also for shards that ran with different builds of a plugin. */
ll_results *ll_results_merge_any_builds(const char *const *paths, size_t n_paths, const char *out,
                                        ll_error *error);
/* With any parents that are missing. Gives 0, or errno's code. */
int ll_make_folders(const char *path);
/* As "1024 complex samples x 2 antenna". */
void ll_text_write_shape(FILE *file, const ll_port *port);
/* The start of a result's row in the table: its variant, point, frames and lost frames. Gives the
 * columns that this takes, or writes nothing and gives 0 if that is more than `room`. */
int ll_text_start_row(FILE *file, const ll_experiment *experiment, const ll_result *result,
                      int room);
/* What ll_npy_write puts before the values. */
void ll_npy_write_header(FILE *file, const ll_port *port);
/* As a NumPy array of int32: [record][position], and [width] if that is above 1. */
void ll_npy_write_words(FILE *file, const ll_words *words);
/* That of the files of the figure which the options ask for; empty if there is none. */
struct ll_plot_options;
void ll_name_asked_figure(const struct ll_plot_options *options, char name[LL_MAX_FIGURE_NAME + 1]);
/* A small plot in characters. Nothing if no curve has two points. */
void ll_text_plot_write(FILE *file, const ll_results *results);

/* As ll_unit_open, but as if the chain also carried these ports to the stage. They have no axes,
 * end with NULL, and must outlast the unit. */
ll_unit *ll_unit_open_with_ports(const ll_context *context, const ll_pipeline *pipeline,
                                 const char *variant, const char *stage,
                                 const ll_port *const *ports, ll_error *error);
/* For a codec: as ll_unit_seek. */
void ll_codec_seek(ll_codec *codec, uint64_t frame);
/* The statistics of all its stages, and the id or kind of each one's stage. NULL past the last. */
const ll_statistic_form *ll_codec_statistic(const ll_codec *codec, size_t index,
                                            const char **stage);
/* As ll_unit_bind_statistic, for all of them side by side: [frame][the sum of their widths]. */
void ll_codec_bind_statistics(ll_codec *codec, int64_t *values);
/* Whether ll_codec_process_soft would work. */
bool ll_codec_has_llrs(const ll_codec *codec);

/* A component that is written in Python. A list of them ends with one that is all NULL. Its
 * `undoes` may be "kind: type", or "kind: *" for any type, in place of an extension's id. */
typedef struct ll_python_component {
    const ll_component *component;
    const char *file;
    const char *hash; /* of its code: SHA-256, in hexadecimal */
} ll_python_component;

/* Runs a Python file, and lists its components. NULL on an error. */
typedef const ll_python_component *ll_python_loader(const char *path, ll_error *error);

/* What the Python module brings to a context. All of it must outlast the context. */
typedef struct ll_python {
    const ll_python_component *components; /* they come before those of any plugin */
    ll_python_loader *load;                /* NULL: the bridge starts a Python when one is needed */
    /* Once another thread sets this, wiring fails at the next stage, and work at the next batch. */
    const bool *is_cancelled;
} ll_python;

ll_context *ll_context_open_for_python(const ll_context_options *options, const ll_python *python,
                                       ll_error *error);
/* Writes all that decides what a codec or a unit of this pipeline does: the text, each parameter,
 * and the hashes of input files and of plugins that linkloom does not ship. */
ll_status ll_write_identity(FILE *file, const ll_context *context, const ll_pipeline *pipeline,
                            const char *variant, ll_error *error);

/* How the ranks of one run reach one another, from the thread that calls ll_run or ll_serve.
 * Messages between two ranks arrive whole and in order, and the ranks trust one another.
 * Rank 0 calls ll_run, and all others ll_serve. */
struct ll_network {
    size_t n_ranks;
    size_t n_other_threads; /* of all ranks but 0 */
    /* Neither waits. `receive` gives NULL if nothing has come; its bytes last until the next call.
     */
    void (*send)(void *user, size_t rank, const void *bytes, size_t n_bytes);
    const void *(*receive)(void *user, size_t *rank, size_t *n_bytes);
    void *user;
};

/* Works for rank 0 until that ends the run, and tells it of any failure. Of the options it takes
 * the threads, the shard and the network. */
void ll_serve(const ll_experiment *experiment, const ll_run_options *options);
/* The same, if rank 0 calls ll_rare. */
void ll_serve_rare(const ll_experiment *experiment, const ll_run_options *options);

/* What it cost rank 0 to keep the other ranks at work. */
typedef struct ll_network_load {
    uint64_t n_results;  /* of frames, that came back */
    double busy_seconds; /* of CPU time, in taking them in and handing out more */
    double seconds;      /* of wall time */
} ll_network_load;

/* All 0 for a run without a network. */
const ll_network_load *ll_results_network_load(const ll_results *results);

#pragma GCC visibility pop

#endif
