/* Figures against a swept key: the Eb/N0 for the target, or a quantity at each noise level. */
#include "present/plots/plots.h"
#include "present/text/text.h"
#include "study/results/results.h"

#include <math.h>

typedef struct drawing {
    ll_arena *arena;
    ll_figure *figure;
    const ll_results *results;
    const ll_description *run;
    const char *source;
    ll_axes axes;
} drawing;

static double x_of(const drawing *d, size_t variant) {
    const ll_setting_list cell = ll_settings_of_cell(d->run, variant);
    ll_list_text *categories = &d->figure->categories;
    double x = 0;
    if (!categories->n_items && ll_is_numeric_key(d->run, d->axes.x_key) &&
        ll_parse_real(cell.values[d->axes.x_key], &x)) {
        return x;
    }
    const char *words = ll_value_in_words(d->arena, cell, d->axes.x_key);
    size_t index = 0;
    while (index < categories->n_items && strcmp(categories->items[index], words) != 0) {
        index++;
    }
    if (index == categories->n_items) {
        ll_list_text_add(d->arena, categories, words);
    }
    return (double)index + 1;
}

/* Cells that have no value, by their curves. */
typedef struct gaps {
    ll_list_text curves, cells;
} gaps;

static void add_gap(const drawing *d, gaps *g, size_t variant, ll_seat seat) {
    const char *curve = ll_joined(d->arena, seat.name, ", ", seat.cell);
    const char *cell = *curve ? ll_value_in_words(d->arena, seat.settings, d->axes.x_key)
                              : d->run->links[variant].caption;
    size_t i = 0;
    while (i < g->curves.n_items && strcmp(g->curves.items[i], curve) != 0) {
        i++;
    }
    if (i == g->curves.n_items) {
        ll_list_text_add(d->arena, &g->curves, curve);
        ll_list_text_add(d->arena, &g->cells, "");
    }
    g->cells.items[i] = ll_join(d->arena, g->cells.items[i], ", ", cell);
}

static void note_gaps(const drawing *d, const char *fact, const gaps *g) {
    const char *list = "";
    for (size_t i = 0; i < g->curves.n_items; i++) {
        list = ll_join(d->arena, list, "; ",
                       ll_joined(d->arena, g->curves.items[i], " at ", g->cells.items[i]));
    }
    if (*list) {
        const char *note = ll_format(d->arena, "%s: %s.", fact, list);
        ll_add_note(d->arena, d->figure, ll_joined(d->arena, d->source, ": ", note));
    }
}

/* Where no two points enclose the target, one of them may still show on which side it lies. */
static ll_mark required_mark(const drawing *d, size_t variant) {
    const ll_variant_info *info = &d->run->links[variant].info;
    const ll_series *series = &d->results->series[variant];
    const double target = fmax(info->target_fer, info->target_ber);
    ll_interval db;
    if (ll_results_required_ebn0(d->results, variant, &db)) {
        return (ll_mark){x_of(d, variant), db.value, db.low, db.high};
    }
    const bool is_met = target > 0 && series->count && db.value < 0;
    ll_mark bound = {x_of(d, variant), is_met ? -HUGE_VAL : HUGE_VAL, NAN, NAN};
    for (size_t p = 0; target > 0 && p < series->count; p++) {
        const ll_interval *rate = &series->curve[p].rate;
        const double ebn0_db = series->items[p]->result.ebn0_db;
        bound.low = !is_met && rate->low > target ? ebn0_db : bound.low;
        bound.high = is_met && rate->high <= target ? fmin(bound.high, ebn0_db) : bound.high;
    }
    return bound;
}

static void add_required(const drawing *d, bool names_targets) {
    gaps missed = {0};
    gaps met = {0};
    gaps untried = {0};
    for (size_t i = 0; i < d->run->n_links; i++) {
        const size_t v = d->run->order[i];
        const char *target = ll_target_in_words(d->arena, &d->run->links[v].info);
        ll_seat seat = ll_seat_of(d->arena, d->run, v, d->axes.x_key);
        seat.name = ll_joined(d->arena, seat.name, ", ", names_targets && target ? target : "");
        const ll_mark mark = required_mark(d, v);
        ll_add_mark(d->arena, d->figure, ll_named_seat(d->arena, d->run, seat, d->source),
                    LL_STROKE_POINTS, mark);
        if (isinf(mark.y)) {
            const bool is_tried = target && d->results->series[v].count;
            add_gap(d, !is_tried ? &untried : mark.y > 0 ? &missed : &met, v, seat);
        }
    }
    note_gaps(d, "Not shown to reach the target", &missed);
    note_gaps(d, "At the target from the lowest point on", &met);
    note_gaps(d, "Not run, or without a target", &untried);
}

static const char *level_in_words(const drawing *d, const ll_counted *counted) {
    const bool is_esn0 = d->run->links[counted->result.variant].info.points_are_esn0;
    return isnan(counted->db)
               ? ""
               : ll_format(d->arena, "%s %.9g dB", ll_axis_name(is_esn0), counted->db);
}

