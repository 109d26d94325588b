/* Checks a plugin against the ABI's promises. Each trial runs in a process of its own, so a crash
 * is only a finding, and a trial need neither clean up nor return: it ends with ll_conclude. */
#ifndef LL_CONFORMANCE_H
#define LL_CONFORMANCE_H

#include "host/executor/executor.h"

#include <linkloom/conformance.h>

/* ---- isolation.c ---- */

typedef struct ll_ruling {
    ll_check_outcome outcome;
    bool is_moot;     /* the check has no meaning for this component */
    bool was_refused; /* the chain, when it was wired */
    bool timed_out;
    bool died_elsewhere; /* outside the component's own functions */
    double seconds;
    size_t n_frame_values; /* of a chain that runs */
    ll_error words;
} ll_ruling;

typedef struct ll_patience {
    double seconds_per_call, seconds_in_all;
} ll_patience;

/* A trial that returns has passed. */
ll_ruling ll_isolate(void (*trial)(const void *argument), const void *argument,
                     ll_patience patience);
/* A second line of text becomes the hint. */
ll_ruling ll_ruling_of(ll_check_outcome outcome, const char *format, ...) LL_PRINTF(2);

/* The rest is for use inside a trial. */
_Noreturn void ll_conclude(ll_check_outcome outcome, const char *format, ...) LL_PRINTF(2);
_Noreturn void ll_conclude_with(const ll_ruling *ruling);
_Noreturn void ll_conclude_moot(void);
/* Names the function that a crash is to be blamed on, by a literal or NULL. Gives the last name. */
const char *ll_blame_crash_on(const char *function);
/* Zeroed, and never freed. */
void *ll_trial_memory(size_t count, size_t item_bytes) __attribute__((returns_nonnull));
const char *ll_trial_text(const char *format, ...) LL_PRINTF(1);

/* ---- hosts.c: chains around a component ---- */

typedef struct ll_case {
    ll_context *context;
    const ll_component *component;
    const ll_pipeline *pipeline;
    size_t variant;
    const char *name;
    ll_patience patience;
    ll_ruling first_run;
} ll_case;

typedef struct ll_cases {
    size_t count;
    ll_case *items;
} ll_cases;

/* In the order in which they are tried. */
typedef enum ll_provider {
    LL_GIVEN_PIPELINE,
    LL_HOSTS_OF_TYPE,
    LL_HOSTS_OF_KIND,
    LL_HOSTS_OF_PARTNERS,
    LL_N_PROVIDERS
} ll_provider;

typedef struct ll_hosts {
    ll_context *context;
    const ll_pipeline *given; /* or NULL */
    size_t n_files;
    const ll_node **files;
} ll_hosts;

bool ll_hosts_read(ll_hosts *hosts, ll_error *error);
/* Adds the chains that hold the component. False, with the reason, if a pipeline is refused. */
bool ll_find_cases(const ll_hosts *hosts, const ll_component *component, ll_provider provider,
                   ll_cases *cases, ll_error *error);
/* The component's own values, and the stage that it is or is nested in. NULL if it is not there. */
const ll_checked *ll_find_in_chain(const ll_chain *chain, const ll_component *component,
                                   size_t *stage);

/* ---- digest.c ---- */

uint64_t ll_mix(uint64_t place, uint64_t value);
uint64_t ll_digest(const void *memory, size_t bytes);

/* ---- fence.c: memory between two margins, whose pattern shows a stray write ---- */

/* No byte of it is a bit, and neither half a likely sample. */
#define LL_UNWRITTEN UINT64_C(0xA5C3B7E19D8FA7D3)

typedef struct ll_fence {
    char *data; /* zeroed at first */
    size_t bytes, capacity;
    uint64_t pattern;
} ll_fence;

void *ll_fence_fit(ll_fence *fence, size_t bytes, uint64_t pattern);
void ll_fence_fill(const ll_fence *fence);
/* Fails the trial if a margin has changed. */
void ll_fence_check(const ll_fence *fence, const char *function, const char *what,
                    const char *hint);
