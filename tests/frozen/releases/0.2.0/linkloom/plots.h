/* Plots and the HTML report, from saved results, saved analyses and CSV files. */
#ifndef LINKLOOM_PLOTS_H
#define LINKLOOM_PLOTS_H

#include <linkloom/linkloom.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

typedef struct ll_plot_options {
    size_t size;
    size_t n_sources;
    const char *const *sources; /* folders and CSV files, to be overlaid */
    const char *out;            /* gets report.html, and plots/ */
    /* Plain text on a folder's results, for the report. NULL: the targets and the verdict. */
    void (*write_verdict)(void *user, FILE *file, const ll_results *results);
    void *user;
    /* Hears of what was left out or taken for granted, which the report says too. May be NULL. */
    void (*warn)(void *user, const ll_error *warning);
    /* "ber" or "fer": what a digitised curve holds, whose file does not say. NULL: the BER. */
    const char *rate;
    /* Either asks for one more figure, which comes first in the report. `x` is a swept key,
     * "ebn0_db" or "esn0_db". `y` is "ber", "fer", "required", "throughput" or "iterations". One
     * that is NULL is chosen to suit the other. The files are named "Y-X", "Y" or "plot-X", in
     * lower case and with "-" for all but letters and digits: "fer-spreader-users.svg". */
    const char *x, *y;
} ll_plot_options;

/* Runs the program that LINKLOOM_GNUPLOT names, or else gnuplot; none if the name is empty. If that
 * fails, so does this, but the scripts, their data and the report are written. */
ll_status ll_plot(const ll_plot_options *options, ll_error *error);
/* Each table as TYPE-NAME.csv, and TYPE.index.csv, which tells ll_plot how to draw them. */
ll_status ll_findings_save(const ll_findings *findings, const char *folder, ll_error *error);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
