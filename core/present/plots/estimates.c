/* The estimates of "linkloom rare", beside the counts of the run in their folder. */
#include "present/plots/plots.h"
#include "study/results/results.h"

#include <linkloom/rare.h>

#include <math.h>

/* The run's variant that is the same link, and has the same name if several do. */
static size_t continued_variant(const ll_description *run, const ll_link *link) {
    size_t found = SIZE_MAX;
    for (size_t v = 0; v < run->n_links; v++) {
        const bool has_name = strcmp(run->links[v].info.label, link->info.label) == 0;
        if (strcmp(run->links[v].link_hash.hex, link->link_hash.hex) == 0 &&
            (has_name || found == SIZE_MAX)) {
            found = v;
        }
    }
    return found;
}

static bool has_run_as_far(const ll_results *counts, size_t variant, double ebn0_db) {
    const ll_series *series = &counts->series[variant];
    return series->count && !(series->items[series->count - 1]->result.ebn0_db < ebn0_db);
}

static size_t count_with(const ll_results *estimates, ll_standing standing) {
    size_t count = 0;
    for (size_t i = 0; i < ll_results_count(estimates); i++) {
        count += ll_results_at(estimates, i)->estimate->standing == standing;
    }
    return count;
}

static void note_left_out(ll_arena *arena, ll_figure *figure, size_t count, const char *source) {
    if (count) {
        const char *note = ll_format(arena, "Left out: %zu estimate%s that cannot be trusted.",
                                     count, count == 1 ? "" : "s");
        ll_add_note(arena, figure, ll_joined(arena, source, ": ", note));
    }
}

static void add_estimate(ll_gallery *gallery, const ll_source *source, const ll_description *run,
                         ll_result result, const char *name) {
    for (int is_ber = 1; is_ber >= 0; is_ber--) {
        ll_figure *figure = ll_add_rate(gallery, run, &result, name, is_ber ? LL_Y_BER : LL_Y_FER);
        if (figure) {
            note_left_out(gallery->arena, figure, count_with(source->estimates, LL_WITHHELD),
                          source->name);
        }
    }
}

void ll_add_estimates(ll_gallery *gallery, const ll_source *source) {
    const ll_description *own = &source->estimates->experiment->description;
    const ll_description *run = source->results == source->estimates ? NULL : ll_run_of(source);
    for (size_t i = 0; i < ll_results_count(source->estimates); i++) {
        ll_result result = *ll_results_at(source->estimates, i);
        const size_t continued =
            run ? continued_variant(run, &own->links[result.variant]) : SIZE_MAX;
        if (result.estimate->standing == LL_WITHHELD) {
            continue;
        }
        if (continued == SIZE_MAX) {
            add_estimate(gallery, source, own, result,
                         ll_joined(gallery->arena, source->name, ": ", run ? "rare" : ""));
        } else if (result.estimate->standing != LL_COUNTED ||
                   !has_run_as_far(source->results, continued, result.ebn0_db)) {
            result.variant = continued;
            add_estimate(gallery, source, run, result, source->name);
        }
    }
}

void ll_note_estimates(ll_arena *arena, ll_figure *figure, const ll_results *estimates,
                       const char *source) {
    ll_add_note(
        arena, figure,
        ll_joined(arena, source, ": ", "Low rates are estimated from lost frames, not counted."));
    note_left_out(arena, figure,
                  count_with(estimates, LL_DOUBTFUL) + count_with(estimates, LL_WITHHELD), source);
}