void ll_fence_free(ll_fence *fence);

/* ---- watch.c: stands between the host and a stage, which so sees only fenced memory ---- */

typedef enum ll_stimulus {
    LL_AS_IT_COMES,
    LL_SILENCE,       /* in place of the samples on "data" */
    LL_INFINITE_LLRS, /* with the signs that they had */
    LL_EXTREME_LLRS,  /* some infinite, and some zero */
} ll_stimulus;

typedef struct ll_conditions {
    uint64_t leftovers; /* what outputs and scratch hold before a call */
    ll_stimulus stimulus;
    bool seeks_stray_writes, seeks_unwritten;
} ll_conditions;

/* Changes both descriptors, which may be one, and the stage's way back, for the rest of the trial.
 */
void ll_watch(const ll_component *component, const ll_component *stage, ll_host *host);
/* While no worker exists. */
void ll_set_conditions(ll_conditions conditions);
bool ll_was_configured(void);
/* Of all that the component got from `allocate`. */
uint64_t ll_digest_of_plans(void);

/* ---- bench.c: one case, wired ---- */

enum {
    LL_MAX_SETTING_DEPTH = 10
};

/* Another value for a parameter of the component, or for a member of its groups. */
typedef struct ll_setting {
    size_t depth;
    const ll_parameter *path[LL_MAX_SETTING_DEPTH];
    const char *yaml;
} ll_setting;

typedef struct ll_bench {
    const ll_component *component;
    const ll_checked *values;
    ll_experiment *experiment;
    const ll_variant *variant;
    size_t stage; /* that is the component, or nests it */
    const ll_instance *instance;
    double db; /* the chain's first point */
} ll_bench;

/* `setting` may be NULL. A refusal ends the trial. */
ll_bench ll_bench_wire(const ll_case *c, ll_isa isa, const ll_setting *setting);
bool ll_bench_takes_point(const ll_bench *bench, double db);
/* A point nearly without noise, if the chain takes one; else its own. */
double ll_bench_quiet_db(const ll_bench *bench);
/* Whole tiles, enough for a measurement. */
size_t ll_bench_sample_frames(const ll_bench *bench);
/* On all ports together. */
size_t ll_bench_frame_values(const ll_bench *bench);
/* Nothing between the two stages but the component could account for errors without noise. */
bool ll_bench_is_plain(const ll_bench *bench, size_t first, size_t last);
bool ll_bench_takes_llrs(const ll_bench *bench);
const char *ll_limit_text(ll_arena *arena, const ll_parameter *parameter, double value);

/* ---- probe.c: reads or replaces a port's values in one pass of a loop ---- */

enum {
    LL_PROBED_FRAMES = 2 * LL_LANES
};

typedef struct ll_probe {
    const ll_signal *signal;
    size_t pass;
    bool overwrites;
    size_t width, n_values; /* in a position, and in a frame */
    /* [frame][value], with bit 0 as +1. NaN leaves a value as it is, or tells that the frame did
     * not come to this pass. */
    float *values;
} ll_probe;

/* With `signal` NULL, it does nothing. */
ll_probe ll_reader(const ll_signal *signal, size_t pass);
ll_probe ll_writer(const ll_signal *signal, size_t pass);
/* After each call of a stage. */
void ll_apply_probe(const ll_probe *probe, const ll_call *call);

/* ---- play.c: frames through a bench ---- */

typedef struct ll_play {
    double db;
    size_t n_frames;
    bool is_backwards; /* the last batch first, and after frames of another point */
    bool keeps_values; /* of all bits and LLRs */
    bool tapes_stage;  /* its ports get tapes, and only loops run after it */
    bool seeks_nan;
    bool may_fail; /* with a reason */
    size_t n_probes;
    const ll_probe *probes;
} ll_play;

/* What a port carried. In a loop, only the digests of the stage's outputs cover the later turns. */
typedef struct ll_tape {
    const ll_signal *signal;
    size_t n_values;   /* in a frame */
    uint64_t *digests; /* for each frame; NULL if the port has no tape */
    double *energies;  /* likewise; a bit counts as 1 */
    float *values;     /* [frame][value] if they are kept, with bit 0 as +1 */
} ll_tape;

