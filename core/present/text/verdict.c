/* The verdict in words: for each variant a finding, its gap and cost, and the tests behind it. */
#include "present/text/text.h"

#include <inttypes.h>
#include <math.h>

static const char *const finding_words[] = {[LL_NO_DIFFERENCE_SHOWN] = "",
                                            [LL_BETTER] = "better",
                                            [LL_WORSE] = "worse",
                                            [LL_MIXED] = "mixed"};

static size_t count_points(const ll_comparison *c, ll_outcome finding) {
    size_t count = 0;
    for (size_t i = 0; i < c->n_points; i++) {
        count += c->points[i]->finding == finding;
    }
    return count;
}

static void print_one_sided_finding(FILE *file, const ll_comparison *c) {
    const size_t count = count_points(c, c->finding);
    fputs(finding_words[c->finding], file);
    if (count == 0) {
        fputs(" over the points together, though no single one shows it", file);
    } else if (count < c->n_points) {
        ll_print(file, " at %zu of %zu points, no difference shown at the other%s", count,
                 c->n_points, c->n_points - count == 1 ? "" : "s");
    } else if (count > 1) {
        ll_print(file, " at %s", count == 2 ? "both points" : "every point");
    }
}

static void print_finding(const table *t, const ll_comparison *c) {
    const ll_variant_info *own = t->info->variants[c->variant];
    const ll_variant_info *baseline = t->info->variants[c->baseline];
    const bool fits_one_line =
        ll_width_of(own->label) + ll_width_of(baseline->label) < PAGE_WIDTH - 72;
    ll_print(t->file, "\n%s against %s:%s", own->label, baseline->label,
             fits_one_line ? " " : "\n  ");
    switch (c->finding) {
    case LL_NO_DIFFERENCE_SHOWN:
        fputs("no difference shown", t->file);
        break;
    case LL_BETTER:
    case LL_WORSE:
        print_one_sided_finding(t->file, c);
        break;
    case LL_MIXED:
        fputs("mixed, better at some points and worse at others", t->file);
        break;
    case LL_OTHER_FRAME_LENGTH:
        ll_print(t->file, "no paired test, as frames have %zu bits against %zu", own->n_bits,
                 baseline->n_bits);
        break;
    case LL_NO_COMMON_POINT:
        fputs("no paired test, as they ran no point in common", t->file);
        break;
    }
    fputc('\n', t->file);
}

static void print_gap(const table *t, const ll_comparison *c) {
    const ll_gap *gap = c->gap;
    const ll_variant_info *own = t->info->variants[c->variant];
    if (gap->rate <= 0) {
        if (!isnan(own->points_db[0])) {
            fputs("  gap:  unknown, as no error rate is crossed by both curves; add points\n",
                  t->file);
        }
        return;
    }
    const bool missed_target = !gap->is_target && (own->target_fer > 0 || own->target_ber > 0);
    if (gap->is_bracket) {
        ll_print(t->file, "  gap:  between %+.3f and %+.3f dB", gap->db.low, gap->db.high);
    } else {
        ll_print(t->file, "  gap:  %+.3f dB [%+.3f %+.3f]", gap->db.value, gap->db.low,
                 gap->db.high);
    }
    ll_print(t->file, " in the %s needed for %s %.3g%s%s\n", ll_axis_name(gap->in_esn0),
             gap->is_ber ? "BER" : "FER", gap->rate,
             missed_target ? " (too few errors past the target)" : "",
             gap->needs_points ? "\n        add points near that rate to tell more" : "");
}

static void print_duration(FILE *file, double seconds) {
    static const char *const units[] = {"s", "ms", "us", "ns"};
    size_t unit = 0;
    for (; seconds < 0.9995 && unit < 3; unit++) {
        seconds *= 1000;
    }
    ll_print(file, "%.3g %s", seconds, units[unit]);
}

static void print_iterations(FILE *file, const ll_cost *cost) {
    if (isnan(cost->mean_iterations)) {
        fputs("0", file);
    } else {
        ll_print(file, "%.2f", cost->mean_iterations);
    }
}

