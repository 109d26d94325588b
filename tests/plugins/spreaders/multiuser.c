/* The multiuser detectors of `ds`, against dense matrices, enumeration and closed forms. */
#include "plugins/spreaders/links.h"
#include "plugins/spreaders/plain_multiuser.h"
#include "plugins/spreaders/textbook_detector.h"

#define QAM16 "{type: qam, order: 16}"
#define PSK8 "{type: psk, order: 8}"
#define ECHOES "{type: multipath, paths: 3, doppler: 0.05}"
#define LONG_ECHOES "{type: multipath, delays: [0, 9], antennas: 2}"

static const char *const detectors[] = {"decorrelator", "mmse", "sic", "pic", "optimal"};

/* With `users`, the source has them. With `passes`, there is a code and a loop. */
typedef struct uplink {
    const char *modulator, *spreader, *channel;
    int users, passes, bits;
    size_t frames;
    double ebn0_db;
} uplink;

static const char *text_for(uplink link, const char *despreader, const char *ending) {
    const size_t n_frames = link.frames ? link.frames : 64;
    return text_of(
        "ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\n%schain:\n"
        "- source: {bits: %d, users: %d}\n%s- modulator: %s\n- spreader: {type: ds, %s}\n"
        "- channel: %s\n- despreader: %s\n%s",
        link.ebn0_db, n_frames, n_frames,
        link.passes ? text_of("iterate: {passes: %d, from: despreader}\n", link.passes) : "",
        link.bits ? link.bits : 6, link.users ? link.users : 1,
        link.passes ? "- encoder: {type: convolutional, feedforward: [7, 5]}\n"
                      "- interleaver: {type: random, per_frame: true}\n"
                    : "",
        link.modulator ? link.modulator : "bpsk", link.spreader,
        link.channel ? link.channel : "awgn", despreader, ending);
}

static const ll_result *result_of(uplink link, const char *despreader) {
    return run_point(text_for(link, despreader, link.passes ? "- decoder: bcjr" : ""));
}

/* Of the last user that is served, in the last pass. */
static const tapped_port *llrs_of(uplink link, const char *despreader) {
    run_point(text_for(
        link, despreader,
        text_of("- demodulator: {}\n- receive-tap: {name: llrs}\n%s",
                link.passes ? "- deinterleaver: random\n- decoder: {type: bcjr, precision: float}"
                            : "")));
    return tapped("llrs");
}

static void assert_same_llrs(const tapped_port *seen, const tapped_port *expected, size_t every) {
    double total = 0;
    for (size_t frame = 0; frame < seen->n_frames; frame += every) {
        for (size_t i = 0; i < seen->n_values; i++) {
            const double complex llr = value_at(expected, frame, i);
            assert_near(value_at(seen, frame, i), llr, 5e-3 + 2e-3 * cabs(llr));
            total += cabs(llr);
        }
    }
    ck_assert_double_gt(total, (double)seen->n_values / 2);
}

static void assert_like_textbook(uplink link, const char *despreader, const char *rule) {
    const size_t every = link.bits > 20 ? 64 : 9;
    add_component(&textbook_detector);
    const tapped_port *seen = llrs_of(link, despreader);
    assert_same_llrs(
        seen, llrs_of(link, text_of("{type: textbook, rule: %s, every: %zu}", rule, every)), every);
}

