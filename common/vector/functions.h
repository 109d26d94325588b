/* Functions built on the primitives. They use no libm, so every CPU rounds them alike. */

LL_INLINE vf32 vf32_splat(float x) {
    return x - (vf32){0};
}

LL_INLINE vf32 vf32_abs(vf32 a) {
    return (vf32)((vu32)a & 0x7FFFFFFFU);
}

/* a + b, where possible on the multipliers, which some CPUs have beside their adders. */
LL_INLINE vf32 vf32_add_aside(vf32 a, vf32 b) {
#if LL_VECTOR_BYTES == 64 && !defined(LL_EMULATE_AVX512)
    return _mm512_fmadd_ps(a, vf32_splat(1), b);
#else
    return a + b;
#endif
}

/* Negates the lanes whose word in `signs` has its top bit set. */
LL_INLINE vf32 vf32_flip_sign(vf32 a, vu32 signs) {
    return (vf32)((vu32)a ^ (signs & 0x80000000U));
}

/* `condition` is the result of a comparison. */
LL_INLINE vf32 vf32_select(vi32 condition, vf32 if_true, vf32 if_false) {
    return (vf32)((condition & (vi32)if_true) | (~condition & (vi32)if_false));
}

/* flip_sign negates the lanes that are negative in `signs`, and if_equal is a == b ? yes : no.
 * AVX-512 does each in two operations, through a mask register, which compilers fail to see. */
#if LL_VECTOR_BYTES == 64 && !defined(LL_EMULATE_AVX512)
#define LL_MASKED_FUNCTIONS(bits, flip_sign, if_equal)                                             \
    LL_INLINE vi##bits flip_sign(vi##bits a, vi##bits signs) {                                     \
        return (vi##bits)_mm512_mask_sub_epi##bits((__m512i)a,                                     \
                                                   _mm512_movepi##bits##_mask((__m512i)signs),     \
                                                   _mm512_setzero_si512(), (__m512i)a);            \
    }                                                                                              \
    LL_INLINE vi##bits if_equal(vi##bits a, vi##bits b, vi##bits yes, vi##bits no) {               \
        return (vi##bits)_mm512_mask_blend_epi##bits(                                              \
            _mm512_cmpeq_epi##bits##_mask((__m512i)a, (__m512i)b), (__m512i)no, (__m512i)yes);     \
    }
#else
#define LL_MASKED_FUNCTIONS(bits, flip_sign, if_equal)                                             \
    LL_INLINE vi##bits flip_sign(vi##bits a, vi##bits signs) {                                     \
        const vu##bits ones = (vu##bits)(signs < 0);                                               \
        return (vi##bits)(((vu##bits)a ^ ones) - ones);                                            \
    }                                                                                              \
    LL_INLINE vi##bits if_equal(vi##bits a, vi##bits b, vi##bits yes, vi##bits no) {               \
        return no ^ ((vi##bits)(a == b) & (yes ^ no));                                             \
    }
#endif
LL_MASKED_FUNCTIONS(8, vi8_flip_sign, vi8_if_equal)
LL_MASKED_FUNCTIONS(16, vi16_flip_sign, vi16_if_equal)
#undef LL_MASKED_FUNCTIONS

LL_INLINE vf32 vf32_clamp(vf32 a, float limit) {
    return vf32_min(vf32_max(a, vf32_splat(-limit)), vf32_splat(limit));
}

/* True in lane i if bit i of `lanes` is set. */
LL_INLINE vi32 vi32_from_lanes(uint64_t lanes) {
    vu32 bit_of_lane = {0};
    LL_UNROLL_FULLY
    for (unsigned i = 0; i < LL_FLOATS; i++) {
        bit_of_lane[i] = 1U << i;
    }
    return (vi32)((bit_of_lane & (uint32_t)lanes) == bit_of_lane);
}

/* For one part of a slice: each lane's bit, in the place of the sign. The lower bits mean nothing.
 */
LL_INLINE vu32 vu32_sign_bits(uint64_t bits, size_t part) {
    const size_t first = part * LL_FLOATS;
    vu32 factors = {0};
    LL_UNROLL_FULLY
    for (size_t i = 0; i < LL_FLOATS; i++) {
        factors[i] = 1U << (31 - (first + i) % 32);
    }
    return factors * (uint32_t)(bits >> first / 32 * 32);
}

/* To nearest, ties to even, below 2^22: the sum has no bits left for a fraction. */
LL_INLINE vi32 vi32_round(vf32 a) {
    const vf32 shift = vf32_splat(0x1.8p23F);
    return (vi32)((vu32)(a + shift) - (vu32)shift);
}

/* From -87 to 87, with a relative error under 3e-7. */
LL_INLINE vf32 vf32_exp(vf32 x) {
    const vi32 octaves = vi32_round(x * 1.44269504F);
    const vf32 whole = vf32_from_integers(octaves);
    /* ln 2 in two parts, the first short enough for an exact product. */
    const vf32 r = (x - whole * 0x1.62e4p-1F) - whole * 0x1.7f7d1cp-20F;
    const vf32 r2 = r * r;
    const vf32 low = (r * (1.0F / 6) + 0.5F) * r2 + r;
    const vf32 high = (r * (1.0F / 120) + 1.0F / 24) + r2 * (1.0F / 720);
    return (vf32)((vu32)((high * (r2 * r2) + low) + 1.0F) + ((vu32)octaves << 23));
}

/* Of a positive normal number, with a relative error under 4e-7. */
LL_INLINE vf32 vf32_log(vf32 x) {
    const vi32 octaves = (vi32)((vu32)x - (vu32)vf32_splat(0.70710678F)) >> 23;
    const vf32 mantissa = (vf32)((vu32)x - ((vu32)octaves << 23));
    /* ln m = 2 artanh((m - 1) / (m + 1)) */
    const vf32 s = (mantissa - 1.0F) / (mantissa + 1.0F);
    const vf32 s2 = s * s;
    const vf32 series = ((s2 * (2.0F / 7) + 2.0F / 5) * s2 + 2.0F / 3) * s2 + 2.0F;
    return series * s + vf32_from_integers(octaves) * 0.69314718F;
}

/* e^-d for d from 0 up. It stops falling where it no longer counts beside 1. */
LL_INLINE vf32 vf32_exp_minus(vf32 d) {
    return vf32_exp(-vf32_min(d, vf32_splat(40)));
}

/* ln(1 + x) for x from 0 to 1, with an error under 1e-6. */
LL_INLINE vf32 vf32_log1p(vf32 x) {
    /* It is 2 artanh(x / (2 + x)); the last term is fitted to stand for the rest. */
    const vf32 s = x / (x + 2.0F);
    const vf32 s2 = s * s;
    return ((((s2 * 0.2444F + 2.0F / 7) * s2 + 2.0F / 5) * s2 + 2.0F / 3) * s2 + 2.0F) * s;
}

/* ln(1 + e^-d) for d from 0 up, with an error under 1e-6. */
LL_INLINE vf32 vf32_log1p_exp_minus(vf32 d) {
    return vf32_log1p(vf32_exp_minus(d));
}

/* Within an eighth of a turn of 0, with an error under 5e-7. */
LL_INLINE void vf32_sincos_eighth(vf32 x, vf32 *sine, vf32 *cosine) {
    const vf32 x2 = x * x;
    *sine = (((x2 * (-1.0F / 5040) + 1.0F / 120) * x2 - 1.0F / 6) * x2 + 1.0F) * x;
    *cosine = (((x2 * (1.0F / 40320) - 1.0F / 720) * x2 + 1.0F / 24) * x2 - 0.5F) * x2 + 1.0F;
}
