/* How far a curve may cross a rate from where the straight line between two points does.
 *
 * On a logarithmic plot, a curve that bends one way lies between that line and the lines through
 * the neighbouring pairs of points, continued. So those lines bound the crossing. Without a
 * neighbour, all that is known is that the curve falls. */
#include "study/statistics/statistics.h"

#include <math.h>
#include <string.h>

static double slope_of(ll_knot a, ll_knot b) {
    return (b.log_rate - a.log_rate) / (b.db - a.db);
}

static double clamped(double db, const ll_knot *segment) {
    return fmin(fmax(db, segment[0].db), segment[1].db);
}

/* A line that does not fall never reaches the level inside the segment. */
static double crossing_of_line(ll_knot inner, ll_knot outer, double level) {
    const double slope = slope_of(inner, outer);
    return slope < 0 ? inner.db + (level - inner.log_rate) / slope
                     : copysign(INFINITY, inner.db - outer.db);
}

/* To first order in its curvature. `db` is the crossing of the straight line. */
static double crossing_of_parabola(const ll_knot *segment, ll_knot third, double db) {
    const double slope = slope_of(segment[0], segment[1]);
    const double curvature = (slope_of(segment[0], third) - slope) / (third.db - segment[1].db);
    return db + curvature * (db - segment[0].db) * (segment[1].db - db) / slope;
}

ll_bend ll_bend_at(const ll_knot *knots, size_t n_knots, size_t end, double level) {
    const ll_knot *segment = &knots[end - 1];
    const double db = crossing_of_line(segment[0], segment[1], level);
    const bool has_neighbour[2] = {end >= 2, end + 1 < n_knots};
    ll_bend bend = {.low = segment[0].db - db,
                    .high = segment[1].db - db,
                    .is_seen = has_neighbour[0] || has_neighbour[1]};
    for (size_t i = 0; i < 2; i++) {
        bend.by_line[i] = bend.by_parabola[i] = NAN;
        if (has_neighbour[i]) {
            const ll_knot outer = knots[i ? end + 1 : end - 2];
            bend.by_line[i] = clamped(crossing_of_line(segment[i], outer, level), segment) - db;
            bend.by_parabola[i] = clamped(crossing_of_parabola(segment, outer, db), segment) - db;
        }
    }
    if (!bend.is_seen) {
        return bend;
    }
    double low = fmin(fmin(bend.by_line[0], bend.by_line[1]), 0);
    double high = fmax(fmax(bend.by_line[0], bend.by_line[1]), 0);
    if (!has_neighbour[1]) { /* the curve may turn the other way, as into a floor */
        low = fmin(low, -bend.by_parabola[0]);
        high = fmax(high, -bend.by_parabola[0]);
    } else if (!has_neighbour[0] && low < 0) { /* a floor is seen, but not the fall before it */
        high = bend.high;
    }
    bend.low = fmax(bend.low, low);
    bend.high = fmin(bend.high, high);
    return bend;
}

ll_bend ll_slight_bend_at(const ll_knot *knots, size_t n_knots, size_t end, double level) {
    ll_bend bend = ll_bend_at(knots, n_knots, end, level);
    if (bend.is_seen) {
        memcpy(bend.by_line, bend.by_parabola, sizeof bend.by_line);
        bend.low = fmin(fmin(bend.by_parabola[0], bend.by_parabola[1]), 0);
        bend.high = fmax(fmax(bend.by_parabola[0], bend.by_parabola[1]), 0);
    }
    return bend;
}

/* Curves of like shape bend alike, so most of their errors cancel. How much is left shows in how
 * far the two differ in what their neighbours suggest. */
ll_interval ll_bend_of_gap(const ll_bend *variant, const ll_bend *baseline) {
    double mismatch = NAN;
    for (size_t i = 0; i < 2; i++) {
        mismatch = fmax(mismatch, fabs(variant->by_line[i] - baseline->by_line[i]));
        mismatch = fmax(mismatch, 2 * fabs(variant->by_parabola[i] - baseline->by_parabola[i]));
    }
    return (ll_interval){0, fmax(variant->low - baseline->high, -mismatch),
                         fmin(variant->high - baseline->low, mismatch)};
}
