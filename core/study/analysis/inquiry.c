#include "study/analysis/analysis.h"

#include <math.h>

typedef struct hosted_inquiry {
    ll_inquiry inquiry; /* first, so that a plugin's pointer leads back here */
    ll_arena arena;
    const ll_experiment *experiment;
    const ll_variant *variant;
    ll_workbench *bench; /* NULL if it cannot measure */
    ll_findings *findings;
    ll_error *error;
    const char *fault; /* of the plugin itself */
    bool has_declined;
    ll_measurements measured; /* the latest; its items have room for one on each thread */
    size_t n_expected;
    double *expected_db; /* likewise */
} hosted_inquiry;

/* In a loop it may run for each user or block. The first then speaks for all. */
static const ll_instance *analysis_of(const ll_variant *variant) {
    const ll_instance *instance = variant->instances[ll_analysis_stage(&variant->link->chain)];
    while (instance->n_parts) {
        instance = instance->parts[0];
    }
    return instance;
}

static ll_status refuse(ll_inquiry *inquiry, const char *format, ...) LL_PRINTF(2);

static ll_status refuse(ll_inquiry *inquiry, const char *format, ...) {
    const hosted_inquiry *h = (hosted_inquiry *)inquiry;
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(h->error, LL_BAD_INPUT, analysis_of(h->variant)->stage->values->place, format,
                 arguments);
    va_end(arguments);
    return LL_BAD_INPUT;
}

static void *allocate(ll_inquiry *inquiry, size_t count, size_t item_bytes) {
    hosted_inquiry *h = (hosted_inquiry *)inquiry;
    const size_t bytes = ll_size_sum(h->arena.n_bytes, ll_size_product(count, item_bytes));
    const size_t limit =
        ll_smaller(LL_MAX_PLAN_BYTES, h->experiment->reading.context->memory_bytes);
    void *memory = bytes <= limit ? ll_arena_try(&h->arena, count, item_bytes) : NULL;
    if (!memory) {
        refuse(inquiry,
               "the analysis needs %zu MiB of memory\nthe limit is %zu MiB: ask for less, or use "
               "shorter frames",
               bytes >> 20, limit >> 20);
    }
    return memory;
}

static void add_row(ll_inquiry *inquiry, const ll_table_form *table, const char *series,
                    const double *values) {
    hosted_inquiry *h = (hosted_inquiry *)inquiry;
    ll_table_form form;
    if (!LL_COPY_SIZED(ll_table_form, y_label, &form, table)) {
        h->fault = "a table's form " LL_LACKS_SIZE(ll_table_form);
    } else if (!form.name || !form.columns || form.use > LL_TABLE_CURVES) {
        h->fault = "a table lacks its name or columns, or has a use that this host does not know";
    } else {
        ll_findings_add_row(h->findings, h->variant->link->info.label, &form, series, values);
    }
}

static void remark(ll_inquiry *inquiry, const char *format, ...) LL_PRINTF(2);

static void remark(ll_inquiry *inquiry, const char *format, ...) {
    hosted_inquiry *h = (hosted_inquiry *)inquiry;
    va_list arguments;
    va_start(arguments, format);
    ll_findings_add_remark(h->findings, h->variant->link->info.label,
                           ll_vformat(&h->arena, format, arguments), false);
    va_end(arguments);
}

static void caveat(ll_inquiry *inquiry, const char *format, ...) LL_PRINTF(2);

static void caveat(ll_inquiry *inquiry, const char *format, ...) {
    hosted_inquiry *h = (hosted_inquiry *)inquiry;
    va_list arguments;
    va_start(arguments, format);
    ll_findings_add_remark(h->findings, h->variant->link->info.label,
                           ll_vformat(&h->arena, format, arguments), true);
    va_end(arguments);
}

static ll_status decline(ll_inquiry *inquiry, const char *format, ...) LL_PRINTF(2);

static ll_status decline(ll_inquiry *inquiry, const char *format, ...) {
    hosted_inquiry *h = (hosted_inquiry *)inquiry;
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(h->error, LL_BAD_INPUT, analysis_of(h->variant)->stage->place, format, arguments);
    va_end(arguments);
    h->has_declined = true;
    return LL_BAD_INPUT;
}

static double point_db(const hosted_inquiry *h, double ebn0_db) {
    const ll_variant_info *info = &h->variant->link->info;
    return info->points_are_esn0 ? ebn0_db + info->esn0_gap_db : ebn0_db;
}

static bool can_measure(ll_inquiry *inquiry, double ebn0_db) {
    const hosted_inquiry *h = (hosted_inquiry *)inquiry;
    ll_error ignored = {0};
    return ll_check_point(h->experiment, h->variant, point_db(h, ebn0_db), &ignored);
}

