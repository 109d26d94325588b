/* Runs a part of a chain on the caller's frames, for codecs and units. A feed stands in for the
 * stages before that part, and a drain takes the outputs of its last stage. */
#ifndef LL_PARTIAL_CHAIN_H
#define LL_PARTIAL_CHAIN_H

#include "host/executor/executor.h"

typedef struct ll_partial_chain {
    ll_experiment *experiment;
    ll_variant *variant; /* its only one */
    ll_instance feed, drain;
    const ll_instance *last;

    /* The caller's arrays, by the feed's outputs, the drain's inputs and the last stage's
     * statistics. Only inputs are needed. */
    const void *inputs[LL_MAX_PORTS];
    void *outputs[LL_MAX_PORTS];
    int64_t *statistics[LL_MAX_PORTS];
    int64_t *records;     /* or the statistics of all stages, as [frame][variant's record_width] */
    uint64_t first_frame; /* the number of the first frame in those arrays */

    ll_executor executor;
    ll_batch batch;
} ll_partial_chain;

/* Reads the pipeline, and keeps the variant `label`. Close it whatever comes of this. */
bool ll_partial_open(ll_partial_chain *x, const ll_context *context, const ll_pipeline *pipeline,
                     const char *label, ll_error *error);
/* Puts a stage of the host's own at `index` of the chain. */
void ll_partial_insert(ll_partial_chain *x, size_t index, const ll_component *component);
/* The stages before it must have been. */
bool ll_partial_configure(ll_partial_chain *x, size_t index);
/* Puts a stand-in for the channel there, which gives an LLR for each of the `bits`. It can be
 * configured, but not run. */
void ll_partial_insert_llrs(ll_partial_chain *x, size_t index, const ll_signal *bits);

/* The chain must be configured up to its end. Cuts off the stages before `first`, and readies the
 * others to draw what a run draws at the point `db`. */
bool ll_partial_start(ll_partial_chain *x, size_t first, double db, ll_error *error);
bool ll_partial_set_point(ll_partial_chain *x, double db, ll_error *error);
/* Moves `first_frame` on, unless it fails. */
bool ll_partial_run(ll_partial_chain *x, size_t n_frames, ll_error *error);
void ll_partial_close(ll_partial_chain *x);

#endif
