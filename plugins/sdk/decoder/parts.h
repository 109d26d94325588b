/* What the files behind <linkloom/sdk/decoder/iterative.h> need of one another.
 * Internal: it may change. */
#ifndef LINKLOOM_SDK_DECODER_PARTS_H
#define LINKLOOM_SDK_DECODER_PARTS_H

#include <linkloom/sdk/decoder/iterative.h>

typedef struct ll_lane_table {
    _Alignas(LL_ALIGNMENT) uint32_t frames[LL_LANES]; /* within the batch */
    uint32_t iterations[LL_LANES];
    uint64_t active;
} ll_lane_table;

/* stopping.c: the lanes that some rule ends. `decided` is up to date if a rule wants it. */
uint64_t ll_lanes_to_stop(const ll_decoding *d, bool is_first);

/* iterative.c */
void ll_start_group(const ll_decoding *d);
/* Whether a sink reads the errors after each iteration. */
bool ll_is_observed(const ll_decoding *d);
/* One more iteration of the active lanes. Those that end put out their frames. */
void ll_iterate(const ll_decoding *d);

#endif
