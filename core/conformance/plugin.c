/* ll_check_plugin: settles what is bad input, and then has each component examined. */
#include "conformance/conformance.h"

static const double usual_timeout_seconds = 30;
/* An analysis may go on calling other stages for ever. */
static const double timeouts_per_trial = 20;

enum {
    LONG_FRAME_VALUES = 1 << 18
};

static void check_descriptors(ll_examiner *examiner, ll_candidate *candidates, size_t count) {
    ll_context *context = examiner->hosts.context;

    for (size_t i = 0; i < count; i++) {
        const ll_case c = {.context = context, .component = context->entries[i].component};
        candidates[i].component = c.component;
        candidates[i].descriptor = ll_isolate(ll_try_descriptor, &c, examiner->patience);
        examiner->has_faulty_descriptor |= candidates[i].descriptor.outcome == LL_CHECK_FAILED;
    }
}

/* Before the checks that would take so long. False if no chain is long. */
static bool remark_on_length(ll_examiner *examiner, const ll_cases *cases) {
    for (size_t i = 0; i < cases->count; i++) {
        const ll_case *c = &cases->items[i];
        if (c->first_run.n_frame_values > LONG_FRAME_VALUES) {
            const ll_ruling remark = ll_ruling_of(
                LL_CHECK_REMARK,
                "a frame has %zu values on its ports, so the checks may take minutes\nshorter "
                "frames, fewer users and fewer variants are far quicker",
                c->first_run.n_frame_values);
            ll_announce(examiner, c->pipeline->path, "runs", &remark, c->name);
            return true;
        }
    }
    return false;
}

static bool check_given_pipeline(ll_examiner *examiner, ll_candidate *candidates, size_t count,
                                 ll_error *error) {
    const ll_pipeline *pipeline = examiner->options.pipeline;
    size_t n_cases = 0;
    bool has_remarked = false;
    for (size_t i = 0; pipeline && i < count; i++) {
        if (!ll_seek_chains(examiner, &candidates[i], LL_GIVEN_PIPELINE, error)) {
            error->status = LL_BAD_INPUT;
            return false;
        }
        n_cases += candidates[i].cases[LL_GIVEN_PIPELINE].count;
        has_remarked =
            has_remarked || remark_on_length(examiner, &candidates[i].cases[LL_GIVEN_PIPELINE]);
    }
    return !pipeline || n_cases ||
           ll_refuse(error, (ll_place){pipeline->path, 0, 0},
                     "no variant uses a component of this plugin\nput the %s in the chain",
                     ll_component_in_words(&examiner->hosts.context->arena, candidates->component));
}

static bool examine_all(ll_examiner *examiner, size_t count, ll_error *error) {
    ll_candidate *candidates = LL_NEW(&examiner->hosts.context->arena, ll_candidate, count);
    check_descriptors(examiner, candidates, count);
    const bool can_run = !examiner->has_faulty_descriptor;
    if (!ll_hosts_read(&examiner->hosts, error) ||
        (can_run && !check_given_pipeline(examiner, candidates, count, error))) {
        return false;
    }
    for (size_t i = 0; can_run && i < count; i++) {
        ll_screen(examiner, &candidates[i]);
    }
    for (size_t i = 0; i < count; i++) {
        ll_examine(examiner, &candidates[i]);
    }
    return true;
}

static ll_status conclude(const ll_examiner *examiner, ll_place place, ll_error *error) {
    if (examiner->n_failed) {
        ll_fail(error, place, "%zu check%s failed", examiner->n_failed,
                examiner->n_failed == 1 ? "" : "s");
        return LL_FAILED;
    }
    if (examiner->n_skipped && !examiner->options.allows_skips) {
        ll_fail(error, place,
                "%zu check%s could not run, so the plugin is not fully checked\nfollow the hints, "
                "or accept that with --allow-skips",
                examiner->n_skipped, examiner->n_skipped == 1 ? "" : "s");
        return LL_FAILED;
    }
    return LL_OK;
}

ll_status ll_check_plugin(const ll_context *context, const char *path,
                          const ll_check_options *options, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return LL_FAILED;
    }
    const ll_place place = {path, 0, 0};
    ll_examiner examiner = {0};
    if (!LL_COPY_SIZED(ll_check_options, user, &examiner.options, options)) {
        ll_refuse(error, LL_NOWHERE, "the struct of options " LL_LACKS_SIZE(ll_check_options));
        return error->status;
    }
    const double seconds = examiner.options.timeout_seconds > 0 ? examiner.options.timeout_seconds
                                                                : usual_timeout_seconds;
    examiner.patience = (ll_patience){seconds, timeouts_per_trial * seconds};
    size_t n_own = 0;
    ll_ruling fault;
    ll_context *own = ll_context_with(context, path, examiner.patience, &n_own, &fault);
    if (own) {
        examiner.hosts = (ll_hosts){.context = own, .given = examiner.options.pipeline};
        const bool ok = examine_all(&examiner, n_own, error);
        ll_context_close(own);
        if (!ok) {
            return error->status;
        }
    } else if (fault.outcome == LL_CHECK_FAILED) {
        ll_announce(&examiner, path, "descriptor", &fault, NULL);
    } else {
        (fault.was_refused ? ll_refuse : ll_fail)(error, place, "cannot load it: %s\n%s",
                                                  fault.words.cause, fault.words.hint);
        return error->status;
    }
    return conclude(&examiner, place, error);
}
