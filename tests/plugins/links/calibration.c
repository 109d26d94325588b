/* Among bits whose LLR is near L, the share of errors must be 1 / (1 + e^|L|).
 *
 * Bits of a frame share their fading, but frames are independent. So each standard error comes from
 * the spread between frames. */
#include "support/support.h"

#define QPSK "modulator: {type: qam, order: 4}, "
#define PSK8 "modulator: {type: psk, order: 8}, "
#define QAM16 "modulator: {type: qam, order: 16}, "
#define BPSK "modulator: bpsk, "
#define FLAT "channel: {type: rayleigh, doppler: 0.01}"
#define TWO_ANTENNAS "channel: {type: rayleigh, doppler: 0.01, antennas: 2}"
#define ECHOES "channel: {type: multipath, paths: 4, doppler: 0.01}"
#define BURSTS                                                                                     \
    "channel: {type: gilbert-elliott, to_bad: 0.02, to_good: 0.05, p_good: 0.05, p_bad: 0.3"
#define PROAKIS_B "channel: {type: isi, taps: [0.407, 0.815, 0.407]}"
#define MAX_LOG ", demodulator: {llrs: max-log}"
#define MC "spreader: {type: mc, length: 4, subcarriers: 16, prefix: 3"
#define TEN_USERS "spreader: {type: ds, length: 63, users: 10, asynchronous: true}, "
#define SIX_USERS "spreader: {type: ds, code: random, length: 8, users: 6}, "
#define LATE_USERS "spreader: {type: ds, code: random, length: 8, users: 4, asynchronous: true}, "
#define MIMO "spreader: {type: ds, length: 1, users: 3}, channel: {type: rayleigh, antennas: 4}"

enum {
    N_FRAMES = 1024,
    N_BITS = 240,
    N_BINS = 6,     /* by the whole part of |L|; the last is open */
    SLOPE = N_BINS, /* all bits, weighted by |L|: the sum that a wrong scale moves most */
    N_SUMS,
};
static const double certain = 60; /* stands in for any larger LLR */

typedef struct receiver {
    double ebn0_db;
    const char *stages;
} receiver;

