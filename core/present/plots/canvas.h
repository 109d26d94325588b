/* A figure laid out on paper, so that gnuplot and pgfplots draw the same. Lengths are in points,
 * and y runs down from the top edge. */
#ifndef LL_CANVAS_H
#define LL_CANVAS_H

#include "present/plots/plots.h"

enum {
    LL_POINTS_PER_INCH = 72,
    LL_TYPE_SIZE = 8,
    LL_LINE_HEIGHT = 10,
    LL_SAMPLE_LENGTH = 20, /* in the legend */
    LL_ARROW_LENGTH = 9,
    LL_SLANT_DEGREES = 40,
};

/* ---- styles.c ---- */

typedef enum ll_marker {
    LL_CIRCLE,
    LL_SQUARE,
    LL_TRIANGLE,
    LL_DIAMOND,
    LL_INVERTED_TRIANGLE,
    LL_NO_MARKER
} ll_marker;

typedef struct ll_style {
    const char *colour; /* RRGGBB */
    ll_marker marker;
    bool is_hollow;
    double line_width;    /* 0 for no line */
    const double *dashes; /* on, off, on, off... and then 0. Only the 0 for a solid line */
} ll_style;

ll_style ll_style_of(const ll_figure *figure, const ll_trace *trace);
/* What stands for all estimates in a legend. */
extern const ll_style ll_style_of_estimates;

/* ---- lettering.c ---- */

/* An estimate that holds for Helvetica and for TeX's usual fonts. */
double ll_length_of(const char *text);
/* Very long text is cut short. */
ll_list_text ll_break_lines(ll_arena *arena, const char *text, double length);
/* 'b' or 's' if the text starts with Eb/N0 or Es/N0, which get subscripts. Otherwise 0. */
char ll_energy_at(const char *text);

/* ---- ticks.c ---- */

typedef struct ll_tick {
    double at;
    const char *text; /* may be empty */
    bool is_power;    /* the text is an exponent of 10 */
    bool is_minor;
} ll_tick;

typedef struct ll_scale {
    double min, max;
    bool is_logarithmic;
    double length;
    size_t n_ticks;
    ll_tick *ticks;
    double longest_text;
    bool is_slanted; /* the texts, which do not fit side by side */
} ll_scale;

ll_scale ll_x_scale_of(ll_arena *arena, const ll_figure *figure, const ll_panel *panel,
                       double length);
ll_scale ll_y_scale_of(ll_arena *arena, const ll_figure *figure, const ll_panel *panel,
                       double length);
/* The value that lies so many points beyond `value`. */
double ll_moved_on(const ll_scale *scale, double value, double points);

/* ---- canvas.c ---- */

typedef struct ll_frame {
    const ll_panel *panel;
    double left, top; /* of the box in which the curves lie */
    ll_scale x, y;
    double x_label_at, y_label_at; /* the middles of their first lines */
} ll_frame;

/* One line. y is at its middle. */
typedef struct ll_lettering {
    double x, y;
    const char *text;
    bool is_centred;
} ll_lettering;

/* In a legend. It starts at x. */
typedef struct ll_sample {
    double x, y;
    ll_style style;
    int arrow; /* as ll_arrow_of gives it. If so, it is only that arrow */
} ll_sample;

typedef struct ll_canvas {
    ll_arena *arena;
    const ll_figure *figure;
    double width, height;
    ll_list_text x_label, y_label; /* their lines */
    ll_frame *frames;              /* one for each panel */
    size_t n_letterings;
    ll_lettering *letterings;
    size_t n_samples;
    ll_sample *samples;
} ll_canvas;

/* For a finished figure. */
ll_canvas ll_canvas_of(ll_arena *arena, const ll_figure *figure);
double ll_width_of_figure(const ll_figure *figure);

/* ---- legend.c ---- */

/* Each of these starts at `top`, and gives the height that it takes. */
double ll_add_lines(ll_canvas *canvas, const char *text, ll_lettering top, double length);
/* With a panel, the guides that only it has. With NULL, all else and the notes. It starts at
 * `left`, or as far left of that as it needs, down to `edge`. */
double ll_add_legend(ll_canvas *canvas, const ll_panel *panel, double edge, double left,
                     double right, double top);

#endif
