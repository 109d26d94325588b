/* The start of any decoder: from the LLRs on its port to a row for each code bit, in the precision
 * that it works in. A tile of frames is 1, 2 or 4 groups of lanes, each with rows of its own.
 * Compile pkg-config's `decoder_sources` with the plugin. */
#ifndef LINKLOOM_SDK_DECODER_INTAKE_H
#define LINKLOOM_SDK_DECODER_INTAKE_H

#include <linkloom/sdk/decoder/rows.h>
#include <linkloom/sdk/decoder/soft_buffer.h>

/* A decoder without this parameter works in float. */
#define LL_PRECISION_PARAMETER                                                                     \
    LL_PARAMETER(.name = "precision", .type = LL_CHOICE,                                           \
                 .choices = LL_NAMES("int8", "int16", "float", "auto"), .preset = "auto",          \
                 .help = "Of the metrics. auto is int16 where that was measured within 0.02 dB "   \
                         "of float. int8 is the fastest, and loses a little.")

/* Which code bits were sent. The LLRs of a bit that was sent twice are added. A bit that was not
 * sent gets an LLR of 0. The arrays must last as long as the plan. */
typedef struct ll_code_bits {
    size_t count;
    size_t n_sent;
    const uint32_t *sent; /* the code bit at each position; NULL if they come in their order */
    size_t n_zeros;
    const uint32_t *zeros;   /* code bits that are known to be 0 */
    const bool *is_inverted; /* for each code bit; NULL if none is sent inverted */
    /* In place of `sent`, for an encoder that is LL_FOLLOWS_RV: that list for each redundancy
     * version. Give all or none, and only if config->redundancy_versions is set. */
    const uint32_t *versions[LL_N_REDUNDANCY_VERSIONS];
} ll_code_bits;

/* A decoder's plan starts with this, and its state with the rows of one tile. */
typedef struct ll_intake {
    ll_code_bits bits;
    ll_precision precision;
    size_t n_lanes; /* in a group */
    const ll_row_kernels *kernels;
    const uint32_t *destinations;
    bool *is_sent; /* for each code bit */
    bool has_repeats;
    /* Adds up transmissions, or finds the other copies of a repeated bit for its extrinsic. Its
     * n_sent is 0 if neither is needed. */
    ll_soft_buffer buffer;
} ll_intake;

/* Connects input 0 and settles the precision, from the parameter and from what the method can do.
 * `automatic` is the narrowest that loses next to nothing on exact LLRs. A decoder that is nested,
 * as for an EXIT chart, has no ports and works in float. */
bool ll_plan_intake(ll_config *config, ll_intake *intake, ll_code_bits bits, ll_precision narrowest,
                    ll_precision automatic);
/* The component's `absorb`. */
ll_status ll_absorb_llrs(ll_worker *worker, const ll_work *work);
/* The same, for a strip of LLRs that come from elsewhere. */
void ll_take_in(const ll_intake *intake, const ll_worker *worker, const float *llrs, size_t first,
                size_t count);

/* The lanes that a decoder works on together. */
typedef struct ll_lane_group {
    size_t tile, first_lane;
    uint64_t first_frame;
    uint64_t live;   /* the lanes whose frames count, from bit 0 */
    ll_row *channel; /* the LLR of each code bit */
} ll_lane_group;

/* Groups are numbered through the batch. */
typedef struct ll_group_span {
    size_t first, end, in_batch;
} ll_group_span;

static inline ll_group_span ll_groups_of_tile(const ll_intake *intake, const ll_work *work,
                                              size_t tile) {
    const size_t per_tile = LL_LANES / intake->n_lanes;
    const size_t in_batch = (work->n_frames + intake->n_lanes - 1) / intake->n_lanes;
    const size_t end = (tile + 1) * per_tile;
    return (ll_group_span){tile * per_tile, end < in_batch ? end : in_batch, in_batch};
}

ll_lane_group ll_open_group(const ll_intake *intake, const ll_worker *worker, const ll_work *work,
                            size_t index);

/* Writes a group's lanes of the port "extrinsic", from a row for each code bit, which it may
 * change. Once all groups have, ll_finish_extrinsics follows. */
void ll_put_extrinsics(const ll_intake *intake, const ll_work *work, const ll_lane_group *group,
                       ll_row *rows, float *port);
void ll_finish_extrinsics(const ll_intake *intake, const ll_worker *worker, const ll_work *work,
                          float *port);

/* Random bits that decide an LLR of exactly 0, so that all-zero data gets no advantage. */
void ll_draw_tie_bits(const ll_worker *worker, const ll_lane_group *group, size_t count,
                      uint64_t *tie_bits);

/* Bits of the tile, with the group's first lane moved to bit 0. */
static inline void ll_take_lanes(const ll_lane_group *group, const uint64_t *words, size_t count,
                                 uint64_t *bits) {
    const size_t first_lane = group->first_lane;
    for (size_t i = 0; i < count; i++) {
        bits[i] = words[i] >> first_lane;
    }
}

/* Writes the chosen `lanes` of a group's bits to words of the tile. */
static inline void ll_put_lanes(const ll_lane_group *group, uint64_t lanes, const uint64_t *bits,
                                size_t count, uint64_t *words) {
    const size_t first_lane = group->first_lane;
    for (size_t i = 0; i < count; i++, words++) {
        *words ^= (*words ^ bits[i] << first_lane) & lanes << first_lane;
    }
}

/* A list of rows for the plan: item i is first + (i / n_together) * stride + i % n_together. */
const uint32_t *ll_spaced_rows(ll_config *config, size_t count, size_t first, size_t n_together,
                               size_t stride);

#endif
