/* A plugin with a code and its iterative decoder: the product of two single parity checks. The data
 * is a square, and each of its rows and columns gets a parity bit. Only the algorithm is here: the
 * SDK adds stop rules, tie bits, soft output, the errors after each iteration and loops.
 *
 *   cc -O2 -shared product_code.c -o product_code.so -lm $(pkg-config --cflags linkloom) \
 *       $(pkg-config --variable=plugin_cflags linkloom) \
 *       $(pkg-config --variable=decoder_sources linkloom) */
#include <linkloom/sdk/decoder/iterative.h>

#include <math.h>

static const char code_id[] = "example.product-code/1";

typedef struct product_code {
    const ll_port *data;
    size_t side; /* of the code word, which is one more than that of the data */
} product_code;

/* ---- The encoder ---- */

static ll_status configure_encoder(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    product_code *code = host->allocate(config, 1, sizeof *code);
    if (!data || !code) {
        return LL_BAD_INPUT;
    }
    const size_t k = (size_t)lround(sqrt((double)data->length));
    if (k * k != data->length) {
        return host->refuse(config, NULL, "%zu bits do not fill a square\n%zu would", data->length,
                            k * k);
    }
    *code = (product_code){data, k + 1};
    config->plan = code;
    host->output(config, LL_PORT_DATA, LL_BITS, code->side * code->side, 0);
    host->offer(config, code_id, code);
    return LL_OK;
}

/* Each word holds one bit of 64 frames. */
static void encode_tile(size_t n, const uint64_t *data, uint64_t *word) {
    const size_t k = n - 1;
    memset(word, 0, n * n * sizeof *word);
    for (size_t y = 0; y < k; y++) {
        for (size_t x = 0; x < k; x++, data++) {
            word[y * n + x] = *data;
            word[y * n + k] ^= *data;
            word[k * n + x] ^= *data;
            word[k * n + k] ^= *data;
        }
    }
}

static ll_status encode(ll_worker *worker, const ll_work *work) {
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        encode_tile(((const product_code *)worker->plan)->side, ll_tile_of(work->inputs[0], tile),
                    ll_tile_of(work->outputs[0], tile));
    }
    return LL_OK;
}

/* ---- The decoder. It has no `precision` parameter, so it works in float. ---- */

typedef struct decoder_plan {
    ll_iterative_plan base;
    size_t side;
    ll_region across, down; /* the extrinsics of the horizontal and the vertical checks */
    ll_region posteriors;
} decoder_plan;

/* One parity check, on the bits first, first + stride and so on. By the min-sum rule, a bit's
 * extrinsic has the sign that makes the parity even, and the smallest size among the other bits. */
static void decode_check(const ll_decoding *d, size_t first, size_t stride, const ll_row *priors,
                         ll_row *extrinsics) {
    const size_t end = first + ((const decoder_plan *)d->plan)->side * stride;
    for (size_t lane = 0; lane < d->plan->intake.n_lanes; lane++) {
        for (size_t bit = first; bit < end; bit += stride) {
            float extrinsic = ll_soft_format_of(LL_FLOAT).extrinsic_limit;
            for (size_t i = first; i < end; i += stride) {
                const float llr = d->group.channel[i].real[lane] + priors[i].real[lane];
                if (i != bit) {
                    extrinsic = copysignf(fminf(fabsf(extrinsic), fabsf(llr)), extrinsic * llr);
                }
            }
            extrinsics[bit].real[lane] = extrinsic;
        }
    }
}

static void start(const ll_decoding *d) {
    const decoder_plan *plan = (const decoder_plan *)d->plan;
    memset(ll_memory(d, plan->down), 0, plan->base.form.n_rows * sizeof(ll_row));
}

/* Gives the lanes in which every LLR has a sign, and those signs pass every check. */
static uint64_t lanes_with_code_words(const ll_decoding *d, const ll_row *llrs, size_t n) {
    uint64_t failed = 0;
    for (size_t lane = 0; lane < d->plan->intake.n_lanes; lane++) {
        for (size_t line = 0; line < n; line++) {
            bool is_odd_across = false;
            bool is_odd_down = false;
            for (size_t i = 0; i < n; i++) {
                is_odd_across ^= llrs[line * n + i].real[lane] < 0;
                is_odd_down ^= llrs[i * n + line].real[lane] < 0;
                failed |= (uint64_t)(llrs[line * n + i].real[lane] == 0) << lane;
            }
            failed |= (uint64_t)(is_odd_across || is_odd_down) << lane;
        }
    }
    return ~failed;
}

