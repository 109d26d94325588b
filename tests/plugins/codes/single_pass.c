/* The SISOs and the Viterbi decoder, on one trellis. */
#include "plugins/codes/reference.h"

static const plain_code codes[] = {
    {1, 1, {03}, {{02}}}, /* 2 states */
    {1, 1, {07}, {{05}}}, /* butterflies of each size */
    {1, 1, {013}, {{015}}},
    {1, 3, {023}, {{033, 025, 037}}},
    {1, 1, {013}, {{016}}},                   /* no last tap */
    {1, 2, {0}, {{0171, 0133}}},              /* not recursive, 64 states */
    {2, 1, {07, 07}, {{05}, {06}}},           /* two inputs */
    {2, 3, {0}, {{017, 05, 0}, {0, 03, 02}}}, /* registers of unequal length */
};
enum {
    N_ONE_INPUT_CODES = 6,
    TINY = 8,
    N_FRAMES = 20
};

static const char *encoder_of(const plain_code *code, ending end) {
    return text_of("type: convolutional, %s, terminate: %s", code_in_yaml(code), ending_names[end]);
}

static const char *bcjr_with(const char *siso, const char *precision) {
    return text_of("type: bcjr, output: llrs, siso: %s, precision: %s", siso, precision);
}

/* Each word is its data, then what is sent. */
static const bit_string *all_words(const plain_code *code, ending end, size_t n_bits) {
    bit_string *words = test_memory((size_t)1 << n_bits, sizeof *words);
    for (size_t w = 0; w < (size_t)1 << n_bits; w++) {
        const uint8_t *data = bits_of_number(w, n_bits);
        const bit_string sent = encode_plainly(code, end, data, n_bits);
        words[w] = (bit_string){n_bits + sent.count, test_memory(n_bits + sent.count, 1)};
        memcpy(words[w].bits, data, n_bits);
        memcpy(words[w].bits + n_bits, sent.bits, sent.count);
    }
    return words;
}

static const double *llrs_of_word(size_t n_bits, size_t frame) {
    double *llrs = test_memory(n_bits + tapped("in")->n_values, sizeof *llrs);
    memcpy(llrs + n_bits, tapped_frame("in", frame), tapped("in")->n_values * sizeof *llrs);
    return llrs;
}

static void assert_enumeration_agrees(const plain_code *code, ending end, size_t n_bits,
                                      const char *siso, max_star *combine) {
    const bit_string *words = all_words(code, end, n_bits);
    run_tapped(n_bits, encoder_of(code, end), bcjr_with(siso, "float"), 0, N_FRAMES);
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        const double *expected = posteriors_of_words(words, (size_t)1 << n_bits,
                                                     llrs_of_word(n_bits, frame), n_bits, combine);
        const double *given = tapped_frame("out", frame);
        for (size_t i = 0; i < n_bits; i++) {
            ck_assert_double_eq_tol(given[i], expected[i], 5e-5);
        }
    }
}

START_TEST(exact_sisos_equal_enumeration) {
    const ending end = (ending)(_i % 2);
    assert_enumeration_agrees(&codes[_i / 2], end, TINY, "log-map", exact_max_star);
    assert_enumeration_agrees(&codes[_i / 2], end, TINY, "map", exact_max_star);
    assert_enumeration_agrees(&codes[_i / 2], end, TINY, "max-log-map", fmax);
}
END_TEST

static double constant_max_star(double a, double b) {
    return fmax(a, b) + (fabs(a - b) <= 1.5 ? 0.5 : 0);
}

static double linear_max_star(double a, double b) {
    return fmax(a, b) + (fabs(a - b) <= 2.5068 ? 0.24904 * (2.5068 - fabs(a - b)) : 0);
}

static double table_max_star(double a, double b) {
    const double table[] = {log1p(exp(-0.5)), log1p(exp(-1.5)), log1p(exp(-2.5)), 0};
    return fmax(a, b) + table[(size_t)fmin(fabs(a - b), 3)];
}

/* With four code words, each LLR takes one max* a side, so their order cannot matter. */
START_TEST(each_approximation_has_its_own_max_star) {
    assert_enumeration_agrees(&codes[_i], OPEN, 2, "constant-log-map", constant_max_star);
    assert_enumeration_agrees(&codes[_i], OPEN, 2, "linear-log-map", linear_max_star);
    assert_enumeration_agrees(&codes[_i], OPEN, 2, "{type: table-log-map, entries: 3, range: 3}",
                              table_max_star);
}
END_TEST

typedef struct kernel_case {
    const char *siso, *precision;
    max_star *combine;
    double steps_per_unit, limit; /* of the channel's LLRs; 0 for float */
    double tolerance;
} kernel_case;

