/* The patterns that rare lists, checked on the frames that replay shows for them. */
#include "core/study/rare/support.h"

static const ll_replay *replay_of(const char *yaml, uint64_t pattern) {
    ll_error error = {0};
    const ll_replay_request request = {.size = sizeof request, .db = NAN, .pattern = &pattern};
    const ll_pipeline *pipeline = kept(ll_pipeline_read_text(yaml, "p.yaml", &error));
    const ll_replay *replay = kept(ll_replay_run(test_context(), pipeline, &request, &error));
    fail_on(!replay, &error);
    return replay;
}

static const ll_replayed_port *port_of(const ll_replay *replay, const char *kind,
                                       const char *name) {
    size_t i = 0;
    while (i + 1 < replay->n_ports &&
           (strcmp(replay->ports[i]->port->name, name) != 0 ||
            strcmp(replay->variant->stages[replay->ports[i]->stage]->component->kind, kind) != 0)) {
        i++;
    }
    ck_assert_str_eq(replay->ports[i]->port->name, name);
    return replay->ports[i];
}

/* With `b` NULL, the ones of `a`. */
static size_t distance_between(const ll_replayed_port *a, const ll_replayed_port *b) {
    size_t count = 0;
    for (size_t i = 0; i < a->port->length; i++) {
        count += ((const uint8_t *)a->values)[i] != (b ? ((const uint8_t *)b->values)[i] : 0);
    }
    return count;
}

static void assert_shows(const ll_replay *replay, const ll_pattern *pattern) {
    const ll_replayed_port *sent = port_of(replay, "source", LL_PORT_DATA);
    const ll_replayed_port *decoded = port_of(replay, "decoder", LL_PORT_DATA);
    ck_assert_uint_eq(replay->bit_errors, pattern->example_bit_errors);
    ck_assert_uint_eq(distance_between(sent, decoded), pattern->example_bit_errors);
    for (size_t i = 0; i < pattern->n_positions; i++) {
        const uint32_t at = pattern->positions[i];
        ck_assert(((const uint8_t *)sent->values)[at] != ((const uint8_t *)decoded->values)[at]);
    }
}

/* Of 6 data bits, each alone makes a code word of weight 5, and 9 pairs make one of weight 6. */
START_TEST(viterbi_decodes_the_words_of_least_weight_as_often_as_the_union_bound_says) {
    const char *yaml = "ebn0_db: 9\nchain: [source: {bits: 6}, encoder: {type: convolutional, "
                       "feedforward: [7, 5]}, interleaver: random, modulator: bpsk, channel: awgn, "
                       "decoder: viterbi]";
    const ll_estimate *estimate = last_of(estimate_link(yaml))->estimate;
    const double snr = 2 * pow(10, 0.9) * 6 / 16;
    const double of_5 = 6 * q_function(sqrt(5 * snr));
    const double share = of_5 / (of_5 + 9 * q_function(sqrt(6 * snr)));
    const ll_pattern *first = estimate->patterns[0];
    ck_assert(first->weight == 5 && first->n_distinct == 6 && first->failed_checks == -1);
    ck_assert_double_eq_tol(first->mean_bit_errors, 1, 1e-9);
    ck_assert_double_eq_tol(first->share, share,
                            TOLERATED_DEVIATIONS * sqrt(share * (1 - share) / estimate->families));
    ck_assert(estimate->n_patterns > 1 && estimate->patterns[1]->weight == 6);
    assert_shows(replay_of(yaml, estimate->patterns[1]->example), estimate->patterns[1]);
}
END_TEST

START_TEST(a_trapping_set_has_the_wrong_bits_and_failed_checks_of_its_example) {
    const char *yaml =
        "ebn0_db: 5\nrare: {max_frames: 1}\nchain: [source: {bits: 24}, encoder: {type: "
        "ldpc, degrees: [3, 6], length: 48}, modulator: bpsk, channel: awgn, decoder: "
        "{check_node: min-sum, iterations: 4, precision: float}]";
    const ll_estimate *estimate = last_of(estimate_link(yaml))->estimate;
    size_t i = 0;
    while (i + 1 < estimate->n_patterns && estimate->patterns[i]->failed_checks == 0) {
        i++;
    }
    const ll_pattern *stuck = estimate->patterns[i];
    const ll_replay *replay = replay_of(yaml, stuck->example);
    assert_shows(replay, stuck);
    ck_assert_int_gt(stuck->failed_checks, 0);
    ck_assert_uint_eq(distance_between(port_of(replay, "decoder", LL_PORT_WORD),
                                       port_of(replay, "encoder", LL_PORT_DATA)),
                      stuck->weight);
    ck_assert_int_eq((int64_t)distance_between(port_of(replay, "decoder", LL_PORT_SYNDROME), NULL),
                     stuck->failed_checks);
    /* Each wrong bit lies in three checks. */
    ck_assert_int_eq((int64_t)stuck->weight % 2, stuck->failed_checks % 2);
}
END_TEST

SUITE(rare_patterns) {
    tcase_add_test(long_runs,
                   viterbi_decodes_the_words_of_least_weight_as_often_as_the_union_bound_says);
    tcase_add_test(quick, a_trapping_set_has_the_wrong_bits_and_failed_checks_of_its_example);
}
