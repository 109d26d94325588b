LL_INLINE vf32 *LL_ISA_NAME(record_of)(const stretch *now, slice *records, size_t index) {
    return (vf32 *)records[index * all_processes(now->plan) * RECORD_SLICES] + now->part;
}

/* Adds the observation records[index], made at `block`, to equations in the last `rank` weights.
 * That may be done in place. A block outside the frame or the window, even below 0, adds nothing.
 */
static void LL_ISA_NAME(add_observation)(const stretch *now, slice *records, size_t index,
                                         size_t block, size_t rank, const vf32 *terms, vf32 *sums) {
    const smoother *filter = &now->plan->tracking.filter;
    const size_t place = block + filter->reach - now->first;
    if (block >= now->plan->n_blocks || place >= 2 * filter->reach + filter->hop) {
        memmove(sums, terms, count_terms(rank) * sizeof *sums);
        return;
    }
    const float *u = filter->basis + (place + 1) * filter->rank - rank;
    const vf32 *record = LL_ISA_NAME(record_of)(now, records, index);
    const vf32 re = record[RE * (size_t)LL_VECTORS_PER_SLICE];
    const vf32 im = record[IM * (size_t)LL_VECTORS_PER_SLICE];
    const vf32 precision = record[PRECISION * (size_t)LL_VECTORS_PER_SLICE];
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

/* A step of Gaussian elimination: takes weight j out of the later equations. Gives 1 over the
 * pivot, and leaves the weight's column in `column`. */
LL_INLINE vf32 LL_ISA_NAME(eliminate)(const stretch *now, size_t rank, size_t j, vf32 *terms,
                                      vf32 *column) {
    vf32 *b = terms + row_at(rank);
    /* Only rounding can take a pivot below what the prior alone gives. */
    const vf32 inverse = 1.0F / vf32_max(terms[row_at(j) + j], vf32_splat(1 / now->power));
    for (size_t i = j + 1; i < rank; i++) {
        vf32 *row = terms + row_at(i);
        column[i] = row[j];
        const vf32 factor = row[j] * inverse;
        for (size_t k = j + 1; k <= i; k++) {
            row[k] -= factor * column[k];
        }
        b[i] -= factor * b[j];
        b[rank + i] -= factor * b[rank + j];
    }
    return inverse;
}

/* With A = L D L', u' A^-1 b is the sum of (L^-1 u) (L^-1 b) / D. */
LL_INLINE void LL_ISA_NAME(solve)(const stretch *now, size_t block, vf32 *terms) {
    const smoother *filter = &now->plan->tracking.filter;
    const size_t rank = filter->near_rank;
    const float *u = filter->basis + (block - now->first + filter->reach + 1) * filter->rank - rank;
    const vf32 *b = terms + row_at(rank);
    vf32 column[MAX_RANK];
    vf32 t[MAX_RANK];
    vf32 re = {0};
    vf32 im = {0};
    vf32 error = vf32_splat(now->power * (float)NEGLECTED_POWER);
    for (size_t i = 0; i < rank; i++) {
        t[i] = vf32_splat(u[i]);
    }
    for (size_t j = 0; j < rank; j++) {
        const vf32 weight = t[j] * LL_ISA_NAME(eliminate)(now, rank, j, terms, column);
        for (size_t i = j + 1; i < rank; i++) {
            t[i] -= weight * column[i];
        }
        error += weight * t[j];
        re += weight * b[j];
        im += weight * b[rank + j];
    }
    vf32 *estimate = LL_ISA_NAME(record_of)(now, now->estimates, block);
    estimate[RE * (size_t)LL_VECTORS_PER_SLICE] = re;
    estimate[IM * (size_t)LL_VECTORS_PER_SLICE] = im;
    estimate[ERROR * (size_t)LL_VECTORS_PER_SLICE] = error;
}

/* The prior, the pilots, and the blocks that no estimate of the stretch leaves out. */
LL_INLINE void LL_ISA_NAME(sum_common_terms)(const stretch *now, vf32 *sums) {
    const smoother *filter = &now->plan->tracking.filter;
    const window *pilots = &now->plan->filter;
    const size_t start = now->first > filter->reach ? now->first - filter->reach : 0;
    const size_t end = now->end + filter->reach < now->plan->n_blocks ? now->end + filter->reach
                                                                      : now->plan->n_blocks;
    memset(sums, 0, count_terms(filter->rank) * sizeof *sums);
    for (size_t i = 0; i < filter->rank; i++) {
        sums[row_at(i) + i] = vf32_splat(1 / now->power);
    }
    for (size_t pilot = start / pilots->spacing; pilot * pilots->spacing < end; pilot++) {
        LL_ISA_NAME(add_observation)
        (now, now->pilots, pilot, pilots->first_input_at + pilot * pilots->spacing, filter->rank,
         sums, sums);
    }
    for (size_t block = start; block < end; block++) {
        if (block + filter->guard < now->first || block >= now->end + filter->guard) {
            LL_ISA_NAME(add_observation)
            (now, now->observations, block, block, filter->rank, sums, sums);
        }
    }
}

/* Turns equations in all weights into those in the near ones. */
LL_INLINE void LL_ISA_NAME(eliminate_far_weights)(const stretch *now, vf32 *terms, vf32 *near) {
    const size_t rank = now->plan->tracking.filter.rank;
    const size_t n_near = now->plan->tracking.filter.near_rank;
    const size_t n_far = rank - n_near;
    vf32 column[MAX_RANK];
    for (size_t j = 0; j < n_far; j++) {
        LL_ISA_NAME(eliminate)(now, rank, j, terms, column);
    }
    for (size_t i = 0; i < n_near; i++) {
        memcpy(near + row_at(i), terms + row_at(n_far + i) + n_far, (i + 1) * sizeof *near);
        near[row_at(n_near) + i] = terms[row_at(rank) + n_far + i];
        near[row_at(n_near) + n_near + i] = terms[row_at(rank) + rank + n_far + i];
    }
}

static void LL_ISA_NAME(smooth_stretch)(stretch now, slice *scratch) {
    const smoother *filter = &now.plan->tracking.filter;
    const size_t rank = filter->near_rank;
    const size_t n_terms = count_terms(rank);
    const size_t count = now.end - now.first;
    vf32 *common = (vf32 *)scratch;
    vf32 *before = common + count_terms(filter->rank);
    vf32 *after = before + n_terms; /* a set of terms for each block */
    for (now.part = 0; now.part < LL_VECTORS_PER_SLICE; now.part++) {
        LL_ISA_NAME(sum_common_terms)(&now, common);
        LL_ISA_NAME(eliminate_far_weights)(&now, common, before);
        memset(after + (count - 1) * n_terms, 0, n_terms * sizeof *after);
        for (size_t i = count - 1; i > 0; i--) {
            const size_t block = now.first + i + filter->guard;
            LL_ISA_NAME(add_observation)
            (&now, now.observations, block, block, rank, after + i * n_terms,
             after + (i - 1) * n_terms);
        }
        for (size_t i = 0; i < count; i++) {
            const size_t block = now.first + i - filter->guard;
            vf32 *terms = after + i * n_terms;
            for (size_t k = 0; k < n_terms; k++) {
                terms[k] += before[k];
            }
            LL_ISA_NAME(solve)(&now, now.first + i, terms);
            LL_ISA_NAME(add_observation)
            (&now, now.observations, block, block, rank, before, before);
        }
    }
}
