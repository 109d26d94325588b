/* What all estimators share. */
#ifndef LL_ESTIMATORS_ESTIMATOR_H
#define LL_ESTIMATORS_ESTIMATOR_H

#include "estimators/branches.h"

#include <math.h>

#define NOISE_PARAMETERS                                                                           \
    LL_PARAMETER(.name = "noise", .type = LL_CHOICE, .preset = "known",                            \
                 .choices = LL_NAMES("known", "blind"),                                            \
                 .help = "blind measures the noise level in each frame, for each antenna."),       \
        LL_PARAMETER(.name = "noise_offset_db", .type = LL_REAL, .preset = "0", .min = -60,        \
                     .max = 60, .help = "The receiver takes the noise as this much stronger.")

typedef struct noise_belief {
    bool is_blind;
    float factor;
} noise_belief;

static inline noise_belief noise_belief_of(const ll_config *config) {
    return (noise_belief){
        strcmp(ll_member(config->parameters, "noise")->text, "blind") == 0,
        (float)pow(10, ll_member(config->parameters, "noise_offset_db")->real / 10)};
}

/* `covers_errors` is true if its gains are right, or if it adds their errors to the variance. */
static inline void offer_estimation(ll_config *config, bool covers_errors) {
    static const ll_estimation kinds[] = {{sizeof *kinds, false}, {sizeof *kinds, true}};
    const noise_belief noise = noise_belief_of(config);
    const bool is_calibrated = covers_errors && noise.factor == 1;
    if (noise.is_blind || noise.factor != 1) {
        config->host->disclaim(config, LL_IDEAL, "the noise level is not known exactly");
    }
    config->host->offer(config, LL_ESTIMATION_ID, &kinds[is_calibrated]);
}

/* For a filter that needs the gains to be correlated. */
static inline bool check_correlated(ll_config *config) {
    const ll_medium *medium = config->partner;
    return medium->doppler >= 0 ||
           !config->host->refuse(config, NULL,
                                 "the gains of the %s are independent, so none tells of "
                                 "another\ngive the channel a \"doppler\"",
                                 medium->channel);
}

/* The rest are members of ll_component. */
#define ESTIMATOR(...) ESTIMATOR_WITH(0, __VA_ARGS__)
#define ESTIMATOR_WITH(more_traits, its_type, its_summary, ...)                                    \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = "estimator", .type = (its_type),                     \
        .summary = (its_summary), .version = "1", .role = LL_ROLE_RECEIVE,                         \
        .traits = LL_SYMMETRIC | LL_IDEAL | (more_traits), .layout = LL_LAYOUT_LANES,              \
        .undoes = LL_MEDIUM_ID, __VA_ARGS__                                                        \
    }

#endif
