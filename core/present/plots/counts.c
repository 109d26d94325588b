/* The figures of a run: error rates, iterations, and the stages' own statistics. */
#include "present/plots/plots.h"
#include "study/results/results.h"

#include <linkloom/rare.h>

#include <math.h>

enum {
    MAX_INDEX_CURVES = 10,
    MAX_WIDTH_FOR_CURVES = 100
};

typedef struct drawing {
    ll_gallery *gallery;
    ll_arena *arena;
    const ll_description *run;
    const char *source;
    bool in_esn0;
} drawing;

/* Where a result goes. */
typedef struct spot {
    ll_seat seat;
    const char *x_label; /* NULL: nowhere */
    const char *suffix;  /* of the figure's name */
    double x;
} spot;

ll_seat ll_seat_of(ll_arena *arena, const ll_description *run, size_t variant, size_t left_out) {
    const ll_setting_list settings = ll_settings_of_cell(run, variant);
    return (ll_seat){.cell = ll_cell_in_words(arena, settings, left_out),
                     .name = run->links[variant].compared_as,
                     .settings = settings};
}

ll_seat ll_named_seat(ll_arena *arena, const ll_description *run, ll_seat seat,
                      const char *source) {
    const char *name = ll_joined(arena, source, ": ", seat.name);
    seat.is_unnamed = !*name;
    seat.name = *name ? name : run->info.name;
    return seat;
}

ll_mark ll_mark_of(const ll_result *result, ll_quantity y, double x) {
    const ll_interval value = y == LL_Y_BER   ? result->ber
                              : y == LL_Y_FER ? result->fer
                              : y == LL_Y_THROUGHPUT
                                  ? result->throughput
                                  : (ll_interval){result->mean_iterations, NAN, NAN};
    return (ll_mark){x, value.value, value.low, value.high};
}

/* A chain without a noise level is drawn against the last key of its sweep. */
static spot spot_of(const drawing *d, const ll_result *result) {
    spot s = {.x_label = d->in_esn0 ? LL_ESN0_LABEL : LL_EBN0_LABEL,
              .suffix = "",
              .x = d->in_esn0 ? result->esn0_db : result->ebn0_db};
    const ll_setting_list cell = ll_settings_of_cell(d->run, result->variant);
    const size_t x_key = isnan(s.x) ? cell.count - 1 : ll_swept_noise_key(d->run);
    if (isnan(s.x)) {
        const bool is_number = cell.count && ll_parse_real(cell.values[x_key], &s.x);
        s.x_label = is_number ? ll_key_in_words(d->arena, cell, x_key) : NULL;
        s.suffix = is_number ? cell.keys[x_key] : "";
    }
    s.seat = ll_named_seat(d->arena, d->run, ll_seat_of(d->arena, d->run, result->variant, x_key),
                           d->source);
    return s;
}

static void add_result(const drawing *d, ll_figure *figure, const ll_result *result, ll_quantity y,
                       spot s) {
    ll_mark mark = ll_mark_of(result, y, s.x);
    const ll_stroke stroke = ll_mark_by_standing(
        d->arena, figure, result->estimate ? ll_standing_name(result->estimate->standing) : "",
        &mark);
    ll_panel *panel = ll_add_mark(d->arena, figure, s.seat, stroke, mark);
    const ll_limit limit = d->run->links[result->variant].limit;
    if (limit.name) {
        LL_APPEND(d->arena, ll_limit, panel->limits, panel->n_limits, limit);
    }
}

static ll_figure *add_rate(const drawing *d, const ll_result *result, ll_quantity y) {
    const spot s = spot_of(d, result);
    if (!s.x_label) {
        return NULL;
    }
    ll_figure *figure = ll_rate_figure(d->gallery, y == LL_Y_BER, s.x_label, s.suffix);
    const bool is_alone_in_cell = *s.seat.cell && !*d->run->links[result->variant].compared_as;
    figure->needs_overview |= is_alone_in_cell && !*s.suffix;
    add_result(d, figure, result, y, s);
    return figure;
}

static void add_iterations(const drawing *d, const ll_result *result) {
    const spot s = spot_of(d, result);
    if (s.x_label && !isnan(result->mean_iterations)) {
        ll_figure like = ll_figure_like(LL_Y_ITERATIONS, s.x_label);
        like.name = ll_joined(d->arena, like.name, "-", s.suffix);
        like.is_over_sweep = *s.suffix != '\0';
        add_result(d, ll_figure_in(d->gallery, like), result, LL_Y_ITERATIONS, s);
    }
}

/* Schemes are chosen for a given Es/N0, so all variants share one panel on that axis. */
static void add_throughput(drawing d, const ll_result *result) {
    if (isnan(result->throughput.value)) {
        return;
    }
    d.in_esn0 = true;
    spot s = spot_of(&d, result);
    if (s.x_label) {
        const char *own = s.seat.is_unnamed && *s.seat.cell ? "" : s.seat.name;
        s.seat = (ll_seat){.cell = "", .name = ll_joined(d.arena, own, ", ", s.seat.cell)};
        add_result(&d, ll_figure_in(d.gallery, ll_figure_like(LL_Y_THROUGHPUT, s.x_label)), result,
                   LL_Y_THROUGHPUT, s);
    }
}

/* Of many indices, the first ones and ever fewer of the later: 1, 2, 3, 4, 6, 8, 12, ..., last. */
static bool gets_a_curve(size_t index, size_t width) {
    size_t n = index + 1;
    if (width <= MAX_INDEX_CURVES || n == width) {
        return true;
    }
    while (n % 2 == 0) {
        n /= 2;
    }
    return n == 1 || (n == 3 && width <= 32);
}

