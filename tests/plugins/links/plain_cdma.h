/* The link of bench/cdma.yaml, chip by chip in plain scalar C: BPSK, ten asynchronous users with
 * Gold codes of 63 chips, six equal Rayleigh paths at a Doppler rate of 0.01, and a RAKE. It shares
 * no code with the product. The tests compare with its results, the benchmark with its speed. */
#ifndef LL_TEST_LINKS_PLAIN_CDMA_H
#define LL_TEST_LINKS_PLAIN_CDMA_H

#include <stdint.h>

enum {
    PLAIN_CDMA_MAX_BITS = 1024
};

/* Sends one frame and gives its bit errors. `random_state` may start at any value. */
int plain_cdma_frame(int n_bits, double ebn0_db, uint64_t *random_state);
/* What noise and interference added to a bit of the last frame, towards the right decision. The
 * RAKE's weights are scaled to unit power. */
double plain_cdma_disturbance(int bit);

#endif
