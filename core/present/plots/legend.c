/* The legend lies below the plot, where it hides no curve. Short entries stand in columns. */
#include "present/plots/canvas.h"

#include <math.h>
#include <stdlib.h>

enum {
    SAMPLE_GAP = 4, /* between a sample and its text */
    COLUMN_GAP = 8,
    NOTES_GAP = 2,
};

typedef struct entry {
    const char *text;
    bool has_sample;
    ll_sample sample;
    size_t look;
} entry;

typedef struct entries {
    size_t count;
    entry *items;
} entries;

static void add_entry(ll_arena *arena, entries *list, entry item) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i].text, item.text) == 0) {
            return;
        }
    }
    LL_APPEND(arena, entry, list->items, list->count, item);
}

static bool has_like(const ll_panel *panel, const ll_trace *trace, ll_stroke stroke) {
    for (size_t t = 0; t < panel->n_traces; t++) {
        const ll_trace *other = panel->traces[t];
        if (other->stroke == stroke && other->look == trace->look &&
            other->is_off_plot == trace->is_off_plot && strcmp(other->name, trace->name) == 0) {
            return true;
        }
    }
    return false;
}

/* A curve has one look in all panels, but their limits may differ. */
static bool is_shared(const ll_figure *figure, const ll_trace *trace) {
    bool is_in_all = true;
    for (size_t p = 0; p < figure->n_panels; p++) {
        is_in_all &= has_like(figure->panels[p], trace, trace->stroke);
    }
    return is_in_all || (trace->stroke != LL_STROKE_GUIDE && !trace->is_off_plot);
}

static void add_traces(const ll_canvas *canvas, const ll_panel *panel, bool shared, bool guides,
                       entries *list) {
    for (size_t t = 0; t < panel->n_traces; t++) {
        /* Backwards for guides, so that limits, which may be only named, come last. */
        const ll_trace *trace = panel->traces[guides ? panel->n_traces - 1 - t : t];
        const bool is_continuation =
            trace->stroke == LL_STROKE_JOINT ||
            (trace->stroke == LL_STROKE_ESTIMATES && has_like(panel, trace, LL_STROKE_POINTS));
        const bool needs_no_name =
            trace->is_unnamed && canvas->figure->n_names == 1 && !trace->is_off_plot;
        if (!is_continuation && !needs_no_name && is_shared(canvas->figure, trace) == shared &&
            (trace->stroke >= LL_STROKE_GUIDE) == guides) {
            const char *remark = trace->is_off_plot ? " (off plot)" : "";
            add_entry(canvas->arena, list,
                      (entry){.text = ll_format(canvas->arena, "%s%s", trace->name, remark),
                              .has_sample = !trace->is_off_plot,
                              .look = trace->look,
                              .sample = {.style = ll_style_of(canvas->figure, trace)}});
        }
    }
}

static const char *meaning_of_arrow(const ll_figure *figure, int arrow) {
    return figure->is_logarithmic ? "no errors: 95% upper bound"
           : arrow > 0            ? "needs more than this"
                                  : "needs less than this";
}

static void add_symbols(const ll_canvas *canvas, const ll_panel *panel, entries *list) {
    const ll_figure *figure = canvas->figure;
    for (size_t t = 0; t < panel->n_traces; t++) {
        const ll_trace *trace = panel->traces[t];
        if (trace->stroke == LL_STROKE_ESTIMATES) {
            add_entry(canvas->arena, list,
                      (entry){.text = "estimated",
                              .has_sample = true,
                              .sample = {.style = ll_style_of_estimates}});
        }
        for (const ll_mark *m = trace->marks; m < trace->marks + trace->n_marks; m++) {
            const int arrow = ll_arrow_of(figure, m);
            if (arrow && !isnan(ll_height_of(figure, m))) {
                add_entry(canvas->arena, list,
                          (entry){.text = meaning_of_arrow(figure, arrow),
                                  .has_sample = true,
                                  .sample = {.arrow = arrow}});
            }
        }
    }
}

