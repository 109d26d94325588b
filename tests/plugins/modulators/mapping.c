#include "plugins/modulators/links.h"

static const char awgn[] = "- channel: awgn\n";

START_TEST(symbols_are_the_points_of_their_labels) {
    const scheme s = schemes[_i];
    const double complex *points = points_of(s);
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        run_point(link_of(s, 53 * s.n_bits, "esn0_db: 0", 64, awgn));
        double worst = 0;
        for (size_t i = 0; i < (size_t)53 * 64; i++) {
            size_t label = 0;
            for (size_t bit = 0; bit < s.n_bits; bit++) {
                label = 2 * label + (size_t)tapped("bits")->values[i * s.n_bits + bit];
            }
            worst = fmax(worst, cabs(sample_of(tapped("x"), i) - points[label]));
        }
        ck_assert_double_lt(worst, 5e-7);
    }
}
END_TEST

START_TEST(nearest_points_differ_in_one_bit) {
    for (const scheme *s = schemes; s < schemes + N_SCHEMES; s++) {
        const double complex *points = points_of(*s);
        const size_t order = (size_t)1 << s->n_bits;
        const size_t label = random_below(order);
        double nearest = INFINITY;
        for (size_t other = 0; other < order; other++) {
            nearest = other == label ? nearest : fmin(nearest, cabs(points[other] - points[label]));
        }
        for (size_t other = 0; other < order; other++) {
            ck_assert(cabs(points[other] - points[label]) > 1.001 * nearest ||
                      __builtin_popcountll(other ^ label) <= 1);
        }
    }
}
END_TEST

START_TEST(qam_has_the_labels_of_lte) {
    const double complex *qam16 = points_of((scheme){"qam", 4});
    const double complex *qam64 = points_of((scheme){"qam", 6});
    ck_assert_double_lt(cabs(qam16[0x0] * sqrt(10) - (1 + I)), 1e-9);
    ck_assert_double_lt(cabs(qam16[0x1] * sqrt(10) - (1 + 3 * I)), 1e-9);
    ck_assert_double_lt(cabs(qam16[0xA] * sqrt(10) - (-3 + I)), 1e-9);
    ck_assert_double_lt(cabs(qam64[000] * sqrt(42) - (3 + 3 * I)), 1e-9);
    ck_assert_double_lt(cabs(qam64[011] * sqrt(42) - (5 + I)), 1e-9);
    ck_assert_double_lt(cabs(qam64[077] * sqrt(42) - (-7 - 7 * I)), 1e-9);
}
END_TEST

/* The sum of (label + 1)^3 times the point, on the grid of odd numbers. From the tables of srsRAN
 * 4G and of gr-ieee802-11. */
static const struct {
    scheme s;
    double re, im;
} tables[] = {{{"qam", 2}, -82, -44},
              {{"qam", 4}, -35072, -18256},
              {{"qam", 6}, -16697344, -8726528},
              {{"qam", 8}, -8387624960, -4389634048},
              {{"wifi", 2}, 82, 44},
              {{"wifi", 4}, 25280, 8504},
              {{"wifi", 6}, 12077056, 2092928}};

START_TEST(qam_has_the_labels_of_other_implementations) {
    const size_t order = (size_t)1 << tables[_i].s.n_bits;
    const double complex *points = points_of(tables[_i].s);
    double complex sum = 0;
    for (size_t label = 0; label < order; label++) {
        sum += pow(label + 1.0, 3) * points[label] * sqrt((order - 1) / 1.5);
    }
    ck_assert_double_lt(cabs(sum - (tables[_i].re + I * tables[_i].im)), 0.01);
}
END_TEST

START_TEST(the_pad_is_random_and_only_nominal_energy_leaves_it_out) {
    const char *chain = "ebn0_db: 3\nuntil: {min_frames: 4096, max_frames: 4096}\nchain:\n"
                        "- source: {type: zeros, bits: 5}\n- modulator: {type: qam, order: 16}\n"
                        "- transmit-tap: {name: x, frames: 4096}\n- channel: awgn\n";
    ck_assert_double_eq_tol(run_point(text_of("energy: nominal\n%s", chain))->esn0_db,
                            3 + 10 * log10(4), 1e-9);
    ck_assert_double_eq_tol(run_point(chain)->esn0_db, 3 + 10 * log10(5 / 2.0), 1e-9);
    const double complex *points = points_of((scheme){"qam", 4});
    for (size_t pad = 0; pad < 8; pad++) {
        size_t count = 0;
        for (size_t frame = 0; frame < 4096; frame++) {
            count += cabs(sample_of(tapped("x"), 2 * frame + 1) - points[pad]) < 1e-6;
        }
        assert_rate_is(count, 4096, 1 / 8.0);
    }
}
END_TEST

