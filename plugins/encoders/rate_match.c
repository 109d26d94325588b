/* LTE's rate matching for one turbo code block, 3GPP TS 36.212 5.1.4.1, with the whole circular
 * buffer (N_cb = K_w).
 *
 * Three streams are interleaved, each on its own. The buffer holds the systematic one, then the
 * two parity streams bit by bit in turn. It is read round and round from where `rv` says. */
#include "encoders/received.h"

#include <linkloom/sdk/code.h>
#include <linkloom/sdk/refinement.h>

#define LL_KERNELS "encoders/repetition_kernel.h"
#include <linkloom/sdk/each_isa.h>

enum {
    N_STREAMS = 3,
    N_COLUMNS = 32,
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
                 .help = "The redundancy version: where in the buffer to start."),
    NULL};

typedef struct matching {
    size_t n_coded, n_sent;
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

static const ll_code *take_turbo_code(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *coded = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    const ll_code *code = host->find(config, LL_PARALLEL_CODE_ID);
    if (!code || code->coded != coded) {
        host->refuse(config, NULL,
                     "its input is not the output of a turbo encoder\nput it straight after "
                     "\"encoder: {type: turbo, standard: lte}\"");
        return NULL;
    }
    if (!has_the_shape_of_lte(code)) {
        host->refuse(config, NULL,
                     "the turbo code before it is not an unpunctured one of rate 1/3 with LTE's 12 "
                     "tail bits\nuse \"standard: lte\" without \"puncture\", and set the rate with "
                     "\"bits\" here");
        return NULL;
    }
    return code;
}

/* Table 5.1.4-1 reverses the five bits of a column's number. */
static size_t permuted_column(size_t column) {
    size_t reversed = 0;
    for (size_t bit = 1; bit < N_COLUMNS; bit *= 2) {
        reversed = 2 * reversed + ((column & bit) != 0);
    }
    return reversed;
}

/* 5.1.3.2.2 deals the tail bits to the three streams in turn, in the order that the encoder gives
 * them. So bit k of stream s is coded bit 3 k + s, in the tail too. */
static void read_buffer(matching *plan, size_t rv) {
    const size_t stream_length = plan->n_coded / N_STREAMS;
    const size_t n_rows = (stream_length + N_COLUMNS - 1) / N_COLUMNS;
    const size_t n_cells = n_rows * N_COLUMNS;
    const size_t n_dummies = n_cells - stream_length;
    const size_t start = n_rows * (24 * rv + 2); /* k0, as 2 ceil(N_cb / (8 R)) is 24 */
    uint32_t turn = 0;
    for (size_t j = 0; j < N_STREAMS * n_cells; j++) {
        const size_t place = (start + j) % (N_STREAMS * n_cells);
        const size_t stream = place < n_cells ? 0 : 1 + (place - n_cells) % 2;
        const size_t k = stream == 0 ? place : (place - n_cells) / 2;
        const size_t cell =
            (permuted_column(k / n_rows) + N_COLUMNS * (k % n_rows) + (stream == 2)) % n_cells;
        if (cell >= n_dummies) {
            const size_t source = N_STREAMS * (cell - n_dummies) + stream;
            plan->sources[turn] = (uint32_t)source;
            plan->turns[source] = turn++;
        }
    }
}

static ll_status configure_encoder(ll_config *config) {
    const ll_host *host = config->host;
    const ll_code *code = take_turbo_code(config);
    matching *plan = code ? host->allocate(config, 1, sizeof *plan) : NULL;
    if (!plan) {
        return LL_BAD_INPUT;
    }
    plan->n_coded = code->coded->length;
    plan->n_sent = (size_t)ll_member(config->parameters, "bits")->integer;
    plan->sources = host->allocate(config, plan->n_coded, sizeof *plan->sources);
    plan->turns = host->allocate(config, plan->n_coded, sizeof *plan->turns);
    if (!plan->sources || !plan->turns) {
        return LL_BAD_INPUT;
    }
    read_buffer(plan, (size_t)ll_member(config->parameters, "rv")->integer);
    config->plan = plan;
    /* The turbo code's nominal length leaves its tails out, but as many bits are sent. */
    config->nominal_energy_factor = (double)plan->n_sent / (double)(plan->n_coded - N_TAIL_BITS);
    const ll_bit_map map = {.input = code->coded,
                            .output = host->output(config, LL_PORT_DATA, LL_BITS, plan->n_sent, 1),
                            .copies = 1,
                            .n_sources = plan->n_coded,
                            .sources = plan->sources};
    host->offer(config, extension_id, plan);
    return ll_offer_bit_map(config, map);
}

static ll_status encode(ll_worker *worker, const ll_work *work) {
    const matching *plan = worker->plan;
    const uint64_t *coded = work->inputs[0]->data;
    uint64_t *sent = work->outputs[0]->data;
    size_t turn = work->outputs[0]->first % plan->n_coded;
    for (const uint64_t *end = sent + work->outputs[0]->count; sent < end; sent++) {
        *sent = coded[plan->sources[turn]];
        turn = turn + 1 == plan->n_coded ? 0 : turn + 1;
    }
    return LL_OK;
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
    const size_t n_rounds = plan->n_sent / plan->n_coded;
    const size_t n_extra = plan->n_sent % plan->n_coded;
    for (size_t i = 0; i < sums->count; i++) {
        const size_t turn = plan->turns[sums->first + i];
        const size_t n_copies = n_rounds + (turn < n_extra);
        LL_FOR_ISA(worker->host->isa, add_copies)
        (n_copies ? received + turn * LL_LANES : NULL, n_copies, plan->n_coded,
         (float *)sums->data + i * LL_LANES);
    }
    return LL_OK;
}

static const ll_component encoder = {
    .size = sizeof(ll_component),
    .kind = "encoder",
    .type = "rate-match",
    .summary = "Punctures or repeats a turbo code to a given length, as LTE does",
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
