#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)

LL_INLINE void LL_ISA_NAME(add_and_subtract)(vf32 *even, vf32 *odd, vf32 re, vf32 im) {
    odd[0] = even[0] - re;
    odd[1] = even[1] - im;
    even[0] += re;
    even[1] += im;
}

/* `odd` is turned by re + j im. */
LL_INLINE void LL_ISA_NAME(butterfly)(vf32 *even, vf32 *odd, float re, float im) {
    LL_ISA_NAME(add_and_subtract)(even, odd, odd[0] * re - odd[1] * im, odd[0] * im + odd[1] * re);
}

/* Joins four transforms of `length` in two stages, with one pass over memory. Only the first
 * `count` values of each are wanted. */
LL_INLINE void LL_ISA_NAME(join_four)(const spectrum_plan *plan, vf32 *line, size_t length,
                                      size_t count, size_t stride) {
    for (size_t i = 0; i < count; i++, line += 2) {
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

/* Weighs the normal numbers of two or four bins. A transform so short needs no products. */
LL_INLINE void LL_ISA_NAME(transform_few)(const spectral_line *bins, const vf32 *normals,
                                          size_t length, vf32 *line) {
    vf32 v[8];
    LL_UNROLL_FULLY
    for (size_t k = 0; k < 2 * length; k++) {
        v[k] =
            normals[(2 * (size_t)bins[k / 2].draw + k % 2) * SLICE_VECTORS] * bins[k / 2].amplitude;
    }
    LL_ISA_NAME(add_and_subtract)(v, v + 2, v[2], v[3]);
    if (length == 4) {
        LL_ISA_NAME(add_and_subtract)(v + 4, v + 6, v[6], v[7]);
        LL_ISA_NAME(add_and_subtract)(v, v + 4, v[4], v[5]);
        LL_ISA_NAME(add_and_subtract)(v + 2, v + 6, -v[7], v[6]);
    }
    LL_UNROLL_FULLY
    for (size_t k = 0; k < 2 * length; k++) {
        line[k] = v[k];
    }
}

/* Gives the first `n_wanted` values, at least. It goes depth first, to stay in cache. */
static void LL_ISA_NAME(transform)(const spectrum_plan *plan, const spectral_line *bins,
                                   const vf32 *normals, size_t length, size_t n_wanted,
                                   size_t stride, vf32 *line) {
    const size_t quarter = length / 4;
    for (size_t first = 0; first < length; first += quarter) {
        if (quarter == 2) {
            LL_ISA_NAME(transform_few)(bins + first, normals, 2, line + 2 * first);
        } else if (quarter == 4) {
            LL_ISA_NAME(transform_few)(bins + first, normals, 4, line + 2 * first);
        } else {
            LL_ISA_NAME(transform)
            (plan, bins + first, normals, quarter, n_wanted, 4 * stride, line + 2 * first);
        }
    }
    LL_ISA_NAME(join_four)(plan, line, quarter, smaller(n_wanted, quarter), stride);
}

/* The period's first half ends the piece, and its second half is carried to the next. What is
 * carried lies part after part, which spares the cache. */
static void LL_ISA_NAME(synthesize)(const generator *source, const piece *next,
                                    wanted_samples wanted, slice *normals, void *scratch) {
    const spectrum_plan *plan = source->plan;
    const size_t half = plan->period / 2;
    const size_t n_carried_slices = source->carried_slices;
    vf32 *line = scratch;
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        LL_ISA_NAME(transform)
        (plan, plan->lines, (vf32 *)normals + part, plan->period,
         wanted.n_carried ? plan->period : wanted.n_given, 1, line);
        vf32 *out = (vf32 *)next->samples + part;
        vf32 *carried = (vf32 *)next->carried + part * n_carried_slices;
        for (size_t i = 0; !n_carried_slices && i < 2 * wanted.n_given; i++) {
            out[i * SLICE_VECTORS] = line[i];
        }
        for (size_t i = 0; n_carried_slices && i < 2 * wanted.n_given; i++) {
            out[i * SLICE_VECTORS] = carried[i] + line[i] * plan->window[i / 2];
        }
        for (size_t i = 0; i < 2 * wanted.n_carried; i++) {
            carried[i] = line[2 * half + i] * plan->window[half + i / 2];
        }
    }
}

#undef SLICE_VECTORS
