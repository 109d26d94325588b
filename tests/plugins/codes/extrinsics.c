/* What decoders give back in a loop, and the stages that pass it on. */
#include "plugins/codes/reference.h"
#include "plugins/codes/spy.h"

enum {
    TINY = 6,
    N_WORDS = 1 << TINY,
    N_FRAMES = 70
};

static const char *link_of(const char *keys, size_t n_bits, const char *encoders,
                           const char *decoders, size_t n_frames) {
    return text_of(
        "%s\nuntil: {min_frames: %zu, max_frames: %zu}\nchain: [source: {bits: %zu}, %s, "
        "transmit-tap: {name: coded, frames: %d}, modulator: bpsk, channel: awgn, "
        "demodulator: {type: spy, id: spy}, %s]",
        keys, n_frames, n_frames, n_bits, encoders, N_SPIED_FRAMES, decoders);
}

/* ---- Enumeration ---- */

static const bit_string *code_words_of(const char *encoders) {
    uint8_t *data = test_memory(N_WORDS, TINY);
    for (size_t w = 0; w < N_WORDS; w++) {
        memcpy(data + w * TINY, bits_of_number(w, TINY), TINY);
    }
    size_t length = 0;
    const uint8_t *bits = encode_frames(text_of("chain: [source: {bits: %d}, %s]", TINY, encoders),
                                        data, N_WORDS, &length);
    bit_string *words = test_memory(N_WORDS, sizeof *words);
    for (size_t w = 0; w < N_WORDS; w++) {
        words[w] = (bit_string){length, (uint8_t *)bits + w * length};
    }
    return words;
}

typedef struct exactness {
    max_star *combine;
    double tolerance, reach; /* larger LLRs need only be as large */
} exactness;

static const exactness exact = {exact_max_star, 2e-4, 30};

static double within(double llr, double reach) {
    return fmax(fmin(llr, reach), -reach);
}

static void assert_enumeration_agrees(const char *encoders, const char *decoders, exactness e) {
    const bit_string *words = code_words_of(encoders);
    run_link(link_of("ebn0_db: 0\niterate: {passes: 3}\nsweep: {spy.drift: [0.25]}", TINY, encoders,
                     decoders, N_FRAMES));
    for (size_t frame = 0; frame < N_FRAMES; frame += 17) {
        const turn when = {0, frame % 2};
        const double *llrs = spied_llrs(frame, when);
        const double *posteriors =
            posteriors_of_words(words, N_WORDS, llrs, words->count, e.combine);
        for (size_t i = 0; i < words->count; i++) {
            ck_assert_double_eq_tol(within(spied_extrinsics(frame, when)[i], e.reach),
                                    within(posteriors[i] - llrs[i], e.reach), e.tolerance);
        }
    }
}

#define CONVOLUTIONAL(parameters) "encoder: {type: convolutional, " parameters "}"

static const char *const trellis_codes[] = {
    CONVOLUTIONAL("feedforward: [7, 5]"),
    CONVOLUTIONAL("feedforward: [7, 5], terminate: none, puncture: [110, 101]"),
    CONVOLUTIONAL("feedback: 7, feedforward: 5"),
    CONVOLUTIONAL("feedback: 13, feedforward: 15"),
    CONVOLUTIONAL("feedback: 23, feedforward: [33, 25, 37]"),
    CONVOLUTIONAL("standard: ccsds"),
    CONVOLUTIONAL("feedforward: [[17, 5, 0], [0, 3, 2]]"),
};

static const char *bcjr_with(const char *siso, const char *precision) {
    return text_of("decoder: {type: bcjr, siso: %s, precision: %s}", siso, precision);
}

START_TEST(the_extrinsics_of_bcjr_equal_enumeration) {
    const char *code = trellis_codes[_i];
    assert_enumeration_agrees(code, bcjr_with("map", "float"), exact);
    assert_enumeration_agrees(code, bcjr_with("max-log-map", "float"), (exactness){fmax, 2e-4, 30});
    assert_enumeration_agrees(code, bcjr_with("max-log-map", "int8"), (exactness){fmax, 0.8, 8});
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        assert_enumeration_agrees(code, bcjr_with("log-map", "float"), exact);
        assert_enumeration_agrees(code, bcjr_with("log-map", "int16"),
                                  (exactness){exact_max_star, 0.25, 30});
    }
}
END_TEST

