#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)

/* `odd` is turned by re + j im. */
LL_INLINE void LL_ISA_NAME(butterfly)(vf32 *even, vf32 *odd, float re, float im) {
    const vf32 turned_re = odd[0] * re - odd[1] * im;
    const vf32 turned_im = odd[0] * im + odd[1] * re;
    odd[0] = even[0] - turned_re;
    odd[1] = even[1] - turned_im;
    even[0] += turned_re;
    even[1] += turned_im;
}

/* Joins four transforms of `length` in two stages, with one pass over memory. */
LL_INLINE void LL_ISA_NAME(join_four)(const spectrum_plan *plan, vf32 *line, size_t length,
                                      size_t stride) {
    for (size_t i = 0; i < length; i++, line += 2) {
        const float *inner = plan->turns[2 * i * stride];
        const float *outer = plan->turns[i * stride];
        vf32 values[8];
        LL_UNROLL_FULLY
        for (size_t k = 0; k < 8; k++) {
            values[k] = line[k / 2 * 2 * length + k % 2];
        }
        LL_ISA_NAME(butterfly)(values, values + 2, inner[0], inner[1]);
        LL_ISA_NAME(butterfly)(values + 4, values + 6, inner[0], inner[1]);
        LL_ISA_NAME(butterfly)(values, values + 4, outer[0], outer[1]);
        LL_ISA_NAME(butterfly)(values + 2, values + 6, -outer[1], outer[0]);
        LL_UNROLL_FULLY
        for (size_t k = 0; k < 8; k++) {
            line[k / 2 * 2 * length + k % 2] = values[k];
        }
    }
}

/* In place, from bins in bit-reversed order. It goes depth first, to stay in cache. */
static void LL_ISA_NAME(transform)(const spectrum_plan *plan, vf32 *line, size_t length,
                                   size_t stride) {
    const size_t quarter = length / 4;
    for (size_t k = 0; k < 4; k++) {
        vf32 *part = line + 2 * k * quarter;
        if (quarter == 2) {
            LL_ISA_NAME(butterfly)(part, part + 2, 1, 0);
        } else if (quarter == 4) {
            LL_ISA_NAME(join_four)(plan, part, 1, 0);
        } else {
            LL_ISA_NAME(transform)(plan, part, quarter, 4 * stride);
        }
    }
    LL_ISA_NAME(join_four)(plan, line, quarter, stride);
}

/* The period's first half ends the piece, and its second half is carried to the next. */
static void LL_ISA_NAME(synthesize)(const generator *source, const piece *next, slice *normals,
                                    void *scratch) {
    const spectrum_plan *plan = source->plan;
    const size_t n_values = 2 * source->piece_length;
    vf32 *line = scratch;
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        const vf32 *drawn = (vf32 *)normals + part;
        memset(line, 0, 2 * plan->period * sizeof *line);
        for (size_t i = 0; i < plan->n_lines; i++, drawn += 2 * SLICE_VECTORS) {
            line[2 * plan->lines[i].place] = drawn[0] * plan->lines[i].amplitude;
            line[2 * plan->lines[i].place + 1] = drawn[SLICE_VECTORS] * plan->lines[i].amplitude;
        }
        LL_ISA_NAME(transform)(plan, line, plan->period, 1);
        vf32 *out = (vf32 *)next->samples + part;
        vf32 *carried = (vf32 *)next->carried + part;
        for (size_t i = 0; !source->carried_slices && i < n_values; i++) {
            out[i * SLICE_VECTORS] = line[i];
        }
        for (size_t i = 0; i < source->carried_slices; i++) {
            out[i * SLICE_VECTORS] = carried[i * SLICE_VECTORS] + line[i] * plan->window[i / 2];
            carried[i * SLICE_VECTORS] = line[n_values + i] * plan->window[(n_values + i) / 2];
        }
    }
}

#undef SLICE_VECTORS
