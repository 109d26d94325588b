/* Operations on lanes of int16 or float, as `form` says. A vector has the type vu8 in either case.
 * An int16 LLR is never -32768, so it can be negated. A path metric is never negative: it is an
 * unsigned 16-bit integer, or a float that can be compared as an integer. */

/* ---- Lanes as bits ---- */

LL_INLINE vu8 splat(layout form, size_t value) {
    return form.is_float ? (vu8)((vu32){0} + (uint32_t)value) : (vu8)((vu16){0} + (uint16_t)value);
}

LL_INLINE vu8 blend(vu8 condition, vu8 if_true, vu8 if_false) {
    return (condition & if_true) | (~condition & if_false);
}

LL_INLINE vu8 shift_left(layout form, vu8 a, size_t count) {
    return form.is_float ? (vu8)((vu32)a << (int)count) : (vu8)((vu16)a << (int)count);
}

LL_INLINE vu8 shift_right(layout form, vu8 a, size_t count) {
    return form.is_float ? (vu8)((vu32)a >> (int)count) : (vu8)((vu16)a >> (int)count);
}

LL_INLINE vu8 top_bit(layout form, vu8 a) {
    return a & splat(form, (size_t)1 << (lane_bits(form) - 1));
}

LL_INLINE vu8 is_negative(layout form, vu8 a) {
    return form.is_float ? (vu8)((vi32)a >> 31) : (vu8)((vi16)a >> 15);
}

LL_INLINE vu8 is_equal(layout form, vu8 a, vu8 b) {
    return form.is_float ? (vu8)((vu32)a == (vu32)b) : (vu8)((vu16)a == (vu16)b);
}

LL_INLINE vu8 has_any_of(layout form, vu8 a, size_t bits) {
    return ~is_equal(form, a & splat(form, bits), (vu8){0});
}

/* Each byte holds its own index. */
LL_INLINE vu8 byte_numbers(void) {
    static const ll_row numbers = {
        {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
         22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43,
         44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63}};
    return *(const vu8 *)&numbers;
}

/* Lane i takes lane i ^ distance, which must lie in the same block. */
LL_INLINE vu8 exchange(layout form, vu8 a, size_t distance) {
    return vu8_look_up(a, (byte_numbers() % BLOCK_BYTES) ^ (uint8_t)(distance * lane_bytes(form)));
}

/* ---- LLRs ---- */

LL_INLINE vu8 magnitude(layout form, vu8 llr) {
    return form.is_float ? (vu8)vf32_abs((vf32)llr) : (vu8)vi16_abs((vi16)llr);
}

/* Negates the lanes in which the sign of `bits` is set. */
LL_INLINE vu8 flip_sign(layout form, vu8 llr, vu8 bits) {
    if (form.is_float) {
        return llr ^ top_bit(form, bits);
    }
    const vi16 ones = (vi16)is_negative(form, bits);
    return (vu8)(((vi16)llr ^ ones) - ones);
}

/* Arikan's f in its min-sum form: the smaller magnitude, with the product of the signs. */
LL_INLINE vu8 check_node(layout form, vu8 a, vu8 b) {
    return form.is_float ? (vu8)vf32_max(vf32_min((vf32)a, (vf32)b), -vf32_max((vf32)a, (vf32)b))
                         : (vu8)vi16_max(vi16_min((vi16)a, (vi16)b), -vi16_max((vi16)a, (vi16)b));
}

/* Arikan's g. */
LL_INLINE vu8 variable_node(layout form, vu8 a, vu8 b, vu8 bits) {
    a = flip_sign(form, a, bits);
    return form.is_float
               ? (vu8)((vf32)a + (vf32)b)
               : (vu8)vi16_max(vi16_add_saturated((vi16)a, (vi16)b), (vi16){0} - INT16_MAX);
}

/* ---- Path metrics ---- */

/* What it costs to decide for 0. */
LL_INLINE vu8 penalty(layout form, vu8 llr) {
    return magnitude(form, llr) & is_negative(form, llr);
}

LL_INLINE vu8 metric_sum(layout form, vu8 a, vu8 b) {
    return form.is_float ? (vu8)((vf32)a + (vf32)b) : (vu8)vu16_add_saturated((vu16)a, (vu16)b);
}

LL_INLINE vu8 metric_min(layout form, vu8 a, vu8 b) {
    return form.is_float ? (vu8)vu32_min((vu32)a, (vu32)b) : (vu8)vu16_min((vu16)a, (vu16)b);
}

LL_INLINE vu8 metric_max(layout form, vu8 a, vu8 b) {
    return form.is_float ? (vu8)vi32_max((vi32)a, (vi32)b) : (vu8)vu16_max((vu16)a, (vu16)b);
}

LL_INLINE vu8 is_at_most(layout form, vu8 a, vu8 b) {
    return is_equal(form, metric_min(form, a, b), a);
}

/* That of a place in the list that holds no path yet. */
LL_INLINE vu8 infinite_metric(layout form) {
    return form.is_float ? (vu8)vf32_splat(1e30F) : splat(form, UINT16_MAX);
}

/* An infinite metric stays so. */
LL_INLINE vu8 metric_difference(layout form, vu8 a, vu8 b) {
    if (form.is_float) {
        return (vu8)((vf32)a - (vf32)b);
    }
    return (vu8)((vu16)a - (vu16)b) | is_equal(form, a, infinite_metric(form));
}

/* The metric with its lowest bits cleared for a path's number, so that sorting moves both at once.
 * A float loses at most 6 of its 24 digits. An integer is cut off at an LLR of 32 or more, where a
 * path is e^32 times less likely than the best. */
LL_INLINE vu8 sort_key(layout form, vu8 metric, size_t list) {
    if (form.is_float) {
        return metric & ~splat(form, list - 1);
    }
    const size_t n_bits = (size_t)__builtin_ctzll(list);
    return shift_left(form, metric_min(form, metric, splat(form, 0xFFFFU >> n_bits)), n_bits);
}
