/* Three results of Polyanskiy, Poor and Verdu, "Channel coding rate in the finite blocklength
 * regime" (2010). The two bounds are tail probabilities of sums of n terms. A saddlepoint
 * approximation gives those with a small relative error, however far out in the tail, at a cost
 * that does not depend on n. All logarithms are natural. */
#include "analyses/finite_length.h"

#include "analyses/roots.h"

#include <stdbool.h>

enum {
    NODES_A_SIDE = 150,
    N_NODES = 2 * NODES_A_SIDE + 1
};

/* Above this, less than one bit in 1e44 is wrong, and the quadrature would need more nodes. */
static const double highest_snr = 100;

/* The LLR of a bit that was sent as +1, as a quadrature rule. */
typedef struct llr_law {
    double deviation;
    double llr[N_NODES], log_weight[N_NODES];
} llr_law;

/* The logarithm of the Gaussian tail Q(x), which itself underflows beyond 38. */
static double log_q(double x) {
    return x < 30 ? log(erfc(x / M_SQRT2) / 2)
                  : -x * x / 2 - log(x * sqrt(2 * M_PI)) + log1p(-1 / (x * x));
}

static double log_add(double a, double b) {
    return fmax(a, b) + log1p(exp(-fabs(a - b)));
}

/* The nodes are dense near 0, where errors happen. They reach as far below 0 as above, because the
 * bounds weigh wrong bits heavily. */
static void fill_law(llr_law *law, double snr) {
    const double mean = 4 * snr;
    law->deviation = sqrt(2 * mean);
    const double scale = fmin(2, 2 * law->deviation);
    const double step = asinh((mean + 10 * law->deviation) / scale) / NODES_A_SIDE;
    double sum = 0;
    for (int i = 0; i < N_NODES; i++) {
        const double u = (i - NODES_A_SIDE) * step;
        law->llr[i] = scale * sinh(u);
        law->log_weight[i] = log(cosh(u)) - pow(law->llr[i] - mean, 2) / (4 * mean);
        sum += exp(law->log_weight[i]);
    }
    for (int i = 0; i < N_NODES; i++) {
        law->log_weight[i] -= log(sum);
    }
}

/* The information density at each node, with the likelihoods raised to the power s. */
static void fill_densities(const llr_law *law, double s, double *densities) {
    for (int i = 0; i < N_NODES; i++) {
        densities[i] = M_LN2 - log_add(0, -s * law->llr[i]);
    }
}

/* Weighs the law by exp(tilt * value). Gives the logarithm of the mean of that factor, which is the
 * cumulant generating function (CGF) of the values. */
static double tilt_law(const llr_law *law, const double *values, double tilt, double *weights) {
    double most = -INFINITY;
    double sum = 0;
    for (int i = 0; i < N_NODES; i++) {
        weights[i] = law->log_weight[i] + tilt * values[i];
        most = weights[i] > most ? weights[i] : most;
    }
    for (int i = 0; i < N_NODES; i++) {
        weights[i] = exp(weights[i] - most);
        sum += weights[i];
    }
    for (int i = 0; i < N_NODES; i++) {
        weights[i] /= sum;
    }
    return most + log(sum);
}

/* A CGF and its first three derivatives, at one tilt. */
typedef struct cumulants {
    double tilt, cgf, mean, variance, third;
} cumulants;

/* Of the sum of n independent values. */
static cumulants cumulants_of_sum(const llr_law *law, const double *values, double n, double tilt) {
    double weights[N_NODES];
    cumulants c = {.tilt = tilt, .cgf = n * tilt_law(law, values, tilt, weights)};
    double mean = 0;
    for (int i = 0; i < N_NODES; i++) {
        mean += weights[i] * values[i];
    }
    for (int i = 0; i < N_NODES; i++) {
        const double excess = values[i] - mean;
        c.variance += n * weights[i] * excess * excess;
        c.third += n * weights[i] * excess * excess * excess;
    }
    c.mean = n * mean;
    return c;
}

