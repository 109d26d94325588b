/* All values are logs of probabilities, less a constant for each step. */
#include "equalizers/arrivals_kernel.h"

#define sweep LL_ISA_NAME(sweep)

/* One vector of lanes on its way through the trellis. */
typedef struct sweep {
    const map_plan *plan;
    arrivals in;
    const float *priors;          /* NULL in the first pass */
    vf32 *alphas;                 /* [symbol][state] after that symbol, but without its prior */
    vf32 *metrics, *next_metrics; /* [state]: the alphas with that prior, or the betas */
    vf32 *gammas;                 /* [branch] */
    cf32 *residuals;              /* [branch] */
    vf32 *label_priors, *label_scores, *terms; /* [label] */
} sweep;

/* ln of the sum of the exponentials. */
LL_INLINE vf32 LL_ISA_NAME(log_sum)(const vf32 *values, size_t count, size_t stride) {
    if (count == 1) {
        return values[0];
    }
    vf32 best = vf32_max(values[0], values[stride]);
    if (count == 2) {
        return best + vf32_log1p_exp_minus(vf32_abs(values[0] - values[stride]));
    }
    for (size_t i = 2; i < count; i++) {
        best = vf32_max(best, values[i * stride]);
    }
    vf32 sum = vf32_splat(0);
    for (size_t i = 0; i < count; i++) {
        sum += vf32_exp(vf32_max(values[i * stride] - best, vf32_splat(-40)));
    }
    return best + vf32_log(sum);
}

/* Keeps the best at 0, where floats are finest. */
LL_INLINE void LL_ISA_NAME(normalize)(const vf32 *values, size_t count, vf32 *normalized) {
    vf32 best = values[0];
    for (size_t i = 1; i < count; i++) {
        best = vf32_max(best, values[i]);
    }
    for (size_t i = 0; i < count; i++) {
        normalized[i] = values[i] - best;
    }
}

/* Appends a symbol to each of `count` sequences, and takes its echo from their residuals. Label 0
 * comes last, because its results replace what the others read. */
LL_INLINE void LL_ISA_NAME(subtract_echo)(const sweep *s, extent size, cf32 gain, size_t count) {
    for (size_t label = size.n_points; label-- > 0;) {
        const float *x = s->plan->in.points + 2 * label;
        cf32 *to = s->residuals + label * count;
        const vf32 re = size.is_complex ? gain.re * x[0] - gain.im * x[1] : gain.re * x[0];
        const vf32 im = gain.re * x[1] + gain.im * x[0];
        for (size_t i = 0; i < count; i++) {
            to[i].re = s->residuals[i].re - re;
            if (size.is_complex) {
                to[i].im = s->residuals[i].im - im;
            }
        }
    }
}

/* The likelihood of sample t on each branch. */
LL_INLINE void LL_ISA_NAME(find_gammas)(const sweep *s, extent size, size_t t) {
    const ll_echoes *shape = &s->plan->in;
    const size_t n_branches = size.n_states * size.n_points;
    for (size_t antenna = 0; antenna < s->in.n_antennas; antenna++) {
        s->residuals[0] = LL_ISA_NAME(sample_at)(&s->in, t, antenna);
        for (size_t delay = 0, path = 0, count = 1; count < n_branches; delay++) {
            const bool has_path = path < s->in.n_paths && shape->medium->delays[path] == delay;
            cf32 gain = {vf32_splat(0), vf32_splat(0)};
            if (has_path && delay <= t && t - delay < shape->n_symbols) {
                gain = LL_ISA_NAME(gain_at)(&s->in, t - delay, antenna, path);
            }
            LL_ISA_NAME(subtract_echo)(s, size, gain, count);
            path += has_path;
            count *= size.n_points;
        }
        const vf32 weight = LL_ISA_NAME(weight_at)(&s->in, t, antenna);
        for (size_t i = 0; i < n_branches; i++) {
            const cf32 *r = &s->residuals[i];
            const vf32 distance = size.is_complex ? r->re * r->re + r->im * r->im : r->re * r->re;
            const vf32 cost = vf32_min(distance * weight, vf32_splat(1e30F));
            if (antenna == 0) {
                s->gammas[i] = -cost;
            } else {
                s->gammas[i] -= cost;
            }
        }
    }
}

/* Of each label of symbol t. The bits in `skipped` count as unknown. */
LL_INLINE void LL_ISA_NAME(find_label_priors)(const sweep *s, extent size, size_t t,
                                              size_t skipped) {
    const vf32 none = vf32_splat(0);
    const bool is_known = s->priors && t < s->plan->in.n_symbols;
    s->label_priors[0] = none;
    for (size_t mask = 1, at = (t + 1) * size.symbol_bits; mask < size.n_points; mask *= 2) {
        at--;
        const vf32 llr = is_known && mask != skipped
                             ? vf32_clamp(LL_ISA_NAME(value_at)(s->priors, 1, at).re, 1e30F)
                             : none;
        for (size_t i = 0; i < mask; i++) {
            s->label_priors[mask + i] = s->label_priors[i] - vf32_max(llr, none);
            s->label_priors[i] += vf32_min(llr, none);
        }
    }
}

