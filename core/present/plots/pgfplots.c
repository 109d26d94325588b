/* A figure as a picture for LaTeX's package pgfplots, with its numbers in it. */
#include "present/plots/canvas.h"

#include <math.h>
#include <stdlib.h>

enum {
    GREATEST_REACH = 4000 /* points beyond an axis. TeX's lengths end at 16384 */
};

static const char *const markers[] = {[LL_CIRCLE] = "*, mark size=1.8pt",
                                      [LL_SQUARE] = "square*, mark size=1.6pt",
                                      [LL_TRIANGLE] = "triangle*, mark size=2.4pt",
                                      [LL_DIAMOND] = "diamond*, mark size=2.5pt",
                                      [LL_INVERTED_TRIANGLE] = "triangle*, mark size=2.4pt"};

/* What TeX would take for a command, or print as another sign. Greek letters and signs of
 * mathematics are here because pdfLaTeX knows them only by name. */
static const char *const spellings[][2] = {{"\\", "\\textbackslash{}"},
                                           {"{", "\\{"},
                                           {"}", "\\}"},
                                           {"$", "\\$"},
                                           {"&", "\\&"},
                                           {"#", "\\#"},
                                           {"%", "\\%"},
                                           {"_", "\\_"},
                                           {"^", "\\textasciicircum{}"},
                                           {"~", "\\textasciitilde{}"},
                                           {"<", "$<$"},
                                           {">", "$>$"},
                                           {"|", "$|$"},
                                           {"\"", "\\texttt{\\char34}"},
                                           {"`", "\\textasciigrave{}"},
                                           {"[", "{[}"},
                                           {"]", "{]}"},
                                           {"Eb/N0", "$E_b/N_0$"},
                                           {"Es/N0", "$E_s/N_0$"},
                                           {"α", "$\\alpha$"},
                                           {"β", "$\\beta$"},
                                           {"γ", "$\\gamma$"},
                                           {"δ", "$\\delta$"},
                                           {"ε", "$\\varepsilon$"},
                                           {"ζ", "$\\zeta$"},
                                           {"η", "$\\eta$"},
                                           {"θ", "$\\theta$"},
                                           {"κ", "$\\kappa$"},
                                           {"λ", "$\\lambda$"},
                                           {"μ", "$\\mu$"},
                                           {"ν", "$\\nu$"},
                                           {"ξ", "$\\xi$"},
                                           {"π", "$\\pi$"},
                                           {"ρ", "$\\rho$"},
                                           {"σ", "$\\sigma$"},
                                           {"τ", "$\\tau$"},
                                           {"φ", "$\\varphi$"},
                                           {"χ", "$\\chi$"},
                                           {"ψ", "$\\psi$"},
                                           {"ω", "$\\omega$"},
                                           {"Γ", "$\\Gamma$"},
                                           {"Δ", "$\\Delta$"},
                                           {"Θ", "$\\Theta$"},
                                           {"Λ", "$\\Lambda$"},
                                           {"Π", "$\\Pi$"},
                                           {"Σ", "$\\Sigma$"},
                                           {"Φ", "$\\Phi$"},
                                           {"Ψ", "$\\Psi$"},
                                           {"Ω", "$\\Omega$"},
                                           {"≤", "$\\leq$"},
                                           {"≥", "$\\geq$"},
                                           {"≈", "$\\approx$"},
                                           {"≠", "$\\neq$"},
                                           {"∞", "$\\infty$"},
                                           {"−", "$-$"}};

static void write_text(FILE *file, const char *text) {
    for (const char *at = text; *at;) {
        size_t i = 0;
        while (i < LL_COUNT(spellings) &&
               strncmp(at, spellings[i][0], strlen(spellings[i][0])) != 0) {
            i++;
        }
        const bool is_minus =
            *at == '-' && (at == text || at[-1] == ' ') && at[1] >= '0' && at[1] <= '9';
        if (i < LL_COUNT(spellings)) {
            fputs(spellings[i][1], file);
            at += strlen(spellings[i][0]);
        } else if (is_minus) {
            fputs("$-$", file);
            at++;
        } else { /* the braces keep -- and '' from becoming one sign */
            fprintf(file, "%c%s", (unsigned char)*at < ' ' ? ' ' : *at,
                    at[1] == *at && strchr("-',", *at) ? "{}" : "");
            at++;
        }
    }
}

static void write_style(FILE *file, ll_style style) {
    const unsigned long rgb = strtoul(style.colour, NULL, 16);
    ll_print(file, "color={rgb,255:red,%lu;green,%lu;blue,%lu}, line width=%gpt", rgb >> 16,
             rgb >> 8 & 0xFF, rgb & 0xFF, style.line_width > 0 ? style.line_width : 0.8);
    fputs(*style.dashes > 0 ? ", dash pattern=" : "", file);
    for (size_t i = 0; style.dashes[i] > 0; i++) {
        ll_print(file, "%s%s %gpt", i ? " " : "", i % 2 ? "off" : "on", style.dashes[i]);
    }
    if (style.marker != LL_NO_MARKER) {
        fprintf(file, ", mark=%s, mark options={solid, line width=0.6pt%s%s}",
                markers[style.marker], style.is_hollow ? ", fill=white" : "",
                style.marker == LL_INVERTED_TRIANGLE ? ", rotate=180" : "");
    }
}

