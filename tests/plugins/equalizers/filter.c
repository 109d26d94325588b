/* The MMSE equalizer against its definition, in dense real matrices: for each symbol, all the
 * others count as Gaussian, with the means and variances that their bits' priors give. */
#include "plugins/equalizers/links.h"

#define PROAKIS_B "{type: isi, taps: [0.407, 0.815, 0.407]}"
#define MMSE "equalizer: mmse, demodulator: {}"

enum {
    MAX_ROWS = 48
};

static const short_link links[] = {
    {&bpsk, 20, PROAKIS_B, {0, 1, 2}, MMSE, 2},
    {&bpsk, 20, PROAKIS_B, {0, 1, 2}, MMSE, -30},
    {&natural_qam16, 80, PROAKIS_B, {0, 1, 2}, MMSE, 60},
    {&bpsk, 2, "{type: isi, taps: [1, 0, 0, 0, -2]}", {0, 4}, MMSE, 0},
    {&bpsk, 9, "{type: isi, taps: [[1, 1], [0, 0], [0.5, -1]]}", {0, 2}, MMSE, 3},
    {&on_off, 9, PROAKIS_B, {0, 1, 2}, MMSE, 8},
    {&pam4, 15, "{type: multipath, paths: 2}", {0, 1}, MMSE, 10},
    {&listed_psk8, 23, "{type: isi, taps: [2, 1]}", {0, 1}, MMSE, 8},
    {&natural_qam8,
     16,
     "{type: multipath, delays: [0, 1, 3], doppler: 0.05, antennas: 2}",
     {0, 1, 3},
     MMSE,
     5},
    {&lopsided, 12, "{type: multipath, paths: 4, doppler: 0}", {0, 1, 2, 3}, MMSE, 10},
    {&gray_qpsk, 6, "{type: rayleigh, antennas: 2}", {0}, MMSE, 0},
};

/* The real parts of all samples' values, and then their imaginary parts. */
typedef double column[MAX_ROWS];

static size_t n_rows_in(const frame_view *view) {
    return 2 * view->n_samples * view->n_antennas;
}

/* With `symbol` SIZE_MAX, of the samples. */
static void add_signal(const frame_view *view, size_t symbol, double complex factor, column sum) {
    const size_t half = n_rows_in(view) / 2;
    for (size_t i = 0; i < half; i++) {
        const size_t t = i / view->n_antennas;
        const size_t antenna = i % view->n_antennas;
        const double complex value =
            factor *
            (symbol == SIZE_MAX ? sample_in(view, t, antenna) : echo_in(view, t, antenna, symbol));
        sum[i] += creal(value);
        sum[half + i] += cimag(value);
    }
}

static void add_interferer(const frame_view *view, size_t symbol, column rest,
                           column covariance[]) {
    double complex mean = 0;
    double variance = 0;
    bool is_real = true;
    for (size_t label = 0; label >> view->link->modulator->n_bits == 0; label++) {
        mean += exp(log_prior(view, symbol, label, SIZE_MAX)) * view->points[label];
        is_real &= cimag(view->points[label]) == 0;
    }
    for (size_t label = 0; label >> view->link->modulator->n_bits == 0; label++) {
        variance += exp(log_prior(view, symbol, label, SIZE_MAX)) *
                    pow(cabs(view->points[label] - mean), 2);
    }
    add_signal(view, symbol, -mean, rest);
    for (size_t part = 0; part < (is_real ? 1 : 2); part++) {
        column h = {0};
        add_signal(view, symbol, sqrt(is_real ? variance : variance / 2) * (part ? I : 1), h);
        for (size_t i = 0; i < n_rows_in(view) * n_rows_in(view); i++) {
            covariance[i / n_rows_in(view)][i % n_rows_in(view)] +=
                h[i / n_rows_in(view)] * h[i % n_rows_in(view)];
        }
    }
}

/* Gauss's method, in place. It leaves the multipliers below the diagonal. */
static void factor_matrix(column matrix[], size_t n_rows) {
    for (size_t pivot = 0; pivot < n_rows; pivot++) {
        for (size_t i = pivot + 1; i < n_rows; i++) {
            matrix[i][pivot] /= matrix[pivot][pivot];
            for (size_t j = pivot + 1; j < n_rows; j++) {
                matrix[i][j] -= matrix[i][pivot] * matrix[pivot][j];
            }
        }
    }
}

static double gaussian_exponent(column factored[], size_t n_rows, column noise) {
    double sum = 0;
    for (size_t i = 0; i < n_rows; i++) {
        for (size_t j = 0; j < i; j++) {
            noise[i] -= factored[i][j] * noise[j];
        }
        sum -= noise[i] * noise[i] / factored[i][i] / 2;
    }
    return sum;
}

static void assert_bit_is_filtered(const frame_view *view, size_t place) {
    const size_t own = place / view->link->modulator->n_bits;
    column rest = {0};
    column covariance[MAX_ROWS] = {{0}};
    add_signal(view, SIZE_MAX, 1, rest);
    for (size_t i = 0; i < n_rows_in(view); i++) {
        covariance[i][i] = view->n0 / 2;
    }
    for (size_t symbol = 0; symbol < view->n_symbols; symbol++) {
        if (symbol != own) {
            add_interferer(view, symbol, rest, covariance);
        }
    }
    factor_matrix(covariance, n_rows_in(view));
    double sums[2] = {-INFINITY, -INFINITY};
    for (size_t label = 0; label >> view->link->modulator->n_bits == 0; label++) {
        column noise;
        memcpy(noise, rest, sizeof noise);
        add_signal(view, own, -view->points[label], noise);
        double *sum = &sums[has_one_at(view, label, place)];
        *sum = log_add(*sum, gaussian_exponent(covariance, n_rows_in(view), noise) +
                                 log_prior(view, own, label, place));
    }
    assert_llr_is(view, place, sums[0] - sums[1], 2e-3);
}

START_TEST(llrs_equal_those_of_a_dense_filter_for_each_symbol) {
    static const double scales[] = {0, 4, 1e4};
    for (size_t i = 0; i < LL_COUNT(scales); i++) {
        frame_view view = run_short_link(&links[_i], scales[i]);
        ck_assert_uint_le(n_rows_in(&view), MAX_ROWS);
        for (size_t place = 0; place < links[_i].n_bits; place++) {
            view.frame = random_below(64);
            assert_bit_is_filtered(&view, place);
        }
    }
}
END_TEST

SUITE(filter) {
    tcase_add_loop_test(quick, llrs_equal_those_of_a_dense_filter_for_each_symbol, 0,
                        LL_COUNT(links));
}
