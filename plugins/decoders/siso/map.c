/* The MAP algorithm on scaled probabilities. It needs no max*, but a float holds odds only up to
 * about e^43 for one bit, and e^55 between two states. So each pass looks for frames where that
 * could matter, and gives those to log-MAP. It therefore decides as log-MAP does, whatever the
 * size of the LLRs. */
#include <linkloom/sdk/siso/names.h>

/* A frame goes to log-MAP if it has an LLR above one of these.
 * - A wrong channel LLR must stay within reach of the largest extrinsic that probabilities give.
 * - A prior beyond that extrinsic came from log-MAP, which needs an answer as large.
 * - In a conflict, even the likeliest path goes against this much evidence. The paths that
 *   probabilities have rounded up then come close to it. */
#define MOST_CHANNEL_LLR 16.0F
#define MOST_PRIOR 128.0F
#define MOST_CONFLICT 17.0F
#define CONFLICT_MARK 1e5F /* in place of an LLR */

typedef struct guarded_pass {
    ll_pass pass;
    const ll_map_pass *logarithms;
    ll_map_pass probabilities; /* its extrinsics never hold the channel's LLR */
    size_t n_exchanged;        /* bits */
    const uint32_t *in_order;  /* 0, 1, 2... */
    size_t own_rows_at;        /* in the scratch: the priors, then the extrinsics */
} guarded_pass;

#define LL_CORRECTION(d, parameters) vf32_log1p_exp_minus(d)
#define LL_KERNELS <linkloom/sdk/siso/float_kernel.h>
#include <linkloom/sdk/each_isa.h>

#define LL_KERNELS "decoders/siso/map_kernel.h"
#include <linkloom/sdk/each_isa.h>

#define LL_KERNELS "decoders/siso/map_guard_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const ll_pass *plan_pass(const ll_siso *siso, ll_config *config,
                                const ll_pass_request *request) {
    const ll_map_siso *log_map = (const ll_map_siso *)siso;
    const size_t n_exchanged = request->n_exchanged * request->n_exchanged_steps;
    const ll_map_pass *logarithms = ll_plan_map_recursions(config, request, log_map);
    guarded_pass *guarded = config->host->allocate(config, 1, sizeof *guarded);
    uint32_t *in_order = config->host->allocate(config, n_exchanged, sizeof *in_order);
    if (!logarithms || !guarded || !in_order) {
        return NULL;
    }
    for (size_t i = 0; i < n_exchanged; i++) {
        in_order[i] = (uint32_t)i;
    }
    *guarded = (guarded_pass){logarithms->pass, logarithms, *logarithms,
                              n_exchanged,      in_order,   logarithms->pass.scratch_bytes};
    guarded->probabilities.request.extrinsic_holds_channel = false;
    guarded->probabilities.sorted_butterflies = NULL; /* their products would underflow */
    guarded->pass.scratch_bytes += 2 * n_exchanged * sizeof(ll_row);
    guarded->pass.run = LL_FOR_ISA(config->host->isa, run_guarded_pass);
    return &guarded->pass;
}

static ll_status configure(ll_config *config) {
    ll_map_siso *map = config->host->allocate(config, 1, sizeof *map);
    if (!map) {
        return LL_BAD_INPUT;
    }
    *map = (ll_map_siso){.siso = {sizeof(ll_siso), LL_FLOAT, LL_FLOAT, plan_pass},
                         .kernels[LL_FLOAT] = LL_FOR_ISA(config->host->isa, ll_float_kernel)};
    config->host->offer(config, LL_SISO_ID, map);
    return LL_OK;
}

static const ll_component siso = {.size = sizeof(ll_component),
                                  .kind = "siso",
                                  .type = "map",
                                  .summary = "Exact MAP on probabilities: the fastest exact one",
                                  .version = "2",
                                  .role = LL_ROLE_NESTED,
                                  .traits = LL_SYMMETRIC,
                                  .configure = configure};

LL_MODULE(&siso);
