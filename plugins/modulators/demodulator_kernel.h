/* Scores stay undivided by the variance until their last difference is taken. So however small
 * the variance, no infinity is ever subtracted from another. */

#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)
#define observation LL_ISA_NAME(observation)

/* One symbol, in some lanes. */
typedef struct observation {
    vf32 y_re, y_im, g_re, g_im;
    vf32 variance, weight; /* the inverse */
} observation;

LL_INLINE observation LL_ISA_NAME(observe)(const demodulator_plan *plan, const strip *ports,
                                           size_t symbol, size_t part) {
    const vf32 *y =
        (const vf32 *)ports->samples + symbol * plan->sample_width * SLICE_VECTORS + part;
    observation seen = {.y_re = y[0],
                        .y_im = plan->sample_width == 2 ? y[SLICE_VECTORS] : vf32_splat(0),
                        .g_re = vf32_splat(1),
                        .variance = vf32_splat(ports->n0),
                        .weight = vf32_splat(ports->inverse_n0)};
    if (ports->gains) {
        const vf32 *g =
            (const vf32 *)ports->gains + symbol * plan->gain_width * SLICE_VECTORS + part;
        seen.g_re = g[0];
        seen.g_im = plan->gain_width == 2 ? g[SLICE_VECTORS] : vf32_splat(0);
    }
    if (ports->variances) {
        /* A variance of 0 or infinity must not meet a factor of 0. */
        const vf32 given = ((const vf32 *)ports->variances)[symbol * SLICE_VECTORS + part];
        seen.variance = vf32_min(vf32_max(given, vf32_splat(FLT_MIN)), vf32_splat(FLT_MAX));
        seen.weight = vf32_select(given > FLT_MAX, vf32_splat(0), 1.0F / seen.variance);
    }
    return seen;
}

/* The parts of conj(g) y. */
LL_INLINE vf32 LL_ISA_NAME(matched_re)(observation seen) {
    return seen.g_re * seen.y_re + seen.g_im * seen.y_im;
}

LL_INLINE vf32 LL_ISA_NAME(matched_im)(observation seen) {
    return seen.g_re * seen.y_im - seen.g_im * seen.y_re;
}

/* The usual case of the next function under fading: gains of the samples' width, and only N0. */
LL_INLINE void LL_ISA_NAME(weigh_faded)(const strip *ports, size_t width) {
    const vf32 *y = ports->samples;
    const vf32 *g = ports->gains;
    const float weight = ports->inverse_n0;
    vf32 *out = ports->llrs;
    for (size_t n_left = ports->n_symbols; n_left > 0; n_left--) {
        LL_UNROLL_FULLY
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            vf32 of_im = {0};
            if (width == 2) {
                of_im = g[SLICE_VECTORS + part] * y[SLICE_VECTORS + part];
            }
            *out++ = (g[part] * y[part] + of_im) * 4.0F * weight;
        }
        y += width * SLICE_VECTORS;
        g += width * SLICE_VECTORS;
    }
}

/* For the points +1 and -1, the LLR is 4 Re(conj(g) y) / v. */
LL_INLINE void LL_ISA_NAME(weigh_antipodal)(const demodulator_plan *plan, const strip *ports) {
    vf32 *out = ports->llrs;
    const size_t n_symbols = ports->n_symbols;
    if (ports->gains && !ports->variances && plan->gain_width == plan->sample_width) {
        if (plan->sample_width == 2) {
            LL_ISA_NAME(weigh_faded)(ports, 2);
        } else {
            LL_ISA_NAME(weigh_faded)(ports, 1);
        }
        return;
    }
    if (ports->gains || ports->variances) {
        for (size_t i = 0; i < n_symbols * SLICE_VECTORS; i++) {
            const observation seen =
                LL_ISA_NAME(observe)(plan, ports, i / SLICE_VECTORS, i % SLICE_VECTORS);
            out[i] = LL_ISA_NAME(matched_re)(seen) * 4.0F * seen.weight;
        }
        return;
    }
    const vf32 *in = ports->samples;
    const size_t stride = plan->sample_width * SLICE_VECTORS;
    const float factor = 4 * ports->inverse_n0;
    for (size_t i = 0; i < n_symbols; i++, in += stride) {
        LL_UNROLL_FULLY
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            *out++ = in[part] * factor;
        }
    }
}

