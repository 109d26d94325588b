#include "study/statistics/statistics.h"

#include <math.h>

/* ln(n!) less Stirling's formula for it. */
static double stirling_error(double n) {
    if (n < 16) {
        int sign = 0;
        return lgamma_r(n + 1, &sign) - (n + 0.5) * log(n) + n - 0.5 * log(2 * M_PI);
    }
    const double n2 = n * n;
    return (1.0 / 12 - (1.0 / 360 - (1.0 / 1260 - 1.0 / 1680 / n2) / n2) / n2) / n;
}

/* count ln(count / mean) + mean - count, given count - mean without cancellation. */
static double deviance(double count, double mean, double excess) {
    const double log_ratio = fabs(excess) < 0.5 * mean ? log1p(excess / mean) : log(count / mean);
    return count * log_ratio - excess;
}

/* x^a (1 - x)^b / B(a, b). The saddle-point form keeps its digits for 1e15 frames, where a
 * difference of lgammas has none left. */
static double beta_weight(double x, double a, double b) {
    const double n = a + b;
    const double excess = a - n * x;
    const double exponent = stirling_error(n) - stirling_error(a) - stirling_error(b) -
                            deviance(a, n * x, excess) - deviance(b, n * (1 - x), -excess);
    return exp(exponent) * sqrt(a * b / (2 * M_PI * n));
}

/* A series of positive terms, for x up to a half. */
static double sum_series(double x, double a, double b) {
    double term = beta_weight(x, a, b) / a;
    if (term < 1e-290) {
        return x * (a + b) > a ? 1 : 0; /* far out in a tail */
    }
    double sum = term;
    for (uint64_t j = 0; term > sum * 1e-17; j++) {
        term *= x * (a + b + (double)j) / (a + 1 + (double)j);
        sum += term;
    }
    return fmin(sum, 1);
}

double ll_beta_probability(double x, double a, double b) {
    if (x <= 0 || x >= 1) {
        return x <= 0 ? 0 : 1;
    }
    return x <= 0.5 ? sum_series(x, a, b) : 1 - sum_series(1 - x, b, a);
}
