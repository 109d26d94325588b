/* Frames to counts: sums over any range of frames, which add up. So threads, ranks, shards and a
 * resumed run all give the same totals. */
#ifndef LL_COUNTS_H
#define LL_COUNTS_H

#include "host/executor/executor.h"
#include "study/statistics/statistics.h"

/* ---- Tallies ---- */

typedef struct ll_tally {
    ll_error_counts counts;
    uint64_t iterations;
    ll_pair_counts pairs; /* with the baseline */
    int64_t *sums;        /* the variant's statistics, one after another */
    size_t n_failed;
    uint64_t *failed; /* the lowest numbers of lost frames, rising */
} ll_tally;

/* Frames of a batch, counted from its first. */
typedef struct ll_span {
    size_t first, end;
} ll_span;

ll_tally ll_tally_new(ll_arena *arena, const ll_variant *variant);
void ll_tally_clear(const ll_variant *variant, ll_tally *tally);
/* These add to what is there. Pairs are counted apart, for they cover other frames. */
void ll_tally_frames(const ll_experiment *experiment, size_t variant, const ll_batch *batch,
                     ll_span span, ll_tally *tally);
void ll_tally_pairs(const ll_experiment *experiment, size_t variant, const ll_batch *batch,
                    ll_span span, ll_pair_counts *pairs);
void ll_tally_add(const ll_variant *variant, ll_tally *total, const ll_tally *more);
/* Whether a frame of the one number, at a point of the one value, is the same trial for both. */
static inline bool ll_can_pair(const ll_variant_info *a, const ll_variant_info *b) {
    return a->n_bits == b->n_bits && a->points_are_esn0 == b->points_are_esn0;
}

void ll_count_frame(ll_error_counts *counts, uint64_t bit_errors);
void ll_counts_add(ll_error_counts *total, const ll_error_counts *more);
void ll_pairs_add(ll_pair_counts *total, const ll_pair_counts *more);

/* How a search ends a point that is of no use to it. Zeroed, it never does. */
typedef struct ll_early_end {
    uint64_t frames_without_errors;
    /* With errors, it ends at spare_frames + frames_per_error x errors. */
    double spare_frames, frames_per_error;
    bool counts_bits;
} ll_early_end;

typedef struct ll_stop_rule {
    ll_limits until;
    ll_early_end early;
} ll_stop_rule;

bool ll_meets_limit(const ll_limits *until, const ll_error_counts *counts);
/* The frames at which a point with these errors ends early. Infinite if it does not. */
double ll_early_frames(const ll_stop_rule *rule, const ll_error_counts *counts);
bool ll_must_stop(const ll_stop_rule *rule, const ll_error_counts *counts);
/* The part of the span that counts: up to the first frame that meets a limit. */
ll_span ll_span_to_limit(const int64_t *bit_errors, ll_span span, const ll_stop_rule *rule,
                         ll_error_counts so_far);
const int64_t *ll_bit_errors_of(const ll_experiment *experiment, size_t variant,
                                const ll_batch *batch);

/* ---- Shards. A position counts the frames of one shard; in a whole run it is the frame. ---- */

#define LL_WHOLE_RUN ((ll_shard){1, 1})

static inline bool ll_same_shard(ll_shard a, ll_shard b) {
    return a.number == b.number && a.count == b.count;
}

/* Turns a zeroed shard into the whole run, and refuses one that cannot be. */
bool ll_shard_settle(ll_shard *shard, ll_error *error);
bool ll_check_can_shard(const ll_experiment *experiment, ll_shard shard, ll_error *error);
uint64_t ll_frame_at(ll_shard shard, uint64_t position);
uint64_t ll_frames_below(ll_shard shard, uint64_t frame);

/* The first frames of a shard. */
typedef struct ll_frame_range {
    ll_shard shard;
    uint64_t n_frames;
} ll_frame_range;

/* After its last frame. It must have one. */
static inline uint64_t ll_range_end(ll_frame_range range) {
    return ll_frame_at(range.shard, range.n_frames - 1) + 1;
}

/* UINT64_MAX if there is none. */
uint64_t ll_first_common_frame(ll_frame_range a, ll_frame_range b);

/* ---- Totals: all counts of an experiment, by point and variant. They are what gets saved. ---- */

/* How far a stage with `commit` has come. Only the writer's thread touches it. */
typedef struct ll_checkpoint {
    uint64_t frames, file_bytes;
    ll_hash file_hash; /* of those bytes, as of the last sync; empty if it is not known */
    bool file_names_point;
    size_t state_bytes;
    void *state;
} ll_checkpoint;

typedef struct ll_variant_total {
    ll_tally tally; /* without memory until the total is opened */
    bool finished;
    double seconds;
    size_t n_ranges;
    ll_frame_range *ranges;
    ll_checkpoint *checkpoints; /* one for each stage */
} ll_variant_total;

typedef struct ll_point_totals {
    double db;
    ll_variant_total *variants; /* for each variant; NULL until one is opened */
    ll_timing *timings;         /* for each node; likewise */
} ll_point_totals;

typedef struct ll_totals {
    ll_arena arena;
    ll_arena writer_arena; /* for the checkpoints' states */
    bool
        borrows_checkpoints; /* from the totals that are added to these, and so sees them move on */
    const ll_experiment *experiment;
    size_t n_points;
    ll_point_totals *points; /* rising */
} ll_totals;

/* Adds the point if it is new, which moves the others. */
ll_point_totals *ll_totals_at(ll_totals *totals, double db);
ll_variant_total *ll_totals_open_variant(ll_totals *totals, ll_point_totals *point, size_t variant);
/* NULL unless the variant has counted a frame there. */
const ll_variant_total *ll_counted_total(const ll_point_totals *point, size_t variant);
/* The same, by the point's value. */
const ll_variant_total *ll_totals_find(const ll_totals *totals, double db, size_t variant);
bool ll_is_finished(const ll_stop_rule *rule, const ll_variant_total *total);
/* The frames that both it and its baseline have counted. Its pairs may lag behind these. */
uint64_t ll_frames_to_pair(const ll_totals *totals, const ll_point_totals *point, size_t variant);
/* Adds counts of other frames. `variants` gives our index for each variant of `more`, SIZE_MAX to
 * leave it out, or is NULL if they are the same. A total that was empty gets the checkpoints of
 * `more`. */
void ll_totals_add(ll_totals *totals, const ll_totals *more, const size_t *variants);
bool ll_has_counts(const ll_totals *totals, size_t variant);
uint64_t ll_totals_frames(const ll_totals *totals);
void ll_totals_free(ll_totals *totals);

#endif
