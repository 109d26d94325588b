#include "support/support.h"

static const char lte[] = "- encoder: {type: turbo, standard: lte}\n";

static const char tail_biting[] =
    "- encoder: {type: convolutional, feedforward: [133, 171, 165], terminate: tail-biting}\n";

static const char *matched_with(size_t n_bits, const char *before, const char *settings) {
    return text_of("ebn0_db: 1\nuntil: {min_frames: 64, max_frames: 64}\nchain:\n"
                   "- source: {bits: %zu}\n%s"
                   "- encoder: {type: rate-match, standard: lte, %s}\n"
                   "- transmit-tap: {name: sent}\n- modulator: bpsk\n- channel: awgn\n",
                   n_bits, before, settings);
}

static const char *matched(size_t n_bits, const char *before, size_t n_sent, size_t rv) {
    return matched_with(n_bits, before, text_of("bits: %zu, rv: %zu", n_sent, rv));
}

/* From srsRAN 4G's encoders and rate matchers: the sum of (i + 1)^2 over the ones sent. */
static const struct {
    const char *code;
    size_t n_bits, n_sent, rv;
    uint64_t sum;
} from_srsran[] = {{lte, 40, 132, 0, 321007},
                   {lte, 40, 60, 1, 27262},
                   {lte, 40, 300, 2, 3897105},
                   {lte, 40, 100, 3, 158932},
                   {lte, 1024, 2048, 0, 1455489504},
                   {lte, 504, 1000, 2, 153416610},
                   {lte, 6144, 20000, 3, 1347989263699},
                   {lte, 6144, 7000, 1, 59256946527},
                   {tail_biting, 40, 1920, 0, 1179799216},
                   {tail_biting, 43, 72, 0, 54794},
                   {tail_biting, 64, 192, 0, 1063328},
                   {tail_biting, 57, 288, 0, 3614843},
                   {tail_biting, 1000, 2500, 0, 2264827544}};

START_TEST(the_bits_sent_are_those_of_srsran) {
    const size_t n_bits = from_srsran[_i].n_bits;
    uint8_t *data = test_memory(n_bits, 1);
    for (size_t i = 0; i < n_bits; i++) {
        data[i] = (i * i / 7 + i / 3) & 1;
    }
    const char *yaml =
        matched(n_bits, from_srsran[_i].code, from_srsran[_i].n_sent, from_srsran[_i].rv);
    size_t length = 0;
    const uint8_t *sent = encode_frames(yaml, data, 1, &length);
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += sent[i] * (i + 1) * (i + 1);
    }
    ck_assert_uint_eq(sum, from_srsran[_i].sum);
}
END_TEST

static uint8_t bit_of_hex(const char *hex, size_t i) {
    const char digit = hex[i / 4];
    return (digit <= '9' ? digit - '0' : digit - 'a' + 10) >> (3 - i % 4) & 1;
}

/* A transport block of 20 bits and its CRC need 4 fillers. Leading zeros do not change the CRC. */
START_TEST(a_block_with_fillers_is_that_of_maunders_encoder) {
    uint8_t data[24];
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = bit_of_hex("0a0ebd", i);
    }
    const char *before = text_of("- encoder: {type: crc, polynomial: crc24a}\n%s", lte);
    size_t length = 0;
    const uint8_t *sent =
        encode_frames(matched_with(24, before, "bits: 150, rv: 2, fillers: 4"), data, 1, &length);
    ck_assert_uint_eq(length, 150);
    for (size_t i = 0; i < length; i++) {
        ck_assert_uint_eq(sent[i], bit_of_hex("46bb187394ac0410b57d3a714e040511e57084", i));
    }
}
END_TEST

static const float *llrs_of(const uint8_t *bits, size_t count, float size) {
    float *llrs = test_memory(count, sizeof *llrs);
    for (size_t i = 0; i < count; i++) {
        llrs[i] = bits[i] ? -size : size;
    }
    return llrs;
}

/* Fewer bits are sent than the block has, and all are parity bits. */
START_TEST(the_decoder_knows_the_fillers_at_every_precision) {
    static const char *const decoders[] = {"precision: float", "precision: int16",
                                           "precision: int8",  "precision: int8, siso: max-log-map",
                                           "siso: map",        "siso: sova"};
    const char *yaml =
        text_of("%s- decoder: {type: turbo, %s}\n",
                matched_with(512, lte, "bits: 480, rv: 1, fillers: 440"), decoders[_i]);
    uint8_t *data = random_bits((size_t)16 * 512);
    for (size_t frame = 0; frame < 16; frame++) {
        memset(data + frame * 512, 0, 440);
    }
    size_t length = 0;
    const uint8_t *sent = encode_frames(yaml, data, 16, &length);
    ck_assert_mem_eq(decode_frames(yaml, llrs_of(sent, 16 * length, 4), 16, &length), data,
                     (size_t)16 * 512);
}
END_TEST

START_TEST(fillers_that_are_not_zeros_end_the_run) {
    ll_error error = {0};
    ll_results *results = NULL;
    const ll_run_options options = {.size = sizeof options, .n_threads = 1};
    const char *yaml = matched_with(40, lte, "bits: 99, fillers: 3");
    ck_assert(ll_run(wire_link(yaml), &options, &results, &error) != LL_OK);
    kept(results);
    ck_assert_ptr_nonnull(strstr(error.cause, "the first 3 are zeros"));
}
END_TEST

START_TEST(viterbi_decodes_the_tail_biting_code_punctured_or_repeated) {
    const char *yaml = matched(43, tail_biting, _i ? 576 : 72, 0);
    const uint8_t *data = random_bits((size_t)70 * 43);
    size_t length = 0;
    const uint8_t *sent = encode_frames(yaml, data, 70, &length);
    ck_assert_mem_eq(decode_frames(yaml, llrs_of(sent, 70 * length, 2), 70, &length), data,
                     (size_t)70 * 43);
}
END_TEST

