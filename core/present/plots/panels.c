/* The order of a figure's panels, and all of them as one. */
#include "present/plots/plots.h"

/* Each run gives its cells in order, but those of an overlay must be interleaved. */
void ll_sort_panels(ll_figure *figure) {
    for (size_t p = 1; p < figure->n_panels; p++) {
        ll_panel *panel = figure->panels[p];
        size_t at = p;
        for (; at && (ll_cell_precedes(panel->cell, figure->panels[at - 1]->cell) ||
                      !*figure->panels[at - 1]->title);
             at--) {
            figure->panels[at] = figure->panels[at - 1];
        }
        figure->panels[at] = panel;
    }
}

static ll_trace *renamed(ll_arena *arena, const ll_trace *trace, const char *cell) {
    ll_trace *copy = LL_NEW(arena, ll_trace, 1);
    *copy = *trace;
    copy->marks = memcpy(LL_NEW(arena, ll_mark, trace->n_marks), trace->marks,
                         trace->n_marks * sizeof *trace->marks);
    if (trace->series) {
        copy->variant = ll_joined(arena, trace->variant, ", ", cell);
        copy->name = ll_joined(arena, trace->source, ": ",
                               ll_joined(arena, copy->variant, ", ", trace->series));
    } else if (*cell) {
        copy->name = ll_joined(arena, trace->is_unnamed ? "" : trace->name, ", ", cell);
    }
    return copy;
}

static void join(ll_arena *arena, ll_figure *figure, bool takes_lines) {
    ll_panel *all = LL_NEW(arena, ll_panel, 1);
    all->title = "";
    for (size_t p = 0; p < figure->n_panels; p++) {
        const ll_panel *panel = figure->panels[p];
        for (size_t t = 0; t < panel->n_traces; t++) {
            if (takes_lines || ll_has_points(panel->traces[t])) {
                LL_APPEND(arena, ll_trace *, all->traces, all->n_traces,
                          renamed(arena, panel->traces[t], panel->title));
            }
        }
        for (size_t i = 0; i < panel->n_limits; i++) {
            LL_APPEND(arena, ll_limit, all->limits, all->n_limits, panel->limits[i]);
        }
    }
    figure->needs_overview = false;
    figure->panels = NULL;
    figure->n_panels = 0;
    LL_APPEND(arena, ll_panel *, figure->panels, figure->n_panels, all);
}

void ll_join_panels(ll_arena *arena, ll_figure *figure) {
    ll_sort_panels(figure);
    join(arena, figure, true);
}

ll_figure *ll_overview_of(ll_arena *arena, const ll_figure *figure) {
    ll_figure *overview = LL_NEW(arena, ll_figure, 1);
    *overview = *figure;
    overview->name = ll_format(arena, "%s-all", figure->name);
    join(arena, overview, false);
    overview->notes = (ll_list_text){0}; /* the others are on the lines that it leaves out */
    if (figure->note_on_estimates) {
        ll_add_note(arena, overview, figure->note_on_estimates);
    }
    return overview;
}
