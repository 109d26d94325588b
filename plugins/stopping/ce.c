/* The cross-entropy rule of Hagenauer, Offer and Papke. With T(i) the sum over the frame of
 * (change in the second extrinsic)^2 exp(-|first a-posteriori LLR|), stop when T(i) <= ratio T(1).
 */
#include <linkloom/sdk/stop.h>

#define LL_KERNELS "stopping/ce_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "ratio", .type = LL_REAL, .preset = "1e-3", .min = 0, .max = 1,
                 .help = "Of the first iteration's cross entropy."),
    NULL};

static uint64_t check(const ll_stop *stop, const ll_stop_view *view) {
    float *first_entropies = view->memory;
    _Alignas(LL_ALIGNMENT) float entropies[LL_LANES];
    LL_FOR_ISA(view->host->isa, cross_entropies)
    (view, stop->n_positions, first_entropies + view->n_lanes, entropies);
    uint64_t lanes = 0;
    for (size_t lane = 0; lane < view->n_lanes; lane++) {
        if (view->fresh >> lane & 1) {
            first_entropies[lane] = entropies[lane];
        } else if ((double)entropies[lane] <= stop->threshold * (double)first_entropies[lane]) {
            lanes |= (uint64_t)1 << lane;
        }
    }
    return lanes;
}

static ll_status configure(ll_config *config) {
    const size_t n_slices = 1 + ll_stop_request_of(config)->n_positions;
    return ll_offer_stop(config,
                         (ll_stop){.wants_values = 1U << LL_EXTRINSIC_2 | 1U << LL_POSTERIOR_1,
                                   .memory_bytes = n_slices * LL_LANES * sizeof(float),
                                   .memory_form = LL_MEMORY_FLOATS,
                                   .threshold = ll_member(config->parameters, "ratio")->real,
                                   .check = check});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "stop",
                                  .type = "ce",
                                  .summary =
                                      "Stops when the cross entropy between iterations has fallen",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .parameters = parameters,
                                  .configure = configure};

LL_MODULE(&rule);
