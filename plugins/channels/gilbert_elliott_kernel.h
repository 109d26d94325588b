#include "channels/chance_kernel.h"

LL_INLINE vf32 LL_ISA_NAME(log_sum)(vf32 a, vf32 b) {
    return vf32_max(a, b) + vf32_log1p_exp_minus(vf32_abs(a - b));
}

/* `logs` is by state, and by bit or next state. `odds` is ln(P(good) / P(bad)). */
LL_INLINE vf32 LL_ISA_NAME(mixed_llr)(const vf32 logs[4], vf32 odds) {
    return LL_ISA_NAME(log_sum)(logs[0] + odds, logs[2]) -
           LL_ISA_NAME(log_sum)(logs[1] + odds, logs[3]);
}

LL_INLINE vu32 LL_ISA_NAME(by_state)(vi32 is_bad, const uint32_t values[2]) {
    return ((vu32)is_bad & values[BAD]) | (~(vu32)is_bad & values[GOOD]);
}

LL_INLINE void LL_ISA_NAME(receive_hard)(const burst_state *at, vi32 is_bad, vi32 ones, vu32 word,
                                         vf32 logs[4]) {
    const vi32 arrived =
        ones ^ LL_ISA_NAME(happens)(word, LL_ISA_NAME(by_state)(is_bad, at->error));
    for (size_t i = 0; i < 4; i++) {
        logs[i] = vf32_select(arrived, vf32_splat(at->log_arrival[i / 2][1 - i % 2]),
                              vf32_splat(at->log_arrival[i / 2][i % 2]));
    }
}

/* Also gives the LLR for a known state, which a difference of the logarithms would round. */
LL_INLINE vf32 LL_ISA_NAME(receive_soft)(const burst_state *at, vi32 is_bad, vi32 ones, vf32 noise,
                                         vf32 logs[4]) {
    const vf32 deviation =
        vf32_select(is_bad, vf32_splat(at->deviation[BAD]), vf32_splat(at->deviation[GOOD]));
    const vf32 sample = LL_ISA_NAME(signed_by)(vf32_splat(1), ones) + noise * deviation;
    for (size_t i = 0; i < 4; i++) {
        const vf32 distance = (sample + (i % 2 ? 1.0F : -1.0F)) / at->deviation[i / 2];
        logs[i] = at->log_height[i / 2] - 0.5F * distance * distance;
    }
    return 2.0F * sample / (deviation * deviation);
}

static void LL_ISA_NAME(pass_bits)(const burst_plan *plan, burst_state *at,
                                   const burst_draws *draws, bool starts, const uint64_t *bits,
                                   size_t count, void *llrs, void *evidence) {
    const vf32 usual_odds = vf32_splat(at->log_share[GOOD] - at->log_share[BAD]);
    for (size_t i = 0; i < count * LL_VECTORS_PER_SLICE; i++) {
        const size_t position = i / LL_VECTORS_PER_SLICE;
        const size_t part = i % LL_VECTORS_PER_SLICE;
        const vu32 move = ((const vu32 *)draws->moves)[i];
        const vu32 noise = ((const vu32 *)draws->noise)[i];
        const vi32 ones = vi32_from_lanes(bits[position] >> part * LL_FLOATS);
        vi32 *is_bad = (vi32 *)at->is_bad + part;
        if (starts && position == 0) {
            *is_bad = LL_ISA_NAME(happens)(move, (vu32){0} + at->starts_bad);
        } else {
            *is_bad ^= LL_ISA_NAME(happens)(move, LL_ISA_NAME(by_state)(*is_bad, at->leave));
        }
        vf32 logs[4];
        vf32 known;
        if (plan->is_soft) {
            known = LL_ISA_NAME(receive_soft)(at, *is_bad, ones, (vf32)noise, logs);
        } else {
            LL_ISA_NAME(receive_hard)(at, *is_bad, ones, noise, logs);
            known = vf32_select(*is_bad, logs[2] - logs[3], logs[0] - logs[1]);
        }
        ((vf32 *)llrs)[i] = plan->knows == KNOWN ? known : LL_ISA_NAME(mixed_llr)(logs, usual_odds);
        for (size_t j = 0; evidence && j < 4; j++) {
            ((vf32 *)evidence)[(4 * position + j) * LL_VECTORS_PER_SLICE + part] = logs[j];
        }
    }
}

LL_INLINE void LL_ISA_NAME(load_evidence)(const vf32 *evidence, size_t position, vf32 logs[4]) {
    for (size_t j = 0; j < 4; j++) {
        logs[j] = evidence[(4 * position + j) * LL_VECTORS_PER_SLICE];
    }
}

/* A forward-backward pass over the two states, on the logarithms of their odds. The chain is
 * reversible, so both directions move alike. */
static void LL_ISA_NAME(refine)(const ll_refinement *refinement, const ll_refinement_rows *given) {
    const ll_row *extrinsics = given->extrinsics;
    ll_row *llrs = given->llrs;
    const size_t n_parts = sizeof(ll_row) / LL_VECTOR_BYTES;
    const size_t length = refinement->bits->length;
    vf32 *told = given->scratch; /* by each position alone */
    vf32 *from_before = told + length;
    for (size_t part = 0; part < n_parts; part++) {
        const vf32 *evidence = (const vf32 *)given->evidence + part;
        vf32 moves[4];
        vf32 logs[4];
        LL_ISA_NAME(load_evidence)(evidence, length, moves);
        const vf32 usual_odds = moves[2] - moves[1];
        vf32 odds = usual_odds;
        for (size_t i = 0; i < length; i++) {
            LL_ISA_NAME(load_evidence)(evidence, i, logs);
            const vf32 extrinsic = ((const vf32 *)&extrinsics[i])[part];
            const vf32 if_one = vf32_min(-extrinsic, vf32_splat(0));
            const vf32 if_zero = vf32_min(extrinsic, vf32_splat(0));
            told[i] = LL_ISA_NAME(log_sum)(logs[0] + if_zero, logs[1] + if_one) -
                      LL_ISA_NAME(log_sum)(logs[2] + if_zero, logs[3] + if_one);
            from_before[i] = odds;
            odds = LL_ISA_NAME(mixed_llr)(moves, vf32_clamp(odds + told[i], 100));
        }
        odds = usual_odds;
        for (size_t i = length; i-- > 0;) {
            LL_ISA_NAME(load_evidence)(evidence, i, logs);
            ((vf32 *)&llrs[i])[part] =
                LL_ISA_NAME(mixed_llr)(logs, from_before[i] + odds - usual_odds);
            odds = LL_ISA_NAME(mixed_llr)(moves, vf32_clamp(odds + told[i], 100));
        }
    }
}
