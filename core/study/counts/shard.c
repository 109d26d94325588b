/* Shards take tiles in turn. So a frame's shard does not depend on the limits, and shards can be
 * extended and merged again. */
#include "study/counts/counts.h"

bool ll_shard_settle(ll_shard *shard, ll_error *error) {
    if (shard->number == 0 && shard->count == 0) {
        *shard = LL_WHOLE_RUN;
    }
    return (shard->number >= 1 && shard->number <= shard->count && shard->count <= LL_MAX_SHARDS) ||
           ll_refuse(error, LL_NOWHERE,
                     "there is no shard %u of %u\nshards are numbered from 1, and the limit is %d",
                     shard->number, shard->count, LL_MAX_SHARDS);
}

bool ll_check_can_shard(const ll_experiment *experiment, ll_shard shard, ll_error *error) {
    for (size_t v = 0; shard.count > 1 && v < experiment->description.n_links; v++) {
        const ll_link *link = &experiment->description.links[v];
        if (link->info.points_are_searched) {
            return ll_refuse(error, link->points_place,
                             "a shard cannot search for points, as it does not see the errors of "
                             "the others\nuse mpirun, or search with low limits first and give "
                             "the shards the points that were found");
        }
    }
    return true;
}

uint64_t ll_frame_at(ll_shard shard, uint64_t position) {
    const uint64_t tile = position / LL_LANES * shard.count + shard.number - 1;
    return tile * LL_LANES + position % LL_LANES;
}

static bool has_tile(ll_shard shard, uint64_t tile) {
    return tile % shard.count == shard.number - 1;
}

uint64_t ll_frames_below(ll_shard shard, uint64_t frame) {
    const uint64_t tile = frame / LL_LANES;
    const uint64_t n_whole_tiles = (tile + shard.count - shard.number) / shard.count;
    return n_whole_tiles * LL_LANES + (has_tile(shard, tile) ? frame % LL_LANES : 0);
}

/* The pattern repeats after as many tiles of one shard as the other has partners. */
uint64_t ll_first_common_frame(ll_frame_range a, ll_frame_range b) {
    const uint64_t period = a.shard.count % b.shard.count == 0 ? 1 : b.shard.count;
    for (uint64_t i = 0; i < period && i * LL_LANES < a.n_frames; i++) {
        const uint64_t frame = ll_frame_at(a.shard, i * LL_LANES);
        if (has_tile(b.shard, frame / LL_LANES) && frame < ll_range_end(b)) {
            return frame;
        }
    }
    return UINT64_MAX;
}
