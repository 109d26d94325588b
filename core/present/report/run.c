/* What the report says of one run. */
#include "present/report/report.h"
#include "study/results/results.h"

#include <inttypes.h>
#include <math.h>

static const ll_experiment_info *info_of(const ll_results *results) {
    return ll_experiment_describe(ll_results_experiment(results));
}

void ll_report_number(const ll_page *page, int digits, double value) {
    ll_html(page, "<td>%s", isnan(value) ? "" : ll_format(page->arena, "%.*g", digits, value));
}

static void write_count(const ll_page *page, uint64_t count) {
    fprintf(page->file, "<td>%" PRIu64, count);
}

void ll_report_rate(const ll_page *page, const ll_interval *rate) {
    if (rate->value > 0) {
        ll_html(page, "<td>%s <small>%s</small>", ll_format(page->arena, "%.2e", rate->value),
                ll_format(page->arena, "[%.1e, %.1e]", rate->low, rate->high));
    } else {
        ll_html(page, "<td class=\"name\">&lt; %s", ll_format(page->arena, "%.2e", rate->high));
    }
}

static void write_table(const ll_page *page, const ll_results *results) {
    const ll_experiment_info *info = info_of(results);
    const bool has_variants = info->n_variants > 1;
    ll_html(page, "<h3>Results</h3>\n<div class=\"wide\"><table>\n<tr>");
    ll_html(page, has_variants ? "<th class=\"name\">variant" : "");
    ll_html(page, "<th>Eb/N0 (dB)<th>Es/N0 (dB)<th>frames<th>lost<th>FER [95%]<th>BER [95%]"
                  "<th>iterations<th>Mb/s");
    const bool retransmits = ll_retransmits(ll_results_experiment(results));
    ll_html(page, retransmits ? "<th>transmissions<th>throughput<th>\n" : "<th>\n");
    const ll_description *run = &results->experiment->description;
    for (size_t i = 0; i < run->n_links; i++) {
        const size_t v = run->order[i];
        for (size_t p = 0; p < results->series[v].count; p++) {
            const ll_result *result = &results->series[v].items[p]->result;
            ll_html(page, has_variants ? "<tr><td class=\"name\">%s" : "<tr>",
                    run->links[v].caption);
            ll_report_number(page, 4, result->ebn0_db);
            ll_report_number(page, 4, result->esn0_db);
            write_count(page, result->frames);
            write_count(page, result->frame_errors);
            ll_report_rate(page, &result->fer);
            ll_report_rate(page, &result->ber);
            ll_report_number(page, 3, result->mean_iterations);
            ll_report_number(page, 4, result->mbps);
            if (retransmits) {
                ll_report_number(page, 4, result->mean_transmissions);
                ll_report_number(page, 4, result->throughput.value);
            }
            ll_html(page, "<td>%s\n", result->finished ? "" : "unfinished");
        }
    }
    ll_html(page, "</table></div>\n");
    ll_html(page, retransmits
                      ? "<p class=\"note\">Eb is the energy of one transmission, and the FER "
                        "is what is lost after the last. The throughput counts the bits of "
                        "right frames, for each symbol sent.</p>\n"
                      : "");
}

static const char *name_of(const ll_stage_info *stage) {
    return stage->id ? stage->id : stage->component->kind;
}

void ll_report_chains(const ll_page *page, const ll_experiment_info *info) {
    ll_html(page, "<h3>Chain</h3>\n");
    for (size_t v = 0; v < info->n_variants; v++) {
        const ll_variant_info *variant = info->variants[v];
        ll_html(page, "<details %s><summary>%s: %s</summary>\n<ol class=\"chain\">\n",
                v ? "" : "open", variant->label,
                ll_format(page->arena, "%zu bits at rate %.4g, seed %" PRIu64, variant->n_bits,
                          variant->rate, variant->seed));
        for (size_t i = 0; i < variant->n_stages; i++) {
            const ll_stage_info *stage = variant->stages[i];
            const bool is_shared = stage->shared_with != v;
            const bool has_parameters = strcmp(stage->parameters, stage->component->type) != 0;
            const char *parameters = has_parameters ? stage->parameters : "";
            ll_html(
                page,
                "<li><div class=\"%s\">%s <b>%s</b><small>%s%s</small><small>%s</small></div>\n",
                is_shared ? "shared" : "own", name_of(stage), stage->component->type,
                is_shared ? "shared with " : "",
                is_shared ? info->variants[stage->shared_with]->label : parameters,
                is_shared ? "" : stage->notes);
        }
        ll_html(page, "</ol></details>\n");
    }
}

