/* The primitives of plain.h in SSE4.1, AVX2 or AVX-512BW, by LL_VECTOR_BYTES. */

#if LL_VECTOR_BYTES == 16
#define LL_X86(name) _mm_##name
#define LL_X86_FLOATS __m128
#define LL_X86_INTEGERS __m128i
#elif LL_VECTOR_BYTES == 32
#define LL_X86(name) _mm256_##name
#define LL_X86_FLOATS __m256
#define LL_X86_INTEGERS __m256i
#elif defined(LL_EMULATE_AVX512)
#define LL_X86(name) simde_mm512_##name
#define LL_X86_FLOATS simde__m512
#define LL_X86_INTEGERS simde__m512i
#else
#define LL_X86(name) _mm512_##name
#define LL_X86_FLOATS __m512
#define LL_X86_INTEGERS __m512i
#endif

#define LL_UNARY(type, name, native, instruction)                                                  \
    LL_INLINE type name(type a) {                                                                  \
        return (type)LL_X86(instruction)((native)a);                                               \
    }
#define LL_BINARY(type, name, native, instruction)                                                 \
    LL_INLINE type name(type a, type b) {                                                          \
        return (type)LL_X86(instruction)((native)a, (native)b);                                    \
    }

/* clang-format off */
LL_BINARY(vf32, vf32_min, LL_X86_FLOATS, min_ps)
LL_BINARY(vf32, vf32_max, LL_X86_FLOATS, max_ps)
LL_UNARY(vf32, vf32_sqrt, LL_X86_FLOATS, sqrt_ps)
LL_BINARY(vu32, vu32_min, LL_X86_INTEGERS, min_epu32)
LL_BINARY(vi32, vi32_max, LL_X86_INTEGERS, max_epi32)
LL_BINARY(vu64, vu64_multiply_low_halves, LL_X86_INTEGERS, mul_epu32)

LL_BINARY(vu8, vu8_add_saturated, LL_X86_INTEGERS, adds_epu8)
LL_BINARY(vu8, vu8_subtract_saturated, LL_X86_INTEGERS, subs_epu8)
LL_BINARY(vu8, vu8_min, LL_X86_INTEGERS, min_epu8)
LL_BINARY(vu8, vu8_max, LL_X86_INTEGERS, max_epu8)
LL_BINARY(vu8, vu8_look_up, LL_X86_INTEGERS, shuffle_epi8)
LL_BINARY(vi8, vi8_add_saturated, LL_X86_INTEGERS, adds_epi8)
LL_UNARY(vi8, vi8_abs, LL_X86_INTEGERS, abs_epi8)
LL_BINARY(vi8, vi8_max, LL_X86_INTEGERS, max_epi8)

LL_BINARY(vu16, vu16_add_saturated, LL_X86_INTEGERS, adds_epu16)
LL_BINARY(vu16, vu16_subtract_saturated, LL_X86_INTEGERS, subs_epu16)
LL_BINARY(vu16, vu16_min, LL_X86_INTEGERS, min_epu16)
LL_BINARY(vu16, vu16_max, LL_X86_INTEGERS, max_epu16)
LL_BINARY(vi16, vi16_add_saturated, LL_X86_INTEGERS, adds_epi16)
LL_UNARY(vi16, vi16_abs, LL_X86_INTEGERS, abs_epi16)
LL_BINARY(vi16, vi16_min, LL_X86_INTEGERS, min_epi16)
LL_BINARY(vi16, vi16_max, LL_X86_INTEGERS, max_epi16)
LL_BINARY(vi16, vi16_multiply_q15, LL_X86_INTEGERS, mulhrs_epi16)

#undef LL_UNARY
#undef LL_BINARY

/* Packing works within 128-bit blocks, which leaves the two operands shuffled together. */
LL_INLINE LL_X86_INTEGERS LL_ISA_NAME(ll_unshuffle)(LL_X86_INTEGERS packed) {
/* clang-format on */
#if LL_VECTOR_BYTES == 16
    return packed;
#elif LL_VECTOR_BYTES == 32
    return _mm256_permute4x64_epi64(packed, 0xD8);
#else
    return LL_X86(permutexvar_epi64)((LL_X86_INTEGERS)(vu64){0, 2, 4, 6, 1, 3, 5, 7}, packed);
#endif
}

LL_INLINE vi16 vi16_pack(vi32 a, vi32 b) {
    return (vi16)LL_ISA_NAME(ll_unshuffle)(
        LL_X86(packs_epi32)((LL_X86_INTEGERS)a, (LL_X86_INTEGERS)b));
}

LL_INLINE vi8 vi8_pack(vi16 a, vi16 b) {
    return (vi8)LL_ISA_NAME(ll_unshuffle)(
        LL_X86(packs_epi16)((LL_X86_INTEGERS)a, (LL_X86_INTEGERS)b));
}

LL_INLINE vu32 vu32_even_words(vu32 a, vu32 b) {
    return (vu32)LL_X86(shuffle_ps)((LL_X86_FLOATS)a, (LL_X86_FLOATS)b, 0x88);
}

LL_INLINE vu32 vu32_odd_words(vu32 a, vu32 b) {
    return (vu32)LL_X86(shuffle_ps)((LL_X86_FLOATS)a, (LL_X86_FLOATS)b, 0xDD);
}

LL_INLINE vu32 vu32_swap_middles(vu32 a) {
    return (vu32)LL_X86(shuffle_ps)((LL_X86_FLOATS)a, (LL_X86_FLOATS)a, 0xD8);
}

#if LL_VECTOR_BYTES == 64
/* Only this set has it. It takes the low five bits of each pick. */
LL_INLINE vu16 vu16_permute(vu16 words, vu16 picks) {
    return (vu16)LL_X86(permutexvar_epi16)((LL_X86_INTEGERS)picks, (LL_X86_INTEGERS)words);
}
#endif

LL_INLINE vu8 vu8_repeat(const void *sixteen_bytes) {
#if LL_VECTOR_BYTES == 16
    return *(const vu8 *)sixteen_bytes;
#elif LL_VECTOR_BYTES == 32
    return (vu8)_mm256_broadcastsi128_si256(*(const __m128i *)sixteen_bytes);
#else
    return (vu8)LL_X86(broadcast_i32x4)(*(const __m128i *)sixteen_bytes);
#endif
}

#if LL_VECTOR_BYTES < 64
LL_INLINE uint64_t vi8_negative_lanes(vi8 a) {
    return (uint32_t)LL_X86(movemask_epi8)((LL_X86_INTEGERS)a);
}

LL_INLINE uint64_t vi16_negative_lanes(vi16 a) {
    return vi8_negative_lanes(vi8_pack(a, (vi16){0}));
}

LL_INLINE uint64_t vi32_negative_lanes(vi32 a) {
    return (uint32_t)LL_X86(movemask_ps)((LL_X86_FLOATS)a);
}
#else
LL_INLINE uint64_t vi8_negative_lanes(vi8 a) {
    return LL_X86(movepi8_mask)((LL_X86_INTEGERS)a);
}

LL_INLINE uint64_t vi16_negative_lanes(vi16 a) {
    return LL_X86(movepi16_mask)((LL_X86_INTEGERS)a);
}

LL_INLINE uint64_t vi32_negative_lanes(vi32 a) {
    return LL_X86(cmpgt_epi32_mask)((LL_X86_INTEGERS)(vi32){0}, (LL_X86_INTEGERS)a);
}
#endif

#undef LL_X86
#undef LL_X86_FLOATS
#undef LL_X86_INTEGERS
