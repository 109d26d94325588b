#include "plugins/spreaders/links.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdatomic.h>

enum {
    LENGTH = 8,
    N_SUBCARRIERS = 24,
    PER_BLOCK = N_SUBCARRIERS / LENGTH,
    N_PATHS = 4,
    N_USERS = 6
};

static const char *const rules[] = {"mrc", "egc", "zf", "mmse"};

static spread_link faded_link(size_t prefix, bool is_adjacent, size_t rule, double ebn0_db) {
    return (spread_link){
        .spreader =
            text_of("{type: mc, length: 8, subcarriers: 24, prefix: %zu, users: 6, mapping: %s}",
                    prefix, is_adjacent ? "adjacent" : "interleaved"),
        .channel = "{type: multipath, delays: [0, 2, 4, 6], powers_db: [0, 0, 0, 0]}",
        .despreader = text_of("{combining: %s}", rules[rule]),
        .ebn0_db = ebn0_db,
        .is_nominal = true};
}

static double complex turn(size_t k, size_t n) {
    static double complex roots[N_SUBCARRIERS];
    const size_t i = k * n % N_SUBCARRIERS;
    if (roots[i] == 0) {
        roots[i] = cexp(-2 * M_PI * I * (double)i / N_SUBCARRIERS);
    }
    return roots[i];
}

static double complex response_at(const double complex *gains, size_t subcarrier) {
    double complex sum = 0;
    for (size_t path = 0; path < N_PATHS; path++) {
        sum += gains[path] * turn(subcarrier, 2 * path);
    }
    return sum;
}

static void read_gains(size_t frame, size_t block, double complex *gains) {
    for (size_t path = 0; path < N_PATHS; path++) {
        gains[path] = value_at(tapped("fading"), frame, block * N_PATHS + path);
    }
}

static double complex subcarrier_of(const char *tap, size_t frame, size_t start, size_t k) {
    double complex sum = 0;
    for (size_t n = 0; n < N_SUBCARRIERS; n++) {
        sum += value_at(tapped(tap), frame, start + n) * turn(k, n);
    }
    return sum / sqrt(N_SUBCARRIERS);
}

/* The largest gap between what arrives on a subcarrier and its response times what was sent. */
static double departure_from_model(size_t prefix) {
    tap_link(faded_link(prefix, false, 0, 100));
    double worst = 0;
    for (size_t i = 0; i < 64; i++) {
        const size_t block = i % 11;
        const size_t start = block * (N_SUBCARRIERS + prefix) + prefix;
        double complex gains[N_PATHS];
        read_gains(i, block, gains);
        for (size_t k = 0; k < N_SUBCARRIERS; k++) {
            worst = fmax(worst, cabs(subcarrier_of("received", i, start, k) -
                                     response_at(gains, k) * subcarrier_of("sent", i, start, k)));
        }
    }
    return worst;
}

START_TEST(subcarriers_stay_apart_just_while_the_prefix_covers_the_echoes) {
    ck_assert_double_lt(departure_from_model(N_SUBCARRIERS), 1e-4);
    ck_assert_double_lt(departure_from_model(6), 1e-4);
    ck_assert_double_gt(departure_from_model(5), 0.1);
}
END_TEST

/* The per-subcarrier model of one symbol: what each user's symbol adds to the value, and the
 * deviation of the real part of the noise. */
typedef struct model {
    double shares[N_USERS];
    double deviation;
} model;

static model model_of(const double complex *gains, size_t place, bool is_adjacent, size_t rule,
                      double n0) {
    static const char *const walsh[N_USERS] = {"++++++++", "+-+-+-+-", "++--++--",
                                               "+--++--+", "++++----", "+-+--+-+"};
    model symbol = {0};
    double weight_power = 0;
    for (size_t i = 0; i < LENGTH; i++) {
        const double complex h =
            response_at(gains, is_adjacent ? place * LENGTH + i : i * PER_BLOCK + place);
        const double power = creal(h * conj(h));
        const double divisors[] = {1, sqrt(power), power, power + n0 * LENGTH / N_USERS};
        const double complex weight = conj(h) / divisors[rule];
        weight_power += creal(weight * conj(weight)) / LENGTH;
        for (size_t user = 0; user < N_USERS; user++) {
            symbol.shares[user] += creal(weight * h) * (walsh[user][i] == '+' ? 1 : -1) / LENGTH;
        }
    }
    symbol.deviation = sqrt(weight_power * n0 / 2);
    return symbol;
}

