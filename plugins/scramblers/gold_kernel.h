/* Adding 0 keeps an LLR of 0 from becoming -0. */
static void LL_ISA_NAME(flip_llrs)(const scrambling *plan, const ll_buffer *received, void *llrs) {
    const vf32 *in = received->data;
    vf32 *out = llrs;
    for (size_t i = 0; i < received->count; i++) {
        const float sign = 1 - 2 * (float)sequence_bit(plan, received->first + i);
        LL_UNROLL_FULLY
        for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
            *out++ = *in++ * sign + 0.0F;
        }
    }
}
