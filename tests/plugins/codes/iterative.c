/* Iterative decoders against the same iterations with enumeration in place of each pass. */
#include "plugins/codes/reference.h"

enum {
    N_BITS = 4,
    N_ITERATIONS = 3,
    N_FRAMES = 18,
    MAX_POSITIONS = 160
};
static const double scale = 0.8;

/* One constituent code as a list of words: the exchanged bits, then bits of its own. */
typedef struct codebook {
    size_t n_words;
    bit_string *words;
    const uint32_t *order;         /* of the exchanged bits; NULL for the plain one */
    size_t sent_at[MAX_POSITIONS]; /* each own bit's place among those sent, from 1; 0 for none */
} codebook;

typedef struct concatenation {
    const char *encoder;
    size_t n_exchanged;
    codebook books[2];     /* in the order of decoding */
    size_t first_data_bit; /* in the words of the second */
} concatenation;

static void add_word(codebook *book, const uint8_t *exchanged, size_t n_exchanged, bit_string own) {
    book->words = book->words ? book->words : test_memory(1 << 12, sizeof(bit_string));
    bit_string *word = &book->words[book->n_words++];
    *word = (bit_string){n_exchanged + own.count, test_memory(n_exchanged + own.count, 1)};
    memcpy(word->bits, exchanged, n_exchanged);
    memcpy(word->bits + n_exchanged, own.bits, own.count);
}

/* Replaces the other's extrinsics by this code's. Gives the posteriors. */
static const double *enumerate(const concatenation *c, size_t half, const double *channel,
                               max_star *combine, double *extrinsics) {
    const codebook *book = &c->books[half];
    double llrs[MAX_POSITIONS] = {0};
    for (size_t i = 0; i < book->words->count; i++) {
        const size_t place = i < c->n_exchanged ? 0 : book->sent_at[i - c->n_exchanged];
        llrs[i] = place ? channel[place - 1] : 0;
        llrs[i] += i < c->n_exchanged ? extrinsics[book->order ? book->order[i] : i] : 0;
    }
    const size_t n_wanted = ll_larger(c->n_exchanged, half * (c->first_data_bit + N_BITS));
    const double *posteriors =
        posteriors_of_words(book->words, book->n_words, llrs, n_wanted, combine);
    for (size_t i = 0; i < c->n_exchanged; i++) {
        extrinsics[book->order ? book->order[i] : i] = posteriors[i] - llrs[i];
    }
    return posteriors;
}

/* `shared` is what both halves of a parallel code hear of the exchanged bits. It is not scaled. */
static void assert_frame_agrees(const concatenation *c, size_t frame, max_star *combine,
                                const double *shared) {
    const double *channel = tapped_frame("in", frame);
    double extrinsics[MAX_POSITIONS] = {0};
    const double *posteriors = NULL;
    for (size_t pass = 0; pass < (size_t)2 * N_ITERATIONS; pass++) {
        for (size_t i = 0; i < c->n_exchanged; i++) {
            extrinsics[i] = scale * extrinsics[i] + shared[i];
        }
        posteriors = enumerate(c, pass % 2, channel, combine, extrinsics);
    }
    const double *given = tapped_frame("out", frame);
    const uint32_t *order = c->books[1].order;
    for (size_t i = 0; i < (order ? c->n_exchanged : N_BITS); i++) {
        if (!order || order[i] < N_BITS) {
            ck_assert_double_eq_tol(given[order ? order[i] : i], posteriors[c->first_data_bit + i],
                                    5e-4);
        }
    }
}

/* Adds up what the channel tells of each exchanged bit. */
typedef void sharing(const concatenation *c, const double *channel, double *shared);

static void assert_enumeration_agrees(const concatenation *c, sharing *share) {
    static const char *const sisos[] = {"log-map", "map", "max-log-map"};
    for (size_t i = 0; i < LL_COUNT(sisos); i++) {
        run_tapped(N_BITS, c->encoder,
                   text_of("siso: %s, iterations: %d, scale: %g, output: llrs, precision: float",
                           sisos[i], N_ITERATIONS, scale),
                   -3, N_FRAMES);
        for (size_t frame = 0; frame < N_FRAMES; frame++) {
            double shared[MAX_POSITIONS] = {0};
            if (share) {
                share(c, tapped_frame("in", frame), shared);
            }
            assert_frame_agrees(c, frame, i < 2 ? exact_max_star : fmax, shared);
        }
    }
}

static void share_every_third(const concatenation *c, const double *channel, double *shared) {
    for (size_t i = 0; i < c->n_exchanged; i++) {
        shared[i] = channel[3 * i];
    }
}

