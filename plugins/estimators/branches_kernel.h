#define branch LL_ISA_NAME(branch)

/* One symbol at one antenna, in some lanes. */
typedef struct branch {
    vf32 y_re, y_im, g_re, g_im;
    vf32 power, variance;
} branch;

LL_INLINE branch LL_ISA_NAME(branch_at)(const branch_values *values, size_t symbol, size_t antenna,
                                        size_t part) {
    const branch_port *ports = values->shape->ports;
    const vf32 *y = (vf32 *)branch_slices(values, DATA, symbol, antenna) + part;
    const vf32 *g = (vf32 *)branch_slices(values, GAIN, symbol, antenna) + part;
    const vf32 variance = ((vf32 *)branch_slices(values, VARIANCE, symbol, antenna))[part];
    branch seen = {.y_re = y[0],
                   .y_im = ports[DATA].width == 2 ? y[LL_VECTORS_PER_SLICE] : vf32_splat(0),
                   .g_re = g[0],
                   .g_im = ports[GAIN].width == 2 ? g[LL_VECTORS_PER_SLICE] : vf32_splat(0),
                   .variance = vf32_min(vf32_max(variance, vf32_splat(LEAST_VARIANCE)),
                                        vf32_splat(1 / LEAST_VARIANCE))};
    seen.power = seen.g_re * seen.g_re + seen.g_im * seen.g_im;
    return seen;
}

/* 0 for a gain that is too small to have a phase. */
LL_INLINE vf32 LL_ISA_NAME(inverse_magnitude)(const branch *seen) {
    return vf32_select(seen->power > LEAST_VARIANCE, 1.0F / vf32_sqrt(seen->power), vf32_splat(0));
}
