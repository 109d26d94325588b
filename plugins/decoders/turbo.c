/* The turbo decoder of Berrou, Glavieux and Thitimajshima. Two encoders have seen the same data,
 * the second through an interleaver. Each has a SISO decoder, whose extrinsic LLRs are the other's
 * priors. The output is the second decoder's a-posteriori LLRs. */
#include "decoders/turbo_hardware.h"

static const ll_parameter *const parameters[] = {CONCATENATION_PARAMETERS,
                                                 TURBO_HARDWARE_PARAMETERS, NULL};

enum {
    FIRST,
    SECOND
};

typedef struct turbo_plan {
    concatenation c;
    /* For a fixed interleaver: the systematic bits' channel rows, in its order. */
    const uint32_t *interleaved_systematic;
    /* True if hard decisions come straight from the second pass, which saves a sweep. They and the
     * tie bits are then in interleaved order. */
    bool decides_in_pass;
    ll_region sums; /* for a stop rule: the systematic LLRs plus the first decoder's extrinsics */
    /* In a loop, if both encoders' systematic bits are sent: their LLRs, in the data's order. */
    ll_region systematic[2];
    turbo_hardware hardware;
} turbo_plan;

static const turbo_plan *plan_of(const ll_decoding *d) {
    return (const turbo_plan *)d->plan;
}

/* ---- The schedule ---- */

/* Some standards send systematic bits of the second encoder too. Their LLRs join the first's. */
static void add_second_systematic_bits(const ll_decoding *d) {
    const concatenation *c = concatenation_of(d);
    const uint32_t *first = c->code->linked;
    const bool *is_sent = c->base.intake.is_sent;
    ll_row *channel = d->group.channel;
    for (size_t i = 0; i < c->n_rows; i++) { /* rows that were not sent still hold earlier sums */
        const ll_row nothing = {{0}};
        channel[first[i]] = is_sent[first[i]] ? channel[first[i]] : nothing;
        channel[c->second_inputs[i]] =
            is_sent[c->second_inputs[i]] ? channel[c->second_inputs[i]] : nothing;
    }
    ll_row *second = ll_memory(d, c->decoders[SECOND].posteriors); /* it is free until a pass */
    deinterleave(d, channel, c->second_inputs, second, c->identity);
    if (d->plan->gives_extrinsics) {
        c->base.intake.kernels->copy(ll_memory(d, plan_of(d)->systematic[FIRST]), c->identity,
                                     channel, first, c->n_rows);
        memcpy(ll_memory(d, plan_of(d)->systematic[SECOND]), second, c->n_rows * sizeof(ll_row));
    }
    c->base.intake.kernels->add(channel, first, channel, first, second, c->identity, c->n_rows);
}

/* The systematic bits are sent once, and both decoders see their LLRs. */
static void share_systematic_bits(const ll_decoding *d) {
    const turbo_plan *plan = plan_of(d);
    const concatenation *c = &plan->c;
    ll_row *channel = d->group.channel;
    if (c->sends_second_inputs) {
        add_second_systematic_bits(d);
    }
    if (plan->interleaved_systematic) {
        c->base.intake.kernels->copy(channel, c->second_inputs, channel,
                                     plan->interleaved_systematic, c->n_rows);
    } else {
        interleave(d, channel, c->code->linked, channel, c->second_inputs);
    }
}

/* Readies new LLRs of the channel. The extrinsics stay as they are. */
static void resume(const ll_decoding *d) {
    const turbo_plan *plan = plan_of(d);
    if (!plan->c.refining.refinement) {
        share_systematic_bits(d);
    }
    if (plan->hardware.words.llr_bits) {
        start_words(d, &plan->hardware);
    }
    if (plan->decides_in_pass) {
        const size_t count = plan->c.n_rows;
        const uint32_t *order = plan->c.decoders[SECOND].order;
        uint64_t *tie_bits = ll_memory(d, d->plan->tie_bits);
        const uint64_t *drawn =
            memcpy(ll_memory(d, d->plan->decided), tie_bits, count * sizeof *tie_bits);
        for (size_t i = 0; i < count; i++) {
            tie_bits[i] = drawn[order[i]];
        }
    }
}

static void start(const ll_decoding *d) {
    start_exchange(d);
    resume(d);
}

