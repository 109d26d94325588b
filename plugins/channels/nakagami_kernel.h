static void LL_ISA_NAME(move_quantiles)(const power_law *law, slice *powers, size_t n_slices) {
    const float *logs = ((const quantile_table *)law)->logs;
    vf32 *power = (vf32 *)powers;
    for (size_t i = 0; i < n_slices * LL_VECTORS_PER_SLICE; i++) {
        const vf32 steps = (vf32_log(power[i]) - (float)LOWEST_LOG) * (float)STEPS_PER_UNIT;
        const vf32 place = vf32_min(vf32_max(steps, vf32_splat(0)), vf32_splat(N_STEPS));
        const vi32 index = vi32_truncate(place);
        vf32 below = {0};
        vf32 above = {0};
        LL_UNROLL_FULLY
        for (size_t lane = 0; lane < LL_FLOATS; lane++) {
            below[lane] = logs[index[lane]];
            above[lane] = logs[index[lane] + 1];
        }
        const vf32 fraction = place - vf32_from_integers(index);
        power[i] = vf32_exp(below + (above - below) * fraction);
    }
}