static void print_cost(const table *t, const ll_comparison *c) {
    const ll_variant_info *own = t->info->variants[c->variant];
    if (isnan(c->cost->seconds_per_frame + c->baseline_cost->seconds_per_frame)) {
        return;
    }
    fputs("  cost: ", t->file);
    if (!isnan(c->cost->mean_iterations) || !isnan(c->baseline_cost->mean_iterations)) {
        print_iterations(t->file, c->cost);
        fputs(" iterations against ", t->file);
        print_iterations(t->file, c->baseline_cost);
        fputs("; ", t->file);
    }
    if (c->n_shared_stages == own->n_stages) {
        fputs("every stage is shared\n", t->file);
        return;
    }
    print_duration(t->file, c->cost->seconds_per_frame);
    fputs(" a frame against ", t->file);
    print_duration(t->file, c->baseline_cost->seconds_per_frame);
    const ll_stage_info *first = own->stages[c->n_shared_stages];
    ll_print(t->file, " from the %s on\n", first->component->kind);
}

static void print_test(const table *t, const ll_paired_test *test) {
    fputs("  ", t->file);
    if (test->result) {
        ll_print_point(t->file, t->info, test->result);
    } else {
        ll_print(t->file, "%6s", "all");
    }
    ll_print(t->file, " %11" PRIu64 " %13" PRIu64 " %19" PRIu64, test->frames, test->lost_alone,
             test->lost_by_baseline_alone);
    if (test->corrected_p >= 1e-12) {
        ll_print(t->file, " %8.2g", test->corrected_p);
    } else {
        ll_print(t->file, " %8s", "<1e-12");
    }
    ll_print(t->file, "%s%s\n", test->finding ? "  " : "", finding_words[test->finding]);
    if (test->by_bit_errors) {
        ll_print(t->file,
                 "%9sboth lost nearly all, so p is of bit errors: %" PRIu64 " against %" PRIu64
                 "\n",
                 "", test->bit_errors, test->baseline_bit_errors);
    }
}

static void print_tests(const table *t, const ll_comparison *c) {
    if (c->n_points) {
        ll_print(t->file, "  %6s %11s %13s %19s %8s\n",
                 ll_axis_name(t->info->variants[c->variant]->points_are_esn0), "both ran",
                 "only it lost", "only baseline lost", "p");
    }
    for (size_t i = 0; i < c->n_points; i++) {
        print_test(t, c->points[i]);
    }
    if (c->together) {
        print_test(t, c->together);
    }
}

static void print_key(FILE *file, const ll_verdict *verdict) {
    size_t n_gaps = 0;
    for (size_t i = 0; i < verdict->n_comparisons; i++) {
        n_gaps += verdict->comparisons[i]->gap->rate > 0;
    }
    fputs(n_gaps || verdict->n_tests ? "\n" : "", file);
    if (verdict->n_tests) {
        fputs("p: the chance of so uneven a split between equals", file);
        if (verdict->n_tests > 1) {
            ll_print(file, ", corrected for %zu tests", verdict->n_tests);
        }
        fputs("; up to 0.05 counts.\n", file);
    }
    if (n_gaps) {
        ll_print(file, "gap: below 0 is better; [95%% interval%s].\n",
                 n_gaps > 1 ? ", for all gaps at once" : "");
    }
}

void ll_text_write_verdict(FILE *file, const ll_results *results) {
    const table t = ll_table_start(file, ll_results_experiment(results));
    ll_verdict *verdict = ll_verdict_of(results);
    if (!verdict) {
        fputs("\nno verdict: out of memory\n", file);
        return;
    }
    for (size_t i = 0; i < verdict->n_comparisons; i++) {
        print_finding(&t, verdict->comparisons[i]);
        print_gap(&t, verdict->comparisons[i]);
        print_cost(&t, verdict->comparisons[i]);
        print_tests(&t, verdict->comparisons[i]);
    }
    print_key(file, verdict);
    ll_verdict_free(verdict);
}
