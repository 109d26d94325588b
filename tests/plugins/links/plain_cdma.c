#include "plain_cdma.h"

#include <complex.h>
#include <math.h>

enum {
    N_USERS = 10,
    N_CHIPS = 63,
    N_PATHS = 6,
    N_WAVES = 16,
    MAX_SAMPLES = PLAIN_CDMA_MAX_BITS * N_CHIPS + N_PATHS - 1,
};
static const double doppler = 0.01;

static int codes[N_USERS][N_CHIPS];
static int symbols[N_USERS][PLAIN_CDMA_MAX_BITS + 1]; /* the first was sent before the frame */
static double complex gains[N_USERS][PLAIN_CDMA_MAX_BITS][N_PATHS];
static double chips[(PLAIN_CDMA_MAX_BITS + 1) * N_CHIPS];
static double complex received[MAX_SAMPLES];

/* In (0, 1), from the top bits of Knuth's MMIX generator. */
static double uniform(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return ((double)(*state >> 12) + 0.5) * 0x1p-52;
}

/* Marsaglia's polar method. */
static double complex gaussian(double power, uint64_t *state) {
    double x = 0;
    double y = 0;
    double square = 1;
    while (square >= 1) {
        x = 2 * uniform(state) - 1;
        y = 2 * uniform(state) - 1;
        square = x * x + y * y;
    }
    return (x + y * I) * sqrt(-power * log(square) / square);
}

/* The m-sequence of x^6 + x + 1, times shifts of its every fifth chip. */
static void make_codes(void) {
    int u[N_CHIPS];
    for (int i = 0; i < N_CHIPS; i++) {
        u[i] = i < 6 ? -1 : u[i - 6] * u[i - 5];
    }
    for (int user = 0; user < N_USERS; user++) {
        for (int i = 0; i < N_CHIPS; i++) {
            codes[user][i] = u[i] * u[5 * (i + user) % N_CHIPS];
        }
    }
}

/* Each path is a sum of waves with Gaussian weights, from random directions. Its phase is uniform,
 * so the user needs none of its own. */
static void make_gains(int user, int n_bits, uint64_t *state) {
    for (int path = 0; path < N_PATHS; path++) {
        double complex waves[N_WAVES];
        double complex turns[N_WAVES];
        for (int w = 0; w < N_WAVES; w++) {
            waves[w] = gaussian(1.0 / (N_PATHS * N_WAVES), state);
            turns[w] = cexp(2 * M_PI * doppler * cos(2 * M_PI * uniform(state)) * I);
        }
        for (int bit = 0; bit < n_bits; bit++) {
            double complex sum = 0;
            for (int w = 0; w < N_WAVES; w++) {
                sum += waves[w];
                waves[w] *= turns[w];
            }
            gains[user][bit][path] = sum;
        }
    }
}

static void spread(int user, int n_bits, uint64_t *state) {
    const double amplitude = 1 / sqrt(N_CHIPS);
    for (int bit = 0; bit <= n_bits; bit++) {
        symbols[user][bit] = uniform(state) < 0.5 ? 1 : -1;
        for (int i = 0; i < N_CHIPS; i++) {
            chips[bit * N_CHIPS + i] = amplitude * symbols[user][bit] * codes[user][i];
        }
    }
}

/* A late user's rectangular chips straddle two of the receiver's. */
static void add_echoes(int user, int n_bits, double delay) {
    const int whole = (int)delay;
    const double fraction = delay - whole;
    for (int bit = 0; bit < n_bits; bit++) {
        for (int n = bit * N_CHIPS; n < (bit + 1) * N_CHIPS; n++) {
            const double sample = (1 - fraction) * chips[N_CHIPS + n - whole] +
                                  fraction * chips[N_CHIPS + n - whole - 1];
            for (int path = 0; path < N_PATHS; path++) {
                received[n + path] += gains[user][bit][path] * sample;
            }
        }
    }
}

static double rake(int bit) {
    double sum = 0;
    for (int path = 0; path < N_PATHS; path++) {
        double complex finger = 0;
        for (int i = 0; i < N_CHIPS; i++) {
            finger += received[bit * N_CHIPS + i + path] * codes[0][i];
        }
        sum += creal(conj(gains[0][bit][path]) * finger);
    }
    return sum;
}

int plain_cdma_frame(int n_bits, double ebn0_db, uint64_t *random_state) {
    const double n0 = pow(10, -ebn0_db / 10);
    make_codes();
    for (int n = 0; n < n_bits * N_CHIPS + N_PATHS - 1; n++) {
        received[n] = gaussian(n0, random_state);
    }
    for (int user = 0; user < N_USERS; user++) {
        spread(user, n_bits, random_state);
        make_gains(user, n_bits, random_state);
        add_echoes(user, n_bits, user ? N_CHIPS * uniform(random_state) : 0);
    }
    int n_errors = 0;
    for (int bit = 0; bit < n_bits; bit++) {
        n_errors += rake(bit) * symbols[0][bit + 1] < 0;
    }
    return n_errors;
}

double plain_cdma_disturbance(int bit) {
    double power = 0;
    for (int path = 0; path < N_PATHS; path++) {
        power += creal(conj(gains[0][bit][path]) * gains[0][bit][path]);
    }
    return rake(bit) * symbols[0][bit + 1] / sqrt(N_CHIPS * power) - sqrt(power);
}
