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

static inline bool ll_stops_early(const ll_iterative_plan *plan) {
    return plan->stop.n_rules > 0 || plan->form.stops_itself;
}

/* pool.c */
void ll_move_carried(const ll_decoding *to, const ll_decoding *from, const ll_lane_moves *moves);

/* passes.c. Frames that all end together work in the memory that lasts to the next pass. Others are
 * saved there as they end, since their lanes go on iterating with the rest. */

/* The group, with the carried memory that its frames left in the last pass, if there was one. */
ll_decoding ll_decoding_in_pass(const ll_worker *worker, const ll_work *work, size_t group);
/* Whether a later pass or the port "extrinsic" needs what the last iteration leaves. */
bool ll_is_needed_later(const ll_decoding *d);
void ll_save_frames(const ll_decoding *d, uint64_t lanes);
/* These two follow each group and the whole tile. They give the extrinsics, if any are wanted. */
void ll_end_group_in_pass(const ll_decoding *d);
void ll_end_pass(const ll_worker *worker, const ll_work *work);

/* iterative.c */
void ll_start_group(const ll_decoding *d);
/* Whether a sink reads the errors after each iteration. */
bool ll_is_observed(const ll_decoding *d);
/* One more iteration of the active lanes. Those that end put out their frames. */
void ll_iterate(const ll_decoding *d);

#endif
