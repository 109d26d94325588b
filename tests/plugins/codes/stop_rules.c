/* Each rule against its formula, on the LLRs of a plain scalar turbo decoder. */
#include "plugins/codes/reference.h"

enum {
    N = 100,
    N_ITERATIONS = 8,
    N_FRAMES = 80
};

/* After each iteration, from 1. */
typedef struct history {
    double channel[N], sent[N];
    double extrinsic[2][N_ITERATIONS + 1][N], posterior[2][N_ITERATIONS + 1][N];
} history;

static void decode_half(history *h, size_t half, size_t iteration, const double *llrs,
                        const uint32_t *order) {
    static const plain_code code = {1, 1, {013}, {{015}}};
    const double *others = h->extrinsic[1 - half][iteration - 1 + half];
    double own[2 * (N + 3)];
    double priors[N];
    double posteriors[N];
    for (size_t t = 0; t < N; t++) {
        own[2 * t] = h->channel[half ? order[t] : t];
        own[2 * t + 1] = llrs[3 * t + 1 + half];
        priors[t] = others[half ? order[t] : t];
    }
    memcpy(own + (size_t)2 * N, llrs + (size_t)3 * N + 6 * half, 6 * sizeof *own);
    bcjr_plainly(&code, ZERO, N, own, priors, exact_max_star, posteriors);
    for (size_t t = 0; t < N; t++) {
        h->posterior[half][iteration][half ? order[t] : t] = posteriors[t];
        h->extrinsic[half][iteration][half ? order[t] : t] = posteriors[t] - priors[t] - own[2 * t];
    }
}

static const history *decode_frame(size_t frame, const uint32_t *order) {
    history *h = test_memory(1, sizeof *h);
    const double *llrs = tapped_frame("in", frame);
    const double *bits = tapped_frame("sent", frame);
    for (size_t i = 0; i < N; i++) {
        h->channel[i] = llrs[3 * i];
        h->sent[i] = 1 - 2 * bits[i];
    }
    for (size_t pass = 0; pass < (size_t)2 * N_ITERATIONS; pass++) {
        decode_half(h, pass % 2, pass / 2 + 1, llrs, order);
    }
    return h;
}

static size_t differing_signs(const double *a, const double *b) {
    size_t count = 0;
    for (size_t i = 0; i < N; i++) {
        count += (a[i] < 0) != (b[i] < 0);
    }
    return count;
}

static bool never(const history *h, size_t i) {
    (void)h;
    (void)i;
    return false;
}

static bool genie(const history *h, size_t i) {
    return differing_signs(h->posterior[1][i], h->sent) == 0;
}

static double cross_entropy(const history *h, size_t i) {
    double sum = 0;
    for (size_t k = 0; k < N; k++) {
        sum += pow(h->extrinsic[1][i][k] - h->extrinsic[1][i - 1][k], 2) *
               exp(-fabs(h->posterior[0][i][k]));
    }
    return sum;
}

static bool ce(const history *h, size_t i) {
    return i > 1 && cross_entropy(h, i) <= 1e-3 * cross_entropy(h, 1);
}

static bool scr(const history *h, size_t i) {
    return i > 1 && differing_signs(h->extrinsic[1][i], h->extrinsic[1][i - 1]) <= 3;
}

static bool hda(const history *h, size_t i) {
    return i > 1 && differing_signs(h->posterior[1][i], h->posterior[1][i - 1]) == 0;
}

static bool sdr(const history *h, size_t i) {
    return differing_signs(h->extrinsic[0][i], h->extrinsic[1][i]) < 7;
}

static bool ihda(const history *h, size_t i) {
    double sums[N];
    for (size_t k = 0; k < N; k++) {
        sums[k] = h->channel[k] + h->extrinsic[0][i][k];
    }
    return differing_signs(sums, h->posterior[1][i]) == 0;
}

static bool hda_or_sdr(const history *h, size_t i) {
    return hda(h, i) || sdr(h, i);
}

static double information_of(const double *llrs) {
    double nats = 0;
    for (size_t k = 0; k < N; k++) {
        const double p = 1 / (1 + exp(fabs(llrs[k])));
        nats -= p * log(p) + (1 - p) * log1p(-p);
    }
    return 1 - nats / M_LN2 / N;
}

/* Near a fixed point, rounding decides whether the information still grows. */
static bool is_too_close_to_call;

static bool mutual_information(const history *h, size_t i) {
    double best = information_of(h->posterior[1][1]);
    size_t n_failures = 0;
    for (size_t j = 2; j <= i; j++) {
        const double information = information_of(h->posterior[1][j]);
        is_too_close_to_call |= fabs(information - best) < 1e-4 * (1 - best) + 1e-15 && best < 1;
        n_failures += information <= best;
        best = fmax(best, information);
    }
    return n_failures >= 2;
}

