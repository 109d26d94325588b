/* Joins the blocks that `segment` made, one after another. The values stay as they are: the only
 * change is whether the port has the axis. */
#include "encoders/received.h"

static const char extension_id[] = "linkloom.concatenate/1";

static ll_status configure_encoder(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *blocks = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    if (!blocks) {
        return LL_BAD_INPUT;
    }
    config->plan = host->output(config, LL_PORT_DATA, LL_BITS, blocks->length, 0);
    host->offer(config, extension_id, blocks);
    return LL_OK;
}

static ll_status configure_decoder(ll_config *config) {
    const ll_port *blocks = config->partner;
    const ll_port *received = take_received(config, LL_BITS | LL_LLRS, 0, blocks->length);
    if (!received) {
        return LL_BAD_INPUT;
    }
    ll_port *split = config->host->output(config, LL_PORT_DATA, received->type, blocks->length, 0);
    split->outer = blocks->outer;
    config->plan = split;
    return LL_OK;
}

static ll_status copy(ll_worker *worker, const ll_work *work) {
    const ll_port *port = worker->plan;
    const size_t slice_bytes = port->type == LL_BITS ? sizeof(uint64_t) : sizeof(float[LL_LANES]);
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        memcpy(ll_tile_of(work->outputs[0], tile), ll_tile_of(work->inputs[0], tile),
               port->length * slice_bytes);
    }
    return LL_OK;
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "concatenate",
                                     .summary = "Joins the blocks of a segmented frame",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .receivers = LL_NAMES("decoder: concatenate"),
                                     .offers = extension_id,
                                     .known_axes = LL_NAMES(LL_AXIS_BLOCK),
                                     .configure = configure_encoder,
                                     .process = copy};

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "concatenate",
                                     .summary = "Cuts what was received into its blocks again",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .undoes = extension_id,
                                     .configure = configure_decoder,
                                     .process = copy};

LL_MODULE(&encoder, &decoder);
