/* int16 has kernels whose sums don't saturate. Here they get LLRs at their limits, straight through
 * the SISO's interface. */
#include "plugins/codes/reference.h"

#include <linkloom/sdk/siso.h>

enum {
    N_LANES = LL_LANES / 2,
    MAX_STEPS = 204
};

/* They normalize in every second or fourth step, with and without a bias. */
static const struct half_rate_code {
    plain_code plain;
    uint32_t memory, taps[2];
} codes[] = {{{1, 1, {013}, {{015}}}, 3, {015, 013}}, {{1, 1, {015}, {{017}}}, 3, {013, 017}},
             {{1, 1, {07}, {{05}}}, 2, {07, 05}},     {{1, 1, {023}, {{033}}}, 4, {031, 033}},
             {{1, 1, {023}, {{035}}}, 4, {031, 027}}, {{1, 1, {037}, {{021}}}, 4, {037, 021}},
             {{1, 1, {017}, {{015}}}, 3, {017, 013}}};

typedef struct pass_case {
    const struct half_rate_code *code;
    size_t n_bits;
    ending end;
    uint32_t detour; /* its inputs, from bit 0 */
    ll_row channel[2 * MAX_STEPS], prior[MAX_STEPS];
    ll_row posterior[MAX_STEPS], extrinsic[MAX_STEPS]; /* as they should be */
} pass_case;

/* Lanes take turns: a code word, as sure as can be; the same with errors; all ones; any values. */
static int16_t llr_in(size_t lane, uint8_t bit, float limit) {
    const bool is_one[] = {bit, bit ^ (random_below(8) == 0), true, random_below(2)};
    const double size = lane % 4 == 3 ? random_uniform() * limit : limit;
    return (int16_t)(is_one[lane % 4] ? -size : size);
}

static void fill_lane(pass_case *c, size_t lane) {
    const ll_soft_format format = ll_soft_format_of(LL_INT16);
    double llrs[2 * MAX_STEPS] = {0};
    double priors[MAX_STEPS] = {0};
    double posteriors[MAX_STEPS] = {0};
    uint8_t *data = random_bits(c->n_bits);
    for (size_t t = 0; lane % 8 == 0 && t < c->n_bits; t++) { /* at each phase of normalizing */
        data[t] = t >= lane / 8 && (c->detour >> (t - lane / 8) % 12 & 1);
    }
    const bit_string sent = encode_plainly(&c->code->plain, c->end, data, c->n_bits);
    for (size_t i = 0; i < sent.count; i++) {
        llrs[i] = c->channel[i].int16[lane] = llr_in(lane, sent.bits[i], format.channel_limit);
    }
    for (size_t t = 0; t < c->n_bits; t++) {
        priors[t] = c->prior[t].int16[lane] = llr_in(lane, data[t], format.extrinsic_limit);
    }
    bcjr_plainly(&c->code->plain, c->end, c->n_bits, llrs, priors, fmax, posteriors);
    for (size_t t = 0; t < c->n_bits; t++) {
        const double extrinsic = posteriors[t] - priors[t] - llrs[2 * t];
        c->posterior[t].int16[lane] = (int16_t)posteriors[t];
        c->extrinsic[t].int16[lane] =
            (int16_t)fmax(fmin(extrinsic, format.extrinsic_limit), -format.extrinsic_limit);
    }
}

static void *allocate(ll_config *config, size_t count, size_t item_bytes) {
    (void)config;
    return test_memory(count, item_bytes);
}

static void run_pass(const ll_siso *siso, const pass_case *c, bool keeps_limits, ll_row *extrinsic,
                     ll_row *posterior) {
    const ll_trellis trellis = {.size = sizeof trellis,
                                .n_inputs = 1,
                                .n_bits = 2,
                                .n_data_steps = c->n_bits,
                                .n_steps = c->n_bits + (c->end == ZERO ? c->code->memory : 0),
                                .termination = c->end == ZERO ? LL_ENDS_AT_ZERO : LL_ENDS_ANYWHERE,
                                .memory = {c->code->memory},
                                .taps = {{c->code->taps[0]}, {c->code->taps[1]}}};
    const ll_pass_request request = {.size = sizeof request,
                                     .trellis = &trellis,
                                     .precision = LL_INT16,
                                     .n_exchanged = 1,
                                     .n_exchanged_steps = c->n_bits,
                                     .keeps_limits = keeps_limits};
    /* The plan is then that of the wide sets, and the narrow ones must follow it too. */
    const ll_host host = {.isa = LL_ISA_AVX2, .allocate = allocate};
    const ll_pass *pass = siso->plan(siso, &(ll_config){.host = &host}, &request);
    uint32_t *order = test_memory(c->n_bits, sizeof *order);
    for (size_t t = 0; t < c->n_bits; t++) {
        order[t] = (uint32_t)t;
    }
    ll_pass_rows rows = {.size = sizeof rows,
                         .channel = c->channel,
                         .order = order,
                         .prior = c->prior,
                         .extrinsic = extrinsic,
                         .scale = 1,
                         .scratch = test_memory(pass->scratch_bytes, 1)};
    pass->run(pass, &rows);
    rows.extrinsic = NULL;
    rows.posterior = posterior;
    pass->run(pass, &rows);
}

