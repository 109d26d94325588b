/* The library: open a context, read a pipeline, wire it into an experiment, run it.
 *
 * `error` is never NULL, and means something only after a failure. If memory runs out, a call
 * fails with LL_FAILED. Every object can then still be freed, but some memory may stay taken.
 *
 * An object borrows those that it was made from, so free them in the reverse order of their making.
 * Each is for one thread at a time. Every _free and _close takes NULL.
 *
 * In a struct that you fill in, set `size` to its sizeof. Members left at 0 and NULL options give
 * the defaults, and an older library ignores members that it does not know.
 *
 * Structs that the library hands out belong to the object that they came from. They may grow, so
 * never allocate one or index by its sizeof, and their enums may gain values. Only ll_error,
 * ll_interval and ll_shard are final. */
#ifndef LINKLOOM_LINKLOOM_H
#define LINKLOOM_LINKLOOM_H

#include <linkloom/analysis.h>
#include <linkloom/plugin.h>

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

const char *ll_version(void);

typedef struct ll_error {
    ll_status status;
    char file[1024];     /* or the override at fault; empty if there is no place */
    size_t line, column; /* from 1; 0 if there is none */
    char cause[1024];
    char hint[1024]; /* may be empty */
} ll_error;

/* ---- Context: the user's settings and the loaded plugins ---- */

typedef struct ll_context ll_context;

typedef struct ll_context_options {
    size_t size;
    const char *plugin_path;   /* folders to search first, with ':' between them */
    const char *settings_file; /* NULL: LINKLOOM_SETTINGS, or the user's linkloom.ini */
    const char *isa;           /* NULL: LINKLOOM_ISA, or the best that the CPU has */
    void (*warn)(void *user, const ll_error *warning);
    void *user;
} ll_context_options;

ll_context *ll_context_open(const ll_context_options *options, ll_error *error);
void ll_context_close(ll_context *context);
const char *ll_context_isa(const ll_context *context);
/* Sorted by role, kind and type. NULL past the last. */
const ll_component *ll_context_component(const ll_context *context, size_t index);
/* With `type` NULL, the first component of the kind. */
const ll_component *ll_context_find(const ll_context *context, const char *kind, const char *type,
                                    ll_error *error);
const char *ll_context_file_of(const ll_context *context, const ll_component *component);

/* ---- Pipeline: a YAML file and overrides, not yet checked ---- */

typedef struct ll_pipeline ll_pipeline;

ll_pipeline *ll_pipeline_read_file(const char *path, ll_error *error);
/* `path` stands for the text in messages, and its folder anchors relative paths. */
ll_pipeline *ll_pipeline_read_text(const char *text, const char *path, ll_error *error);
/* Takes "KEY=VALUE", the value being YAML. Not while an experiment of this pipeline lives. */
ll_status ll_pipeline_set(ll_pipeline *pipeline, const char *assignment, ll_error *error);
void ll_pipeline_free(ll_pipeline *pipeline);

/* ---- Experiment: every variant checked and wired ---- */

typedef struct ll_experiment ll_experiment;

typedef struct ll_stage_info {
    const ll_component *component;
    const char *id;         /* NULL if it has none */
    const char *parameters; /* all of them, as YAML */
    const char *notes;      /* choices that the plugin made; may be empty */
    bool implied;
    size_t shared_with; /* the first variant that has this very stage */
    size_t n_outputs;
    const ll_port *const *outputs;
} ll_stage_info;

typedef struct ll_limits {
    uint64_t min_frames, max_frames;
    uint64_t frame_errors, bit_errors; /* UINT64_MAX for no limit */
    double seconds;                    /* infinite for no limit */
} ll_limits;