/* Barndorff-Nielsen's r*: the variable exceeds `saddle.mean` with the probability Q(r*). That is
 * under its law tilted by `tilt`, where the CGF is `cgf`. */
static double r_star(cumulants saddle, double tilt, double cgf) {
    const double u = (saddle.tilt - tilt) * sqrt(saddle.variance);
    const double exponent = (saddle.tilt - tilt) * saddle.mean - (saddle.cgf - cgf);
    const double w = copysign(sqrt(2 * fmax(exponent, 0)), u);
    const bool is_at_centre = fabs(w) < 0.02; /* where the usual form is 0 / 0 */
    return w + (is_at_centre ? saddle.third / pow(saddle.variance, 1.5) / 6 : log(u / w) / w);
}

/* ---- The normal approximation: Q((n C - k + log(n) / 2) / sqrt(n V)) ---- */

double normal_approximation(code_size code, double snr) {
    llr_law law;
    double densities[N_NODES];
    fill_law(&law, fmin(snr, highest_snr));
    fill_densities(&law, 1, densities);
    const cumulants c = cumulants_of_sum(&law, densities, code.n, 0);
    return exp(log_q((c.mean - code.k * M_LN2 + log(code.n) / 2) / sqrt(c.variance)));
}

/* ---- The meta-converse ----
 *
 * A decoder is a test between the true law of the channel's output and any law that ignores the
 * input, under which it is right with the probability 2^-k. So it errs at least as often as the
 * best such test, which compares the log-likelihood ratio of the two laws with a threshold. */

typedef struct hypothesis_test {
    code_size code;
    const llr_law *law;
    double ratios[N_NODES]; /* the log-likelihood ratio of one bit */
} hypothesis_test;

/* The other law is the true one tilted by -1. A threshold is named by its own tilt, from there. */
static cumulants threshold_at(const hypothesis_test *test, double log_tilt) {
    return cumulants_of_sum(test->law, test->ratios, test->code.n, exp(log_tilt) - 1);
}

/* Chernoff's bound takes over where the ratios hardly vary, at a high SNR and far from the root.
 * The saddlepoint approximation fails there. */
static double excess_rarity(const void *context, double log_tilt) {
    const hypothesis_test *test = context;
    const cumulants threshold = threshold_at(test, log_tilt);
    const double chernoff = exp(log_tilt) * threshold.mean - threshold.cgf;
    return fmax(-log_q(r_star(threshold, -1, 0)), chernoff) - test->code.k * M_LN2;
}

/* The logarithm of the bound for the output law that is proportional to the s-th root of the mean
 * s-th power of the likelihoods. With s = 1 that is the law that achieves capacity. */
static double log_converse(code_size code, const llr_law *law, double s) {
    hypothesis_test test = {.code = code, .law = law};
    double weights[N_NODES];
    fill_densities(law, s, test.ratios);
    const double log_sum = tilt_law(law, test.ratios, -1 / s, weights);
    for (int i = 0; i < N_NODES; i++) {
        test.ratios[i] = test.ratios[i] / s + log_sum;
    }
    const double log_tilt =
        root_between(excess_rarity, &test, -9, log(10 + 8 / law->deviation), 1e-7);
    return log_q(-r_star(threshold_at(&test, log_tilt), 0, 0));
}

/* Every s gives a bound. A golden-section search finds the highest. */
double meta_converse(code_size code, double snr) {
    if (snr > highest_snr) {
        return 0;
    }
    llr_law law;
    fill_law(&law, snr);
    const double golden = (sqrt(5) - 1) / 2;
    double near = log(1.5);
    double far = log(0.01);
    double best = near + (1 - golden) * (far - near);
    double at_best = log_converse(code, &law, exp(best));
    while (fabs(far - near) > 1e-3) {
        const double trial = near + golden * (far - near);
        const double at_trial = log_converse(code, &law, exp(trial));
        if (at_trial > at_best) {
            near = best;
            best = trial;
            at_best = at_trial;
        } else {
            far = near;
            near = trial;
        }
    }
    return exp(at_best);
}

