#include "present/plots/plots.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_PANELS = 12,          /* in one file */
    DECADES_BELOW_POINTS = 3, /* that a computed line may add to the axis */
    MAX_DECADES = 16,
};

static int by_x(const void *a, const void *b) {
    const ll_mark *first = a;
    const ll_mark *second = b;
    return (first->x > second->x) - (first->x < second->x);
}

static void tidy_panel(const ll_figure *figure, ll_panel *panel) {
    size_t n_traces = 0;
    for (size_t t = 0; t < panel->n_traces; t++) {
        ll_trace *trace = panel->traces[t];
        size_t n_marks = 0;
        for (size_t i = 0; i < trace->n_marks; i++) {
            if (isfinite(trace->marks[i].x) && isfinite(ll_height_of(figure, &trace->marks[i]))) {
                trace->marks[n_marks++] = trace->marks[i];
            }
        }
        trace->n_marks = n_marks;
        if (n_marks && !figure->is_chart) {
            qsort(trace->marks, n_marks, sizeof *trace->marks, by_x);
        }
        if (n_marks) {
            panel->traces[n_traces++] = trace;
        }
    }
    panel->n_traces = n_traces;
}

/* What belongs to no cell of a sweep, such as a reference curve, is shown in each. */
static void tidy_figure(ll_arena *arena, ll_figure *figure) {
    const ll_panel *common = NULL;
    size_t n_panels = 0;
    for (size_t p = 0; p < figure->n_panels; p++) {
        ll_panel *panel = figure->panels[p];
        if (!*panel->title && figure->n_panels > 1) {
            common = panel;
        } else {
            figure->panels[n_panels++] = panel;
        }
    }
    figure->n_panels = 0;
    for (size_t p = 0; p < n_panels; p++) {
        ll_panel *panel = figure->panels[p];
        for (size_t t = 0; common && t < common->n_traces; t++) {
            LL_APPEND(arena, ll_trace *, panel->traces, panel->n_traces, common->traces[t]);
        }
        for (size_t i = 0; common && i < common->n_limits; i++) {
            LL_APPEND(arena, ll_limit, panel->limits, panel->n_limits, common->limits[i]);
        }
        tidy_panel(figure, panel);
        if (panel->n_traces) {
            figure->panels[figure->n_panels++] = panel;
        }
    }
}

typedef struct extent {
    double x_min, x_max, y_min, y_max;
    double lowest_point; /* of those that were measured */
} extent;

static const extent nothing = {INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY};

static void take_in(extent *e, const ll_figure *figure, const ll_panel *panel) {
    for (size_t t = 0; t < panel->n_traces; t++) {
        const ll_trace *trace = panel->traces[t];
        for (const ll_mark *m = trace->marks; m < trace->marks + trace->n_marks; m++) {
            const double y = ll_height_of(figure, m);
            const double foot = m->y == y ? y : y / 3; /* room for the arrow of a bound */
            e->x_min = fmin(e->x_min, m->x);
            e->x_max = fmax(e->x_max, m->x);
            e->y_min = fmin(e->y_min, foot);
            e->y_max = fmax(e->y_max, fmax(y, m->high));
            if (trace->stroke == LL_STROKE_POINTS) {
                e->lowest_point = fmin(e->lowest_point, foot);
            }
        }
    }
}

/* All panels share the vertical range, so that the eye can compare them. */
static void set_ranges(const ll_figure *figure, const extent *all, ll_panel *panel) {
    extent own = nothing;
    take_in(&own, figure, panel);
    const double margin =
        own.x_max > own.x_min ? (own.x_max - own.x_min) / 30 : fmax(0.5, fabs(own.x_max) / 100);
    panel->x_min = figure->is_chart ? 0 : own.x_min - margin;
    panel->x_max = figure->is_chart ? 1 : own.x_max + margin;
    if (figure->is_logarithmic) {
        const double top = ceil(log10(all->y_max) - 1e-9);
        const double deepest = isfinite(all->lowest_point)
                                   ? floor(log10(all->lowest_point)) - DECADES_BELOW_POINTS
                                   : top - MAX_DECADES;
        panel->y_max = pow(10, top);
        panel->y_min = pow(10, fmin(top - 1, fmax(floor(log10(all->y_min)), deepest)));
    } else {
        panel->y_min = figure->is_chart ? 0 : fmin(0, all->y_min);
        panel->y_max = figure->is_chart || all->y_max <= 0 ? 1 : 1.05 * all->y_max;
    }
}

static void add_pages(ll_gallery *gallery, const ll_figure *figure) {
    for (size_t first = 0; first < figure->n_panels; first += MAX_PANELS) {
        ll_figure *page = LL_NEW(gallery->arena, ll_figure, 1);
        *page = *figure;
        page->panels += first;
        page->n_panels = ll_smaller(MAX_PANELS, figure->n_panels - first);
        if (first) {
            page->name = ll_format(gallery->arena, "%s.%zu", figure->name, first / MAX_PANELS + 1);
        }
        LL_APPEND(gallery->arena, ll_figure *, gallery->figures, gallery->n_figures, page);
    }
}

void ll_gallery_finish(ll_gallery *gallery) {
    const ll_gallery draft = *gallery;
    gallery->figures = NULL;
    gallery->n_figures = 0;
    for (size_t f = 0; f < draft.n_figures; f++) {
        ll_figure *figure = draft.figures[f];
        extent all = nothing;
        ll_merge_twins(draft.arena, figure);
        tidy_figure(draft.arena, figure);
        for (size_t p = 0; p < figure->n_panels; p++) {
            take_in(&all, figure, figure->panels[p]);
        }
        for (size_t p = 0; p < figure->n_panels; p++) {
            set_ranges(figure, &all, figure->panels[p]);
            ll_add_guides(draft.arena, figure, figure->panels[p]);
        }
        add_pages(gallery, figure);
    }
}
