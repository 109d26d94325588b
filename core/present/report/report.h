/* report.html: one page that needs no other file and runs no script. */
#ifndef LL_REPORT_H
#define LL_REPORT_H

#include "present/plots/plots.h"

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

/* page.c */
bool ll_write_report(const ll_plot_options *options, const ll_source *sources,
                     const ll_gallery *gallery, ll_error *error);

#endif
