/* Chooses the points of a variant whose pipeline says `auto`. A search keeps nothing that the
 * totals do not tell: started afresh on them, it retraces its steps. So it takes the same steps on
 * any threads and after a resume, and saved results can be read without it having been saved. */
#ifndef LL_SEARCH_H
#define LL_SEARCH_H

#include "study/counts/counts.h"

/* A point to run, or to run on. */
typedef struct ll_visit {
    double db;
    ll_early_end early;
} ll_visit;

/* What a visit has shown. */
typedef struct ll_probe {
    double db;
    ll_error_counts counts;
    ll_interval rate; /* the one that the target names, or else the FER */
    bool ended_early; /* before any limit of `until` */
} ll_probe;

typedef struct ll_search {
    const ll_variant_info *info;
    size_t n_probes;
    ll_probe *probes; /* rising */
    ll_search_state state;
    bool has_visit; /* it waits for `visit` to be counted */
    ll_visit visit;
    /* Where it meets its baseline after the search. NaN until that is known, infinite for nowhere.
     */
    double pairing_db;

    /* Once a search for a target has ended. */
    ll_crossing crossing;
    bool is_close; /* its points are so near the crossing that the curve is almost straight */
} ll_search;

/* ---- search.c ---- */

bool ll_has_searches(const ll_experiment *experiment);
/* One for each variant. Those with a grid never have a visit. */
ll_search *ll_searches_new(ll_arena *arena, const ll_experiment *experiment);
/* Takes each search as far as the totals allow. */
void ll_searches_advance(ll_arena *arena, ll_search *searches, const ll_totals *totals);
/* The point to run next, so that variants on the same way run together. NaN if all have ended. */
double ll_searches_next_db(const ll_search *searches, size_t n_variants);

/* ---- for_target.c and for_curve.c: each gives LL_SEARCHING if it has set the next visit ---- */

ll_search_state ll_plan_for_target(ll_search *search);
ll_search_state ll_plan_for_curve(ll_search *search);

/* ---- pairing.c: once a search and that of its baseline have ended ---- */

void ll_plan_pairing(ll_search *search, const ll_search *baseline);

/* ---- steps.c: these set the next visit, or give false if there is no such step ---- */

/* The coarse point nearest to 0 dB, for a search without probes. */
void ll_visit_first(ll_search *search);
/* The next coarse point below or above all probes. */
bool ll_visit_lower(ll_search *search);
bool ll_visit_higher(ll_search *search);
/* The roundest value near the middle between a probe and the next. */
bool ll_visit_between(ll_search *search, size_t left);
/* Runs on at a probe without errors, until it has `frames`. */
bool ll_visit_again(ll_search *search, size_t probe, double frames);
/* The same, until it shows a FER well below that of the probe before it. */
bool ll_confirm_no_errors(ll_search *search, size_t probe);
/* The point of another search's probe, for at least as long as that takes to lose `errors`. */
void ll_visit_like(ll_search *search, const ll_probe *other, double errors);

/* ---- probes.c ---- */

const ll_probe *ll_probe_at(const ll_search *search, double db);
/* It met a limit of frames or time with too few errors to give a rate. */
bool ll_is_starved(const ll_search *search, const ll_probe *probe);
/* Whether the rate has all but stopped falling at the highest probe. */
bool ll_shows_floor(const ll_search *search);

static inline double ll_target_of(const ll_variant_info *info) {
    return fmax(info->target_fer, info->target_ber);
}

static inline double ll_fer_of(const ll_probe *probe) {
    return (double)probe->counts.frame_errors / (double)probe->counts.frames;
}

#endif
