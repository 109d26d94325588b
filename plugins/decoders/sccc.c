/* The decoder of a serial concatenation. The inner pass gives extrinsics on its inputs, the outer
 * pass on all its code bits, and the output is the outer pass's a-posteriori LLRs. */
#include "decoders/soft_decoder.h"

static const ll_parameter *const parameters[] = {SOFT_PARAMETERS, ITERATION_PARAMETERS, NULL};

static ll_status configure(ll_config *config) {
    return configure_soft_decoder(config, SERIAL);
}

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "sccc",
                                     .summary = "Iterative decoder of two codes in series",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .undoes = LL_SERIAL_CODE_ID,
                                     .configure = configure,
                                     .absorb = absorb_llrs,
                                     .digest = decode_softly};

LL_MODULE(&decoder);
