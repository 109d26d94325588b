/* Where a measured curve falls to a rate. The interval covers chance, and the bend of the curve
 * between its points. */
#include "host/base/base.h"
#include "study/statistics/statistics.h"

#include <math.h>

typedef enum curve {
    ESTIMATE,
    LOWER_BOUND,
    UPPER_BOUND
} curve;

static double rate_on(curve which, const ll_measured_point *point) {
    if (which == LOWER_BOUND) {
        return point->rate.low;
    }
    return which == ESTIMATE && point->rate.value > 0 ? point->rate.value : point->rate.high;
}

/* The first fall to the target, on the straight line that ends at point *end. Infinite if that
 * lies before or after all the points. */
static double crossing_db(const ll_measured_point *points, size_t n_points, double target,
                          curve which, size_t *end) {
    for (*end = 0; *end < n_points && rate_on(which, &points[*end]) > target;) {
        ++*end;
    }
    if (*end == 0 || *end == n_points) {
        return *end == n_points ? INFINITY : -INFINITY;
    }
    const ll_measured_point *above = &points[*end - 1];
    const double higher = rate_on(which, above);
    const double lower = rate_on(which, above + 1);
    const double share = lower > 0 ? log(higher / target) / log(higher / lower) : 0;
    return above->db + share * (above[1].db - above->db);
}

/* A point without errors says nothing of the curve's shape. */
static ll_bend bend_at(const ll_measured_point *points, size_t n_points, size_t end,
                       double target) {
    ll_knot knots[4];
    size_t n_knots = 0;
    size_t end_knot = 0;
    for (size_t i = end < 2 ? 0 : end - 2; i < ll_smaller(end + 2, n_points); i++) {
        const bool is_of_segment = i == end || i + 1 == end;
        if (is_of_segment || (points[i].rate.value > 0 && points[end].rate.value > 0)) {
            end_knot = i == end ? n_knots : end_knot;
            knots[n_knots++] = (ll_knot){points[i].db, log(rate_on(ESTIMATE, &points[i]))};
        }
    }
    return ll_bend_at(knots, n_knots, end_knot, log(target));
}

ll_crossing ll_crossing_of(const ll_measured_point *points, size_t n_points, double target) {
    size_t end = 0;
    size_t low_end = 0;
    size_t high_end = 0;
    ll_crossing crossing = {.db = {crossing_db(points, n_points, target, ESTIMATE, &end),
                                   crossing_db(points, n_points, target, LOWER_BOUND, &low_end),
                                   crossing_db(points, n_points, target, UPPER_BOUND, &high_end)}};
    ll_interval *db = &crossing.db;
    if (!isfinite(db->value)) {
        return crossing;
    }
    const ll_bend bend = bend_at(points, n_points, end, target);
    crossing.is_bracket = !bend.is_seen;
    crossing.needs_points = !bend.is_seen || bend.high - bend.low > db->high - db->low;
    /* The curve falls, so it crosses between the points that are surely above and surely below. */
    if (isfinite(db->low)) {
        db->low = fmax(bend.is_seen ? db->low + bend.low : -HUGE_VAL, points[low_end - 1].db);
    }
    if (isfinite(db->high)) {
        db->high = fmin(bend.is_seen ? db->high + bend.high : HUGE_VAL, points[high_end].db);
    }
    return crossing;
}
