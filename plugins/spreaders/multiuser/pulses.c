/* Plans H* H from the codes' correlations, for signatures that overlap their neighbours.
 *
 * A pulse is the chips that a symbol has in one block, so a late user has two. A signature is its
 * pulses, each delayed and weighed by every path. Fixed codes keep their pulses for a whole frame,
 * so those are correlated once. The product of two signatures then takes a term for each pair of
 * paths, in place of one for each sample. */
#include "spreaders/multiuser/detector.h"

/* Lists the pairs of paths by which a pulse overlaps one that begins `gap` samples later. */
static size_t list_overlaps(const multiuser_plan *plan, long gap, size_t *rows_from_1, long *shifts,
                            size_t *n_rows, path_pair *pairs) {
    const ll_medium *medium = &plan->medium;
    const long length = (long)plan->sender->length;
    size_t count = 0;
    for (size_t later = 0; later < medium->n_paths; later++) {
        for (size_t own = 0; own < medium->n_paths; own++) {
            const long shift = gap + (long)medium->delays[later] - (long)medium->delays[own];
            if (shift <= -length || shift >= length) {
                continue;
            }
            size_t *row = rows_from_1 + (shift + length);
            if (!*row) {
                shifts[*n_rows] = shift;
                *row = ++*n_rows;
            }
            pairs[count++] = (path_pair){own, later, *row - 1};
        }
    }
    return count;
}

/* For one pair of users and one antenna, in the time of a product of two samples. The tables must
 * also be made for each frame, and stay in the cache. */
static bool is_faster_than_samples(const multiuser_plan *plan, const pulse_plan *pulses) {
    const double n_halves = (double)pulses->n_halves;
    const double n_antennas = (double)plan->medium.n_antennas;
    const double n_entries = n_halves * n_halves * (double)pulses->n_rows;
    double of_samples = 0;
    double of_pulses = n_entries * (double)plan->sender->length / (double)plan->n_slots;
    for (size_t lag = 0; lag <= plan->reach; lag++) {
        const double share = lag ? 1 : 0.5; /* the matrix is Hermitian */
        of_samples += share * (double)(plan->span - lag * plan->n_dimensions);
        for (size_t i = 0; i < pulses->n_halves * pulses->n_halves; i++) {
            const size_t gap = lag + 1 + i % 2 - i / 2;
            const size_t n_pairs = pulses->first_pairs[gap + 1] - pulses->first_pairs[gap];
            of_pulses += share * (3 + 1.5 * n_antennas * (double)n_pairs);
        }
    }
    return of_pulses < of_samples && n_entries * (double)(plan->n_users * plan->n_users) <= 1 << 16;
}

bool plan_pulses(ll_config *config, multiuser_plan *plan) {
    const ll_host *host = config->host;
    const ds_plan *sender = plan->sender;
    const size_t n_paths = plan->medium.n_paths;
    const size_t n_gaps = plan->reach + 3;
    /* An estimator's variances weigh each block of samples differently. */
    if (plan->span == plan->n_dimensions || !sender->codes || plan->variance_slices) {
        return true;
    }
    pulse_plan *pulses = host->allocate(config, 1, sizeof *pulses);
    size_t *first_pairs = host->allocate(config, n_gaps + 1, sizeof *first_pairs);
    path_pair *pairs = host->allocate(config, 2 * n_paths * n_paths, sizeof *pairs);
    size_t *rows_from_1 = host->allocate(config, 2 * sender->length, sizeof *rows_from_1);
    long *shifts = host->allocate(config, 2 * sender->length, sizeof *shifts);
    if (!pulses || !first_pairs || !pairs || !rows_from_1 || !shifts) {
        return false;
    }
    *pulses = (pulse_plan){.n_halves = has_late_users(sender) ? 2 : 1,
                           .shifts = shifts,
                           .first_pairs = first_pairs,
                           .pairs = pairs};
    for (size_t i = 0; i < n_gaps; i++) {
        first_pairs[i + 1] =
            first_pairs[i] + list_overlaps(plan, ((long)i - 1) * (long)sender->length, rows_from_1,
                                           shifts, &pulses->n_rows, pairs + first_pairs[i]);
    }
    if (is_faster_than_samples(plan, pulses)) {
        const size_t n_pulses = pulses->n_halves * plan->n_users;
        const size_t n_gains =
            (plan->reach + 2) * plan->n_users * plan->medium.n_antennas * n_paths;
        pulses->chips_at = reserve_vectors(plan, (double)(n_pulses * sender->length));
        pulses->table_at = reserve_vectors(plan, (double)(n_pulses * n_pulses * pulses->n_rows));
        pulses->gains_at = reserve_vectors(plan, (double)(2 * n_gains));
        plan->pulses = pulses;
    }
    return true;
}