static void write_place(FILE *file, const ll_frame *frame, const char *prefix, double x, double y) {
    const ll_scale *const scales[] = {&frame->x, &frame->y};
    const double values[] = {x, y};
    fprintf(file, "(%s", prefix);
    for (size_t i = 0; i < 2; i++) {
        const ll_scale *s = scales[i];
        const double least =
            fmax(ll_moved_on(s, s->min, -GREATEST_REACH), s->is_logarithmic ? 1e-300 : -HUGE_VAL);
        const double most = fmin(ll_moved_on(s, s->max, GREATEST_REACH), 1e300);
        ll_print(file, "%.7g%c", fmin(fmax(values[i], least), most), i ? ')' : ',');
    }
}

static bool is_inside(const ll_scale *scale, double value) {
    return scale->min <= value && value <= scale->max;
}

/* Its interval, or the arrow of a bound. */
static void write_stem(FILE *file, const ll_figure *figure, const ll_frame *frame, const ll_mark *m,
                       size_t index) {
    const int arrow = ll_arrow_of(figure, m);
    const double y = ll_height_of(figure, m);
    if (!is_inside(&frame->x, m->x) || isnan(y) || (!arrow && (isnan(m->low) || isnan(m->high)))) {
        return;
    }
    fprintf(file, "\\draw[curve%zu, %s] ", index, arrow ? "bound" : "interval");
    write_place(file, frame, "axis cs:", m->x, arrow ? y : m->low);
    fputs(" -- ", file);
    write_place(file, frame, "axis cs:", m->x,
                arrow ? ll_moved_on(&frame->y, y, arrow * LL_ARROW_LENGTH) : m->high);
    fputs(";\n", file);
}

/* Either its values or its bounds. A bound leaves a gap in the line. */
static void write_marks(FILE *file, const ll_figure *figure, const ll_frame *frame,
                        const ll_trace *trace, size_t index, bool bounds) {
    const bool has_line = !bounds && ll_style_of(figure, trace).line_width > 0;
    size_t n_written = 0;
    for (const ll_mark *m = trace->marks; m < trace->marks + trace->n_marks; m++) {
        const double y = ll_height_of(figure, m);
        if ((ll_arrow_of(figure, m) != 0) == bounds && !isnan(y)) {
            if (!n_written) {
                fprintf(file, "\\addplot[curve%zu%s] coordinates {", index,
                        has_line ? "" : ", only marks");
            }
            fputs(n_written++ % 5 ? " " : "\n  ", file);
            write_place(file, frame, "", m->x, y);
        } else if (n_written && has_line) {
            fputs("};\n", file);
            n_written = 0;
        }
    }
    fputs(n_written ? "};\n" : "", file);
}

static void write_trace(FILE *file, const ll_figure *figure, const ll_frame *frame,
                        const ll_trace *trace, size_t index) {
    fputs("% ", file);
    write_text(file, trace->name);
    fputc('\n', file);
    for (size_t i = 0; i < trace->n_marks; i++) {
        write_stem(file, figure, frame, &trace->marks[i], index);
    }
    write_marks(file, figure, frame, trace, index, false);
    write_marks(file, figure, frame, trace, index, true);
}

static void write_tick_list(FILE *file, char axis, const ll_scale *scale, bool minor) {
    size_t count = 0;
    for (size_t i = 0; i < scale->n_ticks; i++) {
        if (scale->ticks[i].is_minor == minor) {
            if (!count) {
                fprintf(file, "  %s%ctick={", minor ? "minor " : "", axis);
            }
            ll_print(file, "%s%.10g", count++ ? "," : "", scale->ticks[i].at);
        }
    }
    if (count) {
        fputs("},\n", file);
    } else {
        fprintf(file, "  %c%sticks=false,\n", axis, minor ? "minor" : "major");
    }
}

