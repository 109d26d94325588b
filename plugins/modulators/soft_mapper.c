/* The demodulator's way back: the mean and the variance of each symbol, if its bits are independent
 * and have the decoder's LLRs. The variance is E|x - mean|^2, of both parts together.
 *
 * A demodulator that took LLRs from a detector hands LLRs back to it. */
#include "modulators/demodulator.h"

/* The ports of one call. */
typedef struct soft_strip {
    const void *llrs;
    size_t n_llrs, n_symbols;
    void *means, *variances;
} soft_strip;

#define LL_KERNELS "modulators/soft_mapper_kernel.h"
#include <linkloom/sdk/each_isa.h>

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const demodulator_plan *plan = config->plan = config->request;
    const constellation *shape = plan->shape;
    if (plan->n_given_llrs == shape->frame_bits) {
        return LL_OK;
    }
    if (!host->input(config, LL_PORT_EXTRINSIC, LL_LLRS, 0, shape->symbol_bits)) {
        return LL_BAD_INPUT;
    }
    if (plan->n_given_llrs) {
        host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, plan->n_given_llrs, shape->symbol_bits);
        return LL_OK;
    }
    host->output(config, LL_PORT_EXTRINSIC,
                 shape->alphabet.is_complex ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES,
                 shape->n_symbols, 1);
    host->output(config, LL_PORT_EXTRINSIC_VARIANCE, LL_REAL_SAMPLES, shape->n_symbols, 1);
    /* Three moments for each pair of points of the larger group. */
    config->scratch_bytes = 3 * sizeof(float[LL_LANES]) << (plan->groups[0].n_bits - 1);
    return LL_OK;
}

static ll_status map_softly(ll_worker *worker, const ll_work *work) {
    const demodulator_plan *plan = worker->plan;
    const ll_buffer *llrs = work->inputs[0];
    const ll_buffer *out = work->outputs[0];
    if (plan->n_given_llrs) {
        /* Nothing is known of the bits that fill the last symbol. */
        const size_t n_known = llrs->count * LL_LANES;
        memcpy(out->data, llrs->data, n_known * sizeof(float));
        memset((float *)out->data + n_known, 0, (out->count * LL_LANES - n_known) * sizeof(float));
        return LL_OK;
    }
    const soft_strip ports = {llrs->data, llrs->count, out->count, out->data,
                              work->outputs[1]->data};
    LL_FOR_ISA(worker->host->isa, map_strip_softly)(plan, &ports, worker->scratch);
    return LL_OK;
}

const ll_component soft_mapper = {.size = sizeof(ll_component),
                                  .layout = LL_LAYOUT_LANES,
                                  .configure = configure,
                                  .process = map_softly};
