/* A figure as a gnuplot script. */
#include "present/plots/canvas.h"

#include <math.h>

#define ARROW "head size screen 3.5 / width, 25 fixed linewidth 0.6"

/* Filled. Each hollow one has the number before. */
static const int point_types[] = {[LL_CIRCLE] = 7,
                                  [LL_SQUARE] = 5,
                                  [LL_TRIANGLE] = 9,
                                  [LL_DIAMOND] = 13,
                                  [LL_INVERTED_TRIANGLE] = 11};
static const double point_sizes[] = {[LL_CIRCLE] = 1,
                                     [LL_SQUARE] = 0.9,
                                     [LL_TRIANGLE] = 1.15,
                                     [LL_DIAMOND] = 1.2,
                                     [LL_INVERTED_TRIANGLE] = 1.15};

/* With these factors, a line width is in points in every format, and the type has 8 points. The PNG
 * has 300 pixels an inch. */
static const char terminals[] =
    "do for [format in \"svg png pdf\"] {\n"
    "    if (format eq \"svg\") {\n"
    "        set terminal svg size width * 4 / 3, height * 4 / 3 font \"Helvetica,Arial,sans-serif,"
    "10.67\" fontscale 1 linewidth 1.333 dashlength 2 background \"white\"\n"
    "        marker = 0.6\n"
    "    }\n"
    "    if (format eq \"png\") {\n"
    "        set terminal pngcairo size width * 25 / 6, height * 25 / 6 font \"Helvetica,8\" "
    "fontscale 3.125 linewidth 4.167 dashlength 4\n"
    "        marker = 2.6\n"
    "    }\n"
    "    if (format eq \"pdf\") {\n"
    "        set terminal pdfcairo size width / 72, height / 72 font \"Helvetica,8\" "
    "fontscale 0.75 linewidth 2 dashlength 2.9\n"
    "        marker = 0.65\n"
    "    }\n"
    "    set output name.\".\".format\n"
    "    set multiplot\n";

/* Within double quotes gnuplot runs what stands in backticks, and it finds macros and blocks
 * before it parses. Octal escapes are resolved after all that. */
static void write_letters(FILE *file, const char *text, bool has_markup) {
    for (; *text; text++) {
        if (has_markup && ll_energy_at(text)) {
            fprintf(file, "E_%c/N_0", ll_energy_at(text));
            text += strlen("b/N0");
        } else if (strchr("`@{}\\", *text)) {
            fprintf(file, "\\%o", (unsigned char)*text);
        } else {
            fprintf(file, "%s%c", *text == '"' ? "\\" : "", *text);
        }
    }
}

/* Subscripts need gnuplot's markup, which is safe only for text without its special signs. */
static void write_text(FILE *file, const char *text) {
    const bool has_markup =
        (strstr(text, "Eb/N0") || strstr(text, "Es/N0")) && !strpbrk(text, "^_@&~{}\\");
    fputc('"', file);
    write_letters(file, text, has_markup);
    fputs(has_markup ? "\" enhanced" : "\" noenhanced", file);
}

/* gnuplot takes dashes in line widths. */
static void write_line_style(FILE *file, ll_style style) {
    ll_print(file, "linecolor \"#%s\" linewidth %g dashtype %s", style.colour, style.line_width,
             *style.dashes > 0 ? "(" : "solid");
    for (const double *dash = style.dashes; *dash > 0; dash++) {
        ll_print(file, "%.3g%s", *dash / style.line_width, dash[1] > 0 ? "," : ")");
    }
}

/* Under a hollow marker, so that no line shows through it. */
static ll_style backing_of(ll_style style) {
    style.colour = "FFFFFF";
    style.is_hollow = false;
    return style;
}

static void write_point_style(FILE *file, ll_style style) {
    ll_print(file, "linecolor \"#%s\" linewidth 0.6 pointtype %d pointsize %g * marker",
             style.colour, point_types[style.marker] - style.is_hollow, point_sizes[style.marker]);
}

static void write_ticks(FILE *file, char axis, const ll_scale *scale, bool has_powers) {
    ll_print(file, "    set %crange [%.10g:%.10g]\n    set %ctics (", axis, scale->min, scale->max,
             axis);
    for (size_t i = 0; i < scale->n_ticks; i++) {
        const ll_tick *tick = &scale->ticks[i];
        fputs(i ? ", \"" : "\"", file);
        fputs(tick->is_power ? "10^{" : "", file);
        for (const char *c = scale->is_slanted ? "" : tick->text; *c;
             c++) { /* the text is a format */
            write_letters(file, *c == '%' ? "%%" : (char[]){*c, '\0'}, false);
        }
        ll_print(file, "%s\" %.10g%s", tick->is_power ? "}" : "", tick->at,
                 tick->is_minor ? " 1" : "");
    }
    fprintf(file, ") scale 0.6, 0.3 %s offset %s\n", has_powers ? "enhanced" : "noenhanced",
            axis == 'y' ? "0.5, 0" : "0, 0.3");
    for (size_t i = 0; scale->is_slanted && i < scale->n_ticks; i++) {
        fputs("    set label ", file);
        write_text(file, scale->ticks[i].text);
        ll_print(file, " at first %g, graph 0 offset 0, -0.5 right rotate by %d\n",
                 scale->ticks[i].at, LL_SLANT_DEGREES);
    }
}

