/* From latent normal numbers to what a plugin asked for. */

/* Q(x) for x from 0 up, with a relative error of about 1e-6 (Press and others, erfcc). */
LL_INLINE vf32 LL_ISA_NAME(gaussian_tail)(vf32 x) {
    static const float coefficients[] = {0.17087277F, -0.82215223F, 1.48851587F, -1.13520398F,
                                         0.27886807F, -0.18628806F, 0.09678418F, 0.37409196F,
                                         1.00002368F, -1.26551223F};
    const vf32 y = vf32_min(x, vf32_splat(8)) * (float)M_SQRT1_2;
    const vf32 t = 1.0F / (1.0F + 0.5F * y);
    vf32 sum = vf32_splat(0);
    LL_UNROLL_FULLY
    for (size_t i = 0; i < LL_COUNT(coefficients); i++) {
        sum = sum * t + coefficients[i];
    }
    return 0.5F * t * vf32_exp(sum - y * y);
}

/* A float has too few digits for a large word. Its last ones come from a hash of the latent number,
 * so that a plugin may use any bits of it. */
LL_INLINE vu32 LL_ISA_NAME(word_of)(vf32 latent, vf32 worsened) {
    const vf32 tail = LL_ISA_NAME(gaussian_tail)(vf32_abs(worsened));
    const vi32 from_end = vi32_truncate(vf32_min(tail * 0x1p32F, vf32_splat(0x1.fffffep30F)));
    vu32 hash = (vu32)latent * 0x9E3779B1U;
    hash = (hash ^ hash >> 15) * 0x85EBCA6BU;
    const vu32 last_digits = (hash >> 20) & (vu32)(from_end >= 1 << 20);
    return (vu32)from_end ^ last_digits ^ (vu32)(worsened > 0.0F);
}

/* In place. */
static void LL_ISA_NAME(convert_latents)(void *values, size_t n_slices, ll_draw draw, float scale,
                                         float shift) {
    vf32 *vectors = values;
    for (size_t i = 0; i < n_slices * LL_VECTORS_PER_SLICE; i++) {
        if (draw == LL_DRAW_NORMAL) {
            vectors[i] *= scale;
            continue;
        }
        const vu32 word = LL_ISA_NAME(word_of)(vectors[i], vectors[i] * scale + shift);
        if (draw == LL_DRAW_WORDS) {
            vectors[i] = (vf32)word;
        } else {
            vectors[i] = (vf32_from_integers((vi32)(word >> 9)) + 0.5F) * 0x1p-23F;
        }
    }
}
