#include "plain_multiuser.h"

#include <math.h>
#include <string.h>

enum {
    N_CHIPS = 8,
    N_STEPS = PLAIN_BITS + 2,
    N_SYMBOLS = 2 * N_STEPS,
    N_STATES = 4
};

#define NEVER (-1e30) /* the logarithm of 0 */

static struct {
    int bits[N_STEPS], order[N_SYMBOLS];
    double llrs[N_SYMBOLS];  /* from the detector, in the code's order */
    double means[N_SYMBOLS]; /* from the decoder, likewise */
} users[PLAIN_USERS];
static double chips[N_SYMBOLS][PLAIN_USERS][N_CHIPS];
static double samples[N_SYMBOLS][N_CHIPS];

/* A linear congruential generator, whose upper half is good. */
static uint32_t next_word(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 32);
}

static double next_normal(uint64_t *state) {
    const double radius = sqrt(-2 * log((next_word(state) + 0.5) / 0x1p32));
    return radius * cos(2 * M_PI * next_word(state) / 0x1p32);
}

/* A branch is the new bit, then the last two. */
static int code_bit(int branch, int which) {
    return (branch >> 2 ^ branch ^ (which ? 0 : branch >> 1)) & 1;
}

static void send(int user, uint64_t *state) {
    int code_word[N_SYMBOLS];
    int *order = users[user].order;
    for (int step = 0, branch = 0; step < N_STEPS; step++) {
        users[user].bits[step] = step < PLAIN_BITS ? (int)(next_word(state) >> 31) : 0;
        branch = users[user].bits[step] << 2 | branch >> 1;
        for (int which = 0; which < 2; which++) {
            code_word[2 * step + which] = code_bit(branch, which);
        }
    }
    for (int i = 0; i < N_SYMBOLS; i++) {
        const int other = (int)((uint64_t)next_word(state) * (uint64_t)(i + 1) >> 32);
        order[i] = order[other];
        order[other] = i;
    }
    for (int t = 0; t < N_SYMBOLS; t++) {
        const uint32_t signs = next_word(state) >> 24;
        for (int n = 0; n < N_CHIPS; n++) {
            chips[t][user][n] = (1 - 2 * (int)(signs >> n & 1)) / sqrt(N_CHIPS);
            samples[t][n] += chips[t][user][n] * (1 - 2 * code_word[order[t]]);
        }
    }
    memset(users[user].means, 0, sizeof users[user].means);
}

/* The lower triangle becomes its Cholesky factor. */
static void factor(double c[N_CHIPS][N_CHIPS]) {
    for (int i = 0; i < N_CHIPS; i++) {
        for (int j = 0; j <= i; j++) {
            double rest = c[i][j];
            for (int m = 0; m < j; m++) {
                rest -= c[i][m] * c[j][m];
            }
            c[i][j] = i == j ? sqrt(rest) : rest / c[j][j];
        }
    }
}

static void solve(double c[N_CHIPS][N_CHIPS], const double *given, double *solution) {
    for (int i = 0; i < N_CHIPS; i++) {
        double rest = given[i];
        for (int m = 0; m < i; m++) {
            rest -= c[i][m] * solution[m];
        }
        solution[i] = rest / c[i][i];
    }
}

/* One factorisation serves all users: the matrix inversion lemma takes each one's own term out. */
static void detect(int t, double noise) {
    double c[N_CHIPS][N_CHIPS] = {{0}};
    double residual[N_CHIPS];
    double means[PLAIN_USERS];
    for (int n = 0; n < N_CHIPS; n++) {
        residual[n] = samples[t][n];
        c[n][n] = noise;
    }
    for (int k = 0; k < PLAIN_USERS; k++) {
        means[k] = users[k].means[users[k].order[t]];
        for (int n = 0; n < N_CHIPS; n++) {
            const double weighted = (1 - means[k] * means[k]) * chips[t][k][n];
            residual[n] -= means[k] * chips[t][k][n];
            for (int m = 0; m <= n; m++) {
                c[n][m] += weighted * chips[t][k][m];
            }
        }
    }
    factor(c);
    solve(c, residual, residual);
    for (int k = 0; k < PLAIN_USERS; k++) {
        double whitened[N_CHIPS];
        double q = 0;
        double output = 0;
        solve(c, chips[t][k], whitened);
        for (int n = 0; n < N_CHIPS; n++) {
            q += whitened[n] * whitened[n];
            output += whitened[n] * residual[n];
        }
        users[k].llrs[users[k].order[t]] =
            2 * (output + q * means[k]) / (1 - (1 - means[k] * means[k]) * q);
    }
}

/* The BCJR algorithm is written once, for probabilities and for their logarithms. */

