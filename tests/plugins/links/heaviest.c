/* Ten asynchronous users with Gold codes of 63 chips, over six paths. */
#include "plugins/links/plain_cdma.h"
#include "support/support.h"

#define AIR                                                                                        \
    "spreader: {type: ds, code: gold, length: 63, users: 10, asynchronous: true}, "                \
    "channel: {type: multipath, paths: 6, doppler: 0.01}"

enum {
    N_BITS = 16,
    N_PATHS = 6,
    N_PLAIN_FRAMES = 3000,
    N_FRAMES = 8192
};

static double our_disturbance(size_t bit) {
    const float *gains = tapped("gains")->values + bit * 2 * N_PATHS;
    double power = 0;
    for (size_t i = 0; i < (size_t)2 * N_PATHS; i++) {
        power += gains[i] * gains[i];
    }
    const tapped_port *values = tapped("values");
    return values->values[bit * ll_port_width(&values->port)] * tapped("symbols")->values[bit] -
           sqrt(power);
}

/* Every bit shows the power of the disturbance, but few are wrong. So that needs far fewer frames
 * than the error rate. Bits of a frame share their fading, so frames are the trials. */
START_TEST(errors_and_disturbance_are_those_of_the_plain_loop_over_chips) {
    const double ebn0_db = _i ? 12 : 2; /* where the users rule, and where noise does */
    const ll_result *result = run_point(text_of(
        "ebn0_db: %g\nuntil: {min_frames: %d, max_frames: %d}\nchain: [source: {bits: %d}, "
        "modulator: bpsk, transmit-tap: {name: symbols, frames: %d}, " AIR ", channel-tap: {name: "
        "gains, port: gain, frames: %d}, despreader: rake, receive-tap: {name: values, frames: "
        "%d}]",
        ebn0_db, N_FRAMES, N_FRAMES, N_BITS, N_FRAMES, N_FRAMES, N_FRAMES));
    tally ours = {0};
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        double energy = 0;
        for (size_t bit = 0; bit < N_BITS; bit++) {
            energy += pow(our_disturbance(frame * N_BITS + bit), 2);
        }
        add_sample(&ours, energy);
    }
    uint64_t random_state = 1;
    tally errors = {0};
    tally plain = {0};
    for (int frame = 0; frame < N_PLAIN_FRAMES; frame++) {
        add_sample(&errors, plain_cdma_frame(N_BITS, ebn0_db, &random_state) / (double)N_BITS);
        double energy = 0;
        for (int bit = 0; bit < N_BITS; bit++) {
            energy += pow(plain_cdma_disturbance(bit), 2);
        }
        add_sample(&plain, energy);
    }
    assert_agree(mean_of(&ours), mean_of(&plain), 0, 0.04 * mean_of(&plain).value);
    assert_agree(ber_of(result), mean_of(&errors), 0, (_i ? 0.6 : 0.125) * result->ber.value);
}
END_TEST

START_TEST(a_turbo_frame_of_60000_bits_needs_under_256_mb) {
    static const char *const estimators[] = {"perfect", "pilot", "{type: pilot, noise: blind}"};
    const ll_experiment *experiment = wire_link(
        text_of("ebn0_db: 3\nchain: [source: {type: random, bits: 60000}, encoder: {type: turbo, "
                "feedback: 13, feedforward: 15, interleaver: random}, modulator: bpsk, " AIR
                ", estimator: %s, "
                "decoder: {type: turbo, siso: max-log-map}]",
                estimators[_i]));
    ck_assert_uint_lt(ll_experiment_describe(experiment)->bytes_per_thread, 256000000);
}
END_TEST

SUITE(heaviest) {
    tcase_add_loop_test(long_runs, errors_and_disturbance_are_those_of_the_plain_loop_over_chips, 0,
                        2);
    tcase_add_loop_test(quick, a_turbo_frame_of_60000_bits_needs_under_256_mb, 0, 3);
}
