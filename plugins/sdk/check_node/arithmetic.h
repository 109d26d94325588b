/* Arithmetic on LLRs in any precision, which inlining makes a constant. A vi8 stands for a vector
 * of each. A size is the magnitude of an LLR. Internal: it may change. */

LL_INLINE vi8 LL_ISA_NAME(llr_splat)(float steps, ll_precision precision) {
    return precision == LL_INT8    ? (vi8)((vi8){0} + (int8_t)steps)
           : precision == LL_INT16 ? (vi8)((vi16){0} + (int16_t)steps)
                                   : (vi8)vf32_splat(steps);
}

/* int8 saturates at 127 either way, as -128 would favour one sign. */
LL_INLINE vi8 LL_ISA_NAME(llr_sum)(vi8 a, vi8 b, ll_precision precision) {
    return precision == LL_INT8    ? vi8_max(vi8_add_saturated(a, b), (vi8){0} - INT8_MAX)
           : precision == LL_INT16 ? (vi8)((vu16)a + (vu16)b)
                                   : (vi8)((vf32)a + (vf32)b);
}

LL_INLINE vi8 LL_ISA_NAME(llr_difference)(vi8 a, vi8 b, ll_precision precision) {
    return precision == LL_INT8    ? LL_ISA_NAME(llr_sum)(a, -b, precision)
           : precision == LL_INT16 ? (vi8)((vu16)a - (vu16)b)
                                   : (vi8)((vf32)a - (vf32)b);
}

LL_INLINE vi8 LL_ISA_NAME(size_of)(vi8 a, ll_precision precision) {
    return precision == LL_INT8    ? vi8_abs(a)
           : precision == LL_INT16 ? (vi8)vi16_abs((vi16)a)
                                   : (vi8)vf32_abs((vf32)a);
}

LL_INLINE vi8 LL_ISA_NAME(size_min)(vi8 a, vi8 b, ll_precision precision) {
    return precision == LL_INT8    ? (vi8)vu8_min((vu8)a, (vu8)b)
           : precision == LL_INT16 ? (vi8)vi16_min((vi16)a, (vi16)b)
                                   : (vi8)vf32_min((vf32)a, (vf32)b);
}

LL_INLINE vi8 LL_ISA_NAME(size_max)(vi8 a, vi8 b, ll_precision precision) {
    return precision == LL_INT8    ? vi8_max(a, b)
           : precision == LL_INT16 ? (vi8)vi16_max((vi16)a, (vi16)b)
                                   : (vi8)vf32_max((vf32)a, (vf32)b);
}

/* a == b ? yes : no */
LL_INLINE vi8 LL_ISA_NAME(if_equal)(vi8 a, vi8 b, vi8 yes, vi8 no, ll_precision precision) {
    return precision == LL_INT8    ? vi8_if_equal(a, b, yes, no)
           : precision == LL_INT16 ? (vi8)vi16_if_equal((vi16)a, (vi16)b, (vi16)yes, (vi16)no)
                                   : (vi8)vf32_select((vi32)a == (vi32)b, (vf32)yes, (vf32)no);
}

/* Negates the lanes where the top bit of `signs` is set. */
LL_INLINE vi8 LL_ISA_NAME(flip_sign)(vi8 a, vi8 signs, ll_precision precision) {
    return precision == LL_INT8    ? vi8_flip_sign(a, signs)
           : precision == LL_INT16 ? (vi8)vi16_flip_sign((vi16)a, (vi16)signs)
                                   : (vi8)vf32_flip_sign((vf32)a, (vu32)signs);
}

/* Puts a size into a ranking of the two smallest. */
LL_INLINE void LL_ISA_NAME(rank_size)(vi8 size, vi8 *smallest, vi8 *second,
                                      ll_precision precision) {
    const vi8 loser = LL_ISA_NAME(size_max)(*smallest, size, precision);
    *second = LL_ISA_NAME(size_min)(*second, loser, precision);
    *smallest = LL_ISA_NAME(size_min)(*smallest, size, precision);
}

/* What a rule knows of the check that it is at, for one vector of lanes. */
typedef struct LL_ISA_NAME(check) {
    const float *parameters;
    size_t number, degree;
    vi8 limit;
    /* The product of all the inputs' signs, in the top bit. A rule that puts it into its messages
     * itself clears it. */
    vi8 signs;
    vi8 *scratch;
    vi8 held[4]; /* the rule's own, which stay in registers */
} LL_ISA_NAME(check);
