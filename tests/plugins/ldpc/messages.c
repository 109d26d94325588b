/* The decoder's LLRs, against enumeration and against plain belief propagation in doubles. */
#include "core/support/files.h"
#include "plugins/ldpc/support.h"

enum {
    N_FRAMES = 64,
    CERTAIN = 1000000
};

/* Taps "in" and "out" get the decoder's LLRs. */
static void run_with_taps(size_t n_bits, const char *encoder, const char *decoder, double ebn0_db) {
    run_link(text_of(
        "ebn0_db: %g\nuntil: {min_frames: %d, max_frames: %d}\nchain: [source: {bits: %zu}, "
        "encoder: {type: ldpc, %s}, modulator: bpsk, channel: awgn, receive-tap: {name: in}, "
        "decoder: {type: ldpc, output: llrs, %s}, receive-tap: {name: out}]",
        ebn0_db, N_FRAMES, N_FRAMES, n_bits, encoder, decoder));
}

static const float *llrs_at(const char *tap, size_t frame) {
    return tapped(tap)->values + frame * tapped(tap)->n_values;
}

/* By column, with fillers and repeated bits. */
static double *channel_llrs(const ll_parity_check *code, size_t frame) {
    double *llrs = test_memory(code->n_columns, sizeof *llrs);
    for (size_t i = 0; i < code->coded->length; i++) {
        llrs[code->sent[i]] += llrs_at("in", frame)[i];
    }
    for (size_t i = 0; i < code->n_zeros; i++) {
        llrs[code->zeros[i]] = CERTAIN;
    }
    return llrs;
}

static bool is_code_word(const ll_parity_check *code, const double *llrs) {
    bool passes = true;
    for (size_t check = 0; check < code->n_checks; check++) {
        bool is_odd = false;
        for (size_t edge = code->starts[check]; edge < code->starts[check + 1]; edge++) {
            is_odd ^= llrs[code->columns[edge]] < 0;
        }
        passes &= !is_odd;
    }
    return passes;
}

/* ---- A graph without cycles ---- */

static double log_sum(double a, double b) {
    return fmax(a, b) + log1p(exp(-fabs(a - b)));
}

/* Over all code words. With `merge` as fmax it gives the max-log LLR. */
static double enumerated_llr(const ll_parity_check *code, const double *llrs, size_t column,
                             double (*merge)(double, double)) {
    double sums[2] = {-INFINITY, -INFINITY};
    for (unsigned word = 0; word < 1U << code->n_columns; word++) {
        double signs[16] = {0};
        double metric = 0;
        for (size_t i = 0; i < code->n_columns; i++) {
            signs[i] = word >> i & 1 ? -1 : 1;
            metric += signs[i] * llrs[i] / 2;
        }
        if (is_code_word(code, signs)) {
            sums[word >> column & 1] = merge(sums[word >> column & 1], metric);
        }
    }
    return sums[0] - sums[1];
}

static const struct {
    const char *decoder;
    double ebn0_db, tolerance;
} on_tree[] = {{"precision: float", 0, 2e-5},
               {"precision: float, schedule: flooding", 8, 1e-4},
               {"precision: int16", 0, 0.2},
               {"precision: float, check_node: min-sum", 0, 1e-5},
               {"precision: float, check_node: min-sum, schedule: flooding", 20, 1e-3},
               {"precision: int16, check_node: min-sum, schedule: flooding", 0, 0.12},
               {"precision: int8, check_node: min-sum", -6, 0.7}};

/* The checks have 4, 3, 2, 4 and 1 bits. One data bit is punctured. */
START_TEST(on_a_tree_sum_product_is_map_and_min_sum_is_max_log) {
    const char *matrix =
        text_of("%s, lifting: 1, punctured: 1",
                matrix_of_text("0 0 0 - - 0 - - - -\n- 0 - 0 - - 0 - - -\n- - - 0 - - - 0 - -\n"
                               "0 - - - 0 - - - 0 0\n- - - - - - - - - 0\n"));
    const ll_parity_check *code = offer_of(5, matrix);
    run_with_taps(5, matrix, text_of("stop: fixed, iterations: 6, %s", on_tree[_i].decoder),
                  on_tree[_i].ebn0_db);
    for (size_t frame = 0; frame < 16; frame++) {
        for (size_t bit = 0; bit < 5; bit++) {
            ck_assert_double_eq_tol(
                llrs_at("out", frame)[bit],
                enumerated_llr(code, channel_llrs(code, frame), code->data_columns[bit],
                               strstr(on_tree[_i].decoder, "min-sum") ? fmax : log_sum),
                on_tree[_i].tolerance);
        }
    }
}
END_TEST

/* ---- Graphs with cycles ---- */

