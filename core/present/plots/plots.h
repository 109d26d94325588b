/* Step 6, results to pictures: counts, analyses and CSV files become figures, which are plain
 * data; figures become gnuplot scripts, or characters. */
#ifndef LL_PLOTS_H
#define LL_PLOTS_H

#include "host/pipeline/pipeline.h"

#include <linkloom/plots.h>

#define LL_MAX_PLOT_WARNINGS 100
#define LL_PLOTS_FOLDER "plots"
#define LL_EBN0_LABEL "Eb/N0 (dB)"
#define LL_ESN0_LABEL "Es/N0 (dB)"

/* ---- figure.c ---- */

/* A mark may be only a bound, which is drawn with an arrow. It lies at `high` if y is -INFINITY, or
 * 0 on a logarithmic axis; and at `low` if y is INFINITY. */
typedef struct ll_mark {
    double x, y;
    double low, high; /* NaN if unknown, and infinite if there is no end */
} ll_mark;

typedef enum ll_stroke {
    LL_STROKE_POINTS,    /* measured */
    LL_STROKE_ESTIMATES, /* they continue the measured curve of the same name */
    LL_STROKE_LINE,      /* computed */
    LL_STROKE_JOINT,     /* from a measured curve to its estimates */
    LL_STROKE_GUIDE,     /* grey, and without a say in the ranges */
    LL_STROKE_ENVELOPE,  /* likewise, and broad, as it lies under curves */
} ll_stroke;

typedef struct ll_trace {
    const char *name;
    ll_stroke stroke;
    size_t look;      /* colour, marker and dashes: one for each name in a figure */
    double rank;      /* looks are given out in this order, and then in that of the traces */
    bool is_unnamed;  /* its name is only that of the pipeline */
    bool is_off_plot; /* it is named in the legend, but lies outside the ranges */
    size_t n_marks;
    ll_mark *marks;
    /* Of an analysis's curve, the parts of its name. Otherwise NULL. */
    const char *source, *variant, *series;
} ll_trace;

typedef struct ll_panel {
    const char *title;
    ll_setting_list cell; /* by which the panels are sorted */
    size_t n_traces;
    ll_trace **traces;
    size_t n_limits;
    ll_limit *limits; /* of its links, for the guides */
    double x_min, x_max, y_min, y_max;
} ll_panel;

typedef struct ll_figure {
    const char *name; /* of its files */
    const char *title, *x_label, *y_label;
    bool is_logarithmic;
    bool is_chart;      /* the unit square, with marks joined in the order given */
    bool is_of_levels;  /* y is in dB, so its axis need not start at 0 */
    bool is_over_sweep; /* x is a swept key */
    bool has_log_x;
    ll_list_text categories; /* of a key whose values are no numbers: they stand at 1, 2, 3... */
    bool has_uncoded_guide;
    bool has_envelope;             /* a guide along the highest of its curves */
    bool needs_overview;           /* a second figure, with all its measured curves in one panel */
    bool is_repeat;                /* of an earlier figure, so the report leaves it out */
    ll_plot_key wishes;            /* the user's title, labels, ranges and size */
    ll_list_text notes;            /* under the legend */
    const char *note_on_estimates; /* one of those, or NULL */
    size_t n_panels;
    ll_panel **panels;
    size_t n_names;
    const char **names;      /* by look */
    size_t n_measured_looks; /* they come first */
} ll_figure;

/* Where a curve goes in a figure. */
typedef struct ll_seat {
    const char *cell, *name; /* the title of its panel, which may be empty, and its own */
    ll_setting_list settings;
    bool is_unnamed;
} ll_seat;

typedef struct ll_gallery {
    ll_arena *arena;
    size_t n_figures;
    ll_figure **figures;
    /* A source has no other axis, so all that have this one are drawn against it. */
    bool is_on_esn0;
    size_t n_warnings;
    ll_error *warnings;
} ll_gallery;

/* Does nothing once there are LL_MAX_PLOT_WARNINGS. */
void ll_gallery_warn(ll_gallery *gallery, ll_place place, const char *format, ...) LL_PRINTF(3);

/* These find what has that name, or else add it. */
ll_figure *ll_figure_in(ll_gallery *gallery, ll_figure like);
ll_panel *ll_panel_in(ll_arena *arena, ll_figure *figure, const char *title);
ll_trace *ll_trace_in(ll_arena *arena, ll_figure *figure, ll_panel *panel, const char *name,
                      ll_stroke stroke);
ll_figure ll_figure_like(ll_quantity y, const char *x_label);
ll_figure *ll_rate_figure(ll_gallery *gallery, bool is_ber, const char *x_label,
                          const char *suffix);
