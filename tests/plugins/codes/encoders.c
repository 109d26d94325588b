#include "plugins/codes/reference.h"

static const char *link_of(size_t n_bits, const char *encoder) {
    return text_of("ebn0_db: 1\nchain: [source: {bits: %zu}, encoder: {%s}, modulator: bpsk, "
                   "channel: awgn]",
                   n_bits, encoder);
}

static void assert_encodes(const char *encoder, const uint8_t *data, size_t n_bits,
                           bit_string expected) {
    size_t length = 0;
    const uint8_t *word = encode_frames(link_of(n_bits, encoder), data, 1, &length);
    ck_assert_msg(length == expected.count && memcmp(word, expected.bits, length) == 0,
                  "%s differs on %zu bits", encoder, n_bits);
}

static void append(bit_string *to, const uint8_t *bits, size_t count) {
    memcpy(to->bits + to->count, bits, count);
    to->count += count;
}

START_TEST(the_top_bit_of_a_polynomial_is_for_the_newest_bit) {
    const uint8_t impulse[8] = {1};
    const bit_string parity = {8, (uint8_t[]){1, 1, 1, 1, 0, 0, 1, 0}};
    for (const char *const *form = LL_NAMES("13", "013", "'13'", "0o13"); *form; form++) {
        assert_encodes(text_of("type: convolutional, feedback: %s, feedforward: 15, terminate: "
                               "none, puncture: [0, 1]",
                               *form),
                       impulse, 8, parity);
    }
}
END_TEST

static plain_code random_code(size_t n_inputs, size_t most_memory, bool is_recursive) {
    plain_code code = {.n_inputs = n_inputs, .n_outputs = n_inputs + random_below(3)};
    for (size_t i = 0; i < n_inputs; i++) {
        const unsigned top = 2U << random_below(most_memory);
        code.feedback[i] = is_recursive ? top | 1 | (unsigned)random_below(top) : 0;
        for (size_t j = 0; j < code.n_outputs; j++) {
            do {
                code.feedforward[i][j] = (j ? 0 : top) | (1 + (unsigned)random_below(2 * top - 1));
            } while (code.feedforward[i][j] == code.feedback[i]);
        }
    }
    return code;
}

START_TEST(convolutional_encoders_equal_a_plain_shift_register) {
    for (size_t trial = 0; trial < 120; trial++) {
        const ending end = (ending)(trial % 3);
        const plain_code code = random_code(1 + trial % 2, 5, trial % 4 < 2);
        const size_t n_bits = code.n_inputs * (end == TAIL_BITING ? 11 : 1 + random_below(40));
        const uint8_t *data = random_bits(n_bits);
        const char *encoder = text_of("type: convolutional, %s, terminate: %s", code_in_yaml(&code),
                                      ending_names[end]);
        /* With an even number of taps, a register can hold all ones for ever. */
        if (end == TAIL_BITING && code.feedback[0] &&
            (!__builtin_parity(code.feedback[0]) ||
             (code.n_inputs == 2 && !__builtin_parity(code.feedback[1])))) {
            assert_refused(link_of(n_bits, encoder), "cannot bite its tail");
        } else {
            assert_encodes(encoder, data, n_bits, encode_plainly(&code, end, data, n_bits));
        }
    }
}
END_TEST

START_TEST(matlabs_forms_give_the_same_codes) {
    const uint8_t *data = random_bits(40);
    const plain_code recursive = {2, 1, {07, 07}, {{05}, {06}}};
    assert_encodes("type: convolutional, feedback: [7, 7], feedforward: [[7, 0, 5], [0, 7, 6]]",
                   data, 40, encode_plainly(&recursive, ZERO, data, 40));
    const bit_string delayed = {6, (uint8_t[]){1, 0, 1, 1, 1, 1}};
    assert_encodes("type: convolutional, feedforward: [7, 3]", (uint8_t[]){1}, 1, delayed);
}
END_TEST

/* The 398 bits and 2 tail bits of this code give 800. */
START_TEST(a_first_tail_is_interleaved_and_punctured_like_data) {
    const plain_code code = {1, 1, {07}, {{05}}};
    const uint8_t *data = random_bits(398);
    const uint32_t *order = order_of("golden", 400);
    const bit_string first = encode_plainly(&code, ZERO, data, 398);
    uint8_t interleaved[400];
    for (size_t i = 0; i < 400; i++) {
        interleaved[i] = first.bits[(size_t)2 * order[i]];
    }
    const bit_string second = encode_plainly(&code, OPEN, interleaved, 400);
    bit_string word = {0, test_memory(800, 1)};
    for (size_t t = 0; t < 400; t++) {
        append(&word, &first.bits[2 * t], 1);
        append(&word, &(t % 2 ? second : first).bits[2 * t + 1], 1);
    }
    assert_encodes("type: turbo, feedback: 7, feedforward: 5, interleaver: golden, terminate: "
                   "first, puncture: [11, 10, 01]",
                   data, 398, word);
}
END_TEST

