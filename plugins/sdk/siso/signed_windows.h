/* Max-log-MAP with the signed costs of <siso/signed_3gpp.h>, for any code with one parity and up to
 * 16 states. As in <siso/butterflies.h>, the polynomials only choose which labels are loaded.
 *
 * It works only on whole windows away from the trellis's ends, where every state is possible. The
 * checkpoints stay unsigned, for the windows at the ends. plan_signed_windows keeps sums in range.
 */

/* One part of the scratch rows. */
typedef struct {
    const vu16 *last_beta; /* the checkpoint after the window */
    vu16 *first_beta;      /* where to leave the one before it; NULL to keep all in `betas` */
    vu16 *alpha, *betas;
    vu16 *labels;     /* [step][4]: the costs of 00, 01, 10 and 11 */
    vi16 *posteriors; /* [step] */
    bool knows_code;  /* when compiling, so no cost of 00 is stored or added */
} LL_MAP(signed_arrays);

/* Gives state 0 the cost `bias`. */
LL_INLINE void LL_MAP(normalize_signed)(vu16 *states, size_t n_states, uint16_t bias) {
    const vu16 base = states[0] - bias;
    LL_UNROLL_FULLY
    for (size_t s = 0; s < n_states; s++) {
        states[s] -= base;
    }
}

LL_INLINE void LL_MAP(load_signed)(vu16 *states, const vu16 *rows, size_t n_states, uint16_t bias) {
    LL_UNROLL_FULLY
    for (size_t s = 0; s < n_states; s++) {
        states[s] = LL_AT(rows, s);
    }
    LL_MAP(normalize_signed)(states, n_states, bias);
}

LL_INLINE void LL_MAP(store_unsigned)(vu16 *rows, const vu16 *states, size_t n_states) {
    vu16 best = states[0];
    LL_UNROLL_FULLY
    for (size_t s = 1; s < n_states; s++) {
        best = LL_MAP(least)(best, states[s]);
    }
    LL_UNROLL_FULLY
    for (size_t s = 0; s < n_states; s++) {
        LL_AT(rows, s) = states[s] - best;
    }
}

LL_INLINE void LL_MAP(make_labels)(const LL_MAP(ends) * e, size_t t, vu16 labels[4]) {
    labels[0] = (vu16){0};
    labels[1] = (vu16)LL_AT(e->channel, 2 * t + 1);
    labels[2] = (vu16)LL_AT(e->channel, 2 * t) + (vu16)LL_AT(e->prior, e->order[t]);
    labels[3] = labels[2] + labels[1];
}

LL_INLINE void LL_MAP(store_labels)(LL_MAP(signed_arrays) a, size_t step, const vu16 labels[4]) {
    LL_UNROLL_FULLY
    for (size_t label = a.knows_code; label < 4; label++) {
        LL_AT(a.labels, 4 * step + label) = labels[label];
    }
}

/* The costs of butterfly j's straight and crossing branches. In every code the first sends 00. */
LL_INLINE void LL_MAP(load_labels)(LL_MAP(signed_arrays) a, const ll_signed_plan *plan, size_t step,
                                   size_t j, vu16 pair[2]) {
    LL_UNROLL_FULLY
    for (uint32_t crosses = 0; crosses < 2; crosses++) {
        const uint32_t offset = j ? plan->labels[j][crosses] : LL_ROWS(3 * crosses);
        pair[crosses] = (j == 0 || a.knows_code) && offset == 0
                            ? (vu16){0}
                            : LL_MAP(loaded)(&LL_AT(a.labels, 4 * step), offset);
    }
}

