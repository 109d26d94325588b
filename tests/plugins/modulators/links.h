/* Constellations stated apart from the product's, and links that carry them. */
#ifndef LL_TEST_MODULATORS_LINKS_H
#define LL_TEST_MODULATORS_LINKS_H

#include "support/support.h"

#include <complex.h>

typedef struct scheme {
    const char *type; /* "wifi" is QAM with the labels of 802.11 */
    size_t n_bits;    /* in a symbol */
} scheme;

enum {
    N_SCHEMES = 24
};
extern const scheme schemes[N_SCHEMES];

const char *modulator_of(scheme s);
/* By label, the first bit on top. */
const double complex *points_of(scheme s);
/* Value `index` of a tapped port, counted through all frames. */
double complex sample_of(const tapped_port *port, size_t index);

/* Taps the bits and the symbols. `rest` holds the stages after the modulator. */
const char *link_of(scheme s, size_t n_bits, const char *level, size_t n_frames, const char *rest);

/* Adds `channel: {type: uneven, data, gain, variance}`, which gives each symbol a gain and a noise
 * level of its own. Each parameter is none, real or complex; every eighth gain is 0. `hold: 2`
 * halves the gain's length, and `claim` replaces every variance. */
void add_uneven_channel(void);

#endif
