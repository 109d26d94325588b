/* Places the title, the panels and the legend. A panel is as wide as a column of an IEEE paper. */
#include "present/plots/canvas.h"

#include <math.h>

enum {
    COLUMN_WIDTH = 252,     /* 3.5 inches */
    MAX_STACKED_PANELS = 3, /* that fit a page; more stand in two columns */
    EDGE = 2,
    RIGHT_MARGIN = 8,
    TOP_MARGIN = 6, /* for the text of the highest tick */
    Y_TICKS_GAP = 7,
    X_TICKS_HEIGHT = 14,
    LEGEND_GAP = 4,
    USUAL_HEIGHT = 156,
    STACKED_HEIGHT = 130,
    LEAST_HEIGHT = 60,
    DECADE_HEIGHT = 12, /* that a deep axis asks for */
    GREATEST_HEIGHT = 200,
};

double ll_width_of_figure(const ll_figure *figure) {
    return figure->wishes.size[0] > 0              ? figure->wishes.size[0] * LL_POINTS_PER_INCH
           : figure->n_panels > MAX_STACKED_PANELS ? 2 * COLUMN_WIDTH
                                                   : COLUMN_WIDTH;
}

static size_t count_columns(const ll_figure *figure) {
    const size_t n_that_fit = (size_t)(ll_width_of_figure(figure) / (0.9 * COLUMN_WIDTH));
    return ll_larger(1, ll_smaller(n_that_fit, figure->n_panels));
}

static double usual_height(const ll_figure *figure) {
    const ll_panel *panel = figure->panels[0];
    if (figure->is_chart) {
        return figure->n_panels > 1 ? USUAL_HEIGHT : GREATEST_HEIGHT;
    }
    const double n_decades = figure->is_logarithmic ? log10(panel->y_max) - log10(panel->y_min) : 0;
    return figure->n_panels > 1
               ? STACKED_HEIGHT
               : fmin(fmax(n_decades * DECADE_HEIGHT, USUAL_HEIGHT), GREATEST_HEIGHT);
}

/* The cell is the panel with its margins. */
static ll_frame frame_of(ll_canvas *canvas, const ll_panel *panel, double cell_left,
                         double cell_width, double height) {
    const ll_figure *figure = canvas->figure;
    ll_frame frame = {.panel = panel, .y = ll_y_scale_of(canvas->arena, figure, panel, height)};
    double margin = EDGE + (double)canvas->y_label.n_items * LL_LINE_HEIGHT + Y_TICKS_GAP +
                    frame.y.longest_text;
    margin = fmin(margin, cell_width / 2);
    const double label_reach = margin - EDGE - LL_LINE_HEIGHT / 2.0;
    double width = cell_width - margin - RIGHT_MARGIN;
    if (figure->is_chart) {
        margin += (width - height) / 2;
        width = height;
    }
    frame.x = ll_x_scale_of(canvas->arena, figure, panel, width);
    if (frame.x.is_slanted) { /* the first text reaches to the left */
        const double reach = ll_length_of(frame.x.ticks->text) * cos(LL_SLANT_DEGREES * M_PI / 180);
        const double lacking = fmin(fmax(reach + EDGE - margin, 0), width / 3);
        margin += lacking;
        frame.x.length -= lacking;
    }
    frame.left = cell_left + margin;
    frame.y_label_at = frame.left - label_reach;
    return frame;
}

static double height_of_ticks(const ll_scale *x) {
    return X_TICKS_HEIGHT +
           (x->is_slanted ? x->longest_text * sin(LL_SLANT_DEGREES * M_PI / 180) : 0);
}

static double add_title(ll_canvas *canvas, const char *title, double middle, double top,
                        double room) {
    return ll_add_lines(canvas, title, (ll_lettering){.x = middle, .y = top, .is_centred = true},
                        room);
}

/* Gives its bottom. */
static double add_row(ll_canvas *canvas, size_t first, size_t end, double top, double height) {
    const ll_figure *figure = canvas->figure;
    const double cell_width = canvas->width / (double)count_columns(figure);
    double title_height = 0;
    for (size_t p = first; p < end; p++) {
        ll_frame *frame = &canvas->frames[p];
        *frame = frame_of(canvas, figure->panels[p], (double)(p - first) * cell_width, cell_width,
                          height);
        title_height = fmax(title_height, add_title(canvas, frame->panel->title,
                                                    frame->left + frame->x.length / 2, top + EDGE,
                                                    frame->x.length));
    }
    double bottom = top;
    for (size_t p = first; p < end; p++) {
        ll_frame *frame = &canvas->frames[p];
        const double cell_left = (double)(p - first) * cell_width;
        frame->top = top + title_height + TOP_MARGIN;
        const double label_top = frame->top + height + height_of_ticks(&frame->x);
        const double below =
            label_top + (double)canvas->x_label.n_items * LL_LINE_HEIGHT + LEGEND_GAP;
        frame->x_label_at = label_top + LL_LINE_HEIGHT / 2.0;
        bottom =
            fmax(bottom, below + ll_add_legend(canvas, frame->panel, cell_left + EDGE, frame->left,
                                               cell_left + cell_width - EDGE, below));
    }
    return bottom;
}

/* Two lines get about the same length. */
static ll_list_text lines_of_label(ll_arena *arena, const char *wish, const char *usual,
                                   double room) {
    const char *label = wish ? wish : usual;
    const double length = ll_length_of(label);
    return ll_break_lines(arena, label, length > room ? fmin(room, 0.7 * length) : room);
}

static ll_canvas lay_out(ll_arena *arena, const ll_figure *figure, double height) {
    const ll_plot_key *wishes = &figure->wishes;
    const size_t n_columns = count_columns(figure);
    ll_canvas canvas = {.arena = arena,
                        .figure = figure,
                        .width = ll_width_of_figure(figure),
                        .frames = LL_NEW(arena, ll_frame, figure->n_panels)};
    const double room = canvas.width / (double)n_columns * 0.8;
    canvas.x_label = lines_of_label(arena, wishes->x_label, figure->x_label, room);
    canvas.y_label =
        lines_of_label(arena, wishes->y_label, figure->y_label, height + 2 * TOP_MARGIN);
    double y = 0;
    if (wishes->title) {
        y += EDGE +
             add_title(&canvas, wishes->title, canvas.width / 2, EDGE, canvas.width - 2 * EDGE);
    }
    for (size_t first = 0; first < figure->n_panels; first += n_columns) {
        y = add_row(&canvas, first, ll_smaller(first + n_columns, figure->n_panels), y, height);
    }
    y += ll_add_legend(&canvas, NULL, EDGE, canvas.frames->left, canvas.width - EDGE, y);
    canvas.height = y + EDGE;
    return canvas;
}

/* Of a height that the user has given, the panels get what the rest leaves. The second try settles
 * what depends on their height, such as the lines of a label. */
ll_canvas ll_canvas_of(ll_arena *arena, const ll_figure *figure) {
    const double wish = figure->wishes.size[1] * LL_POINTS_PER_INCH;
    const double n_rows = ceil((double)figure->n_panels / (double)count_columns(figure));
    double height = usual_height(figure);
    ll_canvas canvas = lay_out(arena, figure, height);
    for (int i = 0; wish > 0 && i < 2; i++) {
        height = fmax(height + (wish - canvas.height) / n_rows, LEAST_HEIGHT);
        canvas = lay_out(arena, figure, height);
    }
    canvas.height = fmax(canvas.height, wish);
    return canvas;
}
