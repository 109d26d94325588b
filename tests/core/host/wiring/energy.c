#include "core/support/toys.h"

static const char *repeated(const char *keys, const char *stage) {
    return text_of("%s\nuntil: {min_frames: 2000, max_frames: 2000}\nchain: [source: {bits: 50}, "
                   "encoder: {type: toy-repeat, tail: 50}, modulator: bpsk, %s channel: awgn]",
                   keys, stage);
}

static void assert_point_is(const char *yaml, double ebn0, double esn0, double useful_ebn0) {
    const ll_result *result = run_point(yaml);
    ck_assert_double_eq_tol(result->ebn0_db, 10 * log10(ebn0), 1e-9);
    ck_assert_double_eq_tol(result->esn0_db, 10 * log10(esn0), 1e-9);
    assert_rate_is(result->bit_errors, result->bits, q_function(sqrt(2 * useful_ebn0)));
}

START_TEST(a_tail_costs_energy_unless_the_budget_is_nominal) {
    assert_point_is(repeated("ebn0_db: 0", ""), 1, 0.25, 0.75);
    assert_point_is(repeated("ebn0_db: 0\nenergy: nominal", ""), 1, 1.0 / 3, 1);
    assert_point_is(repeated("esn0_db: 0", ""), 4, 1, 3);
    ck_assert_double_eq(wired_variant(repeated("ebn0_db: 0", ""), 0)->rate, 0.25);
}
END_TEST

static ll_status configure_prefix(ll_config *config) {
    config->energy_factor = 1.25;
    config->nominal_energy_factor = 1;
    return LL_OK;
}

static ll_status do_nothing(ll_worker *worker, const ll_work *work) {
    (void)worker;
    (void)work;
    return LL_OK;
}

START_TEST(a_prefix_counts_in_eb_but_not_in_es) {
    static const ll_component prefix = TOY("spreader", "toy-prefix", LL_ROLE_TRANSMIT,
                                           .configure = configure_prefix, .process = do_nothing);
    add_component(&prefix);
    const char *stage = "spreader: toy-prefix,";
    assert_point_is(repeated("ebn0_db: 0", stage), 1, 0.25 / 1.25, 0.75 / 1.25);
    assert_point_is(repeated("esn0_db: 0", stage), 4 * 1.25, 1, 3);
    assert_point_is(repeated("ebn0_db: 0\nenergy: nominal", stage), 1, 1.0 / 3, 1);
}
END_TEST

/* 100 symbols fill two OFDM symbols of 96 samples. Over AWGN, pilots only cost their energy. */
START_TEST(es_leaves_out_prefix_padding_and_pilots) {
    const char *start = "esn0_db: 4\nuntil: {min_frames: 2000, max_frames: 2000}\n"
                        "chain: [source: {bits: 100}, modulator: bpsk,";
    const double esn0 = pow(10, 0.4);
    assert_point_is(text_of("%s spreader: {type: mc, length: 1, subcarriers: 64, prefix: 32}, "
                            "channel: awgn]",
                            start),
                    esn0 * 1.92, esn0, esn0);
    assert_point_is(text_of("%s channel: awgn, estimator: {type: pilot, spacing: 10}]", start),
                    esn0 * 1.1, esn0, esn0);
}
END_TEST

SUITE(energy) {
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_test(quick, es_leaves_out_prefix_padding_and_pilots);
    tcase_add_test(quick, a_tail_costs_energy_unless_the_budget_is_nominal);
    tcase_add_test(quick, a_prefix_counts_in_eb_but_not_in_es);
}
