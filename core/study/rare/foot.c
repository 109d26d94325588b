/* Finds the foot of the ladder: a level at which lost frames are easy to count. */
#include "study/rare/rare.h"

#include <math.h>

static const double fer_wanted = 0.02, tolerance = 1.5;
static const double lowest_db = -200;

/* It stops early once the rate is clearly far from what the foot should have. */
static bool measure(ll_sampler *sampler, double db, ll_foot *foot) {
    int64_t bit_errors[4 * LL_LANES];
    size_t n_frames = 0;
    size_t n_lost = 0;
    while (n_lost < 40 && n_frames < 512 * (n_lost + 1) && n_frames < 2048) {
        if (!ll_decode_fresh(sampler, db, n_frames, LL_COUNT(bit_errors), bit_errors)) {
            return false;
        }
        for (size_t i = 0; i < LL_COUNT(bit_errors); i++, n_frames++) {
            n_lost += bit_errors[i] > 0;
        }
    }
    *foot = (ll_foot){db, (double)n_lost / (double)n_frames, sampler->worsening};
    return true;
}

static bool is_too_quiet(const ll_foot *foot) {
    return foot->fer < fer_wanted / tolerance;
}

/* A stage may refuse low levels. This gives the lowest that it takes, on the way to `db`. */
static double lowest_valid(const ll_sampler *sampler, double valid_db, double db) {
    if (ll_can_decode_at(sampler, db)) {
        return db;
    }
    for (int step = 0; step < 8; step++) {
        const double middle = (valid_db + db) / 2;
        *(ll_can_decode_at(sampler, middle) ? &valid_db : &db) = middle;
    }
    return valid_db;
}

/* Goes down in growing steps, and keeps the level that loses most. `quiet_db` is the one before. */
static bool descend(ll_sampler *sampler, double top_db, ll_foot *best, double *quiet_db) {
    double db = top_db;
    for (int doublings = 0; is_too_quiet(best) && db > lowest_db; doublings++) {
        const double wanted_db = fmax(db - ldexp(1, doublings), lowest_db);
        ll_foot foot;
        *quiet_db = db;
        db = lowest_valid(sampler, db, wanted_db);
        if (!measure(sampler, db, &foot)) {
            return false;
        }
        *best = foot.fer > best->fer ? foot : *best;
        if (db > wanted_db) {
            break;
        }
    }
    return true;
}

bool ll_find_foot(ll_sampler *sampler, double top_db, ll_foot *foot) {
    const ll_worsening last = sampler->has_noise_level ? LL_BY_SCALING : LL_BY_SHIFTING_UP;
    double quiet_db = top_db;
    bool ok = measure(sampler, top_db, foot);
    for (ll_worsening way = LL_BY_SCALING; ok && way <= last && is_too_quiet(foot); way++) {
        sampler->worsening = way;
        ok = descend(sampler, top_db, foot, &quiet_db);
    }
    for (int step = 0; ok && foot->fer > fer_wanted * tolerance && foot->db < quiet_db && step < 16;
         step++) {
        ll_foot middle = {0};
        ok = measure(sampler, (foot->db + quiet_db) / 2, &middle);
        if (is_too_quiet(&middle)) {
            quiet_db = middle.db;
        } else {
            *foot = middle;
        }
    }
    return ok;
}
