#include "plugins/algebraic/codes.h"

typedef struct errata {
    size_t n_errors, n_erasures;
} errata;

static float *llrs_of(const uint8_t *bits, size_t count) {
    static const float sizes[] = {1e-30F, 0.5F, 3, 1e30F, INFINITY};
    float *llrs = test_memory(count, sizeof *llrs);
    for (size_t i = 0; i < count; i++) {
        llrs[i] = sizes[random_below(LL_COUNT(sizes))] * (bits[i] ? -1.0F : 1.0F);
    }
    return llrs;
}

/* In different symbols, drawn at random. An erased symbol's other bits may be wrong too. */
static void damage(block_code code, errata wanted, float *word) {
    for (size_t i = 0; i < code.n; i++, word += code.depth * code.symbol_bits) {
        const size_t draw = random_below(code.n - i);
        if (draw >= wanted.n_errors + wanted.n_erasures) {
            continue;
        }
        const size_t pattern = 1 + random_below(((size_t)1 << code.symbol_bits) - 1);
        for (size_t bit = 0; bit < code.symbol_bits; bit++) {
            word[bit] = pattern >> bit & 1 ? -word[bit] : word[bit];
        }
        if (draw < wanted.n_erasures) {
            word[random_below(code.symbol_bits)] = 0;
            wanted.n_erasures--;
        } else {
            wanted.n_errors--;
        }
    }
}

/* An error counts 2, and an erasure 1. */
static size_t distance_between(block_code code, const uint8_t *word, const float *llrs) {
    size_t distance = 0;
    for (size_t i = 0; i < code.n; i++) {
        bool is_erased = false;
        bool is_wrong = false;
        for (size_t bit = 0; bit < code.symbol_bits; bit++, word++, llrs++) {
            is_erased |= *llrs == 0;
            is_wrong |= *word != (*llrs < 0);
        }
        distance += is_erased ? 1 : 2 * is_wrong;
    }
    return distance;
}

static const uint8_t *list_code_words(block_code code) {
    const size_t n_bits = data_bits_of(code);
    uint8_t *data = test_memory((size_t)1 << n_bits, n_bits);
    for (size_t i = 0; i < n_bits << n_bits; i++) {
        data[i] = i / n_bits >> i % n_bits & 1;
    }
    size_t length = 0;
    return encode_frames(link_of(code), data, (size_t)1 << n_bits, &length);
}

static const uint8_t *find_near_word(block_code code, const uint8_t *words, const float *llrs) {
    ck_assert_ptr_nonnull(words);
    for (size_t i = 0; i >> data_bits_of(code) == 0; i++, words += code.n * code.symbol_bits) {
        if (distance_between(code, words, llrs) < code.distance) {
            return words;
        }
    }
    return NULL;
}

/* The first tiles have no erasures, which a binary code's decoder treats apart. */
START_TEST(a_tiny_code_gives_the_word_that_a_search_finds_or_else_the_received_bits) {
    enum {
        N_FRAMES = 1000,
        N_UNERASED = 256
    };
    const block_code codes[] = {bch(3, 1, 3),
                                bch(7, 4, 3),
                                bch(15, 7, 5),
                                bch(15, 5, 7),
                                bch(15, 1, 15),
                                bch(12, 4, 5),
                                bch(31, 6, 15),
                                bch(26, 6, 11),
                                reed_solomon(3, 1, 2, 1),
                                reed_solomon(3, 2, 2, 1),
                                reed_solomon(7, 3, 3, 1),
                                reed_solomon(7, 2, 3, 1),
                                reed_solomon(5, 2, 3, 1),
                                reed_solomon(11, 2, 4, 1)};
    const block_code code = codes[_i];
    const size_t n_bits = data_bits_of(code);
    const size_t n_sent = code.n * code.symbol_bits;
    const uint8_t *words = list_code_words(code);
    float *llrs = test_memory(N_FRAMES * n_sent, sizeof *llrs);
    const uint8_t **near = test_memory(N_FRAMES, sizeof *near);
    size_t n_near = 0;
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        float *word = llrs + frame * n_sent;
        memcpy(word, llrs_of(words + random_below((size_t)1 << n_bits) * n_sent, n_sent),
               n_sent * sizeof *word);
        const size_t n_erasures = frame < N_UNERASED ? 0 : random_below(code.distance + 1);
        damage(code, (errata){random_below((code.distance - n_erasures) / 2 + 3), n_erasures},
               word);
        near[frame] = find_near_word(code, words, word);
        n_near += near[frame] != NULL;
    }
    ck_assert(n_near > N_FRAMES / 10 && n_near < N_FRAMES - 20);
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        size_t length = 0;
        const uint8_t *decoded = decode_frames(link_of(code), llrs, N_FRAMES, &length);
        for (size_t i = 0; i < N_FRAMES * n_bits; i++) {
            const uint8_t *word = near[i / n_bits];
            const float llr = llrs[i / n_bits * n_sent + i % n_bits];
            ck_assert(word ? decoded[i] == word[i % n_bits] : llr == 0 || decoded[i] == (llr < 0));
        }
    }
}
END_TEST

