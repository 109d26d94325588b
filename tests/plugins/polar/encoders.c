/* Code words, against the definition and against the standard. */
#include "plugins/polar/links.h"

START_TEST(each_bit_takes_its_row_of_the_kronecker_power) {
    /* The last 16 positions below 32 in table 5.3.1.2-1 of TS 38.212. */
    static const size_t positions[] = {7,  11, 13, 14, 15, 19, 21, 22,
                                       23, 25, 26, 27, 28, 29, 30, 31};
    size_t length = 0;
    const uint8_t *rows = generator_matrix(16, "encoder: {type: polar, length: 32}", &length);
    ck_assert_uint_eq(length, 32);
    for (size_t i = 0; i < 16 * length; i++) {
        const size_t column = i % length;
        ck_assert_uint_eq(rows[i], (positions[i / length] & column) == column);
    }
}
END_TEST

/* With a frozen set that is drawn at random, encoding twice would not do. */
START_TEST(a_systematic_code_word_holds_the_data_and_belongs_to_the_code) {
    enum {
        LENGTH = 64
    };
    uint8_t *is_frozen = random_bits(LENGTH);
    is_frozen[0] = 1;
    const char *flags = "";
    size_t n_bits = 0;
    for (size_t i = 0; i < LENGTH; i++) {
        flags = text_of("%s %d", flags, is_frozen[i]);
        n_bits += !is_frozen[i];
    }
    size_t length = 0;
    const uint8_t *rows =
        generator_matrix(n_bits,
                         text_of("encoder: {type: polar, length: 64, systematic: true, frozen: %s}",
                                 frozen_file(flags)),
                         &length);
    for (size_t row = 0; row < n_bits; row++, rows += LENGTH) {
        for (size_t i = 0, bit = 0; i < LENGTH; i++) {
            unsigned u = 0;
            for (size_t j = i; j < LENGTH; j++) {
                u ^= (j & i) == i ? rows[j] : 0;
            }
            ck_assert(is_frozen[i] ? u == 0 : rows[i] == (bit++ == row));
        }
    }
}
END_TEST

/* Checksums from a separate program, which gives the same code words as srsRAN and Maunder's
 * polar-3gpp-matlab. The sizes lie on both sides of each boundary of the standard. */
static const struct {
    size_t n_bits;
    const char *encoder;
    uint32_t checksum;
} standard_words[] = {
    {12, "type: nr-polar, link: uplink, length: 21", 0xB8F664C3},
    {12, "type: nr-polar, link: uplink, length: 207", 0x41D19D20},
    {12, "type: nr-polar, link: uplink, length: 208", 0x3CC3B5E2},
    {19, "type: nr-polar, link: uplink, length: 100", 0xE537567E},
    {20, "type: nr-polar, link: uplink, length: 108", 0xD0166AE3},
    {32, "type: nr-polar, link: uplink, length: 140", 0x901DC515},
    {100, "type: nr-polar, link: uplink, length: 333", 0x3A73E229},
    {200, "type: nr-polar, link: uplink, length: 700", 0x49C7F97E},
    {359, "type: nr-polar, link: uplink, length: 1088", 0x3EDE8EF3},
    {360, "type: nr-polar, link: uplink, length: 1087", 0xE8461815},
    {360, "type: nr-polar, link: uplink, length: 1088", 0x9AB54CD9},
    {361, "type: nr-polar, link: uplink, length: 1201", 0xA6E2289A},
    {1012, "type: nr-polar, link: uplink, length: 1080", 0xDE5DB7AD},
    {1013, "type: nr-polar, link: uplink, length: 1086", 0xC90B57EE},
    {1706, "type: nr-polar, link: uplink, length: 3456", 0x836CC5B6},
    {12, "type: nr-polar, link: downlink, length: 108, rnti: 0", 0xFCC005DE},
    {40, "type: nr-polar, link: downlink, length: 108, rnti: 65535", 0x7B4D51BA},
    {44, "type: nr-polar, link: downlink, length: 1728, rnti: 2867", 0x87AA91C8},
    {140, "type: nr-polar, link: downlink, length: 432, rnti: 64308", 0xE3F4C60D},
    {60, "type: polar, length: 200", 0x5EC4A29E},
    {120, "type: polar, length: 200", 0x00FE1B78},
    {100, "type: polar, length: 280", 0x3C9E0D2D},
};

