/* The turbo decoder of docs/fixed-point.md, written from that page in plain integers. */
#include "plugins/hardware/words.h"

#include <stdlib.h>

enum {
    K = 40,
    MAX_STEPS = K + 4,
    MAX_STATES = 16,
    MAX_BITS = 3
};

typedef enum ending {
    BOTH,
    FIRST,
    NONE
} ending;

typedef struct design {
    int memory, feedback, feedforward[2]; /* 0 for no second parity */
    ending ends;
    int bits, fraction, metric_bits, extrinsic_bits;
    int window, training; /* a window of 0 is none */
    int scales[2];        /* in 32nds: of the first pass, and of the rest */
    int iterations;
    bool is_log_map, stops;
} design;

/* Narrow words, so that everything saturates; windows that do and do not divide the frame. */
static const design designs[] = {
    {3, 013, {015, 0}, BOTH, 6, 2, 8, 8, 0, 0, {24, 24}, 4, false, false},
    {3, 013, {015, 0}, BOTH, 4, 1, 4, 4, 8, 0, {22, 22}, 5, false, true},
    {3, 013, {015, 0}, BOTH, 6, 2, 5, 6, 16, 8, {32, 32}, 4, true, true},
    {4, 023, {033, 025}, FIRST, 5, 3, 6, 7, 7, 11, {16, 36}, 3, true, false},
    {2, 07, {05, 0}, NONE, 3, 0, 2, 3, 1, 3, {24, 24}, 3, false, false},
    {3, 013, {015, 0}, BOTH, 16, 11, 16, 16, 13, 1, {31, 31}, 4, false, false},
    {3, 013, {015, 0}, BOTH, 3, -1, 3, 5, 100, 0, {32, 32}, 2, true, false}};

static const char *link_of(const design *d, size_t n_frames) {
    static const char *const endings[] = {"both", "first", "none"};
    return word_link(
        0.5, n_frames, K,
        text_of("encoder: {type: turbo, feedback: %o, feedforward: [%o%s], terminate: %s, "
                "interleaver: {type: random}}, modulator: bpsk, channel: awgn, demodulator: "
                "{quantize: {bits: %d, fraction: %d}}, decoder: {siso: %s, metric_bits: %d, "
                "extrinsic_bits: %d, scale: [%g%s], iterations: %d, stop: %s%s}]",
                d->feedback, d->feedforward[0],
                d->feedforward[1] ? text_of(", %o", d->feedforward[1]) : "", endings[d->ends],
                d->bits, d->fraction, d->is_log_map ? "log-map" : "max-log-map", d->metric_bits,
                d->extrinsic_bits, d->scales[0] / 32.0,
                d->scales[1] != d->scales[0] ? text_of(", %g", d->scales[1] / 32.0) : "",
                d->iterations, d->stops ? "hda" : "fixed",
                d->window ? text_of(", window: %d, training: %d", d->window, d->training) : ""));
}

typedef struct constituent {
    int n, n_steps, n_bits, n_states;
    bool is_terminated;
    int c[MAX_STEPS * MAX_BITS];
    int prior[MAX_STEPS], extrinsic[MAX_STEPS], posterior[MAX_STEPS];
    int alpha[(MAX_STEPS + 1) * MAX_STATES], beta[MAX_STEPS * MAX_STATES];
} constituent;

/* The sum of coefficient[i] r[i], from i = 1. */
static int tapped_cells(const design *d, int polynomial, int s) {
    int sum = 0;
    for (int i = 1; i <= d->memory; i++) {
        sum ^= (polynomial >> (d->memory - i)) & (s >> (i - 1)) & 1;
    }
    return sum;
}

static int next(const design *d, int s, int u) {
    return (2 * s + (u ^ tapped_cells(d, d->feedback, s))) % (1 << d->memory);
}

static int parity_cost(const design *d, const constituent *t, int k, int s, int u) {
    int sum = 0;
    for (int j = 1; j < t->n_bits; j++) {
        const int h = d->feedforward[j - 1];
        const int bit = (h >> d->memory & next(d, s, u) & 1) ^ tapped_cells(d, h, s);
        sum += bit * t->c[k * t->n_bits + j];
    }
    return sum;
}

