#include "study/rare/crew.h"

typedef enum member_state {
    IDLE,
    BUSY,
    DONE
} member_state;

typedef struct ll_crew_member {
    ll_crew *crew;
    pthread_t thread;
    member_state state;
    size_t variant;
    atomic_bool abandon;
    ll_errand *errand; /* the thread's own while it is BUSY */
} member;

static bool try_errand(const ll_crew *crew, ll_sampler *sampler, ll_executor *executor,
                       ll_errand *errand) {
    LL_IF_MEMORY_RUNS_OUT(&executor->error) {
        ll_steer(NULL);
        return false;
    }
    ll_sampler_open(sampler, executor, errand->variant);
    const bool ok = errand->kind == LL_PILOT_ERRAND
                        ? ll_build_ladder(sampler, &errand->ladder)
                        : ll_climb(sampler, &errand->ladder, errand->population, errand->outcomes);
    memcpy(ll_timings_of(crew, errand), sampler->timings,
           crew->experiment->n_nodes * sizeof(ll_timing));
    return ok;
}

static void *work(void *argument) {
    member *m = argument;
    ll_crew *crew = m->crew;
    ll_executor executor = {.abandon = &m->abandon};
    bool is_sound = ll_executor_open(&executor, crew->experiment);
    pthread_mutex_lock(&crew->lock);
    while (!crew->is_closing) {
        if (m->state != BUSY) {
            pthread_cond_wait(&crew->has_errand, &crew->lock);
            continue;
        }
        pthread_mutex_unlock(&crew->lock);
        ll_sampler sampler = {0};
        if (!is_sound || !try_errand(crew, &sampler, &executor, m->errand)) {
            m->errand->error = executor.error;
            is_sound = executor.error.status == LL_INTERRUPTED;
        }
        ll_arena_free(&sampler.arena);
        pthread_mutex_lock(&crew->lock);
        m->state = DONE;
        pthread_cond_signal(&crew->news);
    }
    pthread_mutex_unlock(&crew->lock);
    ll_executor_close(&executor);
    return NULL;
}

ll_errand *ll_new_errand(ll_crew *crew) {
    return ll_arena_get(&crew->arena, 1, crew->errand_bytes);
}

bool ll_crew_open(ll_crew *crew, const ll_experiment *experiment, size_t n_threads,
                  ll_error *error) {
    *crew = (ll_crew){.experiment = experiment,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .has_errand = PTHREAD_COND_INITIALIZER};
    ll_condition_init(&crew->news);
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        crew->n_outcomes = ll_larger(crew->n_outcomes, ll_n_points(experiment, v));
    }
    crew->errand_bytes = sizeof(ll_errand) + crew->n_outcomes * sizeof(ll_point_outcome) +
                         experiment->n_nodes * sizeof(ll_timing);
    crew->members = LL_NEW(&crew->arena, member, n_threads);
    bool ok = true;
    while (ok && crew->n_threads < n_threads) {
        member *m = &crew->members[crew->n_threads];
        m->crew = crew;
        m->errand = ll_new_errand(crew);
        ok = ll_start_thread(&m->thread, work, m, error);
        crew->n_threads += ok;
    }
    return ok;
}

static member *member_that_is(const ll_crew *crew, member_state state) {
    for (size_t i = 0; i < crew->n_threads; i++) {
        if (crew->members[i].state == state) {
            return &crew->members[i];
        }
    }
    return NULL;
}

bool ll_crew_give(ll_crew *crew, const ll_errand *errand) {
    pthread_mutex_lock(&crew->lock);
    member *idle = member_that_is(crew, IDLE);
    if (idle) {
        memcpy(idle->errand, errand, sizeof *errand);
        atomic_store(&idle->abandon, false);
        idle->variant = errand->variant;
        idle->state = BUSY;
        pthread_cond_broadcast(&crew->has_errand);
    }
    pthread_mutex_unlock(&crew->lock);
    return idle != NULL;
}

bool ll_crew_take(ll_crew *crew, ll_errand *errand) {
    pthread_mutex_lock(&crew->lock);
    member *done = member_that_is(crew, DONE);
    if (done) {
        memcpy(errand, done->errand, crew->errand_bytes);
        done->state = IDLE;
    }
    pthread_mutex_unlock(&crew->lock);
    return done != NULL;
}

void ll_crew_wait(ll_crew *crew, double seconds) {
    pthread_mutex_lock(&crew->lock);
    if (!member_that_is(crew, DONE)) {
        ll_wait_for(&crew->news, &crew->lock, seconds);
    }
    pthread_mutex_unlock(&crew->lock);
}

void ll_crew_abandon(ll_crew *crew, size_t variant) {
    for (size_t i = 0; i < crew->n_threads; i++) {
        if (crew->members[i].variant == variant) {
            atomic_store(&crew->members[i].abandon, true);
        }
    }
}

void ll_crew_close(ll_crew *crew) {
    if (!crew->experiment) {
        return;
    }
    pthread_mutex_lock(&crew->lock);
    crew->is_closing = true;
    pthread_cond_broadcast(&crew->has_errand);
    pthread_mutex_unlock(&crew->lock);
    for (size_t i = 0; i < crew->n_threads; i++) {
        atomic_store(&crew->members[i].abandon, true);
    }
    for (size_t i = 0; i < crew->n_threads; i++) {
        pthread_join(crew->members[i].thread, NULL);
    }
    pthread_cond_destroy(&crew->news);
    pthread_cond_destroy(&crew->has_errand);
    pthread_mutex_destroy(&crew->lock);
    ll_mailbox_close(&crew->mailbox);
    ll_arena_free(&crew->arena);
}
