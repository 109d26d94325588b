/* The start of every trellis decoder: from the LLRs that were sent to a row for each code bit. */
#ifndef LL_INTAKE_H
#define LL_INTAKE_H

#include "decoders/rows.h"

#include <linkloom/sdk/code.h>

#define PRECISION_PARAMETER                                                                        \
    LL_PARAMETER(.name = "precision", .type = LL_CHOICE,                                           \
                 .choices = LL_NAMES("int8", "int16", "float", "auto"), .preset = "auto",          \
                 .help = "Of the metrics. auto is int16 where that was measured within 0.02 dB "   \
                         "of float. int8 is the fastest, and loses a little.")

/* A decoder's plan starts with this, and its state with the rows of one tile. */
typedef struct intake {
    const ll_code *code;
    ll_precision precision;
    size_t n_lanes; /* in a group */
    size_t n_rows;  /* of a group */
    const row_kernels *kernels;
    const uint32_t *destinations;
    bool *is_sent; /* for each code bit */
    bool has_repeats;
    const bool *is_inverted; /* for each code bit; NULL if none is */
} intake;

/* Some lanes of a tile, which a decoder finishes together. */
typedef struct lane_group {
    size_t tile, first_lane;
    uint64_t first_frame;
    uint64_t live; /* the lanes that count, from bit 0 */
    ll_row *channel;
} lane_group;

/* Connects input 0, and settles the precision from the parameter and what the method can do. */
bool plan_intake(ll_config *config, ll_precision narrowest, ll_precision automatic, intake *in);
ll_status absorb_llrs(ll_worker *worker, const ll_work *work);

/* Groups are numbered through the batch. */
typedef struct group_span {
    size_t first, end, in_batch;
} group_span;

static inline group_span groups_of_tile(const intake *in, const ll_work *work, size_t tile) {
    const size_t per_tile = LL_LANES / in->n_lanes;
    const size_t in_batch = (work->n_frames + in->n_lanes - 1) / in->n_lanes;
    const size_t end = (tile + 1) * per_tile;
    return (group_span){tile * per_tile, end < in_batch ? end : in_batch, in_batch};
}

/* Also fills in the code bits that termination fixes. */
lane_group open_group(const ll_worker *worker, const ll_work *work, size_t index);

/* Bits of the tile, with the group's first lane moved to bit 0. */
void take_lanes(const lane_group *group, const uint64_t *words, size_t count, uint64_t *bits);
/* Coins settle ties, so that none favours a frame of zeros. */
void toss_coins(const ll_worker *worker, const lane_group *group, size_t count, uint64_t *coins);

/* Writes the chosen `lanes` of a group's bits to words of the tile. */
static inline void put_lanes(const lane_group *group, uint64_t lanes, const uint64_t *bits,
                             size_t count, uint64_t *words) {
    const size_t first_lane = group->first_lane;
    for (size_t i = 0; i < count; i++, words++) {
        *words ^= (*words ^ bits[i] << first_lane) & lanes << first_lane;
    }
}

#endif
