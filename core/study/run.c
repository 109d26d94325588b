/* ll_run, which drives all the other folders of this layer. On the caller's thread it starts the
 * pool, serves the other ranks, and reports and saves what has been committed. */
#include "study/cluster/cluster.h"
#include "study/results/results.h"

#include <math.h>

static const double progress_seconds = 0.05;

typedef struct run {
    ll_run_options options;
    ll_worker_pool pool;
    ll_results *results;
    ll_sink_writer writer;
    ll_dispatcher dispatcher; /* if there is a network */
    size_t n_reported;        /* points */
    double progress_due, save_due;
    ll_error own_error; /* in saving or reporting, on the caller's thread */
} run;

static bool report_from(const run *r, size_t next) {
    bool go_on = true;
    for (; r->options.on_result && next < ll_results_count(r->results); next++) {
        go_on &= r->options.on_result(r->options.user, ll_results_at(r->results, next));
    }
    return go_on;
}

/* For points that the pool has left, which need no lock. */
static bool report_points(run *r, size_t end) {
    LL_IF_MEMORY_RUNS_OUT(&r->own_error) {
        r->n_reported = SIZE_MAX; /* or the point would be added twice */
        return false;
    }
    bool go_on = true;
    for (; r->n_reported < end; r->n_reported++) {
        const ll_point_totals *point = &r->pool.scheduler.totals->points[r->n_reported];
        const size_t next = ll_results_count(r->results);
        ll_results_add_point(r->results, point);
        go_on &= report_from(r, next);
    }
    return go_on;
}

/* A search goes back and forth, and may return to a point. So nothing is final before its end. */
static void report_searches(run *r) {
    LL_IF_MEMORY_RUNS_OUT(&r->own_error) {
        return;
    }
    ll_results_add_totals(r->results, r->pool.scheduler.totals);
    (void)report_from(r, 0);
}

static double fraction_done(const ll_stop_rule *rule, const ll_variant_total *total) {
    const ll_limits *until = &rule->until;
    const ll_error_counts *counts = &total->tally.counts;
    double by_errors = fmax((double)counts->frame_errors / (double)until->frame_errors,
                            (double)counts->bit_errors / (double)until->bit_errors);
    if (until->min_frames) {
        by_errors = fmin(by_errors, (double)counts->frames / (double)until->min_frames);
    }
    const double by_frames =
        (double)counts->frames / fmin((double)until->max_frames, ll_early_frames(rule, counts));
    return fmin(fmax(fmax(by_errors, by_frames), total->seconds / until->seconds), 1);
}

typedef struct snapshot {
    size_t point, n_points, variant;
    double db;
    ll_variant_total total;
    double fraction;
} snapshot;

/* A search does not know how many points are to come. */
static snapshot slowest_variant(const ll_scheduler *scheduler) {
    const ll_totals *totals = scheduler->totals;
    const size_t n_variants = totals->experiment->description.n_links;
    snapshot slowest = {
        .point = scheduler->current, .n_points = totals->n_points, .fraction = INFINITY};
    if (scheduler->current == totals->n_points) {
        return slowest;
    }
    const ll_point_totals *point = &totals->points[scheduler->current];
    for (size_t v = 0; point->variants && v < n_variants; v++) {
        const ll_variant_total *total = &point->variants[v];
        const uint64_t n_to_pair = ll_frames_to_pair(totals, point, v);
        double fraction = scheduler->is_running[v] ? fraction_done(&scheduler->rules[v], total)
                                                   : (double)INFINITY;
        if (total->tally.pairs.frames < n_to_pair) {
            fraction = fmin(fraction, (double)total->tally.pairs.frames / (double)n_to_pair);
        }
        if (fraction < slowest.fraction) {
            slowest.variant = v;
            slowest.total = *total;
            slowest.fraction = fraction;
        }
    }
    slowest.db = point->db;
    if (scheduler->searches) {
        slowest.point = scheduler->n_ended;
        slowest.n_points = scheduler->n_ended + 1;
    }
    return slowest;
}

static bool report_progress(run *r, const snapshot *slowest) {
    const ll_totals *totals = r->pool.scheduler.totals;
    const double now = ll_now_seconds();
    if (!r->options.on_progress || now < r->progress_due) {
        return true;
    }
    r->progress_due = now + 0.9 * progress_seconds; /* the writer's work wakes us more often */
    const ll_result so_far =
        ll_result_of(totals->experiment, slowest->variant, slowest->db, &slowest->total);
    const ll_progress progress = {.point = slowest->point,
                                  .n_points = slowest->n_points,
                                  .result = &so_far,
                                  .fraction = slowest->fraction,
                                  .seconds_left = slowest->fraction > 0
                                                      ? so_far.seconds * (1 / slowest->fraction - 1)
                                                      : (double)NAN};
    return r->options.on_progress(r->options.user, &progress);
}

static bool copy_totals(ll_totals *copy, const ll_totals *totals, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    ll_totals_add(copy, totals, NULL);
    return true;
}

