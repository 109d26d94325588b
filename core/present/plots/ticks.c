/* The ticks of an axis: as many as can be read at its length. */
#include "present/plots/canvas.h"

#include <math.h>
#include <stdlib.h>

enum {
    LEAST_GAP = 5,             /* between the texts of two ticks */
    LEAST_Y_STEP = 20,         /* on a linear axis */
    LEAST_X_STEP = 28,         /* likewise */
    LEAST_POWER_STEP = 13,     /* between two powers of 10 that have a text */
    LEAST_DIVIDED_DECADE = 17, /* that has minor ticks */
    LONGEST_CATEGORY = 80,
    MAX_SWEPT_TICKS = 16,
};

static double position_of(const ll_scale *s, double value) {
    return s->length * (s->is_logarithmic ? log(value / s->min) / log(s->max / s->min)
                                          : (value - s->min) / (s->max - s->min));
}

double ll_moved_on(const ll_scale *scale, double value, double points) {
    const double share = points / scale->length;
    return scale->is_logarithmic ? value * pow(scale->max / scale->min, share)
                                 : value + (scale->max - scale->min) * share;
}

static void add_tick(ll_arena *arena, ll_scale *s, ll_tick tick) {
    const double position = position_of(s, tick.at);
    if (position > -1e-6 && position < s->length + 1e-6) {
        const double length = ll_length_of(tick.text);
        s->longest_text =
            fmax(s->longest_text, tick.is_power ? ll_length_of("10") + 0.8 * length : length);
        LL_APPEND(arena, ll_tick, s->ticks, s->n_ticks, tick);
    }
}

static bool are_apart(const ll_scale *s) {
    for (size_t i = 1; i < s->n_ticks; i++) {
        const ll_tick *tick = &s->ticks[i];
        if (position_of(s, tick->at) - position_of(s, tick[-1].at) <
            (ll_length_of(tick->text) + ll_length_of(tick[-1].text)) / 2 + LEAST_GAP) {
            return false;
        }
    }
    return true;
}

static void clear_ticks(ll_scale *s) {
    *s = (ll_scale){
        .min = s->min, .max = s->max, .is_logarithmic = s->is_logarithmic, .length = s->length};
}

/* At the multiples of 1, 2 or 5 times a power of 10. */
static void add_even_ticks(ll_arena *arena, ll_scale *s, double least_step) {
    const double power = pow(10, floor(log10(least_step)));
    const double ratio = least_step / power - 1e-9;
    const double step = power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    const int decimals = (int)fmin(fmax(0, -floor(log10(step) + 1e-9)), 20);
    const bool is_plain = decimals <= 4 && fmax(fabs(s->min), fabs(s->max)) < 1e7;
    const double first = floor(s->min / step);
    for (int i = 0; i <= (int)(s->length / LEAST_GAP); i++) {
        const double at = (first + i) * step + 0.0;
        const char *text =
            is_plain ? ll_format(arena, "%.*f", decimals, at) : ll_format(arena, "%.10g", at);
        add_tick(arena, s, (ll_tick){.at = at, .text = text});
    }
}

/* False if the range holds fewer than two. */
static bool add_powers(ll_arena *arena, ll_scale *s, double least_step) {
    const int lowest = (int)ceil(log10(s->min) - 1e-9);
    const int highest = (int)floor(log10(s->max) + 1e-9);
    const double decade = s->length / (log10(s->max) - log10(s->min));
    const int step = (int)ceil(least_step / decade);
    for (int exponent = lowest - 1; highest > lowest && exponent <= highest; exponent++) {
        const double power = pow(10, exponent);
        const bool has_text = exponent % step == 0;
        if (has_text || decade >= LEAST_GAP) {
            add_tick(arena, s,
                     (ll_tick){.at = power,
                               .text = has_text ? ll_format(arena, "%d", exponent) : "",
                               .is_power = has_text});
        }
        for (int i = 2; decade >= LEAST_DIVIDED_DECADE && i < 10; i++) {
            add_tick(arena, s, (ll_tick){.at = i * power, .text = "", .is_minor = true});
        }
    }
    return highest > lowest;
}

