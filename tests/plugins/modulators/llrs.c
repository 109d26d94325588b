#include "plugins/modulators/links.h"

static const char *const widths[] = {"none", "real", "complex"};

typedef struct reception {
    size_t data, gain, variance; /* widths */
    bool is_exact;
    double esn0_db;
} reception;

static const char *stages_of(reception r, const char *more) {
    return text_of("- channel: {type: uneven, data: %s, gain: %s, variance: %s%s}\n"
                   "- channel-tap: {name: y}\n%s%s- demodulator: {llrs: %s}\n"
                   "- receive-tap: {name: llrs}\n",
                   widths[r.data], widths[r.gain], widths[r.variance], more,
                   r.gain ? "- channel-tap: {name: g, port: gain}\n" : "",
                   r.variance ? "- channel-tap: {name: v, port: variance}\n" : "",
                   r.is_exact ? "exact" : "max-log");
}

/* The log of the mean likelihood of the points whose label has `value` under `mask`. */
static double log_likelihood(const double *logs, size_t order, size_t mask, size_t value,
                             bool is_exact) {
    double best = -INFINITY;
    for (size_t label = 0; label < order; label++) {
        best = (label & mask) == value ? fmax(best, logs[label]) : best;
    }
    double excess = 0;
    for (size_t label = 0; is_exact && label < order; label++) {
        excess += (label & mask) == value ? expm1(logs[label] - best) : 0;
    }
    return best + log1p(2 * excess / (double)order);
}

static void assert_symbol_is_weighed(scheme s, const double complex *points, reception r,
                                     size_t frame, size_t symbol) {
    const size_t order = (size_t)1 << s.n_bits;
    const size_t index = frame * tapped("y")->port.length + symbol;
    const double complex y = sample_of(tapped("y"), index);
    const double complex g = r.gain ? sample_of(tapped("g"), index) : 1;
    const double variance = r.variance ? tapped("v")->values[index] : pow(10, -r.esn0_db / 10);
    static double logs[4096];
    for (size_t label = 0; label < order; label++) {
        const double complex mean = r.data == 2 ? g * points[label] : creal(g * points[label]);
        /* |y|^2 - |y - mean|^2, in a form that a huge y does not swamp */
        logs[label] = creal(conj(mean) * (2 * y - mean)) / variance;
    }
    /* Some roundings of a float as large as the largest of them; none at all for a gain of 0. */
    const double tolerance = 4e-6 * cabs(g) * (2 * cabs(y) + cabs(g)) / variance;
    const size_t length = tapped("llrs")->n_values;
    for (size_t bit = 0, at = symbol * s.n_bits; bit < s.n_bits && at < length; bit++, at++) {
        const size_t mask = order >> (bit + 1);
        const double expected = log_likelihood(logs, order, mask, 0, r.is_exact) -
                                log_likelihood(logs, order, mask, mask, r.is_exact);
        const double llr = tapped("llrs")->values[frame * length + at];
        ck_assert_msg(fabs(llr - expected) <= tolerance, "%s, bit %zu at %g dB: %.9g for %.9g\n%s",
                      modulator_of(s), at, r.esn0_db, llr, expected, stages_of(r, ""));
    }
}

static void assert_llrs_are_brute_force(scheme s, reception r, size_t n_bits) {
    run_point(link_of(s, n_bits, text_of("esn0_db: %g", r.esn0_db), 64, stages_of(r, "")));
    const double complex *points = points_of(s);
    const size_t n_symbols = tapped("y")->port.length;
    for (size_t i = 0; i <= (size_t)256 >> s.n_bits; i++) {
        assert_symbol_is_weighed(s, points, r, random_below(64),
                                 i ? random_below(n_symbols) : n_symbols - 1);
    }
}

START_TEST(llrs_equal_brute_force_at_any_noise_level) {
    static const double levels_db[] = {-200, -60, -5, 5, 15, 30, 60, 200};
    const scheme s = schemes[_i];
    add_uneven_channel();
    for (size_t i = 0; i < 2 * LL_COUNT(levels_db); i++) {
        const reception r = {2, random_below(3), random_below(2), i % 2, levels_db[i / 2]};
        assert_llrs_are_brute_force(s, r, 1 + random_below(s.n_bits > 6 ? 40 : 200));
    }
}
END_TEST

