/* Metrics as costs in LL_BITS_WIDE unsigned bits that saturate: a hopeless path stays hopeless.
 * See <siso/names.h>. These macros change it:
 *
 *   LL_CORRECTED       max* looks up its correction in a table
 *   LL_BOUNDED         with that, plain sums, which CPUs issue faster. The results are the same
 *                      where none overflows: see fits_bounded_costs in plan.c
 *   LL_COMPARES_ASIDE  the same results through other units of the CPU: see <siso/masks.h> */

#if LL_BITS_WIDE == 8
#define LL_PRECISION LL_INT8
#define LL_SIGNED(name) vi8_##name
#define LL_UNSIGNED(name) vu8_##name
#define LL_WORD(x) ((uint8_t)(x))
typedef vi8 LL_MAP(llr);
typedef vu8 LL_MAP(metric);
#else
#define LL_PRECISION LL_INT16
#define LL_SIGNED(name) vi16_##name
#define LL_UNSIGNED(name) vu16_##name
#define LL_WORD(x) ((uint16_t)(x))
typedef vi16 LL_MAP(llr);
typedef vu16 LL_MAP(metric);
#endif

enum {
#if defined(LL_CORRECTED) && LL_BITS_WIDE == 8
    LL_MAP(PERIOD) = 2, /* or the headroom takes too much of the range */
#else
    LL_MAP(PERIOD) = LL_BITS_WIDE == 8 ? 4 : 8,
#endif
#ifdef LL_CORRECTED
    LL_MAP(HAS_CHEAP_STEPS) = false
#else
    LL_MAP(HAS_CHEAP_STEPS) = true
#endif
};

typedef struct {
    vi16 scales[16 / LL_BITS_WIDE]; /* of bytes: for the even lanes, and for the odd ones */
    LL_MAP(llr) limit;              /* before scaling */
    vu8 table;
    LL_MAP(metric) headroom; /* what corrections may take from the best state */
} LL_MAP(constants);

LL_INLINE LL_MAP(constants)
    LL_MAP(constants_of)(const ll_map_pass *pass, const ll_pass_rows *rows, size_t part) {
    enum {
        N_LANES = LL_VECTOR_BYTES * 8 / LL_BITS_WIDE,
        IN_WORD = 16 / LL_BITS_WIDE
    };
    const ll_trellis *trellis = pass->request.trellis;
    const uint8_t *table = pass->correction.tables[LL_PRECISION];
    const size_t n_merges =
        (LL_MAP(PERIOD) + 1) * trellis->n_inputs + ll_trellis_memory(trellis) / 2;
    const ll_integer_scale all = ll_integer_scale_of(rows->scale, LL_PRECISION);
    LL_MAP(constants) k = {.table = vu8_repeat(table)};
    k.headroom += LL_WORD(n_merges * table[LL_CORRECTION_ENTRIES - 1]);
    k.limit = (LL_MAP(llr))((LL_MAP(metric)){0} + LL_WORD(all.limit));
    for (size_t i = 0; i < IN_WORD; i++) {
        k.scales[i] = (vi16){0} + all.factor;
    }
    const float *scales = ll_lane_scales(rows);
    for (size_t lane = 0; scales && lane < N_LANES; lane++) {
        const ll_integer_scale own =
            ll_integer_scale_of(scales[part * N_LANES + lane], LL_PRECISION);
        k.scales[lane % IN_WORD][lane / IN_WORD] = own.factor;
        k.limit[lane] = (__typeof__(k.limit[0]))own.limit;
    }
    return k;
}

LL_INLINE LL_MAP(metric) LL_MAP(neutral)(void) {
    return (LL_MAP(metric)){0};
}

LL_INLINE LL_MAP(metric) LL_MAP(certain)(const LL_MAP(constants) * k) {
    return k->headroom;
}