static bool has_powers(const ll_scale *scale) {
    bool found = false;
    for (size_t i = 0; i < scale->n_ticks; i++) {
        found |= scale->ticks[i].is_power;
    }
    return found;
}

typedef struct contents {
    bool has_values, has_intervals, has_upper_bounds, has_lower_bounds;
} contents;

static contents contents_of(const ll_figure *figure, const ll_trace *trace) {
    contents c = {0};
    for (const ll_mark *m = trace->marks; m < trace->marks + trace->n_marks; m++) {
        const int arrow = ll_arrow_of(figure, m);
        const bool has_place = !isnan(ll_height_of(figure, m));
        c.has_values |= !arrow;
        c.has_intervals |= !arrow && !isnan(m->low) && !isnan(m->high);
        c.has_upper_bounds |= arrow < 0 && has_place;
        c.has_lower_bounds |= arrow > 0 && has_place;
    }
    return c;
}

static void start_element(FILE *file, size_t index) {
    fprintf(file, ", \\\n        data index %zu using ", index);
}

static void write_points(FILE *file, size_t index, int column, ll_style style) {
    if (style.is_hollow) {
        write_points(file, index, column, backing_of(style));
    }
    start_element(file, index);
    fprintf(file, "1:%d with points ", column);
    write_point_style(file, style);
}

static void write_bounds(FILE *file, const ll_scale *y, size_t index, int arrow, ll_style style) {
    const int column = arrow < 0 ? 5 : 6;
    start_element(file, index);
    if (y->is_logarithmic) {
        ll_print(file, "1:%d:(0):(%.6g * $%d)", column,
                 ll_moved_on(y, 1, arrow * LL_ARROW_LENGTH) - 1, column);
    } else {
        ll_print(file, "1:%d:(0):(%.6g)", column, ll_moved_on(y, 0, arrow * LL_ARROW_LENGTH));
    }
    fprintf(file, " with vectors " ARROW " linecolor \"#%s\"", style.colour);
    write_points(file, index, column, style);
}

static void write_trace(FILE *file, const ll_figure *figure, const ll_frame *frame,
                        const ll_trace *trace, size_t index) {
    const ll_style style = ll_style_of(figure, trace);
    const contents c = contents_of(figure, trace);
    if (c.has_values && style.line_width > 0) {
        start_element(file, index);
        fputs("1:2 with lines ", file);
        write_line_style(file, style);
    }
    if (c.has_intervals) {
        start_element(file, index);
        fprintf(file,
                "1:(low(3)):(0):(high(4) - low(3)) with vectors heads size screen 1.8 / width, 90 "
                "fixed linecolor \"#%s\" linewidth 0.5",
                style.colour);
    }
    if (c.has_values && style.marker != LL_NO_MARKER) {
        write_points(file, index, 2, style);
    }
    if (c.has_upper_bounds && style.marker != LL_NO_MARKER) {
        write_bounds(file, &frame->y, index, -1, style);
    }
    if (c.has_lower_bounds && style.marker != LL_NO_MARKER) {
        write_bounds(file, &frame->y, index, 1, style);
    }
}

/* gnuplot's own labels of the axes move with the format, and may run into the ticks. */
static void write_axis_labels(FILE *file, const ll_canvas *canvas, const ll_frame *frame) {
    for (size_t i = 0; i < canvas->x_label.n_items; i++) {
        fputs("    set label ", file);
        write_text(file, canvas->x_label.items[i]);
        ll_print(file, " at screen x(%.1f), y(%.1f) center\n", frame->left + frame->x.length / 2,
                 frame->x_label_at + (double)i * LL_LINE_HEIGHT);
    }
    for (size_t i = 0; i < canvas->y_label.n_items; i++) {
        fputs("    set label ", file);
        write_text(file, canvas->y_label.items[i]);
        ll_print(file, " at screen x(%.1f), y(%.1f) center rotate by 90\n",
                 frame->y_label_at + (double)i * LL_LINE_HEIGHT, frame->top + frame->y.length / 2);
    }
}