static uint64_t iterate(const ll_decoding *d, ll_iteration iteration) {
    (void)iteration;
    const decoder_plan *plan = (const decoder_plan *)d->plan;
    const size_t n = plan->side;
    ll_row *across = ll_memory(d, plan->across);
    ll_row *down = ll_memory(d, plan->down);
    ll_row *posteriors = ll_memory(d, plan->posteriors);
    for (size_t y = 0; y < n; y++) {
        decode_check(d, y * n, 1, down, across);
    }
    for (size_t x = 0; x < n; x++) {
        decode_check(d, x, n, across, down);
    }
    for (size_t i = 0; i < n * n; i++) {
        for (size_t lane = 0; lane < d->plan->intake.n_lanes; lane++) {
            posteriors[i].real[lane] =
                d->group.channel[i].real[lane] + across[i].real[lane] + down[i].real[lane];
        }
    }
    return lanes_with_code_words(d, posteriors, n);
}

static const ll_row *llrs_of(const ll_decoding *d, ll_quantity quantity) {
    (void)quantity; /* it has told of only one */
    return ll_memory(d, ((const decoder_plan *)d->plan)->posteriors);
}

/* For a loop that turns back here: what both checks of each code bit tell of it. */
static ll_row *extrinsics_of(const ll_decoding *d) {
    const decoder_plan *plan = (const decoder_plan *)d->plan;
    const ll_row *across = ll_memory(d, plan->across);
    const ll_row *down = ll_memory(d, plan->down);
    ll_row *sums = ll_memory(d, plan->posteriors); /* those are not needed any more */
    for (size_t i = 0; i < plan->base.form.n_rows; i++) {
        for (size_t lane = 0; lane < d->plan->intake.n_lanes; lane++) {
            sums[i].real[lane] = across[i].real[lane] + down[i].real[lane];
        }
    }
    return sums;
}

/* The next pass goes on from the extrinsics as they are, so there is nothing to do. */
static void resume(const ll_decoding *d) {
    (void)d;
}

static const ll_schedule schedule = {.start = start,
                                     .iterate = iterate,
                                     .llrs = llrs_of,
                                     .extrinsics = extrinsics_of,
                                     .resume = resume};

static ll_status configure_decoder(ll_config *config) {
    const product_code *code = config->partner;
    const size_t n = code->side;
    const uint32_t *data_rows = ll_spaced_rows(config, code->data->length, 0, n - 1, n);
    const ll_decoder_form form = {.schedule = &schedule,
                                  .data = code->data,
                                  .n_rows = n * n,
                                  .data_rows = data_rows,
                                  .n_watched = code->data->length,
                                  .watched = data_rows,
                                  .quantities = 1U << LL_POSTERIOR_2,
                                  .is_systematic = true,
                                  .stops_itself = true};
    const ll_code_bits bits = {.count = n * n, .n_sent = n * n};
    decoder_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan || !data_rows ||
        !ll_plan_intake(config, &plan->base.intake, bits, LL_FLOAT, LL_FLOAT) ||
        !ll_plan_iterations(config, &plan->base, form)) {
        return LL_BAD_INPUT;
    }
    plan->side = n;
    plan->posteriors = ll_reserve(config, n * n, sizeof(ll_row));
    /* Only these last from one iteration to the next, and until the extrinsics are asked for. */
    plan->across = ll_reserve_carried(config, &plan->base, LL_CARRIED_ROWS, n * n);
    plan->down = ll_reserve_carried(config, &plan->base, LL_CARRIED_ROWS, n * n);
    return ll_finish_plan(config, &plan->base);
}

static const ll_parameter *const decoder_parameters[] = {
    LL_ITERATIONS_PARAMETER("8", "At most; each takes all rows, and then all columns."),
    LL_STOP_PARAMETER, LL_OUTPUT_PARAMETER, NULL};

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "product",
                                     .summary = "A parity bit for each row and column of a square",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .receivers = LL_NAMES("decoder: product"),
                                     .offers = code_id,
                                     .configure = configure_encoder,
                                     .process = encode};

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "product",
                                     .summary = "Min-sum decoder of rows and columns in turn",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC | LL_GIVES_EXTRINSIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = decoder_parameters,
                                     .undoes = code_id,
                                     .configure = configure_decoder,
                                     .absorb = ll_absorb_llrs,
                                     .digest = ll_decode_tile};

LL_MODULE(&encoder, &decoder);
