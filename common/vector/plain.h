/* The primitives in plain C, for any CPU. They are the specification of the other sets. */

#define LL_WITHIN(x, low, high) ((x) < (low) ? (low) : (x) > (high) ? (high) : (x))
/* Not inlined: unrolled kernels would hold hundreds of these loops. */
#define LL_LANEWISE(type, name, operand, formula)                                                  \
    static __attribute__((noinline, unused)) type name(operand a, operand b) {                     \
        type result = {0};                                                                         \
        for (size_t i = 0; i < sizeof result / sizeof result[0]; i++) {                            \
            result[i] = (__typeof__(result[0]))(formula);                                          \
        }                                                                                          \
        return result;                                                                             \
    }
#define LL_WHOLE(type, name, formula)                                                              \
    LL_INLINE type name(type a, type b) {                                                          \
        return (type)(formula);                                                                    \
    }
#define LL_A_IF(condition) (((vi32)(condition) & (vi32)a) | (~(vi32)(condition) & (vi32)b))
/* Bit i of the result is set if lane i is negative. */
#define LL_NEGATIVE_LANES(type, name)                                                              \
    LL_INLINE uint64_t name(type a) {                                                              \
        uint64_t lanes = 0;                                                                        \
        for (size_t i = 0; i < sizeof a / sizeof a[0]; i++) {                                      \
            lanes |= (uint64_t)(a[i] < 0) << i;                                                    \
        }                                                                                          \
        return lanes;                                                                              \
    }

/* clang-format off */
LL_WHOLE(vf32, vf32_min, LL_A_IF(a < b))
LL_WHOLE(vf32, vf32_max, LL_A_IF(a > b))
LL_WHOLE(vu32, vu32_min, LL_A_IF(a < b))
LL_WHOLE(vi32, vi32_max, LL_A_IF(a > b))
LL_WHOLE(vu64, vu64_multiply_low_halves, (a & UINT32_MAX) * (b & UINT32_MAX))
LL_LANEWISE(vi16, vi16_pack, vi32, LL_WITHIN(i < 4 ? a[i & 3] : b[i & 3], INT16_MIN, INT16_MAX))
LL_LANEWISE(vi8, vi8_pack, vi16, LL_WITHIN(i < 8 ? a[i & 7] : b[i & 7], INT8_MIN, INT8_MAX))

LL_WHOLE(vu8, vu8_min, LL_A_IF(a < b))
LL_WHOLE(vu8, vu8_max, LL_A_IF(a > b))
LL_WHOLE(vu8, vu8_add_saturated, (a + b) | (vu8)(a + b < a))
LL_WHOLE(vu8, vu8_subtract_saturated, (a - b) & (vu8)(a > b))
LL_WHOLE(vi8, vi8_max, LL_A_IF(a > b))
LL_LANEWISE(vi8, vi8_add_saturated, vi8, LL_WITHIN(a[i] + b[i], INT8_MIN, INT8_MAX))
/* `a` repeats a table of 16 bytes. `b` is below 16, or from 128 up for a 0. */
LL_LANEWISE(vu8, vu8_look_up, vu8, b[i] < 16 ? a[b[i] & 15] : 0)

LL_WHOLE(vu16, vu16_min, LL_A_IF(a < b))
LL_WHOLE(vu16, vu16_max, LL_A_IF(a > b))
LL_WHOLE(vu16, vu16_add_saturated, (a + b) | (vu16)(a + b < a))
LL_WHOLE(vu16, vu16_subtract_saturated, (a - b) & (vu16)(a > b))
LL_WHOLE(vi16, vi16_min, LL_A_IF(a < b))
LL_WHOLE(vi16, vi16_max, LL_A_IF(a > b))
LL_LANEWISE(vi16, vi16_add_saturated, vi16, LL_WITHIN(a[i] + b[i], INT16_MIN, INT16_MAX))
LL_LANEWISE(vi16, vi16_multiply_q15, vi16, (a[i] * b[i] + 0x4000) >> 15)

LL_NEGATIVE_LANES(vi32, vi32_negative_lanes)
LL_NEGATIVE_LANES(vi16, vi16_negative_lanes)
LL_NEGATIVE_LANES(vi8, vi8_negative_lanes)

LL_INLINE vf32 vf32_sqrt(vf32 a) {
    return (vf32){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}
/* clang-format on */

/* These three work on each 16 bytes of a wider vector apart. */
LL_INLINE vu32 vu32_even_words(vu32 a, vu32 b) {
    return (vu32){a[0], a[2], b[0], b[2]};
}

LL_INLINE vu32 vu32_odd_words(vu32 a, vu32 b) {
    return (vu32){a[1], a[3], b[1], b[3]};
}

LL_INLINE vu32 vu32_swap_middles(vu32 a) {
    return (vu32){a[0], a[2], a[1], a[3]};
}

/* The most negative number stays as it is. */
LL_INLINE vi8 vi8_abs(vi8 a) {
    return vi8_max(a, (vi8)(-(vu8)a));
}

LL_INLINE vi16 vi16_abs(vi16 a) {
    return vi16_max(a, (vi16)(-(vu16)a));
}

LL_INLINE vu8 vu8_repeat(const void *sixteen_bytes) {
    return *(const vu8 *)sixteen_bytes;
}

#undef LL_WITHIN
#undef LL_LANEWISE
#undef LL_WHOLE
#undef LL_A_IF
#undef LL_NEGATIVE_LANES