LL_INLINE void LL_ISA_NAME(step_forward)(const sweep *s, extent size, size_t t) {
    vf32 *alphas = s->alphas + t * size.n_states;
    LL_ISA_NAME(find_gammas)(s, size, t);
    LL_ISA_NAME(find_label_priors)(s, size, t, 0);
    for (size_t state = 0; state < size.n_states; state++) {
        for (size_t oldest = 0; oldest < size.n_points; oldest++) {
            const size_t branch = oldest * size.n_states + state;
            s->terms[oldest] = s->metrics[branch >> size.symbol_bits] + s->gammas[branch];
        }
        alphas[state] = LL_ISA_NAME(log_sum)(s->terms, size.n_points, 1);
        s->next_metrics[state] = alphas[state] + s->label_priors[state & (size.n_points - 1)];
    }
    LL_ISA_NAME(normalize)(s->next_metrics, size.n_states, s->metrics);
}

/* From the betas after symbol t to those before it. */
LL_INLINE void LL_ISA_NAME(step_back)(const sweep *s, extent size, size_t t) {
    LL_ISA_NAME(find_gammas)(s, size, t);
    LL_ISA_NAME(find_label_priors)(s, size, t, 0);
    for (size_t state = 0; state < size.n_states; state++) {
        for (size_t label = 0; label < size.n_points; label++) {
            const size_t branch = state * size.n_points + label;
            s->terms[label] = s->metrics[branch & (size.n_states - 1)] + s->gammas[branch] +
                              s->label_priors[label];
        }
        s->next_metrics[state] = LL_ISA_NAME(log_sum)(s->terms, size.n_points, 1);
    }
    LL_ISA_NAME(normalize)(s->next_metrics, size.n_states, s->metrics);
}

/* Leaving a bit's prior out, in place of subtracting it later, keeps huge priors from swamping the
 * result. */
LL_INLINE void LL_ISA_NAME(weigh_bits)(const sweep *s, extent size, size_t t, float *llrs) {
    const size_t half = size.n_points / 2;
    for (size_t state = 0; state < size.n_states; state++) {
        s->next_metrics[state] = s->alphas[t * size.n_states + state] + s->metrics[state];
    }
    for (size_t label = 0; label < size.n_points; label++) {
        s->label_scores[label] = LL_ISA_NAME(log_sum)(
            s->next_metrics + label, size.n_states >> size.symbol_bits, size.n_points);
    }
    for (size_t bit = 0, mask = half; mask; bit++, mask /= 2) {
        size_t n_terms[2] = {0, half};
        LL_ISA_NAME(find_label_priors)(s, size, t, mask);
        for (size_t label = 0; label < size.n_points; label++) {
            s->terms[n_terms[(label & mask) != 0]++] =
                s->label_scores[label] + s->label_priors[label];
        }
        *(vf32 *)(llrs + (t * size.symbol_bits + bit) * LL_LANES) =
            LL_ISA_NAME(log_sum)(s->terms, half, 1) -
            LL_ISA_NAME(log_sum)(s->terms + half, half, 1);
    }
}

LL_INLINE void LL_ISA_NAME(equalize)(const sweep *s, extent size, float *llrs) {
    const ll_echoes *shape = &s->plan->in;
    memset(s->metrics, 0, size.n_states * sizeof(vf32));
    for (size_t t = 0; t < shape->n_symbols; t++) {
        LL_ISA_NAME(step_forward)(s, size, t);
    }
    memset(s->metrics, 0, size.n_states * sizeof(vf32));
    for (size_t t = shape->n_symbols + shape->memory; t-- > 0;) {
        if (t < shape->n_symbols) {
            LL_ISA_NAME(weigh_bits)(s, size, t, llrs);
        }
        LL_ISA_NAME(step_back)(s, size, t);
    }
}

static void LL_ISA_NAME(equalize_tile)(const ll_worker *worker, const ll_work *work, size_t tile) {
    const map_plan *plan = worker->plan;
    sweep s = {.plan = plan, .metrics = worker->scratch};
    s.next_metrics = s.metrics + plan->n_states;
    s.label_priors = s.next_metrics + plan->n_states;
    s.label_scores = s.label_priors + plan->n_points;
    s.terms = s.label_scores + plan->n_points;
    s.gammas = s.terms + plan->n_points;
    s.residuals = (cf32 *)(s.gammas + plan->n_branches);
    s.alphas = (vf32 *)(s.residuals + plan->n_branches);
    for (size_t lane = 0; lane < LL_LANES; lane += LL_FLOATS) {
        float *llrs = (float *)ll_tile_of(work->outputs[0], tile) + lane;
        s.in = arrivals_at(&plan->in, worker, work, tile, lane);
        s.priors = lanes_of(work->inputs[INPUT_PRIOR], tile, lane);
        const bool is_complex = s.in.sample_width == 2;
        if (LL_ISA_NAME(are_done)(work, lane)) {
            LL_ISA_NAME(fill)(llrs, work->outputs[0]->count, 0);
        } else if (plan->symbol_bits == 1 && !is_complex) {
            LL_ISA_NAME(equalize)(&s, (extent){1, 2, plan->n_states, false}, llrs);
        } else {
            LL_ISA_NAME(equalize)
            (&s, (extent){plan->symbol_bits, plan->n_points, plan->n_states, true}, llrs);
        }
    }
}

#undef sweep
#undef cf32
