/* What the suites of polar codes share. */
#ifndef LL_TEST_POLAR_LINKS_H
#define LL_TEST_POLAR_LINKS_H

#include "support/support.h"

/* A link of BPSK over AWGN. `encoders` is one or more stages, and `decoder` the polar decoder's
 * parameters. */
const char *polar_link(double ebn0_db, size_t n_frames, size_t n_bits, const char *encoders,
                       const char *decoder);
/* The same, for encoding and decoding. */
const char *polar_codec(size_t n_bits, const char *encoders, const char *decoder);

/* The code word of each single data bit, one after another. */
const uint8_t *generator_matrix(size_t n_bits, const char *encoders, size_t *length);
/* For each position of a code that is neither systematic nor rate-matched: is it unfrozen? */
const bool *unfrozen_positions(size_t n_bits, const char *encoder);

/* A value for `frozen` that names a file with this text. */
const char *frozen_file(const char *text);

#endif