static inline double times(double a, double b, bool in_logs) {
    return in_logs ? a + b : a * b;
}

static inline double plus(double a, double b, bool in_logs) {
    return in_logs ? fmax(a, b) + log1p(exp(-fabs(a - b))) : a + b;
}

/* The first term of a sum needs no addition. */
static inline void add_term(double *sum, double term, bool in_logs) {
    *sum = in_logs && *sum == NEVER ? term : plus(*sum, term, in_logs);
}

static inline void clear(double *sums, int count, bool in_logs) {
    for (int i = 0; i < count; i++) {
        sums[i] = in_logs ? NEVER : 0;
    }
}

static inline void normalize(double *metrics, bool in_logs) {
    const double factor =
        in_logs ? -metrics[0] : 1 / (metrics[0] + metrics[1] + metrics[2] + metrics[3]);
    for (int state = 0; state < N_STATES; state++) {
        metrics[state] = times(metrics[state], factor, in_logs);
    }
}

static double likelihoods[N_STEPS][2][2];
static double alpha[N_STEPS + 1][N_STATES];

static inline __attribute__((always_inline)) void go_forward(int user, bool in_logs) {
    clear(alpha[0], N_STATES, in_logs);
    alpha[0][0] = !in_logs;
    for (int step = 0; step < N_STEPS; step++) {
        double(*p)[2] = likelihoods[step];
        for (int which = 0; which < 2; which++) {
            const double llr = users[user].llrs[2 * step + which];
            p[which][0] = !in_logs;
            p[which][1] = in_logs ? -llr : exp(-llr);
        }
        clear(alpha[step + 1], N_STATES, in_logs);
        for (int b = 0; b < 2 * N_STATES; b++) {
            const double gamma = times(p[0][code_bit(b, 0)], p[1][code_bit(b, 1)], in_logs);
            add_term(&alpha[step + 1][b >> 1], times(alpha[step][b & 3], gamma, in_logs), in_logs);
        }
        normalize(alpha[step + 1], in_logs);
    }
}

/* Gives the bit errors. */
static inline __attribute__((always_inline)) int decode(int user, bool in_logs) {
    int n_errors = 0;
    double beta[N_STATES];
    go_forward(user, in_logs);
    memcpy(beta, alpha[0], sizeof beta); /* the code ends in the state where it began */
    for (int step = N_STEPS; step-- > 0;) {
        double(*p)[2] = likelihoods[step];
        double sums[N_STATES + 6];
        double *inputs = sums + N_STATES;
        double *outputs = inputs + 2; /* [which][bit] */
        clear(sums, N_STATES + 6, in_logs);
        for (int b = 0; b < 2 * N_STATES; b++) {
            const double first = p[0][code_bit(b, 0)];
            const double second = p[1][code_bit(b, 1)];
            const double gamma = times(first, second, in_logs);
            const double around = times(alpha[step][b & 3], beta[b >> 1], in_logs);
            add_term(&sums[b & 3], times(gamma, beta[b >> 1], in_logs), in_logs);
            add_term(&inputs[b >> 2], times(around, gamma, in_logs), in_logs);
            add_term(&outputs[code_bit(b, 0)], times(around, second, in_logs), in_logs);
            add_term(&outputs[2 + code_bit(b, 1)], times(around, first, in_logs), in_logs);
        }
        for (int which = 0; which < 2; which++, outputs += 2) {
            const double lead = outputs[0] - outputs[1];
            users[user].means[2 * step + which] =
                in_logs ? tanh(lead / 2) : lead / (outputs[0] + outputs[1]);
        }
        n_errors += (inputs[1] > inputs[0]) != users[user].bits[step];
        normalize(sums, in_logs);
        memcpy(beta, sums, sizeof beta);
    }
    return n_errors;
}

void plain_multiuser_frame(double ebn0_db, int n_passes, bool in_logs, uint64_t *random_state,
                           int errors[PLAIN_USERS]) {
    const double noise = (double)N_SYMBOLS / PLAIN_BITS / pow(10, ebn0_db / 10) / 2;
    for (int i = 0; i < N_SYMBOLS * N_CHIPS; i++) {
        samples[i / N_CHIPS][i % N_CHIPS] = sqrt(noise) * next_normal(random_state);
    }
    for (int user = 0; user < PLAIN_USERS; user++) {
        send(user, random_state);
    }
    for (int pass = 0; pass < n_passes; pass++) {
        for (int t = 0; t < N_SYMBOLS; t++) {
            detect(t, noise);
        }
        for (int user = 0; user < PLAIN_USERS; user++) {
            errors[user] = in_logs ? decode(user, true) : decode(user, false);
        }
    }
}
