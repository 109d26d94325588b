/* One population's way up the ladder, and what it finds at each point. */
#include "study/rare/rare.h"

#include <inttypes.h>
#include <math.h>

enum {
    MOST_COUNTED_FRAMES = 2048,
    FEWEST_COUNTED_FRAMES = 128,
    SETTLING_LEVELS = 20, /* whose moves a test of settling takes */
    HARDY_LEVELS = 3,     /* that it looks ahead */
};

typedef struct climb {
    ll_sampler *sampler;
    const ll_ladder *ladder;
    uint64_t number;
    size_t level;
    ll_population population;
} climb;

/* The pilot has the first numbers. */
static uint64_t first_frame_of(uint64_t population) {
    return (population + 1) * LL_FRAMES_PER_POPULATION;
}

/* The further a point lies below the foot, the more frames it loses, and the fewer it needs. */
static bool count_point(ll_sampler *sampler, const ll_ladder *ladder, uint64_t population,
                        size_t point, ll_point_sums *sums) {
    const size_t n_halvings = ll_smaller(ladder->n_counted - 1 - point, 16);
    const size_t n_frames =
        ll_larger((size_t)MOST_COUNTED_FRAMES >> n_halvings, FEWEST_COUNTED_FRAMES);
    const uint64_t first_frame =
        first_frame_of(population) + LL_FRAMES_PER_POPULATION / 2 + point * MOST_COUNTED_FRAMES;
    int64_t bit_errors[MOST_COUNTED_FRAMES];
    if (!ll_decode_fresh(sampler, ll_level_of_point(sampler, point), first_frame, n_frames,
                         bit_errors)) {
        return false;
    }
    for (size_t i = 0; i < n_frames; i++) {
        ll_count_frame(&sums->counts, (uint64_t)bit_errors[i]);
    }
    return true;
}

static climb *start_climb(ll_sampler *sampler, const ll_ladder *ladder, uint64_t population) {
    climb *c = LL_NEW(&sampler->arena, climb, 1);
    c->sampler = sampler;
    c->ladder = ladder;
    c->number = population;
    sampler->worsening = ladder->worsening;
    ll_seed_moves(sampler, population);
    return ll_survey(sampler, ladder->levels[0].db) &&
                   ll_found_population(sampler, ladder->levels, first_frame_of(population),
                                       &c->population)
               ? c
               : NULL;
}

static bool climb_to(climb *c, size_t point) {
    const ll_level *levels = c->ladder->levels;
    bool ok = true;
    while (ok && c->population.count &&
           levels[c->level].db < ll_level_of_point(c->sampler, point)) {
        const double last_db = levels[c->level++].db;
        ok = ll_select(c->sampler, &levels[c->level], &c->population) &&
             ll_spread(c->sampler, &levels[c->level], last_db, &c->population);
    }
    return ok;
}

static void add_family(ll_family_sums *sums, double part) {
    sums->sum += part;
    sums->family_squares += part * part;
    sums->population_squares = sums->sum * sums->sum;
    sums->largest = fmax(sums->largest, part);
}

static void sum_families(const climb *c, ll_point_sums *sums) {
    const ll_population *population = &c->population;
    const double n_bits = (double)ll_variant_of(c->sampler)->link->info.n_bits;
    double fer = 0;
    double ber = 0;
    for (size_t i = 0; i < population->count; i++) {
        const ll_lost_frame *frame = &population->frames[i];
        ll_count_frame(&sums->counts, (uint64_t)frame->bit_errors);
        fer += frame->weight;
        ber += frame->weight * (double)frame->bit_errors / n_bits;
        sums->cut_short += frame->was_cut_short ? frame->weight : 0;
        sums->too_fine += ll_is_too_fine(c->sampler, frame->draws) ? frame->weight : 0;
        if (i + 1 == population->count || frame[1].draws->ancestor != frame->draws->ancestor) {
            add_family(&sums->fer, fer);
            add_family(&sums->ber, ber);
            fer = ber = 0;
        }
    }
}

/* It takes no random number, so the climb goes on alike whether or not it is called. */
static void pick_specimens(const climb *c, ll_draws **specimens) {
    size_t picks[LL_SPECIMENS];
    ll_pick_by_weight(&c->population, 0.5, LL_SPECIMENS, picks);
    for (size_t i = 0; i < LL_SPECIMENS; i++) {
        specimens[i] = c->population.frames[picks[i]].draws;
    }
}

/* A population tests one point: every second time the last, and else the others in turn. Where only
 * noise matters, and few moves are needed, most populations test none. */
static bool is_to_test(const climb *c, size_t point) {
    const size_t last = ll_variant_of(c->sampler)->link->info.n_points - 1;
    const size_t n_others = last - c->ladder->n_counted;
    const uint64_t period = c->ladder->levels[c->level].n_moves > 4 ? 1 : 4;
    const uint64_t turn = c->number / period;
    return c->number % period == 0 &&
           point == (turn % 2 && n_others ? last - 1 - turn / 2 % n_others : last);
}

