/* What the direct-sequence spreader tells its despreaders. */
#ifndef LL_SPREADERS_DS_H
#define LL_SPREADERS_DS_H

#include "spreaders/reception.h"
#include "spreaders/signatures.h"

#include <linkloom/sdk/correlations.h>
#include <linkloom/sdk/direct_sequence.h>
#include <linkloom/sdk/shortcut.h>

#define DS_PLAN_ID "linkloom.ds-plan/1"

enum {
    MAX_CHIPS = 4096 /* in a symbol */
};

/* The slices that say how late a user is. */
enum {
    WHOLE_CHIPS,
    FRACTION,
    PHASE_RE,
    PHASE_IM,
    TIMING_SLICES
};

typedef struct ds_plan {
    ll_direct_sequence offered;
    ll_correlations correlations;
    ll_shortcut shortcut;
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

/* ds_codes.c */
bool has_random_chips(const ll_value *parameters);
/* Fills in the length and the codes. False if refused. */
bool plan_codes(ll_config *config, ds_plan *plan);
/* The last random chip before a block, then those of `n_blocks`: a word each, a set bit for -1. */
void draw_chips(const ds_plan *plan, const ll_worker *worker, uint64_t first_frame, size_t user,
                size_t block, size_t n_blocks, uint64_t *chips);
/* The same for any block of a fixed code, as the first user's clock finds it after `delays`. */
void shift_code(const ds_plan *plan, size_t user, const float *delays, uint64_t *chips);

/* ds.c: fills TIMING_SLICES slices. */
void draw_timing(const ds_plan *plan, const ll_worker *worker, uint64_t first_frame, size_t user,
                 slice *timing);
/* Fills symbols[user][symbol_width] with what late users were sending when the frame began. */
void draw_symbols_before_frame(const ds_plan *plan, const ll_worker *worker, uint64_t first_frame,
                               slice *symbols);

/* ds_filter_plan.c: the function `plan_filters` of the correlations. */
const ll_matched_filters *plan_filters(const ll_correlations *correlations, ll_config *channel,
                                       const ll_medium *medium);

/* ds_signature.c: the function `signature` of what is offered. */
void write_signature(const ll_direct_sequence *sequence, const ll_worker *caller,
                     uint64_t first_frame, size_t n_frames, size_t user, ptrdiff_t symbol,
                     float *samples);

/* The plan of a despreader's partner. NULL if it is refused. */
static inline const ds_plan *find_sender(ll_config *config) {
    const ds_plan *sender = config->host->find(config, DS_PLAN_ID);
    if (!sender || &sender->offered != config->partner) {
        config->host->refuse(config, NULL,
                             "it undoes only the shipped spreader \"ds\"\nuse the despreader that "
                             "came with your spreader");
        return NULL;
    }
    return sender;
}

/* ds_leaks.c */
ll_leak_measure measure_ds_leaks;

/* rake_interference.c: its covariance between the first n_fingers paths, for each of the first
 * n_served users. NULL if refused. */
const float *plan_interference(ll_config *config, const ds_plan *sender, const reception *receiver,
                               size_t n_fingers, size_t n_served);

extern const ll_component rake_despreader, decorrelator_despreader, mmse_despreader, sic_despreader,
    pic_despreader, optimal_despreader;

#endif
