/* Each function is written once for any precision, which inlining makes a constant. */

#define ROW_PARTS (sizeof(ll_row) / LL_VECTOR_BYTES)
#define ROWS_AHEAD 32 /* of a prefetch */

LL_INLINE vi32 LL_ISA_NAME(in_steps)(vf32 llr, ll_precision precision) {
    const ll_soft_format format = ll_soft_format_of(precision);
    if (precision == LL_INT16) { /* its step is a power of two, so the rounding can scale too */
        const vf32 shift = vf32_splat(0x1.8p23F / format.steps_per_unit);
        const vf32 limited = vf32_clamp(llr, format.channel_limit / format.steps_per_unit);
        return (vi32)((vu32)(limited + shift) - (vu32)shift);
    }
    return vi32_round(vf32_clamp(llr * format.steps_per_unit, format.channel_limit));
}

LL_INLINE vi16 LL_ISA_NAME(in_words)(const vf32 *llrs, ll_precision precision) {
    return vi16_pack(LL_ISA_NAME(in_steps)(llrs[0], precision),
                     LL_ISA_NAME(in_steps)(llrs[1], precision));
}

LL_INLINE vi8 LL_ISA_NAME(narrowed)(const vf32 *llrs, ll_precision precision) {
    if (precision == LL_FLOAT) {
        const vf32 certain = vf32_clamp(*llrs, ll_soft_format_of(LL_FLOAT).channel_limit);
        return (vi8)vf32_select(vf32_abs(*llrs) < LL_CERTAIN_LLR, *llrs, certain);
    }
    const vi16 words = LL_ISA_NAME(in_words)(llrs, precision);
    return precision == LL_INT16 ? (vi8)words
                                 : vi8_pack(words, LL_ISA_NAME(in_words)(llrs + 2, precision));
}

LL_INLINE vi8 LL_ISA_NAME(sum_of)(vi8 a, vi8 b, ll_precision precision) {
    return precision == LL_INT8 ? vi8_max(vi8_add_saturated(a, b), (vi8){0} - INT8_MAX)
           : precision == LL_INT16
               ? (vi8)vi16_max(vi16_add_saturated((vi16)a, (vi16)b), (vi16){0} - INT16_MAX)
               : (vi8)((vf32)a + (vf32)b);
}

LL_INLINE bool LL_ISA_NAME(quantize)(const float *llrs, const uint32_t *at, size_t count,
                                     ll_row *rows, size_t rows_per_group, ll_precision precision) {
    const vf32 *in = (const vf32 *)llrs;
    const size_t n_groups = LL_LANES / ll_row_lanes(precision);
    vi32 largest = {0}; /* positive floats are in the order of their bits */
    for (size_t i = 0; i < count; i++) {
        const uint32_t destination = at[i];
        LL_UNROLL_FULLY
        for (size_t v = 0; v < n_groups * ROW_PARTS; v++, in += 4 / n_groups) {
            ll_row *row = &rows[v / ROW_PARTS * rows_per_group + (destination & ~LL_ROW_REPEATS)];
            vi8 *out = (vi8 *)row + v % ROW_PARTS;
            const vi8 llr = LL_ISA_NAME(narrowed)(in, precision);
            *out = destination & LL_ROW_REPEATS ? LL_ISA_NAME(sum_of)(*out, llr, precision) : llr;
            if (precision == LL_FLOAT) {
                largest = vi32_max(largest, (vi32)vf32_abs(*in) & (vf32_abs(*in) < LL_CERTAIN_LLR));
            }
        }
    }
    return vi32_negative_lanes((vi32)vf32_splat(LL_LARGE_LLR) - largest) != 0;
}

LL_INLINE void LL_ISA_NAME(add)(ll_row *sums, const uint32_t *at_sum, const ll_row *a,
                                const uint32_t *at_a, const ll_row *b, const uint32_t *at_b,
                                size_t count, ll_precision precision) {
    for (size_t i = 0; i < count; i++) {
        vi8 *sum = (vi8 *)&sums[at_sum[i]];
        const vi8 *left = (const vi8 *)&a[at_a[i]];
        const vi8 *right = (const vi8 *)&b[at_b[i]];
        for (size_t part = 0; part < ROW_PARTS; part++) {
            sum[part] = LL_ISA_NAME(sum_of)(left[part], right[part], precision);
        }
    }
}

static void LL_ISA_NAME(copy)(ll_row *to, const uint32_t *at_to, const ll_row *from,
                              const uint32_t *at_from, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (i + ROWS_AHEAD < count) {
            __builtin_prefetch(&from[at_from[i + ROWS_AHEAD]]);
            __builtin_prefetch(&to[at_to[i + ROWS_AHEAD]], 1);
        }
        for (size_t part = 0; part < ROW_PARTS; part++) {
            ((vi8 *)&to[at_to[i]])[part] = ((const vi8 *)&from[at_from[i]])[part];
        }
    }
}

/* With `or_zero`, the lanes that are not positive. */
LL_INLINE uint64_t LL_ISA_NAME(below_zero)(vi8 llrs, bool or_zero, ll_precision precision) {
    if (precision == LL_FLOAT) {
        return vi32_negative_lanes(or_zero ? (vf32)llrs <= 0 : (vf32)llrs < 0);
    }
    return precision == LL_INT8
               ? vi8_negative_lanes(or_zero ? (vi8)(llrs <= 0) : llrs)
               : vi16_negative_lanes(or_zero ? (vi16)((vi16)llrs <= 0) : (vi16)llrs);
}

