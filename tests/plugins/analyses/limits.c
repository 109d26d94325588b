#include "core/support/files.h"
#include "plugins/analyses/findings.h"

#include <stdlib.h>

#define BPSK_AWGN "modulator: bpsk, channel: awgn"

/* Repetition sets the rate, as the limits do not depend on the code. */
static const char *link_of(size_t bits, size_t times, double db, const char *stages) {
    return text_of("{ebn0_db: %.9g, chain: [source: {type: random, bits: %zu}, encoder: {type: "
                   "repetition, times: %zu}, %s]}",
                   db, bits, times, stages);
}

static double capacity_db(const char *link) {
    return row_of(analyse("limits", link, NULL), "rates", "capacity", NAN)[0];
}

static double fer_of(const ll_findings_info *found, const char *series) {
    return row_of(found, "rates", series, NAN)[2];
}

/* The usual figures for the binary-input AWGN channel, and for Rayleigh fading with known gains.
 * At a low rate, every link needs ln 2, which is -1.592 dB. */
START_TEST(capacity_has_its_known_values) {
    static const struct {
        size_t times;
        const char *stages;
        double db, tolerance;
    } cases[] = {
        {2, BPSK_AWGN, 0.187, 0.001},
        {3, BPSK_AWGN, -0.495, 0.001},
        {2, "modulator: {type: psk, order: 4}, channel: awgn", 0.187, 0.001},
        {2, "modulator: {type: qam, order: 4}, channel: awgn", 0.187, 0.001},
        {2, "modulator: bpsk, spreader: {type: ds, length: 7}, channel: awgn", 0.187, 0.001},
        {2, "modulator: bpsk, channel: rayleigh", 1.83, 0.005},
        {2, "modulator: bpsk, channel: {type: rice, k: 1e9}", 0.187, 0.002},
        {1000, "modulator: {type: qam, order: 64}, channel: awgn", -1.592 + 0.009, 0.001}};
    ck_assert_double_eq_tol(capacity_db(link_of(60, cases[_i].times, 1, cases[_i].stages)),
                            cases[_i].db, cases[_i].tolerance);
}
END_TEST

typedef struct sampled_link {
    const char *stages;
    size_t order;
    bool is_psk;
    size_t n_gains;   /* complex Gaussian ones, whose powers add up */
    double powers[4]; /* their means */
    double steady;    /* the share of each that is in the line of sight */
} sampled_link;

/* Its real part, or with `part` 1 its imaginary part. */
static double point_of(const sampled_link *link, size_t point, int part) {
    const double order = (double)link->order;
    const size_t side = (size_t)sqrt(order);
    const size_t level = part ? point / side : point % side;
    return link->is_psk ? cos(2 * M_PI * (double)point / order - part * M_PI / 2)
                        : (2 * (double)level + 1 - (double)side) * sqrt(1.5 / (order - 1));
}

static double sample_information(const sampled_link *link, double n0) {
    double power = link->n_gains ? 0 : 1;
    for (size_t i = 0; i < link->n_gains; i++) {
        const double deviation = sqrt((1 - link->steady) / 2);
        power += link->powers[i] * (pow(sqrt(link->steady) + deviation * random_normal(), 2) +
                                    pow(deviation * random_normal(), 2));
    }
    const size_t sent = random_below(link->order);
    double received[2];
    for (int part = 0; part < 2; part++) {
        received[part] = sqrt(power) * point_of(link, sent, part) + sqrt(n0 / 2) * random_normal();
    }
    double likelihoods[2] = {0}; /* of the point sent, and their mean over all */
    for (size_t point = 0; point < link->order; point++) {
        const double likelihood =
            exp(-(pow(received[0] - sqrt(power) * point_of(link, point, 0), 2) +
                  pow(received[1] - sqrt(power) * point_of(link, point, 1), 2)) /
                n0);
        likelihoods[0] += point == sent ? likelihood : 0;
        likelihoods[1] += likelihood / (double)link->order;
    }
    return log2(likelihoods[0] / likelihoods[1]);
}

