/* Adds the Gold sequence of 3GPP TS 36.211 7.2 and TS 38.211 5.2.1 to the bits, from its start in
 * every frame. It is the sum of two sequences of degree 31, less their first 1600 bits:
 *
 *     x1(n + 31) = x1(n + 3) + x1(n)                           starts 1, 0, 0...
 *     x2(n + 31) = x2(n + 3) + x2(n + 2) + x2(n + 1) + x2(n)   starts with c_init, lowest bit first
 *
 * `lte` and `nr` make c_init from identities, as the shared channels do. */
#include "encoders/received.h"

static const char extension_id[] = "linkloom.gold-scrambler/1";

#define RNTI                                                                                       \
    LL_PARAMETER(.name = "rnti", .preset = "0", .min = 0, .max = 65535,                            \
                 .help = "The user's radio network temporary identifier.")
#define CODEWORD                                                                                   \
    LL_PARAMETER(.name = "codeword", .preset = "0", .min = 0, .max = 1,                            \
                 .help = "Which of a transmission's two code words this is (q).")

static const ll_parameter *const gold_parameters[] = {
    LL_PARAMETER(.name = "c_init", .flags = LL_REQUIRED, .min = 0, .max = INT32_MAX,
                 .help = "The start of the second register."),
    NULL};

static const ll_parameter *const lte_parameters[] = {
    RNTI,
    LL_PARAMETER(.name = "cell_id", .preset = "0", .min = 0, .max = 503,
                 .help = "The physical identity of the cell."),
    LL_PARAMETER(.name = "subframe", .preset = "0", .min = 0, .max = 9,
                 .help = "Half the slot's number, rounded down. It is the same for all frames."),
    CODEWORD, NULL};

static const ll_parameter *const nr_parameters[] = {
    RNTI,
    LL_PARAMETER(.name = "cell_id", .preset = "0", .min = 0, .max = 1023,
                 .help = "The physical identity of the cell, or the scrambling identity that "
                         "replaces it (n_ID)."),
    CODEWORD, NULL};

enum {
    N_SKIPPED = 1600
};

typedef struct scrambling {
    size_t length;
    const uint8_t *sequence; /* eight bits a byte */
    bool is_on_llrs;
} scrambling;

static unsigned sequence_bit(const scrambling *plan, size_t position) {
    return plan->sequence[position / 8] >> position % 8 & 1;
}

#define LL_KERNELS "scramblers/gold_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* The taps lie so near a register's end that it can take eight steps at once. */
static void fill_sequence(uint32_t c_init, size_t n_bytes, uint8_t *sequence) {
    uint32_t x1 = 1;
    uint32_t x2 = c_init;
    for (size_t i = 0; i < N_SKIPPED / 8 + n_bytes; i++) {
        if (i >= N_SKIPPED / 8) {
            *sequence++ = (uint8_t)(x1 ^ x2);
        }
        x1 = x1 >> 8 | ((x1 >> 3 ^ x1) & 0xFF) << 23;
        x2 = x2 >> 8 | ((x2 >> 3 ^ x2 >> 2 ^ x2 >> 1 ^ x2) & 0xFF) << 23;
    }
}

static ll_status plan_scrambler(ll_config *config, uint32_t c_init) {
    const ll_host *host = config->host;
    const ll_port *bits = host->input(config, LL_PORT_DATA, LL_BITS, 0, 1);
    if (!bits) {
        return LL_BAD_INPUT;
    }
    const size_t n_bytes = (bits->length + 7) / 8;
    scrambling *plan = host->allocate(config, 1, sizeof *plan);
    uint8_t *sequence = host->allocate(config, n_bytes, 1);
    if (!plan || !sequence) {
        return LL_BAD_INPUT;
    }
    fill_sequence(c_init, n_bytes, sequence);
    *plan = (scrambling){.length = bits->length, .sequence = sequence};
    config->plan = plan;
    host->output(config, LL_PORT_DATA, LL_BITS, bits->length, 1);
    host->offer(config, extension_id, plan);
    return LL_OK;
}

static uint32_t value_of(const ll_config *config, const char *name) {
    return (uint32_t)ll_member(config->parameters, name)->integer;
}

static ll_status configure_gold(ll_config *config) {
    return plan_scrambler(config, value_of(config, "c_init"));
}

/* TS 36.211 6.3.1 and 5.3.1. */
static ll_status configure_lte(ll_config *config) {
    return plan_scrambler(config,
                          value_of(config, "rnti") << 14 | value_of(config, "codeword") << 13 |
                              value_of(config, "subframe") << 9 | value_of(config, "cell_id"));
}

/* TS 38.211 7.3.1.1 and 6.3.1.1. */
static ll_status configure_nr(ll_config *config) {
    return plan_scrambler(config, value_of(config, "rnti") << 15 |
                                      value_of(config, "codeword") << 14 |
                                      value_of(config, "cell_id"));
}

static ll_status configure_descrambler(ll_config *config) {
    const scrambling *sent = config->partner;
    const ll_port *received = take_received(config, LL_BITS | LL_LLRS, 1, sent->length);
    scrambling *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!received || !plan) {
        return LL_BAD_INPUT;
    }
    *plan = *sent;
    plan->is_on_llrs = received->type == LL_LLRS;
    config->plan = plan;
    config->host->output(config, LL_PORT_DATA, received->type, received->length, 1);
    return LL_OK;
}

static ll_status add_sequence(ll_worker *worker, const ll_work *work) {
    const scrambling *plan = worker->plan;
    const ll_buffer *strip = work->inputs[0];
    if (plan->is_on_llrs) {
        LL_FOR_ISA(worker->host->isa, flip_llrs)(plan, strip, work->outputs[0]->data);
        return LL_OK;
    }
    const uint64_t *in = strip->data;
    uint64_t *out = work->outputs[0]->data;
    for (size_t i = 0; i < strip->count; i++) {
        out[i] = in[i] ^ -(uint64_t)sequence_bit(plan, strip->first + i);
    }
    return LL_OK;
}

#define SCRAMBLER(name, its_summary)                                                               \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = "scrambler", .type = #name,                          \
        .summary = (its_summary), .version = "1", .role = LL_ROLE_TRANSMIT,                        \
        .traits = LL_SYMMETRIC | LL_IDEAL, .layout = LL_LAYOUT_LANES,                              \
        .parameters = name##_parameters, .receivers = receivers, .offers = extension_id,           \
        .configure = configure_##name, .process = add_sequence                                     \
    }

static const char *const receivers[] = {"descrambler: gold", NULL};

static const ll_component gold = SCRAMBLER(gold, "Adds 3GPP's Gold sequence, from a given c_init");
static const ll_component lte = SCRAMBLER(lte, "Scrambles as LTE's shared channels do");
static const ll_component nr = SCRAMBLER(nr, "Scrambles as NR's shared channels do");

static const ll_component descrambler = {.size = sizeof(ll_component),
                                         .kind = "descrambler",
                                         .type = "gold",
                                         .summary = "Takes 3GPP's Gold sequence off LLRs or bits",
                                         .version = "1",
                                         .role = LL_ROLE_RECEIVE,
                                         .traits = LL_SYMMETRIC | LL_IDEAL,
                                         .layout = LL_LAYOUT_LANES,
                                         .undoes = extension_id,
                                         .configure = configure_descrambler,
                                         .process = add_sequence};

LL_MODULE(&gold, &lte, &nr, &descrambler);
