/* Uncoded links through a spreader, and views of what their taps hold. */
#ifndef LL_TEST_SPREADERS_LINKS_H
#define LL_TEST_SPREADERS_LINKS_H

#include "support/support.h"

#include <complex.h>
#include <stdlib.h>

#define QPSK "{type: qam, order: 4}"

/* Stages as YAML. Left out, they are BPSK, AWGN and the usual despreader, for 64 frames of 32 bits.
 */
typedef struct spread_link {
    const char *source, *modulator, *spreader, *channel, *despreader;
    size_t bits, frames;
    double ebn0_db;
    bool is_nominal;
} spread_link;

const char *yaml_of(spread_link link);
/* Runs with the taps "symbols", "sent", "received", "value", "gain" and "variance", and "fading" if
 * a channel is named. "sent" includes the users' phases. */
void tap_link(spread_link link);
/* Value `index` of a frame, counting a complex value as one. */
double complex value_at(const tapped_port *tap, size_t frame, size_t index);
size_t count_values(const tapped_port *tap);
void assert_near(double complex seen, double complex expected, double tolerance);

/* The BER of BPSK when the SNR is a sum of independent exponentials with these means. */
double diversity_ber(const double *means, size_t count);

#endif
