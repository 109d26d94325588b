#define cf32 LL_ISA_NAME(cf32)

typedef struct cf32 {
    vf32 re, im;
} cf32;

/* Value `index` of a port, counted through its positions and axes. */
LL_INLINE cf32 LL_ISA_NAME(value_at)(const float *port, size_t width, size_t index) {
    const vf32 *value = (const vf32 *)(port + index * width * LL_LANES);
    return (cf32){value[0], width == 2 ? value[LL_VECTORS_PER_SLICE] : vf32_splat(0)};
}

LL_INLINE cf32 LL_ISA_NAME(sample_at)(const arrivals *in, size_t t, size_t antenna) {
    return LL_ISA_NAME(value_at)(in->samples, in->sample_width, t * in->n_antennas + antenna);
}

LL_INLINE cf32 LL_ISA_NAME(gain_at)(const arrivals *in, size_t symbol, size_t antenna,
                                    size_t path) {
    const size_t index = (symbol * in->n_antennas + antenna) * in->n_paths + path;
    return in->gains ? LL_ISA_NAME(value_at)(in->gains, in->gain_width, index)
                     : (cf32){vf32_splat(1), vf32_splat(0)};
}

/* The inverse of a sample's noise variance. Noise below -120 dB would be lost in the rounding. */
LL_INLINE vf32 LL_ISA_NAME(weight_at)(const arrivals *in, size_t t, size_t antenna) {
    vf32 variance = vf32_splat(in->n0);
    if (in->variances) {
        const size_t index = ll_echo_variance_index(in->shape, t, antenna);
        variance = LL_ISA_NAME(value_at)(in->variances, 1, index).re;
    }
    return 1.0F / vf32_max(variance, vf32_splat(1e-12F));
}

/* Whether no frame of this vector needs another pass. */
LL_INLINE bool LL_ISA_NAME(are_done)(const ll_work *work, size_t first_lane) {
    const uint64_t lanes = UINT64_MAX >> (LL_LANES - LL_FLOATS);
    return (work->done >> first_lane & lanes) == lanes;
}

LL_INLINE void LL_ISA_NAME(fill)(float *port, size_t n_slices, float value) {
    for (size_t i = 0; i < n_slices; i++) {
        *(vf32 *)(port + i * LL_LANES) = vf32_splat(value);
    }
}
