#include "plugins/codes/reference.h"

/* Code words of IT++ 4.3.1 for UMTS and LTE, and of two separate encoders written from CCSDS
 * 131.0-B. Each is kept as its length and the FNV-1a sum of its bits. */
static const struct {
    const char *code;
    size_t length;
    uint32_t sum;
    const char *data_in_hex;
} known_words[] = {
    {"standard: umts, rate: 1/3", 132, 0x6343028b, "784a19d368"},
    {"standard: umts, rate: 1/3", 492, 0xd182c01d, "6d555154f9e5fde3bb193f1ac43f4abcb97cffb9"},
    {"standard: umts, rate: 1/3", 1512, 0x1c8ad31b,
     "2d90f956bf3918603590043db033b7e6764a2691db9fe07464685e0adf720cb80fe703a3cd4b929871c1337d42"
     "1d80b87fa204ce907c3e10d26339cac7c9d"},
    {"standard: lte, rate: 1/3", 132, 0x6aa0231b, "7ff84e5aac"},
    {"standard: lte, rate: 1/3", 1548, 0x43e5a893,
     "41d951920bde153f65e78b3abe07cb376a6dfe6dc468d4354e8236fa2b166bf2cd844f315feddf4e553fe6e9ba"
     "ae5b884b08e9a487ce3f322d3b7968ddec9622"},
    {"standard: ccsds, rate: 1/2", 3576, 0x74aef648,
     "c051b4fe66014988a8a5a3d8741a5940ae8ac78fd576be22a5d2257988492b165b8dffbd0823c07a3522eee2eb"
     "9e1b0a975d0f5b65b2b8babc3b1f8c5d5efebf70af2b83ea83744052d9a8cda090668ea3ddd47ad2698727d7dd"
     "1ef339203ef420437a5be4147a978564f3806c30413c8d9fb8faca9849614eff48dcf23463f6e78b221755d7eb"
     "734b33f419b8b75b2721ad1f0aa054bd3a1fb5aa4f8a2efe262cd312f775524ae901143d6a4cc8b750e622647a"
     "932f2d67b7755d62fab07243e8d4b687f235c6f2f89bc35f3e3b325a9b3d4346aa5b6b970704ded2c592df"},
    {"standard: ccsds, rate: 1/4", 7152, 0x46291bae,
     "92737bde8898de749289142adb2b9b54e501fe302d6f04b9881a41781186fcd4f04d846b853540bbd9542b67c0"
     "68b65aee84cec8e73e19af8a9f92a4c13883ddeac02e26788803c9bcb886393fca5a87f198f0800e85c8ac353d"
     "129ee7d33e8d0d0266a6bd009df543368fb2def778bcfb13bb6bdb741feef0b9c15f220d608ef9bcdf9bd60d5f"
     "873be6583359926164c2b2700be0cb0bc7a62dca59eb57954e6e886d87b9749c10780d1bd62cc5e456847bd907"
     "e1a35cdb7d6884a845159063ee557e7416e695d9b6c11a08aa6696580885eb97549aa9896252e6ca8e1962"},
    {"standard: ccsds, rate: 1/6", 10728, 0x9dd50176,
     "996965097abf499fada1ce6b341523559194612ad4cf2dbd9cc1a9a12876bfdc7a9c96f3cd34138e4f5254cfad"
     "cc705345bdf3ef478795165a45121899cbe791d1e3b964ba8314f264138e666bb41aa9e1ec81e91eb486335997"
     "917a08a927d12e5af3881d7c83bc5737d8279596b889efb83940372126ae6a48d0ccb6c8619e6df1d1299031a6"
     "6f836d24dcb1f5e0cd52cefc18d84e53f4fddc55a32ce02d63c739ea06907e22ccd35906a3e58ccd40fbe3a0a4"
     "22fe1cfba2e7c6dae8e9ba7a804b3bcb6d89e0d7c814586c841df1c3650c88b9b8e94d2ef2d91ea40794e6"},
};

static const char *turbo_link(size_t n_bits, const char *code) {
    return text_of("ebn0_db: 1\nchain: [source: {bits: %zu}, encoder: {type: turbo, %s}, "
                   "modulator: bpsk, channel: awgn]",
                   n_bits, code);
}

START_TEST(standard_encoders_give_the_known_code_words) {
    const char *hex = known_words[_i].data_in_hex;
    const size_t n_bits = 4 * strlen(hex);
    uint8_t *data = test_memory(n_bits, 1);
    for (size_t i = 0; i < n_bits; i++) {
        const int digit = hex[i / 4] <= '9' ? hex[i / 4] - '0' : hex[i / 4] - 'a' + 10;
        data[i] = digit >> (3 - i % 4) & 1;
    }
    size_t length = 0;
    const uint8_t *word = encode_frames(turbo_link(n_bits, known_words[_i].code), data, 1, &length);
    uint32_t sum = 0x811c9dc5;
    for (size_t i = 0; i < length; i++) {
        sum = (sum ^ word[i]) * 0x01000193;
    }
    ck_assert_uint_eq(length, known_words[_i].length);
    ck_assert_uint_eq(sum, known_words[_i].sum);
}
END_TEST

