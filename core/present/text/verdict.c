/* The verdict in a terminal: each comparison, and the tests behind it. */
#include "present/text/text.h"

#include <inttypes.h>

enum {
    DETAIL_INDENT = 8 /* of what follows "  cost: " */
};

static bool fits(const table *t, const char *start, const char *rest) {
    return ll_width_of(start) + ll_width_of(rest) < t->page_width;
}

/* Two parts that are each kept in one piece, where they need two lines. */
static void print_pair(const table *t, const char *start, int indent, const char *rest) {
    if (fits(t, start, rest)) {
        ll_print(t->file, "%s %s\n", start, rest);
    } else {
        ll_print_wrapped(t->file, indent, "%s", start);
        ll_print_wrapped(t->file, indent, "%*s%s", indent, "", rest);
    }
}

static void print_summary(const table *t, ll_arena *arena, const ll_comparison *c) {
    const ll_comparison_words words = ll_comparison_in_words(arena, t->info, c);
    fputc('\n', t->file);
    print_pair(t,
               ll_format(arena, "%s against %s:", t->links[c->variant].caption,
                         t->links[c->baseline].caption),
               2, ll_format(arena, "%s%s", words.finding, words.extent));
    if (*words.gap) {
        ll_print_wrapped(t->file, DETAIL_INDENT, "  gap:  %s%s", words.gap, words.gap_rate);
    }
    if (*words.advice) {
        ll_print(t->file, "%*s%s\n", DETAIL_INDENT, "", words.advice);
    }
    const char *time = strstr(words.cost, "; ");
    if (time) {
        print_pair(t, ll_format(arena, "  cost: %.*s;", (int)(time - words.cost), words.cost),
                   DETAIL_INDENT, time + strlen("; "));
    } else if (*words.cost) {
        ll_print_wrapped(t->file, DETAIL_INDENT, "  cost: %s", words.cost);
    }
}

static void print_test(const table *t, ll_arena *arena, const ll_paired_test *test) {
    fputs("  ", t->file);
    if (test->result) {
        ll_print_point(t->file, t->info, test->result);
    } else {
        ll_print(t->file, "%6s", "all");
    }
    ll_print(t->file, " %11" PRIu64 " %13" PRIu64 " %19" PRIu64 " %8s%s%s\n", test->frames,
             test->lost_alone, test->lost_by_baseline_alone, ll_p_in_words(arena, test),
             test->finding ? "  " : "", ll_test_finding_in_words(test));
    if (test->by_bit_errors) {
        ll_print_wrapped(t->file, DETAIL_INDENT, "%*s%s", DETAIL_INDENT, "",
                         ll_test_remark(arena, test));
    }
}

static void print_tests(const table *t, ll_arena *arena, const ll_comparison *c) {
    if (c->n_points) {
        ll_print(t->file, "  %6s %11s %13s %19s %8s\n",
                 ll_axis_name(t->info->variants[c->variant]->points_are_esn0), "both ran",
                 "only it lost", "only baseline lost", "p");
    }
    for (size_t i = 0; i < c->n_points; i++) {
        print_test(t, arena, c->points[i]);
    }
    if (c->together) {
        print_test(t, arena, c->together);
    }
}

static bool print_verdict(const table *t, const ll_verdict *verdict) {
    ll_error ignored;
    LL_IF_MEMORY_RUNS_OUT(&ignored) {
        return false;
    }
    ll_arena arena = {0};
    for (size_t i = 0; i < verdict->n_comparisons; i++) {
        print_summary(t, &arena, verdict->comparisons[i]);
        print_tests(t, &arena, verdict->comparisons[i]);
    }
    const char *on_p = ll_key_to_p(&arena, verdict);
    const char *on_gaps = ll_key_to_gaps(&arena, verdict);
    fputs(*on_p || *on_gaps ? "\n" : "", t->file);
    ll_print_wrapped(t->file, 3, "%s", on_p);
    ll_print_wrapped(t->file, 3, "%s", on_gaps);
    ll_arena_free(&arena);
    return true;
}

void ll_text_write_verdict(FILE *file, const ll_results *results) {
    const table t = ll_table_start(file, ll_results_experiment(results));
    ll_verdict *verdict = ll_verdict_of(results);
    if (!verdict || !print_verdict(&t, verdict)) {
        fputs("\nno verdict: out of memory\n", file);
    }
    ll_verdict_free(verdict);
}