static int input_word(const constituent *t, int k) {
    return t->c[(ptrdiff_t)k * t->n_bits] + (k < t->n ? t->prior[k] : 0);
}

static int branch_cost(const design *d, const constituent *t, int k, int s, int u) {
    return parity_cost(d, t, k, s, u) + u * input_word(t, k);
}

static int min_star(const design *d, int a, int b) {
    const double unit = pow(2, d->fraction);
    const int table = d->is_log_map ? (int)rint(unit * log(1 + exp(-abs(a - b) / unit))) : 0;
    return (a < b ? a : b) - table;
}

static void normalize(const design *d, const int *v, int *metrics) {
    const int top = (1 << d->metric_bits) - 1;
    int least = v[0];
    for (int s = 0; s < 1 << d->memory; s++) {
        least = v[s] < least ? v[s] : least;
    }
    for (int s = 0; s < 1 << d->memory; s++) {
        metrics[s] = v[s] - least < top ? v[s] - least : top;
    }
}

static void go_forward(const design *d, constituent *t) {
    int *alpha = t->alpha;
    for (int s = 0; s < t->n_states; s++) {
        alpha[s] = s ? (1 << d->metric_bits) - 1 : 0;
    }
    for (int k = 0; k < t->n; k++, alpha += t->n_states) {
        int v[MAX_STATES] = {0};
        bool is_reached[MAX_STATES] = {0};
        for (int branch = 0; branch < 2 * t->n_states; branch++) {
            const int end = next(d, branch / 2, branch % 2);
            const int cost = alpha[branch / 2] + branch_cost(d, t, k, branch / 2, branch % 2);
            v[end] = is_reached[end] ? min_star(d, v[end], cost) : cost;
            is_reached[end] = true;
        }
        normalize(d, v, alpha + t->n_states);
    }
}

static void go_backward(const design *d, constituent *t, int a, int b) {
    const bool from_end = b + d->training >= t->n;
    int beta[MAX_STATES] = {0};
    for (int s = 1; from_end && t->is_terminated && s < t->n_states; s++) {
        beta[s] = (1 << d->metric_bits) - 1;
    }
    for (int k = (from_end ? t->n_steps : b + d->training) - 1; k >= a; k--) {
        int v[MAX_STATES] = {0};
        for (int s = 0; s < t->n_states; s++) {
            if (k < b) {
                t->beta[k * t->n_states + s] = beta[s];
            }
            v[s] = min_star(d, beta[next(d, s, 0)] + branch_cost(d, t, k, s, 0),
                            beta[next(d, s, 1)] + branch_cost(d, t, k, s, 1));
        }
        normalize(d, v, beta);
    }
}

static void run_pass(const design *d, constituent *t, int scale) {
    const int window = d->window ? d->window : t->n;
    go_forward(d, t);
    for (int a = 0; a < t->n; a += window) {
        go_backward(d, t, a, a + window < t->n ? a + window : t->n);
    }
    for (int k = 0; k < t->n; k++) {
        int total[2] = {0};
        for (int branch = 0; branch < 2 * t->n_states; branch++) {
            const int s = branch / 2;
            const int u = branch % 2;
            const int cost = t->alpha[k * t->n_states + s] + parity_cost(d, t, k, s, u) +
                             t->beta[k * t->n_states + next(d, s, u)];
            total[u] = s ? min_star(d, total[u], cost) : cost;
        }
        t->extrinsic[k] = sat(scaled(total[1] - total[0], scale), d->extrinsic_bits);
        t->posterior[k] = input_word(t, k) + total[1] - total[0];
    }
}

