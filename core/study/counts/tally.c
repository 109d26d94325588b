#include "study/counts/counts.h"

ll_tally ll_tally_new(ll_arena *arena, const ll_variant *variant) {
    return (ll_tally){.sums = LL_NEW(arena, int64_t, variant->record_width),
                      .failed = LL_NEW(arena, uint64_t, LL_MAX_FAILED_FRAMES)};
}

void ll_tally_clear(const ll_variant *variant, ll_tally *tally) {
    *tally = (ll_tally){.sums = memset(tally->sums, 0, variant->record_width * sizeof(int64_t)),
                        .failed = tally->failed};
}

const int64_t *ll_bit_errors_of(const ll_experiment *experiment, size_t variant,
                                const ll_batch *batch) {
    return ll_records_at(experiment, batch, experiment->variants[variant].bit_errors->offset);
}

void ll_count_frame(ll_error_counts *counts, uint64_t bit_errors) {
    counts->frames++;
    counts->frame_errors += bit_errors > 0;
    counts->bit_errors += bit_errors;
    counts->worst_frame = bit_errors > counts->worst_frame ? bit_errors : counts->worst_frame;
    counts->squared_bit_errors += (double)bit_errors * (double)bit_errors;
}

void ll_tally_frames(const ll_experiment *experiment, size_t variant, const ll_batch *batch,
                     ll_span span, ll_tally *tally) {
    const ll_variant *wired = &experiment->variants[variant];
    const int64_t *bit_errors = ll_bit_errors_of(experiment, variant, batch);
    ll_error_counts counts = tally->counts;
    for (size_t frame = span.first; frame < span.end; frame++) {
        ll_count_frame(&counts, (uint64_t)bit_errors[frame]);
        if (tally->n_failed < LL_MAX_FAILED_FRAMES) {
            tally->failed[tally->n_failed] = batch->first_frame + frame;
            tally->n_failed += bit_errors[frame] != 0;
        }
    }
    tally->counts = counts;
    int64_t *sums = tally->sums;
    for (const ll_record *record = wired->records; record < wired->records + wired->n_records;
         record++) {
        const int64_t *values = ll_records_at(experiment, batch, record->offset);
        const size_t width = record->counter.width;
        for (size_t frame = span.first; frame < span.end; frame++) {
            for (size_t i = 0; i < width; i++) {
                sums[i] += values[frame * width + i];
            }
        }
        if (record == wired->iterations) {
            tally->iterations = (uint64_t)sums[0];
        }
        sums += width;
    }
}

void ll_tally_pairs(const ll_experiment *experiment, size_t variant, const ll_batch *batch,
                    ll_span span, ll_pair_counts *pairs) {
    const int64_t *own = ll_bit_errors_of(experiment, variant, batch);
    const int64_t *baseline =
        ll_bit_errors_of(experiment, experiment->description.links[variant].info.baseline, batch);
    pairs->frames += span.end - span.first;
    for (size_t frame = span.first; frame < span.end; frame++) {
        const uint64_t errors = (uint64_t)own[frame];
        const uint64_t baseline_errors = (uint64_t)baseline[frame];
        if (errors | baseline_errors) {
            pairs->lost_alone += baseline_errors == 0;
            pairs->lost_by_baseline_alone += errors == 0;
            pairs->lost_by_both += (errors > 0) & (baseline_errors > 0);
            pairs->bit_errors += errors;
            pairs->baseline_bit_errors += baseline_errors;
            pairs->bit_error_products += (double)errors * (double)baseline_errors;
        }
    }
}

/* Shards take turns, so their numbers interleave. */
static void keep_lowest_failed(ll_tally *total, const ll_tally *more) {
    size_t n_own = total->n_failed;
    size_t n_more = more->n_failed;
    total->n_failed = ll_smaller(n_own + n_more, LL_MAX_FAILED_FRAMES);
    while (n_more) {
        const bool own_is_higher = n_own && total->failed[n_own - 1] > more->failed[n_more - 1];
        const uint64_t highest = own_is_higher ? total->failed[--n_own] : more->failed[--n_more];
        if (n_own + n_more < LL_MAX_FAILED_FRAMES) {
            total->failed[n_own + n_more] = highest;
        }
    }
}

void ll_counts_add(ll_error_counts *total, const ll_error_counts *more) {
    total->frames += more->frames;
    total->frame_errors += more->frame_errors;
    total->bit_errors += more->bit_errors;
    total->squared_bit_errors += more->squared_bit_errors;
    if (more->worst_frame > total->worst_frame) {
        total->worst_frame = more->worst_frame;
    }
}

void ll_tally_add(const ll_variant *variant, ll_tally *total, const ll_tally *more) {
    ll_counts_add(&total->counts, &more->counts);
    total->iterations += more->iterations;
    for (size_t i = 0; i < variant->record_width; i++) { /* unsigned, as a file may hold any sums */
        total->sums[i] = (int64_t)((uint64_t)total->sums[i] + (uint64_t)more->sums[i]);
    }
    keep_lowest_failed(total, more);
}

void ll_pairs_add(ll_pair_counts *total, const ll_pair_counts *more) {
    total->frames += more->frames;
    total->lost_alone += more->lost_alone;
    total->lost_by_baseline_alone += more->lost_by_baseline_alone;
    total->lost_by_both += more->lost_by_both;
    total->bit_errors += more->bit_errors;
    total->baseline_bit_errors += more->baseline_bit_errors;
    total->bit_error_products += more->bit_error_products;
}

bool ll_meets_limit(const ll_limits *until, const ll_error_counts *counts) {
    const bool has_enough_errors =
        counts->frame_errors >= until->frame_errors || counts->bit_errors >= until->bit_errors;
    return counts->frames >= until->max_frames ||
           (has_enough_errors && counts->frames >= until->min_frames);
}

double ll_early_frames(const ll_stop_rule *rule, const ll_error_counts *counts) {
    const ll_early_end *early = &rule->early;
    if (!early->frames_without_errors) {
        return INFINITY;
    }
    const uint64_t errors = early->counts_bits ? counts->bit_errors : counts->frame_errors;
    return errors ? fmax(early->spare_frames + early->frames_per_error * (double)errors,
                         (double)rule->until.min_frames)
                  : (double)early->frames_without_errors;
}

bool ll_must_stop(const ll_stop_rule *rule, const ll_error_counts *counts) {
    return ll_meets_limit(&rule->until, counts) ||
           (double)counts->frames >= ll_early_frames(rule, counts);
}

ll_span ll_span_to_limit(const int64_t *bit_errors, ll_span span, const ll_stop_rule *rule,
                         ll_error_counts so_far) {
    size_t end = span.first;
    while (end < span.end && !ll_must_stop(rule, &so_far)) {
        ll_count_frame(&so_far, (uint64_t)bit_errors[end++]);
    }
    return (ll_span){span.first, end};
}
