/* Arikan's polar code: x = u F, where F is a Kronecker power of [1 0; 1 1]. The data fill the most
 * reliable positions of u in rising order, and the others are frozen to 0. A length that is a power
 * of two sends x as it is. Any other is rate-matched. */
#include "polar/code_tree.h"
#include "polar/nr_tables.h"
#include "polar/rate_matching.h"

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "length", .flags = LL_REQUIRED, .min = 2, .max = MAX_POLAR_POSITIONS,
                 .help = "Bits to send. Unless it is a power of two, the code is punctured, "
                         "shortened or repeated, as in 5G NR."),
    LL_PARAMETER(.name = "frozen", .type = LL_COMPONENT, .kind = "frozen",
                 .help = "The construction, which chooses the frozen positions. By default nr up "
                         "to 1024 positions, and gaussian for more."),
    LL_PARAMETER(.name = "systematic", .type = LL_BOOLEAN, .preset = "false",
                 .help = "Put the data in the code word itself. A lost frame then has fewer wrong "
                         "bits."),
    NULL};

typedef struct encoder_plan {
    ll_polar_code code;
    code_tree tree;
} encoder_plan;

static bool plan_length(ll_config *config, size_t n_bits, rate_matching *matching) {
    const ll_host *host = config->host;
    const size_t n_sent = (size_t)ll_member(config->parameters, "length")->integer;
    if (n_bits > n_sent) {
        host->refuse(config, "length",
                     "%zu bits arrive, which is more than the %zu to be sent\nlength counts the "
                     "code bits, so make it %zu or more",
                     n_bits, n_sent, n_bits);
        return false;
    }
    /* Beyond the standard's sizes, the construction allows for puncturing, and that gains up to
     * 0.2 dB over repeating. */
    const size_t as_in_nr = mother_length(n_bits, n_sent);
    const size_t n_positions = as_in_nr <= NR_MAX_POSITIONS ? as_in_nr : power_of_two_from(n_sent);
    if (!match_rate(config, n_bits, n_positions, n_sent, matching)) {
        return false;
    }
    if (n_sent == n_positions) {
        for (uint32_t i = 0; i < n_sent; i++) {
            matching->sent[i] = i;
        }
    } else if (n_sent > n_positions) {
        host->note(config, "repeats %zu of %zu code bits", n_sent - n_positions, n_positions);
    } else {
        host->note(config, "%s %zu of %zu code bits",
                   matching->is_shortened ? "shortens" : "punctures", n_positions - n_sent,
                   n_positions);
    }
    return true;
}

static const uint32_t *choose_positions(ll_config *config, const rate_matching *matching,
                                        size_t n_bits) {
    const ll_host *host = config->host;
    const ll_value *construction = ll_member(config->parameters, "frozen");
    if (!construction->present) {
        const char *type = matching->n_positions <= NR_MAX_POSITIONS ? "nr" : "gaussian";
        host->note(config, "frozen: %s", type);
        construction = host->component(config, "frozen", type);
    }
    const ll_frozen_request request = {.size = sizeof request,
                                       .n_positions = matching->n_positions,
                                       .n_unfrozen = n_bits,
                                       .copies = matching->copies,
                                       .is_shortened = matching->is_shortened};
    const ll_frozen *frozen =
        construction ? host->nest(config, construction, LL_FROZEN_ID, &request) : NULL;
    uint32_t *positions = frozen ? most_reliable_positions(config, matching, frozen, n_bits) : NULL;
    if (positions) {
        sort_positions(positions, n_bits);
    }
    return positions;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    encoder_plan *plan = host->allocate(config, 1, sizeof *plan);
    rate_matching matching;
    if (!data || !plan || !plan_length(config, data->length, &matching)) {
        return LL_BAD_INPUT;
    }
    const ll_check *check = host->find(config, LL_CHECK_ID);
    plan->code =
        (ll_polar_code){.size = sizeof(ll_polar_code),
                        .data = data,
                        .coded = host->output(config, LL_PORT_DATA, LL_BITS, matching.n_sent, 0),
                        .n_blocks = 1,
                        .n_positions = matching.n_positions,
                        .n_message_bits = data->length,
                        .check = check && check->port == data ? check : NULL,
                        .positions = choose_positions(config, &matching, data->length),
                        .is_systematic = ll_member(config->parameters, "systematic")->integer,
                        .sent = matching.sent,
                        .is_shortened = matching.is_shortened};
    if (!plan->code.positions || !plan_code_tree(config, &plan->code, &plan->tree)) {
        return LL_BAD_INPUT;
    }
    config->plan = plan;
    config->scratch_bytes = count_code_bits(&plan->code) * sizeof(uint64_t);
    host->offer(config, LL_POLAR_CODE_ID, &plan->code);
    return LL_OK;
}

static ll_status encode(ll_worker *worker, const ll_work *work) {
    const encoder_plan *plan = worker->plan;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        encode_frame(&plan->tree, ll_tile_of(work->inputs[0], tile), worker->scratch,
                     ll_tile_of(work->outputs[0], tile));
    }
    return LL_OK;
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "polar",
                                     .summary = "A polar code of any length",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: polar"),
                                     .offers = LL_POLAR_CODE_ID,
                                     .configure = configure,
                                     .process = encode};

LL_MODULE(&encoder);
