/* One slice of output. `stride` slices lead from one tap's input to the next. */
LL_INLINE void LL_ISA_NAME(weigh_taps)(const window *w, const float *all_weights, slice *taps,
                                       size_t stride, size_t place, vf32 *out) {
    const float *weights = all_weights + place * w->n_taps;
    vf32 sums[LL_VECTORS_PER_SLICE] = {{0}};
    for (size_t tap = 0; tap < w->n_taps; tap++) {
        const vf32 *in = (vf32 *)taps[tap * stride];
        LL_UNROLL_FULLY
        for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
            sums[part] += in[part] * weights[tap];
        }
    }
    memcpy(out, sums, sizeof sums);
}

LL_INLINE void LL_ISA_NAME(filter_slice)(const window *w, const float *all_weights, slice *inputs,
                                         size_t stride, size_t position, vf32 *out) {
    LL_ISA_NAME(weigh_taps)
    (w, all_weights, inputs + window_start(w, position) * stride, stride, window_place(w, position),
     out);
}
