/* The threads that build ladders and take populations up them, here and on other ranks. */
#ifndef LL_CREW_H
#define LL_CREW_H

#include "study/cluster/cluster.h"
#include "study/rare/rare.h"

typedef enum ll_errand_kind {
    LL_PILOT_ERRAND,
    LL_CLIMB_ERRAND,
    /* Between ranks only, as with ll_subject. */
    LL_HELLO_ERRAND,
    LL_STOP_ERRAND,
    LL_BYE_ERRAND,
} ll_errand_kind;

/* A task and its result. It holds no pointer, so it travels between ranks as it is. */
typedef struct ll_errand {
    ll_errand_kind kind;
    size_t variant;
    uint64_t position, population; /* the first counts those of one shard */
    size_t n_threads;              /* of a rank that says hello */
    ll_hash fingerprint;           /* likewise */
    ll_error error;                /* LL_OK unless it failed */
    ll_ladder ladder;
    /* For each point that a variant may have. The timings of the nodes follow them. */
    ll_point_outcome outcomes[];
} ll_errand;

typedef struct ll_crew {
    ll_arena arena;
    const ll_experiment *experiment;
    size_t n_outcomes, errand_bytes;
    pthread_mutex_t lock;
    pthread_cond_t has_errand, news;
    bool is_closing;
    size_t n_threads;
    struct ll_crew_member *members;

    /* For a network, which only the caller's thread uses. */
    ll_mailbox mailbox;
    ll_hash fingerprint;
    size_t *idle_threads; /* of each rank */
} ll_crew;

static inline ll_timing *ll_timings_of(const ll_crew *crew, ll_errand *errand) {
    return (ll_timing *)(errand->outcomes + crew->n_outcomes);
}

/* crew.c: this process's threads. Close it either way. */
bool ll_crew_open(ll_crew *crew, const ll_experiment *experiment, size_t n_threads,
                  ll_error *error);
ll_errand *ll_new_errand(ll_crew *crew);
/* These copy the errand. They give false if no thread is idle, or if none is done. */
bool ll_crew_give(ll_crew *crew, const ll_errand *errand);
bool ll_crew_take(ll_crew *crew, ll_errand *errand);
/* Until an errand is done, or `seconds` have passed. */
void ll_crew_wait(ll_crew *crew, double seconds);
/* Ends the errands of this variant early. They come back as interrupted. */
void ll_crew_abandon(ll_crew *crew, size_t variant);
void ll_crew_close(ll_crew *crew);

/* ranks.c: the same for the threads of the other ranks, as rank 0 sees them. */
bool ll_ranks_open(ll_crew *crew, const ll_run_options *options, ll_error *error);
bool ll_ranks_give(ll_crew *crew, const ll_errand *errand);
bool ll_ranks_take(ll_crew *crew, ll_errand *errand);
/* It must be called whenever there is a network, for the other ranks wait for that. */
void ll_ranks_close(const ll_network *network);

#endif
