/* Gives the channel the extrinsics of all that it carried, and takes better LLRs back. */
#include "decoders/concatenation.h"

enum {
    INPUT_EVIDENCE = LL_INPUT_SENT + 1
};

const ll_refinement *find_refinement(ll_config *config) {
    const ll_refinement *refinement = config->host->find(config, LL_REFINEMENT_ID);
    const ll_code *code = config->partner;
    const ll_bit_map *map = config->host->find(config, LL_BIT_MAP_ID);
    const bool leads_back = refinement && ll_bits_come_from(map, refinement->bits, code->coded);
    /* An outer code's decoder leaves the refinement to the inner one's. */
    const bool is_innermost = code == config->host->find(config, LL_PARALLEL_CODE_ID) ||
                              code == config->host->find(config, LL_SERIAL_CODE_ID);
    /* It would replace the LLRs that a detector or a soft buffer has made. */
    if (refinement && is_innermost && (config->n_passes > 1 || config->n_transmissions > 1)) {
        config->host->refuse(config, NULL,
                             "the channel gives it new LLRs in each iteration, which cannot be "
                             "combined with those of a loop\nleave \"%s\" out, or do not let the "
                             "channel learn from the decoder",
                             config->n_passes > 1 ? "iterate" : "harq");
        return NULL;
    }
    if (refinement && !leads_back && is_innermost) {
        config->host->refuse(
            config, NULL,
            "the channel wants its extrinsics, but they cannot be mapped back to "
            "it\nbetween the encoder and the channel, use only fixed interleavers, "
            "repetition and rate matching");
    }
    return leads_back ? refinement : NULL;
}

static const uint32_t *list_code_bits(ll_config *config, const ll_port *carried) {
    const ll_code *code = config->partner;
    const ll_bit_map *map = config->host->find(config, LL_BIT_MAP_ID);
    uint32_t *positions = config->host->allocate(config, carried->length, sizeof *positions);
    for (size_t i = 0; positions && i < carried->length; i++) {
        positions[i] = code->sent[ll_trace_bit(map, carried, code->coded, i)];
    }
    return positions;
}

bool plan_refining(ll_config *config, concatenation *c, size_t first_sent) {
    refining_plan *r = &c->refining;
    if (!r->refinement) {
        return true;
    }
    const size_t n_carried = r->refinement->bits->length;
    const size_t n_code_bits = c->base.intake.bits.count;
    size_t scratch_bytes = r->refinement->scratch_bytes;
    r->code_bits = list_code_bits(config, r->refinement->bits);
    r->identity = ll_spaced_rows(config, n_code_bits, 0, 1, 1);
    for (size_t i = first_sent; i < 2; i++) {
        const ll_trellis *trellis = i ? c->code->second : c->code->first;
        const ll_pass_request request = {.size = sizeof request,
                                         .trellis = trellis,
                                         .precision = LL_FLOAT,
                                         .n_exchanged = trellis->n_bits,
                                         .n_exchanged_steps = trellis->n_steps};
        r->passes[i] = c->siso->plan(c->siso, config, &request);
        if (!r->passes[i]) {
            return false;
        }
        scratch_bytes = r->passes[i]->scratch_bytes > scratch_bytes ? r->passes[i]->scratch_bytes
                                                                    : scratch_bytes;
    }
    r->llrs = ll_reserve_carried(config, &c->base, LL_CARRIED_ROWS, n_carried);
    r->extrinsics = ll_reserve(config, n_carried, sizeof(ll_row));
    r->priors = ll_reserve(config, n_code_bits, sizeof(ll_row));
    r->posteriors = ll_reserve(config, n_code_bits, sizeof(ll_row));
    r->scratch = ll_reserve(config, scratch_bytes, 1);
    return r->code_bits && r->identity &&
           config->host->input(config, r->refinement->evidence, UINT32_MAX, LL_ANY_AXES, 0);
}

/* Of every code bit that was sent. */
static void find_posteriors(const ll_decoding *d, const ll_row *first_priors,
                            const ll_row *second_priors) {
    const concatenation *c = concatenation_of(d);
    const refining_plan *r = &c->refining;
    ll_row *priors = memset(ll_memory(d, r->priors), 0, c->base.intake.bits.count * sizeof(ll_row));
    for (size_t i = 0; first_priors && i < c->n_rows; i++) {
        priors[c->code->linked[i]] = first_priors[i];
    }
    interleave(d, second_priors, c->interleaver_rows, priors, c->second_inputs);
    for (size_t i = r->passes[0] ? 0 : 1; i < 2; i++) {
        const size_t first = i * ll_trellis_length(c->code->first);
        const ll_pass_rows rows = {.size = sizeof rows,
                                   .channel = d->group.channel + first,
                                   .order = r->identity,
                                   .prior = priors + first,
                                   .posterior = (ll_row *)ll_memory(d, r->posteriors) + first,
                                   .scale = 1,
                                   .scratch = ll_memory(d, r->scratch)};
        r->passes[i]->run(r->passes[i], &rows);
    }
}

void refine_channel(const ll_decoding *d, size_t iteration, const ll_row *first_priors,
                    const ll_row *second_priors) {
    const refining_plan *r = &concatenation_of(d)->refining;
    const size_t n_carried = r->refinement->bits->length;
    const size_t n_lanes = d->plan->intake.n_lanes;
    const ll_row *posteriors = ll_memory(d, r->posteriors);
    ll_row *llrs = ll_memory(d, r->llrs);
    ll_row *extrinsics = memset(ll_memory(d, r->extrinsics), 0, n_carried * sizeof(ll_row));
    ll_row *channel = d->group.channel;
    if (iteration > 1) {
        find_posteriors(d, first_priors, second_priors);
    }
    for (size_t i = 0; i < n_carried; i++) {
        for (size_t lane = 0; iteration > 1 && lane < n_lanes; lane++) {
            extrinsics[i].real[lane] = posteriors[r->code_bits[i]].real[lane] - llrs[i].real[lane];
        }
        channel[r->code_bits[i]] = (ll_row){{0}};
    }
    const float *evidence = ll_tile_of(d->work->inputs[INPUT_EVIDENCE], d->group.tile);
    const ll_refinement_rows rows = {.size = sizeof rows,
                                     .worker = d->worker,
                                     .first_frame = d->group.first_frame,
                                     .evidence = evidence + d->group.first_lane,
                                     .extrinsics = extrinsics,
                                     .llrs = llrs,
                                     .scratch = ll_memory(d, r->scratch)};
    r->refinement->refine(r->refinement, &rows);
    for (size_t i = 0; i < n_carried; i++) {
        for (size_t lane = 0; lane < n_lanes; lane++) {
            channel[r->code_bits[i]].real[lane] += llrs[i].real[lane];
        }
    }
}
