/* The covariance of the interference between a RAKE's fingers, averaged over the interfering paths'
 * gains, the data, and the delays and phases of asynchronous users.
 *
 * It comes from the codes' own aperiodic correlations, so orthogonal users add nothing. For random
 * codes of N chips, a finger gets 2 / (3 N) of the power of each asynchronous path and 1 / N of
 * each other path, as in Ngatched's (5.10) and (5.11). */
#include "spreaders/ds.h"

#include <math.h>
#include <stdlib.h>

typedef struct overlap {
    const ds_plan *sender;
    const reception *receiver;
    size_t n_fingers;
    size_t own; /* the user whom the fingers are for */
    long length;
    double *correlations; /* with one user, at the shifts 1 - length to length - 1 */
} overlap;

/* Without delays of its own, a user is only ever shifted by a gap or two between paths. */
static bool can_be_shifted(const overlap *o, long shift) {
    const ll_medium *medium = &o->receiver->medium;
    const long most = 2 * (long)medium->delays[medium->n_paths - 1];
    return o->sender->is_asynchronous || labs(shift) <= most || o->length - labs(shift) <= most;
}

/* For random codes, the root of the mean square. */
static void correlate(const overlap *o, size_t user) {
    const long length = o->length;
    const int8_t *codes = o->sender->codes;
    for (long shift = 1 - length; shift < length; shift++) {
        const long n_chips = length - labs(shift);
        double sum = sqrt((double)n_chips);
        if (codes && can_be_shifted(o, shift)) {
            const int8_t *a = codes + (long)o->own * length + (shift < 0 ? -shift : 0);
            const int8_t *b = codes + (long)user * length + (shift > 0 ? shift : 0);
            int agreement = 0;
            for (long i = 0; i < n_chips; i++) {
                agreement += a[i] * b[i];
            }
            sum = agreement;
        }
        o->correlations[length - 1 + shift] = sum / (double)length;
    }
}

/* The mean product of the correlations at two shifts. */
static double product(const overlap *o, long a, long b) {
    if (labs(a) >= o->length || labs(b) >= o->length || (!o->sender->codes && a != b)) {
        return 0;
    }
    return o->correlations[o->length - 1 + a] * o->correlations[o->length - 1 + b];
}

/* A uniform fraction f of a chip weighs neighbouring shifts by 1 - f and f. */
static double of_asynchronous_user(const overlap *o, long gap) {
    double sum = 0;
    for (long shift = 1 - o->length; shift < o->length; shift++) {
        sum += 4 * product(o, shift, shift + gap) + product(o, shift, shift + gap + 1) +
               product(o, shift, shift + gap - 1);
    }
    return o->receiver->total_power * sum / (6 * (double)o->length);
}

static double of_synchronous_user(const overlap *o, size_t user, size_t finger, long gap) {
    const ll_medium *medium = &o->receiver->medium;
    double sum = 0;
    for (size_t path = 0; path < medium->n_paths; path++) {
        const long lag = (long)medium->delays[finger] - (long)medium->delays[path];
        /* With chips, the echoes of the symbol itself are known, and count in its gain. */
        const bool has_signal = user == o->own && (!o->sender->is_gaussian || lag == 0);
        for (long shift = lag % o->length - o->length; shift < o->length; shift += o->length) {
            sum += has_signal && shift == lag
                       ? 0
                       : medium->powers[path] * product(o, shift, shift + gap);
        }
    }
    return sum;
}

static void add_user(const overlap *o, size_t user, float *covariance) {
    const ds_plan *sender = o->sender;
    const ll_medium *medium = &o->receiver->medium;
    const bool is_late = sender->is_asynchronous && user > 0;
    /* A variance counts both real parts. If no phase turns, real symbols all fall on one. */
    const bool stays_real = sender->sent.has_real_symbols && !is_late && !medium->fades;
    const double power = sender->powers[user] * (stays_real ? 2 : 1);
    correlate(o, user);
    for (size_t a = 0; a < o->n_fingers; a++) {
        for (size_t b = a; b < (sender->is_gaussian ? a + 1 : o->n_fingers); b++) {
            const long gap = (long)(medium->delays[b] - medium->delays[a]);
            const double share =
                is_late ? of_asynchronous_user(o, gap) : of_synchronous_user(o, user, a, gap);
            covariance[a * o->n_fingers + b] += (float)(power * share);
            covariance[b * o->n_fingers + a] = covariance[a * o->n_fingers + b];
        }
    }
}

const float *plan_interference(ll_config *config, const ds_plan *sender, const reception *receiver,
                               size_t n_fingers, size_t n_served) {
    const ll_host *host = config->host;
    float *covariances = host->allocate(config, n_served * n_fingers * n_fingers, sizeof(float));
    overlap o = {.sender = sender,
                 .receiver = receiver,
                 .n_fingers = n_fingers,
                 .length = (long)sender->length,
                 .correlations = host->allocate(config, 2 * sender->length, sizeof(double))};
    if (!covariances || !o.correlations) {
        return NULL;
    }
    for (; o.own < n_served; o.own++) {
        for (size_t user = 0; user < sender->n_users; user++) {
            add_user(&o, user, covariances + o.own * n_fingers * n_fingers);
        }
    }
    return covariances;
}
