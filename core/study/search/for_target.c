/* Bisection for the noise level of a target. Near it, a point cannot tell on which side it lies. So
 * the search closes in from both sides, until the last point that is clearly above the target and
 * the first that is clearly below are both near it. */
#include "study/search/search.h"

#include <stdlib.h>

/* In halves of a point's interval, on a logarithmic scale: 3.5 and 9 standard errors. */
static const double clear = 1.75;
static const double near = 4.5;
/* So many frames without an error, over the target, show that the rate is below it. */
static const double errors_to_rule_out = 8;

enum {
    /* On a curve that is flat at the target, more would cost much and tell nothing. */
    MAX_UNDECIDED = 5,
    MAX_PROBES = 64
};

/* How far the probe is above the target, in halves of its interval. It must have errors. */
static double distance_of(const ll_search *search, const ll_probe *probe) {
    const double target = ll_target_of(search->info);
    const ll_interval *rate = &probe->rate;
    return log(rate->value / target) /
           fmax(fabs(log(rate->value / (rate->value > target ? rate->low : rate->high))), 1e-12);
}

static bool is_below(const ll_search *search, const ll_probe *probe) {
    return !probe->counts.frame_errors || probe->ended_early || distance_of(search, probe) < -clear;
}

static bool is_above(const ll_search *search, const ll_probe *probe) {
    return !is_below(search, probe) && distance_of(search, probe) > clear;
}

/* A FER of 1 says nothing of how far off the waterfall is. */
static bool is_near(const ll_search *search, const ll_probe *probe) {
    return probe->counts.frame_errors && !probe->ended_early && !ll_is_starved(search, probe) &&
           probe->rate.value < 1 && fabs(distance_of(search, probe)) <= near;
}

/* The probes from `first` to before `end` are undecided. The one before them is clearly above the
 * target, and the one after them clearly below, if there are such. */
typedef struct bracket {
    size_t first, end;
} bracket;

static bracket bracket_of(const ll_search *search) {
    bracket b = {0, 0};
    for (; b.end < search->n_probes && !is_below(search, &search->probes[b.end]); b.end++) {
        b.first = is_above(search, &search->probes[b.end]) ? b.end + 1 : b.first;
    }
    return b;
}

static bool is_coarse(const ll_variant_info *info, double db) {
    return bsearch(&db, info->points_db, info->n_points, sizeof db, ll_in_rising_order) != NULL;
}

static bool may_add_points(const ll_search *search, bracket b) {
    size_t n_undecided = 0;
    for (size_t i = b.first; i < b.end; i++) {
        n_undecided += !is_coarse(search->info, search->probes[i].db);
    }
    return n_undecided < MAX_UNDECIDED && search->n_probes < MAX_PROBES;
}

/* A floor just above the target might still sink below it. */
static bool has_met_floor(const ll_search *search) {
    return ll_shows_floor(search) &&
           search->probes[search->n_probes - 1].rate.low > 1.5 * ll_target_of(search->info);
}

static bool widen(ll_search *search, bracket b) {
    if (b.first == 0 && ll_visit_lower(search)) {
        return true;
    }
    return b.end < search->n_probes ? ll_confirm_no_errors(search, b.end)
                                    : !has_met_floor(search) && ll_visit_higher(search);
}

static bool close_in(ll_search *search, bracket b) {
    const ll_probe *probes = search->probes;
    const bool has_low_side = b.first > 0 && b.first < search->n_probes;
    const bool has_high_side = b.end > 0 && b.end < search->n_probes;
    if (has_high_side && ll_is_starved(search, &probes[b.end - 1]) &&
        probes[b.end].rate.high > ll_target_of(search->info)) {
        return false; /* no point could show that it is below the target */
    }
    return (has_low_side && !is_near(search, &probes[b.first - 1]) &&
            ll_visit_between(search, b.first - 1)) ||
           (has_high_side && !is_near(search, &probes[b.end]) &&
            !ll_is_starved(search, &probes[b.end - 1]) && ll_visit_between(search, b.end - 1));
}

