/* The transport blocks of NR and LTE. The sizes here were worked out by hand from TS 38.212 and
 * TS 36.212. */
#include "support/support.h"

#include <stdlib.h>

static const char *link_of(size_t n_bits, const char *stages) {
    return text_of("chain: [source: {bits: %zu}, %s]", n_bits, stages);
}

static uint8_t *bits_of_hex(const char *hex) {
    uint8_t *bits = test_memory(4 * strlen(hex), 1);
    for (size_t i = 0; i < 4 * strlen(hex); i++) {
        bits[i] = strtol((char[]){hex[i / 4], 0}, NULL, 16) >> (3 - i % 4) & 1;
    }
    return bits;
}

/* srsRAN's and Maunder's encoders give the first. The second has fillers, which only his takes. */
static const struct {
    size_t n_bits, length;
    const char *encoder, *input, *output;
} code_words[] = {
    {40, 120, "nr-transport, rate: 449/1024, bits_per_symbol: 2, rv: 1", "1d3f35dd57",
     "9e7aebc9b5d7372fb904727297d1d8"},
    {20, 150, "lte-transport, bits_per_symbol: 2, rv: 2", "a0ebd",
     "46bb187394ac0410b57d3a714e040511e57084"},
};

START_TEST(code_words_are_those_of_other_encoders) {
    const char *encoder =
        text_of("encoder: {type: %s, length: %zu}", code_words[_i].encoder, code_words[_i].length);
    size_t length = 0;
    const uint8_t *coded = encode_frames(link_of(code_words[_i].n_bits, encoder),
                                         bits_of_hex(code_words[_i].input), 1, &length);
    ck_assert_uint_eq(length, code_words[_i].length);
    ck_assert_mem_eq(coded, bits_of_hex(code_words[_i].output), length);
}
END_TEST

#define CRC24B "encoder: {type: crc, polynomial: crc24b}, "
#define NR_BLOCK(length, graph, rv, rows)                                                          \
    CRC24B "encoder: {type: ldpc, standard: nr, length: " #length ", graph: " #graph ", rv: " #rv  \
           "}, interleaver: {type: block, rows: " #rows "}"
#define LTE_BLOCK(bits, fillers)                                                                   \
    CRC24B "encoder: {type: turbo, standard: lte}, encoder: {type: rate-match, bits: " #bits       \
           ", fillers: " #fillers "}"

static const struct {
    size_t n_bits, n_fillers;
    const char *encoder;
    struct {
        size_t n_bits; /* with the fillers, and before its own CRC */
        const char *stages;
    } blocks[3];
} layouts[] = {
    {8456,
     0,
     "nr-transport, length: 9990, bits_per_symbol: 6, rv: 2",
     {{4240, NR_BLOCK(4992, 1, 2, 6)}, {4240, NR_BLOCK(4998, 1, 2, 6)}}},
    {3848,
     0,
     "nr-transport, length: 15394, mcs: 3",
     {{1936, NR_BLOCK(7696, 2, 0, 2)}, {1936, NR_BLOCK(7698, 2, 0, 2)}}},
    {6121,
     15,
     "lte-transport, length: 9002, bits_per_symbol: 2",
     {{3048, LTE_BLOCK(4500, 15)}, {3112, LTE_BLOCK(4502, 0)}}},
    {12300,
     20,
     "lte-transport, length: 14408, bits_per_symbol: 4",
     {{4072, LTE_BLOCK(4800, 20)}, {4136, LTE_BLOCK(4804, 0)}, {4136, LTE_BLOCK(4804, 0)}}},
};

START_TEST(a_transport_block_is_its_code_blocks_one_after_another) {
    const size_t n_bits = layouts[_i].n_bits;
    const uint8_t *data = random_bits(n_bits);
    size_t length = 0;
    size_t n_checked = 0;
    const uint8_t *coded = encode_frames(
        link_of(n_bits, text_of("encoder: {type: %s}", layouts[_i].encoder)), data, 1, &length);
    const uint8_t *checked = encode_frames(
        link_of(n_bits, "encoder: {type: crc, polynomial: crc24a}"), data, 1, &n_checked);
    uint8_t *filled = test_memory(layouts[_i].n_fillers + n_checked, 1);
    memcpy(filled + layouts[_i].n_fillers, checked, n_checked);
    size_t n_compared = 0;
    for (size_t b = 0; b < 3 && layouts[_i].blocks[b].n_bits; b++) {
        size_t n_sent = 0;
        const uint8_t *block =
            encode_frames(link_of(layouts[_i].blocks[b].n_bits, layouts[_i].blocks[b].stages),
                          filled, 1, &n_sent);
        ck_assert_mem_eq(coded + n_compared, block, n_sent);
        filled += layouts[_i].blocks[b].n_bits;
        n_compared += n_sent;
    }
    ck_assert_uint_eq(n_compared, length);
}
END_TEST

static const char *noisy_link(size_t n_bits, double esn0_db, size_t n_frames, const char *encoder,
                              const char *decoder) {
    return text_of("esn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\n"
                   "chain: [source: {bits: %zu}, %s, modulator: bpsk, channel: awgn, %s]",
                   esn0_db, n_frames, n_frames, n_bits, encoder, decoder);
}

/* Two blocks of 3136 bits, each in 6000. Over AWGN they fail independently, and each as often as
 * such a block does alone. */