/* Tiny frames are too short to show the windows of a pass and their checkpoints.
 * `map` has other recursions than the rest. */
START_TEST(long_frames_get_the_same_extrinsics_from_both_exact_sisos) {
    static const struct {
        const char *code;
        size_t n_bits;
    } cases[] = {{CONVOLUTIONAL("feedforward: [7, 5], terminate: tail-biting"), 77},
                 {CONVOLUTIONAL("feedback: 13, feedforward: 15"), 9999},
                 {CONVOLUTIONAL("feedforward: [171, 133]"), 1900}};
    const char *keys = "ebn0_db: -1\niterate: {passes: 2}";
    run_link(link_of(keys, cases[_i].n_bits, cases[_i].code, bcjr_with("map", "float"), 1));
    const double *expected = spied_extrinsics(0, (turn){0});
    run_link(link_of(keys, cases[_i].n_bits, cases[_i].code, bcjr_with("log-map", "float"), 1));
    for (size_t i = 0; i < spied_length(); i++) {
        ck_assert_double_ne(expected[i], 0);
        ck_assert_double_eq_tol(within(spied_extrinsics(0, (turn){0})[i], 20),
                                within(expected[i], 20), 1e-3);
    }
}
END_TEST

#define SMALL_CODE CONVOLUTIONAL("feedforward: [7, 5]")
#define REPETITION "encoder: {type: repetition, times: 3}"
#define EXACT_BCJR "decoder: {type: bcjr, precision: float}"

static const char *const ways_back[][2] = {
    {REPETITION, "decoder: repetition"},
    {"encoder: {type: repetition, times: 2}, interleaver: random, " REPETITION, "sink: errors"},
    {SMALL_CODE ", interleaver: random, " REPETITION, EXACT_BCJR},
    {SMALL_CODE ", scrambler: {type: gold, c_init: 77}", EXACT_BCJR},
    {SMALL_CODE ", encoder: {type: segment, lengths: [7, 11], fillers: 2}, interleaver: random, "
                "encoder: concatenate",
     EXACT_BCJR},
    {"encoder: {type: segment, lengths: [2, 4]}, " SMALL_CODE ", encoder: concatenate", EXACT_BCJR},
};

START_TEST(extrinsics_that_are_passed_back_equal_enumeration) {
    assert_enumeration_agrees(ways_back[_i][0], ways_back[_i][1], exact);
}
END_TEST

/* Of a word that has x, z and z' for each step: what encoder 1 or 2 tells of its own bits. */
static double *extrinsics_of_encoder(const bit_string *words, size_t encoder, const double *llrs,
                                     const double *priors) {
    double *known = test_memory(words->count, sizeof *known);
    for (size_t i = 0; i < words->count; i += 3) {
        known[i] = llrs[i] + priors[i];
        known[i + encoder] = llrs[i + encoder];
    }
    double *extrinsics = posteriors_of_words(words, N_WORDS, known, words->count, exact_max_star);
    for (size_t i = 0; i < words->count; i++) {
        extrinsics[i] -= known[i];
    }
    return extrinsics;
}

START_TEST(turbo_equals_an_exchange_between_two_enumerations) {
    const char *code = "encoder: {type: turbo, feedback: 7, feedforward: 5, terminate: none, "
                       "interleaver: {type: block, rows: 2}}";
    const bit_string *words = code_words_of(code);
    run_link(link_of("ebn0_db: -1\niterate: {passes: 4}\nsweep: {spy.drift: [0.25]}", TINY, code,
                     "decoder: {iterations: 1, precision: float}", N_FRAMES));
    for (size_t frame = 0; frame < N_FRAMES; frame += 17) {
        const double *state = test_memory(words->count, sizeof *state);
        for (turn when = {0}; when.pass < 3; when.pass++) {
            const double *llrs = spied_llrs(frame, when);
            state =
                extrinsics_of_encoder(words, 2, llrs, extrinsics_of_encoder(words, 1, llrs, state));
            const double *first = extrinsics_of_encoder(words, 1, llrs, state);
            const double *second = extrinsics_of_encoder(words, 2, llrs, first);
            for (size_t i = 0; i < words->count; i++) {
                ck_assert_double_eq_tol(spied_extrinsics(frame, when)[i],
                                        (i % 3 == 2 ? 0 : first[i]) + (i % 3 == 1 ? 0 : second[i]),
                                        2e-3);
            }
        }
    }
}
END_TEST

