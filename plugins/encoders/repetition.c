/* Sends each bit several times, one after another. The LLRs of independent copies add. */
#include "encoders/received.h"

#include <linkloom/sdk/decoder/soft_buffer.h>
#include <linkloom/sdk/refinement.h>

#define LL_KERNELS "encoders/repetition_kernel.h"
#include <linkloom/sdk/each_isa.h>

#define LL_KERNELS "encoders/other_copies_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const char extension_id[] = "linkloom.repetition/1";

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "times", .flags = LL_REQUIRED, .min = 1, .max = 65536,
                 .help = "Copies of each bit, side by side: 3 turns 01 into 000111."),
    NULL};

typedef struct repetition {
    size_t n_bits, times;
    bool ends_loop; /* only in the decoder's plan */
} repetition;

static ll_status configure_encoder(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, 0, 1);
    repetition *code = host->allocate(config, 1, sizeof *code);
    if (!data || !code) {
        return LL_BAD_INPUT;
    }
    *code = (repetition){.n_bits = data->length,
                         .times = (size_t)ll_member(config->parameters, "times")->integer};
    config->plan = code;
    const ll_port *copies =
        host->output(config, LL_PORT_DATA, LL_BITS, code->n_bits * code->times, code->times);
    host->offer(config, extension_id, code);
    return ll_offer_bit_map(config,
                            (ll_bit_map){.input = data, .output = copies, .copies = code->times});
}

static ll_status encode(ll_worker *worker, const ll_work *work) {
    const size_t times = ((const repetition *)worker->plan)->times;
    const uint64_t *bits = work->inputs[0]->data;
    uint64_t *copies = work->outputs[0]->data;
    for (const uint64_t *end = bits + work->inputs[0]->count; bits < end; bits++) {
        for (size_t copy = 0; copy < times; copy++) {
            *copies++ = *bits;
        }
    }
    return LL_OK;
}

static ll_status configure_decoder(ll_config *config) {
    repetition *code = config->host->allocate(config, 1, sizeof *code);
    if (!code) {
        return LL_BAD_INPUT;
    }
    *code = *(const repetition *)config->partner;
    code->ends_loop = config->is_asked_for_extrinsic;
    config->plan = code;
    if (!take_received(config, LL_LLRS, code->times, code->n_bits * code->times)) {
        return LL_BAD_INPUT;
    }
    config->host->output(config, LL_PORT_DATA, LL_LLRS, code->n_bits, 1);
    if (code->ends_loop) {
        config->host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, code->n_bits * code->times,
                             code->times);
    }
    return LL_OK;
}

/* `priors` has what an outer code tells of each bit, or is NULL. */
static void give_extrinsics(const ll_worker *worker, const ll_buffer *copies, const float *priors,
                            float *extrinsics) {
    const size_t times = ((const repetition *)worker->plan)->times;
    for (size_t i = 0; i < copies->count / times; i++) {
        const size_t at = i * times * LL_LANES;
        LL_FOR_ISA(worker->host->isa, add_other_copies)
        ((const float *)copies->data + at, times, priors ? priors + i * LL_LANES : NULL,
         extrinsics + at);
    }
}

static ll_status decode(ll_worker *worker, const ll_work *work) {
    const size_t times = ((const repetition *)worker->plan)->times;
    const float *copies = work->inputs[0]->data;
    float *sums = work->outputs[0]->data;
    for (size_t i = 0; i < work->outputs[0]->count; i++) {
        LL_FOR_ISA(worker->host->isa, add_copies)
        (copies + i * times * LL_LANES, times, 1, sums + i * LL_LANES);
    }
    if (((const repetition *)worker->plan)->ends_loop && work->outputs[1]->data) {
        give_extrinsics(worker, work->inputs[0], NULL, work->outputs[1]->data);
    }
    return LL_OK;
}

static ll_status configure_way_back(ll_config *config) {
    const ll_host *host = config->host;
    const repetition *code = config->plan = config->partner;
    if (!host->input(config, LL_PORT_DATA, LL_LLRS, 0, code->times) ||
        !host->input(config, LL_PORT_EXTRINSIC, LL_LLRS, 0, 1)) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, code->n_bits * code->times, code->times);
    return LL_OK;
}

static ll_status pass_back(ll_worker *worker, const ll_work *work) {
    give_extrinsics(worker, work->inputs[0], work->inputs[1]->data, work->outputs[0]->data);
    return LL_OK;
}

static const ll_component way_back = {.size = sizeof(ll_component),
                                      .layout = LL_LAYOUT_LANES,
                                      .configure = configure_way_back,
                                      .process = pass_back};

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "repetition",
                                     .summary = "Repeats each bit",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC | LL_IDEAL,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: repetition"),
                                     .offers = extension_id,
                                     .configure = configure_encoder,
                                     .process = encode};

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "repetition",
                                     .summary = "Adds the LLRs of the copies of each bit",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC | LL_IDEAL | LL_GIVES_EXTRINSIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .undoes = extension_id,
                                     .way_back = &way_back,
                                     .configure = configure_decoder,
                                     .process = decode};

LL_MODULE(&encoder, &decoder);
