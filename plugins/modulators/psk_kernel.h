/* Each binary digit of k turns the symbol by a fixed angle, so no lane needs a table of its own. */
static void LL_ISA_NAME(map_phases)(const constellation *shape, const uint64_t *bits,
                                    size_t n_symbols, void *samples) {
    const size_t n_bits = shape->symbol_bits;
    const size_t stride = (size_t)(n_bits == 1 ? 1 : 2) * LL_VECTORS_PER_SLICE;
    vf32 *out = samples;
    for (size_t i = 0; i < n_symbols; i++, bits += n_bits, out += stride) {
        for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
            uint64_t digit = bits[0] >> part * LL_FLOATS;
            vf32 re = vf32_select(vi32_from_lanes(digit), vf32_splat(-1), vf32_splat(1));
            vf32 im = vf32_splat(0);
            for (size_t bit = 1; bit < n_bits; bit++) {
                digit ^= bits[bit] >> part * LL_FLOATS;
                const size_t k = (size_t)1 << (n_bits - 1 - bit);
                const point turn = shape->points[k ^ k >> 1];
                const vi32 turns = vi32_from_lanes(digit);
                const vf32 turned_re = re * turn.re - im * turn.im;
                im = vf32_select(turns, re * turn.im + im * turn.re, im);
                re = vf32_select(turns, turned_re, re);
            }
            out[part] = re;
            if (n_bits > 1) {
                out[LL_VECTORS_PER_SLICE + part] = im;
            }
        }
    }
}
