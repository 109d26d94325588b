/* The SISO pass that hardware runs: forward through the trellis once, and backward through one
 * window at a time, from a guess some steps beyond its end (Viterbi, 1998). Its state metrics may
 * be words of a fixed length. It works in float: fixed_point.h says why that is exact. */
#ifndef LL_WINDOW_PASS_H
#define LL_WINDOW_PASS_H

#include "decoders/fixed_point.h"

#include <linkloom/sdk/siso.h>

enum {
    MAX_LOG_MAP_FRACTION = 6,
    MAX_CORRECTION_STEPS = 1 << MAX_LOG_MAP_FRACTION /* more than ln 2 has */
};

/* Metrics are costs: the best state has 0. All members are LLRs, not steps. */
typedef struct pass_arithmetic {
    float metric_limit, extrinsic_limit;
    float step, rounder; /* as in fixed_point; 0 for none */
    bool is_corrected;   /* log-MAP, not max-log-MAP */
    /* In fixed point, the correction has a step for each of these that the distance is below. */
    size_t n_thresholds;
    float thresholds[MAX_CORRECTION_STEPS];
} pass_arithmetic;

typedef struct window_siso {
    ll_siso siso;
    size_t window, training; /* in steps; a window of 0 is the whole trellis */
    bool keeps_metrics;      /* of all steps, for window_metrics */
    pass_arithmetic arithmetic;
} window_siso;

/* The caller fills in the members from `window` on first. */
const ll_siso *open_window_siso(window_siso *siso);
/* Gives the `arithmetic` the words of `f`, and if it is corrected, the table for them. */
void use_words(pass_arithmetic *arithmetic, const fixed_point *f, int metric_bits,
               int extrinsic_bits);

typedef enum metric_direction {
    ALPHA, /* before each step that has a prior */
    BETA   /* after it */
} metric_direction;

/* After a run of a pass that keeps its metrics: rows [step][state]. */
const ll_row *window_metrics(const ll_pass *pass, const void *scratch, metric_direction direction);

#endif
