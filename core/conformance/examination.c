/* Takes one component through the checks, each in the first chains in which it can be run. */
#include "conformance/conformance.h"

enum {
    MOST_HOST_CASES = 5
};

typedef enum check_id {
    RUNS,
    BUFFERS,
    NAN_FREE,
    LIMITS,
    RERUN,
    LEFTOVERS,
    BATCHES,
    THREADS,
    ISAS,
    ROUND_TRIP,
    ENERGY,
    CALIBRATION,
    EXTRINSIC,
    WAY_BACK,
    N_CHECKS
} check_id;

enum {
    OF_SENDERS = 1U << LL_ROLE_TRANSMIT,
    OF_CHANNELS = 1U << LL_ROLE_CHANNEL,
    OF_RECEIVERS = 1U << LL_ROLE_RECEIVE | 1U << LL_ROLE_NESTED,
    OF_ALL = 0xFF
};

static const struct {
    const char *name;
    void (*trial)(const void *c);
    check_id builds_on; /* a fault there would show again here, under a wrong name */
    unsigned roles;
} checks[N_CHECKS] = {
    [RUNS] = {"runs", ll_try_running, RUNS, OF_ALL},
    [BUFFERS] = {"buffers", ll_try_buffers, RUNS, OF_ALL},
    [NAN_FREE] = {"nan", ll_try_nan, BUFFERS, OF_SENDERS | OF_CHANNELS | OF_RECEIVERS},
    [LIMITS] = {"limits", NULL, NAN_FREE, OF_ALL},
    [RERUN] = {"rerun", ll_try_rerun, BUFFERS, OF_ALL},
    [LEFTOVERS] = {"leftovers", ll_try_leftovers, RERUN, OF_ALL},
    [BATCHES] = {"batches", ll_try_batches, RERUN, OF_ALL},
    [THREADS] = {"threads", ll_try_threads, RERUN, OF_ALL},
    [ISAS] = {"isas", ll_try_isas, RERUN, OF_ALL},
    [ROUND_TRIP] = {"round-trip", ll_try_round_trip, NAN_FREE, OF_SENDERS | OF_RECEIVERS},
    [ENERGY] = {"energy", ll_try_energy, NAN_FREE, OF_SENDERS | OF_CHANNELS},
    [CALIBRATION] = {"calibration", ll_try_calibration, NAN_FREE, OF_CHANNELS | OF_RECEIVERS},
    [EXTRINSIC] = {"extrinsic", ll_try_extrinsic, RERUN, 1U << LL_ROLE_RECEIVE},
    [WAY_BACK] = {"way-back", ll_try_way_back, RERUN, 1U << LL_ROLE_RECEIVE},
};

static bool applies_to(check_id id, const ll_component *component) {
    return (checks[id].roles >> component->role & 1) &&
           (id != LIMITS || component->parameters[0]) &&
           (id != EXTRINSIC || (component->traits & (LL_TAKES_PRIORS | LL_GIVES_EXTRINSIC))) &&
           (id != WAY_BACK || component->way_back);
}

void ll_announce(ll_examiner *examiner, const char *component, const char *check,
                 const ll_ruling *ruling, const char *chain) {
    const ll_check_result result = {component,          check,
                                    ruling->outcome,    ruling->words.cause,
                                    ruling->words.hint, chain ? chain : ""};
    examiner->n_failed += ruling->outcome == LL_CHECK_FAILED;
    examiner->n_skipped += ruling->outcome == LL_CHECK_SKIPPED && !ruling->is_moot;
    if (examiner->options.on_result && !ruling->is_moot) {
        examiner->options.on_result(examiner->options.user, &result);
    }
}

static void note_refusal(ll_candidate *candidate, const ll_error *refusal) {
    if (!*candidate->no_chain.words.cause) {
        candidate->no_chain = ll_ruling_of(LL_CHECK_SKIPPED,
                                           "no chain fits it: %s\nwrite a pipeline that uses it, "
                                           "and name that with --pipeline",
                                           refusal->cause);
    }
}

bool ll_seek_chains(const ll_examiner *examiner, ll_candidate *candidate, ll_provider provider,
                    ll_error *refusal) {
    ll_cases *cases = &candidate->cases[provider];
    candidate->is_sought[provider] = true;
    bool ok = ll_find_cases(&examiner->hosts, candidate->component, provider, cases, refusal);
    const size_t n_found = cases->count;
    const size_t most = provider == LL_GIVEN_PIPELINE ? n_found : MOST_HOST_CASES;
    bool has_own_refusal = false; /* it says more than that a chain's loop cannot close */
    cases->count = 0;
    for (size_t i = 0; i < n_found && cases->count < most; i++) {
        ll_case *c = &cases->items[i];
        c->patience = examiner->patience;
        c->first_run = ll_isolate(ll_try_running, c, c->patience);
        if (c->first_run.was_refused) {
            *refusal = has_own_refusal ? *refusal : c->first_run.words;
            has_own_refusal = true;
            ok = false;
            continue;
        }
        cases->items[cases->count++] = *c;
        if (c->first_run.outcome == LL_CHECK_FAILED) {
            break;
        }
    }
    if (!ok) {
        note_refusal(candidate, refusal);
    }
    return ok;
}

