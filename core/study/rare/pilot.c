/* Builds the ladder, by climbing once with a small population of its own. A poor ladder makes the
 * populations slow to agree, but it cannot make them wrong on average. */
#include "study/rare/rare.h"

#include <math.h>

static const double survival_wanted = 0.5;

enum {
    LOST_AT_FOOT = 768,
    PILOT_POPULATION = 192,
    POPULATION_CELLS = 1 << 24, /* long frames get smaller populations, to stay within this */
    MOST_FRAMES_AT_FOOT = 1 << 17,
    MOST_MEASURED_LEVELS = 150,
    MOST_BLIND_LEVELS = 40,
};

typedef struct pilot {
    ll_sampler *sampler;
    ll_ladder *ladder;
    size_t lost_at_foot; /* in a population */
    double foot_fer;
    double rise_db; /* to try next */
    ll_population population;
} pilot;

static size_t in_whole_tiles(double n_frames) {
    return LL_LANES * (size_t)fmax(round(n_frames / LL_LANES), 1);
}

/* Decoded again in other lanes and under other numbers, the frames must lose the same bits. */
static bool check_follows_draws(const pilot *p) {
    int64_t bit_errors[LL_MAX_POPULATION];
    if (!ll_decode_population(p->sampler, p->ladder->levels[0].db, &p->population, bit_errors)) {
        return false;
    }
    for (size_t i = 0; i < p->population.count; i++) {
        if (bit_errors[i] != p->population.frames[i].bit_errors) {
            return ll_refuse(
                &p->sampler->executor->error, ll_variant_of(p->sampler)->link->chain.place,
                "a frame's errors depend on more than its random numbers, so rare "
                "cannot follow it\nno stage may go by a frame's number, as \"source: file\" does, "
                "or have a generator of its own");
        }
    }
    return true;
}

/* ---- The levels ---- */

/* The next level lands on the next point, or leaves a fair step before it. */
static double level_after(const pilot *p, double db, double rise_db) {
    size_t point = 0;
    while (ll_level_of_point(p->sampler, point) <= db) {
        point++;
    }
    const double point_db = ll_level_of_point(p->sampler, point);
    const double n_steps = ceil((point_db - db) / rise_db - 0.3);
    return n_steps <= 1 ? point_db : db + (point_db - db) / n_steps;
}

static bool measure_survival(const pilot *p, double db, double *survival) {
    int64_t bit_errors[LL_MAX_POPULATION];
    if (!ll_decode_population(p->sampler, db, &p->population, bit_errors)) {
        return false;
    }
    double weight = 0;
    for (size_t i = 0; i < p->population.count; i++) {
        weight += bit_errors[i] ? p->population.frames[i].weight : 0;
    }
    *survival = weight / ll_total_weight(&p->population);
    return true;
}

static bool choose_level(pilot *p, double db, double *next_db) {
    for (int attempt = 0; attempt < 6; attempt++) {
        double survival = 0;
        *next_db = level_after(p, db, p->rise_db);
        if (!measure_survival(p, *next_db, &survival)) {
            return false;
        }
        const double factor = ll_factor_towards(survival_wanted, fmax(survival, 0.01));
        const double rise_db = *next_db - db;
        const bool is_held_by_point = rise_db < 0.7 * p->rise_db && factor > 1;
        p->rise_db = is_held_by_point ? p->rise_db : fmax(rise_db * factor, 1e-4);
        if (survival > 0.6 * survival_wanted) {
            break;
        }
    }
    return true;
}

/* Most frames lost at the foot are of a kind that soon dies out, and the few that make the floor
 * must not be dropped by chance. So the first levels get the largest populations. */
static size_t population_at(const pilot *p, double fer) {
    const double n_halvings = fmax(log2(p->foot_fer / fer), 0);
    return in_whole_tiles((double)p->lost_at_foot * fmax(6 / (n_halvings + 6), 1.0 / 3));
}

static bool climb_one_level(pilot *p) {
    ll_ladder *ladder = p->ladder;
    const ll_level *last = &ladder->levels[ladder->n_levels - 1];
    ll_level *level = &ladder->levels[ladder->n_levels++];
    *level = *last;
    level->n_frames = ll_smaller(PILOT_POPULATION, p->lost_at_foot);
    if (!choose_level(p, last->db, &level->db) || !ll_select(p->sampler, level, &p->population)) {
        return false;
    }
    const bool ok =
        !p->population.count || (ll_tune_moves(p->sampler, &p->population, level, 1) &&
                                 ll_spread(p->sampler, level, last->db, &p->population));
    level->n_frames = population_at(p, fmax(ll_total_weight(&p->population), LL_LOWEST_RATE));
    return ok;
}

