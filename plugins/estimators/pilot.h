/* The parts of the estimator "pilot". A process is one gain that fades on its own. Arrays of them
 * are [signal][source][antenna][path]: a signal is a user with a channel of its own, and a source
 * is a carrier, or all carriers if they fade alike. */
#ifndef LL_ESTIMATORS_PILOT_H
#define LL_ESTIMATORS_PILOT_H

#include "estimators/estimator.h"
#include "estimators/window.h"

#include <linkloom/sdk/signatures.h>

/* The three slices of an estimate, or of an observation. An estimate has its mean square error. An
 * observation has its precision, which is 1 over its variance, and is multiplied by that. */
enum {
    RE,
    IM,
    ERROR,
    PRECISION = ERROR,
    RECORD_SLICES
};

/* Over a path's power. No observation counts for more than a float can weigh against the others. */
#define LEAST_RELATIVE_VARIANCE 1e-5F

/* How users and paths disturb one another. Tables of pairs are [signal][signal][path][path], with
 * the disturbed one first. */
typedef struct crosstalk {
    const ll_signatures *spreader; /* NULL if there is none, or it offers none */
    ll_signatures users;           /* a copy of that, or a guess */
    size_t n_estimated;            /* signals: the first, or all */
    bool disturbs_pilots;
    const float *into_pilots;      /* pairs: variance of a pilot, for each unit of |g|^2 */
    const float *mean_into_pilots; /* [signal][path] */
    const float *into_data;        /* pairs: the leaks, on average over the users in a signal */
    const float *own_shares; /* [signal]: of a symbol's energy, in the estimate of one process */
    /* [signal][path]: the variance that a gain's error adds to a despread symbol, for each unit */
    const double *exposures;
} crosstalk;

/* Gains within a window as a sum of a few fixed functions with independent weights. */
typedef struct smoother {
    size_t hop, reach; /* a window gives `hop` estimates, and has `reach` blocks on each side */
    size_t guard;      /* blocks on each side that an estimate leaves out, with its own */
    size_t rank;
    size_t near_rank;   /* only the last so many functions are not 0 in the hop and its guards */
    const float *basis; /* [place][rank] */
} smoother;

/* What only a loop needs. */
typedef struct tracking {
    size_t first_input; /* of the samples, then the priors' means and variances */
    size_t n_samples;
    size_t sample_width, mean_width, replica_width; /* 1 if real, 2 if complex */
    size_t n_symbols;                               /* of one user */
    size_t n_known;                                 /* users with priors */
    size_t n_learnt;                                /* signals that hold such users */
    size_t block_length, blocks_per_symbol;
    size_t n_late_blocks;   /* that a block's echoes reach into */
    size_t residual_length; /* a power of two */
    smoother filter;
} tracking;

typedef struct pilot_plan {
    const ll_medium *medium;
    const ll_preview *preview; /* NULL if the gains are taken whole, or are 1 */
    bool previews_all;         /* signals, and not only the first */
    noise_belief noise;
    size_t n_blocks, n_carriers, n_sources;
    size_t n_processes; /* of one signal */
    size_t gain_width;
    double energy; /* of one pilot */
    window filter;
    const double *exposures; /* of the first signal's paths, in the first pass */
    crosstalk crosstalk;
    size_t user_gain_input; /* 0 if absent */
    bool tracks;
    tracking tracking;
    size_t preview_slices, preview_scratch_slices;
} pilot_plan;

/* What a loop keeps from pass to pass. */
typedef struct track {
    slice *pilots;       /* observations: [pilot][process] */
    slice *estimates;    /* [block][process] */
    slice *noise_levels; /* [antenna] */
    void *spreader;      /* its state */
} track;

static inline double power_of_user(const crosstalk *cross, size_t user) {
    return cross->users.powers ? cross->users.powers[user] : 1;
}

static inline size_t all_processes(const pilot_plan *plan) {
    return plan->crosstalk.n_estimated * plan->n_processes;
}

/* Signals in a table of pairs, where users that are not really sent count as one. */
static inline size_t count_signals(const crosstalk *cross) {
    return cross->users.n_signals ? cross->users.n_signals : 1;
}

/* The first of n_paths entries of a table of pairs. */
static inline size_t pair_at(const pilot_plan *plan, size_t own, size_t other, size_t path) {
    const size_t n_paths = plan->medium->n_paths;
    return ((own * count_signals(&plan->crosstalk) + other) * n_paths + path) * n_paths;
}

/* crosstalk.c. False if refused. */
void learn_users(ll_config *config, crosstalk *cross);
bool plan_crosstalk(ll_config *config, pilot_plan *plan);

/* tracking.c: declares the inputs of a loop, if it can learn from one. False if refused. */
bool plan_tracking(ll_config *config, pilot_plan *plan);
size_t tracking_scratch_slices(const pilot_plan *plan);
/* Replaces the estimates by better ones, from the pilots and this pass's priors. */
void track_gains(ll_worker *worker, const ll_work *work, const track *kept);

/* smoother.c. False if refused. */
bool plan_smoother(ll_config *config, const pilot_plan *plan, size_t guard, smoother *filter);
size_t smoother_scratch_slices(const smoother *filter);
/* Estimates one process from the pilots and from `observations`, which are [block][process]. */
void smooth(const ll_worker *worker, const track *kept, slice *observations, size_t process,
            slice *scratch);

#endif
