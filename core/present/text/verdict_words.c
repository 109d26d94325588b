/* The words of a verdict: for each variant a finding, its gap and its cost. */
#include "present/text/text.h"

#include <inttypes.h>
#include <math.h>

static const char *const finding_words[] = {[LL_NO_DIFFERENCE_SHOWN] = "no difference shown",
                                            [LL_BETTER] = "better",
                                            [LL_WORSE] = "worse",
                                            [LL_MIXED] = "mixed",
                                            [LL_OTHER_FRAME_LENGTH] = "no paired test",
                                            [LL_NO_COMMON_POINT] = "no paired test"};

static const char *one_sided_extent(ll_arena *arena, const ll_comparison *c) {
    size_t count = 0;
    for (size_t i = 0; i < c->n_points; i++) {
        count += c->points[i]->finding == c->finding;
    }
    if (count == 0) {
        return " over the points together, though no single one shows it";
    }
    if (count < c->n_points) {
        return ll_format(arena, " at %zu of %zu points, no difference shown at the other%s", count,
                         c->n_points, c->n_points - count == 1 ? "" : "s");
    }
    return count == 1 ? "" : count == 2 ? " at both points" : " at every point";
}

static const char *extent_of(ll_arena *arena, const ll_experiment_info *info,
                             const ll_comparison *c) {
    switch (c->finding) {
    case LL_BETTER:
    case LL_WORSE:
        return one_sided_extent(arena, c);
    case LL_MIXED:
        return ", better at some points and worse at others";
    case LL_OTHER_FRAME_LENGTH:
        return ll_format(arena, ", as frames have %zu bits against %zu",
                         info->variants[c->variant]->n_bits, info->variants[c->baseline]->n_bits);
    case LL_NO_COMMON_POINT:
        return ", as they ran no point in common";
    case LL_NO_DIFFERENCE_SHOWN:
        break;
    }
    return "";
}

static void add_gap(ll_arena *arena, const ll_variant_info *own, const ll_gap *gap,
                    ll_comparison_words *words) {
    if (gap->rate <= 0) {
        if (!own->n_points || !isnan(own->points_db[0])) {
            words->gap = "unknown";
            words->gap_rate = own->points_are_searched
                                  ? ", as no error rate is crossed by both curves"
                                  : ", as no error rate is crossed by both curves; add points";
        }
        return;
    }
    const bool missed_target = !gap->is_target && (own->target_fer > 0 || own->target_ber > 0);
    const char *why_missed = own->points_are_searched ? " (they do not both cross the target)"
                                                      : " (too few errors past the target)";
    words->gap =
        gap->is_bracket
            ? ll_format(arena, "between %+.3f and %+.3f dB", gap->db.low, gap->db.high)
            : ll_format(arena, "%+.3f dB [%+.3f %+.3f]", gap->db.value, gap->db.low, gap->db.high);
    words->gap_rate =
        ll_format(arena, " in the %s needed for %s %.3g%s", ll_axis_name(gap->in_esn0),
                  gap->is_ber ? "BER" : "FER", gap->rate, missed_target ? why_missed : "");
    words->advice = gap->needs_points ? "add points near that rate to tell more" : "";
}

static const char *duration_in_words(ll_arena *arena, double seconds) {
    static const char *const units[] = {"s", "ms", "us", "ns"};
    size_t unit = 0;
    for (; seconds < 0.9995 && unit < 3; unit++) {
        seconds *= 1000;
    }
    return ll_format(arena, "%.3g %s", seconds, units[unit]);
}

static const char *iterations_in_words(ll_arena *arena, const ll_cost *cost) {
    return isnan(cost->mean_iterations) ? "0" : ll_format(arena, "%.2f", cost->mean_iterations);
}

static const char *cost_in_words(ll_arena *arena, const ll_variant_info *own,
                                 const ll_comparison *c) {
    if (isnan(c->cost->seconds_per_frame + c->baseline_cost->seconds_per_frame)) {
        return "";
    }
    const char *iterations =
        isnan(c->cost->mean_iterations) && isnan(c->baseline_cost->mean_iterations)
            ? ""
            : ll_format(arena, "%s iterations against %s", iterations_in_words(arena, c->cost),
                        iterations_in_words(arena, c->baseline_cost));
    const char *time =
        c->n_shared_stages == own->n_stages
            ? "every stage is shared"
            : ll_format(arena, "%s a frame against %s from the %s on",
                        duration_in_words(arena, c->cost->seconds_per_frame),
                        duration_in_words(arena, c->baseline_cost->seconds_per_frame),
                        own->stages[c->n_shared_stages]->component->kind);
    return ll_join(arena, iterations, "; ", time);
}

ll_comparison_words ll_comparison_in_words(ll_arena *arena, const ll_experiment_info *info,
                                           const ll_comparison *comparison) {
    const ll_variant_info *own = info->variants[comparison->variant];
    ll_comparison_words words = {.finding = finding_words[comparison->finding],
                                 .extent = extent_of(arena, info, comparison),
                                 .gap = "",
                                 .gap_rate = "",
                                 .advice = "",
                                 .cost = cost_in_words(arena, own, comparison)};
    add_gap(arena, own, comparison->gap, &words);
    return words;
}

const char *ll_test_finding_in_words(const ll_paired_test *test) {
    return test->finding ? finding_words[test->finding] : "";
}

const char *ll_p_in_words(ll_arena *arena, const ll_paired_test *test) {
    return test->corrected_p >= 1e-12 ? ll_format(arena, "%.2g", test->corrected_p) : "<1e-12";
}

const char *ll_test_remark(ll_arena *arena, const ll_paired_test *test) {
    return test->by_bit_errors ? ll_format(arena,
                                           "both lost nearly all, so p is of bit errors: %" PRIu64
                                           " against %" PRIu64,
                                           test->bit_errors, test->baseline_bit_errors)
                               : "";
}

const char *ll_key_to_p(ll_arena *arena, const ll_verdict *verdict) {
    const char *correction =
        verdict->n_tests > 1 ? ll_format(arena, ", corrected for %zu tests", verdict->n_tests) : "";
    return verdict->n_tests
               ? ll_format(
                     arena,
                     "p: the chance of so uneven a split between equals%s; up to 0.05 counts.",
                     correction)
               : "";
}

const char *ll_key_to_gaps(ll_arena *arena, const ll_verdict *verdict) {
    size_t n_gaps = 0;
    for (size_t i = 0; i < verdict->n_comparisons; i++) {
        n_gaps += verdict->comparisons[i]->gap->rate > 0;
    }
    return n_gaps ? ll_format(arena, "gap: below 0 is better; [95%% interval%s].",
                              n_gaps > 1 ? ", for all gaps at once" : "")
                  : "";
}
