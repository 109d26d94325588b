/* Loops whose turns are shared among threads. They may lie within one another, and then draw on the
 * same threads: an inner loop gets those that the outer one has no work for. */
#ifndef LL_PARALLEL_H
#define LL_PARALLEL_H

#include <stdatomic.h>
#include <stddef.h>

typedef struct ll_spare_threads {
    size_t most;         /* besides the caller's own */
    atomic_size_t count; /* that may be started now */
} ll_spare_threads;

typedef void ll_turn_function(void *context, size_t index);

/* Starts the turns in rising order, and returns when all have ended. The caller takes turns too.
 * A turn must not let memory run out without a guard of its own. */
void ll_parallel_for(ll_spare_threads *spare, size_t n_turns, ll_turn_function *turn,
                     void *context);
/* The same for the outermost loop. Its caller lends its place while it waits for the last turns. */
void ll_outer_parallel_for(ll_spare_threads *spare, size_t n_turns, ll_turn_function *turn,
                           void *context);

#endif