/* Its graph is a tree, on which belief propagation is exact. The second column is punctured. */
START_TEST(ldpc_on_a_tree_equals_enumeration) {
    static const char matrix[] = "0 0 -1 -1 -1 -1 0 -1 -1\n-1 0 0 0 -1 -1 -1 0 -1\n"
                                 "-1 -1 -1 0 0 0 -1 -1 0\n";
    FILE *file = tmpfile();
    ck_assert(file && fputs(matrix, file) >= 0 && fflush(file) == 0);
    const char *code = text_of(
        "encoder: {type: ldpc, matrix: /dev/fd/%d, lifting: 1, punctured: [1]}", fileno(file));
    assert_enumeration_agrees(code,
                              text_of("decoder: {type: ldpc, stop: fixed, iterations: 4, "
                                      "precision: float, schedule: %s}",
                                      _i ? "flooding" : "layered"),
                              (exactness){exact_max_star, 2e-3, 30});
    ck_assert_int_eq(fclose(file), 0);
}
END_TEST

/* ---- Longer codes ---- */

#define LTE "encoder: {type: turbo, standard: lte}"
#define NR(length) "encoder: {type: ldpc, standard: nr, length: " #length "}"

typedef struct iterative_link {
    size_t n_bits;
    const char *encoders, *decoder;
} iterative_link;

static const iterative_link links[] = {
    {256, LTE, "type: turbo"},
    {250, "encoder: {type: turbo, standard: cdma2000, rate: 1/4}", "type: turbo"},
    {250,
     "encoder: {type: turbo, feedback: 7, feedforward: 5, terminate: first, puncture: [11, 10, "
     "01], "
     "interleaver: {type: random, per_frame: true}}",
     "type: turbo"},
    {200, "encoder: {type: superorthogonal, feedback: 13}", "type: turbo"},
    {256, LTE ", encoder: {type: rate-match, bits: 500}", "type: turbo"},
    {256, LTE ", encoder: {type: rate-match, bits: 1800, rv: 1}", "type: turbo"},
    {250, "encoder: {type: sccc, standard: 3gpp-proposal}", "type: sccc"},
    {250, NR(600), "type: ldpc"},
    {250, NR(600), "type: ldpc, schedule: flooding"},
    {250, NR(3500), "type: ldpc"},
    {6130, "encoder: {type: lte-transport, length: 12000}", "type: lte-transport"},
    {3840, "encoder: {type: nr-transport, length: 9000, rate: 0.2, bits_per_symbol: 2}",
     "type: nr-transport"},
};

static size_t frames_for(const iterative_link *link, size_t n_frames) {
    return link->n_bits > 1000 ? n_frames / 10 : n_frames;
}

static const ll_results *run_iterative(const iterative_link *link, const char *keys,
                                       const char *settings, size_t n_frames) {
    return run_link(link_of(keys, link->n_bits, link->encoders,
                            text_of("decoder: {%s, %s}", link->decoder, settings), n_frames));
}

/* The mean of a bit, sent as 1 or -1, is tanh(L / 2) if its LLR is calibrated. Then so is the sum
 * with the channel's LLR, but only if the extrinsic does not hold that already. */
