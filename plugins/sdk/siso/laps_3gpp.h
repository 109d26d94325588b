/* What the laps of <siso/pairs_3gpp.h> and <siso/sweeps_3gpp.h> share. Inlining makes `is_inner`,
 * `is_signed` and `outputs` constants. */

/* `is_inner` promises that the step is exchanged. */
LL_INLINE LL_MAP(step) LL_MAP(step_at)(const LL_MAP(ends) * e, bool is_inner, size_t t) {
    return LL_MAP(step_of)(is_inner ? LL_MAP(input_with_prior)(e, t) : LL_MAP(input_llr)(e, t),
                           LL_AT(e->channel, 2 * t + 1));
}

LL_INLINE void LL_MAP(go_back)(const LL_MAP(constants) * k, bool is_signed,
                               const LL_MAP(step) * step, LL_MAP(metric) beta[8], size_t t) {
    (void)is_signed;
#ifdef LL_HAS_SIGNED_STEPS
    if (is_signed) {
        LL_MAP(signed_step_back)(beta, step->input, step->parity, t);
        return;
    }
#endif
    LL_MAP(step_back)(k, beta, step->labels, t);
}

/* It also writes the step's LLRs. */
LL_INLINE void LL_MAP(go_forward)(const LL_MAP(constants) * k, const LL_MAP(ends) * e,
                                  bool is_signed, const LL_MAP(step) * step,
                                  LL_MAP(metric) alpha[8], const LL_MAP(metric) beta[8], size_t t) {
    (void)is_signed;
#ifdef LL_HAS_SIGNED_STEPS
    if (is_signed) {
        const vi16 sum = LL_MAP(signed_step_forward)(alpha, beta, step->input, step->parity, t);
        LL_MAP(write_signed)(k, e, t, step->input, sum);
        return;
    }
#endif
    LL_MAP(step_forward)(k, e, step, alpha, beta, t);
}

LL_INLINE ll_sweep_outputs LL_MAP(outputs_of)(const LL_MAP(ends) * e) {
    if (e->posterior || e->holds_channel) {
        return LL_ANY_OUTPUTS;
    }
    if (e->tie_bits) {
        return LL_SIGNS_TOO;
    }
    return e->extrinsic ? LL_ONLY_EXTRINSICS : LL_ANY_OUTPUTS;
}

/* Tells the compiler what outputs_of has found, so that a loop need not test it again. */
LL_INLINE void LL_MAP(limit_outputs)(LL_MAP(ends) * e, ll_sweep_outputs outputs) {
    if (outputs == LL_ANY_OUTPUTS) {
        return;
    }
    e->posterior = NULL;
    e->tie_bits = outputs == LL_SIGNS_TOO ? e->tie_bits : NULL;
    e->holds_channel = false;
    if (outputs == LL_SIGNS_TOO ? !e->tie_bits : !e->extrinsic) {
        /* Or GCC would put off the totals until a test of it, and spill registers. */
        __builtin_unreachable();
    }
}
