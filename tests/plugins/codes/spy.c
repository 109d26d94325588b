#include "plugins/codes/spy.h"

typedef struct record {
    double *llrs, *priors; /* [frame][position] */
} record;

static size_t length;
static record records[N_SPIED_TURNS][N_SPIED_TURNS];

/* Each run has new ones, so that a test can compare two runs. */
static record record_of(size_t frame, turn when) {
    ck_assert(frame < N_SPIED_FRAMES && when.transmission < N_SPIED_TURNS &&
              when.pass < N_SPIED_TURNS);
    record *r = &records[when.transmission][when.pass];
    if (!r->llrs) {
        r->llrs = kept(calloc(N_SPIED_FRAMES * length, sizeof(double)));
        r->priors = kept(calloc(N_SPIED_FRAMES * length, sizeof(double)));
    }
    return (record){r->llrs + frame * length, r->priors + frame * length};
}

const double *spied_llrs(size_t frame, turn when) {
    return record_of(frame, when).llrs;
}

const double *spied_extrinsics(size_t frame, turn when) {
    return record_of(frame, (turn){when.transmission, when.pass + 1}).priors;
}

size_t spied_length(void) {
    return length;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_LLRS, 0, 0);
    if (!data) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_DATA, LL_LLRS, data->length, 0);
    host->input(config, LL_PORT_PRIOR, LL_LLRS, LL_OPTIONAL, 0);
    config->plan = config->parameters;
    length = data->length;
    memset(records, 0, sizeof records);
    return LL_OK;
}

static void process_frame(const ll_value *parameters, const ll_work *work, size_t index) {
    const uint64_t frame = work->first_frame + index;
    const bool is_erased = frame >= (uint64_t)ll_member(parameters, "erased_from")->integer;
    const float drift = (float)ll_member(parameters, "drift")->real;
    const float factor = is_erased ? 0 : 1 + (float)work->pass * drift;
    const float *in = ll_tile_of(work->inputs[0], index / LL_LANES);
    const float *prior = work->inputs[1]->data;
    float *out = ll_tile_of(work->outputs[0], index / LL_LANES);
    const bool is_kept = frame < N_SPIED_FRAMES && work->pass < N_SPIED_TURNS;
    const record r =
        is_kept ? record_of(frame, (turn){work->transmission, work->pass}) : (record){0};
    for (size_t i = 0, at = index % LL_LANES; i < length; i++, at += LL_LANES) {
        out[at] = in[at] * factor;
        if (is_kept) {
            r.llrs[i] = out[at];
            r.priors[i] = prior ? prior[at] : 0;
        }
    }
}

/* It works in lanes, so that it goes on with frames that are done, as real detectors do. */
static ll_status process(ll_worker *worker, const ll_work *work) {
    for (size_t index = 0; index < work->n_tiles * LL_LANES; index++) {
        process_frame(worker->plan, work, index);
    }
    return LL_OK;
}

static const ll_component spy = {
    .size = sizeof(ll_component),
    .kind = "demodulator", /* so that a soft buffer comes after it */
    .type = "spy",
    .summary = "Keeps its LLRs and priors",
    .version = "1",
    .role = LL_ROLE_RECEIVE,
    .layout = LL_LAYOUT_LANES,
    .traits = LL_TAKES_PRIORS,
    .parameters = LL_TABLE(
        LL_PARAMETER(.name = "drift", .type = LL_REAL, .preset = "0",
                     .help = "Of the LLRs, from pass to pass."),
        LL_PARAMETER(.name = "erased_from", .preset = "1e9", .help = "The first such frame.")),
    .follows = LL_NAMES("demodulator"),
    .configure = configure,
    .process = process};

void add_spy(void) {
    add_component(&spy);
}
