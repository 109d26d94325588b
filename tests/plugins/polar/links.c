#include "plugins/polar/links.h"

#include <stdio.h>

const char *polar_link(double ebn0_db, size_t n_frames, size_t n_bits, const char *encoders,
                       const char *decoder) {
    return text_of("ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\n"
                   "chain: [source: {bits: %zu}, %s, modulator: bpsk, channel: awgn, "
                   "decoder: {type: polar, %s}]\n",
                   ebn0_db, n_frames, n_frames, n_bits, encoders, decoder);
}

const char *polar_codec(size_t n_bits, const char *encoders, const char *decoder) {
    return polar_link(0, 1, n_bits, encoders, decoder);
}

const uint8_t *generator_matrix(size_t n_bits, const char *encoders, size_t *length) {
    uint8_t *identity = test_memory(n_bits, n_bits);
    for (size_t i = 0; i < n_bits; i++) {
        identity[i * n_bits + i] = 1;
    }
    return encode_frames(polar_codec(n_bits, encoders, ""), identity, n_bits, length);
}

/* Row i of F has its last 1 in column i. */
const bool *unfrozen_positions(size_t n_bits, const char *encoder) {
    size_t length = 0;
    const uint8_t *rows = generator_matrix(n_bits, encoder, &length);
    bool *is_unfrozen = test_memory(length, sizeof *is_unfrozen);
    for (size_t row = 0; row < n_bits; row++) {
        size_t last = length - 1;
        while (last > 0 && !rows[row * length + last]) {
            last--;
        }
        is_unfrozen[last] = true;
    }
    return is_unfrozen;
}

/* The file has no name in any folder, so it goes when the test does. */
const char *frozen_file(const char *text) {
    FILE *file = tmpfile();
    ck_assert(file && fputs(text, file) >= 0 && fflush(file) == 0);
    return text_of("{type: file, path: /dev/fd/%d}", fileno(file));
}
