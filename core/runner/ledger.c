/* Each variant has counted the positions below some number, and its pairs those below the lower of
 * its own and its baseline's. A resumed run starts from the lowest number of a variant that goes
 * on, and runs a variant that is ahead once more, without counting it, to complete the pairs. */
#include "runner/runner.h"

#include <math.h>
#include <stdlib.h>

/* A point is well past the target when even its upper bound is this far below it. */
static const double past_target_ratio = 0.5;

static size_t n_variants_of(const ll_ledger *ledger) {
    return ledger->book->experiment->description.n_links;
}

static const ll_variant_info *info_of(const ll_ledger *ledger, size_t v) {
    return &ledger->book->experiment->description.links[v].info;
}

static ll_standing *standing_of(const ll_ledger *ledger, size_t v) {
    return &ledger->book->points[ledger->current].standings[v];
}

static uint64_t counted_by(const ll_ledger *ledger, size_t v) {
    return standing_of(ledger, v)->tally.counts.frames;
}

static bool is_finished(const ll_limits *until, const ll_standing *standing) {
    return ll_meets_limit(until, &standing->tally.counts) || standing->seconds >= until->seconds;
}

static bool is_past_target(const ll_variant_info *info, const ll_error_counts *counts) {
    if (info->target_fer > 0) {
        return ll_fer_interval(counts).high < past_target_ratio * info->target_fer;
    }
    return info->target_ber > 0 &&
           ll_ber_interval(counts, info->n_bits).high < past_target_ratio * info->target_ber;
}

static void judge(ll_ledger *ledger, size_t v) {
    ll_standing *standing = standing_of(ledger, v);
    standing->finished = is_finished(&ledger->limits[v], standing);
    ledger->is_running[v] = !standing->finished;
    ledger->is_past_target[v] = standing->finished && ledger->shard.count == 1 &&
                                is_past_target(info_of(ledger, v), &standing->tally.counts);
}

/* False if no variant is running. */
static bool find_work(ll_ledger *ledger) {
    ledger->next = UINT64_MAX;
    ledger->end = 0;
    for (size_t v = 0; v < n_variants_of(ledger); v++) {
        if (ledger->is_running[v]) {
            ledger->next = ll_smaller(ledger->next, counted_by(ledger, v));
            ledger->end = ll_larger(ledger->end, ledger->limits[v].max_frames);
        }
    }
    return ledger->end > 0;
}

static bool start_point(ll_ledger *ledger) {
    ll_book_point *point = &ledger->book->points[ledger->current];
    ledger->counted_at = NAN;
    for (size_t v = 0; v < n_variants_of(ledger); v++) {
        const ll_variant_info *info = info_of(ledger, v);
        if (!ledger->is_past_target[v] && bsearch(&point->db, info->points_db, info->n_points,
                                                  sizeof(double), ll_in_rising_order)) {
            (void)ll_book_open_standing(ledger->book, point, v);
            judge(ledger, v);
        }
    }
    return find_work(ledger);
}

static void start_next_point_with_work(ll_ledger *ledger) {
    while (ledger->current < ledger->book->n_points && !start_point(ledger)) {
        ledger->current++;
    }
}

/* A shard cannot know how many errors the others have found. */
static ll_limits limits_in(ll_shard shard, const ll_limits *until) {
    return shard.count == 1 ? *until
                            : (ll_limits){.max_frames = ll_frames_below(shard, until->max_frames),
                                          .frame_errors = UINT64_MAX,
                                          .bit_errors = UINT64_MAX,
                                          .seconds = until->seconds};
}

void ll_ledger_open(ll_ledger *ledger, ll_book *book, ll_shard shard) {
    *ledger = (ll_ledger){.book = book, .shard = shard};
    const size_t n_variants = n_variants_of(ledger);
    ledger->limits = LL_NEW(&ledger->arena, ll_limits, n_variants);
    ledger->is_running = LL_NEW(&ledger->arena, bool, n_variants);
    ledger->is_past_target = LL_NEW(&ledger->arena, bool, n_variants);
    for (size_t v = 0; v < n_variants; v++) {
        const ll_variant_info *info = info_of(ledger, v);
        ledger->limits[v] = limits_in(shard, info->until);
        for (size_t i = 0; i < info->n_points; i++) {
            ll_standing *saved = ll_book_point_at(book, info->points_db[i])->standings;
            if (saved) { /* the limits may have changed */
                saved[v].finished = is_finished(&ledger->limits[v], &saved[v]);
            }
        }
    }
    start_next_point_with_work(ledger);
}

static bool counts_in(const ll_ledger *ledger, size_t v, const ll_order *order) {
    return ledger->is_running[v] && counted_by(ledger, v) < order->first + order->n_frames;
}