/* The pilot's own frames may die out, or miss a floor that a population will find. */
static void add_blind_levels(const pilot *p, double top_db) {
    ll_ladder *ladder = p->ladder;
    ll_level *level = &ladder->levels[ladder->n_levels - 1];
    const double rise_db = fmax(p->rise_db, (top_db - level->db) / MOST_BLIND_LEVELS);
    while (level->db < top_db) {
        level[1] = *level;
        level++;
        const bool has_room = ladder->n_levels++ < LL_MAX_LEVELS - LL_MAX_RARE_POINTS;
        level->db = level_after(p, level->db, has_room ? rise_db : HUGE_VAL);
        level->n_frames = LL_LANES;
    }
}

static bool build_levels(pilot *p, double foot_db, double top_db) {
    ll_ladder *ladder = p->ladder;
    ll_level *foot = &ladder->levels[ladder->n_levels++];
    p->lost_at_foot = in_whole_tiles(
        fmin(LOST_AT_FOOT, POPULATION_CELLS / (double)ll_larger(p->sampler->layout.n_cells, 1)));
    *foot = (ll_level){
        .db = foot_db,
        .n_frames = in_whole_tiles(fmin(PILOT_POPULATION, (double)p->lost_at_foot) / p->foot_fer)};
    for (size_t g = 0; g < LL_MAX_GROUPS; g++) {
        foot->moves[g][0].step = foot->moves[g][1].step = 0.3F;
    }
    if (!ll_found_population(p->sampler, foot, 0, &p->population) || !check_follows_draws(p) ||
        (p->population.count && !ll_tune_moves(p->sampler, &p->population, foot, 6))) {
        return false;
    }
    p->foot_fer = fmax(ll_total_weight(&p->population), 1.0 / MOST_FRAMES_AT_FOOT);
    foot->n_frames =
        in_whole_tiles(fmin((double)p->lost_at_foot / p->foot_fer, MOST_FRAMES_AT_FOOT));
    bool ok = true;
    while (ok && ladder->levels[ladder->n_levels - 1].db < top_db &&
           ladder->n_levels < MOST_MEASURED_LEVELS &&
           ll_total_weight(&p->population) > LL_LOWEST_RATE) {
        ok = climb_one_level(p);
    }
    add_blind_levels(p, top_db);
    return ok;
}

bool ll_check_can_estimate(const ll_link *link, ll_error *error) {
    if (link->info.points_are_searched) {
        return ll_refuse(error, link->points_place,
                         "rare does not search for points\nlist them, as in {from: 2, to: 8}: they "
                         "cost little more than the last one alone");
    }
    return link->info.n_points <= LL_MAX_RARE_POINTS ||
           ll_refuse(error, link->points_place, "%zu points are too many for rare\nthe limit is %d",
                     link->info.n_points, LL_MAX_RARE_POINTS);
}

bool ll_build_ladder(ll_sampler *sampler, ll_ladder *ladder) {
    const size_t n_points = ll_variant_of(sampler)->link->info.n_points;
    const double top_db = ll_level_of_point(sampler, n_points - 1);
    pilot *p = LL_NEW(&sampler->arena, pilot, 1);
    ll_foot foot = {0};
    *p = (pilot){.sampler = sampler, .ladder = ladder, .rise_db = 0.25};
    memset(ladder, 0, sizeof *ladder);
    ll_seed_moves(sampler, UINT64_MAX);
    bool ok = ll_check_draws_by_frame(sampler, top_db) && ll_survey(sampler, top_db) &&
              ll_find_foot(sampler, top_db, &foot);
    while (ladder->n_counted < n_points &&
           ll_level_of_point(sampler, ladder->n_counted) <= foot.db) {
        ladder->n_counted++;
    }
    p->foot_fer = foot.fer;
    ladder->loses_nothing = foot.fer == 0;
    ladder->worsening = sampler->worsening = foot.worsening;
    if (ok && ladder->n_counted < n_points && !ladder->loses_nothing) {
        ok = ll_survey(sampler, foot.db) && build_levels(p, foot.db, top_db);
    }
    ladder->pilot_frames = sampler->n_decoded;
    return ok;
}
