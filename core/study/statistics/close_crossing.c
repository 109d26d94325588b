/* Where a curve falls to a rate, if a search has put points close to it on both sides. The curve is
 * almost straight there, so both ends of a step count towards the rate between them, and a parabola
 * tells the little that it bends. */
#include "host/base/base.h"
#include "study/statistics/statistics.h"

#include <math.h>

/* With more, the parabola is not to be trusted. */
static const double most_bend_per_width = 0.4;

/* -1 for the lower bound of the rate, 0 for its estimate, and 1 for its upper bound. */
typedef int side;

static double log_margin(const ll_measured_point *point, side s) {
    return s ? log((s < 0 ? point->rate.low : point->rate.high) / point->rate.value) : 0;
}

static double log_estimate(const ll_measured_point *step, double share) {
    return (1 - share) * log(step[0].rate.value) + share * log(step[1].rate.value);
}

/* The errors of the two points are independent, and so add in quadrature. */
static double log_rate_on(const ll_measured_point *step, double share, side s) {
    return log_estimate(step, share) +
           s * hypot((1 - share) * log_margin(&step[0], s), share * log_margin(&step[1], s));
}

static ll_bend bend_in(const ll_measured_point *points, size_t n_points, size_t end, double share) {
    ll_knot knots[4];
    const size_t first = end < 2 ? 0 : end - 2;
    const size_t n_knots = ll_smaller(end + 2, n_points) - first;
    for (size_t i = 0; i < n_knots; i++) {
        knots[i] = (ll_knot){points[first + i].db, log(points[first + i].rate.value)};
    }
    return ll_slight_bend_at(knots, n_knots, end - first, log_estimate(&points[end - 1], share));
}

/* *bend_db gets how much further out the bend may put a bound. */
static double crossing_on(const ll_measured_point *points, size_t n_points, double level, side s,
                          double *bend_db) {
    size_t end = 1;
    while (end + 1 < n_points && log_rate_on(&points[end - 1], 1, s) > level) {
        end++;
    }
    const ll_measured_point *step = &points[end - 1];
    double share = 0.5;
    for (int halving = 2; halving < 40; halving++) {
        share += ldexp(log_rate_on(step, share, s) > level ? 1 : -1, -halving);
    }
    if (s && step[1].rate.value < step[0].rate.value) {
        const ll_bend bend = bend_in(points, n_points, end, share);
        *bend_db = s < 0 ? bend.low : bend.high;
    }
    return step[0].db + share * (step[1].db - step[0].db);
}

ll_crossing ll_crossing_of_close_points(const ll_measured_point *points, size_t n_points,
                                        double target) {
    double db[3];
    double bends_db[3] = {0};
    for (side s = -1; s <= 1; s++) {
        db[s + 1] = crossing_on(points, n_points, log(target), s, &bends_db[s + 1]);
    }
    return (ll_crossing){.db = {db[1], db[0] + bends_db[0], db[2] + bends_db[2]},
                         .needs_points =
                             bends_db[2] - bends_db[0] > most_bend_per_width * (db[2] - db[0])};
}
