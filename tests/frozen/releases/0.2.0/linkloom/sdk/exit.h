/* What a decoder gives to "linkloom exit": its two constituent decoders, to be run one at a time.
 *
 * The decoder's descriptor `offers` LL_EXIT_ID. The analysis then nests it, with an ll_exit_request
 * and the parameters of its stage. So configured, it has no ports, and offers an ll_exit_probe. */
#ifndef LINKLOOM_SDK_EXIT_H
#define LINKLOOM_SDK_EXIT_H

#include <linkloom/sdk/row.h>

#define LL_EXIT_ID "linkloom.exit/1"

typedef struct ll_exit_request {
    size_t size;
    const void *code; /* what the decoder's `partner` would be as a stage */
} ll_exit_request;

/* Frames that the analysis is working on. The decoder's memory is the start of the worker's state
 * and scratch. The scratch lasts from `load` to the end of the tile. */
typedef struct ll_exit_frames {
    size_t size;
    const ll_worker *worker;
    const ll_work *work;
    size_t group; /* of 16 frames, counted through the batch */
} ll_exit_frames;

/* Rows are in float. All arrays have an item for each exchanged bit, in one order. */
typedef struct ll_exit_probe {
    size_t size;
    const char *names[2]; /* of the constituent decoders, in the order in which they run */
    size_t n_exchanged, n_iterations;
    bool is_approximate; /* its extrinsics are no true LLRs */
    size_t state_bytes, scratch_bytes;
    /* Takes the channel LLRs and the data of one tile, and writes the exchanged bits as sent. */
    void (*load)(const struct ll_exit_probe *probe, const ll_worker *worker, const float *llrs,
                 const uint64_t *data, uint64_t *exchanged);
    /* Before the first `run` on each group of that tile. */
    void (*start)(const struct ll_exit_probe *probe, const ll_exit_frames *frames);
    /* Runs decoder 0 or 1 as in that iteration, counted from 1. It replaces `llrs`, its priors, by
     * its extrinsics. */
    void (*run)(const struct ll_exit_probe *probe, const ll_exit_frames *frames, size_t decoder,
                size_t iteration, ll_row *llrs);
} ll_exit_probe;

#endif