typedef struct method {
    const char *decoder;
    bool is_flooding;
    double scale, offset; /* a scale of 0 is sum-product */
    double tolerance;     /* for the mean error, as a share of the mean LLR */
} method;

static double plain_message(const method *m, const double *inputs, size_t degree, size_t own) {
    double sum = CERTAIN;
    for (size_t i = 0; i < degree; i++) {
        if (i != own) {
            sum = m->scale == 0 ? log_sum(0, sum + inputs[i]) - log_sum(sum, inputs[i])
                                : copysign(fmin(fabs(sum), fabs(inputs[i])), sum * inputs[i]);
        }
    }
    return m->scale == 0 ? sum : copysign(fmax(fabs(sum) - m->offset, 0) * m->scale, sum);
}

static void plain_iteration(const method *m, const ll_parity_check *code, double *llrs,
                            double *messages) {
    const size_t bytes = code->n_columns * sizeof *llrs;
    const double *seen = m->is_flooding ? memcpy(test_memory(1, bytes), llrs, bytes) : llrs;
    for (size_t check = 0; check < code->n_checks; check++) {
        const size_t first = code->starts[check];
        const size_t degree = code->starts[check + 1] - first;
        double inputs[32] = {0};
        for (size_t i = 0; i < degree; i++) {
            inputs[i] = seen[code->columns[first + i]] - messages[first + i];
        }
        for (size_t i = 0; i < degree; i++) {
            const double message = plain_message(m, inputs, degree, i);
            llrs[code->columns[first + i]] += message - messages[first + i];
            messages[first + i] = message;
        }
    }
}

#define CORRECTED "check_node: {type: min-sum, scale: 0.8, offset: 0.2}"

static const method methods[] = {
    {"precision: float", false, 0, 0, 1e-4},
    {"precision: float, schedule: flooding", true, 0, 0, 1e-4},
    {"precision: int16", false, 0, 0, 0.1},
    {"precision: int16, schedule: flooding", true, 0, 0, 0.1},
    {"precision: float, " CORRECTED, false, 0.8, 0.2, 1e-4},
    {"precision: float, schedule: flooding, " CORRECTED, true, 0.8, 0.2, 1e-4},
    {"precision: int16, " CORRECTED, false, 0.8, 0.2, 0.12},
    {"precision: int16, schedule: flooding, " CORRECTED, true, 0.8, 0.2, 0.03},
    {"precision: int8, " CORRECTED, false, 0.8, 0.2, 0.4},
    {"precision: int8, schedule: flooding, " CORRECTED, true, 0.8, 0.2, 0.2}};

/* They have fillers, and checks that the decoder drops; the last repeats bits. */
static const char *const nr_codes[] = {"standard: nr, length: 71, graph: 1",
                                       "standard: nr, length: 90, rv: 3",
                                       "standard: nr, length: 400"};

START_TEST(llrs_are_those_of_plain_belief_propagation) {
    enum {
        N_BITS = 41,
        N_ITERATIONS = 2 /* rounding errors grow fast in so small a graph */
    };
    const method *m = &methods[_i];
    for (size_t c = 0; c < LL_COUNT(nr_codes); c++) {
        const ll_parity_check *code = offer_of(N_BITS, nr_codes[c]);
        run_with_taps(N_BITS, nr_codes[c],
                      text_of("stop: fixed, iterations: %d, %s", N_ITERATIONS, m->decoder), 0);
        double errors = 0;
        double sizes = 0;
        for (size_t frame = 0; frame < N_FRAMES; frame += 7) {
            double *llrs = channel_llrs(code, frame);
            double *messages = test_memory(code->starts[code->n_checks], sizeof *messages);
            for (size_t i = 0; i < N_ITERATIONS; i++) {
                plain_iteration(m, code, llrs, messages);
            }
            for (size_t bit = 0; bit < N_BITS; bit++) {
                errors += fabs(llrs_at("out", frame)[bit] - llrs[bit]);
                sizes += fabs(llrs[bit]);
            }
        }
        ck_assert_double_lt(errors, m->tolerance * sizes);
    }
}
END_TEST

/* Frames that move to the pool are among them. */
START_TEST(a_frame_stops_at_its_first_code_word) {
    const method *m = &methods[_i];
    const char *encoder = "degrees: [3, 6], length: 48";
    const ll_parity_check *code = offer_of(24, encoder);
    run_with_taps(24, encoder, text_of("iterations: 5, %s", m->decoder), 2);
    unsigned counts_seen = 0;
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        double *llrs = channel_llrs(code, frame);
        double *messages = test_memory(code->starts[code->n_checks], sizeof *messages);
        size_t count = 0;
        do {
            plain_iteration(m, code, llrs, messages);
        } while (++count < 5 && !is_code_word(code, llrs));
        counts_seen |= 1U << count;
        for (size_t bit = 0; bit < 24; bit++) {
            ck_assert_double_eq_tol(llrs_at("out", frame)[bit], llrs[code->data_columns[bit]],
                                    1e-3);
        }
    }
    ck_assert_int_ge(__builtin_popcount(counts_seen), 4);
}
END_TEST