size_t ll_look_of(ll_arena *arena, ll_figure *figure, const char *name);
/* Gives the panel. */
ll_panel *ll_add_mark(ll_arena *arena, ll_figure *figure, ll_seat seat, ll_stroke stroke,
                      ll_mark mark);
/* Unless the figure has it already. */
void ll_add_note(ll_arena *arena, ll_figure *figure, const char *note);
/* Gives the stroke for a mark of this standing, as a CSV file names it, and notes what it means. */
ll_stroke ll_mark_by_standing(ll_arena *arena, ll_figure *figure, const char *standing,
                              ll_mark *mark);
/* -1 for an upper bound, 1 for a lower bound, and 0 for a value. */
int ll_arrow_of(const ll_figure *figure, const ll_mark *mark);
/* Where the mark is drawn. NaN if it cannot be. */
double ll_height_of(const ll_figure *figure, const ll_mark *mark);
/* Two parts of a name, either of which may be empty. */
const char *ll_joined(ll_arena *arena, const char *first, const char *separator,
                      const char *second);

static inline bool ll_has_points(const ll_trace *trace) {
    return trace->stroke <= LL_STROKE_ESTIMATES;
}

/* ---- panels.c ---- */

void ll_sort_panels(ll_figure *figure);
/* Puts all curves into one panel, and adds its cell to the name of each. */
void ll_join_panels(ll_arena *arena, ll_figure *figure);
/* The figure that `needs_overview` asks for. */
ll_figure *ll_overview_of(ll_arena *arena, const ll_figure *figure);

/* ---- twins.c ---- */

/* Where an analysis gave several variants the same curve, keeps one. */
void ll_merge_twins(ll_arena *arena, ll_figure *figure);

/* ---- layout.c ---- */

/* Copies the untitled panel into all others, sorts the marks, sets the ranges, adds the guides,
 * drops what is empty, and splits figures of many panels. */
void ll_gallery_finish(ll_gallery *gallery);

/* ---- ranges.c ---- */

static inline bool ll_is_range(const double ends[2]) {
    return ends[0] < ends[1];
}

/* For a figure whose marks are sorted. */
void ll_set_ranges(ll_figure *figure);

/* ---- guides.c ---- */

void ll_add_guides(ll_arena *arena, const ll_figure *figure, ll_panel *panel);

/* ---- counts.c ---- */

/* Without a sweep the cell is empty; with one variant in a cell, the name is. */
ll_seat ll_seat_of(ll_arena *arena, const ll_description *run, size_t variant, size_t left_out);
/* With its full name, which starts with `source`, and is never empty. */
ll_seat ll_named_seat(ll_arena *arena, const ll_description *run, ll_seat seat, const char *source);
ll_mark ll_mark_of(const ll_result *result, ll_quantity y, double x);
/* `source` starts each curve's name. Only results that stand alone may be drawn against Es/N0. */
void ll_add_results(ll_gallery *gallery, const ll_results *results, const char *source,
                    bool stand_alone);
/* One rate of a variant of `run`, in its usual figure, which it gives. NULL if there is none. */
ll_figure *ll_add_rate(ll_gallery *gallery, const ll_description *run, const ll_result *result,
                       const char *source, ll_quantity y);
/* One quantity against the noise level, in a figure of the caller's. */
void ll_add_over_noise(ll_arena *arena, ll_figure *figure, const ll_results *results,
                       const char *source, ll_axes axes);
/* All variants in one panel. NULL if there is nothing to draw them against. */
ll_figure *ll_add_overview(ll_gallery *gallery, const ll_results *results, bool is_ber);

/* ---- sweeps.c ---- */

/* One quantity against a swept key, in a figure of the caller's. If the curves have different
 * targets, `names_targets` puts each in its curve's name. */
bool ll_add_over_sweep(ll_arena *arena, ll_figure *figure, const ll_results *results,
                       const char *source, ll_axes axes, bool names_targets, ll_error *error);

/* ---- sheet.c: a CSV file, however it was saved ---- */

typedef struct ll_sheet_row {
    size_t line, n_cells;
    const char **cells;
} ll_sheet_row;

typedef struct ll_sheet {
    const char *path;
    ll_sheet_row header;
    ll_sheet_row above; /* the last row before the header that holds anything */
    size_t n_rows;
    ll_sheet_row *rows;
} ll_sheet;

#define LL_NO_COLUMN SIZE_MAX

/* The header is the first row that has one of the columns `keys`, or is X, Y, X, Y... */
bool ll_sheet_read(ll_arena *arena, const char *path, const char *const *keys, ll_sheet *sheet,
                   ll_error *error);
