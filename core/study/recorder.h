/* The host's side of <linkloom/sdk/trace.h>: keeps what the stages record for the frames of a tile.
 */
#ifndef LL_RECORDER_H
#define LL_RECORDER_H

#include "host/executor/executor.h"

#include <linkloom/sdk/trace.h>

typedef struct ll_trace_record {
    const struct ll_trace_record *earlier;
    int32_t words[];
} ll_trace_record;

/* All records of one trace of one stage, or of one part of a stage. */
typedef struct ll_trace_series {
    const ll_trace *source; /* the plugin's own */
    ll_trace trace;
    const char *fault; /* of that description, or NULL */
    struct ll_trace_series *next;
    size_t n_records[LL_LANES];
    ll_trace_record *latest[LL_LANES];
} ll_trace_series;

typedef struct ll_recorder {
    ll_tracer tracer; /* first, so that a plugin's pointer leads back here */
    ll_arena *arena;
    uint64_t first_frame, end_frame;
    ll_trace_series **series; /* a list for each call of the executor, in the order of first use */
    bool lacks_memory;
} ll_recorder;

/* Before the experiment is wired. */
void ll_offer_recorder(ll_recorder *recorder, ll_experiment *experiment, bool keeps_details);
/* Forgets earlier records. The frames lie in one tile. */
void ll_start_recording(ll_recorder *recorder, const ll_experiment *experiment, ll_arena *arena,
                        uint64_t first_frame, uint64_t end_frame);

#endif
