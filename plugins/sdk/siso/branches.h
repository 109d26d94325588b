/* The two ends of a window's work: from LLRs to branch metrics, and from totals back to LLRs. */

LL_INLINE LL_MAP(metric) * LL_MAP(part_of)(ll_row *rows, size_t part) {
    return (LL_MAP(metric) *)rows + part;
}

/* One part of the rows of a pass. As a local copy, its members stay in registers. */
typedef struct {
    const LL_MAP(llr) * channel, *prior;
    LL_MAP(llr) * extrinsic, *posterior;
    const uint32_t *order;
    const uint64_t *tie_bits;
    uint64_t *input_signs, *posterior_signs;
    size_t part, n_exchanged_steps;
    bool holds_channel;
} LL_MAP(ends);

LL_INLINE LL_MAP(ends)
    LL_MAP(ends_of)(const ll_map_pass *pass, const ll_pass_rows *rows, size_t part) {
    return (LL_MAP(ends)){(const LL_MAP(llr) *)rows->channel + part,
                          (const LL_MAP(llr) *)rows->prior + part,
                          rows->extrinsic ? (LL_MAP(llr) *)rows->extrinsic + part : NULL,
                          rows->posterior ? (LL_MAP(llr) *)rows->posterior + part : NULL,
                          rows->order,
                          rows->coins,
                          rows->input_signs,
                          rows->posterior_signs,
                          part,
                          pass->request.n_exchanged_steps,
                          pass->request.extrinsic_holds_channel};
}

LL_SHARED __attribute__((noinline)) void LL_MAP(make_constants)(const ll_map_pass *pass,
                                                                const ll_pass_rows *rows,
                                                                LL_MAP(constants) k[LL_PARTS]) {
    for (size_t part = 0; part < LL_PARTS; part++) {
        k[part] = LL_MAP(constants_of)(pass, rows, part);
    }
}

LL_SHARED void LL_MAP(start_states)(const LL_MAP(constants) * k, ll_row *rows, size_t n_states,
                                    bool is_zero) {
    LL_MAP(metric) *states = LL_MAP(part_of)(rows, 0);
    for (size_t i = 0; i < n_states * LL_PARTS; i++) {
        states[i] = is_zero && i >= LL_PARTS ? LL_MAP(impossible)() : LL_MAP(certain)(k);
    }
}

LL_SHARED void LL_MAP(start_branch_metrics)(const ll_map_pass *pass, ll_row *branch_metrics) {
    for (size_t i = 0; i < LL_WINDOW_STEPS; i++, branch_metrics += pass->n_entries) {
        for (size_t part = 0; part < LL_PARTS; part++) {
            *LL_MAP(part_of)(branch_metrics + pass->tables.first_sum - 1, part) = LL_MAP(neutral)();
        }
    }
}

LL_SHARED void LL_MAP(make_branch_metrics)(const ll_map_pass *pass, const ll_pass_rows *rows,
                                           ll_window window, size_t n_sums,
                                           LL_MAP(metric) * branch_metrics) {
    const LL_MAP(ends) e = LL_MAP(ends_of)(pass, rows, window.part);
    const size_t n_bits = pass->request.trellis->n_bits;
    const size_t n_exchanged = pass->request.n_exchanged;
    const size_t stride = pass->n_entries * LL_PARTS;
    for (size_t bit = 0; bit < n_bits; bit++) {
        const size_t n_with_prior = bit < n_exchanged ? e.n_exchanged_steps : 0;
        LL_MAP(metric) *pair = &LL_AT(branch_metrics, 2 * bit);
        for (size_t t = window.first; t < window.first + window.count; t++, pair += stride) {
            LL_MAP(llr) llr = LL_AT(e.channel, t * n_bits + bit);
            if (t < n_with_prior) {
                llr = LL_MAP(add_llrs)(llr, LL_AT(e.prior, e.order[t * n_exchanged + bit]));
            }
            LL_MAP(split_llr)(llr, &LL_AT(pair, 0), &LL_AT(pair, 1));
        }
    }
    for (size_t i = 0; i < n_sums; i++) {
        const LL_MAP(metric) *left = &LL_AT(branch_metrics, pass->tables.sums[i].left);
        const LL_MAP(metric) *right = &LL_AT(branch_metrics, pass->tables.sums[i].right);
        LL_MAP(metric) *sum = &LL_AT(branch_metrics, pass->tables.first_sum + i);
        for (size_t at = 0; at < window.count * stride; at += stride) {
            sum[at] = LL_MAP(join_bits)(left[at], right[at]);
        }
    }
}

/* Of an exchanged step with an input and one parity. */
LL_INLINE LL_MAP(llr) LL_MAP(input_with_prior)(const LL_MAP(ends) * e, size_t t) {
    return LL_MAP(add_llrs)(LL_AT(e->channel, 2 * t), LL_AT(e->prior, e->order[t]));
}

/* Of any step with an input and one parity. */
LL_INLINE LL_MAP(llr) LL_MAP(input_llr)(const LL_MAP(ends) * e, size_t t) {
    return t < e->n_exchanged_steps ? LL_MAP(input_with_prior)(e, t) : LL_AT(e->channel, 2 * t);
}

