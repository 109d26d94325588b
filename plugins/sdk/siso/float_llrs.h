/* What the arithmetics in float have in common. See <siso/names.h>. */

typedef vf32 LL_MAP(llr);
typedef vf32 LL_MAP(metric);

typedef struct {
    vf32 scale;
    float parameters[4];
} LL_MAP(constants);

LL_INLINE LL_MAP(constants)
    LL_MAP(constants_of)(const ll_map_pass *pass, const ll_pass_rows *rows, size_t part) {
    const float *scales = ll_lane_scales(rows);
    LL_MAP(constants) k = {.scale = vf32_splat(rows->scale)};
    if (scales) {
        memcpy(&k.scale, scales + part * LL_FLOATS, sizeof k.scale);
    }
    memcpy(k.parameters, pass->correction.parameters, sizeof k.parameters);
    return k;
}

LL_INLINE vf32 LL_MAP(add_llrs)(vf32 a, vf32 b) {
    return a + b;
}

LL_INLINE uint64_t LL_MAP(signs_of)(vf32 llr, uint64_t tie_bits) {
    const uint64_t negative = vi32_negative_lanes((vi32)(llr + 0.0F)); /* a sum is never -0 */
    const uint64_t positive = vi32_negative_lanes((vi32)(0.0F - llr));
    return ll_decisions(negative, positive ^ (((uint64_t)1 << LL_FLOATS) - 1), tie_bits);
}

LL_INLINE vf32 LL_MAP(pass_on)(const LL_MAP(constants) * k, vf32 extrinsic) {
    return vf32_clamp(extrinsic * k->scale, ll_soft_format_of(LL_FLOAT).extrinsic_limit);
}
