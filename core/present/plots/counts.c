/* The figures of a run: error rates, iterations, and the stages' own statistics. */
#include "host/wiring/wiring.h"
#include "present/plots/plots.h"

#include <math.h>

enum {
    MAX_INDEX_CURVES = 10,
    MAX_WIDTH_FOR_CURVES = 100
};

typedef struct drawing {
    ll_gallery *gallery;
    ll_arena *arena;
    const ll_experiment_info *info;
    const ll_link *links;
    const char *source;
    bool in_esn0;
    bool is_overview;
} drawing;

/* Where a result goes. */
typedef struct spot {
    ll_seat seat;
    const char *x_label; /* NULL: nowhere */
    const char *suffix;  /* of the figure's name */
    double x;
} spot;

ll_seat ll_seat_of(const ll_experiment_info *info, size_t variant) {
    const ll_variant_info *v = info->variants[variant];
    if (!info->n_swept_keys) {
        return (ll_seat){"", info->n_variants > 1 ? v->name : ""};
    }
    return strlen(v->label) > strlen(v->name) ? (ll_seat){v->label + strlen(v->name) + 1, v->name}
                                              : (ll_seat){v->label, ""};
}

/* A chain without a noise level is drawn against the last key of its sweep. */
static spot swept_spot(const drawing *d, const ll_result *result) {
    const ll_variant_info *variant = d->info->variants[result->variant];
    const size_t n_keys = d->info->n_swept_keys;
    spot s = {.seat = {"", ll_seat_of(d->info, result->variant).name}};
    if (n_keys && ll_parse_real(variant->swept_values[n_keys - 1], &s.x)) {
        s.x_label = s.suffix = d->info->swept_keys[n_keys - 1];
    }
    for (size_t k = 0; k + 1 < n_keys; k++) {
        const char *setting =
            ll_format(d->arena, "%s=%s", d->info->swept_keys[k], variant->swept_values[k]);
        s.seat.cell = ll_joined(d->arena, s.seat.cell, " ", setting);
    }
    return s;
}

static spot spot_of(const drawing *d, const ll_result *result) {
    spot s = {ll_seat_of(d->info, result->variant), d->in_esn0 ? LL_ESN0_LABEL : LL_EBN0_LABEL, "",
              d->in_esn0 ? result->esn0_db : result->ebn0_db};
    if (isnan(s.x)) {
        s = swept_spot(d, result);
    }
    if (d->is_overview) {
        s.seat = (ll_seat){"", ll_joined(d->arena, s.seat.name, " ", s.seat.cell)};
        s.suffix = ll_joined(d->arena, s.suffix ? s.suffix : "", "-", "all");
    }
    const char *name = ll_joined(d->arena, d->source, ": ", s.seat.name);
    s.seat.name = *name ? name : d->info->name;
    return s;
}

static ll_panel *add_mark(const drawing *d, ll_figure *figure, ll_seat seat, ll_mark mark) {
    ll_panel *panel = ll_panel_in(d->arena, figure, seat.cell);
    ll_trace *trace = ll_trace_in(d->arena, figure, panel, seat.name, LL_STROKE_POINTS);
    LL_APPEND(d->arena, ll_mark, trace->marks, trace->n_marks, mark);
    return panel;
}

static ll_figure *add_rate(const drawing *d, const ll_result *result, bool is_ber) {
    const spot s = spot_of(d, result);
    if (!s.x_label) {
        return NULL;
    }
    const ll_interval *rate = is_ber ? &result->ber : &result->fer;
    ll_figure *figure = ll_rate_figure(d->gallery, is_ber, s.x_label, s.suffix);
    ll_panel *panel =
        add_mark(d, figure, s.seat, (ll_mark){s.x, rate->value, rate->low, rate->high});
    const ll_limit limit = d->links[result->variant].limit;
    if (limit.name) {
        LL_APPEND(d->arena, ll_limit, panel->limits, panel->n_limits, limit);
    }
    return figure;
}

static void add_iterations(const drawing *d, const ll_result *result) {
    const spot s = spot_of(d, result);
    if (s.x_label && !isnan(result->mean_iterations)) {
        const ll_figure like = {.name = ll_joined(d->arena, "iterations", "-", s.suffix),
                                .title = "Mean iterations",
                                .x_label = s.x_label,
                                .y_label = "Mean iterations"};
        add_mark(d, ll_figure_in(d->gallery, like), s.seat,
                 (ll_mark){s.x, result->mean_iterations, NAN, NAN});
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
static void add_statistic(const drawing *d, const ll_result *result, size_t which) {
    const ll_statistic *statistic = result->statistics[which];
    const ll_statistic_form *form = statistic->form;
    const ll_variant_info *variant = d->info->variants[result->variant];
    const spot s = spot_of(d, result);
    const bool against_index =
        (form->flags & LL_AS_SHARES) || variant->n_points < 2 || form->width > MAX_WIDTH_FOR_CURVES;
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
    const char *panel =
        ll_joined(d->arena, d->source, ": ", d->info->n_variants > 1 ? variant->label : "");
    const char *level = isnan(result->ebn0_db) ? form->title
                                               : ll_format(d->arena, "%s %.4g dB",
                                                           d->in_esn0 ? "Es/N0" : "Eb/N0", s.x);
    for (size_t i = 0; i < form->width; i++) {
        const double index = (double)form->first_index + (double)i;
        const double value = statistic->values[i];
        if (against_index) {
            add_mark(d, figure, (ll_seat){panel, level}, (ll_mark){index, value, NAN, NAN});
        } else if (gets_a_curve(i, form->width)) {
            const char *name =
                *form->index ? ll_format(d->arena, "%s %.0f", form->index, index) : form->title;
            add_mark(d, figure, (ll_seat){panel, name}, (ll_mark){s.x, value, NAN, NAN});
        }
    }
}

static drawing start_drawing(ll_gallery *gallery, const ll_results *results, const char *source,
                             bool stand_alone) {
    const ll_experiment_info *info = ll_experiment_describe(ll_results_experiment(results));
    return (drawing){.gallery = gallery,
                     .arena = gallery->arena,
                     .info = info,
                     .links = ll_results_experiment(results)->description.links,
                     .source = source,
                     .in_esn0 = gallery->is_on_esn0 ||
                                (stand_alone && info->variants[0]->points_are_esn0)};
}

void ll_add_results(ll_gallery *gallery, const ll_results *results, const char *source,
                    bool stand_alone) {
    const drawing d = start_drawing(gallery, results, source, stand_alone);
    drawing overview = d;
    overview.is_overview = true;
    for (size_t r = 0; r < ll_results_count(results); r++) {
        const ll_result *result = ll_results_at(results, r);
        const ll_seat seat = ll_seat_of(d.info, result->variant);
        add_rate(&d, result, true);
        add_rate(&d, result, false);
        if (*seat.cell && !*seat.name && !isnan(result->ebn0_db)) { /* each is alone in its panel */
            add_rate(&overview, result, true);
            add_rate(&overview, result, false);
        }
        add_iterations(&d, result);
        for (size_t i = 0; i < result->n_statistics; i++) {
            if (!result->statistics[i]->has_column) {
                add_statistic(&d, result, i);
            }
        }
    }
}

ll_figure *ll_add_overview(ll_gallery *gallery, const ll_results *results, bool is_ber) {
    drawing d = start_drawing(gallery, results, "", true);
    ll_figure *figure = NULL;
    d.is_overview = true;
    for (size_t r = 0; r < ll_results_count(results); r++) {
        ll_figure *its = add_rate(&d, ll_results_at(results, r), is_ber);
        figure = figure ? figure : its;
    }
    return figure;
}
