#include "present/plots/plots.h"

#include <math.h>

void ll_gallery_warn(ll_gallery *gallery, ll_place place, const char *format, ...) {
    if (gallery->n_warnings == LL_MAX_PLOT_WARNINGS) {
        return;
    }
    ll_error warning;
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(&warning, LL_OK, place, format, arguments);
    va_end(arguments);
    LL_APPEND(gallery->arena, ll_error, gallery->warnings, gallery->n_warnings, warning);
}

ll_figure *ll_figure_in(ll_gallery *gallery, ll_figure like) {
    char *name = ll_format(gallery->arena, "%.100s", like.name);
    for (char *c = name; *c; c++) {
        const int letter = ll_lower_case(*c);
        const bool is_plain = (letter >= 'a' && letter <= 'z') || (*c >= '0' && *c <= '9');
        *c = (char)(is_plain ? letter : '-');
    }
    for (size_t i = 0; i < gallery->n_figures; i++) {
        if (strcmp(gallery->figures[i]->name, name) == 0) {
            return gallery->figures[i];
        }
    }
    ll_figure *figure = LL_NEW(gallery->arena, ll_figure, 1);
    *figure = like;
    figure->name = name;
    LL_APPEND(gallery->arena, ll_figure *, gallery->figures, gallery->n_figures, figure);
    return figure;
}

ll_panel *ll_panel_in(ll_arena *arena, ll_figure *figure, const char *title) {
    for (size_t i = 0; i < figure->n_panels; i++) {
        if (strcmp(figure->panels[i]->title, title) == 0) {
            return figure->panels[i];
        }
    }
    ll_panel *panel = LL_NEW(arena, ll_panel, 1);
    panel->title = title;
    LL_APPEND(arena, ll_panel *, figure->panels, figure->n_panels, panel);
    return panel;
}

size_t ll_look_of(ll_arena *arena, ll_figure *figure, const char *name) {
    for (size_t i = 0; i < figure->n_names; i++) {
        if (strcmp(figure->names[i], name) == 0) {
            return i;
        }
    }
    LL_APPEND(arena, const char *, figure->names, figure->n_names, name);
    return figure->n_names - 1;
}

ll_trace *ll_trace_in(ll_arena *arena, ll_figure *figure, ll_panel *panel, const char *name,
                      ll_stroke stroke) {
    for (size_t i = 0; i < panel->n_traces; i++) {
        if (panel->traces[i]->stroke == stroke && strcmp(panel->traces[i]->name, name) == 0) {
            return panel->traces[i];
        }
    }
    ll_trace *trace = LL_NEW(arena, ll_trace, 1);
    *trace = (ll_trace){.name = name, .stroke = stroke, .look = ll_look_of(arena, figure, name)};
    LL_APPEND(arena, ll_trace *, panel->traces, panel->n_traces, trace);
    return trace;
}

ll_figure *ll_rate_figure(ll_gallery *gallery, bool is_ber, const char *x_label,
                          const char *suffix) {
    const char *title = is_ber ? "Bit error rate" : "Frame error rate";
    const char *name = ll_joined(gallery->arena, is_ber ? "ber" : "fer", "-", suffix);
    if (gallery->is_on_esn0 && strcmp(x_label, LL_EBN0_LABEL) == 0) {
        name = ll_format(gallery->arena, "%s-ebn0", name);
    }
    return ll_figure_in(gallery, (ll_figure){.name = name,
                                             .title = title,
                                             .x_label = x_label,
                                             .y_label = title,
                                             .is_logarithmic = true,
                                             .has_uncoded_guide = is_ber});
}

double ll_height_of(const ll_figure *figure, const ll_mark *mark) {
    if (!figure->is_logarithmic || mark->y > 0) {
        return mark->y;
    }
    return mark->y == 0 && mark->high > 0 ? mark->high : (double)NAN;
}

const char *ll_joined(ll_arena *arena, const char *first, const char *separator,
                      const char *second) {
    return *second ? ll_join(arena, first, separator, second) : first;
}
