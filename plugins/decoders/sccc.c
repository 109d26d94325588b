/* The decoder of a serial concatenation, after Benedetto, Divsalar, Montorsi and Pollara. The outer
 * code's bits are interleaved, and are the inner encoder's inputs. So the inner decoder gives
 * extrinsics on its inputs, and the outer one on all its code bits. The output is the outer
 * decoder's a-posteriori LLRs. */
#include "decoders/concatenation.h"

static const ll_parameter *const parameters[] = {CONCATENATION_PARAMETERS, NULL};

/* In the order in which they run. The outer code is the first trellis. */
enum {
    INNER,
    OUTER
};

/* ---- The schedule ---- */

/* Punctured outer bits never reach the inner decoder, so their LLRs stay 0. */
static void resume(const ll_decoding *d) {
    const concatenation *c = concatenation_of(d);
    memset(ll_memory(d, c->decoders[INNER].extrinsics), 0, c->n_rows * sizeof(ll_row));
}

static void start(const ll_decoding *d) {
    start_exchange(d);
    resume(d);
}

static uint64_t iterate(const ll_decoding *d, ll_iteration iteration) {
    if (concatenation_of(d)->refining.refinement) {
        refine_channel(d, iteration.number, NULL, exchanged_llrs(d, LL_EXTRINSIC_2));
    }

    /* The inner decoder sees the channel, and the outer one's extrinsics, interleaved. */
    ll_pass_rows inner = rows_of_pass(d, INNER, iteration.number);
    inner.posterior = iteration.may_stop ? inner.posterior : NULL;
    run_pass(d, INNER, &inner);

    /* The outer decoder sees only the inner one's extrinsics. */
    ll_pass_rows outer = rows_of_pass(d, OUTER, iteration.number);
    outer.extrinsic = iteration.is_last ? NULL : outer.extrinsic;
    outer.posterior = iteration.needs_decisions ? outer.posterior : NULL;
    run_pass(d, OUTER, &outer);
    return 0;
}

/* Only the inner code's bits are sent. Of its inputs, the outer decoder has told as well. */
static ll_row *extrinsics_of(const ll_decoding *d) {
    const concatenation *c = concatenation_of(d);
    const uint32_t *inputs = c->second_inputs;
    ll_row *priors = clear_feedback_priors(d);
    interleave(d, exchanged_llrs(d, LL_EXTRINSIC_2), c->interleaver_rows, priors, inputs);
    ll_row *extrinsics = run_feedback_pass(d, 1);
    d->plan->intake.kernels->add(extrinsics, inputs, extrinsics, inputs, priors, inputs,
                                 c->code->permutation->length);
    return extrinsics;
}

static const ll_schedule schedule = {.start = start,
                                     .iterate = iterate,
                                     .llrs = exchanged_llrs,
                                     .extrinsics = extrinsics_of,
                                     .resume = resume};

/* ---- The plan. The decoders exchange a row for each code bit of the outer trellis. ---- */

static bool plan_passes(ll_config *config, concatenation *c) {
    const ll_code *code = c->code;
    const ll_pass_request outer = pass_over_code_bits(&c->base.intake, code->first);
    ll_pass_request inner =
        pass_over_inputs(&c->base.intake, code->second, code->second->n_data_steps);
    inner.extrinsic_holds_channel = true;
    c->decoders[INNER].name = "inner decoder";
    c->decoders[OUTER].name = "outer decoder";
    c->interleaver_rows = code->linked;
    return plan_first_trellis(config, c, &c->decoders[OUTER], &outer) &&
           plan_second_trellis(config, c, &c->decoders[INNER], &inner);
}

static ll_status configure(ll_config *config) {
    concatenation *c = config->host->allocate(config, 1, sizeof *c);
    if (!c || !plan_concatenation(config, c, nest_siso(config)) || !plan_passes(config, c)) {
        return LL_BAD_INPUT;
    }
    const ll_trellis *outer = c->code->first;
    const ll_decoder_form form = {.schedule = &schedule,
                                  .data_rows = ll_spaced_rows(config, c->code->data->length, 0,
                                                              outer->n_inputs, outer->n_bits),
                                  .n_watched = c->code->permutation->length,
                                  .is_systematic = c->sends_second_inputs};
    if (!plan_iterations(config, c, form) || !plan_refining(config, c, 1) ||
        !plan_feedback(config, c, 1)) {
        return LL_BAD_INPUT;
    }
    c->decoders[INNER].extrinsics = ll_reserve(config, c->n_rows, sizeof(ll_row));
    c->decoders[OUTER].extrinsics =
        ll_reserve_carried(config, &c->base, LL_CARRIED_ROWS, c->n_rows);
    c->decoders[OUTER].posteriors = ll_reserve(config, c->n_rows, sizeof(ll_row));
    const ll_status status = finish_concatenation(config, c);
    return config->request ? offer_exit_probe(config, c) : status;
}

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "sccc",
                                     .summary = "Iterative decoder of two codes in series",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC | LL_GIVES_EXTRINSIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .offers = LL_EXIT_ID,
                                     .undoes = LL_SERIAL_CODE_ID,
                                     .configure = configure,
                                     .absorb = ll_absorb_llrs,
                                     .digest = ll_decode_tile};

LL_MODULE(&decoder);
