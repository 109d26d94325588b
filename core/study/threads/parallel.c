#include "study/threads/parallel.h"

#include "study/threads/worker_pool.h"

#include <stdlib.h>

typedef struct loop {
    ll_spare_threads *spare;
    size_t n_turns;
    ll_turn_function *turn;
    void *context;
    atomic_size_t next;
} loop;

static bool take_spare(ll_spare_threads *spare) {
    size_t count = atomic_load(&spare->count);
    while (count && !atomic_compare_exchange_weak(&spare->count, &count, count - 1)) {
    }
    return count > 0;
}

static void *help(void *argument) {
    loop *l = argument;
    for (size_t i = 0; (i = atomic_fetch_add(&l->next, 1)) < l->n_turns;) {
        l->turn(l->context, i);
    }
    atomic_fetch_add(&l->spare->count, 1);
    return NULL;
}

/* Where a thread cannot be started, the others do its share. */
static void run(loop *l, bool lends_place) {
    const size_t most = l->n_turns ? ll_smaller(l->spare->most, l->n_turns - 1) : 0;
    pthread_t *helpers = most ? calloc(most, sizeof *helpers) : NULL;
    size_t n_helpers = 0;
    for (size_t i = 0; (i = atomic_fetch_add(&l->next, 1)) < l->n_turns;) {
        ll_error ignored;
        while (helpers && n_helpers < most && atomic_load(&l->next) < l->n_turns &&
               take_spare(l->spare)) {
            if (!ll_start_thread(&helpers[n_helpers], help, l, &ignored)) {
                atomic_fetch_add(&l->spare->count, 1);
                break;
            }
            n_helpers++;
        }
        l->turn(l->context, i);
    }
    atomic_fetch_add(&l->spare->count, lends_place);
    for (size_t i = 0; i < n_helpers; i++) {
        pthread_join(helpers[i], NULL);
    }
    atomic_fetch_sub(&l->spare->count, lends_place);
    free(helpers);
}

void ll_parallel_for(ll_spare_threads *spare, size_t n_turns, ll_turn_function *turn,
                     void *context) {
    run(&(loop){.spare = spare, .n_turns = n_turns, .turn = turn, .context = context}, false);
}

void ll_outer_parallel_for(ll_spare_threads *spare, size_t n_turns, ll_turn_function *turn,
                           void *context) {
    run(&(loop){.spare = spare, .n_turns = n_turns, .turn = turn, .context = context}, true);
}
