#include "host/base/base.h"

#include <stdlib.h>

/* In the default model, a library that Python loads would allocate this on its first use. */
static _Thread_local ll_guard *nearest __attribute__((tls_model("initial-exec")));

void ll_guard_start(ll_guard *guard, ll_error *error) {
    guard->error = error;
    guard->outer = nearest;
    nearest = guard;
}

void ll_guard_end(const ll_guard *guard) {
    nearest = guard->outer;
}

void ll_forget_guards(void) {
    nearest = NULL;
}

void ll_out_of_memory(void) {
    ll_guard *guard = nearest;
    if (!guard) {
        abort();
    }
    nearest = guard->outer;
    *guard->error = (ll_error){.status = LL_FAILED, .cause = "out of memory"};
    longjmp(guard->jump, 1);
}
