#include "support/support.h"

#define AWGN(modulator) "modulator: {type: " modulator "}, channel: awgn"
#define ISI "channel: {type: isi, taps: [2, 1, 1]}"
#define BPSK "modulator: bpsk, "

static const char *link_of(const char *stages) {
    return text_of("ebn0_db: 3\nchain: [source: {bits: 60}, %s]", stages);
}

static const char *const refusals[][2] = {
    {AWGN("psk, order: 4, labels: grey"),
     "it takes gray, natural, or a list of the numbers 0 to 3"},
    {AWGN("psk, order: 4, labels: wifi"), "labels cannot be \"wifi\""},
    {AWGN("qam, order: 4, labels: [0, 1, 2]"), "3 labels for 4 points"},
    {AWGN("qam, order: 4, labels: [0, 1, 2, 1]"), "the label \"1\" comes twice"},
    {AWGN("psk, order: 4, labels: [1, 2, 3, 4]"), "the label \"4\" names no symbol"},
    {AWGN("psk, order: 4, labels: [00, 01, 11, 10]"), "write binary as 0b01"},
    {AWGN("psk, order: 2, labels: [0, -1]"), "names no symbol"},
    {AWGN("table, points: [1, 2, 3]"), "the nearest are 2 and 4"},
    {AWGN("table, points: 1"), "it has 1 point"},
    {AWGN("table, points: [0, 0]"), "all its points are 0"},
    {AWGN("table, points: [[1, 1, -1, -1], [1, -1, 1, -1]]"), "has 4 parts"},
    {BPSK "channel: {type: isi, taps: [0]}", "all its taps are 0"},
    {BPSK "channel: {type: multipath, paths: 2}", "add an equalizer"},
    {"modulator: {type: qam, order: 64}, " ISI, "2^18 branches"},
    {BPSK "channel: {type: multipath, delays: [0, 257]}, equalizer: mmse", "the limit is 256"},
    {BPSK "spreader: {type: ds, length: 7}, " ISI ", equalizer: map", "has spread them"},
    {BPSK "spreader: {type: ds, length: 7, users: 2}, " ISI, "samples of one user"},
    {BPSK "channel: {type: multipath, paths: 2, antennas: 2}, equalizer: map, combiner: selection",
     "has joined the antennas"},
};

START_TEST(what_cannot_work_is_refused_with_its_cause) {
    assert_refused(link_of(refusals[_i][0]), refusals[_i][1]);
}
END_TEST

START_TEST(two_labels_on_one_point_get_a_warning) {
    ck_assert_ptr_nonnull(strstr(warnings_on(link_of(AWGN("table, points: [1, 0, -1, 0]"))),
                                 "the labels 1 and 3 have the same point"));
}
END_TEST

START_TEST(a_loop_gets_a_warning_only_if_no_stage_can_use_its_priors) {
    static const char *const stages[] = {AWGN("psk, order: 4"),
                                         AWGN("psk, order: 4, labels: natural"),
                                         ("modulator: {type: psk, order: 4}, " ISI)};
    const char *yaml = link_of(text_of(
        "encoder: {type: convolutional, feedforward: [7, 5]}, %s, decoder: bcjr", stages[_i]));
    const char *warnings = warnings_on(text_of("iterate: {passes: 2}\n%s", yaml));
    ck_assert_int_eq(strstr(warnings, "no bit of a symbol disturbs another") != NULL, _i == 0);
}
END_TEST

SUITE(refusals) {
    tcase_add_loop_test(quick, what_cannot_work_is_refused_with_its_cause, 0, LL_COUNT(refusals));
    tcase_add_test(quick, two_labels_on_one_point_get_a_warning);
    tcase_add_loop_test(quick, a_loop_gets_a_warning_only_if_no_stage_can_use_its_priors, 0, 3);
}
