/* Fits a polar code to any length, as 3GPP TS 38.212 5.4.1 does. The code word is cut into 32
 * sub-blocks, which are reordered. A length that is too long repeats the first bits. One that is
 * too short punctures the first bits at rates up to 7/16, and otherwise shortens the last. */
#ifndef LL_POLAR_RATE_MATCHING_H
#define LL_POLAR_RATE_MATCHING_H

#include <linkloom/sdk/frozen.h>

enum {
    MAX_POLAR_POSITIONS = 1 << 20
};

typedef struct rate_matching {
    size_t n_positions, n_sent; /* N and E */
    bool is_shortened;
    uint32_t *sent;   /* the code bit at each output position */
    uint32_t *copies; /* how often each code bit is sent */
} rate_matching;

size_t power_of_two_from(size_t least);

/* The power of two just above `n_sent`, or the one below if little has to be repeated (5.3.1). */
size_t mother_length(size_t n_message_bits, size_t n_sent);

/* False if it is refused. */
bool match_rate(ll_config *config, size_t n_message_bits, size_t n_positions, size_t n_sent,
                rate_matching *matching);

/* The `count` most reliable positions that the rate matching leaves usable, the best first. NULL if
 * it is refused. */
uint32_t *most_reliable_positions(ll_config *config, const rate_matching *matching,
                                  const ll_frozen *frozen, size_t count);

void sort_positions(uint32_t *positions, size_t count);

#endif
