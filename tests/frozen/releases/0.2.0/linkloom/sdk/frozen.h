/* The interface of a polar code's construction: the kind `frozen`. It rates the positions of u in
 * x = u F, where F is a Kronecker power of [1 0; 1 1] and nothing is bit-reversed. The encoder puts
 * its bits in the most reliable positions, and freezes the others. */
#ifndef LINKLOOM_SDK_FROZEN_H
#define LINKLOOM_SDK_FROZEN_H

#include <linkloom/plugin.h>

#define LL_FROZEN_ID "linkloom.frozen/1"

typedef struct ll_frozen_request {
    size_t size;
    size_t n_positions; /* a power of two */
    size_t n_unfrozen;
    /* How often each bit of x is sent. Where it is 0, the encoder freezes that position of u,
     * whatever its reliability. */
    const uint32_t *copies;
    bool is_shortened; /* the bits that are not sent are known to be 0; otherwise, punctured */
} ll_frozen_request;

typedef struct ll_frozen {
    size_t size;
    /* For each position, on any scale: larger is better, and of two equal ones the later is taken.
     * -INFINITY freezes a position in any case. */
    double *reliabilities;
    /* The reliabilities take `copies` into account. Without this, a punctured code also freezes its
     * first positions, as TS 38.212 5.4.1.1 does. */
    bool allows_for_puncturing;
} ll_frozen;

static inline const ll_frozen_request *ll_frozen_request_of(const ll_config *config) {
    return (const ll_frozen_request *)config->request;
}

/* Offers the encoder reliabilities of 0, which `configure` then fills in. NULL if it is refused. */
static inline ll_frozen *ll_offer_frozen(ll_config *config) {
    const ll_host *host = config->host;
    const size_t n_positions = ll_frozen_request_of(config)->n_positions;
    ll_frozen *frozen = (ll_frozen *)host->allocate(config, 1, sizeof *frozen);
    double *reliabilities = (double *)host->allocate(config, n_positions, sizeof(double));
    if (!frozen || !reliabilities) {
        return NULL;
    }
    frozen->size = sizeof *frozen;
    frozen->reliabilities = reliabilities;
    host->offer(config, LL_FROZEN_ID, frozen);
    return frozen;
}

#endif
