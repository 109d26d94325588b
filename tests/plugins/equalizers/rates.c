/* Error rates of whole loops. */
#include "support/support.h"

#define PROAKIS_B "modulator: bpsk, channel: {type: isi, taps: [0.407, 0.815, 0.407]}"
#define PSK16 "modulator: {type: psk, order: 16, labels: natural}, channel: awgn"

static const char *loop_of(const char *stages, double ebn0_db, size_t n_passes, size_t n_frames) {
    return text_of(
        "ebn0_db: %g\niterate: {passes: %zu}\nuntil: {min_frames: %zu, max_frames: %zu}\n"
        "chain: [source: {bits: 510}, encoder: {type: convolutional, feedforward: [7, "
        "5]}, interleaver: {type: random, per_frame: true}, %s, decoder: {type: bcjr, "
        "siso: log-map}]",
        ebn0_db, n_passes, n_frames, n_frames, stages);
}

/* From a plain NumPy program with exact BCJR, on 4800 frames. */
static const struct {
    const char *stages;
    double ebn0_db;
    size_t n_passes, n_frames;
    measured ber;
} references[] = {
    {PROAKIS_B, 4, 1, 256, {5.001e-2, 3.5e-4}},  {PROAKIS_B, 4, 2, 1024, {5.519e-3, 1.1e-4}},
    {PROAKIS_B, 4, 8, 1536, {8.591e-4, 3.4e-5}}, {PSK16, 7, 1, 256, {9.157e-2, 4.9e-4}},
    {PSK16, 7, 2, 1024, {7.044e-3, 1.6e-4}},     {PSK16, 7, 8, 1536, {2.835e-4, 1.7e-5}},
};

START_TEST(each_pass_has_the_ber_of_a_plain_program) {
    const ll_result *result = run_point(loop_of(references[_i].stages, references[_i].ebn0_db,
                                                references[_i].n_passes, references[_i].n_frames));
    assert_agree(ber_of(result), references[_i].ber, 0, references[_i].ber.value * 0.6);
}
END_TEST

static const char *const receivers[][2] = {
    {PROAKIS_B, "equalizer: map"},
    {PROAKIS_B, "equalizer: mmse"},
    {PSK16, "demodulator: psk"},
    {"modulator: {type: qam, order: 4}, channel: {type: multipath, paths: 2}", "equalizer: map"},
    {"modulator: {type: qam, order: 8}, interleaver: block",
     "channel: {type: multipath, paths: 3, doppler: 0.01, antennas: 2}, equalizer: mmse"},
};

START_TEST(counts_are_the_same_on_every_instruction_set) {
    assert_same_on_every_isa(
        loop_of(text_of("%s, %s", receivers[_i][0], receivers[_i][1]), 0, 2, 64));
}
END_TEST

/* The prefix turns the taps into a gain on each subcarrier: (1 + e^(-2 pi j k / 4) / 2) /
 * sqrt(5/4). */
START_TEST(ofdm_over_fixed_taps_has_the_mean_ber_of_its_subcarriers) {
    static const double powers[] = {2.25 / 1.25, 1, 0.25 / 1.25, 1};
    double ber = 0;
    for (size_t k = 0; k < LL_COUNT(powers); k++) {
        ber += q_function(sqrt(2 * powers[k] * pow(10, 0.4))) / 4;
    }
    assert_ber_is(
        run_point("esn0_db: 4\nuntil: {min_frames: 1000, max_frames: 1000}\nchain: [source: "
                  "{bits: 100}, modulator: bpsk, spreader: {type: mc, length: 1, "
                  "subcarriers: 4, prefix: 1}, channel: {type: isi, taps: [2, 1]}]"),
        ber);
}
END_TEST

SUITE(rates) {
    tcase_add_loop_test(long_runs, each_pass_has_the_ber_of_a_plain_program, 0,
                        LL_COUNT(references));
    tcase_add_loop_test(long_runs, counts_are_the_same_on_every_instruction_set, 0,
                        LL_COUNT(receivers));
    tcase_add_test(quick, ofdm_over_fixed_taps_has_the_mean_ber_of_its_subcarriers);
}
