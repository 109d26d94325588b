#include "plugins/algebraic/codes.h"

/* The generators of the textbooks' tables, in octal. */
static const struct {
    size_t n, k;
    const char *generator;
} tabulated[] = {{7, 4, "13"},         {15, 7, "721"},       {15, 5, "2467"},
                 {15, 1, "77777"},     {31, 16, "107657"},   {31, 11, "5423325"},
                 {63, 45, "1701317"},  {255, 239, "267543"}, {127, 64, "1206534025570773100045"},
                 {100, 79, "11554743"}};

START_TEST(a_single_last_one_is_encoded_as_the_tabulated_generator) {
    const block_code code = bch(tabulated[_i].n, tabulated[_i].k, 0);
    uint8_t *data = test_memory(code.k, 1);
    data[code.k - 1] = 1;
    size_t length = 0;
    const uint8_t *word = encode_frames(link_of(code), data, 1, &length);
    ck_assert_uint_eq(length, code.n);
    const char *octal = tabulated[_i].generator;
    for (size_t power = 0; power < code.n; power++) {
        const int digit =
            power / 3 < strlen(octal) ? octal[strlen(octal) - 1 - power / 3] - '0' : 0;
        ck_assert_int_eq(word[code.n - 1 - power], digit >> power % 3 & 1);
    }
}
END_TEST

/* MATLAB's default primitive polynomials, by degree. */
static const unsigned primitive[] = {0,   0,    7,    11,   19,   37,    67,    137,  285,
                                     529, 1033, 2053, 4179, 8219, 17475, 32771, 69643};

static unsigned value_at_power_of_alpha(const uint8_t *word, block_code code, size_t m,
                                        size_t power) {
    unsigned value = 0;
    for (size_t i = 0; i < code.n; i++) {
        for (size_t times = 0; times < power; times++) {
            value = value << 1 ^ (value >> (m - 1) ? primitive[m] : 0);
        }
        for (size_t bit = 0; bit < code.symbol_bits; bit++) {
            value ^= (unsigned)*word++ << (code.symbol_bits - 1 - bit);
        }
    }
    return value;
}

static void assert_has_its_roots(block_code code, size_t m) {
    const uint8_t *data = random_bits(data_bits_of(code));
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        size_t length = 0;
        const uint8_t *word = encode_frames(link_of(code), data, 1, &length);
        ck_assert_mem_eq(word, data, data_bits_of(code));
        for (size_t power = 1; power < code.distance; power++) {
            ck_assert_uint_eq(value_at_power_of_alpha(word, code, m, power), 0);
        }
    }
}

START_TEST(words_start_with_their_data_and_have_their_roots_in_every_field) {
    const size_t m = (size_t)_i;
    const size_t n = m < 7 ? (1U << m) - 1 : 100;
    assert_has_its_roots(reed_solomon(n, n / 2, m, 1), m);
    const size_t t = m < 5 ? 1 : 3;
    block_code binary = bch(n, n - t * m, 2 * t + 1);
    binary.more = text_of(", symbol_bits: %zu", m);
    assert_has_its_roots(binary, m);
}
END_TEST

/* From Phil Karn's libfec: the sum of (i + 1)^2 over the ones sent. */
START_TEST(reed_solomon_words_are_those_of_libfec) {
    const struct {
        block_code code;
        uint64_t sum;
    } cases[] = {
        {ccsds(255, 223, 1), 1282965734},           {ccsds(255, 223, 5), 161400581988},
        {ccsds(200, 168, 2), 5016939096},           {ccsds(255, 239, 1), 1230135059},
        {reed_solomon(255, 223, 8, 1), 1281577411}, {reed_solomon(204, 188, 8, 1), 659803781}};
    const block_code code = cases[_i].code;
    uint8_t *data = test_memory(data_bits_of(code), 1);
    for (size_t i = 0; i < data_bits_of(code); i++) {
        data[i] = (i * i / 7 + i / 3) & 1;
    }
    size_t length = 0;
    const uint8_t *sent = encode_frames(link_of(code), data, 1, &length);
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += sent[i] * (i + 1) * (i + 1);
    }
    ck_assert_uint_eq(sum, cases[_i].sum);
}
END_TEST

static const char *sized(size_t n_bits, const char *encoder) {
    return text_of("chain: [source: {bits: %zu}, encoder: {type: %s}, channel: {type: bsc, p: 0}]",
                   n_bits, encoder);
}

START_TEST(a_size_that_does_not_fit_is_refused_with_the_nearest_that_do) {
    assert_refused(sized(65, "bch, length: 127"), "64 or 71 data bits; or a length of 121 or 129");
    assert_refused(sized(20, "bch, length: 15"), "11 data bits; or a length of 25");
    assert_refused(sized(70000, "bch, length: 65535"), "fit: 65519 data bits");
    assert_refused(sized(923, "bch, length: 1023, symbol_bits: 8"), "at least 10 bits");
    assert_refused(sized(1783, "reed-solomon, length: 255"), "are 1776 and 1784");
    assert_refused(sized(1784, "reed-solomon, length: 255, depth: 5"), "are 1760 and 1800");
    assert_refused(sized(5, "reed-solomon, length: 255"), "are 8 and 16");
    assert_refused(sized(223, "reed-solomon, length: 255"), "223 data symbols, give it 1784 bits");
    assert_refused(sized(2040, "reed-solomon, length: 255"), "up to 2032 data bits");
    assert_refused(sized(1784, "reed-solomon, length: 2040"), "at most 255 symbols");
    assert_refused(sized(1800, "reed-solomon, length: 255, standard: ccsds"), "1784 data bits");
    assert_refused(sized(75, "reed-solomon, length: 31, symbol_bits: 5, standard: ccsds"),
                   "8 bits");
}
END_TEST

START_TEST(a_length_that_suggests_an_extended_bch_code_gets_a_warning) {
    ck_assert_ptr_nonnull(strstr(warnings_on(sized(64, "bch, length: 128")), "not the extended"));
    ck_assert_str_eq(warnings_on(sized(64, "bch, length: 128, symbol_bits: 8")), "");
}
END_TEST

SUITE(code_words) {
    tcase_add_loop_test(quick, a_single_last_one_is_encoded_as_the_tabulated_generator, 0,
                        LL_COUNT(tabulated));
    tcase_add_loop_test(quick, words_start_with_their_data_and_have_their_roots_in_every_field, 2,
                        17);
    tcase_add_loop_test(quick, reed_solomon_words_are_those_of_libfec, 0, 6);
    tcase_add_test(quick, a_size_that_does_not_fit_is_refused_with_the_nearest_that_do);
    tcase_add_test(quick, a_length_that_suggests_an_extended_bch_code_gets_a_warning);
}
