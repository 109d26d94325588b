#include "decoders/concatenation.h"

#include <linkloom/sdk/quantizer.h>

#include <math.h>

static bool plan_word_length(ll_config *config, concatenation *c) {
    const ll_value *bits = ll_member(config->parameters, "extrinsic_bits");
    if (!bits->present || config->request) {
        return true;
    }
    const ll_quantizer *quantizer = config->host->find(config, LL_QUANTIZER_ID);
    if (!quantizer) {
        config->host->refuse(config, "extrinsic_bits",
                             "extrinsic_bits needs LLRs of a fixed word length\ngive the "
                             "demodulator \"quantize: {bits: 6, fraction: 2}\" or the like");
        return false;
    }
    c->extrinsic_steps_per_unit = ldexpf(1, quantizer->fraction);
    c->extrinsic_top = ldexpf(1, (int)bits->integer - 1) - 1;
    return true;
}

bool plan_concatenation(ll_config *config, concatenation *c, const ll_siso *siso) {
    const ll_exit_request *request = config->request;
    const ll_code *code = c->code = request ? request->code : config->partner;
    c->siso = siso;
    if (!c->siso || !plan_word_length(config, c)) {
        return false;
    }
    c->refining.refinement = request ? NULL : find_refinement(config);
    c->scales = ll_member(config->parameters, "scale");
    bool needs_float = c->extrinsic_top > 0 || c->refining.refinement;
    for (size_t i = 0; i < c->scales->n_items; i++) {
        needs_float |= c->scales->items[i]->real > 1;
    }
    const size_t length = code->permutation->length;
    c->second_inputs = ll_spaced_rows(config, length, ll_trellis_length(code->first),
                                      code->second->n_inputs, code->second->n_bits);
    if (!c->second_inputs || !ll_plan_intake(config, &c->base.intake, code_bits_of(config, code),
                                             needs_float ? LL_FLOAT : c->siso->narrowest,
                                             needs_float ? LL_FLOAT : c->siso->automatic)) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        c->sends_second_inputs |= c->base.intake.is_sent[c->second_inputs[i]];
    }
    return true;
}

bool plan_first_trellis(ll_config *config, concatenation *c, constituent *decoder,
                        const ll_pass_request *request) {
    c->n_rows = request->n_exchanged * request->n_exchanged_steps;
    decoder->order = c->identity = ll_spaced_rows(config, c->n_rows, 0, 1, 1);
    decoder->pass = c->siso->plan(c->siso, config, request);
    return decoder->order && decoder->pass;
}

bool plan_second_trellis(ll_config *config, concatenation *c, constituent *decoder,
                         const ll_pass_request *request) {
    const ll_permutation *permutation = c->code->permutation;
    decoder->first_channel_row = ll_trellis_length(c->code->first);
    decoder->pass = c->siso->plan(c->siso, config, request);
    if (!permutation->order) {
        c->lane_orders = ll_reserve_carried(config, &c->base, LL_CARRIED_RECORDS,
                                            permutation->length * sizeof(uint32_t));
        c->shuffled = ll_reserve(config, 3 * permutation->length, sizeof(ll_row));
        return decoder->pass != NULL;
    }
    uint32_t *order = config->host->allocate(config, permutation->length, sizeof *order);
    for (size_t i = 0; order && i < permutation->length; i++) {
        order[i] = c->interleaver_rows[permutation->order[i]];
    }
    decoder->order = order;
    return decoder->order && decoder->pass;
}

bool plan_iterations(ll_config *config, concatenation *c, ll_decoder_form form) {
    form.data = c->code->data;
    form.n_rows = c->n_rows;
    form.watched = c->interleaver_rows;
    form.quantities = (1U << LL_N_QUANTITIES) - 1;
    form.keeps_lanes = c->refining.refinement != NULL;
    for (size_t i = 0; c->scales->n_items > 1 && i < 2; i++) {
        const ll_pass *pass = c->decoders[i].pass;
        form.keeps_lanes |= !LL_HAS(ll_pass, pass, scales_lanes) || !pass->scales_lanes;
    }
    return form.data_rows && ll_plan_iterations(config, &c->base, form);
}

ll_status finish_concatenation(ll_config *config, concatenation *c) {
    const size_t bytes[] = {c->decoders[0].pass->scratch_bytes, c->decoders[1].pass->scratch_bytes};
    if (c->base.stop.wants_signs >> LL_POSTERIOR_1 & 1 ||
        c->base.stop.wants_values >> LL_POSTERIOR_1 & 1) {
        c->decoders[0].posteriors = ll_reserve(config, c->n_rows, sizeof(ll_row));
    }
    c->lane_scales = ll_reserve(config, LL_LANES, sizeof(float));
    c->pass_scratch = ll_reserve(config, bytes[0] > bytes[1] ? bytes[0] : bytes[1], 1);
    return ll_finish_plan(config, &c->base);
}

/* ---- Frames ---- */

static void permute(const ll_decoding *d, ll_row *plain, const uint32_t *plain_rows,
                    ll_row *interleaved, const uint32_t *interleaved_rows, bool to_interleaved) {
    const concatenation *c = concatenation_of(d);
    const ll_permutation *permutation = c->code->permutation;
    const size_t length = permutation->length;
    const uint32_t *orders = ll_memory(d, c->lane_orders);
    const ll_intake *intake = &c->base.intake;
    for (size_t i = 0; i < length; i++) {
        ll_row *row = &interleaved[interleaved_rows[i]];
        for (size_t lane = 0; orders && lane < intake->n_lanes; lane++) {
            ll_row *other = &plain[plain_rows[orders[lane * length + i]]];
            ll_copy_lane(to_interleaved ? row : other, to_interleaved ? other : row,
                         intake->precision, lane);
        }
        if (!orders) {
            ll_row *other = &plain[plain_rows[permutation->order[i]]];
            *(to_interleaved ? row : other) = *(to_interleaved ? other : row);
        }
    }
}

