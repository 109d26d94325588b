/* The turbo decoder: a soft pass over each trellis in turn, each taking the other's extrinsics as
 * its prior. The output is the second pass's a-posteriori LLRs. */
#include "decoders/soft_decoder.h"

static const ll_parameter *const parameters[] = {SOFT_PARAMETERS, ITERATION_PARAMETERS, NULL};

static ll_status configure(ll_config *config) {
    return configure_soft_decoder(config, PARALLEL);
}

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "turbo",
                                     .summary = "Iterative decoder of two codes in parallel",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .undoes = LL_PARALLEL_CODE_ID,
                                     .configure = configure,
                                     .absorb = absorb_llrs,
                                     .digest = decode_softly};

LL_MODULE(&decoder);
