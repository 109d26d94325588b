/* Decisions, against enumeration and against a plain list decoder that takes no shortcuts. */
#include "plugins/polar/links.h"

#include <stdlib.h>

#define CRC3 "encoder: {type: crc, polynomial: 0xB, bits: 3}, "

enum {
    N_FRAMES = 100,
    MAX_PATHS = 128
};

/* Of random code words, sent with BPSK. */
static const float *noisy_llrs(const char *link, size_t n_bits, double sigma, size_t *length) {
    const uint8_t *words = encode_frames(link, random_bits(N_FRAMES * n_bits), N_FRAMES, length);
    float *llrs = test_memory(N_FRAMES * *length, sizeof *llrs);
    for (size_t i = 0; i < N_FRAMES * *length; i++) {
        llrs[i] = (float)(2 * (1 - 2.0 * words[i] + sigma * random_normal()) / (sigma * sigma));
    }
    return llrs;
}

/* ---- Enumeration ---- */

static size_t count_frames_unlike_the_likeliest(size_t n_bits, const char *encoders,
                                                const char *decoder, double sigma) {
    const char *link = polar_codec(n_bits, encoders, decoder);
    const size_t n_words = (size_t)1 << n_bits;
    uint8_t *messages = test_memory(n_words, n_bits);
    for (size_t i = 0; i < n_words * n_bits; i++) {
        messages[i] = i / n_bits >> i % n_bits & 1;
    }
    size_t length = 0;
    const uint8_t *words = encode_frames(link, messages, n_words, &length);
    const float *llrs = noisy_llrs(link, n_bits, sigma, &length);
    const uint8_t *decided = decode_frames(link, llrs, N_FRAMES, &n_bits);
    size_t n_unlike = 0;
    for (size_t frame = 0; frame < N_FRAMES; frame++, llrs += length) {
        size_t best = 0;
        double least = INFINITY;
        for (size_t w = 0; w < n_words; w++) {
            double cost = 0;
            for (size_t i = 0; i < length; i++) {
                cost += words[w * length + i] * (double)llrs[i];
            }
            best = cost < least ? w : best;
            least = fmin(least, cost);
        }
        n_unlike += memcmp(decided + frame * n_bits, messages + best * n_bits, n_bits) != 0;
    }
    return n_unlike;
}

static const struct {
    size_t n_bits;
    const char *encoders, *decoder;
} tiny_codes[] = {
    {3, "encoder: {type: polar, length: 8}", "list: 8"},
    {6, "encoder: {type: polar, length: 32, systematic: true}", "list: 64"},
    {5, "encoder: {type: polar, length: 25}", "list: 32"},                   /* punctured */
    {6, "encoder: {type: polar, length: 11, frozen: gaussian}", "list: 64"}, /* shortened */
    {4, "encoder: {type: polar, length: 35}", "list: 16"},                   /* repeated */
    {3, CRC3 "encoder: {type: polar, length: 16}", "list: 64"}};

START_TEST(a_list_of_all_code_words_is_maximum_likelihood) {
    ck_assert_uint_eq(count_frames_unlike_the_likeliest(tiny_codes[_i].n_bits,
                                                        tiny_codes[_i].encoders,
                                                        tiny_codes[_i].decoder, 2),
                      0);
}
END_TEST

/* This code has parity-check bits and a CRC. The list holds only 64 of its 2^18 paths. */
START_TEST(a_long_list_is_nearly_maximum_likelihood_for_the_shortest_uplink_code) {
    const char *code = "encoder: {type: nr-polar, link: uplink, length: 32}";
    ck_assert_uint_le(count_frames_unlike_the_likeliest(12, code, "list: 64", 0.8), 3);
    ck_assert_uint_ge(count_frames_unlike_the_likeliest(12, code, "list: 1", 0.8), 10);
}
END_TEST

/* ---- A plain list decoder, which finds each LLR from the channel's ---- */

enum {
    LENGTH = 64,
    N_DATA_BITS = 37,
    N_UNFROZEN = N_DATA_BITS + 3
};

typedef struct path {
    double metric;
    uint8_t u[LENGTH];
} path;

static double llr_of_bit(const float *channel, const uint8_t *u, size_t index) {
    double llrs[LENGTH];
    for (size_t i = 0; i < LENGTH; i++) {
        llrs[i] = channel[i];
    }
    for (size_t half = LENGTH / 2; half > 0; half /= 2) {
        for (size_t i = 0; i < half; i++) {
            const double a = llrs[i];
            const double b = llrs[half + i];
            unsigned sum = 0;
            for (size_t j = i; (index & half) && j < half; j = (j + 1) | i) {
                sum ^= u[j];
            }
            llrs[i] = index & half ? b + (sum ? -a : a) : copysign(fmin(fabs(a), fabs(b)), a * b);
        }
        u += index & half;
    }
    return llrs[0];
}

static int by_metric(const void *left, const void *right) {
    const path *a = left;
    const path *b = right;
    return (a->metric > b->metric) - (a->metric < b->metric);
}

/* Gives the path's message, and whether D^3 + D + 1 divides it. */
static bool read_message(const path *found, const bool *is_unfrozen, uint8_t *message) {
    unsigned remainder = 0;
    for (size_t i = 0; i < LENGTH; i++) {
        if (is_unfrozen[i]) {
            remainder = remainder << 1 | (*message++ = found->u[i]);
            remainder ^= remainder & 8 ? 0xB : 0;
        }
    }
    return remainder == 0;
}

