/* How a decoder holds LLRs: in rows of 64 bytes, with one LLR of each of several frames. */
#ifndef LINKLOOM_SDK_ROW_H
#define LINKLOOM_SDK_ROW_H

#include <linkloom/plugin.h>

/* Final: it gains no value. */
typedef enum ll_precision {
    LL_INT8,
    LL_INT16,
    LL_FLOAT
} ll_precision;

/* One LLR of each of 64, 32 or 16 frames, on every CPU. */
typedef union ll_row {
    int8_t int8[LL_LANES];
    int16_t int16[LL_LANES / 2];
    float real[LL_LANES / 4];
} __attribute__((aligned(LL_ALIGNMENT), may_alias)) ll_row;

static inline size_t ll_row_lanes(ll_precision precision) {
    return (size_t)LL_LANES >> precision;
}

/* Hard decisions, with lane l in bit l. An LLR of exactly 0 is decided by a random bit, so all-zero
 * data gets no advantage. */
static inline uint64_t ll_decisions(uint64_t negative, uint64_t not_positive, uint64_t tie_bits) {
    return negative | (not_positive & tie_bits);
}

/* How LLRs are held. The limits are in steps, and no parity's LLR is the most negative integer.
 * These numbers are part of linkloom.siso/1: others would need another id. */
typedef struct ll_soft_format {
    float steps_per_unit;
    float channel_limit, extrinsic_limit;
} ll_soft_format;

static inline ll_soft_format ll_soft_format_of(ll_precision precision) {
    const ll_soft_format formats[] = {{5, 55, 95}, {32, 1023, 2047}, {1, 1e6F, 1e6F}};
    return formats[precision];
}

#endif