/* Decisions on the nearest point, which is what max-log LLRs give. */
static double ber_of_square_qam(scheme s, double esn0_db) {
    const double complex *points = points_of(s);
    const size_t order = (size_t)1 << s.n_bits;
    const double unit = sqrt(1.5 / (double)(order - 1));
    const double edge = (sqrt((double)order) - 2) * unit;
    const double deviation = sqrt(pow(10, -esn0_db / 10) / 2);
    const size_t real_bits = 0xAAA & (order - 1);
    double errors = 0;
    for (size_t sent = real_bits; sent < order; sent = sent ? (sent - 1) & real_bits : order) {
        for (size_t got = real_bits; got < order; got = got ? (got - 1) & real_bits : order) {
            const double level = creal(points[got]);
            const double from = level < -edge ? -INFINITY : level - unit - creal(points[sent]);
            const double to = level > edge ? INFINITY : level + unit - creal(points[sent]);
            errors += __builtin_popcountll(sent ^ got) *
                      (q_function(from / deviation) - q_function(to / deviation));
        }
    }
    return errors / sqrt((double)order) / ((double)s.n_bits / 2);
}

START_TEST(square_qam_meets_its_closed_form) {
    const scheme s = {"qam", 2 * (size_t)_i};
    const ll_result *result = run_point(link_of(s, 1200, text_of("ebn0_db: %d", 4 * _i), 512,
                                                "- channel: awgn\n- demodulator: {llrs: max-log}"));
    assert_ber_is(result, ber_of_square_qam(s, result->esn0_db));
}
END_TEST

START_TEST(psk_meets_its_closed_form) {
    const scheme s = {"psk", (size_t)_i};
    const double half_gap = sin(M_PI / (1 << _i));
    /* Where only a neighbour is ever mistaken for the point, at 2 standard deviations. */
    const char *level = text_of("esn0_db: %f", 10 * log10(pow(2 / half_gap, 2) / 2));
    assert_ber_is(run_point(link_of(s, 1200, level, 256, awgn)),
                  (_i == 1 ? 1.0 : 2.0) / _i * q_function(2));
}
END_TEST

/* From the AFF3CT project's reference runs, with frames of 4003 bits. */
static const struct {
    scheme s;
    int ebn0_db;
    uint64_t frames, bit_errors;
} published[] = {{{"psk", 3}, 4, 508, 93018},
                 {{"psk", 3}, 10, 523, 2098},
                 {{"qam", 4}, 4, 546, 127739},
                 {{"qam", 4}, 10, 512, 3614}};

START_TEST(error_rates_are_the_published_ones) {
    const ll_result *result = run_point(
        link_of(published[_i].s, 4003, text_of("ebn0_db: %d", published[_i].ebn0_db), 512, awgn));
    assert_rates_agree(result->bit_errors, result->bits, published[_i].bit_errors,
                       published[_i].frames * 4003);
}
END_TEST

START_TEST(an_order_that_is_no_power_of_two_gets_the_nearest) {
    assert_refused("ebn0_db: 0\nchain: [source: {bits: 8}, modulator: {type: qam, order: 12}, "
                   "channel: awgn]",
                   "the nearest are 8 and 16");
}
END_TEST

START_TEST(the_labels_of_wifi_need_a_square) {
    assert_refused(link_of((scheme){"wifi", 5}, 10, "esn0_db: 0", 64, awgn), "are 16 and 64");
}
END_TEST

SUITE(mapping) {
    tcase_add_loop_test(long_runs, symbols_are_the_points_of_their_labels, 0, N_SCHEMES);
    tcase_add_test(quick, nearest_points_differ_in_one_bit);
    tcase_add_test(quick, qam_has_the_labels_of_lte);
    tcase_add_loop_test(quick, qam_has_the_labels_of_other_implementations, 0, LL_COUNT(tables));
    tcase_add_test(quick, the_labels_of_wifi_need_a_square);
    tcase_add_test(quick, the_pad_is_random_and_only_nominal_energy_leaves_it_out);
    tcase_add_test(quick, an_order_that_is_no_power_of_two_gets_the_nearest);
    tcase_add_loop_test(long_runs, square_qam_meets_its_closed_form, 1, 7);
    tcase_add_loop_test(long_runs, psk_meets_its_closed_form, 1, 9);
    tcase_add_loop_test(long_runs, error_rates_are_the_published_ones, 0, LL_COUNT(published));
}
