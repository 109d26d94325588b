#include "core/support/toys.h"

static const char *uncoded(const char *keys) {
    return text_of("%s\nchain: [source: {bits: 8}, modulator: bpsk, channel: awgn]", keys);
}

START_TEST(points_are_a_number_a_list_or_a_range) {
    static const struct {
        const char *yaml;
        size_t count;
        double first, last;
    } cases[] = {{"ebn0_db: 2", 1, 2, 2},
                 {"ebn0_db: [3, -1, 0.5]", 3, -1, 3},
                 {"EbN0_dB: [0,5]", 2, 0, 5},
                 {"ebn0_db: [0,1,2, 2.5]", 4, 0, 2.5},
                 {"ebn0_db: [0.5,1, 1.5,2]", 4, 0.5, 2},
                 {"ebn0_db: [\342\210\2221, '1e1']", 2, -1, 10},
                 {"ebn0_db: {from: 0, to: 0.3, step: 0.1}", 4, 0, 0.3},
                 {"ebn0_db: {from: 0, to: 1.2, step: 0.5}", 3, 0, 1},
                 {"esn0_db: {from: -2, to: 2}", 5, -2, 2}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_variant_info *variant = wired_variant(uncoded(cases[i].yaml), 0);
        ck_assert_uint_eq(variant->n_points, cases[i].count);
        ck_assert_double_eq(variant->points_db[0], cases[i].first);
        ck_assert_double_eq(variant->points_db[cases[i].count - 1], cases[i].last);
    }
}
END_TEST

START_TEST(every_point_has_a_finite_limit) {
    const ll_limits *usual = wired_variant(uncoded("ebn0_db: 0"), 0)->until;
    ck_assert_uint_eq(usual->frame_errors, 100);
    ck_assert_uint_eq(usual->max_frames, 1000000);
    const ll_limits *asked =
        wired_variant(uncoded("ebn0_db: 0\nuntil: {bit_errors: 5, min_frames: 2e6}"), 0)->until;
    ck_assert_uint_eq(asked->frame_errors, UINT64_MAX);
    ck_assert_uint_eq(asked->max_frames, 2000000);
}
END_TEST

START_TEST(faulty_top_level_keys_are_refused) {
    static const char *const cases[][2] = {
        {"seed: 1", "needs a noise level"},
        {"snr: 1", "write ebn0_db"},
        {"ebno_db: 1", "did you mean \"ebn0_db\"?"},
        {"ebn0_db: 1\nesn0_db: 1", "keep one"},
        {"ebn0_db: 0:0.5:2", "write a range as"},
        {"ebn0_db: [0,5, 1,25]", "a decimal comma after this \"0\""},
        {"ebn0_db: [-1, -0,5, 2]", "a decimal comma after this \"-0\""},
        {"sweep: {ebn0_db: [1,5, 2]}", "a decimal comma"},
        {"ebn0_db: 0,5", "with a decimal point"},
        {"ebn0_db: [0 1 2]", "write a list as"},
        {"ebn0_db: [0,5; 1,5]", "with a decimal point"},
        {"ebn0_db: [1, 2, 1.0]", "in the list twice"},
        {"ebn0_db: {from: 2, to: 1}", "before its start"},
        {"ebn0_db: {from: 0, to: 1, step: 0}", "step cannot be"},
        {"ebn0_db: {from: 0, to: 100, step: 0.001}", "too many"},
        {"ebn0_db: 1\nuntil: {min_frames: 9, max_frames: 8}", "more than max_frames"},
        {"ebn0_db: 1\ntarget: {fer: 0.1, ber: 0.1}", "one error rate"},
        {"ebn0_db: 1\nchannel: awgn", "under \"chain\""},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(uncoded(cases[i][0]), cases[i][1]);
    }
}
END_TEST

START_TEST(a_block_packet_or_word_error_rate_is_the_frame_error_rate) {
    static const char *const keys[] = {"target: {bler: 0.01}", "target: {PER: 0.01}",
                                       "target: {wer: 0.01}",
                                       "target: {fer: 0.5}\ncompare: {a: {target.bler: 0.01}}"};
    const char *link = "ebn0_db: 1\nchain: [source: {bits: 8}, modulator: bpsk, channel: awgn]\n";
    for (size_t i = 0; i < LL_COUNT(keys); i++) {
        const ll_variant_info *variant =
            ll_experiment_describe(wire_link(text_of("%s%s", link, keys[i])))->variants[0];
        ck_assert(variant->target_fer == 0.01 && variant->target_ber == 0);
    }
    assert_refused(text_of("%starget: {fer: 0.1, bler: 0.1}", link), "one error rate");
    assert_refused(text_of("%suntil: {block_errors: 9}", link), "the parameters are");
    assert_refused(text_of("%suntil: {frme_errors: 9}", link), "did you mean \"frame_errors\"");
    assert_refused(text_of("%starget: {ser: 0.1}", link), "the parameters are");
}
END_TEST

SUITE(top_level) {
    tcase_add_test(quick, points_are_a_number_a_list_or_a_range);
    tcase_add_test(quick, every_point_has_a_finite_limit);
    tcase_add_test(quick, faulty_top_level_keys_are_refused);
    tcase_add_test(quick, a_block_packet_or_word_error_rate_is_the_frame_error_rate);
}
