/* Stops when the decided bits pass the check of the stage just before the decoder's encoder. */
#include <linkloom/sdk/check.h>
#include <linkloom/sdk/stop.h>

static uint64_t check(const ll_stop *stop, const ll_stop_view *view) {
    const ll_check *crc = stop->plan;
    return crc->holds(crc, view->decided);
}

static ll_status configure(ll_config *config) {
    const ll_check *crc = config->host->find(config, LL_CHECK_ID);
    if (!crc || crc->port != ll_stop_request_of(config)->data) {
        return config->host->refuse(
            config, NULL,
            "%s\nput \"- encoder: {type: crc, polynomial: crc24a}\" just "
            "before the encoder of this code",
            crc ? "the chain's CRC is not of the bits that this decoder finds"
                : "the chain has no CRC");
    }
    return ll_offer_stop(config, (ll_stop){.wants_decided = true, .plan = crc, .check = check});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "stop",
                                  .type = "crc",
                                  .summary = "Stops when the chain's CRC holds",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .configure = configure};

LL_MODULE(&rule);
