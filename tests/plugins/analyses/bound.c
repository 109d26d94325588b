#include "plugins/analyses/findings.h"

enum {
    HEAVIEST = 200
};
static const char awgn[] = "modulator: bpsk, channel: awgn";

static const char *link_of(const char *top, size_t n_bits, const char *encoder,
                           const char *channel) {
    return text_of("%s\nchain: [source: {bits: %zu}, encoder: {%s}, %s]", top, n_bits, encoder,
                   channel);
}

static const char *tiny_link(size_t n_bits, const char *encoder) {
    return link_of(text_of("ebn0_db: 3\nbound: {max_distance: %d, max_weight: 40, span: %d}",
                           HEAVIEST, HEAVIEST),
                   n_bits, encoder, awgn);
}

typedef struct enumerated {
    double words[HEAVIEST + 1], data_ones[HEAVIEST + 1];
} enumerated;

/* Whether the data take the register out of the zero state only once. For codes of memory 2, with
 * the feedback 7 or none. */
static bool is_one_event(size_t data, size_t n_bits, const char *encoder) {
    const bool is_cyclic = strstr(encoder, "tail-biting") != NULL;
    const unsigned feedback = strstr(encoder, "feedback") ? 3 : 0;
    for (unsigned start = 0; start < (is_cyclic ? 4 : 1); start++) {
        unsigned state = start;
        size_t n_departures = 0;
        for (size_t t = 0; t < n_bits; t++) {
            const unsigned fed = (data >> t & 1) ^ (unsigned)__builtin_parity(state & feedback);
            n_departures += state == 0 && fed;
            state = (state << 1 | fed) & 3;
        }
        if (!is_cyclic || state == start) {
            return n_departures <= 1;
        }
    }
    ck_abort_msg("no start state closes the circle");
    return false;
}

static void enumerate(const char *link, size_t n_bits, double share, enumerated *all) {
    const size_t n_words = (size_t)1 << n_bits;
    uint8_t *data = test_memory(n_words, n_bits);
    for (size_t i = 0; i < n_words * n_bits; i++) {
        data[i] = i / n_bits >> i % n_bits & 1;
    }
    size_t length = 0;
    const uint8_t *words = encode_frames(link, data, n_words, &length);
    for (size_t w = 1; w < n_words; w++) {
        size_t weight = 0;
        for (size_t i = 0; i < length; i++) {
            weight += words[w * length + i];
        }
        ck_assert_uint_le(weight, HEAVIEST);
        if (strstr(link, "convolutional") && !is_one_event(w, n_bits, link)) {
            continue;
        }
        all->words[weight] += share;
        all->data_ones[weight] += share * __builtin_popcountll(w);
    }
}

static void assert_spectrum_is(const ll_findings_info *info, const char *series,
                               const enumerated *all) {
    for (size_t weight = 0; weight <= HEAVIEST; weight++) {
        const double *row = row_of(info, "spectrum", series, (double)weight);
        ck_assert_double_eq_tol(row ? row[1] : 0, all->words[weight], 1e-9);
        ck_assert_double_eq_tol(row ? row[2] : 0, all->data_ones[weight], 1e-9);
    }
}

START_TEST(spectra_of_actual_codes_equal_enumeration) {
    static const char *const encoders[] = {
        "type: convolutional, feedforward: [7, 5], puncture: [11, 10]",
        "type: convolutional, feedback: 7, feedforward: 5, terminate: tail-biting",
        "type: convolutional, feedforward: [7, 5, 6], terminate: none",
        "type: turbo, feedback: 13, feedforward: 15",
        "type: turbo, feedback: 7, feedforward: 5, terminate: first, puncture: [11, 10, 01]",
        ("type: turbo, feedback: 7, feedforward: 5, terminate: none}, encoder: {type: repetition, "
         "times: 2"),
        "type: superorthogonal, puncture: [11, 10, 11]",
        "type: sccc, standard: 3gpp-proposal",
        ("type: sccc, outer: {feedforward: [7, 5], terminate: tail-biting}, inner: {feedback: [7, "
         "7], "
         "feedforward: [[5], [6]], terminate: tail-biting}")};
    const char *link = tiny_link(10, encoders[_i]);
    enumerated all = {0};
    enumerate(link, 10, 1, &all);
    assert_spectrum_is(analyse("bound", link, NULL), _i < 3 ? "" : "this interleaver", &all);
}
END_TEST

