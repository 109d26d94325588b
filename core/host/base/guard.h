/* Running out of memory for small records. Code that needs one just asks for it, and if there is no
 * room, control jumps back to the nearest guard of that thread. Every public function that
 * allocates has a guard, and so does every function that allocates while a lock is held.
 *
 *     ll_thing *volatile thing = NULL;
 *     LL_IF_MEMORY_RUNS_OUT(error) {
 *         ll_thing_free(thing);
 *         return NULL;
 *     }
 *
 * The guard lasts until the function returns. A variable that changes after it and is read in its
 * block must be volatile. What only the functions in between knew of is not freed. */
#ifndef LL_GUARD_H
#define LL_GUARD_H

#include "unstable.h"

#include <setjmp.h>

typedef struct ll_guard {
    jmp_buf jump;
    ll_error *error;
    struct ll_guard *outer;
} ll_guard;

#define LL_IF_MEMORY_RUNS_OUT(error)                                                               \
    ll_guard guard __attribute__((cleanup(ll_guard_end)));                                         \
    ll_guard_start(&guard, error);                                                                 \
    if (setjmp(guard.jump) != 0)

_Noreturn void ll_out_of_memory(void);
/* For the child of a fork, which must never return into its parent's work. It will abort instead.
 */
void ll_forget_guards(void);

#endif
