/* The noise level at which a variant reaches its target. */
#include "study/results/results.h"

#include <math.h>

ll_crossing ll_results_crossing(const ll_results *results, size_t variant) {
    const ll_variant_info *info = &results->experiment->description.links[variant].info;
    const ll_series *series = &results->series[variant];
    const ll_search *search = series->search;
    const bool has_its_own = search && search->state != LL_SEARCHING && ll_target_of(info) > 0;
    ll_crossing crossing = has_its_own
                               ? search->crossing
                               : ll_crossing_of(series->curve, series->count, ll_target_of(info));
    crossing.search = search ? search->state : LL_NOT_SEARCHED;
    crossing.needs_points &= !search;
    return crossing;
}

bool ll_results_required_ebn0(const ll_results *results, size_t variant, ll_interval *ebn0_db) {
    const ll_variant_info *info = &results->experiment->description.links[variant].info;
    const ll_interval db = ll_results_crossing(results, variant).db;
    const double gap_db = info->points_are_esn0 ? info->esn0_gap_db : 0;
    *ebn0_db = (ll_interval){db.value - gap_db, db.low - gap_db, db.high - gap_db};
    return (info->target_fer > 0 || info->target_ber > 0) && isfinite(ebn0_db->value);
}
