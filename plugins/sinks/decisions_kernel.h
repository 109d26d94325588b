/* The lanes of one slice that are below zero; and those that are neither below nor above. */
static uint64_t LL_ISA_NAME(decide)(const float *llrs, uint64_t *ties) {
    const vf32 *slice = (const vf32 *)llrs;
    uint64_t negative = 0;
    uint64_t positive = 0;
    LL_UNROLL_FULLY
    for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
        negative |= vi32_negative_lanes(slice[part] < 0) << part * LL_FLOATS;
        positive |= vi32_negative_lanes(slice[part] > 0) << part * LL_FLOATS;
    }
    *ties = ~(negative | positive);
    return negative;
}
