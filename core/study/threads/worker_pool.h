/* The threads of a run, and what they share. All of it but `abandon` is guarded by `lock`. */
#ifndef LL_WORKER_POOL_H
#define LL_WORKER_POOL_H

#include "study/threads/batches.h"

#include <pthread.h>

/* A task that has gone out. The result is filled in when it is done. */
typedef struct ll_job {
    bool is_done;
    ll_batch_result result;
} ll_job;

typedef struct ll_worker_pool {
    pthread_mutex_t lock;
    pthread_cond_t work_changed; /* for the threads */
    pthread_cond_t news; /* for the caller: a point or the run has ended, or the writer has work */
    atomic_bool abandon;
    ll_scheduler scheduler;
    ll_error error; /* the first failure; its status is LL_OK until then */

    /* Jobs take turns in a ring. Those that are out are void once a new round starts. */
    size_t n_jobs;
    ll_job *jobs;
    uint64_t round;
    uint64_t n_written, n_committed, n_started_jobs;
    uint64_t next_position; /* to hand out */

    /* With threads on other machines, a task is many batches, and a late one goes out again. */
    size_t n_remote_threads;
    uint64_t n_reissued;
    uint64_t single_batches_end; /* a position */
    double seconds_per_frame;    /* on one thread; 0 until it is known */

    size_t n_threads, n_started;
    pthread_t *threads;
} ll_worker_pool;

/* options.c: fills in the defaults, and checks that the experiment can run with them. */
bool ll_settle_options(const ll_experiment *experiment, const ll_run_options *given,
                       ll_run_options *options, ll_error *error);

/* job_queue.c, with the lock held */

/* Writes a task and `runs` into the result. False if there is nothing to do just now. */
bool ll_pool_next_task(ll_worker_pool *pool, ll_batch_result *result);
/* Commits what it can. The result may get other memory in exchange. */
void ll_pool_submit(ll_worker_pool *pool, ll_batch_result *result);
/* Voids the tasks that are out, and goes on from what the scheduler lacks. */
void ll_pool_start_round(ll_worker_pool *pool);
/* `failure` may be NULL. */
void ll_pool_abandon(ll_worker_pool *pool, const ll_error *failure);

static inline ll_job *ll_job_at(const ll_worker_pool *pool, uint64_t turn) {
    return &pool->jobs[turn % pool->n_jobs];
}

/* worker_pool.c */

/* It takes no signals, for they belong to the program's own threads. */
bool ll_start_thread(pthread_t *thread, void *(*start)(void *), void *argument, ll_error *error);
void ll_condition_init(pthread_cond_t *condition);
/* With the lock held: until such a condition is signalled, or `seconds` have passed. */
void ll_wait_for(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds);
void ll_pool_open(ll_worker_pool *pool, ll_totals *totals, const ll_run_options *options);
/* A failure to start is left in pool->error, like any other. */
void ll_pool_start(ll_worker_pool *pool);
/* Without the lock: passes the committed jobs before the turn `end` to the writer. */
void ll_pool_write_committed(ll_worker_pool *pool, ll_sink_writer *writer, uint64_t end);
/* Nothing is committed after this, though the threads may take a while to end. */
void ll_pool_stop(ll_worker_pool *pool);
void ll_pool_join(ll_worker_pool *pool);
void ll_pool_free(ll_worker_pool *pool);

#endif