START_TEST(code_words_are_those_of_ts_38_212) {
    for (size_t w = 0; w < LL_COUNT(standard_words); w++) {
        const size_t n_bits = standard_words[w].n_bits;
        uint8_t *data = test_memory(n_bits, 1);
        for (size_t i = 0; i < n_bits; i++) {
            data[i] = (i * i + i / 3) % 7 < 3;
        }
        const char *link =
            polar_codec(n_bits, text_of("encoder: {%s}", standard_words[w].encoder), "");
        size_t length = 0;
        const uint8_t *word = encode_frames(link, data, 1, &length);
        float *llrs = test_memory(length, sizeof *llrs);
        uint32_t checksum = 0;
        for (size_t i = 0; i < length; i++) {
            checksum = checksum * 31 + word[i] + 1;
            llrs[i] = word[i] ? -INFINITY : INFINITY;
        }
        ck_assert_msg(checksum == standard_words[w].checksum, "%s", link);
        ck_assert_mem_eq(decode_frames(link, llrs, 1, &length), data, n_bits);
    }
}
END_TEST

START_TEST(every_small_size_comes_back_without_noise) {
    static const char *const options[] = {"frozen: nr", "frozen: gaussian, systematic: true"};
    for (size_t length = 2; length <= 40; length++) {
        for (size_t n_bits = length; n_bits > 0; n_bits = n_bits * 2 / 3) {
            const char *encoder =
                text_of("encoder: {type: polar, length: %zu, %s}", length, options[_i]);
            const char *link = polar_link(60, 16, n_bits, encoder, _i ? "list: 4" : "list: 1");
            ck_assert_msg(run_point(link)->frame_errors == 0, "%s", link);
        }
    }
}
END_TEST

static const struct {
    size_t n_bits;
    const char *encoder, *words;
} misfits[] = {{65, "type: polar, length: 64", "make it 65 or more"},
               {1000, "type: polar, length: 2048, frozen: nr", "use \"frozen: gaussian\""},
               {11, "type: nr-polar, link: uplink, length: 100", "the nearest is 12"},
               {1707, "type: nr-polar, link: uplink, length: 4000", "the nearest is 1706"},
               {141, "type: nr-polar, link: downlink, length: 432", "the nearest is 140"},
               {12, "type: nr-polar, link: uplink, length: 20", "the shortest length is 21"},
               {40, "type: nr-polar, link: downlink, length: 63", "the shortest length is 64"},
               {1013, "type: nr-polar, link: uplink, length: 1035", "the shortest length is 1036"},
               {100, "type: nr-polar, link: uplink, length: 8193", "for 100 data bits is 8192"}};

START_TEST(a_size_that_does_not_fit_is_refused_with_the_nearest) {
    for (size_t i = 0; i < LL_COUNT(misfits); i++) {
        assert_refused(
            polar_codec(misfits[i].n_bits, text_of("encoder: {%s}", misfits[i].encoder), ""),
            misfits[i].words);
    }
}
END_TEST

SUITE(polar_encoders) {
    tcase_add_test(quick, each_bit_takes_its_row_of_the_kronecker_power);
    tcase_add_test(quick, a_systematic_code_word_holds_the_data_and_belongs_to_the_code);
    tcase_add_test(quick, code_words_are_those_of_ts_38_212);
    tcase_add_loop_test(quick, every_small_size_comes_back_without_noise, 0, 2);
    tcase_add_test(quick, a_size_that_does_not_fit_is_refused_with_the_nearest);
}