START_TEST(each_combiner_reports_the_models_signal_to_interference_ratio) {
    tap_link(faded_link(6, _i & 1, (size_t)_i / 2, 10));
    for (size_t i = 0; i < (size_t)64 * 32; i++) {
        double complex gains[N_PATHS];
        read_gains(i / 32, i % 32 / PER_BLOCK, gains);
        const model symbol = model_of(gains, i % 32 % PER_BLOCK, _i & 1, (size_t)_i / 2, 0.1);
        double disturbance = symbol.deviation * symbol.deviation;
        for (size_t user = 1; user < N_USERS; user++) {
            disturbance += symbol.shares[user] * symbol.shares[user];
        }
        const double complex gain = value_at(tapped("gain"), i / 32, i % 32);
        assert_near(2 * gain * gain / value_at(tapped("variance"), i / 32, i % 32) * disturbance /
                        pow(symbol.shares[0], 2),
                    1, 2e-3);
    }
}
END_TEST

START_TEST(each_combiner_has_the_error_rate_of_the_per_subcarrier_model) {
    const double ebn0_db = 5;
    const double n0 = pow(10, -ebn0_db / 10);
    tally errors = {0};
    for (size_t trial = 0; trial < 30000; trial++) {
        double complex gains[N_PATHS];
        for (size_t path = 0; path < N_PATHS; path++) {
            gains[path] = (random_normal() + I * random_normal()) / sqrt(2 * N_PATHS);
        }
        const model symbol = model_of(gains, trial % PER_BLOCK, _i & 1, (size_t)_i / 2, n0);
        double value = symbol.shares[0];
        for (size_t user = 1; user < N_USERS; user++) {
            value += random_below(2) ? symbol.shares[user] : -symbol.shares[user];
        }
        add_sample(&errors, q_function(value / symbol.deviation));
    }
    spread_link link = faded_link(6, _i & 1, (size_t)_i / 2, ebn0_db);
    link.bits = 96;
    link.frames = 2048;
    const measured expected = mean_of(&errors);
    assert_agree(ber_of(run_point(yaml_of(link))), expected, 0, 0.08 * expected.value);
}
END_TEST

START_TEST(the_error_rate_rises_as_the_prefix_shrinks) {
    double last_high = 0;
    for (int prefix = 6; prefix >= 0; prefix -= 3) {
        spread_link link = faded_link((size_t)prefix, false, 3, 20);
        link.modulator = QPSK;
        link.bits = 192;
        link.frames = 512;
        const ll_interval ber = run_point(yaml_of(link))->ber;
        ck_assert_double_gt(ber.low, 1.5 * last_high);
        last_high = ber.high;
    }
}
END_TEST

/* 500 symbols take 32 OFDM symbols of 16. */
START_TEST(over_awgn_only_prefix_and_padding_cost_energy) {
    const bool is_nominal = _i & 1;
    const ll_result *result = run_point(yaml_of((spread_link){
        .spreader = text_of("{type: mc, length: 32, subcarriers: 512, prefix: 128, users: %d}",
                            _i & 2 ? 32 : 1),
        .bits = 500,
        .frames = 256,
        .ebn0_db = 4,
        .is_nominal = is_nominal}));
    assert_rate_is(result->bit_errors, result->bits,
                   q_function(sqrt(2 * pow(10, 0.4) * (is_nominal ? 1 : 500 / (1.25 * 512)))));
}
END_TEST

static void *make_plans(void *must_stop) {
    static fftwf_complex values[512];
    for (int length = 0; !atomic_load((atomic_bool *)must_stop); length = (length + 1) % 500) {
        fftwf_destroy_plan(
            fftwf_plan_dft_1d(length + 2, values, values, FFTW_FORWARD, FFTW_ESTIMATE));
    }
    return NULL;
}

START_TEST(a_program_may_make_plans_of_its_own_during_a_run) {
    const char *yaml = yaml_of((spread_link){.spreader = "{type: mc, length: 4, subcarriers: 96}",
                                             .bits = 48,
                                             .frames = 64,
                                             .ebn0_db = 0});
    const uint64_t expected = run_point(yaml)->bit_errors;
    atomic_bool must_stop = false;
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, make_plans, &must_stop), 0);
    for (int i = 0; i < 50; i++) {
        ck_assert_uint_eq(run_point(yaml)->bit_errors, expected);
    }
    must_stop = true;
    ck_assert_int_eq(pthread_join(thread, NULL), 0);
}
END_TEST

SUITE(mc) {
    tcase_add_test(long_runs, a_program_may_make_plans_of_its_own_during_a_run);
    tcase_add_test(quick, subcarriers_stay_apart_just_while_the_prefix_covers_the_echoes);
    tcase_add_loop_test(quick, each_combiner_reports_the_models_signal_to_interference_ratio, 0, 8);
    tcase_add_test(quick, the_error_rate_rises_as_the_prefix_shrinks);
    tcase_add_loop_test(quick, over_awgn_only_prefix_and_padding_cost_energy, 3, 4);
    tcase_add_loop_test(long_runs, over_awgn_only_prefix_and_padding_cost_energy, 0, 3);
    tcase_add_loop_test(long_runs, each_combiner_has_the_error_rate_of_the_per_subcarrier_model, 0,
                        8);
}
