/* The recursions of <siso/recursions.h> for the extrinsics of both bits of a code of rate 1/2, as a
 * loop wants them. The butterflies are sorted by what they send, so the four branch metrics and the
 * four totals stay in registers for any number of states.
 *
 * A plain code has its input as a third bit. That is the lowest bit of the next state, so its
 * metric joins that state's. */

/* Each by the bit's value. */
typedef struct {
    LL_MAP(metric) input[2], first[2], second[2];
} LL_MAP(bit_metrics);

LL_INLINE LL_MAP(bit_metrics)
    LL_MAP(bit_metrics_of)(const LL_MAP(ends) * e, size_t t, bool has_prior, size_t n_bits) {
    LL_MAP(bit_metrics) m = {0};
    LL_MAP(llr) input = LL_AT(e->channel, t * n_bits);
    if (has_prior) {
        input = LL_MAP(add_llrs)(input, LL_AT(e->prior, e->order[t * n_bits]));
    }
    LL_MAP(split_llr)(input, &m.input[0], &m.input[1]);
    LL_MAP(split_llr)
    (n_bits == 2 ? input : LL_AT(e->channel, t * n_bits + 1), &m.first[0], &m.first[1]);
    LL_MAP(split_llr)(LL_AT(e->channel, t * n_bits + n_bits - 1), &m.second[0], &m.second[1]);
    return m;
}

LL_INLINE LL_MAP(metric) * LL_MAP(state_at)(LL_MAP(metric) * states, size_t offset) {
    return (LL_MAP(metric) *)((char *)states + offset);
}

LL_SHARED __attribute__((noinline)) void
LL_MAP(backward_sorted)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                        ll_window window, const LL_MAP(arrays) * a) {
    const size_t n_bits = pass->request.trellis->n_bits;
    const LL_MAP(constants) k = *constants;
    const LL_MAP(ends) e = LL_MAP(ends_of)(pass, a->rows, window.part);
    const size_t n_states = pass->tables.n_states;
    const bool has_prior = pass->request.n_without_prior < n_bits;
    const ll_sorted_butterfly *sorted = pass->sorted_butterflies;
    LL_MAP(metric) *beta = &LL_AT(a->betas, window.count * n_states);
    for (size_t s = 0; s < n_states; s++) {
        LL_AT(beta, s) = LL_AT(a->last_beta, s);
    }
    for (size_t i = window.count; i-- > 0;) {
        const size_t t = window.first + i;
        const LL_MAP(bit_metrics) m = LL_MAP(bit_metrics_of)(&e, t, has_prior, n_bits);
        LL_MAP(metric) *next = i == 0 && a->first_beta ? a->first_beta : beta - n_states * LL_PARTS;
        const ll_sorted_butterfly *butterfly = sorted;
        LL_UNROLL_FULLY
        for (size_t differ = 0; differ < 2; differ++) {
            const LL_MAP(metric) straight = LL_MAP(join_bits)(m.first[0], m.second[differ]);
            const LL_MAP(metric) crossing = LL_MAP(join_bits)(m.first[1], m.second[1 - differ]);
            size_t n_left = n_states / 4;
            do {
                const ll_sorted_butterfly at = *butterfly++;
                LL_MAP(metric) even = LL_MAP(loaded)(beta, at.even);
                LL_MAP(metric) odd = LL_MAP(loaded)(beta, at.even + sizeof(ll_row));
                if (n_bits == 3) {
                    even = LL_MAP(extend)(even, m.input[0]);
                    odd = LL_MAP(extend)(odd, m.input[1]);
                }
                *LL_MAP(state_at)(next, at.upper) =
                    LL_MAP(either)(&k, even, straight, odd, crossing);
                *LL_MAP(state_at)(next, at.lower) =
                    LL_MAP(either)(&k, even, crossing, odd, straight);
            } while (--n_left);
        }
        if (t % LL_MAP(PERIOD) == 0) {
            LL_MAP(normalize_all)(&k, next, n_states, LL_PARTS);
        }
        beta = next;
    }
}

/* Of one step: the paths by the two bits that they send, and by the input. No bit's own metric is
 * in its totals. */
typedef struct {
    LL_MAP(metric) by_bits[2][2], by_input[2];
} LL_MAP(step_totals);

LL_INLINE void LL_MAP(gather)(const LL_MAP(constants) * k, LL_MAP(metric) * total,
                              LL_MAP(metric) paths, bool is_first) {
    *total = is_first ? paths : LL_MAP(max_star)(k, *total, paths);
}

typedef struct {
    const LL_MAP(metric) * alpha, *beta;
    LL_MAP(metric) * next;
    LL_MAP(bit_metrics) metrics;
    size_t n_bits;
} LL_MAP(half_step);

