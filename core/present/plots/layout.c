#include "present/plots/plots.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_PANELS = 12 /* in one file */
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
            const ll_mark *mark = &trace->marks[i];
            /* A missed target stays even if it has no place, so that no line passes over it. */
            if (isfinite(mark->x) && (isinf(mark->y) || !isnan(ll_height_of(figure, mark)))) {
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

/* From the last measured point before the first estimate. */
static void add_joint(ll_arena *arena, ll_panel *panel, const ll_trace *estimates) {
    const ll_mark *last = NULL;
    for (size_t t = 0; t < panel->n_traces; t++) {
        const ll_trace *trace = panel->traces[t];
        const bool is_its_own = trace->stroke == LL_STROKE_POINTS && trace->look == estimates->look;
        for (size_t i = 0; is_its_own && i < trace->n_marks; i++) {
            const ll_mark *mark = &trace->marks[i];
            last = mark->y > 0 && mark->x <= estimates->marks->x ? mark : last;
        }
    }
    if (last && last->x < estimates->marks->x && estimates->marks->y > 0) {
        ll_trace *joint = LL_NEW(arena, ll_trace, 1);
        *joint = (ll_trace){.name = estimates->name,
                            .stroke = LL_STROKE_JOINT,
                            .look = estimates->look,
                            .n_marks = 2,
                            .marks = LL_NEW(arena, ll_mark, 2)};
        joint->marks[0] = (ll_mark){last->x, last->y, NAN, NAN};
        joint->marks[1] = (ll_mark){estimates->marks->x, estimates->marks->y, NAN, NAN};
        LL_APPEND(arena, ll_trace *, panel->traces, panel->n_traces, joint);
    }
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
            ll_trace *copy = LL_NEW(arena, ll_trace, 1);
            *copy = *common->traces[t];
            copy->marks = memcpy(LL_NEW(arena, ll_mark, copy->n_marks), copy->marks,
                                 copy->n_marks * sizeof *copy->marks);
            LL_APPEND(arena, ll_trace *, panel->traces, panel->n_traces, copy);
        }
        for (size_t i = 0; common && i < common->n_limits; i++) {
            LL_APPEND(arena, ll_limit, panel->limits, panel->n_limits, common->limits[i]);
        }
        tidy_panel(figure, panel);
        for (size_t t = 0; t < panel->n_traces; t++) {
            if (panel->traces[t]->stroke == LL_STROKE_ESTIMATES) {
                add_joint(arena, panel, panel->traces[t]);
            }
        }
        if (panel->n_traces) {
            figure->panels[figure->n_panels++] = panel;
        }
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

static void finish_figure(ll_gallery *gallery, ll_figure *figure) {
    ll_merge_twins(gallery->arena, figure);
    tidy_figure(gallery->arena, figure);
    ll_set_ranges(figure);
    for (size_t p = 0; p < figure->n_panels; p++) {
        ll_add_guides(gallery->arena, figure, figure->panels[p]);
    }
    add_pages(gallery, figure);
}

void ll_gallery_finish(ll_gallery *gallery) {
    const ll_gallery draft = *gallery;
    gallery->figures = NULL;
    gallery->n_figures = 0;
    for (size_t f = 0; f < draft.n_figures; f++) {
        ll_figure *figure = draft.figures[f];
        ll_sort_panels(figure);
        if (figure->needs_overview) {
            finish_figure(gallery, ll_overview_of(draft.arena, figure));
        }
        finish_figure(gallery, figure);
    }
}