/* Those of 63 chips work from the codes' correlations. The last is cut into three segments. */
static const uplink separable[] = {
    {.spreader = "length: 7, users: 4, interferer_db: [10, -5, 20]"},
    {QPSK, "length: 7", "{type: rayleigh, doppler: 0, antennas: 2}", .users = 5},
    {QAM16, "length: 1", "{type: rice, k: 1, antennas: 4}", .users = 3, .bits = 12, .ebn0_db = 4},
    {.spreader = "length: 7, users: 3, asynchronous: true"},
    {PSK8, "code: random, length: 8, asynchronous: true", .users = 2, .bits = 12, .ebn0_db = 6},
    {NULL, "code: walsh, length: 8", ECHOES, .users = 3, .ebn0_db = 3},
    {QPSK, "code: random, length: 4, users: 3, asynchronous: true", LONG_ECHOES, .bits = 12},
    {NULL, "length: 7, asynchronous: true", LONG_ECHOES, .users = 2, .bits = 1},
    {QPSK, "length: 63, users: 3, asynchronous: true", .bits = 12},
    {NULL, "length: 63, asynchronous: true", "{type: multipath, paths: 2, antennas: 2}", .users = 2,
     .bits = 12},
    {NULL, "length: 63", "{type: multipath, delays: [0, 70]}", .users = 3},
    {NULL, "length: 31, asynchronous: true", ECHOES, .users = 12, .bits = 22, .ebn0_db = 4}};

START_TEST(the_decorrelator_is_the_inverse_of_the_whole_frames_matrix) {
    assert_like_textbook(separable[_i], "decorrelator", "zf");
}
END_TEST

START_TEST(mmse_is_the_gaussian_posterior_of_the_whole_frame) {
    assert_like_textbook(separable[_i], "mmse", "mmse");
}
END_TEST

static const uplink looped[] = {
    {NULL, "code: random, length: 4", .users = 6, .passes = 3, .ebn0_db = 3},
    {QPSK, "length: 1", "{type: rayleigh, antennas: 2}", .users = 3, .passes = 2, .ebn0_db = 2},
    {NULL, "code: random, length: 2, interferer_db: [40, 0]", .users = 3, .passes = 2,
     .ebn0_db = 3},
    {NULL, "length: 7", .users = 7, .passes = 3, .ebn0_db = 1},
    {QAM16, "code: random, length: 3, asynchronous: true", LONG_ECHOES, .users = 2, .passes = 2,
     .ebn0_db = 2},
    {NULL, "length: 7, users: 2, asynchronous: true", ECHOES, .passes = 2, .ebn0_db = 3}};

START_TEST(mmse_with_priors_is_the_posterior_without_the_symbols_own) {
    assert_like_textbook(looped[_i], "mmse", "mmse");
}
END_TEST

static const uplink enumerable[] = {
    {.spreader = "length: 7, users: 5, interferer_db: [60, 3, -3, 0]", .ebn0_db = 3},
    {NULL, "code: random, length: 2", .users = 7, .passes = 2, .ebn0_db = 6},
    {NULL, "length: 1", "{type: rayleigh, antennas: 2}", .users = 5, .passes = 2, .ebn0_db = 2},
    {PSK8, "code: random, length: 2", "rayleigh", .users = 3, .bits = 7, .ebn0_db = 10},
    {QAM16, "length: 1", "{type: rayleigh, antennas: 2}", .users = 2, .passes = 3, .ebn0_db = 3},
    {QPSK, "code: random, length: 3, users: 3", .passes = 2, .ebn0_db = 3}};

START_TEST(optimal_equals_enumeration) {
    assert_like_textbook(enumerable[_i], "optimal", "map");
}
END_TEST

/* Shifts of an m-sequence of N chips have R = (1 + 1/N) I - 1/N, so with 6 users of 7 chips the
 * first entry of its inverse is 21/16. */
START_TEST(the_decorrelators_ber_is_the_same_at_any_interferer_power) {
    static const int levels_db[] = {-100, 0, 30, 100};
    const uplink link = {
        .spreader =
            text_of("code: m-sequence, length: 7, users: 6, interferer_db: %d", levels_db[_i]),
        .bits = 200,
        .frames = 512,
        .ebn0_db = 3};
    assert_ber_is(result_of(link, "decorrelator"), q_function(sqrt(2 * pow(10, 0.3) * 16 / 21)));
}
END_TEST

/* Three users on four random chips. With the first all +1, each pair of other codes is as likely.
 * If the first lies in their span, nothing is known of its bit. */