typedef struct ll_recording {
    ll_executor executor; /* first, so that its pointer leads back here */
    const ll_bench *bench;
    ll_play play;
    ll_tape *tapes;       /* for each slot: those of the stage, and those whose values are kept */
    uint64_t *statistics; /* a digest for each frame */
    char *entries;
} ll_recording;

/* NULL for an analysis that takes no frames. */
const ll_recording *ll_record_play(const ll_bench *bench, ll_play play);
const ll_tape *ll_tape_of(const ll_recording *recording, const ll_signal *signal);
/* Hands the stage's `commit` the first frames, so many at a time. Gives a digest of its file. */
uint64_t ll_play_commits(const ll_recording *recording, size_t n_frames, size_t at_a_time);
/* Ends the bench: runs it if it is an analysis, and destroys the plans. Gives a digest of rows. */
uint64_t ll_bench_finish(const ll_bench *bench);

/* ---- The checks. Those that take a `void *` are trials, and it is an ll_case. ---- */

void ll_try_descriptor(const void *c);     /* descriptor.c; the case has no chain */
void ll_try_running(const void *c);        /* safety.c */
void ll_try_buffers(const void *c);        /* safety.c */
void ll_try_nan(const void *c);            /* safety.c */
ll_ruling ll_try_limits(const ll_case *c); /* limits.c */
void ll_try_rerun(const void *c);          /* sameness.c */
void ll_try_leftovers(const void *c);      /* sameness.c */
void ll_try_batches(const void *c);        /* sameness.c */
void ll_try_threads(const void *c);        /* sameness.c */
void ll_try_isas(const void *c);           /* sameness.c */
void ll_try_round_trip(const void *c);     /* round_trip.c */
void ll_try_energy(const void *c);         /* power.c */
void ll_try_calibration(const void *c);    /* calibration.c */
void ll_try_extrinsic(const void *c);      /* extrinsic.c */
void ll_try_way_back(const void *c);       /* extrinsic.c */

/* ---- module.c ---- */

/* A context in which the module's components come first: *n_own of them. NULL if the file is
 * refused, or, with *fault set to a failure, if the module is at fault. */
ll_context *ll_context_with(const ll_context *base, const char *path, ll_patience patience,
                            size_t *n_own, ll_ruling *fault);
/* Of the variables of the module that holds the component. */
uint64_t ll_digest_of_globals(const ll_component *component);

/* ---- examination.c ---- */

typedef struct ll_examiner {
    ll_check_options options;
    ll_patience patience;
    ll_hosts hosts;
    size_t n_failed, n_skipped;
    bool has_faulty_descriptor; /* so the host itself must not read further */
    const char *culprit;        /* a component that crashes or writes astray, in words */
} ll_examiner;

void ll_announce(ll_examiner *examiner, const char *component, const char *check,
                 const ll_ruling *ruling, const char *chain);

typedef struct ll_attempt {
    ll_ruling ruling;
    const ll_case *where; /* NULL if there was no chain */
} ll_attempt;

typedef struct ll_candidate {
    const ll_component *component;
    ll_ruling descriptor;
    ll_attempt screening[2]; /* whether it runs, and keeps to its buffers */
    bool is_sought[LL_N_PROVIDERS];
    ll_cases cases[LL_N_PROVIDERS]; /* those that were not refused */
    ll_ruling no_chain;             /* why there is none */
} ll_candidate;

/* Finds the provider's chains and runs each once. False if one of them was refused. */
bool ll_seek_chains(const ll_examiner *examiner, ll_candidate *candidate, ll_provider provider,
                    ll_error *refusal);
/* For all components before any is examined, since one may bring down the others. */
void ll_screen(ll_examiner *examiner, ll_candidate *candidate);
void ll_examine(ll_examiner *examiner, ll_candidate *candidate);

#endif
