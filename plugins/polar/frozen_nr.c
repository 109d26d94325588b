/* 5G NR's order of reliability, 3GPP TS 38.212 5.3.1.2. It serves every rate and noise level. */
#include "polar/nr_tables.h"

#include <linkloom/sdk/frozen.h>

static ll_status configure(ll_config *config) {
    const size_t n_positions = ll_frozen_request_of(config)->n_positions;
    if (n_positions > NR_MAX_POSITIONS) {
        return config->host->refuse(config, NULL,
                                    "the standard ranks %d positions, and this code has %zu\nuse "
                                    "\"frozen: gaussian\", or a length up to %d",
                                    NR_MAX_POSITIONS, n_positions, NR_MAX_POSITIONS);
    }
    ll_frozen *frozen = ll_offer_frozen(config);
    if (!frozen) {
        return LL_BAD_INPUT;
    }
    rate_by_nr_sequence(n_positions, frozen->reliabilities);
    return LL_OK;
}

static const ll_component construction = {.size = sizeof(ll_component),
                                          .kind = "frozen",
                                          .type = "nr",
                                          .summary = "5G NR's order, for up to 1024 positions",
                                          .version = "1",
                                          .role = LL_ROLE_NESTED,
                                          .traits = LL_SYMMETRIC,
                                          .configure = configure};

LL_MODULE(&construction);
