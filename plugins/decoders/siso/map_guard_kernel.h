/* A pass on probabilities, with log-MAP for the frames that are beyond their range. Each frame is
 * judged by its own LLRs alone, so its result does not depend on its neighbours in the row. */

#define LL_ARITHMETIC ll_float
#define lane_masks LL_ISA_NAME(lane_masks)

typedef struct lane_masks {
    vi32 parts[LL_PARTS];
} lane_masks;

static size_t LL_ISA_NAME(count_lanes)(const lane_masks *masks) {
    int count = 0;
    for (size_t part = 0; part < LL_PARTS; part++) {
        count += __builtin_popcountll(vi32_negative_lanes(masks->parts[part]));
    }
    return (size_t)count;
}

/* Also copies the priors, since the extrinsics may take their place. */
static lane_masks LL_ISA_NAME(find_large_llrs)(const guarded_pass *guarded,
                                               const ll_pass_rows *rows, ll_row *priors) {
    const size_t n_code_bits = ll_trellis_length(guarded->probabilities.request.trellis);
    lane_masks large = {0};
    for (size_t bit = 0; bit < n_code_bits; bit++) {
        const vf32 *llrs = (const vf32 *)&rows->channel[bit];
        LL_UNROLL_FULLY
        for (size_t part = 0; part < LL_PARTS; part++) {
            large.parts[part] |= vf32_abs(llrs[part]) > MOST_CHANNEL_LLR;
        }
    }
    for (size_t i = 0; i < guarded->n_exchanged; i++) {
        const vf32 *llrs = (const vf32 *)&rows->prior[rows->order[i]];
        LL_UNROLL_FULLY
        for (size_t part = 0; part < LL_PARTS; part++) {
            ((vf32 *)&priors[i])[part] = llrs[part];
            large.parts[part] |= vf32_abs(llrs[part]) > MOST_PRIOR;
        }
    }
    return large;
}

static const vf32 *LL_ISA_NAME(channel_of)(const guarded_pass *guarded, const ll_pass_rows *rows,
                                           size_t exchanged) {
    const ll_pass_request *request = &guarded->probabilities.request;
    const size_t n_in_step = request->n_exchanged;
    const size_t step = n_in_step == 1 ? exchanged : exchanged / n_in_step;
    return (const vf32 *)&rows
        ->channel[step * request->trellis->n_bits + exchanged - step * n_in_step];
}

/* The pass marks a conflict among the other bits. One with the bit's own LLR shows here. */
static void LL_ISA_NAME(find_conflicts)(const guarded_pass *guarded, const ll_pass_rows *fast,
                                        lane_masks *found) {
    lane_masks conflicts = *found;
    for (size_t i = 0; i < guarded->n_exchanged; i++) {
        const vf32 *channel = LL_ISA_NAME(channel_of)(guarded, fast, i);
        LL_UNROLL_FULLY
        for (size_t part = 0; part < LL_PARTS; part++) {
            const vf32 own = channel[part] + ((const vf32 *)&fast->prior[i])[part];
            const vf32 others = ((const vf32 *)&fast->extrinsic[i])[part];
            conflicts.parts[part] |=
                (others >= CONFLICT_MARK) | ((vf32_min(own, others) < -MOST_CONFLICT) &
                                             (vf32_max(own, others) > MOST_CONFLICT));
        }
    }
    *found = conflicts;
}

LL_INLINE void LL_ISA_NAME(put_llrs)(ll_row *row, size_t part, vi32 kept, vf32 llrs) {
    vf32 *place = (vf32 *)row + part;
    *place = vf32_select(kept, *place, llrs);
}

LL_INLINE void LL_ISA_NAME(put_signs)(uint64_t *signs, size_t part, vi32 kept, vf32 llrs,
                                      uint64_t tie_bits) {
    const size_t first_lane = part * LL_FLOATS;
    const uint64_t lanes = vi32_negative_lanes(~kept) << first_lane;
    *signs ^= (*signs ^ LL_MAP(signs_of)(llrs, tie_bits >> first_lane) << first_lane) & lanes;
}

/* Fills in the caller's rows, but for the lanes that log-MAP has filled in. */
static void LL_ISA_NAME(deliver)(const guarded_pass *guarded, const ll_pass_rows *fast,
                                 lane_masks kept, const ll_pass_rows *callers) {
    ll_pass_rows rows; /* a decoder of the first release has no `lane_scales` */
    memcpy(&rows, callers, offsetof(ll_pass_rows, lane_scales));
    LL_MAP(constants) k[LL_PARTS];
    LL_MAP(make_constants)(guarded->logarithms, callers, k);
    const float channel_share = guarded->logarithms->request.extrinsic_holds_channel ? 1 : 0;
    for (size_t i = 0; i < guarded->n_exchanged; i++) {
        const vf32 *channel = LL_ISA_NAME(channel_of)(guarded, fast, i);
        LL_UNROLL_FULLY
        for (size_t part = 0; part < LL_PARTS; part++) {
            const vi32 mask = kept.parts[part];
            const vf32 own = channel[part] + ((const vf32 *)&fast->prior[i])[part];
            const vf32 others = ((const vf32 *)&fast->extrinsic[i])[part];
            if (rows.extrinsic) {
                const vf32 extrinsic = others + channel[part] * channel_share;
                LL_ISA_NAME(put_llrs)
                (&rows.extrinsic[rows.order[i]], part, mask, LL_MAP(pass_on)(&k[part], extrinsic));
            }
            if (rows.posterior) {
                LL_ISA_NAME(put_llrs)(&rows.posterior[rows.order[i]], part, mask, others + own);
            }
            if (rows.coins) {
                LL_ISA_NAME(put_signs)(&rows.input_signs[i], part, mask, own, rows.coins[i]);
                LL_ISA_NAME(put_signs)
                (&rows.posterior_signs[i], part, mask, others + own, rows.coins[i]);
            }
        }
        if (rows.coins) { /* no bit may be set past the row's lanes */
            rows.input_signs[i] &= UINT16_MAX;
            rows.posterior_signs[i] &= UINT16_MAX;
        }
    }
}

static void LL_ISA_NAME(run_guarded_pass)(const ll_pass *base, const ll_pass_rows *rows) {
    const guarded_pass *guarded = (const guarded_pass *)base;
    ll_row *priors = (ll_row *)((char *)rows->scratch + guarded->own_rows_at);
    const ll_pass_rows fast = {.size = sizeof fast,
                               .channel = rows->channel,
                               .order = guarded->in_order,
                               .prior = priors,
                               .extrinsic = priors + guarded->n_exchanged,
                               .scale = 1,
                               .scratch = rows->scratch};
    lane_masks beyond_range = LL_ISA_NAME(find_large_llrs)(guarded, rows, priors);
    const bool tries_probabilities =
        LL_ISA_NAME(count_lanes)(&beyond_range) < ll_row_lanes(LL_FLOAT);
    if (tries_probabilities) {
        LL_ISA_NAME(probability_pass)(&guarded->probabilities.pass, &fast);
        LL_ISA_NAME(find_conflicts)(guarded, &fast, &beyond_range);
    }
    if (LL_ISA_NAME(count_lanes)(&beyond_range)) {
        LL_MAP(pass)(&guarded->logarithms->pass, rows);
    }
    if (tries_probabilities) {
        LL_ISA_NAME(deliver)(guarded, &fast, beyond_range, rows);
    }
}

#undef lane_masks
#undef LL_ARITHMETIC
