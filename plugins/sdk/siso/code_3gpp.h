/* The steps of <siso/butterflies.h> for 13/15, the code of UMTS and LTE. Its labels are
 * constants, so branch metrics never leave the registers. Butterfly j has the input j / 2 and the
 * parity j % 2 on its straight branches. */

typedef struct {
    LL_MAP(llr) input, parity;
    LL_MAP(metric) labels[4];
} LL_MAP(step);

LL_INLINE LL_MAP(step) LL_MAP(step_of)(LL_MAP(llr) input, LL_MAP(llr) parity) {
    LL_MAP(step) step = {.input = input, .parity = parity};
    LL_MAP(label_metrics)(input, parity, step.labels);
    return step;
}

LL_INLINE void LL_MAP(load_states)(LL_MAP(metric) states[8], const LL_MAP(metric) * rows) {
    LL_UNROLL_FULLY
    for (size_t s = 0; s < 8; s++) {
        states[s] = LL_PARTS == 1 ? LL_MAP(loaded)(rows, LL_ROWS(s)) : LL_AT(rows, s);
    }
}

LL_INLINE void LL_MAP(store_states)(LL_MAP(metric) * rows, const LL_MAP(metric) states[8]) {
    LL_UNROLL_FULLY
    for (size_t s = 0; s < 8; s++) {
        LL_AT(rows, s) = states[s];
    }
}

LL_INLINE void LL_MAP(step_back)(const LL_MAP(constants) * k, LL_MAP(metric) beta[8],
                                 const LL_MAP(metric) labels[4], size_t t) {
    LL_MAP(metric) next[8];
    LL_UNROLL_FULLY
    for (size_t j = 0; j < 4; j++) {
        next[j] = LL_MAP(either)(k, beta[2 * j], labels[j], beta[2 * j + 1], labels[3 - j]);
        next[j + 4] = LL_MAP(either)(k, beta[2 * j], labels[3 - j], beta[2 * j + 1], labels[j]);
    }
    LL_MAP(take_over)(k, beta, next, 8, t);
}

/* Paths of one label are merged before they get its parity's metric. */
LL_INLINE void LL_MAP(step_forward)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                    const LL_MAP(step) * step, LL_MAP(metric) alpha[8],
                                    const LL_MAP(metric) beta[8], size_t t) {
    const LL_MAP(metric) *labels = step->labels;
    LL_MAP(metric) paths[4] = {0};
    LL_MAP(metric) next[8];
    LL_UNROLL_FULLY
    for (size_t n = 0; n < 4; n++) {
        const size_t j = n % 2 ? 3 - n / 2 : n / 2; /* those with the same labels together */
        const LL_MAP(metric) upper = alpha[j];
        const LL_MAP(metric) lower = alpha[j + 4];
        const LL_MAP(metric) straight =
            LL_MAP(either)(k, upper, beta[2 * j], lower, beta[2 * j + 1]);
        const LL_MAP(metric) crossing =
            LL_MAP(either)(k, upper, beta[2 * j + 1], lower, beta[2 * j]);
        paths[j] = n % 2 ? LL_MAP(max_star)(k, paths[j], straight) : straight;
        paths[3 - j] = n % 2 ? LL_MAP(max_star)(k, paths[3 - j], crossing) : crossing;
        next[2 * j] = LL_MAP(either)(k, upper, labels[j], lower, labels[3 - j]);
        next[2 * j + 1] = LL_MAP(either)(k, upper, labels[3 - j], lower, labels[j]);
    }
    LL_MAP(take_over)(k, alpha, next, 8, t);
    LL_MAP(metric) even;
    LL_MAP(metric) odd;
    LL_MAP(split_llr)(step->parity, &even, &odd);
    LL_MAP(write_totals)
    (k, e, 2 * t, t, &step->input, LL_MAP(either)(k, paths[0], even, paths[1], odd),
     LL_MAP(either)(k, paths[2], even, paths[3], odd));
}
