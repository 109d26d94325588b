#include "runner/runner.h"

#include <math.h>

int ll_in_rising_order(const void *a, const void *b) {
    const double left = *(const double *)a;
    const double right = *(const double *)b;
    if (isnan(left) || isnan(right)) {
        return (isnan(right) != 0) - (isnan(left) != 0);
    }
    return (left > right) - (left < right);
}

ll_book_point *ll_book_point_at(ll_book *book, double db) {
    size_t low = 0;
    for (size_t high = book->n_points; low < high;) {
        const size_t middle = (low + high) / 2;
        const int order = ll_in_rising_order(&book->points[middle].db, &db);
        if (order == 0) {
            return &book->points[middle];
        }
        low = order < 0 ? middle + 1 : low;
        high = order < 0 ? high : middle;
    }
    book->points = ll_arena_grow(&book->arena, book->points, book->n_points, sizeof *book->points);
    memmove(&book->points[low + 1], &book->points[low],
            (book->n_points++ - low) * sizeof *book->points);
    book->points[low] = (ll_book_point){.db = db};
    return &book->points[low];
}

ll_standing *ll_book_open_standing(ll_book *book, ll_book_point *point, size_t variant) {
    const ll_experiment *experiment = book->experiment;
    if (!point->standings) {
        point->efforts = LL_NEW(&book->arena, ll_effort, experiment->n_nodes);
        point->standings = LL_NEW(&book->arena, ll_standing, experiment->description.n_links);
    }
    ll_standing *standing = &point->standings[variant];
    if (!standing->tally.sums) {
        const ll_variant *wired = &experiment->variants[variant];
        standing->bookmarks = LL_NEW(&book->arena, ll_bookmark, wired->n_nodes);
        standing->ranges = LL_NEW(&book->arena, ll_frame_range, 1);
        standing->tally = ll_tally_new(&book->arena, wired); /* last, as it marks it open */
    }
    return standing;
}

const ll_standing *ll_counted_standing(const ll_book_point *point, size_t variant) {
    return point->standings && point->standings[variant].tally.counts.frames
               ? &point->standings[variant]
               : NULL;
}

static void copy_bookmarks(ll_book *book, size_t variant, ll_standing *to,
                           const ll_standing *from) {
    if (book->borrows_bookmarks) {
        to->bookmarks = from->bookmarks;
        return;
    }
    for (size_t i = 0; i < book->experiment->variants[variant].n_nodes; i++) {
        const ll_bookmark *bookmark = &from->bookmarks[i];
        to->bookmarks[i] = *bookmark;
        if (bookmark->state) {
            to->bookmarks[i].state =
                memcpy(LL_NEW(&book->scribe_arena, char, bookmark->state_bytes), bookmark->state,
                       bookmark->state_bytes);
        }
    }
}

static void add_standing(ll_book *book, ll_book_point *point, size_t variant,
                         const ll_standing *more) {
    ll_standing *total = ll_book_open_standing(book, point, variant);
    if (!total->tally.counts.frames) {
        total->finished = more->finished;
        copy_bookmarks(book, variant, total, more);
    }
    ll_tally_add(&book->experiment->variants[variant], &total->tally, &more->tally);
    ll_pairs_add(&total->tally.pairs, &more->tally.pairs);
    total->seconds += more->seconds;
    for (size_t i = 0; i < more->n_ranges; i++) {
        LL_APPEND(&book->arena, ll_frame_range, total->ranges, total->n_ranges, more->ranges[i]);
    }
}

static const size_t *match_nodes(ll_arena *arena, const ll_book *book, const ll_book *more,
                                 const size_t *variants) {
    size_t *nodes = LL_NEW(arena, size_t, more->experiment->n_nodes);
    for (size_t v = 0; v < more->experiment->description.n_links; v++) {
        const ll_variant *theirs = &more->experiment->variants[v];
        const ll_variant *ours = &book->experiment->variants[variants ? variants[v] : v];
        for (size_t i = 0; i < theirs->n_nodes; i++) {
            nodes[theirs->nodes[i]->index] = ours->nodes[i]->index;
        }
    }
    return nodes;
}

void ll_book_add(ll_book *book, const ll_book *more, const size_t *variants) {
    ll_arena scratch = {0};
    const size_t *nodes = match_nodes(&scratch, book, more, variants);
    for (size_t p = 0; p < more->n_points; p++) {
        const ll_book_point *theirs = &more->points[p];
        ll_book_point *ours = NULL;
        for (size_t v = 0; v < more->experiment->description.n_links; v++) {
            if (ll_counted_standing(theirs, v)) {
                ours = ll_book_point_at(book, theirs->db);
                add_standing(book, ours, variants ? variants[v] : v, &theirs->standings[v]);
            }
        }
        for (size_t i = 0; ours && i < more->experiment->n_nodes; i++) {
            ours->efforts[nodes[i]].frames += theirs->efforts[i].frames;
            ours->efforts[nodes[i]].seconds += theirs->efforts[i].seconds;
        }
    }
    ll_arena_free(&scratch);
}

uint64_t ll_book_frames(const ll_book *book) {
    uint64_t frames = 0;
    for (size_t p = 0; p < book->n_points; p++) {
        const ll_standing *standings = book->points[p].standings;
        for (size_t v = 0; standings && v < book->experiment->description.n_links; v++) {
            frames += standings[v].tally.counts.frames;
        }
    }
    return frames;
}

void ll_book_free(ll_book *book) {
    ll_arena_free(&book->scribe_arena);
    ll_arena_free(&book->arena);
}
