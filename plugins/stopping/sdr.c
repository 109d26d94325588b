/* The sign-difference ratio of Wu, Woerner and Ebel: stop when fewer than ratio * N signs differ
 * between the extrinsics of the two decoders. */
#include <linkloom/sdk/lanes.h>
#include <linkloom/sdk/stop.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "ratio", .type = LL_REAL, .preset = "1e-4", .min = 1e-12, .max = 1,
                 .help = "The share of differing signs must be below this."),
    NULL};

static uint64_t check(const ll_stop *stop, const ll_stop_view *view) {
    return ll_lanes_differing_in_fewer(view->signs[LL_EXTRINSIC_1], view->signs[LL_EXTRINSIC_2],
                                       stop->n_positions, stop->threshold);
}

static ll_status configure(ll_config *config) {
    const double n_positions = (double)ll_stop_request_of(config)->n_positions;
    const double ratio = ll_member(config->parameters, "ratio")->real;
    /* The margin keeps a product like 0.07 * 100 from rounding up. */
    return ll_offer_stop(config,
                         (ll_stop){.wants_signs = 1U << LL_EXTRINSIC_1 | 1U << LL_EXTRINSIC_2,
                                   .threshold = ratio * n_positions * (1 - 1e-12),
                                   .check = check});
}

static const ll_component rule = {
    .size = sizeof(ll_component),
    .kind = "stop",
    .type = "sdr",
    .summary = "Stops when the two decoders' extrinsics seldom differ in sign",
    .version = "1",
    .role = LL_ROLE_NESTED,
    .traits = LL_SYMMETRIC,
    .parameters = parameters,
    .configure = configure};

LL_MODULE(&rule);
