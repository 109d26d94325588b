/* No receiver can know when a frame is right, so this bounds what any rule may save. It also keeps
 * frames that later iterations would have spoilt, which flatters the error rate a little. */
#include <linkloom/sdk/lanes.h>
#include <linkloom/sdk/stop.h>

static uint64_t check(const ll_stop *stop, const ll_stop_view *view) {
    const ll_port *data = stop->plan;
    return ll_agreeing_lanes(view->decided, view->sent, data->length);
}

static ll_status configure(ll_config *config) {
    const ll_stop_request *request = ll_stop_request_of(config);
    if (!request->knows_sent) {
        return config->host->refuse(config, NULL,
                                    "it needs the bits that were sent, which only a simulation "
                                    "knows\nuse another rule, such as hda");
    }
    return ll_offer_stop(config,
                         (ll_stop){.wants_decided = true, .plan = request->data, .check = check});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "stop",
                                  .type = "genie",
                                  .summary = "Stops when the frame is right: the bound on any rule",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .configure = configure};

LL_MODULE(&rule);
