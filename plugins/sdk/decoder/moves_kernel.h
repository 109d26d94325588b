/* Moves lanes from one group's rows or bits to another's. */

LL_INLINE void LL_ISA_NAME(look_ahead)(const ll_row *to, const ll_row *from, size_t n_left) {
    if (n_left > ROWS_AHEAD) {
        __builtin_prefetch(from + ROWS_AHEAD);
        __builtin_prefetch(to + ROWS_AHEAD, 1);
    }
}

/* `sources` has the byte that each byte of a row takes, or -1 if it stays. A byte shuffle reaches
 * only 16 bytes, so each such block has its own. */
LL_INLINE void LL_ISA_NAME(move_bytes)(ll_row *to, const ll_row *from, size_t count,
                                       const ll_row *sources) {
    enum {
        BLOCK_BYTES = 16,
        N_BLOCKS = sizeof(ll_row) / BLOCK_BYTES
    };
    vu8 picks[ROW_PARTS][N_BLOCKS];
    vu8 kept[ROW_PARTS];
    LL_UNROLL_FULLY
    for (size_t part = 0; part < ROW_PARTS; part++) {
        const vu8 source = ((const vu8 *)sources)[part];
        kept[part] = (vu8)((vi8)source < 0);
        LL_UNROLL_FULLY
        for (size_t block = 0; block < N_BLOCKS; block++) {
            const vu8 within = source - (uint8_t)(block * BLOCK_BYTES);
            picks[part][block] = within | (vu8)(within >= BLOCK_BYTES);
        }
    }
    for (; count; count--, to++, from++) {
        LL_ISA_NAME(look_ahead)(to, from, count);
        LL_UNROLL_FULLY
        for (size_t part = 0; part < ROW_PARTS; part++) {
            vu8 bytes = ((vu8 *)to)[part] & kept[part];
            LL_UNROLL_FULLY
            for (size_t block = 0; block < N_BLOCKS; block++) {
                bytes |=
                    vu8_look_up(vu8_repeat(from->int8 + block * BLOCK_BYTES), picks[part][block]);
            }
            ((vu8 *)to)[part] = bytes;
        }
    }
}

static void LL_ISA_NAME(move_rows)(ll_row *to, const ll_row *from, size_t count,
                                   const ll_lane_moves *moves, size_t lane_bytes) {
    ll_row sources;
    memset(&sources, -1, sizeof sources);
    for (size_t i = 0; i < moves->count * lane_bytes; i++) {
        sources.int8[moves->to[i / lane_bytes] * lane_bytes + i % lane_bytes] =
            (int8_t)(moves->from[i / lane_bytes] * lane_bytes + i % lane_bytes);
    }
#if LL_VECTOR_BYTES == 64
    if (lane_bytes > 1) {
        const vu16 picks = (*(const vu16 *)&sources & 0xFF) / 2;
        const vu16 kept = (vu16)(*(const vi16 *)&sources < 0);
        for (; count; count--, to++, from++) {
            LL_ISA_NAME(look_ahead)(to, from, count);
            *(vu16 *)to = (*(vu16 *)to & kept) | (vu16_permute(*(const vu16 *)from, picks) & ~kept);
        }
        return;
    }
#endif
    LL_ISA_NAME(move_bytes)(to, from, count, &sources);
}

static void LL_ISA_NAME(move_bits)(uint64_t *to, const uint64_t *from, size_t count,
                                   const ll_lane_moves *moves) {
    enum {
        N_VECTORS = 4,
        N_WORDS = N_VECTORS * sizeof(vu64) / sizeof(uint64_t)
    };
    typedef vu64 unaligned __attribute__((aligned(sizeof(uint64_t))));
    uint64_t kept = UINT64_MAX;
    for (size_t i = 0; i < moves->count; i++) {
        kept ^= (uint64_t)1 << moves->to[i];
    }
    for (; count >= N_WORDS; count -= N_WORDS, to += N_WORDS, from += N_WORDS) {
        vu64 sources[N_VECTORS];
        vu64 targets[N_VECTORS];
        LL_UNROLL_FULLY
        for (size_t v = 0; v < N_VECTORS; v++) {
            sources[v] = ((const unaligned *)from)[v];
            targets[v] = ((const unaligned *)to)[v] & kept;
        }
        for (size_t i = 0; i < moves->count; i++) {
            const unsigned source = moves->from[i];
            const unsigned target = moves->to[i];
            LL_UNROLL_FULLY
            for (size_t v = 0; v < N_VECTORS; v++) {
                targets[v] |= (sources[v] >> source & 1) << target;
            }
        }
        LL_UNROLL_FULLY
        for (size_t v = 0; v < N_VECTORS; v++) {
            ((unaligned *)to)[v] = targets[v];
        }
    }
    for (; count; count--, to++, from++) {
        uint64_t word = *to & kept;
        for (size_t i = 0; i < moves->count; i++) {
            word |= (*from >> moves->from[i] & 1) << moves->to[i];
        }
        *to = word;
    }
}
