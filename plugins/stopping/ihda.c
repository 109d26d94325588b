/* The improved hard-decision-aided rule of Ngatched and Takawira: stop when the channel LLR plus
 * the first extrinsic has the sign of the second a-posteriori LLR everywhere. */
#include <linkloom/sdk/lanes.h>
#include <linkloom/sdk/stop.h>

static uint64_t check(const ll_stop *stop, const ll_stop_view *view) {
    return ll_agreeing_lanes(view->signs[LL_CHANNEL_AND_EXTRINSIC_1], view->signs[LL_POSTERIOR_2],
                             stop->n_positions);
}

static ll_status configure(ll_config *config) {
    if (!ll_stop_request_of(config)->is_systematic) {
        return config->host->refuse(config, NULL,
                                    "it needs a systematic code, and this one sends none of the "
                                    "bits that its decoders exchange\nuse hda instead");
    }
    const uint32_t both = 1U << LL_CHANNEL_AND_EXTRINSIC_1 | 1U << LL_POSTERIOR_2;
    return ll_offer_stop(config, (ll_stop){.wants_signs = both, .check = check});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "stop",
                                  .type = "ihda",
                                  .summary = "Stops when the two decoders' decisions agree",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .configure = configure};

LL_MODULE(&rule);
