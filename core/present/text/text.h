/* Results as plain text, for a terminal and for the report. <linkloom/text.h> is the interface. */
#ifndef LL_TEXT_H
#define LL_TEXT_H

#include "host/pipeline/pipeline.h"

#include <linkloom/text.h>

/* ---- lines.c ---- */

/* That of the terminal, if the file is one that is wider than 80 columns. Otherwise 80. */
int ll_page_width(FILE *file);
/* Ends the line, and breaks it between words where it is too long. Further lines are indented.
 * Empty text gives no line. */
void ll_print_wrapped(FILE *file, int indent, const char *format, ...) LL_PRINTF(3);

/* ---- table.c ---- */

typedef struct table {
    FILE *file;
    const ll_experiment_info *info;
    const ll_link *links;
    int page_width;
    int label_width;  /* with the space after it; 0 with one variant */
    bool is_numbered; /* the captions are too long, so a row has the number of its variant */
    int frames_width, lost_width;
    bool shows_both_intervals, shows_iterations, shows_speed;
} table;

table ll_table_start(FILE *file, const ll_experiment *experiment);
/* The start of a row: the variant, if there are several, and the point. NULL for their titles. */
void ll_table_start_row(const table *t, const ll_result *result);
/* The result's noise level, in 6 columns and on the axis of its variant's points. */
void ll_print_point(FILE *file, const ll_experiment_info *info, const ll_result *result);
const char *ll_axis_name(bool is_esn0);

/* Writes nothing unless a result has one. */
void ll_text_write_throughput(FILE *file, const ll_results *results);

/* ---- failures.c ---- */

/* Whether it is a single count whose name ends in _failures or _errors, as those of a CRC do. */
bool ll_counts_failures(const ll_statistic *statistic);
/* Their sums over all points: one line for each stage of a variant. */
void ll_text_write_failures(FILE *file, const ll_results *results);

/* ---- search.c ---- */

/* To follow the target, if its search has no noise level to give; else NULL. A variant without a
 * target must have met a floor. */
const char *ll_failed_search_in_words(ll_arena *arena, const ll_results *results, size_t variant);

/* ---- targets.c ---- */

/* "FER 0.01", or NULL if the variant has no target. */
const char *ll_target_in_words(ll_arena *arena, const ll_variant_info *variant);
/* "needs Eb/N0 1.183 dB [1.158 1.250]", or why that is not known. */
const char *ll_need_in_words(ll_arena *arena, const ll_results *results, size_t variant);

/* ---- verdict_words.c: the terminal and the report say the same. "" where there is nothing. ----
 */

typedef struct ll_comparison_words {
    const char *finding, *extent; /* "better", " at every point" */
    const char *gap, *gap_rate;   /* "+0.056 dB [-0.021 +0.087]", " in the Eb/N0 needed for..." */
    const char *advice;
    const char *cost;
} ll_comparison_words;

ll_comparison_words ll_comparison_in_words(ll_arena *arena, const ll_experiment_info *info,
                                           const ll_comparison *comparison);
const char *ll_test_finding_in_words(const ll_paired_test *test);
const char *ll_p_in_words(ll_arena *arena, const ll_paired_test *test);
/* Why a test is of bit errors. */
const char *ll_test_remark(ll_arena *arena, const ll_paired_test *test);
/* What p and the gap mean. */
const char *ll_key_to_p(ll_arena *arena, const ll_verdict *verdict);
const char *ll_key_to_gaps(ll_arena *arena, const ll_verdict *verdict);

#endif