START_TEST(at_its_capacity_a_sampled_channel_carries_the_chains_rate) {
    static const sampled_link links[] = {
        {"modulator: {type: psk, order: 8}, channel: awgn", 8, true, 0, {0}, 0},
        {"modulator: {type: qam, order: 16}, channel: awgn", 16, false, 0, {0}, 0},
        {"modulator: {type: qam, order: 16}, channel: {type: rice, k: 3, antennas: 2}",
         16,
         false,
         2,
         {1, 1},
         0.75},
        {"modulator: {type: psk, order: 8}, channel: {type: nakagami, m: 2}",
         8,
         true,
         2,
         {0.5, 0.5},
         0},
        {"modulator: bpsk, spreader: {type: ds, length: 7}, channel: {type: multipath, delays: "
         "[0, 1], powers_db: [0, -10], normalize: first}",
         2,
         true,
         2,
         {1, 0.1},
         0}};
    const sampled_link *link = &links[_i];
    const double bits = log2((double)link->order) / 2;
    const double n0 = 1 / bits / pow(10, capacity_db(link_of(60, 2, 1, link->stages)) / 10);
    const int n_samples = 60000;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < n_samples; i++) {
        const double excess = sample_information(link, n0) - bits;
        sum += excess;
        squares += excess * excess;
    }
    ck_assert_double_lt(fabs(sum), TOLERATED_DEVIATIONS * sqrt(squares));
}
END_TEST

/* A prefix of a quarter, and a pilot for every four symbols, each cost 10 log10(5/4) dB. */
START_TEST(energy_that_carries_no_data_moves_the_limit) {
    const char *const pairs[][2] = {
        {BPSK_AWGN, "modulator: bpsk, spreader: {type: mc, length: 4, prefix: 1}, channel: awgn"},
        {"modulator: bpsk, channel: rayleigh",
         "modulator: bpsk, channel: {type: rayleigh, doppler: 0.01}, estimator: {type: pilot, "
         "spacing: 4}"}};
    ck_assert_double_eq_tol(capacity_db(link_of(2000, 2, 1, pairs[_i][1])) -
                                capacity_db(link_of(2000, 2, 1, pairs[_i][0])),
                            0.969, 0.002);
}
END_TEST

/* From C and V by a separate quadrature: 0.642149 and 0.606315 at 2 dB, in bits. */
START_TEST(the_normal_approximation_follows_from_capacity_and_dispersion) {
    const char *stages = _i ? "modulator: {type: psk, order: 4}, channel: awgn" : BPSK_AWGN;
    const double expected = q_function((128 * 0.642149 - 64 + 3.5) / sqrt(128 * 0.606315));
    const ll_findings_info *found = analyse("limits", link_of(64, 2, 2, stages), NULL);
    ck_assert_double_eq_tol(fer_of(found, "normal approximation") / expected, 1, 1e-4);
}
END_TEST

enum {
    SHORT_CODE = 16
};

/* The share of all words that are at least as likely as the one sent, in the order of a Gray code.
 */
static double share_of_rivals(const double *received) {
    double lead = 0; /* of the word that was sent */
    size_t count = 1;
    for (unsigned word = 1; word < 1U << SHORT_CODE; word++) {
        const int place = __builtin_ctz(word);
        lead += (word ^ word >> 1) >> place & 1 ? received[place] : -received[place];
        count += lead <= 0;
    }
    return ldexp((double)count, -SHORT_CODE);
}

/* The manual gives the approximation's error as 12% at most. */
START_TEST(the_rcu_bound_is_near_its_definition_on_the_shortest_code) {
    const double db = 2;
    const int n_samples = 2000;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < n_samples; i++) {
        double received[SHORT_CODE];
        for (size_t bit = 0; bit < SHORT_CODE; bit++) {
            received[bit] = 1 + random_normal() / sqrt(pow(10, db / 10));
        }
        const double bound = fmin(1, 255 * share_of_rivals(received));
        sum += bound;
        squares += bound * bound;
    }
    const double mean = sum / n_samples;
    const double error = sqrt((squares / n_samples - mean * mean) / n_samples);
    ck_assert_double_eq_tol(fer_of(analyse("limits", link_of(8, 2, db, BPSK_AWGN), NULL), "rcu"),
                            mean, 0.06 * mean + TOLERATED_DEVIATIONS * error);
}
END_TEST

