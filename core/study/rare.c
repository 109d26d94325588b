/* ll_rare. On the caller's thread it hands out the errands of one variant after another, adds up
 * their populations in order, and reports and saves. */
#include "study/rare/crew.h"

#include <math.h>

static const double progress_seconds = 0.05;

enum {
    ERRANDS_PER_THREAD = 4 /* that may wait for an earlier one */
};

typedef struct estimation {
    const ll_experiment *experiment;
    ll_run_options options;
    ll_crew crew;
    ll_rare_totals *totals;
    ll_results *results;
    ll_error *error;
    bool has_failed, is_interrupted;
    double progress_due, save_due, counted_at;

    ll_ladder **ladders; /* for each variant, once its pilot is back */
    size_t n_piloted;    /* variants whose pilot has gone out, or is not needed */
    size_t variant;      /* the current one */
    uint64_t n_given;    /* of its populations */
    size_t n_waiting;    /* places for those that are back before their turn */
    ll_errand **waiting; /* NULL until it is used */
    ll_errand *in_hand;
} estimation;

static uint64_t n_added(const estimation *e) {
    return e->totals->variants[e->variant].points[0].sums.n_populations;
}

/* The share of the work that is done, and the point that needs the most. */
static double fraction_done(const estimation *e, size_t variant, size_t *slowest) {
    const ll_rare_settings *limits = &e->experiment->description.links[variant].rare;
    const double n_shards = e->options.shard.count;
    double precise = 1;
    *slowest = 0;
    for (size_t p = 0; p < ll_n_points(e->experiment, variant); p++) {
        const double fraction = ll_judge(e->totals, variant, p).fraction;
        *slowest = fraction <= precise ? p : *slowest;
        precise = fmin(precise, fraction);
    }
    const double by_frames =
        (double)ll_rare_frames(e->totals, variant) * n_shards / (double)limits->max_frames;
    const double by_seconds = e->totals->variants[variant].seconds / limits->seconds;
    return fmin(fmax(n_shards > 1 ? 0 : precise, fmax(by_frames, by_seconds)), 1);
}

/* A time limit waits for the first population, or there would be nothing to show. */
static bool is_done(const estimation *e, size_t variant) {
    size_t slowest = 0;
    return ll_rare_frames(e->totals, variant) && fraction_done(e, variant, &slowest) >= 1;
}

static void report_variant(estimation *e) {
    size_t next = ll_results_count(e->results);
    ll_results_add_estimates(e->results, e->totals, e->variant);
    for (; e->options.on_result && next < ll_results_count(e->results); next++) {
        e->is_interrupted |=
            !e->options.on_result(e->options.user, ll_results_at(e->results, next));
    }
}

static void leave_finished_variants(estimation *e) {
    const size_t n_variants = e->experiment->description.n_links;
    while (e->variant < n_variants && !e->is_interrupted && is_done(e, e->variant)) {
        e->totals->variants[e->variant].finished = true;
        ll_crew_abandon(&e->crew, e->variant);
        report_variant(e);
        e->variant++;
        e->n_given = e->variant < n_variants ? n_added(e) : 0;
    }
}

static bool give(estimation *e, ll_errand_kind kind, size_t variant, uint64_t position) {
    const ll_shard shard = e->options.shard;
    ll_errand *errand = e->in_hand;
    memset(errand, 0, sizeof *errand);
    errand->kind = kind;
    errand->variant = variant;
    errand->position = position;
    errand->population = position * shard.count + shard.number - 1;
    if (kind == LL_CLIMB_ERRAND) {
        errand->ladder = *e->ladders[variant];
    }
    return ll_crew_give(&e->crew, errand) || ll_ranks_give(&e->crew, errand);
}

/* Threads that must wait for this variant's ladder build those of the next. */
static void hand_out(estimation *e) {
    while (e->ladders[e->variant] && e->n_given < n_added(e) + e->n_waiting &&
           give(e, LL_CLIMB_ERRAND, e->variant, e->n_given)) {
        e->n_given++;
    }
    while (e->n_piloted < e->experiment->description.n_links &&
           (is_done(e, e->n_piloted) || give(e, LL_PILOT_ERRAND, e->n_piloted, 0))) {
        e->n_piloted++;
    }
}

static void add_timings(estimation *e, ll_errand *errand) {
    const ll_timing *timings = ll_timings_of(&e->crew, errand);
    for (size_t i = 0; i < e->experiment->n_nodes; i++) {
        e->results->stage_times[i].frames += timings[i].frames;
        e->results->stage_times[i].seconds += timings[i].seconds;
    }
}

static void add_in_turn(estimation *e) {
    for (;;) {
        ll_errand *next = e->waiting[n_added(e) % e->n_waiting];
        if (!next || next->variant != e->variant || next->position != n_added(e) ||
            is_done(e, e->variant)) {
            return;
        }
        e->totals->variants[e->variant].loses_nothing = next->ladder.loses_nothing;
        ll_add_population(e->totals, e->variant, next->population, next->outcomes);
        add_timings(e, next);
    }
}