START_TEST(the_decorrelator_guesses_where_random_codes_depend_on_one_another) {
    double ber = 0;
    for (unsigned codes = 0; codes < 256; codes++) {
        const double a = 1 - __builtin_popcount(codes & 15) / 2.0;
        const double b = 1 - __builtin_popcount(codes >> 4) / 2.0;
        const double c = 1 - __builtin_popcount((codes ^ codes >> 4) & 15) / 2.0;
        const double lost = c * c == 1 ? a * a : (a * a + b * b - 2 * a * b * c) / (1 - c * c);
        ber += q_function(sqrt(2 * pow(10, 0.8) * fmax(1 - lost, 0))) / 256;
    }
    const uplink link = {.spreader = "code: random, length: 4, users: 3, interferer_db: [40, 7]",
                         .bits = 200,
                         .frames = 512,
                         .ebn0_db = 8};
    assert_ber_is(result_of(link, "decorrelator"), ber);
}
END_TEST

START_TEST(zero_forcing_of_k_users_on_n_antennas_has_the_diversity_n_less_k_plus_1) {
    const int n_users = 2 + _i;
    const double means[] = {1, 1, 1};
    const uplink link = {_i % 2 ? QPSK : NULL, "length: 1", "{type: rayleigh, antennas: 4}",
                         .users = n_users,     .bits = 200, .frames = 512};
    assert_ber_is(result_of(link, "decorrelator"), diversity_ber(means, (size_t)(5 - n_users)));
}
END_TEST

START_TEST(with_orthogonal_users_every_detector_gives_the_rakes_llrs) {
    const uplink link = {QPSK, "code: walsh, length: 4, interferer_db: 10",
                         "{type: rayleigh, antennas: 2}", .users = 4};
    const tapped_port *seen = llrs_of(link, detectors[_i]);
    assert_same_llrs(seen, llrs_of(link, "rake"), 1);
}
END_TEST

/* Their decisions on users 30 dB stronger are right, so nothing of those is left. */
START_TEST(cancellers_reach_the_ber_of_one_user_beside_much_stronger_ones) {
    const uplink link = {
        .spreader = _i / 2 ? "length: 31, users: 3, interferer_db: [30, 80], asynchronous: true"
                           : "length: 7, users: 3, interferer_db: [30, 80]",
        .bits = 100,
        .frames = 768,
        .ebn0_db = 2};
    assert_ber_is(result_of(link, _i % 2 ? "sic" : "{type: pic, stages: 3}"),
                  q_function(sqrt(2 * pow(10, 0.2))));
}
END_TEST

/* Over the one dimension, what the others leave is the sum of their variances in both. */
START_TEST(with_one_chip_and_priors_matched_filters_are_the_mmse_filter) {
    const uplink link = {NULL, "length: 1", .users = 3, .passes = 3, .ebn0_db = 8};
    const tapped_port *seen = llrs_of(link, "{type: pic, stages: 0}");
    assert_same_llrs(seen, llrs_of(link, "mmse"), 1);
}
END_TEST

START_TEST(each_stage_of_pic_lowers_the_ber) {
    const uplink link = {
        .spreader = "code: random, length: 32, users: 16", .bits = 50, .frames = 256, .ebn0_db = 7};
    measured last = ber_of(result_of(link, "rake"));
    assert_agree(ber_of(result_of(link, "{type: pic, stages: 0}")), last, 0, last.value / 4);
    for (int stages = 1; stages <= 2; stages++) {
        const measured ber = ber_of(result_of(link, text_of("{type: pic, stages: %d}", stages)));
        ck_assert_double_lt(ber.value + TOLERATED_DEVIATIONS * hypot(ber.error, last.error),
                            last.value);
        last = ber;
    }
}
END_TEST

static const uplink example = {
    NULL,        "code: random, length: 8", .users = PLAIN_USERS, .bits = PLAIN_BITS, .frames = 256,
    .ebn0_db = 4};

