/* The gains of a fading channel: one process for each user, carrier, antenna and path, which is
 * read block by block. */
#ifndef LL_CHANNELS_GAINS_H
#define LL_CHANNELS_GAINS_H

#include "channels/generator.h"

#include <linkloom/sdk/radio.h>

/* Turns the power of Rayleigh fading into that of another law, in place. */
typedef struct power_law {
    void (*apply)(const struct power_law *law, slice *powers, size_t n_slices);
} power_law;

typedef struct gain_plan {
    /* What is wanted. */
    const ll_medium *medium;
    const power_law *law;       /* NULL for Rayleigh's or Rice's */
    size_t n_users, n_carriers; /* that fade on their own */
    size_t n_blocks;

    size_t n_processes;
    const float *amplitudes; /* of each path's scattered part */
    float steady_amplitude;
    generator source;
    size_t blocks_per_sample; /* of the generator */
    size_t n_taps;
    const float *weights;  /* [block since the last sample][tap] */
    size_t process_slices; /* of memory */
} gain_plan;

/* How far the processes of a tile have come. */
typedef struct gain_cursor {
    size_t n_pieces;
    slice *memory; /* process_slices for each process */
} gain_cursor;

/* The stream of one process does not depend on how many others there are. */
ll_stream process_stream(const ll_worker *worker, const gain_plan *plan, size_t process);

/* Reads the parameters `generator` and `sinusoids`. False if it is refused. */
bool plan_gains(ll_config *config, gain_plan *plan);

/* Fills gains[block][process] for up to `count` blocks, and gives their number. A tile's blocks
 * must be asked for in order, but some may be skipped. */
size_t next_gains(const gain_plan *plan, const ll_worker *worker, uint64_t first_frame,
                  gain_cursor *cursor, size_t first, size_t count, slice *gains);

/* Offers a preview of one user or all, for `port`. False if it is refused. */
bool offer_preview(ll_config *config, const gain_plan *plan, size_t n_users, const ll_port *port);

#endif
