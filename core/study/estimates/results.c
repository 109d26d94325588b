/* Estimates in the form of a run's results. */
#include "study/estimates/estimates.h"

#include <math.h>
#include <stdlib.h>

static const double least_share_listed = 0.01;

const char *ll_standing_name(ll_standing standing) {
    static const char *const names[] = {"counted", "estimated", "doubtful", "withheld"};
    return (size_t)standing < LL_COUNT(names) ? names[standing] : "unknown";
}

bool ll_results_are_estimates(const ll_results *results) {
    return results->are_estimates;
}

static ll_result result_of(const ll_rare_totals *totals, size_t variant, size_t p,
                           const ll_judgement *judgement) {
    const ll_variant *wired = &totals->experiment->variants[variant];
    const ll_rare_variant *total = &totals->variants[variant];
    const ll_point_sums *sums = &total->points[p].sums;
    const ll_point point = ll_point_at(&wired->energy, wired->link->info.points_db[p]);
    const size_t n_bits = wired->link->info.n_bits;
    const uint64_t frames = sums->start_frames ? sums->frames : sums->counts.frames;
    const double all_bits = (double)ll_rare_frames(totals, variant) * (double)n_bits;
    return (ll_result){.variant = variant,
                       .ebn0_db = point.ebn0_db,
                       .esn0_db = point.esn0_db,
                       .frames = frames,
                       .frame_errors = sums->counts.frame_errors,
                       .bit_errors = sums->counts.bit_errors,
                       .bits = frames * n_bits,
                       .ber = judgement->ber,
                       .fer = judgement->fer,
                       .mean_iterations = NAN,
                       .seconds = total->seconds,
                       .mbps = total->seconds > 0 ? all_bits / total->seconds * 1e-6 : 0,
                       .finished = total->finished,
                       .mean_transmissions = NAN,
                       .throughput = {NAN, NAN, NAN}};
}

ll_result ll_result_of_estimate(const ll_rare_totals *totals, size_t variant, size_t point) {
    const ll_judgement judgement = ll_judge(totals, variant, point);
    return result_of(totals, variant, point, &judgement);
}

static int by_falling_share(const void *a, const void *b) {
    const ll_pattern *left = *(const ll_pattern *const *)a;
    const ll_pattern *right = *(const ll_pattern *const *)b;
    const int order = ll_in_rising_order(&right->share, &left->share);
    return order ? order : (left->example > right->example) - (left->example < right->example);
}

static void list_patterns(ll_arena *arena, const ll_rare_point *point, ll_estimate *estimate) {
    const ll_pattern **list = LL_NEW(arena, const ll_pattern *, point->n_patterns);
    for (size_t i = 0; i < point->n_patterns; i++) {
        const ll_pattern_sums *sums = &point->patterns[i];
        const ll_specimen *example = &sums->example;
        if (sums->sum < least_share_listed * point->sums.fer.sum) {
            continue;
        }
        ll_pattern *pattern = LL_NEW(arena, ll_pattern, 1);
        *pattern = (ll_pattern){.weight = example->weight,
                                .failed_checks = example->failed_checks,
                                .share = sums->sum / point->sums.fer.sum,
                                .mean_bit_errors = sums->bit_errors / sums->sum,
                                .n_distinct = sums->n_distinct,
                                .example = sums->example_number,
                                .example_bit_errors = example->bit_errors,
                                .n_positions = example->n_positions,
                                .positions = memcpy(LL_NEW(arena, uint32_t, LL_MAX_POSITIONS),
                                                    example->positions, sizeof example->positions)};
        list[estimate->n_patterns++] = pattern;
    }
    qsort((void *)list, estimate->n_patterns, sizeof(const ll_pattern *), by_falling_share);
    estimate->patterns = list;
}

void ll_results_add_estimates(ll_results *results, const ll_rare_totals *totals, size_t variant) {
    ll_arena *arena = &results->arena;
    const ll_variant_info *info = &totals->experiment->description.links[variant].info;
    for (size_t p = 0; ll_rare_frames(totals, variant) && p < info->n_points; p++) {
        const ll_judgement judgement = ll_judge(totals, variant, p);
        ll_counted *counted = LL_NEW(arena, ll_counted, 1);
        ll_estimate *estimate = LL_NEW(arena, ll_estimate, 1);
        *counted = (ll_counted){.result = result_of(totals, variant, p, &judgement),
                                .db = info->points_db[p]};
        *estimate = (ll_estimate){.standing = judgement.standing,
                                  .reason = ll_format(arena, "%s", judgement.reason),
                                  .families = judgement.families,
                                  .plain_frames = judgement.standing == LL_COUNTED
                                                      ? (double)counted->result.frames
                                                      : judgement.families / judgement.fer.value};
        counted->result.estimate = estimate;
        if (judgement.standing != LL_WITHHELD) {
            list_patterns(arena, &totals->variants[variant].points[p], estimate);
        }
        /* The noise level for a target is read only from what can be trusted. */
        if (judgement.standing < LL_DOUBTFUL) {
            ll_results_extend_curve(results, counted);
        }
        LL_APPEND(arena, const ll_result *, results->items, results->count, &counted->result);
    }
}

ll_results *ll_results_of_estimates(const ll_rare_totals *totals) {
    ll_results *results = ll_results_new(totals->experiment);
    results->are_estimates = true;
    for (size_t v = 0; v < totals->experiment->description.n_links; v++) {
        ll_results_add_estimates(results, totals, v);
    }
    return results;
}

const ll_result *ll_last_with_patterns(const ll_results *results, size_t variant) {
    for (size_t i = results->are_estimates ? results->count : 0; i-- > 0;) {
        const ll_result *result = results->items[i];
        if (result->variant == variant && result->estimate->n_patterns) {
            return result;
        }
    }
    return NULL;
}
