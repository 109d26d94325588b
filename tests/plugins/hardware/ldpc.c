/* The LDPC decoder of docs/fixed-point.md, written from that page in plain integers. */
#include "plugins/hardware/words.h"
#include "plugins/ldpc/support.h"

#include <stdlib.h>

typedef struct design {
    size_t n_bits;
    const char *encoder;
    int bits, fraction, message_bits, sum_bits;
    int scale, offset; /* in 32nds, and in steps */
    int iterations;
    bool floods, stops;
} design;

/* NR's codes here have fillers, punctured columns, and rows that are not sent or bits sent twice.
 */
static const design designs[] = {
    {44, "standard: nr, length: 100", 6, 2, 5, 8, 32, 2, 8, false, true},
    {44, "standard: nr, length: 100", 4, 1, 4, 4, 24, 0, 5, false, false},
    {20, "standard: nr, length: 260", 3, 3, 3, 6, 27, 1, 6, true, true},
    {48, "degrees: [3, 6], length: 96", 5, 1, 6, 6, 16, 0, 5, true, false},
    {48, "degrees: [3, 6], length: 96", 16, 11, 16, 17, 31, 700, 7, false, true}};

static const char *link_of(const design *d, size_t n_frames) {
    return word_link(
        1, n_frames, d->n_bits,
        text_of("encoder: {type: ldpc, %s}, modulator: bpsk, channel: awgn, demodulator: "
                "{quantize: {bits: %d, fraction: %d}}, decoder: {check_node: {type: min-sum, "
                "scale: %g, offset: %.17g}, message_bits: %d, sum_bits: %d, iterations: %d, "
                "schedule: %s, stop: %s}]",
                d->encoder, d->bits, d->fraction, d->scale / 32.0, ldexp(d->offset, -d->fraction),
                d->message_bits, d->sum_bits, d->iterations, d->floods ? "flooding" : "layered",
                d->stops ? "syndrome" : "fixed"));
}

typedef struct edge {
    int row, column;
} edge;

typedef struct decoder {
    const design *d;
    const ll_parity_check *code;
    size_t n_edges;
    edge *edges;
    int *c, *sums, *messages, *t, *data;
} decoder;

static size_t count_in(const uint32_t *list, size_t length, uint32_t item) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count += list[i] == item;
    }
    return count;
}

/* -1 if there is none. */
static int row_to_take_out(const decoder *x) {
    const ll_parity_check *code = x->code;
    int *degrees = test_memory(code->n_columns, sizeof *degrees);
    for (size_t i = 0; i < x->n_edges; i++) {
        degrees[x->edges[i].column]++;
    }
    for (size_t i = 0; i < x->n_edges; i++) {
        const int v = x->edges[i].column;
        if (degrees[v] == 1 && !count_in(code->sent, code->coded->length, v) &&
            !count_in(code->data_columns, code->data->length, v)) {
            return x->edges[i].row;
        }
    }
    return -1;
}

static decoder decoder_of(const design *d) {
    const ll_parity_check *code = offer_of(d->n_bits, d->encoder);
    const size_t n_ones = code->starts[code->n_checks];
    decoder x = {.d = d,
                 .code = code,
                 .edges = test_memory(n_ones, sizeof(edge)),
                 .c = test_memory(code->n_columns, sizeof(int)),
                 .sums = test_memory(code->n_columns, sizeof(int)),
                 .messages = test_memory(n_ones, sizeof(int)),
                 .t = test_memory(n_ones, sizeof(int)),
                 .data = test_memory(d->n_bits, sizeof(int))};
    for (size_t row = 0; row < code->n_checks; row++) {
        for (size_t i = code->starts[row]; i < code->starts[row + 1]; i++) {
            if (!count_in(code->zeros, code->n_zeros, code->columns[i])) {
                x.edges[x.n_edges++] = (edge){(int)row, (int)code->columns[i]};
            }
        }
    }
    for (int row = row_to_take_out(&x); row >= 0; row = row_to_take_out(&x)) {
        size_t n_kept = 0;
        for (size_t i = 0; i < x.n_edges; i++) {
            x.edges[n_kept] = x.edges[i];
            n_kept += x.edges[i].row != row;
        }
        x.n_edges = n_kept;
    }
    return x;
}

static size_t end_of_row(const decoder *x, size_t first) {
    size_t end = first;
    while (end < x->n_edges && x->edges[end].row == x->edges[first].row) {
        end++;
    }
    return end;
}

