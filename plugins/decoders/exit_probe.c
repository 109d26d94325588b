/* Lets "linkloom exit" run each decoder of a concatenation on priors of its own making. */
#include "decoders/concatenation.h"
#include "encoders/registers.h"

typedef struct probe_plan {
    ll_exit_probe probe;
    const concatenation *c;
    circulation circulations[LL_MAX_TRELLIS_INPUTS];
    ll_region cells, planes; /* for encoding the data again */
} probe_plan;

static void load(const ll_exit_probe *probe, const ll_worker *worker, const float *llrs,
                 const uint64_t *data, uint64_t *exchanged) {
    const probe_plan *plan = (const probe_plan *)probe;
    const ll_code *code = plan->c->code;
    const ll_trellis *first = code->first;
    const ll_decoding d = {.worker = worker};
    uint64_t *planes = ll_memory(&d, plan->planes);
    ll_take_in(&plan->c->base.intake, worker, llrs, 0, code->coded->length);
    run_registers(first, plan->circulations, data, ll_memory(&d, plan->cells), planes);
    for (size_t i = 0; i < probe->n_exchanged; i++) {
        const size_t bit = code->linked[i];
        exchanged[i] = planes[bit % first->n_bits * first->n_steps + bit / first->n_bits];
    }
}

static ll_decoding decoding_of(const ll_exit_probe *probe, const ll_exit_frames *frames) {
    const concatenation *c = ((const probe_plan *)probe)->c;
    return ll_decoding_of(&c->base, frames->worker, frames->work, frames->group);
}

static void start(const ll_exit_probe *probe, const ll_exit_frames *frames) {
    const ll_decoding d = decoding_of(probe, frames);
    d.plan->form.schedule->start(&d);
}

static void run(const ll_exit_probe *probe, const ll_exit_frames *frames, size_t decoder,
                size_t iteration, ll_row *llrs) {
    const ll_decoding d = decoding_of(probe, frames);
    const concatenation *c = concatenation_of(&d);
    const ll_row_kernels *kernels = c->base.intake.kernels;
    ll_pass_rows rows = rows_of_pass(&d, decoder, iteration);
    rows.posterior = NULL;
    kernels->copy((ll_row *)rows.prior, c->interleaver_rows, llrs, c->identity, probe->n_exchanged);
    run_pass(&d, decoder, &rows);
    kernels->copy(llrs, c->identity, rows.extrinsic, c->interleaver_rows, probe->n_exchanged);
}

ll_status offer_exit_probe(ll_config *config, const concatenation *c) {
    const ll_trellis *first = c->code->first;
    const char *siso = ll_member(config->parameters, "siso")->text;
    const ll_value *window = ll_member(config->parameters, "window");
    const bool is_exact =
        (strcmp(siso, "log-map") == 0 || strcmp(siso, "map") == 0) && !(window && window->present);
    probe_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    plan->c = c;
    for (size_t i = 0; first->termination == LL_ENDS_AT_START && i < first->n_inputs; i++) {
        (void)find_circulation(first, i, &plan->circulations[i]); /* the encoder has checked */
    }
    plan->cells = ll_reserve(config, LL_MAX_TRELLIS_MEMORY + first->n_steps, sizeof(uint64_t));
    plan->planes = ll_reserve(config, ll_trellis_length(first), sizeof(uint64_t));
    plan->probe = (ll_exit_probe){.size = sizeof plan->probe,
                                  .names = {c->decoders[0].name, c->decoders[1].name},
                                  .n_exchanged = c->code->permutation->length,
                                  .n_iterations = c->base.n_iterations,
                                  .is_approximate = !is_exact,
                                  .state_bytes = config->state_bytes,
                                  .scratch_bytes = config->scratch_bytes,
                                  .load = load,
                                  .start = start,
                                  .run = run};
    config->host->offer(config, LL_EXIT_ID, &plan->probe);
    return LL_OK;
}
