/* Between floats and integers, as C's casts do it. GCC has a builtin for that from version 9. */

#if defined(__clang__) || __GNUC__ >= 9
#define LL_TO_FLOATS(a) __builtin_convertvector(a, vf32)
#define LL_TO_INTEGERS(a) __builtin_convertvector(a, vi32)
#elif LL_VECTOR_BYTES == 64
#define LL_TO_FLOATS(a) _mm512_cvtepi32_ps((__m512i)(a))
#define LL_TO_INTEGERS(a) (vi32) _mm512_cvttps_epi32(a)
#elif LL_VECTOR_BYTES == 32
#define LL_TO_FLOATS(a) _mm256_cvtepi32_ps((__m256i)(a))
#define LL_TO_INTEGERS(a) (vi32) _mm256_cvttps_epi32(a)
#else
#define LL_TO_FLOATS(a) ((vf32){(float)(a)[0], (float)(a)[1], (float)(a)[2], (float)(a)[3]})
#define LL_TO_INTEGERS(a) ((vi32){(int)(a)[0], (int)(a)[1], (int)(a)[2], (int)(a)[3]})
#endif

LL_INLINE vf32 vf32_from_integers(vi32 a) {
    return LL_TO_FLOATS(a);
}

/* Towards zero, for what fits in 32 bits. */
LL_INLINE vi32 vi32_truncate(vf32 a) {
    return LL_TO_INTEGERS(a);
}

#undef LL_TO_FLOATS
#undef LL_TO_INTEGERS
