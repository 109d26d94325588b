/* Takes a population of lost frames from one level to the next. */
#include "study/rare/rare.h"

enum {
    FRAMES_AT_ONCE = 4096, /* that are counted at the foot */
    LONGEST_EXCURSION = 24,
};

double ll_total_weight(const ll_population *population) {
    double total = 0;
    for (size_t i = 0; i < population->count; i++) {
        total += population->frames[i].weight;
    }
    return total;
}

void ll_pick_by_weight(const ll_population *population, double offset, size_t count,
                       size_t *picks) {
    const double interval = ll_total_weight(population) / (double)count;
    double passed = population->frames[0].weight;
    for (size_t i = 0, index = 0; i < count; i++) {
        while (index + 1 < population->count && passed < ((double)i + offset) * interval) {
            passed += population->frames[++index].weight;
        }
        picks[i] = index;
    }
}

/* Each frame gets as many copies as its weight is worth, on average. */
static void resample(ll_sampler *sampler, ll_population *population, size_t count) {
    const ll_population old = *population;
    const double weight = ll_total_weight(&old) / (double)count;
    size_t picks[LL_MAX_POPULATION];
    ll_pick_by_weight(&old, ll_next_uniform(sampler), count, picks);
    population->count = count;
    for (size_t i = 0; i < count; i++) {
        population->frames[i] = old.frames[picks[i]];
        population->frames[i].weight = weight;
        ll_hold(population->frames[i].draws);
    }
    for (size_t i = 0; i < old.count; i++) {
        ll_release(sampler, old.frames[i].draws);
    }
}

bool ll_found_population(ll_sampler *sampler, const ll_level *foot, uint64_t first_frame,
                         ll_population *population) {
    int64_t bit_errors[FRAMES_AT_ONCE];
    population->count = 0;
    for (size_t done = 0; done < foot->n_frames; done += FRAMES_AT_ONCE) {
        const size_t count = ll_smaller(foot->n_frames - done, FRAMES_AT_ONCE);
        if (!ll_decode_fresh(sampler, foot->db, first_frame + done, count, bit_errors)) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            if (!bit_errors[i]) {
                continue;
            }
            if (population->count == LL_MAX_POPULATION) {
                resample(sampler, population, (size_t)LL_MAX_POPULATION / 4 * 3);
            }
            ll_draws *draws = ll_new_draws(sampler, first_frame + done + i);
            ll_capture_frame(sampler, draws->ancestor, draws->cells);
            population->frames[population->count++] = (ll_lost_frame){
                .draws = draws, .weight = 1 / (double)foot->n_frames, .bit_errors = bit_errors[i]};
        }
    }
    return true;
}

bool ll_decode_population(ll_sampler *sampler, double db, const ll_population *population,
                          int64_t *bit_errors) {
    ll_draws *given[LL_MAX_POPULATION];
    for (size_t i = 0; i < population->count; i++) {
        given[i] = population->frames[i].draws;
    }
    return ll_decode_given(sampler, db, given, population->count, bit_errors);
}

bool ll_select(ll_sampler *sampler, const ll_level *level, ll_population *population) {
    int64_t bit_errors[LL_MAX_POPULATION];
    if (!ll_decode_population(sampler, level->db, population, bit_errors)) {
        return false;
    }
    const size_t count = population->count;
    population->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (bit_errors[i]) {
            population->frames[i].bit_errors = bit_errors[i];
            population->frames[population->count++] = population->frames[i];
        } else {
            ll_release(sampler, population->frames[i].draws);
        }
    }
    if (population->count) {
        resample(sampler, population, level->n_frames);
    }
    return true;
}

/* A Markov chain that stays among the lost frames of a level. */
typedef struct walker {
    size_t frame; /* of the population, which it started from */
    ll_draws *draws;
    int64_t bit_errors;
    size_t n_moves_left, n_proposals;
    bool has_moved;
} walker;

/* A tile costs the same however few lanes it fills. So a few walkers try their next moves at once,
 * and each takes the first that succeeds. */
static size_t propose_moves(ll_sampler *sampler, const ll_level *level, walker *walkers,
                            size_t n_walkers, ll_draws **proposals) {
    size_t n_active = 0;
    for (size_t i = 0; i < n_walkers; i++) {
        n_active += walkers[i].n_moves_left > 0;
    }
    const size_t at_once = ll_larger(LL_LANES / ll_larger(n_active, 1), 1);
    size_t count = 0;
    for (walker *w = walkers; w < walkers + n_walkers; w++) {
        w->n_proposals = ll_smaller(w->n_moves_left, at_once);
        for (size_t i = 0; i < w->n_proposals; i++) {
            proposals[count++] = ll_propose_at(sampler, w->draws, level);
        }
    }
    return count;
}

