#include "decoders/turbo_hardware.h"

enum {
    SPARE_EXTRINSIC_BITS = 2 /* beyond the channel's, unless the user says otherwise */
};

/* ---- The plan ---- */

static bool plan_words(ll_config *config, turbo_hardware *h) {
    const ll_value *extrinsic_bits = ll_member(config->parameters, "extrinsic_bits");
    const ll_value *scales = ll_member(config->parameters, "scale");
    fixed_point *f = &h->words;
    bool ok = plan_fixed_point(config, "metric_bits", f) &&
              (!extrinsic_bits->present || check_word_length(config, "extrinsic_bits", "extrinsics",
                                                             (int)extrinsic_bits->integer));
    for (size_t i = 0; ok && i < scales->n_items; i++) {
        ok = check_scale(config, "scale", scales->items[i]->real);
    }
    if (!ok) {
        return false;
    }
    if (h->windows.arithmetic.is_corrected && f->fraction > MAX_LOG_MAP_FRACTION) {
        config->host->refuse(config, "metric_bits",
                             "in fixed point, log-map takes LLRs with a fraction of at most %d "
                             "bits\ngive the demodulator's \"quantize\" fewer, or use max-log-map",
                             MAX_LOG_MAP_FRACTION);
        return false;
    }
    const int usual_bits = f->llr_bits + SPARE_EXTRINSIC_BITS;
    h->metric_bits = (int)ll_member(config->parameters, "metric_bits")->integer;
    h->extrinsic_bits = extrinsic_bits->present      ? (int)extrinsic_bits->integer
                        : usual_bits < MAX_WORD_BITS ? usual_bits
                                                     : MAX_WORD_BITS;
    use_words(&h->windows.arithmetic, f, h->metric_bits, h->extrinsic_bits);
    h->windows.keeps_metrics = f->tracer && f->tracer->keeps_details;
    config->host->note(config, "in fixed point, with LLRs of %d bits and extrinsics of %d",
                       f->llr_bits, h->extrinsic_bits);
    return true;
}

const ll_siso *choose_siso(ll_config *config, turbo_hardware *h) {
    const ll_host *host = config->host;
    const ll_value *window = ll_member(config->parameters, "window");
    const ll_value *training = ll_member(config->parameters, "training");
    const bool has_words = ll_member(config->parameters, "metric_bits")->present;
    if (training->present && !window->present) {
        host->refuse(config, "training", "training needs sliding windows\nadd \"window: 32\"");
        return NULL;
    }
    const ll_siso *named = nest_siso(config);
    if (!named || (!has_words && !window->present)) {
        return named;
    }
    const char *parameter = has_words ? "metric_bits" : "window";
    const char *name = ll_member(config->parameters, "siso")->text;
    const bool is_corrected = strcmp(name, "log-map") == 0;
    if (!is_corrected && strcmp(name, "max-log-map") != 0) {
        host->refuse(config, parameter,
                     "the siso \"%s\" cannot work with \"%s\"\nuse max-log-map or log-map", name,
                     parameter);
        return NULL;
    }
    /* Those would run further passes, over the whole trellis. */
    if (!has_words &&
        (config->is_asked_for_extrinsic || (!config->request && find_refinement(config)))) {
        host->refuse(config, "window",
                     "with windows, it gives no extrinsics to %s\nleave \"window\" out",
                     config->is_asked_for_extrinsic ? "the loop \"iterate\""
                                                    : "a channel that estimates its state");
        return NULL;
    }
    h->windows = (window_siso){
        .window = window->present ? (size_t)window->integer : 0,
        .training = window->present ? (size_t)(training->present ? training : window)->integer : 0,
        .arithmetic = {.metric_limit = 1e30F,
                       .extrinsic_limit = ll_soft_format_of(LL_FLOAT).extrinsic_limit,
                       .is_corrected = is_corrected}};
    return !has_words || plan_words(config, h) ? open_window_siso(&h->windows) : NULL;
}