static void assert_corrects_all_it_should(block_code code) {
    enum {
        N_FRAMES = 70 /* those after the first tile get no erasures */
    };
    const size_t n_erasures_at_most = code.distance - 1;
    const uint8_t *data = random_bits(N_FRAMES * data_bits_of(code));
    size_t n_sent = 0;
    const uint8_t *sent = encode_frames(link_of(code), data, N_FRAMES, &n_sent);
    float *llrs = llrs_of(sent, N_FRAMES * n_sent);
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        for (size_t word = 0; word < code.depth; word++) {
            const size_t n_erasures = frame < LL_LANES ? random_below(n_erasures_at_most + 1) : 0;
            damage(code, (errata){(n_erasures_at_most - n_erasures) / 2, n_erasures},
                   llrs + frame * n_sent + word * code.symbol_bits);
        }
    }
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        size_t length = 0;
        ck_assert_mem_eq(decode_frames(link_of(code), llrs, N_FRAMES, &length), data,
                         N_FRAMES * data_bits_of(code));
    }
}

START_TEST(errors_and_erasures_up_to_the_distance_are_corrected_in_every_field) {
    const size_t m = (size_t)_i;
    const size_t n = m < 7 ? (1U << m) - 1 : 77;
    assert_corrects_all_it_should(reed_solomon(n, n * 2 / 3, m, 1 + m % 3));
}
END_TEST

START_TEST(long_codes_correct_errors_and_erasures_up_to_their_distance) {
    const block_code codes[] = {bch(127, 64, 21),
                                bch(1023, 923, 21),
                                bch(255, 9, 127),
                                bch(9000, 8832, 25),
                                ccsds(255, 223, 5),
                                ccsds(100, 84, 1),
                                reed_solomon(544, 514, 10, 1)};
    assert_corrects_all_it_should(codes[_i]);
}
END_TEST

/* A deep frame spreads the burst evenly over its code words. */
START_TEST(interleaving_corrects_a_burst_of_depth_times_t_symbols_and_no_longer) {
    const block_code code = ccsds(255, 223, 5);
    const uint8_t *data = random_bits(data_bits_of(code));
    size_t length = 0;
    const uint8_t *sent = encode_frames(link_of(code), data, 1, &length);
    float *llrs = llrs_of(sent, length);
    for (size_t i = (size_t)8 * 33; i < 8 * (33 + 5 * 16 + (size_t)_i); i++) {
        llrs[i] = -llrs[i];
    }
    const uint8_t *decoded = decode_frames(link_of(code), llrs, 1, &length);
    size_t n_wrong = 0;
    for (size_t i = 0; i < length; i++) {
        n_wrong += decoded[i] != data[i];
    }
    ck_assert_uint_eq(n_wrong, _i ? 17 * 8 : 0);
}
END_TEST

SUITE(decoding) {
    tcase_add_loop_test(
        quick, a_tiny_code_gives_the_word_that_a_search_finds_or_else_the_received_bits, 0, 14);
    tcase_add_loop_test(quick, errors_and_erasures_up_to_the_distance_are_corrected_in_every_field,
                        2, 17);
    tcase_add_loop_test(quick, long_codes_correct_errors_and_erasures_up_to_their_distance, 0, 7);
    tcase_add_loop_test(quick, interleaving_corrects_a_burst_of_depth_times_t_symbols_and_no_longer,
                        0, 2);
}