START_TEST(a_turbo_decoder_equals_iterated_enumeration) {
    const plain_code code = {1, 1, {013}, {{015}}};
    concatenation c = {
        "type: turbo, feedback: 13, feedforward: 15, interleaver: {type: block, rows: 2}", N_BITS,
        .books[1].order = order_of("{type: block, rows: 2}", N_BITS)};
    for (size_t half = 0; half < 2; half++) {
        for (size_t w = 0; w < 1 << N_BITS; w++) {
            const uint8_t *data = bits_of_number(w, N_BITS);
            add_word(&c.books[half], data, N_BITS, encode_plainly(&code, ZERO, data, N_BITS));
        }
        for (size_t t = 0; t < N_BITS; t++) {
            c.books[half].sent_at[2 * t + 1] = 3 * t + 2 + half;
        }
        for (size_t i = 0; i < 6; i++) {
            c.books[half].sent_at[(size_t)2 * N_BITS + i] = (size_t)3 * N_BITS + 6 * half + i + 1;
        }
    }
    assert_enumeration_agrees(&c, share_every_third);
}
END_TEST

/* The upper encoder sends 8 chips a step and the lower 4. The input is chip 5 and chip 3. */
static void share_input_chips(const concatenation *c, const double *channel, double *shared) {
    for (size_t t = 0; t < c->n_exchanged; t++) {
        shared[t] += channel[12 * t + 4];
        shared[c->books[1].order[t]] += channel[12 * t + 8 + 2];
    }
}

START_TEST(a_superorthogonal_decoder_equals_iterated_enumeration) {
    enum {
        N_STEPS = N_BITS + 4
    };
    static const char *const rows[2][3] = {{"1", "1", "1"}, {"1", "0", "1"}};
    concatenation c = {"type: superorthogonal, puncture: {lower: [1, 0, 1]}, interleaver: golden",
                       N_STEPS, .books[1].order = order_of("golden", N_STEPS)};
    for (size_t half = 0; half < 2; half++) {
        const size_t n_free = half ? N_STEPS : N_BITS;
        const size_t n_chips = half ? 4 : 8;
        for (size_t w = 0; w < (size_t)1 << n_free; w++) {
            uint8_t *inputs = bits_of_number(w, n_free);
            const bit_string chips =
                superorthogonal_plainly(inputs, n_free, N_STEPS, true, rows[half]);
            add_word(&c.books[half], inputs, N_STEPS, chips);
        }
        for (size_t i = 0; i < N_STEPS * n_chips; i++) {
            const bool is_input = i % n_chips == n_chips / 2;
            c.books[half].sent_at[i] = is_input ? 0 : i / n_chips * 12 + 8 * half + i % n_chips + 1;
        }
    }
    assert_enumeration_agrees(&c, share_input_chips);
}
END_TEST

START_TEST(a_serial_decoder_equals_iterated_enumeration) {
    static const plain_code outers[] = {{1, 1, {07}, {{05}}}, {1, 2, {0}, {{07, 05}}}};
    static const plain_code inners[] = {{1, 1, {07}, {{05}}}, {2, 1, {07, 07}, {{05}, {06}}}};
    enum {
        N_LINKED = 2 * (N_BITS + 2)
    };
    const plain_code *outer = &outers[_i / 2];
    const plain_code *inner = &inners[_i % 2];
    concatenation c = {text_of("type: sccc, outer: {%s}, inner: {%s}, interleaver: golden",
                               code_in_yaml(outer), code_in_yaml(inner)),
                       N_LINKED, .books[0].order = order_of("golden", N_LINKED),
                       .first_data_bit = N_LINKED};
    for (size_t w = 0; w < 1 << N_LINKED; w++) {
        const uint8_t *inputs = bits_of_number(w, N_LINKED);
        add_word(&c.books[0], inputs, N_LINKED, encode_plainly(inner, ZERO, inputs, N_LINKED));
    }
    for (size_t i = 0; i < MAX_POSITIONS; i++) {
        c.books[0].sent_at[i] = i + 1;
    }
    for (size_t w = 0; w < 1 << N_BITS; w++) {
        const bit_string data = {N_BITS, bits_of_number(w, N_BITS)};
        add_word(&c.books[1], encode_plainly(outer, ZERO, data.bits, N_BITS).bits, N_LINKED, data);
    }
    assert_enumeration_agrees(&c, NULL);
}
END_TEST

static const char *const encoders[] = {
    "type: turbo, standard: umts", "type: sccc, standard: 3gpp-proposal",
    "type: superorthogonal, puncture: [11, 11, 10]",
    "type: turbo, feedback: 23, feedforward: 35, interleaver: {type: random, per_frame: true}"};

