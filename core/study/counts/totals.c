#include "study/counts/counts.h"

#include <math.h>
#include <stdlib.h>

ll_point_totals *ll_totals_at(ll_totals *totals, double db) {
    size_t low = 0;
    for (size_t high = totals->n_points; low < high;) {
        const size_t middle = (low + high) / 2;
        const int order = ll_in_rising_order(&totals->points[middle].db, &db);
        if (order == 0) {
            return &totals->points[middle];
        }
        low = order < 0 ? middle + 1 : low;
        high = order < 0 ? high : middle;
    }
    totals->points =
        ll_arena_grow(&totals->arena, totals->points, totals->n_points, sizeof *totals->points);
    memmove(&totals->points[low + 1], &totals->points[low],
            (totals->n_points++ - low) * sizeof *totals->points);
    totals->points[low] = (ll_point_totals){.db = db};
    return &totals->points[low];
}

ll_variant_total *ll_totals_open_variant(ll_totals *totals, ll_point_totals *point,
                                         size_t variant) {
    const ll_experiment *experiment = totals->experiment;
    if (!point->variants) {
        point->timings = LL_NEW(&totals->arena, ll_timing, experiment->n_nodes);
        point->variants = LL_NEW(&totals->arena, ll_variant_total, experiment->description.n_links);
    }
    ll_variant_total *total = &point->variants[variant];
    if (!total->tally.sums) {
        const ll_variant *wired = &experiment->variants[variant];
        total->checkpoints = LL_NEW(&totals->arena, ll_checkpoint, wired->n_nodes);
        total->ranges = LL_NEW(&totals->arena, ll_frame_range, 1);
        total->tally = ll_tally_new(&totals->arena, wired); /* last, as it marks it open */
    }
    return total;
}

const ll_variant_total *ll_counted_total(const ll_point_totals *point, size_t variant) {
    return point->variants && point->variants[variant].tally.counts.frames
               ? &point->variants[variant]
               : NULL;
}

const ll_variant_total *ll_totals_find(const ll_totals *totals, double db, size_t variant) {
    /* A point starts with its value. */
    const ll_point_totals *point = totals->n_points ? bsearch(&db, totals->points, totals->n_points,
                                                              sizeof *point, ll_in_rising_order)
                                                    : NULL;
    return point ? ll_counted_total(point, variant) : NULL;
}

bool ll_is_finished(const ll_stop_rule *rule, const ll_variant_total *total) {
    return ll_must_stop(rule, &total->tally.counts) || total->seconds >= rule->until.seconds;
}

uint64_t ll_frames_to_pair(const ll_totals *totals, const ll_point_totals *point, size_t variant) {
    const size_t baseline = totals->experiment->description.links[variant].info.baseline;
    return baseline == variant || !point->variants
               ? 0
               : ll_smaller(point->variants[variant].tally.counts.frames,
                            point->variants[baseline].tally.counts.frames);
}

static void copy_checkpoints(ll_totals *totals, size_t variant, ll_variant_total *to,
                             const ll_variant_total *from) {
    if (totals->borrows_checkpoints) {
        to->checkpoints = from->checkpoints;
        return;
    }
    for (size_t i = 0; i < totals->experiment->variants[variant].n_nodes; i++) {
        const ll_checkpoint *checkpoint = &from->checkpoints[i];
        to->checkpoints[i] = *checkpoint;
        if (checkpoint->state) {
            to->checkpoints[i].state =
                memcpy(LL_NEW(&totals->writer_arena, char, checkpoint->state_bytes),
                       checkpoint->state, checkpoint->state_bytes);
        }
    }
}

static void add_total(ll_totals *totals, ll_point_totals *point, size_t variant,
                      const ll_variant_total *more) {
    ll_variant_total *total = ll_totals_open_variant(totals, point, variant);
    if (!total->tally.counts.frames) {
        total->finished = more->finished;
        copy_checkpoints(totals, variant, total, more);
    }
    ll_tally_add(&totals->experiment->variants[variant], &total->tally, &more->tally);
    ll_pairs_add(&total->tally.pairs, &more->tally.pairs);
    total->seconds += more->seconds;
    for (size_t i = 0; i < more->n_ranges; i++) {
        LL_APPEND(&totals->arena, ll_frame_range, total->ranges, total->n_ranges, more->ranges[i]);
    }
}

static const size_t *match_nodes(ll_arena *arena, const ll_totals *totals, const ll_totals *more,
                                 const size_t *variants) {
    size_t *nodes = LL_NEW(arena, size_t, more->experiment->n_nodes);
    memset(nodes, 0xFF, more->experiment->n_nodes * sizeof *nodes);
    for (size_t v = 0; v < more->experiment->description.n_links; v++) {
        if (variants && variants[v] == SIZE_MAX) {
            continue;
        }
        const ll_variant *theirs = &more->experiment->variants[v];
        const ll_variant *ours = &totals->experiment->variants[variants ? variants[v] : v];
        for (size_t i = 0; i < theirs->n_nodes; i++) {
            nodes[theirs->nodes[i]->index] = ours->nodes[i]->index;
        }
    }
    return nodes;
}

void ll_totals_add(ll_totals *totals, const ll_totals *more, const size_t *variants) {
    ll_arena scratch = {0};
    const size_t *nodes = match_nodes(&scratch, totals, more, variants);
    for (size_t p = 0; p < more->n_points; p++) {
        const ll_point_totals *theirs = &more->points[p];
        ll_point_totals *ours = NULL;
        for (size_t v = 0; v < more->experiment->description.n_links; v++) {
            if (ll_counted_total(theirs, v) && (!variants || variants[v] != SIZE_MAX)) {
                ours = ll_totals_at(totals, theirs->db);
                add_total(totals, ours, variants ? variants[v] : v, &theirs->variants[v]);
            }
        }
        for (size_t i = 0; ours && i < more->experiment->n_nodes; i++) {
            if (nodes[i] != SIZE_MAX) {
                ours->timings[nodes[i]].frames += theirs->timings[i].frames;
                ours->timings[nodes[i]].seconds += theirs->timings[i].seconds;
            }
        }
    }
    ll_arena_free(&scratch);
}

bool ll_has_counts(const ll_totals *totals, size_t variant) {
    size_t p = 0;
    while (p < totals->n_points && !ll_counted_total(&totals->points[p], variant)) {
        p++;
    }
    return p < totals->n_points;
}

uint64_t ll_totals_frames(const ll_totals *totals) {
    uint64_t frames = 0;
    for (size_t p = 0; p < totals->n_points; p++) {
        const ll_variant_total *variants = totals->points[p].variants;
        for (size_t v = 0; variants && v < totals->experiment->description.n_links; v++) {
            frames += variants[v].tally.counts.frames;
        }
    }
    return frames;
}

void ll_totals_free(ll_totals *totals) {
    ll_arena_free(&totals->writer_arena);
    ll_arena_free(&totals->arena);
}
