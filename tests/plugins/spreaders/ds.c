#include "plugins/spreaders/links.h"

/* [user][chip], +1 or -1, but for each other user's sign. */
static const int *codes_of(const char *code, size_t length, size_t n_users, size_t first_code) {
    tap_link((spread_link){
        .source = "zeros",
        .spreader = text_of("{type: ds, code: %s, length: %zu, users: %zu, first_code: %zu}", code,
                            length, n_users, first_code),
        .bits = 1,
        .frames = 1});
    int *codes = test_memory(n_users * length, sizeof *codes);
    for (size_t i = 0; i < n_users * length; i++) {
        const double complex chip = value_at(tapped("sent"), 0, i) * sqrt((double)length);
        assert_near(cabs(chip), 1, 1e-6);
        codes[i % n_users * length + i / n_users] = creal(chip) > 0 ? 1 : -1;
    }
    return codes;
}

static int periodic_correlation(const int *a, const int *b, size_t length, size_t shift) {
    int sum = 0;
    for (size_t i = 0; i < length; i++) {
        sum += a[i] * b[i + shift < length ? i + shift : i + shift - length];
    }
    return sum;
}

/* The whole family if it is short, or else its last codes: a shift, u and v. */
START_TEST(gold_correlations_take_their_three_values) {
    static const int degrees[] = {3, 5, 6, 7, 9, 10, 11};
    const size_t length = (1U << degrees[_i]) - 1;
    const int bound = 1 + (1 << (degrees[_i] + 2) / 2);
    const size_t n_codes = length < 100 ? length + 2 : 3;
    const int **codes = test_memory(n_codes, sizeof *codes);
    for (size_t k = 0; k < n_codes; k++) {
        codes[k] = codes_of("gold", length, 1, length + 1 - k);
    }
    size_t counts[3] = {0};
    size_t n_all = 0;
    for (size_t a = 0; a < n_codes; a++) {
        for (size_t b = a; b < n_codes; b++) {
            for (size_t shift = a == b; shift < length; shift++, n_all++) {
                const int sum = periodic_correlation(codes[a], codes[b], length, shift);
                counts[0] += sum == -bound;
                counts[1] += sum == -1;
                counts[2] += sum == bound - 2;
            }
        }
    }
    ck_assert_uint_eq(counts[0] + counts[1] + counts[2], n_all);
    ck_assert(counts[0] && counts[1] && counts[2]);
}
END_TEST

START_TEST(an_m_sequence_correlates_to_minus_one_with_its_shifts_and_other_users) {
    for (size_t length = 3; length < 4096; length = 2 * length + 1) {
        const int *codes = codes_of("m-sequence", length, 3, 0);
        for (size_t shift = 1; shift < length; shift++) {
            assert_near(periodic_correlation(codes, codes, length, shift), -1, 0);
        }
        ck_assert_int_eq(abs(periodic_correlation(codes, codes + length, length, 0)), 1);
        ck_assert_int_eq(abs(periodic_correlation(codes, codes + 2 * length, length, 0)), 1);
    }
}
END_TEST

START_TEST(walsh_and_ovsf_codes_come_in_their_own_orders) {
    static const char *const expected[] = {"+++++-+-++--+--+", "++++++--+-+-+--+"};
    const int *codes = codes_of(_i ? "ovsf" : "walsh", 4, 4, 0);
    for (size_t i = 0; i < 16; i++) {
        ck_assert_int_eq(codes[i] == codes[i / 4 * 4] ? '+' : '-', expected[_i][i]);
    }
}
END_TEST

START_TEST(other_users_send_uniform_symbols_of_the_same_constellation) {
    tap_link((spread_link){.modulator = "{type: qam, order: 16}",
                           .spreader = "{type: ds, code: walsh, length: 4, users: 3, "
                                       "interferer_db: [20, -20]}",
                           .bits = 400});
    const tapped_port *sent = tapped("sent");
    uint64_t counts[16] = {0};
    uint64_t n_alike = 0;
    for (size_t i = 0; i < 6400; i++) {
        size_t labels[2];
        for (size_t other = 0; other < 2; other++) {
            const double complex x = value_at(sent, i / 100, i % 100 * 12 + 1 + other) * 2 *
                                     sqrt(10) * (other ? 10 : .1);
            const double complex level = (x + 3 + 3 * I) / 2;
            labels[other] = (size_t)(4 * lround(creal(level)) + lround(cimag(level))) % 16;
            assert_near(level, (double)(labels[other] >> 2) + I * (labels[other] & 3), 1e-4);
            counts[labels[other]]++;
        }
        n_alike += labels[0] == labels[1];
    }
    for (size_t label = 0; label < 16; label++) {
        assert_rate_is(counts[label], 12800, 1.0 / 16);
    }
    assert_rate_is(n_alike, 6400, 1.0 / 16);
}
END_TEST

enum {
    FITTED_LENGTH = 31,
    FITTED_CHIPS = 3 * FITTED_LENGTH
};

/* Fits the second user's samples by a x[n - delay] + b x[n - delay - 1], where x spreads `bits`
 * from the symbol before the frame on. Gives the energy that is left. */
