/* What the direct-sequence spreader tells its RAKE receiver. */
#ifndef LL_SPREADERS_DS_H
#define LL_SPREADERS_DS_H

#include "spreaders/reception.h"
#include "spreaders/signatures.h"

#include <linkloom/sdk/direct_sequence.h>

#define DS_PLAN_ID "linkloom.ds-plan/1"

typedef struct ds_plan {
    ll_direct_sequence offered;
    transmission sent;
    size_t length, n_users;
    bool is_asynchronous, is_gaussian;
    const int8_t *codes;     /* [user][chip], +1 or -1. NULL if each symbol has random chips */
    const double *powers;    /* of each user */
    bool gives_phases;       /* on their own port, in place of turning the samples */
    const float *amplitudes; /* of each user's chips */
    size_t symbols_at, timings_at, chips_at; /* slices of the state */
} ds_plan;

static inline bool has_late_users(const ds_plan *plan) {
    return plan->is_asynchronous && plan->sent.n_users > 1;
}

/* ds_codes.c: fills in the length and the codes. False if refused. */
bool plan_codes(ll_config *config, ds_plan *plan);
/* The last random chip before a symbol, then its own: length + 1 words, a set bit for -1. */
void draw_chips(const ds_plan *plan, const ll_worker *worker, uint64_t first_frame, size_t user,
                size_t symbol, uint64_t *chips);

/* ds_leaks.c */
ll_leak_measure measure_ds_leaks;

/* rake_interference.c: its covariance between the first n_fingers paths. NULL if refused. */
const float *plan_interference(ll_config *config, const ds_plan *sender, const reception *receiver,
                               size_t n_fingers);

extern const ll_component rake_despreader;

#endif
