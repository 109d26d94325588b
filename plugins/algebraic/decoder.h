/* One decoding stage for BCH and Reed-Solomon codes. */
#ifndef LL_ALGEBRAIC_DECODER_H
#define LL_ALGEBRAIC_DECODER_H

#include <linkloom/plugin.h>

ll_status configure_algebraic_decoder(ll_config *config);
ll_status absorb_decisions(ll_worker *worker, const ll_work *work);
ll_status decode_algebraically(ll_worker *worker, const ll_work *work, size_t tile);

/* The descriptor, for an encoder that offers its cyclic_code as `extension_id`. */
#define ALGEBRAIC_DECODER(its_type, its_summary, extension_id)                                     \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = "decoder", .type = (its_type),                       \
        .summary = (its_summary), .version = "1", .role = LL_ROLE_RECEIVE, .traits = LL_SYMMETRIC, \
        .layout = LL_LAYOUT_LANES, .undoes = (extension_id),                                       \
        .configure = configure_algebraic_decoder, .absorb = absorb_decisions,                      \
        .digest = decode_algebraically                                                             \
    }

#endif
