/* Compiles a check-node rule around its formula for two inputs, for every instruction set:
 *
 *     #define LL_BOX_PLUS(a, b, parameters) vf32_min(a, b)
 *     #include <linkloom/sdk/box_plus.h>
 *     ... .configure = ll_configure_box_plus
 *
 * `a` and `b` are vectors of the sizes of two bits' LLRs, and LL_BOX_PLUS is the size of the LLR of
 * their sum modulo 2. A check applies it in a balanced tree. The optional LL_MESSAGE(size,
 * parameters) then changes each result once, as a scale or an offset does. `parameters` are the
 * first four of the component's table, as floats.
 *
 * The header takes care of the signs. It takes a negative size or NaN as 0, and an input of 0
 * always gives 0, so any such rule has the trait LL_SYMMETRIC. The rule works in float. */
#include <linkloom/sdk/check_node.h>

#ifndef LL_MESSAGE
#define LL_MESSAGE(size, parameters) (size)
#endif

#define LL_KERNELS <linkloom/sdk/check_node/box_plus_kernel.h>
#include <linkloom/sdk/each_isa.h>

static ll_status ll_configure_box_plus(ll_config *config) {
    return ll_offer_check_node(
        config, (ll_check_node){.narrowest = LL_FLOAT,
                                .automatic = LL_FLOAT,
                                .rows_per_edge = 1 + LL_TREE_ROWS_PER_EDGE,
                                .sweeps[LL_FLOAT] = LL_FOR_ISA(config->host->isa, sweep_float)});
}
