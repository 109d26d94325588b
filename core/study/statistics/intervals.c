#include "study/statistics/statistics.h"

#include <math.h>

static const double tail_probability = 0.025;
static const double tail_deviations = 1.959963984540054;
/* Past this many events of both kinds, the normal limit is off by under 1e-3 of the width. */
static const double normal_limit = 1e6;

static double beta_quantile(bool upper, double a, double b) {
    const double n = a + b;
    const double mean = a / n;
    const double deviation = sqrt(a * b / (n + 1)) / n;
    if (fmin(a, b) > normal_limit) {
        return mean + (upper ? tail_deviations : -tail_deviations) * deviation;
    }
    const double wanted = upper ? 1 - tail_probability : tail_probability;
    /* By Cantelli's inequality, the quantile is within 6.3 deviations. */
    double low = fmax(0, mean - 7 * deviation);
    double high = fmin(1, mean + 7 * deviation);
    for (int step = 0; step < 50; step++) {
        const double middle = (low + high) / 2;
        if (ll_beta_probability(middle, a, b) < wanted) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return (low + high) / 2;
}

ll_interval ll_binomial_interval(double events, double trials) {
    if (trials <= 0) {
        return (ll_interval){NAN, 0, 1};
    }
    const double others = trials - events;
    return (ll_interval){.value = events / trials,
                         .low = events > 0 ? beta_quantile(false, events, others + 1) : 0,
                         .high = others > 0 ? beta_quantile(true, events + 1, others) : 1};
}

ll_interval ll_fer_interval(const ll_error_counts *counts) {
    return ll_binomial_interval((double)counts->frame_errors, (double)counts->frames);
}

/* The binomial interval for the number of independent trials that would give the variance seen
 * between frames. That number lies between the frames and the bits. */
ll_interval ll_ber_interval(const ll_error_counts *counts, size_t bits_per_frame) {
    const double frames = (double)counts->frames;
    const double errors = (double)counts->bit_errors;
    const double bits = frames * (double)bits_per_frame;
    if (counts->bit_errors == 0) {
        return ll_fer_interval(counts); /* nothing says how many bits a lost frame would lose */
    }
    const double ber = errors / bits;
    /* One more frame as bad as the worst stands for the long bursts that have not come yet. */
    const double mean = errors / frames;
    const double unseen = (double)counts->worst_frame - mean;
    const double spread = fmax(counts->squared_bit_errors - errors * mean, 0) + unseen * unseen;
    const double effective_trials = ber * (1 - ber) * bits * bits / spread;
    const bool spread_is_known = counts->frames > 1 && spread > 0;
    const double trials = spread_is_known ? fmin(fmax(effective_trials, frames), bits) : frames;
    ll_interval interval = ll_binomial_interval(ber * trials, trials);
    interval.value = ber;
    return interval;
}

/* Wilson and Hilferty's: the cube root of a gamma variable is nearly normal. */
static double gamma_quantile(double deviations, double mean, double variance) {
    const double spread = variance / (9 * mean * mean);
    return mean * pow(fmax(1 - spread + deviations * sqrt(spread), 0), 3);
}

ll_interval ll_weighted_count_interval(double sum, double variance, double largest) {
    return (ll_interval){
        sum, gamma_quantile(-tail_deviations, sum, variance),
        gamma_quantile(tail_deviations, sum + largest, variance + largest * largest)};
}
