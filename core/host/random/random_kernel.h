/* Philox and Box-Muller over a grid of counters, one vector of them at a time. */

/* Multiplying swaps the middle two of each four lanes. A round also swaps the counter's halves. So
 * if words 2 and 3 have their lanes in the swapped order, the two orders last from round to round.
 */
LL_INLINE void LL_ISA_NAME(philox_round)(vu32 c[4], const vu32 key[2]) {
    vu32 even[2];
    vu32 odd[2];
    LL_UNROLL_FULLY
    for (size_t i = 0; i < 2; i++) {
        const vu64 multiplier = (vu64){0} + (i ? PHILOX_M4x32_1 : PHILOX_M4x32_0);
        even[i] = (vu32)vu64_multiply_low_halves((vu64)c[2 * i], multiplier);
        odd[i] = (vu32)vu64_multiply_low_halves((vu64)c[2 * i] >> 32, multiplier);
    }
    LL_UNROLL_FULLY
    for (size_t i = 0; i < 2; i++) {
        vu32 keyed = c[2 * i + 1] ^ key[i];
#if LL_VECTOR_BYTES < 64
        LL_KEEP_IN_REGISTER(keyed); /* it need not wait for the product */
#endif
        c[2 * i] = vu32_odd_words(even[1 - i], odd[1 - i]) ^ keyed;
        c[2 * i + 1] = vu32_even_words(even[1 - i], odd[1 - i]);
    }
}

/* The counters of the first slice, after the shared rounds. */
LL_INLINE void LL_ISA_NAME(start_part)(const grid *g, size_t part, vu32 keys[][2], vu32 c[4]) {
    vu32 lane = {0};
    LL_UNROLL_FULLY
    for (uint32_t i = 0; i < LL_FLOATS; i++) {
        lane[i] = i;
    }
    lane += (uint32_t)(part * LL_FLOATS);
    c[0] = (lane & (g->is_one_frame ? ~0U : 0)) + g->first_block;
    c[1] = (vu32){0} + (uint32_t)g->domain;
    c[2] = vu32_swap_middles(lane & (g->is_one_frame ? 0 : ~0U)) + (uint32_t)g->first_frame;
    c[3] = (vu32){0} + (uint32_t)(g->first_frame >> 32);
    LL_UNROLL_FULLY
    for (size_t round = 0; round < SHARED_ROUNDS; round++) {
        LL_ISA_NAME(philox_round)(c, keys[round]);
    }
}

/* A round waits for its products, so as many parts of a slice go together as the registers hold. */
#define PARTS_AT_ONCE (LL_VECTOR_BYTES == 64 ? 4U : 2U)

LL_INLINE void LL_ISA_NAME(finish_parts)(vu32 first[][4], philox4x32_ctr_t change, vu32 keys[][2],
                                         vu32 *words) {
    vu32 c[PARTS_AT_ONCE][4];
    LL_UNROLL_FULLY
    for (size_t word = 0; word < 4; word++) {
        LL_UNROLL_FULLY
        for (size_t part = 0; part < PARTS_AT_ONCE; part++) {
            c[part][word] = first[part][word] ^ (word < 3 ? change.v[word] : 0);
        }
    }
    LL_UNROLL_FULLY
    for (size_t round = SHARED_ROUNDS; round < LL_PHILOX_ROUNDS; round++) {
        LL_UNROLL_FULLY
        for (size_t part = 0; part < PARTS_AT_ONCE; part++) {
            LL_ISA_NAME(philox_round)(c[part], keys[round]);
        }
    }
    LL_UNROLL_FULLY
    for (size_t word = 0; word < 4; word++, words += LL_VECTORS_PER_SLICE) {
        LL_UNROLL_FULLY
        for (size_t part = 0; part < PARTS_AT_ONCE; part++) {
            words[part] = word < 2 ? c[part][word] : vu32_swap_middles(c[part][word]);
        }
    }
}