static void assert_pass_agrees(const ll_siso *siso, const pass_case *c, bool keeps_limits) {
    static ll_row extrinsic[MAX_STEPS];
    static ll_row posterior[MAX_STEPS];
    run_pass(siso, c, keeps_limits, extrinsic, posterior);
    ck_assert_msg(memcmp(extrinsic, c->extrinsic, c->n_bits * sizeof(ll_row)) == 0,
                  "the extrinsics of %zu bits differ", c->n_bits);
    ck_assert_msg(memcmp(posterior, c->posterior, c->n_bits * sizeof(ll_row)) == 0,
                  "the posteriors of %zu bits differ", c->n_bits);
}

static uint32_t times(uint32_t a, uint32_t b) {
    return a ? (a & 1 ? b : 0) ^ times(a >> 1, b << 1) : 0;
}

/* Of the code words that leave state 0 for ten steps at most. An input weighs three parities. */
static uint32_t dearest_detour(const struct half_rate_code *code) {
    uint32_t dearest = 0;
    int most = 0;
    for (uint32_t fed = 0; fed < 1U << (10 - code->memory); fed++) {
        const uint32_t inputs = times(fed, code->taps[0]);
        const int weight =
            3 * __builtin_popcount(inputs) + __builtin_popcount(times(fed, code->taps[1]));
        dearest = weight > most ? inputs : dearest;
        most = weight > most ? weight : most;
    }
    return dearest;
}

/* The loop's index chooses the code and its ending. */
static pass_case *new_case(int index, size_t n_bits) {
    pass_case *c = test_memory(1, sizeof *c);
    c->code = &codes[index / 2];
    c->n_bits = n_bits;
    c->detour = dearest_detour(c->code);
    c->end = (ending)(index % 2);
    for (size_t lane = 0; lane < N_LANES; lane++) {
        fill_lane(c, lane);
    }
    return c;
}

START_TEST(no_sum_of_max_log_map_overflows_in_int16) {
    static const size_t lengths[] = {1, 2, 3, 4, 5, 6, 7, 16, 31, 32, 47, 48, 125, 126, 129, 200};
    seed_random(1);
    for (size_t i = 0; i < LL_COUNT(lengths); i++) {
        const pass_case *c = new_case(_i, lengths[i]);
        for (const char *const *isa = usable_isas(); *isa; isa++) {
            use_isa(*isa);
            const ll_siso *siso = nest_alone("siso", "max-log-map", LL_SISO_ID, NULL, NULL);
            assert_pass_agrees(siso, c, true);
            assert_pass_agrees(siso, c, false);
        }
    }
}
END_TEST

/* Without the promise of limits it saturates, and single_pass.c compares that with a scalar one. */
START_TEST(log_map_gives_the_same_bits_without_saturation) {
    static const size_t lengths[] = {1, 2, 3, 4, 5, 9, 16, 47, 200};
    seed_random(2);
    for (size_t i = 0; i < LL_COUNT(lengths); i++) {
        pass_case *c = new_case(_i, lengths[i]);
        for (const char *const *isa = usable_isas(); *isa; isa++) {
            use_isa(*isa);
            const ll_siso *siso = nest_alone("siso", "log-map", LL_SISO_ID, NULL, NULL);
            run_pass(siso, c, false, c->extrinsic, c->posterior);
            assert_pass_agrees(siso, c, true);
        }
    }
}
END_TEST

SUITE(largest_llrs) {
    const int n_cases = 2 * (int)LL_COUNT(codes);
    tcase_add_loop_test(quick, no_sum_of_max_log_map_overflows_in_int16, 0, 4);
    tcase_add_loop_test(long_runs, no_sum_of_max_log_map_overflows_in_int16, 4, n_cases);
    tcase_add_loop_test(quick, log_map_gives_the_same_bits_without_saturation, 0, 2);
    tcase_add_loop_test(long_runs, log_map_gives_the_same_bits_without_saturation, 2, n_cases);
}