static uint64_t iterate(const ll_decoding *d, ll_iteration iteration) {
    const turbo_plan *plan = plan_of(d);
    const bool is_traced = plan->hardware.words.tracer != NULL;
    iteration.is_last &= !is_traced;
    iteration.needs_decisions |= is_traced;
    if (plan->c.refining.refinement) {
        refine_channel(d, iteration.number, exchanged_llrs(d, LL_EXTRINSIC_2),
                       exchanged_llrs(d, LL_EXTRINSIC_1));
        share_systematic_bits(d);
    }

    /* The first decoder, in the data's own order. */
    ll_pass_rows first = rows_of_pass(d, FIRST, iteration.number);
    first.posterior = iteration.may_stop ? first.posterior : NULL;
    run_pass(d, FIRST, &first);
    if (is_traced) {
        record_pass(d, &plan->hardware, FIRST);
    }

    /* The second decoder, through the interleaver. */
    ll_pass_rows second = rows_of_pass(d, SECOND, iteration.number);
    second.extrinsic = iteration.is_last ? NULL : second.extrinsic;
    second.posterior =
        iteration.needs_decisions && !plan->decides_in_pass ? second.posterior : NULL;
    if (iteration.needs_decisions && plan->decides_in_pass) {
        second.coins = ll_memory(d, d->plan->tie_bits);
        second.input_signs = ll_memory(d, d->plan->stop.signs[LL_CHANNEL_AND_EXTRINSIC_1]);
        second.posterior_signs = ll_memory(d, d->plan->stop.signs[LL_POSTERIOR_2]);
    }
    run_pass(d, SECOND, &second);
    if (is_traced) {
        record_pass(d, &plan->hardware, SECOND);
    }
    return 0;
}

static const ll_row *llrs_of(const ll_decoding *d, ll_quantity quantity) {
    const turbo_plan *plan = plan_of(d);
    if (plan->decides_in_pass) {
        return NULL;
    }
    const ll_row *llrs = exchanged_llrs(d, quantity);
    if (quantity != LL_CHANNEL_AND_EXTRINSIC_1) {
        return llrs;
    }
    ll_row *sums = ll_memory(d, plan->sums);
    d->plan->intake.kernels->add(sums, plan->c.identity, llrs, plan->c.identity, d->group.channel,
                                 plan->c.code->linked, d->plan->form.n_watched);
    return sums;
}

static void deinterleave_decisions(const ll_decoding *d, uint64_t *bits) {
    const concatenation *c = concatenation_of(d);
    const uint32_t *order = c->decoders[SECOND].order;
    const uint64_t *signs = ll_memory(d, d->plan->stop.signs[LL_POSTERIOR_2]);
    for (size_t i = 0, count = c->n_rows; i < count; i++) {
        bits[order[i]] = signs[i];
    }
}

/* A parity bit's extrinsic comes from its own trellis. A systematic bit's is the sum of both. */
static ll_row *extrinsics_of(const ll_decoding *d) {
    const turbo_plan *plan = plan_of(d);
    const concatenation *c = &plan->c;
    const ll_row_kernels *kernels = d->plan->intake.kernels;
    const uint32_t *first = c->code->linked;
    ll_row *priors = clear_feedback_priors(d);
    kernels->copy(priors, first, exchanged_llrs(d, LL_EXTRINSIC_2), c->identity, c->n_rows);
    ll_row *extrinsics = run_feedback_pass(d, FIRST);
    interleave(d, extrinsics, first, priors, c->second_inputs);
    run_feedback_pass(d, SECOND);

    ll_row *spare = priors;
    deinterleave(d, extrinsics, c->second_inputs, spare, c->identity);
    kernels->add(extrinsics, first, extrinsics, first, spare, c->identity, c->n_rows);
    if (c->sends_second_inputs) { /* each of a bit's two copies tells of the other */
        kernels->add(spare, c->identity, extrinsics, first, ll_memory(d, plan->systematic[FIRST]),
                     c->identity, c->n_rows);
        interleave(d, spare, c->identity, extrinsics, c->second_inputs);
        kernels->add(extrinsics, first, extrinsics, first, ll_memory(d, plan->systematic[SECOND]),
                     c->identity, c->n_rows);
    }
    return extrinsics;
}

static const ll_schedule schedule = {.start = start,
                                     .iterate = iterate,
                                     .llrs = llrs_of,
                                     .decide = deinterleave_decisions,
                                     .extrinsics = extrinsics_of,
                                     .resume = resume};

/* ---- The plan. The decoders exchange a row for each input of the interleaver. ---- */

