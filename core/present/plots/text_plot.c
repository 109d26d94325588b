/* A plot in characters, for the end of a run in a terminal. */
#include "present/plots/plots.h"
#include "present/text/text.h"

#include <math.h>

enum {
    N_COLUMNS = 61,
    MAX_ROWS = 17
};

static const char symbols[] = "*o+x#@%&=$";

typedef struct canvas {
    char cells[MAX_ROWS][N_COLUMNS + 1];
    double x_min, x_max;
    int top, n_decades, rows_per_decade;
} canvas;

static void put(canvas *c, double x, double log_y, char symbol) {
    const long column = lround((x - c->x_min) / (c->x_max - c->x_min) * (N_COLUMNS - 1));
    const long row = lround((c->top - log_y) * c->rows_per_decade);
    if (column >= 0 && column < N_COLUMNS && row >= 0 &&
        row <= (long)c->n_decades * c->rows_per_decade) {
        char *cell = &c->cells[row][column];
        if (symbol != '.' || *cell == ' ') {
            *cell = symbol;
        }
    }
}

static bool draw_trace(canvas *c, const ll_trace *trace, char symbol) {
    bool has_bounds = false;
    for (const ll_mark *m = trace->marks; m < trace->marks + trace->n_marks; m++) {
        has_bounds |= m->y == 0;
        put(c, m->x, log10(m->y > 0 ? m->y : m->high), (char)(m->y > 0 ? symbol : 'v'));
        if (m > trace->marks && m->y > 0 && m[-1].y > 0) {
            const int n_dots = (int)((m->x - m[-1].x) / (c->x_max - c->x_min) * N_COLUMNS / 2);
            for (int i = 1; i < n_dots; i++) {
                const double share = (double)i / n_dots;
                put(c, m[-1].x + share * (m->x - m[-1].x),
                    log10(m[-1].y) + share * log10(m->y / m[-1].y), '.');
            }
        }
    }
    return has_bounds;
}

static void print_canvas(FILE *file, ll_arena *arena, canvas *c, const ll_figure *figure) {
    fprintf(file, "\n%s\n", figure->y_label);
    for (int row = 0; row <= c->n_decades * c->rows_per_decade; row++) {
        const bool is_decade = row % c->rows_per_decade == 0;
        int length = N_COLUMNS;
        while (length && c->cells[row][length - 1] == ' ') {
            length--;
        }
        fprintf(file, "%6s %c%.*s\n",
                is_decade ? ll_format(arena, "1e%d", c->top - row / c->rows_per_decade) : "",
                is_decade ? '+' : '|', length, c->cells[row]);
    }
    fputs("        ", file);
    for (int column = 0; column < N_COLUMNS; column++) {
        fputc(column % 15 ? '-' : '+', file);
    }
    fputs("\n        ", file);
    for (int i = 0; i <= 4; i++) {
        fprintf(file, "%-*s", i < 4 ? 15 : 0,
                ll_format(arena, "%.4g", c->x_min + (c->x_max - c->x_min) * i / 4));
    }
    fputc('\n', file);
    const int margin = 8 + (int)fmax(N_COLUMNS - ll_width_of(figure->x_label), 0) / 2;
    ll_print_wrapped(file, margin, "%*s%s", margin, "", figure->x_label);
}

static void print_panel(FILE *file, ll_arena *arena, const ll_figure *figure) {
    const ll_panel *panel = figure->panels[0];
    canvas c = {.x_min = INFINITY, .x_max = -INFINITY, .top = (int)lround(log10(panel->y_max))};
    size_t n_curves = 0;
    for (; n_curves < panel->n_traces && panel->traces[n_curves]->stroke != LL_STROKE_GUIDE;
         n_curves++) {
        const ll_trace *trace = panel->traces[n_curves];
        c.x_min = fmin(c.x_min, trace->marks[0].x);
        c.x_max = fmax(c.x_max, trace->marks[trace->n_marks - 1].x);
    }
    if (c.x_min >= c.x_max) {
        return;
    }
    c.n_decades = (int)fmin(c.top - round(log10(panel->y_min)), MAX_ROWS - 1);
    c.rows_per_decade = (int)fmin((MAX_ROWS - 1) / (double)c.n_decades, 4);
    memset(c.cells, ' ', sizeof c.cells);
    const size_t n_shown = ll_smaller(n_curves, strlen(symbols));
    bool has_bounds = false;
    for (size_t t = n_shown; t-- > 0;) {
        has_bounds |= draw_trace(&c, panel->traces[t], symbols[t]);
    }
    print_canvas(file, arena, &c, figure);
    for (size_t t = 0; n_curves > 1 && t < n_shown; t++) {
        ll_print_wrapped(file, 10, "        %c %s", symbols[t], panel->traces[t]->name);
    }
    if (n_shown < n_curves) {
        fprintf(file, "        and %zu more, which --out DIR draws\n", n_curves - n_shown);
    }
    fputs(has_bounds ? "        v no errors: an upper bound\n" : "", file);
}

void ll_text_plot_write(FILE *file, const ll_results *results) {
    ll_arena arena = {0};
    ll_gallery gallery = {.arena = &arena};
    const ll_experiment_info *info = ll_experiment_describe(ll_results_experiment(results));
    const ll_figure *figure =
        ll_add_overview(&gallery, results, info->variants[0]->target_fer <= 0);
    ll_gallery_finish(&gallery);
    if (figure && figure->n_panels) {
        print_panel(file, &arena, figure);
    }
    ll_arena_free(&arena);
}
