#include "study/statistics/statistics.h"
#include "support/support.h"

/* The values are from SciPy's betainc and beta.ppf. */
START_TEST(the_incomplete_beta_function_equals_scipys) {
    static const double cases[][4] = {{0.3, 2, 5, 5.798250000000e-01},
                                      {0.9, 0.5, 0.5, 7.951672353009e-01},
                                      {1e-4, 100, 1e6, 5.136954149873e-01},
                                      {0.501, 1e5, 1e5, 8.144532553271e-01},
                                      {0.01, 30, 40, 2.164634950613e-41}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const double *row = cases[i];
        ck_assert_double_eq_tol(ll_beta_probability(row[0], row[1], row[2]) / row[3], 1, 1e-9);
    }
}
END_TEST

START_TEST(binomial_intervals_equal_scipys) {
    static const double cases[][4] = {{0, 1, 0, 0.975},
                                      {1, 1, 0.025, 1},
                                      {0, 1e6, 0, 3.688872650e-06},
                                      {1, 10, 2.528578544e-03, 4.450161170e-01},
                                      {5, 10, 1.870860284e-01, 8.129139716e-01},
                                      {99, 100, 9.455406146e-01, 9.997468540e-01},
                                      {100, 23810, 3.418486532e-03, 5.105901595e-03},
                                      {100, 1e15, 8.136399125e-14, 1.216267938e-13},
                                      {0.5, 2000, 2.454865614e-07, 2.334663586e-03},
                                      {999999, 3e6, 3.327995599e-01, 3.338667618e-01},
                                      {5e6, 1e9, 4.995629290e-03, 5.004373575e-03}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const double *row = cases[i];
        const ll_interval interval = ll_binomial_interval(row[0], row[1]);
        const double tolerance = row[0] > 1e6 ? 1e-3 * (row[3] - row[2]) : 1e-8 * row[3];
        ck_assert_double_eq(interval.value, row[0] / row[1]);
        ck_assert_double_eq_tol(interval.low, row[2], tolerance);
        ck_assert_double_eq_tol(interval.high, row[3], tolerance);
    }
}
END_TEST

START_TEST(no_errors_give_the_bound_of_the_frames) {
    const ll_interval ber = ll_ber_interval(&(ll_error_counts){.frames = 1000000}, 1000);
    ck_assert_double_eq(ber.low, 0);
    ck_assert_double_eq_tol(ber.high, 3.688872650e-06, 1e-14);
}
END_TEST

enum {
    FRAME_BITS = 1000,
    N_RUNS = 1000
};

/* A lost frame has a geometric number of bit errors, whose mean is `burst`. */
typedef struct error_model {
    double fer, burst;
    uint64_t max_frames, frame_errors;
} error_model;

static uint64_t geometric(double probability) {
    return 1 + (probability < 1 ? (uint64_t)(log(1 - random_uniform()) / log1p(-probability)) : 0);
}

static ll_error_counts simulate(const error_model *model) {
    ll_error_counts counts = {0};
    while (counts.frame_errors < model->frame_errors) {
        counts.frames += geometric(model->fer);
        if (counts.frames > model->max_frames) {
            counts.frames = model->max_frames;
            break;
        }
        const uint64_t n_wrong = geometric(1 / model->burst);
        counts.frame_errors++;
        counts.bit_errors += n_wrong;
        counts.squared_bit_errors += (double)(n_wrong * n_wrong);
        counts.worst_frame = ll_larger(counts.worst_frame, n_wrong);
    }
    return counts;
}

static const error_model models[] = {
    {0.01, 1, 10000, UINT64_MAX}, {0.01, 40, 10000, UINT64_MAX}, {0.01, 40, 500, UINT64_MAX},
    {0.01, 40, 100, UINT64_MAX},  {1, 40, 100, UINT64_MAX},      {1e-4, 40, UINT64_MAX, 100},
    {1e-4, 40, UINT64_MAX, 10},   {0.5, 5, UINT64_MAX, 30},      {0.01, 40, 3000, 30}};

START_TEST(intervals_cover_bursty_errors_also_when_errors_end_the_point) {
    const error_model *model = &models[_i];
    const double ber = model->fer * model->burst / FRAME_BITS;
    double fer_misses = 0;
    double ber_misses = 0;
    for (size_t run = 0; run < N_RUNS; run++) {
        const ll_error_counts counts = simulate(model);
        const ll_interval of_fer = ll_fer_interval(&counts);
        const ll_interval of_ber = ll_ber_interval(&counts, FRAME_BITS);
        fer_misses += model->fer < of_fer.low || model->fer > of_fer.high;
        ber_misses += ber < of_ber.low || ber > of_ber.high;
    }
    const double allowed = 0.05 * N_RUNS + TOLERATED_DEVIATIONS * sqrt(0.05 * 0.95 * N_RUNS);
    ck_assert_double_le(fer_misses, allowed);
    ck_assert_double_le(ber_misses, allowed);
}
END_TEST

START_TEST(the_ber_interval_is_as_wide_as_the_bursts_make_it) {
    const error_model model = {0.01, _i ? 40 : 1, 1000000, UINT64_MAX};
    const ll_error_counts counts = simulate(&model);
    const ll_interval ber = ll_ber_interval(&counts, FRAME_BITS);
    const double mean_square = model.fer * model.burst * (2 * model.burst - 1);
    const double variance = mean_square - pow(model.fer * model.burst, 2);
    const double width = 2 * 1.96 * sqrt(variance / (double)model.max_frames) / FRAME_BITS;
    ck_assert_double_eq_tol((ber.high - ber.low) / width, 1, 0.05);
}
END_TEST

SUITE(intervals) {
    tcase_add_test(quick, the_incomplete_beta_function_equals_scipys);
    tcase_add_test(quick, binomial_intervals_equal_scipys);
    tcase_add_test(quick, no_errors_give_the_bound_of_the_frames);
    tcase_add_loop_test(quick, the_ber_interval_is_as_wide_as_the_bursts_make_it, 0, 2);
    tcase_add_loop_test(long_runs, intervals_cover_bursty_errors_also_when_errors_end_the_point, 0,
                        LL_COUNT(models));
}