typedef struct ll_variant_info {
    const char *name;  /* its name under `compare`; else its cell of the sweep, or the pipeline's */
    const char *label; /* name and cell together: no two are alike */
    const char *const *swept_values; /* one for each swept key */
    size_t baseline;                 /* the variant that it is compared with, perhaps itself */
    size_t n_stages;
    const ll_stage_info *const *stages;
    size_t n_bits;      /* information bits in a frame */
    double rate;        /* information bits per bit sent */
    double esn0_gap_db; /* Es/N0 less Eb/N0 */
    uint64_t seed;
    bool points_are_esn0;
    size_t n_points;
    const double *points_db; /* rising; one NaN if the chain has no noise level */
    const ll_limits *until;
    double target_fer, target_ber; /* 0 for none */
    /* The pipeline says `auto`. `points_db` then holds the coarse points that the search may try,
     * and only the results tell which points ran. */
    bool points_are_searched;
} ll_variant_info;

typedef struct ll_experiment_info {
    const char *name;
    size_t n_variants;
    const ll_variant_info *const *variants;
    size_t n_swept_keys;
    const char *const *swept_keys;
    size_t frames_per_batch;
    size_t bytes_per_thread;
} ll_experiment_info;

ll_experiment *ll_experiment_wire(const ll_context *context, const ll_pipeline *pipeline,
                                  ll_error *error);
const ll_experiment_info *ll_experiment_describe(const ll_experiment *experiment);
/* As the settings say; or else one for each CPU that the process may use, if they fit in memory. */
size_t ll_experiment_threads(const ll_experiment *experiment);
void ll_experiment_free(ll_experiment *experiment);

/* ---- Folder: where a run saves its counts, and finds them again ---- */

typedef struct ll_folder ll_folder;

/* One of `count` runs that share out the frames, tile by tile. `number` is from 1. Zeroed, or 1 of
 * 1, it is the whole run. */
typedef struct ll_shard {
    uint32_t number, count;
} ll_shard;

/* Creates the folder if need be, and locks it until it is closed. Refuses one that holds results
 * of another pipeline, shard or build of a plugin. With `path` NULL it lies in the settings'
 * results folder, under a name that only this pipeline and shard have. */
ll_folder *ll_folder_open(const char *path, const ll_experiment *experiment, ll_shard shard,
                          ll_error *error);

typedef struct ll_folder_options {
    size_t size;
    ll_shard shard;
    bool starts_afresh; /* results that are there become results.json.old, whatever they are */
    /* It goes on although the file of a plugin that linkloom does not ship has changed. */
    bool ignores_plugin_changes;
    bool for_estimates; /* of ll_rare, which lie in rare.json beside the counts of a run */
} ll_folder_options;

ll_folder *ll_folder_open_with(const char *path, const ll_experiment *experiment,
                               const ll_folder_options *options, ll_error *error);
const char *ll_folder_path(const ll_folder *folder);
/* That it holds, summed over variants and points. */
uint64_t ll_folder_frames(const ll_folder *folder);
void ll_folder_close(ll_folder *folder);

/* ---- Running ---- */

typedef struct ll_interval {
    double value;
    double low, high; /* 95%, with frames as the trials */
} ll_interval;

typedef struct ll_statistic {
    size_t stage;                  /* the index among its variant's stages */
    const ll_statistic_form *form; /* with width, title, index and trials filled in */
    const int64_t *sums;
    const double *values; /* the sums as the form says to show them; NaN for 0 of 0 */
    bool has_column;      /* the result itself reports it, as the BER or the iterations */
} ll_statistic;

typedef struct ll_estimate ll_estimate; /* see <linkloom/rare.h> */

/* One variant at one noise level. */
typedef struct ll_result {
    size_t variant;
    double ebn0_db, esn0_db;
    uint64_t frames, frame_errors, bit_errors, bits;
    ll_interval ber, fer;
    double mean_iterations; /* NaN if no stage iterates */
    double seconds;         /* wall time, shared with the variants that ran beside it */
    double mbps;
    bool finished; /* it met a limit */
    /* Of the frames that the baseline ran too: how many, and those that only one side lost. All 0
     * if its frames have another length, or its points another axis. */
    uint64_t paired_frames, lost_alone, lost_by_baseline_alone;
    size_t n_statistics;
    const ll_statistic *const *statistics;
    size_t n_failed_frames;
    const uint64_t *failed_frames; /* the lowest numbers, rising; perhaps not all */
    /* NaN without `harq`. The second counts the bits of right frames, for each symbol sent. */
    double mean_transmissions;
    ll_interval throughput;
    const ll_estimate *estimate; /* NULL unless it comes from ll_rare */
} ll_result;