static const double *decode_plainly(const plain_code *code, const kernel_case *c, ending end,
                                    size_t n_bits, size_t frame) {
    double *llrs = tapped_frame("in", frame);
    for (size_t i = 0; c->limit > 0 && i < tapped("in")->n_values; i++) {
        const float steps = rintf((float)llrs[i] * (float)c->steps_per_unit);
        llrs[i] = fmax(fmin(steps, c->limit), -c->limit) / c->steps_per_unit;
    }
    double *posteriors = test_memory(n_bits, sizeof *posteriors);
    bcjr_plainly(code, end, n_bits, llrs, NULL, c->combine, posteriors);
    return posteriors;
}

/* Every instruction set gets the same frames, so the scalar decoder runs once. */
static void assert_scalar_decoder_agrees(const plain_code *code, const kernel_case *c, ending end,
                                         size_t n_bits, size_t n_frames) {
    const double reach = c->steps_per_unit == 5 ? 12 : INFINITY; /* 8 bits saturate above this */
    const double **expected = test_memory(n_frames, sizeof *expected);
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        run_tapped(n_bits, encoder_of(code, end), bcjr_with(c->siso, c->precision), -1, n_frames);
        for (size_t frame = 0; frame < n_frames; frame += 3) {
            if (!expected[frame]) {
                expected[frame] = decode_plainly(code, c, end, n_bits, frame);
            }
            const double *given = tapped_frame("out", frame);
            for (size_t i = 0; i < n_bits; i++) {
                ck_assert_double_eq_tol(fmax(fmin(given[i], reach), -reach),
                                        fmax(fmin(expected[frame][i], reach), -reach),
                                        c->tolerance);
            }
        }
    }
}

START_TEST(every_kernel_equals_a_scalar_decoder) {
    /* A table's correction is off by up to 0.07 in int16 and 0.1 in int8, and an LLR takes many.
     */
    static const kernel_case cases[] = {{"log-map", "float", exact_max_star, 0, 0, 1e-4},
                                        {"map", "float", exact_max_star, 0, 0, 1e-4},
                                        {"max-log-map", "float", fmax, 0, 0, 1e-4},
                                        {"max-log-map", "int16", fmax, 32, 1023, 1e-5},
                                        {"max-log-map", "int8", fmax, 5, 55, 1e-5},
                                        {"log-map", "int16", exact_max_star, 32, 1023, 0.3},
                                        {"log-map", "int8", exact_max_star, 5, 55, 0.84}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        /* Several windows, and more than a tile. */
        assert_scalar_decoder_agrees(&codes[_i], &cases[i], ZERO, 75, 70);
    }
}
END_TEST

static const kernel_case exact[] = {{"max-log-map", "int16", fmax, 32, 1023, 1e-5},
                                    {"max-log-map", "int8", fmax, 5, 55, 1e-5}};

/* It may step in pairs, and has checkpoints only in a long frame. */
START_TEST(the_kernel_of_13_15_is_right_at_every_kind_of_end) {
    static const size_t lengths[] = {1, 2, 13, 14, 15, 16, 17, 61, 64, 13182, 13183, 13185};
    for (size_t i = 0; i < LL_COUNT(lengths); i++) {
        assert_scalar_decoder_agrees(&codes[2], &exact[_i / 2], (ending)(_i % 2), lengths[i], 1);
    }
}
END_TEST

/* At this length log-MAP never keeps all its metrics, but a large cache holds those of pairs. */
START_TEST(log_map_of_13_15_is_right_where_only_half_its_metrics_fit_the_cache) {
    const kernel_case log_map = {"log-map", "float", exact_max_star, 0, 0, 1e-4};
    assert_scalar_decoder_agrees(&codes[2], &log_map, (ending)_i, 9001, 1);
}
END_TEST

START_TEST(other_codes_are_right_where_their_metrics_outgrow_the_cache) {
    static const struct { size_t code, n_bits; } cases[] = {{1, 13200}, {3, 6000}, {4, 9400}};
    assert_scalar_decoder_agrees(&codes[cases[_i].code], exact, ZERO, cases[_i].n_bits, 1);
}
END_TEST

START_TEST(sova_equals_hagenauers_update_rule) {
    enum {
        N_BITS = 40
    };
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        run_tapped(N_BITS, encoder_of(&codes[_i], ZERO), bcjr_with("sova", "auto"), 0, N_FRAMES);
        for (size_t frame = 0; frame < N_FRAMES; frame += 3) {
            const double *expected = sova_plainly(&codes[_i], N_BITS, tapped_frame("in", frame));
            const double *given = tapped_frame("out", frame);
            for (size_t i = 0; i < N_BITS; i++) {
                ck_assert_double_eq_tol(given[i], expected[i], 1e-4);
            }
        }
    }
}
END_TEST

