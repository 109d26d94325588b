/* The noise level at which a variant reaches its target. */
#include "study/results/results.h"

#include <math.h>

ll_crossing ll_results_crossing(const ll_results *results, size_t variant) {
    const ll_variant_info *info = &results->experiment->description.links[variant].info;
    const ll_series *series = &results->series[variant];
    return ll_crossing_of(series->curve, series->count, fmax(info->target_fer, info->target_ber));
}

bool ll_results_required_ebn0(const ll_results *results, size_t variant, ll_interval *ebn0_db) {
    const ll_variant_info *info = &results->experiment->description.links[variant].info;
    const ll_interval db = ll_results_crossing(results, variant).db;
    const double gap_db = info->points_are_esn0 ? info->esn0_gap_db : 0;
    *ebn0_db = (ll_interval){db.value - gap_db, db.low - gap_db, db.high - gap_db};
    return (info->target_fer > 0 || info->target_ber > 0) && isfinite(ebn0_db->value);
}
