/* A figure as a gnuplot script and its data. Lengths are in pixels of the SVG. */
#include "present/plots/plots.h"

#include <linkloom/sdk/text_reader.h>

#include <math.h>

enum {
    PLOT_WIDTH = 460,
    PLOT_HEIGHT = 330,
    CHART_SIDE = 340,
    LEFT = 72,
    RIGHT = 20,
    TOP = 14,
    TITLE_HEIGHT = 20,
    AXIS_HEIGHT = 58,
    KEY_ROW = 17,
    KEY_SAMPLE = 62,
    LETTER_WIDTH = 7,
    MAX_LETTERS = 120,
};

/* Okabe and Ito's colours without their yellow, and three of Tol's. Markers and dashes differ too,
 * for print in grey. */
static const char *const colours[] = {"0072B2", "D55E00", "009E73", "000000", "CC79A7",
                                      "E69F00", "56B4E9", "882255", "332288", "999933"};
static const int markers[] = {7, 4, 9, 12, 11, 6, 5, 8, 13, 2, 10};
static const char *const dashes[] = {"solid", "(8,4)", "(3,3)", "(10,4,2,4)", "(16,5)"};
static const char *const guide_dashes[] = {"solid", "(6,5)", "(2,4)", "(10,4,2,4)"};
static const char bound_note[] = "no errors: 95% upper bound";

typedef struct grid {
    int n_columns, n_rows;
    int plot_width, plot_height, top;
    int cell_width, cell_height;
    int n_key_columns, n_key_rows;
} grid;

static int count_letters(const char *text) {
    return (int)ll_smaller((size_t)ll_width_of(text), MAX_LETTERS);
}

/* Within double quotes gnuplot runs what stands in backticks, and it finds macros and blocks
 * before it parses. Octal escapes are resolved after all that. */
static void write_text(FILE *file, const char *text) {
    fputc('"', file);
    for (int count = 0; *text; text++) {
        const unsigned char c = (unsigned char)*text;
        count += ll_starts_character(*text);
        if (count > MAX_LETTERS) {
            fputs("...", file);
            break;
        }
        if (strchr("`@{}\\", c)) {
            fprintf(file, "\\%o", c);
        } else {
            fprintf(file, "%s%c", c == '"' ? "\\" : "", c < ' ' || c == 0x7F ? ' ' : c);
        }
    }
    fputs("\" noenhanced", file);
}

static size_t count_bounds(const ll_figure *figure, const ll_trace *trace) {
    size_t count = 0;
    for (size_t i = 0; figure->is_logarithmic && i < trace->n_marks; i++) {
        count += trace->marks[i].y == 0;
    }
    return count;
}

