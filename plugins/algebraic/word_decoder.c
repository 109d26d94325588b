/* Syndromes, the Berlekamp-Massey algorithm, Chien's search and Forney's formula. They correct e
 * errors and f erasures, together called errata, whenever 2 e + f <= n_roots. */
#include "algebraic/word_decoder.h"

#include <linkloom/sdk/lanes.h>

/* One for each frame, lowest coefficient first. `stride` words lead from each to the next. */
typedef struct polynomial {
    const uint64_t *coefficients;
    size_t count, stride;
} polynomial;

/* Elements of the field are bit-sliced, in m words each. */
typedef struct word_decoding {
    const word_decoder *plan;
    uint64_t failed;
    size_t n_erasures[LL_LANES], n_errata[LL_LANES];
    size_t most_erasures, most_errata; /* that a frame which has not failed can have */
    polynomial locator;

    /* In the scratch memory. */
    uint64_t *shift_register, *remainder, *syndromes;
    uint64_t *erasing;            /* [i]: the lanes with more than i erasures */
    uint64_t *erasure_locators;   /* [i]: that of a frame's erasure number i */
    uint64_t *current, *previous; /* the two polynomials of Berlekamp-Massey */
    uint64_t *solution; /* the evaluator, and after `most_errata` coefficients the locator */
    uint64_t *located;  /* [position]: the lanes with an error or erasure there */
    uint64_t *errors;   /* [position][bit], as sent */
} word_decoding;

#define LL_KERNELS "algebraic/decoder_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* Gives the number of words that the arrays take. Without `scratch`, that is all it does. */
static size_t lay_out(const cyclic_code *code, uint64_t *scratch, word_decoding *d) {
    const size_t m = code->field.bits;
    const size_t n_positions = rounded_up(code->length, MAX_VECTOR_WORDS);
    /* Room for the longest polynomial, in whole rows, and for the row that follows the last. */
    const size_t n_coefficients = 2 * (code->n_roots + MAX_VECTOR_WORDS);
    const struct {
        uint64_t **array;
        size_t n_words;
    } arrays[] = {{&d->shift_register, code->n_register_words},
                  {&d->remainder, (code->length - code->n_data) * m},
                  {&d->syndromes, rounded_up(code->n_roots, MAX_VECTOR_WORDS) * m},
                  {&d->erasing, code->n_roots},
                  {&d->erasure_locators, code->n_roots * m},
                  {&d->current, n_coefficients * m},
                  {&d->previous, n_coefficients * m},
                  {&d->solution, n_coefficients * m},
                  {&d->located, n_positions},
                  {&d->errors, n_positions * code->symbol_bits}};
    size_t n_words = 0;
    for (size_t i = 0; i < sizeof arrays / sizeof arrays[0]; i++) {
        *arrays[i].array = scratch ? scratch + n_words : NULL;
        n_words += rounded_up(arrays[i].n_words, MAX_VECTOR_WORDS);
    }
    return n_words;
}

bool plan_word_decoder(ll_config *config, const cyclic_code *code, word_decoder *plan) {
    const ll_host *host = config->host;
    uint64_t *roots = host->allocate(config, code->n_roots + MAX_VECTOR_WORDS, sizeof *roots);
    uint64_t *points = host->allocate(config, code->length + MAX_VECTOR_WORDS, sizeof *points);
    uint64_t *scales = host->allocate(config, code->length + MAX_VECTOR_WORDS, sizeof *scales);
    if (!roots || !points || !scales) {
        return false;
    }
    for (size_t i = 0; i < code->n_roots; i++) {
        roots[i] = beta_to_the(code, code->first_root + i);
    }
    for (size_t position = 0; position < code->length; position++) {
        const uint64_t exponent = code->field.period - (code->length - 1 - position);
        points[position] = beta_to_the(code, exponent);
        scales[position] = beta_to_the(code, exponent * (code->first_root + code->n_roots));
    }
    word_decoding unused;
    *plan = (word_decoder){.code = code,
                           .isa = host->isa,
                           .scratch_bytes = lay_out(code, NULL, &unused) * sizeof(uint64_t),
                           .roots = roots,
                           .points = points,
                           .scales = scales};
    for (size_t j = 0; j < code->field.bits; j++) {
        plan->squares[j] = alpha_to_the(&code->field, 2 * j);
    }
    return true;
}

/* Adds a constant to an element, in these lanes. */
static void add_constant(uint64_t *element, unsigned constant, uint64_t lanes) {
    for (; constant; constant &= constant - 1) {
        element[__builtin_ctz(constant)] ^= lanes;
    }
}

/* The word modulo the generator is its parity plus that of its data. False if that is 0 in all
 * lanes, so that they hold code words. */