/* The well-known spectra of these codes. A punctured code's is tabulated for a whole period, here
 * of 3 steps. */
START_TEST(error_events_are_those_of_the_textbooks) {
    static const struct {
        const char *code;
        double period, weights[3], data_ones[3];
    } cases[] = {{"feedforward: [171, 133]", 1, {10, 12, 14}, {36, 211, 1404}},
                 {"feedforward: [7, 5]", 1, {5, 6, 7}, {1, 4, 12}},
                 {"feedforward: [133, 171], puncture: [110, 101]", 3, {5, 6, 7}, {42, 201, 1492}}};
    const char *encoder = text_of("type: convolutional, %s", cases[_i].code);
    const ll_findings_info *info =
        analyse("bound", link_of("ebn0_db: 3", 500, encoder, awgn), NULL);
    for (size_t i = 0; i < 3; i++) {
        ck_assert_double_eq_tol(row_of(info, "events", "", cases[_i].weights[i])[2] *
                                    cases[_i].period,
                                cases[_i].data_ones[i], 1e-6);
    }
}
END_TEST

/* The data ones at the distances 10, 12, ... 28 are Conan's (1984). A frame's ends cut a few of
 * the events short. */
START_TEST(the_bound_on_a_convolutional_codes_ber_is_that_of_its_spectrum_for_any_frame) {
    static const double data_ones[] = {36,     211,     1404,     11633,     77433,
                                       502690, 3322763, 21292910, 134365911, 843425871};
    const size_t n_bits = _i ? 20000 : 2000;
    const char *link = link_of("ebn0_db: [3, 4]\nenergy: nominal\nbound: {max_distance: 28}",
                               n_bits, "type: convolutional, feedforward: [171, 133]", awgn);
    const ll_findings_info *info = analyse("bound", link, NULL);
    for (int db = 3; db <= 4; db++) {
        double ber = 0;
        for (size_t i = 0; i < LL_COUNT(data_ones); i++) {
            ber += data_ones[i] * q_function(sqrt((double)(10 + 2 * i) * pow(10, db / 10.0)));
        }
        ck_assert_double_eq_tol(row_of(info, "rates", "union bound", db)[1] / ber, 1,
                                40.0 / n_bits);
    }
}
END_TEST

/* With two inputs there are branches that leave the zero state and come straight back. */
START_TEST(a_code_with_two_inputs_is_bounded_tightly) {
    const char *link = link_of("ebn0_db: 5\nuntil: {frame_errors: 1600}", 100,
                               "type: convolutional, feedforward: [[17, 5, 0], [0, 3, 2]]", awgn);
    const double bound = row_of(analyse("bound", link, NULL), "rates", "union bound", 5)[2];
    const ll_result *result = run_point(link);
    const double slack = TOLERATED_DEVIATIONS / sqrt((double)result->frame_errors);
    ck_assert_double_lt(result->fer.value, (1 + slack) * bound);
    ck_assert_double_gt(result->fer.value, 0.75 * bound);
}
END_TEST

static const char *order_in_file(const uint32_t *order, size_t length) {
    FILE *file = tmpfile();
    ck_assert_ptr_nonnull(file);
    for (size_t i = 0; i < length; i++) {
        fprintf(file, "%u\n", order[i]);
    }
    ck_assert_int_eq(fflush(file), 0);
    return text_of("interleaver: {type: file, path: /proc/self/fd/%d}", fileno(file));
}

static void swap(uint32_t *order, size_t a, size_t b) {
    const uint32_t kept = order[a];
    order[a] = order[b];
    order[b] = kept;
}

