static void LL_ISA_NAME(map_levels)(const constellation *shape, const uint64_t *bits,
                                    size_t n_symbols, void *samples) {
    const size_t n_bits = shape->symbol_bits;
    const float unit = shape->grid_unit;
    const size_t stride = shape->axis_stride;
    const uint64_t inversion = shape->inversion;
    vf32 *out = samples;
    for (size_t slice = 0; slice < 2 * n_symbols; slice++) {
        const size_t axis = slice % 2;
        const uint64_t *axis_bits = bits + slice / 2 * n_bits + bit_of_axis(shape, axis, 0);
        for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
            vf32 level = vf32_splat(0);
            float middle = 1;
            for (size_t i = (n_bits + 1 - axis) / 2; i-- > 0;) {
                const vi32 ones =
                    vi32_from_lanes((axis_bits[stride * i] ^ inversion) >> part * LL_FLOATS);
                level = vf32_flip_sign(middle - level, (vu32)ones);
                middle *= 2;
            }
            *out++ = level * unit;
        }
    }
}
