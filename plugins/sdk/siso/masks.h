/* What integer passes do with AVX-512's mask registers, which compilers would not use by
 * themselves. Each function gives the bits of its plain form. */

#undef LL_HAS_MASKS
#if LL_VECTOR_BYTES == 64 && !defined(LL_EMULATE_AVX512)
#define LL_HAS_MASKS

/* Intel's cores have two units for such vectors, and only the first can take a minimum or saturate
 * a sum. A comparison and a blend are one operation more, but they can run on the second. */
LL_INLINE vu8 LL_ISA_NAME(ll_min_aside)(vu8 a, vu8 b) {
    const __mmask64 is_less = _mm512_cmplt_epu8_mask((__m512i)b, (__m512i)a);
    return (vu8)_mm512_mask_blend_epi8(is_less, (__m512i)a, (__m512i)b);
}

/* As ll_decisions: a lane's bit is set if its LLR is below its tie bit. */
LL_INLINE uint64_t LL_ISA_NAME(ll_decisions_8)(vi8 llr, uint64_t tie_bits) {
    return _mm512_cmplt_epi8_mask((__m512i)llr,
                                  _mm512_maskz_mov_epi8(tie_bits, _mm512_set1_epi8(1)));
}

LL_INLINE uint64_t LL_ISA_NAME(ll_decisions_16)(vi16 llr, uint64_t tie_bits) {
    return _mm512_cmplt_epi16_mask(
        (__m512i)llr, _mm512_maskz_mov_epi16((__mmask32)tie_bits, _mm512_set1_epi16(1)));
}
#endif
