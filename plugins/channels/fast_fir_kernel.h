/* Six neighbouring paths for real samples, in three filters of three taps at half the rate (the
 * two-parallel fast FIR). With 0 and 1 for the even and odd gains H and samples X, they are
 * A = H0 X0, B = H1 X1 and C = (H0 + H1)(X0 + X1). Then y[2m] = A[m] + B[m - 1] and y[2m + 1] =
 * C[m] - A[m] - B[m]. All users share that last step, so each takes a quarter less arithmetic.
 *
 * `sums` is [m][filter][real, imaginary]. */

LL_INLINE void LL_ISA_NAME(add_half_filters)(const vf32 *gains, const vf32 *sent, size_t stride,
                                             size_t count, bool is_first, vf32 *sums) {
    vf32 g[6][FAST_PATHS / 2];
    vf32 x[3][FAST_PATHS / 2] = {{{0}}};
    LL_UNROLL_FULLY
    for (size_t i = 0; i < FAST_PATHS; i++) {
        const vf32 *even = gains + (i / 2 * 4 + i % 2) * SLICE_VECTORS;
        g[i % 2][i / 2] = even[0];
        g[2 + i % 2][i / 2] = even[2 * SLICE_VECTORS];
        g[4 + i % 2][i / 2] = even[0] + even[2 * SLICE_VECTORS];
    }
    for (size_t i = 0; i < count + FAST_PATHS - 1; i += 2, sums += 6) {
        LL_UNROLL_FULLY
        for (size_t filter = 0; filter < 3; filter++) {
            x[filter][2] = x[filter][1];
            x[filter][1] = x[filter][0];
        }
        x[0][0] = i < count ? sent[i * stride] : vf32_splat(0);
        x[1][0] = i + 1 < count ? sent[(i + 1) * stride] : vf32_splat(0);
        x[2][0] = x[0][0] + x[1][0];
        LL_UNROLL_FULLY
        for (size_t k = 0; k < 6; k++) {
            vf32 sum = g[k][2] * x[k / 2][2];
            if (!is_first) {
                sum += sums[k];
            }
            sums[k] = sum + g[k][1] * x[k / 2][1] + g[k][0] * x[k / 2][0];
        }
    }
}

LL_INLINE void LL_ISA_NAME(join_half_filters)(const vf32 *sums, size_t count, vf32 *out) {
    const size_t n_outputs = count + FAST_PATHS - 1;
    for (size_t component = 0; component < 2; component++) {
        const vf32 *abc = sums + component;
        vf32 earlier_b = {0};
        for (size_t i = 0; i < n_outputs; i += 2, abc += 6) {
            out[2 * i + component] += abc[0] + earlier_b;
            if (i + 1 < n_outputs) {
                out[2 * i + 2 + component] += abc[4] - abc[0] - abc[2];
            }
            earlier_b = abc[2];
        }
    }
}
