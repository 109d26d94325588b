/* Step 4, plan to counts: threads run batches of numbered frames, and their records are committed
 * in frame order. So the counts do not depend on the threads. */
#ifndef LL_RUNNER_H
#define LL_RUNNER_H

#include "statistics/statistics.h"
#include "wiring/wiring.h"

#include <stdatomic.h>

/* ---- Executor: one thread's workers and buffers ---- */

typedef struct ll_call {
    ll_hosted_worker hosted;
    const ll_node_plan *node;
    bool is_created, is_at_point;
    ll_work work;
    ll_buffer inputs[LL_MAX_PORTS], outputs[LL_MAX_PORTS];
    const ll_buffer *input_list[LL_MAX_PORTS], *output_list[LL_MAX_PORTS];
    int64_t *statistics[LL_MAX_PORTS];
    double sampled_seconds; /* in the strips of the tiles that were timed stage by stage */
    uint64_t n_sampled_tiles;
    bool has_strips_to_come; /* so a port without a step is not complete yet */
} ll_call;

typedef struct ll_effort {
    uint64_t frames;
    double seconds;
} ll_effort;

double ll_now_seconds(void);

typedef struct ll_executor {
    ll_arena arena;
    const ll_experiment *experiment;
    const atomic_bool *abandon; /* may be NULL */
    ll_error error;
    ll_call *calls; /* one for each node */
    bool *is_needed;
    char **slots;
    char *frame_copies;
    ll_effort *efforts;    /* of each node, in the last batch */
    double digest_seconds; /* within the current step */
    double db;
    uint64_t n_tiles_run, n_batches_run; /* since a node came to this point */
    /* Sees the outputs of every call, and may fail. Without it, NaN is looked for. */
    bool (*inspect)(struct ll_executor *executor, const ll_call *call);
} ll_executor;

typedef struct ll_batch {
    uint64_t first_frame;
    size_t n_frames;
    int64_t *records; /* each statistic in turn, as [frame][width] for a full batch */
} ll_batch;

static inline int64_t *ll_records_at(const ll_experiment *experiment, const ll_batch *batch,
                                     size_t offset) {
    return batch->records + offset * experiment->n_tiles * LL_LANES;
}

static inline bool ll_is_abandoned(const ll_executor *executor) {
    return executor->abandon && atomic_load_explicit(executor->abandon, memory_order_relaxed);
}

/* Says in `error`, which may be the worker's own, that the stage failed and why. Gives false. */
bool ll_blame_stage(const ll_instance *instance, const ll_hosted_worker *hosted, ll_error *error);
/* Tells the worker which point it is at. */
void ll_label_point(ll_worker *worker, const ll_instance *instance, double db);

/* On a failure these leave the cause in executor->error. Close it either way. */
bool ll_executor_open(ll_executor *executor, const ll_experiment *experiment);
/* Makes the nodes of the variants that `runs` marks, and no others, work at this point. */
bool ll_executor_set_point(ll_executor *executor, double db, const bool *runs);
bool ll_executor_run(ll_executor *executor, const ll_batch *batch);
void ll_executor_close(ll_executor *executor);

bool ll_check_for_nan(ll_executor *executor, const ll_call *call);

/* Calls a frame-layout stage for each frame of the work that `call` describes in lanes. */
ll_status ll_process_by_frame(const ll_executor *executor, ll_call *call);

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
void ll_pairs_add(ll_pair_counts *total, const ll_pair_counts *more);