static void describe_pass(turbo_hardware *h, size_t decoder, const ll_trellis *trellis,
                          size_t n_exchanged) {
    static const char *const names[2][4] = {{"channel_1", "alpha_1", "beta_1", "extrinsic_1"},
                                            {"channel_2", "alpha_2", "beta_2", "extrinsic_2"}};
    static const char *const metrics[] = {
        "the forward metrics before each step, by step and state",
        "the backward metrics after each step, by step and state"};
    const fixed_point *f = &h->words;
    struct pass_traces *t = &h->passes[decoder];
    t->channel = llr_trace(f, names[decoder][0],
                           "the systematic and parity LLRs of each step, with the tail",
                           LL_TRACE_RESULT, f->llr_bits, trellis->n_steps);
    t->channel.width = trellis->n_bits;
    for (size_t i = ALPHA; i <= BETA; i++) {
        t->metrics[i] = llr_trace(f, names[decoder][1 + i], metrics[i], LL_TRACE_DETAIL,
                                  h->metric_bits, n_exchanged);
        t->metrics[i].width = (size_t)1 << trellis->memory[0];
        t->metrics[i].is_unsigned = true;
    }
    t->extrinsic = llr_trace(f, names[decoder][3], "the scaled extrinsics, in the data's order",
                             LL_TRACE_DETAIL, h->extrinsic_bits, n_exchanged);
}

/* Two paths differ by at most two metrics and all LLRs of a step. Each min* takes a little off. */
static double largest_posterior(const turbo_hardware *h, const ll_trellis *trellis) {
    const pass_arithmetic *a = &h->windows.arithmetic;
    const size_t n_merges = ((size_t)1 << trellis->memory[0]) - 1;
    return (double)(2 * a->metric_limit + a->extrinsic_limit +
                    (float)trellis->n_bits * word_limit(&h->words, h->words.llr_bits) +
                    (float)(n_merges * a->n_thresholds) * a->step);
}

bool finish_hardware(ll_config *config, concatenation *c, turbo_hardware *h) {
    const fixed_point *f = &h->words;
    if (!f->llr_bits) {
        return true;
    }
    if (c->refining.refinement) {
        config->host->refuse(config, "metric_bits",
                             "in fixed point, it gives no extrinsics to a stage that refines its "
                             "LLRs\nleave \"metric_bits\" out");
        return false;
    }
    c->extrinsic_top = 0; /* the pass itself makes words of them */
    describe_pass(h, 0, c->code->first, c->n_rows);
    describe_pass(h, 1, c->code->second, c->n_rows);
    h->interleaver =
        table_trace("interleaver", "the data bit at each step of decoder 2", c->n_rows, c->n_rows);
    h->interleaver.kind = c->code->permutation->order ? LL_TRACE_TABLE : LL_TRACE_RESULT;
    h->posterior =
        llr_trace(f, "posterior", "the a-posteriori LLRs of decoder 2, in the data's order",
                  LL_TRACE_RESULT, bits_for(f, largest_posterior(h, c->code->second)), c->n_rows);
    return true;
}

/* ---- Frames ---- */

static void record_inputs(const ll_decoding *d, const turbo_hardware *h) {
    const concatenation *c = concatenation_of(d);
    const uint32_t *orders = ll_memory(d, c->lane_orders);
    for (size_t lane = 0; lane < d->plan->intake.n_lanes; lane++) {
        int32_t *words = record_lane(d, &h->words, &h->interleaver, lane);
        if (words) {
            memcpy(words, orders ? orders + lane * c->n_rows : c->code->permutation->order,
                   c->n_rows * sizeof *words);
        }
    }
    for (size_t i = 0; i < 2; i++) {
        record_rows(d, &h->words, &h->passes[i].channel,
                    d->group.channel + c->decoders[i].first_channel_row, SIZE_MAX, NULL);
    }
}

void start_words(const ll_decoding *d, const turbo_hardware *h) {
    fit_to_words(&h->words, h->words.llr_bits, d->group.channel, d->plan->intake.bits.count);
    decide_ties_by_sign_bit(d);
    if (h->words.tracer) {
        record_inputs(d, h);
    }
}

void record_pass(const ll_decoding *d, const turbo_hardware *h, size_t decoder) {
    const concatenation *c = concatenation_of(d);
    const constituent *own = &c->decoders[decoder];
    const struct pass_traces *t = &h->passes[decoder];
    for (size_t i = ALPHA; h->windows.keeps_metrics && i <= BETA; i++) {
        record_rows(d, &h->words, &t->metrics[i],
                    window_metrics(own->pass, ll_memory(d, c->pass_scratch), (metric_direction)i),
                    SIZE_MAX, NULL);
    }
    record_rows(d, &h->words, &t->extrinsic, ll_memory(d, own->extrinsics), c->n_rows, NULL);
    if (decoder == 1) {
        record_rows(d, &h->words, &h->posterior, ll_memory(d, own->posteriors), c->n_rows, NULL);
        record_iteration(d, &h->words);
    }
}
