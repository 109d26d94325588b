/* Loops whose priors have a known quality, as in an EXIT chart. In place of a code, an oracle tells
 * of each bit with a consistent Gaussian LLR, and lets the detector's own LLRs through. */
#ifndef LL_TEST_ORACLE_H
#define LL_TEST_ORACLE_H

#include "plugins/channels/fading_links.h"

#define CERTAIN 30 /* as a deviation */

/* Left out, there are one user, two passes and 64 frames of 120 bits. */
typedef struct oracle_link {
    double ebn0_db;
    const char *stages; /* from the modulator on */
    size_t users;
    double deviation; /* of the priors */
    size_t bits, frames, passes;
    size_t
        contradicted; /* from 1: the bit whose prior is reversed and weakened for the last user */
} oracle_link;

const char *oracle_yaml(oracle_link link);
/* The taps "bits" and "llrs" then hold those of the last user and pass. */
const ll_result *run_oracle(oracle_link link);
/* The factor that makes those LLRs fit their errors best must be within `slack` of `expected`. */
void assert_best_scale_is(double expected, double slack);
/* A bit's LLR stays the same if its prior is contradicted, while others change. */
void assert_extrinsic(oracle_link link);

#endif
