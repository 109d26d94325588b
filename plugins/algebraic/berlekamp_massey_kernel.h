/* The Berlekamp-Massey algorithm without inversions, in Sarwate and Shanbhag's reformulation
 * ("High-speed architectures for Reed-Solomon decoders"), and extended to erasures. Every frame
 * does the same operations, so all 64 go side by side.
 *
 * The textbook's step i turns the locator L(z) into gamma L(z) + delta z B(z), where the
 * discrepancy delta is the coefficient of z^i in L(z) S(z). Here L and B are kept multiplied by
 * S(z) + z^K, and divided by z^i. So delta is always the lowest coefficient. After the last of the
 * r steps, the K - r lowest coefficients are an evaluator, and the locator follows them.
 *
 * A frame with f erasures spends its first f steps multiplying L and B by (1 + X z), for the
 * locator X of each erasure.
 *
 * Coefficient i lies in slot i / n_rows of row i % n_rows. Dividing by z then moves whole rows. */

LL_INLINE uint64_t *LL_ISA_NAME(coefficient)(size_t m, uint64_t *rows, size_t n_rows, size_t i) {
    return rows + i % n_rows * m * N_SLOTS + i / n_rows;
}

/* Gives the lanes whose locator gets longer in this step. */
static uint64_t LL_ISA_NAME(lengthen)(word_decoding *d, size_t step, uint64_t discrepant) {
    uint64_t longer = 0;
    for (; discrepant; discrepant &= discrepant - 1) {
        const int lane = __builtin_ctzll(discrepant);
        const size_t known = step + d->n_erasures[lane];
        const bool grows = 2 * d->n_errata[lane] <= known;
        d->n_errata[lane] = grows ? known + 1 - d->n_errata[lane] : d->n_errata[lane];
        longer |= (uint64_t)grows << lane;
    }
    return longer;
}

static void LL_ISA_NAME(take_step)(word_decoding *d, size_t step, size_t n_rows, uint64_t *gamma) {
    const galois_field *field = &d->plan->code->field;
    const size_t m = field->bits;
    vu64 *current = (vu64 *)d->current;
    vu64 *previous = (vu64 *)d->previous;
    const uint64_t erasing = step < d->most_erasures ? d->erasing[step] : 0;
    uint64_t delta[MAX_FIELD_BITS];
    uint64_t discrepant = 0;
    for (size_t bit = 0; bit < m; bit++) {
        const uint64_t *lowest = d->current + bit * N_SLOTS;
        discrepant |= *lowest & ~erasing;
        delta[bit] = (*lowest & ~erasing) | (erasing ? d->erasure_locators[step * m + bit] : 0);
        /* The first row, moved on by one slot, follows the last. */
        vu64 *wrapped = &current[n_rows * m + bit];
        memcpy(wrapped, lowest + 1, sizeof *wrapped);
        (*wrapped)[N_SLOTS - 1] = 0;
    }
    const uint64_t longer = LL_ISA_NAME(lengthen)(d, step, discrepant);
    vu64 times_gamma[MULTIPLIER_SIZE];
    vu64 times_delta[MULTIPLIER_SIZE];
    LL_ISA_NAME(multiplier_of_element)(field, gamma, times_gamma);
    LL_ISA_NAME(multiplier_of_element)(field, delta, times_delta);
    for (size_t row = 0; row < n_rows; row++, current += m, previous += m) {
        const vu64 *shifted = current + m;
        vu64 correction[MAX_FIELD_BITS];
        LL_ISA_NAME(multiply)(m, times_gamma, shifted, current);
        LL_ISA_NAME(multiply)(m, times_delta, previous, correction);
        for (size_t bit = 0; bit < m; bit++) {
            current[bit] ^= correction[bit];
            previous[bit] = (previous[bit] & ~(longer | erasing)) | (shifted[bit] & longer) |
                            (current[bit] & erasing);
        }
    }
    for (size_t bit = 0; bit < m; bit++) {
        gamma[bit] = (gamma[bit] & ~longer) | (delta[bit] & longer);
    }
}

/* From the syndromes to the evaluator and the locator, of up to `most_errata` errata. */
static void LL_ISA_NAME(solve_key_equation)(word_decoding *d) {
    const size_t m = d->plan->code->field.bits;
    const size_t n_roots = d->plan->code->n_roots;
    const size_t top = n_roots + d->most_errata; /* K */
    const size_t n_rows = top / N_SLOTS + 1;
    memset(d->current, 0, n_rows * m * sizeof(vu64));
    for (size_t i = 0; i < n_roots; i++) {
        uint64_t *bits = LL_ISA_NAME(coefficient)(m, d->current, n_rows, i);
        for (size_t bit = 0; bit < m; bit++) {
            bits[bit * N_SLOTS] = d->syndromes[i * m + bit];
        }
    }
    *LL_ISA_NAME(coefficient)(m, d->current, n_rows, top) = UINT64_MAX;
    memcpy(d->previous, d->current, n_rows * m * sizeof(vu64));
    uint64_t gamma[MAX_FIELD_BITS] = {UINT64_MAX};
    for (size_t step = 0; step < n_roots; step++) {
        LL_ISA_NAME(take_step)(d, step, n_rows, gamma);
    }
    for (size_t i = 0; i <= 2 * d->most_errata; i++) {
        const uint64_t *bits = LL_ISA_NAME(coefficient)(m, d->current, n_rows, i);
        for (size_t bit = 0; bit < m; bit++) {
            d->solution[i * m + bit] = bits[bit * N_SLOTS];
        }
    }
}