static bool has_bounds(const ll_figure *figure, const ll_panel *panel) {
    bool found = false;
    for (size_t t = 0; t < panel->n_traces; t++) {
        found |= count_bounds(figure, panel->traces[t]) > 0;
    }
    return found;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

/* The key lies below the plot, where it hides no curve. */
static grid grid_of(const ll_figure *figure) {
    const int n_panels = (int)figure->n_panels;
    grid g = {.n_columns = n_panels == 4 || n_panels < 3 ? larger(1, (n_panels > 1) * 2) : 3,
              .plot_width = figure->is_chart ? CHART_SIDE : PLOT_WIDTH,
              .plot_height = figure->is_chart ? CHART_SIDE : PLOT_HEIGHT,
              .top = TOP + (*figure->panels[0]->title ? TITLE_HEIGHT : 0)};
    int n_entries = 0;
    int n_letters = 0;
    int n_title_letters = 0;
    for (int p = 0; p < n_panels; p++) {
        const ll_panel *panel = figure->panels[p];
        const bool has_note = has_bounds(figure, panel);
        n_entries = larger(n_entries, (int)panel->n_traces + has_note);
        n_letters = larger(n_letters, has_note ? count_letters(bound_note) : 0);
        n_title_letters = larger(n_title_letters, count_letters(panel->title));
        for (size_t t = 0; t < panel->n_traces; t++) {
            n_letters = larger(n_letters, count_letters(panel->traces[t]->name));
        }
    }
    const int entry_width = KEY_SAMPLE + n_letters * LETTER_WIDTH;
    const int widest = larger(entry_width, n_title_letters * LETTER_WIDTH);
    g.cell_width = LEFT + larger(g.plot_width, widest) + RIGHT;
    g.plot_width = figure->is_chart ? g.plot_width : g.cell_width - LEFT - RIGHT;
    g.n_key_columns = larger(1, g.plot_width / entry_width);
    g.n_key_rows = (n_entries + g.n_key_columns - 1) / g.n_key_columns;
    g.cell_height = g.top + g.plot_height + AXIS_HEIGHT + g.n_key_rows * KEY_ROW + TOP;
    g.n_rows = (n_panels + g.n_columns - 1) / g.n_columns;
    return g;
}

static void write_axes(FILE *file, const ll_figure *figure) {
    const bool is_ebn0 = strcmp(figure->x_label, LL_EBN0_LABEL) == 0;
    fputs("set xlabel ", file);
    if (is_ebn0 || strcmp(figure->x_label, LL_ESN0_LABEL) == 0) {
        fprintf(file, "\"E_%c/N_0 (dB)\"", is_ebn0 ? 'b' : 's');
    } else {
        write_text(file, figure->x_label);
    }
    fputs("\nset ylabel ", file);
    write_text(file, figure->y_label);
    fputs("\nset grid xtics ytics linetype 1 linecolor \"#DDDDDD\" linewidth 0.6\n"
          "set clip two\n",
          file);
    if (figure->is_logarithmic) {
        fputs("set logscale y\nset format y \"10^{%L}\"\nset ytics 10\nset mytics 10\n", file);
    }
    for (size_t i = 0; i < figure->n_names; i++) {
        fprintf(file,
                "set style line %zu linecolor \"#%s\" linewidth 1.5 dashtype %s pointtype %d "
                "pointsize 0.8\n",
                i + 1, colours[i % LL_COUNT(colours)], dashes[i % LL_COUNT(dashes)],
                markers[i % LL_COUNT(markers)]);
    }
}

static void write_trace(FILE *file, const ll_figure *figure, const ll_trace *trace, size_t index) {
    const size_t style = trace->look + 1;
    const size_t n_bounds = count_bounds(figure, trace);
    bool has_intervals = false;
    for (size_t i = 0; i < trace->n_marks; i++) {
        has_intervals |=
            trace->marks[i].y > 0 && isfinite(trace->marks[i].low + trace->marks[i].high);
    }
    if (n_bounds == trace->n_marks) {
        fputs("keyentry with ", file);
    } else {
        fprintf(file, "data index %zu using 1:2 with ", index);
    }
    if (trace->stroke == LL_STROKE_GUIDE) {
        fprintf(file, "lines linecolor \"#888888\" dashtype %s", guide_dashes[trace->look]);
    } else {
        const bool has_markers = trace->stroke == LL_STROKE_POINTS || trace->n_marks == 1;
        fprintf(file, "%s linestyle %zu", has_markers ? "linespoints" : "lines", style);
    }
    fputs(" title ", file);
    write_text(file, trace->name);
    if (has_intervals) {
        fprintf(
            file,
            ", \\\n        data index %zu using 1:3:(0):($4 - $3) with vectors heads "
            "size screen 3 / width, 90 fixed linestyle %zu linewidth 0.8 dashtype solid notitle",
            index, style);
    }
    if (n_bounds) {
        fprintf(file,
                ", \\\n        data index %zu using 1:5 with points linestyle %zu notitle"
                ", \\\n        data index %zu using 1:5:(0):(-0.6 * $5) with vectors head "
                "size screen 7 / width, 25 fixed linestyle %zu linewidth 1 dashtype solid notitle",
                index, style, index, style);
    }
}

static void write_panel(FILE *file, const ll_figure *figure, const grid *g, size_t p,
                        size_t first_index) {
    const ll_panel *panel = figure->panels[p];
    const int left = (int)p % g->n_columns * g->cell_width + LEFT;
    const int top = (g->n_rows - (int)p / g->n_columns) * g->cell_height - g->top;
    const int bottom = top - g->plot_height;
    ll_arena arena = {0};
    fprintf(file,
            "\n    set margins at screen %d / width, at screen %d / width, at screen %d / height, "
            "at screen %d / height\n"
            "    set key at screen %d / width, %d / height left top Left reverse samplen 3.5 "
            "vertical maxrows %d\n",
            left, left + g->plot_width, bottom, top, left - 8, bottom - AXIS_HEIGHT, g->n_key_rows);
    fputs(ll_format(&arena, "    set xrange [%.6g:%.6g]\n    set yrange [%.6g:%.6g]\n",
                    panel->x_min, panel->x_max, panel->y_min, panel->y_max),
          file);
    ll_arena_free(&arena);
    if (*panel->title) {
        fputs("    set title ", file);
        write_text(file, panel->title);
        fputs(" offset 0, -0.6\n", file);
    }
    for (size_t t = 0; t < panel->n_traces; t++) {
        fputs(t ? ", \\\n        " : "    plot ", file);
        write_trace(file, figure, panel->traces[t], first_index + t);
    }
    if (has_bounds(figure, panel)) {
        fprintf(file,
                ", \\\n        keyentry with points pointtype \"\xE2\x86\x93\" textcolor \"black\" "
                "title \"%s\"",
                bound_note);
    }
    fputc('\n', file);
}

void ll_write_script(FILE *file, const ll_figure *figure) {
    const grid g = grid_of(figure);
    fprintf(file,
            "# Run \"gnuplot %s.gp\" in this folder. linkloom writes this file anew, so edit a "
            "copy.\nreset\nset encoding utf8\nname = \"%s\"\ndata = \"%s.dat\"\nwidth = %d.0\n"
            "height = %d.0\n\n",
            figure->name, figure->name, figure->name, g.n_columns * g.cell_width,
            g.n_rows * g.cell_height);
    write_axes(file, figure);
    fputs("\ndo for [format in \"svg png pdf\"] {\n"
          "    set key spacing (format eq \"svg\" ? 0.95 : 1.2)\n"
          "    if (format eq \"svg\") {\n"
          "        set terminal svg size width, height font \"Helvetica,Arial,sans-serif,12\" "
          "fontscale 1 background \"white\"\n"
          "    }\n"
          "    if (format eq \"png\") {\n"
          "        set terminal pngcairo size 2 * width, 2 * height font \"Helvetica,9\" "
          "fontscale 2 linewidth 2 pointscale 2 dashlength 2\n"
          "    }\n"
          "    if (format eq \"pdf\") {\n"
          "        set terminal pdfcairo size width / 96, height / 96 font \"Helvetica,9\" "
          "fontscale 0.75 linewidth 0.75 pointscale 0.75 dashlength 1.5\n"
          "    }\n"
          "    set output name.\".\".format\n"
          "    set multiplot\n",
          file);
    for (size_t p = 0, index = 0; p < figure->n_panels; index += figure->panels[p++]->n_traces) {
        write_panel(file, figure, &g, p, index);
    }
    fputs("    unset multiplot\n    unset output\n}\n", file);
}

static void write_comment(FILE *file, const char *text) {
    for (; *text; text++) {
        fputc((unsigned char)*text < ' ' ? ' ' : *text, file);
    }
}

static void write_marks(FILE *file, const ll_figure *figure, const ll_trace *trace) {
    ll_arena arena = {0};
    for (const ll_mark *m = trace->marks; m < trace->marks + trace->n_marks; m++) {
        const bool is_bound = figure->is_logarithmic && m->y == 0;
        const double none = NAN;
        const double values[] = {m->x, is_bound ? none : m->y, is_bound ? none : m->low,
                                 is_bound ? none : m->high, is_bound ? m->high : none};
        for (size_t i = 0; i < LL_COUNT(values); i++) {
            fprintf(file, "%s%c", isnan(values[i]) ? "NaN" : ll_format(&arena, "%.7g", values[i]),
                    i + 1 < LL_COUNT(values) ? ' ' : '\n');
        }
    }
    ll_arena_free(&arena);
}

void ll_write_data(FILE *file, const ll_figure *figure) {
    size_t index = 0;
    fputs("# x, y, the 95% interval of y, and the upper bound of a point without errors\n", file);
    for (size_t p = 0; p < figure->n_panels; p++) {
        const ll_panel *panel = figure->panels[p];
        for (size_t t = 0; t < panel->n_traces; t++, index++) {
            fprintf(file, "%s# index %zu: ", index ? "\n\n" : "", index);
            write_comment(file, panel->title);
            fputs(*panel->title ? ": " : "", file);
            write_comment(file, panel->traces[t]->name);
            fputc('\n', file);
            write_marks(file, figure, panel->traces[t]);
        }
    }
}
