/* The pass of window_pass.c, on one vector of lanes at a time. Pointers to vectors point at that
 * part of a row, so their stride is PARTS. */

#define PARTS (sizeof(ll_row) / LL_VECTOR_BYTES)
#define sweep LL_ISA_NAME(sweep)

/* It holds copies, which the stores of vectors cannot touch. */
typedef struct sweep {
    window_pass p;
    const pass_arithmetic *arithmetic;
    vf32 metric_limit;
    const uint32_t *order;
    const vf32 *channel, *prior;
    vf32 *gamma;
    bool is_corrected;
} sweep;

static __attribute__((noinline)) vf32 LL_ISA_NAME(correction)(const pass_arithmetic *arithmetic,
                                                              vf32 distance) {
    if (arithmetic->step == 0) {
        return vf32_log1p_exp_minus(distance);
    }
    vi32 steps = {0};
    for (size_t i = 0; i < arithmetic->n_thresholds; i++) {
        steps -= distance < arithmetic->thresholds[i];
    }
    return vf32_from_integers(steps) * arithmetic->step;
}

LL_INLINE vf32 LL_ISA_NAME(min_star)(const sweep *s, vf32 a, vf32 b) {
    vf32 best = vf32_min(a, b);
    if (s->is_corrected) {
        best -= LL_ISA_NAME(correction)(s->arithmetic, vf32_abs(a - b));
    }
    return best;
}

/* Fills in the step's branch metrics, and gives the LLR of its input bit. */
LL_INLINE vf32 LL_ISA_NAME(branch_metrics)(const sweep *s, size_t step) {
    const vf32 *llrs = s->channel + step * s->p.n_bits * PARTS;
    vf32 input = *llrs;
    if (step < s->p.n_exchanged) {
        input += s->prior[s->order[step] * PARTS];
    }
    for (size_t label = 0; label < s->p.n_labels; label++) {
        vf32 cost = {0};
        for (size_t i = s->p.label_starts[label]; i < s->p.label_starts[label + 1]; i++) {
            cost += llrs[s->p.label_bits[i] * PARTS];
        }
        s->gamma[2 * label * PARTS] = cost;
        s->gamma[(2 * label + 1) * PARTS] = cost + input;
    }
    return input;
}

/* Add, compare and select, in either direction; then normalize and saturate. `to` may be `from`. */
LL_INLINE void LL_ISA_NAME(recurse)(const sweep *s, trellis_edge (*edges)[2], const vf32 *from,
                                    vf32 *to) {
    vf32 *sums = s->gamma + s->p.spare_at * PARTS;
    vf32 best[2] = {vf32_splat(INFINITY), vf32_splat(INFINITY)}; /* two, to halve the latency */
    for (size_t pair = 0; pair < s->p.n_states; pair += 2) {
        LL_UNROLL_FULLY
        for (size_t i = 0; i < 2; i++) {
            const trellis_edge *edge = edges[pair + i];
            const vf32 sum = LL_ISA_NAME(min_star)(
                s, from[edge[0].state * PARTS] + s->gamma[edge[0].metric * PARTS],
                from[edge[1].state * PARTS] + s->gamma[edge[1].metric * PARTS]);
            sums[(pair + i) * PARTS] = sum;
            best[i] = vf32_min(best[i], sum);
        }
    }
    const vf32 base = vf32_min(best[0], best[1]);
    for (size_t state = 0; state < s->p.n_states; state++) {
        to[state * PARTS] = vf32_min(sums[state * PARTS] - base, s->metric_limit);
    }
}

LL_INLINE void LL_ISA_NAME(start_metrics)(const sweep *s, bool is_state_zero, vf32 *metrics) {
    for (size_t state = 0; state < s->p.n_states; state++) {
        metrics[state * PARTS] =
            vf32_splat(is_state_zero && state ? s->arithmetic->metric_limit : 0);
    }
}