/* Two near points alone might lie on either side of a sharp bend. */
static bool has_third_point(const ll_search *search, bracket b) {
    return b.first < b.end || (b.first > 1 && is_near(search, &search->probes[b.first - 2])) ||
           (b.end + 1 < search->n_probes && is_near(search, &search->probes[b.end + 1]));
}

static void read_crossing(ll_search *search, bracket b) {
    search->is_close = b.first > 0 && b.end < search->n_probes &&
                       is_near(search, &search->probes[b.first - 1]) &&
                       is_near(search, &search->probes[b.end]) && has_third_point(search, b);
    ll_arena arena = {0};
    ll_measured_point *points = LL_NEW(&arena, ll_measured_point, search->n_probes);
    size_t n_points = 0;
    for (size_t i = 0; i < search->n_probes; i++) {
        const ll_probe *probe = &search->probes[i];
        const bool is_of_bracket = i + 1 >= b.first && i <= b.end;
        /* A neighbour with few errors would show a bend where there is none. */
        if (!search->is_close || is_of_bracket || probe->rate.low > probe->rate.value / 2) {
            points[n_points++] = (ll_measured_point){probe->db, probe->rate};
        }
    }
    const double target = ll_target_of(search->info);
    if (search->is_close) {
        search->crossing = ll_crossing_of_close_points(points, n_points, target);
        search->is_close = !search->crossing.needs_points;
    }
    if (!search->is_close) {
        search->crossing = ll_crossing_of(points, n_points, target);
    }
    ll_arena_free(&arena);
}

/* Halves the widest step that the interval reaches into. */
static bool look_for_bend(ll_search *search) {
    const ll_probe *probes = search->probes;
    const ll_interval *db = &search->crossing.db;
    size_t widest = 0;
    double widest_db = 0;
    for (size_t i = 0; i + 1 < search->n_probes; i++) {
        const double step_db = probes[i + 1].db - probes[i].db;
        if (probes[i + 1].db > db->low && probes[i].db < db->high && step_db > widest_db + 1e-9) {
            widest = i;
            widest_db = step_db;
        }
    }
    return widest_db > 0 && isfinite(db->high - db->low) &&
           !ll_is_starved(search, &probes[widest]) && ll_visit_between(search, widest);
}

static ll_search_state conclude(const ll_search *search, bracket b) {
    const ll_interval *db = &search->crossing.db;
    if (isinf(db->high) && db->high < 0) {
        return LL_SEARCH_RATE_STAYS_LOWER;
    }
    if (isfinite(db->high)) {
        return isfinite(db->value) ? LL_SEARCH_DONE : LL_SEARCH_RATE_STAYS_LOWER;
    }
    if (b.end < search->n_probes || ll_is_starved(search, &search->probes[search->n_probes - 1])) {
        return LL_SEARCH_LACKS_FRAMES;
    }
    return ll_shows_floor(search) ? LL_SEARCH_MET_FLOOR : LL_SEARCH_RATE_STAYS_HIGHER;
}

ll_search_state ll_plan_for_target(ll_search *search) {
    const bracket b = bracket_of(search);
    const double target = ll_target_of(search->info);
    const bool may_add = may_add_points(search, b);
    if (widen(search, b) || (may_add && close_in(search, b)) ||
        (b.end < search->n_probes && search->probes[b.end].rate.high > target &&
         ll_visit_again(search, b.end, errors_to_rule_out / target))) {
        return LL_SEARCHING;
    }
    read_crossing(search, b);
    if (!search->is_close && may_add && look_for_bend(search)) {
        return LL_SEARCHING;
    }
    ll_interval *db = &search->crossing.db;
    if (isinf(db->high) && db->high > 0) { /* a point may lie below the target by chance alone */
        db->value = INFINITY;
    }
    return conclude(search, b);
}
