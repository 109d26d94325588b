/* Results and descriptions as the program prints them. The text is for people, and its wording may
 * change: a script should read the CSV. */
#ifndef LINKLOOM_TEXT_H
#define LINKLOOM_TEXT_H

#include <linkloom/linkloom.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

/* The table of error rates. */
void ll_text_write_header(FILE *file, const ll_experiment *experiment);
void ll_text_write_row(FILE *file, const ll_experiment *experiment, const ll_result *result);

/* What follows it. Each writes nothing if it has nothing to tell. */
void ll_text_write_targets(FILE *file, const ll_results *results);
void ll_text_write_statistics(FILE *file, const ll_results *results);
void ll_text_write_verdict(FILE *file, const ll_results *results);

/* For the results of ll_rare: a row, below its titles if it is a variant's first; and the patterns
 * at each variant's last point that has any. */
void ll_text_write_estimate(FILE *file, const ll_experiment *experiment, const ll_result *result);
void ll_text_write_patterns(FILE *file, const ll_results *results);

/* The time that each stage took. */
void ll_text_write_profile(FILE *file, const ll_results *results);
/* The tables and remarks of an analysis. */
void ll_text_write_findings(FILE *file, const ll_findings *findings);
/* What "linkloom check" prints. */
void ll_text_write_chains(FILE *file, const ll_experiment *experiment);
/* A JSON Schema of the pipeline files that this context can run. */
ll_status ll_text_write_schema(FILE *file, const ll_context *context, ll_error *error);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