static void write_panel(FILE *file, const ll_canvas *canvas, const ll_frame *frame,
                        size_t first_index) {
    const ll_figure *figure = canvas->figure;
    const ll_panel *panel = frame->panel;
    ll_print(file,
             "\n    set margins at screen x(%.1f), at screen x(%.1f), at screen y(%.1f), at screen "
             "y(%.1f)\n",
             frame->left, frame->left + frame->x.length, frame->top + frame->y.length, frame->top);
    write_axis_labels(file, canvas, frame);
    write_ticks(file, 'x', &frame->x, has_powers(&frame->x));
    write_ticks(file, 'y', &frame->y, has_powers(&frame->y));
    ll_print(file, "    below = %.6g; above = %.6g\n    plot NaN",
             ll_moved_on(&frame->y, frame->y.min, -LL_ARROW_LENGTH),
             ll_moved_on(&frame->y, frame->y.max, LL_ARROW_LENGTH));
    for (int guides = 1; guides >= 0; guides--) { /* they lie underneath */
        for (size_t t = 0; t < panel->n_traces; t++) {
            const ll_trace *trace = panel->traces[t];
            if ((trace->stroke >= LL_STROKE_JOINT) == guides && !trace->is_off_plot) {
                write_trace(file, figure, frame, trace, first_index + t);
            }
        }
    }
    fputs("\n    unset label; unset arrow\n", file);
}

static void write_sample(FILE *file, const ll_sample *s) {
    const double middle = s->x + LL_SAMPLE_LENGTH / 2.0;
    if (s->arrow) {
        ll_print(file,
                 "    set arrow from screen x(%.1f), y(%.1f) to screen x(%.1f), y(%.1f) " ARROW
                 " linecolor \"black\"\n",
                 middle, s->y + s->arrow * 3.5, middle, s->y - s->arrow * 3.5);
        return;
    }
    if (s->style.line_width > 0) {
        ll_print(file,
                 "    set arrow from screen x(%.1f), y(%.1f) to screen x(%.1f), y(%.1f) nohead ",
                 s->x, s->y, s->x + LL_SAMPLE_LENGTH, s->y);
        write_line_style(file, s->style);
        fputc('\n', file);
    }
    for (int is_backing = s->style.is_hollow; is_backing >= 0 && s->style.marker != LL_NO_MARKER;
         is_backing--) {
        ll_print(file, "    set label at screen x(%.1f), y(%.1f) front point ", middle, s->y);
        write_point_style(file, is_backing ? backing_of(s->style) : s->style);
        fputc('\n', file);
    }
}

static void write_lettering(FILE *file, const ll_canvas *canvas) {
    fputs("\n    # The titles and the legend\n", file);
    for (size_t i = 0; i < canvas->n_letterings; i++) {
        const ll_lettering *l = &canvas->letterings[i];
        fputs("    set label ", file);
        write_text(file, l->text);
        ll_print(file, " at screen x(%.1f), y(%.1f)%s\n", l->x, l->y,
                 l->is_centred ? " center" : "");
    }
    for (size_t i = 0; i < canvas->n_samples; i++) {
        /* In an SVG, gnuplot 5.4 keeps the dashes of the line before unless the width changes. */
        ll_sample sample = canvas->samples[i];
        sample.style.line_width *= i % 2 ? 1.02 : 1;
        write_sample(file, &sample);
    }
}

static void write_settings(FILE *file, const ll_canvas *canvas) {
    const ll_figure *figure = canvas->figure;
    ll_print(file,
             "# Run \"gnuplot %s.gp\" in this folder. linkloom writes this file anew, so edit a "
             "copy.\nreset\nset encoding utf8\nname = \"%s\"\ndata = \"%s.dat\"\n\n"
             "# Lengths are in points, from the top left corner.\nwidth = %.1f\nheight = %.1f\n"
             "x(points) = points / width\ny(points) = 1 - points / height\n\n",
             figure->name, figure->name, figure->name, canvas->width, canvas->height);
    fputs("# An interval without an end runs off the plot.\n"
          "low(c) = strcol(c) eq \"-Inf\" ? below : column(c) < below ? below : column(c)\n"
          "high(c) = strcol(c) eq \"Inf\" ? above : column(c)\n\n"
          "unset key\nset clip two\nset border linewidth 0.5\n"
          "set grid xtics ytics linetype 1 linecolor \"#DDDDDD\" linewidth 0.4\n",
          file);
    fputs(figure->has_log_x ? "set logscale x\n" : "", file);
    fputs(figure->is_logarithmic ? "set logscale y\n" : "", file);
    fputc('\n', file);
}

void ll_write_script(FILE *file, const ll_figure *figure) {
    ll_arena arena = {0};
    const ll_canvas canvas = ll_canvas_of(&arena, figure);
    write_settings(file, &canvas);
    fputs(terminals, file);
    write_lettering(file, &canvas);
    for (size_t p = 0, index = 0; p < figure->n_panels; index += figure->panels[p++]->n_traces) {
        write_panel(file, &canvas, &canvas.frames[p], index);
    }
    fputs("    unset multiplot\n    unset output\n}\n", file);
    ll_arena_free(&arena);
}
