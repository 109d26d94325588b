/* ll_analyse: runs an analysis on each variant, side by side if it allows that, and gathers the
 * findings in the order of the variants. */
#include "study/analysis/analysis.h"
#include "study/threads/worker_pool.h"

typedef struct outcome {
    ll_findings *findings;
    ll_answer answer;
    ll_error error;
} outcome;

typedef struct analysing {
    ll_arena arena;
    ll_workbench bench;
    outcome *outcomes;          /* for each variant */
    atomic_size_t first_failed; /* or a later one that has failed; SIZE_MAX for none */
} analysing;

static ll_answer try_to_inquire(analysing *a, size_t v) {
    outcome *o = &a->outcomes[v];
    LL_IF_MEMORY_RUNS_OUT(&o->error) {
        return LL_NO_ANSWER;
    }
    o->findings = ll_findings_new("", NULL);
    return ll_inquire(&a->bench, v, o->findings, &o->error);
}

static void analyse_variant(void *context, size_t v) {
    analysing *a = context;
    if (v < atomic_load(&a->first_failed)) {
        a->outcomes[v].answer = try_to_inquire(a, v);
        if (a->outcomes[v].answer == LL_NO_ANSWER) {
            atomic_store(&a->first_failed, v);
        }
    }
}

static bool gather(analysing *a, ll_findings *all, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    const ll_experiment *experiment = a->bench.experiment;
    const size_t n_variants = experiment->description.n_links;
    a->outcomes = LL_NEW(&a->arena, outcome, n_variants);
    if (ll_may_inquire_side_by_side(experiment)) {
        ll_outer_parallel_for(&a->bench.spare, n_variants, analyse_variant, a);
    } else {
        ll_parallel_for(&(ll_spare_threads){0}, n_variants, analyse_variant, a);
    }
    bool has_answer = false;
    for (const outcome *o = a->outcomes; o < a->outcomes + n_variants; o++) {
        *error = o->error;
        if (o->answer == LL_NO_ANSWER) {
            return false;
        }
        has_answer |= o->answer == LL_ANSWERED;
        ll_findings_add_all(all, o->findings);
    }
    return has_answer;
}

ll_findings *ll_analyse_wired(ll_experiment *experiment, const char *type, size_t n_threads,
                              ll_error *error) {
    ll_findings *findings = ll_findings_new(type, experiment);
    analysing a = {.bench = {.experiment = experiment,
                             .spare = {n_threads - 1, n_threads - 1},
                             .lock = PTHREAD_MUTEX_INITIALIZER},
                   .first_failed = SIZE_MAX};
    const bool ok = ll_check_threads(experiment, n_threads, error) && gather(&a, findings, error);
    for (size_t v = 0; a.outcomes && v < experiment->description.n_links; v++) {
        ll_findings_free(a.outcomes[v].findings);
    }
    ll_workbench_close(&a.bench);
    ll_arena_free(&a.arena);
    if (!ok) {
        ll_findings_free(findings);
    }
    return ok ? findings : NULL;
}

ll_findings *ll_analyse_with(const ll_context *context, const ll_pipeline *pipeline,
                             const char *type, const ll_analysis_options *options,
                             ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return NULL;
    }
    ll_analysis_options chosen;
    if (!LL_COPY_SIZED(ll_analysis_options, n_threads, &chosen, options)) {
        ll_refuse(error, LL_NOWHERE, "the struct of options " LL_LACKS_SIZE(ll_analysis_options));
        return NULL;
    }
    const ll_component *analysis = ll_context_find(context, LL_KIND_ANALYSIS, type, error);
    ll_experiment *experiment =
        analysis ? ll_wire_analysis(context, pipeline, analysis, error) : NULL;
    if (!experiment) {
        return NULL;
    }
    return ll_analyse_wired(experiment, analysis->type,
                            chosen.n_threads ? chosen.n_threads : ll_experiment_threads(experiment),
                            error);
}

ll_findings *ll_analyse(const ll_context *context, const ll_pipeline *pipeline, const char *type,
                        ll_error *error) {
    const ll_analysis_options options = {.size = sizeof options, .n_threads = 1};
    return ll_analyse_with(context, pipeline, type, &options, error);
}
