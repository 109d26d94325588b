#include <linkloom/sdk/check_node/arithmetic.h>

#define ROW_PARTS (sizeof(ll_row) / LL_VECTOR_BYTES)

/* The lanes of a row that have their top bit set. */
LL_INLINE uint64_t LL_ISA_NAME(sign_bits)(const vi8 *row, ll_precision precision) {
    const bool packs =
        precision == LL_INT16 && ROW_PARTS > 1; /* as those sets find signs in bytes */
    uint64_t lanes = 0;
    LL_UNROLL_FULLY
    for (size_t part = 0; part < ROW_PARTS; part += packs ? 2 : 1) {
        const uint64_t signs =
            packs ? vi8_negative_lanes(vi8_pack((vi16)row[part], (vi16)row[part + 1]))
            : precision == LL_INT8  ? vi8_negative_lanes(row[part])
            : precision == LL_INT16 ? vi16_negative_lanes((vi16)row[part])
                                    : vi32_negative_lanes((vi32)row[part]);
        lanes |= signs << part * ll_row_lanes(precision) / ROW_PARTS;
    }
    return lanes;
}

LL_INLINE uint64_t LL_ISA_NAME(decide_as)(const ll_row *llrs, size_t n_columns, uint64_t *bits,
                                          ll_precision precision) {
    vi8 smallest[ROW_PARTS];
    LL_UNROLL_FULLY
    for (size_t part = 0; part < ROW_PARTS; part++) {
        smallest[part] = LL_ISA_NAME(llr_splat)(1, precision);
    }
    for (size_t i = 0; i < n_columns; i++) {
        const vi8 *row = (const vi8 *)&llrs[i];
        LL_UNROLL_FULLY
        for (size_t part = 0; part < ROW_PARTS; part++) {
            const vi8 size = LL_ISA_NAME(size_of)(row[part], precision);
            smallest[part] = LL_ISA_NAME(size_min)(smallest[part], size, precision);
        }
        bits[i] = LL_ISA_NAME(sign_bits)(row, precision);
    }
    LL_UNROLL_FULLY
    for (size_t part = 0; part < ROW_PARTS; part++) {
        smallest[part] =
            LL_ISA_NAME(if_equal)(smallest[part], (vi8){0}, (vi8){0}, ~(vi8){0}, precision);
    }
    return LL_ISA_NAME(sign_bits)(smallest, precision);
}

/* Writes each column's hard decisions, and gives the lanes in which no LLR is 0. */
static uint64_t LL_ISA_NAME(decide_columns)(const ll_row *llrs, size_t n_columns,
                                            ll_precision precision, uint64_t *bits) {
    return precision == LL_INT8    ? LL_ISA_NAME(decide_as)(llrs, n_columns, bits, LL_INT8)
           : precision == LL_INT16 ? LL_ISA_NAME(decide_as)(llrs, n_columns, bits, LL_INT16)
                                   : LL_ISA_NAME(decide_as)(llrs, n_columns, bits, LL_FLOAT);
}
