/* The distance in dB between two error-rate curves, each straight between its points on a
 * logarithmic plot. The interval comes from shaking the points as sampling would, with the
 * correlation that shared frames give them, and reading the distance again each time. It is then
 * widened for the bends of the curves. */
#include "host/base/base.h"
#include "host/random/random.h"
#include "study/statistics/statistics.h"

#include <math.h>
#include <stdlib.h>

enum {
    N_SHAKES = 2000,
    N_IN_TAIL = N_SHAKES / 40,
};

/* One side's errors, in frames or in bits. */
typedef struct moments {
    double frames, sum, squares;
    double paired_sum;
} moments;

/* A point with errors. Its logarithm moves by loading . (two standard normal numbers). */
typedef struct knot {
    size_t point;
    double db, log_rate;
    double loading[2];
} knot;

typedef struct curve {
    size_t n_knots;
    knot *knots;
} curve;

static moments moments_of(const ll_curves *curves, const ll_curve_pair *point, size_t side) {
    const ll_error_counts *counts = &point->counts[side];
    const ll_pair_counts *pairs = &point->pairs;
    if (curves->is_ber) {
        return (moments){(double)counts->frames, (double)counts->bit_errors,
                         counts->squared_bit_errors,
                         (double)(side ? pairs->baseline_bit_errors : pairs->bit_errors)};
    }
    const uint64_t alone = side ? pairs->lost_by_baseline_alone : pairs->lost_alone;
    return (moments){(double)counts->frames, (double)counts->frame_errors,
                     (double)counts->frame_errors, (double)(alone + pairs->lost_by_both)};
}

static double rate_of(const ll_curves *curves, const ll_curve_pair *point, size_t side) {
    const moments m = moments_of(curves, point, side);
    return m.sum / m.frames / (curves->is_ber ? (double)curves->n_bits[side] : 1);
}

ll_rate_range ll_common_rates(const ll_curves *curves, uint64_t min_errors) {
    ll_rate_range common = {0, 1};
    for (size_t side = 0; side < 2; side++) {
        ll_rate_range own = {1, 0};
        for (size_t i = 0; i < curves->n_points; i++) {
            if (curves->points[i].counts[side].frame_errors >= min_errors) {
                const double rate = rate_of(curves, &curves->points[i], side);
                own = (ll_rate_range){fmin(own.low, rate), own.high > 0 ? own.high : rate};
            }
        }
        common = (ll_rate_range){fmax(common.low, own.low), fmin(common.high, own.high)};
    }
    return common;
}

/* Of the rate's logarithm. Frames that one side lost alone may be too rare to have come yet, so it
 * allows for `n_unseen` more: without them, curves that agree so far would seem to agree exactly.
 */
static double variance_of(moments m, double n_unseen) {
    const double relative_squares = m.squares / (m.sum * m.sum);
    return fmax(relative_squares - 1 / m.frames, 0) +
           n_unseen * relative_squares * relative_squares;
}

static double covariance_of(const ll_curves *curves, const ll_curve_pair *point, moments a,
                            moments b) {
    const ll_pair_counts *pairs = &point->pairs;
    const double products =
        curves->is_ber ? pairs->bit_error_products : (double)pairs->lost_by_both;
    return products / (a.sum * b.sum) - a.paired_sum / (a.sum * b.frames) -
           b.paired_sum / (b.sum * a.frames) + (double)pairs->frames / (a.frames * b.frames);
}

/* The variant's knots take the first normal number, and the baseline's as much as they share. */
static curve curve_of(ll_arena *arena, const ll_curves *curves, size_t side, double deviations) {
    const double n_unseen = deviations * deviations / 4;
    curve c = {.knots = LL_NEW(arena, knot, curves->n_points)};
    for (size_t i = 0; i < curves->n_points; i++) {
        const ll_curve_pair *point = &curves->points[i];
        const moments own = moments_of(curves, point, side);
        const moments first = moments_of(curves, point, 0);
        if (own.sum <= 0) {
            continue;
        }
        const double variance = variance_of(own, n_unseen);
        double shared = side ? 0 : sqrt(variance);
        if (side && first.sum > 0) {
            shared = covariance_of(curves, point, first, own) / sqrt(variance_of(first, n_unseen));
        }
        c.knots[c.n_knots++] = (knot){i,
                                      point->db[side],
                                      log(rate_of(curves, point, side)),
                                      {shared, sqrt(fmax(variance - shared * shared, 0))}};
    }
    return c;
}

