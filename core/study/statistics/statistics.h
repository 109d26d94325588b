/* Intervals and tests for error rates. Frames are the trials, because bit errors come in bursts. */
#ifndef LL_STATISTICS_H
#define LL_STATISTICS_H

#include "unstable.h"

/* The regularised incomplete beta function I_x(a, b), for positive a and b. */
double ll_beta_probability(double x, double a, double b);

/* Clopper and Pearson's exact 95% interval. The counts need not be whole. */
ll_interval ll_binomial_interval(double events, double trials);

/* Fay and Feuer's 95% interval for a positive sum over rare events of unequal weight. One more
 * event as heavy as the `largest` stands for those that have not come yet. */
ll_interval ll_weighted_count_interval(double sum, double variance, double largest);

typedef struct ll_error_counts {
    uint64_t frames, frame_errors, bit_errors;
    uint64_t worst_frame;      /* the most bit errors in one frame */
    double squared_bit_errors; /* summed over frames */
} ll_error_counts;

ll_interval ll_fer_interval(const ll_error_counts *counts);
ll_interval ll_ber_interval(const ll_error_counts *counts, size_t bits_per_frame);

/* ---- Reading a curve between its points ---- */

typedef struct ll_knot {
    double db, log_rate;
} ll_knot;

/* In dB, from the crossing of the straight line between two knots. */
typedef struct ll_bend {
    double low, high; /* the true crossing lies between these */
    bool is_seen;     /* false if there is no third knot, so that they reach to the two knots */
    /* What the knot before the two, and the one after them, suggests. NaN if it is missing. */
    double by_line[2], by_parabola[2];
} ll_bend;

/* The curve falls to `level` between the knots `end` - 1 and `end`. */
ll_bend ll_bend_at(const ll_knot *knots, size_t n_knots, size_t end, double level);
/* The same for knots that are known to be close, where the parabolas are bounds enough. */
ll_bend ll_slight_bend_at(const ll_knot *knots, size_t n_knots, size_t end, double level);
/* Of the difference between two crossings. */
ll_interval ll_bend_of_gap(const ll_bend *variant, const ll_bend *baseline);

typedef struct ll_measured_point {
    double db;
    ll_interval rate;
} ll_measured_point;

/* The points are in rising order. */
ll_crossing ll_crossing_of(const ll_measured_point *points, size_t n_points, double target);
/* All have errors. The first is surely above the target, and a later one surely below.
 * `needs_points` says that the curve bends too much for the interval to be trusted. */
ll_crossing ll_crossing_of_close_points(const ll_measured_point *points, size_t n_points,
                                        double target);

/* ---- Two variants on the same frames ---- */

/* Like the error counts, these add up over any split of the frames. */
typedef struct ll_pair_counts {
    uint64_t frames; /* that both ran */
    uint64_t lost_alone, lost_by_baseline_alone, lost_by_both;
    uint64_t bit_errors, baseline_bit_errors;
    double bit_error_products; /* summed over frames */
} ll_pair_counts;

/* The chance of at least `wins` heads in wins + losses fair tosses. */
double ll_sign_test(uint64_t wins, uint64_t losses);
/* The two-sided chance of so large a difference in bit errors between equals. `own` and `baseline`
 * are each side's counts over all its frames, which may be more than those that both ran. */
double ll_bit_error_test(const ll_pair_counts *pairs, const ll_error_counts *own,
                         const ll_error_counts *baseline);
/* Holm's correction, in place, of p-values that may depend on one another. Reorders the list. */
void ll_correct_p_values(double **p_values, size_t count);

/* A noise level at which a variant, its baseline or both ran. */
typedef struct ll_curve_pair {
    double db[2];              /* of the variant, then of the baseline */
    ll_error_counts counts[2]; /* all 0 for a side that did not run */
    ll_pair_counts pairs;
} ll_curve_pair;

typedef struct ll_curves {
    size_t n_points;
    const ll_curve_pair *points; /* rising */
    bool is_ber;
    size_t n_bits[2];
    bool are_close; /* searches have put points close to the rate that is asked for */
} ll_curves;

typedef struct ll_rate_range {
    double low, high; /* empty unless low < high */
} ll_rate_range;

/* The rates that both curves cross between points with at least `min_errors` lost frames. */
ll_rate_range ll_common_rates(const ll_curves *curves, uint64_t min_errors);
/* How many dB more the variant needs for one of the common rates. The interval is one of
 * `n_intervals` that hold together at 95%. */
ll_crossing ll_gap_interval(const ll_curves *curves, double rate, size_t n_intervals);

#endif
