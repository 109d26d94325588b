#include "present/plots/plots.h"

#include <linkloom/rare.h>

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

static char *made_plain(char *name) {
    for (char *c = name; *c; c++) {
        const int letter = ll_lower_case(*c);
        const bool is_plain = (letter >= 'a' && letter <= 'z') || (*c >= '0' && *c <= '9');
        *c = (char)(is_plain ? letter : '-');
    }
    return name;
}

void ll_name_asked_figure(const ll_plot_options *options, char name[LL_MAX_FIGURE_NAME + 1]) {
    const char *y = options->y ? options->y : options->x ? "plot" : "";
    (void)snprintf(name, LL_MAX_FIGURE_NAME + 1, "%s%s%s", y, options->x ? "-" : "",
                   options->x ? options->x : "");
    made_plain(name);
}

ll_figure *ll_figure_in(ll_gallery *gallery, ll_figure like) {
    const char *name = made_plain(ll_format(gallery->arena, "%.*s", LL_MAX_FIGURE_NAME, like.name));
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

ll_figure ll_figure_like(ll_quantity y, const char *x_label) {
    static const char *const titles[][2] = {
        [LL_Y_BER] = {"Bit error rate", "Bit error rate"},
        [LL_Y_FER] = {"Frame error rate", "Frame error rate"},
        [LL_Y_REQUIRED] = {"Required Eb/N0", "Eb/N0 (dB) for the target"},
        [LL_Y_THROUGHPUT] = {"Throughput", "Right bits per symbol"},
        [LL_Y_ITERATIONS] = {"Mean iterations", "Mean iterations"}};
    return (ll_figure){.name = ll_names_of_quantities[y],
                       .title = titles[y][0],
                       .x_label = x_label,
                       .y_label = titles[y][1],
                       .is_logarithmic = y <= LL_Y_FER,
                       .is_of_levels = y == LL_Y_REQUIRED,
                       .has_uncoded_guide = y == LL_Y_BER,
                       .has_envelope = y == LL_Y_THROUGHPUT};
}

ll_figure *ll_rate_figure(ll_gallery *gallery, bool is_ber, const char *x_label,
                          const char *suffix) {
    ll_figure like = ll_figure_like(is_ber ? LL_Y_BER : LL_Y_FER, x_label);
    like.name = ll_joined(gallery->arena, like.name, "-", suffix);
    like.is_over_sweep = *suffix != '\0';
    if (gallery->is_on_esn0 && strcmp(x_label, LL_EBN0_LABEL) == 0) {
        like.name = ll_format(gallery->arena, "%s-ebn0", like.name);
    }
    return ll_figure_in(gallery, like);
}

ll_panel *ll_add_mark(ll_arena *arena, ll_figure *figure, ll_seat seat, ll_stroke stroke,
                      ll_mark mark) {
    ll_panel *panel = ll_panel_in(arena, figure, seat.cell);
    ll_trace *trace = ll_trace_in(arena, figure, panel, seat.name, stroke);
    panel->cell = seat.settings;
    trace->is_unnamed = seat.is_unnamed;
    LL_APPEND(arena, ll_mark, trace->marks, trace->n_marks, mark);
    return panel;
}

void ll_add_note(ll_arena *arena, ll_figure *figure, const char *note) {
    for (size_t i = 0; i < figure->notes.n_items; i++) {
        if (strcmp(figure->notes.items[i], note) == 0) {
            return;
        }
    }
    ll_list_text_add(arena, &figure->notes, note);
}

int ll_arrow_of(const ll_figure *figure, const ll_mark *mark) {
    if (isinf(mark->y)) {
        return mark->y > 0 ? 1 : -1;
    }
    return figure->is_logarithmic && mark->y == 0 ? -1 : 0;
}

double ll_height_of(const ll_figure *figure, const ll_mark *mark) {
    const int arrow = ll_arrow_of(figure, mark);
    const double y = arrow < 0 ? mark->high : arrow > 0 ? mark->low : mark->y;
    return isfinite(y) && (y > 0 || !figure->is_logarithmic) ? y : (double)NAN;
}

const char *ll_joined(ll_arena *arena, const char *first, const char *separator,
                      const char *second) {
    return *second ? ll_join(arena, first, separator, second) : first;
}

/* A doubtful estimate is most likely too low, so its bar has no upper end. */
ll_stroke ll_mark_by_standing(ll_arena *arena, ll_figure *figure, const char *standing,
                              ll_mark *mark) {
    const bool is_doubtful = ll_same_name(standing, ll_standing_name(LL_DOUBTFUL));
    if (!is_doubtful && !ll_same_name(standing, ll_standing_name(LL_ESTIMATED))) {
        return LL_STROKE_POINTS;
    }
    figure->note_on_estimates = "Hollow marks are estimated from lost frames, not counted.";
    ll_add_note(arena, figure, figure->note_on_estimates);
    if (is_doubtful) {
        mark->high = INFINITY;
        ll_add_note(arena, figure, "An estimate whose bar has no top is doubtful.");
    }
    return LL_STROKE_ESTIMATES;
}
