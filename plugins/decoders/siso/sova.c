/* The soft-output Viterbi algorithm of Hagenauer and Hoeher, with no limit on the update window.
 * A bit's reliability is the least lead of the best path over a survivor that merges into it and
 * differs in that bit. Its extrinsics are too large, and a decoder `scale` near 0.7 helps. */
#include <linkloom/sdk/siso/names.h>

/* Where no rival differs in a bit, its extrinsic gets this size. */
static const float unopposed_llr = 100;

/* All forward metrics lie before the usual scratch rows. */
static size_t count_alpha_rows(const ll_map_pass *pass) {
    return (pass->request.trellis->n_steps + 1) * pass->tables.n_states;
}

#define LL_KERNELS "decoders/siso/sova_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const ll_pass *plan_pass(const ll_siso *siso, ll_config *config,
                                const ll_pass_request *request) {
    (void)siso;
    ll_map_pass *pass = ll_plan_map_recursions(config, request, NULL);
    if (!pass) {
        return NULL;
    }
    pass->pass.scratch_bytes += count_alpha_rows(pass) * sizeof(ll_row);
    pass->pass.run = LL_FOR_ISA(config->host->isa, sova_pass);
    return &pass->pass;
}

static ll_status configure(ll_config *config) {
    static const ll_siso sova = {sizeof sova, LL_FLOAT, LL_FLOAT, plan_pass};
    config->host->offer(config, LL_SISO_ID, &sova);
    return LL_OK;
}

static const ll_component siso = {.size = sizeof(ll_component),
                                  .kind = "siso",
                                  .type = "sova",
                                  .summary = "Soft-output Viterbi",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .configure = configure};

LL_MODULE(&siso);