static const struct {
    const char *yaml;
    bool (*stops)(const history *h, size_t iteration);
} rules[] = {{"fixed", never},
             {"genie", genie},
             {"ce", ce},
             {"{type: scr, ratio: 0.03}", scr},
             {"hda", hda},
             {"{type: sdr, ratio: 0.07}", sdr},
             {"ihda", ihda},
             {"[hda, {type: sdr, ratio: 0.07}]", hda_or_sdr},
             {"{type: mutual-information, patience: 2}", mutual_information}};

static const ll_result *run_rule(size_t rule) {
    return run_tapped(N, "type: turbo, standard: umts",
                      text_of("precision: float, output: llrs, stop: %s", rules[rule].yaml), 0.7,
                      N_FRAMES);
}

/* A frame's output LLRs tell at which iteration it stopped, whatever its neighbours did. */
static void assert_stops_by_formula(size_t rule, const history *const *histories) {
    const ll_result *result = run_rule(rule);
    size_t n_iterations = 0;
    size_t n_unclear = 0;
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        const history *h = histories[frame];
        size_t last = 1;
        is_too_close_to_call = false;
        while (last < N_ITERATIONS && !rules[rule].stops(h, last)) {
            last++;
        }
        n_iterations += last;
        n_unclear += is_too_close_to_call;
        const double *given = tapped_frame("out", frame);
        for (size_t k = 0; k < N && !is_too_close_to_call; k++) {
            ck_assert_msg(fabs(given[k] - h->posterior[1][last][k]) < 5e-3,
                          "%s should end frame %zu after %zu iterations", rules[rule].yaml, frame,
                          last);
        }
    }
    ck_assert_uint_lt(n_unclear, N_FRAMES / 2);
    ck_assert_double_eq_tol(result->mean_iterations * N_FRAMES, (double)n_iterations,
                            0.5 + 2 * (double)n_unclear);
    ck_assert(rule == 0 || n_iterations < (size_t)N_FRAMES * N_ITERATIONS - 10);
}

/* All rules get the same frames, so the scalar decoder runs once. */
START_TEST(each_rule_stops_where_its_formula_says) {
    const uint32_t *order = order_of("umts", N);
    const history *histories[N_FRAMES];
    run_rule(0);
    for (size_t frame = 0; frame < N_FRAMES; frame++) {
        histories[frame] = decode_frame(frame, order);
    }
    for (size_t rule = 0; rule < LL_COUNT(rules); rule++) {
        assert_stops_by_formula(rule, histories);
    }
}
END_TEST

/* A check of 24 bits passes a wrong frame once in 16 million times. */
START_TEST(a_long_crc_stops_when_the_genie_does) {
    const ll_results *results = run_link(
        "ebn0_db: 2.5\nuntil: {min_frames: 500, max_frames: 500}\nchain: [source: {bits: 80}, "
        "encoder: {type: crc, polynomial: crc24a}, encoder: {type: turbo, standard: lte}, "
        "modulator: bpsk, channel: awgn]\nsweep: {decoder.stop: [genie, crc]}");
    ck_assert_double_lt(ll_results_at(results, 0)->mean_iterations, 4);
    ck_assert_double_eq(ll_results_at(results, 0)->mean_iterations,
                        ll_results_at(results, 1)->mean_iterations);
    ck_assert_uint_eq(ll_results_at(results, 0)->bit_errors, ll_results_at(results, 1)->bit_errors);
}
END_TEST

/* The mean and standard deviation over 10000 frames, when the formulas above, with the default
 * ratios, watch the LOGMAP passes of Rec_Syst_Conv_Code in IT++ 4.3.1. */
START_TEST(mean_iterations_on_umts_1024_at_2_db_are_those_of_itpps_passes) {
    static const double peers[][2] = {{1.9675, 0.235}, {2.8167, 0.399}, {2.8410, 0.820},
                                      {2.9675, 0.235}, {3.1026, 0.307}, {3.1798, 1.275}};
    const ll_results *results = run_link(
        "ebn0_db: 2\nuntil: {min_frames: 2000, max_frames: 2000}\nchain: [source: {bits: 1024}, "
        "encoder: {type: turbo, standard: umts}, modulator: bpsk, channel: awgn]\n"
        "sweep: {decoder.stop: [genie, ce, ihda, hda, scr, sdr]}");
    for (size_t i = 0; i < LL_COUNT(peers); i++) {
        ck_assert_double_eq_tol(ll_results_at(results, i)->mean_iterations, peers[i][0],
                                TOLERATED_DEVIATIONS * peers[i][1] * sqrt(1 / 2000.0 + 1e-4));
    }
}
END_TEST

SUITE(stop_rules) {
    tcase_add_test(quick, each_rule_stops_where_its_formula_says);
    tcase_add_test(quick, a_long_crc_stops_when_the_genie_does);
    tcase_add_test(long_runs, mean_iterations_on_umts_1024_at_2_db_are_those_of_itpps_passes);
}
