/* exp(2 pi j phase / 2^32) */
LL_INLINE void LL_ISA_NAME(phasor)(vu32 phase, vf32 *re, vf32 *im) {
    const vu32 rounded = phase + (1U << 29);
    const vi32 rest = (vi32)(phase - (rounded & 0xC0000000U));
    vf32 sine;
    vf32 cosine;
    vf32_sincos_eighth(vf32_from_integers(rest) * (float)(M_PI * 0x1p-31), &sine, &cosine);
    const vi32 is_odd_quarter = (vi32)(rounded << 1) < 0;
    *re = vf32_flip_sign(vf32_select(is_odd_quarter, -sine, cosine), rounded);
    *im = vf32_flip_sign(vf32_select(is_odd_quarter, cosine, sine), rounded);
}