static const char *link_with(const char *encoder, const char *decoder, const char *more) {
    return text_of(
        "ebn0_db: 1.5\nuntil: {min_frames: 70, max_frames: 70}\nchain: [source: {bits: 24}, "
        "encoder: {type: crc, polynomial: crc16}, encoder: {%s}, modulator: bpsk, "
        "channel: awgn, decoder: {type: %s, iterations: 4, %s}]\n%s",
        encoder, strstr(encoder, "sccc") ? "sccc" : "turbo", decoder, more);
}

START_TEST(every_siso_and_rule_gives_equal_counts_on_every_isa) {
    assert_same_on_every_isa(link_with(
        encoders[_i], "scale: 0.75",
        "compare:\n"
        "  a: {decoder.siso: map, decoder.stop: ce}\n"
        "  b: {decoder.precision: float, decoder.stop: {type: mutual-information, patience: 1}}\n"
        "  c: {decoder.precision: int16, decoder.stop: ce}\n"
        "  d: {decoder.precision: int8, decoder.stop: [scr, genie]}\n"
        "  e: {decoder.siso: max-log-map, decoder.precision: int8, decoder.stop: ihda}\n"
        "  f: {decoder.siso: max-log-map, decoder.precision: int16, decoder.stop: hda}\n"
        "  g: {decoder.siso: max-log-map, decoder.stop: sdr}\n"
        "  h: {decoder.siso: constant-log-map, decoder.stop: crc}\n"
        "  i: {decoder.siso: linear-log-map, decoder.stop: ihda}\n"
        "  j: {decoder.siso: table-log-map}\n"
        "  k: {decoder.siso: sova, decoder.stop: hda}\n"));
}
END_TEST

START_TEST(saturated_metrics_still_decode) {
    const ll_results *results = run_link(text_of(
        "ebn0_db: [8, 30]\nuntil: {max_frames: 64}\nchain: [source: {bits: 100}, encoder: {%s}, "
        "modulator: bpsk, channel: awgn]\nsweep: {decoder.precision: [int8, int16], "
        "decoder.siso: [log-map, max-log-map], decoder.scale: [0.75, 1]}",
        encoders[_i]));
    for (size_t i = 0; i < 16; i++) {
        ck_assert_uint_eq(ll_results_at(results, i)->frame_errors, 0);
    }
}
END_TEST

START_TEST(counts_are_equal_for_1_2_and_7_threads) {
    const char *link = "ebn0_db: [1, 2]\nuntil: {frame_errors: 150}\nchain: [source: {bits: 40}, "
                       "encoder: {type: turbo, standard: umts}, modulator: bpsk, channel: awgn, "
                       "decoder: {siso: max-log-map, stop: ihda}]";
    const ll_results *one = run_link(link);
    use_threads(2);
    assert_same_counts(one, run_link(link));
    use_threads(7);
    assert_same_counts(one, run_link(link));
}
END_TEST

/* In 8 bits and with few LLRs, ties are common. */
START_TEST(ties_do_not_favour_zeros) {
    static const char *const cases[][2] = {
        {"type: turbo, standard: umts", "siso: max-log-map, precision: int8, stop: hda"},
        {"type: sccc, standard: 3gpp-proposal", "siso: sova"},
        {"type: convolutional, feedforward: [7, 5]", "type: viterbi"},
        {"type: convolutional, feedforward: [7, 5], terminate: tail-biting", "type: viterbi"},
        {"type: convolutional, feedforward: [[7, 5, 0], [0, 3, 2]], terminate: none",
         "type: viterbi"},
        {"type: convolutional, feedforward: [7, 5]", "type: bcjr, siso: max-log-map"}};
    const ll_results *results = run_link(text_of(
        "ebn0_db: 1\nuntil: {min_frames: 3000, max_frames: 3000}\nchain: [source: {bits: 40}, "
        "encoder: {%s}, modulator: bpsk, channel: awgn, "
        "demodulator: {quantize: {bits: 2, fraction: 0}}, decoder: {%s}]\n"
        "sweep: {source.type: [random, zeros]}",
        cases[_i][0], cases[_i][1]));
    const ll_result *zeros = ll_results_at(results, 1);
    assert_rates_agree(ll_results_at(results, 0)->frame_errors, 3000, zeros->frame_errors, 3000);
}
END_TEST

