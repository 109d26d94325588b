/* The parts of a run that need no thread of their own: a task's frames and their sums, the choice
 * of what to run next, and the files of sinks. Results are committed in frame order, so the counts
 * do not depend on the threads. */
#ifndef LL_BATCHES_H
#define LL_BATCHES_H

#include "study/search/search.h"

/* ---- Batch results: frames that one thread runs and sums, to keep that work out of the lock ----
 */

typedef struct ll_task {
    uint64_t round, turn; /* the pool's own numbers */
    double db;
    ll_shard shard;
    uint64_t first, n_frames; /* positions */
} ll_task;

typedef struct ll_batch_result {
    ll_task task;
    bool *runs;               /* for each variant */
    ll_tally *tallies;        /* likewise */
    ll_timing *timings;       /* for each node */
    ll_batch batch;           /* its last */
    ll_variant_total *totals; /* of its point, once it is committed */
    ll_span *counted;         /* likewise: for each variant */
} ll_batch_result;

/* The frames of a batch follow one another, so a shard has batches of one tile. */
static inline size_t ll_batch_frames(const ll_experiment *experiment, ll_shard shard) {
    return shard.count > 1 ? LL_LANES : experiment->n_tiles * LL_LANES;
}

/* Only then can it be counted in part. */
static inline bool ll_is_one_batch(const ll_experiment *experiment, const ll_task *task) {
    return task->n_frames <= ll_batch_frames(experiment, task->shard);
}

bool ll_batch_result_allocate(ll_arena *arena, const ll_experiment *experiment,
                              ll_batch_result *result, ll_error *error);
/* Does what its task and `runs` say. A failure is left in executor->error. */
bool ll_run_task(ll_executor *executor, ll_batch_result *result);

/* ---- Scheduler: takes a run through its points, up to the limits. Its user holds a lock. ---- */

typedef struct ll_scheduler {
    ll_arena arena;
    ll_totals *totals;
    ll_shard shard;
    ll_stop_rule *rules; /* for each variant, in positions */
    size_t current;      /* the number of points once all are done */
    size_t n_ended;      /* counts each time that it leaves a point */
    ll_search *searches; /* NULL unless some variant has its points searched for */
    bool is_searching;   /* it has been through all given points, and now adds others */
    bool *is_running;    /* for each variant, at the current point */
    bool *is_past_target;
    uint64_t next, end; /* the first position that a running variant lacks, and the highest limit */
    double counted_at;  /* when the last result was; NaN until the point's first goes out */
} ll_scheduler;

void ll_scheduler_open(ll_scheduler *scheduler, ll_totals *totals, ll_shard shard);
/* The variants that are to count frames of the task, or to be paired with one that is. */
void ll_scheduler_choose(const ll_scheduler *scheduler, const ll_task *task, bool *runs);
/* False if the result's sums are of no use, as a variant starts or ends inside it. */
bool ll_scheduler_can_commit(const ll_scheduler *scheduler, const ll_batch_result *result);
/* Takes the result that holds `next`, and moves on once all variants have met a limit. */
void ll_scheduler_commit(ll_scheduler *scheduler, ll_batch_result *result, double now);

/* ---- Sink writer: hands committed frames to the stages that want them, on one thread ---- */

typedef struct ll_sink_writer {
    ll_arena arena;
    ll_totals *totals;
    ll_shard shard;
    bool is_durable;
    struct ll_open_sink *commit_stages;
    ll_error error; /* the first failure, after which it does nothing; LL_OK until then */
} ll_sink_writer;

/* With `is_durable`, the files reach the disk before they are closed. */
void ll_sink_writer_open(ll_sink_writer *writer, const ll_scheduler *scheduler, bool is_durable);
void ll_sink_writer_write(ll_sink_writer *writer, const ll_batch_result *result);
/* False if the files do not hold all that it was given. */
bool ll_sink_writer_sync(ll_sink_writer *writer);
void ll_sink_writer_close(ll_sink_writer *writer);

#endif