static bool decode_plainly(const float *llrs, const bool *is_unfrozen, size_t list,
                           uint8_t *message) {
    path paths[MAX_PATHS] = {{0}};
    size_t count = 1;
    for (size_t i = 0; i < LENGTH; i++) {
        for (size_t p = 0, n_old = count; p < n_old; p++) {
            const double llr = llr_of_bit(llrs, paths[p].u, i);
            if (is_unfrozen[i]) {
                paths[count] = paths[p];
                paths[count].u[i] = 1;
                paths[count++].metric += fmax(llr, 0);
            }
            paths[p].metric += fmax(-llr, 0);
        }
        qsort(paths, count, sizeof *paths, by_metric);
        count = count < list ? count : list;
    }
    for (size_t p = 0; p < count; p++) {
        if (read_message(&paths[p], is_unfrozen, message)) {
            return true;
        }
    }
    return read_message(&paths[0], is_unfrozen, message);
}

static const struct {
    size_t first_list, list;
} searches[] = {{1, 1}, {2, 2}, {4, 4}, {8, 8}, {16, 16}, {64, 64}, {1, 32}};

/* Rounding to int16 changes a few close decisions. */
START_TEST(decisions_are_those_of_a_plain_list_decoder) {
    static const char code[] = "encoder: {type: polar, length: 64}";
    const bool *is_unfrozen = unfrozen_positions(N_UNFROZEN, code);
    const char *encoders = text_of(CRC3 "%s", code);
    const char *decoder = text_of("list: %zu, adaptive: %s", searches[_i].list,
                                  searches[_i].first_list < searches[_i].list ? "true" : "false");
    const char *in_float = polar_codec(N_DATA_BITS, encoders, decoder);
    const char *in_int16 =
        polar_codec(N_DATA_BITS, encoders, text_of("%s, precision: int16", decoder));
    size_t length = 0;
    const float *llrs = noisy_llrs(in_float, N_DATA_BITS, 0.85, &length);
    const uint8_t *exact = decode_frames(in_float, llrs, N_FRAMES, &length);
    const uint8_t *rounded = decode_frames(in_int16, llrs, N_FRAMES, &length);
    size_t n_changed = 0;
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        uint8_t message[N_UNFROZEN];
        size_t list = searches[_i].first_list;
        while (!decode_plainly(llrs + frame * LENGTH, is_unfrozen, list, message) &&
               list < searches[_i].list) {
            list *= 2;
        }
        ck_assert_mem_eq(exact + frame * N_DATA_BITS, message, N_DATA_BITS);
        n_changed += memcmp(rounded + frame * N_DATA_BITS, message, N_DATA_BITS) != 0;
    }
    ck_assert_uint_le(n_changed, N_FRAMES / 10);
}
END_TEST

/* ---- Ties, and instruction sets ---- */

static const char *const decoders[] = {
    "list: 1, precision: int16", "list: 1, precision: float",  "list: 2, precision: int16",
    "list: 2, precision: float", "list: 8, precision: int16",  "list: 8, precision: float",
    "list: 32, adaptive: true",  "list: 64, precision: int16", "list: 64, precision: float"};

START_TEST(llrs_of_zero_give_random_bits) {
    const size_t n_frames = 200;
    const float *llrs = test_memory(n_frames * 32, sizeof *llrs);
    const char *link = polar_codec(16, CRC3 "encoder: {type: polar, length: 32}", decoders[_i]);
    size_t n_bits = 0;
    const uint8_t *decided = decode_frames(link, llrs, n_frames, &n_bits);
    uint64_t n_ones = 0;
    for (size_t i = 0; i < n_frames * n_bits; i++) {
        n_ones += decided[i];
    }
    assert_rate_is(n_ones, n_frames * n_bits, 0.5);
}
END_TEST

/* A binary symmetric channel makes ties at nearly every decision, and an instruction set decides
 * which frames share a vector. */
START_TEST(ties_are_broken_alike_on_every_instruction_set) {
    assert_same_on_every_isa(
        text_of("until: {min_frames: 90, max_frames: 90}\nchain: [source: {bits: 50}, " CRC3
                "encoder: {type: polar, length: 100}, channel: {type: bsc, p: 0.08}, "
                "decoder: {type: polar, %s}]",
                decoders[_i]));
}
END_TEST

START_TEST(a_search_that_cannot_be_made_is_refused) {
    static const char code[] = "encoder: {type: polar, length: 64}";
    assert_refused(polar_codec(20, code, "list: 12"), "the nearest are 8 and 16");
    assert_refused(polar_codec(20, code, "adaptive: true"), "it needs a CRC");
    assert_refused(polar_codec(20, code, "precision: int8"), "use int16");
    const char *apart = text_of(CRC3 "interleaver: random, %s", code);
    ck_assert(strstr(warnings_on(polar_codec(20, apart, "list: 8")), "CRC is not of the bits"));
}
END_TEST

SUITE(polar_decoder) {
    tcase_add_loop_test(quick, a_list_of_all_code_words_is_maximum_likelihood, 0,
                        LL_COUNT(tiny_codes));
    tcase_add_test(quick, a_long_list_is_nearly_maximum_likelihood_for_the_shortest_uplink_code);
    tcase_add_loop_test(quick, decisions_are_those_of_a_plain_list_decoder, 0, LL_COUNT(searches));
    tcase_add_loop_test(quick, llrs_of_zero_give_random_bits, 0, LL_COUNT(decoders));
    tcase_add_loop_test(quick, ties_are_broken_alike_on_every_instruction_set, 0,
                        LL_COUNT(decoders));
    tcase_add_test(quick, a_search_that_cannot_be_made_is_refused);
}