START_TEST(the_3gpp_proposal_is_its_two_codes_in_series) {
    const plain_code code = {1, 1, {07}, {{05}}};
    const uint8_t *data = random_bits(100);
    const bit_string outer = encode_plainly(&code, ZERO, data, 100);
    bit_string kept = {0, test_memory(outer.count, 1)};
    for (size_t t = 0; t < 102; t++) {
        append(&kept, &outer.bits[2 * t], t % 2 ? 1 : 2);
    }
    const uint32_t *order = order_of("golden", kept.count);
    uint8_t *interleaved = test_memory(kept.count, 1);
    for (size_t i = 0; i < kept.count; i++) {
        interleaved[i] = kept.bits[order[i]];
    }
    assert_encodes("type: sccc, standard: 3gpp-proposal, interleaver: golden", data, 100,
                   encode_plainly(&code, ZERO, interleaved, kept.count));
}
END_TEST

START_TEST(superorthogonal_words_follow_the_tree_or_the_matrix) {
    static const struct {
        const char *puncture;
        const char *rows[2][3];
        size_t chips[2][2]; /* by encoder, at even and odd steps */
    } cases[] = {{"{}", {{"1", "1", "1"}, {"1", "1", "1"}}, {{8, 8}, {8, 8}}},
                 {"[11, 10, 11]", {{"11", "10", "11"}, {"11", "10", "11"}}, {{8, 4}, {8, 4}}},
                 {"{lower: [1, 0, 1]}", {{"1", "1", "1"}, {"1", "0", "1"}}, {{8, 8}, {4, 4}}}};
    const bool is_ovsf = _i % 2 == 0;
    uint8_t *upper = random_bits(24);
    uint8_t lower[24];
    bit_string halves[2] = {superorthogonal_plainly(upper, 20, 24, is_ovsf, cases[_i / 2].rows[0])};
    const uint32_t *order = order_of("golden", 24);
    for (size_t i = 0; i < 24; i++) {
        lower[i] = upper[order[i]];
    }
    halves[1] = superorthogonal_plainly(lower, 24, 24, is_ovsf, cases[_i / 2].rows[1]);
    bit_string word = {0, test_memory(24, 16)};
    for (size_t i = 0; i < 48; i++) {
        const size_t n_chips = cases[_i / 2].chips[i % 2][i / 2 % 2];
        /* The paper finds the input at chip 5 of 8, and at chip 3 of 4. */
        ck_assert(!is_ovsf || halves[i % 2].bits[n_chips / 2] == (i % 2 ? lower : upper)[i / 2]);
        append(&word, halves[i % 2].bits, n_chips);
        halves[i % 2].bits += n_chips;
    }
    assert_encodes(text_of("type: superorthogonal, interleaver: golden, words: %s, puncture: %s",
                           is_ovsf ? "ovsf" : "walsh", cases[_i / 2].puncture),
                   upper, 20, word);
}
END_TEST

START_TEST(nominal_energy_leaves_out_the_tails) {
    static const struct {
        const char *encoder;
        double n_sent, nominal_expansion;
    } cases[] = {{"type: turbo, standard: umts", 132, 3},
                 {"type: turbo, standard: umts, puncture: [11, 10, 01]", 92, 2},
                 {"type: convolutional, feedforward: [171, 133], puncture: [11, 10]", 69, 1.5},
                 {"type: sccc, standard: 3gpp-proposal", 130, 3},
                 {"type: superorthogonal, puncture: [11, 10, 11]", 528, 12}};
    const char *link = link_of(40, cases[_i].encoder);
    const ll_variant_info *actual = ll_experiment_describe(wire_link(link))->variants[0];
    const ll_variant_info *nominal =
        ll_experiment_describe(wire_link(text_of("energy: nominal\n%s", link)))->variants[0];
    ck_assert_double_eq_tol(actual->esn0_gap_db, 10 * log10(40 / cases[_i].n_sent), 1e-9);
    ck_assert_double_eq_tol(nominal->esn0_gap_db, -10 * log10(cases[_i].nominal_expansion), 1e-9);
}
END_TEST

static const char *random_pattern(size_t period) {
    char *row = test_memory(period + 1, 1);
    for (size_t i = 0; i < period; i++) {
        row[i] = (char)('0' + random_below(2));
    }
    return row;
}

/* Keeps every systematic bit. */
static const char *random_puncture(size_t n_parities) {
    const size_t period = 1 + random_below(4);
    const char *rows = text_of("%.*s", (int)period, "1111");
    for (size_t i = 0; i < n_parities; i++) {
        rows = text_of("%s, %s", rows, random_pattern(period));
    }
    return text_of("puncture: [%s]", rows);
}

