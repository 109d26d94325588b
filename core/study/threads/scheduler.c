/* Each variant has counted the positions below some number, and its pairs those below the lower of
 * its own and its baseline's. A resumed run starts from the lowest number of a variant that goes
 * on, and runs a variant that is ahead once more, without counting it, to complete the pairs. If a
 * variant has got another baseline, its pairs lag behind, and both run again until they catch up.
 *
 * The points that the pipeline gives come first, in rising order. Those of searches follow. */
#include "study/threads/batches.h"

#include <math.h>
#include <stdlib.h>

/* A point is well past the target when even its upper bound is this far below it. */
static const double past_target_ratio = 0.5;

static size_t n_variants_of(const ll_scheduler *scheduler) {
    return scheduler->totals->experiment->description.n_links;
}

static const ll_variant_info *info_of(const ll_scheduler *scheduler, size_t v) {
    return &scheduler->totals->experiment->description.links[v].info;
}

static ll_variant_total *total_of(const ll_scheduler *scheduler, size_t v) {
    return &scheduler->totals->points[scheduler->current].variants[v];
}

static uint64_t counted_by(const ll_scheduler *scheduler, size_t v) {
    return total_of(scheduler, v)->tally.counts.frames;
}

static uint64_t frames_to_pair(const ll_scheduler *scheduler, size_t v) {
    return ll_frames_to_pair(scheduler->totals, &scheduler->totals->points[scheduler->current], v);
}

static bool lacks_pairs(const ll_scheduler *scheduler, size_t v) {
    const uint64_t frames = frames_to_pair(scheduler, v);
    return frames && total_of(scheduler, v)->tally.pairs.frames < frames;
}

static bool is_past_target(const ll_variant_info *info, const ll_error_counts *counts) {
    if (info->target_fer > 0) {
        return ll_fer_interval(counts).high < past_target_ratio * info->target_fer;
    }
    return info->target_ber > 0 &&
           ll_ber_interval(counts, info->n_bits).high < past_target_ratio * info->target_ber;
}

static void judge(ll_scheduler *scheduler, size_t v) {
    ll_variant_total *total = total_of(scheduler, v);
    total->finished = ll_is_finished(&scheduler->rules[v], total);
    scheduler->is_running[v] = !total->finished;
    scheduler->is_past_target[v] = total->finished && scheduler->shard.count == 1 &&
                                   is_past_target(info_of(scheduler, v), &total->tally.counts);
}

/* False if no variant is running, and no pair is missing. */
static bool find_work(ll_scheduler *scheduler) {
    scheduler->next = UINT64_MAX;
    scheduler->end = 0;
    for (size_t v = 0; v < n_variants_of(scheduler); v++) {
        if (scheduler->is_running[v]) {
            scheduler->next = ll_smaller(scheduler->next, counted_by(scheduler, v));
            scheduler->end = ll_larger(scheduler->end, scheduler->rules[v].until.max_frames);
        }
        if (lacks_pairs(scheduler, v)) {
            scheduler->next =
                ll_smaller(scheduler->next, total_of(scheduler, v)->tally.pairs.frames);
            scheduler->end = ll_larger(scheduler->end, frames_to_pair(scheduler, v));
        }
    }
    return scheduler->end > 0;
}

static bool start_point(ll_scheduler *scheduler) {
    ll_point_totals *point = &scheduler->totals->points[scheduler->current];
    scheduler->counted_at = NAN;
    for (size_t v = 0; v < n_variants_of(scheduler); v++) {
        const ll_variant_info *info = info_of(scheduler, v);
        if (!info->points_are_searched && !scheduler->is_past_target[v] &&
            bsearch(&point->db, info->points_db, info->n_points, sizeof(double),
                    ll_in_rising_order)) {
            (void)ll_totals_open_variant(scheduler->totals, point, v);
            judge(scheduler, v);
        }
    }
    return find_work(scheduler);
}

