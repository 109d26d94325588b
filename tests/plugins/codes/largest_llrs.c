/* Max-log-MAP in int16 has a kernel whose sums don't saturate. Here it gets LLRs at their limits,
 * straight through the SISO's interface. */
#include "plugins/codes/reference.h"

#include <linkloom/sdk/siso.h>

enum {
    N_LANES = LL_LANES / 2,
    MAX_STEPS = 203
};

static const plain_code code = {1, 1, {013}, {{015}}};

typedef struct pass_case {
    size_t n_bits;
    ending end;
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
    static const uint8_t dearest_detour[] = {1, 1, 1, 1, 0, 1, 1, 1, 1, 1};
    for (size_t t = 0; lane % 8 == 0 && t < c->n_bits; t++) { /* at each phase of normalizing */
        const size_t place = (t + 12 - lane / 8) % 12;
        data[t] = t >= lane / 8 && place < sizeof dearest_detour && dearest_detour[place];
    }
    const bit_string sent = encode_plainly(&code, c->end, data, c->n_bits);
    for (size_t i = 0; i < sent.count; i++) {
        llrs[i] = c->channel[i].int16[lane] = llr_in(lane, sent.bits[i], format.channel_limit);
    }
    for (size_t t = 0; t < c->n_bits; t++) {
        priors[t] = c->prior[t].int16[lane] = llr_in(lane, data[t], format.extrinsic_limit);
    }
    bcjr_plainly(&code, c->end, c->n_bits, llrs, priors, fmax, posteriors);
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

static void assert_pass_agrees(const ll_siso *siso, const pass_case *c, bool keeps_limits) {
    const ll_trellis trellis = {.size = sizeof trellis,
                                .n_inputs = 1,
                                .n_bits = 2,
                                .n_data_steps = c->n_bits,
                                .n_steps = c->n_bits + (c->end == ZERO ? 3 : 0),
                                .termination = c->end == ZERO ? LL_ENDS_AT_ZERO : LL_ENDS_ANYWHERE,
                                .memory = {3},
                                .taps = {{015}, {013}}};
    const ll_pass_request request = {.size = sizeof request,
                                     .trellis = &trellis,
                                     .precision = LL_INT16,
                                     .n_exchanged = 1,
                                     .n_exchanged_steps = c->n_bits,
                                     .keeps_limits = keeps_limits};
    const ll_host host = {.allocate = allocate};
    const ll_pass *pass = siso->plan(siso, &(ll_config){.host = &host}, &request);
    uint32_t *order = test_memory(c->n_bits, sizeof *order);
    for (size_t t = 0; t < c->n_bits; t++) {
        order[t] = (uint32_t)t;
    }
    ll_row *given = test_memory(c->n_bits, sizeof *given);
    ll_pass_rows rows = {.size = sizeof rows,
                         .channel = c->channel,
                         .order = order,
                         .prior = c->prior,
                         .extrinsic = given,
                         .scale = 1,
                         .scratch = test_memory(pass->scratch_bytes, 1)};
    pass->run(pass, &rows);
    ck_assert_msg(memcmp(given, c->extrinsic, c->n_bits * sizeof *given) == 0,
                  "the extrinsics of %zu bits differ", c->n_bits);
    rows.extrinsic = NULL;
    rows.posterior = given;
    pass->run(pass, &rows);
    ck_assert_msg(memcmp(given, c->posterior, c->n_bits * sizeof *given) == 0,
                  "the posteriors of %zu bits differ", c->n_bits);
}

START_TEST(no_sum_of_13_15_overflows_in_int16) {
    static const size_t lengths[] = {1, 2, 3, 4, 5, 6, 7, 16, 31, 32, 47, 125, 126, 129, 200};
    seed_random(1);
    for (size_t i = 0; i < LL_COUNT(lengths); i++) {
        pass_case *c = test_memory(1, sizeof *c);
        c->n_bits = lengths[i];
        c->end = (ending)_i;
        for (size_t lane = 0; lane < N_LANES; lane++) {
            fill_lane(c, lane);
        }
        for (const char *const *isa = usable_isas(); *isa; isa++) {
            use_isa(*isa);
            const ll_siso *siso = nest_alone("siso", "max-log-map", LL_SISO_ID, NULL, NULL);
            assert_pass_agrees(siso, c, true);
            assert_pass_agrees(siso, c, false);
        }
    }
}
END_TEST

SUITE(largest_llrs) {
    tcase_add_loop_test(quick, no_sum_of_13_15_overflows_in_int16, 0, 2);
}