static void write_scale(FILE *file, char axis, const ll_scale *scale, const ll_list_text *label) {
    ll_print(file, "  %cmode=%s, %cmin=%.10g, %cmax=%.10g,\n  %clabel={", axis,
             scale->is_logarithmic ? "log" : "normal", axis, scale->min, axis, scale->max, axis);
    for (size_t i = 0; i < label->n_items; i++) {
        fputs(i ? "\\\\{}" : "", file);
        write_text(file, label->items[i]);
    }
    fputs("},\n", file);
    write_tick_list(file, axis, scale, false);
    write_tick_list(file, axis, scale, true);
    fprintf(file, "  %cticklabels={", axis);
    for (size_t i = 0; i < scale->n_ticks; i++) {
        const ll_tick *tick = &scale->ticks[i];
        if (tick->is_power) {
            fprintf(file, "{$10^{%s}$},", tick->text);
        } else if (!tick->is_minor) {
            fputc('{', file);
            write_text(file, tick->text);
            fputs("},", file);
        }
    }
    fputs("},\n", file);
    if (scale->is_slanted) {
        fprintf(file, "  xticklabel style={rotate=%d, anchor=east},\n", LL_SLANT_DEGREES);
    }
}

static void write_panel(FILE *file, const ll_canvas *canvas, const ll_frame *frame) {
    const ll_panel *panel = frame->panel;
    for (size_t t = 0; t < panel->n_traces; t++) {
        fprintf(file, "\\tikzset{curve%zu/.style={", t + 1);
        write_style(file, ll_style_of(canvas->figure, panel->traces[t]));
        fputs("}}\n", file);
    }
    ll_print(
        file,
        "\\begin{axis}[at={(%.1fpt,%.1fpt)}, anchor=north west, scale only axis, width=%.1fpt, "
        "height=%.1fpt,\n",
        frame->left, -frame->top, frame->x.length, frame->y.length);
    write_scale(file, 'x', &frame->x, &canvas->x_label);
    write_scale(file, 'y', &frame->y, &canvas->y_label);
    fputs("  scaled ticks=false, grid=major, grid style={black!13}, tick style={black, thin},\n"
          "  major tick length=2.5pt, minor tick length=1.2pt,\n"
          "  label style={align=center, inner sep=1pt}, ticklabel style={inner sep=2.5pt},\n"
          "  xticklabel style={text height=6pt, text depth=1pt}]\n",
          file);
    for (int guides = 1; guides >= 0; guides--) { /* they lie underneath */
        for (size_t t = 0; t < panel->n_traces; t++) {
            const ll_trace *trace = panel->traces[t];
            if ((trace->stroke >= LL_STROKE_JOINT) == guides && !trace->is_off_plot) {
                write_trace(file, canvas->figure, frame, trace, t + 1);
            }
        }
    }
    fputs("\\end{axis}\n", file);
}

static void write_sample(FILE *file, const ll_sample *s) {
    const double middle = s->x + LL_SAMPLE_LENGTH / 2.0;
    if (s->arrow) {
        ll_print(file, "\\draw[bound] (%.1fpt,%.1fpt) -- ++(0pt,%dpt);\n", middle,
                 -s->y - s->arrow * 3.5, s->arrow * 7);
        return;
    }
    fputs("\\draw[", file);
    write_style(file, s->style);
    fputs("]", file);
    if (s->style.line_width > 0) {
        ll_print(file, " (%.1fpt,%.1fpt) -- ++(%dpt,0pt)", s->x, -s->y, LL_SAMPLE_LENGTH);
    }
    ll_print(file, " plot coordinates {(%.1fpt,%.1fpt)};\n", middle, -s->y);
}

void ll_write_pgfplots(FILE *file, const ll_figure *figure) {
    ll_arena arena = {0};
    const ll_canvas canvas = ll_canvas_of(&arena, figure);
    ll_print(file,
             "%% Put \\usepackage{pgfplots} in the preamble, and \\input{%s} in a figure.\n"
             "%% linkloom writes this file anew, so edit a copy.\n"
             "\\begin{tikzpicture}[font=\\fontsize{%d}{%d}\\selectfont,\n"
             "  interval/.style={solid, line width=0.5pt, |-|},\n"
             "  bound/.style={solid, line width=0.6pt, ->},\n"
             "  words/.style={inner sep=0pt, text height=6pt, text depth=2pt}]\n"
             "\\pgfplotsset{compat=1.11}\n"
             "\\useasboundingbox (0pt,0pt) rectangle (%.1fpt,%.1fpt);\n",
             figure->name, LL_TYPE_SIZE, LL_LINE_HEIGHT, canvas.width, -canvas.height);
    for (size_t p = 0; p < figure->n_panels; p++) {
        write_panel(file, &canvas, &canvas.frames[p]);
    }
    fputs("% The titles and the legend\n", file);
    for (size_t i = 0; i < canvas.n_samples; i++) {
        write_sample(file, &canvas.samples[i]);
    }
    for (size_t i = 0; i < canvas.n_letterings; i++) {
        const ll_lettering *l = &canvas.letterings[i];
        ll_print(file, "\\node[words%s] at (%.1fpt,%.1fpt) {", l->is_centred ? "" : ", anchor=west",
                 l->x, -l->y);
        write_text(file, l->text);
        fputs("};\n", file);
    }
    fputs("\\end{tikzpicture}%\n", file);
    ll_arena_free(&arena);
}
