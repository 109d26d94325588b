/* The ranges of the axes. Measured points set them, and computed lines may add only a little. */
#include "present/plots/plots.h"

#include <math.h>

enum {
    DECADES_BELOW_POINTS = 3, /* that a computed line may add */
    MAX_DECADES = 16,         /* of a figure that has only lines */
    LEAST_RATIO_FOR_LOG_X = 8,
};

static const double arrow_share = 0.09; /* of the vertical range, that a bound's arrow needs */

typedef struct extent {
    double x_min, x_max, y_min, y_max;
    double lowest_arrow, highest_arrow; /* where they start */
} extent;

static const extent nothing = {INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY};

static void take_mark(extent *e, const ll_figure *figure, const ll_mark *m) {
    const double y = ll_height_of(figure, m);
    const int arrow = ll_arrow_of(figure, m);
    e->x_min = fmin(e->x_min, m->x);
    e->x_max = fmax(e->x_max, m->x);
    e->y_min = fmin(e->y_min, figure->is_of_levels && !arrow && isfinite(m->low) ? m->low : y);
    e->y_max = fmax(e->y_max, !arrow && isfinite(m->high) ? fmax(y, m->high) : y);
    e->lowest_arrow = arrow < 0 ? fmin(e->lowest_arrow, y) : e->lowest_arrow;
    e->highest_arrow = arrow > 0 ? fmax(e->highest_arrow, y) : e->highest_arrow;
}

static bool shows(const ll_figure *figure, const ll_mark *m) {
    const double *range = figure->wishes.x_range;
    return !ll_is_range(range) || (range[0] <= m->x && m->x <= range[1]);
}

static void take_points(extent *e, const ll_figure *figure, const ll_panel *panel) {
    for (size_t t = 0; t < panel->n_traces; t++) {
        const ll_trace *trace = panel->traces[t];
        for (size_t i = 0; ll_has_points(trace) && i < trace->n_marks; i++) {
            if (shows(figure, &trace->marks[i])) {
                take_mark(e, figure, &trace->marks[i]);
            }
        }
    }
}

/* A line counts where it is near the points, and where it goes on to their right, as an error floor
 * does. One that plunges out of the plot anyway counts only down to the lowest point. */
static void take_line(extent *e, const ll_figure *figure, const ll_trace *line, extent points) {
    const bool has_points = points.x_min <= points.x_max;
    const double left = points.x_min - fmax(points.x_max - points.x_min, 1) / 4;
    const double deepest =
        figure->is_logarithmic ? points.y_min / pow(10, DECADES_BELOW_POINTS) : -HUGE_VAL;
    const bool plunges = line->marks[line->n_marks - 1].y < deepest;
    bool is_first = true;
    for (const ll_mark *m = line->marks; m < line->marks + line->n_marks; m++) {
        const bool is_near = m->x >= left && m->y >= deepest;
        const bool counts = is_first || !plunges || m->y >= points.y_min || m->x > points.x_max;
        if (shows(figure, m) && (!has_points || (is_near && counts))) {
            take_mark(e, figure, m);
            is_first = false;
        }
    }
}

static void take_lines(extent *e, const ll_figure *figure, const ll_panel *panel, double y_min) {
    extent points = nothing;
    take_points(&points, figure, panel);
    points.y_min = y_min;
    for (size_t t = 0; t < panel->n_traces; t++) {
        if (panel->traces[t]->stroke == LL_STROKE_LINE) {
            take_line(e, figure, panel->traces[t], points);
        }
    }
}

/* Whether the values of a sweep lie more evenly on a logarithmic axis, as 1, 2, 4, 8 do. */
static bool suits_log_x(const ll_figure *figure, const extent *all) {
    const double *wish = figure->wishes.x_range;
    if (!figure->is_over_sweep || figure->categories.n_items || all->x_min < 1e-100 ||
        all->x_max > 1e100 || all->x_max < LEAST_RATIO_FOR_LOG_X * all->x_min ||
        (ll_is_range(wish) && wish[0] <= 0)) {
        return false;
    }
    double widest = 0;
    double widest_log = 0;
    for (size_t p = 0; p < figure->n_panels; p++) {
        for (size_t t = 0; t < figure->panels[p]->n_traces; t++) {
            const ll_trace *trace = figure->panels[p]->traces[t];
            for (const ll_mark *m = trace->marks + 1; m < trace->marks + trace->n_marks; m++) {
                widest = fmax(widest, m->x - m[-1].x);
                widest_log = fmax(widest_log, log(m->x / m[-1].x));
            }
        }
    }
    return widest_log / log(all->x_max / all->x_min) < widest / (all->x_max - all->x_min);
}

static void set_x_range(const ll_figure *figure, extent own, ll_panel *panel) {
    if (own.x_min > own.x_max) { /* all lies outside the user's range */
        own.x_min = own.x_max = 1;
    }
    const double span = own.x_max - own.x_min;
    const double margin = figure->categories.n_items ? 0.5
                          : span > 0                 ? span / 25
                                                     : fmax(0.5, fabs(own.x_max) / 100);
    const double factor = span > 0 ? pow(own.x_max / own.x_min, 1.0 / 25) : 2;
    panel->x_min = figure->has_log_x ? own.x_min / factor : own.x_min - margin;
    panel->x_max = figure->has_log_x ? own.x_max * factor : own.x_max + margin;
}

