/* A lap of 13/15 that keeps the backward metrics of every step: those of the whole trellis if they
 * fit the cache, or else of one window at a time, made again from its checkpoint.
 *
 * Where max* is cheap, tests inside the loops count, so the common cases get their own copies. */

LL_INLINE void LL_MAP(fetch_kept)(const LL_MAP(metric) * kept) {
    LL_UNROLL_FULLY
    for (size_t i = 0; i < LL_KEPT_ROWS; i += LL_PARTS) {
        __builtin_prefetch(kept + i);
    }
}

LL_INLINE void LL_MAP(sweep_part_back)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                       ll_sweep sweep, LL_MAP(metric) beta[8],
                                       LL_MAP(metric) * kept) {
    const size_t ahead =
        sweep.keeps && !sweep.keeps_all ? LL_WINDOW_STEPS : -(size_t)LL_WINDOW_STEPS;
    for (size_t i = sweep.count; i-- > 0;) {
        const size_t t = sweep.first + i;
        const LL_MAP(step) step = LL_MAP(step_at)(e, sweep.is_inner, t);
        if (e->part == 0 && (sweep.is_inner || t + ahead < e->n_exchanged_steps)) {
            LL_MAP(fetch)(e, t + ahead);
        }
        if (sweep.keeps) {
            LL_MAP(metric) *place = kept + i * LL_KEPT_ROWS;
            if (!sweep.is_signed && sweep.keeps_all && (sweep.is_inner || sweep.first)) {
                LL_MAP(fetch_kept)(place - LL_PARTS * LL_WINDOW_ROWS);
            }
            LL_UNROLL_FULLY
            for (size_t s = 0; s < 8; s++) {
                place[s] = beta[s];
            }
            place[8] = (LL_MAP(metric))step.input;
        }
        LL_MAP(go_back)(k, sweep.is_signed, &step, beta, i);
    }
}

LL_INLINE void LL_MAP(sweep_part_on)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                     ll_sweep sweep, LL_MAP(metric) alpha[8],
                                     const LL_MAP(metric) * kept) {
    for (size_t i = 0; i < sweep.count; i++, kept += LL_KEPT_ROWS) {
        const size_t t = sweep.first + i;
        const LL_MAP(step) step =
            LL_MAP(step_of)((LL_MAP(llr))kept[8], LL_AT(e->channel, 2 * t + 1));
        if (!sweep.is_signed && sweep.keeps_all &&
            (sweep.is_inner || t + LL_WINDOW_STEPS < e->n_exchanged_steps)) {
            LL_MAP(fetch_kept)(kept + LL_PARTS * LL_WINDOW_ROWS);
            if (e->part == 0) {
                LL_MAP(fetch)(e, t + LL_WINDOW_STEPS);
            }
        }
        LL_MAP(go_forward)(k, e, sweep.is_signed, &step, alpha, kept, t);
    }
}

/* Each part of a window has its vectors together, without gaps. */
LL_INLINE LL_MAP(metric) *
    LL_MAP(kept_of)(const ll_map_rows *scratch, ll_sweep sweep, size_t part) {
    const size_t index = sweep.keeps_all ? sweep.first / LL_WINDOW_STEPS : 0;
    return (LL_MAP(metric) *)scratch->betas + (index * LL_PARTS + part) * LL_WINDOW_ROWS;
}

LL_INLINE void LL_MAP(sweep_back_as)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                                     const ll_pass_rows *rows, const ll_map_rows *scratch,
                                     ll_sweep sweep, bool is_inner, bool keeps) {
    ll_row *before = scratch->checkpoints + sweep.first / LL_WINDOW_STEPS * 8;
    sweep.is_inner = is_inner;
    sweep.keeps = keeps;
    sweep.count = is_inner ? LL_WINDOW_STEPS
                           : ll_steps_in_window(sweep.first, pass->request.trellis->n_steps);
    for (size_t part = 0; part < LL_PARTS; part++) {
        const LL_MAP(ends) e = LL_MAP(ends_of)(pass, rows, part);
        LL_MAP(metric) beta[8];
        LL_MAP(load_states)(beta, LL_MAP(part_of)(before + 8, part));
        const LL_MAP(constants) own = k[part];
        LL_MAP(sweep_part_back)(&own, &e, sweep, beta, LL_MAP(kept_of)(scratch, sweep, part));
        LL_MAP(store_states)(LL_MAP(part_of)(before, part), beta);
    }
}