LL_INLINE void LL_MAP(signed_back_sized)(const ll_signed_plan *plan, const LL_MAP(ends) * e,
                                         size_t first, LL_MAP(signed_arrays) a, size_t n_states) {
    const size_t ahead = a.first_beta ? -(size_t)LL_WINDOW_STEPS : LL_WINDOW_STEPS;
    const bool fetches = e->part == 0 && first + ahead + LL_WINDOW_STEPS <= e->n_exchanged_steps;
    vu16 beta[LL_MAX_BUTTERFLY_STATES];
    LL_MAP(load_signed)(beta, a.last_beta, n_states, 0);
    for (size_t i = LL_WINDOW_STEPS; i-- > 0;) {
        if (fetches) {
            LL_MAP(fetch)(e, first + ahead + i);
        }
        vu16 labels[4]; /* a known code takes them from the registers */
        if (a.knows_code) {
            LL_MAP(make_labels)(e, first + i, labels);
        }
        if (!a.first_beta) {
            if (a.knows_code) {
                LL_MAP(store_labels)(a, i, labels);
            }
            LL_UNROLL_FULLY
            for (size_t s = 0; s < n_states; s++) {
                LL_AT(a.betas, i * n_states + s) = beta[s];
            }
            if (i == 0) {
                break; /* the way forward needs no metrics before the window */
            }
        }
        vu16 next[LL_MAX_BUTTERFLY_STATES];
        LL_UNROLL_FULLY
        for (size_t j = 0; j < n_states / 2; j++) {
            vu16 pair[2];
            if (a.knows_code) {
                pair[0] = labels[plan->labels[j][0] / LL_ROWS(1)];
                pair[1] = labels[plan->labels[j][1] / LL_ROWS(1)];
            } else {
                LL_MAP(load_labels)(a, plan, i, j, pair);
            }
            next[j] = LL_MAP(least)(beta[2 * j] + pair[0], beta[2 * j + 1] + pair[1]);
            next[j + n_states / 2] =
                LL_MAP(least)(beta[2 * j] + pair[1], beta[2 * j + 1] + pair[0]);
        }
        if (__builtin_expect((i & (plan->period - 1)) == 0, 0)) {
            LL_MAP(normalize_signed)(next, n_states, 0);
        }
        LL_UNROLL_FULLY
        for (size_t s = 0; s < n_states; s++) {
            beta[s] = next[s];
        }
    }
    if (a.first_beta) {
        LL_MAP(store_unsigned)(a.first_beta, beta, n_states);
    }
}

LL_INLINE void LL_MAP(signed_forward_sized)(const ll_signed_plan *plan, LL_MAP(signed_arrays) a,
                                            size_t n_states) {
    vu16 alpha[LL_MAX_BUTTERFLY_STATES];
    LL_MAP(load_signed)(alpha, a.alpha, n_states, plan->bias);
    for (size_t i = 0; i < LL_WINDOW_STEPS; i++) {
        const vu16 *beta = &LL_AT(a.betas, i * n_states);
        vu16 next[LL_MAX_BUTTERFLY_STATES];
        vu16 totals[2] = {{0}};
        LL_UNROLL_FULLY
        for (size_t j = 0; j < n_states / 2; j++) {
            vu16 pair[2];
            LL_MAP(load_labels)(a, plan, i, j, pair);
            const bool sends_one = j > 0 && plan->labels[j][0] >= LL_ROWS(2); /* in every step */
            LL_UNROLL_FULLY
            for (size_t is_odd = 0; is_odd < 2; is_odd++) {
                const size_t to = 2 * j + is_odd;
                const vu16 straight = alpha[j + is_odd * n_states / 2] + pair[0];
                const vu16 crossing = alpha[j + !is_odd * n_states / 2] + pair[1];
                const vu16 rest = LL_AT(beta, to);
                next[to] = LL_MAP(least)(straight, crossing);
                if (to == 0) {
                    totals[0] = straight + rest;
                    totals[1] = crossing + rest;
                } else if (sends_one) {
                    totals[0] = LL_MAP(least)(totals[0], crossing + rest);
                    totals[1] = LL_MAP(least)(totals[1], straight + rest);
                } else {
                    totals[0] = LL_MAP(least)(totals[0], straight + rest);
                    totals[1] = LL_MAP(least)(totals[1], crossing + rest);
                }
            }
        }
        LL_AT(a.posteriors, i) = (vi16)(totals[1] - totals[0]);
        if (__builtin_expect(((i + 1) & (plan->period - 1)) == 0, 0)) {
            LL_MAP(normalize_signed)(next, n_states, plan->bias);
        }
        LL_UNROLL_FULLY
        for (size_t s = 0; s < n_states; s++) {
            alpha[s] = next[s];
        }
    }
    LL_MAP(store_unsigned)(a.alpha, alpha, n_states);
}

