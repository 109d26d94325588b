/* The recursions of <siso/recursions.h> for a trellis of butterflies. The number of states is a
 * constant, so the loops unroll and the state metrics stay in registers. The polynomials only
 * choose which rows are loaded, so every such code is nearly as fast as 13/15. */

LL_INLINE LL_MAP(metric) LL_MAP(loaded)(const LL_MAP(metric) * rows, size_t offset) {
    LL_MAP(metric) value = *(const LL_MAP(metric) *)((const char *)rows + offset);
    LL_KEEP_IN_REGISTER(value); /* or the compiler loads it for each use */
    return value;
}

LL_INLINE void LL_MAP(take_over)(const LL_MAP(constants) * k, LL_MAP(metric) * states,
                                 const LL_MAP(metric) * next, size_t n_states, size_t t) {
    LL_MAP(metric) tree[2 * LL_MAX_BUTTERFLY_STATES];
    LL_UNROLL_FULLY
    for (size_t s = 0; s < n_states; s++) {
        states[s] = tree[n_states + s] = next[s];
    }
    if (t % LL_MAP(PERIOD) == 0) {
        LL_UNROLL_FULLY
        for (size_t node = n_states - 1; node > 0; node--) {
            tree[node] = LL_MAP(better)(tree[2 * node], tree[2 * node + 1]);
        }
        const LL_MAP(metric) base = LL_MAP(base_of)(tree[1]);
        LL_UNROLL_FULLY
        for (size_t s = 0; s < n_states; s++) {
            states[s] = LL_MAP(normalize)(k, states[s], base);
        }
    }
}

LL_INLINE LL_MAP(metric)
    LL_MAP(either)(const LL_MAP(constants) * k, LL_MAP(metric) a, LL_MAP(metric) a_more,
                   LL_MAP(metric) b, LL_MAP(metric) b_more) {
#ifdef LL_EXTEND_ASIDE
    return LL_MAP(max_star)(k, LL_MAP(extend)(a, a_more), LL_EXTEND_ASIDE(b, b_more));
#undef LL_EXTEND_ASIDE
#else
    return LL_MAP(max_star)(k, LL_MAP(extend)(a, a_more), LL_MAP(extend)(b, b_more));
#endif
}

/* Asks for the rows of a step that is still some way off. */
LL_INLINE void LL_MAP(fetch)(const LL_MAP(ends) * e, size_t t) {
    __builtin_prefetch(&LL_AT(e->channel, 2 * t));
    __builtin_prefetch(&LL_AT(e->channel, 2 * t + 1));
    __builtin_prefetch(&LL_AT(e->prior, e->order[t]));
}

LL_INLINE void LL_MAP(prefetch)(const LL_MAP(ends) * e, size_t t) {
    if (t < e->n_exchanged_steps) {
        LL_MAP(fetch)(e, t);
    }
}

/* With one parity it makes the branch metrics as it goes, while each step waits for the last. */
LL_INLINE void LL_MAP(backward_sized)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                                      ll_window window, const LL_MAP(arrays) * a, size_t n_states) {
    const LL_MAP(constants) k = *constants;
    const ll_butterfly *butterflies = pass->butterflies;
    const LL_MAP(ends) e = LL_MAP(ends_of)(pass, a->rows, window.part);
    const bool makes_metrics = pass->has_one_parity;
    const size_t n_entries = pass->n_entries;
    const size_t ahead = a->descends ? -(size_t)LL_WINDOW_STEPS : LL_WINDOW_STEPS;
    LL_MAP(metric) *branch_metrics = &LL_AT(a->branch_metrics, window.count * n_entries);
    LL_MAP(metric) *kept = a->first_beta ? NULL : a->betas;
    LL_MAP(metric) beta[LL_MAX_BUTTERFLY_STATES];
    LL_UNROLL_FULLY
    for (size_t s = 0; s < n_states; s++) {
        beta[s] = LL_AT(a->last_beta, s);
    }
    for (size_t i = window.count; i-- > 0;) {
        LL_MAP(metric) next[LL_MAX_BUTTERFLY_STATES];
        branch_metrics -= n_entries * LL_PARTS;
        if (makes_metrics) {
            LL_MAP(prefetch)(&e, window.first + i + ahead);
            LL_MAP(one_parity_metrics)(&e, window.first + i, !a->descends, branch_metrics);
        }
        if (kept) {
            LL_UNROLL_FULLY
            for (size_t s = 0; s < n_states; s++) {
                LL_AT(kept, (i + 1) * n_states + s) = beta[s];
            }
        }
        LL_UNROLL_FULLY
        for (size_t j = 0; j < n_states / 2; j++) {
            const LL_MAP(metric) straight = LL_MAP(loaded)(branch_metrics, butterflies[j].straight);
            const LL_MAP(metric) crossing = LL_MAP(loaded)(branch_metrics, butterflies[j].crossing);
            next[j] = LL_MAP(either)(&k, beta[2 * j], straight, beta[2 * j + 1], crossing);
            next[j + n_states / 2] =
                LL_MAP(either)(&k, beta[2 * j], crossing, beta[2 * j + 1], straight);
        }
        LL_MAP(take_over)(&k, beta, next, n_states, window.first + i);
    }
    LL_MAP(metric) *first = kept ? kept : a->first_beta;
    LL_UNROLL_FULLY
    for (size_t s = 0; s < n_states; s++) {
        LL_AT(first, s) = beta[s];
    }
}

