/* Max-log-MAP: max* is max, so each LLR weighs the best path with a 0 against the best with a 1.
 * Its extrinsics are too large, and a decoder `scale` near 0.75 wins back most of the loss. */
#include <linkloom/sdk/siso/names.h>

#define LL_KERNELS <linkloom/sdk/siso/float_kernel.h>
#include <linkloom/sdk/each_isa.h>

#define LL_KERNELS <linkloom/sdk/siso/integer_kernel.h>
#include <linkloom/sdk/each_isa.h>

static ll_status configure(ll_config *config) {
    const ll_isa isa = config->host->isa;
    ll_map_siso map = {.siso.automatic = LL_INT16,
                       .kernels[LL_FLOAT] = LL_FOR_ISA(isa, ll_float_kernel)};
    (*LL_FOR_ISA(isa, ll_list_integer_kernels))(&map);
    return ll_offer_map_siso(config, map);
}

static const ll_component siso = {.size = sizeof(ll_component),
                                  .kind = "siso",
                                  .type = "max-log-map",
                                  .summary = "MAP with max for max*: the fastest",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .configure = configure};

LL_MODULE(&siso);
