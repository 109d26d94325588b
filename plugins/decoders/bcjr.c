/* The decoder of Bahl, Cocke, Jelinek and Raviv: one soft pass over a convolutional code, with no
 * prior knowledge of the data. With an exact SISO it makes the fewest bit errors. In a loop, the
 * same pass also gives the extrinsics of all code bits. */
#include "decoders/trellis_code.h"

static const ll_parameter *const parameters[] = {SISO_PARAMETERS, NULL};

typedef struct bcjr_plan {
    ll_iterative_plan base;
    const ll_pass *over_inputs, *over_code_bits; /* NULL if it is not needed */
    const uint32_t *identity, *input_rows;       /* the second lists the inputs' code bits */
    ll_region priors, posteriors, extrinsics, pass_scratch;
} bcjr_plan;

static const bcjr_plan *plan_of(const ll_decoding *d) {
    return (const bcjr_plan *)d->plan;
}

static void start(const ll_decoding *d) {
    const size_t n_priors =
        plan_of(d)->over_code_bits ? d->plan->intake.bits.count : d->plan->form.n_rows;
    memset(ll_memory(d, plan_of(d)->priors), 0, n_priors * sizeof(ll_row));
}

static uint64_t run_pass(const ll_decoding *d, ll_iteration iteration) {
    (void)iteration; /* there is only one */
    const bcjr_plan *plan = plan_of(d);
    ll_row *posteriors = ll_memory(d, plan->posteriors);
    ll_pass_rows rows = {.size = sizeof rows,
                         .channel = d->group.channel,
                         .order = plan->identity,
                         .prior = ll_memory(d, plan->priors),
                         .extrinsic = ll_memory(d, plan->extrinsics),
                         .scale = 1,
                         .scratch = ll_memory(d, plan->pass_scratch)};
    if (plan->over_code_bits) {
        plan->over_code_bits->run(plan->over_code_bits, &rows);
        d->plan->intake.kernels->add(posteriors, plan->identity, rows.extrinsic, plan->input_rows,
                                     rows.channel, plan->input_rows, d->plan->form.n_rows);
    }
    if (plan->over_inputs) {
        rows.extrinsic = NULL;
        rows.posterior = posteriors;
        plan->over_inputs->run(plan->over_inputs, &rows);
    }
    return 0;
}

static const ll_row *posteriors_of(const ll_decoding *d, ll_quantity quantity) {
    (void)quantity;
    return ll_memory(d, plan_of(d)->posteriors);
}

static ll_row *extrinsics_of(const ll_decoding *d) {
    return ll_memory(d, plan_of(d)->extrinsics);
}

/* The two passes round differently. A loop of one pass decides by the usual one, so that it gives
 * the very counts of the chain without the loop. */
static bool plan_passes(ll_config *config, bcjr_plan *plan, const ll_siso *siso) {
    const ll_trellis *trellis = ((const ll_code *)config->partner)->first;
    const ll_intake *intake = &plan->base.intake;
    size_t scratch_bytes = 0;
    if (!config->is_asked_for_extrinsic || config->n_passes == 1) {
        const ll_pass_request request = pass_over_inputs(intake, trellis, trellis->n_data_steps);
        plan->over_inputs = siso->plan(siso, config, &request);
        if (!plan->over_inputs) {
            return false;
        }
        scratch_bytes += plan->over_inputs->scratch_bytes;
    }
    if (config->is_asked_for_extrinsic) {
        ll_pass_request request = pass_over_code_bits(intake, trellis);
        request.n_without_prior = trellis->n_bits;
        plan->over_code_bits = siso->plan(siso, config, &request);
        if (!plan->over_code_bits) {
            return false;
        }
        scratch_bytes += plan->over_code_bits->scratch_bytes;
        plan->extrinsics = ll_reserve(config, intake->bits.count, sizeof(ll_row));
    }
    plan->pass_scratch = ll_reserve(config, scratch_bytes, 1);
    return true;
}

static ll_status configure(ll_config *config) {
    static const ll_schedule schedule = {
        .start = start, .iterate = run_pass, .llrs = posteriors_of, .extrinsics = extrinsics_of};
    const ll_code *code = config->partner;
    const ll_trellis *trellis = code->first;
    const size_t n_inputs = trellis->n_inputs * trellis->n_data_steps;
    const size_t n_priors = config->is_asked_for_extrinsic ? ll_trellis_length(trellis) : n_inputs;
    bcjr_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    const ll_siso *siso = plan ? nest_siso(config) : NULL;
    if (!siso || !ll_plan_intake(config, &plan->base.intake, code_bits_of(config, code),
                                 siso->narrowest, siso->automatic)) {
        return LL_BAD_INPUT;
    }
    plan->identity = ll_spaced_rows(config, n_priors, 0, 1, 1);
    plan->input_rows = ll_spaced_rows(config, n_inputs, 0, trellis->n_inputs, trellis->n_bits);
    const ll_decoder_form form = {
        .schedule = &schedule, .data = code->data, .n_rows = n_inputs, .data_rows = plan->identity};
    if (!plan->identity || !plan->input_rows || !plan_passes(config, plan, siso) ||
        !ll_plan_iterations(config, &plan->base, form)) {
        return LL_BAD_INPUT;
    }
    plan->priors = ll_reserve_carried(config, &plan->base, LL_CARRIED_ROWS, n_priors);
    plan->posteriors = ll_reserve(config, n_inputs, sizeof(ll_row));
    return ll_finish_plan(config, &plan->base);
}

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "bcjr",
                                     .summary = "Bit-by-bit decoder of a convolutional code",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC | LL_GIVES_EXTRINSIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .undoes = LL_SINGLE_CODE_ID,
                                     .configure = configure,
                                     .absorb = ll_absorb_llrs,
                                     .digest = ll_decode_tile};

LL_MODULE(&decoder);