START_TEST(the_uniform_interleaver_is_the_mean_of_all) {
    enum {
        LENGTH = 5,
        N_ORDERS = 120
    };
    static const char *const encoders[] = {
        "type: turbo, feedback: 7, feedforward: 5, puncture: [11, 10, 01]",
        ("type: sccc, outer: {feedforward: [3, 2], terminate: none, puncture: [111, 101]}, inner: "
         "{feedback: 7, feedforward: 5}")};
    const size_t n_bits = _i ? 3 : LENGTH;
    enumerated all = {0};
    for (size_t number = 0; number < N_ORDERS; number++) {
        uint32_t order[LENGTH] = {0, 1, 2, 3, 4};
        for (size_t i = 0, rest = number; i < LENGTH; rest /= LENGTH - i, i++) {
            swap(order, i, i + rest % (LENGTH - i));
        }
        enumerate(tiny_link(n_bits, text_of("%s, %s", encoders[_i], order_in_file(order, LENGTH))),
                  n_bits, 1.0 / N_ORDERS, &all);
    }
    assert_spectrum_is(analyse("bound", tiny_link(n_bits, encoders[_i]), NULL), "all interleavers",
                       &all);
}
END_TEST

/* Berrou's code. Two ones five apart end an event in either encoder, and puncturing leaves two
 * parity ones of each. The order is made to have three such pairs. */
START_TEST(three_words_of_weight_6_give_the_floor_of_the_formula) {
    enum {
        LENGTH = 65536
    };
    uint32_t *order = test_memory(LENGTH, sizeof *order);
    for (uint32_t i = 0; i < LENGTH; i++) {
        order[i] = (i * 40503U + 256U * i * i) % LENGTH;
    }
    for (size_t at = 10000; at <= 30000; at += 10000) {
        size_t other = 0;
        while (order[other] != order[at] + 5) {
            other++;
        }
        swap(order, at + 5, other);
    }
    const ll_findings_info *info = analyse(
        "bound",
        link_of("ebn0_db: 3\nenergy: nominal\nbound: {max_distance: 6, max_weight: 2}", LENGTH,
                text_of("type: turbo, feedback: 37, feedforward: 21, puncture: [11, 10, 01], %s",
                        order_in_file(order, LENGTH)),
                awgn),
        NULL);
    const double *lightest = row_of(info, "spectrum", "this interleaver", NAN);
    ck_assert(lightest[0] == 6 && lightest[1] == 3 && lightest[2] == 6);
    const double ber = 6.0 / LENGTH * q_function(sqrt(6 * pow(10, 0.3)));
    ck_assert_double_eq_tol(row_of(info, "rates", "floor", 3)[1], ber, 1e-9 * ber);
}
END_TEST

/* This code has one other word, whose 4 ones are sent in a row. So the bound is the error rate. */
START_TEST(pairwise_errors_equal_simulated_ones) {
    static const char *const channels[] = {
        "modulator: bpsk, channel: awgn",
        "modulator: {type: psk, order: 4}, channel: awgn",
        "modulator: bpsk, channel: rayleigh",
        "modulator: bpsk, channel: {type: rayleigh, antennas: 2}",
        "modulator: bpsk, channel: {type: rice, k: 3}",
        "modulator: bpsk, channel: {type: nakagami, m: 0.6}",
        "channel: {type: bsc, p: 0.15}",
        "channel: {type: bec, p: 0.5}",
        "channel: {type: gilbert-elliott, doppler: 0.05, threshold_db: -8}",
        ("channel: {type: gilbert-elliott, doppler: 0.05, threshold_db: -8, depth: 3, state: "
         "unknown}"),
        "channel: {type: gilbert-elliott, doppler: 0.05, threshold_db: -8, output: soft}",
        ("channel: {type: gilbert-elliott, to_bad: 1, to_good: 1, p_good: 0.1, p_bad: 0.3, "
         "depth: 2}")};
    const char *point = strstr(channels[_i], "to_bad") ? "" : "ebn0_db: 1\n";
    const char *link = link_of(text_of("%suntil: {frame_errors: 4000}", point), 1,
                               "type: convolutional, feedforward: [3, 3]", channels[_i]);
    const ll_result *result = run_point(link);
    assert_rate_is(result->frame_errors, result->frames,
                   row_of(analyse("bound", link, NULL), "rates", "union bound", NAN)[2]);
}
END_TEST

/* The bound is tight here, and iterative decoding loses more than maximum likelihood would. The
 * whole interval must lie in the range, so too few errors fail. */
START_TEST(in_the_floor_simulation_lies_within_a_factor_of_two_above_the_bound) {
    const char *link = link_of(
        "ebn0_db: 3\nuntil: {frame_errors: 200}", 200,
        "type: turbo, feedback: 7, feedforward: 5, interleaver: {type: random, per_frame: true}",
        awgn);
    const double *bound = row_of(analyse("bound", link, NULL), "rates", "union bound", 3);
    const ll_result *result = run_point(link);
    ck_assert(result->ber.low > bound[1] && result->ber.high < 2 * bound[1]);
    ck_assert(result->fer.low > bound[2] && result->fer.high < 2 * bound[2]);
}
END_TEST