LL_INLINE void LL_MAP(cross_butterfly)(const LL_MAP(constants) * k, const LL_MAP(half_step) * step,
                                       ll_sorted_butterfly at, size_t differ, bool is_first,
                                       LL_MAP(step_totals) * totals) {
    const LL_MAP(bit_metrics) *m = &step->metrics;
    const LL_MAP(metric) gammas[2] = {LL_MAP(join_bits)(m->first[0], m->second[differ]),
                                      LL_MAP(join_bits)(m->first[1], m->second[1 - differ])};
    const LL_MAP(metric) upper = LL_MAP(loaded)(step->alpha, at.upper);
    const LL_MAP(metric) lower = LL_MAP(loaded)(step->alpha, at.lower);
    LL_MAP(metric) ahead[2];
    LL_UNROLL_FULLY
    for (size_t odd = 0; odd < 2; odd++) {
        const size_t offset = at.even + odd * sizeof(ll_row);
        LL_MAP(metric) alpha = LL_MAP(either)(k, upper, gammas[odd], lower, gammas[1 - odd]);
        ahead[odd] = LL_MAP(loaded)(step->beta, offset);
        if (step->n_bits == 3) {
            LL_MAP(gather)
            (k, &totals->by_input[odd], LL_MAP(extend)(alpha, ahead[odd]), is_first && !differ);
            alpha = LL_MAP(extend)(alpha, m->input[odd]);
            ahead[odd] = LL_MAP(extend)(ahead[odd], m->input[odd]);
        }
        *LL_MAP(state_at)(step->next, offset) = alpha;
    }
    LL_UNROLL_FULLY
    for (size_t first = 0; first < 2; first++) {
        LL_MAP(gather)
        (k, &totals->by_bits[first][first ^ differ],
         LL_MAP(either)(k, upper, ahead[first], lower, ahead[1 - first]), is_first);
    }
}

LL_SHARED __attribute__((noinline)) void LL_MAP(forward_sorted)(const ll_map_pass *pass,
                                                                const LL_MAP(constants) * constants,
                                                                ll_window window,
                                                                const LL_MAP(arrays) * a) {
    const size_t n_bits = pass->request.trellis->n_bits;
    const LL_MAP(constants) k = *constants;
    const LL_MAP(ends) e = LL_MAP(ends_of)(pass, a->rows, window.part);
    const size_t n_states = pass->tables.n_states;
    const bool has_prior = pass->request.n_without_prior < n_bits;
    const ll_sorted_butterfly *sorted = pass->sorted_butterflies;
    LL_MAP(metric) *out = a->totals;
    for (size_t i = 0; i < window.count; i++, out += 2 * n_bits * LL_PARTS) {
        const size_t t = window.first + i;
        const LL_MAP(half_step) step = {.alpha = &LL_AT(a->alpha, i % 2 * n_states),
                                        .beta = &LL_AT(a->betas, (i + 1) * n_states),
                                        .next = &LL_AT(a->alpha, (i + 1) % 2 * n_states),
                                        .metrics = LL_MAP(bit_metrics_of)(&e, t, has_prior, n_bits),
                                        .n_bits = n_bits};
        LL_MAP(step_totals) totals = {0};
        LL_MAP(cross_butterfly)(&k, &step, sorted[0], 0, true, &totals);
        LL_MAP(cross_butterfly)(&k, &step, sorted[n_states / 4], 1, true, &totals);
        for (size_t j = 1; j < n_states / 4; j++) {
            LL_MAP(cross_butterfly)(&k, &step, sorted[j], 0, false, &totals);
            LL_MAP(cross_butterfly)(&k, &step, sorted[n_states / 4 + j], 1, false, &totals);
        }
        if (t % LL_MAP(PERIOD) == 0) {
            LL_MAP(normalize_all)(&k, step.next, n_states, LL_PARTS);
        }
        const LL_MAP(bit_metrics) *m = &step.metrics;
        LL_UNROLL_FULLY
        for (size_t value = 0; value < 2; value++) {
            if (n_bits == 3) {
                LL_AT(out, value) = totals.by_input[value];
            }
            LL_AT(out, 2 * n_bits - 4 + value) = LL_MAP(either)(
                &k, totals.by_bits[value][0], m->second[0], totals.by_bits[value][1], m->second[1]);
            LL_AT(out, 2 * n_bits - 2 + value) = LL_MAP(either)(
                &k, totals.by_bits[0][value], m->first[0], totals.by_bits[1][value], m->first[1]);
        }
    }
    for (size_t s = 0; window.count % 2 && s < n_states; s++) {
        LL_AT(a->alpha, s) = LL_AT(a->alpha, n_states + s);
    }
    LL_MAP(write_llrs)(pass, constants, a->rows, window, a->totals);
}