START_TEST(ccsds_sends_its_bits_and_tail_over_the_rate) {
    static const size_t sizes[] = {1784, 3568, 7136, 8920};
    static const size_t inverse_rates[] = {2, 3, 4, 6};
    for (size_t i = 0; i < 16; i++) {
        const size_t n_bits = sizes[i / 4];
        const size_t inverse = inverse_rates[i % 4];
        const char *link = turbo_link(n_bits, text_of("standard: ccsds, rate: 1/%zu", inverse));
        ck_assert_double_eq_tol(ll_experiment_describe(wire_link(link))->variants[0]->rate,
                                (double)n_bits / (double)((n_bits + 4) * inverse), 1e-12);
    }
}
END_TEST

/* C.S0002's tables: how often X, Y0, Y1, X', Y0' and Y1' are sent at even and odd steps, and X, Y0
 * and Y1 of an encoder in its own tail. */
START_TEST(cdma2000_punctures_and_repeats_as_its_tables_say) {
    static const char *const tables[][3] = {{"110000", "100010", "110"},
                                            {"110010", "110010", "210"},
                                            {"111001", "110011", "211"},
                                            {"111011", "111011", "311"}};
    enum {
        N_BITS = 378
    };
    const plain_code code = {1, 2, {013}, {{015, 017}}};
    const uint32_t *order = order_of("cdma2000", N_BITS);
    const uint8_t *data = random_bits(N_BITS);
    uint8_t interleaved[N_BITS];
    for (size_t i = 0; i < N_BITS; i++) {
        interleaved[i] = data[order[i]];
    }
    const bit_string halves[] = {encode_plainly(&code, ZERO, data, N_BITS),
                                 encode_plainly(&code, ZERO, interleaved, N_BITS)};
    uint8_t expected[6 * N_BITS];
    size_t count = 0;
    for (size_t i = 0; i < (size_t)6 * N_BITS; i++) {
        expected[count] = halves[i % 6 / 3].bits[i / 6 * 3 + i % 3];
        count += tables[_i][i / 6 % 2][i % 6] == '1';
    }
    for (size_t i = 0; i < 18; i++) {
        for (int copies = tables[_i][2][i % 3] - '0'; copies > 0; copies--) {
            expected[count++] = halves[i / 9].bits[(size_t)3 * N_BITS + i % 9];
        }
    }
    size_t length = 0;
    const uint8_t *word = encode_frames(
        turbo_link(N_BITS, text_of("standard: cdma2000, rate: 1/%d", _i + 2)), data, 1, &length);
    ck_assert_uint_eq(length, (N_BITS + 6) * ((size_t)_i + 2));
    ck_assert_mem_eq(word, expected, count);
}
END_TEST

START_TEST(what_a_standard_does_not_allow_is_refused) {
    assert_refused(turbo_link(1000, "standard: lte"), "992 and 1008");
    assert_refused(turbo_link(39, "standard: umts"), "40");
    assert_refused(turbo_link(1024, "standard: ccsds"), "1784");
    assert_refused(turbo_link(1024, "standard: umts, rate: 1/2"), "it has 1/3");
    assert_refused(turbo_link(1024, "standard: umts, feedback: 7"), "settles \"feedback\"");
    assert_refused(turbo_link(1024, "feedback: 7"), "\"feedforward\"");
    assert_refused(turbo_link(1024, "feedback: 7, feedforward: 5, rate: 1/2"), "with a standard");
    assert_refused(turbo_link(40, "standard: umts, puncture: [11, 10]"), "needs 3 rows");
    assert_refused(turbo_link(40, "standard: umts, puncture: [11, 10, 1]"), "row 3");
    assert_refused(turbo_link(40, "standard: umts, puncture: [11, 12, 01]"), "row 2");
    assert_refused(
        turbo_link(40, "feedback: 7, feedforward: 5, terminate: none, puncture: [0, 0, 0]"),
        "nothing to send");
}
END_TEST

SUITE(standards) {
    tcase_add_loop_test(quick, standard_encoders_give_the_known_code_words, 0,
                        LL_COUNT(known_words));
    tcase_add_test(quick, ccsds_sends_its_bits_and_tail_over_the_rate);
    tcase_add_loop_test(quick, cdma2000_punctures_and_repeats_as_its_tables_say, 0, 4);
    tcase_add_test(quick, what_a_standard_does_not_allow_is_refused);
}