LL_INLINE void LL_MAP(signed_window_sized)(ll_signed_plan plan, const LL_MAP(ends) * e,
                                           size_t first, LL_MAP(signed_arrays) a, size_t n_states) {
    for (size_t i = 0; !a.knows_code && i < LL_WINDOW_STEPS; i++) {
        vu16 labels[4];
        LL_MAP(make_labels)(e, first + i, labels);
        LL_MAP(store_labels)(a, i, labels);
    }
    LL_MAP(signed_back_sized)(&plan, e, first, a, n_states);
    if (!a.first_beta) {
        LL_MAP(signed_forward_sized)(&plan, a, n_states);
    }
}

/* `taps` are constants: those of the input and of the parity, as in ll_trellis. */
LL_INLINE void LL_MAP(signed_window_known)(const ll_map_pass *pass, const LL_MAP(ends) * e,
                                           size_t first, LL_MAP(signed_arrays) a, size_t n_states,
                                           const uint32_t taps[2]) {
    ll_signed_plan plan = pass->signed_plan;
    LL_UNROLL_FULLY
    for (uint32_t j = 0; j < n_states / 2; j++) {
        const uint32_t label =
            (uint32_t)(2 * __builtin_parity(2 * j & taps[0]) + __builtin_parity(2 * j & taps[1]));
        plan.labels[j][0] = LL_ROWS(label);
        plan.labels[j][1] = LL_ROWS(3 - label);
    }
    a.knows_code = true;
    LL_MAP(signed_window_sized)(plan, e, first, a, n_states);
}

/* As work_on_window, for a pass that keeps checkpoints. */
LL_SHARED __attribute__((noinline)) void
LL_MAP(work_on_signed_window)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                              const ll_pass_rows *rows, const ll_map_rows *scratch, size_t index,
                              bool goes_forward) {
    const size_t n_states = pass->tables.n_states;
    const size_t first = index * LL_WINDOW_STEPS;
    ll_row *checkpoint = scratch->checkpoints + index * n_states;
    for (size_t part = 0; part < LL_PARTS; part++) {
        const LL_MAP(ends) e = LL_MAP(ends_of)(pass, rows, part);
        const LL_MAP(signed_arrays)
            a = {.last_beta = LL_MAP(part_of)(checkpoint + n_states, part),
                 .first_beta = goes_forward ? NULL : LL_MAP(part_of)(checkpoint, part),
                 .alpha = LL_MAP(part_of)(scratch->alpha, part),
                 .betas = LL_MAP(part_of)(scratch->betas, part),
                 .labels = LL_MAP(part_of)(scratch->branch_metrics, part),
                 .posteriors = (vi16 *)scratch->totals + part};
        /* 15/17 and CCSDS's 23/33 are common enough for faster copies of their own. */
        const ll_trellis *trellis = pass->request.trellis;
        if (trellis->taps[0][0] == 013 && trellis->taps[1][0] == 017) {
            LL_MAP(signed_window_known)(pass, &e, first, a, 8, (const uint32_t[]){013, 017});
        } else if (trellis->taps[0][0] == 031 && trellis->taps[1][0] == 033) {
            LL_MAP(signed_window_known)(pass, &e, first, a, 16, (const uint32_t[]){031, 033});
        } else if (n_states == 4) {
            LL_MAP(signed_window_sized)(pass->signed_plan, &e, first, a, 4);
        } else if (n_states == 8) {
            LL_MAP(signed_window_sized)(pass->signed_plan, &e, first, a, 8);
        } else {
            LL_MAP(signed_window_sized)(pass->signed_plan, &e, first, a, 16);
        }
        const LL_MAP(constants) k = constants[part];
        for (size_t i = 0; goes_forward && i < LL_WINDOW_STEPS; i++) {
            LL_MAP(write_signed)
            (&k, &e, first + i, (vi16)LL_AT(a.labels, 4 * i + 2), LL_AT(a.posteriors, i));
        }
    }
}