START_TEST(blocks_are_lost_as_often_as_alone) {
    const ll_result *whole =
        run_point(noisy_link(6200, -1.35, 640, "encoder: {type: lte-transport, length: 12000}",
                             "decoder: {iterations: 4, siso: max-log-map, stop: crc}"));
    const ll_result *alone = run_point(noisy_link(3112, -1.35, 1280, LTE_BLOCK(6000, 0),
                                                  "decoder: {type: turbo, iterations: 4, siso: "
                                                  "max-log-map, stop: crc}"));
    const ll_statistic *lost = statistic_named(whole, "lost_blocks");
    assert_rates_agree((uint64_t)lost->sums[0], 1280, alone->frame_errors, 1280);
    assert_rate_is(whole->frame_errors, 640, 1 - pow(1 - lost->values[0], 2));
    ck_assert_int_ge(statistic_named(whole, "crc_failures")->sums[0], whole->frame_errors);
    /* A block's count lies between 1 and 4, so its deviation is at most 1.5. */
    ck_assert_double_eq_tol(whole->mean_iterations, alone->mean_iterations,
                            TOLERATED_DEVIATIONS * 1.5 * sqrt(2.0 / 1280));
}
END_TEST

static const char *const single_blocks[] = {"encoder: {type: lte-transport, length: 400}",
                                            "encoder: {type: nr-transport, length: 400}"};

START_TEST(a_single_block_stops_on_the_transport_blocks_crc) {
    const ll_result *result = run_point(
        noisy_link(100, 3, 128, single_blocks[_i], "decoder: {iterations: 8, stop: crc}"));
    ck_assert_uint_eq(result->frame_errors, 0);
    ck_assert_double_lt(result->mean_iterations, 2);
}
END_TEST

START_TEST(the_sink_of_iterations_sees_all_blocks) {
    const ll_result *result =
        run_point(noisy_link(8456, 1.5, 64, "encoder: {type: nr-transport, length: 12000}",
                             "decoder: {iterations: 3, check_node: min-sum}, sink: iterations"));
    const ll_statistic *errors = statistic_named(result, "iteration_bit_errors");
    ck_assert_uint_eq(errors->form->trials, 8456 + 3 * 24);
    ck_assert_int_ge(errors->sums[2], result->bit_errors);
    ck_assert_uint_gt(result->bit_errors, errors->sums[2] * 9 / 10);
}
END_TEST

/* The second segment has two code blocks and the first has one, and at -9 dB those two are lost. */
START_TEST(the_share_of_lost_blocks_is_of_all_code_blocks) {
    const ll_result *result =
        run_point(noisy_link(6300, -9, 64,
                             "encoder: {type: segment, lengths: [100, 6200]}, encoder: {type: "
                             "lte-transport, length: 6400}, "
                             "encoder: concatenate",
                             "decoder: {type: lte-transport, iterations: 1, siso: max-log-map}"));
    const ll_statistic *lost = statistic_named(result, "lost_blocks");
    ck_assert_uint_eq(lost->form->trials, 3);
    ck_assert_int_ge(lost->sums[0], 2 * (int64_t)64);
    ck_assert_double_le(lost->values[0], 1);
}
END_TEST

static const char *const refusals[][2] = {
    {"nr-transport, length: 9001, bits_per_symbol: 4", "9000 and 9004"},
    {"nr-transport, length: 9000, bits_per_symbol: 3", "no symbols of 3 bits"},
    {"nr-transport, length: 9000, rate: 490", "like 0.48 or 490/1024"},
    {"nr-transport, length: 9000, rate: 1/0", "like 0.48 or 490/1024"},
    {"nr-transport, length: 9000, mcs: 28, table: 2", "0 to 27"},
    {"nr-transport, length: 9000, mcs: 2, rate: 0.5", "leave those out"},
    {"nr-transport, length: 9000, table: 2", "needs an \"mcs\""},
    {"nr-transport, length: 20000", "8454 and 8456"},
    {"lte-transport, length: 2, bits_per_symbol: 2", "less than a symbol for each code block"},
    {"segment, blocks: 2", "fillers: 1"},
    {"segment, lengths: [8000, 400]", "must add up to 8455"},
    {"segment, lengths: [5, 8455], fillers: 5", "at most 4"},
    {"segment", "either \"blocks\" or \"lengths\""},
};

START_TEST(sizes_that_do_not_fit_are_refused) {
    for (size_t i = 0; i < LL_COUNT(refusals); i++) {
        assert_refused(noisy_link(8455, 0, 1, text_of("encoder: {type: %s}", refusals[i][0]), ""),
                       refusals[i][1]);
    }
}
END_TEST

START_TEST(another_modulator_or_rate_than_the_mcs_has_gets_a_warning) {
    const char *warnings = warnings_on(
        noisy_link(100, 0, 1, "encoder: {type: nr-transport, length: 800, mcs: 12}", ""));
    ck_assert_ptr_nonnull(strstr(warnings, "symbols of 4 bits, but the modulator's have 1"));
    ck_assert_ptr_nonnull(strstr(warnings, "MCS 12 has the rate 0.424"));
}
END_TEST

SUITE(transport) {
    tcase_add_loop_test(quick, code_words_are_those_of_other_encoders, 0, LL_COUNT(code_words));
    tcase_add_loop_test(quick, a_transport_block_is_its_code_blocks_one_after_another, 0,
                        LL_COUNT(layouts));
    tcase_add_test(long_runs, blocks_are_lost_as_often_as_alone);
    tcase_add_loop_test(quick, a_single_block_stops_on_the_transport_blocks_crc, 0, 2);
    tcase_add_test(quick, the_sink_of_iterations_sees_all_blocks);
    tcase_add_test(quick, the_share_of_lost_blocks_is_of_all_code_blocks);
    tcase_add_test(quick, sizes_that_do_not_fit_are_refused);
    tcase_add_test(quick, another_modulator_or_rate_than_the_mcs_has_gets_a_warning);
}