static bool has_one_level(const drawing *d) {
    const ll_counted *first = NULL;
    bool is_same = true;
    for (size_t v = 0; v < d->run->n_links; v++) {
        const ll_series *series = &d->results->series[v];
        for (size_t p = 0; is_same && p < series->count; p++) {
            first = first ? first : series->items[p];
            is_same = strcmp(level_in_words(d, first), level_in_words(d, series->items[p])) == 0;
        }
    }
    return is_same;
}

/* A search gives each cell points of its own. They would be a cloud of curves with one mark each.
 */
static bool drop_lone_marks(const drawing *d, const ll_figure *own, ll_error *error) {
    size_t n_lone = 0;
    size_t n_curves = 0;
    double x_min = INFINITY;
    double x_max = -INFINITY;
    for (size_t p = 0; p < own->n_panels; p++) {
        for (size_t t = 0; t < own->panels[p]->n_traces; t++) {
            const ll_trace *trace = own->panels[p]->traces[t];
            ++*(trace->n_marks == 1 ? &n_lone : &n_curves);
            for (size_t i = 0; i < trace->n_marks; i++) {
                x_min = fmin(x_min, trace->marks[i].x);
                x_max = fmax(x_max, trace->marks[i].x);
            }
        }
    }
    if (!n_lone || x_min == x_max) {
        return true;
    }
    if (!n_curves) {
        return ll_refuse(error, LL_NOWHERE,
                         "no two values of %s have been run at the same noise level\ndraw "
                         "\"required\", or run them with a list of points",
                         d->run->info.swept_keys[d->axes.x_key]);
    }
    for (size_t p = 0; p < own->n_panels; p++) {
        for (size_t t = 0; t < own->panels[p]->n_traces; t++) {
            own->panels[p]->traces[t]->n_marks *= own->panels[p]->traces[t]->n_marks > 1;
        }
    }
    const char *note = ll_format(d->arena, "Left out: %zu point%s that no other cell has run.",
                                 n_lone, n_lone == 1 ? "" : "s");
    ll_add_note(d->arena, d->figure, ll_joined(d->arena, d->source, ": ", note));
    return true;
}

/* A curve for each noise level, in a panel for each variant. */
static bool add_each_level(const drawing *d, ll_error *error) {
    ll_figure own = {0};
    for (size_t i = 0; i < d->run->n_links; i++) {
        const size_t v = d->run->order[i];
        const ll_series *series = &d->results->series[v];
        const ll_seat seat = ll_seat_of(d->arena, d->run, v, d->axes.x_key);
        const char *title =
            ll_joined(d->arena, d->source, ": ", ll_joined(d->arena, seat.name, ", ", seat.cell));
        const double x = x_of(d, v);
        for (size_t p = 0; p < series->count; p++) {
            const ll_counted *counted = series->items[p];
            const char *level = isnan(counted->db) ? "no noise level" : level_in_words(d, counted);
            ll_trace *trace = ll_trace_in(d->arena, &own, ll_panel_in(d->arena, &own, title), level,
                                          LL_STROKE_POINTS);
            trace->rank = counted->db;
            LL_APPEND(d->arena, ll_mark, trace->marks, trace->n_marks,
                      ll_mark_of(&counted->result, d->axes.y, x));
        }
    }
    for (size_t p = 0; p < own.n_panels; p++) {
        LL_APPEND(d->arena, ll_panel *, d->figure->panels, d->figure->n_panels, own.panels[p]);
    }
    return drop_lone_marks(d, &own, error);
}

static void add_only_level(const drawing *d) {
    for (size_t i = 0; i < d->run->n_links; i++) {
        const size_t v = d->run->order[i];
        const ll_series *series = &d->results->series[v];
        if (!series->count) {
            continue;
        }
        const char *level = level_in_words(d, series->items[0]);
        const ll_seat seat = ll_seat_of(d->arena, d->run, v, d->axes.x_key);
        ll_add_mark(d->arena, d->figure, ll_named_seat(d->arena, d->run, seat, d->source),
                    LL_STROKE_POINTS, ll_mark_of(&series->items[0]->result, d->axes.y, x_of(d, v)));
        if (*level) {
            const char *note = ll_format(d->arena, "At %s.", level);
            ll_add_note(d->arena, d->figure, ll_joined(d->arena, d->source, ": ", note));
        }
    }
}

bool ll_add_over_sweep(ll_arena *arena, ll_figure *figure, const ll_results *results,
                       const char *source, ll_axes axes, bool names_targets, ll_error *error) {
    const drawing d = {arena, figure, results, &results->experiment->description, source, axes};
    if (axes.y == LL_Y_REQUIRED) {
        add_required(&d, names_targets);
        return true;
    }
    if (has_one_level(&d)) {
        add_only_level(&d);
        return true;
    }
    return add_each_level(&d, error);
}