/* From 200 frames of a NumPy program with exact BCJR. */
START_TEST(twelve_users_on_eight_chips_come_close_to_one) {
    static const struct {
        int passes;
        measured ber;
    } rows[] = {{1, {1.363e-1, 6.3e-4}}, {2, {6.190e-2, 6.7e-4}}, {8, {8.775e-4, 4.6e-5}}};
    uplink link = example;
    link.passes = rows[_i].passes;
    assert_agree(ber_of(result_of(link, "mmse")), rows[_i].ber, 0,
                 rows[_i].ber.value * (_i < 2 ? 0.15 : 0.9));
}
END_TEST

START_TEST(the_loop_agrees_with_a_plain_program) {
    uplink link = example;
    link.passes = 3;
    tally plain = {0};
    uint64_t random_state = 1;
    for (int frame = 0; frame < 60; frame++) {
        int errors[PLAIN_USERS];
        double sum = 0;
        plain_multiuser_frame(link.ebn0_db, link.passes, frame % 8 == 0, &random_state, errors);
        for (int user = 0; user < PLAIN_USERS; user++) {
            sum += errors[user];
        }
        add_sample(&plain, sum / PLAIN_USERS / PLAIN_BITS);
    }
    assert_agree(ber_of(result_of(link, "mmse")), mean_of(&plain), 0, mean_of(&plain).value / 2);
}
END_TEST

/* So the signatures are the very ones that the spreader and the channel made. */
START_TEST(without_noise_no_user_has_an_error) {
    run_point(text_of("ebn0_db: 60\nuntil: {max_frames: 64}\nchain: [source: {bits: 40, users: 4}, "
                      "transmit-tap: {name: bits}, modulator: %s, spreader: {type: ds, %s, "
                      "asynchronous: true}, channel: %s, "
                      "despreader: decorrelator, demodulator: {}, receive-tap: {name: llrs}]",
                      _i % 2 ? QAM16 : "bpsk", _i / 2 ? "length: 31" : "code: random, length: 9",
                      LONG_ECHOES));
    for (size_t i = 0; i < (size_t)64 * 40; i++) {
        const float llr = tapped("llrs")->values[i];
        ck_assert_float_gt(tapped("bits")->values[i] != 0 ? -llr : llr, 1000);
    }
}
END_TEST

/* So each hands the estimator the same priors, and weighs its variances in the same way. */
START_TEST(after_pilots_in_a_loop_detectors_agree_if_users_are_orthogonal) {
    const char *yaml[2];
    for (size_t i = 0; i < 2; i++) {
        yaml[i] = text_of("ebn0_db: 4\nuntil: {max_frames: 64}\niterate: {passes: 2}\nchain: "
                          "[source: {bits: 30, users: 2}, "
                          "encoder: {type: convolutional, feedforward: [7, 5]}, modulator: " QPSK
                          ", spreader: {type: ds, code: walsh, length: 2}, "
                          "channel: {type: rayleigh, doppler: 0.01}, estimator: pilot, despreader: "
                          "%s, demodulator: {}, "
                          "receive-tap: {name: llrs}, decoder: {type: bcjr, precision: float}]",
                          i ? detectors[_i] : "mmse");
    }
    run_point(yaml[0]);
    const tapped_port *expected = tapped("llrs");
    run_point(yaml[1]);
    assert_same_llrs(tapped("llrs"), expected, 1);
}
END_TEST

/* An estimator's variance is in the detector's gain already. */
START_TEST(no_variance_of_the_pilots_outlasts_a_detector) {
    const uplink link = {NULL, "length: 7", "{type: rayleigh, doppler: 0.01}\n- estimator: pilot",
                         .users = 2};
    assert_refused(
        text_for(link, "mmse", "- receive-tap: {name: x, port: variance}\n- demodulator: {}"),
        "needs the port \"variance\"");
}
END_TEST

START_TEST(detectors_count_alike_on_every_instruction_set) {
    const bool is_optimal = _i == 4;
    const char *despreader = detectors[_i];
    uplink link = {QPSK,        "length: 7", "{type: rayleigh, doppler: 0}",
                   .users = 3,  .bits = 20,  .frames = 128,
                   .ebn0_db = 4};
    assert_same_on_every_isa(text_for(link, despreader, "- sink: users"));
    link.spreader = is_optimal ? "length: 1" : "code: random, length: 5, asynchronous: true";
    link.channel = is_optimal ? "{type: rayleigh, antennas: 2}" : ECHOES;
    assert_same_on_every_isa(text_for(link, despreader, "- sink: users"));
}
END_TEST

