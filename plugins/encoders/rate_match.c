/* LTE's rate matching, 3GPP TS 36.212 5.1.4: for one turbo code block, or for the tail-biting
 * convolutional code. The coded bits go into a circular buffer, which is read round and round until
 * enough are sent. */
#include "encoders/circular_buffer.h"
#include "encoders/received.h"

#include <linkloom/sdk/code.h>
#include <linkloom/sdk/lanes.h>
#include <linkloom/sdk/refinement.h>

#define LL_KERNELS "encoders/repetition_kernel.h"
#include <linkloom/sdk/each_isa.h>

enum {
    N_TAIL_STEPS = 3,
    N_TAIL_BITS = 12
};

static const char extension_id[] = "linkloom.rate-match/1";

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "standard", .type = LL_CHOICE, .preset = "lte", .choices = LL_NAMES("lte"),
                 .help = "The circular buffer of TS 36.212."),
    LL_PARAMETER(.name = "bits", .flags = LL_REQUIRED, .min = 1, .max = 1e8,
                 .help = "Bits to send (E). Fewer than the code has puncture it; more repeat it."),
    LL_PARAMETER(.name = "rv", .preset = "0", .min = 0, .max = 3,
                 .help = "The redundancy version: where in a turbo code's buffer to start."),
    LL_PARAMETER(.name = "fillers", .min = 0, .max = LL_MAX_FRAME_BITS,
                 .help = "None unless given. So many of the turbo encoder's first input bits are "
                         "known zeros. They and their first parity bits are not sent."),
    NULL};

/* The turn of a bit that is known to be 0, and so is not in the buffer. */
static const uint32_t known_zero = UINT32_MAX;

typedef struct matching {
    size_t n_coded, n_sent, n_fillers;
    size_t n_buffered;
    uint32_t *sources; /* the coded bits in the order of sending; then they repeat */
    uint32_t *turns;   /* the inverse */
} matching;

/* The code bit at a position of x, z, z' for each step, then each encoder's tail pairs (x, z). */
static size_t expected_code_bit(size_t n_data_bits, size_t position) {
    const size_t second = 2 * (n_data_bits + N_TAIL_STEPS);
    if (position < N_STREAMS * n_data_bits) {
        const size_t stream = position % N_STREAMS;
        return position / N_STREAMS * 2 + (stream == 2 ? second + 1 : stream);
    }
    const size_t tail_bit = position - N_STREAMS * n_data_bits;
    return tail_bit / (N_TAIL_BITS / 2) * second + 2 * n_data_bits + tail_bit % (N_TAIL_BITS / 2);
}

static bool has_the_shape_of_lte(const ll_code *code) {
    const size_t n_data_bits = code->data->length;
    bool fits = code->coded->length == N_STREAMS * n_data_bits + N_TAIL_BITS &&
                code->first->n_steps == n_data_bits + N_TAIL_STEPS && code->first->n_bits == 2 &&
                code->second->n_steps == code->first->n_steps && code->second->n_bits == 2;
    for (size_t i = 0; fits && i < code->coded->length; i++) {
        fits = code->sent[i] == expected_code_bit(n_data_bits, i);
    }
    return fits;
}

static bool check_turbo_code(ll_config *config, const ll_code *code) {
    const ll_host *host = config->host;
    const size_t n_fillers = (size_t)ll_member(config->parameters, "fillers")->integer;
    if (!has_the_shape_of_lte(code)) {
        host->refuse(config, NULL,
                     "the turbo code before it is not an unpunctured one of rate 1/3 with LTE's 12 "
                     "tail bits\nuse \"standard: lte\" without \"puncture\", and set the rate with "
                     "\"bits\" here");
        return false;
    }
    if (n_fillers >= code->data->length) {
        host->refuse(config, "fillers",
                     "%zu fillers leave no data in a block of %zu bits\nit may have up to %zu",
                     n_fillers, code->data->length, code->data->length - 1);
        return false;
    }
    return true;
}