LL_INLINE void LL_MAP(forward_sized)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                                     ll_window window, const LL_MAP(arrays) * a, size_t n_states) {
    const LL_MAP(constants) k = *constants;
    const ll_butterfly *butterflies = pass->butterflies;
    const size_t n_entries = pass->n_entries;
    const bool makes_metrics = pass->has_one_parity && pass->keeps_all;
    LL_MAP(metric) *branch_metrics = a->branch_metrics;
    const LL_MAP(metric) *beta = a->betas;
    const LL_MAP(ends) e = LL_MAP(ends_of)(pass, a->rows, window.part);
    const size_t n_bits = pass->request.trellis->n_bits;
    LL_MAP(metric) alpha[LL_MAX_BUTTERFLY_STATES];
    LL_UNROLL_FULLY
    for (size_t s = 0; s < n_states; s++) {
        alpha[s] = LL_AT(a->alpha, s);
    }
    for (size_t i = 0; i < window.count; i++, branch_metrics += n_entries * LL_PARTS) {
        LL_MAP(metric) next[LL_MAX_BUTTERFLY_STATES];
        LL_MAP(metric) total[2] = {0};
        beta += n_states * LL_PARTS;
        if (makes_metrics) { /* the backward recursion has not just been here */
            LL_MAP(prefetch)(&e, window.first + i + LL_WINDOW_STEPS);
            LL_MAP(one_parity_metrics)(&e, window.first + i, true, branch_metrics);
        }
        LL_UNROLL_FULLY
        for (size_t j = 0; j < n_states / 2; j++) {
            const ll_butterfly *butterfly = &butterflies[j];
            const LL_MAP(metric) upper = alpha[j];
            const LL_MAP(metric) lower = alpha[j + n_states / 2];
            const LL_MAP(metric) straight = LL_MAP(loaded)(branch_metrics, butterfly->straight);
            const LL_MAP(metric) crossing = LL_MAP(loaded)(branch_metrics, butterfly->crossing);
            const LL_MAP(metric) ahead[2] = {LL_MAP(loaded)(beta, butterfly->next[0]),
                                             LL_MAP(loaded)(beta, butterfly->next[1])};
            next[2 * j] = LL_MAP(either)(&k, upper, straight, lower, crossing);
            next[2 * j + 1] = LL_MAP(either)(&k, upper, crossing, lower, straight);
            LL_UNROLL_FULLY
            for (size_t u = 0; u < 2; u++) {
                const LL_MAP(metric) paths =
                    LL_MAP(extend)(LL_MAP(either)(&k, upper, ahead[u], lower, ahead[1 - u]),
                                   LL_MAP(loaded)(branch_metrics, butterfly->rest[u]));
                total[u] = j ? LL_MAP(max_star)(&k, total[u], paths) : paths;
            }
        }
        const size_t t = window.first + i;
        LL_MAP(take_over)(&k, alpha, next, n_states, t);
        LL_MAP(write_totals)(&k, &e, t * n_bits, t, NULL, total[0], total[1]);
    }
    LL_UNROLL_FULLY
    for (size_t s = 0; s < n_states; s++) {
        LL_AT(a->alpha, s) = alpha[s];
    }
}
