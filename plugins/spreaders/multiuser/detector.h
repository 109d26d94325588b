/* What the multiuser detectors of direct-sequence CDMA share: the model y = H x + noise.
 *
 * y is the samples of all antennas, and x the symbols of all users. A column of H is one symbol's
 * signature: its chips after its user's delay, paths and gains. Symbol t of every user makes slot
 * t.
 *
 * A run is the slots that must be detected together. If users are synchronous and there are no
 * echoes, that is one slot. Otherwise each signature reaches into the next slots, and a run is the
 * whole frame. A detector gets one run of one vector of lanes at a time. */
#ifndef LL_SPREADERS_MULTIUSER_H
#define LL_SPREADERS_MULTIUSER_H

#include "spreaders/ds.h"

typedef struct detection detection;

/* The paths by which a pulse and a later one overlap: see pulses.c. */
typedef struct path_pair {
    size_t own, later;
    size_t row; /* of their correlations, which have one for each shift */
} path_pair;

typedef struct pulse_plan {
    size_t n_halves; /* pulses of a symbol */
    size_t n_rows;
    const long *shifts; /* of each row: by how much the later pulse is later */
    const path_pair *pairs;
    const size_t *first_pairs; /* for pulses that are -1, 0, 1, ... blocks apart, and the end */
    size_t chips_at, table_at, gains_at; /* vectors of the memory */
} pulse_plan;

/* A detector's plan begins with this. */
typedef struct multiuser_plan {
    const ds_plan *sender;
    ll_medium medium;
    ll_despreading despreading;
    void (*detect)(detection *job);

    size_t n_users;
    size_t n_served;     /* the first users, whose symbols are given */
    size_t n_slots;      /* in a run */
    size_t lead;         /* slots before the first symbol: 1 if late users began before the frame */
    size_t n_dimensions; /* values of y in a slot: chips times antennas */
    size_t span;         /* values of y in a signature */
    size_t reach;        /* the later slots that a signature overlaps */
    size_t band;         /* (reach + 1) n_users: the signatures of those slots and its own */
    size_t n_values;     /* of y in a run */
    size_t width;        /* of every value: 1 if all signals are real, and else 2 */
    bool is_steady;      /* all slots of a frame have the same signatures */
    double weakest_power, strongest_power;

    const float *points; /* of the alphabet; NULL if it has not been asked for */
    size_t symbol_bits;
    float mean[2], variance;   /* of a symbol of which nothing is known */
    const float *correlations; /* of fixed codes, if a run is one slot: see correlate_signatures */
    const pulse_plan *pulses;  /* NULL unless H* H is made from those */

    /* Of the inputs; 0 if absent. */
    size_t sample_width, gain_input, gain_width, gain_slices, variance_slices, prior_width;

    size_t n_vectors; /* of working memory */
    /* Vectors of it. The first five have an entry for each symbol of the run, slot by slot, and
     * `band` entries to spare. */
    size_t means_at, variances_at, matched_at, estimates_at, precisions_at;
    size_t residual_at, signatures_at, pulse_at;

    size_t n0_at, timings_at, chips_at, windows_at, kept_at; /* slices of the state */
    size_t window_blocks, window_words; /* of chips that are kept for each user */
} multiuser_plan;

enum {
    DETECTOR_DATA,
    DETECTOR_GAIN,
    DETECTOR_VARIANCE,
    DETECTOR_USER_GAIN,
    DETECTOR_PRIOR,
    DETECTOR_PRIOR_VARIANCE
};

struct detection {
    const multiuser_plan *plan;
    const ll_worker *worker;
    const ll_work *work;
    size_t tile;
    uint64_t first_frame; /* of the tile */
    size_t part;          /* which vector of the tile's lanes */
    size_t first_symbol;  /* of the run */
    bool is_fresh;        /* if not, the signatures and the memory are as the last run left them */
    bool has_priors;
    float n0;
    float noise; /* the variance of a value of y: N0, or half of it if all signals are real */
    void *memory;
};

/* ---- While wiring. Those that give false have refused. ---- */

/* Declares the inputs up to DETECTOR_USER_GAIN. `name` is for messages: despreader "mmse". */
bool plan_multiuser(ll_config *config, multiuser_plan *plan, const char *name,
                    void (*detect)(detection *job));
/* Whether the modulator says which symbols the spreader gets. */
bool knows_alphabet(const multiuser_plan *plan);
/* Fills in the points, the mean and the variance. */
bool learn_alphabet(ll_config *config, multiuser_plan *plan);
bool take_soft_symbols(ll_config *config, multiuser_plan *plan);
/* pulses.c: for a detector that calls correlate_signatures on overlapping slots. */
bool plan_pulses(ll_config *config, multiuser_plan *plan);
/* Gives the index of the first. Counts are doubles, so that an absurd one cannot wrap around. */
size_t reserve_vectors(multiuser_plan *plan, double count);
/* Room for one value of `width` vectors for each symbol of a run, and `band` more. */
size_t reserve_for_symbols(multiuser_plan *plan, size_t width);
/* An output with `count` positions for each symbol of the users that are served. */
void give_to_users(ll_config *config, const multiuser_plan *plan, const char *name,
                   ll_port_type type, size_t count);
/* Declares what put_estimates writes. */
void give_estimates(ll_config *config, const multiuser_plan *plan);
/* Last of all, after the inputs too. */
ll_status finish_detector(ll_config *config, multiuser_plan *plan);

ll_status set_detector_point(ll_worker *worker, const ll_point *point);
ll_status run_detector(ll_worker *worker, const ll_work *work);

/* Priors go by it on their way to an estimator. */
extern const ll_component detector_way_back;

/* The rest are members of ll_component. */
#define MULTIUSER_DETECTOR(its_type, its_summary, ...)                                             \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = "despreader", .type = (its_type),                    \
        .summary = (its_summary), .version = "1", .role = LL_ROLE_RECEIVE,                         \
        .layout = LL_LAYOUT_LANES, .undoes = LL_DIRECT_SEQUENCE_ID,                                \
        .known_axes = LL_NAMES(LL_AXIS_USER), .set_point = set_detector_point,                     \
        .process = run_detector, __VA_ARGS__                                                       \
    }

/* ---- model.c: the steps of a detection. Slots count from the run's first. ---- */

/* Before the first run of a tile. */
void start_signatures(const detection *job);
/* Those of `count` users, or of all if a run is one slot. The memory holds the last reach + 1
 * slots. Past the run they are 0. */
void make_signatures(const detection *job, size_t slot, size_t first_user, size_t count);
/* The residual becomes y. */
void load_samples(const detection *job);
/* At the start of a run, if the plan has pulses. */
void correlate_pulses(const detection *job);
/* Fills columns[user][band] with H* H, from the diagonal down. Without pulses, it needs the
 * signatures of this slot and of those in reach. */
void correlate_signatures(const detection *job, size_t slot, void *columns);

/* If a run is one slot, its signatures are there from the start. */
static inline void fetch_signatures(const detection *job, size_t slot, size_t first_user,
                                    size_t count) {
    if (job->plan->span > job->plan->n_dimensions) {
        make_signatures(job, slot, first_user, count);
    }
}

/* ---- detector.c ---- */

/* Sets all means and variances as if nothing were known. */
void forget_symbols(const detection *job);
/* Replaces them by the priors, where there are any. */
void load_priors(const detection *job);
/* An estimate is its symbol plus noise of the variance job->noise / precision. */
void put_estimates(const detection *job);

#endif