/* It lasts for the callback only. Its result has no statistics and no failed frames. */
typedef struct ll_progress {
    size_t point, n_points;  /* from 0; a search counts only the points so far */
    const ll_result *result; /* so far, of the variant that is furthest from its limits */
    double fraction;         /* of this point */
    double seconds_left;     /* in this point; an estimate, NaN at first */
} ll_progress;

typedef struct ll_network ll_network;

/* The callbacks come on the thread that called ll_run. Either ends the run by returning false. If
 * any variant has its points searched for, all results come at the end, in rising order. */
typedef struct ll_run_options {
    size_t size;
    size_t n_threads;                                             /* 0: ll_experiment_threads */
    bool (*on_result)(void *user, const ll_result *result);       /* point by point */
    bool (*on_progress)(void *user, const ll_progress *progress); /* some 20 times a second */
    void *user;
    /* Opened for this experiment and shard, or NULL. The run goes on from its counts, reports all
     * of them, and saves there as it goes and however it ends. */
    ll_folder *folder;
    double save_seconds; /* between saves; 0: 5 */
    ll_shard shard;      /* it runs its share of max_frames, whatever the errors and the target */
    const ll_network *network; /* NULL: it is for linkloom's own programs */
} ll_run_options;

typedef struct ll_results ll_results;

/* Whatever the status, *results gets all that was counted, and must be freed. It is NULL only if
 * there was no memory for it. */
ll_status ll_run(const ll_experiment *experiment, const ll_run_options *options,
                 ll_results **results, ll_error *error);
size_t ll_results_count(const ll_results *results);
const ll_result *ll_results_at(const ll_results *results, size_t index);
/* The Eb/N0 at which a variant reaches its target. False if no two points enclose it. The value
 * is on the straight line between them. The interval also covers the bend of the curve, so it is
 * wide where points are far apart. A bound that lies outside the simulated points is infinite. */
bool ll_results_required_ebn0(const ll_results *results, size_t variant, ll_interval *ebn0_db);
void ll_results_free(ll_results *results);

/* The work of one stage over all points, however many variants share it. */
typedef struct ll_stage_time {
    size_t variant, stage; /* the first variant that has it, and its index there */
    size_t n_variants;
    uint64_t frames; /* whole batches, so a few more than were counted */
    double seconds;  /* wall time, summed over threads */
} ll_stage_time;

/* In the order of the variants and their chains. NULL past the last. */
const ll_stage_time *ll_results_stage_time(const ll_results *results, size_t index);

void ll_csv_write_header(FILE *file, const ll_experiment *experiment);
void ll_csv_write_row(FILE *file, const ll_experiment *experiment, const ll_result *result);
/* The plugins' statistics in long form: a row for each index of each. */
void ll_csv_write_statistics_header(FILE *file, const ll_experiment *experiment);
void ll_csv_write_statistics(FILE *file, const ll_experiment *experiment, const ll_result *result);
/* A header, and a row for each variant with a target: the Eb/N0 and Es/N0 that reach it. */
void ll_csv_write_targets(FILE *file, const ll_results *results);

/* ---- Saved results: they need no plugin, no pipeline file and no lock ---- */

/* What it takes to run the pipeline again. */
typedef struct ll_provenance {
    const char *version; /* of linkloom */
    const char *path;    /* of the pipeline, absolute; it anchors the paths in the text */
    const char *text;    /* YAML */
    size_t n_overrides;
    const char *const *overrides; /* KEY=VALUE, to be set in this order */
    size_t n_inputs;
    const char *const *input_paths, *const *input_hashes; /* SHA-256, in hexadecimal */
    size_t n_caveats;
    const char *const *caveats; /* show these wherever the results are shown */
} ll_provenance;

/* `path` is a folder, or its results.json or rare.json. A folder with both gives the first. */
ll_results *ll_results_open(const char *path, ll_error *error);
/* Adds up folders of one pipeline, such as its shards, and refuses to count a frame twice. Saves
 * the sum in the folder `out`, unless that is NULL. */