/* As WebPlotDigitizer writes it, under a row of names. */
bool ll_is_xy_header(const ll_sheet_row *header);
/* Only letters and digits count, in either case. */
size_t ll_column_of(const ll_sheet_row *header, const char *const *names);
/* Empty if there is none. */
const char *ll_cell(const ll_sheet_row *row, size_t column);
/* NaN for an empty cell. */
bool ll_cell_number(const ll_sheet *sheet, const ll_sheet_row *row, size_t column, double *value,
                    ll_error *error);

/* ---- curve_file.c ---- */

/* Gives a sheet with a row for each point. `rate` is that of ll_plot_options. */
bool ll_read_curves(ll_gallery *gallery, const char *path, const char *rate, ll_sheet *sheet,
                    ll_error *error);

/* ---- tables.c ---- */

#define LL_EBN0_WORDS "ebn0_db", "ebn0", "ebno_db", "ebno"
#define LL_ESN0_WORDS "esn0_db", "esn0", "esno_db", "esno"
#define LL_EBN0_NAMES LL_NAMES(LL_EBN0_WORDS)
#define LL_ESN0_NAMES LL_NAMES(LL_ESN0_WORDS)

/* Rows that name a variant of `run`, which may be NULL, go to its panel. */
bool ll_add_error_rates(ll_gallery *gallery, const ll_sheet *sheet, const char *source,
                        const ll_description *run, ll_error *error);
bool ll_add_chart(ll_gallery *gallery, const ll_sheet *sheet, const char *source, ll_figure like,
                  ll_error *error);

/* ---- analyses.c ---- */

static inline bool ll_holds_error_rates(const ll_table_form *form) {
    return form->use == LL_TABLE_ERROR_RATES || form->use == LL_TABLE_CURVES;
}

typedef struct ll_saved_table {
    ll_table_form form;
    ll_sheet sheet;
} ll_saved_table;

typedef struct ll_saved_analysis {
    const char *type;
    size_t n_tables;
    ll_saved_table *tables; /* those that are shown */
    size_t n_remarks;
    ll_remark *remarks;
    size_t n_links;
    ll_remark *links; /* each variant, with the hash of its link as the text */
} ll_saved_analysis;

/* One of the things that are overlaid. */
typedef struct ll_source {
    const char *path;
    const char *name;    /* empty if it is the only one */
    ll_results *results; /* NULL if it holds none */
    ll_sheet sheet;      /* of a CSV file; its path is NULL for any other source */
    size_t n_analyses;
    ll_saved_analysis *analyses;
    ll_results *estimates; /* NULL if it holds none; the same as `results` if it holds only those */
} ll_source;

/* NULL if it holds no run. */
const ll_description *ll_run_of(const ll_source *source);
bool ll_read_analyses(ll_arena *arena, ll_source *source, ll_error *error);
bool ll_add_analyses(ll_gallery *gallery, const ll_source *source, ll_error *error);

/* ---- estimates.c ---- */

/* They continue their variants' curves, with hollow marks and a dashed line. */
void ll_add_estimates(ll_gallery *gallery, const ll_source *source);
/* For a figure that draws them as it would draw counts. */
void ll_note_estimates(ll_arena *arena, ll_figure *figure, const ll_results *estimates,
                       const char *source);

/* ---- sources.c ---- */

/* The usual figures of a source that has been read. */
bool ll_add_source(ll_gallery *gallery, const ll_source *source, ll_error *error);
/* The part of that which does not come from a run's counts. */
bool ll_add_tables(ll_gallery *gallery, const ll_source *source, ll_error *error);

/* ---- asked.c ---- */

/* Puts first the figures that the options and a pipeline's `plot` ask for, and `required`. */
bool ll_add_asked_figures(ll_gallery *gallery, const ll_plot_options *options,
                          const ll_source *sources, ll_error *error);

/* ---- data.c, script.c and pgfplots.c ---- */

void ll_write_data(FILE *file, const ll_figure *figure);
/* The script reads NAME.dat, and writes NAME.svg, NAME.png and NAME.pdf. */
void ll_write_script(FILE *file, const ll_figure *figure);
void ll_write_pgfplots(FILE *file, const ll_figure *figure);

/* ---- output.c ---- */

bool ll_output_folder(const char *path, ll_error *error);
FILE *ll_output_open(const char *path, ll_error *error);
bool ll_output_close(FILE *file, const char *path, ll_error *error);
bool ll_write_figures(const ll_gallery *gallery, const char *folder, ll_error *error);
bool ll_run_gnuplot(const ll_gallery *gallery, const char *folder, ll_error *error);

#endif