static const receiver exact[] = {
    {2, BPSK FLAT},
    {5, QAM16 "channel: {type: rayleigh, doppler: 0}"},
    {2, QPSK "channel: {type: rayleigh, doppler: 0.002, generator: sinusoids}"},
    {2, BPSK "channel: {type: rayleigh, doppler: 0.01, generator: jakes}"},
    {1, BPSK "channel: {type: rice, k: 3}"},
    {3, PSK8 "channel: {type: rice, k: 3, doppler: 0.01}"},
    {2, BPSK "channel: {type: nakagami, m: 0.6}"},
    {3, QAM16 "channel: {type: nakagami, m: 2.5, doppler: 0.01}"},
    {2, QPSK "channel: {type: multipath, paths: 1}"},
    {0, BPSK "channel: awgn, demodulator: {llrs: hard}"},
    {0, QPSK "channel: awgn, demodulator: {llrs: hard}"},
    {2, BPSK "channel: rayleigh, demodulator: {llrs: hard}"},

    {3, BPSK PROAKIS_B},
    {4, QPSK "channel: {type: multipath, paths: 3, doppler: 0.01}, equalizer: map"},
    {3, "modulator: {type: table, points: [0, 3, 1, 7]}, channel: awgn"},

    {0, "channel: {type: bsc, p: 0.1}"},
    {0, BURSTS "}"},
    {0, BURSTS ", depth: 5}"},
    {0, BURSTS ", state: unknown}"},
    {0, BURSTS ", output: soft}"},
    {0, BURSTS ", output: soft, state: unknown}"},
    {2, "channel: {type: gilbert-elliott, doppler: 0.01, threshold_db: 0, users: 5, length: 31}"},

    {-2, BPSK "channel: {type: rayleigh, antennas: 2}, combiner: mrc"},
    {-2, BPSK "channel: {type: rayleigh, antennas: 2}, combiner: selection"},
    {-2, BPSK "channel: {type: rayleigh, antennas: 3}, combiner: average"},
    {1, QAM16 TWO_ANTENNAS ", combiner: mrc"},
    {1, QAM16 TWO_ANTENNAS ", combiner: selection"},
    {1, QAM16 TWO_ANTENNAS ", combiner: average"},

    {0, BPSK "spreader: {type: ds, code: gold, length: 7}, channel: awgn"},
    {2, QPSK "spreader: {type: ds, code: m-sequence, length: 7}, " FLAT},
    {1, QAM16 "spreader: {type: ds, code: random, length: 5}, " TWO_ANTENNAS},
    {2, BPSK "spreader: {type: ds, code: walsh, length: 4, users: 4}, " FLAT},
    {2, PSK8 "spreader: {type: ds, code: ovsf, length: 8, users: 5}, channel: awgn"},
    {1, QPSK MC ", users: 4}, channel: awgn"},
    {2, BPSK MC ", users: 4}, " FLAT},
    {2, BPSK MC "}, " ECHOES ", despreader: {combining: mrc}"},
    {2, QPSK MC "}, " ECHOES ", despreader: {combining: egc}"},
    {4, QAM16 MC ", mapping: adjacent}, " ECHOES ", despreader: {combining: mmse}"},
    {4, QPSK MC ", users: 4}, " ECHOES ", despreader: {combining: zf}"},
    {0, BPSK "spreader: {type: occ, length: 16, users: 4}, channel: awgn"},
    {2, QPSK "spreader: {type: occ, length: 4, users: 2}, channel: {type: rayleigh, doppler: 0, "
             "carriers: common}"},
    {4, QAM16 "spreader: {type: occ, length: 4, users: 2}, channel: {type: rayleigh, doppler: 0, "
              "carriers: common}, despreader: {combining: weighted}"},

    {-1, QPSK MIMO ", despreader: decorrelator"},
    {4, BPSK LATE_USERS ECHOES ", despreader: decorrelator"},
    {2, BPSK SIX_USERS "channel: awgn, despreader: optimal"},
    {-3, QPSK MIMO ", despreader: optimal"},

    /* Here an estimate's error and the interference are truly Gaussian. */
    {4, BPSK FLAT ", estimator: pilot"},
    {4, QPSK FLAT ", estimator: {type: pilot, span: 1}"},
    {1, PSK8 TWO_ANTENNAS ", estimator: {type: pilot, spacing: 4}"},
    {4, BPSK "spreader: {type: ds, code: random, length: 15, users: 5, model: gaussian}, " ECHOES},
};

/* The table of docs/llrs.md. It was measured with linkloom, so it only keeps the manual true. That
 * these receivers are right is shown by their own suites, against their formulas. */