LL_INLINE void LL_ISA_NAME(signs)(const ll_row *rows, const uint32_t *at, size_t count,
                                  const uint64_t *tie_bits, uint64_t *signs,
                                  ll_precision precision) {
    /* Narrow sets find signs only in bytes, and packing keeps both signs and zeros. */
    const bool packs = precision == LL_INT16 && ROW_PARTS > 1;
    for (size_t i = 0; i < count; i++) {
        const vi8 *row = (const vi8 *)&rows[at[i]];
        uint64_t negative = 0;
        uint64_t not_positive = 0;
        LL_UNROLL_FULLY
        for (size_t part = 0; part < ROW_PARTS; part += packs ? 2 : 1) {
            const size_t first_lane = part * ll_row_lanes(precision) / ROW_PARTS;
            const vi8 llrs = packs ? vi8_pack((vi16)row[part], (vi16)row[part + 1]) : row[part];
            const ll_precision held = packs ? LL_INT8 : precision;
            negative |= LL_ISA_NAME(below_zero)(llrs, false, held) << first_lane;
            not_positive |= LL_ISA_NAME(below_zero)(llrs, true, held) << first_lane;
        }
        signs[i] = ll_decisions(negative, not_positive, tie_bits[at[i]]);
    }
}

LL_INLINE void LL_ISA_NAME(values)(const ll_row *restrict rows, const uint32_t *at, size_t count,
                                   float *restrict values, ll_precision precision) {
    const float unit = 1 / ll_soft_format_of(precision).steps_per_unit;
    const size_t n_lanes = ll_row_lanes(precision);
    for (size_t i = 0; i < count; i++, values += n_lanes) {
        const ll_row row = rows[at[i]];
        for (size_t lane = 0; lane < n_lanes; lane++) {
            values[lane] = precision == LL_INT8    ? (float)row.int8[lane] * unit
                           : precision == LL_INT16 ? (float)row.int16[lane] * unit
                                                   : row.real[lane];
        }
    }
}

LL_INLINE void LL_ISA_NAME(extrinsics)(const ll_row *rows, const uint32_t *at, size_t count,
                                       float *llrs, ll_precision precision) {
    for (size_t i = 0; i < count; i++, llrs += LL_LANES) {
        if (precision != LL_FLOAT) {
            LL_ISA_NAME(values)(rows, at + i, 1, llrs, precision);
        }
        for (size_t part = 0; precision == LL_FLOAT && part < ROW_PARTS; part++) {
            ((vf32 *)llrs)[part] =
                vf32_clamp(((const vf32 *)&rows[at[i]])[part], LL_LARGEST_EXTRINSIC);
        }
    }
}

#include <linkloom/sdk/decoder/moves_kernel.h>

/* clang-format off */
#define ROW_KERNELS(precision)                                                                     \
    static bool LL_ISA_NAME(quantize_##precision)(const float *llrs, const uint32_t *at,           \
                                                  size_t count, ll_row *rows, size_t per_group) {  \
        return LL_ISA_NAME(quantize)(llrs, at, count, rows, per_group, precision);                 \
    }                                                                                              \
    static void LL_ISA_NAME(add_##precision)(ll_row *sums, const uint32_t *at_sum,                 \
                                             const ll_row *a, const uint32_t *at_a,                \
                                             const ll_row *b, const uint32_t *at_b, size_t count) {\
        LL_ISA_NAME(add)(sums, at_sum, a, at_a, b, at_b, count, precision);                        \
    }                                                                                              \
    static void LL_ISA_NAME(signs_##precision)(const ll_row *rows, const uint32_t *at,             \
                                               size_t count, const uint64_t *tie_bits,                \
                                               uint64_t *signs) {                                  \
        LL_ISA_NAME(signs)(rows, at, count, tie_bits, signs, precision);                              \
    }                                                                                              \
    static void LL_ISA_NAME(values_##precision)(const ll_row *rows, const uint32_t *at,            \
                                                size_t count, float *values) {                     \
        LL_ISA_NAME(values)(rows, at, count, values, precision);                                   \
    }                                                                                              \
    static void LL_ISA_NAME(extrinsics_##precision)(const ll_row *rows, const uint32_t *at,        \
                                                    size_t count, float *llrs) {                   \
        LL_ISA_NAME(extrinsics)(rows, at, count, llrs, precision);                                 \
    }                                                                                              \
    static void LL_ISA_NAME(move_rows_##precision)(ll_row *to, const ll_row *from, size_t count,   \
                                                   const ll_lane_moves *moves) {                      \
        LL_ISA_NAME(move_rows)(to, from, count, moves, (size_t)1 << (precision));                  \
    }
#define ROW_KERNEL_TABLE(precision)                                                                \
    [precision] = {LL_ISA_NAME(quantize_##precision), LL_ISA_NAME(add_##precision),                \
                   LL_ISA_NAME(copy),                                                              \
                   LL_ISA_NAME(signs_##precision), LL_ISA_NAME(values_##precision),                \
                   LL_ISA_NAME(move_rows_##precision), LL_ISA_NAME(move_bits),                     \
                   LL_ISA_NAME(extrinsics_##precision)}

ROW_KERNELS(LL_INT8)
ROW_KERNELS(LL_INT16)
ROW_KERNELS(LL_FLOAT)

static const ll_row_kernels LL_ISA_NAME(kernels)[] = {
    ROW_KERNEL_TABLE(LL_INT8), ROW_KERNEL_TABLE(LL_INT16), ROW_KERNEL_TABLE(LL_FLOAT)};
/* clang-format on */