ll_results *ll_results_merge(const char *const *paths, size_t n_paths, const char *out,
                             ll_error *error);
/* For ll_experiment_describe and the CSV writers. That of saved results cannot be run: its stages
 * list no outputs, and their components have only kind, type, version and role. */
const ll_experiment *ll_results_experiment(const ll_results *results);
/* Of the latest run into the folder. NULL unless the results were opened or merged. */
const ll_provenance *ll_results_provenance(const ll_results *results);

/* ---- Verdict: each variant against its baseline ----
 *
 * If all variants lose frames as often as their baselines, at most 5% of runs find anything. */

typedef enum ll_outcome {
    LL_NO_DIFFERENCE_SHOWN = 0,
    LL_BETTER = 1, /* it loses fewer frames somewhere, and is nowhere shown to lose more */
    LL_WORSE = 2,
    LL_MIXED = LL_BETTER | LL_WORSE,
    /* There are no frames to pair, so no test. There may still be a gap. */
    LL_OTHER_FRAME_LENGTH = 4,
    LL_NO_COMMON_POINT = 8,
} ll_outcome;

typedef struct ll_paired_test {
    const ll_result *result; /* the variant's; NULL for all points together */
    uint64_t frames, lost_alone, lost_by_baseline_alone;
    double p;           /* two-sided, for this test alone; exact if it is of lost frames */
    double corrected_p; /* for all tests of the run */
    ll_outcome finding;
    uint64_t bit_errors, baseline_bit_errors; /* in those frames */
    bool by_bit_errors; /* both lost nearly every frame, so p and the finding are of bit errors */
} ll_paired_test;

typedef struct ll_gap {
    double rate;    /* at which it is read; 0 if the curves cross no common rate */
    bool is_ber;    /* else FER */
    bool is_target; /* else the library chose the rate */
    bool in_esn0;   /* else Eb/N0 */
    /* What the variant needs more than its baseline. The intervals of a run hold together at 95%,
     * and a bound may be infinite. */
    ll_interval db;
    /* No third point shows how a curve bends, so only the bounds mean anything, not the value. */
    bool is_bracket;
    bool needs_points; /* closer points would narrow the interval more than more errors would */
} ll_gap;

/* Means over the points that both sides ran, or else over each side's own. */
typedef struct ll_cost {
    double mean_iterations;   /* NaN if no stage iterates */
    double seconds_per_frame; /* in the stages that the two do not share */
} ll_cost;

typedef struct ll_comparison {
    size_t variant, baseline;
    ll_outcome finding;
    size_t n_points; /* that were paired */
    const ll_paired_test *const *points;
    /* On the sums. NULL unless the two differ at several points, none of which contradicts it. */
    const ll_paired_test *together;
    const ll_gap *gap;
    size_t n_shared_stages; /* at the start of both chains */
    const ll_cost *cost, *baseline_cost;
} ll_comparison;

typedef struct ll_verdict {
    size_t n_comparisons; /* one for each variant that is no baseline */
    const ll_comparison *const *comparisons;
    size_t n_tests; /* that the p-values are corrected for */
} ll_verdict;

/* From the counts so far, so also of a run that was interrupted. NULL only if memory runs out. */
ll_verdict *ll_verdict_of(const ll_results *results);
void ll_verdict_free(ll_verdict *verdict);

/* ---- Analyses, such as "exit" and "bound" ---- */

typedef struct ll_findings ll_findings;

typedef struct ll_finding_row {
    const char *variant; /* its label */
    const char *series;
    const double *values;
} ll_finding_row;

typedef struct ll_finding_table {
    const ll_table_form *form;
    size_t n_columns, n_rows;
    const ll_finding_row *const *rows;
} ll_finding_table;

typedef struct ll_remark {
    const char *variant, *text;
    bool is_caveat; /* show it wherever the error rates are shown */
} ll_remark;

typedef struct ll_findings_info {
    const char *type;                /* of the analysis */
    const ll_experiment *experiment; /* its chains end in the analysis; it cannot be run */
    size_t n_tables;
    const ll_finding_table *const *tables;
    size_t n_remarks;
    const ll_remark *const *remarks;
} ll_findings_info;

