/* Stops when the hard decisions pass every parity check. Only the decoder knows its checks, so it
 * makes the test itself, if this rule is among those that it was given. */
#include <linkloom/sdk/stop.h>

static ll_status configure(ll_config *config) {
    const ll_stop_request *request = ll_stop_request_of(config);
    if (!LL_HAS(ll_stop_request, request, stops_itself) || !request->stops_itself) {
        return config->host->refuse(config, NULL,
                                    "this decoder has no parity checks to test\nit suits an LDPC "
                                    "code; use another rule, such as hda or crc");
    }
    return ll_offer_stop(config, (ll_stop){0});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "stop",
                                  .type = "syndrome",
                                  .summary = "Stops when all parity checks of an LDPC code hold",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .configure = configure};

LL_MODULE(&rule);
