#include "sinks/decisions_kernel.h"

/* Long division of `n_slices` slices of `width` words, at least as many slices as the degree. Each
 * word of a slice is a dividend of its own. */
LL_INLINE void LL_ISA_NAME(divide)(const crc_polynomial *divisor, const uint64_t *slices,
                                   size_t n_slices, size_t width, uint64_t *remainder) {
    const size_t degree = divisor->degree;
    /* The last `degree` digits of the quotient, twice over so that no delay wraps around. */
    vu64 ring[2 * MAX_CRC_BITS];
    memset(ring, 0, degree * sizeof *ring);
    for (size_t i = 0, at = 0; i < n_slices; i++, at = at + 1 == degree ? 0 : at + 1) {
        vu64 digit = {0};
        memcpy(&digit, slices + i * width, width * sizeof *slices);
        for (size_t tap = 0; tap < divisor->n_taps; tap++) {
            digit ^= ring[at + degree - divisor->delays[tap]];
        }
        if (i + degree >= n_slices) {
            memcpy(remainder + (i + degree - n_slices) * width, &digit, width * sizeof *slices);
            digit = (vu64){0};
        }
        ring[at] = ring[at + degree] = digit;
    }
}

/* The remainder of bits * D^degree. For a power of two w, g(D^w) = g(D)^w is a multiple of g(D).
 * Dividing by that first takes w positions at a time, and leaves a short rest. */
static void LL_ISA_NAME(find_parity)(const crc_polynomial *generator, const uint64_t *bits,
                                     size_t n_bits, uint64_t *parity) {
    enum {
        WIDTH = LL_VECTOR_BYTES / sizeof(uint64_t)
    };
    const size_t degree = generator->degree;
    uint64_t rest[(MAX_CRC_BITS + 1) * WIDTH + MAX_CRC_BITS];
    size_t n_taken = 0;
    size_t n_rest = 0;
    if (n_bits / WIDTH > degree) {
        LL_ISA_NAME(divide)(generator, bits, n_bits / WIDTH, WIDTH, rest);
        n_taken = n_bits / WIDTH * WIDTH;
        n_rest = degree * WIDTH;
    }
    memcpy(rest + n_rest, bits + n_taken, (n_bits - n_taken) * sizeof *rest);
    n_rest += n_bits - n_taken;
    memset(rest + n_rest, 0, degree * sizeof *rest);
    LL_ISA_NAME(divide)(generator, rest, n_rest + degree, 1, parity);
}