START_TEST(extrinsics_are_calibrated_and_leave_out_their_own_llr) {
    const size_t n_frames = frames_for(&links[_i], N_SPIED_FRAMES);
    run_iterative(&links[_i], "ebn0_db: 0.5\niterate: {passes: 3}", "iterations: 1", n_frames);
    const turn when = {0, 1};
    for (size_t own = 0; own < 2; own++) {
        tally excess = {0};
        tally certainty = {0};
        for (size_t frame = 0; frame < n_frames; frame++) {
            const double *bits = tapped_frame("coded", frame);
            double sums[2] = {0};
            for (size_t i = 0; i < spied_length(); i++) {
                const double llr =
                    spied_extrinsics(frame, when)[i] + (double)own * spied_llrs(frame, when)[i];
                const double mean = tanh(llr / 2);
                sums[0] += mean * (mean - (1 - 2 * bits[i])) / (double)spied_length();
                sums[1] += mean * mean / (double)spied_length();
            }
            add_sample(&excess, sums[0]);
            add_sample(&certainty, sums[1]);
        }
        ck_assert_double_gt(mean_of(&certainty).value, 0.03);
        assert_mean_near(&excess, 0, 0.004, 0.03);
    }
}
END_TEST

/* The channel's LLRs do not change, so the passes only cut the iterations into runs. */
START_TEST(a_decoder_goes_on_from_its_last_pass) {
    const size_t n_frames = frames_for(&links[_i], N_FRAMES);
    const ll_results *whole =
        run_iterative(&links[_i], "ebn0_db: 0.3", "iterations: 4, stop: fixed", n_frames);
    const ll_results *cut = run_iterative(&links[_i], "ebn0_db: 0.3\niterate: {passes: 2}",
                                          "iterations: 2, stop: fixed", n_frames);
    ck_assert_uint_gt(ll_results_at(whole, 0)->bit_errors, 30);
    ck_assert_uint_eq(ll_results_at(cut, 0)->bit_errors, ll_results_at(whole, 0)->bit_errors);
}
END_TEST

typedef struct stopping_link {
    size_t link;
    const char *settings;
} stopping_link;

static const stopping_link stopping_links[] = {
    {0, "stop: hda, siso: max-log-map"},
    {2, "stop: genie, precision: float, siso: max-log-map"},
    {3, "stop: genie, siso: max-log-map"},
    {6, "stop: hda, precision: float, siso: max-log-map"},
    {7, "precision: float, check_node: min-sum"},
    {7, "precision: int8, check_node: min-sum"},
    {9, "precision: int16, check_node: min-sum"},
};

/* With other neighbours, a frame takes another way through the pool. */
START_TEST(frames_that_stop_early_do_not_depend_on_their_neighbours) {
    const iterative_link *link = &links[stopping_links[_i].link];
    const char *settings = text_of("iterations: 4, %s", stopping_links[_i].settings);
    const double *expected = NULL;
    for (size_t n_frames = 64; n_frames <= 64; n_frames -= 21) {
        run_iterative(link,
                      text_of("ebn0_db: 1.5\niterate: {passes: 4}\n"
                              "sweep: {spy.drift: [0.1], spy.erased_from: [%zu]}",
                              n_frames),
                      settings, 64);
        const double *given = spied_extrinsics(0, (turn){0, 2});
        expected = expected ? expected : given;
        ck_assert_mem_eq(given, expected, n_frames * spied_length() * sizeof *given);
    }
}
END_TEST

/* The genie ends a frame's passes once it is right, and the others go on as if it had not. */
START_TEST(frames_that_are_done_do_not_disturb_the_others) {
    const iterative_link *link = &links[stopping_links[_i].link];
    const char *settings = text_of("iterations: 4, output: llrs, %s", stopping_links[_i].settings);
    const turn last = {0, 2};
    run_iterative(link, "ebn0_db: 0.9\niterate: {passes: 4}", settings, 64);
    const double *expected = spied_extrinsics(0, last);
    const ll_result *result = ll_results_at(
        run_iterative(link, "ebn0_db: 0.9\niterate: {passes: 4, stop: genie}", settings, 64), 0);
    size_t n_equal = 0;
    for (size_t frame = 0; frame < 64; frame++) {
        n_equal += memcmp(spied_extrinsics(frame, last), expected + frame * spied_length(),
                          spied_length() * sizeof *expected) == 0;
    }
    ck_assert_uint_gt(result->frame_errors, 2);
    ck_assert_uint_ge(n_equal, result->frame_errors);
    ck_assert_uint_lt(n_equal, 64);
}
END_TEST