/* Over 64 random frames, the values of a position tell it from all others. */
static uint64_t signature(const tapped_port *bits, size_t position) {
    uint64_t values = 0;
    for (size_t frame = 0; frame < 64; frame++) {
        values = 2 * values + (uint64_t)bits->values[frame * bits->n_values + position];
    }
    return values;
}

/* Some bits of a turbo code always equal another, so equal bits are summed together. */
static double sum_for(uint64_t wanted, const tapped_port *bits, const tapped_port *llrs) {
    double sum = 0;
    for (size_t i = 0; i < bits->n_values; i++) {
        sum += signature(bits, i) == wanted ? llrs->values[63 * llrs->n_values + i] : 0;
    }
    return sum;
}

START_TEST(each_coded_bit_gets_the_sum_of_its_copies_or_zero) {
    static const size_t lengths[] = {1, 77, 132, 450};
    run_point(text_of(
        "%s- demodulator: bpsk\n- receive-tap: {name: copies}\n"
        "- decoder: rate-match\n- receive-tap: {name: sums}\n",
        matched(40, text_of("%s- transmit-tap: {name: coded}\n", lte), lengths[_i], (size_t)_i)));
    size_t n_unsent = 0;
    for (size_t i = 0; i < 132; i++) {
        const uint64_t bit = signature(tapped("coded"), i);
        ck_assert_double_eq_tol(sum_for(bit, tapped("coded"), tapped("sums")),
                                sum_for(bit, tapped("sent"), tapped("copies")), 1e-4);
        n_unsent += tapped("sums")->values[i] == 0;
    }
    ck_assert_uint_eq(n_unsent, lengths[_i] < 132 ? 132 - lengths[_i] : 0);
}
END_TEST

START_TEST(decoding_certain_llrs_returns_the_data_through_crc_and_rate_matching) {
    const char *yaml = matched(80, text_of("- encoder: {type: crc, polynomial: crc24a}\n%s", lte),
                               250 + 200 * (size_t)_i, (size_t)_i);
    const uint8_t *data = random_bits((size_t)70 * 80);
    size_t length = 0;
    const uint8_t *sent = encode_frames(yaml, data, 70, &length);
    const float *llrs = llrs_of(sent, 70 * length, INFINITY);
    ck_assert_mem_eq(decode_frames(yaml, llrs, 70, &length), data, (size_t)70 * 80);
}
END_TEST

START_TEST(the_bits_sent_set_the_energy_even_if_it_is_nominal) {
    const char *yaml = text_of("%s%s", _i ? "energy: nominal\n" : "", matched(40, lte, 80, 0));
    ck_assert_double_eq_tol(run_point(yaml)->esn0_db, 1 + 10 * log10(0.5), 1e-9);
}
END_TEST

START_TEST(any_input_but_a_whole_turbo_code_like_ltes_is_refused) {
    static const char *const others[] = {
        "standard: umts, puncture: ['11', '10', '01']",
        "standard: cdma2000",
        "standard: ccsds",
        "feedback: 7, feedforward: 5",
        "feedback: 13, feedforward: 15, terminate: first",
        "feedback: 13, feedforward: [15, 17], puncture: ['1', '0', '1', '0', '1']"};
    for (size_t i = 0; i < LL_COUNT(others); i++) {
        assert_refused(matched(1784, text_of("- encoder: {type: turbo, %s}\n", others[i]), 99, 0),
                       "not an unpunctured one of rate 1/3");
    }
    assert_refused(matched(132, "", 99, 0), "not the output of a turbo encoder");
    assert_refused(matched(40, text_of("%s- interleaver: random\n", lte), 99, 0), "straight after");
}
END_TEST

START_TEST(settings_that_do_not_fit_the_code_are_refused) {
    assert_refused(matched_with(40, lte, "bits: 99, fillers: 40"), "it may have up to 39");
    assert_refused(matched_with(40, tail_biting, "bits: 99, fillers: 1"), "only a turbo code");
    assert_refused(matched(40, tail_biting, 99, 1), "only a turbo code has \"rv\"");
    for (const char *const *code = LL_NAMES("[133, 171, 165]", "[7, 5], terminate: tail-biting");
         *code; code++) {
        const char *encoder = text_of("- encoder: {type: convolutional, feedforward: %s}\n", *code);
        assert_refused(matched(40, encoder, 99, 0), "tail-biting one of rate 1/3");
    }
}
END_TEST

SUITE(rate_match) {
    tcase_add_test(quick, a_block_with_fillers_is_that_of_maunders_encoder);
    tcase_add_loop_test(quick, the_decoder_knows_the_fillers_at_every_precision, 0, 6);
    tcase_add_test(quick, fillers_that_are_not_zeros_end_the_run);
    tcase_add_loop_test(quick, viterbi_decodes_the_tail_biting_code_punctured_or_repeated, 0, 2);
    tcase_add_test(quick, settings_that_do_not_fit_the_code_are_refused);
    tcase_add_loop_test(quick, the_bits_sent_are_those_of_srsran, 0, LL_COUNT(from_srsran));
    tcase_add_loop_test(quick, each_coded_bit_gets_the_sum_of_its_copies_or_zero, 0, 4);
    tcase_add_loop_test(quick, decoding_certain_llrs_returns_the_data_through_crc_and_rate_matching,
                        0, 4);
    tcase_add_loop_test(quick, the_bits_sent_set_the_energy_even_if_it_is_nominal, 0, 2);
    tcase_add_test(quick, any_input_but_a_whole_turbo_code_like_ltes_is_refused);
}
