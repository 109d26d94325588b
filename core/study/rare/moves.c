/* Proposes small changes to a frame's random numbers. */
#include "host/random/random.h"
#include "study/rare/rare.h"

#include <math.h>

typedef float four_floats __attribute__((vector_size(16), aligned(4), may_alias));
typedef float one_float __attribute__((may_alias));

enum {
    SUPPLY_SIZE = 32 * LL_LANES
};

void ll_seed_moves(ll_sampler *sampler, uint64_t population) {
    const ll_stream seeded = {ll_variant_of(sampler)->link->info.seed};
    const ll_stream stream = ll_stream_derive(ll_stream_derive_text(seeded, "rare"), population);
    sampler->normals =
        (ll_supply){stream, .values = ll_sampler_memory(sampler, SUPPLY_SIZE, sizeof(uint32_t))};
    sampler->words =
        (ll_supply){stream, .values = ll_sampler_memory(sampler, SUPPLY_SIZE, sizeof(uint32_t))};
}

/* At most `*count` values, which then says how many it gave. */
static const uint32_t *take(const ll_sampler *sampler, ll_supply *supply, ll_draw draw,
                            size_t *count) {
    const size_t size = SUPPLY_SIZE;
    if (!supply->n_left) {
        ll_draw_lanes(&sampler->executor->experiment->host, supply->stream, draw,
                      supply->n_refills++ * LL_LANES, 0, size / LL_LANES, supply->values);
        supply->n_left = size;
    }
    const uint32_t *values = supply->values + (size - supply->n_left);
    *count = ll_smaller(*count, supply->n_left);
    supply->n_left -= *count;
    return values;
}

static uint32_t next_word(ll_sampler *sampler) {
    return *take(sampler, &sampler->words, LL_DRAW_WORDS, &(size_t){1});
}

double ll_next_uniform(ll_sampler *sampler) {
    return (next_word(sampler) + 0.5) * 0x1p-32;
}

ll_draws *ll_new_draws(ll_sampler *sampler, uint64_t ancestor) {
    ll_draws *draws = sampler->free_draws;
    if (draws) {
        sampler->free_draws = draws->next_free;
    } else {
        draws = LL_NEW(&sampler->arena, ll_draws, 1);
        draws->cells = ll_sampler_memory(sampler, sampler->layout.n_cells, sizeof(uint32_t));
    }
    draws->n_holders = 1;
    draws->ancestor = ancestor;
    return draws;
}

void ll_release(ll_sampler *sampler, ll_draws *draws) {
    if (--draws->n_holders == 0) {
        draws->next_free = sampler->free_draws;
        sampler->free_draws = draws;
    }
}

/* z' = sqrt(1 - s^2) z + s w leaves normal numbers normal, however many there are (the
 * preconditioned Crank-Nicolson move). */
static void move_latents(ll_sampler *sampler, const one_float *from, one_float *to, size_t n_cells,
                         float step) {
    const float kept = sqrtf(1 - step * step);
    for (size_t count = 0; n_cells; n_cells -= count, from += count, to += count) {
        count = n_cells;
        const one_float *fresh =
            (const one_float *)take(sampler, &sampler->normals, LL_DRAW_NORMAL, &count);
        size_t i = 0;
        for (; i + 4 <= count; i += 4) {
            *(four_floats *)(to + i) =
                kept * *(const four_floats *)(from + i) + step * *(const four_floats *)(fresh + i);
        }
        for (; i < count; i++) {
            to[i] = kept * from[i] + step * fresh[i];
        }
    }
}

static void move_some_latents(ll_sampler *sampler, one_float *cells, size_t n_cells, float step) {
    const float kept = sqrtf(1 - step * step);
    for (size_t i = next_word(sampler) % LL_SPARSENESS; i < n_cells; i += LL_SPARSENESS) {
        const one_float *fresh =
            (const one_float *)take(sampler, &sampler->normals, LL_DRAW_NORMAL, &(size_t){1});
        cells[i] = kept * cells[i] + step * *fresh;
    }
}

/* Draws up to a share `step` of the bits or words afresh, and changes at least one. */
static void move_discrete(ll_sampler *sampler, const ll_group *group, uint32_t *cells,
                          double step) {
    const bool is_bits = group->type == LL_BIT_CELLS;
    const size_t n_values = group->n_cells * (is_bits ? 32 : 1);
    const double most = step * (double)n_values / (is_bits ? 2 : 1);
    const size_t n_changes = 1 + (size_t)(most * ll_next_uniform(sampler));
    if (step >= 1) {
        for (size_t i = 0; i < group->n_cells; i++) {
            cells[i] = next_word(sampler);
        }
        return;
    }
    for (size_t i = 0; i < n_changes; i++) {
        const size_t at = (size_t)(ll_next_uniform(sampler) * (double)n_values);
        if (is_bits) {
            cells[at / 32] ^= UINT32_C(1) << at % 32;
        } else {
            cells[at] = next_word(sampler);
        }
    }
}

ll_draws *ll_propose(ll_sampler *sampler, const ll_draws *from, size_t group, bool is_sparse,
                     double step) {
    const ll_group *moved = &sampler->layout.groups[group];
    const size_t first = moved->first_cell;
    const size_t end = first + moved->n_cells;
    ll_draws *to = ll_new_draws(sampler, from->ancestor);
    memcpy(to->cells, from->cells, first * sizeof *to->cells);
    memcpy(to->cells + end, from->cells + end, (sampler->layout.n_cells - end) * sizeof *to->cells);
    if (moved->type == LL_LATENT_CELLS && !is_sparse) {
        move_latents(sampler, (const one_float *)from->cells + first,
                     (one_float *)to->cells + first, moved->n_cells, (float)fmin(step, 1));
        return to;
    }
    memcpy(to->cells + first, from->cells + first, moved->n_cells * sizeof *to->cells);
    if (moved->type == LL_LATENT_CELLS) {
        move_some_latents(sampler, (one_float *)to->cells + first, moved->n_cells,
                          (float)fmin(step, 1));
    } else {
        move_discrete(sampler, moved, to->cells + first, step);
    }
    return to;
}

/* The step varies, because the pilot may not have met every kind of lost frame. */
ll_draws *ll_propose_at(ll_sampler *sampler, const ll_draws *from, const ll_level *level) {
    static const double factors[] = {0.5, 1, 1, 1.6};
    size_t chosen = 0;
    double left = ll_next_uniform(sampler);
    for (size_t i = 0; i < 2 * sampler->layout.n_groups && left > 0; i++) {
        const double chance = (double)level->moves[i / 2][i % 2].chance;
        chosen = chance > 0 ? i : chosen;
        left -= chance;
    }
    const double step = (double)level->moves[chosen / 2][chosen % 2].step;
    return ll_propose(sampler, from, chosen / 2, chosen % 2,
                      factors[next_word(sampler) % LL_COUNT(factors)] * step);
}