#ifndef LL_HAS_SHORT_CUTS
LL_INLINE void LL_MAP(label_metrics)(LL_MAP(llr) input, LL_MAP(llr) parity,
                                     LL_MAP(metric) labels[4]) {
    LL_MAP(metric) inputs[2];
    LL_MAP(metric) parities[2];
    LL_MAP(split_llr)(input, &inputs[0], &inputs[1]);
    LL_MAP(split_llr)(parity, &parities[0], &parities[1]);
    LL_UNROLL_FULLY
    for (size_t label = 0; label < 4; label++) {
        labels[label] = LL_MAP(join_bits)(inputs[label / 2], parities[label % 2]);
    }
}

LL_INLINE LL_MAP(llr)
    LL_MAP(pass_on_totals)(const LL_MAP(constants) * k, LL_MAP(metric) zero, LL_MAP(metric) one) {
    return LL_MAP(pass_on)(k, LL_MAP(llr_of)(zero, one));
}
#endif
#undef LL_HAS_SHORT_CUTS

/* What butterflies need of such a step. Only the totals need the parity's own. */
LL_INLINE void LL_MAP(one_parity_metrics)(const LL_MAP(ends) * e, size_t t, bool for_totals,
                                          LL_MAP(metric) * branch_metrics) {
    const LL_MAP(llr) parity = LL_AT(e->channel, 2 * t + 1);
    LL_MAP(metric) labels[4];
    LL_MAP(label_metrics)(LL_MAP(input_llr)(e, t), parity, labels);
    LL_UNROLL_FULLY
    for (size_t label = 0; label < 4; label++) {
        LL_AT(branch_metrics, 5 + label) = labels[label];
    }
    if (for_totals) {
        LL_MAP(split_llr)(parity, &LL_AT(branch_metrics, 2), &LL_AT(branch_metrics, 3));
    }
}

LL_INLINE void LL_MAP(write_signs)(const LL_MAP(ends) * e, size_t exchanged, LL_MAP(llr) llr,
                                   uint64_t tie_bits, uint64_t *signs) {
    const size_t first_lane = LL_PARTS > 1 ? e->part * (sizeof llr / sizeof llr[0]) : 0;
    const uint64_t earlier_parts = first_lane ? signs[exchanged] : 0;
    signs[exchanged] = earlier_parts | LL_MAP(signs_of)(llr, tie_bits >> first_lane) << first_lane;
}

LL_INLINE void LL_MAP(write_posterior)(const LL_MAP(ends) * e, size_t exchanged, LL_MAP(llr) input,
                                       LL_MAP(llr) posterior) {
    if (e->posterior) {
        LL_AT(e->posterior, e->order[exchanged]) = posterior;
    }
    if (e->tie_bits) {
        const uint64_t tie_bits = e->tie_bits[exchanged];
        LL_MAP(write_signs)(e, exchanged, input, tie_bits, e->input_signs);
        LL_MAP(write_signs)(e, exchanged, posterior, tie_bits, e->posterior_signs);
    }
}

/* `input` is the sum of the channel's LLR and the prior, or NULL if it is not at hand. */
LL_INLINE void LL_MAP(write_totals)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                    size_t code_bit, size_t exchanged, const LL_MAP(llr) * input,
                                    LL_MAP(metric) zero, LL_MAP(metric) one) {
    const size_t row = e->order[exchanged];
    if (e->posterior || e->tie_bits) {
        const LL_MAP(llr) known =
            input ? *input : LL_MAP(add_llrs)(LL_AT(e->channel, code_bit), LL_AT(e->prior, row));
        LL_MAP(write_posterior)
        (e, exchanged, known, LL_MAP(add_llrs)(LL_MAP(llr_of)(zero, one), known));
    }
    if (e->extrinsic && e->holds_channel) {
        LL_AT(e->extrinsic, row) = LL_MAP(pass_on)(
            k, LL_MAP(add_llrs)(LL_MAP(llr_of)(zero, one), LL_AT(e->channel, code_bit)));
    } else if (e->extrinsic) {
        LL_AT(e->extrinsic, row) = LL_MAP(pass_on_totals)(k, zero, one);
    }
}

LL_SHARED void LL_MAP(write_llrs)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                                  const ll_pass_rows *rows, ll_window window,
                                  const LL_MAP(metric) * totals) {
    const LL_MAP(constants) k = *constants;
    const LL_MAP(ends) e = LL_MAP(ends_of)(pass, rows, window.part);
    const size_t n_bits = pass->request.trellis->n_bits;
    const size_t n_exchanged = pass->request.n_exchanged;
    for (size_t t = window.first; t < window.first + window.count; t++) {
        for (size_t bit = 0; bit < n_exchanged; bit++, totals += 2 * LL_PARTS) {
            LL_MAP(write_totals)
            (&k, &e, t * n_bits + bit, t * n_exchanged + bit, NULL, LL_AT(totals, 0),
             LL_AT(totals, 1));
        }
    }
}
