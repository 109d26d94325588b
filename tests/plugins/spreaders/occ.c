#include "plugins/spreaders/links.h"

static const char *full_load(size_t flock) {
    return text_of("{type: occ, length: %zu, users: %zu}", flock * flock, flock);
}

/* [user][carrier][chip], +1 or -1, but for each other user's sign: one symbol shows its codes. */
static const int16_t *codes_of(size_t flock) {
    const size_t length = flock * flock;
    tap_link(
        (spread_link){.source = "zeros", .spreader = full_load(flock), .bits = 1, .frames = 1});
    ck_assert_uint_eq(count_values(tapped("sent")), length * length);
    int16_t *codes = test_memory(length * length, sizeof *codes);
    for (size_t i = 0; i < length * length; i++) {
        const double complex chip = value_at(tapped("sent"), 0, i) * pow((double)flock, 1.5);
        assert_near(cabs(chip), 1, 1e-6);
        codes[i % length * length + i / length] = creal(chip) > 0 ? 1 : -1;
    }
    return codes;
}

START_TEST(length_four_has_the_papers_codes) {
    const char *expected = "+++-+-++++-++---";
    const int16_t *codes = codes_of(2);
    for (size_t i = 0; i < 16; i++) {
        ck_assert_int_eq(codes[i] == codes[i / 8 * 8] ? '+' : '-', expected[i]);
    }
}
END_TEST

static int flock_correlation(const int16_t *a, const int16_t *b, size_t flock, size_t shift) {
    const size_t length = flock * flock;
    int sum = 0;
    for (size_t carrier = 0; carrier < flock; carrier++, a += length, b += length) {
        for (size_t i = 0; i + shift < length; i++) {
            sum += a[i] * b[i + shift];
        }
    }
    return sum;
}

/* Swapping the users covers the negative shifts. */
START_TEST(correlations_summed_over_a_flock_vanish_at_every_shift) {
    const size_t flock = (size_t)1 << _i;
    const size_t n_chips = flock * flock * flock;
    const int16_t *codes = codes_of(flock);
    for (size_t a = 0; a < flock; a++) {
        for (size_t b = 0; b < flock; b++) {
            for (size_t shift = 0; shift < flock * flock; shift++) {
                assert_near(
                    flock_correlation(codes + a * n_chips, codes + b * n_chips, flock, shift),
                    a == b && shift == 0 ? (double)n_chips : 0, 0);
            }
        }
    }
}
END_TEST

START_TEST(without_noise_users_and_symbols_do_not_disturb_one_another) {
    tap_link((spread_link){.modulator = "{type: qam, order: 64}",
                           .spreader = full_load((size_t)1 << _i),
                           .bits = (size_t)6 * 40,
                           .frames = 4,
                           .ebn0_db = 100});
    for (size_t i = 0; i < 160; i++) {
        assert_near(value_at(tapped("value"), i / 40, i % 40),
                    value_at(tapped("symbols"), i / 40, i % 40), 1e-4);
    }
}
END_TEST

START_TEST(a_full_load_leaves_the_error_rate_of_bpsk) {
    const ll_result *result = run_point(yaml_of((spread_link){
        .spreader = full_load((size_t)1 << _i), .bits = 2000, .frames = 64, .ebn0_db = 4}));
    assert_rate_is(result->bit_errors, result->bits, q_function(sqrt(2 * pow(10, 0.4))));
}
END_TEST

START_TEST(carriers_that_fade_as_one_and_stand_still_give_the_rayleigh_error_rate) {
    assert_ber_is(
        run_point(yaml_of((spread_link){.spreader = full_load(2),
                                        .channel = "{type: rayleigh, doppler: 0, carriers: common}",
                                        .despreader = _i ? "{combining: weighted}" : NULL,
                                        .bits = 8,
                                        .frames = 32768,
                                        .ebn0_db = 10})),
        diversity_ber((double[]){10}, 1));
}
END_TEST

