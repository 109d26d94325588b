/* The ergodic capacity is the mean of the AWGN capacity over the received power. Antennas and paths
 * add their powers, as with maximal-ratio combining. */
#include "analyses/capacity.h"

#include "analyses/roots.h"

/* Powers are given as shares of their mean, on a grid of logarithms from -20 to 4. */
enum {
    STEPS_PER_UNIT = 32,
    MEAN_NODE = 20 * STEPS_PER_UNIT,
    N_POWERS = 24 * STEPS_PER_UNIT,
    N_KNOTS = 400 /* of the AWGN capacity, against the logarithm of 1 / N0 */
};

static const double knot_step = 0.2;
static const double first_knot = -45;

typedef struct power_law {
    double weights[N_POWERS];
} power_law;

/* Splits the weight between two nodes, so that the mean power stays. */
static void add_weight(power_law *law, double node, double weight) {
    const double place = fmin(fmax(node, 0), N_POWERS - 1.001);
    const double upper_share =
        expm1((place - floor(place)) / STEPS_PER_UNIT) / expm1(1.0 / STEPS_PER_UNIT);
    law->weights[(size_t)place] += weight * (1 - upper_share);
    law->weights[(size_t)place + 1] += weight * upper_share;
}

/* The density of log x, for x of a gamma law with unit scale. */
static double gamma_density(double shape, double log_x) {
    int sign = 0;
    return exp(shape * log_x - exp(log_x) - lgamma_r(shape, &sign));
}

/* The power of one path at all antennas has a gamma law. A line of sight raises its shape by a
 * Poisson number, whose mean is `steady`. If that is large, a single gamma law of the same variance
 * serves. */
static power_law law_of_path(const ll_medium *medium) {
    const double n_antennas = (double)medium->n_antennas;
    double shape = n_antennas * (medium->nakagami_m > 0 ? medium->nakagami_m : 1);
    double steady = n_antennas * medium->steady_share / fmax(1 - medium->steady_share, 1e-6);
    if (steady > 200) {
        shape = pow(shape + steady, 2) / (shape + 2 * steady);
        steady = 0;
    }
    const double step = fmin(1.0 / STEPS_PER_UNIT, 0.5 / sqrt(shape));
    const int n_terms = steady > 0 ? (int)(steady + 8 * sqrt(steady)) + 10 : 1;
    power_law law = {{0}};
    for (int i = -2 * MEAN_NODE; i < N_POWERS - MEAN_NODE; i++) {
        double density = 0;
        double poisson = exp(-steady);
        for (int j = 0; j < n_terms; j++) {
            density += poisson * gamma_density(shape + j, log(shape + steady) + i * step);
            poisson *= steady / (j + 1);
        }
        add_weight(&law, MEAN_NODE + i * step * STEPS_PER_UNIT, density * step);
    }
    return law;
}

/* Of the sum of two independent powers, the second of which has that share of the sum's mean. */
static power_law law_of_sum(const power_law *first, const power_law *second, double share) {
    static const double negligible = 1e-10;
    power_law sum = {{0}};
    for (int offset = 1 - N_POWERS; offset < N_POWERS; offset++) {
        const double rise =
            STEPS_PER_UNIT * log(1 - share + share * exp((double)offset / STEPS_PER_UNIT));
        for (int i = offset < 0 ? -offset : 0; i < N_POWERS && i + offset < N_POWERS; i++) {
            const double weight = first->weights[i] * second->weights[i + offset];
            if (weight > negligible) {
                add_weight(&sum, i + rise, weight);
            }
        }
    }
    return sum;
}

static power_law law_of_medium(const ll_medium *medium) {
    const power_law of_path = law_of_path(medium);
    power_law law = of_path;
    double power = medium->powers[0];
    for (size_t path = 1; path < medium->n_paths; path++) {
        power += medium->powers[path];
        law = law_of_sum(&law, &of_path, medium->powers[path] / power);
    }
    return law;
}

double received_power(const ll_medium *medium) {
    double power = 0;
    for (size_t path = 0; path < medium->n_paths; path++) {
        power += medium->powers[path];
    }
    return power * (double)medium->n_antennas;
}

typedef struct search {
    const constellation *shape;
    const power_law *law; /* NULL without fading */
    double bits;
    double *knots; /* 0 until it is needed */
} search;

/* The AWGN capacity, by a cubic through the four nearest knots. */
static double interpolated(const search *s, double log_snr) {
    const double place = fmin(fmax((log_snr - first_knot) / knot_step, 1), N_KNOTS - 3);
    const size_t first = (size_t)place - 1;
    for (size_t i = first; i < first + 4; i++) {
        if (s->knots[i] == 0) {
            const double n0 = exp(-first_knot - (double)i * knot_step);
            s->knots[i] = fmax(symbol_information(s->shape, n0), 1e-300);
        }
    }
    const double *y = s->knots + first;
    const double t = place - floor(place);
    return (t * (t - 1) * (y[3] * (t + 1) - y[0] * (t - 2)) / 3 +
            (t + 1) * (t - 2) * (y[1] * (t - 1) - y[2] * t)) /
           2;
}

static double spare_bits(const void *context, double log_snr) {
    const search *s = context;
    if (!s->law) {
        return symbol_information(s->shape, exp(-log_snr)) - s->bits;
    }
    double spare = 0;
    for (int i = 0; i < N_POWERS; i++) {
        const double log_power = (double)(i - MEAN_NODE) / STEPS_PER_UNIT;
        spare += s->law->weights[i] > 1e-12
                     ? s->law->weights[i] * (interpolated(s, log_snr + log_power) - s->bits)
                     : 0;
    }
    return spare;
}

double noise_at_capacity(const constellation *shape, const ll_medium *medium, double bits) {
    const double lowest = log(1e-6);
    const double highest = log(1e9);
    double knots[N_KNOTS] = {0};
    const power_law law = medium->fades ? law_of_medium(medium) : (power_law){{0}};
    const search s = {shape, medium->fades ? &law : NULL, bits, knots};
    const double log_snr = root_between(spare_bits, &s, lowest, highest, 1e-9);
    return log_snr > lowest && log_snr < highest ? received_power(medium) * exp(-log_snr)
                                                 : (double)NAN;
}
