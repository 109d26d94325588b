/* The caller's side of a run: it waits for the crew, and reports what has been committed. */
#include "cluster/cluster.h"
#include "results/results.h"

#include <math.h>

static const double progress_seconds = 0.05;
static const double usual_save_seconds = 5;

typedef struct run {
    ll_run_options options;
    ll_crew crew;
    ll_results *results;
    ll_scribe scribe;
    ll_dispatcher dispatcher; /* if there is a network */
    size_t n_reported;        /* points */
    double progress_due, save_due;
    ll_error own_error; /* in saving or reporting, on the caller's thread */
} run;

/* For points that the crew has left, which need no lock. */
static bool report_points(run *r, size_t end) {
    LL_IF_MEMORY_RUNS_OUT(&r->own_error) {
        r->n_reported = SIZE_MAX; /* or the point would be added twice */
        return false;
    }
    bool go_on = true;
    for (; r->n_reported < end; r->n_reported++) {
        const ll_book_point *point = &r->crew.ledger.book->points[r->n_reported];
        size_t next = ll_results_count(r->results);
        ll_results_add_point(r->results, point);
        for (; r->options.on_result && next < ll_results_count(r->results); next++) {
            go_on &= r->options.on_result(r->options.user, ll_results_at(r->results, next));
        }
    }
    return go_on;
}

static double fraction_done(const ll_limits *until, const ll_standing *standing) {
    const ll_error_counts *counts = &standing->tally.counts;
    double by_errors = fmax((double)counts->frame_errors / (double)until->frame_errors,
                            (double)counts->bit_errors / (double)until->bit_errors);
    if (until->min_frames) {
        by_errors = fmin(by_errors, (double)counts->frames / (double)until->min_frames);
    }
    const double by_frames = (double)counts->frames / (double)until->max_frames;
    return fmin(fmax(fmax(by_errors, by_frames), standing->seconds / until->seconds), 1);
}

typedef struct snapshot {
    size_t point, variant;
    ll_standing standing;
    double fraction;
} snapshot;

static snapshot slowest_variant(const ll_ledger *ledger) {
    const ll_book *book = ledger->book;
    const size_t n_variants = book->experiment->description.n_links;
    snapshot slowest = {.point = ledger->current, .fraction = INFINITY};
    for (size_t v = 0; ledger->current < book->n_points && v < n_variants; v++) {
        if (!ledger->is_running[v]) {
            continue;
        }
        const ll_standing *standing = &book->points[ledger->current].standings[v];
        const double fraction = fraction_done(&ledger->limits[v], standing);
        if (fraction < slowest.fraction) {
            slowest = (snapshot){ledger->current, v, *standing, fraction};
        }
    }
    return slowest;
}

static bool report_progress(run *r, const snapshot *slowest) {
    const ll_book *book = r->crew.ledger.book;
    const double now = ll_now_seconds();
    if (!r->options.on_progress || now < r->progress_due) {
        return true;
    }
    r->progress_due = now + 0.9 * progress_seconds; /* the scribe's work wakes us more often */
    const ll_result so_far = ll_result_of(book->experiment, slowest->variant,
                                          book->points[slowest->point].db, &slowest->standing);
    const ll_progress progress = {.point = slowest->point,
                                  .n_points = book->n_points,
                                  .result = &so_far,
                                  .fraction = slowest->fraction,
                                  .seconds_left = slowest->fraction > 0
                                                      ? so_far.seconds * (1 / slowest->fraction - 1)
                                                      : (double)NAN};
    return r->options.on_progress(r->options.user, &progress);
}

static bool copy_book(ll_book *copy, const ll_book *book, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    ll_book_add(copy, book, NULL);
    return true;
}

/* The threads go on meanwhile, so it saves a copy, with the stages' files at that very frame. */
static bool save(run *r) {
    ll_crew *crew = &r->crew;
    ll_book copy = {.experiment = crew->ledger.book->experiment, .borrows_bookmarks = true};
    pthread_mutex_lock(&crew->lock);
    const bool is_copied = copy_book(&copy, crew->ledger.book, &r->own_error);
    const uint64_t n_committed = crew->n_committed;
    pthread_mutex_unlock(&crew->lock);
    ll_crew_dictate(crew, &r->scribe, n_committed);
    const bool ok = is_copied && ll_scribe_sync(&r->scribe) &&
                    ll_folder_save(r->options.folder, &copy, &r->own_error);
    ll_book_free(&copy);
    r->save_due = ll_now_seconds() + r->options.save_seconds;
    return ok;
}