START_TEST(both_receivers_are_the_sum_over_carriers_chips_and_paths) {
    const int16_t *codes = codes_of(4);
    tap_link((spread_link){.modulator = QPSK,
                           .spreader = full_load(4),
                           .channel = "{type: multipath, delays: [0, 3], powers_db: [0, -3]}",
                           .despreader = _i ? "{combining: weighted}" : "{combining: plain}",
                           .bits = 40,
                           .frames = 70});
    for (size_t i = 0; i < (size_t)70 * 20; i++) {
        double complex value = 0;
        double complex gain = 0;
        double weight_power = 0;
        for (size_t term = 0; term < 128; term++) {
            const size_t path = term % 2;
            const size_t carrier = term / 2 / 16;
            const size_t n = i % 20 + term / 2 % 16;
            const double complex g =
                value_at(tapped("fading"), i / 20, (n * 4 + carrier) * 2 + path);
            const double complex weight = conj(g) / (_i ? 1 : cabs(g));
            value += weight * codes[term >> 1] / 8 *
                     value_at(tapped("received"), i / 20, (n + 3 * path) * 4 + carrier);
            gain += weight * g / 64;
            weight_power += pow(cabs(weight), 2) / 64;
        }
        assert_near(value_at(tapped("value"), i / 20, i % 20), value / sqrt(weight_power), 1e-4);
        assert_near(value_at(tapped("gain"), i / 20, i % 20), gain / sqrt(weight_power), 1e-4);
    }
}
END_TEST

/* Of 7 symbols, the last has no partner on the second code. */
START_TEST(two_codes_take_the_symbols_in_turn_and_meet_the_same_gains) {
    const char *chips = "+++-+-++++-++---"; /* [code][carrier][chip] */
    tap_link((spread_link){.spreader = "{type: occ, codes: 2}",
                           .channel = "{type: rayleigh, doppler: 0.01}",
                           .bits = 7,
                           .ebn0_db = 120});
    ck_assert_uint_eq(tapped("received")->port.length, 4 + 3);
    for (size_t i = 0; i < (size_t)64 * 14; i++) {
        const size_t n = i % 14 / 2;
        double complex sum = 0;
        for (size_t symbol = 0; symbol < 7; symbol++) {
            const size_t chip = n - symbol / 2;
            const int sign = chip >= 4                                         ? 0
                             : chips[symbol % 2 * 8 + i % 2 * 4 + chip] == '+' ? 1
                                                                               : -1;
            sum += value_at(tapped("symbols"), i / 14, symbol) * sign / sqrt(8);
        }
        assert_near(value_at(tapped("received"), i / 14, i % 14),
                    sum * value_at(tapped("fading"), i / 14, i % 14), 1e-4);
    }
}
END_TEST

START_TEST(several_codes_leave_the_error_rate_of_bpsk) {
    static const char *const spreaders[] = {"{type: occ, codes: 2}",
                                            "{type: occ, length: 16, users: 2, codes: 2}",
                                            "{type: occ, length: 16, codes: 3}"};
    const ll_result *result = run_point(yaml_of(
        (spread_link){.spreader = spreaders[_i], .bits = 2003, .frames = 64, .ebn0_db = 4}));
    assert_rate_is(result->bit_errors, result->bits, q_function(sqrt(2 * pow(10, 0.4))));
}
END_TEST

SUITE(occ) {
    tcase_add_test(quick, two_codes_take_the_symbols_in_turn_and_meet_the_same_gains);
    tcase_add_loop_test(quick, several_codes_leave_the_error_rate_of_bpsk, 0, 3);
    tcase_add_test(quick, length_four_has_the_papers_codes);
    tcase_add_loop_test(quick, correlations_summed_over_a_flock_vanish_at_every_shift, 1, 4);
    tcase_add_loop_test(quick, without_noise_users_and_symbols_do_not_disturb_one_another, 1, 4);
    tcase_add_loop_test(quick, a_full_load_leaves_the_error_rate_of_bpsk, 1, 3);
    tcase_add_loop_test(
        quick, carriers_that_fade_as_one_and_stand_still_give_the_rayleigh_error_rate, 0, 2);
    tcase_add_loop_test(long_runs, both_receivers_are_the_sum_over_carriers_chips_and_paths, 0, 2);
    tcase_add_loop_test(long_runs, correlations_summed_over_a_flock_vanish_at_every_shift, 4, 5);
    tcase_add_loop_test(long_runs, without_noise_users_and_symbols_do_not_disturb_one_another, 4,
                        5);
    tcase_add_loop_test(long_runs, a_full_load_leaves_the_error_rate_of_bpsk, 3, 5);
}