void interleave(const ll_decoding *d, const ll_row *from, const uint32_t *from_rows, ll_row *to,
                const uint32_t *to_rows) {
    permute(d, (ll_row *)from, from_rows, to, to_rows, true);
}

void deinterleave(const ll_decoding *d, const ll_row *from, const uint32_t *from_rows, ll_row *to,
                  const uint32_t *to_rows) {
    permute(d, to, to_rows, (ll_row *)from, from_rows, false);
}

void start_exchange(const ll_decoding *d) {
    const concatenation *c = concatenation_of(d);
    const ll_permutation *permutation = c->code->permutation;
    uint32_t *orders = ll_memory(d, c->lane_orders);
    for (size_t lane = 0; orders && lane < c->base.intake.n_lanes; lane++) {
        permutation->draw(permutation, d->worker, d->group.first_frame + lane,
                          orders + lane * permutation->length);
    }
    memset(ll_memory(d, c->decoders[1].extrinsics), 0, c->n_rows * sizeof(ll_row));
}

static float scale_of(const concatenation *c, size_t decoder, size_t iteration) {
    const size_t pass = 2 * (iteration - 1) + decoder;
    const size_t last = c->scales->n_items - 1;
    return (float)c->scales->items[pass < last ? pass : last]->real;
}

/* NULL if all lanes have the same. */
static const float *scales_of_lanes(const ll_decoding *d, size_t decoder) {
    const concatenation *c = concatenation_of(d);
    const uint32_t *iterations = ll_lane_iterations(d);
    if (!iterations || c->scales->n_items == 1) {
        return NULL;
    }
    float *scales = ll_memory(d, c->lane_scales);
    for (size_t lane = 0; lane < c->base.intake.n_lanes; lane++) {
        scales[lane] = scale_of(c, decoder, iterations[lane]);
    }
    return scales;
}

ll_pass_rows rows_of_pass(const ll_decoding *d, size_t decoder, size_t iteration) {
    const concatenation *c = concatenation_of(d);
    const constituent *own = &c->decoders[decoder];
    return (ll_pass_rows){.size = sizeof(ll_pass_rows),
                          .channel = d->group.channel + own->first_channel_row,
                          .order = own->order,
                          .prior = ll_memory(d, c->decoders[1 - decoder].extrinsics),
                          .extrinsic = ll_memory(d, own->extrinsics),
                          .posterior = ll_memory(d, own->posteriors),
                          .scale = scale_of(c, decoder, iteration),
                          .scratch = ll_memory(d, c->pass_scratch),
                          .lane_scales = scales_of_lanes(d, decoder)};
}

/* A pass has one order for all lanes. So with one for each frame, it works on permuted copies. */
static void run_on_copies(const ll_decoding *d, const ll_pass *pass, const ll_pass_rows *rows) {
    const concatenation *c = concatenation_of(d);
    const size_t length = c->code->permutation->length;
    ll_row *prior = ll_memory(d, c->shuffled);
    ll_pass_rows copies = *rows;
    copies.order = c->identity;
    copies.prior = prior;
    copies.extrinsic = rows->extrinsic ? prior + length : NULL;
    copies.posterior = rows->posterior ? prior + 2 * length : NULL;
    interleave(d, rows->prior, c->interleaver_rows, prior, c->identity);
    pass->run(pass, &copies);
    if (rows->extrinsic) {
        deinterleave(d, copies.extrinsic, c->identity, rows->extrinsic, c->interleaver_rows);
    }
    if (rows->posterior) {
        deinterleave(d, copies.posterior, c->identity, rows->posterior, c->interleaver_rows);
    }
}

static void shorten_words(const concatenation *c, ll_row *rows) {
    const float steps_per_unit = c->extrinsic_steps_per_unit;
    const float top = c->extrinsic_top;
    for (size_t i = 0; i < c->n_rows; i++) {
        for (size_t lane = 0; lane < ll_row_lanes(LL_FLOAT); lane++) {
            const float steps = rows[i].real[lane] * steps_per_unit;
            const float limited = steps > top ? top : steps < -top ? -top : steps;
            rows[i].real[lane] = ((limited + 0x1.8p23F) - 0x1.8p23F) / steps_per_unit;
        }
    }
}

void run_pass(const ll_decoding *d, size_t decoder, const ll_pass_rows *rows) {
    const concatenation *c = concatenation_of(d);
    const ll_pass *pass = c->decoders[decoder].pass;
    if (rows->order) {
        pass->run(pass, rows);
    } else {
        run_on_copies(d, pass, rows);
    }
    if (rows->extrinsic && c->extrinsic_top > 0) {
        shorten_words(c, rows->extrinsic);
    }
}

const ll_row *exchanged_llrs(const ll_decoding *d, ll_quantity quantity) {
    const constituent *decoder =
        &concatenation_of(d)->decoders[quantity == LL_EXTRINSIC_2 || quantity == LL_POSTERIOR_2];
    const bool is_posterior = quantity == LL_POSTERIOR_1 || quantity == LL_POSTERIOR_2;
    return ll_memory(d, is_posterior ? decoder->posteriors : decoder->extrinsics);
}