LL_INLINE void LL_MAP(sweep_on_as)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                                   const ll_pass_rows *rows, const ll_map_rows *scratch,
                                   ll_sweep sweep, ll_sweep_outputs outputs) {
    sweep.is_inner = outputs != LL_ANY_OUTPUTS;
    sweep.count = sweep.is_inner ? LL_WINDOW_STEPS
                                 : ll_steps_in_window(sweep.first, pass->request.n_exchanged_steps);
    for (size_t part = 0; part < LL_PARTS; part++) {
        LL_MAP(ends) e = LL_MAP(ends_of)(pass, rows, part);
        LL_MAP(limit_outputs)(&e, outputs);
        LL_MAP(metric) alpha[8];
        LL_MAP(load_states)(alpha, LL_MAP(part_of)(scratch->alpha, part));
        const LL_MAP(constants) own = k[part];
        LL_MAP(sweep_part_on)(&own, &e, sweep, alpha, LL_MAP(kept_of)(scratch, sweep, part));
        LL_MAP(store_states)(LL_MAP(part_of)(scratch->alpha, part), alpha);
    }
}

/* It goes down through the windows and up again in one loop, so that each copy is made once. */
LL_INLINE void LL_MAP(sweep_trellis)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                                     const ll_pass_rows *rows, const ll_map_rows *scratch,
                                     bool is_signed) {
    const size_t n_exchanged = pass->request.n_exchanged_steps;
    const LL_MAP(ends) ends = LL_MAP(ends_of)(pass, rows, 0);
    const bool prefers_pairs = LL_PARTS == 1 && LL_MAP(HAS_CHEAP_STEPS);
    ll_sweep sweep = {.is_signed = is_signed, .keeps_all = pass->keeps_all && !prefers_pairs};
    const size_t n_down = pass->n_windows - !sweep.keeps_all;
    const size_t n_up = (n_exchanged + LL_WINDOW_STEPS - 1) / LL_WINDOW_STEPS;
    for (size_t visit = 0; visit < n_down + n_up; visit++) {
        const bool goes_up = visit >= n_down;
        const size_t index = goes_up ? visit - n_down : pass->n_windows - 1 - visit;
        const bool is_inner = LL_MAP(HAS_CHEAP_STEPS) && (goes_up || index > 0) &&
                              (index + 1 + goes_up) * LL_WINDOW_STEPS <= n_exchanged;
        const bool keeps = goes_up || sweep.keeps_all;
        const bool is_kept = goes_up && sweep.keeps_all;
        sweep.first = index * LL_WINDOW_STEPS;
        if (!is_kept && !is_inner) {
            LL_MAP(sweep_back_as)(pass, k, rows, scratch, sweep, false, keeps);
        } else if (!is_kept && keeps) {
            LL_MAP(sweep_back_as)(pass, k, rows, scratch, sweep, true, true);
        } else if (!is_kept) {
            LL_MAP(sweep_back_as)(pass, k, rows, scratch, sweep, true, false);
        }
        const ll_sweep_outputs outputs = is_inner ? LL_MAP(outputs_of)(&ends) : LL_ANY_OUTPUTS;
        if (goes_up && outputs == LL_SIGNS_TOO) {
            LL_MAP(sweep_on_as)(pass, k, rows, scratch, sweep, LL_SIGNS_TOO);
        } else if (goes_up && outputs == LL_ONLY_EXTRINSICS) {
            LL_MAP(sweep_on_as)(pass, k, rows, scratch, sweep, LL_ONLY_EXTRINSICS);
        } else if (goes_up) {
            LL_MAP(sweep_on_as)(pass, k, rows, scratch, sweep, LL_ANY_OUTPUTS);
        }
    }
}