/* From the order of transmission in docs/codes.md. */
static void take_input(const design *d, const int32_t *input, const int32_t *pi, constituent *t) {
    const int n = K + (d->ends == FIRST ? d->memory : 0);
    const ptrdiff_t n_bits = d->feedforward[1] ? 3 : 2;
    for (int i = 0; i < 2; i++) {
        t[i] = (constituent){.n = n,
                             .n_steps = n + (d->ends == BOTH ? d->memory : 0),
                             .n_bits = (int)n_bits,
                             .n_states = 1 << d->memory,
                             .is_terminated = d->ends == BOTH || (d->ends == FIRST && i == 0)};
    }
    for (int k = 0; k < n; k++) {
        for (int j = 0; j < 2 * n_bits - 1; j++) {
            t[j >= n_bits].c[k * n_bits + (j < n_bits ? j : j - n_bits + 1)] = *input++;
        }
    }
    for (int i = 0; i < 2; i++) {
        for (ptrdiff_t at = n * n_bits; at < t[i].n_steps * n_bits; at++) {
            t[i].c[at] = *input++;
        }
    }
    for (int k = 0; k < n; k++) {
        t[1].c[k * n_bits] = t[0].c[pi[k] * n_bits];
    }
}

static void check_details(const ll_replay *frame, const constituent *t, size_t record,
                          const int *posterior) {
    const size_t n = t->n;
    for (int i = 0; i < 2; i++) {
        assert_record_is(frame, text_of("decoder_alpha_%d", i + 1), record, t[i].alpha,
                         n * t->n_states);
        assert_record_is(frame, text_of("decoder_beta_%d", i + 1), record, t[i].beta,
                         n * t->n_states);
    }
    assert_record_is(frame, "decoder_extrinsic_1", record, t[0].extrinsic, n);
    assert_record_is(frame, "decoder_extrinsic_2", record, t[0].prior, n);
    assert_record_is(frame, "decoder_posterior", record, posterior, n);
}

/* Gives the frame's bit errors, and adds to `n_iterations`. */
static size_t check_frame(const design *d, const ll_replay *frame, const int32_t *pi,
                          size_t *n_iterations) {
    const bool has_details = find_words(frame, "decoder_alpha_1") != NULL;
    constituent t[2];
    int posterior[MAX_STEPS] = {0};
    take_input(d, words_of(frame, "input")->records[0], pi, t);
    assert_record_is(frame, "decoder_channel_1", 0, t[0].c, (size_t)t->n_steps * t->n_bits);
    assert_record_is(frame, "decoder_channel_2", 0, t[1].c, (size_t)t->n_steps * t->n_bits);
    int done = 0;
    for (bool is_settled = false; done < d->iterations && !is_settled; done++) {
        run_pass(d, &t[0], d->scales[done > 0]);
        for (int k = 0; k < t->n; k++) {
            t[1].prior[k] = t[0].extrinsic[pi[k]];
        }
        run_pass(d, &t[1], d->scales[1]);
        is_settled = d->stops && done > 0;
        for (int k = 0; k < t->n; k++) {
            t[0].prior[pi[k]] = t[1].extrinsic[k];
            is_settled &= (posterior[pi[k]] < 0) == (t[1].posterior[k] < 0);
            posterior[pi[k]] = t[1].posterior[k];
        }
        if (has_details) {
            check_details(frame, t, done, posterior);
        }
    }
    const size_t last = has_details ? done - 1 : 0;
    ck_assert_uint_eq(words_of(frame, "decoder_posterior")->n_records, last + 1);
    assert_record_is(frame, "decoder_posterior", last, posterior, t->n);
    assert_record_is(frame, "decoder_iterations", last, &done, 1);
    *n_iterations += done;
    return check_decisions(frame, posterior);
}

static const int32_t *interleaver_of(const ll_replay *frame) {
    return words_of(frame, "decoder_interleaver")->records[0];
}

START_TEST(every_metric_and_message_is_as_the_manual_says_on_every_instruction_set) {
    const design *d = &designs[_i];
    uint64_t number = 77;
    for (const char *const *isa = usable_isas(); *isa; isa++, number += 5) {
        use_isa(*isa);
        const ll_replay *frame = replay_of(link_of(d, 1), number);
        size_t n_iterations = 0;
        ck_assert_uint_ge(words_of(frame, "decoder_alpha_1")->n_records, 2);
        (void)check_frame(d, frame, interleaver_of(frame), &n_iterations);
    }
}
END_TEST

