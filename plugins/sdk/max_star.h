/* Compiles a MAP variant around its max* function, for every instruction set and precision:
 *
 *     #define LL_CORRECTION(d, parameters) vf32_max(0.69F - (d) / 4, vf32_splat(0))
 *     #include <linkloom/sdk/max_star.h>
 *     ... .configure = ll_configure_max_star
 *
 * LL_CORRECTION is max*(a, b) - max(a, b) for a vector d of |a - b|, over <vector/layer.h>.
 * `parameters` are the first four of the component's table, as floats. The integer precisions
 * sample it into 16 entries. Unless LL_CORRECTION_IS_EXACT is defined, the variant disclaims the
 * trait LL_SYMMETRIC. The module also needs pkg-config's `siso_sources` compiled in. */
#include <linkloom/sdk/siso/names.h>

#ifndef LL_AUTOMATIC_PRECISION
#define LL_AUTOMATIC_PRECISION LL_FLOAT
#endif

#define LL_KERNELS <linkloom/sdk/siso/float_kernel.h>
#include <linkloom/sdk/each_isa.h>

static float ll_correction_at(float distance, const float *parameters) {
    ll_float_constants_c k = {0};
    memcpy(k.parameters, parameters, sizeof k.parameters);
    return -ll_float_max_star_c(&k, ll_vf32_splat_c(0), ll_vf32_splat_c(distance))[0];
}

static ll_status ll_configure_max_star(ll_config *config) {
    ll_map_siso siso = {.siso.automatic = LL_AUTOMATIC_PRECISION};
    float *parameters = siso.correction.parameters;
    const size_t room = sizeof siso.correction.parameters / sizeof *parameters;
    for (size_t i = 0; i < config->parameters->n_items && i < room; i++) {
        parameters[i] = (float)config->parameters->items[i]->real;
    }
#ifndef LL_CORRECTION_IS_EXACT
    config->host->disclaim(config, LL_SYMMETRIC,
                           "max* depends on the order of the paths that it merges");
#endif
    siso.kernels[LL_FLOAT] = LL_FOR_ISA(config->host->isa, ll_float_kernel);
    ll_add_integer_kernels(&siso, config->host->isa, ll_correction_at);
    return ll_offer_map_siso(config, siso);
}
