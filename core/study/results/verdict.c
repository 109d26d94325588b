/* Each variant against its baseline. docs/comparing.md says why the tests hold although a point
 * ends at an error count. */
#include "study/results/results.h"

#include <math.h>

static const double false_alarm_rate = 0.05;

/* Where both sides lose this share of the frames, lost frames hardly tell them apart. */
static const double nearly_all = 0.9;

typedef struct judging {
    ll_verdict verdict; /* first, so that the caller's pointer leads back here */
    ll_arena arena;
    const ll_results *results;
    ll_paired_test **tests; /* those with a difference: no other could find anything */
} judging;

static bool has_split(const ll_paired_test *test) {
    return test->lost_alone + test->lost_by_baseline_alone > 0;
}

static ll_outcome leaning_of(const ll_paired_test *test) {
    const bool is_better = test->by_bit_errors ? test->bit_errors < test->baseline_bit_errors
                                               : test->lost_alone < test->lost_by_baseline_alone;
    return is_better ? LL_BETTER : LL_WORSE;
}

/* `bit_p` is NaN unless bit errors count too. Taking the lower of two p-values doubles it. */
static const ll_paired_test *add_test(judging *j, ll_paired_test counts, double bit_p) {
    ll_paired_test *test = LL_NEW(&j->arena, ll_paired_test, 1);
    const double frame_p = 2 * fmin(ll_sign_test(counts.lost_alone, counts.lost_by_baseline_alone),
                                    ll_sign_test(counts.lost_by_baseline_alone, counts.lost_alone));
    const double n_tried = !isnan(bit_p) && has_split(&counts) ? 2 : 1;
    *test = counts;
    test->by_bit_errors = bit_p < frame_p;
    test->p = test->corrected_p = fmin(n_tried * fmin(frame_p, bit_p), 1);
    if (has_split(test) || bit_p < 1) {
        LL_APPEND(&j->arena, ll_paired_test *, j->tests, j->verdict.n_tests, test);
    }
    return test;
}

static const ll_counted *counted_at(const ll_series *series, double db) {
    for (size_t i = 0; i < series->count; i++) {
        if (ll_in_rising_order(&series->items[i]->db, &db) == 0) {
            return series->items[i];
        }
    }
    return NULL;
}

static double bit_p_of(const judging *j, const ll_counted *own, size_t baseline) {
    const ll_counted *rival = counted_at(&j->results->series[baseline], own->db);
    return rival && (double)own->pairs.lost_by_both >= nearly_all * (double)own->pairs.frames
               ? ll_bit_error_test(&own->pairs, &own->counts, &rival->counts)
               : (double)NAN;
}

/* A sum would hide a point that speaks against it, even one too weak to count by itself. */
static bool is_contradicted(const ll_comparison *comparison, const ll_paired_test *sum) {
    for (size_t i = 0; i < comparison->n_points; i++) {
        const ll_paired_test *point = comparison->points[i];
        if (point->p <= false_alarm_rate && leaning_of(point) != leaning_of(sum)) {
            return true;
        }
    }
    return false;
}

static void add_tests(judging *j, ll_comparison *comparison) {
    const ll_series *series = &j->results->series[comparison->variant];
    const ll_paired_test **points = LL_NEW(&j->arena, const ll_paired_test *, series->count);
    ll_paired_test sum = {0};
    size_t n_split = 0;
    for (size_t i = 0; i < series->count; i++) {
        const ll_counted *counted = series->items[i];
        const ll_result *r = &counted->result;
        const ll_paired_test counts = {.result = r,
                                       .frames = r->paired_frames,
                                       .lost_alone = r->lost_alone,
                                       .lost_by_baseline_alone = r->lost_by_baseline_alone,
                                       .bit_errors = counted->pairs.bit_errors,
                                       .baseline_bit_errors = counted->pairs.baseline_bit_errors};
        if (counts.frames) {
            points[comparison->n_points++] =
                add_test(j, counts, bit_p_of(j, counted, comparison->baseline));
            sum.frames += counts.frames;
            sum.lost_alone += counts.lost_alone;
            sum.lost_by_baseline_alone += counts.lost_by_baseline_alone;
            sum.bit_errors += counts.bit_errors;
            sum.baseline_bit_errors += counts.baseline_bit_errors;
            n_split += has_split(&counts);
        }
    }
    comparison->points = points;
    if (n_split > 1) {
        /* The correction counts it either way. */
        const ll_paired_test *together = add_test(j, sum, NAN);
        comparison->together = is_contradicted(comparison, together) ? NULL : together;
    }
}

