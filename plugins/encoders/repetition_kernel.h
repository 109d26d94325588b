/* Adds `n_copies` slices of LLRs that lie `stride` slices apart. Opposite certainties give 0. */
static void LL_ISA_NAME(add_copies)(const float *first, size_t n_copies, size_t stride, void *sum) {
    const vf32 *copies = (const vf32 *)first;
    LL_UNROLL_FULLY
    for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
        vf32 total = vf32_splat(0);
        for (size_t i = 0; i < n_copies; i++) {
            total += copies[i * stride * LL_VECTORS_PER_SLICE + part];
        }
        ((vf32 *)sum)[part] = vf32_select(vf32_abs(total) > 0, total, vf32_splat(0));
    }
}
