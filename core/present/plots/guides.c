/* Two guides for the eye: the limits that analyses found for the links, and the error rate of
 * uncoded BPSK over AWGN, whatever the chain. */
#include "present/plots/plots.h"

#include <math.h>

enum {
    N_GUIDE_MARKS = 60,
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

/* A limit far from the curves would squeeze them, so it is only named. */
static void add_limit(ll_arena *arena, ll_panel *panel, ll_limit limit, size_t look) {
    const double db = limit.ebn0_db;
    const double span = panel->x_max - panel->x_min;
    const bool is_near = db > panel->x_min - fmax(span, 1.5) && db < panel->x_max + fmax(span, 1.5);
    const char *name =
        ll_format(arena, "%s: %.2f dB%s", limit.name, db, is_near ? "" : " (off the plot)");
    ll_trace *guide = add_guide(arena, panel, name, look, 2);
    guide->marks[0] = (ll_mark){db, panel->y_min, NAN, NAN};
    guide->marks[1] = (ll_mark){db, panel->y_max, NAN, NAN};
    if (is_near) {
        panel->x_min = fmin(panel->x_min, db - span / 25);
        panel->x_max = fmax(panel->x_max, db + span / 25);
    }
}

static void add_limits(ll_arena *arena, ll_panel *panel) {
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
            add_limit(arena, panel, panel->limits[i], n_drawn);
        }
    }
}

static double uncoded_ber(double ebn0_db) {
    return erfc(sqrt(pow(10, ebn0_db / 10))) / 2;
}

void ll_add_guides(ll_arena *arena, const ll_figure *figure, ll_panel *panel) {
    if (!figure->is_logarithmic || strcmp(figure->x_label, LL_EBN0_LABEL) != 0) {
        return;
    }
    add_limits(arena, panel);
    if (figure->has_uncoded_guide && uncoded_ber(panel->x_min) > panel->y_min) {
        ll_trace *guide = add_guide(arena, panel, "uncoded BPSK over AWGN", 0, N_GUIDE_MARKS);
        for (int i = 0; i < N_GUIDE_MARKS; i++) {
            const double x = panel->x_min + (panel->x_max - panel->x_min) * i / (N_GUIDE_MARKS - 1);
            guide->marks[i] = (ll_mark){x, fmax(uncoded_ber(x), 1e-300), NAN, NAN};
        }
        panel->y_max = fmax(panel->y_max, pow(10, ceil(log10(uncoded_ber(panel->x_max)))));
    }
}
