/* Who runs which frames. Tasks go out on demand, and their results are committed in turn. */
#include "study/threads/worker_pool.h"

#include <math.h>

/* Long enough to hide the network, and short enough to be run again when a point ends in it. */
static const double task_seconds = 0.1;
/* A stage that wants a large batch must not keep the counts waiting for longer. */
static const double batch_seconds = 0.5;

void ll_pool_abandon(ll_worker_pool *pool, const ll_error *failure) {
    if (failure && !atomic_load(&pool->abandon)) {
        pool->error = *failure;
    }
    atomic_store(&pool->abandon, true);
    pthread_cond_broadcast(&pool->work_changed);
    pthread_cond_signal(&pool->news);
}

void ll_pool_start_round(ll_worker_pool *pool) {
    pool->round++;
    pool->n_started_jobs = pool->n_reissued = pool->n_committed;
    pool->next_position = pool->scheduler.next - pool->scheduler.next % LL_LANES;
}

/* Tasks grow with the point, so that all which are out stay a small part of it. */
static uint64_t frames_of_next_task(const ll_worker_pool *pool) {
    const ll_scheduler *scheduler = &pool->scheduler;
    const ll_experiment *experiment = scheduler->totals->experiment;
    const uint64_t batch = ll_batch_frames(experiment, scheduler->shard);
    const uint64_t left = scheduler->end - pool->next_position;
    const uint64_t n_all_threads = pool->n_threads + pool->n_remote_threads;
    const uint64_t share = ll_smaller(pool->next_position / 8, left) / n_all_threads;
    const double frames_per_second = pool->seconds_per_frame > 0 ? 1 / pool->seconds_per_frame : 0;
    const uint64_t tiles =
        (uint64_t)fmin(batch_seconds * frames_per_second, (double)share) / LL_LANES;
    uint64_t frames = ll_smaller(ll_larger(tiles, experiment->n_least_tiles) * LL_LANES, batch);
    if (pool->n_remote_threads && !experiment->n_commit_stages &&
        pool->next_position >= pool->single_batches_end) {
        const uint64_t many = (uint64_t)fmin(task_seconds * frames_per_second, (double)share);
        frames = ll_larger(many - many % batch, frames);
    }
    return ll_smaller(frames, left);
}

static const ll_job *new_job(ll_worker_pool *pool) {
    ll_scheduler *scheduler = &pool->scheduler;
    ll_job *job = ll_job_at(pool, pool->n_started_jobs);
    job->is_done = false;
    job->result.task = (ll_task){.round = pool->round,
                                 .turn = pool->n_started_jobs++,
                                 .db = scheduler->totals->points[scheduler->current].db,
                                 .shard = scheduler->shard,
                                 .first = pool->next_position,
                                 .n_frames = frames_of_next_task(pool)};
    pool->next_position += job->result.task.n_frames;
    if (isnan(scheduler->counted_at)) {
        scheduler->counted_at = ll_now_seconds();
    }
    return job;
}

/* A job that half the ring has overtaken goes to a second thread, and so does any job rather than
 * leave a thread idle. Whoever is first counts, so a slow machine holds nobody back. */
static const ll_job *job_to_reissue(ll_worker_pool *pool, bool has_new_work) {
    pool->n_reissued = ll_larger(pool->n_reissued, pool->n_committed);
    while (pool->n_reissued < pool->n_started_jobs && ll_job_at(pool, pool->n_reissued)->is_done) {
        pool->n_reissued++;
    }
    if (pool->n_started_jobs - pool->n_reissued > (has_new_work ? pool->n_jobs / 2 : 0)) {
        return ll_job_at(pool, pool->n_reissued++);
    }
    const bool is_held_up = !has_new_work && pool->n_committed < pool->n_started_jobs;
    return is_held_up ? ll_job_at(pool, pool->n_committed) : NULL;
}

bool ll_pool_next_task(ll_worker_pool *pool, ll_batch_result *result) {
    const ll_scheduler *scheduler = &pool->scheduler;
    if (atomic_load(&pool->abandon) || scheduler->current == scheduler->totals->n_points) {
        return false;
    }
    const bool has_new_work = pool->next_position < scheduler->end &&
                              pool->n_started_jobs - pool->n_written < pool->n_jobs;
    const ll_job *job = pool->n_remote_threads ? job_to_reissue(pool, has_new_work) : NULL;
    if (!job && has_new_work) {
        job = new_job(pool);
    }
    if (job) {
        result->task = job->result.task;
        ll_scheduler_choose(scheduler, &result->task, result->runs);
    }
    return job != NULL;
}

static double seconds_per_frame(const ll_experiment *experiment, const ll_batch_result *result) {
    double seconds = 0;
    for (size_t i = 0; i < experiment->n_nodes; i++) {
        seconds += result->timings[i].seconds;
    }
    return seconds / (double)result->task.n_frames;
}

/* The counts are in before the next point takes memory, so they can be saved whatever happens. */
static bool try_to_commit(ll_scheduler *scheduler, ll_batch_result *result, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    ll_scheduler_commit(scheduler, result, ll_now_seconds());
    return true;
}

static void commit(ll_worker_pool *pool, ll_batch_result *result) {
    ll_scheduler *scheduler = &pool->scheduler;
    const ll_experiment *experiment = scheduler->totals->experiment;
    const uint64_t end = result->task.first + result->task.n_frames;
    if (!ll_scheduler_can_commit(scheduler, result)) {
        pool->single_batches_end = end;
        ll_pool_start_round(pool);
        return;
    }
    pool->seconds_per_frame = seconds_per_frame(experiment, result);
    const size_t n_ended = scheduler->n_ended;
    ll_error failure;
    if (!try_to_commit(scheduler, result, &failure)) {
        ll_pool_abandon(pool, &failure);
    }
    pool->n_committed++;
    pool->n_written += !experiment->n_commit_stages;
    const bool point_has_ended = scheduler->n_ended != n_ended;
    if (point_has_ended || scheduler->next != end) {
        pool->single_batches_end = 0;
        ll_pool_start_round(pool);
    }
    if (point_has_ended || experiment->n_commit_stages) {
        pthread_cond_signal(&pool->news);
    }
}

void ll_pool_submit(ll_worker_pool *pool, ll_batch_result *result) {
    ll_job *job = ll_job_at(pool, result->task.turn);
    if (atomic_load(&pool->abandon) || result->task.round != pool->round ||
        result->task.turn < pool->n_committed || job->is_done) {
        return;
    }
    const ll_batch_result spare = job->result;
    *job = (ll_job){.is_done = true, .result = *result};
    *result = spare;
    while (pool->n_committed < pool->n_started_jobs &&
           ll_job_at(pool, pool->n_committed)->is_done) {
        commit(pool, &ll_job_at(pool, pool->n_committed)->result);
        pthread_cond_broadcast(&pool->work_changed);
    }
}