static const char *random_encoder(size_t family) {
    static const char *const interleavers[] = {"random", "{type: random, per_frame: true}",
                                               "golden", "odd-even", "s-random"};
    static const char *const terminations[] = {"both", "first", "none"};
    const char *interleaver = interleavers[random_below(LL_COUNT(interleavers))];
    const plain_code code = random_code(1, family == 0 ? 8 : 4, true);
    const char *punctured = text_of("%s, %s", code_in_yaml(&code), random_puncture(code.n_outputs));
    if (family == 0) {
        return text_of("type: turbo, %s, %s, terminate: %s, interleaver: %s", code_in_yaml(&code),
                       random_puncture(2 * code.n_outputs), terminations[random_below(3)],
                       interleaver);
    }
    if (family == 1) {
        const plain_code inner = random_code(1, 3, true);
        return text_of("type: sccc, outer: {%s}, inner: {%s}, interleaver: %s", punctured,
                       code_in_yaml(&inner), interleaver);
    }
    if (family == 2) {
        return text_of(
            "type: superorthogonal, feedback: %zo, puncture: [%s, %s, %s], interleaver: %s",
            021 + 2 * random_below(8), random_pattern(3), random_pattern(3), random_pattern(3),
            interleaver);
    }
    return text_of("type: convolutional, %s, terminate: %s", punctured,
                   ending_names[random_below(2)]);
}

START_TEST(noiseless_decode_undoes_encode_for_random_codes) {
    enum {
        N_FRAMES = 3
    };
    seed_random((uint64_t)_i);
    for (size_t trial = 0; trial < 24; trial++) {
        const size_t n_bits = 8 + random_below(50);
        const char *link = link_of(n_bits, random_encoder((size_t)_i));
        const uint8_t *data = random_bits(N_FRAMES * n_bits);
        const float size = trial % 2 ? 4 : INFINITY;
        size_t length = 0;
        const uint8_t *words = encode_frames(link, data, N_FRAMES, &length);
        float *llrs = test_memory(N_FRAMES * length, sizeof *llrs);
        for (size_t i = 0; i < N_FRAMES * length; i++) {
            llrs[i] = words[i] ? -size : size;
        }
        const uint8_t *decoded = decode_frames(link, llrs, N_FRAMES, &length);
        ck_assert_msg(memcmp(decoded, data, N_FRAMES * n_bits) == 0, "%s", link);
    }
}
END_TEST

START_TEST(codes_without_a_meaning_are_refused) {
    static const char *const cases[][2] = {
        {"type: convolutional, feedforward: [7, 0]", "output 2 has only zeros"},
        {"type: convolutional, feedforward: [[7, 5], [0, 0]]", "an input has only zeros"},
        {"type: convolutional, feedforward: [1, 1]", "memory of 0"},
        {"type: convolutional, feedforward: [[777], [777]]", "memory of 16"},
        {"type: convolutional, feedforward: [5, 6], feedback: [7, 7]", "one value for each input"},
        {"type: convolutional, feedback: 7, feedforward: 15", "no D^0 term"},
        {"type: turbo, feedback: 7, feedforward: 15", "did you mean 16?"},
        {"type: turbo, feedback: 0, feedforward: 15", "from 2 to 777"},
        {"type: convolutional, feedforward: [[7], [5], [3]]", "multiple of 3"},
        {"type: convolutional, feedforward: [7, 8]", "octal"},
        {"type: sccc, outer: {feedforward: [7, 5]}", "\"inner\""},
        {"type: sccc, standard: 3gpp-proposal, outer: {feedforward: 7}", "either"},
        {"type: superorthogonal, feedback: 22", "odd"},
        {"type: superorthogonal, puncture: [11, 10]", "needs 3 rows"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(link_of(40, cases[i][0]), cases[i][1]);
    }
}
END_TEST

SUITE(encoders) {
    tcase_add_test(quick, the_top_bit_of_a_polynomial_is_for_the_newest_bit);
    tcase_add_test(quick, convolutional_encoders_equal_a_plain_shift_register);
    tcase_add_test(quick, matlabs_forms_give_the_same_codes);
    tcase_add_test(quick, a_first_tail_is_interleaved_and_punctured_like_data);
    tcase_add_test(quick, the_3gpp_proposal_is_its_two_codes_in_series);
    tcase_add_loop_test(quick, superorthogonal_words_follow_the_tree_or_the_matrix, 0, 6);
    tcase_add_loop_test(quick, nominal_energy_leaves_out_the_tails, 0, 5);
    tcase_add_loop_test(quick, noiseless_decode_undoes_encode_for_random_codes, 0, 4);
    tcase_add_test(quick, codes_without_a_meaning_are_refused);
}
