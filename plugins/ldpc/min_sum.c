/* The min-sum rule of Fossorier, Mihaljevic and Imai: a message has the smallest size among the
 * check's other inputs. That is too large, so Chen and Fossorier take off an offset, or scale it.
 */
#include <linkloom/sdk/check_node.h>

enum {
    SCALE,
    OFFSET
};

static const ll_parameter *const parameters[] = {
    [SCALE] = LL_PARAMETER(.name = "scale", .type = LL_REAL, .preset = "1", .min = 0.01, .max = 1,
                           .help = "Multiplies each message, after the offset. Try 0.75."),
    [OFFSET] = LL_PARAMETER(.name = "offset", .type = LL_REAL, .preset = "0", .min = 0, .max = 8,
                            .help = "An LLR that is taken off the size of each message. Try 0.5."),
    NULL};

#define LL_KERNELS "ldpc/min_sum_kernel.h"
#include <linkloom/sdk/each_isa.h>

static ll_status configure(ll_config *config) {
    const ll_isa isa = config->host->isa;
    return ll_offer_check_node(
        config, (ll_check_node){.narrowest = LL_INT8,
                                .automatic = LL_INT16,
                                .rows_per_edge = 1,
                                .sweeps = {[LL_INT8] = LL_FOR_ISA(isa, sweep_int8),
                                           [LL_INT16] = LL_FOR_ISA(isa, sweep_int16),
                                           [LL_FLOAT] = LL_FOR_ISA(isa, sweep_float)}});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "check_node",
                                  .type = "min-sum",
                                  .summary = "The smallest of the other inputs: the fastest",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .parameters = parameters,
                                  .configure = configure};

LL_MODULE(&rule);
