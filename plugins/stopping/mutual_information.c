/* Estimates the mutual information as 1 less the mean binary entropy that the a-posteriori LLRs
 * imply, and stops once it has failed to beat its best `patience` times in all. */
#include <linkloom/sdk/stop.h>

#define LL_KERNELS "stopping/mutual_information_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "patience", .preset = "3", .min = 1, .max = 1000,
                 .help = "Iterations without a new best, consecutive or not."),
    NULL};

typedef struct record {
    double best, n_failures;
} record;

static uint64_t check(const ll_stop *stop, const ll_stop_view *view) {
    _Alignas(LL_ALIGNMENT) float nats[LL_LANES];
    LL_FOR_ISA(view->host->isa, entropies)
    (view->values[LL_POSTERIOR_2], stop->n_positions, view->n_lanes, nats);
    uint64_t lanes = 0;
    for (size_t lane = 0; lane < view->n_lanes; lane++) {
        record *so_far = (record *)view->memory + lane;
        const double information = 1 - (double)nats[lane] / M_LN2 / (double)stop->n_positions;
        if (view->fresh >> lane & 1) {
            *so_far = (record){.best = information};
        } else if (information > so_far->best) {
            so_far->best = information;
        } else if (++so_far->n_failures >= stop->threshold) {
            lanes |= (uint64_t)1 << lane;
        }
    }
    return lanes;
}

static ll_status configure(ll_config *config) {
    return ll_offer_stop(config,
                         (ll_stop){.wants_values = 1U << LL_POSTERIOR_2,
                                   .memory_bytes = LL_LANES * sizeof(record),
                                   .memory_form = LL_MEMORY_RECORDS,
                                   .threshold = ll_member(config->parameters, "patience")->real,
                                   .check = check});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "stop",
                                  .type = "mutual-information",
                                  .summary = "Stops when the mutual information no longer grows",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .parameters = parameters,
                                  .configure = configure};

LL_MODULE(&rule);
