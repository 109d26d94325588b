/* Puts a block of operands through every operation of the vector layer. */

#define EACH_VECTOR(type, name, operands, formula)                                                 \
    for (size_t i = 0; i < BLOCK_BYTES / sizeof(type); i++) {                                      \
        const type a = ((const type *)(operands)[0].bytes)[i];                                     \
        const type b = ((const type *)(operands)[1].bytes)[i];                                     \
        (void)b;                                                                                   \
        ((type *)next->bytes)[i] = (type)(formula);                                                \
    }                                                                                              \
    next = keep(results, #name)
#define UNARY(type, name, operands) EACH_VECTOR(type, name, operands, name(a))
#define BINARY(type, name, operands) EACH_VECTOR(type, name, operands, name(a, b))
/* Neighbouring vectors become one, so the order of the lanes is the same for any width. */
#define PACK(type, name, from, operands)                                                           \
    for (size_t i = 0; i < BLOCK_BYTES / sizeof(type); i++) {                                      \
        const from *pair = (const from *)(operands) + 2 * i;                                       \
        ((type *)next->bytes)[i] = name(pair[0], pair[1]);                                         \
    }                                                                                              \
    next = keep(results, #name)
#define LANES(type, name, operands)                                                                \
    for (size_t i = 0; i < BLOCK_BYTES / sizeof(type); i++) {                                      \
        const type a = ((const type *)(operands)[0].bytes)[i];                                     \
        next->words[0] |= name(a) << i * (sizeof a / sizeof a[0]);                                 \
    }                                                                                              \
    next = keep(results, #name)

LL_INLINE vf32 LL_ISA_NAME(turn)(vf32 moderate, size_t part) {
    vf32 parts[2];
    vf32_sincos_eighth(moderate / 111, &parts[0], &parts[1]);
    return parts[part];
}

static void LL_ISA_NAME(operate)(const operands *in, outcome *results) {
    block *next = results->blocks;
    BINARY(vf32, vf32_min, in->of_32);
    BINARY(vf32, vf32_max, in->of_32);
    UNARY(vf32, vf32_sqrt, in->positive);
    BINARY(vu32, vu32_min, in->of_32);
    BINARY(vi32, vi32_max, in->of_32);
    BINARY(vu64, vu64_multiply_low_halves, in->of_32);
    BINARY(vu32, vu32_even_words, in->of_32);
    BINARY(vu32, vu32_odd_words, in->of_32);
    UNARY(vu32, vu32_swap_middles, in->of_32);
    PACK(vi16, vi16_pack, vi32, in->of_32);
    PACK(vi8, vi8_pack, vi16, in->of_16);

    BINARY(vu8, vu8_min, in->of_8);
    BINARY(vu8, vu8_max, in->of_8);
    BINARY(vu8, vu8_add_saturated, in->of_8);
    BINARY(vu8, vu8_subtract_saturated, in->of_8);
    BINARY(vi8, vi8_max, in->of_8);
    UNARY(vi8, vi8_abs, in->of_8);
    BINARY(vi8, vi8_add_saturated, in->of_8);
    EACH_VECTOR(vu8, vu8_repeat, in->of_8, a ^ vu8_repeat(in->of_16));
    EACH_VECTOR(vu8, vu8_look_up, in->of_8,
                vu8_look_up(vu8_repeat(in->of_16), a & ((vu8)(a > 127) | 15)));

    BINARY(vu16, vu16_min, in->of_16);
    BINARY(vu16, vu16_max, in->of_16);
    BINARY(vu16, vu16_add_saturated, in->of_16);
    BINARY(vu16, vu16_subtract_saturated, in->of_16);
    BINARY(vi16, vi16_min, in->of_16);
    BINARY(vi16, vi16_max, in->of_16);
    UNARY(vi16, vi16_abs, in->of_16);
    BINARY(vi16, vi16_add_saturated, in->of_16);
    BINARY(vi16, vi16_multiply_q15, in->of_16);
#if LL_VECTOR_BYTES == 64
    BINARY(vu16, vu16_permute, in->of_16);
#else /* narrower sets lack it, so they state what it must give */
    for (size_t i = 0; i < BLOCK_BYTES / 2; i++) {
        next->halves[i] = in->of_16[0].halves[in->of_16[1].halves[i] % (BLOCK_BYTES / 2)];
    }
    next = keep(results, "vu16_permute");
#endif

    BINARY(vi8, vi8_flip_sign, in->of_8);
    BINARY(vi16, vi16_flip_sign, in->of_16);
    EACH_VECTOR(vi8, vi8_if_equal, in->of_8, vi8_if_equal(a & 3, b & 3, a, b));
    EACH_VECTOR(vi16, vi16_if_equal, in->of_16, vi16_if_equal(a & 3, b & 3, a, b));

    LANES(vi32, vi32_negative_lanes, in->of_32);
    LANES(vi16, vi16_negative_lanes, in->of_16);
    LANES(vi8, vi8_negative_lanes, in->of_8);

    EACH_VECTOR(vf32, vf32_splat, in->moderate, a + vf32_splat(in->moderate[1].reals[0]));
    BINARY(vf32, vf32_add_aside, in->moderate);
    UNARY(vf32, vf32_abs, in->of_32);
    EACH_VECTOR(vf32, vf32_flip_sign, in->of_32, vf32_flip_sign(a, (vu32)b));
    EACH_VECTOR(vf32, vf32_select, in->of_32, vf32_select(a <= b, a, b));
    EACH_VECTOR(vf32, vf32_clamp, in->of_32, vf32_clamp(a, 3));
    EACH_VECTOR(vi32, vi32_from_lanes, in->of_32,
                a & vi32_from_lanes(in->of_8[0].words[0] >> i * LL_FLOATS));
    EACH_VECTOR(vu32, vu32_sign_bits, in->of_32, a ^ vu32_sign_bits(in->of_8[0].words[0], i));
    UNARY(vf32, vi32_round, in->moderate);
    UNARY(vf32, vi32_truncate, in->moderate);
    UNARY(vi32, vf32_from_integers, in->of_32);
    UNARY(vf32, vf32_exp, in->moderate);
    UNARY(vf32, vf32_log, in->positive);
    UNARY(vf32, vf32_exp_minus, in->positive);
    EACH_VECTOR(vf32, vf32_log1p, in->moderate, vf32_log1p(vf32_abs(a) / 111));
    UNARY(vf32, vf32_log1p_exp_minus, in->positive);
    EACH_VECTOR(vf32, the sine of vf32_sincos_eighth, in->moderate, LL_ISA_NAME(turn)(a, 0));
    EACH_VECTOR(vf32, the cosine of vf32_sincos_eighth, in->moderate, LL_ISA_NAME(turn)(a, 1));
}