static void update_row(const decoder *x, size_t first, size_t end) {
    const design *d = x->d;
    for (size_t i = first; i < end; i++) {
        x->t[i] = sat(x->sums[x->edges[i].column] - x->messages[i], d->sum_bits);
    }
    for (size_t i = first; i < end; i++) {
        int smallest = (1 << (d->message_bits - 1)) - 1;
        int n_negative = 0;
        for (size_t j = first; j < end; j++) {
            smallest = j != i && abs(x->t[j]) < smallest ? abs(x->t[j]) : smallest;
            n_negative += j != i && x->t[j] < 0;
        }
        const int size = scaled(smallest > d->offset ? smallest - d->offset : 0, d->scale);
        x->messages[i] = n_negative % 2 ? -size : size;
        if (!d->floods) {
            x->sums[x->edges[i].column] = sat(x->t[i] + x->messages[i], d->sum_bits);
        }
    }
}

static void iterate(const decoder *x) {
    for (size_t first = 0; first < x->n_edges; first = end_of_row(x, first)) {
        update_row(x, first, end_of_row(x, first));
    }
    if (x->d->floods) {
        memcpy(x->sums, x->c, x->code->n_columns * sizeof(int));
        for (size_t i = 0; i < x->n_edges; i++) {
            x->sums[x->edges[i].column] += x->messages[i];
        }
        for (size_t v = 0; v < x->code->n_columns; v++) {
            x->sums[v] = sat(x->sums[v], x->d->sum_bits);
        }
    }
}

static bool satisfies_all_rows(const decoder *x) {
    bool parity = false;
    for (size_t i = 0; i < x->n_edges; i++) {
        parity ^= x->sums[x->edges[i].column] < 0;
        if (parity && (i + 1 == x->n_edges || x->edges[i + 1].row != x->edges[i].row)) {
            return false;
        }
    }
    return true;
}

/* Gives the frame's bit errors, and adds to `n_iterations`. */
static size_t check_frame(const decoder *x, const ll_replay *frame, size_t *n_iterations) {
    const ll_parity_check *code = x->code;
    const bool has_details = find_words(frame, "decoder_messages") != NULL;
    memset(x->c, 0, code->n_columns * sizeof(int));
    memset(x->messages, 0, x->n_edges * sizeof(int));
    for (size_t i = 0; i < code->coded->length; i++) {
        x->c[code->sent[i]] += words_of(frame, "input")->records[0][i];
    }
    for (size_t v = 0; v < code->n_columns; v++) {
        x->sums[v] = x->c[v] = sat(x->c[v], x->d->bits);
    }
    assert_record_is(frame, "decoder_channel", 0, x->c, code->n_columns);
    int done = 0;
    do {
        iterate(x);
        if (has_details) {
            assert_record_is(frame, "decoder_messages", done, x->messages, x->n_edges);
            assert_record_is(frame, "decoder_sums", done, x->sums, code->n_columns);
        }
    } while (++done < x->d->iterations && !(x->d->stops && satisfies_all_rows(x)));
    const size_t last = has_details ? done - 1 : 0;
    ck_assert_uint_eq(words_of(frame, "decoder_sums")->n_records, last + 1);
    assert_record_is(frame, "decoder_sums", last, x->sums, code->n_columns);
    assert_record_is(frame, "decoder_iterations", last, &done, 1);
    *n_iterations += done;
    for (size_t i = 0; i < code->data->length; i++) {
        x->data[i] = x->sums[code->data_columns[i]];
    }
    return check_decisions(frame, x->data);
}

START_TEST(every_message_and_sum_is_as_the_manual_says_on_every_instruction_set) {
    const decoder x = decoder_of(&designs[_i]);
    uint64_t number = 77;
    for (const char *const *isa = usable_isas(); *isa; isa++, number += 5) {
        use_isa(*isa);
        const ll_replay *frame = replay_of(link_of(x.d, 1), number);
        size_t n_iterations = 0;
        assert_record_is(frame, "decoder_edges", 0, &x.edges->row, 2 * x.n_edges);
        ck_assert_int_eq(words_of(frame, "decoder_messages")->bits, x.d->message_bits);
        (void)check_frame(&x, frame, &n_iterations);
    }
}
END_TEST

START_TEST(the_vectors_and_the_counts_of_a_run_are_as_the_manual_says) {
    enum {
        N_FRAMES = 130
    };
    const decoder x = decoder_of(&designs[_i]);
    const char *yaml = link_of(x.d, N_FRAMES);
    ll_vectors *vectors = vectors_of(yaml, 0);
    size_t n_errors = 0;
    size_t n_iterations = 0;
    for (size_t i = 0; i < N_FRAMES; i++) {
        n_errors += check_frame(&x, next_frame(vectors), &n_iterations);
    }
    ll_vectors_close(vectors);
    assert_run_counts(yaml, n_errors, n_iterations);
}
END_TEST

#define WORDS "quantize: {bits: 6, fraction: 2}"
#define MIN_SUM "check_node: {type: min-sum, offset: 0.5}"

