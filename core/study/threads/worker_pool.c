#include "study/threads/worker_pool.h"

#include <math.h>
#include <signal.h>
#include <time.h>

/* Machines differ more than threads do. Not for stages with `commit`, whose records are large. */
enum {
    JOBS_PER_THREAD_ON_A_NETWORK = 12
};

static void *work(void *argument) {
    ll_worker_pool *pool = argument;
    const ll_experiment *experiment = pool->scheduler.totals->experiment;
    ll_executor executor = {.abandon = &pool->abandon};
    ll_batch_result result = {0};
    bool ok = ll_executor_open(&executor, experiment);
    pthread_mutex_lock(&pool->lock);
    ok = ok &&
         ll_batch_result_allocate(&pool->scheduler.arena, experiment, &result, &executor.error);
    while (ok && !atomic_load(&pool->abandon)) {
        if (!ll_pool_next_task(pool, &result)) {
            pthread_cond_wait(&pool->work_changed, &pool->lock);
            continue;
        }
        pthread_mutex_unlock(&pool->lock);
        ok = ll_run_task(&executor, &result);
        pthread_mutex_lock(&pool->lock);
        if (ok) {
            ll_pool_submit(pool, &result);
        }
    }
    if (!ok) {
        ll_pool_abandon(pool, &executor.error);
    }
    pthread_mutex_unlock(&pool->lock);
    ll_executor_close(&executor);
    return NULL;
}

bool ll_start_thread(pthread_t *thread, void *(*start)(void *), void *argument, ll_error *error) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    for (const int *fault = (const int[]){SIGSEGV, SIGBUS, SIGFPE, SIGILL, 0}; *fault; fault++) {
        sigdelset(&all, *fault);
    }
    pthread_sigmask(SIG_BLOCK, &all, &before);
    const int code = pthread_create(thread, NULL, start, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return code == 0 || ll_fail(error, LL_NOWHERE, "cannot start a thread: %s\nuse fewer threads",
                                strerror(code));
}

void ll_condition_init(pthread_cond_t *condition) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

void ll_wait_for(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds) {
    const double deadline = ll_now_seconds() + seconds;
    const struct timespec until = {(time_t)deadline, (long)((deadline - floor(deadline)) * 1e9)};
    (void)pthread_cond_timedwait(condition, lock, &until);
}

void ll_pool_open(ll_worker_pool *pool, ll_totals *totals, const ll_run_options *options) {
    *pool = (ll_worker_pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                             .work_changed = PTHREAD_COND_INITIALIZER,
                             .n_threads = options->n_threads,
                             .n_remote_threads =
                                 options->network ? options->network->n_other_threads : 0};
    const size_t jobs_per_thread = pool->n_remote_threads && !totals->experiment->n_commit_stages
                                       ? JOBS_PER_THREAD_ON_A_NETWORK
                                       : LL_BATCHES_PER_THREAD;
    pool->n_jobs = (pool->n_threads + pool->n_remote_threads) * jobs_per_thread;
    ll_condition_init(&pool->news);
    ll_scheduler_open(&pool->scheduler, totals, options->shard);
    ll_pool_start_round(pool);
}

void ll_pool_start(ll_worker_pool *pool) {
    ll_arena *arena = &pool->scheduler.arena;
    pool->jobs = LL_NEW(arena, ll_job, pool->n_jobs);
    pool->threads = LL_NEW(arena, pthread_t, pool->n_threads);
    ll_error failure;
    bool ok = true;
    for (size_t i = 0; ok && i < pool->n_jobs; i++) {
        ok = ll_batch_result_allocate(arena, pool->scheduler.totals->experiment,
                                      &pool->jobs[i].result, &failure);
    }
    pthread_mutex_lock(&pool->lock);
    while (ok && pool->n_started < pool->n_threads) {
        ok = ll_start_thread(&pool->threads[pool->n_started], work, pool, &failure);
        pool->n_started += ok;
    }
    if (!ok) {
        ll_pool_abandon(pool, &failure);
    }
    pthread_mutex_unlock(&pool->lock);
}

void ll_pool_write_committed(ll_worker_pool *pool, ll_sink_writer *writer, uint64_t end) {
    pthread_mutex_lock(&pool->lock);
    while (pool->n_written < end) {
        const ll_job *job = ll_job_at(pool, pool->n_written);
        pthread_mutex_unlock(&pool->lock);
        ll_sink_writer_write(writer, &job->result);
        pthread_mutex_lock(&pool->lock);
        pool->n_written++;
        pthread_cond_broadcast(&pool->work_changed);
    }
    pthread_mutex_unlock(&pool->lock);
}

void ll_pool_stop(ll_worker_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    ll_pool_abandon(pool, NULL);
    pthread_mutex_unlock(&pool->lock);
}

void ll_pool_join(ll_worker_pool *pool) {
    for (size_t i = 0; i < pool->n_started; i++) {
        pthread_join(pool->threads[i], NULL);
    }
}

void ll_pool_free(ll_worker_pool *pool) {
    pthread_cond_destroy(&pool->news);
    pthread_cond_destroy(&pool->work_changed);
    pthread_mutex_destroy(&pool->lock);
    ll_arena_free(&pool->scheduler.arena);
}
