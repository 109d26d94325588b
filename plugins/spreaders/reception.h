/* What all despreaders share: their ports, and the wait for a block's last echo. */
#ifndef LL_SPREADERS_RECEPTION_H
#define LL_SPREADERS_RECEPTION_H

#include "spreaders/transmission.h"

typedef struct reception {
    const transmission *sent;
    ll_medium medium;
    ll_despreading despreading;
    double total_power; /* of the paths */
    size_t n_blocks;
    size_t n_late_blocks;                                /* that a block's echoes reach into */
    size_t sample_width, gain_width;                     /* 1 if real, 2 if complex, 0 if absent */
    size_t sample_slices, gain_slices, variance_slices;  /* at one position */
    size_t variances_per_carrier, variances_per_antenna; /* strides, which may be 0 */
    size_t n_users; /* whose gains a block has: 1, or after take_all_gains all */
    /* Set it to sent->users before give_symbols, to give all users' symbols, one after another. */
    const ll_outer_axis *served;
    size_t gain_input;
    size_t n0_at, samples_at, gains_at, variances_at; /* slices of the state */
} reception;

/* One block, with all its echoes in. */
typedef struct arrival {
    const reception *receiver;
    size_t block;
    uint64_t first_frame;
    slice *samples; /* a ring of positions, in which the block begins at `start` */
    size_t start, ring_length;
    slice *gains, *variances; /* the block's own; the gains of user 0, or of each user in turn */
    const ll_buffer *const *outputs;
} arrival;

enum {
    OUTPUT_DATA,
    OUTPUT_GAIN,
    OUTPUT_VARIANCE
};

typedef void block_receiver(ll_worker *worker, const arrival *in);

/* Declares the inputs. The plan must begin with `receiver`. False if refused. */
bool take_samples(ll_config *config, reception *receiver, const transmission *sent,
                  bool waits_for_echoes);
/* The same for a despreader that needs every user's gains. Its own inputs are numbered from 4. */
bool take_all_gains(ll_config *config, reception *receiver, const transmission *sent,
                    bool waits_for_echoes);
/* The same without strips, and with all users' gains if they have data of their own. Its own inputs
 * are then numbered from 4, or else from 3. */
bool take_whole_frames(ll_config *config, reception *receiver, const transmission *sent);
/* Declares the outputs, with `step` symbols for each block, or 0 if they lag behind the input. */
void give_symbols(ll_config *config, reception *receiver, const char *name, bool used_magnitudes,
                  size_t step);
/* As take_all_gains, without strips. */
bool take_all_gains_whole(ll_config *config, reception *receiver, const transmission *sent);
ll_status set_reception_point(ll_worker *worker, const ll_point *point);
/* Calls `receive` for each block that this strip completes. */
void receive_strip(ll_worker *worker, const ll_work *work, block_receiver *receive);

/* One block of a tile, after take_whole_frames. */
arrival arrival_in_frame(const ll_worker *worker, const ll_work *work, size_t block);

/* priors.c: declares the inputs of the symbols' means and variances, whole. False if refused. */
bool take_priors(ll_config *config, const transmission *sent);
/* For a despreader that priors go by on their way to an earlier stage. */
extern const ll_component unchanged_way_back;

/* In a frame, with the last echoes. */
static inline size_t count_samples(const reception *receiver) {
    return receiver->sent->n_samples + receiver->medium.delays[receiver->medium.n_paths - 1];
}

/* The slices of the sample that came `offset` after the block's first. */
static inline slice *sample_at(const arrival *in, size_t offset) {
    const size_t place = in->start + offset;
    return in->samples + (place < in->ring_length ? place : place - in->ring_length) *
                             in->receiver->sample_slices;
}

#endif
