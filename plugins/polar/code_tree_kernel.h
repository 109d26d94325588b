/* Sums of bits in lanes, several positions at a time. */

#define VECTOR_WORDS (sizeof(vu64) / sizeof(uint64_t))
typedef vu64 LL_ISA_NAME(unaligned) __attribute__((aligned(sizeof(uint64_t))));

/* (a, b) becomes (a + b, b). */
LL_INLINE void LL_ISA_NAME(butterfly)(uint64_t *bits, size_t half) {
    if (half < VECTOR_WORDS) {
        for (size_t i = 0; i < half; i++) {
            bits[i] ^= bits[half + i];
        }
        return;
    }
    for (size_t i = 0; i < half; i += VECTOR_WORDS) {
        *(LL_ISA_NAME(unaligned) *)&bits[i] ^= *(LL_ISA_NAME(unaligned) *)&bits[half + i];
    }
}

/* Multiplies by F, which is its own inverse. */
static void LL_ISA_NAME(transform)(uint64_t *bits, size_t n_positions) {
    size_t half = 1;
    if (n_positions >= VECTOR_WORDS) { /* the stages within one vector's worth, unrolled */
        for (uint64_t *part = bits; part < bits + n_positions; part += VECTOR_WORDS) {
            LL_UNROLL_FULLY
            for (size_t i = 0; i < VECTOR_WORDS * (size_t)__builtin_ctz(VECTOR_WORDS); i++) {
                const size_t step = (size_t)1 << i / VECTOR_WORDS;
                const size_t at = i % VECTOR_WORDS;
                part[at] ^= at & step ? 0 : part[at | step];
            }
        }
        half = VECTOR_WORDS;
    }
    for (; half < n_positions; half *= 2) {
        for (size_t first = 0; first < n_positions; first += 2 * half) {
            LL_ISA_NAME(butterfly)(bits + first, half);
        }
    }
}

/* Completes the code word of a node whose unfrozen positions are given. The second half is a code
 * word of the right child, and the sum of the halves one of the left child. Unlike encoding twice,
 * this works for any frozen set. */
static void LL_ISA_NAME(complete)(const uint8_t *kinds, size_t node, uint64_t *bits, size_t size) {
    if (kinds[node] == MIXED) {
        const size_t half = size / 2;
        LL_ISA_NAME(complete)(kinds, 2 * node + 1, bits + half, half);
        LL_ISA_NAME(butterfly)(bits, half);
        LL_ISA_NAME(complete)(kinds, 2 * node, bits, half);
        LL_ISA_NAME(butterfly)(bits, half);
    } else if (kinds[node] != UNFROZEN) {
        memset(bits, 0, size * sizeof *bits);
    }
}

static void LL_ISA_NAME(spread_lane)(uint64_t *to, uint64_t lanes, uint64_t cleared,
                                     const uint64_t *from, size_t lane, size_t count) {
    size_t i = 0;
    for (; i + VECTOR_WORDS <= count; i += VECTOR_WORDS) {
        LL_ISA_NAME(unaligned) *sum = (LL_ISA_NAME(unaligned) *)&to[i];
        const vu64 bits = *(const LL_ISA_NAME(unaligned) *)&from[i] >> lane & 1;
        *sum = (*sum & ~cleared) ^ (-bits & lanes);
    }
    for (; i < count; i++) {
        to[i] = (to[i] & ~cleared) ^ (-(from[i] >> lane & 1) & lanes);
    }
}