/* Gives each step from `first` up to `end` the backward metrics after it. */
LL_INLINE void LL_ISA_NAME(go_backward)(const sweep *s, size_t first, size_t end, vf32 *betas) {
    const size_t stride = s->p.n_states * PARTS;
    const bool sees_tail = end + s->p.siso->training >= s->p.n_exchanged;
    vf32 *beta = betas + (end - 1 - first) * stride;
    LL_ISA_NAME(start_metrics)(s, sees_tail && s->p.ends_at_zero, beta);
    for (size_t step = (sees_tail ? s->p.n_steps : end + s->p.siso->training) - 1; step > first;
         step--) {
        vf32 *earlier = step < end ? beta - stride : beta;
        (void)LL_ISA_NAME(branch_metrics)(s, step);
        LL_ISA_NAME(recurse)(s, s->p.leaving, beta, earlier);
        beta = earlier;
    }
}

/* The best path with a 1 against the best with a 0, without the cost of that bit itself. */
LL_INLINE vf32 LL_ISA_NAME(extrinsic_of)(const sweep *s, const vf32 *alpha, const vf32 *beta) {
    vf32 totals[2] = {vf32_splat(0x1p120F),
                      vf32_splat(0x1p120F)}; /* min* with this changes nothing */
    for (size_t state = 0; state < s->p.n_states; state++) {
        LL_UNROLL_FULLY
        for (size_t bit = 0; bit < 2; bit++) {
            const trellis_edge edge = s->p.leaving[state][bit];
            const vf32 path = alpha[state * PARTS] + s->gamma[(edge.metric - bit) * PARTS] +
                              beta[edge.state * PARTS];
            totals[bit] = LL_ISA_NAME(min_star)(s, totals[bit], path);
        }
    }
    return totals[1] - totals[0];
}

LL_INLINE void LL_ISA_NAME(sweep_part)(const window_pass *p, const ll_pass_rows *rows, size_t part,
                                       bool is_corrected) {
    const pass_arithmetic *arithmetic = &p->siso->arithmetic;
    const sweep s = {.p = *p,
                     .arithmetic = arithmetic,
                     .metric_limit = vf32_splat(arithmetic->metric_limit),
                     .order = rows->order,
                     .channel = (const vf32 *)rows->channel + part,
                     .prior = (const vf32 *)rows->prior + part,
                     .gamma = (vf32 *)rows->scratch + part,
                     .is_corrected = is_corrected};
    const size_t stride = s.p.n_states * PARTS;
    const size_t kept_stride = p->siso->keeps_metrics ? stride : 0;
    vf32 *alpha = s.gamma + s.p.alphas_at * PARTS;
    LL_ISA_NAME(start_metrics)(&s, true, alpha);
    for (size_t first = 0; first < s.p.n_exchanged; first += s.p.window) {
        const size_t left = s.p.n_exchanged - first;
        const size_t end = first + (left < s.p.window ? left : s.p.window);
        vf32 *beta = s.gamma + s.p.betas_at * PARTS + first * kept_stride;
        LL_ISA_NAME(go_backward)(&s, first, end, beta);
        for (size_t step = first; step < end; step++, alpha += kept_stride, beta += stride) {
            const vf32 input = LL_ISA_NAME(branch_metrics)(&s, step);
            const vf32 extrinsic = LL_ISA_NAME(extrinsic_of)(&s, alpha, beta);
            LL_ISA_NAME(recurse)(&s, s.p.entering, alpha, alpha + kept_stride);
            if (rows->posterior) {
                ((vf32 *)&rows->posterior[s.order[step]])[part] = input + extrinsic;
            }
            if (rows->extrinsic) {
                const vf32 scaled =
                    vf32_clamp(extrinsic * rows->scale, arithmetic->extrinsic_limit);
                ((vf32 *)&rows->extrinsic[s.order[step]])[part] =
                    (scaled + arithmetic->rounder) - arithmetic->rounder;
            }
        }
    }
}

static void LL_ISA_NAME(run_windows)(const ll_pass *pass, const ll_pass_rows *rows) {
    const window_pass *p = (const window_pass *)pass;
    for (size_t part = 0; part < PARTS; part++) {
        if (p->siso->arithmetic.is_corrected) {
            LL_ISA_NAME(sweep_part)(p, rows, part, true);
        } else {
            LL_ISA_NAME(sweep_part)(p, rows, part, false);
        }
    }
}

#undef PARTS
#undef sweep
