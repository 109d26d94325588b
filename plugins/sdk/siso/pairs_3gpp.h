/* A lap of 13/15 for AVX-512, if the frame is short enough for the cache. With 32 registers, it is
 * cheaper to keep only every second step's backward metrics and to make the others again. */

LL_INLINE LL_MAP(step) LL_MAP(step_at)(const LL_MAP(ends) * e, size_t t) {
    return LL_MAP(step_of)(LL_MAP(input_llr)(e, t), LL_AT(e->channel, 2 * t + 1));
}

/* Asks for the rows of a pair that is still some way off. */
LL_INLINE void LL_MAP(prefetch_pair)(const LL_MAP(ends) * e, size_t t,
                                     const LL_MAP(metric) * kept) {
    if (t < e->n_exchanged_steps && t + 1 < e->n_exchanged_steps) {
        LL_MAP(fetch)(e, t);
        LL_MAP(fetch)(e, t + 1);
        LL_UNROLL_FULLY
        for (size_t s = 0; s < 8; s++) {
            __builtin_prefetch(&LL_AT(kept, 4 * t + s));
        }
    }
}

/* `kept` gets the metrics after each pair. */
LL_INLINE void LL_MAP(pairs_back)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                  size_t n_steps, LL_MAP(metric) beta[8], LL_MAP(metric) * kept) {
    for (size_t i = (n_steps + 1) / 2; i-- > 0;) {
        const size_t t = 2 * i;
        LL_MAP(store_states)(&LL_AT(kept, 4 * t), beta);
        LL_MAP(prefetch_pair)(e, t - LL_WINDOW_STEPS, kept);
        if (__builtin_expect(t + 1 < n_steps, 1)) {
            const LL_MAP(step) second = LL_MAP(step_at)(e, t + 1);
            LL_MAP(step_back)(k, beta, second.labels, t + 1);
        }
        const LL_MAP(step) first = LL_MAP(step_at)(e, t);
        LL_MAP(step_back)(k, beta, first.labels, t);
    }
}

LL_INLINE void LL_MAP(pairs_forward)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                     size_t n_steps, LL_MAP(metric) alpha[8],
                                     const LL_MAP(metric) * kept) {
    for (size_t i = 0; 2 * i < e->n_exchanged_steps; i++) {
        const size_t t = 2 * i;
        const bool has_second = t + 1 < n_steps;
        const LL_MAP(step) second = LL_MAP(step_at)(e, t + has_second);
        LL_MAP(metric) beta[8];
        LL_MAP(load_states)(beta, &LL_AT(kept, 4 * t));
        LL_MAP(prefetch_pair)(e, t + LL_WINDOW_STEPS, kept);
        if (__builtin_expect(has_second, 1)) {
            LL_MAP(step_back)(k, beta, second.labels, t + 1);
        }
        const LL_MAP(step) first = LL_MAP(step_at)(e, t);
        LL_MAP(step_forward)(k, e, &first, alpha, beta, t);
        if (__builtin_expect(t + 1 < e->n_exchanged_steps, 1)) {
            LL_MAP(load_states)(beta, &LL_AT(kept, 4 * t));
            LL_MAP(step_forward)(k, e, &second, alpha, beta, t + 1);
        }
    }
}

LL_INLINE void LL_MAP(pair_trellis)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                                    const ll_pass_rows *rows, const ll_map_rows *scratch) {
    const LL_MAP(constants) k = *constants;
    const size_t n_steps = pass->request.trellis->n_steps;
    const LL_MAP(ends) e = LL_MAP(ends_of)(pass, rows, 0);
    LL_MAP(metric) *kept = LL_MAP(part_of)(scratch->betas, 0);
    LL_MAP(metric) states[8];
    LL_MAP(load_states)(states, LL_MAP(part_of)(scratch->checkpoints + pass->n_windows * 8, 0));
    LL_MAP(pairs_back)(&k, &e, n_steps, states, kept);
    LL_MAP(store_states)(LL_MAP(part_of)(scratch->checkpoints, 0), states);
    LL_MAP(load_states)(states, LL_MAP(part_of)(scratch->alpha, 0));
    LL_MAP(pairs_forward)(&k, &e, n_steps, states, kept);
    LL_MAP(store_states)(LL_MAP(part_of)(scratch->alpha, 0), states);
}
