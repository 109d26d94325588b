/* The probabilities of a Gilbert-Elliott channel. */
#ifndef LL_BURST_MODEL_H
#define LL_BURST_MODEL_H

#include <stdbool.h>
#include <stddef.h>

enum {
    GOOD,
    BAD
};

typedef struct burst_model {
    double leave[2]; /* from one bit to the next, by state */
    double error[2];
} burst_model;

typedef struct matched_fading {
    double doppler;
    double threshold;    /* an SNR, linear */
    double interference; /* of other users, as part of N0 */
} matched_fading;

/* Its chances to leave a state may come out above 1, where the model has no meaning. */
burst_model match_fading(const matched_fading *fading, double n0);
/* Seen only every `depth` bits. */
burst_model interleaved(burst_model model, double depth);
/* Of noise that flips a sample of size 1 with this probability, up to a half. */
double deviation_for(double error);

/* That so many consecutive bits favour their opposites, by LLRs of hard output that know the state
 * or don't, or of soft output that do. Ties count half. */
double burst_pairwise_error(burst_model each_step, double depth, bool knows_state, bool is_soft,
                            size_t distance);

#endif