/* One way in which the points might have come out. */
typedef struct shake {
    ll_stream stream;
    double strength;
} shake;

static double height_of(const knot *k, shake s) {
    const uint64_t word = ll_stream_derive(s.stream, k->point).key;
    const double radius = sqrt(-2 * log(((double)(word >> 32) + 0.5) * 0x1p-32));
    const double angle = 2 * M_PI * (double)(word & UINT32_MAX) * 0x1p-32;
    return k->log_rate +
           s.strength * radius * (k->loading[0] * cos(angle) + k->loading[1] * sin(angle));
}

/* The first fall to the level, on the segment that ends at knot *end. The outer segments go on
 * beyond the points; if they do not fall, the crossing is infinite. */
static double crossing_db(const curve *c, double level, shake s, size_t *end) {
    double before = height_of(&c->knots[0], s);
    double after = height_of(&c->knots[1], s);
    for (*end = 1; before > level && after > level && *end + 1 < c->n_knots; ++*end) {
        before = after;
        after = height_of(&c->knots[*end + 1], s);
    }
    if (after >= before) {
        return before > level ? INFINITY : -INFINITY;
    }
    const knot *k = &c->knots[*end - 1];
    return k[0].db + (k[1].db - k[0].db) * (before - level) / (before - after);
}

static ll_bend bend_of(ll_arena *arena, const curve *c, size_t end, double level, bool is_close) {
    ll_knot *knots = LL_NEW(arena, ll_knot, c->n_knots);
    for (size_t i = 0; i < c->n_knots; i++) {
        knots[i] = (ll_knot){c->knots[i].db, c->knots[i].log_rate};
    }
    return (is_close ? ll_slight_bend_at : ll_bend_at)(knots, c->n_knots, end, level);
}

/* A standard normal number is further than this from 0 with the given chance. */
static double deviations_for(double chance) {
    double low = 0;
    double high = 40;
    while (high - low > 1e-9) {
        const double middle = (low + high) / 2;
        *(erfc(middle / M_SQRT2) > chance ? &low : &high) = middle;
    }
    return low;
}

static int in_rising_order(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A shake that leaves both crossings out of reach says nothing, and counts in both tails. */
static ll_interval shaken_bounds(ll_arena *arena, const curve sides[2], double level,
                                 double strength) {
    double *gaps = LL_NEW(arena, double, N_SHAKES);
    size_t n_gaps = 0;
    size_t end = 0;
    for (uint64_t i = 0; i < N_SHAKES; i++) {
        const shake s = {{i / 2}, i % 2 ? strength : -strength};
        gaps[n_gaps] =
            crossing_db(&sides[0], level, s, &end) - crossing_db(&sides[1], level, s, &end);
        n_gaps += isnan(gaps[n_gaps]) ? 0 : 1;
    }
    if (N_SHAKES - n_gaps > N_IN_TAIL) {
        return (ll_interval){.low = -INFINITY, .high = INFINITY};
    }
    qsort(gaps, n_gaps, sizeof *gaps, in_rising_order);
    const size_t n_outside = N_IN_TAIL - (N_SHAKES - n_gaps);
    return (ll_interval){.low = gaps[n_outside], .high = gaps[n_gaps - 1 - n_outside]};
}

ll_crossing ll_gap_interval(const ll_curves *curves, double rate, size_t n_intervals) {
    ll_arena arena = {0};
    const double deviations = deviations_for(0.05 / (double)n_intervals);
    curve sides[2];
    double db[2];
    ll_bend bends[2];
    for (size_t side = 0; side < 2; side++) {
        sides[side] = curve_of(&arena, curves, side, deviations);
        size_t end = 0;
        db[side] = crossing_db(&sides[side], log(rate), (shake){.strength = 0}, &end);
        bends[side] = bend_of(&arena, &sides[side], end, log(rate), curves->are_close);
    }
    const ll_interval bounds =
        shaken_bounds(&arena, sides, log(rate), deviations / deviations_for(0.05));
    const ll_interval bend = ll_bend_of_gap(&bends[0], &bends[1]);
    ll_arena_free(&arena);
    const double gap = db[0] - db[1];
    const bool is_bracket = !bends[0].is_seen || !bends[1].is_seen;
    return (ll_crossing){
        .db = {gap, fmin(bounds.low, gap) + bend.low, fmax(bounds.high, gap) + bend.high},
        .is_bracket = is_bracket,
        .needs_points = is_bracket || bend.high - bend.low > bounds.high - bounds.low};
}
