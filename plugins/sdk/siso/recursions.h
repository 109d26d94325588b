/* The forward and backward recursions of Bahl, Cocke, Jelinek and Raviv over one window.
 * Each is there twice: for any trellis, and for butterflies, whose metrics stay in registers. */

/* One part of the scratch rows. */
typedef struct {
    const ll_pass_rows *rows;
    const LL_MAP(metric) * last_beta; /* after the window */
    LL_MAP(metric) * first_beta; /* where to leave that before it; NULL to keep all in `betas` */
    bool descends;               /* the window before this one comes next */
    LL_MAP(metric) * alpha, *betas, *branch_metrics, *totals, *labels;
} LL_MAP(arrays);

/* `step` is the stride from state to state. */
LL_INLINE void LL_MAP(normalize_all)(const LL_MAP(constants) * k, LL_MAP(metric) * states,
                                     size_t n_states, size_t step) {
    LL_MAP(metric) best[2] = {states[0], states[(n_states - 1) * step]};
    for (size_t s = 1; s < n_states / 2; s++) {
        best[0] = LL_MAP(better)(best[0], states[s * step]);
        best[1] = LL_MAP(better)(best[1], states[(n_states - 1 - s) * step]);
    }
    const LL_MAP(metric) base = LL_MAP(base_of)(LL_MAP(better)(best[0], best[1]));
    for (size_t s = 0; s < n_states; s++) {
        states[s * step] = LL_MAP(normalize)(k, states[s * step], base);
    }
}

/* From one step's state metrics to the next, either way round. */
LL_SHARED void LL_MAP(advance)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                               const ll_edge *edge, const LL_MAP(metric) * branch_metrics,
                               const LL_MAP(metric) * known, LL_MAP(metric) * next, size_t t) {
    const LL_MAP(constants) k = *constants;
    const size_t n_states = pass->tables.n_states;
    const size_t fan = pass->tables.fan;
    for (size_t s = 0; s < n_states; s++, edge += fan) {
        LL_MAP(metric)
        sum = LL_MAP(extend)(LL_AT(known, edge->state), LL_AT(branch_metrics, edge->entry));
        size_t i = 1;
        do {
            sum = LL_MAP(max_star)(
                &k, sum,
                LL_MAP(extend)(LL_AT(known, edge[i].state), LL_AT(branch_metrics, edge[i].entry)));
        } while (++i < fan);
        LL_AT(next, s) = sum;
    }
    if (t % LL_MAP(PERIOD) == 0) {
        LL_MAP(normalize_all)(&k, next, n_states, LL_PARTS);
    }
}

LL_SHARED void LL_MAP(total_labels)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                                    const LL_MAP(metric) * alpha, const LL_MAP(metric) * beta,
                                    LL_MAP(metric) * labels) {
    const LL_MAP(constants) k = *constants;
    const size_t n_labels = pass->tables.n_labels;
    const size_t n_alike = pass->tables.n_states * pass->tables.fan / n_labels;
    const ll_transition *branches = pass->tables.labelled;
    for (size_t i = 0; i < n_alike; i++) { /* labels inside, as their sums are independent */
        for (size_t label = 0; label < n_labels; label++) {
            const ll_transition branch = branches[label * n_alike + i];
            const LL_MAP(metric) path =
                LL_MAP(extend)(LL_AT(alpha, branch.from), LL_AT(beta, branch.to));
            LL_AT(labels, label) = i ? LL_MAP(max_star)(&k, LL_AT(labels, label), path) : path;
        }
    }
}

LL_SHARED void LL_MAP(total_bits)(const ll_map_pass *pass, const LL_MAP(constants) * constants,
                                  const LL_MAP(metric) * labels,
                                  const LL_MAP(metric) * branch_metrics, LL_MAP(metric) * totals) {
    const LL_MAP(constants) k = *constants;
    const size_t n_halves = 2 * pass->request.n_exchanged;
    const size_t n_terms = pass->tables.n_labels / 2;
    const ll_label_rest *rests = pass->tables.rests;
    for (size_t i = 0; i < n_terms; i++) {
        for (size_t half = 0; half < n_halves; half++) {
            const ll_label_rest term = rests[half * n_terms + i];
            const LL_MAP(metric) path =
                LL_MAP(extend)(LL_AT(labels, term.label), LL_AT(branch_metrics, term.rest));
            LL_AT(totals, half) = i ? LL_MAP(max_star)(&k, LL_AT(totals, half), path) : path;
        }
    }
}

LL_SHARED void LL_MAP(backward_any)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                                    ll_window window, const LL_MAP(arrays) * a) {
    const size_t n_states = pass->tables.n_states;
    for (size_t s = 0; s < n_states; s++) {
        LL_AT(a->betas, window.count * n_states + s) = LL_AT(a->last_beta, s);
    }
    for (size_t i = window.count; i-- > 0;) {
        LL_MAP(advance)
        (pass, k, pass->tables.leaving, &LL_AT(a->branch_metrics, i * pass->n_entries),
         &LL_AT(a->betas, (i + 1) * n_states),
         i == 0 && a->first_beta ? a->first_beta : &LL_AT(a->betas, i * n_states),
         window.first + i);
    }
}

LL_SHARED void LL_MAP(forward_any)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                                   ll_window window, const LL_MAP(arrays) * a) {
    const size_t n_states = pass->tables.n_states;
    for (size_t i = 0; i < window.count; i++) {
        const LL_MAP(metric) *alpha = &LL_AT(a->alpha, i % 2 * n_states);
        const LL_MAP(metric) *branch_metrics = &LL_AT(a->branch_metrics, i * pass->n_entries);
        LL_MAP(total_labels)(pass, k, alpha, &LL_AT(a->betas, (i + 1) * n_states), a->labels);
        LL_MAP(total_bits)
        (pass, k, a->labels, branch_metrics, &LL_AT(a->totals, i * 2 * pass->request.n_exchanged));
        LL_MAP(advance)
        (pass, k, pass->tables.arriving, branch_metrics, alpha,
         &LL_AT(a->alpha, (i + 1) % 2 * n_states), window.first + i);
    }
    for (size_t s = 0; window.count % 2 && s < n_states; s++) {
        LL_AT(a->alpha, s) = LL_AT(a->alpha, n_states + s);
    }
    LL_MAP(write_llrs)(pass, k, a->rows, window, a->totals);
}
