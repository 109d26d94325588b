/* `map` works on probabilities, which hold only a small range of LLRs. It must still decide as
 * `log-map` does, which the other tests compare with enumeration. */
#include "support/support.h"

enum {
    N_BITS = 96,
    N_FRAMES = 128
};

static const char *const codes[][2] = {
    {"type: turbo, standard: umts", "turbo"},
    {"type: turbo, feedback: 23, feedforward: [33, 25]", "turbo"},
    {"type: superorthogonal", "turbo"},
    {"type: sccc, standard: 3gpp-proposal", "sccc"},
    {"type: convolutional, feedforward: [171, 133]", "bcjr"},
    {"type: convolutional, feedforward: [15, 17], terminate: tail-biting", "bcjr"}};

static const char *link_of(size_t code, const char *siso) {
    return text_of("chain: [source: {bits: %d}, encoder: {%s}, decoder: {type: %s, siso: %s}]",
                   N_BITS, codes[code][0], codes[code][1], siso);
}

/* Each frame has its own scale, from 1 to 1e5, so that one row holds frames of every kind. */
START_TEST(map_decides_as_log_map_for_llrs_of_any_size) {
    size_t length = 0;
    const uint8_t *data = random_bits((size_t)N_FRAMES * N_BITS);
    const uint8_t *sent = encode_frames(link_of(_i, "map"), data, N_FRAMES, &length);
    const double deviation = sqrt((double)length / N_BITS / 2 / pow(10, 0.5));
    float *llrs = test_memory(N_FRAMES * length, sizeof *llrs);
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        const double scale = pow(10, random_uniform() * (frame % 2 ? 5 : 1));
        for (size_t i = frame * length; i < (frame + 1) * length; i++) {
            llrs[i] = (float)(scale * (1 - 2.0 * sent[i] + deviation * random_normal()));
        }
    }
    const uint8_t *expected = decode_frames(link_of(_i, "log-map"), llrs, N_FRAMES, &length);
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        const uint8_t *decided = decode_frames(link_of(_i, "map"), llrs, N_FRAMES, &length);
        ck_assert_msg(memcmp(decided, expected, (size_t)N_FRAMES * N_BITS) == 0, "with %s", *isa);
    }
}
END_TEST

/* The LLRs are all of one size, and small, but so many are wrong that no path agrees with them. */
START_TEST(map_decides_as_log_map_where_the_best_path_is_unlikely) {
    const size_t length = (size_t)2 * (N_BITS + 6);
    float *llrs = test_memory(N_FRAMES * length, sizeof *llrs);
    for (size_t i = 0; i < N_FRAMES * length; i++) {
        llrs[i] = (float)((random_below(2) ? 1 : -1) * (15 + random_uniform()));
    }
    size_t n_bits = 0;
    ck_assert_mem_eq(decode_frames(link_of(4, "map"), llrs, N_FRAMES, &n_bits),
                     decode_frames(link_of(4, "log-map"), llrs, N_FRAMES, &n_bits),
                     (size_t)N_FRAMES * N_BITS);
}
END_TEST

START_TEST(map_has_no_false_floor_after_a_receiver_that_is_too_sure) {
    const ll_result *result =
        run_point("ebn0_db: 30\nuntil: {max_frames: 64}\nchain: [source: {bits: 400}, encoder: "
                  "{type: turbo, standard: umts}, modulator: {type: qam, order: 16}, channel: "
                  "rayleigh, estimator: none, decoder: {siso: map}]");
    ck_assert_uint_eq(result->frame_errors, 0);
}
END_TEST

START_TEST(rows_with_frames_of_both_kinds_give_the_same_counts_on_every_isa) {
    assert_same_on_every_isa("ebn0_db: 3\nuntil: {max_frames: 300}\nchain: [source: {bits: 40}, "
                             "encoder: {type: turbo, standard: umts}, modulator: bpsk, channel: "
                             "rayleigh, decoder: {siso: map, stop: ihda}]");
}
END_TEST

START_TEST(max_log_map_decides_alike_at_any_scale) {
    size_t length = 0;
    const char *link = link_of(_i, "max-log-map");
    const uint8_t *data = random_bits((size_t)N_FRAMES * N_BITS);
    const uint8_t *sent = encode_frames(link, data, N_FRAMES, &length);
    const double deviation = sqrt((double)length / N_BITS / 2 / pow(10, 0.3));
    float *llrs = test_memory(N_FRAMES * length, sizeof *llrs);
    float *scaled = test_memory(N_FRAMES * length, sizeof *scaled);
    for (size_t i = 0; i < N_FRAMES * length; i++) {
        llrs[i] = (float)(1 - 2.0 * sent[i] + deviation * random_normal());
        scaled[i] = ldexpf(llrs[i], i / length % 2 ? 20 + (int)(i / length) / 2 : 0);
    }
    const uint8_t *expected = decode_frames(link, llrs, N_FRAMES, &length);
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        const uint8_t *decided = decode_frames(link, scaled, N_FRAMES, &length);
        ck_assert_msg(memcmp(decided, expected, (size_t)N_FRAMES * N_BITS) == 0, "with %s", *isa);
    }
}
END_TEST

SUITE(map_range) {
    tcase_add_loop_test(quick, map_decides_as_log_map_for_llrs_of_any_size, 0, LL_COUNT(codes));
    tcase_add_test(quick, map_decides_as_log_map_where_the_best_path_is_unlikely);
    tcase_add_test(quick, map_has_no_false_floor_after_a_receiver_that_is_too_sure);
    tcase_add_test(quick, rows_with_frames_of_both_kinds_give_the_same_counts_on_every_isa);
    tcase_add_loop_test(quick, max_log_map_decides_alike_at_any_scale, 0, LL_COUNT(codes));
}
