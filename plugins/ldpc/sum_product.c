/* Gallager's exact rule: tanh(message / 2) is the product of tanh(input / 2) over the check's other
 * inputs. On a graph without cycles it gives the true a-posteriori LLRs. */
#include <linkloom/sdk/check_node.h>

#define LL_KERNELS "ldpc/sum_product_kernel.h"
#include <linkloom/sdk/each_isa.h>

static ll_status configure(ll_config *config) {
    const ll_isa isa = config->host->isa;
    return ll_offer_check_node(
        config, (ll_check_node){.narrowest = LL_INT16,
                                .automatic = LL_INT16,
                                .rows_per_edge = 1 + LL_TREE_ROWS_PER_EDGE,
                                .sweeps = {[LL_INT16] = LL_FOR_ISA(isa, sweep_int16),
                                           [LL_FLOAT] = LL_FOR_ISA(isa, sweep_float)}});
}

static const ll_component rule = {.size = sizeof(ll_component),
                                  .kind = "check_node",
                                  .type = "sum-product",
                                  .summary = "The exact rule of belief propagation",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .flags = LL_DEFAULT_OF_KIND,
                                  .aliases = LL_NAMES("spa: sum-product", "bp: sum-product"),
                                  .configure = configure};

LL_MODULE(&rule);
