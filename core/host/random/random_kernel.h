/* Philox and Box-Muller over a grid of counters, one vector of them at a time. */

/* Each counter word sits in the low half of a 64-bit lane, where the multiplier wants it. The
 * high halves hold leftovers that never reach a low half. */
LL_INLINE void LL_ISA_NAME(philox_round)(vu64 c[4], vu64 key0, vu64 key1) {
    const vu64 product0 = vu64_multiply_low_halves(c[0], (vu64){0} + PHILOX_M4x32_0);
    const vu64 product1 = vu64_multiply_low_halves(c[2], (vu64){0} + PHILOX_M4x32_1);
    c[0] = (product1 >> 32) ^ (c[1] ^ key0);
    c[2] = (product0 >> 32) ^ (c[3] ^ key1);
    c[1] = product1;
    c[3] = product0;
}

static void LL_ISA_NAME(fill_words)(const grid *g, vu32 *words) {
    vu64 keys[LL_PHILOX_ROUNDS][2];
    for (uint32_t round = 0; round < LL_PHILOX_ROUNDS; round++) {
        keys[round][0] = (vu64){0} + ((uint32_t)g->stream.key + round * PHILOX_W32_0);
        keys[round][1] = (vu64){0} + ((uint32_t)(g->stream.key >> 32) + round * PHILOX_W32_1);
    }
    const size_t n_slices = g->n_slices;
    const vu64 domain = (vu64){0} + (uint32_t)g->domain;
    const vu64 frame_high = (vu64){0} + (g->first_frame >> 32);
    for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
        vu32 lane = {0};
        for (uint32_t i = 0; i < LL_FLOATS; i++) {
            lane[i] = (uint32_t)(part * LL_FLOATS) + i;
        }
        const vu64 frame = (vu64)(lane * g->frames_per_lane + (uint32_t)g->first_frame);
        vu32 block = lane * g->blocks_per_lane + g->first_block;
        const uint32_t blocks_per_slice = g->blocks_per_slice;
        for (size_t slice = 0; slice < n_slices; slice++, block += blocks_per_slice) {
            vu64 even[4] = {(vu64)block, domain, frame, frame_high};
            vu64 odd[4] = {(vu64)block >> 32, domain, frame >> 32, frame_high};
            LL_UNROLL_FULLY
            for (size_t round = 0; round < LL_PHILOX_ROUNDS; round++) {
                LL_ISA_NAME(philox_round)(even, keys[round][0], keys[round][1]);
                LL_ISA_NAME(philox_round)(odd, keys[round][0], keys[round][1]);
            }
            LL_UNROLL_FULLY
            for (size_t word = 0; word < 4; word++) {
                words[(4 * slice + word) * LL_VECTORS_PER_SLICE + part] =
                    (vu32)((even[word] & UINT32_MAX) | odd[word] << 32);
            }
        }
    }
}

/* Of the vectors that hold the first words of all pairs. */
LL_INLINE size_t LL_ISA_NAME(place_of_radius)(size_t index) {
    return index / LL_VECTORS_PER_SLICE * LL_VECTORS_PER_SLICE + index;
}

LL_INLINE vf32 LL_ISA_NAME(uniform_at)(const grid *g, const vu32 *words, size_t index) {
    const vu32 *word = &words[LL_ISA_NAME(place_of_radius)(index)];
    const vi32 halved = (vi32)(*word >> 1);
    vf32 uniform = (vf32_from_integers(halved) + 0.5F) * 0x1p-31F;
    uint64_t in_tail = vi32_negative_lanes(halved - LL_TAIL_WORD / 2);
    for (; __builtin_expect(in_tail != 0, 0); in_tail &= in_tail - 1) {
        const size_t i = (size_t)__builtin_ctzll(in_tail);
        uniform[i] = refine_tail(g, index / LL_VECTORS_PER_SLICE,
                                 index % LL_VECTORS_PER_SLICE * LL_FLOATS + i, (*word)[i]);
    }
    return uniform;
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
    const size_t count = 2 * g->n_slices * LL_VECTORS_PER_SLICE;
    for (size_t i = 0; i < count; i++) {
        const vf32 uniform = LL_ISA_NAME(uniform_at)(g, words, i);
        words[LL_ISA_NAME(place_of_radius)(i)] = (vu32)vf32_log(uniform);
    }
    for (size_t i = 0; i < count; i++) {
        vu32 *first = &words[LL_ISA_NAME(place_of_radius)(i)];
        LL_ISA_NAME(turn)(vf32_sqrt(vf32_abs((vf32)*first)), first);
    }
}

static void LL_ISA_NAME(fill_grid)(const grid *g, void *values) {
    vu32 *words = values;
    LL_ISA_NAME(fill_words)(g, words);
    if (g->domain == LL_DOMAIN_NORMAL) {
        LL_ISA_NAME(make_normals)(g, words);
    } else if (g->domain == LL_DOMAIN_UNIFORM) {
        for (size_t i = 0; i < 4 * g->n_slices * LL_VECTORS_PER_SLICE; i++) {
            const vf32 whole = vf32_from_integers((vi32)(words[i] >> 9));
            words[i] = (vu32)((whole + 0.5F) * 0x1p-23F);
        }
    }
}