static const struct {
    receiver receiver;
    double best_scale;
} inexact[] = {
    {{2, PSK8 "channel: awgn" MAX_LOG}, 1.03},
    {{2, QAM16 "channel: awgn" MAX_LOG}, 1.02},
    {{6, "modulator: {type: qam, order: 64}, channel: rayleigh" MAX_LOG}, 1.12},
    {{4, BPSK FLAT ", estimator: none"}, 0.49},
    {{4, BPSK FLAT ", estimator: {type: moving-average, span: 15}"}, 0.81},
    {{4, BPSK FLAT ", estimator: {type: wiener, span: 15}"}, 0.81},
    {{4, BPSK FLAT ", estimator: {type: perfect, noise: blind}"}, 1.23},
    {{4, BPSK FLAT ", estimator: {type: pilot, noise: blind}"}, 0.97},
    {{7, QAM16 FLAT ", estimator: pilot"}, 1.05},
    {{4, BPSK PROAKIS_B ", equalizer: mmse"}, 1.01},
    {{12, QAM16 PROAKIS_B ", equalizer: mmse"}, 1.00},
    {{4, QPSK ECHOES ", equalizer: mmse"}, 1.00},
    {{4, QPSK ECHOES ", estimator: pilot, equalizer: mmse"}, 1.01},
    {{4, BPSK "spreader: {type: ds, length: 31}, " ECHOES}, 1.00},
    {{4, BPSK "spreader: {type: ds, length: 31}, " ECHOES ", estimator: pilot"}, 1.00},
    {{4, BPSK TEN_USERS "channel: awgn"}, 1.01},
    {{4, BPSK TEN_USERS "channel: {type: multipath, paths: 6, doppler: 0.01}"}, 1.00},
    {{8, BPSK "spreader: {type: ds, length: 7, users: 2, asynchronous: true, interferer_db: 10}, "
              "channel: awgn"},
     0.88},
    {{6, QPSK MC ", users: 4}, " ECHOES}, 1.00},
    {{6, BPSK MC ", users: 4}, " ECHOES ", despreader: {combining: mrc}"}, 1.05},
    {{6, QPSK "spreader: {type: mc, length: 4, subcarriers: 16, prefix: 0}, " ECHOES}, 1.01},
    {{6, BPSK "spreader: {type: occ, length: 16, users: 4}, " FLAT}, 0.99},
    {{6, BPSK "spreader: {type: occ, length: 16, users: 4}, " ECHOES}, 1.03},
    {{4, BPSK SIX_USERS "channel: awgn, despreader: mmse"}, 1.01},
    {{6, BPSK LATE_USERS ECHOES ", despreader: mmse"}, 1.00},
    {{0, QPSK MIMO ", despreader: mmse"}, 1.01},
    {{4, BPSK SIX_USERS "channel: awgn, despreader: pic"}, 1.06},
    {{6, BPSK LATE_USERS ECHOES ", despreader: pic"}, 0.93},
    {{6, BPSK
      "spreader: {type: ds, code: random, length: 32, users: 16}, channel: awgn, despreader: pic"},
     0.80},
    {{4, BPSK SIX_USERS "channel: awgn, despreader: sic"}, 1.24},
    {{6, BPSK LATE_USERS ECHOES ", despreader: sic"}, 1.03},
    {{0, QPSK MIMO ", despreader: sic"}, 1.30},
};

static void receive(receiver link) {
    const bool has_samples = strstr(link.stages, "modulator") != NULL;
    const bool has_level = has_samples || strstr(link.stages, "doppler");
    run_point(text_of("%suntil: {min_frames: %d, max_frames: %d}\nchain: [source: {type: random, "
                      "bits: %d}, transmit-tap: {name: bits, frames: %d}, %s, %s%s-tap: {name: "
                      "llrs, frames: %d}]",
                      has_level ? text_of("ebn0_db: %g\n", link.ebn0_db) : "", N_FRAMES, N_FRAMES,
                      N_BITS, N_FRAMES, link.stages,
                      has_samples && !strstr(link.stages, "demodulator") ? "demodulator: {}, " : "",
                      has_samples ? "receive" : "channel", N_FRAMES));
    ck_assert_int_eq(tapped("llrs")->port.type, LL_LLRS);
    ck_assert_uint_eq(tapped("llrs")->n_values, N_BITS);
}

/* Errors seen less errors promised, and two measures of that number's variance. */
typedef struct surplus {
    double sum, frame_squares, if_independent;
} surplus;

static void count_surpluses(double scale, surplus totals[N_SUMS]) {
    const float *llrs = tapped("llrs")->values;
    const float *bits = tapped("bits")->values;
    memset(totals, 0, N_SUMS * sizeof *totals);
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        double sums[N_SUMS] = {0};
        for (size_t i = frame * N_BITS; i < (frame + 1) * N_BITS; i++) {
            const double scaled = scale * fabsf(llrs[i]);
            const double size = scaled > certain ? certain : scaled;
            const double promised = 1 / (1 + exp(size));
            const double excess = ((llrs[i] < 0) != (bits[i] != 0)) - promised;
            const size_t bin = size < N_BINS ? (size_t)size : N_BINS - 1;
            sums[bin] += excess;
            sums[SLOPE] += size * excess;
            totals[bin].if_independent += promised * (1 - promised);
            totals[SLOPE].if_independent += size * size * promised * (1 - promised);
        }
        for (size_t s = 0; s < N_SUMS; s++) {
            totals[s].sum += sums[s];
            totals[s].frame_squares += sums[s] * sums[s];
        }
    }
}

