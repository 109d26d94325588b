/* Turns a spreader's leaks between users into what the estimator "pilot" needs to know of them. */
#include "estimators/pilot.h"

#define LEAST_LEAK 1e-9F /* less is what rounding leaves of orthogonal codes */

enum {
    MAX_PAIRS = 1 << 22
};

/* A spreader that says nothing of its users is taken to give them random chips. */
static bool guess_leaks(const ll_signatures *signatures, ll_config *config, const ll_medium *medium,
                        size_t n_own, float *leaks) {
    const ll_waveform *waveform = config->host->find(config, LL_WAVEFORM_ID);
    const size_t n_paths = medium->n_paths;
    for (size_t pair = 0; pair < n_own * signatures->n_users; pair++) {
        const bool is_own = pair / signatures->n_users == pair % signatures->n_users;
        for (size_t i = 0; i < n_paths * n_paths; i++) {
            const bool is_same = is_own && i / n_paths == i % n_paths;
            *leaks++ = is_same || !waveform ? 1 : 1 / (float)waveform->samples_per_block;
        }
    }
    return true;
}

void learn_users(ll_config *config, crosstalk *cross) {
    const ll_signatures *offered = config->host->find(config, LL_SIGNATURES_ID);
    const ll_port *gains = config->host->find(config, LL_USER_GAIN_ID);
    const size_t n_users = gains ? ll_axis_size(gains, LL_AXIS_USER) : 1;
    cross->users = offered ? *offered
                           : (ll_signatures){.n_users = n_users,
                                             .n_signals = n_users,
                                             .measure_leaks = guess_leaks};
    cross->spreader = offered;
}

typedef struct tables {
    float *into_pilots, *mean_into_pilots, *into_data, *own_shares;
    double *exposures;
} tables;

/* `leaks` is [path][path], from the user `other` into the user `own`. */
static void add_pair(const pilot_plan *plan, size_t own, size_t other, const float *leaks,
                     const tables *sums) {
    const crosstalk *cross = &plan->crosstalk;
    const ll_medium *medium = plan->medium;
    const size_t n_paths = medium->n_paths;
    const size_t signal = other % count_signals(cross);
    const double power = power_of_user(cross, other);
    const double per_carrier = 1 / (double)plan->n_carriers;
    /* Real pilots have no phase, so that all interference falls on the real part, and counts
     * double. */
    const double into_pilot = own == other
                                  ? 0
                                  : power / power_of_user(cross, own) * per_carrier *
                                        (double)plan->n_sources * 2 / (double)plan->gain_width;
    double total_power = 0;
    for (size_t path = 0; path < n_paths; path++) {
        total_power += medium->powers[path];
    }
    for (size_t i = 0; i < n_paths * n_paths; i++) {
        const size_t p = i / n_paths;
        const size_t q = i % n_paths;
        const size_t at = pair_at(plan, own, signal, p) + q;
        const double leak = leaks[i] > LEAST_LEAK ? leaks[i] : 0;
        const double in_symbol = leak * plan->energy * per_carrier;
        sums->into_pilots[at] += (float)(leak * into_pilot);
        sums->mean_into_pilots[own * n_paths + p] += (float)(leak * into_pilot * medium->powers[q]);
        sums->into_data[at] +=
            (float)(leak * (double)count_signals(cross) / (double)cross->users.n_users);
        sums->own_shares[own] += signal == own && i == 0 ? (float)(in_symbol * power) : 0;
        /* A receiver that joins the paths by their strength meets their errors in that proportion.
         * Users that are not really sent have no gains to be wrong about. */
        if (own == 0 && (other == 0 || cross->users.n_signals)) {
            sums->exposures[signal * n_paths + q] +=
                in_symbol * power * medium->powers[p] / total_power;
        }
    }
}

bool plan_crosstalk(ll_config *config, pilot_plan *plan) {
    const ll_host *host = config->host;
    crosstalk *cross = &plan->crosstalk;
    const size_t n_users = cross->users.n_users;
    const size_t n_paths = plan->medium->n_paths;
    const size_t per_pair = n_paths * n_paths;
    const bool knows_all = cross->spreader && (plan->previews_all || !plan->medium->fades) &&
                           n_users * n_users * per_pair <= MAX_PAIRS;
    const size_t n_own = cross->n_estimated = knows_all ? count_signals(cross) : 1;
    const size_t n_pairs = n_own * count_signals(cross) * per_pair;
    float *leaks = host->allocate(config, n_own * n_users * per_pair, sizeof *leaks);
    const tables sums = {host->allocate(config, n_pairs, sizeof(float)),
                         host->allocate(config, n_own * n_paths, sizeof(float)),
                         host->allocate(config, n_pairs, sizeof(float)),
                         host->allocate(config, n_own, sizeof(float)),
                         host->allocate(config, count_signals(cross) * n_paths, sizeof(double))};
    if (!leaks || !sums.into_pilots || !sums.mean_into_pilots || !sums.into_data ||
        !sums.own_shares || !sums.exposures ||
        !cross->users.measure_leaks(cross->spreader ? cross->spreader : &cross->users, config,
                                    plan->medium, n_own, leaks)) {
        return false;
    }
    for (size_t pair = 0; pair < n_own * n_users; pair++) {
        add_pair(plan, pair / n_users, pair % n_users, leaks + pair * per_pair, &sums);
    }
    for (size_t i = 0; i < n_own * n_paths; i++) {
        cross->disturbs_pilots |= sums.mean_into_pilots[i] > 0;
    }
    cross->into_pilots = sums.into_pilots;
    cross->mean_into_pilots = sums.mean_into_pilots;
    cross->into_data = sums.into_data;
    cross->own_shares = sums.own_shares;
    cross->exposures = sums.exposures;
    return true;
}