/* The threads go on meanwhile, so it saves a copy, with the stages' files at that very frame. */
static bool save(run *r) {
    ll_worker_pool *pool = &r->pool;
    ll_totals copy = {.experiment = pool->scheduler.totals->experiment,
                      .borrows_checkpoints = true};
    pthread_mutex_lock(&pool->lock);
    const bool is_copied = copy_totals(&copy, pool->scheduler.totals, &r->own_error);
    const uint64_t n_committed = pool->n_committed;
    pthread_mutex_unlock(&pool->lock);
    ll_pool_write_committed(pool, &r->writer, n_committed);
    const bool ok = is_copied && ll_sink_writer_sync(&r->writer) &&
                    ll_folder_save(r->options.folder, &copy, &r->own_error);
    ll_totals_free(&copy);
    r->save_due = ll_now_seconds() + r->options.save_seconds;
    return ok;
}

static void watch(run *r) {
    LL_IF_MEMORY_RUNS_OUT(&r->own_error) {
        return;
    }
    ll_worker_pool *pool = &r->pool;
    for (bool go_on = true; go_on;) {
        double pause = fmin(progress_seconds, r->save_due - ll_now_seconds());
        if (r->options.network) {
            ll_dispatch(&r->dispatcher, pool);
            pause = ll_mailbox_pause(&r->dispatcher.mailbox);
        }
        pthread_mutex_lock(&pool->lock);
        const ll_scheduler *scheduler = &pool->scheduler;
        const bool has_no_news = scheduler->searches
                                     ? scheduler->current < scheduler->totals->n_points
                                     : scheduler->current == r->n_reported;
        if (has_no_news && pool->n_written == pool->n_committed && !atomic_load(&pool->abandon)) {
            ll_wait_for(&pool->news, &pool->lock, pause);
        }
        const snapshot slowest = slowest_variant(&pool->scheduler);
        const uint64_t n_committed = pool->n_committed;
        pthread_mutex_unlock(&pool->lock);
        ll_pool_write_committed(pool, &r->writer, n_committed);
        go_on = r->writer.error.status == LL_OK &&
                (scheduler->searches || report_points(r, slowest.point)) &&
                slowest.point < slowest.n_points && !atomic_load(&pool->abandon) &&
                report_progress(r, &slowest) && (ll_now_seconds() < r->save_due || save(r));
    }
}

static ll_status conclude(const run *r, ll_error *error) {
    const ll_error *const failures[] = {&r->own_error, &r->pool.error, &r->writer.error};
    for (size_t i = 0; i < LL_COUNT(failures); i++) {
        if (failures[i]->status != LL_OK) {
            *error = *failures[i];
            return error->status;
        }
    }
    if (r->pool.scheduler.current < r->pool.scheduler.totals->n_points) {
        ll_fail(error, LL_NOWHERE, "interrupted");
        return error->status = LL_INTERRUPTED;
    }
    return LL_OK;
}

/* The first save shows at once whether the folder can be written. */
static void simulate(run *r) {
    ll_worker_pool *pool = &r->pool;
    if (r->options.folder && !save(r)) {
        return;
    }
    ll_pool_start(pool);
    watch(r);
    ll_pool_stop(pool);
    ll_pool_write_committed(pool, &r->writer, pool->n_committed);
    if (r->options.folder && r->own_error.status == LL_OK) {
        (void)save(r);
    }
    ll_pool_join(pool);
    if (pool->scheduler.searches) {
        report_searches(r);
    } else {
        (void)report_points(r, pool->scheduler.totals->n_points);
    }
}

/* A stage's file is named in the pipeline, which knows nothing of other runs' folders. */
static bool check_spares_results(const ll_experiment *experiment, ll_error *error) {
    for (size_t i = 0; i < experiment->n_file_uses; i++) {
        const ll_file_use *use = &experiment->file_uses[i];
        if (use->is_output && ll_is_saved_results(use->path)) {
            return ll_refuse(error, use->place,
                             "writing \"%s\" would overwrite saved results\nchoose another name",
                             use->path);
        }
    }
    return true;
}

/* No thread has started yet wherever this jumps. */
static void try_to_simulate(run *r, ll_totals *totals) {
    LL_IF_MEMORY_RUNS_OUT(&r->own_error) {
        return;
    }
    ll_pool_open(&r->pool, totals, &r->options);
    ll_sink_writer_open(&r->writer, &r->pool.scheduler, r->options.folder != NULL);
    simulate(r);
}

static ll_status run_totals(run *r, const ll_experiment *experiment, ll_error *error) {
    ll_folder *folder = r->options.folder;
    ll_totals unsaved = {.experiment = experiment};
    ll_totals *totals =
        folder ? ll_folder_totals(folder, experiment, r->options.shard, error) : &unsaved;
    if (!totals || !check_spares_results(experiment, error)) {
        return error->status;
    }
    try_to_simulate(r, totals);
    ll_sink_writer_close(&r->writer);
    const ll_status status = conclude(r, error);
    ll_pool_free(&r->pool);
    ll_totals_free(&unsaved);
    return status;
}

ll_status ll_run(const ll_experiment *experiment, const ll_run_options *options,
                 ll_results **results, ll_error *error) {
    *results = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        return LL_FAILED;
    }
    run r = {.results = ll_results_new(experiment), .save_due = INFINITY};
    *results = r.results;
    bool ok = ll_settle_options(experiment, options, &r.options, error);
    if (r.options.network) {
        ok &= ll_dispatcher_open(&r.dispatcher, experiment, &r.options, error);
    }
    const ll_status status = ok ? run_totals(&r, experiment, error) : error->status;
    if (r.options.network) {
        ll_dispatcher_close(&r.dispatcher);
        r.results->load = r.dispatcher.load;
    }
    return status;
}
