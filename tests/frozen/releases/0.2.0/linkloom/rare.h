/* Error rates that are too low to count. docs/rare.md explains the method and its limits.
 *
 * Estimates come as ll_results, in which every result has an `estimate`. Their `frames` are those
 * that were decoded, and their `frame_errors` and `bit_errors` are those of the lost frames that
 * the estimate was made from. So a rate is not the quotient of the two. They have no statistics,
 * failed frames, pairs or verdict. */
#ifndef LINKLOOM_RARE_H
#define LINKLOOM_RARE_H

#include <linkloom/linkloom.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Optional outputs of a decoder, both bits, by which the patterns become trapping sets: its last
 * decision on every bit of the code, sent or not, and a 1 for each check that those fail. */
#define LL_PORT_WORD "word"
#define LL_PORT_SYNDROME "syndrome"

#pragma GCC visibility push(default)

typedef enum ll_standing {
    LL_COUNTED, /* the rate was high enough to count */
    LL_ESTIMATED,
    LL_DOUBTFUL, /* the truth may lie outside the interval */
    LL_WITHHELD, /* the rates are NaN */
} ll_standing;

/* The lost frames that have one weight and one number of failed checks. */
typedef struct ll_pattern {
    /* With a decoder that gives LL_PORT_WORD, its wrong bits. With any other, the sent bits that
     * would have differed, had the decoded data been sent. */
    size_t weight;
    int64_t failed_checks; /* -1 if the decoder does not tell */
    double share;          /* of the FER */
    double mean_bit_errors;
    size_t n_distinct; /* sets of wrong data bits that were seen, up to LL_MAX_DISTINCT */
    uint64_t example;  /* for ll_replay_request */
    size_t example_bit_errors, n_positions;
    const uint32_t *positions; /* of the example's first wrong data bits, from 0 */
} ll_pattern;

enum {
    LL_MAX_DISTINCT = 50
};

struct ll_estimate {
    ll_standing standing;
    const char *reason;  /* why it is doubtful or withheld; else empty */
    double families;     /* it is as sure as a count of so many lost frames */
    double plain_frames; /* that counting would need to be as sure; NaN if it is withheld */
    size_t n_patterns;
    const ll_pattern *const *patterns; /* those with a share of 1% or more, the largest first */
};

/* As ll_run, with the pipeline's `rare` in place of `until`. A folder must have been opened
 * `for_estimates`. Results come variant by variant. */
ll_status ll_rare(const ll_experiment *experiment, const ll_run_options *options,
                  ll_results **results, ll_error *error);

/* Also of results that ll_results_open or ll_results_merge took from a rare.json. */
bool ll_results_are_estimates(const ll_results *results);
/* "counted", "estimated", "doubtful" or "withheld" */
const char *ll_standing_name(ll_standing standing);

void ll_csv_write_estimates_header(FILE *file, const ll_experiment *experiment);
void ll_csv_write_estimate(FILE *file, const ll_experiment *experiment, const ll_result *result);
void ll_csv_write_patterns_header(FILE *file, const ll_experiment *experiment);
void ll_csv_write_patterns(FILE *file, const ll_experiment *experiment, const ll_result *result);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
