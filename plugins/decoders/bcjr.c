/* The decoder of Bahl, Cocke, Jelinek and Raviv: one soft pass over a convolutional code, with no
 * prior knowledge of the data. With an exact SISO it makes the fewest bit errors. */
#include "decoders/trellis_code.h"

static const ll_parameter *const parameters[] = {SISO_PARAMETERS, NULL};

typedef struct bcjr_plan {
    ll_iterative_plan base;
    const ll_pass *pass;
    ll_region priors, posteriors, pass_scratch;
} bcjr_plan;

static void start(const ll_decoding *d) {
    const bcjr_plan *plan = (const bcjr_plan *)d->plan;
    memset(ll_memory(d, plan->priors), 0, plan->base.form.n_rows * sizeof(ll_row));
}

static uint64_t run_pass(const ll_decoding *d, ll_iteration iteration) {
    (void)iteration; /* there is only one */
    const bcjr_plan *plan = (const bcjr_plan *)d->plan;
    const ll_pass_rows rows = {.size = sizeof rows,
                               .channel = d->group.channel,
                               .order = plan->base.form.data_rows,
                               .prior = ll_memory(d, plan->priors),
                               .posterior = ll_memory(d, plan->posteriors),
                               .scale = 1,
                               .scratch = ll_memory(d, plan->pass_scratch)};
    plan->pass->run(plan->pass, &rows);
    return 0;
}

static const ll_row *posteriors_of(const ll_decoding *d, ll_quantity quantity) {
    (void)quantity;
    return ll_memory(d, ((const bcjr_plan *)d->plan)->posteriors);
}

static ll_status configure(ll_config *config) {
    static const ll_schedule schedule = {
        .start = start, .iterate = run_pass, .llrs = posteriors_of};
    const ll_code *code = config->partner;
    const size_t n_inputs = code->first->n_inputs * code->first->n_data_steps;
    bcjr_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    const ll_siso *siso = plan ? nest_siso(config) : NULL;
    if (!siso || !ll_plan_intake(config, &plan->base.intake, code_bits_of(config, code),
                                 siso->narrowest, siso->automatic)) {
        return LL_BAD_INPUT;
    }
    const ll_pass_request request =
        pass_over_inputs(&plan->base.intake, code->first, code->first->n_data_steps);
    const ll_decoder_form form = {.schedule = &schedule,
                                  .data = code->data,
                                  .n_rows = n_inputs,
                                  .data_rows = ll_spaced_rows(config, n_inputs, 0, 1, 1)};
    plan->pass = siso->plan(siso, config, &request);
    if (!plan->pass || !form.data_rows || !ll_plan_iterations(config, &plan->base, form)) {
        return LL_BAD_INPUT;
    }
    plan->priors = ll_reserve_carried(config, &plan->base, LL_CARRIED_ROWS, n_inputs);
    plan->posteriors = ll_reserve(config, n_inputs, sizeof(ll_row));
    plan->pass_scratch = ll_reserve(config, plan->pass->scratch_bytes, 1);
    return ll_finish_plan(config, &plan->base);
}

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "bcjr",
                                     .summary = "Bit-by-bit decoder of a convolutional code",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .undoes = LL_SINGLE_CODE_ID,
                                     .configure = configure,
                                     .absorb = ll_absorb_llrs,
                                     .digest = ll_decode_tile};

LL_MODULE(&decoder);