static void expect(ll_inquiry *inquiry, const double *ebn0_db, size_t count) {
    hosted_inquiry *h = (hosted_inquiry *)inquiry;
    h->n_expected = h->bench ? ll_smaller(count, h->bench->spare.most) : 0;
    for (size_t i = 0; i < h->n_expected; i++) {
        h->expected_db[i] = point_db(h, ebn0_db[i]);
    }
}

static const int64_t *measured_before(const hosted_inquiry *h, double db, uint64_t n_frames) {
    for (size_t i = 0; h->measured.n_frames == n_frames && i < h->measured.count; i++) {
        if (h->measured.items[i].db == db && !atomic_load(&h->measured.items[i].has_failed)) {
            return h->measured.items[i].sums;
        }
    }
    return NULL;
}

static bool add_measurement(hosted_inquiry *h, double db, ll_error *error) {
    ll_measurement *m = &h->measured.items[h->measured.count];
    m->db = db;
    m->sums = m->sums ? m->sums
                      : ll_arena_try(&h->arena, h->measured.record->counter.width, sizeof *m->sums);
    const bool ok = (m->sums || ll_fail(error, LL_NOWHERE, "out of memory")) &&
                    ll_check_point(h->experiment, h->variant, db, error);
    h->measured.count += ok;
    return ok;
}

static const int64_t *measure(ll_inquiry *inquiry, double ebn0_db, uint64_t n_frames) {
    hosted_inquiry *h = (hosted_inquiry *)inquiry;
    if (analysis_of(h->variant)->n_counters == 0 || !h->bench) {
        ll_fail(h->error, LL_NOWHERE, "the analysis measures, but has no statistic");
        return NULL;
    }
    const double db = point_db(h, ebn0_db);
    const uint64_t whole_frames = (n_frames + LL_LANES - 1) / LL_LANES * LL_LANES;
    const int64_t *known = measured_before(h, db, whole_frames);
    if (known) {
        return known;
    }
    ll_measurements *wanted = &h->measured;
    wanted->record = h->variant->records;
    while (wanted->record->stage != ll_analysis_stage(&h->variant->link->chain)) {
        wanted->record++;
    }
    wanted->n_frames = whole_frames;
    wanted->count = 0;
    if (!add_measurement(h, db, h->error)) {
        return NULL;
    }
    const size_t n_more = ll_smaller(ll_points_at_once(h->bench, whole_frames) - 1, h->n_expected);
    for (size_t i = 0; i < n_more; i++) {
        ll_error ignored = {0};
        (void)add_measurement(h, h->expected_db[i], &ignored);
    }
    h->n_expected = 0;
    return ll_measure(h->bench, wanted, h->error) ? wanted->items[0].sums : NULL;
}

static void share_out(ll_inquiry *inquiry, size_t n_jobs, void (*job)(void *context, size_t index),
                      void *context) {
    const hosted_inquiry *h = (hosted_inquiry *)inquiry;
    ll_spare_threads none = {0};
    ll_parallel_for(h->bench ? &h->bench->spare : &none, n_jobs, job, context);
}

static const char *doubt_channel(ll_inquiry *inquiry, const char *const *vouching) {
    const ll_variant *variant = ((hosted_inquiry *)inquiry)->variant;
    ll_instance receiver = {0}; /* as if one that undoes the last stage of bits came next */
    for (size_t i = 0; variant->instances[i]->component->role < LL_ROLE_RECEIVE; i++) {
        const ll_signal *output = ll_data_output(variant->instances[i]);
        receiver.previous = variant->instances[i];
        if (output && output->port.type == LL_BITS) {
            receiver.partner = receiver.previous;
        }
    }
    return ll_doubt_before(&receiver, vouching);
}

static bool run_analysis(hosted_inquiry *h) {
    const ll_instance *instance = analysis_of(h->variant);
    ll_analysis analysis;
    bool ok = false;
    ll_fail(h->error, instance->stage->place, "the analysis failed, and gave no reason");
    if (!LL_COPY_SIZED(ll_analysis, run, &analysis,
                       ll_extension_in(&instance->extensions, LL_ANALYSIS_ID))) {
        h->fault = "what it offers " LL_LACKS_SIZE(ll_analysis);
    } else if (!analysis.run) {
        h->fault = "it offers no ll_analysis with a run function";
    } else {
        ok = analysis.run(&h->inquiry) == LL_OK;
    }
    return h->fault
               ? ll_refuse(h->error, instance->stage->place, "the analysis is faulty: %s", h->fault)
               : ok;
}

/* An outer code, say, changes the error rates of the chain, but the analysis does not see it. */
static void remark_on_outer_stages(hosted_inquiry *h) {
    const ll_instance *studied = analysis_of(h->variant)->partner;
    const ll_signal *input = studied ? ll_data_input(studied) : NULL;
    if (input && !ll_loop_of(analysis_of(h->variant)) &&
        input->port.length != h->variant->link->info.n_bits) {
        caveat(&h->inquiry,
               "The analysis is for the %zu bits that enter the %s. The stages before it count "
               "only in Eb.",
               input->port.length, ll_component_in_words(&h->arena, studied->component));
    }
}