static const bit_string *likeliest_of(const bit_string *words, const double *llrs) {
    const bit_string *likeliest = words;
    double best = -INFINITY;
    for (const bit_string *word = words; word < words + (1 << TINY); word++) {
        const double likelihood = log_likelihood(word, llrs);
        likeliest = likelihood > best ? word : likeliest;
        best = fmax(best, likelihood);
    }
    return likeliest;
}

START_TEST(viterbi_finds_the_most_likely_of_all_words) {
    enum {
        N_CHECKED = 100
    };
    const plain_code *code = &codes[1 + _i / 3];
    const ending end = (ending)(_i % 3);
    const bit_string *words = all_words(code, end, TINY);
    const bit_string *likeliest[N_CHECKED] = {0};
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        const ll_result *result =
            run_tapped(TINY, encoder_of(code, end), "type: viterbi", -2, N_CHECKED);
        ck_assert_uint_gt(result->frame_errors, 10);
        for (size_t frame = 0; frame < N_CHECKED; frame++) {
            const double *llrs = llrs_of_word(TINY, frame);
            const double *given = tapped_frame("out", frame);
            size_t decided = 0;
            for (size_t i = 0; i < TINY; i++) {
                decided |= (size_t)given[i] << i;
            }
            likeliest[frame] = likeliest[frame] ? likeliest[frame] : likeliest_of(words, llrs);
            ck_assert_double_eq_tol(log_likelihood(&words[decided], llrs),
                                    log_likelihood(likeliest[frame], llrs), 1e-5);
        }
    }
}
END_TEST

/* Going round the circle is not exact, but must be about as good as maximum likelihood. */
START_TEST(soft_passes_decode_a_tail_biting_code) {
    const ll_results *results = run_link(text_of(
        "ebn0_db: 2\nuntil: {min_frames: 12000, max_frames: 12000}\n"
        "chain: [source: {bits: 50}, encoder: {%s}, modulator: bpsk, channel: awgn]\n"
        "sweep: {decoder: [viterbi, bcjr, {type: bcjr, siso: map}, {type: bcjr, siso: sova}]}",
        encoder_of(&codes[_i], TAIL_BITING)));
    const ll_result *viterbi = ll_results_at(results, 0);
    for (size_t i = 1; i < 4; i++) {
        assert_agree(ber_of(ll_results_at(results, i)), ber_of(viterbi), 0, viterbi->ber.value / 4);
    }
}
END_TEST

/* Erasures leave a bit certain or tied, so with the same coins exact SISOs all decide alike. */
START_TEST(rounding_settles_no_tie_over_erasures) {
    const ll_results *results = run_link(
        "until: {min_frames: 256, max_frames: 256}\nchain: [source: {type: zeros, bits: 60}, "
        "encoder: {type: convolutional, feedback: 13, feedforward: 15}, "
        "channel: {type: bec, p: 0.7}]\nsweep: {decoder: [{type: bcjr, precision: float}, "
        "{type: bcjr, siso: max-log-map}]}");
    ck_assert_uint_gt(ll_results_at(results, 1)->bit_errors, 1000);
    ck_assert_uint_eq(ll_results_at(results, 0)->bit_errors, ll_results_at(results, 1)->bit_errors);
}
END_TEST

SUITE(single_pass) {
    tcase_add_test(quick, rounding_settles_no_tie_over_erasures);
    tcase_add_loop_test(quick, exact_sisos_equal_enumeration, 0, 2 * LL_COUNT(codes));
    tcase_add_loop_test(quick, each_approximation_has_its_own_max_star, 0, 3);
    tcase_add_loop_test(quick, every_kernel_equals_a_scalar_decoder, 0, N_ONE_INPUT_CODES);
    tcase_add_loop_test(quick, the_kernel_of_13_15_is_right_at_every_kind_of_end, 0, 4);
    tcase_add_loop_test(quick, log_map_of_13_15_is_right_where_only_half_its_metrics_fit_the_cache,
                        0, 2);
    tcase_add_loop_test(quick, other_codes_are_right_where_their_metrics_outgrow_the_cache, 0, 3);
    tcase_add_loop_test(quick, sova_equals_hagenauers_update_rule, 0, 5);
    tcase_add_loop_test(quick, viterbi_finds_the_most_likely_of_all_words, 0,
                        3 * (LL_COUNT(codes) - 1));
    tcase_add_loop_test(long_runs, soft_passes_decode_a_tail_biting_code, 2, 5);
}
