#include <linkloom/sdk/decoder/rows.h>
#include <linkloom/sdk/decoder/soft_buffer.h>

#define LL_KERNELS <linkloom/sdk/decoder/rows_kernel.h>
#include <linkloom/sdk/each_isa.h>

const ll_row_kernels *ll_row_kernels_for(ll_isa isa, ll_precision precision) {
    return &(*LL_FOR_ISA(isa, kernels))[precision];
}

ll_row ll_certain_zero_row(ll_precision precision) {
    const float limit = ll_soft_format_of(precision).extrinsic_limit;
    ll_row row = {{0}};
    for (size_t lane = 0; lane < ll_row_lanes(precision); lane++) {
        if (precision == LL_INT8) {
            row.int8[lane] = (int8_t)limit;
        } else if (precision == LL_INT16) {
            row.int16[lane] = (int16_t)limit;
        } else {
            row.real[lane] = limit;
        }
    }
    return row;
}

void ll_move_floats(float *to, size_t to_width, const float *from, size_t from_width, size_t count,
                    const ll_lane_moves *moves) {
    for (size_t row = 0; row < count; row++, to += to_width, from += from_width) {
        for (size_t i = 0; i < moves->count; i++) {
            to[moves->to[i]] = from[moves->from[i]];
        }
    }
}