/* A rate gets a curve for each index, against the noise level. A histogram, or anything measured
 * at one level only, gets a curve for each level, against the index. */
static void add_statistic(const drawing *d, const ll_result *result, size_t which,
                          size_t n_points) {
    const ll_statistic *statistic = result->statistics[which];
    const ll_statistic_form *form = statistic->form;
    const spot s = spot_of(d, result);
    const bool against_index =
        (form->flags & LL_AS_SHARES) || n_points < 2 || form->width > MAX_WIDTH_FOR_CURVES;
    size_t n_namesakes = 0;
    for (size_t i = 0; i < which; i++) {
        n_namesakes += strcmp(result->statistics[i]->form->name, form->name) == 0;
    }
    const ll_figure like = {
        .name = ll_format(d->arena, "%s%s%s%s", form->name, against_index ? " by " : "",
                          against_index ? form->index : "",
                          n_namesakes ? ll_format(d->arena, " %zu", n_namesakes + 1) : ""),
        .title = ll_joined(d->arena, form->title, ", by ", form->index),
        .x_label = against_index ? form->index : s.x_label,
        .y_label = form->title,
        .is_logarithmic = true};
    if (!like.x_label || (against_index && form->width < 2)) {
        return;
    }
    ll_figure *figure = ll_figure_in(d->gallery, like);
    const char *caption = d->run->n_links > 1 ? d->run->links[result->variant].caption : "";
    ll_seat seat = {.cell = ll_joined(d->arena, d->source, ": ", caption)};
    const char *level = isnan(result->ebn0_db) ? form->title
                                               : ll_format(d->arena, "%s %.4g dB",
                                                           d->in_esn0 ? "Es/N0" : "Eb/N0", s.x);
    for (size_t i = 0; i < form->width; i++) {
        const double index = (double)form->first_index + (double)i;
        const double value = statistic->values[i];
        if (against_index) {
            seat.name = level;
            ll_add_mark(d->arena, figure, seat, LL_STROKE_POINTS,
                        (ll_mark){index, value, NAN, NAN});
        } else if (gets_a_curve(i, form->width)) {
            seat.name =
                *form->index ? ll_format(d->arena, "%s %.0f", form->index, index) : form->title;
            ll_add_mark(d->arena, figure, seat, LL_STROKE_POINTS, (ll_mark){s.x, value, NAN, NAN});
        }
    }
}

static drawing start_drawing(ll_gallery *gallery, const ll_results *results, const char *source,
                             bool stand_alone) {
    const ll_description *run = &results->experiment->description;
    return (drawing){.gallery = gallery,
                     .arena = gallery->arena,
                     .run = run,
                     .source = source,
                     .in_esn0 =
                         gallery->is_on_esn0 || (stand_alone && run->links->info.points_are_esn0)};
}

static void add_everything(const drawing *d, const ll_result *result, size_t n_points) {
    add_rate(d, result, LL_Y_BER);
    add_rate(d, result, LL_Y_FER);
    add_iterations(d, result);
    add_throughput(*d, result);
    for (size_t i = 0; i < result->n_statistics; i++) {
        if (!result->statistics[i]->has_column) {
            add_statistic(d, result, i, n_points);
        }
    }
}

void ll_add_results(ll_gallery *gallery, const ll_results *results, const char *source,
                    bool stand_alone) {
    const drawing d = start_drawing(gallery, results, source, stand_alone);
    for (size_t i = 0; i < d.run->n_links; i++) {
        const ll_series *series = &results->series[d.run->order[i]];
        const size_t n_points =
            ll_larger(d.run->links[d.run->order[i]].info.n_points, series->count);
        for (size_t p = 0; p < series->count; p++) {
            add_everything(&d, &series->items[p]->result, n_points);
        }
    }
}

ll_figure *ll_add_rate(ll_gallery *gallery, const ll_description *run, const ll_result *result,
                       const char *source, ll_quantity y) {
    const drawing d = {gallery, gallery->arena, run, source, gallery->is_on_esn0};
    return add_rate(&d, result, y);
}

void ll_add_over_noise(ll_arena *arena, ll_figure *figure, const ll_results *results,
                       const char *source, ll_axes axes) {
    const drawing d = {.arena = arena,
                       .run = &results->experiment->description,
                       .source = source,
                       .in_esn0 = axes.x_is_esn0};
    for (size_t i = 0; i < d.run->n_links; i++) {
        const ll_series *series = &results->series[d.run->order[i]];
        for (size_t p = 0; p < series->count; p++) {
            const ll_result *result = &series->items[p]->result;
            if (!isnan(result->ebn0_db)) {
                add_result(&d, figure, result, axes.y, spot_of(&d, result));
            }
        }
    }
}

ll_figure *ll_add_overview(ll_gallery *gallery, const ll_results *results, bool is_ber) {
    const drawing d = start_drawing(gallery, results, "", true);
    ll_figure *figure = NULL;
    for (size_t i = 0; i < d.run->n_links; i++) {
        const ll_series *series = &results->series[d.run->order[i]];
        for (size_t p = 0; p < series->count; p++) {
            ll_figure *its = add_rate(&d, &series->items[p]->result, is_ber ? LL_Y_BER : LL_Y_FER);
            figure = figure ? figure : its;
        }
    }
    if (figure) {
        ll_join_panels(gallery->arena, figure);
    }
    return figure;
}
