/* The noise levels that reach a target, in words. */
#include "present/text/text.h"
#include "study/results/results.h"

#include <math.h>

const char *ll_target_in_words(ll_arena *arena, const ll_variant_info *variant) {
    const double target = fmax(variant->target_fer, variant->target_ber);
    return target > 0 ? ll_format(arena, "%s %.3g", variant->target_fer > 0 ? "FER" : "BER", target)
                      : NULL;
}

const char *ll_need_in_words(ll_arena *arena, const ll_results *results, size_t variant) {
    const ll_variant_info *info = &results->experiment->description.links[variant].info;
    const ll_crossing crossing = ll_results_crossing(results, variant);
    const ll_interval db = crossing.db;
    const char *axis = ll_axis_name(info->points_are_esn0);
    const char *advice = crossing.needs_points ? "; add points there" : "";
    const char *failure = ll_failed_search_in_words(arena, results, variant);
    if (failure) {
        return failure;
    }
    if (!isfinite(db.value)) {
        return db.value < 0 ? "is met at the lowest point already"
                            : "is not shown to be met at any point";
    }
    return crossing.is_bracket ? ll_format(arena, "needs %s between %.3f and %.3f dB%s", axis,
                                           db.low, db.high, advice)
                               : ll_format(arena, "needs %s %.3f dB [%.3f %.3f]%s", axis, db.value,
                                           db.low, db.high, advice);
}

void ll_text_write_targets(FILE *file, const ll_results *results) {
    ll_error ignored;
    LL_IF_MEMORY_RUNS_OUT(&ignored) {
        fputs("no targets: out of memory\n", file);
        return;
    }
    const ll_description *description = &results->experiment->description;
    const bool has_variants = description->n_links > 1;
    ll_arena arena = {0};
    for (size_t i = 0; i < description->n_links; i++) {
        const ll_link *link = &description->links[description->order[i]];
        const char *target = ll_target_in_words(&arena, &link->info);
        if (target) {
            ll_print_wrapped(file, 2, "%s%s%s %s", has_variants ? link->caption : "",
                             has_variants ? ": " : "", target,
                             ll_need_in_words(&arena, results, description->order[i]));
        } else if (ll_results_crossing(results, description->order[i]).search ==
                   LL_SEARCH_MET_FLOOR) {
            ll_print_wrapped(file, 2, "%s%s%s", has_variants ? link->caption : "",
                             has_variants ? ": " : "",
                             ll_failed_search_in_words(&arena, results, description->order[i]));
        }
    }
    ll_arena_free(&arena);
}