/* ---- The random-coding union bound ----
 *
 * Given the channel's output, a random word is at least as likely as the one sent with some
 * probability p. With G = log((2^k - 1) p), the bound is the mean of min(1, exp(G)). */

typedef struct random_code {
    code_size code;
    llr_law law;
} random_code;

static double log_other_words(code_size code) {
    return code.k * M_LN2 + log1p(-exp2(-code.k));
}

/* The CGF of G at rho. Its main term is Gallager's -n E0(rho), from the Chernoff bound on p with
 * s = 1 / (1 + rho). Two more terms correct that bound: p is smaller by a Gaussian tail factor, and
 * the best s differs a little from frame to frame. */
static double cgf_of_union(const random_code *random, double rho) {
    const double s = 1 / (1 + rho);
    double densities[N_NODES];
    double weights[N_NODES];
    fill_densities(&random->law, s, densities);
    const double gallager = random->code.n * tilt_law(&random->law, densities, -rho, weights);
    double variance = 0;
    for (int i = 0; i < N_NODES; i++) {
        const double posterior = exp(densities[i]) / 2;
        variance += random->code.n * weights[i] * pow(s * random->law.llr[i], 2) * posterior *
                    (1 - posterior);
    }
    const double log_tail_factor = variance / 2 + log_q(sqrt(fmax(variance, 0)));
    return rho * (log_other_words(random->code) + log_tail_factor) + gallager + log(s) / 2;
}

static const double rho_step = 2e-3;

static double slope_of_union(const void *random, double rho) {
    return (cgf_of_union(random, rho + rho_step) - cgf_of_union(random, rho - rho_step)) /
           (2 * rho_step);
}

/* The mean of exp(G), exactly: a sum over the distance to the random word. A tie is an error. */
static double log_plain_union(code_size code, double snr) {
    double log_share = -code.n * M_LN2;
    double sum = log_share;
    for (long d = 1; d <= (long)code.n; d++) {
        log_share += log((code.n + 1 - (double)d) / (double)d);
        const double term = log_share + log_q(sqrt(2 * (double)d * snr));
        if (term < sum - 40) {
            break;
        }
        sum = log_add(sum, term);
    }
    return log_other_words(code) + sum;
}

/* The bound is P(G >= 0), plus the mean of exp(G) times P(G < 0) under the law tilted by 1. */
double random_coding_union(code_size code, double snr) {
    static const double lowest_rho = -0.95;
    static const double highest_rho = 4;
    random_code random = {.code = code};
    fill_law(&random.law, fmin(snr, highest_snr));
    const double rho = root_between(slope_of_union, &random, lowest_rho, highest_rho, 1e-8);
    if (rho == lowest_rho || rho == highest_rho) {
        return rho == lowest_rho ? 1 : fmin(exp(log_plain_union(code, snr)), 1);
    }
    const double below = slope_of_union(&random, rho - rho_step);
    const double above = slope_of_union(&random, rho + rho_step);
    const cumulants saddle = {.tilt = rho,
                              .cgf = cgf_of_union(&random, rho),
                              .variance = (above - below) / (2 * rho_step),
                              .third = (above + below) / (rho_step * rho_step)};
    const double log_mean = cgf_of_union(&random, 1);
    const double log_share = log_q(-r_star(saddle, 1, log_mean));
    /* Where nearly all of the mean counts, its exact value takes over from the approximation. */
    const double share = exp(log_share);
    const double correction = share > 1e-6 ? share * (log_plain_union(code, snr) - log_mean) : 0;
    return fmin(exp(log_q(r_star(saddle, 0, 0))) + exp(log_mean + log_share + correction), 1);
}