static void set_log_y_range(const ll_figure *figure, const extent *all, bool has_points,
                            ll_panel *panel) {
    const bool is_empty = all->y_min > all->y_max;
    double top = is_empty ? 0 : fmax(ceil(log10(all->y_max) - 1e-9), -299);
    double bottom = is_empty ? -1 : log10(all->y_min);
    bottom = fmin(bottom, log10(all->lowest_arrow) - arrow_share * fmax(top - bottom, 1));
    bottom = fmin(floor(bottom), top - 1);
    /* The uncoded curve is a landmark that is worth one decade. */
    if (figure->has_uncoded_guide && !figure->is_over_sweep && top < -1 && top >= -2) {
        top++;
    }
    panel->y_max = pow(10, top);
    panel->y_min = pow(10, fmax(bottom, has_points ? -300 : fmax(top - MAX_DECADES, -300)));
}

static void set_y_range(const ll_figure *figure, const extent *all, ll_panel *panel) {
    if (!figure->is_of_levels || all->y_min > all->y_max) {
        panel->y_min = fmin(0, all->y_min);
        panel->y_max = all->y_max > 0 ? 1.05 * all->y_max : 1;
        return;
    }
    const double span = fmax(all->y_max - all->y_min, 0.2);
    const double arrow = 1.5 * arrow_share * span;
    panel->y_min = fmin(all->y_min - span / 15, all->lowest_arrow - arrow);
    panel->y_max = fmax(all->y_max + span / 15, all->highest_arrow + arrow);
}

/* A cell with a floor may be known to need more than 100 dB. That would squeeze the curves, so the
 * bound moves next to them, where it is weaker but still true. */
static void pull_in_bounds(const ll_figure *figure, const extent *values, const ll_panel *panel) {
    const double *wish = figure->wishes.y_range;
    const double reach = fmax(values->y_max - values->y_min, 0.5) / 6;
    const double arrow = 1.2 * arrow_share * (wish[1] - wish[0]);
    const double top = ll_is_range(wish) ? wish[1] - arrow : values->y_max + reach;
    const double bottom = ll_is_range(wish) ? wish[0] + arrow : values->y_min - reach;
    for (size_t t = 0; isfinite(top) && t < panel->n_traces; t++) {
        const ll_trace *trace = panel->traces[t];
        for (ll_mark *m = trace->marks; m < trace->marks + trace->n_marks; m++) {
            m->low = isinf(m->y) && m->low > top ? top : m->low;
            m->high = isinf(m->y) && m->high < bottom ? bottom : m->high;
        }
    }
}

static extent extent_of_values(const ll_figure *figure) {
    extent values = nothing;
    for (size_t p = 0; p < figure->n_panels; p++) {
        for (size_t t = 0; t < figure->panels[p]->n_traces; t++) {
            const ll_trace *trace = figure->panels[p]->traces[t];
            for (size_t i = 0; i < trace->n_marks; i++) {
                if (isfinite(trace->marks[i].y)) {
                    take_mark(&values, figure, &trace->marks[i]);
                }
            }
        }
    }
    return values;
}

static void take_wish(const double wish[2], bool is_log, double *min, double *max) {
    if (ll_is_range(wish) && (wish[0] > 0 || !is_log)) {
        *min = wish[0];
        *max = wish[1];
    }
}

static bool lies_outside(const ll_figure *figure, const ll_panel *panel, const ll_trace *trace) {
    extent own = nothing;
    for (size_t i = 0; i < trace->n_marks; i++) {
        take_mark(&own, figure, &trace->marks[i]);
    }
    return own.y_min <= own.y_max && (own.x_max < panel->x_min || own.x_min > panel->x_max ||
                                      own.y_max < panel->y_min || own.y_min > panel->y_max);
}

/* All panels share the vertical range, so that the eye can compare them. */
void ll_set_ranges(ll_figure *figure) {
    const extent values = extent_of_values(figure);
    extent points = nothing;
    for (size_t p = 0; p < figure->n_panels; p++) {
        pull_in_bounds(figure, &values, figure->panels[p]);
        take_points(&points, figure, figure->panels[p]);
    }
    extent all = points;
    for (size_t p = 0; p < figure->n_panels; p++) {
        take_lines(&all, figure, figure->panels[p], points.y_min);
    }
    figure->has_log_x = suits_log_x(figure, &all);
    for (size_t p = 0; p < figure->n_panels; p++) {
        ll_panel *panel = figure->panels[p];
        extent own = nothing;
        take_points(&own, figure, panel);
        take_lines(&own, figure, panel, points.y_min);
        set_x_range(figure, figure->is_over_sweep ? all : own, panel);
        if (figure->is_logarithmic) {
            set_log_y_range(figure, &all, points.x_min <= points.x_max, panel);
        } else {
            set_y_range(figure, &all, panel);
        }
        if (figure->is_chart) {
            panel->x_min = panel->y_min = 0;
            panel->x_max = panel->y_max = 1;
        }
        take_wish(figure->wishes.x_range, false, &panel->x_min, &panel->x_max);
        take_wish(figure->wishes.y_range, figure->is_logarithmic, &panel->y_min, &panel->y_max);
        for (size_t t = 0; t < panel->n_traces; t++) {
            panel->traces[t]->is_off_plot = lies_outside(figure, panel, panel->traces[t]);
        }
    }
}
