/* The iterations exchange only what the two trellises share. A loop wants the extrinsics of all
 * code bits, so one more SISO pass follows for each trellis that was sent. It changes neither the
 * decisions nor the state from which the iterations go on. */
#include "decoders/concatenation.h"

bool plan_feedback(ll_config *config, concatenation *c, size_t first_sent) {
    feedback_plan *f = &c->feedback;
    if (!config->is_asked_for_extrinsic) {
        return true;
    }
    size_t scratch_bytes = 0;
    for (size_t i = first_sent; i < 2; i++) {
        ll_pass_request request =
            pass_over_code_bits(&c->base.intake, i ? c->code->second : c->code->first);
        request.n_without_prior = request.trellis->n_bits - request.trellis->n_inputs;
        request.keeps_limits &= !c->sends_second_inputs;
        f->passes[i] = c->siso->plan(c->siso, config, &request);
        if (!f->passes[i]) {
            return false;
        }
        if (f->passes[i]->scratch_bytes > scratch_bytes) {
            scratch_bytes = f->passes[i]->scratch_bytes;
        }
    }
    const size_t n_code_bits = c->base.intake.bits.count;
    f->identity = ll_spaced_rows(config, n_code_bits, 0, 1, 1);
    f->priors = ll_reserve(config, n_code_bits, sizeof(ll_row));
    f->extrinsics = ll_reserve(config, n_code_bits, sizeof(ll_row));
    f->scratch = ll_reserve(config, scratch_bytes, 1);
    return f->identity != NULL;
}

ll_row *clear_feedback_priors(const ll_decoding *d) {
    return memset(ll_memory(d, concatenation_of(d)->feedback.priors), 0,
                  d->plan->intake.bits.count * sizeof(ll_row));
}

ll_row *run_feedback_pass(const ll_decoding *d, size_t trellis) {
    const concatenation *c = concatenation_of(d);
    const feedback_plan *f = &c->feedback;
    const size_t first = trellis * ll_trellis_length(c->code->first);
    ll_row *extrinsics = ll_memory(d, f->extrinsics);
    const ll_pass_rows rows = {.size = sizeof rows,
                               .channel = d->group.channel + first,
                               .order = f->identity,
                               .prior = (const ll_row *)ll_memory(d, f->priors) + first,
                               .extrinsic = extrinsics + first,
                               .scale = (float)c->scales->items[c->scales->n_items - 1]->real,
                               .scratch = ll_memory(d, f->scratch)};
    f->passes[trellis]->run(f->passes[trellis], &rows);
    return extrinsics;
}
