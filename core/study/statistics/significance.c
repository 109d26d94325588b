#include "study/statistics/statistics.h"

#include <math.h>
#include <stdlib.h>

double ll_sign_test(uint64_t wins, uint64_t losses) {
    return wins ? ll_beta_probability(0.5, (double)wins, (double)losses + 1) : 1;
}

/* At most: the frames that are not paired would add least if they shared their errors evenly. */
static double paired_squares(const ll_error_counts *counts, uint64_t n_paired, uint64_t n_errors) {
    const double other_frames = (double)counts->frames - (double)n_paired;
    const double other_errors = (double)counts->bit_errors - (double)n_errors;
    return counts->squared_bit_errors -
           (other_frames > 0 ? other_errors * other_errors / other_frames : 0);
}

/* Between equals, the sign of each frame's difference is a fair toss. So their sum is nearly
 * normal, with the sum of their squares for its variance. */
double ll_bit_error_test(const ll_pair_counts *pairs, const ll_error_counts *own,
                         const ll_error_counts *baseline) {
    const double sum = fabs((double)pairs->bit_errors - (double)pairs->baseline_bit_errors);
    const double squares = paired_squares(own, pairs->frames, pairs->bit_errors) +
                           paired_squares(baseline, pairs->frames, pairs->baseline_bit_errors) -
                           2 * pairs->bit_error_products;
    /* The sum moves in steps of at least 2, so the 1 corrects for continuity. */
    return sum > 1 && squares > 0 ? erfc((sum - 1) / sqrt(2 * squares)) : 1;
}

static int by_value(const void *a, const void *b) {
    const double left = **(double *const *)a;
    const double right = **(double *const *)b;
    return (left > right) - (left < right);
}

void ll_correct_p_values(double **p_values, size_t count) {
    if (count) {
        qsort((void *)p_values, count, sizeof *p_values, by_value);
    }
    double highest = 0;
    for (size_t i = 0; i < count; i++) {
        highest = fmin(fmax(highest, *p_values[i] * (double)(count - i)), 1);
        *p_values[i] = highest;
    }
}
