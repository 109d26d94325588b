/* The link of pipelines/multiuser-loop.yaml in plain scalar C: 12 users with the code [7, 5] and
 * interleavers of their own, on 8 random chips, with soft cancellation and an MMSE filter. It
 * shares no code with the product. The tests compare with its results, the benchmark with its
 * speed. */
#ifndef LL_TEST_SPREADERS_PLAIN_MULTIUSER_H
#define LL_TEST_SPREADERS_PLAIN_MULTIUSER_H

#include <stdbool.h>
#include <stdint.h>

enum {
    PLAIN_USERS = 12,
    PLAIN_BITS = 510
};

/* Sends one frame, and gives each user's bit errors. With `in_logs` it decodes by log-MAP, as that
 * pipeline does, and otherwise on probabilities, which is faster. `random_state` may start at any
 * value. */
void plain_multiuser_frame(double ebn0_db, int n_passes, bool in_logs, uint64_t *random_state,
                           int errors[PLAIN_USERS]);

#endif
