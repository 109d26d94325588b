/* The order in which LTE sends the bits of a code with three streams: 3GPP TS 36.212 5.1.4.
 * Bit k of stream s is coded bit 3 k + s. */
#ifndef LL_ENCODERS_CIRCULAR_BUFFER_H
#define LL_ENCODERS_CIRCULAR_BUFFER_H

#include <stddef.h>
#include <stdint.h>

enum {
    N_STREAMS = 3
};

/* Both fill `sources` with the coded bits of one round through the buffer, and give their number.
 */
size_t read_turbo_buffer(size_t stream_length, size_t rv, size_t n_fillers, uint32_t *sources);
size_t read_convolutional_buffer(size_t stream_length, uint32_t *sources);

#endif
