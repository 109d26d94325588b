#include "core/support/saved.h"

static const char pipeline[] =
    "ebn0_db: [1, 3]\nuntil: {frame_errors: 90}\nchain: [source: {bits: 40}, encoder: {type: "
    "turbo, "
    "standard: umts}, modulator: bpsk, channel: awgn, decoder: {siso: max-log-map}]\ncompare: {a: "
    "{decoder.siso: log-map}, b: {}}";

static uint64_t bit_errors_in(const ll_pipeline *read, uint64_t frame) {
    ll_error error = {0};
    const ll_replay_request request = {
        .size = sizeof request, .variant = "b", .frame = frame, .db = 1};
    ll_replay *replay = ll_replay_run(test_context(), read, &request, &error);
    ck_assert_msg(replay, "%s", error.cause);
    const uint64_t bit_errors = replay->bit_errors;
    ll_replay_free(replay);
    return bit_errors;
}

START_TEST(the_failed_frames_fail_again_with_all_bit_errors_of_the_run) {
    const ll_result *result = ll_results_at(run_link(pipeline), 1);
    ll_error error = {0};
    ll_pipeline *read = ll_pipeline_read_text(pipeline, NULL, &error);
    uint64_t sum = 0;
    for (size_t i = 0; i < result->n_failed_frames; i++) {
        const uint64_t bit_errors = bit_errors_in(read, result->failed_frames[i]);
        ck_assert_uint_gt(bit_errors, 0);
        sum += bit_errors;
    }
    ck_assert_uint_eq(sum, result->bit_errors);
    ll_pipeline_free(read);
}
END_TEST

/* The frame is long enough to pass in many strips. */
START_TEST(numpy_reads_every_port_and_finds_the_chain_in_them) {
    write_file(
        "p.yaml",
        "esn0_db: 30\nchain: [source: {bits: 3000}, modulator: {type: psk, order: 4}, channel: "
        "{type: rayleigh, antennas: 2}]");
    write_file("check.py",
               "import numpy as np\n"
               "def port(name): return np.load(f'frame-70/{name}.npy')\n"
               "bits, llrs = port('00-source-data'), port('05-demodulator-data')\n"
               "x, y = port('01-modulator-data'), port('02-channel-data')\n"
               "gain = port('02-channel-gain')\n"
               "print(bits.dtype, bits.shape, y.dtype, y.shape, gain.dtype, gain.shape)\n"
               "assert abs(bits.mean() - 0.5) < 4 * 0.5 / 3000**0.5\n"
               "assert np.allclose(abs(x), 1) and ((llrs < 0) == bits).all()\n"
               "noise = abs(y - gain * x[:, None])**2\n"
               "assert abs(noise.mean() / 1e-3 - 1) < 4 / 3000**0.5\n");
    const outcome run =
        run_command_line("linkloom replay p.yaml --frame 70 && /usr/bin/python3 check.py");
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
    assert_contains(run.out, "p: frame 70 at Es/N0 30 dB has 0 bit errors");
    assert_contains(run.out, "uint8 (3000,) complex64 (1500, 2) float32 (1500, 2)");
}
END_TEST

START_TEST(a_frame_needs_its_point_on_the_pipelines_own_axis) {
    static const char *const cases[][2] = {{"--frame 1", "the pipeline has 2 points"},
                                           {"--frame 1 --esn0-db 1", "give the Eb/N0"},
                                           {"--frame 1.5 --ebn0-db 1", "a whole number"},
                                           {"--frame 1 --ebn0-db 1 --variant c", "no variant"}};
    write_file("p.yaml", pipeline);
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const outcome run = run_command_line(text_of("linkloom replay p.yaml %s", cases[i][0]));
        ck_assert_int_eq(run.status, 2);
        assert_contains(run.err, cases[i][1]);
    }
}
END_TEST

SUITE(replay) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, the_failed_frames_fail_again_with_all_bit_errors_of_the_run);
    tcase_add_test(quick, numpy_reads_every_port_and_finds_the_chain_in_them);
    tcase_add_test(quick, a_frame_needs_its_point_on_the_pipelines_own_axis);
}
