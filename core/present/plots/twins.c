/* Variants often differ in nothing that an analysis sees: two decoders of one code have the same
 * union bound, and two codes of one size have the same limits. Such a curve is drawn once. */
#include "present/plots/plots.h"

#include <math.h>

/* Saved values have nine digits, of which rounding may change the last few. */
static bool are_close(double a, double b) {
    return fabs(a - b) <= 1e-6 * fmax(fabs(a), fabs(b));
}

/* They may have different points, but must share one that tells curves apart: all are 1 at a low
 * enough Eb/N0. */
static bool are_twins(const ll_trace *a, const ll_trace *b) {
    if (!a->series || !b->series || strcmp(a->series, b->series) != 0 ||
        strcmp(a->source, b->source) != 0) {
        return false;
    }
    bool share_a_mark = false;
    bool differ = false;
    for (const ll_mark *m = a->marks; !differ && m < a->marks + a->n_marks; m++) {
        for (const ll_mark *n = b->marks; n < b->marks + b->n_marks; n++) {
            differ |= are_close(m->x, n->x) && !are_close(m->y, n->y);
            share_a_mark |= are_close(m->x, n->x) && m->y > 0 && m->y < 0.5;
        }
    }
    return share_a_mark && !differ;
}

static void absorb(ll_arena *arena, ll_trace *kept, const ll_trace *twin) {
    kept->variant = ll_joined(arena, kept->variant, " and ", twin->variant);
    for (const ll_mark *m = twin->marks; m < twin->marks + twin->n_marks; m++) {
        bool is_new = true;
        for (size_t i = 0; i < kept->n_marks; i++) {
            is_new &= !are_close(kept->marks[i].x, m->x);
        }
        if (is_new) {
            LL_APPEND(arena, ll_mark, kept->marks, kept->n_marks, *m);
        }
    }
}

/* Whether the panel holds nothing of a variant that does not share this curve. */
static bool is_common(const ll_panel *panel, const ll_trace *trace, size_t n_sharing) {
    size_t n_measured = 0;
    bool is_alone = true;
    for (size_t t = 0; t < panel->n_traces; t++) {
        const ll_trace *other = panel->traces[t];
        n_measured += other->stroke == LL_STROKE_POINTS;
        is_alone &= other == trace || !other->series || strcmp(other->series, trace->series) != 0;
    }
    return is_alone && n_measured <= n_sharing;
}

static void merge_in_panel(ll_arena *arena, ll_panel *panel) {
    for (size_t t = 0; t < panel->n_traces; t++) {
        ll_trace *kept = panel->traces[t];
        const size_t n_before = panel->n_traces;
        panel->n_traces = t + 1;
        for (size_t other = t + 1; other < n_before; other++) {
            if (are_twins(kept, panel->traces[other])) {
                absorb(arena, kept, panel->traces[other]);
            } else {
                panel->traces[panel->n_traces++] = panel->traces[other];
            }
        }
        const size_t n_sharing = 1 + n_before - panel->n_traces;
        if (n_sharing > 1) {
            const char *variants = is_common(panel, kept, n_sharing) ? "" : kept->variant;
            kept->name = ll_joined(arena, kept->source, ": ",
                                   ll_joined(arena, variants, ", ", kept->series));
        }
    }
}

static void give_looks(ll_arena *arena, ll_figure *figure, ll_stroke stroke) {
    ll_trace **traces = NULL;
    size_t count = 0;
    for (size_t p = 0; p < figure->n_panels; p++) {
        for (size_t t = 0; t < figure->panels[p]->n_traces; t++) {
            ll_trace *trace = figure->panels[p]->traces[t];
            if (trace->stroke != stroke || !trace->n_marks) {
                continue;
            }
            size_t at = count;
            LL_APPEND(arena, ll_trace *, traces, count, trace);
            for (; at && traces[at - 1]->rank > trace->rank; at--) {
                traces[at] = traces[at - 1];
            }
            traces[at] = trace;
        }
    }
    for (size_t t = 0; t < count; t++) {
        traces[t]->look = ll_look_of(arena, figure, traces[t]->name);
    }
}

void ll_merge_twins(ll_arena *arena, ll_figure *figure) {
    figure->names = NULL; /* so that no look is spent on a curve that is gone */
    figure->n_names = 0;
    for (size_t p = 0; p < figure->n_panels; p++) {
        merge_in_panel(arena, figure->panels[p]);
    }
    for (ll_stroke stroke = LL_STROKE_POINTS; stroke <= LL_STROKE_LINE; stroke++) {
        figure->n_measured_looks = figure->n_names;
        give_looks(arena, figure, stroke);
    }
}