bool ll_meets_limit(const ll_limits *until, const ll_error_counts *counts);
/* The part of the span that counts: up to the first frame that meets a limit. */
ll_span ll_span_to_limit(const int64_t *bit_errors, ll_span span, const ll_limits *until,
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

/* ---- Book: all counts of an experiment, by point and variant. It is what gets saved. ---- */

/* How far a stage with `commit` has come. Only the scribe's thread touches it. */
typedef struct ll_bookmark {
    uint64_t frames, file_bytes;
    ll_hash file_hash; /* of those bytes, as of the last sync; empty if it is not known */
    bool file_names_point;
    size_t state_bytes;
    void *state;
} ll_bookmark;

typedef struct ll_standing {
    ll_tally tally; /* without memory until the standing is opened */
    bool finished;
    double seconds;
    size_t n_ranges;
    ll_frame_range *ranges;
    ll_bookmark *bookmarks; /* one for each stage */
} ll_standing;

typedef struct ll_book_point {
    double db;
    ll_standing *standings; /* for each variant; NULL until one is opened */
    ll_effort *efforts;     /* for each node; likewise */
} ll_book_point;

typedef struct ll_book {
    ll_arena arena;
    ll_arena scribe_arena;  /* for the bookmarks' states */
    bool borrows_bookmarks; /* from the book that is added to it, and so sees them move on */
    const ll_experiment *experiment;
    size_t n_points;
    ll_book_point *points; /* rising */
} ll_book;

/* For qsort. The point of a chain without noise is NaN, and comes first. */
int ll_in_rising_order(const void *a, const void *b);
/* Adds the point if it is new, which moves the others. */
ll_book_point *ll_book_point_at(ll_book *book, double db);
ll_standing *ll_book_open_standing(ll_book *book, ll_book_point *point, size_t variant);
/* NULL unless the variant has counted a frame there. */
const ll_standing *ll_counted_standing(const ll_book_point *point, size_t variant);
/* Adds counts of other frames. `variants` gives this book's index for each variant of `more`, or is
 * NULL if they are the same. A standing that was empty gets the bookmarks of `more`. */
void ll_book_add(ll_book *book, const ll_book *more, const size_t *variants);
uint64_t ll_book_frames(const ll_book *book);
void ll_book_free(ll_book *book);

/* ---- Parcels: frames that one thread runs and sums, to keep that work out of the lock ---- */

typedef struct ll_order {
    uint64_t round, turn; /* the crew's own numbers */
    double db;
    ll_shard shard;
    uint64_t first, n_frames; /* positions */
} ll_order;

typedef struct ll_parcel {
    ll_order order;
    bool *runs;         /* for each variant */
    ll_tally *tallies;  /* likewise */
    ll_effort *efforts; /* for each node */
    ll_batch batch;     /* its last */
    size_t point;       /* once it is committed */
    ll_span *counted;   /* likewise: for each variant */
} ll_parcel;

/* The frames of a batch follow one another, so a shard has batches of one tile. */
static inline size_t ll_batch_frames(const ll_experiment *experiment, ll_shard shard) {
    return shard.count > 1 ? LL_LANES : experiment->n_tiles * LL_LANES;
}

/* Only then can it be counted in part. */
static inline bool ll_is_one_batch(const ll_experiment *experiment, const ll_order *order) {
    return order->n_frames <= ll_batch_frames(experiment, order->shard);
}

bool ll_parcel_allocate(ll_arena *arena, const ll_experiment *experiment, ll_parcel *parcel,
                        ll_error *error);
/* Does what its order and `runs` say. A failure is left in executor->error. */
bool ll_parcel_run(ll_executor *executor, ll_parcel *parcel);

/* ---- Ledger: takes a book through its points, up to the limits. Its user holds a lock. ---- */

typedef struct ll_ledger {
    ll_arena arena;
    ll_book *book;
    ll_shard shard;
    ll_limits *limits; /* for each variant, in positions */
    size_t current;    /* the book's n_points once all are done */
    bool *is_running;  /* for each variant, at the current point */
    bool *is_past_target;
    uint64_t next, end; /* the first position that a running variant lacks, and the highest limit */
    double counted_at;  /* when the last parcel was; NaN until the point's first goes out */
} ll_ledger;

void ll_ledger_open(ll_ledger *ledger, ll_book *book, ll_shard shard);
/* The variants that are to count frames of the order, or to be paired with one that is. */
void ll_ledger_choose(const ll_ledger *ledger, const ll_order *order, bool *runs);
/* False if the parcel's sums are of no use, as a variant starts or ends inside it. */
bool ll_ledger_can_commit(const ll_ledger *ledger, const ll_parcel *parcel);
/* Takes the parcel that holds `next`, and moves on once all variants have met a limit. */
void ll_ledger_commit(ll_ledger *ledger, ll_parcel *parcel, double now);

/* ---- Scribe: hands committed frames to the stages that want them, on one thread ---- */

typedef struct ll_scribe {
    ll_arena arena;
    ll_book *book;
    ll_shard shard;
    bool is_durable;
    struct ll_open_journal *journals;
    ll_error error; /* the first failure, after which it does nothing; LL_OK until then */
} ll_scribe;

/* With `is_durable`, the files reach the disk before they are closed. */
void ll_scribe_open(ll_scribe *scribe, const ll_ledger *ledger, bool is_durable);
void ll_scribe_write(ll_scribe *scribe, const ll_parcel *parcel);
/* False if the files do not hold all that it was given. */
bool ll_scribe_sync(ll_scribe *scribe);
void ll_scribe_close(ll_scribe *scribe);

#endif
