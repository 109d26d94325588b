/* The hard-decision-aided rule of Shao, Lin and Fossorier: stop when no sign of the second
 * decoder's a-posteriori LLRs has changed since the last iteration. */
#include <linkloom/sdk/lanes.h>
#include <linkloom/sdk/stop.h>

static uint64_t check(const ll_stop *stop, const ll_stop_view *view) {
    const uint64_t *signs = view->signs[LL_POSTERIOR_2];
    const uint64_t unchanged = ll_agreeing_lanes(signs, view->memory, stop->n_positions);
    memcpy(view->memory, signs, stop->memory_bytes);
    return unchanged & ~view->fresh;
}

static ll_status configure(ll_config *config) {
    const size_t bytes = ll_stop_request_of(config)->n_positions * sizeof(uint64_t);
    return ll_offer_stop(config, (ll_stop){.wants_signs = 1U << LL_POSTERIOR_2,
                                           .memory_bytes = bytes,
                                           .memory_form = LL_MEMORY_BITS,
                                           .check = check});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "stop",
                                  .type = "hda",
                                  .summary =
                                      "Stops when no decision has changed since the last iteration",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .configure = configure};

LL_MODULE(&rule);
