/* A constellation from a table, and a demodulator with exact LLRs that takes priors in a loop.
 * The table is scaled to unit mean energy, as the host expects. Zeros fill the last symbol. */
#include <linkloom/sdk/symbols.h>

/* CHANGE HERE. This is rectangular 8-QAM with Gray labels. A label's first bit is its highest. */
enum {
    SYMBOL_BITS = 3,
    N_POINTS = 1 << SYMBOL_BITS
};
static const float table[N_POINTS][2] = {{1, 1},  {3, 1},  {1, -1},  {3, -1},
                                         {-1, 1}, {-3, 1}, {-1, -1}, {-3, -1}};

/* The modulator offers its alphabet under this id, and so the demodulator finds it. */
static const char mapping_id[] = "@NAME@.mapping/1";

typedef struct demapping {
    const ll_alphabet *sent;
    ll_observed_ports ports;
} demapping;

static ll_status configure_modulator(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *bits = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    const ll_alphabet *plan =
        bits ? ll_offer_alphabet(config, table, SYMBOL_BITS, bits->length) : NULL;
    if (!plan) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_DATA, LL_COMPLEX_SAMPLES, plan->n_symbols, 0);
    host->offer(config, mapping_id, plan);
    config->plan = plan;
    return LL_OK;
}

static ll_status modulate(ll_worker *worker, const ll_work *work) {
    const ll_alphabet *plan = worker->plan;
    const uint8_t *bits = work->inputs[0]->data;
    float complex *symbols = work->outputs[0]->data;
    for (size_t i = 0; i < plan->n_symbols; i++) {
        size_t label = 0;
        for (size_t bit = 0; bit < ll_bits_in_symbol(plan, i); bit++) {
            label |= (size_t)bits[i * SYMBOL_BITS + bit] << (SYMBOL_BITS - 1 - bit);
        }
        symbols[i] = ll_point_of(plan, label);
    }
    return LL_OK;
}

static ll_status configure_demodulator(ll_config *config) {
    demapping plan = {.sent = config->partner};
    if (!ll_take_observations(config, 0, &plan.ports) ||
        !ll_require_length(config, plan.ports.data, plan.sent->n_symbols)) {
        return LL_BAD_INPUT;
    }
    config->host->output(config, LL_PORT_DATA, LL_LLRS, plan.sent->n_bits, 0);
    config->host->input(config, LL_PORT_PRIOR, LL_LLRS, LL_OPTIONAL, 0); /* after the output */
    return ll_keep_plan(config, &plan, sizeof plan);
}

static ll_status demodulate(ll_worker *worker, const ll_work *work) {
    const demapping *plan = worker->plan;
    const float *priors = work->inputs[3]->data; /* NULL in the first pass, or without a loop */
    float *llrs = work->outputs[0]->data;
    for (size_t i = 0; i < plan->sent->n_bits; i++) {
        const size_t symbol = i / SYMBOL_BITS;
        const size_t bit = i % SYMBOL_BITS;
        const ll_observation y = ll_observe(&plan->ports, worker, work, symbol, 0);
        float sums[2] = {-INFINITY, -INFINITY};
        for (size_t label = 0; label < N_POINTS; label++) {
            const float distance = ll_power(y.value - y.gain * ll_point_of(plan->sent, label));
            const float prior = ll_label_prior(plan->sent, priors, symbol, label, bit);
            float *sum = &sums[ll_bit_of_label(plan->sent, label, bit)];
            *sum = ll_log_add(*sum, prior - distance / y.variance);
        }
        llrs[i] = sums[0] - sums[1];
    }
    return LL_OK;
}

static const ll_component modulator = {.size = sizeof(ll_component),
                                       .kind = "modulator",
                                       .type = "@NAME@",
                                       .summary = "A constellation from a table",
                                       .version = "1",
                                       .role = LL_ROLE_TRANSMIT,
                                       .layout = LL_LAYOUT_FRAME,
                                       .receivers = LL_NAMES("demodulator: @NAME@"),
                                       .offers = mapping_id,
                                       .configure = configure_modulator,
                                       .process = modulate};

static const ll_component demodulator = {.size = sizeof(ll_component),
                                         .kind = "demodulator",
                                         .type = "@NAME@",
                                         .summary = "Exact LLRs of the table's symbols",
                                         .version = "1",
                                         .role = LL_ROLE_RECEIVE,
                                         .layout = LL_LAYOUT_FRAME,
                                         .undoes = mapping_id,
                                         .traits = LL_TAKES_PRIORS,
                                         .way_back = &ll_soft_mapper,
                                         .configure = configure_demodulator,
                                         .set_point = ll_keep_n0,
                                         .process = demodulate};

LL_MODULE(&modulator, &demodulator);
