/* One convolutional code: plain, or recursive and systematic. */
#include "encoders/convolutional_code.h"
#include "encoders/trellis_encoder.h"

static const ll_parameter *const parameters[] = {
    CONVOLUTIONAL_PARAMETERS(0),
    LL_PARAMETER(.name = "standard", .type = LL_CHOICE, .choices = LL_NAMES("ccsds"),
                 .help = "In place of the polynomials. ccsds is [171, 133] with the second output "
                         "inverted; as in the standard, a punctured one inverts nothing."),
    LL_PARAMETER(.name = "invert", .type = LL_CHOICE, .flags = LL_LIST,
                 .choices = LL_NAMES("0", "1", "false", "true"),
                 .help = "One value for each output: [0, 1] inverts the second of two."),
    NULL};

static const char ccsds[] = "{type: convolutional, feedforward: [171, 133], invert: [0, 1]}";

/* The parameters, with the standard's in place of those that it settles. NULL if refused. */
static const ll_value *settled_parameters(ll_config *config) {
    const ll_host *host = config->host;
    const ll_value *written = config->parameters;
    const bool is_standard = ll_member(written, "standard")->written;
    if (is_standard == ll_member(written, "feedforward")->written ||
        (is_standard && ll_member(written, "feedback")->written)) {
        host->refuse(config, NULL,
                     "it needs \"feedforward\", or else \"standard\" without polynomials\nwrite "
                     "feedforward: [171, 133], or standard: ccsds");
        return NULL;
    }
    if (!is_standard) {
        return written;
    }
    const ll_value *standard = host->component(config, "encoder", ccsds);
    ll_value *settled = host->allocate(config, 1, sizeof *settled);
    const ll_value **members = host->allocate(config, written->n_items, sizeof(const ll_value *));
    if (!standard || !settled || !members) {
        return NULL;
    }
    const bool is_punctured = ll_member(written, "puncture")->written;
    for (size_t i = 0; i < written->n_items; i++) {
        const ll_value *own = written->items[i];
        const bool is_kept = own->written || (is_punctured && strcmp(own->name, "invert") == 0);
        members[i] = is_kept ? own : standard->items[i];
    }
    *settled = (ll_value){.n_items = written->n_items, .items = members};
    return settled;
}

static bool plan_inversion(ll_config *config, const ll_value *invert,
                           const convolutional_code *single, ll_code *code) {
    const stream_set *streams = &single->streams;
    if (invert->present && invert->n_items != streams->count) {
        config->host->refuse(config, "invert",
                             "invert needs one value for each output, so %zu and not %zu\n[0, 1] "
                             "inverts the second of two; systematic outputs count too",
                             streams->count, invert->n_items);
        return false;
    }
    bool in_step[LL_MAX_TRELLIS_BITS] = {false};
    bool inverts_any = false;
    for (size_t i = 0; i < invert->n_items; i++) {
        inverts_any |= in_step[streams->items[i].bit] = invert->items[i]->integer % 2;
    }
    return !inverts_any || invert_in_each_step(config, code, in_step);
}

static ll_status configure(ll_config *config) {
    const ll_value *values = settled_parameters(config);
    ll_code *code = values ? start_code(config) : NULL;
    convolutional_code single;
    if (!code || !read_convolutional_code(config, values, NULL, code->data->length, &single)) {
        return LL_BAD_INPUT;
    }
    size_t n_sent = 0;
    code->first = single.trellis;
    code->sent = list_convolutional_bits(config, code, &single, &n_sent);
    config->nominal_energy_factor = convolutional_expansion(&single);
    if (!code->sent || !plan_inversion(config, ll_member(values, "invert"), &single, code) ||
        !warn_if_catastrophic(config, NULL, &single)) {
        return LL_BAD_INPUT;
    }
    return offer_code(config, code, n_sent, LL_SINGLE_CODE_ID);
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "convolutional",
                                     .summary = "Convolutional code, plain or recursive",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: viterbi"),
                                     .offers = LL_SINGLE_CODE_ID,
                                     .configure = configure,
                                     .process = encode_code};

LL_MODULE(&encoder);