/* Four points on a square are two antipodal signals at right angles, along its sides. */
LL_INLINE void LL_ISA_NAME(weigh_square)(const demodulator_plan *plan, const strip *ports) {
    const point *x = plan->shape->points;
    const point sides[2] = {{2 * (x[0].re - x[2].re), 2 * (x[0].im - x[2].im)},
                            {2 * (x[0].re - x[1].re), 2 * (x[0].im - x[1].im)}};
    const size_t n_llrs = ports->n_llrs;
    vf32 *out = ports->llrs;
    for (size_t first = 0; first < n_llrs; first += 2) {
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const observation seen = LL_ISA_NAME(observe)(plan, ports, first / 2, part);
            const vf32 re = LL_ISA_NAME(matched_re)(seen);
            const vf32 im = LL_ISA_NAME(matched_im)(seen);
            for (size_t bit = 0; bit < 2 && first + bit < n_llrs; bit++) {
                out[(first + bit) * SLICE_VECTORS + part] =
                    (re * sides[bit].re + im * sides[bit].im) * seen.weight;
            }
        }
    }
}

LL_INLINE void LL_ISA_NAME(score)(const bit_group *group, observation seen, bool is_complex,
                                  vf32 *scores) {
    const vf32 twice_re = LL_ISA_NAME(matched_re)(seen) * 2.0F;
    const vf32 twice_im = LL_ISA_NAME(matched_im)(seen) * 2.0F;
    const vf32 power = seen.g_re * seen.g_re + seen.g_im * seen.g_im;
    const size_t n_points = (size_t)1 << group->n_bits;
    for (size_t label = 0; label < n_points; label++) {
        const point x = group->points[label];
        const vf32 faded = seen.g_re * x.re - seen.g_im * x.im;
        const vf32 energy = is_complex ? power * (x.re * x.re + x.im * x.im) : faded * faded;
        scores[label * SLICE_VECTORS] = twice_re * x.re + twice_im * x.im - energy;
    }
}

/* ln((1 + e^-d) / 2), given d and e^-d. The series keeps its relative error small near 0, where all
 * of the LLRs of a very noisy link lie. */
LL_INLINE vf32 LL_ISA_NAME(log_mean)(vf32 d, vf32 odds) {
    const vf32 d2 = d * d;
    const vf32 series = (((d2 * (1.0F / 2880) - 1.0F / 192) * d2 + 0.125F) * d - 0.5F) * d;
    return vf32_select(d < 0.5F, series, vf32_log1p(odds) - 0.69314718F);
}

/* The score of the mean likelihood of two slices, which differ in one bit. Both sides of an LLR
 * hold equally many points, so means serve for sums. `penalties` is NULL, or has a slice for each
 * value of that bit. The CPU can overlap the vectors of short loops, but not of one long one. */
LL_INLINE void LL_ISA_NAME(merge)(const vf32 *zero, const vf32 *one, const vf32 *penalties,
                                  const observation *seen, bool is_exact, vf32 *merged) {
    vf32 distances[SLICE_VECTORS];
    vf32 odds[SLICE_VECTORS];
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        vf32 a = zero[part];
        vf32 b = one[part];
        if (penalties) {
            a -= penalties[part];
            b -= penalties[SLICE_VECTORS + part];
        }
        merged[part] = vf32_max(a, b);
        if (is_exact) {
            distances[part] = vf32_abs(a - b) * seen[part].weight;
        }
    }
    if (!is_exact) {
        return;
    }
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        odds[part] = vf32_exp_minus(distances[part]);
    }
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        merged[part] += LL_ISA_NAME(log_mean)(distances[part], odds[part]) * seen[part].variance;
    }
}

