/* Adds up populations. They come in a fixed order, so the sums do not depend on the threads. */
#include "study/estimates/estimates.h"

#include <math.h>

void ll_rare_totals_open(ll_rare_totals *totals, const ll_experiment *experiment) {
    totals->experiment = experiment;
    totals->variants = LL_NEW(&totals->arena, ll_rare_variant, experiment->description.n_links);
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        totals->variants[v].points =
            LL_NEW(&totals->arena, ll_rare_point, ll_n_points(experiment, v));
    }
}

static void add_families(ll_family_sums *total, const ll_family_sums *more) {
    total->sum += more->sum;
    total->family_squares += more->family_squares;
    total->population_squares += more->population_squares;
    total->largest = fmax(total->largest, more->largest);
}

static void add_sums(ll_point_sums *total, const ll_point_sums *more) {
    total->n_populations += more->n_populations;
    total->frames += more->frames;
    ll_counts_add(&total->counts, &more->counts);
    total->start_frames += more->start_frames;
    total->climb_db = fmax(total->climb_db, more->climb_db);
    add_families(&total->fer, &more->fer);
    add_families(&total->ber, &more->ber);
    total->settling.before += more->settling.before;
    total->settling.after += more->settling.after;
    total->settling.squared_changes += more->settling.squared_changes;
    total->cut_short += more->cut_short;
    total->too_fine += more->too_fine;
}

/* Once the list is full, a new pattern takes the place of the one with the least share, or gets
 * NULL if it has even less. */
static ll_pattern_sums *place_for(ll_arena *arena, ll_rare_point *point,
                                  const ll_pattern_sums *pattern) {
    ll_pattern_sums *least = NULL;
    for (size_t i = 0; i < point->n_patterns; i++) {
        ll_pattern_sums *known = &point->patterns[i];
        if (known->example.weight == pattern->example.weight &&
            known->example.failed_checks == pattern->example.failed_checks) {
            return known;
        }
        least = !least || known->sum < least->sum ? known : least;
    }
    const ll_pattern_sums empty = {.example_number = pattern->example_number,
                                   .example = pattern->example,
                                   .last_population = UINT64_MAX};
    if (!least || point->n_patterns < LL_MAX_PATTERNS) {
        LL_APPEND(arena, ll_pattern_sums, point->patterns, point->n_patterns, empty);
        return &point->patterns[point->n_patterns - 1];
    }
    if (least->sum >= pattern->sum) {
        return NULL;
    }
    *least = empty;
    return least;
}

static void add_hash(ll_pattern_sums *pattern, uint64_t hash) {
    size_t i = 0;
    while (i < pattern->n_distinct && pattern->hashes[i] != hash) {
        i++;
    }
    if (i == pattern->n_distinct && i < LL_MAX_DISTINCT) {
        pattern->hashes[pattern->n_distinct++] = hash;
    }
}

static void add_pattern(ll_arena *arena, ll_rare_point *point, const ll_pattern_sums *more) {
    ll_pattern_sums *total = place_for(arena, point, more);
    if (!total) {
        return;
    }
    total->sum += more->sum;
    total->bit_errors += more->bit_errors;
    if (total->last_population != more->last_population) {
        total->n_populations += more->n_populations;
        total->last_population = more->last_population;
    }
    for (size_t i = 0; i < more->n_distinct; i++) {
        add_hash(total, more->hashes[i]);
    }
}

void ll_add_population(ll_rare_totals *totals, size_t variant, uint64_t population,
                       const ll_point_outcome *outcomes) {
    for (size_t p = 0; p < ll_n_points(totals->experiment, variant); p++) {
        ll_rare_point *point = &totals->variants[variant].points[p];
        const ll_point_outcome *outcome = &outcomes[p];
        add_sums(&point->sums, &outcome->sums);
        for (size_t i = 0; i < outcome->n_specimens; i++) {
            const ll_specimen *specimen = &outcome->specimens[i];
            const double part = outcome->sums.fer.sum / (double)outcome->n_specimens;
            add_pattern(&totals->arena, point,
                        &(ll_pattern_sums){.sum = part,
                                           .bit_errors = part * specimen->bit_errors,
                                           .n_populations = 1,
                                           .last_population = population,
                                           .example_number = population * LL_SPECIMENS + i,
                                           .example = *specimen,
                                           .n_distinct = 1,
                                           .hashes = {specimen->hash}});
        }
    }
}

void ll_add_rare_variant(ll_rare_totals *totals, size_t variant, const ll_rare_variant *more) {
    ll_rare_variant *total = &totals->variants[variant];
    total->finished = (total->finished || !ll_rare_frames(totals, variant)) && more->finished;
    total->loses_nothing |= more->loses_nothing;
    total->seconds += more->seconds;
    for (size_t p = 0; p < ll_n_points(totals->experiment, variant); p++) {
        add_sums(&total->points[p].sums, &more->points[p].sums);
        for (size_t i = 0; i < more->points[p].n_patterns; i++) {
            add_pattern(&totals->arena, &total->points[p], &more->points[p].patterns[i]);
        }
    }
}

/* A population does its points in rising order, so the last has seen all its frames. */
uint64_t ll_rare_frames(const ll_rare_totals *totals, size_t variant) {
    const size_t n_points = ll_n_points(totals->experiment, variant);
    return totals->variants[variant].points[n_points - 1].sums.frames;
}

uint64_t ll_all_rare_frames(const ll_rare_totals *totals) {
    uint64_t frames = 0;
    for (size_t v = 0; v < totals->experiment->description.n_links; v++) {
        frames += ll_rare_frames(totals, v);
    }
    return frames;
}