static void explain_decline(hosted_inquiry *h) {
    ll_findings_clear(h->findings);
    remark(&h->inquiry, "No figures, as %s.", h->error->cause);
}

static void open_inquiry(hosted_inquiry *h) {
    const ll_description *description = &h->experiment->description;
    const ll_link *link = h->variant->link;
    const ll_instance *instance = analysis_of(h->variant);
    ll_point *points = LL_NEW(&h->arena, ll_point, link->info.n_points);
    const ll_point **list = LL_NEW(&h->arena, const ll_point *, link->info.n_points);
    for (size_t i = 0; i < link->info.n_points; i++) {
        points[i] = ll_point_at(&h->variant->energy, link->info.points_db[i]);
        list[i] = &points[i];
    }
    bool *runs = LL_NEW(&h->arena, bool, description->n_links);
    runs[link - description->links] = true;
    const size_t n_threads = h->bench ? h->bench->spare.most + 1 : 1;
    h->measured =
        (ll_measurements){.runs = runs, .items = LL_NEW(&h->arena, ll_measurement, n_threads)};
    h->expected_db = LL_NEW(&h->arena, double, n_threads);
    h->inquiry = (ll_inquiry){.size = sizeof(ll_inquiry),
                              .plan = instance->config.plan,
                              .n_points = link->info.n_points,
                              .points = list,
                              .measure = measure,
                              .can_measure = can_measure,
                              .add_row = add_row,
                              .remark = remark,
                              .refuse = refuse,
                              .allocate = allocate,
                              .decline = decline,
                              .n_bits = link->info.n_bits,
                              .doubt_channel = doubt_channel,
                              .caveat = caveat,
                              .share_out = share_out,
                              .expect = expect};
}

ll_answer ll_inquire(ll_workbench *bench, size_t variant, ll_findings *findings, ll_error *error) {
    hosted_inquiry h = {.experiment = bench->experiment,
                        .variant = &bench->experiment->variants[variant],
                        .bench = bench,
                        .findings = findings,
                        .error = error};
    const ll_link *link = h.variant->link;
    bool ok = false;
    if (link->unfit) {
        *error = *link->unfit;
        h.has_declined = true;
    } else {
        open_inquiry(&h);
        ok = run_analysis(&h);
    }
    if (h.has_declined) {
        explain_decline(&h);
    } else {
        remark_on_outer_stages(&h);
    }
    if (!ok) {
        ll_blame_variant(&h.experiment->description, link, error);
    }
    ll_arena_free(&h.arena);
    return h.has_declined ? LL_DECLINED : ok ? LL_ANSWERED : LL_NO_ANSWER;
}

bool ll_may_inquire_side_by_side(const ll_experiment *experiment) {
    bool may = true;
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        const ll_variant *variant = &experiment->variants[v];
        ll_analysis analysis;
        may &= variant->link->unfit ||
               (LL_COPY_SIZED(ll_analysis, run, &analysis,
                              ll_extension_in(&analysis_of(variant)->extensions, LL_ANALYSIS_ID)) &&
                analysis.is_thread_safe);
    }
    return may;
}

/* Takes over the experiment, which has one variant. */
static ll_limit limit_by(ll_arena *arena, ll_experiment *experiment, ll_error *error) {
    hosted_inquiry h = {.experiment = experiment,
                        .variant = experiment->variants,
                        .findings = ll_findings_new("", experiment),
                        .error = error};
    ll_limit_finder finder;
    char name[200] = "";
    double db = NAN;
    if (LL_COPY_SIZED(ll_limit_finder, find, &finder,
                      ll_extension_in(&analysis_of(h.variant)->extensions, LL_LIMIT_FINDER_ID)) &&
        finder.find) {
        open_inquiry(&h);
        db = finder.find(&h.inquiry, name, sizeof name - 1);
    }
    ll_arena_free(&h.arena);
    ll_findings_free(h.findings);
    return (ll_limit){fabs(db) <= LL_MAX_LIMIT_DB ? ll_format(arena, "%s", name) : NULL, db};
}

/* A run does not depend on it, so an analysis that fails here just gives no limit. */
ll_limit ll_find_limit(ll_arena *arena, const ll_experiment *experiment, size_t variant) {
    ll_limit limit = {0};
    const ll_component *analysis = NULL;
    for (size_t i = 0;
         !limit.name && (analysis = ll_context_component(experiment->reading.context, i)); i++) {
        ll_error ignored = {0};
        ll_experiment *wired = ll_studies_whole_link(analysis)
                                   ? ll_wire_analysis_after(experiment, variant, analysis, &ignored)
                                   : NULL;
        limit = wired ? limit_by(arena, wired, &ignored) : limit;
    }
    return limit;
}
