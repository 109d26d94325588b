/* report.html: one page that needs no other file and runs no script. */
#ifndef LL_REPORT_H
#define LL_REPORT_H

#include "present/plots/plots.h"

#include <linkloom/rare.h>

typedef struct ll_page {
    FILE *file;
    ll_arena *arena;
    const ll_plot_options *options;
} ll_page;

/* html.c. The markup is ours; each %s in it takes text, which is escaped. It has no other
 * conversion, and a lone % stands for itself. */
void ll_html(const ll_page *page, const char *markup, ...);
void ll_html_start(const ll_page *page, const char *title);
/* False if the file cannot be read. */
bool ll_html_figure(const ll_page *page, const char *svg_path, const ll_figure *figure);

/* verdict.c */
void ll_report_verdict(const ll_page *page, const ll_results *results);

/* run.c */
void ll_report_run(const ll_page *page, const ll_results *results);
void ll_report_number(const ll_page *page, int digits, double value);
void ll_report_rate(const ll_page *page, const ll_interval *rate);
void ll_report_chains(const ll_page *page, const ll_experiment_info *info);
void ll_report_provenance(const ll_page *page, const ll_results *results);

/* estimates.c */
void ll_report_estimates(const ll_page *page, const ll_results *estimates, bool with_chains);

/* page.c */
bool ll_write_report(const ll_plot_options *options, const ll_source *sources,
                     const ll_gallery *gallery, ll_error *error);

#endif
