/* Gives each of a bit's copies the sum of the others, plus `prior` unless that is NULL. It adds
 * those before and those after: taking a copy from the total would lose the rest if it is large. */
static void LL_ISA_NAME(add_other_copies)(const float *first, size_t n_copies, const float *prior,
                                          float *extrinsics) {
    const vf32 *copies = (const vf32 *)first;
    vf32 *out = (vf32 *)extrinsics;
    const size_t end = n_copies * LL_VECTORS_PER_SLICE;
    for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
        vf32 before = prior ? ((const vf32 *)prior)[part] : vf32_splat(0);
        for (size_t at = part; at < end; at += LL_VECTORS_PER_SLICE) {
            out[at] = before;
            before += vf32_clamp(copies[at], LL_SUMMABLE_LLR);
        }
        vf32 after = vf32_splat(0);
        for (size_t at = end + part; at > part;) {
            at -= LL_VECTORS_PER_SLICE;
            out[at] = vf32_clamp(out[at] + after, LL_LARGEST_EXTRINSIC);
            after += vf32_clamp(copies[at], LL_SUMMABLE_LLR);
        }
    }
}
