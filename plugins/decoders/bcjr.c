/* One soft pass over a convolutional code. With an exact SISO it makes the fewest bit errors. */
#include "decoders/soft_decoder.h"

static const ll_parameter *const parameters[] = {SOFT_PARAMETERS, NULL};

static ll_status configure(ll_config *config) {
    return configure_soft_decoder(config, SINGLE);
}

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "bcjr",
                                     .summary = "Bit-by-bit decoder of a convolutional code",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .undoes = LL_SINGLE_CODE_ID,
                                     .configure = configure,
                                     .absorb = absorb_llrs,
                                     .digest = decode_softly};

LL_MODULE(&decoder);
