/* What the multicarrier spreader tells its despreader. */
#ifndef LL_SPREADERS_MC_H
#define LL_SPREADERS_MC_H

#include "spreaders/ofdm.h"
#include "spreaders/reception.h"

#define MC_ID "linkloom.mc/1"

typedef struct mc_plan {
    transmission sent;
    size_t length, n_subcarriers, prefix;
    size_t symbols_per_block;
    /* Chip i of a block's symbol q is on subcarrier q * symbol_stride + i * chip_stride. */
    size_t symbol_stride, chip_stride;
    float amplitude; /* makes the Hadamard and Fourier transforms together keep the energy */
    size_t chips_at, signs_at; /* slices of the state */
} mc_plan;

static inline size_t reserve_signs(ll_config *config, const mc_plan *plan) {
    return reserve_slices(config, plan->n_subcarriers * sizeof(uint64_t) / sizeof(slice) + 1);
}

/* The scrambling of one OFDM symbol: a word for each subcarrier, with a set bit for -1. */
static inline void draw_signs(const mc_plan *plan, const ll_worker *worker, uint64_t first_frame,
                              size_t block, void *signs) {
    worker->host->draw_lanes(worker->host, stream_for(&plan->sent, worker, DRAW_CHIPS),
                             LL_DRAW_BITS, first_frame, block * plan->n_subcarriers,
                             plan->n_subcarriers, signs);
}

extern const ll_component mc_despreader;

#endif