static bool plan_passes(ll_config *config, turbo_plan *plan) {
    concatenation *c = &plan->c;
    const ll_code *code = c->code;
    const ll_permutation *permutation = code->permutation;
    ll_pass_request requests[] = {
        pass_over_inputs(&c->base.intake, code->first, permutation->length),
        pass_over_inputs(&c->base.intake, code->second, code->second->n_data_steps)};
    requests[FIRST].keeps_limits &= !c->sends_second_inputs;
    requests[SECOND].keeps_limits &= !c->sends_second_inputs;
    c->decoders[FIRST].name = "decoder 1";
    c->decoders[SECOND].name = "decoder 2";
    if (!plan_first_trellis(config, c, &c->decoders[FIRST], &requests[FIRST])) {
        return false;
    }
    c->interleaver_rows = c->identity;
    uint32_t *rows =
        permutation->order ? config->host->allocate(config, c->n_rows, sizeof *rows) : NULL;
    for (size_t i = 0; rows && i < c->n_rows; i++) {
        rows[i] = code->linked[permutation->order[i]];
    }
    plan->interleaved_systematic = rows;
    return plan_second_trellis(config, c, &c->decoders[SECOND], &requests[SECOND]);
}

static void plan_memory(ll_config *config, turbo_plan *plan) {
    concatenation *c = &plan->c;
    constituent *second = &c->decoders[SECOND];
    ll_stop_plan *stop = &c->base.stop;
    const uint32_t from_pass = 1U << LL_CHANNEL_AND_EXTRINSIC_1 | 1U << LL_POSTERIOR_2;
    plan->decides_in_pass = !config->request && second->order && second->pass->gives_signs &&
                            c->code->data->length == c->n_rows && !c->base.gives_llrs &&
                            !stop->wants_values && !(stop->wants_signs & ~from_pass);
    const uint32_t wanted = plan->decides_in_pass ? 0 : stop->wants_signs | stop->wants_values;
    stop->wants_signs |= plan->decides_in_pass ? from_pass : 0;
    if (wanted >> LL_CHANNEL_AND_EXTRINSIC_1 & 1) {
        plan->sums = ll_reserve(config, c->n_rows, sizeof(ll_row));
    }
    if (!plan->decides_in_pass || c->sends_second_inputs) {
        second->posteriors = ll_reserve(config, c->n_rows, sizeof(ll_row));
    }
    for (size_t i = 0; c->sends_second_inputs && c->base.gives_extrinsics && i < 2; i++) {
        plan->systematic[i] = ll_reserve_carried(config, &c->base, LL_CARRIED_ROWS, c->n_rows);
    }
    /* Each pass overwrites its priors, which spares the cache, unless they are needed later. */
    const bool keeps_both = c->refining.refinement ||
                            wanted & (1U << LL_EXTRINSIC_1 | 1U << LL_CHANNEL_AND_EXTRINSIC_1);
    second->extrinsics = ll_reserve_carried(config, &c->base, LL_CARRIED_ROWS, c->n_rows);
    c->decoders[FIRST].extrinsics =
        keeps_both ? ll_reserve(config, c->n_rows, sizeof(ll_row)) : second->extrinsics;
}

static ll_status configure(ll_config *config) {
    turbo_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan || !plan_concatenation(config, &plan->c, choose_siso(config, &plan->hardware)) ||
        !plan_passes(config, plan) || !finish_hardware(config, &plan->c, &plan->hardware)) {
        return LL_BAD_INPUT;
    }
    concatenation *c = &plan->c;
    ll_decoder_form form = {.schedule = &schedule,
                            .data_rows = c->identity,
                            .n_watched = c->code->data->length,
                            .is_systematic = c->sends_second_inputs};
    for (size_t i = 0; i < form.n_watched; i++) {
        form.is_systematic |= c->base.intake.is_sent[c->code->linked[i]];
    }
    if (!plan_iterations(config, c, form) || !plan_refining(config, c, FIRST) ||
        !plan_feedback(config, c, FIRST)) {
        return LL_BAD_INPUT;
    }
    plan_memory(config, plan);
    const ll_status status = finish_concatenation(config, c);
    return config->request ? offer_exit_probe(config, c) : status;
}

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "turbo",
                                     .summary = "Iterative decoder of two codes in parallel",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC | LL_GIVES_EXTRINSIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .offers = LL_EXIT_ID,
                                     .undoes = LL_PARALLEL_CODE_ID,
                                     .configure = configure,
                                     .absorb = ll_absorb_llrs,
                                     .digest = ll_decode_tile};

LL_MODULE(&decoder);