LL_INLINE LL_MAP(metric) LL_MAP(impossible)(void) {
#ifdef LL_BOUNDED
    return LL_MAP(neutral)() + LL_BARRED_COST;
#else
    return ~(LL_MAP(metric)){0};
#endif
}

LL_INLINE LL_MAP(llr) LL_MAP(add_llrs)(LL_MAP(llr) a, LL_MAP(llr) b) {
    return LL_SIGNED(add_saturated)(a, b);
}

LL_INLINE uint64_t LL_MAP(signs_of)(LL_MAP(llr) llr, uint64_t tie_bits) {
#ifdef LL_HAS_MASKS
    return LL_ISA_NAME(LL_JOIN(ll_decisions, LL_BITS_WIDE))(llr, tie_bits);
#else
    /* The most negative number wraps when 1 is taken from it, but it has its sign already. */
    const LL_MAP(llr) less = (LL_MAP(llr))((LL_MAP(metric))llr - 1);
#if LL_BITS_WIDE == 16 && LL_VECTOR_BYTES < 64 /* these find signs only in bytes */
    const size_t n_lanes = LL_VECTOR_BYTES / 2;
    const uint64_t both = vi8_negative_lanes(vi8_pack(llr, less));
    return ll_decisions(both & ((1U << n_lanes) - 1), both >> n_lanes, tie_bits);
#else
    return ll_decisions(LL_SIGNED(negative_lanes)(llr), LL_SIGNED(negative_lanes)(less), tie_bits);
#endif
#endif
}

LL_INLINE void LL_MAP(split_llr)(LL_MAP(llr) llr, LL_MAP(metric) * zero, LL_MAP(metric) * one) {
    const LL_MAP(metric) positive = (LL_MAP(metric))LL_SIGNED(max)(llr, (LL_MAP(llr)){0});
    *zero = positive - (LL_MAP(metric))llr;
    *one = positive;
}

LL_INLINE LL_MAP(metric) LL_MAP(extend)(LL_MAP(metric) a, LL_MAP(metric) b) {
#ifdef LL_BOUNDED
    return a + b;
#else
    return LL_UNSIGNED(add_saturated)(a, b);
#endif
}

LL_INLINE LL_MAP(metric) LL_MAP(join_bits)(LL_MAP(metric) a, LL_MAP(metric) b) {
    return LL_MAP(extend)(a, b);
}

LL_INLINE LL_MAP(metric)
    LL_MAP(max_star)(const LL_MAP(constants) * k, LL_MAP(metric) a, LL_MAP(metric) b) {
    (void)k;
#ifdef LL_COMPARES_ASIDE
    return LL_ISA_NAME(ll_min_aside)(a, b);
#elif !defined(LL_CORRECTED)
    return LL_UNSIGNED(min)(a, b);
#else
    /* The table runs backwards: far costs, and the high bytes of words, get its first entry, 0. */
    enum {
        SHIFT = LL_BITS_WIDE == 8 ? 0 : LL_INT16_TABLE_SHIFT
    };
    const LL_MAP(metric) least = LL_UNSIGNED(min)(a, b);
#if LL_VECTOR_BYTES == 64 /* it has one operation for both XORs, on more units than a maximum */
    const LL_MAP(metric) most = a ^ b ^ least;
#else
    const LL_MAP(metric) most = LL_UNSIGNED(max)(a, b);
#endif
    const LL_MAP(metric) reach = LL_MAP(neutral)() + ((LL_CORRECTION_ENTRIES << SHIFT) - 1);
    const LL_MAP(metric) nearness = LL_UNSIGNED(subtract_saturated)(reach, most - least) >> SHIFT;
    const LL_MAP(metric) correction = (LL_MAP(metric))vu8_look_up(k->table, (vu8)nearness);
#ifdef LL_BOUNDED
    return least - correction;
#else
    return LL_UNSIGNED(subtract_saturated)(least, correction);
#endif
#endif
}