static void take_in(estimation *e) {
    ll_errand *errand = e->in_hand;
    if (errand->error.status == LL_INTERRUPTED) {
        return;
    }
    if (errand->error.status != LL_OK) {
        *e->error = errand->error;
        e->has_failed = true;
        if (errand->kind != LL_HELLO_ERRAND) {
            const ll_description *description = &e->experiment->description;
            ll_blame_variant(description, &description->links[errand->variant], e->error);
        }
    } else if (errand->kind == LL_PILOT_ERRAND) {
        e->ladders[errand->variant] = LL_NEW(&e->crew.arena, ll_ladder, 1);
        *e->ladders[errand->variant] = errand->ladder;
        add_timings(e, errand);
    } else if (errand->variant == e->variant) {
        ll_errand **place = &e->waiting[errand->position % e->n_waiting];
        e->in_hand = *place ? *place : ll_new_errand(&e->crew);
        *place = errand;
        add_in_turn(e);
    }
}

static void report_progress(estimation *e) {
    size_t slowest = 0;
    const double fraction = fraction_done(e, e->variant, &slowest);
    const ll_result so_far = ll_result_of_estimate(e->totals, e->variant, slowest);
    const ll_progress progress = {.point = slowest,
                                  .n_points = ll_n_points(e->experiment, e->variant),
                                  .result = &so_far,
                                  .fraction = fraction,
                                  .seconds_left = fraction > 0 ? so_far.seconds * (1 / fraction - 1)
                                                               : (double)NAN};
    e->is_interrupted |= !e->options.on_progress(e->options.user, &progress);
}

static void save(estimation *e) {
    ll_error failure;
    if (e->options.folder && !ll_folder_save_estimates(e->options.folder, &failure)) {
        *e->error = e->has_failed ? *e->error : failure;
        e->has_failed = true;
    }
    e->save_due = ll_now_seconds() + e->options.save_seconds;
}

static void attend(estimation *e) {
    hand_out(e);
    ll_crew_wait(&e->crew, e->options.network ? 1e-3 : progress_seconds);
    const double now = ll_now_seconds();
    e->totals->variants[e->variant].seconds += now - e->counted_at;
    e->counted_at = now;
    while (!e->has_failed &&
           (ll_crew_take(&e->crew, e->in_hand) || ll_ranks_take(&e->crew, e->in_hand))) {
        take_in(e);
    }
    if (e->options.on_progress && now >= e->progress_due) {
        e->progress_due = now + 0.9 * progress_seconds;
        report_progress(e);
    }
    leave_finished_variants(e);
    if (now >= e->save_due) {
        save(e);
    }
}

static bool check_experiment(const ll_experiment *experiment, ll_error *error) {
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        if (!ll_check_can_estimate(&experiment->description.links[v], error)) {
            return false;
        }
    }
    for (size_t i = 0; i < experiment->n_file_uses; i++) {
        const ll_file_use *use = &experiment->file_uses[i];
        if (use->is_output) {
            ll_warn(experiment->reading.context, use->place,
                    "rare does not write \"%s\"\n\"replay --pattern\" shows one of its frames",
                    use->path);
        }
    }
    return true;
}

static void estimate(estimation *e, ll_rare_totals *unsaved) {
    LL_IF_MEMORY_RUNS_OUT(e->error) {
        e->has_failed = true;
        return;
    }
    const ll_experiment *experiment = e->experiment;
    const ll_run_options *options = &e->options;
    const size_t n_variants = experiment->description.n_links;
    ll_rare_totals_open(unsaved, experiment);
    e->totals = options->folder
                    ? ll_folder_estimates(options->folder, experiment, options->shard, e->error)
                    : unsaved;
    e->has_failed = !e->totals || !check_experiment(experiment, e->error) ||
                    !ll_crew_open(&e->crew, experiment, options->n_threads, e->error) ||
                    (options->network && !ll_ranks_open(&e->crew, options, e->error));
    if (e->has_failed) {
        return;
    }
    e->n_waiting =
        ERRANDS_PER_THREAD *
        (options->n_threads + (options->network ? options->network->n_other_threads : 0));
    e->waiting = LL_NEW(&e->crew.arena, ll_errand *, e->n_waiting);
    e->ladders = LL_NEW(&e->crew.arena, ll_ladder *, n_variants);
    e->in_hand = ll_new_errand(&e->crew);
    e->n_given = n_added(e);
    for (size_t v = 0; v < n_variants; v++) { /* the limits may have changed since it was saved */
        e->totals->variants[v].finished = is_done(e, v);
    }
    save(e); /* which shows at once whether the folder can be written */
    e->counted_at = ll_now_seconds();
    leave_finished_variants(e);
    while (e->variant < n_variants && !e->has_failed && !e->is_interrupted) {
        attend(e);
    }
    save(e);
    e->is_interrupted = e->variant < n_variants;
    for (; e->variant < n_variants; e->variant++) {
        report_variant(e);
    }
}

ll_status ll_rare(const ll_experiment *experiment, const ll_run_options *options,
                  ll_results **results, ll_error *error) {
    *results = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        return LL_FAILED;
    }
    estimation e = {
        .experiment = experiment, .results = ll_results_new(experiment), .error = error};
    ll_rare_totals unsaved = {0};
    *results = e.results;
    e.results->are_estimates = true;
    e.has_failed = !ll_settle_options(experiment, options, &e.options, error);
    if (!e.has_failed) {
        estimate(&e, &unsaved);
    }
    if (e.options.network) {
        ll_ranks_close(e.options.network);
    }
    ll_crew_close(&e.crew);
    ll_arena_free(&unsaved.arena);
    if (e.is_interrupted && !e.has_failed) {
        ll_fail(error, LL_NOWHERE, "interrupted");
        error->status = LL_INTERRUPTED;
    }
    return e.has_failed || e.is_interrupted ? error->status : LL_OK;
}