static double fit(size_t frame, const int *code, size_t delay, unsigned bits,
                  double complex ab[2]) {
    const tapped_port *sent = tapped("sent");
    double complex on_time = 0;
    double complex late = 0;
    double overlap = 0;
    double energy = 0;
    for (size_t n = 0; n < FITTED_CHIPS; n++) {
        int x[2];
        for (size_t back = 0; back < 2; back++) {
            const size_t place = FITTED_LENGTH + n - delay - back;
            x[back] = code[place % FITTED_LENGTH] * (bits >> place / FITTED_LENGTH & 1 ? -1 : 1);
        }
        const double complex sample = value_at(sent, frame, 2 * n + 1) * sqrt(FITTED_LENGTH);
        on_time += sample * x[0];
        late += sample * x[1];
        overlap += x[0] * x[1];
        energy += creal(sample * conj(sample));
    }
    const double determinant = FITTED_CHIPS * FITTED_CHIPS - overlap * overlap;
    ab[0] = (FITTED_CHIPS * on_time - overlap * late) / determinant;
    ab[1] = (FITTED_CHIPS * late - overlap * on_time) / determinant;
    return energy - creal(conj(ab[0]) * on_time + conj(ab[1]) * late);
}

START_TEST(an_asynchronous_user_is_its_code_at_a_uniform_delay_and_phase) {
    const int *code = codes_of("gold", FITTED_LENGTH, 1, 1);
    tap_link((spread_link){.spreader = "{type: ds, length: 31, users: 2, asynchronous: true}",
                           .bits = 3,
                           .frames = 256});
    tally waves[3][4] = {0};
    for (size_t frame = 0; frame < 256; frame++) {
        double complex ab[2];
        size_t guess = 0;
        while (fit(frame, code, guess / 8, guess % 8, ab) > 1e-8) {
            ck_assert_msg(++guess < (size_t)8 * FITTED_LENGTH, "no delay fits frame %zu", frame);
        }
        assert_near(cabs(ab[0] + ab[1]), 1, 1e-4);
        assert_near(cabs(ab[0]) + cabs(ab[1]), 1, 1e-4);
        /* Data hide half a turn of the phase. */
        const double turns[] = {cabs(ab[1]), ((double)(guess >> 3) + cabs(ab[1])) / FITTED_LENGTH,
                                carg(ab[0] + ab[1]) / M_PI};
        for (size_t i = 0; i < 12; i++) {
            const double angle = 2 * M_PI * turns[i / 4] * (i & 2 ? 2 : 1);
            add_sample(&waves[i / 4][i % 4], i & 1 ? sin(angle) : cos(angle));
        }
    }
    for (size_t i = 0; i < 12; i++) {
        assert_mean_near(&waves[i / 4][i % 4], 0, 0, 0.2);
    }
}
END_TEST

START_TEST(synchronous_walsh_users_leave_the_error_rate_of_bpsk) {
    const ll_result *result = run_point(yaml_of(
        (spread_link){.spreader = text_of("{type: ds, code: walsh, length: 8, users: %d}", _i),
                      .bits = 500,
                      .frames = 512,
                      .ebn0_db = 4}));
    assert_rate_is(result->bit_errors, result->bits, q_function(sqrt(2 * pow(10, 0.4))));
}
END_TEST

/* Its codes correlate by -1 / 7, so the other user adds or takes 10^(12 / 20) / 7. */
START_TEST(one_strong_interferer_gives_the_mean_of_two_q_functions) {
    const ll_result *result = run_point(yaml_of((spread_link){
        .spreader = "{type: ds, code: m-sequence, length: 7, users: 2, interferer_db: 12}",
        .bits = 500,
        .frames = 512,
        .ebn0_db = 6}));
    const double distance = sqrt(2 * pow(10, 0.6));
    const double leak = pow(10, 0.6) / 7;
    assert_rate_is(result->bit_errors, result->bits,
                   (q_function(distance * (1 + leak)) + q_function(distance * (1 - leak))) / 2);
}
END_TEST

/* Pursley's approximation holds for many users, and error rates that are not small. */
START_TEST(asynchronous_random_codes_meet_the_gaussian_approximation) {
    const int n_users = _i & 1 ? 20 : 10;
    const double ebn0_db = _i & 1 ? 8 : 4;
    const ll_result *result = run_point(yaml_of((spread_link){
        .spreader = text_of(
            "{type: ds, code: random, length: 31, users: %d, asynchronous: true, model: %s}",
            n_users, _i & 2 ? "gaussian" : "chips"),
        .bits = 32,
        .frames = 8192,
        .ebn0_db = ebn0_db}));
    assert_ber_is(result,
                  q_function(1 / sqrt((n_users - 1) / (3.0 * 31) + pow(10, -ebn0_db / 10) / 2)));
}
END_TEST

SUITE(ds) {
    tcase_add_loop_test(quick, gold_correlations_take_their_three_values, 0, 7);
    tcase_add_test(quick, an_m_sequence_correlates_to_minus_one_with_its_shifts_and_other_users);
    tcase_add_loop_test(quick, walsh_and_ovsf_codes_come_in_their_own_orders, 0, 2);
    tcase_add_test(quick, other_users_send_uniform_symbols_of_the_same_constellation);
    tcase_add_test(quick, an_asynchronous_user_is_its_code_at_a_uniform_delay_and_phase);
    tcase_add_loop_test(quick, synchronous_walsh_users_leave_the_error_rate_of_bpsk, 1, 3);
    tcase_add_loop_test(long_runs, synchronous_walsh_users_leave_the_error_rate_of_bpsk, 3, 9);
    tcase_add_test(quick, one_strong_interferer_gives_the_mean_of_two_q_functions);
    tcase_add_loop_test(long_runs, asynchronous_random_codes_meet_the_gaussian_approximation, 0, 4);
}