LL_INLINE LL_MAP(metric) LL_MAP(better)(LL_MAP(metric) a, LL_MAP(metric) b) {
    return LL_UNSIGNED(min)(a, b);
}

LL_INLINE LL_MAP(metric) LL_MAP(base_of)(LL_MAP(metric) best) {
    return best;
}

LL_INLINE LL_MAP(metric)
    LL_MAP(normalize)(const LL_MAP(constants) * k, LL_MAP(metric) cost, LL_MAP(metric) base) {
    (void)k;
#ifdef LL_BOUNDED
    return cost - (base - k->headroom);
#elif defined(LL_CORRECTED)
    return LL_UNSIGNED(add_saturated)(cost - base, k->headroom);
#else
    return cost - base;
#endif
}

LL_INLINE LL_MAP(llr)
    LL_MAP(lead_up_to)(LL_MAP(metric) zero, LL_MAP(metric) one, LL_MAP(metric) limit) {
    return (LL_MAP(llr))(LL_UNSIGNED(min)(LL_UNSIGNED(subtract_saturated)(one, zero), limit) -
                         LL_UNSIGNED(min)(LL_UNSIGNED(subtract_saturated)(zero, one), limit));
}

LL_INLINE LL_MAP(llr) LL_MAP(llr_of)(LL_MAP(metric) zero, LL_MAP(metric) one) {
    return LL_MAP(lead_up_to)(zero, one, ~LL_MAP(neutral)() >> 1);
}

LL_INLINE LL_MAP(llr) LL_MAP(scaled)(const LL_MAP(constants) * k, LL_MAP(llr) llr) {
#if LL_BITS_WIDE == 8
    const vu16 low = (vu16)vi16_multiply_q15((vi16)((vu16)llr << 8) >> 8, k->scales[0]);
    const vu16 high = (vu16)vi16_multiply_q15((vi16)llr >> 8, k->scales[1]);
    return (vi8)((low & 0xFF) | high << 8);
#else
    return vi16_multiply_q15(llr, k->scales[0]);
#endif
}

LL_INLINE LL_MAP(llr) LL_MAP(pass_on)(const LL_MAP(constants) * k, LL_MAP(llr) extrinsic) {
    /* The lower limit comes first, as the most negative number has no negative. */
    return LL_MAP(scaled)(k, -LL_SIGNED(max)(-LL_SIGNED(max)(extrinsic, -k->limit), -k->limit));
}

#define LL_HAS_SHORT_CUTS

LL_INLINE LL_MAP(llr)
    LL_MAP(pass_on_totals)(const LL_MAP(constants) * k, LL_MAP(metric) zero, LL_MAP(metric) one) {
    return LL_MAP(scaled)(k, LL_MAP(lead_up_to)(zero, one, (LL_MAP(metric))k->limit));
}

/* No sum overflows, as a channel's LLR is never the most negative number. */
LL_INLINE void LL_MAP(label_metrics)(LL_MAP(llr) input, LL_MAP(llr) parity,
                                     LL_MAP(metric) labels[4]) {
    labels[3] = (LL_MAP(metric))LL_SIGNED(max)(input, (LL_MAP(llr)){0}) +
                (LL_MAP(metric))LL_SIGNED(max)(parity, (LL_MAP(llr)){0});
    labels[2] = labels[3] - (LL_MAP(metric))parity;
    labels[1] = labels[3] - (LL_MAP(metric))input;
    labels[0] = labels[1] - (LL_MAP(metric))parity;
}

#if LL_BITS_WIDE == 16 && !defined(LL_CORRECTED)
#define LL_HAS_SIGNED_STEPS
#endif
#include <linkloom/sdk/siso/pass.h>

#undef LL_BITS_WIDE
#undef LL_BOUNDED
#undef LL_COMPARES_ASIDE
#undef LL_PRECISION
#undef LL_SIGNED
#undef LL_UNSIGNED
#undef LL_WORD
