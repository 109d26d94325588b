#include "support/support.h"

#include <stdlib.h>

static unsigned short generator[3] = {1, 2, 3};

void seed_random(uint64_t seed) {
    seed = (seed + 1) * 0x9E3779B97F4A7C15U; /* near seeds must not give like sequences */
    for (size_t i = 0; i < 3; i++) {
        generator[i] = (unsigned short)(seed >> (48 - 16 * i));
    }
}

double random_uniform(void) {
    return erand48(generator);
}

size_t random_below(size_t limit) {
    return (size_t)(random_uniform() * (double)limit);
}

double random_normal(void) {
    const double radius = sqrt(-2 * log(1 - random_uniform()));
    return radius * cos(2 * M_PI * random_uniform());
}

uint8_t *random_bits(size_t count) {
    uint8_t *bits = test_memory(count, 1);
    for (size_t i = 0; i < count; i++) {
        bits[i] = (uint8_t)random_below(2);
    }
    return bits;
}

double q_function(double x) {
    return erfc(x / M_SQRT2) / 2;
}

void add_sample(tally *figures, double value) {
    figures->n++;
    figures->sum += value;
    figures->squares += value * value;
}

measured mean_of(const tally *figures) {
    const double mean = figures->sum / figures->n;
    return (measured){mean,
                      sqrt(fmax(figures->squares / figures->n - mean * mean, 0) / figures->n)};
}

measured ber_of(const ll_result *result) {
    return (measured){result->ber.value, (result->ber.high - result->ber.low) / (2 * 1.96)};
}

void assert_agree(measured seen, measured expected, double bias, double resolution) {
    const double tolerance = TOLERATED_DEVIATIONS * hypot(seen.error, expected.error) + bias;
    ck_assert_msg(fabs(seen.value - expected.value) <= tolerance, "%g is not within %g of %g",
                  seen.value, tolerance, expected.value);
    ck_assert_msg(tolerance <= resolution, "a tolerance of %g cannot show %g", tolerance,
                  resolution);
}

void assert_mean_near(const tally *figures, double expected, double bias, double resolution) {
    assert_agree(mean_of(figures), (measured){expected, 0}, bias, resolution);
}

void assert_ber_is(const ll_result *result, double ber) {
    assert_agree(ber_of(result), (measured){ber, 0}, 0, ber / 8);
}

void assert_bers_agree(const ll_result *result, const ll_result *other) {
    assert_agree(ber_of(result), ber_of(other), 0, other->ber.value / 8);
}

void assert_rate_is(uint64_t events, uint64_t trials, double probability) {
    const double error = sqrt(probability * (1 - probability) / (double)trials);
    assert_agree((measured){(double)events / (double)trials, error}, (measured){probability, 0}, 0,
                 INFINITY);
}

double assert_rates_agree(uint64_t events, uint64_t trials, uint64_t other_events,
                          uint64_t other_trials) {
    const double pooled = (double)(events + other_events) / (double)(trials + other_trials);
    ck_assert_msg(pooled > 0 && pooled < 1, "where all trials end alike, any rates agree");
    const double variance = pooled * (1 - pooled);
    const measured one = {(double)events / (double)trials, sqrt(variance / (double)trials)};
    const measured other = {(double)other_events / (double)other_trials,
                            sqrt(variance / (double)other_trials)};
    assert_agree(one, other, 0, fmin(pooled, 1 - pooled));
    return (one.value - other.value) / hypot(one.error, other.error);
}

double lead_over_baseline(const ll_result *variant) {
    const double wins = (double)variant->lost_by_baseline_alone;
    const double losses = (double)variant->lost_alone;
    return (wins - losses) / sqrt(fmax(wins + losses, 1));
}
