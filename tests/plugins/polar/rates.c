/* Error rates, against those of others. */
#include "plugins/polar/links.h"

/* The AFF3CT project's published runs (aff3ct/error_rate_references). */
static const struct {
    size_t n_bits;
    const char *encoders, *decoder;
    double ebn0_db;
    uint64_t frames, frame_errors;
} peers[] = {{512, "encoder: {type: polar, length: 1024, systematic: true}", "", 2, 13400, 1371},
             {512, "encoder: {type: polar, length: 1024}", "precision: float", 2.5, 31983, 501},
             {2048, "encoder: {type: polar, length: 4096, frozen: {type: gaussian, esn0_db: -1}}",
              "", 1.8, 10296, 588},
             {1024,
              "encoder: {type: crc, polynomial: 0x104C11DB7}, "
              "encoder: {type: polar, length: 2048, frozen: {type: gaussian, esn0_db: -1.61}}",
              "list: 8, adaptive: true", 1.4, 3469, 213}};

START_TEST(frame_error_rates_are_those_of_aff3ct) {
    const ll_result *ours =
        run_point(polar_link(peers[_i].ebn0_db, peers[_i].frames, peers[_i].n_bits,
                             peers[_i].encoders, peers[_i].decoder));
    (void)assert_rates_agree(ours->frame_errors, ours->frames, peers[_i].frame_errors,
                             peers[_i].frames);
}
END_TEST

/* Where Maunder's polar-3gpp-matlab loses 1 block in 1000 with a list of 8. Its script
 * interpolates one step of its grid too high, so the true figures are about 0.1 dB lower. */
static const struct {
    size_t n_bits;
    const char *encoder;
    double ebn0_db;
} thresholds[] = {{12, "encoder: {type: nr-polar, link: uplink, length: 108}", 4.19},
                  {128, "encoder: {type: nr-polar, link: uplink, length: 216}", 3.49},
                  {64, "encoder: {type: nr-polar, link: downlink, length: 216}", 3.82}};

START_TEST(the_control_channels_need_the_published_energy) {
    enum {
        N_FRAMES = 60000
    };
    for (int side = -1; side <= 1; side += 2) {
        const ll_result *ours =
            run_point(polar_link(thresholds[_i].ebn0_db - 0.1 + 0.2 * side, N_FRAMES,
                                 thresholds[_i].n_bits, thresholds[_i].encoder, ""));
        ck_assert_int_eq(ours->frame_errors<N_FRAMES / 1000, side> 0);
    }
}
END_TEST

/* A decoder is within a gap of another if, given that much more energy, it is the better. */
START_TEST(int16_is_within_two_hundredths_of_a_db_of_float) {
    static const char code[] = "encoder: {type: nr-polar, link: uplink, length: 512}";
    const char *list = _i ? "list: 8" : "list: 1";
    uint64_t errors[2];
    for (size_t is_float = 0; is_float < 2; is_float++) {
        const char *decoder = text_of("%s, precision: %s", list, is_float ? "float" : "int16");
        errors[is_float] =
            run_point(polar_link(is_float ? 1 : 1.02, 20000, 256, code, decoder))->frame_errors;
    }
    ck_assert_uint_lt(errors[0], errors[1]);
}
END_TEST

/* The default construction aims at 1 lost frame in 100 with successive cancellation, which takes
 * 1.4 dB here. A poor choice of positions loses every frame. */
START_TEST(long_codes_of_any_length_get_a_good_default_construction) {
    static const size_t lengths[] = {18432, 30000};
    const char *code = text_of("encoder: {type: polar, length: %zu}", lengths[_i]);
    ck_assert_uint_le(run_point(polar_link(1.6, 256, lengths[_i] / 3, code, ""))->frame_errors, 5);
}
END_TEST

static double rate_of(const ll_result *result, const char *name) {
    for (size_t i = 0; i < result->n_statistics; i++) {
        if (strcmp(result->statistics[i]->form->name, name) == 0) {
            return (double)result->statistics[i]->sums[0] / (double)result->frames;
        }
    }
    ck_abort_msg("there is no statistic %s", name);
    return NAN;
}

/* In pure noise, each of the 8 paths passes a CRC of 6 bits once in 64 times. */
START_TEST(noise_passes_the_crc_as_often_as_chance_has_it) {
    enum {
        N_FRAMES = 20000
    };
    const ll_result *result = run_point(
        polar_link(-30, N_FRAMES, 19, "encoder: {type: nr-polar, link: uplink, length: 64}", ""));
    const double undetected = rate_of(result, "undetected_errors");
    ck_assert_double_eq_tol(undetected, 1 - pow(63.0 / 64, 8), 0.015);
    ck_assert_double_eq_tol(rate_of(result, "crc_failures"), 1 - undetected, 1e-3);
}
END_TEST

SUITE(polar_rates) {
    tcase_add_test(quick, noise_passes_the_crc_as_often_as_chance_has_it);
    tcase_add_loop_test(long_runs, frame_error_rates_are_those_of_aff3ct, 0, LL_COUNT(peers));
    tcase_add_loop_test(long_runs, the_control_channels_need_the_published_energy, 0,
                        LL_COUNT(thresholds));
    tcase_add_loop_test(long_runs, int16_is_within_two_hundredths_of_a_db_of_float, 0, 2);
    tcase_add_loop_test(long_runs, long_codes_of_any_length_get_a_good_default_construction, 0, 2);
}