START_TEST(every_instruction_set_gives_the_same_extrinsics) {
    const iterative_link *link = &links[stopping_links[_i].link];
    const double *expected = NULL;
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        run_iterative(link, "ebn0_db: 1.5\niterate: {passes: 3}",
                      text_of("iterations: 3, %s", stopping_links[_i].settings), 20);
        const double *given = spied_extrinsics(0, (turn){0, 1});
        expected = expected ? expected : given;
        for (size_t i = 0; i < 20 * spied_length(); i++) {
            ck_assert_double_eq(given[i], expected[i]);
        }
    }
}
END_TEST

START_TEST(one_pass_gives_the_counts_of_the_chain_without_a_loop) {
    static const char *const chains[][2] = {
        {CONVOLUTIONAL("feedback: 13, feedforward: 15"), "decoder: bcjr"},
        {REPETITION, "decoder: repetition"},
        {NR(1500), "decoder: ldpc"}};
    const char *const *chain = chains[_i];
    const ll_result *plain = run_point(link_of("ebn0_db: 0", 100, chain[0], chain[1], 200));
    const ll_result *looped =
        run_point(link_of("ebn0_db: 0\niterate: {passes: 1}", 100, chain[0], chain[1], 200));
    ck_assert_uint_gt(plain->bit_errors, 100);
    ck_assert_uint_eq(looped->bit_errors, plain->bit_errors);
}
END_TEST

/* Erasures give LLRs that are 0 or infinite. */
START_TEST(certain_llrs_give_finite_extrinsics_that_are_never_wrong) {
    const iterative_link *link = &links[stopping_links[_i].link];
    run_link(
        text_of("iterate: {passes: 3}\nuntil: {min_frames: 20, max_frames: 20}\nchain: [source: "
                "{bits: %zu}, %s, encoder: {type: repetition, times: 2}, transmit-tap: {name: "
                "coded}, channel: {type: bec, p: 0.7}, demodulator: spy, decoder: {%s, "
                "iterations: 2}]",
                link->n_bits, link->encoders, link->decoder));
    size_t n_certain = 0;
    for (size_t frame = 0; frame < 20; frame++) {
        const double *bits = tapped_frame("coded", frame);
        for (size_t i = 0; i < spied_length(); i++) {
            const double llr = spied_extrinsics(frame, (turn){0, 1})[i] * (1 - 2 * bits[i]);
            ck_assert(llr > -0.5 && llr <= 2e4);
            n_certain += llr > 10;
        }
    }
    ck_assert_uint_gt(n_certain, 10 * spied_length());
}
END_TEST

SUITE(extrinsics) {
    tcase_add_checked_fixture(quick, add_spy, NULL);
    tcase_add_loop_test(quick, the_extrinsics_of_bcjr_equal_enumeration, 0,
                        LL_COUNT(trellis_codes));
    tcase_add_loop_test(quick, extrinsics_that_are_passed_back_equal_enumeration, 0,
                        LL_COUNT(ways_back));
    tcase_add_loop_test(quick, long_frames_get_the_same_extrinsics_from_both_exact_sisos, 0, 3);
    tcase_add_test(quick, turbo_equals_an_exchange_between_two_enumerations);
    tcase_add_loop_test(quick, ldpc_on_a_tree_equals_enumeration, 0, 2);
    tcase_add_loop_test(quick, extrinsics_are_calibrated_and_leave_out_their_own_llr, 0,
                        LL_COUNT(links));
    tcase_add_loop_test(quick, a_decoder_goes_on_from_its_last_pass, 0, LL_COUNT(links));
    tcase_add_loop_test(quick, frames_that_stop_early_do_not_depend_on_their_neighbours, 0,
                        LL_COUNT(stopping_links));
    tcase_add_loop_test(quick, frames_that_are_done_do_not_disturb_the_others, 0,
                        LL_COUNT(stopping_links));
    tcase_add_loop_test(quick, every_instruction_set_gives_the_same_extrinsics, 0,
                        LL_COUNT(stopping_links));
    tcase_add_loop_test(quick, one_pass_gives_the_counts_of_the_chain_without_a_loop, 0, 3);
    tcase_add_loop_test(quick, certain_llrs_give_finite_extrinsics_that_are_never_wrong, 0,
                        LL_COUNT(stopping_links));
}
