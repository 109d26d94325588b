#include "core/support/files.h"
#include "core/support/toys.h"

static const char *link_of(const char *transmit, const char *receive) {
    return text_of("ebn0_db: 20\nuntil: {max_frames: 10}\n"
                   "chain: [source: {bits: 8}, %s modulator: bpsk, channel: awgn, %s]",
                   transmit, receive);
}

static const char two_codes[] = "encoder: toy-scramble, encoder: toy-repeat,";
static const char twins[] = "encoder: {type: toy-repeat, id: outer}, "
                            "encoder: {type: toy-repeat, id: inner, times: 2},";

START_TEST(receive_stages_are_implied_in_reverse_order) {
    const ll_variant_info *variant = wired_variant(link_of(two_codes, ""), 0);
    ck_assert_str_eq(chain_text(variant),
                     "source random, encoder toy-scramble, encoder toy-repeat, modulator bpsk, "
                     "channel awgn, demodulator bpsk, decoder toy-sum, decoder toy-scramble, "
                     "sink errors");
    for (size_t i = 0; i < variant->n_stages; i++) {
        ck_assert_int_eq(variant->stages[i]->implied, i > 4);
    }
    ck_assert_uint_eq(run_point(link_of(two_codes, ""))->bit_errors, 0);
}
END_TEST

START_TEST(a_written_receiver_pairs_with_the_stage_that_it_can_undo) {
    static const char *const cases[][3] = {
        {two_codes, "decoder: toy-first", "bpsk, decoder toy-first, decoder toy-scramble, sink"},
        {two_codes, "decoder: toy-scramble", "bpsk, decoder toy-sum, decoder toy-scramble, sink"},
        {"encoder: toy-repeat,", "decoder: {iterations: 2}", "bpsk, decoder toy-sum, sink"},
        {twins, "decoder: {type: toy-first, for: outer}", "decoder toy-sum, decoder toy-first"},
        {twins, "{decoder: toy-first, for: inner}", "decoder toy-first, decoder toy-sum"},
        {twins, "decoder: toy-first, decoder: toy-sum", "decoder toy-first, decoder toy-sum"},
        {"encoder: none,", "decoder: none", "demodulator bpsk, sink"},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const char *yaml = link_of(cases[i][0], cases[i][1]);
        assert_contains(chain_text(wired_variant(yaml, 0)), cases[i][2]);
        ck_assert_uint_eq(run_point(yaml)->bit_errors, 0);
    }
}
END_TEST

START_TEST(chains_that_cannot_be_paired_are_refused) {
    static const char *const cases[][3] = {
        {twins, "decoder: toy-first", "could undo any of 2 stages"},
        {twins, "decoder: {type: toy-first, for: outr}", "did you mean \"outer\"?"},
        {two_codes, "decoder: toy-scramble, decoder: toy-sum", "must come before"},
        {"", "decoder: toy-sum", "nothing to undo"},
        {"encoder: toy-scramble,", "decoder: toy-sum", "cannot undo the encoder \"toy-scramble\""},
        {"encoder: toy-repeat,", "decoder: none", "cannot do without a decoder"},
        {"encoder: {type: toy-repeat, for: x},", "", "\"for\" has no meaning"},
        {"{encoder: toy-repeat, id: a}, {encoder: toy-repeat, id: a},", "", "two stages have"},
        {"", "encoder: toy-repeat", "cannot follow the channel"},
        {"rule: toy-scale,", "", "no stage of a chain"},
        {"{encoder: toy-repeat, times: 2},", "", "stands beside"},
        {"encoder,", "", "- kind: component"},
        {"encodr: toy-repeat,", "", "did you mean \"encoder\"?"},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(link_of(cases[i][0], cases[i][1]), cases[i][2]);
    }
    assert_refused("ebn0_db: 1\nchain: [channel: awgn]", "not with a source");
    assert_refused("ebn0_db: 1\nchain: [source: {bits: 8}]", "no channel");
    assert_refused("ebn0_db: 1", "needs \"chain\"");
}
END_TEST

SUITE(pairing) {
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_test(quick, receive_stages_are_implied_in_reverse_order);
    tcase_add_test(quick, a_written_receiver_pairs_with_the_stage_that_it_can_undo);
    tcase_add_test(quick, chains_that_cannot_be_paired_are_refused);
}