START_TEST(what_a_detector_cannot_do_is_refused) {
    static const struct {
        uplink link;
        const char *despreader, *words;
    } cases[] = {
        {{.spreader = "users: 3", .users = 2}, "mmse", "it has 3 users, but the source has 2"},
        {{.spreader = "users: 2, model: gaussian"}, "pic", "the spreader \"ds\" sends none"},
        {{.spreader = "length: 7, users: 8"}, "decorrelator", "chips times antennas, which is 7"},
        {{.spreader = "users: 2, asynchronous: true"}, "optimal", "is asynchronous"},
        {{.spreader = "users: 2", .channel = ECHOES}, "optimal", "\"multipath\" has echoes"},
        {{QAM16, "users: 5", .bits = 8}, "optimal", "use at most 4 users"},
        {{NULL, "length: 1, users: 9", "{type: multipath, delays: [0, 500]}", .bits = 900},
         "mmse",
         "overlaps 4508 others"},
        {{NULL, "users: 2", "{type: rayleigh, doppler: 0.01}\n- estimator: wiener", .bits = 8},
         "sic",
         "has already used the true magnitudes"},
        {{NULL, "users: 2", "{type: rayleigh, antennas: 2}\n- combiner: selection", .bits = 8},
         "mmse",
         "has joined the antennas"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(text_for(cases[i].link, cases[i].despreader, ""), cases[i].words);
    }
}
END_TEST

SUITE(multiuser) {
    tcase_add_loop_test(quick, the_decorrelator_is_the_inverse_of_the_whole_frames_matrix, 0,
                        LL_COUNT(separable) - 1);
    tcase_add_loop_test(quick, mmse_is_the_gaussian_posterior_of_the_whole_frame, 0,
                        LL_COUNT(separable));
    tcase_add_loop_test(quick, mmse_with_priors_is_the_posterior_without_the_symbols_own, 0,
                        LL_COUNT(looped));
    tcase_add_loop_test(quick, optimal_equals_enumeration, 0, LL_COUNT(enumerable));
    tcase_add_loop_test(long_runs, the_decorrelators_ber_is_the_same_at_any_interferer_power, 0, 4);
    tcase_add_loop_test(
        long_runs, zero_forcing_of_k_users_on_n_antennas_has_the_diversity_n_less_k_plus_1, 0, 3);
    tcase_add_loop_test(quick, with_orthogonal_users_every_detector_gives_the_rakes_llrs, 0,
                        LL_COUNT(detectors));
    tcase_add_loop_test(long_runs, cancellers_reach_the_ber_of_one_user_beside_much_stronger_ones,
                        0, 4);
    tcase_add_test(quick, with_one_chip_and_priors_matched_filters_are_the_mmse_filter);
    tcase_add_test(long_runs, the_decorrelator_guesses_where_random_codes_depend_on_one_another);
    tcase_add_test(long_runs, each_stage_of_pic_lowers_the_ber);
    tcase_add_loop_test(long_runs, twelve_users_on_eight_chips_come_close_to_one, 0, 3);
    tcase_add_test(long_runs, the_loop_agrees_with_a_plain_program);
    tcase_add_loop_test(quick, without_noise_no_user_has_an_error, 0, 4);
    tcase_add_loop_test(quick, detectors_count_alike_on_every_instruction_set, 0,
                        LL_COUNT(detectors));
    tcase_add_loop_test(quick, after_pilots_in_a_loop_detectors_agree_if_users_are_orthogonal, 2,
                        LL_COUNT(detectors));
    tcase_add_test(quick, no_variance_of_the_pilots_outlasts_a_detector);
    tcase_add_test(quick, what_a_detector_cannot_do_is_refused);
}