START_TEST(a_bound_that_would_not_hold_is_refused) {
    static const char *const cases[][2] = {
        {"modulator: {type: qam, order: 16}, channel: awgn", "this modulator"},
        {"modulator: bpsk, channel: {type: rayleigh, doppler: 0.01}", "correlated fading"},
        {"modulator: bpsk, spreader: {type: ds, code: gold, length: 31, users: 3}, channel: awgn",
         "a spreader"},
        {"modulator: bpsk, channel: {type: rayleigh, antennas: 2}, combiner: selection",
         "maximal ratio"},
        {"modulator: bpsk, channel: {type: rayleigh, antennas: 2}, combiner: average",
         "maximal ratio"},
        {"modulator: bpsk, channel: rayleigh, estimator: none", "gains are not known"},
        {"modulator: bpsk, channel: awgn, estimator: {type: moving-average, span: 5}",
         "gains are not known"},
        {"modulator: bpsk, channel: rayleigh, estimator: {noise: blind}", "noise level"},
        {"modulator: bpsk, channel: awgn, demodulator: {quantize: {bits: 3, fraction: 0}}",
         "quantized"},
        {"transmit-tap: {name: x}, modulator: bpsk, channel: awgn",
         "does not declare the trait LL_IDEAL"},
        {"channel: {type: gilbert-elliott, doppler: 0.01, threshold_db: 0, state: estimated}",
         "this channel"},
        {"encoder: {type: rate-match, bits: 66}, scrambler: nr, encoder: {type: repetition, times: "
         "2}, modulator: bpsk, channel: awgn",
         "cannot follow"},
        {"encoder: {type: crc, polynomial: crc8}, modulator: bpsk, channel: awgn",
         "cannot follow"}};
    const char *umts = "type: turbo, standard: umts";
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_analysis_refused("bound", link_of("ebn0_db: 3", 40, umts, cases[i][0]), cases[i][1]);
    }
    assert_analysis_refused(
        "bound", link_of("ebn0_db: 3\nbound: {max_distance: 2}", 40, umts, awgn), "no word");
}
END_TEST

START_TEST(a_variant_without_a_bound_gets_the_reason_and_the_others_their_figures) {
    const ll_findings_info *info =
        analyse("bound",
                link_of("ebn0_db: 4\ncompare: {selection: {combiner: selection}, mrc: {}}", 100,
                        "type: convolutional, feedforward: [7, 5]",
                        "modulator: bpsk, channel: {type: rayleigh, antennas: 2}"),
                NULL);
    ck_assert_uint_eq(info->tables[0]->n_rows, 1);
    ck_assert_str_eq(info->tables[0]->rows[0]->variant, "mrc");
    ck_assert_str_eq(info->remarks[0]->variant, "selection");
    ck_assert_ptr_nonnull(strstr(info->remarks[0]->text, "the combiner \"selection\""));
}
END_TEST

SUITE(bounds) {
    tcase_add_loop_test(quick, error_events_are_those_of_the_textbooks, 0, 3);
    tcase_add_loop_test(
        quick, the_bound_on_a_convolutional_codes_ber_is_that_of_its_spectrum_for_any_frame, 0, 2);
    tcase_add_test(long_runs, a_code_with_two_inputs_is_bounded_tightly);
    tcase_add_test(quick, a_variant_without_a_bound_gets_the_reason_and_the_others_their_figures);
    tcase_add_loop_test(quick, spectra_of_actual_codes_equal_enumeration, 0, 9);
    tcase_add_loop_test(quick, the_uniform_interleaver_is_the_mean_of_all, 0, 2);
    tcase_add_test(long_runs, three_words_of_weight_6_give_the_floor_of_the_formula);
    tcase_add_loop_test(quick, pairwise_errors_equal_simulated_ones, 0, 12);
    tcase_add_test(long_runs, in_the_floor_simulation_lies_within_a_factor_of_two_above_the_bound);
    tcase_add_test(quick, a_bound_that_would_not_hold_is_refused);
}
