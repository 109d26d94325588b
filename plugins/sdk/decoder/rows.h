/* Work on rows of LLRs in a decoder's own precision. A tile of frames is 1, 2 or 4 groups of
 * lanes, each with an array of rows. A list `at` picks rows. */
#ifndef LINKLOOM_SDK_DECODER_ROWS_H
#define LINKLOOM_SDK_DECODER_ROWS_H

#include <linkloom/sdk/row.h>

/* In a list of destinations: add to the row, for an earlier position went there too. */
#define LL_ROW_REPEATS 0x80000000U

#define LL_LARGE_LLR 0x1p17F
#define LL_CERTAIN_LLR 0x1p100F /* and above: as good as infinite */

/* Lane from[i] of one group becomes lane to[i] of another. */
typedef struct ll_lane_moves {
    size_t count;
    uint8_t from[LL_LANES], to[LL_LANES];
} ll_lane_moves;

typedef struct ll_row_kernels {
    /* From `count` positions of a port, to the rows of every group. Of floats, only certain ones
     * are cut to the limit. It returns true if another is above LL_LARGE_LLR. */
    bool (*quantize)(const float *llrs, const uint32_t *at, size_t count, ll_row *rows,
                     size_t rows_per_group);
    /* sums[at_sum[i]] = a[at_a[i]] + b[at_b[i]] */
    void (*add)(ll_row *sums, const uint32_t *at_sum, const ll_row *a, const uint32_t *at_a,
                const ll_row *b, const uint32_t *at_b, size_t count);
    /* to[at_to[i]] = from[at_from[i]] */
    void (*copy)(ll_row *to, const uint32_t *at_to, const ll_row *from, const uint32_t *at_from,
                 size_t count);
    /* A zero takes its lane's bit of tie_bits[row]. */
    void (*signs)(const ll_row *rows, const uint32_t *at, size_t count, const uint64_t *tie_bits,
                  uint64_t *signs);
    /* values[i][lane], in natural units */
    void (*values)(const ll_row *rows, const uint32_t *at, size_t count, float *values);
    void (*move_rows)(ll_row *to, const ll_row *from, size_t count, const ll_lane_moves *moves);
    /* The same for bits in lanes. */
    void (*move_bits)(uint64_t *to, const uint64_t *from, size_t count, const ll_lane_moves *moves);
    /* As `values`, but into a group's lanes of a port, and within LL_LARGEST_EXTRINSIC. */
    void (*extrinsics)(const ll_row *rows, const uint32_t *at, size_t count, float *llrs);
} ll_row_kernels;

const ll_row_kernels *ll_row_kernels_for(ll_isa isa, ll_precision precision);
/* In every lane. */
ll_row ll_certain_zero_row(ll_precision precision);

/* `count` rows of floats, each of the given width. */
void ll_move_floats(float *to, size_t to_width, const float *from, size_t from_width, size_t count,
                    const ll_lane_moves *moves);

static inline void ll_copy_lane(ll_row *to, const ll_row *from, ll_precision precision,
                                size_t lane) {
    if (precision == LL_INT8) {
        to->int8[lane] = from->int8[lane];
    } else if (precision == LL_INT16) {
        to->int16[lane] = from->int16[lane];
    } else {
        to->real[lane] = from->real[lane];
    }
}

#endif
