/* What a spreader tells a channel estimator of its users' waveforms: how much they disturb one
 * another, and which samples given symbols would make. Internal: it may change. */
#ifndef LINKLOOM_SDK_SIGNATURES_H
#define LINKLOOM_SDK_SIGNATURES_H

#include <linkloom/sdk/radio.h>

#define LL_SIGNATURES_ID "linkloom.signatures/1"

typedef struct ll_signatures ll_signatures;

/* Fills leaks[own][other][p][q], for the first `n_own` users, all users, and two paths. A receiver
 * correlates one block of one carrier with the waveform of `own`, scaled to unit energy, at the
 * delay of path p. The leak is the mean power that it then gets from `other`, who sends random
 * symbols with unit energy in each block, over path q with a gain of 1. False if it is refused. */
typedef bool ll_leak_measure(const ll_signatures *signatures, ll_config *config,
                             const ll_medium *medium, size_t n_own, float *leaks);

struct ll_signatures {
    size_t size;
    size_t n_users;
    /* That go into the channel: n_users, 1 if all share a channel, or 0 if none is really sent. */
    size_t n_signals;
    const double *powers; /* of each user; NULL if all are 1 */
    bool has_late_users;  /* all but the first, by up to a block */
    ll_leak_measure *measure_leaks;

    /* The spreader at work for the caller, in `state_bytes` of the caller's own aligned, zeroed
     * state. `open` and `close` belong in create_worker and destroy_worker. */
    size_t state_bytes;
    size_t n_symbols;                  /* of one user */
    size_t symbol_width, sample_width; /* 1 if real, 2 if complex */
    ll_status (*open)(const ll_signatures *signatures, ll_worker *caller, void *state);
    void (*close)(const ll_signatures *signatures, ll_worker *caller, void *state);
    /* Writes samples[sample][signal][carrier] of one block, from the port "prior". Users that have
     * no symbols there are silent. A tile's blocks must come in order, from 0. */
    void (*repeat)(const ll_signatures *signatures, ll_worker *caller, void *state,
                   uint64_t first_frame, const ll_buffer *symbols, size_t block, void *samples);
};

#endif
