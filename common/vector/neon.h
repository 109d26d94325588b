/* The primitives of plain.h in the NEON of 64-bit Arm. */

#define LL_BINARY(type, name, native, instruction)                                                 \
    LL_INLINE type name(type a, type b) {                                                          \
        return (type)instruction((native)a, (native)b);                                            \
    }

/* clang-format off */
LL_BINARY(vu32, vu32_min, uint32x4_t, vminq_u32)
LL_BINARY(vi32, vi32_max, int32x4_t, vmaxq_s32)

LL_BINARY(vu8, vu8_add_saturated, uint8x16_t, vqaddq_u8)
LL_BINARY(vu8, vu8_subtract_saturated, uint8x16_t, vqsubq_u8)
LL_BINARY(vu8, vu8_min, uint8x16_t, vminq_u8)
LL_BINARY(vu8, vu8_max, uint8x16_t, vmaxq_u8)
LL_BINARY(vu8, vu8_look_up, uint8x16_t, vqtbl1q_u8)
LL_BINARY(vi8, vi8_add_saturated, int8x16_t, vqaddq_s8)
LL_BINARY(vi8, vi8_max, int8x16_t, vmaxq_s8)

LL_BINARY(vu16, vu16_add_saturated, uint16x8_t, vqaddq_u16)
LL_BINARY(vu16, vu16_subtract_saturated, uint16x8_t, vqsubq_u16)
LL_BINARY(vu16, vu16_min, uint16x8_t, vminq_u16)
LL_BINARY(vu16, vu16_max, uint16x8_t, vmaxq_u16)
LL_BINARY(vi16, vi16_add_saturated, int16x8_t, vqaddq_s16)
LL_BINARY(vi16, vi16_min, int16x8_t, vminq_s16)
LL_BINARY(vi16, vi16_max, int16x8_t, vmaxq_s16)

#undef LL_BINARY

/* NEON's own minimum and maximum treat NaN and the sign of zero otherwise. */
LL_INLINE vf32 vf32_min(vf32 a, vf32 b) {
    /* clang-format on */
    return (vf32)vbslq_u32((uint32x4_t)(a < b), (uint32x4_t)a, (uint32x4_t)b);
}

LL_INLINE vf32 vf32_max(vf32 a, vf32 b) {
    return (vf32)vbslq_u32((uint32x4_t)(a > b), (uint32x4_t)a, (uint32x4_t)b);
}

LL_INLINE vf32 vf32_sqrt(vf32 a) {
    return (vf32)vsqrtq_f32((float32x4_t)a);
}

LL_INLINE vi8 vi8_abs(vi8 a) {
    return (vi8)vabsq_s8((int8x16_t)a);
}

LL_INLINE vi16 vi16_abs(vi16 a) {
    return (vi16)vabsq_s16((int16x8_t)a);
}

LL_INLINE vu64 vu64_multiply_low_halves(vu64 a, vu64 b) {
    return (vu64)vmull_u32(vmovn_u64((uint64x2_t)a), vmovn_u64((uint64x2_t)b));
}

LL_INLINE vu32 vu32_even_words(vu32 a, vu32 b) {
    return (vu32)vuzp1q_u32((uint32x4_t)a, (uint32x4_t)b);
}

LL_INLINE vu32 vu32_odd_words(vu32 a, vu32 b) {
    return (vu32)vuzp2q_u32((uint32x4_t)a, (uint32x4_t)b);
}

LL_INLINE vu32 vu32_swap_middles(vu32 a) {
    return (vu32){a[0], a[2], a[1], a[3]};
}

/* vqrdmulhq_s16 would saturate the square of -32768, which the other sets let wrap. */
LL_INLINE vi16 vi16_multiply_q15(vi16 a, vi16 b) {
    const int32x4_t low = vmull_s16(vget_low_s16((int16x8_t)a), vget_low_s16((int16x8_t)b));
    const int32x4_t high = vmull_high_s16((int16x8_t)a, (int16x8_t)b);
    return (vi16)vrshrn_high_n_s32(vrshrn_n_s32(low, 15), high, 15);
}

LL_INLINE vi16 vi16_pack(vi32 a, vi32 b) {
    return (vi16)vqmovn_high_s32(vqmovn_s32((int32x4_t)a), (int32x4_t)b);
}

LL_INLINE vi8 vi8_pack(vi16 a, vi16 b) {
    return (vi8)vqmovn_high_s16(vqmovn_s16((int16x8_t)a), (int16x8_t)b);
}

LL_INLINE vu8 vu8_repeat(const void *sixteen_bytes) {
    return (vu8)vld1q_u8(sixteen_bytes);
}

LL_INLINE uint64_t vi8_negative_lanes(vi8 a) {
    const vu8 weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t bits = (uint8x16_t)((vu8)(a < 0) & weights);
    return vaddv_u8(vget_low_u8(bits)) | (uint64_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

LL_INLINE uint64_t vi16_negative_lanes(vi16 a) {
    return vaddvq_u16((uint16x8_t)((vu16)(a < 0) & (vu16){1, 2, 4, 8, 16, 32, 64, 128}));
}

LL_INLINE uint64_t vi32_negative_lanes(vi32 a) {
    return vaddvq_u32((uint32x4_t)((vu32)(a < 0) & (vu32){1, 2, 4, 8}));
}