START_TEST(automatic_precision_is_the_widest_of_those_compared) {
    const char *const cases[][2] = {{"", "int16"},
                                    {"compare: {a: {}, b: {decoder.siso: map}}", "float"},
                                    {"compare: {a: {}, b: {decoder.scale: 1.1}}", "float"},
                                    {"compare: {a: {}, b: {decoder.precision: float}}", "int16"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_experiment *wired = wire_link(link_with(encoders[0], "", cases[i][0]));
        ck_assert_str_eq(ll_experiment_describe(wired)->variants[0]->stages[6]->notes,
                         text_of("precision: auto took %s", cases[i][1]));
    }
}
END_TEST

START_TEST(automatic_precision_is_float_after_a_receiver_that_may_be_too_sure) {
    static const char *const cases[][2] = {
        {"{type: rayleigh, doppler: 0.01}", "int16"},
        {"{type: rayleigh, doppler: 0.01}, estimator: pilot", "int16"},
        {"{type: rayleigh, doppler: 0.01}, estimator: {type: pilot, noise_offset_db: -3}", "float"},
        {"{type: rayleigh, doppler: 0.01}, estimator: moving-average", "float"},
        {"{type: rayleigh, doppler: 0.01}, estimator: wiener", "float"},
        {"awgn, estimator: {type: perfect, noise_offset_db: 3}", "float"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_experiment *wired = wire_link(
            text_of("ebn0_db: 1\nchain: [source: {bits: 40}, encoder: {%s}, modulator: bpsk, "
                    "channel: %s, decoder: turbo]",
                    encoders[0], cases[i][0]));
        const ll_variant_info *variant = ll_experiment_describe(wired)->variants[0];
        size_t stage = 0;
        while (strcmp(variant->stages[stage]->component->kind, "decoder") != 0) {
            stage++;
        }
        ck_assert_str_eq(variant->stages[stage]->notes,
                         text_of("precision: auto took %s", cases[i][1]));
    }
}
END_TEST

/* In int16 this link keeps a floor of 2e-3, since right and wrong LLRs are clipped alike. */
START_TEST(ignoring_the_magnitude_leaves_no_false_floor) {
    const ll_results *results = run_link(
        "ebn0_db: 25\nuntil: {min_frames: 10000, max_frames: 10000}\nchain: [source: {bits: 200}, "
        "encoder: {type: turbo, standard: umts}, modulator: {type: qam, order: 16}, "
        "channel: rayleigh, estimator: none, decoder: {siso: max-log-map, scale: 0.75}]\n"
        "compare: {float: {decoder.precision: float}, auto: {}}");
    ck_assert_uint_eq(ll_results_at(results, 1)->bit_errors, ll_results_at(results, 0)->bit_errors);
}
END_TEST

START_TEST(settings_without_a_meaning_are_refused) {
    assert_refused(link_with(encoders[0], "siso: map, precision: int8", ""), "cannot work in int8");
    assert_refused(link_with(encoders[0], "extrinsic_bits: 6", ""), "quantize");
    assert_refused(link_with("type: sccc, outer: {feedforward: [7, 5]}, inner: {feedback: 3, "
                             "feedforward: 2, puncture: [0, 1]}",
                             "stop: ihda", ""),
                   "needs a systematic code");
    assert_refused(link_with("type: convolutional, feedforward: [7, 5]", "", ""), "cannot undo");
    const char *start = "ebn0_db: 1\nchain: [source: {bits: 40}, ";
    const char *end = "encoder: {type: turbo, standard: umts}, modulator: bpsk, channel: awgn, "
                      "decoder: {type: turbo, stop: crc}]";
    assert_refused(text_of("%s%s", start, end), "has no CRC");
    assert_refused(
        text_of("%sencoder: {type: crc, polynomial: crc8}, interleaver: random, %s", start, end),
        "not of the bits");
}
END_TEST

SUITE(iterative) {
    tcase_add_test(quick, a_turbo_decoder_equals_iterated_enumeration);
    tcase_add_test(quick, a_superorthogonal_decoder_equals_iterated_enumeration);
    tcase_add_loop_test(long_runs, a_serial_decoder_equals_iterated_enumeration, 0, 4);
    tcase_add_loop_test(quick, every_siso_and_rule_gives_equal_counts_on_every_isa, 0,
                        LL_COUNT(encoders));
    tcase_add_loop_test(quick, saturated_metrics_still_decode, 0, LL_COUNT(encoders));
    tcase_add_test(quick, counts_are_equal_for_1_2_and_7_threads);
    tcase_add_loop_test(quick, ties_do_not_favour_zeros, 0, 6);
    tcase_add_test(quick, automatic_precision_is_the_widest_of_those_compared);
    tcase_add_test(quick, automatic_precision_is_float_after_a_receiver_that_may_be_too_sure);
    tcase_add_test(long_runs, ignoring_the_magnitude_leaves_no_false_floor);
    tcase_add_test(quick, settings_without_a_meaning_are_refused);
}
