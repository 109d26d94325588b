/* What "replay" and "vectors" share: a variant that runs one tile at a time, and keeps the ports
 * and the traces of some of its frames. */
#ifndef LL_REPLAY_H
#define LL_REPLAY_H

#include "study/recorder.h"

#define LL_LAST_FRAME UINT64_C(999999999999999)

/* The ports at the edges of a test bench. */
typedef enum ll_bench_port {
    LL_BENCH_SENT,
    LL_BENCH_CODED,
    LL_BENCH_INPUT,
    LL_BENCH_EXPECTED,
    LL_N_BENCH_PORTS
} ll_bench_port;

typedef struct ll_replaying {
    ll_replay replay; /* first, so that the caller's pointer leads back here */
    ll_experiment *experiment;
    const ll_variant *variant;
    const uint64_t *pattern; /* as in the request */
    ll_executor executor;
    ll_recorder recorder;
    ll_arena tile_arena;
    size_t n_frames; /* that are kept at once, at most */
    char **values;   /* for each slot: [frame] of ll_frame_bytes, or NULL if it is not kept */
    const int64_t *bit_errors; /* of each lane */
} ll_replaying;

/* replay.c. Wires the pipeline, and chooses the variant and the point. With `keeps_all`, it is for
 * one frame and all its details. Otherwise it is for the frames up to the end of a tile. Free it
 * with ll_replay_free. */
ll_replaying *ll_open_replaying(const ll_context *context, const ll_pipeline *pipeline,
                                const ll_replay_request *request, bool keeps_all, ll_error *error);
/* Runs the tile of replay.frame, and keeps the frames from that one on. */
bool ll_replay_tile(ll_replaying *r, ll_error *error);

/* words.c. NULL if the chain has no such port, or if that holds neither bits nor quantised LLRs. */
ll_slot *ll_bench_slot(const ll_variant *variant, ll_bench_port port);
/* Fills in the words of replay.frame, which is one of those that were kept. */
bool ll_gather_words(ll_replaying *r, ll_error *error);
/* Whether a stage has recorded words of its own in this tile. */
bool ll_has_traces(const ll_replaying *r);

#endif
