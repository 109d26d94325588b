#include "core/support/toys.h"

enum {
    N_BITS = 600,
    N_FRAMES = 270
};

static const char yaml[] = "chain: [source: {bits: 600}, encoder: toy-scramble, "
                           "encoder: {type: toy-repeat, times: 2}, modulator: bpsk, channel: awgn]";

START_TEST(decoding_plus_four_for_each_zero_returns_the_data) {
    const uint8_t *bits = random_bits((size_t)N_FRAMES * N_BITS);
    size_t length = 0;
    const uint8_t *coded = encode_frames(yaml, bits, N_FRAMES, &length);
    ck_assert_uint_eq(length, (size_t)2 * N_BITS);
    float *llrs = test_memory(N_FRAMES * length, sizeof *llrs);
    for (size_t i = 0; i < N_FRAMES * length; i++) {
        llrs[i] = coded[i] ? -4 : 4;
    }
    const uint8_t *decoded = decode_frames(yaml, llrs, N_FRAMES, &length);
    ck_assert_mem_eq(decoded, bits, (size_t)N_FRAMES * N_BITS);
}
END_TEST

START_TEST(frames_keep_their_numbers_however_the_calls_are_split) {
    const uint8_t *bits = random_bits((size_t)N_FRAMES * N_BITS);
    size_t length = 0;
    const uint8_t *at_once = encode_frames(yaml, bits, N_FRAMES, &length);
    ll_error error = {0};
    ll_pipeline *pipeline = ll_pipeline_read_text(yaml, NULL, &error);
    ll_codec *codec = ll_codec_open(test_context(), pipeline, NULL, LL_ENCODE, &error);
    uint8_t *in_parts = test_memory(N_FRAMES, length);
    static const size_t starts[] = {0, 1, 2, 2, 65, N_FRAMES};
    for (size_t i = 0; i + 1 < LL_COUNT(starts); i++) {
        ck_assert_int_eq(ll_codec_process(codec, bits + starts[i] * N_BITS,
                                          starts[i + 1] - starts[i], in_parts + starts[i] * length,
                                          &error),
                         LL_OK);
    }
    ck_assert_mem_eq(in_parts, at_once, N_FRAMES * length);
    ll_codec_close(codec);
    ll_pipeline_free(pipeline);
}
END_TEST

START_TEST(llrs_of_zero_favour_neither_bit) {
    size_t length = 0;
    const uint8_t *bits = decode_frames("chain: [source: {bits: 600}]",
                                        test_memory(N_BITS, sizeof(float)), 1, &length);
    uint64_t n_ones = 0;
    for (size_t i = 0; i < length; i++) {
        n_ones += bits[i];
    }
    assert_rate_is(n_ones, N_BITS, 0.5);
}
END_TEST

SUITE(codec) {
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_test(quick, decoding_plus_four_for_each_zero_returns_the_data);
    tcase_add_test(quick, frames_keep_their_numbers_however_the_calls_are_split);
    tcase_add_test(quick, llrs_of_zero_favour_neither_bit);
}
