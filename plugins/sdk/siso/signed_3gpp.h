/* Steps of max-log-MAP for 13/15 in int16, on LLRs that keep their limits. They give the bits of
 * <siso/code_3gpp.h> with fewer operations, and with none that saturates, which CPUs issue faster.
 *
 * Costs are signed: a 0 costs nothing, and a 1 costs its LLR. The code is linear, so two costs
 * differ by at most the dearest detour that turns one path into the other. With 1023 + 2047 for an
 * input and 1023 for a parity, no sum overflows:
 * - Any state is within 11256 of state 0, three steps away.
 * - Both recursions normalize to state 0 at every fourth node. A detour of ten steps leads from any
 *   branch through those nodes on both sides, so a total is at least -32745.
 * - The cost of state 0 never rises, so a total is at most 24559, or 28372 after a barred start. */

enum {
    LL_MAP(BARRED) = 12000 /* a detour that mends a false start or end costs at most 11256 */
};

static void LL_MAP(start_signed)(ll_row *rows, bool is_zero) {
    for (size_t i = 0; i < 8 * LL_PARTS; i++) {
        ((vu16 *)rows)[i] = (vu16){0} + (uint16_t)(is_zero && i >= LL_PARTS ? LL_MAP(BARRED) : 0);
    }
}

LL_INLINE vu16 LL_MAP(least)(vu16 a, vu16 b) {
    return (vu16)vi16_min((vi16)a, (vi16)b);
}

LL_INLINE void LL_MAP(move_to)(size_t node, vu16 states[8], const vu16 next[8]) {
    LL_UNROLL_FULLY
    for (size_t s = 0; s < 8; s++) {
        states[s] = next[s];
    }
    if (node % 4 == 0) {
        LL_UNROLL_FULLY
        for (size_t s = 0; s < 8; s++) {
            states[s] -= next[0];
        }
    }
}

LL_INLINE void LL_MAP(signed_step_back)(vu16 beta[8], vi16 input, vi16 parity, size_t t) {
    const vu16 both = (vu16)input + (vu16)parity;
    const vu16 labels[4] = {{0}, (vu16)parity, (vu16)input, both};
    vu16 next[8];
    LL_UNROLL_FULLY
    for (size_t j = 0; j < 4; j++) {
        next[j] = LL_MAP(least)(beta[2 * j] + labels[j], beta[2 * j + 1] + labels[3 - j]);
        next[j + 4] = LL_MAP(least)(beta[2 * j] + labels[3 - j], beta[2 * j + 1] + labels[j]);
    }
    LL_MAP(move_to)(t, beta, next);
}

/* The recursion and the totals share their sums. Gives the a-posteriori LLR. */
LL_INLINE vi16 LL_MAP(signed_step_forward)(vu16 alpha[8], const vu16 beta[8], vi16 input,
                                           vi16 parity, size_t t) {
    const vu16 both = (vu16)input + (vu16)parity;
    const vu16 labels[4] = {{0}, (vu16)parity, (vu16)input, both};
    vu16 next[8];
    vu16 totals[2] = {{0}};
    LL_UNROLL_FULLY
    for (size_t to = 0; to < 8; to++) {
        const size_t label = to % 2 ? 3 - to / 2 : to / 2;
        const size_t bit = label / 2;
        const vu16 upper = alpha[to / 2] + labels[label];
        const vu16 lower = alpha[to / 2 + 4] + labels[3 - label];
        next[to] = LL_MAP(least)(upper, lower);
        if (to == 0) {
            totals[0] = upper + beta[to];
            totals[1] = lower + beta[to];
        } else {
            totals[bit] = LL_MAP(least)(totals[bit], upper + beta[to]);
            totals[1 - bit] = LL_MAP(least)(totals[1 - bit], lower + beta[to]);
        }
    }
    LL_MAP(move_to)(t + 1, alpha, next);
    return (vi16)(totals[1] - totals[0]);
}

LL_INLINE void LL_MAP(write_signed)(const LL_MAP(constants) * k, const LL_MAP(ends) * e, size_t t,
                                    vi16 input, vi16 posterior) {
    LL_MAP(write_posterior)(e, t, input, posterior);
    if (e->extrinsic) {
        const vu16 known = (vu16)(e->holds_channel ? LL_AT(e->prior, e->order[t]) : input);
        const vi16 extrinsic = (vi16)((vu16)posterior - known);
        LL_AT(e->extrinsic, e->order[t]) =
            LL_MAP(scaled)(k, vi16_max(vi16_min(extrinsic, k->limit), -k->limit));
    }
}