ll_scale ll_y_scale_of(ll_arena *arena, const ll_figure *figure, const ll_panel *panel,
                       double length) {
    ll_scale s = {.min = panel->y_min,
                  .max = panel->y_max,
                  .is_logarithmic = figure->is_logarithmic,
                  .length = length};
    if (!s.is_logarithmic || !add_powers(arena, &s, LEAST_POWER_STEP)) {
        add_even_ticks(arena, &s, (s.max - s.min) * LEAST_Y_STEP * (1 + s.is_logarithmic) / length);
    }
    return s;
}

/* Those of the marks, rising, and whether all are whole numbers. Past MAX_SWEPT_TICKS they are not
 * listed. */
typedef struct x_values {
    size_t count;
    double items[MAX_SWEPT_TICKS + 1];
    bool are_whole;
} x_values;

static x_values x_values_of(const ll_figure *figure) {
    x_values values = {.are_whole = true};
    for (size_t p = 0; p < figure->n_panels; p++) {
        for (size_t t = 0; t < figure->panels[p]->n_traces; t++) {
            const ll_trace *trace = figure->panels[p]->traces[t];
            for (size_t m = 0; trace->stroke < LL_STROKE_GUIDE && m < trace->n_marks; m++) {
                const double x = trace->marks[m].x;
                values.are_whole &= x == floor(x);
                size_t i = 0;
                while (i < values.count && values.items[i] != x) {
                    i++;
                }
                if (i == values.count && i <= MAX_SWEPT_TICKS) {
                    values.items[values.count++] = x;
                }
            }
        }
    }
    qsort(values.items, values.count, sizeof *values.items, ll_in_rising_order);
    return values;
}

static void add_categories(ll_arena *arena, ll_scale *s, const ll_list_text *categories) {
    for (size_t i = 0; i < categories->n_items; i++) {
        const ll_list_text lines = ll_break_lines(arena, categories->items[i], LONGEST_CATEGORY);
        const char *text = ll_format(arena, "%s%s", lines.n_items ? lines.items[0] : "",
                                     lines.n_items > 1 ? "..." : "");
        add_tick(arena, s, (ll_tick){.at = (double)i + 1, .text = text});
    }
    s->is_slanted = !are_apart(s);
}

ll_scale ll_x_scale_of(ll_arena *arena, const ll_figure *figure, const ll_panel *panel,
                       double length) {
    ll_scale s = {.min = panel->x_min,
                  .max = panel->x_max,
                  .is_logarithmic = figure->has_log_x,
                  .length = length};
    if (figure->categories.n_items) {
        add_categories(arena, &s, &figure->categories);
        return s;
    }
    const x_values values = x_values_of(figure);
    for (size_t i = 0; figure->is_over_sweep && i < values.count; i++) {
        const double at = values.items[i];
        add_tick(arena, &s, (ll_tick){.at = at, .text = ll_format(arena, "%.10g", at)});
    }
    if (s.n_ticks && values.count <= MAX_SWEPT_TICKS && are_apart(&s)) {
        return s;
    }
    clear_ticks(&s);
    if (s.is_logarithmic && add_powers(arena, &s, LEAST_X_STEP)) {
        return s;
    }
    const double least_step = (s.max - s.min) * LEAST_X_STEP / length;
    const double least_whole_step = values.are_whole && s.max - s.min >= 2 ? 1 : 0;
    for (int factor = 1; factor <= 4 && (!s.n_ticks || !are_apart(&s)); factor *= 2) {
        clear_ticks(&s);
        add_even_ticks(arena, &s, fmax(factor * least_step, least_whole_step));
    }
    return s;
}