static void LL_ISA_NAME(fill_words)(const grid *g, vu32 *words) {
    vu32 keys[LL_PHILOX_ROUNDS][2];
    for (uint32_t round = 0; round < LL_PHILOX_ROUNDS; round++) {
        keys[round][0] = (vu32){0} + ((uint32_t)g->stream.key + round * PHILOX_W32_0);
        keys[round][1] = (vu32){0} + ((uint32_t)(g->stream.key >> 32) + round * PHILOX_W32_1);
    }
    const size_t n_slices = g->n_slices;
    philox4x32_ctr_t changes[SLICES_IN_CACHE];
    find_changes(g, n_slices, changes);
    for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part += PARTS_AT_ONCE) {
        vu32 first[PARTS_AT_ONCE][4];
        LL_UNROLL_FULLY
        for (size_t i = 0; i < PARTS_AT_ONCE; i++) {
            LL_ISA_NAME(start_part)(g, part + i, keys, first[i]);
        }
        for (size_t slice = 0; slice < n_slices; slice++) {
            LL_ISA_NAME(finish_parts)
            (first, changes[slice], keys, words + 4 * slice * LL_VECTORS_PER_SLICE + part);
        }
    }
}

#undef PARTS_AT_ONCE

static __attribute__((cold, noinline)) void
LL_ISA_NAME(refine_tails)(const grid *g, size_t pair, const vu32 *words, vf32 *uniforms) {
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        const uint32_t word = words[lane / LL_FLOATS][lane % LL_FLOATS];
        if (word < LL_TAIL_WORD) {
            uniforms[lane / LL_FLOATS][lane % LL_FLOATS] = refine_tail(g, pair, lane, word);
        }
    }
}

/* In place: from a slice of the pairs' first words to the logs of uniform numbers. */
LL_INLINE void LL_ISA_NAME(take_logs)(const grid *g, size_t pair, vu32 *words) {
    vf32 uniforms[LL_VECTORS_PER_SLICE];
    vu32 least = words[0];
    LL_UNROLL_FULLY
    for (size_t i = 0; i < LL_VECTORS_PER_SLICE; i++) {
        least = vu32_min(least, words[i]);
        uniforms[i] = (vf32_from_integers((vi32)(words[i] >> 1)) + 0.5F) * 0x1p-31F;
    }
    if (vi32_negative_lanes((vi32)(least >> 1) - LL_TAIL_WORD / 2)) {
        LL_ISA_NAME(refine_tails)(g, pair, words, uniforms);
    }
    LL_UNROLL_FULLY
    for (size_t i = 0; i < LL_VECTORS_PER_SLICE; i++) {
        words[i] = (vu32)vf32_log(uniforms[i]);
    }
}

/* The second word gives two signs and an angle a within an eighth of a turn of 0. Then
 * cos a -+ sin a are sqrt(2) times the cosine and sine of an angle in the first quadrant. */
LL_INLINE void LL_ISA_NAME(turn)(vf32 radius, vu32 *first) {
    const vu32 word = first[LL_VECTORS_PER_SLICE];
    const vf32 angle = vf32_from_integers((vi32)(word << 2)) * (float)(M_PI / 4 * 0x1p-31);
    vf32 sine;
    vf32 cosine;
    vf32_sincos_eighth(angle, &sine, &cosine);
    *first = (vu32)vf32_flip_sign(radius * (cosine - sine), word);
    first[LL_VECTORS_PER_SLICE] = (vu32)vf32_flip_sign(radius * (cosine + sine), word << 1);
}

/* In place, with the radius sqrt(-ln u). Each loop has one of the two slow operations. */
static void LL_ISA_NAME(make_normals)(const grid *g, vu32 *words) {
    const size_t n_pairs = 2 * g->n_slices;
    for (size_t pair = 0; pair < n_pairs; pair++) {
        LL_ISA_NAME(take_logs)(g, pair, words + 2 * pair * LL_VECTORS_PER_SLICE);
    }
    for (size_t pair = 0; pair < n_pairs; pair++, words += (size_t)2 * LL_VECTORS_PER_SLICE) {
        LL_UNROLL_FULLY
        for (size_t i = 0; i < LL_VECTORS_PER_SLICE; i++) {
            LL_ISA_NAME(turn)(vf32_sqrt(vf32_abs((vf32)words[i])), words + i);
        }
    }
}

static void LL_ISA_NAME(fill_grid)(const grid *g, void *values) {
    vu32 *words = values;
    LL_ISA_NAME(fill_words)(g, words);
    if (g->domain == LL_DOMAIN_NORMAL) {
        LL_ISA_NAME(make_normals)(g, words);
    } else if (g->domain == LL_DOMAIN_UNIFORM) {
        LL_PRAGMA(GCC unroll 4)
        for (size_t i = 0, count = 4 * g->n_slices * LL_VECTORS_PER_SLICE; i < count; i++) {
            const vf32 whole = vf32_from_integers((vi32)(words[i] >> 9));
            words[i] = (vu32)((whole + 0.5F) * 0x1p-23F);
        }
    }
}