/* With a stop rule, frames move to other lanes on the way. */
START_TEST(the_vectors_and_the_counts_of_a_run_are_as_the_manual_says) {
    enum {
        N_FRAMES = 70
    };
    const design *d = &designs[_i];
    const char *yaml = link_of(d, N_FRAMES);
    const int32_t *pi = interleaver_of(replay_of(yaml, 0));
    ll_vectors *vectors = vectors_of(yaml, 0);
    size_t n_errors = 0;
    size_t n_iterations = 0;
    for (size_t i = 0; i < N_FRAMES; i++) {
        const ll_replay *frame = next_frame(vectors);
        ck_assert_int_eq(find_words(frame, "decoder_interleaver") != NULL, i == 0);
        n_errors += check_frame(d, frame, pi, &n_iterations);
    }
    ll_vectors_close(vectors);
    assert_run_counts(yaml, n_errors, n_iterations);
}
END_TEST

static const char *link_with(const char *encoder, size_t n_bits, const char *quantize,
                             const char *decoder) {
    return word_link(1, 64, n_bits,
                     text_of("encoder: {%s}, modulator: bpsk, channel: awgn, demodulator: {%s}, "
                             "decoder: {%s}]",
                             encoder, quantize, decoder));
}

#define LTE "type: turbo, standard: lte"
#define WORDS "quantize: {bits: 6, fraction: 2}"

START_TEST(wide_metrics_give_exactly_the_llrs_of_the_float_decoder) {
    static const char *const encoders[] = {
        LTE, "type: turbo, standard: ccsds, rate: 1/4, interleaver: random",
        "type: superorthogonal, feedback: 23",
        "type: turbo, standard: lte, puncture: ['11', '10', '01']",
        "type: turbo, standard: lte, interleaver: {type: random, per_frame: true}"};
    const char *decoder = "siso: max-log-map, scale: 0.75, extrinsic_bits: 7, output: llrs";
    assert_same_output(link_with(encoders[_i], K, WORDS, text_of("%s, metric_bits: 16", decoder)),
                       link_with(encoders[_i], K, WORDS, decoder));
}
END_TEST

START_TEST(windows_that_train_to_the_end_give_the_llrs_of_log_map) {
    const char *decoder = "iterations: 2, precision: float, output: llrs";
    const ll_replay *whole = replay_of(link_with(LTE, K, "", decoder), 3);
    const ll_replay *cut =
        replay_of(link_with(LTE, K, "", text_of("%s, window: 7, training: 40", decoder)), 3);
    size_t at = whole->n_ports - 1;
    while (whole->ports[at]->port->type != LL_LLRS) {
        at--;
    }
    for (size_t i = 0; i < K; i++) {
        ck_assert_float_eq_tol(((const float *)whole->ports[at]->values)[i],
                               ((const float *)cut->ports[at]->values)[i], 1e-3);
    }
    ck_assert_uint_eq(cut->n_words, 0);
}
END_TEST

START_TEST(long_training_and_wide_words_lose_as_few_frames_as_float_and_short_ones_lose_more) {
    const ll_results *results = run_link(word_link(
        1, 2048, 256,
        "encoder: {" LTE "}, modulator: bpsk, channel: awgn, decoder: {siso: max-log-map, scale: "
        "0.75, iterations: 4}]\ncompare:\n  float: {}\n"
        "  long: {decoder.window: 32, decoder.training: 48}\n"
        "  wide: {decoder.window: 32, decoder.training: 48, decoder.metric_bits: 12, "
        "demodulator.quantize: {bits: 10, fraction: 5}}\n"
        "  short: {decoder.window: 32, decoder.training: 4}\n"
        "  narrow: {decoder.metric_bits: 4, demodulator.quantize: {bits: 6, fraction: 2}}"));
    ck_assert_uint_gt(ll_results_at(results, 0)->frame_errors, 200);
    for (size_t i = 1; i <= 2; i++) {
        const ll_result *same = ll_results_at(results, i);
        ck_assert_double_lt(fabs(lead_over_baseline(same)), TOLERATED_DEVIATIONS);
        ck_assert_uint_lt(same->lost_alone, same->frame_errors / 10);
        ck_assert_double_lt(lead_over_baseline(ll_results_at(results, i + 2)),
                            -TOLERATED_DEVIATIONS);
    }
}
END_TEST

