/* Curves differ in marker or dashes as well as in colour, so that they read in grey. Hollow markers
 * and even dashes are kept for estimates. */
#include "present/plots/canvas.h"

/* Okabe and Ito's colours without their yellow, and three of Tol's. */
static const char *const colours[] = {"0072B2", "D55E00", "009E73", "000000", "CC79A7",
                                      "882255", "E69F00", "332288", "56B4E9", "999933"};

static const double solid[] = {0};
static const double dotted[] = {1, 1.5, 0};
static const double dashed[] = {3, 2, 0};
static const double long_dashed[] = {7, 2, 0};
static const double dash_dot[] = {5, 1.5, 1, 1.5, 0};
static const double dash_dot_dot[] = {4, 1.5, 1, 1.5, 1, 1.5, 0};

static const double *const dashes_of_points[] = {solid, dotted, dash_dot, dash_dot_dot};
static const double *const dashes_of_lines[] = {solid,    long_dashed, dotted,
                                                dash_dot, dashed,      dash_dot_dot};
static const double *const dashes_of_guides[] = {solid, dashed, dotted, dash_dot};

static const double usual_width = 0.8;

const ll_style ll_style_of_estimates = {"000000", LL_CIRCLE, true, 0.8, dashed};

ll_style ll_style_of(const ll_figure *figure, const ll_trace *trace) {
    const size_t look = trace->look;
    ll_style style = {.colour = colours[look % LL_COUNT(colours)],
                      .marker = (ll_marker)(look % LL_NO_MARKER),
                      .line_width = usual_width,
                      .dashes = dashed};
    switch (trace->stroke) {
    case LL_STROKE_POINTS:
        style.dashes = dashes_of_points[look / LL_NO_MARKER % LL_COUNT(dashes_of_points)];
        style.line_width = figure->categories.n_items ? 0 : usual_width;
        return style;
    case LL_STROKE_ESTIMATES:
        style.is_hollow = true;
        return style;
    case LL_STROKE_LINE: /* beside measured curves, the first is not solid */
        style.dashes =
            dashes_of_lines[(look - figure->n_measured_looks + (figure->n_measured_looks > 0)) %
                            LL_COUNT(dashes_of_lines)];
        style.marker = trace->n_marks == 1 ? style.marker : LL_NO_MARKER;
        return style;
    case LL_STROKE_JOINT:
        style.marker = LL_NO_MARKER;
        return style;
    case LL_STROKE_GUIDE:
        return (ll_style){"808080", LL_NO_MARKER, false, 0.6,
                          dashes_of_guides[look % LL_COUNT(dashes_of_guides)]};
    case LL_STROKE_ENVELOPE:
        break;
    }
    return (ll_style){"CCCCCC", LL_NO_MARKER, false, 3.5, solid};
}
