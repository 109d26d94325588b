/* A lap of 13/15 for AVX-512, if the frame is short enough for the cache. With 32 registers, it is
 * cheaper to keep only every second step's backward metrics and to make the others again.
 *
 * Away from the trellis's end, cheap steps go four at a time. That loop needs no tests, for the
 * compiler knows which of its steps normalize. */

/* Asks for the rows of a pair that is still some way off. */
LL_INLINE void LL_MAP(prefetch_pair)(const LL_MAP(ends) * e, ll_pairing pairing, size_t t,
                                     const LL_MAP(metric) * kept) {
    if (t < pairing.end_of_prefetching) {
        LL_MAP(fetch)(e, t);
        LL_MAP(fetch)(e, t + 1);
        LL_UNROLL_FULLY
        for (size_t s = 0; s < 8; s++) {
            __builtin_prefetch(&LL_AT(kept, 4 * t + s));
        }
    }
}

/* Over steps t + 1 and t. `kept` gets the metrics after the pair. */
LL_INLINE void LL_MAP(pair_back)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                 ll_pairing pairing, size_t t, LL_MAP(metric) beta[8],
                                 LL_MAP(metric) * kept) {
    LL_MAP(store_states)(&LL_AT(kept, 4 * t), beta);
    LL_MAP(prefetch_pair)(e, pairing, t - LL_WINDOW_STEPS, kept);
    if (pairing.is_inner || __builtin_expect(t + 1 < pairing.n_steps, 1)) {
        const LL_MAP(step) second = LL_MAP(step_at)(e, pairing.is_inner, t + 1);
        LL_MAP(go_back)(k, pairing.is_signed, &second, beta, t + 1);
    }
    const LL_MAP(step) first = LL_MAP(step_at)(e, pairing.is_inner, t);
    LL_MAP(go_back)(k, pairing.is_signed, &first, beta, t);
}

/* Over steps t and t + 1. */
LL_INLINE void LL_MAP(pair_forward)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                    ll_pairing pairing, size_t t, LL_MAP(metric) alpha[8],
                                    const LL_MAP(metric) * kept) {
    const bool has_second = pairing.is_inner || t + 1 < pairing.n_steps;
    const LL_MAP(step) second = LL_MAP(step_at)(e, pairing.is_inner, t + has_second);
    LL_MAP(metric) beta[8];
    LL_MAP(load_states)(beta, &LL_AT(kept, 4 * t));
    LL_MAP(prefetch_pair)(e, pairing, t + LL_WINDOW_STEPS, kept);
    if (__builtin_expect(has_second, 1)) {
        LL_MAP(go_back)(k, pairing.is_signed, &second, beta, t + 1);
    }
    const LL_MAP(step) first = LL_MAP(step_at)(e, pairing.is_inner, t);
    LL_MAP(go_forward)(k, e, pairing.is_signed, &first, alpha, beta, t);
    if (pairing.is_inner || __builtin_expect(t + 1 < e->n_exchanged_steps, 1)) {
        LL_MAP(load_states)(beta, &LL_AT(kept, 4 * t));
        LL_MAP(go_forward)(k, e, pairing.is_signed, &second, alpha, beta, t + 1);
    }
}

LL_INLINE void LL_MAP(pairs_back)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                  ll_pairing pairing, LL_MAP(metric) beta[8],
                                  LL_MAP(metric) * kept) {
    for (size_t i = (pairing.n_steps + 1) / 2; i-- > 2 * pairing.n_fours;) {
        LL_MAP(pair_back)(k, e, pairing, 2 * i, beta, kept);
    }
    pairing.is_inner = true;
    for (size_t i = pairing.n_fours; i-- > 0;) {
        LL_MAP(pair_back)(k, e, pairing, 4 * i + 2, beta, kept);
        LL_MAP(pair_back)(k, e, pairing, 4 * i, beta, kept);
    }
}

LL_INLINE void LL_MAP(fours_forward)(const LL_MAP(constants) * k, LL_MAP(ends) e,
                                     ll_pairing pairing, ll_sweep_outputs outputs,
                                     LL_MAP(metric) alpha[8], const LL_MAP(metric) * kept) {
    LL_MAP(limit_outputs)(&e, outputs);
    pairing.is_inner = true;
    for (size_t i = 0; i < pairing.n_fours; i++) {
        LL_MAP(pair_forward)(k, &e, pairing, 4 * i, alpha, kept);
        LL_MAP(pair_forward)(k, &e, pairing, 4 * i + 2, alpha, kept);
    }
}

LL_INLINE void LL_MAP(pairs_forward)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                     ll_pairing pairing, LL_MAP(metric) alpha[8],
                                     const LL_MAP(metric) * kept) {
    const ll_sweep_outputs outputs = LL_MAP(outputs_of)(e);
    if (outputs == LL_SIGNS_TOO) {
        LL_MAP(fours_forward)(k, *e, pairing, LL_SIGNS_TOO, alpha, kept);
    } else if (outputs == LL_ONLY_EXTRINSICS) {
        LL_MAP(fours_forward)(k, *e, pairing, LL_ONLY_EXTRINSICS, alpha, kept);
    } else {
        pairing.n_fours = 0;
    }
    for (size_t i = 2 * pairing.n_fours; 2 * i < e->n_exchanged_steps; i++) {
        LL_MAP(pair_forward)(k, e, pairing, 2 * i, alpha, kept);
    }
}

LL_INLINE void LL_MAP(pair_trellis)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                                    const ll_pass_rows *rows, const ll_map_rows *scratch,
                                    bool is_signed) {
    const LL_MAP(constants) k = *constants;
    const LL_MAP(ends) e = LL_MAP(ends_of)(pass, rows, 0);
    const size_t n_exchanged = e.n_exchanged_steps;
    const ll_pairing pairing = {.n_steps = pass->request.trellis->n_steps,
                                .n_fours = LL_MAP(HAS_CHEAP_STEPS) ? n_exchanged / 4 : 0,
                                .end_of_prefetching =
                                    pass->prefetches_pairs && n_exchanged ? n_exchanged - 1 : 0,
                                .is_signed = is_signed};
    LL_MAP(metric) *kept = LL_MAP(part_of)(scratch->betas, 0);
    LL_MAP(metric) states[8];
    LL_MAP(load_states)(states, LL_MAP(part_of)(scratch->checkpoints + pass->n_windows * 8, 0));
    LL_MAP(pairs_back)(&k, &e, pairing, states, kept);
    LL_MAP(store_states)(LL_MAP(part_of)(scratch->checkpoints, 0), states);
    LL_MAP(load_states)(states, LL_MAP(part_of)(scratch->alpha, 0));
    LL_MAP(pairs_forward)(&k, &e, pairing, states, kept);
    LL_MAP(store_states)(LL_MAP(part_of)(scratch->alpha, 0), states);
}