START_TEST(the_copies_of_a_bit_are_added_and_then_saturated) {
    const ll_replay *frame = replay_of(
        word_link(12, 1, K,
                  "encoder: {" LTE "}, encoder: {type: repetition, times: 2}, modulator: bpsk, "
                  "channel: awgn, demodulator: {" WORDS "}, decoder: {type: turbo, "
                  "metric_bits: 8}]"),
        0);
    const int32_t *input = words_of(frame, "input")->records[0];
    const int32_t *channel = words_of(frame, "decoder_channel_1")->records[0];
    size_t n_saturated = 0;
    for (size_t k = 0; k < K; k++) {
        const int sum = input[6 * k] + input[6 * k + 1];
        ck_assert_int_eq(channel[2 * k], sat(sum, 6));
        n_saturated += sum != sat(sum, 6);
    }
    ck_assert_uint_gt(n_saturated, 0);
}
END_TEST

START_TEST(what_cannot_be_honoured_exactly_is_refused) {
    static const char *const cases[][3] = {
        {"", "metric_bits: 8", "needs LLRs of a fixed word length"},
        {WORDS, "metric_bits: 8, siso: sova", "use max-log-map or log-map"},
        {"", "window: 8, siso: linear-log-map", "use max-log-map or log-map"},
        {"", "training: 8", "needs sliding windows"},
        {WORDS, "metric_bits: 8, precision: int16", "cannot work in int16"},
        {"", "window: 8, precision: int8", "cannot work in int8"},
        {WORDS, "metric_bits: 8, scale: [0.75, 0.7]", "the nearest is 0.6875"},
        {WORDS, "metric_bits: 8, extrinsic_bits: 17", "the limit is 16"},
        {"quantize: {bits: 17, fraction: 2}", "metric_bits: 8", "the limit is 16"},
        {"quantize: {bits: 16, fraction: -1}", "metric_bits: 8", "before the binary point"},
        {"quantize: {bits: 12, fraction: 7}", "metric_bits: 8", "at most 6"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(link_with(LTE, K, cases[i][0], cases[i][1]), cases[i][2]);
    }
    for (size_t i = 0; i < 2; i++) {
        assert_refused(word_link(1, 1, K,
                                 text_of("encoder: {" LTE "}, modulator: {type: qam, order: 16}, "
                                         "channel: awgn, demodulator: {" WORDS "}, decoder: {%s: "
                                         "8}]\niterate: {passes: 2}",
                                         i ? "window" : "metric_bits")),
                       "no extrinsics to the loop");
    }
}
END_TEST

SUITE(fixed_point_turbo) {
    tcase_add_loop_test(quick,
                        every_metric_and_message_is_as_the_manual_says_on_every_instruction_set, 0,
                        LL_COUNT(designs));
    tcase_add_loop_test(quick, the_vectors_and_the_counts_of_a_run_are_as_the_manual_says, 0,
                        LL_COUNT(designs));
    tcase_add_loop_test(quick, wide_metrics_give_exactly_the_llrs_of_the_float_decoder, 0, 5);
    tcase_add_test(quick, windows_that_train_to_the_end_give_the_llrs_of_log_map);
    tcase_add_test(quick, the_copies_of_a_bit_are_added_and_then_saturated);
    tcase_add_test(quick, what_cannot_be_honoured_exactly_is_refused);
    tcase_add_test(
        long_runs,
        long_training_and_wide_words_lose_as_few_frames_as_float_and_short_ones_lose_more);
}