static ll_ruling try_case(check_id id, const ll_case *c) {
    if (id == RUNS || c->first_run.outcome != LL_CHECK_PASSED) {
        return c->first_run;
    }
    return id == LIMITS ? ll_try_limits(c) : ll_isolate(checks[id].trial, c, c->patience);
}

/* The gravest ruling stands. A check that was run anywhere was run. */
static void try_cases(check_id id, const ll_cases *cases, ll_attempt *gravest) {
    /* Limits take a process for each value, so one chain has to do. */
    const size_t n_cases = id == LIMITS ? ll_smaller(cases->count, 1) : cases->count;
    for (size_t i = 0; i < n_cases && gravest->ruling.outcome != LL_CHECK_FAILED; i++) {
        const ll_ruling ruling = try_case(id, &cases->items[i]);
        if (!gravest->where || (gravest->ruling.is_moot && !ruling.is_moot) ||
            ruling.outcome > gravest->ruling.outcome) {
            *gravest = (ll_attempt){ruling, &cases->items[i]};
        }
    }
}

static ll_attempt run_check(const ll_examiner *examiner, ll_candidate *candidate, check_id id) {
    ll_attempt attempt = {0};
    /* What can be checked of a nested component depends on the stage around it. */
    const bool is_nested = candidate->component->role == LL_ROLE_NESTED;
    for (ll_provider provider = 0;
         provider < LL_N_PROVIDERS && attempt.ruling.outcome == LL_CHECK_SKIPPED &&
         (is_nested || !attempt.ruling.is_moot);
         provider++) {
        ll_error ignored;
        if (!candidate->is_sought[provider]) {
            ll_seek_chains(examiner, candidate, provider, &ignored);
        }
        try_cases(id, &candidate->cases[provider], &attempt);
    }
    if (!attempt.where) {
        note_refusal(candidate, &(ll_error){.cause = "none is installed for its kind"});
        attempt.ruling = candidate->no_chain;
    }
    return attempt;
}

static const char *name_of(const ll_examiner *examiner, const ll_candidate *candidate) {
    return ll_component_in_words(&examiner->hosts.context->arena, candidate->component);
}

void ll_screen(ll_examiner *examiner, ll_candidate *candidate) {
    for (check_id id = RUNS; id <= BUFFERS; id++) {
        candidate->screening[id] = run_check(examiner, candidate, id);
        const ll_ruling *ruling = &candidate->screening[id].ruling;
        if (ruling->outcome == LL_CHECK_FAILED) {
            examiner->culprit =
                ruling->died_elsewhere ? examiner->culprit : name_of(examiner, candidate);
            return;
        }
    }
}

/* *obstacle is why it cannot run, or NULL; and afterwards, why those that build on it cannot. */
static ll_attempt attempt_unless(const char **obstacle, const ll_examiner *examiner,
                                 ll_candidate *candidate, check_id id) {
    ll_arena *arena = &examiner->hosts.context->arena;
    if (!*obstacle) {
        const ll_attempt attempt =
            id <= BUFFERS ? candidate->screening[id] : run_check(examiner, candidate, id);
        if (!attempt.ruling.died_elsewhere || !examiner->culprit) {
            const bool has_failed = attempt.ruling.outcome == LL_CHECK_FAILED;
            *obstacle = has_failed ? ll_format(arena, "\"%s\"", checks[id].name) : NULL;
            return attempt;
        }
        *obstacle = ll_format(arena, "the %s", examiner->culprit);
    }
    return (ll_attempt){.ruling =
                            ll_ruling_of(LL_CHECK_SKIPPED, "%s has to pass first", *obstacle)};
}

void ll_examine(ll_examiner *examiner, ll_candidate *candidate) {
    const char *name = name_of(examiner, candidate);
    const char *obstacles[N_CHECKS] = {examiner->has_faulty_descriptor ? "every descriptor" : NULL};
    ll_announce(examiner, name, "descriptor", &candidate->descriptor, NULL);
    for (check_id id = 0; id < N_CHECKS; id++) {
        obstacles[id] = obstacles[checks[id].builds_on];
        if (applies_to(id, candidate->component)) {
            const ll_attempt attempt = attempt_unless(&obstacles[id], examiner, candidate, id);
            ll_announce(examiner, name, checks[id].name, &attempt.ruling,
                        attempt.where ? attempt.where->name : NULL);
        }
    }
}
