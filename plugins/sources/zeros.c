/* The all-zero frame. It is right only where the error rate is the same for any data. */
#include <linkloom/sdk/lanes.h>

static const ll_parameter *const parameters[] = {LL_PARAMETER(.name = "bits", .flags = LL_REQUIRED,
                                                              .min = 1, .max = LL_MAX_FRAME_BITS,
                                                              .help = "Zeros in a frame."),
                                                 NULL};

static ll_status configure(ll_config *config) {
    const size_t n_bits = (size_t)ll_member(config->parameters, "bits")->integer;
    config->host->output(config, LL_PORT_DATA, LL_BITS, n_bits, 0);
    return LL_OK;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    (void)worker;
    memset(work->outputs[0]->data, 0, work->n_tiles * work->outputs[0]->tile_bytes);
    return LL_OK;
}

static const ll_component source = {.size = sizeof(ll_component),
                                    .kind = "source",
                                    .type = "zeros",
                                    .summary = "All-zero frames, for symmetric links only",
                                    .version = "1",
                                    .role = LL_ROLE_SOURCE,
                                    .traits = LL_CONSTANT_DATA,
                                    .layout = LL_LAYOUT_LANES,
                                    .parameters = parameters,
                                    .configure = configure,
                                    .process = process};

LL_MODULE(&source);