static bool awaits_pairs(const ll_ledger *ledger, size_t ahead, size_t behind,
                         const ll_order *order) {
    return counts_in(ledger, behind, order) &&
           counted_by(ledger, ahead) > ll_larger(order->first, counted_by(ledger, behind));
}

void ll_ledger_choose(const ll_ledger *ledger, const ll_order *order, bool *runs) {
    for (size_t v = 0; v < n_variants_of(ledger); v++) {
        const size_t baseline = info_of(ledger, v)->baseline; /* never a later variant */
        runs[v] = counts_in(ledger, v, order) || awaits_pairs(ledger, v, baseline, order);
        runs[baseline] |= awaits_pairs(ledger, baseline, v, order);
    }
}

/* Whether all frames of the parcel count for a variant that counts any. */
static bool counts_all(const ll_ledger *ledger, const ll_parcel *parcel, size_t v) {
    const ll_error_counts *more = &parcel->tallies[v].counts;
    ll_error_counts at_most = standing_of(ledger, v)->tally.counts; /* before the last frame */
    at_most.frames += more->frames - 1;
    at_most.frame_errors += more->frame_errors;
    at_most.bit_errors += more->bit_errors;
    return counted_by(ledger, v) == parcel->order.first &&
           !ll_meets_limit(&ledger->limits[v], &at_most);
}

bool ll_ledger_can_commit(const ll_ledger *ledger, const ll_parcel *parcel) {
    const ll_order *order = &parcel->order;
    if (ll_is_one_batch(ledger->book->experiment, order)) {
        return true;
    }
    for (size_t v = 0; v < n_variants_of(ledger); v++) {
        const uint64_t counted = counted_by(ledger, v);
        const bool is_inside = order->first < counted && counted < order->first + order->n_frames;
        if (is_inside || (counts_in(ledger, v, order) && !counts_all(ledger, parcel, v))) {
            return false;
        }
    }
    return true;
}

static ll_span commit_variant(ll_ledger *ledger, const ll_parcel *parcel, size_t v,
                              double seconds) {
    const ll_experiment *experiment = ledger->book->experiment;
    ll_standing *standing = standing_of(ledger, v);
    ll_span span = {counted_by(ledger, v) - parcel->order.first, parcel->order.n_frames};
    if (counts_all(ledger, parcel, v)) {
        ll_tally_add(&experiment->variants[v], &standing->tally, &parcel->tallies[v]);
    } else {
        span = ll_span_to_limit(ll_bit_errors_of(experiment, v, &parcel->batch), span,
                                &ledger->limits[v], standing->tally.counts);
        ll_tally_frames(experiment, v, &parcel->batch, span, &standing->tally);
    }
    standing->n_ranges = 1;
    standing->ranges[0] = (ll_frame_range){ledger->shard, counted_by(ledger, v)};
    standing->seconds += seconds;
    judge(ledger, v);
    return span;
}

static void commit_pairs(const ll_ledger *ledger, const ll_parcel *parcel, size_t v) {
    const size_t baseline = info_of(ledger, v)->baseline;
    const uint64_t end = ll_smaller(counted_by(ledger, v), counted_by(ledger, baseline));
    ll_pair_counts *pairs = &standing_of(ledger, v)->tally.pairs;
    if (baseline == v || end == pairs->frames) {
        return;
    }
    const ll_span span = {pairs->frames - parcel->order.first, end - parcel->order.first};
    if (span.end - span.first == parcel->order.n_frames) {
        ll_pairs_add(pairs, &parcel->tallies[v].pairs);
    } else {
        ll_tally_pairs(ledger->book->experiment, v, &parcel->batch, span, pairs);
    }
}

void ll_ledger_commit(ll_ledger *ledger, ll_parcel *parcel, double now) {
    const ll_book_point *point = &ledger->book->points[ledger->current];
    parcel->point = ledger->current;
    for (size_t v = 0; v < n_variants_of(ledger); v++) {
        parcel->counted[v] = counts_in(ledger, v, &parcel->order)
                                 ? commit_variant(ledger, parcel, v, now - ledger->counted_at)
                                 : (ll_span){0};
        commit_pairs(ledger, parcel, v);
    }
    for (size_t i = 0; i < ledger->book->experiment->n_nodes; i++) {
        point->efforts[i].frames += parcel->efforts[i].frames;
        point->efforts[i].seconds += parcel->efforts[i].seconds;
    }
    ledger->counted_at = now;
    if (!find_work(ledger)) {
        ledger->current++;
        start_next_point_with_work(ledger);
    }
}