/* Runs the analysis on every variant, on the calling thread. */
ll_findings *ll_analyse(const ll_context *context, const ll_pipeline *pipeline, const char *type,
                        ll_error *error);

typedef struct ll_analysis_options {
    size_t size;
    size_t n_threads; /* 0: as for a run. The findings do not depend on it */
} ll_analysis_options;

ll_findings *ll_analyse_with(const ll_context *context, const ll_pipeline *pipeline,
                             const char *type, const ll_analysis_options *options, ll_error *error);
const ll_findings_info *ll_findings_describe(const ll_findings *findings);
void ll_csv_write_findings(FILE *file, const ll_finding_table *table);
void ll_findings_free(ll_findings *findings);

/* ---- Replay: one frame of a run again, with all its ports ---- */

typedef struct ll_replay_request {
    size_t size;
    const char *variant; /* a label, or NULL for the first */
    uint64_t frame;
    double db;    /* any noise level; NaN for the variant's only point */
    bool is_esn0; /* which must be the axis of its points */
    /* In place of the frame, or NULL: the `example` of a pattern that ll_rare has listed for this
     * pipeline and point. The replay's `frame` is then that number. */
    const uint64_t *pattern;
} ll_replay_request;

typedef struct ll_replayed_port {
    size_t stage; /* that puts it out */
    const ll_port *port;
    const void *values; /* in the frame layout */
} ll_replayed_port;

/* Integers of one frame, as hardware holds them: bits, quantised LLRs, or what a stage has recorded
 * through <linkloom/sdk/trace.h>. The ports are named "sent", "coded", "input" and "expected". */
typedef struct ll_words {
    size_t stage;
    const char *name;    /* "decoder_messages": no two of a frame are alike */
    const char *meaning; /* and order, in a line */
    int bits, fraction;  /* a word stands for its value times 2^-fraction */
    bool is_signed;
    bool is_table; /* all frames have the same */
    size_t length, width;
    size_t n_records;              /* such as one for each iteration that the frame had */
    const int32_t *const *records; /* each is [length][width] */
} ll_words;

typedef struct ll_replay {
    const ll_variant_info *variant;
    uint64_t frame;
    double db;
    uint64_t bit_errors;
    size_t n_ports;
    const ll_replayed_port *const *ports; /* in the order of the chain */
    size_t n_words;                       /* 0 if no stage works in fixed point */
    const ll_words *const *words;
} ll_replay;

/* It writes no file of a stage, and lets NaN pass. */
ll_replay *ll_replay_run(const ll_context *context, const ll_pipeline *pipeline,
                         const ll_replay_request *request, ll_error *error);
void ll_replay_free(ll_replay *replay);
/* One frame of a port as a NumPy array, [position][axis]... of uint8, float32 or complex64. */
void ll_npy_write(FILE *file, const ll_port *port, const void *values);
/* For Verilog's $readmemh: all records, with a word on each line, in two's complement. */
void ll_hex_write(FILE *file, const ll_words *words);

/* ---- Vectors: the frames of a run one after another, for a test bench ---- */

typedef struct ll_vectors ll_vectors;

/* The request names the first frame. A chain needs quantised LLRs, and may have no loop. */
ll_vectors *ll_vectors_open(const ll_context *context, const ll_pipeline *pipeline,
                            const ll_replay_request *request, ll_error *error);
/* The next frame, which lasts until the next call. It has no ports. Its words have one record each,
 * and leave out the steps within a stage. Only the first frame has the tables. */
const ll_replay *ll_vectors_next(ll_vectors *vectors, ll_error *error);
void ll_vectors_close(ll_vectors *vectors);

/* ---- Codec: the coding stages alone, on the caller's frames ---- */

typedef struct ll_codec ll_codec;

typedef enum ll_direction {
    LL_ENCODE,   /* bits to bits, as one uint8_t each */
    LL_DECODE,   /* float LLRs to bits; a demodulator's quantizer works on them as in a run */
    LL_MODULATE, /* bits to the modulator's symbols; a complex one is two floats, the real first */
} ll_direction;

