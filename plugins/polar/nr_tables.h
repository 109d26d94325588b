/* The tables of 5G NR's polar codes, from 3GPP TS 38.212. */
#ifndef LL_POLAR_NR_TABLES_H
#define LL_POLAR_NR_TABLES_H

#include <linkloom/plugin.h>

enum {
    NR_MAX_POSITIONS = 1024,
    NR_MAX_INTERLEAVED_BITS = 164,
    NR_SUB_BLOCKS = 32
};

/* Table 5.3.1.2-1: the positions, from the least reliable to the most. */
extern const uint16_t nr_sequence[NR_MAX_POSITIONS];
/* Tables 5.3.1.1-1 and 5.4.1.1-1: the source of each bit, and of each sub-block. */
extern const uint8_t nr_input_interleaver[NR_MAX_INTERLEAVED_BITS];
extern const uint8_t nr_sub_block_order[NR_SUB_BLOCKS];

/* Gives each position its rank in the sequence. */
void rate_by_nr_sequence(size_t n_positions, double *reliabilities);

#endif
