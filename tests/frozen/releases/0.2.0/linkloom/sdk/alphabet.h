/* What a modulator offers to later stages that send symbols of their own, such as other users', or
 * that weigh each symbol that may have been sent. */
#ifndef LINKLOOM_SDK_ALPHABET_H
#define LINKLOOM_SDK_ALPHABET_H

#include <linkloom/plugin.h>

#define LL_ALPHABET_ID "linkloom.alphabet/1"
/* A demodulator that undoes one of these has that modulator's alphabet as its partner. */
#define LL_BPSK_ID "linkloom.bpsk/1"
#define LL_PSK_ID "linkloom.psk/1"
#define LL_QAM_ID "linkloom.qam/1"
#define LL_TABLE_ID "linkloom.table/1"

typedef struct ll_alphabet {
    size_t size;
    size_t symbol_bits; /* at most 64 */
    bool is_complex;
    /* Turns the bits of whole symbols into samples. Both are in lanes, as on a port. */
    void (*map)(const struct ll_alphabet *alphabet, const uint64_t *bits, size_t n_symbols,
                void *samples);
    size_t n_symbols; /* in a frame */
    /* The real and the imaginary part of each label's point. A label has the symbol's first bit on
     * top. It may be NULL or missing, so read it with ll_alphabet_points. */
    const float *points;
    size_t n_bits; /* in a frame. Any others that fill the last symbol carry nothing */
} ll_alphabet;

enum {
    LL_MAX_LISTED_BITS = 16
};

/* During `configure`: the alphabet's `points`, found through `map` if the modulator lists none.
 * NULL if refused. */
static inline const float *ll_alphabet_points(ll_config *config, const ll_alphabet *alphabet) {
    const size_t n_bits = alphabet->symbol_bits;
    if (LL_HAS(ll_alphabet, alphabet, points) && alphabet->points) {
        return alphabet->points;
    }
    if (n_bits > LL_MAX_LISTED_BITS) {
        config->host->refuse(config, NULL,
                             "symbols of %zu bits are too many to list\nuse at most %d bits",
                             n_bits, LL_MAX_LISTED_BITS);
        return NULL;
    }
    const size_t n_points = (size_t)1 << n_bits;
    float *points = (float *)config->host->allocate(config, n_points, sizeof(float[2]));
    for (size_t label = 0; points && label < n_points; label++) {
        uint64_t bits[LL_MAX_LISTED_BITS] __attribute__((aligned(LL_ALIGNMENT)));
        float sample[2][LL_LANES] __attribute__((aligned(LL_ALIGNMENT)));
        for (size_t i = 0; i < n_bits; i++) {
            bits[i] = label >> (n_bits - 1 - i) & 1;
        }
        alphabet->map(alphabet, bits, 1, sample);
        points[2 * label] = sample[0][0];
        points[2 * label + 1] = alphabet->is_complex ? sample[1][0] : 0;
    }
    return points;
}

#endif
