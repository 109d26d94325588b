/* Slow frames that move to other lanes. A sink that watches the iterations keeps every frame in
 * its own. */
#include "plugins/codes/reference.h"

static const char *const encoders[] = {
    "type: turbo, standard: umts", "type: sccc, standard: 3gpp-proposal",
    "type: turbo, feedback: 7, feedforward: 5, terminate: first, interleaver: random",
    "type: turbo, feedback: 23, feedforward: 35, interleaver: {type: random, per_frame: true}"};

static const char *const changing_scales = "[0.3, 0.5, 0.9, 0.4, 1, 0.6, 0.2, 0.8, 0.5]";

static const char *link_with(const char *encoder, const char *scale, const char *sinks,
                             const char *more) {
    return text_of(
        "ebn0_db: 3.5\nuntil: {min_frames: 1500, max_frames: 1500}\nchain: [source: {bits: 32}, "
        "encoder: {type: crc, polynomial: crc16}, encoder: {%s}, modulator: bpsk, channel: awgn, "
        "decoder: {type: %s, siso: max-log-map, iterations: 6, scale: %s}%s]\n%s",
        encoder, strstr(encoder, "sccc") ? "sccc" : "turbo", scale, sinks, more);
}

static void assert_moving_changes_nothing(const char *encoder, const char *scale,
                                          const char *sweep) {
    const ll_results *staying =
        run_link(link_with(encoder, scale, ", sink: errors, sink: iterations", sweep));
    const ll_results *moving = run_link(link_with(encoder, scale, "", sweep));
    ck_assert_uint_eq(ll_results_count(staying), ll_results_count(moving));
    for (size_t i = 0; i < ll_results_count(staying); i++) {
        const ll_result *result = ll_results_at(staying, i);
        const ll_result *moved = ll_results_at(moving, i);
        ck_assert_uint_eq(result->frame_errors, moved->frame_errors);
        ck_assert_uint_eq(result->bit_errors, moved->bit_errors);
        ck_assert_double_eq(result->mean_iterations, moved->mean_iterations);
        ck_assert_uint_gt(result->bit_errors, 0);
        ck_assert_double_lt(result->mean_iterations, 6);
    }
}

START_TEST(no_rule_decides_otherwise_for_a_frame_that_has_moved) {
    assert_moving_changes_nothing(
        encoders[_i], "0.75",
        "sweep: {decoder.precision: [int8, float], decoder.stop: [ce, scr, hda, sdr, "
        "ihda, genie, crc, {type: mutual-information, patience: 1}]}");
}
END_TEST

START_TEST(frames_move_whole_on_every_isa) {
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        assert_moving_changes_nothing(encoders[0], changing_scales,
                                      "sweep: {decoder.precision: [int8, int16, "
                                      "float], decoder.stop: [[ihda, hda]]}");
    }
}
END_TEST

START_TEST(a_moved_frame_keeps_its_place_in_the_list_of_scales) {
    assert_moving_changes_nothing(encoders[_i], changing_scales,
                                  "sweep: {decoder.stop: [hda], "
                                  "decoder.siso: [max-log-map, log-map, map, sova]}");
}
END_TEST

START_TEST(llrs_of_a_moved_frame_come_out_in_its_own_place) {
    enum {
        N_BITS = 40,
        N_FRAMES = 300
    };
    static double staying[N_FRAMES][N_BITS];
    const char *link = text_of(
        "ebn0_db: 1\nuntil: {min_frames: %d, max_frames: %d}\nchain: [source: {bits: %d}, "
        "encoder: {%s}, modulator: bpsk, channel: awgn, decoder: {type: turbo, siso: max-log-map, "
        "stop: hda, output: llrs, scale: %s}, receive-tap: {name: out, frames: %d}",
        N_FRAMES, N_FRAMES, N_BITS, encoders[0], changing_scales, N_FRAMES);
    run_point(text_of("%s, sink: errors, sink: iterations]", link));
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        memcpy(staying[frame], tapped_frame("out", frame), sizeof staying[frame]);
    }
    run_point(text_of("%s]", link));
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        ck_assert_mem_eq(staying[frame], tapped_frame("out", frame), sizeof staying[frame]);
    }
}
END_TEST

static size_t frames_per_batch(const char *scale, const char *rule) {
    const char *link =
        link_with(encoders[0], scale, "", text_of("sweep: {decoder.stop: [%s]}", rule));
    return ll_experiment_describe(wire_link(link))->frames_per_batch;
}

START_TEST(only_a_decoder_with_a_pool_asks_for_larger_batches) {
    ck_assert_uint_gt(frames_per_batch("0.75", "hda"), frames_per_batch("0.75", "fixed"));
    ck_assert_uint_eq(frames_per_batch(changing_scales, "hda"), frames_per_batch("0.75", "hda"));
}
END_TEST

SUITE(pool) {
    tcase_add_loop_test(quick, no_rule_decides_otherwise_for_a_frame_that_has_moved, 0, 2);
    tcase_add_loop_test(long_runs, no_rule_decides_otherwise_for_a_frame_that_has_moved, 2, 4);
    tcase_add_test(long_runs, frames_move_whole_on_every_isa);
    tcase_add_loop_test(quick, a_moved_frame_keeps_its_place_in_the_list_of_scales, 0, 2);
    tcase_add_test(quick, llrs_of_a_moved_frame_come_out_in_its_own_place);
    tcase_add_test(quick, only_a_decoder_with_a_pool_asks_for_larger_batches);
}
