/* Intervals of crossings and gaps, on curves that are known in closed form. Grids, targets and
 * counts are random. With CALIBRATION_SEEDS=N, each case runs that many and prints its figure. */
#include "study/statistics/statistics.h"
#include "support/support.h"

#include <stdlib.h>

enum {
    MAX_POINTS = 6
};

static double snr_of(double db) {
    return pow(10, db / 10);
}

static double bpsk_ber(double db) {
    return q_function(sqrt(2 * snr_of(db)));
}

static double fer_of_1000_bits(double db) {
    return -expm1(1000 * log1p(-bpsk_ber(db)));
}

static double ber_with_two_antennas(double db) {
    const double mu = sqrt(snr_of(db) / (1 + snr_of(db)));
    return (1 - mu) * (1 - mu) * (2 + mu) / 4;
}

/* Six users of 31 chips, in the standard Gaussian approximation. */
static double ber_with_interference(double db) {
    return q_function(1 / sqrt(5.0 / 93 + 0.5 / snr_of(db)));
}

/* A turbo code: a waterfall, and one word of weight 18 at rate 1/3 for its floor. */
static double waterfall_and_floor(double db) {
    return fmin(q_function((db - 0.4) / 0.15) + 0.01 * q_function(sqrt(12 * snr_of(db))), 1);
}

typedef struct family {
    const char *name;
    double (*rate)(double db);
    double lowest_target, widest_step_db;
} family;

static const family families[] = {{"uncoded BER", bpsk_ber, 1e-6, 4},
                                  {"uncoded FER", fer_of_1000_bits, 1e-4, 4},
                                  {"Rayleigh, two antennas", ber_with_two_antennas, 1e-6, 10},
                                  {"interference floor", ber_with_interference, 3e-5, 10},
                                  {"waterfall and floor", waterfall_and_floor, 1e-6, 0.75}};

static double log_uniform(double low, double high) {
    return low * pow(high / low, random_uniform());
}

static double true_crossing_db(const family *f, double target) {
    double low = -30;
    double high = 60;
    while (high - low > 1e-9) {
        const double middle = (low + high) / 2;
        *(f->rate(middle) > target ? &low : &high) = middle;
    }
    return low;
}

/* As a run does: until so many errors or 1e10 frames, by the geometric gaps between errors. */
static ll_error_counts count_errors(double rate, uint64_t n_wanted) {
    const double most_frames = 1e10;
    double frames = 0;
    uint64_t n_errors = 0;
    while (n_errors < n_wanted && frames < most_frames) {
        frames += rate < 1 ? 1 + floor(log(random_uniform()) / log1p(-rate)) : 1;
        n_errors += frames <= most_frames;
    }
    return (ll_error_counts){(uint64_t)fmin(frames, most_frames), n_errors, n_errors, 1,
                             (double)n_errors};
}

typedef struct trial {
    double target, crossing_db;
    uint64_t n_errors;
    size_t n_points;
    double db[MAX_POINTS];
} trial;

/* From one to three points on either side of the crossing, unevenly spaced. */
static trial random_trial(const family *f) {
    trial t = {.target = log_uniform(f->lowest_target, 0.1),
               .n_errors = (uint64_t)log_uniform(50, 2000)};
    t.crossing_db = true_crossing_db(f, t.target);
    const double step_db = log_uniform(f->widest_step_db / 10, f->widest_step_db);
    const size_t n_before = 1 + random_below(3);
    t.n_points = n_before + 1 + random_below(3);
    for (size_t i = 1; i < t.n_points; i++) {
        t.db[i] = t.db[i - 1] + step_db * (0.5 + random_uniform());
    }
    const double shift_db =
        t.crossing_db - t.db[n_before] + random_uniform() * (t.db[n_before] - t.db[n_before - 1]);
    for (size_t i = 0; i < t.n_points; i++) {
        t.db[i] += shift_db;
    }
    return t;
}

static ll_crossing read_crossing(const family *f, const trial *t, double *truth) {
    ll_measured_point points[MAX_POINTS];
    for (size_t i = 0; i < t->n_points; i++) {
        const ll_error_counts counts = count_errors(f->rate(t->db[i]), t->n_errors);
        points[i] = (ll_measured_point){t->db[i], ll_fer_interval(&counts)};
    }
    *truth = t->crossing_db;
    return ll_crossing_of(points, t->n_points, t->target);
}