/* Without noise, only a word that equals the one sent is a rival. */
START_TEST(the_rcu_bound_ends_at_the_chance_of_two_equal_words) {
    const ll_findings_info *found = analyse("limits", link_of(20, 2, 40, BPSK_AWGN), NULL);
    ck_assert_double_eq_tol(ldexp(fer_of(found, "rcu"), 20), 1, 1e-5);
    ck_assert_double_eq(fer_of(found, "meta-converse"), 0);
}
END_TEST

START_TEST(the_bounds_fall_and_keep_their_order_at_every_noise_level) {
    const ll_findings_info *found = analyse(
        "limits",
        text_of("{ebn0_db: {from: -20, to: 30, step: 1}, chain: [source: {type: random, bits: %d}, "
                "encoder: {type: crc, polynomial: crc16}, " BPSK_AWGN "]}",
                _i ? 10000 : 8),
        NULL);
    double last[2] = {1, 1};
    for (int db = -20; db <= 30; db++) {
        const double converse = row_of(found, "rates", "meta-converse", db)[2];
        const double rcu = row_of(found, "rates", "rcu", db)[2];
        ck_assert_msg(converse <= last[0] && rcu <= 1.001 * last[1] && converse <= rcu, "%d dB",
                      db);
        last[0] = converse;
        last[1] = rcu;
    }
}
END_TEST

