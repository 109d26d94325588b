/* Step 5, counts to report: rates with their intervals, the Eb/N0 for a target, the verdict on
 * variants, and CSV. All of it follows from counts that add up. */
#ifndef LL_RESULTS_H
#define LL_RESULTS_H

#include "study/search/search.h"

/* A result with the counts behind it. */
typedef struct ll_counted {
    ll_result result;
    double db; /* as the pipeline gives it */
    ll_error_counts counts;
    ll_pair_counts pairs;
    const ll_timing *timings; /* of all nodes at this point */
} ll_counted;

/* The results of one variant, rising. */
typedef struct ll_series {
    size_t count;
    const ll_counted **items;
    ll_measured_point *curve; /* of the rate that its target names */
    const ll_search *search;  /* NULL unless its points are searched for */
} ll_series;

struct ll_results {
    ll_arena arena;
    const ll_experiment *experiment;
    size_t count;
    const ll_result **items;
    ll_series *series;          /* for each variant */
    ll_stage_time *stage_times; /* for each node */
    ll_network_load load;
    bool
        are_estimates; /* then the series hold only the points that can be trusted, and no counts */
    /* Of saved results. The provenance lies in the experiment's arena. */
    ll_experiment *own_experiment;
    const ll_provenance *provenance;
};

ll_results *ll_results_new(const ll_experiment *experiment);
/* Without the plugins' own statistics, and the failed frames. */
ll_result ll_result_of(const ll_experiment *experiment, size_t variant, double db,
                       const ll_variant_total *total);
/* Adds it to the series of its variant, but not to the list of all results. */
void ll_results_extend_curve(ll_results *results, const ll_counted *counted);
/* Adds a result for each variant that has counted a frame there. Points come in rising order. */
void ll_results_add_point(ll_results *results, const ll_point_totals *point);
/* All points at once, to results that have none. The only way for points that were searched for. */
void ll_results_add_totals(ll_results *results, const ll_totals *totals);
ll_results *ll_results_of_totals(const ll_totals *totals);

/* csv.c: one cell, which no spreadsheet takes for a formula. */
void ll_csv_write_text(FILE *file, const char *text);
/* These two write a comma before each cell. */
void ll_csv_write_real(FILE *file, double value, int digits);
void ll_csv_write_swept(FILE *file, const ll_experiment_info *info, const char *const *texts);
/* The first three cells of a row: the variant, Eb/N0 and Es/N0. */
void ll_csv_write_point(FILE *file, const ll_variant_info *variant, const ll_result *result);
/* All columns of a run, without the end of the line. */
void ll_csv_start_header(FILE *file, const ll_experiment *experiment);
void ll_csv_start_row(FILE *file, const ll_experiment *experiment, const ll_result *result);

/* gaps.c: one for each variant; that of a baseline has the rate 0. */
const ll_gap *ll_find_gaps(ll_arena *arena, const ll_results *results);

/* throughput.c */
/* Whether any variant does, so that the results have a throughput. */
bool ll_retransmits(const ll_experiment *experiment);
/* For a result that has its counts and rates. `sums` are those of the variant's statistics. */
void ll_add_throughput(const ll_variant *variant, const int64_t *sums, ll_result *result);

#endif