static void write_times(const ll_page *page, const ll_results *results) {
    const ll_experiment_info *info = info_of(results);
    const ll_stage_time *time = NULL;
    double total = 1e-12;
    for (size_t i = 0; (time = ll_results_stage_time(results, i)); i++) {
        total += time->seconds;
    }
    ll_html(page, "<h3>Time per stage</h3>\n<div class=\"wide\"><table>\n<tr><th class=\"name\">"
                  "stage<th>seconds<th>share<th><th>frames<th class=\"name\">variants\n");
    for (size_t i = 0; (time = ll_results_stage_time(results, i)); i++) {
        const ll_variant_info *variant = info->variants[time->variant];
        const ll_stage_info *stage = variant->stages[time->stage];
        const char *share = ll_format(page->arena, "%.1f", 100 * time->seconds / total);
        const char *more = time->n_variants > 1
                               ? ll_format(page->arena, " and %zu more", time->n_variants - 1)
                               : "";
        const bool is_for_all = time->n_variants == info->n_variants;
        ll_html(page,
                "<tr><td class=\"name\">%s %s<td>%s<td>%s%<td><progress max=\"100\" value=\"%s\">"
                "</progress>",
                name_of(stage), stage->component->type,
                ll_format(page->arena, "%.3f", time->seconds), share, share);
        write_count(page, time->frames);
        ll_html(page, "<td class=\"name\">%s%s\n", is_for_all ? "all" : variant->label,
                is_for_all ? "" : more);
    }
    ll_html(page, "</table></div>\n");
}

static void write_shell_word(const ll_page *page, const char *word) {
    ll_html(page, " '");
    for (; *word; word++) {
        ll_html(page, "%s", *word == '\'' ? "'\\''" : (char[]){*word, '\0'});
    }
    ll_html(page, "'");
}

static void write_versions(const ll_page *page, const ll_experiment_info *info) {
    const char *list = ",";
    for (size_t v = 0; v < info->n_variants; v++) {
        for (size_t i = 0; i < info->variants[v]->n_stages; i++) {
            const ll_component *c = info->variants[v]->stages[i]->component;
            const char *entry = ll_format(page->arena, " %s %s %s,", c->kind, c->type, c->version);
            list = strstr(list, entry) ? list : ll_format(page->arena, "%s%s", list, entry);
        }
    }
    ll_html(page, "%s.</p>\n", ll_format(page->arena, "%.*s", (int)strlen(list) - 1, list));
}

void ll_report_provenance(const ll_page *page, const ll_results *results) {
    const ll_provenance *origin = ll_results_provenance(results);
    const char *slash = strrchr(origin->path, '/');
    ll_html(page, results->are_estimates ? "<h3>To estimate it again</h3>\n<pre>linkloom rare"
                                         : "<h3>To run it again</h3>\n<pre>linkloom run");
    write_shell_word(page, slash ? slash + 1 : origin->path);
    for (size_t i = 0; i < origin->n_overrides; i++) {
        ll_html(page, " --set");
        write_shell_word(page, origin->overrides[i]);
    }
    ll_html(page, "</pre>\n<pre>%s</pre>\n", origin->text);
    for (size_t i = 0; i < origin->n_inputs; i++) {
        ll_html(page, "<p class=\"note\">Reads %s, with the SHA-256 %s.</p>\n",
                origin->input_paths[i], origin->input_hashes[i]);
    }
    ll_html(page, "<p class=\"note\">Versions: linkloom %s", origin->version);
    write_versions(page, info_of(results));
}

void ll_report_run(const ll_page *page, const ll_results *results) {
    write_table(page, results);
    ll_report_chains(page, info_of(results));
    write_times(page, results);
    ll_report_provenance(page, results);
}
