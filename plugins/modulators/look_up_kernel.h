static void LL_ISA_NAME(look_up_points)(const constellation *shape, const uint64_t *bits,
                                        size_t n_symbols, void *samples) {
    const size_t n_bits = shape->symbol_bits;
    const bool is_complex = shape->alphabet.is_complex;
    const point *points = shape->points;
    float *out = samples;
    for (size_t i = 0; i < n_symbols; i++, bits += n_bits) {
        _Alignas(LL_ALIGNMENT) uint32_t labels[LL_LANES];
        for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
            vu32 label = {0};
            for (size_t bit = 0; bit < n_bits; bit++) {
                label = label << 1 | vu32_sign_bits(bits[bit], part) >> 31;
            }
            ((vu32 *)labels)[part] = label;
        }
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            *out++ = points[labels[lane]].re;
        }
        for (size_t lane = 0; is_complex && lane < LL_LANES; lane++) {
            *out++ = points[labels[lane]].im;
        }
    }
}
