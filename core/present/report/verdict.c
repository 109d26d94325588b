/* What a run has found, as tables: the noise level for the target, and the verdict. */
#include "present/report/report.h"
#include "present/text/text.h"
#include "study/results/results.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static void write_targets(const ll_page *page, const ll_results *results) {
    const ll_description *run = &results->experiment->description;
    bool has_begun = false;
    for (size_t i = 0; i < run->n_links; i++) {
        const ll_link *link = &run->links[run->order[i]];
        const char *target = ll_target_in_words(page->arena, &link->info);
        if (target) {
            ll_html(page, has_begun ? "" : "<h3>Target</h3>\n<table class=\"words\">\n");
            ll_html(page, run->n_links > 1 ? "<tr><th>%s" : "<tr>", link->caption);
            ll_html(page, "<td>%s %s\n", target,
                    ll_need_in_words(page->arena, results, run->order[i]));
            has_begun = true;
        }
    }
    ll_html(page, has_begun ? "</table>\n" : "");
}

static void write_comparison(const ll_page *page, const ll_description *run,
                             const ll_comparison *c) {
    const ll_comparison_words words = ll_comparison_in_words(page->arena, &run->info, c);
    const char *kind = c->finding == LL_BETTER  ? "better"
                       : c->finding == LL_WORSE ? "worse"
                                                : "open";
    ll_html(page,
            "<tr><td><b class=\"%s\">%s</b><small>%s</small><td data-name=\"variant\">%s"
            "<td data-name=\"against\">%s",
            kind, words.finding, words.extent, run->links[c->variant].caption,
            run->links[c->baseline].caption);
    ll_html(page, "<td data-name=\"gap\"><span>%s</span><small>%s%s%s</small>", words.gap,
            words.gap_rate, *words.advice ? "; " : "", words.advice);
    ll_html(page, "<td data-name=\"cost\"><small>%s</small>\n", words.cost);
}

static void write_test(const ll_page *page, const ll_description *run, const ll_comparison *c,
                       const ll_paired_test *test) {
    const bool is_esn0 = run->links[c->variant].info.points_are_esn0;
    const char *point = "all";
    if (test->result) {
        const double db = is_esn0 ? test->result->esn0_db : test->result->ebn0_db;
        point = isnan(db) ? "" : ll_format(page->arena, "%s %.4g dB", ll_axis_name(is_esn0), db);
    }
    ll_html(page, "<tr><td class=\"name\">%s<td class=\"name\">%s<td>%s",
            ll_test_finding_in_words(test), run->links[c->variant].caption, point);
    fprintf(page->file, "<td>%" PRIu64 "<td>%" PRIu64 "<td>%" PRIu64, test->frames,
            test->lost_alone, test->lost_by_baseline_alone);
    ll_html(page, "<td>%s<td class=\"name\"><small>%s</small>\n", ll_p_in_words(page->arena, test),
            ll_test_remark(page->arena, test));
}

static void write_tests(const ll_page *page, const ll_description *run, const ll_verdict *verdict,
                        const ll_comparison *const *sorted) {
    bool has_begun = false;
    for (size_t i = 0; i < verdict->n_comparisons; i++) {
        const ll_comparison *c = sorted[i];
        if (c->n_points && !has_begun) {
            ll_html(page,
                    "<details><summary>The paired tests</summary><div class=\"wide\"><table>\n"
                    "<tr><th class=\"name\">finding<th class=\"name\">variant<th>point<th>both "
                    "ran<th>only it lost<th>only baseline lost<th>p<th>\n");
            has_begun = true;
        }
        for (size_t p = 0; p < c->n_points; p++) {
            write_test(page, run, c, c->points[p]);
        }
        if (c->together) {
            write_test(page, run, c, c->together);
        }
    }
    ll_html(page, has_begun ? "</table></div><p class=\"note\">%s</p></details>\n" : "",
            ll_key_to_p(page->arena, verdict));
}

static void write_verdict(const ll_page *page, const ll_description *run,
                          const ll_verdict *verdict) {
    const ll_comparison **sorted =
        LL_NEW(page->arena, const ll_comparison *, verdict->n_comparisons);
    size_t count = 0;
    ll_html(page, "<h3>Verdict</h3>\n<table class=\"words verdict\">\n<thead><tr><th>finding<th>"
                  "variant<th>against<th>gap<th>cost\n<tbody>\n");
    for (size_t v = 0; v < run->n_links; v++) {
        for (size_t i = 0; i < verdict->n_comparisons; i++) {
            if (verdict->comparisons[i]->variant == run->order[v]) {
                sorted[count++] = verdict->comparisons[i];
                write_comparison(page, run, verdict->comparisons[i]);
            }
        }
    }
    ll_html(page, "</table>\n<p class=\"note\">%s</p>\n", ll_key_to_gaps(page->arena, verdict));
    write_tests(page, run, verdict, sorted);
}

static void write_callers_verdict(const ll_page *page, const ll_results *results) {
    char *text = NULL;
    size_t length = 0;
    FILE *memory = open_memstream(&text, &length);
    if (memory) {
        page->options->write_verdict(page->options->user, memory, results);
        if (fclose(memory) == 0 && length) {
            ll_html(page, "<h3>Verdict</h3>\n<pre>%s</pre>\n", text + strspn(text, "\n"));
        }
        free(text);
    }
}

void ll_report_verdict(const ll_page *page, const ll_results *results) {
    if (page->options->write_verdict) {
        write_callers_verdict(page, results);
        return;
    }
    ll_verdict *verdict = ll_verdict_of(results);
    if (!verdict) {
        ll_out_of_memory();
    }
    if (verdict->n_comparisons) {
        write_verdict(page, &results->experiment->description, verdict);
    }
    ll_verdict_free(verdict);
    write_targets(page, results);
}