static bool find_remainder(word_decoding *d, const uint64_t *word) {
    const cyclic_code *code = d->plan->code;
    const size_t m = code->field.bits;
    const size_t width = code->symbol_bits;
    const size_t n_parity = code->length - code->n_data;
    find_parity(code, d->plan->isa, word, d->shift_register);
    memset(d->remainder, 0, n_parity * m * sizeof *d->remainder);
    uint64_t wrong = 0;
    for (size_t i = 0; i < n_parity; i++) {
        const uint64_t *received = word + (code->n_data + i) * code->depth * width;
        for (size_t bit = 0; bit < width; bit++) {
            const uint64_t lanes = received[bit] ^ d->shift_register[i * width + bit];
            add_constant(d->remainder + (n_parity - 1 - i) * m, code->basis[bit], lanes);
            wrong |= lanes;
        }
    }
    return wrong != 0;
}

/* A symbol is erased if any of its bits is. */
static void list_erasures(word_decoding *d, const uint64_t *erased) {
    const cyclic_code *code = d->plan->code;
    const size_t m = code->field.bits;
    const size_t width = code->symbol_bits;
    memset(d->erasing, 0, code->n_roots * sizeof *d->erasing);
    memset(d->erasure_locators, 0, code->n_roots * m * sizeof *d->erasure_locators);
    for (size_t position = 0; position < code->length; position++) {
        uint64_t lanes = lanes_in_any(erased + position * code->depth * width, width) & ~d->failed;
        const unsigned locator = lanes ? beta_to_the(code, code->length - 1 - position) : 0;
        for (; lanes; lanes &= lanes - 1) {
            const uint64_t lane = lanes & -lanes;
            size_t *count = &d->n_erasures[__builtin_ctzll(lanes)];
            if (*count == code->n_roots) {
                d->failed |= lane;
                continue;
            }
            d->erasing[*count] |= lane;
            add_constant(d->erasure_locators + *count * m, locator, lane);
            ++*count;
        }
    }
    while (d->most_erasures < code->n_roots && d->erasing[d->most_erasures]) {
        d->most_erasures++;
    }
}

/* Frames with too long a locator fail. The rest need only as many coefficients as the longest. */
static void find_locator(word_decoding *d) {
    const cyclic_code *code = d->plan->code;
    memcpy(d->n_errata, d->n_erasures, sizeof d->n_errata);
    d->most_errata = (code->n_roots + d->most_erasures) / 2;
    LL_FOR_ISA(d->plan->isa, find_syndromes)(d);
    LL_FOR_ISA(d->plan->isa, solve_key_equation)(d);
    size_t degree = 0;
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        d->failed |= (uint64_t)(2 * d->n_errata[lane] > code->n_roots + d->n_erasures[lane])
                     << lane;
        if (!(d->failed >> lane & 1) && d->n_errata[lane] > degree) {
            degree = d->n_errata[lane];
        }
    }
    const size_t m = code->field.bits;
    d->locator = (polynomial){d->solution + d->most_errata * m, degree + 1, m};
}

/* A frame fails unless each of its errata lies at a position that was sent. */
static void find_positions(word_decoding *d) {
    LL_FOR_ISA(d->plan->isa, locate_errata)(d);
    ll_lane_counts counts = {{0}};
    for (size_t position = 0; position < d->plan->code->length; position++) {
        ll_count_lanes(&counts, d->located[position]);
    }
    int64_t n_located[LL_LANES] = {0};
    ll_add_lane_counts(&counts, n_located);
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        d->failed |= (uint64_t)((size_t)n_located[lane] != d->n_errata[lane]) << lane;
    }
}

/* Without erasures, each error of a binary code is 1. With them, the parity's errors are needed
 * too, to see that the corrected word is binary. */
static const uint64_t *find_errors(word_decoding *d) {
    const cyclic_code *code = d->plan->code;
    const bool is_binary = code->symbol_bits == 1;
    if (is_binary && !d->most_erasures) {
        return d->located;
    }
    LL_FOR_ISA(d->plan->isa, find_values)(d, is_binary ? code->length : code->n_data);
    return d->errors;
}

uint64_t correct_word(const word_decoder *plan, uint64_t *word, const uint64_t *erased,
                      void *scratch) {
    const cyclic_code *code = plan->code;
    word_decoding d = {.plan = plan};
    (void)lay_out(code, scratch, &d);
    if (erased) {
        list_erasures(&d, erased);
    }
    if (!find_remainder(&d, word)) {
        return d.failed;
    }
    find_locator(&d);
    find_positions(&d);
    const uint64_t *errors = find_errors(&d);
    const uint64_t corrected = ~d.failed;
    const size_t width = code->symbol_bits;
    const size_t stride = code->depth * width;
    for (size_t bit = 0; bit < width; bit++) {
        for (size_t position = 0; position < code->n_data; position++) {
            word[position * stride + bit] ^= errors[position * width + bit] & corrected;
        }
    }
    return d.failed;
}