/* The variant's curve is the baseline's, moved and made steeper or flatter. */
static ll_crossing read_gap(const family *f, const trial *t, double *truth) {
    const double stretch = log_uniform(0.7, 1.4);
    *truth = (random_uniform() - 0.5) * (t->db[t->n_points - 1] - t->db[0]);
    ll_curve_pair points[MAX_POINTS];
    for (size_t i = 0; i < t->n_points; i++) {
        const double moved_db = t->crossing_db + (t->db[i] - t->crossing_db - *truth) * stretch;
        points[i] = (ll_curve_pair){.db = {t->db[i], t->db[i]},
                                    .counts = {count_errors(f->rate(moved_db), t->n_errors),
                                               count_errors(f->rate(t->db[i]), t->n_errors)}};
    }
    const ll_curves curves = {.n_points = t->n_points, .points = points};
    const ll_rate_range crossed = ll_common_rates(&curves, 1);
    return crossed.low <= t->target && t->target < crossed.high
               ? ll_gap_interval(&curves, t->target, 1)
               : (ll_crossing){.db.value = NAN};
}

/* A bracket is so wide that it proves little, so only the other intervals count. */
static void assert_covered(const family *f, size_t n_wanted,
                           ll_crossing (*read)(const family *, const trial *, double *)) {
    const char *seeds = getenv("CALIBRATION_SEEDS");
    n_wanted = seeds ? strtoul(seeds, NULL, 10) : n_wanted;
    size_t n_covered = 0;
    size_t n_tight = 0;
    for (size_t n_read = 0; n_read < n_wanted;) {
        const trial t = random_trial(f);
        double truth = 0;
        const ll_crossing found = read(f, &t, &truth);
        if (isfinite(found.db.value) && !found.is_bracket) {
            n_read++;
            n_covered += found.db.low <= truth && truth <= found.db.high;
            n_tight += found.db.high - found.db.low < t.db[1] - t.db[0];
        }
    }
    if (seeds) {
        printf("%-8s %-24s covered %.1f%%, narrower than a step %.0f%%\n",
               read == read_gap ? "gap" : "crossing", f->name,
               100.0 * (double)n_covered / (double)n_wanted,
               100.0 * (double)n_tight / (double)n_wanted);
        ck_assert_int_eq(fflush(stdout), 0);
    }
    ck_assert_double_ge((double)n_covered, 0.9 * (double)n_wanted);
    ck_assert_uint_gt(n_tight, n_wanted / 3);
}

START_TEST(nine_intervals_of_ten_hold_the_true_crossing_on_any_grid) {
    assert_covered(&families[_i], 400, read_crossing);
}
END_TEST

START_TEST(nine_intervals_of_ten_hold_the_true_gap_on_any_grid) {
    assert_covered(&families[_i], 150, read_gap);
}
END_TEST

/* The LTE code of 6144 bits. Finer points put a FER of 0.1 at 0.55 dB, and the line at 0.43. */
START_TEST(two_points_only_bracket_the_crossing) {
    const ll_measured_point points[] = {{0.25, {0.97, 0.94, 0.99}}, {0.75, {1.7e-3, 1.5e-3, 2e-3}}};
    const ll_crossing found = ll_crossing_of(points, 2, 0.1);
    ck_assert(found.is_bracket && found.needs_points);
    ck_assert(found.db.low == 0.25 && found.db.high == 0.75);
}
END_TEST

SUITE(crossings) {
    if (getenv("CALIBRATION_SEEDS")) {
        tcase_set_timeout(long_runs, 0);
    }
    tcase_add_loop_test(long_runs, nine_intervals_of_ten_hold_the_true_crossing_on_any_grid, 0,
                        LL_COUNT(families));
    tcase_add_loop_test(long_runs, nine_intervals_of_ten_hold_the_true_gap_on_any_grid, 0,
                        LL_COUNT(families));
    tcase_add_test(quick, two_points_only_bracket_the_crossing);
}
