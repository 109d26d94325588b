/* Two guides for the eye, both for BPSK over AWGN whatever the chain: the uncoded error rate, and
 * the capacity limit. */
#include "present/plots/plots.h"

#include <math.h>

enum {
    N_GUIDE_MARKS = 60,
    MAX_LIMITS = 3, /* in one panel */
};

static const double same_limit_db = 0.15;

/* C = 1 - E[log2(1 + exp(-L))], for a Gaussian LLR with mean 4 Es/N0 and twice that variance. */
static double capacity(double esn0) {
    const double step = 0.05;
    double loss = 0;
    for (int i = -200; i <= 200; i++) {
        const double z = i * step;
        const double llr = 4 * esn0 + sqrt(8 * esn0) * z;
        loss += exp(-z * z / 2) * (fmax(-llr, 0) + log1p(exp(-fabs(llr))));
    }
    return 1 - loss * step / sqrt(2 * M_PI) / M_LN2;
}

double ll_capacity_limit_db(double rate) {
    double low = -1.6;
    double high = 15;
    while (high - low > 1e-5) {
        const double middle = (low + high) / 2;
        *(capacity(rate * pow(10, middle / 10)) < rate ? &low : &high) = middle;
    }
    return high;
}

static ll_trace *add_guide(ll_arena *arena, ll_panel *panel, const char *name, size_t look,
                           size_t n_marks) {
    ll_trace *guide = LL_NEW(arena, ll_trace, 1);
    *guide = (ll_trace){name, LL_STROKE_GUIDE, look, n_marks, LL_NEW(arena, ll_mark, n_marks)};
    LL_APPEND(arena, ll_trace *, panel->traces, panel->n_traces, guide);
    return guide;
}

/* A limit far from the curves would squeeze them, so it is only named. */
static void add_limit(ll_arena *arena, ll_panel *panel, double rate, double db, size_t look) {
    const double span = panel->x_max - panel->x_min;
    const bool is_near = db > panel->x_min - fmax(span, 1.5) && db < panel->x_max + fmax(span, 1.5);
    const char *name = ll_format(arena, "capacity at rate %.3g, BPSK over AWGN: %.2f dB%s", rate,
                                 db, is_near ? "" : " (off the plot)");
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
    for (size_t i = 0; i < panel->n_rates && n_drawn < MAX_LIMITS; i++) {
        const double rate = panel->rates[i];
        bool is_new = rate > 0 && rate < 1;
        const double db = is_new ? ll_capacity_limit_db(rate) : 0;
        for (size_t d = 0; d < n_drawn; d++) {
            is_new &= fabs(drawn[d] - db) > same_limit_db;
        }
        if (is_new) {
            drawn[n_drawn++] = db;
            add_limit(arena, panel, rate, db, n_drawn);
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