/* What a prior takes from the score of its less likely value. Scores are undivided, so this is
 * times the variance. The bits past `n_known` fill the last symbol. */
LL_INLINE void LL_ISA_NAME(find_penalties)(const vf32 *priors, size_t n_known, size_t n_bits,
                                           const observation *seen, vf32 *penalties) {
    const vf32 none = vf32_splat(0);
    for (size_t bit = 0; bit < n_bits; bit++, penalties += 2 * SLICE_VECTORS) {
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vf32 prior = bit < n_known ? priors[bit * SLICE_VECTORS + part] : none;
            const vf32 scaled = vf32_clamp(prior * seen[part].variance, 1e30F);
            penalties[part] = vf32_max(-scaled, none);
            penalties[SLICE_VECTORS + part] = vf32_max(scaled, none);
        }
    }
}

LL_INLINE const vf32 *LL_ISA_NAME(penalties_of)(const vf32 *penalties, const bit_group *group,
                                                size_t bit) {
    return penalties ? penalties + (group->first + bit * group->stride) * 2 * SLICE_VECTORS : NULL;
}

/* Takes the bits from last to first. Folding the scores in halves leaves those of the last bit's
 * two values; merging neighbours then removes that bit from the labels. */
LL_INLINE void LL_ISA_NAME(weigh_group)(const bit_group *group, const observation *seen,
                                        const vf32 *penalties, bool is_exact, vf32 *scores,
                                        size_t n_wanted, vf32 *llrs) {
    vf32 *folded = scores + (SLICE_VECTORS << group->n_bits);
    for (size_t bit = group->n_bits; bit-- > 0;) {
        const size_t n_pairs = (size_t)1 << bit;
        const vf32 *rest = scores;
        for (size_t top = 0, half = n_pairs; half > 1; top++, half /= 2, rest = folded) {
            for (size_t i = 0; i < half; i++) {
                LL_ISA_NAME(merge)
                (rest + i * SLICE_VECTORS, rest + (half + i) * SLICE_VECTORS,
                 LL_ISA_NAME(penalties_of)(penalties, group, top), seen, is_exact,
                 folded + i * SLICE_VECTORS);
            }
        }
        const size_t place = group->first + bit * group->stride;
        for (size_t part = 0; place < n_wanted && part < SLICE_VECTORS; part++) {
            llrs[place * SLICE_VECTORS + part] =
                (rest[part] - rest[SLICE_VECTORS + part]) * seen[part].weight;
        }
        for (size_t i = 0; bit > 0 && i < n_pairs; i++) {
            LL_ISA_NAME(merge)
            (scores + 2 * i * SLICE_VECTORS, scores + (2 * i + 1) * SLICE_VECTORS,
             LL_ISA_NAME(penalties_of)(penalties, group, bit), seen, is_exact,
             scores + i * SLICE_VECTORS);
        }
    }
}

LL_INLINE void LL_ISA_NAME(weigh_symbol)(const demodulator_plan *plan, const strip *ports,
                                         size_t symbol, bool has_priors, vf32 *scores) {
    observation seen[SLICE_VECTORS];
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        seen[part] = LL_ISA_NAME(observe)(plan, ports, symbol, part);
    }
    const size_t first = symbol * plan->shape->symbol_bits;
    vf32 penalties[SLICE_VECTORS * 2 * MAX_SYMBOL_BITS];
    if (has_priors) {
        LL_ISA_NAME(find_penalties)
        ((const vf32 *)ports->priors + first * SLICE_VECTORS, ports->n_llrs - first,
         plan->shape->symbol_bits, seen, penalties);
    }
    for (const bit_group *group = plan->groups; group < plan->groups + plan->n_groups; group++) {
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            LL_ISA_NAME(score)(group, seen[part], plan->sample_width == 2, scores + part);
        }
        LL_ISA_NAME(weigh_group)
        (group, seen, has_priors ? penalties : NULL, plan->is_exact, scores, ports->n_llrs - first,
         (vf32 *)ports->llrs + first * SLICE_VECTORS);
    }
}

