#include "present/report/report.h"

enum {
    MAX_ROWS = 200 /* of an analysis's table */
};

static void write_figures(const ll_page *page, const ll_gallery *gallery) {
    bool is_complete = true;
    ll_html(page, gallery->n_figures ? "<h3>Figures</h3>\n" : "");
    ll_html(page, "<div class=\"plots\">\n");
    for (size_t i = 0; i < gallery->n_figures; i++) {
        const ll_figure *figure = gallery->figures[i];
        is_complete &= figure->is_repeat ||
                       ll_html_figure(page,
                                      ll_format(page->arena, "%s/" LL_PLOTS_FOLDER "/%s.svg",
                                                page->options->out, figure->name),
                                      figure);
    }
    ll_html(page, "</div>\n");
    if (!is_complete) {
        ll_html(page, "<p>The plots are not drawn. Install gnuplot (on Debian, gnuplot-nox), then "
                      "use <code>linkloom plot</code>.</p>\n");
    }
}

static void write_row(const ll_page *page, const ll_sheet_row *row, size_t n_columns,
                      bool is_header) {
    ll_html(page, "<tr>");
    for (size_t i = 0; i < n_columns; i++) {
        double value = 0;
        const char *text = ll_cell(row, i);
        const bool is_name = i < 2; /* variant and series */
        ll_html(page, is_header ? "<th class=\"%s\">%s" : "<td class=\"%s\">%s",
                is_name ? "name" : "number",
                !is_name && ll_parse_real(text, &value) ? ll_format(page->arena, "%.4g", value)
                                                        : text);
    }
    ll_html(page, "\n");
}

static void write_analysis(const ll_page *page, const ll_saved_analysis *analysis) {
    ll_html(page, "<h3>linkloom %s</h3>\n<ul>\n", analysis->type);
    for (size_t i = 0; i < analysis->n_remarks; i++) {
        const ll_remark *remark = &analysis->remarks[i];
        ll_html(page, "<li>%s\n", ll_joined(page->arena, remark->variant, ": ", remark->text));
    }
    ll_html(page, "</ul>\n");
    for (size_t t = 0; t < analysis->n_tables; t++) {
        const ll_table_form *form = &analysis->tables[t].form;
        const ll_sheet *sheet = &analysis->tables[t].sheet;
        if (form->use == LL_TABLE_CHART) {
            continue;
        }
        ll_html(page, "<details><summary>%s</summary><div class=\"wide\"><table>\n", form->title);
        write_row(page, &sheet->header, sheet->header.n_cells, true);
        for (size_t r = 0; r < sheet->n_rows && r < MAX_ROWS; r++) {
            write_row(page, &sheet->rows[r], sheet->header.n_cells, false);
        }
        ll_html(page, "</table></div><p class=\"note\">%s-%s.csv has all rows.</p></details>\n",
                analysis->type, form->name);
    }
}

static void write_source(const ll_page *page, const ll_source *source) {
    if (*source->name && (source->results || source->n_analyses)) {
        ll_html(page, "<h2>%s</h2>\n", source->name);
    }
    if (source->results && *source->name) {
        ll_report_verdict(page, source->results);
    }
    for (size_t i = 0; i < source->n_analyses; i++) {
        write_analysis(page, &source->analyses[i]);
    }
    if (source->estimates) {
        ll_report_estimates(page, source->estimates, source->estimates == source->results);
    }
    if (source->results && source->results != source->estimates) {
        ll_report_run(page, source->results);
    }
}

bool ll_write_report(const ll_plot_options *options, const ll_source *sources,
                     const ll_gallery *gallery, ll_error *error) {
    const char *path = ll_format(gallery->arena, "%s/report.html", options->out);
    const ll_page page = {ll_output_open(path, error), gallery->arena, options};
    if (!page.file) {
        return false;
    }
    const char *title = "";
    for (size_t i = 0; i < options->n_sources; i++) {
        title = ll_joined(page.arena, title, ", ", sources[i].name);
    }
    if (!*title) {
        title = sources->results
                    ? ll_experiment_describe(ll_results_experiment(sources->results))->name
                    : sources->path;
    }
    ll_html_start(&page, title);
    for (size_t i = 0; i < gallery->n_warnings; i++) {
        const ll_error *warning = &gallery->warnings[i];
        ll_html(&page, "<p><strong>Note on %s:</strong> %s.</p>\n",
                warning->line ? ll_format(page.arena, "%s, line %zu", warning->file, warning->line)
                              : warning->file,
                warning->cause);
    }
    if (sources->results && !*sources->name) { /* with one source, its findings come first */
        ll_report_verdict(&page, sources->results);
    }
    write_figures(&page, gallery);
    for (size_t i = 0; i < options->n_sources; i++) {
        write_source(&page, &sources[i]);
    }
    ll_html(&page, "</html>\n");
    return ll_output_close(page.file, path, error);
}