static int by_look(const void *a, const void *b) {
    const entry *first = a;
    const entry *second = b;
    return (first->look > second->look) - (first->look < second->look);
}

static entries entries_of(const ll_canvas *canvas, const ll_panel *panel) {
    const ll_figure *figure = canvas->figure;
    entries list = {0};
    if (panel) {
        add_traces(canvas, panel, false, false, &list);
        add_traces(canvas, panel, false, true, &list);
        return list;
    }
    for (size_t p = 0; p < figure->n_panels; p++) {
        add_traces(canvas, figure->panels[p], true, false, &list);
    }
    if (list.count) {
        qsort(list.items, list.count, sizeof *list.items, by_look);
    }
    for (size_t p = 0; p < figure->n_panels; p++) {
        add_symbols(canvas, figure->panels[p], &list);
    }
    for (size_t p = 0; p < figure->n_panels; p++) {
        add_traces(canvas, figure->panels[p], true, true, &list);
    }
    return list;
}

static double indent_of(const entry *item) {
    return item->has_sample ? LL_SAMPLE_LENGTH + SAMPLE_GAP : 0;
}

static double length_of_entry(const entry *item) {
    return indent_of(item) + ll_length_of(item->text);
}

double ll_add_lines(ll_canvas *canvas, const char *text, ll_lettering top, double length) {
    const ll_list_text lines = ll_break_lines(canvas->arena, text, length);
    for (size_t i = 0; i < lines.n_items; i++) {
        const ll_lettering line = {top.x, top.y + ((double)i + 0.5) * LL_LINE_HEIGHT,
                                   lines.items[i], top.is_centred};
        LL_APPEND(canvas->arena, ll_lettering, canvas->letterings, canvas->n_letterings, line);
    }
    return (double)lines.n_items * LL_LINE_HEIGHT;
}

static double add_entries(ll_canvas *canvas, entries list, double left, double room, double top) {
    const double half = (room - COLUMN_GAP) / 2;
    double column = 0;
    for (size_t i = 0; i < list.count; i++) {
        const double length = length_of_entry(&list.items[i]);
        column = length <= half ? fmax(column, length + COLUMN_GAP) : column;
    }
    double x = 0;
    double y = top;
    double bottom = top;
    for (entry *item = list.items; item && item < list.items + list.count; item++) {
        const bool is_long = length_of_entry(item) > half;
        if (is_long || x + column - COLUMN_GAP > room + 1e-6) {
            x = 0;
            y = bottom;
        }
        item->sample.x = left + x;
        item->sample.y = y + LL_LINE_HEIGHT / 2.0;
        if (item->has_sample) {
            LL_APPEND(canvas->arena, ll_sample, canvas->samples, canvas->n_samples, item->sample);
        }
        const ll_lettering start = {.x = left + x + indent_of(item), .y = y};
        bottom = y + fmax(ll_add_lines(canvas, item->text, start, room - indent_of(item)),
                          LL_LINE_HEIGHT);
        x += is_long ? 2 * room : column;
    }
    return bottom - top;
}

double ll_add_legend(ll_canvas *canvas, const ll_panel *panel, double edge, double left,
                     double right, double top) {
    const ll_list_text notes = panel ? (ll_list_text){0} : canvas->figure->notes;
    const entries list = entries_of(canvas, panel);
    bool needs_room = notes.n_items > 0;
    for (size_t i = 0; i < list.count; i++) {
        const double length = length_of_entry(&list.items[i]);
        needs_room |=
            length > right - left || (list.count > 2 && 2 * length + COLUMN_GAP > right - left);
    }
    left = needs_room ? edge : left;
    double height = add_entries(canvas, list, left, right - left, top);
    height += notes.n_items ? NOTES_GAP : 0;
    for (size_t i = 0; i < notes.n_items; i++) {
        height += ll_add_lines(canvas, notes.items[i], (ll_lettering){.x = left, .y = top + height},
                               right - left);
    }
    return height;
}