/* ---- Ties and extremes ---- */

static const char *const all_kernels =
    "compare: {a: {decoder.precision: float}, b: {decoder.precision: int16}, "
    "c: {decoder.precision: float, decoder.check_node: &rule {type: min-sum, scale: 0.8, offset: "
    "0.2}}, "
    "d: {decoder.precision: int16, decoder.check_node: *rule}, e: {decoder.precision: int8, "
    "decoder.check_node: *rule}, "
    "f: {decoder.precision: int8, decoder.check_node: *rule, decoder.schedule: flooding}}\n";

START_TEST(erased_zeros_are_not_guessed_right) {
    const ll_results *results = run_link(text_of(
        "until: {min_frames: 256, max_frames: 256}\nchain: [source: {type: zeros, bits: 40}, "
        "encoder: {type: ldpc, standard: nr, length: 100}, channel: {type: bec, p: 1}, decoder: "
        "{type: ldpc, iterations: 4}]\n%s",
        all_kernels));
    for (size_t i = 0; i < ll_results_count(results); i++) {
        assert_rate_is(ll_results_at(results, i)->bit_errors, ll_results_at(results, i)->bits, 0.5);
        ck_assert_double_eq(ll_results_at(results, i)->mean_iterations, 4);
    }
}
END_TEST

/* Graph 1 has columns of degree 30, and each bit is sent many times. */
START_TEST(sure_frames_survive_many_iterations) {
    const ll_results *results =
        run_link(text_of("%s%s",
                         ldpc_link(44, "standard: nr, graph: 1, length: 3000",
                                   "stop: fixed, iterations: 60", _i ? 60 : 8, 64),
                         all_kernels));
    for (size_t i = 0; i < ll_results_count(results); i++) {
        ck_assert_uint_eq(ll_results_at(results, i)->bit_errors, 0);
    }
}
END_TEST

START_TEST(a_wrong_llr_is_corrected_at_any_scale) {
    enum {
        N_BITS = 324,
        LENGTH = 648
    };
    const char *link = link_to_wire(N_BITS, "standard: wifi, length: 648");
    const uint8_t *data = random_bits(N_BITS);
    size_t length = 0;
    const uint8_t *word = encode_frames(link, data, 1, &length);
    static const float sizes[] = {3, 70, 500, 1e5F, 1e30F};
    for (size_t s = 0; s < LL_COUNT(sizes); s++) {
        float llrs[LENGTH];
        for (size_t i = 0; i < LENGTH; i++) {
            llrs[i] = word[i] != (i % 100 == 30) ? -sizes[s] : sizes[s];
        }
        ck_assert_mem_eq(decode_frames(link, llrs, 1, &length), data, N_BITS);
    }
}
END_TEST

START_TEST(every_instruction_set_counts_alike) {
    assert_same_on_every_isa(text_of(
        "%s%s", ldpc_link(40, "standard: nr, length: 100", "iterations: 6", 2, 300), all_kernels));
}
END_TEST

START_TEST(auto_is_float_where_int16_would_lose) {
    const char *usual = "standard: nr, length: 100";
    assert_contains(notes_on(link_to_wire(40, usual), "decoder"), "took int16");
    assert_contains(notes_on(link_to_wire(40, "degrees: [70], length: 200"), "decoder"),
                    "took float");
    assert_contains(notes_on(text_of("chain: [source: {bits: 40}, encoder: {type: ldpc, %s}, "
                                     "channel: {type: bec, p: 0.1}]",
                                     usual),
                             "decoder"),
                    "took float");
    assert_refused_with(ldpc_link(40, usual, "precision: int8", 0, 1), "cannot work in int8");
}
END_TEST

SUITE(messages) {
    tcase_add_loop_test(quick, on_a_tree_sum_product_is_map_and_min_sum_is_max_log, 0,
                        LL_COUNT(on_tree));
    tcase_add_loop_test(quick, llrs_are_those_of_plain_belief_propagation, 0, LL_COUNT(methods));
    tcase_add_loop_test(quick, a_frame_stops_at_its_first_code_word, 0, 2);
    tcase_add_test(quick, erased_zeros_are_not_guessed_right);
    tcase_add_loop_test(quick, sure_frames_survive_many_iterations, 0, 2);
    tcase_add_test(quick, a_wrong_llr_is_corrected_at_any_scale);
    tcase_add_test(quick, every_instruction_set_counts_alike);
    tcase_add_test(quick, auto_is_float_where_int16_would_lose);
}