static void correct_and_decide(judging *j) {
    const size_t n_tests = j->verdict.n_tests;
    double **p_values = LL_NEW(&j->arena, double *, n_tests);
    for (size_t i = 0; i < n_tests; i++) {
        p_values[i] = &j->tests[i]->corrected_p;
    }
    ll_correct_p_values(p_values, n_tests);
    for (size_t i = 0; i < n_tests; i++) {
        if (j->tests[i]->corrected_p <= false_alarm_rate) {
            j->tests[i]->finding = leaning_of(j->tests[i]);
        }
    }
}

static ll_outcome finding_of(const judging *j, const ll_comparison *comparison) {
    const ll_link *links = j->results->experiment->description.links;
    if (links[comparison->variant].info.n_bits != links[comparison->baseline].info.n_bits) {
        return LL_OTHER_FRAME_LENGTH;
    }
    unsigned finding = comparison->together ? comparison->together->finding : 0;
    for (size_t i = 0; i < comparison->n_points; i++) {
        finding |= comparison->points[i]->finding;
    }
    return comparison->n_points ? (ll_outcome)finding : LL_NO_COMMON_POINT;
}

static size_t count_shared_stages(const ll_variant *a, const ll_variant *b) {
    size_t count = 0;
    while (count < ll_smaller(a->n_nodes, b->n_nodes) && a->nodes[count] == b->nodes[count]) {
        count++;
    }
    return count;
}

/* Points weigh the same, or the side that ran more of the easy frames would seem the faster. */
static const ll_cost *cost_of(judging *j, size_t variant, size_t rival, size_t first_stage) {
    const ll_variant *wired = &j->results->experiment->variants[variant];
    const ll_series *series = &j->results->series[variant];
    ll_cost sums[2] = {{0}}; /* over the points that the rival did not run, and did */
    double counts[2] = {0};
    for (size_t i = 0; i < series->count; i++) {
        const ll_counted *counted = series->items[i];
        const bool is_common = counted_at(&j->results->series[rival], counted->db) != NULL;
        counts[is_common]++;
        sums[is_common].mean_iterations += counted->result.mean_iterations;
        for (size_t stage = first_stage; stage < wired->n_nodes; stage++) {
            const ll_timing *timing = &counted->timings[wired->nodes[stage]->index];
            sums[is_common].seconds_per_frame += timing->seconds / (double)timing->frames;
        }
    }
    const bool has_common = counts[true] > 0;
    const double count = series->count ? counts[has_common] : (double)NAN;
    ll_cost *cost = LL_NEW(&j->arena, ll_cost, 1);
    *cost = (ll_cost){sums[has_common].mean_iterations / count,
                      sums[has_common].seconds_per_frame / count};
    return cost;
}

static ll_comparison *compare(judging *j, size_t variant, const ll_gap *gap) {
    const ll_variant *variants = j->results->experiment->variants;
    const size_t baseline = variants[variant].link->info.baseline;
    const size_t n_shared = count_shared_stages(&variants[variant], &variants[baseline]);
    ll_comparison *comparison = LL_NEW(&j->arena, ll_comparison, 1);
    *comparison = (ll_comparison){.variant = variant,
                                  .baseline = baseline,
                                  .gap = gap,
                                  .n_shared_stages = n_shared,
                                  .cost = cost_of(j, variant, baseline, n_shared),
                                  .baseline_cost = cost_of(j, baseline, variant, n_shared)};
    add_tests(j, comparison);
    return comparison;
}

ll_verdict *ll_verdict_of(const ll_results *results) {
    judging *volatile j = NULL;
    ll_error ignored;
    LL_IF_MEMORY_RUNS_OUT(&ignored) {
        ll_verdict_free((ll_verdict *)j);
        return NULL;
    }
    const ll_description *description = &results->experiment->description;
    ll_arena arena = {0};
    j = LL_NEW(&arena, judging, 1);
    *j = (judging){.arena = arena, .results = results};
    if (results->are_estimates) {
        return &j->verdict; /* they have no frames to pair */
    }
    const ll_gap *gaps = ll_find_gaps(&j->arena, results);
    ll_comparison **comparisons = LL_NEW(&j->arena, ll_comparison *, description->n_links);
    for (size_t v = 0; v < description->n_links; v++) {
        if (description->links[v].info.baseline != v) {
            comparisons[j->verdict.n_comparisons++] = compare(j, v, &gaps[v]);
        }
    }
    correct_and_decide(j);
    for (size_t i = 0; i < j->verdict.n_comparisons; i++) {
        comparisons[i]->finding = finding_of(j, comparisons[i]);
    }
    j->verdict.comparisons = (const ll_comparison *const *)comparisons;
    return &j->verdict;
}

void ll_verdict_free(ll_verdict *verdict) {
    if (verdict) {
        ll_arena_free(&((judging *)verdict)->arena);
    }
}
