/* Populations to estimates: sums that add up over the populations of a variant, and what may be
 * concluded from them. study/rare makes the populations. */
#ifndef LL_ESTIMATES_H
#define LL_ESTIMATES_H

#include "study/results/results.h"

#include <linkloom/rare.h>

/* Lower rates are not followed. */
#define LL_LOWEST_RATE 1e-20

enum {
    LL_MAX_RARE_POINTS = 200, /* of one variant */
    LL_SPECIMENS = LL_LANES,  /* lost frames that a population describes at each point */
    LL_MAX_POSITIONS = 12,
    LL_MAX_PATTERNS = 64, /* that a point keeps */
};

/* A family is all that descends from one counted frame. Each adds its part to a population's
 * estimate, and the spread of those parts tells how sure the estimate is. */
typedef struct ll_family_sums {
    double sum;
    double family_squares, population_squares;
    double largest; /* family */
} ll_family_sums;

/* A fair sample of lost frames stays one, however long it is moved about. So some populations move
 * a sample for long, and see whether more of it would then be lost with less noise. */
typedef struct ll_settling {
    double before, after;   /* the parts of their estimates that would be */
    double squared_changes; /* from the one to the other, of each population */
} ll_settling;

typedef struct ll_point_sums {
    uint64_t n_populations;
    uint64_t frames;        /* decoded to get here */
    ll_error_counts counts; /* of plain frames if the point is counted, else of the lost ones */
    /* The rest is 0 if the point is counted. */
    uint64_t start_frames; /* counted at the foot of the ladder */
    double climb_db;       /* from there to here */
    ll_family_sums fer, ber;
    ll_settling settling;
    double cut_short, too_fine; /* parts of fer.sum; see ll_lost_frame */
} ll_point_sums;

/* One lost frame, as ll_pattern describes it. */
typedef struct ll_specimen {
    uint64_t hash; /* of the wrong data bits */
    uint32_t weight, bit_errors, n_positions;
    int32_t failed_checks;
    uint32_t positions[LL_MAX_POSITIONS];
} ll_specimen;

/* What one population found at one point. Its specimens have equal shares of its estimate. */
typedef struct ll_point_outcome {
    ll_point_sums sums;
    size_t n_specimens;
    ll_specimen specimens[LL_SPECIMENS];
} ll_point_outcome;

typedef struct ll_pattern_sums {
    double sum;        /* its part of fer.sum */
    double bit_errors; /* weighted like that */
    uint64_t n_populations, last_population;
    uint64_t example_number;
    ll_specimen example;
    size_t n_distinct;
    uint64_t hashes[LL_MAX_DISTINCT];
} ll_pattern_sums;

typedef struct ll_rare_point {
    ll_point_sums sums;
    size_t n_patterns;
    ll_pattern_sums *patterns;
} ll_rare_point;

typedef struct ll_rare_variant {
    bool finished;
    bool loses_nothing; /* at any noise level, so no ladder could be built */
    double seconds;
    ll_rare_point *points; /* one for each of the variant's */
} ll_rare_variant;

/* All that gets saved. */
typedef struct ll_rare_totals {
    ll_arena arena;
    const ll_experiment *experiment;
    ll_rare_variant *variants;
    size_t n_shards; /* whose populations it holds: several after a merge */
    ll_shard *shards;
} ll_rare_totals;

static inline size_t ll_n_points(const ll_experiment *experiment, size_t variant) {
    return experiment->description.links[variant].info.n_points;
}

/* sums.c */
void ll_rare_totals_open(ll_rare_totals *totals, const ll_experiment *experiment);
void ll_add_population(ll_rare_totals *totals, size_t variant, uint64_t population,
                       const ll_point_outcome *outcomes);
/* `more` is of other populations, and has the same points. */
void ll_add_rare_variant(ll_rare_totals *totals, size_t variant, const ll_rare_variant *more);
/* Decoded for a variant, or for all of them. */
uint64_t ll_rare_frames(const ll_rare_totals *totals, size_t variant);
uint64_t ll_all_rare_frames(const ll_rare_totals *totals);

/* judgement.c */

typedef struct ll_judgement {
    ll_interval fer, ber;
    ll_standing standing;
    char reason[256];
    double families;
    /* The work done, as a share of what the wanted precision needs. 1 if no more is of use. */
    double fraction;
} ll_judgement;

ll_judgement ll_judge(const ll_rare_totals *totals, size_t variant, size_t point);

/* results.c */
/* Without its estimate. */
ll_result ll_result_of_estimate(const ll_rare_totals *totals, size_t variant, size_t point);
/* Adds a result for each of the variant's points, if it has any outcome. */
void ll_results_add_estimates(ll_results *results, const ll_rare_totals *totals, size_t variant);
ll_results *ll_results_of_estimates(const ll_rare_totals *totals);
/* NULL if none of the variant's points has any. */
const ll_result *ll_last_with_patterns(const ll_results *results, size_t variant);

#endif
