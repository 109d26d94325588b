/* Where a function of one variable crosses zero. */
#ifndef LL_ROOTS_H
#define LL_ROOTS_H

#include <math.h>

typedef double rising_function(const void *context, double x);

/* Gives the nearer end if there is no root between them. Ridders's method never leaves the bracket,
 * at least halves it in each step, and converges fast on functions that are like exponentials. */
static inline double root_between(rising_function *f, const void *context, double low, double high,
                                  double tolerance) {
    double at_low = f(context, low);
    double at_high = f(context, high);
    if (at_low >= 0 || at_high <= 0) {
        return at_low >= 0 ? low : high;
    }
    for (double last = INFINITY;;) {
        const double middle = (low + high) / 2;
        const double at_middle = f(context, middle);
        const double step = at_middle / sqrt(at_middle * at_middle - at_low * at_high);
        const double x = isfinite(step) ? middle - (middle - low) * step : middle;
        const double trials[2][2] = {{middle, at_middle}, {x, f(context, x)}};
        for (int i = 0; i < 2; i++) {
            const int is_below = trials[i][1] < 0;
            if (trials[i][0] > low && trials[i][0] < high) {
                *(is_below ? &low : &high) = trials[i][0];
                *(is_below ? &at_low : &at_high) = trials[i][1];
            }
        }
        if (fabs(x - last) < tolerance || high - low < tolerance) {
            return x;
        }
        last = x;
    }
}

#endif
