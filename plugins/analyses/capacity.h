/* The capacity of a constellation over a channel whose gains the receiver knows. */
#ifndef LL_CAPACITY_H
#define LL_CAPACITY_H

#include "analyses/constellation.h"

#include <linkloom/sdk/radio.h>

/* The mean power that reaches all antennas over all paths. */
double received_power(const ll_medium *medium);
/* The highest N0 at which a symbol carries so many bits, on average over the fading. NaN if that
 * lies more than 90 dB below the symbols' energy, or 60 dB above. */
double noise_at_capacity(const constellation *shape, const ll_medium *medium, double bits);

#endif
