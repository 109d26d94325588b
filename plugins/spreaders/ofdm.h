/* The FFT of one OFDM symbol in all lanes, by FFTW. */
#ifndef LL_SPREADERS_OFDM_H
#define LL_SPREADERS_OFDM_H

#include "spreaders/transmission.h"

typedef enum direction {
    TO_SUBCARRIERS,
    TO_SAMPLES,
} direction;

/* Reserves the state that the others need. Call it before any other part of the state is. */
void reserve_transform(ll_config *config, size_t n_subcarriers);
/* For create_worker and destroy_worker, since FFTW makes plans on one thread at a time. */
ll_status create_transform(ll_worker *worker, size_t n_subcarriers, direction way);
void destroy_transform(ll_worker *worker);

/* Of complex values, without scaling. `in` and `out` may be the same. */
void transform(const ll_worker *worker, slice *in, slice *out);

#endif
