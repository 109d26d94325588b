/* Every frame gets all its iterations. */
#include <linkloom/sdk/stop.h>

static ll_status configure(ll_config *config) {
    return ll_offer_stop(config, (ll_stop){0});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "stop",
                                  .type = "fixed",
                                  .summary = "Never stops early",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .flags = LL_DEFAULT_OF_KIND,
                                  .configure = configure};

LL_MODULE(&rule);
