/* Guides for the eye: the limits that analyses found for the links, the error rate of uncoded BPSK
 * over AWGN, whatever the chain, and the envelope of several curves. */
#include "present/plots/plots.h"

#include <math.h>

enum {
    N_GUIDE_MARKS = 60,
    N_ENVELOPE_MARKS = 400,
    MAX_LIMITS = 3, /* in one panel */
};

static const double same_limit_db = 0.15;

static ll_trace *add_guide(ll_arena *arena, ll_panel *panel, const char *name, size_t look,
                           size_t n_marks) {
    ll_trace *guide = LL_NEW(arena, ll_trace, 1);
    *guide = (ll_trace){.name = name,
                        .stroke = LL_STROKE_GUIDE,
                        .look = look,
                        .n_marks = n_marks,
                        .marks = LL_NEW(arena, ll_mark, n_marks)};
    LL_APPEND(arena, ll_trace *, panel->traces, panel->n_traces, guide);
    return guide;
}

/* A limit far from the curves would squeeze them, so it is only named. `data` is the panel as it
 * was before any limit widened it. */
static void add_limit(ll_arena *arena, const ll_panel *data, double reach, ll_panel *panel,
                      ll_limit limit, size_t look) {
    const double db = limit.ebn0_db;
    const char *name = ll_format(arena, "%s: %.2f dB", limit.name, db);
    ll_trace *guide = add_guide(arena, panel, name, look, 2);
    guide->marks[0] = (ll_mark){db, panel->y_min, NAN, NAN};
    guide->marks[1] = (ll_mark){db, panel->y_max, NAN, NAN};
    guide->is_off_plot = db < data->x_min - reach || db > data->x_max + reach;
    if (!guide->is_off_plot) {
        panel->x_min = fmin(panel->x_min, db - reach / 8);
        panel->x_max = fmax(panel->x_max, db + reach / 8);
    }
}

static void add_limits(ll_arena *arena, const ll_figure *figure, ll_panel *panel) {
    const ll_panel data = *panel;
    const double reach = ll_is_range(figure->wishes.x_range) ? 0 : (data.x_max - data.x_min) / 3;
    double drawn[MAX_LIMITS];
    size_t n_drawn = 0;
    for (size_t i = 0; i < panel->n_limits && n_drawn < MAX_LIMITS; i++) {
        const double db = panel->limits[i].ebn0_db;
        bool is_new = true;
        for (size_t d = 0; d < n_drawn; d++) {
            is_new &= fabs(drawn[d] - db) > same_limit_db;
        }
        if (is_new) {
            drawn[n_drawn++] = db;
            add_limit(arena, &data, reach, panel, panel->limits[i], n_drawn);
        }
    }
}

static double uncoded_ber(double ebn0_db) {
    return erfc(sqrt(pow(10, ebn0_db / 10))) / 2;
}

/* On the straight line between two marks. NaN outside the curve. */
static double height_at(const ll_trace *trace, double x) {
    for (size_t i = 1; i < trace->n_marks; i++) {
        const ll_mark *left = &trace->marks[i - 1];
        const ll_mark *right = &trace->marks[i];
        if (left->x <= x && x <= right->x && left->x < right->x) {
            return left->y + (right->y - left->y) * (x - left->x) / (right->x - left->x);
        }
    }
    return NAN;
}

static void add_envelope(ll_arena *arena, ll_panel *panel) {
    const size_t n_curves = panel->n_traces;
    ll_trace *guide =
        add_guide(arena, panel, "envelope: the best at each point", 0, N_ENVELOPE_MARKS);
    guide->stroke = LL_STROKE_ENVELOPE;
    guide->n_marks = 0;
    for (int i = 0; i < N_ENVELOPE_MARKS; i++) {
        const double x = panel->x_min + (panel->x_max - panel->x_min) * i / (N_ENVELOPE_MARKS - 1);
        double best = NAN;
        for (size_t t = 0; t < n_curves; t++) {
            best = fmax(best, height_at(panel->traces[t], x));
        }
        if (!isnan(best)) {
            guide->marks[guide->n_marks++] = (ll_mark){x, best, NAN, NAN};
        }
    }
    panel->n_traces -= guide->n_marks == 0;
}

void ll_add_guides(ll_arena *arena, const ll_figure *figure, ll_panel *panel) {
    if (figure->has_envelope && !figure->is_over_sweep && panel->n_traces > 1) {
        add_envelope(arena, panel);
    }
    if (!figure->is_logarithmic || figure->is_over_sweep ||
        strcmp(figure->x_label, LL_EBN0_LABEL) != 0) {
        return;
    }
    add_limits(arena, figure, panel);
    if (figure->has_uncoded_guide && uncoded_ber(panel->x_min) > panel->y_min &&
        uncoded_ber(panel->x_max) < panel->y_max) {
        ll_trace *guide = add_guide(arena, panel, "uncoded BPSK over AWGN", 0, N_GUIDE_MARKS);
        for (int i = 0; i < N_GUIDE_MARKS; i++) {
            const double x = panel->x_min + (panel->x_max - panel->x_min) * i / (N_GUIDE_MARKS - 1);
            guide->marks[i] = (ll_mark){x, fmax(uncoded_ber(x), 1e-300), NAN, NAN};
        }
    }
}
