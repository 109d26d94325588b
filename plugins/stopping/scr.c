/* The sign-change ratio of Shao, Lin and Fossorier: stop when at most ratio * N signs of the
 * second decoder's extrinsics have changed since the last iteration. */
#include <linkloom/sdk/lanes.h>
#include <linkloom/sdk/stop.h>

#include <math.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "ratio", .type = LL_REAL, .preset = "1e-3", .min = 0, .max = 1,
                 .help = "The share of signs that may have changed."),
    NULL};

static uint64_t check(const ll_stop *stop, const ll_stop_view *view) {
    const uint64_t *signs = view->signs[LL_EXTRINSIC_2];
    const uint64_t settled =
        ll_lanes_differing_in_fewer(signs, view->memory, stop->n_positions, stop->threshold);
    memcpy(view->memory, signs, stop->memory_bytes);
    return settled & ~view->fresh;
}

static ll_status configure(ll_config *config) {
    const size_t n_positions = ll_stop_request_of(config)->n_positions;
    const double most = ll_member(config->parameters, "ratio")->real * (double)n_positions;
    /* The margin keeps a product like 0.29 * 100 from rounding down. */
    return ll_offer_stop(config, (ll_stop){.wants_signs = 1U << LL_EXTRINSIC_2,
                                           .memory_bytes = n_positions * sizeof(uint64_t),
                                           .memory_form = LL_MEMORY_BITS,
                                           .threshold = floor(most * (1 + 1e-12)) + 1,
                                           .check = check});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "stop",
                                  .type = "scr",
                                  .summary = "Stops when few extrinsics have changed sign",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .parameters = parameters,
                                  .configure = configure};

LL_MODULE(&rule);