static void take_first_lost(ll_sampler *sampler, walker *w, ll_draws *const *proposals,
                            const int64_t *bit_errors) {
    bool has_taken = false;
    for (size_t i = 0; i < w->n_proposals; i++) {
        w->n_moves_left -= !has_taken;
        if (bit_errors[i] && !has_taken) {
            ll_release(sampler, w->draws);
            w->draws = ll_hold(proposals[i]);
            w->bit_errors = bit_errors[i];
            w->has_moved = has_taken = true;
        }
        ll_release(sampler, proposals[i]);
    }
}

static bool walk(ll_sampler *sampler, const ll_level *level, walker *walkers, size_t n_walkers) {
    ll_draws *proposals[LL_MAX_POPULATION];
    int64_t bit_errors[LL_MAX_POPULATION];
    for (size_t i = 0; i < n_walkers; i++) {
        walkers[i].n_moves_left = level->n_moves;
        walkers[i].has_moved = false;
    }
    for (size_t count = 0;
         (count = propose_moves(sampler, level, walkers, n_walkers, proposals));) {
        if (!ll_decode_given(sampler, level->db, proposals, count, bit_errors)) {
            return false;
        }
        for (size_t i = 0, at = 0; i < n_walkers; at += walkers[i++].n_proposals) {
            take_first_lost(sampler, &walkers[i], proposals + at, bit_errors + at);
        }
    }
    return true;
}

bool ll_wander(ll_sampler *sampler, const ll_level *level, ll_draws **frames, size_t count) {
    walker walkers[LL_MAX_POPULATION];
    for (size_t i = 0; i < count; i++) {
        walkers[i] = (walker){.draws = frames[i]};
    }
    const bool ok = walk(sampler, level, walkers, count);
    for (size_t i = 0; i < count; i++) {
        frames[i] = walkers[i].draws;
    }
    return ok;
}

/* Ends the walkers that stand on a frame that is lost at the last level too. One that has not moved
 * is where it was: there after its first walk, and not after a later one. */
static bool end_those_back(ll_sampler *sampler, double last_db, bool is_first_walk, walker *walkers,
                           size_t *n_walkers) {
    ll_draws *moved[LL_MAX_POPULATION];
    int64_t bit_errors[LL_MAX_POPULATION];
    size_t n_moved = 0;
    for (size_t i = 0; i < *n_walkers; i++) {
        if (walkers[i].has_moved) {
            moved[n_moved++] = walkers[i].draws;
        }
    }
    if (!ll_decode_given(sampler, last_db, moved, n_moved, bit_errors)) {
        return false;
    }
    const size_t count = *n_walkers;
    *n_walkers = 0;
    for (size_t i = 0, at = 0; i < count; i++) {
        if (walkers[i].has_moved ? bit_errors[at++] > 0 : is_first_walk) {
            ll_release(sampler, walkers[i].draws);
        } else {
            walkers[(*n_walkers)++] = walkers[i];
        }
    }
    return true;
}

/* An iterative decoder loses some frames here that it did not lose with more noise, and selection
 * alone would miss them. So each frame walks on until it is back among those lost at both levels.
 * By Kac's formula, the stops of these excursions are a fair sample of all frames lost here. The
 * frame becomes one of its stops, at random, with the weight of all of them. */
bool ll_spread(ll_sampler *sampler, const ll_level *level, double last_db,
               ll_population *population) {
    walker walkers[LL_MAX_POPULATION];
    size_t n_walkers = population->count;
    for (size_t i = 0; i < n_walkers; i++) {
        const ll_lost_frame *frame = &population->frames[i];
        walkers[i] =
            (walker){.frame = i, .draws = ll_hold(frame->draws), .bit_errors = frame->bit_errors};
    }
    for (size_t n_stops = 1; n_walkers && n_stops <= LONGEST_EXCURSION; n_stops++) {
        if (!walk(sampler, level, walkers, n_walkers)) {
            return false;
        }
        for (const walker *w = walkers; w < walkers + n_walkers; w++) {
            ll_lost_frame *frame = &population->frames[w->frame];
            frame->weight *= (double)n_stops / (double)ll_larger(n_stops - 1, 1);
            if (ll_next_uniform(sampler) * (double)n_stops < 1) {
                ll_release(sampler, frame->draws);
                frame->draws = ll_hold(w->draws);
                frame->bit_errors = w->bit_errors;
            }
        }
        if (!end_those_back(sampler, last_db, n_stops == 1, walkers, &n_walkers)) {
            return false;
        }
    }
    for (size_t i = 0; i < n_walkers; i++) {
        population->frames[walkers[i].frame].was_cut_short = true;
        ll_release(sampler, walkers[i].draws);
    }
    return true;
}
