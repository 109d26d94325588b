/* What the tests of fading channels and of their receivers share. */
#ifndef LL_TEST_FADING_LINKS_H
#define LL_TEST_FADING_LINKS_H

#include "support/support.h"

#include <complex.h>

/* `stages` follow the source, in flow style. */
const char *link_of(double ebn0_db, size_t n_bits, size_t n_frames, const char *stages);
/* `channel-tap: ...` or `receive-tap: ...`, by `role`. */
const char *tap_of(const char *role, const char *name, const char *port, size_t n_frames);
/* Value `index` of a frame, counted in samples, real or complex. */
double complex sample_of(const tapped_port *port, size_t frame, size_t index);

/* Of BPSK over `n_branches` Rayleigh branches with this mean SNR each, ideally combined. */
double rayleigh_ber(double snr, int n_branches);

/* Adds the spreader `toy {users, carriers, block, complex, apart, only}`, which sends `block`
 * samples of noise for each symbol, from all users or `only` one. Its despreader gives zeros. */
void add_toy_spreader(void);

#endif
