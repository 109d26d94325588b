/* The MAP equalizer and the demodulators against a sum over every frame that could have been sent.
 */
#include "plugins/equalizers/links.h"

#define PROAKIS_B "{type: isi, taps: [0.407, 0.815, 0.407]}"
#define MAP "equalizer: map, demodulator: {}"
#define EXACT "demodulator: {}"

static const short_link links[] = {
    {&bpsk, 8, PROAKIS_B, {0, 1, 2}, MAP, 2},
    {&bpsk, 8, PROAKIS_B, {0, 1, 2}, MAP, 20},
    {&bpsk, 1, "{type: isi, taps: [0, 1, 0, 0, -2, 0]}", {0, 3}, MAP, 0},
    {&bpsk, 7, "{type: isi, taps: [[1, 1], [0, 0], [0.5, -1]]}", {0, 2}, MAP, 0},
    {&bpsk, 5, "{type: isi, taps: 3}", {0}, MAP, 0},
    {&on_off, 6, PROAKIS_B, {0, 1, 2}, MAP, 5},
    {&pam4, 7, PROAKIS_B, {0, 1, 2}, MAP, 10},
    {&listed_psk8, 8, "{type: isi, taps: [2, 1]}", {0, 1}, MAP, 8},
    {&natural_qam16, 8, "{type: multipath, paths: 2}", {0, 1}, MAP, 12},
    {&gray_qpsk,
     8,
     "{type: multipath, delays: [0, 1, 3], doppler: 0.05, antennas: 2}",
     {0, 1, 3},
     MAP,
     0},
    {&bpsk, 6, "{type: multipath, paths: 3, doppler: 0, antennas: 3}", {0, 1, 2}, MAP, -5},
    {&lopsided, 6, "{type: rayleigh, antennas: 2}", {0}, MAP, 5},

    {&on_off, 3, "awgn", {0}, EXACT, 3},
    {&pam4, 5, "awgn", {0}, EXACT, 6},
    {&pam4, 4, "{type: rayleigh, doppler: 0.1}", {0}, EXACT, 6},
    {&natural_qpsk, 5, "awgn", {0}, EXACT, 2},
    {&gray_qpsk, 4, "rayleigh", {0}, EXACT, 2},
    {&listed_qam4, 4, "awgn", {0}, EXACT, 2},
    {&listed_psk8, 7, "rayleigh", {0}, EXACT, 8},
    {&natural_qam8, 8, "awgn", {0}, EXACT, 8},
    {&natural_qam16, 7, "{type: rayleigh, antennas: 2}", {0}, EXACT, 8},
    {&natural_qam16, 8, "awgn", {0}, EXACT, 25},
    {&lopsided, 4, "awgn", {0}, EXACT, -10},
};

static size_t label_in(const frame_view *view, size_t sequence, size_t symbol) {
    const size_t n_bits = view->link->modulator->n_bits;
    return sequence >> symbol * n_bits & (((size_t)1 << n_bits) - 1);
}

static double log_likelihood(const frame_view *view, size_t sequence) {
    double sum = 0;
    for (size_t i = 0; i < view->n_samples * view->n_antennas; i++) {
        const size_t t = i / view->n_antennas;
        double complex noise = sample_in(view, t, i % view->n_antennas);
        for (size_t symbol = 0; symbol < view->n_symbols; symbol++) {
            noise -= echo_in(view, t, i % view->n_antennas, symbol) *
                     view->points[label_in(view, sequence, symbol)];
        }
        sum -= creal(noise * conj(noise)) / view->n0;
    }
    return sum;
}

static void assert_frame_is_enumerated(const frame_view *view) {
    const size_t n_bits = view->link->modulator->n_bits;
    const size_t n_sequences = (size_t)1 << view->n_symbols * n_bits;
    double *likelihoods = test_memory(n_sequences, sizeof *likelihoods);
    for (size_t sequence = 0; sequence < n_sequences; sequence++) {
        likelihoods[sequence] = log_likelihood(view, sequence);
    }
    for (size_t place = 0; place < view->link->n_bits; place++) {
        double sums[2] = {-INFINITY, -INFINITY};
        for (size_t sequence = 0; sequence < n_sequences; sequence++) {
            double score = likelihoods[sequence];
            for (size_t symbol = 0; symbol < view->n_symbols; symbol++) {
                score += log_prior(view, symbol, label_in(view, sequence, symbol), place);
            }
            double *sum = &sums[has_one_at(view, label_in(view, sequence, place / n_bits), place)];
            *sum = log_add(*sum, score);
        }
        assert_llr_is(view, place, sums[0] - sums[1], view->prior_scale > 100 ? 2e-3 : 1e-4);
    }
}

START_TEST(llrs_equal_enumeration_with_no_priors_fair_ones_and_huge_ones) {
    static const double scales[] = {0, 4, 1e4};
    for (size_t i = 0; i < LL_COUNT(scales); i++) {
        frame_view view = run_short_link(&links[_i], scales[i]);
        for (view.frame = i; view.frame < 64; view.frame += 31) {
            assert_frame_is_enumerated(&view);
        }
    }
}
END_TEST

START_TEST(the_channel_scales_its_taps_to_unit_energy_and_adds_n0) {
    const short_link link = {&bpsk,  1,   "{type: isi, taps: [[0, 0], [3, 0], [0, 0], [0, -4]]}",
                             {0, 2}, MAP, 100};
    const frame_view view = run_short_link(&link, 0);
    const double sign = creal(sample_in(&view, 0, 0)) < 0 ? -1 : 1;
    ck_assert_uint_eq(view.n_samples, 3);
    ck_assert_double_lt(cabs(sample_in(&view, 0, 0) - 0.6 * sign), 1e-4);
    ck_assert_double_lt(cabs(sample_in(&view, 1, 0)), 1e-4);
    ck_assert_double_lt(cabs(sample_in(&view, 2, 0) + 0.8 * I * sign), 1e-4);
    assert_ber_is(
        run_point("ebn0_db: 2\nuntil: {min_frames: 1000, max_frames: 1000}\nchain: [source: "
                  "{bits: 100}, modulator: bpsk, channel: {type: isi, taps: [[0, 0], [3, 4]]}]"),
        q_function(sqrt(2 * pow(10, 0.2))));
}
END_TEST

SUITE(enumeration) {
    tcase_add_loop_test(quick, llrs_equal_enumeration_with_no_priors_fair_ones_and_huge_ones, 0,
                        LL_COUNT(links));
    tcase_add_test(quick, the_channel_scales_its_taps_to_unit_energy_and_adds_n0);
}