LL_INLINE void LL_ISA_NAME(quantize)(float steps_per_unit, float top_step, size_t n_llrs,
                                     vf32 *llrs) {
    const float step = 1 / steps_per_unit;
    for (size_t i = 0; i < n_llrs * SLICE_VECTORS; i++) {
        const vi32 steps = vi32_round(vf32_clamp(llrs[i] * steps_per_unit, top_step));
        llrs[i] = vf32_from_integers(steps) * step;
    }
}

LL_INLINE vf32 LL_ISA_NAME(expected_error_rate)(const vf32 *llrs, size_t n_llrs) {
    vf32 errors = vf32_splat(0);
    vf32 n_decided = vf32_splat(0);
    for (size_t i = 0; i < n_llrs; i++) {
        const vf32 size = vf32_abs(llrs[i * SLICE_VECTORS]);
        const vf32 odds = vf32_exp(-vf32_min(size, vf32_splat(40)));
        errors += vf32_select(size > 0, odds / (1.0F + odds), vf32_splat(0));
        n_decided += vf32_select(size > 0, vf32_splat(1), vf32_splat(0));
    }
    return errors / vf32_max(n_decided, vf32_splat(1));
}

/* An LLR of 0 stays an erasure. Sizes are multiples of 1/32, so that sums of them are exact, and
 * paths at one Hamming distance tie. */
LL_INLINE void LL_ISA_NAME(harden)(const demodulator_plan *plan, const strip *ports) {
    const bool has_closed_form = !plan->n_given_llrs && !ports->gains && !ports->variances &&
                                 plan->shape->has_antipodal_bits;
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        vf32 *llrs = (vf32 *)ports->llrs + part;
        vf32 rate = vf32_splat(ports->awgn_error_rate);
        if (!has_closed_form) {
            rate = LL_ISA_NAME(expected_error_rate)(llrs, ports->n_llrs);
        }
        rate = vf32_max(rate, vf32_splat(1e-13F));
        const vi32 steps = vi32_round(vf32_log((1.0F - rate) / rate) * 32.0F);
        const vf32 size = vf32_max(vf32_from_integers(steps), vf32_splat(1)) / 32.0F;
        for (size_t i = 0; i < ports->n_llrs; i++, llrs += SLICE_VECTORS) {
            *llrs = vf32_select(*llrs > 0, size, vf32_select(*llrs < 0, -size, vf32_splat(0)));
        }
    }
}

static void LL_ISA_NAME(weigh_strip)(const demodulator_plan *plan, const strip *ports,
                                     void *scratch) {
    if (plan->n_given_llrs) {
        memcpy(ports->llrs, ports->samples, ports->n_llrs * sizeof(float[LL_LANES]));
    } else if (plan->shape->has_antipodal_bits && plan->shape->symbol_bits == 1) {
        LL_ISA_NAME(weigh_antipodal)(plan, ports);
    } else if (plan->shape->has_antipodal_bits && plan->sample_width == 2) {
        LL_ISA_NAME(weigh_square)(plan, ports);
    } else if (ports->priors) {
        for (size_t symbol = 0; symbol < ports->n_symbols; symbol++) {
            LL_ISA_NAME(weigh_symbol)(plan, ports, symbol, true, scratch);
        }
    } else {
        for (size_t symbol = 0; symbol < ports->n_symbols; symbol++) {
            LL_ISA_NAME(weigh_symbol)(plan, ports, symbol, false, scratch);
        }
    }
    if (plan->is_hard) {
        LL_ISA_NAME(harden)(plan, ports);
    }
    if (plan->quantizer.bits) {
        LL_ISA_NAME(quantize)(plan->steps_per_unit, plan->top_step, ports->n_llrs, ports->llrs);
    }
}

#undef SLICE_VECTORS
#undef observation