static int falling(const void *a, const void *b) {
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* The test that defines the bound, by sampling, for the output law with s = 0.75. That is near the
 * best s here. A sample of the true law stands for exp(-ratio) samples of the other. */
START_TEST(the_meta_converse_is_that_of_a_sampled_hypothesis_test) {
    enum {
        N_SAMPLES = 40000,
        N_BITS = 32
    };
    const double db = 1;
    const double s = 0.75;
    const double deviation = 1 / sqrt(pow(10, db / 10));
    double scale = 0;
    for (int i = -1000; i <= 1000; i++) {
        const double z = i / 100.0;
        const double llr = 2 * (1 + deviation * z) / deviation / deviation;
        scale += exp(-z * z / 2) / sqrt(2 * M_PI) / 100 * pow((1 + exp(-s * llr)) / 2, 1 / s);
    }
    double *ratios = test_memory(N_SAMPLES, sizeof *ratios);
    for (size_t i = 0; i < (size_t)N_SAMPLES * N_BITS; i++) {
        const double llr = 2 * (1 + deviation * random_normal()) / deviation / deviation;
        ratios[i / N_BITS] += log(scale) - log((1 + exp(-s * llr)) / 2) / s;
    }
    qsort(ratios, N_SAMPLES, sizeof *ratios, falling);
    size_t n_accepted = 0;
    for (double sum = 0; sum < ldexp(N_SAMPLES, -N_BITS / 2); n_accepted++) {
        sum += exp(-ratios[n_accepted]);
    }
    const double sampled = 1 - (double)n_accepted / N_SAMPLES;
    const ll_findings_info *found = analyse("limits", link_of(N_BITS / 2, 2, db, BPSK_AWGN), NULL);
    ck_assert_double_eq_tol(fer_of(found, "meta-converse"), sampled,
                            0.01 * sampled + TOLERATED_DEVIATIONS * sqrt(sampled / N_SAMPLES));
}
END_TEST

static double required_db(const ll_findings_info *found, const char *series, double fer) {
    const ll_finding_table *table = found->tables[1];
    for (size_t i = 0; i < table->n_rows; i++) {
        if (strcmp(table->rows[i]->series, series) == 0 && table->rows[i]->values[2] == fer) {
            return table->rows[i]->values[0];
        }
    }
    return NAN;
}

/* All three close in on capacity as 1 / sqrt(n), and on one another as 1 / n. */
START_TEST(the_limits_of_long_frames_approach_capacity_in_order) {
    const size_t bits = (size_t[]){500, 50000}[_i];
    const ll_findings_info *found = analyse("limits", link_of(bits, 2, 1, BPSK_AWGN), NULL);
    const double converse = required_db(found, "meta-converse", 1e-2);
    const double normal = required_db(found, "normal approximation", 1e-2);
    const double rcu = required_db(found, "rcu", 1e-2);
    ck_assert(converse < fmin(normal, rcu) && fmax(normal, rcu) - converse < 20.0 / (double)bits);
    ck_assert_double_eq_tol((normal - 0.187) * sqrt((double)bits), 16.5, 1.5);
    const ll_findings_info *there = analyse("limits", link_of(bits, 2, rcu, BPSK_AWGN), NULL);
    ck_assert_double_eq_tol(fer_of(there, "rcu"), 1e-2, 1e-4);
}
END_TEST

START_TEST(a_crc_and_tail_bits_count_as_sent_and_not_as_data) {
    const ll_findings_info *found =
        analyse("limits",
                "{ebn0_db: 1, chain: [source: {type: random, bits: 48}, encoder: {type: crc, "
                "polynomial: crc16}, encoder: {type: turbo, standard: lte}, " BPSK_AWGN "]}",
                NULL);
    assert_contains(found->remarks[1]->text, "48 data bits in 204 sent");
}
END_TEST

START_TEST(other_modulations_fading_and_tiny_codes_get_only_capacity) {
    const char *const links[] = {
        link_of(60, 2, 1, "modulator: {type: psk, order: 8}, channel: awgn"),
        link_of(60, 2, 1, "modulator: bpsk, channel: rayleigh"), link_of(7, 3, 1, BPSK_AWGN)};
    const ll_findings_info *found = analyse("limits", links[_i], NULL);
    ck_assert_uint_eq(found->tables[0]->n_rows, 2);
    assert_contains(found->remarks[1]->text, "No limits for this length");
}
END_TEST

START_TEST(a_link_outside_the_model_gets_no_limit) {
    static const char *const cases[][2] = {
        {"channel: {type: bsc, p: 0.1}", "a channel with noise"},
        {"modulator: bpsk, channel: {type: rayleigh, doppler: 0}", "one gain"},
        {"modulator: bpsk, spreader: {type: occ, length: 4}, channel: rayleigh", "within a spread"},
        {"modulator: bpsk, transmit-tap: {name: x}, channel: awgn", "LL_IDEAL"}};
    assert_analysis_refused("limits", link_of(60, 2, 1, cases[_i][0]), cases[_i][1]);
    assert_analysis_refused("limits", link_of(60, 1, 1, BPSK_AWGN), "not below 1");
}
END_TEST

SUITE(limits) {
    tcase_add_loop_test(quick, capacity_has_its_known_values, 0, 8);
    tcase_add_loop_test(quick, at_its_capacity_a_sampled_channel_carries_the_chains_rate, 0, 5);
    tcase_add_loop_test(quick, energy_that_carries_no_data_moves_the_limit, 0, 2);
    tcase_add_loop_test(quick, the_normal_approximation_follows_from_capacity_and_dispersion, 0, 2);
    tcase_add_test(long_runs, the_rcu_bound_is_near_its_definition_on_the_shortest_code);
    tcase_add_test(quick, the_rcu_bound_ends_at_the_chance_of_two_equal_words);
    tcase_add_loop_test(quick, the_bounds_fall_and_keep_their_order_at_every_noise_level, 0, 2);
    tcase_add_test(quick, the_meta_converse_is_that_of_a_sampled_hypothesis_test);
    tcase_add_loop_test(quick, the_limits_of_long_frames_approach_capacity_in_order, 0, 2);
    tcase_add_test(quick, a_crc_and_tail_bits_count_as_sent_and_not_as_data);
    tcase_add_loop_test(quick, other_modulations_fading_and_tiny_codes_get_only_capacity, 0, 3);
    tcase_add_loop_test(quick, a_link_outside_the_model_gets_no_limit, 0, 4);
}