static bool share_lost_at(ll_sampler *sampler, double db, ll_draws *const *frames, double *share) {
    int64_t bit_errors[LL_SPECIMENS];
    const bool ok = ll_decode_given(sampler, db, frames, LL_SPECIMENS, bit_errors);
    *share = 0;
    for (size_t i = 0; ok && i < LL_SPECIMENS; i++) {
        *share += (bit_errors[i] > 0) / (double)LL_SPECIMENS;
    }
    return ok;
}

/* Its moves have numbers of their own, so the climb goes on alike whether or not it is called. */
static bool test_settling(const climb *c, ll_draws *const *specimens, ll_point_sums *sums) {
    ll_sampler *sampler = c->sampler;
    ll_level level = c->ladder->levels[c->level];
    const double ahead_db =
        2 * level.db - c->ladder->levels[c->level - ll_smaller(c->level, HARDY_LEVELS)].db;
    if (!ll_can_decode_at(sampler, ahead_db)) {
        return true;
    }
    const ll_supply supplies[] = {sampler->normals, sampler->words};
    ll_draws *frames[LL_SPECIMENS];
    double before = 0;
    double after = 0;
    for (size_t i = 0; i < LL_SPECIMENS; i++) {
        frames[i] = ll_hold(specimens[i]);
    }
    level.n_moves *= SETTLING_LEVELS;
    ll_seed_moves(sampler, UINT64_MAX - 1 - c->number);
    const bool ok = share_lost_at(sampler, ahead_db, frames, &before) &&
                    ll_wander(sampler, &level, frames, LL_SPECIMENS) &&
                    share_lost_at(sampler, ahead_db, frames, &after);
    sampler->normals = supplies[0];
    sampler->words = supplies[1];
    for (size_t i = 0; i < LL_SPECIMENS; i++) {
        ll_release(sampler, frames[i]);
    }
    const double fer = sums->fer.sum;
    sums->settling = (ll_settling){fer * before, fer * after, pow(fer * (after - before), 2)};
    return ok;
}

static bool estimate_point(climb *c, size_t point, ll_point_outcome *outcome) {
    const double db = ll_level_of_point(c->sampler, point);
    outcome->sums.start_frames = c->ladder->levels[0].n_frames;
    outcome->sums.climb_db = db - c->ladder->levels[0].db;
    if (!climb_to(c, point)) {
        return false;
    }
    if (!c->population.count) {
        return true;
    }
    ll_draws *specimens[LL_SPECIMENS];
    sum_families(c, &outcome->sums);
    pick_specimens(c, specimens);
    outcome->n_specimens = LL_SPECIMENS;
    return ll_describe_frames(c->sampler, db, specimens, LL_SPECIMENS, outcome->specimens) &&
           (!is_to_test(c, point) || test_settling(c, specimens, &outcome->sums));
}

bool ll_climb(ll_sampler *sampler, const ll_ladder *ladder, uint64_t number,
              ll_point_outcome *outcomes) {
    const size_t n_points = ll_variant_of(sampler)->link->info.n_points;
    climb *c = NULL;
    bool ok = true;
    memset(outcomes, 0, n_points * sizeof *outcomes);
    for (size_t point = 0; ok && point < n_points; point++) {
        if (point < ladder->n_counted) {
            ok = count_point(sampler, ladder, number, point, &outcomes[point].sums);
        } else if (ladder->n_levels) {
            c = c ? c : start_climb(sampler, ladder, number);
            ok = c && estimate_point(c, point, &outcomes[point]);
        }
        outcomes[point].sums.n_populations = 1;
        outcomes[point].sums.frames = sampler->n_decoded + (number == 0 ? ladder->pilot_frames : 0);
    }
    return ok;
}

ll_draws *ll_find_example(ll_sampler *sampler, size_t point, uint64_t example) {
    ll_ladder *ladder = LL_NEW(&sampler->arena, ll_ladder, 1);
    if (!ll_build_ladder(sampler, ladder)) {
        return NULL;
    }
    climb *c = NULL;
    if (point >= ladder->n_counted && ladder->n_levels) {
        c = start_climb(sampler, ladder, example / LL_SPECIMENS);
        if (!c || !climb_to(c, point)) {
            return NULL;
        }
    }
    if (!c || !c->population.count) {
        ll_refuse(&sampler->executor->error, ll_variant_of(sampler)->link->points_place,
                  "this point has no pattern %" PRIu64 "\ntake a number that \"linkloom rare\" "
                  "lists for it, and give the same pipeline and the same --set",
                  example);
        return NULL;
    }
    ll_draws *specimens[LL_SPECIMENS];
    pick_specimens(c, specimens);
    return specimens[example % LL_SPECIMENS];
}
