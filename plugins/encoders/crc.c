/* A cyclic redundancy check, as in 3GPP TS 36.212 5.1.1. The frame's first bit is its highest
 * power of D, and the bits that are appended make it a multiple of the generator. The register
 * starts at zero, and nothing is reflected or inverted. */
#include "encoders/crc_polynomial.h"
#include "encoders/received.h"

#include <linkloom/sdk/check.h>
#include <linkloom/sdk/lanes.h>

#define LL_KERNELS "encoders/crc_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const char extension_id[] = "linkloom.crc/1";

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "polynomial", .type = LL_TEXT, .flags = LL_REQUIRED,
                 .help = "crc24a, crc24b, crc16 or crc8 of TS 36.212; or hex with the lowest bit "
                         "for D^0, like 0x11021 for D^16 + D^12 + D^5 + 1."),
    LL_PARAMETER(.name = "bits", .min = 1, .max = MAX_CRC_BITS,
                 .help = "The CRC's length. With it, the hex may leave its top term out. It is "
                         "needed unless the hex is a 1 followed by whole bytes."),
    NULL};

typedef struct crc_code {
    ll_check check; /* first, so that `holds` finds the rest */
    crc_polynomial generator;
    size_t n_data_bits;
    ll_isa isa;
} crc_code;

static uint64_t holds(const ll_check *check, const uint64_t *bits) {
    const crc_code *code = (const crc_code *)check;
    uint64_t parity[MAX_CRC_BITS] = {0};
    LL_FOR_ISA(code->isa, find_parity)(&code->generator, bits, code->n_data_bits, parity);
    return ll_agreeing_lanes(parity, bits + code->n_data_bits, code->generator.degree);
}

static ll_status configure_encoder(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    crc_code *code = host->allocate(config, 1, sizeof *code);
    if (!data || !code || read_crc_polynomial(config, &code->generator) != LL_OK) {
        return LL_BAD_INPUT;
    }
    const ll_port *checked =
        host->output(config, LL_PORT_DATA, LL_BITS, data->length + code->generator.degree, 0);
    code->check = (ll_check){.size = sizeof(ll_check), .port = checked, .holds = holds};
    code->n_data_bits = data->length;
    code->isa = host->isa;
    config->plan = code;
    host->offer(config, extension_id, code);
    host->offer(config, LL_CHECK_ID, &code->check);
    return LL_OK;
}

static ll_status encode(ll_worker *worker, const ll_work *work) {
    const crc_code *code = worker->plan;
    const size_t n_bits = code->n_data_bits;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        uint64_t *bits = ll_tile_of(work->outputs[0], tile);
        memcpy(bits, ll_tile_of(work->inputs[0], tile), n_bits * sizeof *bits);
        LL_FOR_ISA(code->isa, find_parity)(&code->generator, bits, n_bits, bits + n_bits);
    }
    return LL_OK;
}

typedef struct decoder_plan {
    const crc_code *code;
    bool takes_bits, is_in_loop;
} decoder_plan;

static ll_status configure_decoder(ll_config *config) {
    const ll_host *host = config->host;
    const crc_code *code = config->partner;
    const ll_port *received = take_received(config, LL_BITS | LL_LLRS, 0, code->check.port->length);
    decoder_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!received || !plan) {
        return LL_BAD_INPUT;
    }
    *plan = (decoder_plan){code, received->type == LL_BITS,
                           config->n_passes || config->n_transmissions};
    config->plan = plan;
    host->output(config, LL_PORT_DATA, received->type, code->n_data_bits, 0);
    if (plan->is_in_loop) {
        host->output(config, LL_PORT_CHECK_HOLDS, LL_BITS, 1, 0)->flags = LL_OPTIONAL;
        config->scratch_bytes = received->length * sizeof(uint64_t);
    }
    if (!plan->takes_bits) {
        return LL_OK;
    }
    ll_add_statistic(config, "crc_failures", 1);
    const ll_port *sent = host->input(config, LL_PORT_SENT, LL_BITS, LL_OPTIONAL, 0);
    if (sent && sent->length) {
        ll_add_statistic(config, "undetected_errors", 1);
    }
    return sent ? LL_OK : LL_BAD_INPUT;
}

static void record(int64_t *statistic, size_t tile, uint64_t lanes) {
    for (; lanes; lanes &= lanes - 1) {
        statistic[tile * LL_LANES + (size_t)__builtin_ctzll(lanes)] = 1;
    }
}

static void count_failures(const crc_code *code, const ll_work *work, size_t tile) {
    const uint64_t *received = ll_tile_of(work->inputs[0], tile);
    const uint64_t passed = holds(&code->check, received);
    record(work->statistics[0], tile, ~passed);
    if (work->inputs[1]->data) {
        const uint64_t *sent = ll_tile_of(work->inputs[1], tile);
        record(work->statistics[1], tile,
               passed & ~ll_agreeing_lanes(received, sent, code->n_data_bits));
    }
}

/* A frame with an LLR of 0 fails, for the receiver knows that it lacks a bit. */
static uint64_t holds_on_signs(const crc_code *code, const float *llrs, uint64_t *signs) {
    uint64_t erased = 0;
    for (size_t i = 0; i < code->check.port->length; i++) {
        uint64_t ties = 0;
        signs[i] = LL_FOR_ISA(code->isa, decide)(llrs + i * LL_LANES, &ties);
        erased |= ties;
    }
    return holds(&code->check, signs) & ~erased;
}

static ll_status decode(ll_worker *worker, const ll_work *work) {
    const decoder_plan *plan = worker->plan;
    const size_t slice_bytes = plan->takes_bits ? sizeof(uint64_t) : sizeof(float[LL_LANES]);
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        memcpy(ll_tile_of(work->outputs[0], tile), ll_tile_of(work->inputs[0], tile),
               plan->code->n_data_bits * slice_bytes);
        if (plan->takes_bits) {
            count_failures(plan->code, work, tile);
        }
        if (plan->is_in_loop && work->outputs[1]->data) {
            const void *received = ll_tile_of(work->inputs[0], tile);
            *(uint64_t *)ll_tile_of(work->outputs[1], tile) =
                plan->takes_bits ? holds(&plan->code->check, received)
                                 : holds_on_signs(plan->code, received, worker->scratch);
        }
    }
    return LL_OK;
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "crc",
                                     .summary = "Appends a cyclic redundancy check",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: crc"),
                                     .offers = extension_id,
                                     .configure = configure_encoder,
                                     .process = encode};

static const ll_component decoder = {
    .size = sizeof(ll_component),
    .kind = "decoder",
    .type = "crc",
    .summary = "Strips a CRC; on bits, counts its failures and the errors that it misses",
    .version = "1",
    .role = LL_ROLE_RECEIVE,
    .traits = LL_SYMMETRIC,
    .layout = LL_LAYOUT_LANES,
    .undoes = extension_id,
    .configure = configure_decoder,
    .process = decode};

LL_MODULE(&encoder, &decoder);