static void watch(run *r) {
    LL_IF_MEMORY_RUNS_OUT(&r->own_error) {
        return;
    }
    ll_crew *crew = &r->crew;
    for (bool go_on = true; go_on;) {
        double pause = fmin(progress_seconds, r->save_due - ll_now_seconds());
        if (r->options.network) {
            ll_dispatch(&r->dispatcher, crew);
            pause = ll_mailbox_pause(&r->dispatcher.mailbox);
        }
        pthread_mutex_lock(&crew->lock);
        if (crew->ledger.current == r->n_reported && crew->n_written == crew->n_committed &&
            !atomic_load(&crew->abandon)) {
            ll_wait_for(&crew->news, &crew->lock, pause);
        }
        const snapshot slowest = slowest_variant(&crew->ledger);
        const uint64_t n_committed = crew->n_committed;
        pthread_mutex_unlock(&crew->lock);
        ll_crew_dictate(crew, &r->scribe, n_committed);
        go_on = r->scribe.error.status == LL_OK && report_points(r, slowest.point) &&
                slowest.point < crew->ledger.book->n_points && !atomic_load(&crew->abandon) &&
                report_progress(r, &slowest) && (ll_now_seconds() < r->save_due || save(r));
    }
}

size_t ll_experiment_threads(const ll_experiment *experiment) {
    if (!experiment->pipeline) {
        return 1;
    }
    const ll_context *context = experiment->reading.context;
    const size_t n_threads = ll_usual_threads(context);
    return context->settings.n_threads
               ? n_threads
               : ll_smaller(n_threads,
                            ll_threads_that_fit(experiment, context->memory_bytes / 4 * 3));
}

bool ll_settle_options(const ll_experiment *experiment, const ll_run_options *given,
                       ll_run_options *options, ll_error *error) {
    if (!LL_COPY_SIZED(ll_run_options, network, options, given)) {
        return ll_refuse(error, LL_NOWHERE, "the struct of options " LL_LACKS_SIZE(ll_run_options));
    }
    options->n_threads =
        options->n_threads ? options->n_threads : ll_experiment_threads(experiment);
    options->save_seconds = options->save_seconds > 0 ? options->save_seconds : usual_save_seconds;
    return ll_check_has_plans(experiment, error) &&
           ll_check_threads(experiment, options->n_threads, error) &&
           ll_shard_settle(&options->shard, error);
}

static ll_status conclude(const run *r, ll_error *error) {
    const ll_error *const failures[] = {&r->own_error, &r->crew.error, &r->scribe.error};
    for (size_t i = 0; i < LL_COUNT(failures); i++) {
        if (failures[i]->status != LL_OK) {
            *error = *failures[i];
            return error->status;
        }
    }
    if (r->crew.ledger.current < r->crew.ledger.book->n_points) {
        ll_fail(error, LL_NOWHERE, "interrupted");
        return error->status = LL_INTERRUPTED;
    }
    return LL_OK;
}

/* The first save shows at once whether the folder can be written. */
static void simulate(run *r) {
    ll_crew *crew = &r->crew;
    if (r->options.folder && !save(r)) {
        return;
    }
    ll_crew_start(crew);
    watch(r);
    ll_crew_stop(crew);
    ll_crew_dictate(crew, &r->scribe, crew->n_committed);
    if (r->options.folder && r->own_error.status == LL_OK) {
        (void)save(r);
    }
    ll_crew_join(crew);
    (void)report_points(r, crew->ledger.book->n_points);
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
static void try_to_simulate(run *r, ll_book *book) {
    LL_IF_MEMORY_RUNS_OUT(&r->own_error) {
        return;
    }
    ll_crew_open(&r->crew, book, &r->options);
    ll_scribe_open(&r->scribe, &r->crew.ledger, r->options.folder != NULL);
    simulate(r);
}

static ll_status run_book(run *r, const ll_experiment *experiment, ll_error *error) {
    ll_folder *folder = r->options.folder;
    ll_book unsaved = {.experiment = experiment};
    ll_book *book = folder ? ll_folder_book(folder, experiment, r->options.shard, error) : &unsaved;
    if (!book || !check_spares_results(experiment, error)) {
        return error->status;
    }
    try_to_simulate(r, book);
    ll_scribe_close(&r->scribe);
    const ll_status status = conclude(r, error);
    ll_crew_free(&r->crew);
    ll_book_free(&unsaved);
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
    const ll_status status = ok ? run_book(&r, experiment, error) : error->status;
    if (r.options.network) {
        ll_dispatcher_close(&r.dispatcher);
        r.results->load = r.dispatcher.load;
    }
    return status;
}
