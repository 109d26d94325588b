#include "spreaders/signatures.h"

typedef struct repeater {
    ll_signatures offered;
    const ll_component *spreader;
    const void *plan; /* a copy of the spreader's, in which `sent` is a replica */
    const transmission *sent;
    size_t phases_at; /* in the state: where a spreader's second output goes, to be ignored */
} repeater;

const void *plan_behind(const ll_signatures *signatures) {
    return ((const repeater *)signatures)->plan;
}

/* The host's services take only the caller's own worker, so that is lent to the spreader. Gives
 * what to put back afterwards. */
static ll_worker lend_worker(const repeater *own, ll_worker *caller, void *state) {
    const ll_worker before = *caller;
    caller->plan = own->plan;
    caller->state = state;
    return before;
}

static ll_status open_repeater(const ll_signatures *signatures, ll_worker *caller, void *state) {
    const repeater *own = (const repeater *)signatures;
    const ll_worker before = lend_worker(own, caller, state);
    const ll_status status =
        own->spreader->create_worker ? own->spreader->create_worker(caller) : LL_OK;
    *caller = before;
    return status;
}

static void close_repeater(const ll_signatures *signatures, ll_worker *caller, void *state) {
    const repeater *own = (const repeater *)signatures;
    const ll_worker before = lend_worker(own, caller, state);
    if (own->spreader->destroy_worker) {
        own->spreader->destroy_worker(caller);
    }
    *caller = before;
}

static void repeat(const ll_signatures *signatures, ll_worker *caller, void *state,
                   uint64_t first_frame, const ll_buffer *symbols, size_t block, void *samples) {
    const repeater *own = (const repeater *)signatures;
    const size_t length = own->sent->waveform.samples_per_block;
    const ll_buffer sent = {sizeof sent, samples, block * length, length, 0};
    const ll_buffer phases = {sizeof phases, (slice *)state + own->phases_at, block, 1, 0};
    const ll_buffer *const inputs[] = {symbols, symbols};
    const ll_buffer *const outputs[] = {&sent, &phases};
    const ll_work work = {.size = sizeof work,
                          .first_frame = first_frame,
                          .n_frames = LL_LANES,
                          .n_tiles = 1,
                          .inputs = inputs,
                          .outputs = outputs};
    const ll_worker before = lend_worker(own, caller, state);
    own->spreader->process(caller, &work);
    *caller = before;
}

ll_status offer_signatures(ll_config *config, const ll_component *spreader, size_t plan_bytes,
                           const transmission *sent, ll_signatures facts) {
    repeater *own = config->host->allocate(config, 1, sizeof *own);
    char *plan = config->host->allocate(config, 1, plan_bytes);
    if (!own || !plan) {
        return LL_BAD_INPUT;
    }
    memcpy(plan, config->plan, plan_bytes);
    transmission *replica = (void *)(plan + ((const char *)sent - (const char *)config->plan));
    replica->is_replica = true;
    *own = (repeater){facts, spreader, plan, replica, config->state_bytes / sizeof(slice) + 1};
    own->offered.size = sizeof facts;
    own->offered.state_bytes = (own->phases_at + 2 * sent->n_users) * sizeof(slice);
    own->offered.n_symbols = sent->n_symbols;
    own->offered.symbol_width = sent->symbol_width;
    own->offered.open = open_repeater;
    own->offered.close = close_repeater;
    own->offered.repeat = repeat;
    config->host->offer(config, LL_SIGNATURES_ID, &own->offered);
    return LL_OK;
}
