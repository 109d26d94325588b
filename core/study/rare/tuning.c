/* Sizes a level's moves, by trying them on the pilot's frames. */
#include "study/rare/rare.h"

#include <math.h>

static const double acceptance_wanted = 0.3;
static const double damping = 0.6; /* or the steps would swing about the right size */
static const double moves_per_group = 3;
/* Where random codes or orders matter, the worst of them are reached only bit by bit, and the noise
 * must follow each time. That takes so many times the moves. */
static const double slow_bits = 10;
static const double small_step = 0.2; /* below which sparse moves are tried too */

typedef struct tuner {
    ll_sampler *sampler;
    const ll_population *population;
    ll_level *level;
    size_t n_rounds;
} tuner;

/* The logarithm of a chance to stay lost falls about in proportion to the step. */
double ll_factor_towards(double wanted, double measured) {
    return fmin(fmax(log(wanted) / log(fmin(measured, 0.99)), 0.4), 2.5);
}

static bool measure_acceptance(const tuner *t, size_t group, bool is_sparse, double *acceptance) {
    ll_draws *proposals[LL_LANES];
    int64_t bit_errors[LL_LANES];
    for (size_t i = 0; i < LL_LANES; i++) {
        const ll_draws *from = t->population->frames[i * t->population->count / LL_LANES].draws;
        proposals[i] = ll_propose(t->sampler, from, group, is_sparse,
                                  (double)t->level->moves[group][is_sparse].step);
    }
    const bool ok = ll_decode_given(t->sampler, t->level->db, proposals, LL_LANES, bit_errors);
    double n_accepted = 0.5;
    for (size_t i = 0; i < LL_LANES; i++) {
        n_accepted += ok && bit_errors[i] > 0;
        ll_release(t->sampler, proposals[i]);
    }
    *acceptance = n_accepted / (LL_LANES + 1);
    return ok;
}

static bool tune_step(const tuner *t, size_t group, bool is_sparse, double *acceptance) {
    const ll_group *tuned = &t->sampler->layout.groups[group];
    const double least = tuned->type == LL_LATENT_CELLS ? 1e-12 : 1 / (32 * (double)tuned->n_cells);
    ll_move *move = &t->level->moves[group][is_sparse];
    for (size_t round = 0; round < t->n_rounds; round++) {
        if (!measure_acceptance(t, group, is_sparse, acceptance)) {
            return false;
        }
        const double factor = pow(ll_factor_towards(acceptance_wanted, *acceptance), damping);
        move->step = (float)fmin(fmax((double)move->step * factor, least), 1);
    }
    return true;
}

/* Little is gained by moving what hardly matters, or what cannot move. That is often so of the
 * data, whose every bit changes many code bits. */
static double worth_of(const ll_group *group, double step, double acceptance) {
    if (step >= 1 && acceptance > 0.9) {
        return 0.03;
    }
    if (group->type == LL_LATENT_CELLS) {
        return 1;
    }
    return group->is_data || acceptance < 0.1 ? 0.05 : 1;
}

/* Sparse moves must go further than the others, for as many numbers. And they must be held back by
 * their step: if not, they succeed only where they miss the few numbers that matter. */
static double worth_of_sparse(double step, double usual_step, double acceptance) {
    const bool go_further = step * step > 1.5 * LL_SPARSENESS * usual_step * usual_step;
    return go_further && (step < 1 || acceptance < 0.45) ? 3 : 0;
}

/* Leaves each move's worth as its chance. */
static bool tune_group(const tuner *t, size_t g) {
    const ll_group *group = &t->sampler->layout.groups[g];
    ll_move *moves = t->level->moves[g];
    double acceptance = 0;
    if (!tune_step(t, g, false, &acceptance)) {
        return false;
    }
    moves[0].chance = (float)worth_of(group, (double)moves[0].step, acceptance);
    moves[1].chance = 0;
    if (group->type != LL_LATENT_CELLS || (double)moves[0].step > small_step) {
        return true;
    }
    if (!tune_step(t, g, true, &acceptance)) {
        return false;
    }
    moves[1].chance =
        (float)worth_of_sparse((double)moves[1].step, (double)moves[0].step, acceptance);
    return true;
}

bool ll_tune_moves(ll_sampler *sampler, const ll_population *population, ll_level *level,
                   size_t n_rounds) {
    const tuner t = {sampler, population, level, n_rounds};
    float all_worth = 0;
    bool has_slow_bits = false;
    for (size_t g = 0; g < sampler->layout.n_groups; g++) {
        if (!tune_group(&t, g)) {
            return false;
        }
        all_worth += level->moves[g][0].chance + level->moves[g][1].chance;
        has_slow_bits |= sampler->layout.groups[g].type != LL_LATENT_CELLS &&
                         level->moves[g][0].chance > 0.5F && level->moves[g][0].step < 1;
    }
    const double n_moves = moves_per_group * (double)all_worth * (has_slow_bits ? slow_bits : 1);
    for (size_t g = 0; g < sampler->layout.n_groups; g++) {
        level->moves[g][0].chance /= all_worth;
        level->moves[g][1].chance /= all_worth;
    }
    level->n_moves = sampler->layout.n_groups ? (size_t)fmax(round(n_moves), 1) : 0;
    return true;
}