/* Every step must send the same three bits, so that they form three streams. */
static bool has_three_streams(const ll_code *code) {
    bool fits = code->first->n_inputs == 1 && code->coded->length == N_STREAMS * code->data->length;
    for (size_t i = 0; fits && i < code->coded->length; i++) {
        fits = code->sent[i] == i / N_STREAMS * code->first->n_bits + code->sent[i % N_STREAMS];
    }
    return fits;
}

static bool check_convolutional_code(ll_config *config, const ll_code *code) {
    const ll_host *host = config->host;
    if (code->first->termination != LL_ENDS_AT_START || !has_three_streams(code)) {
        host->refuse(config, NULL,
                     "the convolutional code before it is not an unpunctured, tail-biting one of "
                     "rate 1/3\nLTE's is \"feedforward: [133, 171, 165], terminate: tail-biting\"");
        return false;
    }
    for (const char *const *key = LL_NAMES("rv", "fillers"); *key; key++) {
        if (ll_member(config->parameters, *key)->integer) {
            host->refuse(config, *key, "only a turbo code has \"%s\"\nleave it out", *key);
            return false;
        }
    }
    return true;
}

static const ll_code *take_code(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *coded = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    const ll_code *turbo = host->find(config, LL_PARALLEL_CODE_ID);
    if (turbo && turbo->coded == coded) {
        return check_turbo_code(config, turbo) ? turbo : NULL;
    }
    const ll_code *single = host->find(config, LL_SINGLE_CODE_ID);
    if (single && single->coded == coded) {
        return check_convolutional_code(config, single) ? single : NULL;
    }
    host->refuse(config, NULL,
                 "its input is not the output of a turbo encoder or a convolutional one\nput it "
                 "straight after \"encoder: {type: turbo, standard: lte}\", or a tail-biting code");
    return NULL;
}

static matching *plan_matching(ll_config *config, const ll_code *code) {
    const ll_host *host = config->host;
    const size_t n_coded = code->coded->length;
    matching *plan = host->allocate(config, 1, sizeof *plan);
    uint32_t *sources = host->allocate(config, n_coded, sizeof *sources);
    uint32_t *turns = host->allocate(config, n_coded, sizeof *turns);
    if (!plan || !sources || !turns) {
        return NULL;
    }
    const size_t rv = (size_t)ll_member(config->parameters, "rv")->integer;
    *plan = (matching){.n_coded = n_coded,
                       .n_sent = (size_t)ll_member(config->parameters, "bits")->integer,
                       .n_fillers = (size_t)ll_member(config->parameters, "fillers")->integer,
                       .sources = sources,
                       .turns = turns};
    plan->n_buffered = code->second
                           ? read_turbo_buffer(n_coded / N_STREAMS, rv, plan->n_fillers, sources)
                           : read_convolutional_buffer(n_coded / N_STREAMS, sources);
    for (size_t bit = 0; bit < n_coded; bit++) {
        turns[bit] = known_zero;
    }
    for (size_t turn = 0; turn < plan->n_buffered; turn++) {
        turns[sources[turn]] = (uint32_t)turn;
    }
    return plan;
}

static ll_status configure_encoder(ll_config *config) {
    const ll_host *host = config->host;
    const ll_code *code = take_code(config);
    const matching *plan = config->plan = code ? plan_matching(config, code) : NULL;
    if (!plan) {
        return LL_BAD_INPUT;
    }
    /* A turbo code's nominal length leaves its tails out, but as many bits are sent. */
    config->nominal_energy_factor = (double)plan->n_sent / (double)(N_STREAMS * code->data->length);
    const ll_bit_map map = {.input = code->coded,
                            .output = host->output(config, LL_PORT_DATA, LL_BITS, plan->n_sent, 1),
                            .copies = 1,
                            .n_sources = plan->n_buffered,
                            .sources = plan->sources};
    host->offer(config, extension_id, plan);
    if (plan->n_fillers) {
        /* A bit map would pass the known bits off as punctured ones. */
        host->disclaim(config, LL_IDEAL, "the receiver knows its filler bits");
        return LL_OK;
    }
    return ll_offer_bit_map(config, map);
}

