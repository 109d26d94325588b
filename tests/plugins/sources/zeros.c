/* All-zero data is a shortcut that only a symmetric link allows. */
#include "support/support.h"

static const char *link_of(const char *source, const char *stages) {
    return text_of("ebn0_db: 1\nuntil: {min_frames: 4000, max_frames: 4000}\n"
                   "chain: [source: {type: %s, bits: 40}, %s]",
                   source, stages);
}

#define UMTS "encoder: {type: turbo, standard: umts}, "
#define BPSK "modulator: bpsk, "

static const char *const asymmetric[][2] = {
    {"modulator: {type: qam, order: 16}, channel: awgn", "modulator \"qam\""},
    {"modulator: {type: psk, order: 8}, channel: awgn", "modulator \"psk\""},
    {BPSK "spreader: {type: occ, length: 4}, channel: rayleigh", "spreader \"occ\""},
    {BPSK "spreader: {type: ds, length: 7}, channel: {type: multipath, paths: 3}", "echoes"},
    {BPSK "spreader: {type: mc, length: 4, subcarriers: 8, prefix: 1}, channel: {type: multipath, "
          "paths: 3}",
     "beyond the prefix"},
    {UMTS BPSK "channel: awgn, decoder: {siso: linear-log-map}", "siso \"linear-log-map\""},
    {UMTS BPSK "channel: awgn, decoder: {siso: constant-log-map}", "siso \"constant-log-map\""},
    {UMTS BPSK "channel: awgn, decoder: {siso: table-log-map}", "siso \"table-log-map\""},
    {BPSK "transmit-tap: {name: x}, channel: awgn", "does not declare the trait LL_SYMMETRIC"}};

START_TEST(zeros_on_a_link_that_may_not_be_symmetric_get_a_warning) {
    const char *warnings = warnings_on(link_of("zeros", asymmetric[_i][0]));
    ck_assert_msg(strstr(warnings, asymmetric[_i][1]), "the warnings are: %s", warnings);
    ck_assert_str_eq(warnings_on(link_of("random", asymmetric[_i][0])), "");
}
END_TEST

static const char *const symmetric[] = {
    UMTS BPSK "channel: awgn",
    UMTS "modulator: {type: qam, order: 4}, channel: rayleigh, decoder: {siso: max-log-map, "
         "precision: int8, stop: ihda}",
    UMTS "channel: {type: bsc, p: 0.15}, decoder: {siso: map}",
    UMTS "channel: {type: bec, p: 0.6}, decoder: {siso: sova}",
    "encoder: {type: crc, polynomial: crc8}, encoder: {type: convolutional, feedforward: [7, 5]}, "
    "interleaver: random, " BPSK "channel: {type: rice, k: 9, doppler: 0.01}, estimator: pilot",
    BPSK "spreader: {type: ds, length: 7, users: 3, asynchronous: true}, channel: awgn",
    BPSK "spreader: {type: mc, length: 4, subcarriers: 8, prefix: 2, users: 3}, channel: {type: "
         "multipath, paths: 3}"};

START_TEST(zeros_get_no_warning_where_they_lose_as_many_bits_as_random_data) {
    ck_assert_ptr_null(strstr(warnings_on(link_of("zeros", symmetric[_i])), "zeros"));
    const ll_result *zeros = run_point(link_of("zeros", symmetric[_i]));
    const ll_result *random = run_point(link_of("random", symmetric[_i]));
    assert_agree(ber_of(zeros), ber_of(random), 0, random->ber.value / 4);
    if (strstr(symmetric[_i], "encoder")) { /* without a code, nearly every frame is lost */
        assert_rates_agree(zeros->frame_errors, zeros->frames, random->frame_errors,
                           random->frames);
    }
}
END_TEST

SUITE(zeros) {
    tcase_add_loop_test(quick, zeros_on_a_link_that_may_not_be_symmetric_get_a_warning, 0,
                        LL_COUNT(asymmetric));
    tcase_add_loop_test(quick, zeros_get_no_warning_where_they_lose_as_many_bits_as_random_data, 0,
                        LL_COUNT(symmetric));
}