static const scheme few[] = {{"bpsk", 1}, {"psk", 3}, {"qam", 4}, {"qam", 5}, {"qam", 2}};

START_TEST(llrs_equal_brute_force_for_every_mix_of_ports) {
    add_uneven_channel();
    for (size_t i = 0; i < 24; i++) {
        const reception r = {1 + i % 2, i / 2 % 3, i / 6 % 2, i / 12, 8};
        assert_llrs_are_brute_force(few[_i], r, 83);
    }
}
END_TEST

START_TEST(llrs_have_the_same_bits_on_every_isa) {
    add_uneven_channel();
    const tapped_port *first = NULL;
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        run_point(
            link_of(few[_i], 83, "esn0_db: 6", 64, stages_of((reception){2, 2, 1, true, 6}, "")));
        first = first ? first : tapped("llrs");
        ck_assert_mem_eq(first->values, tapped("llrs")->values, sizeof(float[64][83]));
    }
}
END_TEST

START_TEST(a_variance_of_zero_gives_certainty_and_an_infinite_one_nothing) {
    const scheme s = few[_i];
    const reception r = {2, 2, 1, true, 200};
    add_uneven_channel();
    run_point(link_of(s, 60, "esn0_db: 200", 64, stages_of(r, ", claim: 0")));
    for (size_t i = 0; i < (size_t)60 * 64; i++) {
        const double agreement = tapped("llrs")->values[i] * (1 - 2 * tapped("bits")->values[i]);
        ck_assert(sample_of(tapped("g"), i / s.n_bits) == 0 ? agreement == 0 : agreement > 1e20);
    }
    run_point(link_of(s, 60, "esn0_db: 0", 64, stages_of(r, ", claim: 1e300")));
    for (size_t i = 0; i < (size_t)60 * 64; i++) {
        ck_assert(tapped("llrs")->values[i] == 0);
    }
}
END_TEST

START_TEST(llrs_of_a_padded_symbol_are_calibrated) {
    run_point("esn0_db: 3\nuntil: {min_frames: 20000, max_frames: 20000}\nchain:\n"
              "- source: {bits: 1}\n- transmit-tap: {name: bits, frames: 20000}\n"
              "- modulator: {type: qam, order: 64}\n- channel: awgn\n- demodulator: qam\n"
              "- receive-tap: {name: llrs, frames: 20000}\n");
    for (int sent = 0; sent < 2; sent++) {
        uint64_t n_errors = 0;
        double n_foreseen = 0;
        for (size_t i = 0; i < 20000; i++) {
            const double llr = tapped("llrs")->values[i];
            n_errors += tapped("bits")->values[i] == (float)sent && (llr < 0) != sent;
            n_foreseen += 0.5 / (1 + exp(fabs(llr)));
        }
        assert_rate_is(n_errors, 20000, n_foreseen / 20000);
    }
}
END_TEST

START_TEST(a_gain_at_another_rate_is_refused) {
    add_uneven_channel();
    assert_refused(link_of(few[2], 32, "esn0_db: 0", 64,
                           stages_of((reception){2, 1, 0, true, 0}, ", hold: 2")),
                   "4 values arrive on \"gain\", but its modulator sent 8 symbols");
}
END_TEST

SUITE(llrs) {
    tcase_add_loop_test(quick, llrs_equal_brute_force_at_any_noise_level, 0, N_SCHEMES);
    tcase_add_loop_test(quick, llrs_equal_brute_force_for_every_mix_of_ports, 0, LL_COUNT(few));
    tcase_add_loop_test(quick, llrs_have_the_same_bits_on_every_isa, 0, LL_COUNT(few));
    tcase_add_loop_test(quick, a_variance_of_zero_gives_certainty_and_an_infinite_one_nothing, 0,
                        LL_COUNT(few));
    tcase_add_test(quick, llrs_of_a_padded_symbol_are_calibrated);
    tcase_add_test(quick, a_gain_at_another_rate_is_refused);
}
