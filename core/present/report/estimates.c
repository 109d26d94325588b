/* What the report says of the estimates of "linkloom rare". */
#include "study/estimates/estimates.h"
#include "present/report/report.h"

#include <inttypes.h>
#include <math.h>

static void start_table(const ll_page *page, const ll_description *run, const char *titles) {
    ll_html(page, "<div class=\"wide\"><table>\n<tr>");
    ll_html(page, run->n_links > 1 ? "<th class=\"name\">variant" : "");
    ll_html(page, "<th>Eb/N0 (dB)<th>Es/N0 (dB)");
    ll_html(page, titles);
}

static void start_row(const ll_page *page, const ll_description *run, const ll_result *result) {
    ll_html(page, run->n_links > 1 ? "<tr><td class=\"name\">%s" : "<tr>",
            run->links[result->variant].caption);
    ll_report_number(page, 4, result->ebn0_db);
    ll_report_number(page, 4, result->esn0_db);
}

static void write_rates(const ll_page *page, const ll_results *estimates) {
    const ll_description *run = &estimates->experiment->description;
    ll_html(page, "<h3>Estimates</h3>\n");
    start_table(page, run,
                "<th>FER [95%]<th>BER [95%]<th>frames<th>to count<th class=\"name\">standing\n");
    for (size_t i = 0; i < ll_results_count(estimates); i++) {
        const ll_result *result = ll_results_at(estimates, i);
        const ll_estimate *estimate = result->estimate;
        start_row(page, run, result);
        if (estimate->standing == LL_WITHHELD) {
            ll_html(page, "<td><td>");
        } else {
            ll_report_rate(page, &result->fer);
            ll_report_rate(page, &result->ber);
        }
        ll_report_number(page, 2, (double)result->frames);
        ll_report_number(page, 2, estimate->plain_frames);
        ll_html(
            page, "<td class=\"name\">%s%s\n",
            ll_joined(page->arena, ll_standing_name(estimate->standing), ": ", estimate->reason),
            result->finished ? "" : " (unfinished)");
    }
    ll_html(page, "</table></div>\n<p class=\"note\">Counting would need the frames under \"to "
                  "count\" to be as sure. An error pattern that was never found makes an estimate "
                  "too low.</p>\n");
}

static void write_pattern(const ll_page *page, const ll_pattern *pattern) {
    const char *positions = "";
    for (size_t i = 0; i < pattern->n_positions; i++) {
        positions = ll_join(page->arena, positions, " ",
                            ll_format(page->arena, "%" PRIu32, pattern->positions[i]));
    }
    ll_html(page, "<td>%s%", ll_format(page->arena, "%.0f", 100 * pattern->share));
    ll_report_number(page, 10, (double)pattern->weight);
    ll_report_number(page, 10,
                     pattern->failed_checks < 0 ? (double)NAN : (double)pattern->failed_checks);
    ll_report_number(page, 3, pattern->mean_bit_errors);
    ll_html(page, "<td>%s%s<td>%s<td class=\"name\">%s%s\n",
            ll_format(page->arena, "%zu", pattern->n_distinct),
            pattern->n_distinct == LL_MAX_DISTINCT ? "+" : "",
            ll_format(page->arena, "%" PRIu64, pattern->example), positions,
            pattern->example_bit_errors > pattern->n_positions ? " ..." : "");
}

static void write_patterns(const ll_page *page, const ll_results *estimates) {
    const ll_description *run = &estimates->experiment->description;
    bool has_begun = false;
    for (size_t v = 0; v < run->n_links; v++) {
        const ll_result *result = ll_last_with_patterns(estimates, v);
        if (result && !has_begun) {
            ll_html(page, "<h3>Error patterns</h3>\n");
            start_table(page, run,
                        "<th>share<th>weight<th>failed checks<th>bit errors<th>distinct<th>pattern"
                        "<th class=\"name\">its wrong data bits\n");
            has_begun = true;
        }
        for (size_t i = 0; result && i < result->estimate->n_patterns; i++) {
            start_row(page, run, result);
            write_pattern(page, result->estimate->patterns[i]);
        }
    }
    ll_html(page, has_begun
                      ? "</table></div>\n<p class=\"note\">rare-patterns.csv has those of the "
                        "other points. <code>linkloom replay --pattern</code> shows one.</p>\n"
                      : "");
}

void ll_report_estimates(const ll_page *page, const ll_results *estimates, bool with_chains) {
    write_rates(page, estimates);
    write_patterns(page, estimates);
    if (with_chains) {
        ll_report_chains(page, &estimates->experiment->description.info);
    }
    ll_report_provenance(page, estimates);
}