/* The receiver takes the fillers for zeros, so any other value would spoil the figures unseen. */
static ll_status check_fillers(ll_worker *worker, const ll_work *work) {
    const matching *plan = worker->plan;
    const uint64_t *coded = work->inputs[0]->data;
    for (size_t k = 0; k < plan->n_fillers; k++) {
        if (coded[N_STREAMS * k] & ll_live_lanes(work, 0)) {
            return worker->host->fail(
                worker,
                "bit %zu of the turbo encoder's input is 1, but \"fillers\" says that the first "
                "%zu are zeros\nleave \"fillers\" out, or put the zeros in front of the data",
                k, plan->n_fillers);
        }
    }
    return LL_OK;
}

static ll_status encode(ll_worker *worker, const ll_work *work) {
    const matching *plan = worker->plan;
    const uint64_t *coded = work->inputs[0]->data;
    uint64_t *sent = work->outputs[0]->data;
    size_t turn = work->outputs[0]->first % plan->n_buffered;
    for (const uint64_t *end = sent + work->outputs[0]->count; sent < end; sent++) {
        *sent = coded[plan->sources[turn]];
        turn = turn + 1 == plan->n_buffered ? 0 : turn + 1;
    }
    return work->outputs[0]->first == 0 ? check_fillers(worker, work) : LL_OK;
}

static ll_status configure_decoder(ll_config *config) {
    const matching *plan = config->plan = config->partner;
    if (!take_received(config, LL_LLRS, 0, plan->n_sent)) {
        return LL_BAD_INPUT;
    }
    config->host->output(config, LL_PORT_DATA, LL_LLRS, plan->n_coded, 1);
    return LL_OK;
}

static ll_status decode(ll_worker *worker, const ll_work *work) {
    const matching *plan = worker->plan;
    const float *received = work->inputs[0]->data;
    const ll_buffer *sums = work->outputs[0];
    const size_t n_rounds = plan->n_sent / plan->n_buffered;
    const size_t n_extra = plan->n_sent % plan->n_buffered;
    for (size_t i = 0; i < sums->count; i++) {
        const size_t turn = plan->turns[sums->first + i];
        float *sum = (float *)sums->data + i * LL_LANES;
        if (turn == known_zero) {
            for (size_t lane = 0; lane < LL_LANES; lane++) {
                sum[lane] = INFINITY;
            }
            continue;
        }
        const size_t n_copies = n_rounds + (turn < n_extra);
        LL_FOR_ISA(worker->host->isa, add_copies)
        (n_copies ? received + turn * LL_LANES : NULL, n_copies, plan->n_buffered, sum);
    }
    return LL_OK;
}

static const ll_component encoder = {
    .size = sizeof(ll_component),
    .kind = "encoder",
    .type = "rate-match",
    .summary = "Punctures or repeats a turbo or tail-biting code to a given length, as LTE does",
    .version = "1",
    .role = LL_ROLE_TRANSMIT,
    .traits = LL_SYMMETRIC | LL_IDEAL,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .receivers = LL_NAMES("decoder: rate-match"),
    .offers = extension_id,
    .configure = configure_encoder,
    .process = encode};

static const ll_component decoder = {
    .size = sizeof(ll_component),
    .kind = "decoder",
    .type = "rate-match",
    .summary = "Adds the LLRs of repeated bits, and gives 0 for unsent ones",
    .version = "1",
    .role = LL_ROLE_RECEIVE,
    .traits = LL_SYMMETRIC | LL_IDEAL,
    .layout = LL_LAYOUT_LANES,
    .undoes = extension_id,
    .configure = configure_decoder,
    .process = decode};

LL_MODULE(&encoder, &decoder);
