/* mc and occ with the source's users, and in a loop. */
#include "plugins/estimators/oracle.h"
#include "plugins/spreaders/links.h"

#define BPSK "modulator: bpsk, "
#define MC "spreader: {type: mc, length: 4, subcarriers: 8, prefix: 3}, "
#define ECHOES "channel: {type: multipath, paths: 4, doppler: 0.01}"
#define FLAT "channel: {type: rayleigh, doppler: 0.01}"

/* A symbol's chips have four independent gains: on subcarriers, or on carriers. */
START_TEST(certain_priors_give_one_user_with_maximal_ratio_combining) {
    static const char *const airs[] = {
        MC "channel: {type: multipath, paths: 4}",
        MC "channel: {type: multipath, paths: 4}, despreader: {combining: mrc}",
        "spreader: {type: occ, length: 16}, channel: {type: rayleigh, doppler: 0}, despreader: "
        "{combining: weighted}",
        "spreader: {type: occ, length: 16, codes: 2}, channel: {type: rayleigh, doppler: 0}, "
        "despreader: {combining: weighted}"};
    const double mean = pow(10, 0.2) / 4;
    const ll_result *result = run_oracle((oracle_link){.ebn0_db = 2,
                                                       text_of("modulator: " QPSK ", %s", airs[_i]),
                                                       _i == 3 ? 2 : 4,
                                                       CERTAIN,
                                                       .bits = 22,
                                                       .frames = 4096});
    assert_ber_is(result, diversity_ber((double[]){mean, mean, mean, mean}, 4));
}
END_TEST

/* The rows of docs/llrs.md. */
static const struct {
    oracle_link link;
    double best_scale;
} links[] = {
    {{.ebn0_db = 6, "modulator: " QPSK ", " MC ECHOES, 4}, 0.99},
    {{.ebn0_db = 6,
      BPSK MC "channel: {type: multipath, paths: 4, antennas: 2}, despreader: {combining: egc}",
      3},
     0.94},
    {{.ebn0_db = 6, BPSK "spreader: {type: occ, length: 16}, " FLAT, 4}, 0.95},
    {{.ebn0_db = 6, BPSK "spreader: {type: occ, codes: 2}, " FLAT}, 1.00},
    {{.ebn0_db = 6, BPSK "spreader: {type: occ, length: 16, users: 3}, " FLAT}, 0.96},
    {{.ebn0_db = 6, BPSK "spreader: {type: occ, length: 4}, " ECHOES, 2}, 1.05},
    {{.ebn0_db = 6,
      "modulator: " QPSK ", spreader: {type: occ, length: 16, codes: 2}, " ECHOES
      ", despreader: {combining: weighted}",
      2},
     1.01},
};

/* In mc, a symbol's prior changes the frame's other symbols only through the weights of mmse. */
START_TEST(no_symbol_gets_its_own_prior_back) {
    oracle_link link = links[_i].link;
    link.deviation = 3;
    link.bits = _i == 0 ? 4 : 0;
    assert_extrinsic(link);
}
END_TEST

START_TEST(cancellation_lowers_the_error_rate_and_the_llrs_keep_their_scale) {
    oracle_link link = links[_i].link;
    link.frames = 512;
    link.bits = 400;
    link.passes = 1;
    const ll_result *first = run_oracle(link);
    link.deviation = 2;
    link.passes = 2;
    const ll_result *later = run_oracle(link);
    assert_best_scale_is(links[_i].best_scale, 0.01);
    ck_assert_uint_lt(later->bit_errors, first->bit_errors);
}
END_TEST

/* Whatever the gains do, only the noise is left. At 60 dB that is next to nothing. */
START_TEST(certain_priors_cancel_all_interference) {
    oracle_link link = links[_i].link;
    link.stages = text_of("%s, %s, demodulator: {}", link.stages,
                          tap_of("receive", "variance", "variance", 64));
    link.ebn0_db = 60;
    link.deviation = CERTAIN;
    ck_assert_uint_eq(run_oracle(link)->bit_errors, 0);
    for (size_t i = 0; i < 64 * tapped("variance")->n_values; i++) {
        ck_assert_double_lt(tapped("variance")->values[i], 1e-4);
    }
}
END_TEST

START_TEST(every_user_of_the_source_has_the_error_rate_of_the_first_among_random_users) {
    const char *air = _i ? "occ, length: 16" : "mc, length: 4, subcarriers: 8, prefix: 3";
    const ll_result *among_random =
        run_oracle((oracle_link){6, text_of(BPSK "spreader: {type: %s, users: 4}, " ECHOES, air),
                                 .bits = 100, .frames = 1024, .passes = 1});
    const ll_result *first =
        run_oracle((oracle_link){.ebn0_db = 6,
                                 text_of(BPSK "spreader: {type: %s}, " ECHOES, air),
                                 4,
                                 .bits = 100,
                                 .frames = 1024,
                                 .passes = 1});
    tally last = {0};
    for (size_t frame = 0; frame < 1024; frame++) {
        double n_errors = 0;
        for (size_t i = 100 * frame; i < 100 * (frame + 1); i++) {
            n_errors += (tapped("llrs")->values[i] < 0) != (tapped("bits")->values[i] > 0);
        }
        add_sample(&last, n_errors / 100);
    }
    assert_agree(ber_of(first), mean_of(&last), 0, 0.3 * first->ber.value);
    assert_agree(ber_of(first), ber_of(among_random), 0, 0.3 * first->ber.value);
}
END_TEST

START_TEST(a_loop_counts_the_same_on_every_isa) {
    oracle_link link = links[_i ? 6 : 0].link;
    link.deviation = 2;
    link.bits = 42;
    link.frames = 70;
    assert_same_on_every_isa(oracle_yaml(link));
}
END_TEST

START_TEST(too_many_users_of_the_source_are_refused) {
    assert_refused(oracle_yaml((oracle_link){.ebn0_db = 0, BPSK MC FLAT, 5}),
                   "too few for 5 users");
    assert_refused(oracle_yaml((oracle_link){.ebn0_db = 0, BPSK "spreader: occ, " FLAT, 3}),
                   "too few for 3 users");
}
END_TEST

SUITE(cancellation) {
    tcase_add_loop_test(long_runs, certain_priors_give_one_user_with_maximal_ratio_combining, 0, 4);
    tcase_add_loop_test(quick, no_symbol_gets_its_own_prior_back, 0, 1);
    tcase_add_loop_test(quick, no_symbol_gets_its_own_prior_back, 2, LL_COUNT(links));
    tcase_add_loop_test(long_runs, cancellation_lowers_the_error_rate_and_the_llrs_keep_their_scale,
                        0, LL_COUNT(links));
    tcase_add_loop_test(quick, certain_priors_cancel_all_interference, 0, 4);
    tcase_add_loop_test(quick, certain_priors_cancel_all_interference, 5, LL_COUNT(links));
    tcase_add_loop_test(long_runs,
                        every_user_of_the_source_has_the_error_rate_of_the_first_among_random_users,
                        0, 2);
    tcase_add_loop_test(quick, a_loop_counts_the_same_on_every_isa, 0, 2);
    tcase_add_test(quick, too_many_users_of_the_source_are_refused);
}
