#include "decoders/soft_plan.h"

#include <linkloom/sdk/iterations.h>
#include <linkloom/sdk/quantizer.h>
#include <linkloom/sdk/radio.h>

#include <math.h>

static bool plan_word_length(ll_config *config, soft_plan *plan) {
    const ll_value *bits = ll_member(config->parameters, "extrinsic_bits");
    if (!bits || !bits->present) {
        return true;
    }
    const ll_quantizer *quantizer = config->host->find(config, LL_QUANTIZER_ID);
    if (!quantizer) {
        config->host->refuse(config, "extrinsic_bits",
                             "extrinsic_bits needs LLRs of a fixed word length\ngive the "
                             "demodulator \"quantize: {bits: 6, fraction: 2}\" or the like");
        return false;
    }
    plan->extrinsic_steps_per_unit = ldexpf(1, quantizer->fraction);
    plan->extrinsic_top = ldexpf(1, (int)bits->integer - 1) - 1;
    return true;
}

/* Integers clip LLRs, which is harmless only if large ones are as sure as they claim. */
static bool llrs_are_calibrated(ll_config *config) {
    const ll_estimation *estimation = config->host->find(config, LL_ESTIMATION_ID);
    const ll_medium *medium = config->host->find(config, LL_MEDIUM_ID);
    return estimation ? estimation->is_calibrated : !medium || !medium->fades;
}

static bool plan_passes(ll_config *config, soft_plan *plan, const ll_siso *siso) {
    const ll_value *values = config->parameters;
    if (!plan_word_length(config, plan)) {
        return false;
    }
    plan->refining.refinement = plan->structure == SINGLE ? NULL : find_refinement(config);
    bool needs_float = plan->extrinsic_top > 0 || plan->refining.refinement;
    plan->scales = ll_member(values, "scale");
    for (size_t i = 0; plan->scales && i < plan->scales->n_items; i++) {
        needs_float |= plan->scales->items[i]->real > 1;
    }
    /* Integers would round again, on a grid of their own. */
    const bool is_quantized = config->host->find(config, LL_QUANTIZER_ID) != NULL;
    const bool prefers_float = needs_float || is_quantized || !llrs_are_calibrated(config);
    return plan_intake(config, needs_float ? LL_FLOAT : siso->narrowest,
                       prefers_float ? LL_FLOAT : siso->automatic, &plan->in) &&
           plan_exchange(config, plan, siso);
}

static bool plan_iterations(ll_config *config, soft_plan *plan) {
    const ll_host *host = config->host;
    const size_t n_bits = plan->in.code->data->length;
    const ll_port *sent = host->input(config, LL_PORT_SENT, LL_BITS, LL_OPTIONAL, 0);
    if (!sent) {
        return false;
    }
    plan->n_iterations = (size_t)ll_member(config->parameters, "iterations")->integer;
    plan->sent = sent->length ? reserve(config, n_bits, sizeof(uint64_t)) : NO_REGION;
    if (sent->length) {
        ll_port *errors = host->output(config, LL_PORT_ITERATION_ERRORS, LL_BITS, n_bits, 0);
        errors->flags = LL_OPTIONAL;
        errors->axes[errors->n_axes++] = (ll_axis){"iteration", plan->n_iterations};
    }
    ll_add_statistic(config, LL_STATISTIC_ITERATIONS, 1);
    return plan_stopping(config, plan, sent->length > 0);
}

ll_status configure_soft_decoder(ll_config *config, code_structure structure) {
    soft_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    *plan = (soft_plan){.structure = structure, .n_iterations = 1, .sent = NO_REGION};
    const ll_siso *siso =
        config->host->nest(config, ll_member(config->parameters, "siso"), LL_SISO_ID, NULL);
    if (!siso || !plan_passes(config, plan, siso)) {
        return LL_BAD_INPUT;
    }
    const size_t n_bits = plan->in.code->data->length;
    plan->gives_llrs = strcmp(ll_member(config->parameters, "output")->text, "llrs") == 0;
    config->is_asked_for_llrs = plan->gives_llrs;
    config->host->output(config, LL_PORT_DATA, plan->gives_llrs ? LL_LLRS : LL_BITS, n_bits, 0);
    if ((structure != SINGLE && !plan_iterations(config, plan)) ||
        (plan->refining.refinement && !plan_refining(config, plan, siso))) {
        return LL_BAD_INPUT;
    }
    plan->coins = reserve(config, plan->n_exchange_rows, sizeof(uint64_t));
    plan->decided = reserve(config, n_bits, sizeof(uint64_t));
    plan->values = reserve(config, plan->gives_llrs ? n_bits * plan->in.n_lanes : 0, sizeof(float));
    reserve_exchange_rows(config, plan);
    plan_pool(config, plan);
    config->plan = plan;
    return LL_OK;
}
