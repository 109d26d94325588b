#include "study/statistics/statistics.h"
#include "support/support.h"

START_TEST(the_sign_test_is_the_tail_of_pascals_triangle) {
    double row[202] = {1};
    for (size_t n = 1; n <= 200; n++) {
        double tail = 0;
        for (size_t wins = n + 1; wins-- > 0;) {
            row[wins] = (row[wins] + (wins ? row[wins - 1] : 0)) / 2;
            tail += row[wins];
            ck_assert_double_eq_tol(ll_sign_test(wins, n - wins) / tail, 1, 1e-9);
        }
    }
    ck_assert_double_eq_tol(ll_sign_test(50005000, 49995000), q_function(1), 1e-4);
    ck_assert_double_eq(ll_sign_test(3, 1000000000), 1);
    ck_assert_double_eq(ll_sign_test(1000000000, 3), 0);
}
END_TEST

enum {
    MOST_LOST = 48
};

/* The chances that each side has lost so many frames alone. */
typedef struct splits {
    double chance[MOST_LOST + 1][MOST_LOST + 1];
} splits;

static void add_shifted(splits *sum, const splits *more, size_t by_a, size_t by_b, double weight) {
    for (size_t a = 0; a + by_a <= MOST_LOST; a++) {
        for (size_t b = 0; b + by_b <= MOST_LOST; b++) {
            sum->chance[a + by_a][b + by_b] += weight * more->chance[a][b];
        }
    }
}

/* Walks all paths of a point between equals. Each frame is lost by one side, the other, or both
 * (every `both_every`th), and pairing ends when either side meets its limit. */
static splits after_one_more_point(const splits *before, size_t most_errors) {
    const size_t limits[] = {1 + random_below(most_errors), 1 + random_below(most_errors)};
    const size_t both_every = 2 + random_below(4 * most_errors);
    const size_t max_frames = 1 + random_below(4 * most_errors);
    double open[MOST_LOST + 1] = {1}; /* by the first side's own losses */
    splits after = {0};
    for (size_t frame = 1; frame <= max_frames; frame++) {
        const size_t n_both = frame / both_every;
        for (size_t a = most_errors + 1; a-- > 0;) {
            open[a] = frame % both_every == 0 ? open[a] : (open[a] + (a ? open[a - 1] : 0)) / 2;
            const size_t b = frame - n_both - a;
            if (open[a] > 0 &&
                (a + n_both >= limits[0] || b + n_both >= limits[1] || frame == max_frames)) {
                add_shifted(&after, before, a, b, open[a]);
                open[a] = 0;
            }
        }
    }
    return after;
}

START_TEST(the_sign_test_keeps_its_level_when_error_limits_end_the_pairing) {
    const size_t n_points = (size_t)_i;
    double worst_ratio = 0;
    for (size_t trial = 0; trial < 100; trial++) {
        splits sums = {.chance = {{1}}};
        for (size_t point = 0; point < n_points; point++) {
            sums = after_one_more_point(&sums, MOST_LOST / n_points);
        }
        const double level = 0.001 + 0.024 * random_uniform();
        double chance = 0;
        for (size_t a = 0; a <= MOST_LOST; a++) {
            for (size_t b = 0; b < a; b++) {
                chance +=
                    sums.chance[a][b] > 0 && ll_sign_test(a, b) <= level ? sums.chance[a][b] : 0;
            }
        }
        worst_ratio = fmax(worst_ratio, chance / level);
    }
    ck_assert_double_le(worst_ratio, 1);
    ck_assert_double_gt(worst_ratio, 0.5);
}
END_TEST

START_TEST(holms_correction_steps_down_and_keeps_the_order) {
    double p[] = {0.04, 0.01, 0.6, 0.011, 0.7};
    const double expected[] = {0.12, 0.05, 1, 0.05, 1};
    ll_correct_p_values((double *[]){&p[0], &p[1], &p[2], &p[3], &p[4]}, LL_COUNT(p));
    for (size_t i = 0; i < LL_COUNT(p); i++) {
        ck_assert_double_eq_tol(p[i], expected[i], 1e-12);
    }
}
END_TEST

SUITE(significance) {
    tcase_add_test(quick, the_sign_test_is_the_tail_of_pascals_triangle);
    tcase_add_loop_test(quick, the_sign_test_keeps_its_level_when_error_limits_end_the_pairing, 1,
                        6);
    tcase_add_test(quick, holms_correction_steps_down_and_keeps_the_order);
}
