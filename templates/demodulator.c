/* A max-log demapper that takes priors: each bit's LLR compares the best label with a 0 and the
 * best with a 1. The priors of the other bits count, but never the bit's own, so the LLR is
 * extrinsic. */
#include <linkloom/sdk/symbols.h>

typedef struct demapping {
    const ll_alphabet *sent;
    ll_observed_ports ports;
} demapping;

static ll_status configure(ll_config *config) {
    demapping plan = {.sent = config->partner};
    if (!ll_take_observations(config, 0, &plan.ports) ||
        !ll_require_length(config, plan.ports.data, plan.sent->n_symbols)) {
        return LL_BAD_INPUT;
    }
    config->host->output(config, LL_PORT_DATA, LL_LLRS, plan.sent->n_bits, 0);
    config->host->input(config, LL_PORT_PRIOR, LL_LLRS, LL_OPTIONAL, 0); /* after the output */
    return ll_keep_plan(config, &plan, sizeof plan);
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const demapping *plan = worker->plan;
    const ll_alphabet *sent = plan->sent;
    const float *priors = work->inputs[3]->data; /* NULL in the first pass, or without a loop */
    float *llrs = work->outputs[0]->data;
    for (size_t i = 0; i < sent->n_bits; i++) {
        const size_t symbol = i / sent->symbol_bits;
        const size_t bit = i % sent->symbol_bits;
        const ll_observation y = ll_observe(&plan->ports, worker, work, symbol, 0);
        float best[2] = {-INFINITY, -INFINITY};
        for (size_t label = 0; label >> sent->symbol_bits == 0; label++) {
            const float score = ll_label_prior(sent, priors, symbol, label, bit) -
                                ll_power(y.value - y.gain * ll_point_of(sent, label)) / y.variance;
            float *rival = &best[ll_bit_of_label(sent, label, bit)];
            *rival = fmaxf(*rival, score); /* CHANGE HERE. With ll_log_add it is exact. */
        }
        llrs[i] = best[0] - best[1];
    }
    return LL_OK;
}

static const ll_component demodulator = {.size = sizeof(ll_component),
                                         .kind = "demodulator",
                                         .type = "@NAME@",
                                         .summary = "Max-log LLRs, with priors",
                                         .version = "1",
                                         .role = LL_ROLE_RECEIVE,
                                         .layout = LL_LAYOUT_FRAME,
                                         .undoes = LL_PSK_ID, /* or LL_QAM_ID, or LL_TABLE_ID */
                                         .traits = LL_TAKES_PRIORS,
                                         .way_back = &ll_soft_mapper,
                                         .configure = configure,
                                         .set_point = ll_keep_n0,
                                         .process = process};

LL_MODULE(&demodulator);
