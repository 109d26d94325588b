/* The host's side of <linkloom/analysis.h>: puts an analysis into each variant's chain, answers its
 * calls, and keeps what it finds. */
#ifndef LL_ANALYSIS_H
#define LL_ANALYSIS_H

#include "host/executor/executor.h"
#include "study/threads/parallel.h"

#include <pthread.h>

struct ll_findings {
    ll_arena arena;
    ll_findings_info info;
    ll_experiment *experiment;
    ll_finding_table **tables;
    const ll_remark **remarks;
};

bool ll_studies_whole_link(const ll_component *component);
/* Ends the described chain with the analysis. */
bool ll_place_analysis(ll_experiment *experiment, const ll_component *analysis, ll_link *link);
/* Where that has put it. */
size_t ll_analysis_stage(const ll_chain *chain);
/* A variant in which it has no place is marked `unfit`, unless all are. NULL on an error. */
ll_experiment *ll_wire_analysis(const ll_context *context, const ll_pipeline *pipeline,
                                const ll_component *analysis, ll_error *error);
/* The analysis of a whole link, after a variant of an experiment that is wired already and stays
 * as it is. The result has that one variant, and must be freed first. NULL on an error. */
ll_experiment *ll_wire_analysis_after(const ll_experiment *wired, size_t variant,
                                      const ll_component *analysis, ll_error *error);

/* ---- measure.c ---- */

/* The threads and executors that the variants of an analysis share. */
typedef struct ll_workbench {
    const ll_experiment *experiment;
    ll_spare_threads spare;
    pthread_mutex_t lock; /* for the rest */
    ll_arena arena;
    struct ll_work_place *idle;
} ll_workbench;

typedef struct ll_measurement {
    double db;
    int64_t *sums;
    atomic_bool has_failed;
} ll_measurement;

/* Of one variant. Only the first is needed, and the others are in case they will be. */
typedef struct ll_measurements {
    const bool *runs;
    const ll_record *record;
    uint64_t n_frames; /* whole tiles */
    size_t count;
    ll_measurement *items;
} ll_measurements;

/* How many measurements it takes to give work to all threads that are free. */
size_t ll_points_at_once(const ll_workbench *bench, uint64_t n_frames);
/* False if the first has failed. */
bool ll_measure(ll_workbench *bench, const ll_measurements *wanted, ll_error *error);
void ll_workbench_close(ll_workbench *bench);

/* ---- inquiry.c ---- */

typedef enum ll_answer {
    LL_NO_ANSWER,
    LL_DECLINED,
    LL_ANSWERED
} ll_answer;

/* Runs the analysis on one variant. Unless it has answered, the error says why. */
ll_answer ll_inquire(ll_workbench *bench, size_t variant, ll_findings *findings, ll_error *error);
bool ll_may_inquire_side_by_side(const ll_experiment *experiment);
/* Asks the analyses of whole links, until one knows it. */
ll_limit ll_find_limit(ll_arena *arena, const ll_experiment *experiment, size_t variant);

/* ---- analyse.c and findings.c ---- */

/* Both take over the experiment. */
ll_findings *ll_analyse_wired(ll_experiment *experiment, const char *type, size_t n_threads,
                              ll_error *error);
ll_findings *ll_findings_new(const char *type, ll_experiment *experiment);
void ll_findings_add_row(ll_findings *findings, const char *variant, const ll_table_form *form,
                         const char *series, const double *values);
void ll_findings_add_remark(ll_findings *findings, const char *variant, const char *text,
                            bool is_caveat);
void ll_findings_add_all(ll_findings *findings, const ll_findings *more);
/* Takes back all rows and remarks. */
void ll_findings_clear(ll_findings *findings);

#endif