static const char *link_with(const char *quantize, const char *parameters, const char *keys) {
    return word_link(1.5, 2048, 200,
                     text_of("encoder: {type: ldpc, standard: nr, length: 400}, modulator: {type: "
                             "psk, order: 4}, channel: awgn, demodulator: {%s}, decoder: {%s}]\n%s",
                             quantize, parameters, keys));
}

START_TEST(wide_words_give_exactly_the_llrs_of_the_float_decoder) {
    const char *usual = MIN_SUM ", iterations: 4, stop: fixed, output: llrs";
    assert_same_output(link_with(WORDS, text_of("%s, message_bits: 16", usual), ""),
                       link_with(WORDS, usual, ""));
}
END_TEST

START_TEST(wide_words_lose_as_few_frames_as_float_and_narrow_ones_lose_more) {
    const ll_results *results = run_link(
        link_with("", MIN_SUM ", iterations: 10",
                  "compare:\n  float: {}\n"
                  "  wide: {demodulator.quantize: {bits: 10, fraction: 5}, decoder.sum_bits: 13}\n"
                  "  narrow: {demodulator." WORDS ", decoder.message_bits: 3}"));
    const ll_result *wide = ll_results_at(results, 1);
    ck_assert_uint_gt(wide->frame_errors, 200);
    ck_assert_double_lt(fabs(lead_over_baseline(wide)), TOLERATED_DEVIATIONS);
    ck_assert_uint_lt(wide->lost_alone, wide->frame_errors / 10);
    ck_assert_double_lt(lead_over_baseline(ll_results_at(results, 2)), -TOLERATED_DEVIATIONS);
}
END_TEST

START_TEST(a_replay_has_the_iterations_of_every_transmission_in_turn) {
    const char *yaml = word_link(
        -12, 1, 44,
        "encoder: {type: ldpc, standard: nr, length: 80}, modulator: bpsk, channel: awgn, "
        "demodulator: {" WORDS "}, decoder: {" MIN_SUM ", sum_bits: 8, iterations: 2, stop: "
        "fixed}]\nharq: {transmissions: 3, rv: [0, 2, 3]}");
    const ll_replay *frame = replay_of(yaml, 9);
    const ll_words *iterations = words_of(frame, "decoder_iterations");
    ck_assert_uint_eq(iterations->n_records, 6);
    for (size_t i = 0; i < 6; i++) {
        ck_assert_int_eq(iterations->records[i][0], 1 + i % 2);
    }
    const ll_words *edges = words_of(frame, "decoder_edges");
    ck_assert_uint_eq(edges->n_records, 3);
    ck_assert_int_eq(edges->records[0][2 * edges->length - 1], 0);
    ck_assert_int_gt(edges->records[2][2 * edges->length - 1], 0);
}
END_TEST

START_TEST(what_cannot_be_honoured_exactly_is_refused) {
    static const char *const cases[][3] = {
        {"", MIN_SUM ", sum_bits: 8", "needs LLRs of a fixed word length"},
        {WORDS, "message_bits: 6", "\"sum-product\" cannot work"},
        {WORDS, "message_bits: 6, check_node: {type: min-sum, offset: 0.3}", "nearest is 0.25"},
        {WORDS, "message_bits: 6, check_node: {type: min-sum, scale: 0.8}", "nearest is 0.8125"},
        {WORDS, MIN_SUM ", sum_bits: 5", "cannot hold an LLR of 6"},
        {WORDS, MIN_SUM ", sum_bits: 7, message_bits: 8", "cannot hold a message of 8"},
        {WORDS, MIN_SUM ", sum_bits: 8, precision: int8", "cannot work in int8"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(link_with(cases[i][0], cases[i][1], ""), cases[i][2]);
    }
    assert_refused(link_with(WORDS, MIN_SUM ", sum_bits: 8", "iterate: {passes: 2}"),
                   "no extrinsics to the loop");
}
END_TEST

SUITE(fixed_point_ldpc) {
    tcase_add_loop_test(quick, every_message_and_sum_is_as_the_manual_says_on_every_instruction_set,
                        0, LL_COUNT(designs));
    tcase_add_loop_test(quick, the_vectors_and_the_counts_of_a_run_are_as_the_manual_says, 0,
                        LL_COUNT(designs));
    tcase_add_test(quick, wide_words_give_exactly_the_llrs_of_the_float_decoder);
    tcase_add_test(quick, a_replay_has_the_iterations_of_every_transmission_in_turn);
    tcase_add_test(quick, what_cannot_be_honoured_exactly_is_refused);
    tcase_add_test(long_runs, wide_words_lose_as_few_frames_as_float_and_narrow_ones_lose_more);
}