/* `variant` is a label, or NULL for the first. */
ll_codec *ll_codec_open(const ll_context *context, const ll_pipeline *pipeline, const char *variant,
                        ll_direction direction, ll_error *error);
size_t ll_codec_input_length(const ll_codec *codec);
size_t ll_codec_output_length(const ll_codec *codec);
/* Frames lie one after another, and are numbered on from call to call. It is fastest with
 * multiples of LL_LANES frames. */
ll_status ll_codec_process(ll_codec *codec, const void *input, size_t n_frames, uint8_t *output,
                           ll_error *error);
/* The same for LL_DECODE, but it gives the last stage's LLRs. Refused if that gives bits. */
ll_status ll_codec_process_soft(ll_codec *codec, const float *input, size_t n_frames, float *output,
                                ll_error *error);
/* The one for LL_MODULATE, whose output length counts floats. */
ll_status ll_codec_modulate(ll_codec *codec, const uint8_t *bits, size_t n_frames, float *symbols,
                            ll_error *error);
/* Whether the pipeline asks for those, as with a decoder's `output: llrs`. */
bool ll_codec_is_asked_for_llrs(const ll_codec *codec);
void ll_codec_close(ll_codec *codec);

/* ---- Unit: any one stage, on the caller's frames ----
 *
 * A pipeline describes it, for the stages before it settle its lengths, its ports and what it
 * undoes. The chain needs a source, but no more than that takes:
 * "chain: [source: {bits: 40}, encoder: {type: turbo, standard: lte}]" has an encoder and a
 * decoder.
 *
 * An array holds frames one after another, each in the frame layout of <linkloom/plugin.h>: length
 * times ll_port_width values, uint8_t for bits and float for all else. */

typedef struct ll_unit ll_unit;

typedef struct ll_unit_info {
    const ll_component *component;
    const char *parameters; /* all of them, as YAML */
    size_t n_inputs;
    const ll_port *const *inputs; /* LL_PORT_DATA is first, if it is among them */
    size_t n_outputs;
    const ll_port *const *outputs; /* likewise */
    size_t n_statistics;
    const ll_statistic_form *const *statistics;
    const ll_point *point; /* NULL if it needs no noise level, or has none yet */
} ll_unit_info;

/* `variant` is a label, or NULL for the first. `stage` is an id, a kind or "kind: type", of a
 * written or an implied stage. The unit starts at frame 0 of the pipeline's lowest point, and draws
 * the random numbers that a run draws there. */
ll_unit *ll_unit_open(const ll_context *context, const ll_pipeline *pipeline, const char *variant,
                      const char *stage, ll_error *error);
const ll_unit_info *ll_unit_describe(const ll_unit *unit);
/* Eb and Es are those of the whole chain. Only the level changes, not the random numbers. */
ll_status ll_unit_set_ebn0(ll_unit *unit, double db, ll_error *error);
ll_status ll_unit_set_esn0(ll_unit *unit, double db, ll_error *error);
/* Sets the number of the next frame. Its noise, fading and codes depend on that. */
void ll_unit_seek(ll_unit *unit, uint64_t frame);
/* Arrays for all but LL_PORT_DATA. Each later ll_unit_process uses them from their start, for all
 * its frames. Every input needs one. NULL undoes a binding. */
ll_status ll_unit_bind_input(ll_unit *unit, const char *name, const void *values, ll_error *error);
ll_status ll_unit_bind_output(ll_unit *unit, const char *name, void *values, ll_error *error);
/* [frame][width] */
ll_status ll_unit_bind_statistic(ll_unit *unit, const char *name, int64_t *values, ll_error *error);
/* `input` and `output` are LL_PORT_DATA, or NULL where the stage has none. No arrays may overlap.
 * Frames are numbered on from call to call. It is fastest with multiples of LL_LANES frames. */
ll_status ll_unit_process(ll_unit *unit, const void *input, size_t n_frames, void *output,
                          ll_error *error);
void ll_unit_close(ll_unit *unit);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
