/* The improved hard-decision-aided rule of Ngatched and Takawira: stop when the channel LLR plus
 * the first extrinsic has the sign of the second a-posteriori LLR everywhere. */
#include <linkloom/sdk/lanes.h>
#include <linkloom/sdk/stop.h>

/* In early iterations, the first few positions already tell that no frame may stop. */
static uint64_t check(const ll_stop *stop, const ll_stop_view *view) {
    const size_t at_once = 256;
    uint64_t lanes = UINT64_MAX >> (LL_LANES - view->n_lanes);
    for (size_t first = 0; lanes && first < stop->n_positions; first += at_once) {
        const size_t n_left = stop->n_positions - first;
        lanes &= ll_agreeing_lanes(view->signs[LL_CHANNEL_AND_EXTRINSIC_1] + first,
                                   view->signs[LL_POSTERIOR_2] + first,
                                   n_left < at_once ? n_left : at_once);
    }
    return lanes;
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
