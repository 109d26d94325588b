/* How much complementary codes leak when their chips' gains differ.
 *
 * Let X_u(c, c', t) be the correlation of flock u's codes on carriers c and c' at the shift t. If
 * the factors on two chips have the covariance V(c, c', t), then all of u's symbols together put
 * the power sum V X_k X_u into a symbol of flock k. A factor is a weight times a gain, so V is
 * taken as the square of the fading's own correlation. */
#include "spreaders/occ.h"

#include <math.h>

/* Splits X_u(0, 0, shift) by the chip's place modulo the flock, which sets its sign on a carrier.
 */
static void correlate(const occ_plan *plan, size_t code, size_t shift, double sums[MAX_FLOCK]) {
    memset(sums, 0, MAX_FLOCK * sizeof *sums);
    for (size_t i = 0; i + shift < plan->length; i++) {
        sums[i % plan->flock] +=
            (double)plan->chips[code][i] * (double)plan->chips[code][i + shift];
    }
}

/* The sum of X_k X_u over the pairs of carriers that fade alike. */
static double overlap_at(const occ_plan *plan, bool all_alike, const size_t codes[2],
                         size_t shift) {
    double own[MAX_FLOCK];
    double other[MAX_FLOCK];
    correlate(plan, codes[0], shift, own);
    correlate(plan, codes[1], shift, other);
    double sum = 0;
    for (size_t c = 0; c < plan->flock; c++) {
        double own_on_carrier = 0;
        double other_on_carrier = 0;
        for (size_t b = 0; b < plan->flock; b++) {
            const int sign = walsh_chip(c, b ^ (b + shift));
            own_on_carrier += sign * own[b];
            other_on_carrier += sign * other[b];
        }
        /* Over all pairs, the carriers' signs are orthogonal and drop out. */
        sum += all_alike ? own[c] * other[c] * (double)plan->length
                         : own_on_carrier * other_on_carrier;
    }
    return sum;
}

/* Of the scattered part of a gain. */
static double correlation_at(const ll_medium *medium, size_t shift) {
    if (shift > 0 && medium->doppler < 0) {
        return 0;
    }
    return j0(2 * M_PI * medium->doppler * (double)shift);
}

/* Negative shifts mirror the positive ones. */
static double leak_of(const occ_plan *plan, const ll_medium *medium, size_t code, size_t other,
                      double steady) {
    const size_t codes[] = {code, other};
    double sum = 0;
    for (size_t shift = 0; shift < plan->length; shift++) {
        const double correlation = steady + (1 - steady) * correlation_at(medium, shift);
        sum += (shift ? 2 : 1) * correlation * correlation *
               overlap_at(plan, medium->carriers_fade_alike, codes, shift);
    }
    return fmax(sum, 0);
}

/* From all the codes of `other`, into one of the codes of `user` on average. */
static double leak_between(const occ_plan *plan, const ll_medium *medium, size_t user, size_t other,
                           double steady) {
    const size_t n_codes = plan->n_codes;
    double sum = 0;
    for (size_t pair = 0; pair < n_codes * n_codes; pair++) {
        sum += leak_of(plan, medium, user * n_codes + pair / n_codes,
                       other * n_codes + pair % n_codes, steady);
    }
    return sum / (double)n_codes;
}

/* The share of a factor's variance that is left in its mean over a symbol's chips. */
static double share_in_gain(const occ_plan *plan, const ll_medium *medium) {
    double sum = 0;
    for (size_t shift = 0; shift < plan->length; shift++) {
        sum += (shift ? 2 : 1) * pow(correlation_at(medium, shift), 2) *
               (double)(plan->length - shift);
    }
    const size_t n_independent = medium->carriers_fade_alike ? 1 : plan->flock;
    return sum / (double)(plan->length * plan->length * n_independent);
}

occ_leaks occ_leaks_of(const occ_plan *sender, const reception *receiver, size_t user) {
    const ll_medium *medium = &receiver->medium;
    if (!medium->fades) {
        return (occ_leaks){0};
    }
    occ_leaks leaks = {0};
    double others = 0;
    for (size_t other = 0; other < sender->sent.n_users; other++) {
        if (other != user) {
            const double leak = receiver->total_power *
                                leak_between(sender, medium, user, other, medium->steady_share);
            leaks.of_each_user[other] = (float)leak;
            others += leak;
        }
    }
    /* What the user's own symbols put in is either its gain or its neighbours' interference. */
    const double own = leak_between(sender, medium, user, user, 0);
    const double in_gain = share_in_gain(sender, medium);
    const double neighbours = in_gain < 1 - 1e-5 ? fmax(own - in_gain, 0) / (1 - in_gain) : 0;
    leaks.of_other_users = (float)others;
    leaks.of_echoes = (float)own;
    leaks.of_whole_symbols = (float)fmin(in_gain, own);
    /* Those factors are real, so real symbols fall all on the real part, and count double. */
    leaks.of_neighbours = (float)(neighbours * (sender->sent.has_real_symbols ? 2 : 1));
    return leaks;
}

/* Only carriers that fade alike are estimated together, and can cancel one another's leaks. */
bool measure_occ_leaks(const ll_signatures *signatures, ll_config *config, const ll_medium *medium,
                       size_t n_own, float *leaks) {
    const occ_plan *plan = plan_behind(signatures);
    const size_t n_users = plan->sent.n_users;
    const double steady = medium->carriers_fade_alike ? medium->steady_share : 1;
    (void)config;
    for (size_t pair = 0; pair < n_own * n_users; pair++) {
        const double leak = leak_between(plan, medium, pair / n_users, pair % n_users, steady);
        for (size_t i = 0; i < medium->n_paths * medium->n_paths; i++) {
            *leaks++ = (float)(leak * (double)plan->flock / (double)plan->n_codes);
        }
    }
    return true;
}
