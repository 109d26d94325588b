/* Step 4, plan to frames: an executor holds one thread's workers and buffers, and pushes a batch of
 * numbered frames through the plan. It starts no thread itself. */
#ifndef LL_EXECUTOR_H
#define LL_EXECUTOR_H

#include "host/wiring/wiring.h"

#include <stdatomic.h>

/* Of a port's buffer, from one strip to the next. */
typedef struct ll_advance {
    size_t positions, bytes;
} ll_advance;

typedef struct ll_call {
    ll_hosted_worker hosted;
    const ll_node_plan *node;
    bool is_created, is_at_point;
    size_t transmission; /* whose random numbers it draws */
    ll_work work;
    ll_buffer inputs[LL_MAX_PORTS], outputs[LL_MAX_PORTS];
    ll_advance input_advances[LL_MAX_PORTS], output_advances[LL_MAX_PORTS];
    const ll_buffer *input_list[LL_MAX_PORTS], *output_list[LL_MAX_PORTS];
    int64_t *statistics[LL_MAX_PORTS];
    double sampled_seconds; /* in the strips of the tiles that were timed stage by stage */
    uint64_t n_sampled_tiles;
    bool has_strips_to_come; /* so a port without a step is not complete yet */
} ll_call;

typedef struct ll_timing {
    uint64_t frames;
    double seconds;
} ll_timing;

double ll_now_seconds(void);

/* Where the executor is in the loops. All 0 outside them. */
typedef struct ll_turn {
    size_t tile; /* of the batch: the only one that the stages get */
    size_t pass, transmission;
    uint64_t done;
} ll_turn;

typedef struct ll_executor {
    ll_arena arena;
    const ll_experiment *experiment;
    const atomic_bool *abandon; /* may be NULL */
    ll_error error;
    ll_call *calls; /* one for each node and each part of one */
    bool *is_needed;
    char **slots;
    char *frame_copies;
    ll_timing *timings;    /* of each node, in the last batch */
    double digest_seconds; /* within the current step */
    double db;
    const double *draws_db; /* if set, every point has the random numbers of this one */
    ll_turn turn;
    int64_t *earlier_records;            /* of one tile, for each of the two kinds of loop */
    uint64_t n_tiles_run, n_batches_run; /* since a node came to this point */
    /* Sees the outputs of every call, and may fail. Without it, NaN is looked for. */
    bool (*inspect)(struct ll_executor *executor, const ll_call *call);
    void *user; /* for that function */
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

/* Position 0 of the slot in a tile of the batch, and the bytes of a tile. NULL if it is unused. */
static inline char *ll_slot_memory(const ll_executor *executor, const ll_slot *slot, size_t tile,
                                   size_t *tile_bytes) {
    const ll_slot *holder = slot;
    size_t offset = 0;
    for (; holder->whole; holder = holder->whole) {
        offset += holder->signal->first * ll_slice_bytes(&slot->signal->port);
    }
    *tile_bytes = holder->tile_bytes;
    char *memory = executor->slots[holder->index];
    return !memory || holder->is_strip ? memory : memory + tile * holder->tile_bytes + offset;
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

/* steps.c: runs the step on `n_tiles` tiles from that of the turn, if a variant needs it. */
bool ll_run_step(ll_executor *executor, const ll_step *step, const ll_batch *batch, size_t n_tiles);
/* loops.c: runs all steps, those in loops as often as the frames need. */
bool ll_run_steps(ll_executor *executor, const ll_batch *batch, size_t n_tiles);
/* calls.c */
bool ll_check_status(ll_executor *executor, const ll_call *call, ll_status status);
/* Gives the call the executor's point, and the random numbers of this transmission there. */
bool ll_bring_to_point(ll_executor *executor, ll_call *call, size_t transmission);

bool ll_check_for_nan(ll_executor *executor, const ll_call *call);

/* Calls a frame-layout stage for each frame of the work that `call` describes in lanes. */
ll_status ll_process_by_frame(const ll_executor *executor, ll_call *call);

#endif
