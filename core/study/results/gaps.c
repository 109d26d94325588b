/* Chooses the error rate at which each variant is measured against its baseline. */
#include "study/results/results.h"

#include <math.h>

enum {
    WELL_MEASURED_ERRORS = 10
};

static const ll_variant_info *info_of(const ll_results *results, size_t variant) {
    return &results->experiment->description.links[variant].info;
}

static bool both_in_esn0(const ll_results *results, size_t variant) {
    const ll_variant_info *own = info_of(results, variant);
    return own->points_are_esn0 && info_of(results, own->baseline)->points_are_esn0;
}

static bool is_close_to(const ll_series *series, const ll_gap *gap) {
    const ll_search *search = series->search;
    return search && search->state == LL_SEARCH_DONE && search->is_close &&
           gap->rate == (gap->is_ber ? search->info->target_ber : search->info->target_fer);
}

/* Only the points that a search has read its crossing from, so that the gap agrees with that. */
static const ll_series *searched_part(ll_arena *arena, const ll_series *whole) {
    ll_series *part = LL_NEW(arena, ll_series, 1);
    for (size_t i = 0; i < whole->count; i++) {
        const ll_probe *probe = ll_probe_at(whole->search, whole->items[i]->db);
        if (probe && probe->counts.frame_errors) {
            LL_APPEND(arena, const ll_counted *, part->items, part->count, whole->items[i]);
        }
    }
    return part;
}

/* Points of equal value share their draws, even where the frames differ in length. */
static ll_curves curves_of(ll_arena *arena, const ll_results *results, size_t variant,
                           const ll_gap *gap) {
    const size_t baseline = info_of(results, variant)->baseline;
    const ll_series *series[2] = {&results->series[variant], &results->series[baseline]};
    const bool are_close =
        gap->rate > 0 && is_close_to(series[0], gap) && is_close_to(series[1], gap);
    for (size_t side = 0; are_close && side < 2; side++) {
        series[side] = searched_part(arena, series[side]);
    }
    ll_curve_pair *points = LL_NEW(arena, ll_curve_pair, series[0]->count + series[1]->count);
    ll_curves curves = {
        .points = points,
        .is_ber = gap->is_ber,
        .are_close = are_close,
        .n_bits = {info_of(results, variant)->n_bits, info_of(results, baseline)->n_bits}};
    for (size_t next[2] = {0};; curves.n_points++) {
        double heads[2];
        for (size_t side = 0; side < 2; side++) {
            heads[side] = next[side] < series[side]->count ? series[side]->items[next[side]]->db
                                                           : (double)NAN;
        }
        const double db = fmin(heads[0], heads[1]);
        if (isnan(db)) { /* both have ended, or have no noise level */
            return curves;
        }
        ll_curve_pair *point = &points[curves.n_points];
        for (size_t side = 0; side < 2; side++) {
            if (heads[side] == db) {
                const ll_counted *counted = series[side]->items[next[side]++];
                point->db[side] = both_in_esn0(results, variant) ? counted->result.esn0_db
                                                                 : counted->result.ebn0_db;
                point->counts[side] = counted->counts;
                point->pairs = side == 0 ? counted->pairs : point->pairs;
            }
        }
    }
}

static bool holds(ll_rate_range range, double rate) {
    return range.low <= rate && rate < range.high;
}

/* The lowest power of ten in the range, or else the lowest 2 or 5 times one; 0 if it is empty. */
static double round_rate_in(ll_rate_range range) {
    static const double leading_digits[] = {1, 2, 5};
    if (range.low >= range.high) {
        return 0;
    }
    for (size_t i = 0; i < LL_COUNT(leading_digits); i++) {
        const double rate = leading_digits[i] * pow(10, ceil(log10(range.low / leading_digits[i])));
        if (holds(range, rate)) {
            return rate;
        }
    }
    const double middle = sqrt(range.low * range.high);
    const double unit = pow(10, floor(log10(middle)) - 1);
    return holds(range, round(middle / unit) * unit) ? round(middle / unit) * unit : middle;
}

/* Settles the kind of rate, and takes the target if both curves cross it. Gives the other rates
 * that would do. */
static ll_rate_range consider(const ll_results *results, size_t variant, ll_gap *gap) {
    const ll_variant_info *own = info_of(results, variant);
    const ll_variant_info *baseline = info_of(results, own->baseline);
    const ll_variant_info *aiming = own->target_fer > 0 || own->target_ber > 0 ? own : baseline;
    const double target = fmax(aiming->target_fer, aiming->target_ber);
    gap->is_ber = target > 0 ? aiming->target_ber > 0 : own->n_bits != baseline->n_bits;
    gap->in_esn0 = both_in_esn0(results, variant);
    ll_arena arena = {0};
    const ll_curves curves = curves_of(&arena, results, variant, gap);
    const ll_rate_range crossed = ll_common_rates(&curves, 1);
    const ll_rate_range well_measured = ll_common_rates(&curves, WELL_MEASURED_ERRORS);
    ll_arena_free(&arena);
    gap->is_target = holds(crossed, target);
    gap->rate = gap->is_target ? target : 0;
    const ll_rate_range best = {well_measured.low, fmin(well_measured.high, crossed.high)};
    return best.low < best.high ? best : crossed;
}

/* Gaps can be ranked only at one rate, so as many variants as can share theirs. */
static void choose_rates(ll_gap *gaps, const ll_rate_range *ranges, size_t count, bool is_ber) {
    ll_rate_range common = {0, 1};
    for (size_t v = 0; v < count; v++) {
        const ll_rate_range narrower = {fmax(common.low, ranges[v].low),
                                        fmin(common.high, ranges[v].high)};
        if (gaps[v].is_ber == is_ber && !gaps[v].is_target && narrower.low < narrower.high) {
            common = narrower;
        }
    }
    const double rate = common.low > 0 ? round_rate_in(common) : -1;
    for (size_t v = 0; v < count; v++) {
        if (gaps[v].is_ber == is_ber && !gaps[v].is_target) {
            gaps[v].rate = holds(ranges[v], rate) ? rate : round_rate_in(ranges[v]);
        }
    }
}

const ll_gap *ll_find_gaps(ll_arena *arena, const ll_results *results) {
    const size_t n_variants = results->experiment->description.n_links;
    ll_gap *gaps = LL_NEW(arena, ll_gap, n_variants);
    ll_rate_range *ranges = LL_NEW(arena, ll_rate_range, n_variants);
    for (size_t v = 0; v < n_variants; v++) {
        if (info_of(results, v)->baseline != v) {
            ranges[v] = consider(results, v, &gaps[v]);
        }
    }
    choose_rates(gaps, ranges, n_variants, false);
    choose_rates(gaps, ranges, n_variants, true);
    size_t n_gaps = 0;
    for (size_t v = 0; v < n_variants; v++) {
        n_gaps += gaps[v].rate > 0;
    }
    for (size_t v = 0; v < n_variants; v++) {
        ll_arena scratch = {0};
        const ll_curves curves = curves_of(&scratch, results, v, &gaps[v]);
        const ll_crossing gap = gaps[v].rate > 0 ? ll_gap_interval(&curves, gaps[v].rate, n_gaps)
                                                 : (ll_crossing){.db = {NAN, -INFINITY, INFINITY}};
        gaps[v].db = gap.db;
        gaps[v].is_bracket = gap.is_bracket;
        gaps[v].needs_points = gap.needs_points && !results->series[v].search;
        ll_arena_free(&scratch);
    }
    return gaps;
}