/* The spread between frames says too little where errors are few: then allow one more. */
static double standard_error_of(surplus total) {
    const double between_frames = total.frame_squares - total.sum * total.sum / N_FRAMES;
    return sqrt(fmax(between_frames, total.if_independent) + 1);
}

/* In standard errors, of the worst sum. Infinite if any LLR is NaN. */
static double miscalibration(double scale) {
    surplus totals[N_SUMS] = {0};
    count_surpluses(scale, totals);
    double worst = 0;
    for (size_t s = 0; s < N_SUMS; s++) {
        const double off = fabs(totals[s].sum) / standard_error_of(totals[s]);
        worst = isnan(off) ? INFINITY : fmax(off, worst);
    }
    return worst;
}

static void assert_calibrated(receiver link) {
    receive(link);
    const double off = miscalibration(1);
    ck_assert_msg(off <= TOLERATED_DEVIATIONS, "%.1f standard errors off: %s", off, link.stages);
    ck_assert_msg(miscalibration(0.95) > TOLERATED_DEVIATIONS &&
                      miscalibration(1.05) > TOLERATED_DEVIATIONS,
                  "a scale that is 5%% off would pass too: %s", link.stages);
}

enum {
    N_PSK_ORDERS = 8,
    N_MODULATORS = N_PSK_ORDERS + 11
};

START_TEST(each_modulator_is_calibrated_but_not_if_scaled_by_5_percent) {
    const int index = _i / 2;
    const bool is_psk = index < N_PSK_ORDERS;
    const int n_bits = is_psk ? index + 1 : index - N_PSK_ORDERS + 2;
    const char *stages = text_of("modulator: {type: %s, order: %d}, channel: %s",
                                 is_psk ? "psk" : "qam", 1 << n_bits, _i % 2 ? "rayleigh" : "awgn");
    assert_calibrated((receiver){.ebn0_db = n_bits - 2, .stages = stages});
}
END_TEST

START_TEST(each_exact_receiver_is_calibrated_but_not_if_scaled_by_5_percent) {
    assert_calibrated(exact[_i]);
}
END_TEST

START_TEST(erasures_are_calibrated_at_any_scale) {
    receive((receiver){.stages = "channel: {type: bec, p: 0.3}"});
    ck_assert_double_le(miscalibration(1), TOLERATED_DEVIATIONS);
    ck_assert_double_le(miscalibration(2), TOLERATED_DEVIATIONS);
}
END_TEST

/* The likeliest scale, by Newton's method on its logarithm. */
START_TEST(inexact_receivers_are_as_far_off_as_the_manual_says) {
    receive(inexact[_i].receiver);
    surplus totals[N_SUMS] = {0};
    double scale = 1;
    for (double step = 1; fabs(step) > 1e-3;) {
        count_surpluses(scale, totals);
        step = fmax(-totals[SLOPE].sum / totals[SLOPE].if_independent, -0.5);
        scale *= exp(step);
    }
    const double standard_error =
        scale * standard_error_of(totals[SLOPE]) / totals[SLOPE].if_independent;
    ck_assert_double_eq_tol(scale, inexact[_i].best_scale,
                            0.005 + TOLERATED_DEVIATIONS * standard_error);
}
END_TEST

SUITE(calibration) {
    tcase_add_loop_test(long_runs, each_modulator_is_calibrated_but_not_if_scaled_by_5_percent, 0,
                        2 * N_MODULATORS);
    tcase_add_loop_test(long_runs, each_exact_receiver_is_calibrated_but_not_if_scaled_by_5_percent,
                        0, LL_COUNT(exact));
    tcase_add_test(quick, erasures_are_calibrated_at_any_scale);
    tcase_add_loop_test(long_runs, inexact_receivers_are_as_far_off_as_the_manual_says, 0,
                        LL_COUNT(inexact));
}
