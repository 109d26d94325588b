#include "support/support.h"

static const char *link_with(size_t n_bits, const char *stages) {
    return text_of("ebn0_db: 2\nuntil: {min_frames: 640, max_frames: 640}\nchain:\n"
                   "- source: {bits: %zu}\n%s- modulator: {type: qam, order: 4}\n- channel: awgn\n",
                   n_bits, stages);
}

/* From srsRAN 4G: the sum of (i + 1)^2 over the ones sent. */
static const struct {
    const char *scrambler;
    uint64_t sum;
} from_srsran[] = {{"gold, c_init: 0", 20402544652},
                   {"gold, c_init: 1", 20124645844},
                   {"gold, c_init: 0x7FFFFFFF", 20918714739},
                   {"nr, rnti: 17921, codeword: 1, cell_id: 500", 20830947185},
                   {"nr, rnti: 65535, cell_id: 1023", 20748995839},
                   {"lte, rnti: 4660, codeword: 1, subframe: 7, cell_id: 301", 20707082256},
                   {"lte, rnti: 61, subframe: 9, cell_id: 503", 20867966766}};

START_TEST(every_frame_is_scrambled_as_by_srsran) {
    const size_t n_bits = 5000;
    uint8_t *data = test_memory(2, n_bits);
    for (size_t i = 0; i < n_bits; i++) {
        data[i] = data[n_bits + i] = (i * i / 7 + i / 3) & 1;
    }
    const char *stage = text_of("- scrambler: {type: %s}\n", from_srsran[_i].scrambler);
    size_t length = 0;
    const uint8_t *sent = encode_frames(link_with(n_bits, stage), data, 2, &length);
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += sent[i] * (i + 1) * (i + 1);
    }
    ck_assert_uint_eq(sum, from_srsran[_i].sum);
    ck_assert_mem_eq(sent, sent + length, length);
}
END_TEST

START_TEST(descrambling_llrs_leaves_the_error_rate_of_the_channel) {
    const char *yaml = link_with(1001, "- scrambler: {type: nr, rnti: 7}\n");
    assert_ber_is(run_point(yaml), q_function(sqrt(2 * pow(10, 0.2))));
    assert_same_on_every_isa(yaml);
}
END_TEST

START_TEST(a_decoders_bits_are_descrambled_too) {
    const char *yaml =
        link_with(99, "- scrambler: lte\n- encoder: {type: convolutional, feedforward: [7, 5]}\n");
    const uint8_t *data = random_bits(99);
    size_t length = 0;
    const uint8_t *sent = encode_frames(yaml, data, 1, &length);
    float *llrs = test_memory(length, sizeof *llrs);
    for (size_t i = 0; i < length; i++) {
        llrs[i] = sent[i] ? -1 : 1;
    }
    ck_assert_mem_eq(decode_frames(yaml, llrs, 1, &length), data, 99);
}
END_TEST

SUITE(scramblers) {
    tcase_add_loop_test(quick, every_frame_is_scrambled_as_by_srsran, 0, LL_COUNT(from_srsran));
    tcase_add_test(quick, descrambling_llrs_leaves_the_error_rate_of_the_channel);
    tcase_add_test(quick, a_decoders_bits_are_descrambled_too);
}
