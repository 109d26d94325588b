#include "plugins/algebraic/codes.h"

/* That more than `most` of n independent symbols are hit. */
static double binomial_tail(size_t n, double p, size_t most) {
    double term = pow(1 - p, (double)n);
    double tail = 1;
    for (size_t i = 0; i <= most; i++) {
        tail -= term;
        term *= (double)(n - i) / (double)(i + 1) * p / (1 - p);
    }
    return tail;
}

static uint64_t failures_of(const ll_result *result) {
    size_t i = 0;
    while (strcmp(result->statistics[i]->form->name, "decoding_failures") != 0) {
        ck_assert_uint_lt(++i, result->n_statistics);
    }
    return (uint64_t)result->statistics[i]->sums[0];
}

static const char *over_awgn(block_code code, double ebn0_db, size_t n_frames) {
    return text_of("ebn0_db: %g\n%s", ebn0_db,
                   link_through(code, n_frames, "- modulator: bpsk\n- channel: awgn\n"));
}

/* These codes hardly ever take one code word for another, or have all their errors in the parity.
 */
START_TEST(the_fer_over_awgn_is_the_binomial_formulas) {
    const struct {
        block_code code;
        double ebn0_db;
    } cases[] = {{bch(127, 64, 21), 3},
                 {bch(1023, 923, 21), 5},
                 {bch(700, 600, 21), 4.8},
                 {reed_solomon(255, 223, 8, 1), 5.3},
                 {ccsds(120, 88, 3), 5.2}};
    const block_code code = cases[_i].code;
    const ll_result *result = run_point(over_awgn(code, cases[_i].ebn0_db, 12800));
    const double bit_rate = q_function(sqrt(2 * pow(10, cases[_i].ebn0_db / 10) * code.k / code.n));
    const double word_rate =
        binomial_tail(code.n, 1 - pow(1 - bit_rate, code.symbol_bits), code.distance / 2);
    assert_rate_is(result->frame_errors, result->frames, 1 - pow(1 - word_rate, code.depth));
    assert_rate_is(failures_of(result), result->frames * code.depth, word_rate);
}
END_TEST

/* From the AFF3CT project's reference runs, where a decoder that fails gives the received bits. */
START_TEST(error_rates_are_the_published_ones) {
    const struct {
        block_code code;
        double ebn0_db;
        uint64_t frames, frame_errors, bit_errors;
    } runs[] = {{bch(127, 64, 21), 4, 10538, 1002, 6072},
                {reed_solomon(255, 223, 8, 1), 5.2, 2275, 1021, 18085}};
    const ll_result *result = run_point(over_awgn(runs[_i].code, runs[_i].ebn0_db, 12800));
    assert_rates_agree(result->frame_errors, result->frames, runs[_i].frame_errors,
                       runs[_i].frames);
    /* A lost frame has about 6 or 18 wrong bits, give or take 2. */
    ck_assert_double_eq_tol((double)result->bit_errors / result->frame_errors,
                            (double)runs[_i].bit_errors / runs[_i].frame_errors,
                            TOLERATED_DEVIATIONS * 2 * sqrt(2.0 / 1000));
}
END_TEST

START_TEST(decoding_fails_just_when_the_erasures_reach_the_distance) {
    const block_code code = _i ? reed_solomon(31, 20, 5, 1) : bch(63, 45, 7);
    const ll_result *result =
        run_point(link_through(code, 12800, "- channel: {type: bec, p: 0.08}"));
    assert_rate_is(failures_of(result), result->frames,
                   binomial_tail(code.n, 1 - pow(0.92, code.symbol_bits), code.distance - 1));
}
END_TEST

START_TEST(erasures_that_remain_are_wrong_half_the_time_even_for_zeros) {
    const ll_result *result =
        run_point("until: {min_frames: 640, max_frames: 640}\nchain: [source: {type: zeros, bits: "
                  "64}, encoder: {type: bch, length: 127}, channel: {type: bec, p: 0.6}]");
    assert_rate_is(result->bit_errors, result->bits, 0.3);
}
END_TEST

START_TEST(after_viterbi_just_the_words_with_too_many_wrong_symbols_fail) {
    const block_code code = ccsds(60, 44, 2);
    const ll_result *result = run_point(
        link_through(code, 256,
                     "- transmit-tap: {name: sent, frames: 256}\n- encoder: {type: convolutional, "
                     "standard: ccsds}\n"
                     "- channel: {type: bsc, p: 0.08}\n- decoder: viterbi\n"
                     "- receive-tap: {name: decided, frames: 256}\n- decoder: reed-solomon\n"));
    const float *sent = tapped("sent")->values;
    const float *decided = tapped("decided")->values;
    size_t n_failures = 0;
    size_t n_lost = 0;
    for (size_t frame = 0; frame < 256; frame++) {
        size_t n_wrong[2] = {0};
        for (size_t symbol = 0; symbol < 120; symbol++) {
            bool is_wrong = false;
            for (size_t bit = 0; bit < 8; bit++) {
                is_wrong |= *sent++ != *decided++;
            }
            n_wrong[symbol % 2] += is_wrong;
        }
        n_failures += (n_wrong[0] > 8) + (n_wrong[1] > 8);
        n_lost += n_wrong[0] > 8 || n_wrong[1] > 8;
    }
    ck_assert(n_lost > 20 && n_lost < 236);
    ck_assert_uint_eq(failures_of(result), n_failures);
    ck_assert_uint_eq(result->frame_errors, n_lost);
}
END_TEST

SUITE(rates) {
    tcase_add_loop_test(long_runs, the_fer_over_awgn_is_the_binomial_formulas, 0, 5);
    tcase_add_loop_test(long_runs, error_rates_are_the_published_ones, 0, 2);
    tcase_add_loop_test(quick, decoding_fails_just_when_the_erasures_reach_the_distance, 0, 2);
    tcase_add_test(quick, erasures_that_remain_are_wrong_half_the_time_even_for_zeros);
    tcase_add_test(quick, after_viterbi_just_the_words_with_too_many_wrong_symbols_fail);
}
