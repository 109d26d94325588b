/* Why a search for points has ended without what was asked for. */
#include "present/text/text.h"
#include "study/results/results.h"

static const char *rate_at(ll_arena *arena, const ll_series *series, size_t index) {
    const ll_variant_info *info = series->search->info;
    const ll_counted *counted = series->items[index];
    const ll_interval *rate = info->target_ber > 0 ? &counted->result.ber : &counted->result.fer;
    return ll_format(arena, "%s %.2g [%.2g %.2g] at %s %g dB", info->target_ber > 0 ? "BER" : "FER",
                     rate->value, rate->low, rate->high, ll_axis_name(info->points_are_esn0),
                     counted->db);
}

static const char *floor_in_words(ll_arena *arena, const ll_series *series) {
    const ll_search *search = series->search;
    const double target = ll_target_of(search->info);
    const char *words = target <= 0 ? "the curve ends in a floor"
                        : search->probes[search->n_probes - 1].rate.low > target
                            ? "is out of reach, as the curve has a floor"
                            : "is not shown to be met, as the curve has a floor near it";
    return ll_format(arena, "%s: %s", words, rate_at(arena, series, series->count - 1));
}

const char *ll_failed_search_in_words(ll_arena *arena, const ll_results *results, size_t variant) {
    const ll_series *series = &results->series[variant];
    switch (series->search ? series->search->state : LL_NOT_SEARCHED) {
    case LL_SEARCHING:
        return "is still being searched for";
    case LL_SEARCH_MET_FLOOR:
        return floor_in_words(arena, series);
    case LL_SEARCH_RATE_STAYS_HIGHER:
        return ll_format(arena,
                         "is not shown to be met, even at the highest point that can be run: %s",
                         rate_at(arena, series, series->count - 1));
    case LL_SEARCH_RATE_STAYS_LOWER:
        return ll_format(arena, "is met even at the lowest point that can be run: %s",
                         rate_at(arena, series, 0));
    case LL_SEARCH_LACKS_FRAMES:
        return "is not shown to be met; allow more frames under \"until\"";
    case LL_NOT_SEARCHED:
    case LL_SEARCH_DONE:
        break;
    }
    return NULL;
}
