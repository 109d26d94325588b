/* `- demodulator: spy` starts a loop after the demodulator, and keeps what passes through it. It
 * makes no use of its priors, so the decoder gets the same LLRs in every pass. With `drift`, those
 * of pass p are multiplied by 1 + p * drift. The frames from `erased_from` on get only zeros. */
#ifndef LL_TEST_SPY_H
#define LL_TEST_SPY_H

#include "support/support.h"

enum {
    N_SPIED_FRAMES = 200,
    N_SPIED_TURNS = 4
};

typedef struct turn {
    size_t transmission, pass;
} turn;

/* A fixture. */
void add_spy(void);
/* Of the last run: the LLRs that it gave in a turn, and the extrinsics that came back for them. */
const double *spied_llrs(size_t frame, turn when);
const double *spied_extrinsics(size_t frame, turn when);
size_t spied_length(void);

#endif