/* A search waits only for what has not been counted, so there is work at its point. */
static void start_searched_point(ll_scheduler *scheduler) {
    ll_totals *totals = scheduler->totals;
    scheduler->current = totals->n_points;
    ll_searches_advance(&scheduler->arena, scheduler->searches, totals);
    const double db = ll_searches_next_db(scheduler->searches, n_variants_of(scheduler));
    if (isnan(db)) {
        return;
    }
    ll_point_totals *point = ll_totals_at(totals, db);
    scheduler->current = (size_t)(point - totals->points);
    scheduler->counted_at = NAN;
    for (size_t v = 0; v < n_variants_of(scheduler); v++) {
        const ll_search *search = &scheduler->searches[v];
        if (search->has_visit && search->visit.db == db) {
            scheduler->rules[v].early = search->visit.early;
            (void)ll_totals_open_variant(totals, point, v);
            judge(scheduler, v);
        }
    }
    (void)find_work(scheduler);
}

static void start_next_point_with_work(ll_scheduler *scheduler) {
    for (; !scheduler->is_searching && scheduler->current < scheduler->totals->n_points;
         scheduler->current++) {
        if (start_point(scheduler)) {
            return;
        }
    }
    if (scheduler->searches) {
        scheduler->is_searching = true;
        start_searched_point(scheduler);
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

void ll_scheduler_open(ll_scheduler *scheduler, ll_totals *totals, ll_shard shard) {
    *scheduler = (ll_scheduler){.totals = totals, .shard = shard};
    const size_t n_variants = n_variants_of(scheduler);
    scheduler->rules = LL_NEW(&scheduler->arena, ll_stop_rule, n_variants);
    scheduler->is_running = LL_NEW(&scheduler->arena, bool, n_variants);
    scheduler->is_past_target = LL_NEW(&scheduler->arena, bool, n_variants);
    for (size_t v = 0; v < n_variants; v++) {
        const ll_variant_info *info = info_of(scheduler, v);
        scheduler->rules[v].until = limits_in(shard, info->until);
        for (size_t i = 0; !info->points_are_searched && i < info->n_points; i++) {
            ll_variant_total *saved = ll_totals_at(totals, info->points_db[i])->variants;
            if (saved) { /* the limits may have changed */
                saved[v].finished = ll_is_finished(&scheduler->rules[v], &saved[v]);
            }
        }
    }
    if (ll_has_searches(totals->experiment)) {
        scheduler->searches = ll_searches_new(&scheduler->arena, totals->experiment);
    }
    start_next_point_with_work(scheduler);
}

static bool counts_in(const ll_scheduler *scheduler, size_t v, const ll_task *task) {
    return scheduler->is_running[v] && counted_by(scheduler, v) < task->first + task->n_frames;
}

static bool awaits_pairs(const ll_scheduler *scheduler, size_t ahead, size_t behind,
                         const ll_task *task) {
    return counts_in(scheduler, behind, task) &&
           counted_by(scheduler, ahead) > ll_larger(task->first, counted_by(scheduler, behind));
}

void ll_scheduler_choose(const ll_scheduler *scheduler, const ll_task *task, bool *runs) {
    for (size_t v = 0; v < n_variants_of(scheduler); v++) {
        const size_t baseline = info_of(scheduler, v)->baseline; /* never a later variant */
        const bool catches_up =
            lacks_pairs(scheduler, v) && task->first < frames_to_pair(scheduler, v) &&
            total_of(scheduler, v)->tally.pairs.frames < task->first + task->n_frames;
        runs[v] = catches_up || counts_in(scheduler, v, task) ||
                  awaits_pairs(scheduler, v, baseline, task);
        runs[baseline] |= catches_up || awaits_pairs(scheduler, baseline, v, task);
    }
}

/* The errors may come last, so this takes the fewest that the point can have on the way. */
static bool may_end_early(const ll_stop_rule *rule, const ll_error_counts *before,
                          uint64_t frames) {
    const ll_error_counts one_error = {.frame_errors = 1, .bit_errors = 1};
    return (double)frames >= ll_early_frames(rule, before) ||
           (!before->frame_errors && (double)frames >= ll_early_frames(rule, &one_error));
}

/* Whether all frames of the result count for a variant that counts any. */
static bool counts_all(const ll_scheduler *scheduler, const ll_batch_result *result, size_t v) {
    const ll_error_counts *more = &result->tallies[v].counts;
    const ll_error_counts *before = &total_of(scheduler, v)->tally.counts;
    ll_error_counts at_most = *before; /* before the last frame */
    at_most.frames += more->frames - 1;
    at_most.frame_errors += more->frame_errors;
    at_most.bit_errors += more->bit_errors;
    return counted_by(scheduler, v) == result->task.first &&
           !ll_meets_limit(&scheduler->rules[v].until, &at_most) &&
           !may_end_early(&scheduler->rules[v], before, at_most.frames);
}

static bool is_inside(const ll_task *task, uint64_t position) {
    return task->first < position && position < task->first + task->n_frames;
}

bool ll_scheduler_can_commit(const ll_scheduler *scheduler, const ll_batch_result *result) {
    const ll_task *task = &result->task;
    if (ll_is_one_batch(scheduler->totals->experiment, task)) {
        return true;
    }
    for (size_t v = 0; v < n_variants_of(scheduler); v++) {
        if (is_inside(task, counted_by(scheduler, v)) ||
            is_inside(task, total_of(scheduler, v)->tally.pairs.frames) ||
            (counts_in(scheduler, v, task) && !counts_all(scheduler, result, v))) {
            return false;
        }
    }
    return true;
}

static ll_span commit_variant(ll_scheduler *scheduler, const ll_batch_result *result, size_t v,
                              double seconds) {
    const ll_experiment *experiment = scheduler->totals->experiment;
    ll_variant_total *total = total_of(scheduler, v);
    ll_span span = {counted_by(scheduler, v) - result->task.first, result->task.n_frames};
    if (counts_all(scheduler, result, v)) {
        ll_tally_add(&experiment->variants[v], &total->tally, &result->tallies[v]);
    } else {
        span = ll_span_to_limit(ll_bit_errors_of(experiment, v, &result->batch), span,
                                &scheduler->rules[v], total->tally.counts);
        ll_tally_frames(experiment, v, &result->batch, span, &total->tally);
    }
    total->n_ranges = 1;
    total->ranges[0] = (ll_frame_range){scheduler->shard, counted_by(scheduler, v)};
    total->seconds += seconds;
    judge(scheduler, v);
    return span;
}

static void commit_pairs(const ll_scheduler *scheduler, const ll_batch_result *result, size_t v) {
    const uint64_t end =
        ll_smaller(frames_to_pair(scheduler, v), result->task.first + result->task.n_frames);
    ll_pair_counts *pairs = &total_of(scheduler, v)->tally.pairs;
    if (end <= pairs->frames) {
        return;
    }
    const ll_span span = {pairs->frames - result->task.first, end - result->task.first};
    if (span.end - span.first == result->task.n_frames) {
        ll_pairs_add(pairs, &result->tallies[v].pairs);
    } else {
        ll_tally_pairs(scheduler->totals->experiment, v, &result->batch, span, pairs);
    }
}

void ll_scheduler_commit(ll_scheduler *scheduler, ll_batch_result *result, double now) {
    const ll_point_totals *point = &scheduler->totals->points[scheduler->current];
    result->totals = point->variants;
    for (size_t v = 0; v < n_variants_of(scheduler); v++) {
        result->counted[v] = counts_in(scheduler, v, &result->task)
                                 ? commit_variant(scheduler, result, v, now - scheduler->counted_at)
                                 : (ll_span){0};
        commit_pairs(scheduler, result, v);
    }
    for (size_t i = 0; i < scheduler->totals->experiment->n_nodes; i++) {
        point->timings[i].frames += result->timings[i].frames;
        point->timings[i].seconds += result->timings[i].seconds;
    }
    scheduler->counted_at = now;
    if (!find_work(scheduler)) {
        scheduler->current++;
        scheduler->n_ended++;
        start_next_point_with_work(scheduler);
    }
}
