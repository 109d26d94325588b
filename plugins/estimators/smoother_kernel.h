LL_INLINE vf32 *LL_ISA_NAME(record_of)(const stretch *now, slice *records, size_t index) {
    return (vf32 *)records[index * all_processes(now->plan) * RECORD_SLICES] + now->part;
}

/* Adds the observation `record`, made at `block`, to the equations. They may be added in place. */
static void LL_ISA_NAME(add_observation)(const stretch *now, size_t block, const vf32 *record,
                                         const vf32 *terms, vf32 *sums) {
    const smoother *filter = &now->plan->tracking.filter;
    const size_t rank = filter->rank;
    if (block < now->start || block >= now->start + filter->length) {
        memmove(sums, terms, count_terms(rank) * sizeof *sums);
        return;
    }
    const float *u = filter->basis + (block - now->start) * rank;
    const vf32 re = record[RE * LL_VECTORS_PER_SLICE];
    const vf32 im = record[IM * LL_VECTORS_PER_SLICE];
    const vf32 precision = record[PRECISION * LL_VECTORS_PER_SLICE];
    for (size_t i = 0; i < rank; i++) {
        const vf32 weighted = precision * u[i];
        for (size_t k = 0; k <= i; k++) {
            *sums++ = *terms++ + weighted * u[k];
        }
    }
    for (size_t i = 0; i < rank; i++) {
        sums[i] = terms[i] + re * u[i];
        sums[rank + i] = terms[rank + i] + im * u[i];
    }
}

/* A block outside the frame, even one that has wrapped round below 0, adds nothing. */
LL_INLINE void LL_ISA_NAME(add_block)(const stretch *now, size_t block, const vf32 *terms,
                                      vf32 *sums) {
    const size_t index = block < now->plan->n_blocks ? block : 0;
    LL_ISA_NAME(add_observation)
    (now, block, LL_ISA_NAME(record_of)(now, now->observations, index), terms, sums);
}

/* Factorises A as L D L', in place. Then u' A^-1 b is the sum of (L^-1 u) (L^-1 b) / D. */
static void LL_ISA_NAME(solve)(const stretch *now, size_t block, vf32 *terms) {
    const smoother *filter = &now->plan->tracking.filter;
    const size_t rank = filter->rank;
    const float *u = filter->basis + (block - now->start) * rank;
    vf32 *b_re = terms + rank * (rank + 1) / 2;
    vf32 *b_im = b_re + rank;
    vf32 inverses[MAX_RANK];
    vf32 scaled_row[MAX_RANK]; /* of L D */
    vf32 t[MAX_RANK];
    vf32 re = {0};
    vf32 im = {0};
    vf32 error = vf32_splat(now->power * (float)NEGLECTED_POWER);
    vf32 *row = terms;
    for (size_t i = 0; i < rank; row += ++i) {
        vf32 pivot = row[i];
        vf32 rest[] = {vf32_splat(u[i]), b_re[i], b_im[i]};
        const vf32 *above = terms;
        for (size_t j = 0; j < i; above += ++j) {
            vf32 entry = row[j];
            for (size_t k = 0; k < j; k++) {
                entry -= scaled_row[k] * above[k];
            }
            scaled_row[j] = entry;
            const vf32 factor = row[j] = entry * inverses[j];
            pivot -= factor * entry;
            rest[0] -= factor * t[j];
            rest[1] -= factor * b_re[j];
            rest[2] -= factor * b_im[j];
        }
        /* Only rounding can take a pivot below what the prior alone gives. */
        inverses[i] = 1.0F / vf32_max(pivot, vf32_splat(1 / now->power));
        t[i] = rest[0];
        b_re[i] = rest[1];
        b_im[i] = rest[2];
        const vf32 weight = t[i] * inverses[i];
        error += weight * t[i];
        re += weight * b_re[i];
        im += weight * b_im[i];
    }
    vf32 *estimate = LL_ISA_NAME(record_of)(now, now->estimates, block);
    estimate[RE * LL_VECTORS_PER_SLICE] = re;
    estimate[IM * LL_VECTORS_PER_SLICE] = im;
    estimate[ERROR * LL_VECTORS_PER_SLICE] = error;
}

/* The prior, the pilots, and the blocks that no estimate of the stretch leaves out. */
LL_INLINE void LL_ISA_NAME(add_common_terms)(const stretch *now, vf32 *sums) {
    const smoother *filter = &now->plan->tracking.filter;
    const window *pilots = &now->plan->filter;
    const size_t end = now->start + filter->length;
    memset(sums, 0, count_terms(filter->rank) * sizeof *sums);
    for (size_t i = 0; i < filter->rank; i++) {
        sums[i * (i + 3) / 2] = vf32_splat(1 / now->power);
    }
    for (size_t pilot = now->start / pilots->spacing, block = 0;
         (block = pilots->first_input_at + pilot * pilots->spacing) < end; pilot++) {
        LL_ISA_NAME(add_observation)
        (now, block, LL_ISA_NAME(record_of)(now, now->pilots, pilot), sums, sums);
    }
    for (size_t block = now->start; block < end; block++) {
        if (block + filter->guard < now->first || block >= now->end + filter->guard) {
            LL_ISA_NAME(add_block)(now, block, sums, sums);
        }
    }
}

static void LL_ISA_NAME(smooth_stretch)(stretch now, slice *scratch) {
    const smoother *filter = &now.plan->tracking.filter;
    const size_t n_terms = count_terms(filter->rank);
    const size_t count = now.end - now.first;
    vf32 *before = (vf32 *)scratch;
    vf32 *after = before + n_terms; /* a set of terms for each block */
    for (now.part = 0; now.part < LL_VECTORS_PER_SLICE; now.part++) {
        LL_ISA_NAME(add_common_terms)(&now, before);
        memset(after + (count - 1) * n_terms, 0, n_terms * sizeof *after);
        for (size_t i = count - 1; i > 0; i--) {
            LL_ISA_NAME(add_block)
            (&now, now.first + i + filter->guard, after + i * n_terms, after + (i - 1) * n_terms);
        }
        for (size_t i = 0; i < count; i++) {
            vf32 *terms = after + i * n_terms;
            for (size_t k = 0; k < n_terms; k++) {
                terms[k] += before[k];
            }
            LL_ISA_NAME(solve)(&now, now.first + i, terms);
            LL_ISA_NAME(add_block)(&now, now.first + i - filter->guard, before, before);
        }
    }
}
