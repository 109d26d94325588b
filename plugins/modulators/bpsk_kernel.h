static void LL_ISA_NAME(map_bits)(const constellation *shape, const uint64_t *bits,
                                  size_t n_symbols, void *samples) {
    (void)shape;
    vf32 *out = samples;
    for (size_t i = 0; i < n_symbols; i++) {
        const uint64_t word = bits[i];
        LL_UNROLL_FULLY
        for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
            *out++ = vf32_flip_sign(vf32_splat(1), vu32_sign_bits(word, part));
        }
    }
}
