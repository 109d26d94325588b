/* The numbers of a figure, for gnuplot and for people: a block for each curve. */
#include "present/plots/plots.h"

#include <math.h>

static void write_comment(FILE *file, const char *text) {
    for (; *text; text++) {
        fputc((unsigned char)*text < ' ' ? ' ' : *text, file);
    }
}

static void write_mark(FILE *file, const ll_figure *figure, const ll_mark *m) {
    const int arrow = ll_arrow_of(figure, m);
    const double none = NAN;
    const double values[] = {m->x,
                             arrow ? none : m->y,
                             arrow ? none : m->low,
                             arrow ? none : m->high,
                             arrow < 0 ? m->high : none,
                             arrow > 0 ? m->low : none};
    const size_t n_values = LL_COUNT(values) - !figure->is_of_levels;
    for (size_t i = 0; i < n_values; i++) {
        if (isfinite(values[i])) {
            ll_print(file, "%.7g", values[i]);
        } else {
            fputs(isnan(values[i]) ? "NaN" : values[i] > 0 ? "Inf" : "-Inf", file);
        }
        fputc(i + 1 < n_values ? ' ' : '\n', file);
    }
}

static void write_heading(FILE *file, const ll_figure *figure) {
    fputs(figure->is_of_levels
              ? "# x, y, the 95% interval of y; and where y is not known, a bound above and one "
                "below\n"
              : "# x, y, the 95% interval of y, and the upper bound of a point without errors\n",
          file);
    for (size_t i = 0; i < figure->categories.n_items; i++) {
        fprintf(file, "# x = %zu: ", i + 1);
        write_comment(file, figure->categories.items[i]);
        fputc('\n', file);
    }
    for (size_t i = 0; i < figure->notes.n_items; i++) {
        fputs("# ", file);
        write_comment(file, figure->notes.items[i]);
        fputc('\n', file);
    }
}

void ll_write_data(FILE *file, const ll_figure *figure) {
    size_t index = 0;
    write_heading(file, figure);
    for (size_t p = 0; p < figure->n_panels; p++) {
        const ll_panel *panel = figure->panels[p];
        for (size_t t = 0; t < panel->n_traces; t++, index++) {
            const ll_trace *trace = panel->traces[t];
            fprintf(file, "%s# index %zu: ", index ? "\n\n" : "", index);
            write_comment(file, panel->title);
            fputs(*panel->title ? ": " : "", file);
            write_comment(file, trace->name);
            fputs(trace->stroke == LL_STROKE_ESTIMATES ? " (estimated)\n"
                  : trace->stroke == LL_STROKE_JOINT   ? " (from measured to estimated)\n"
                                                       : "\n",
                  file);
            for (size_t i = 0; i < trace->n_marks; i++) {
                write_mark(file, figure, &trace->marks[i]);
            }
        }
    }
}
