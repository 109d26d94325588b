/* A turbo code: two recursive systematic encoders, the second behind an interleaver.
 * Each step sends the systematic bit, the first encoder's parities, then the second's. */
#include "encoders/polynomials.h"
#include "encoders/trellis_encoder.h"
#include "encoders/turbo_standards.h"

enum {
    TERMINATE_BOTH,
    TERMINATE_FIRST,
    TERMINATE_NONE
};

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "standard", .type = LL_CHOICE,
                 .choices = LL_NAMES("umts", "lte", "ccsds", "cdma2000"),
                 .help = "A standard's code. Without it, give feedback and feedforward."),
    LL_PARAMETER(.name = "rate", .type = LL_CHOICE,
                 .choices = LL_NAMES("1/2", "1/3", "1/4", "1/5", "1/6"),
                 .help = "With a standard: 1/3 unless given. ccsds and cdma2000 have others."),
    LL_PARAMETER(.name = "feedback", .type = LL_OCTAL, .min = 02, .max = 0777,
                 .help = "The top bit is for D^0, so 13 is 1 + D^2 + D^3."),
    LL_PARAMETER(.name = "feedforward", .type = LL_OCTAL, .flags = LL_LIST, .min = 01, .max = 0777,
                 .help = "One for each parity stream of an encoder."),
    LL_PARAMETER(.name = "interleaver", .type = LL_COMPONENT, .kind = "interleaver",
                 .help = "Unless given, the standard's, or else random."),
    LL_PARAMETER(.name = "terminate", .type = LL_CHOICE,
                 .choices = LL_NAMES("both", "first", "none"),
                 .help = "both, unless given: two tails follow, unpunctured. first: its tail is "
                         "interleaved and punctured like data."),
    LL_PARAMETER(.name = "puncture", .type = LL_TEXT, .flags = LL_LIST,
                 .help = "Rows like [\"11\", \"10\", \"01\"]: the systematic stream, then each "
                         "parity stream. 1 keeps a step's bit. A flat list of digits goes in the "
                         "order of the output."),
    NULL};

static const turbo_design *standard_design(ll_config *config) {
    const ll_host *host = config->host;
    const char *standard = ll_member(config->parameters, "standard")->text;
    const ll_value *rate = ll_member(config->parameters, "rate");
    for (const char *const *key = LL_NAMES("feedback", "feedforward", "terminate"); *key; key++) {
        if (ll_member(config->parameters, *key)->written) {
            host->refuse(config, *key, "the standard %s settles \"%s\"\nkeep one of the two",
                         standard, *key);
            return NULL;
        }
    }
    char rates[64] = "";
    const turbo_design *design =
        find_turbo_design(standard, rate->written ? rate->text : "1/3", rates);
    if (!design) {
        host->refuse(config, "rate", "%s has no rate %s\nit has %s; \"puncture\" gives higher ones",
                     standard, rate->text, rates);
    }
    return design;
}

static const turbo_design *own_design(ll_config *config, turbo_design *design) {
    const ll_host *host = config->host;
    const ll_value *feedback = ll_member(config->parameters, "feedback");
    const ll_value *feedforward = ll_member(config->parameters, "feedforward");
    const size_t n_parities = feedforward->n_items;
    if (!feedback->written || !feedforward->written) {
        host->refuse(config, NULL,
                     "it needs \"standard\", or \"feedback\" and \"feedforward\"\nwrite standard: "
                     "umts, or feedback: 13, feedforward: 15");
        return NULL;
    }
    if (ll_member(config->parameters, "rate")->written) {
        host->refuse(config, "rate",
                     "\"rate\" goes with a standard\nset the rate of your own code with "
                     "\"puncture\", or with more feedforward polynomials");
        return NULL;
    }
    if (n_parities > MAX_PARITIES) {
        host->refuse(config, "feedforward", "%zu polynomials are too many\nthe limit is %d",
                     n_parities, MAX_PARITIES);
        return NULL;
    }
    if (memory_of_register(config, "feedback", feedback->integer, feedforward) < 0) {
        return NULL;
    }
    *design = (turbo_design){.streams.count = 1};
    for (size_t encoder = 0; encoder < 2; encoder++) {
        design->polynomials[encoder][0] = feedback->integer;
        for (size_t i = 1; i <= n_parities; i++) {
            design->polynomials[encoder][i] = feedforward->items[i - 1]->integer;
            design->streams.items[design->streams.count++] =
                (stream){.of_second = encoder == 1, .bit = i};
        }
    }
    for (size_t bit = 0; bit <= n_parities; bit++) {
        design->tail[bit] = (char)('0' + bit);
    }
    return design;
}

static bool build_trellises(ll_config *config, const turbo_design *design, int64_t terminate,
                            ll_code *code) {
    const ll_host *host = config->host;
    ll_trellis *trellises = host->allocate(config, 2, sizeof *trellises);
    if (!trellises) {
        return false;
    }
    for (size_t encoder = 0; encoder < 2; encoder++) {
        for (const int64_t *polynomial = design->polynomials[encoder]; *polynomial; polynomial++) {
            add_polynomial(&trellises[encoder], *polynomial);
        }
    }
    code->first = &trellises[0];
    code->second = &trellises[1];
    const size_t n_interleaved =
        code->data->length + (terminate == TERMINATE_FIRST ? trellises[0].memory[0] : 0);
    const ll_value *interleaver = ll_member(config->parameters, "interleaver");
    if (!interleaver->written) {
        interleaver =
            host->component(config, "interleaver", design->standard ? design->standard : "random");
    }
    return fit_trellis(config, &trellises[0], code->data->length,
                       terminate == TERMINATE_NONE ? LL_ENDS_ANYWHERE : LL_ENDS_AT_ZERO) &&
           fit_trellis(config, &trellises[1], n_interleaved,
                       terminate == TERMINATE_BOTH ? LL_ENDS_AT_ZERO : LL_ENDS_ANYWHERE) &&
           link_in_parallel(config, code, interleaver, n_interleaved);
}

static void list_tails(const ll_code *code, const turbo_design *design, bit_list *sent) {
    const size_t first = code->first->n_data_steps;
    const size_t end = code->first->n_steps;
    if (!*design->tail) {
        list_sent(code, &design->streams, first, end, sent);
        return;
    }
    for (size_t encoder = 0; encoder < 2; encoder++) {
        stream_set tail = {0};
        for (const char *digit = design->tail; *digit; digit++) {
            tail.items[tail.count++] =
                (stream){.of_second = encoder == 1, .bit = (size_t)(*digit - '0')};
        }
        list_sent(code, &tail, first, end, sent);
    }
}

static ll_status configure(ll_config *config) {
    const int64_t terminate = ll_member(config->parameters, "terminate")->integer;
    turbo_design own;
    const turbo_design *design = ll_member(config->parameters, "standard")->written
                                     ? standard_design(config)
                                     : own_design(config, &own);
    ll_code *code = design ? start_code(config) : NULL;
    const ll_value *written = ll_member(config->parameters, "puncture");
    const ll_value *puncture =
        code ? patterns_as_rows(config, written, design->streams.count) : NULL;
    if (!puncture || !build_trellises(config, design, terminate, code) ||
        !check_patterns(config, "puncture", puncture, design->streams.count,
                        "one for the systematic stream and one for each parity stream, or one flat "
                        "list of digits for whole steps")) {
        return LL_BAD_INPUT;
    }
    /* A tail may repeat a few bits. */
    bit_list sent = {.items = config->host->allocate(config, ll_code_length(code) + MAX_STREAMS,
                                                     sizeof *sent.items)};
    if (!sent.items) {
        return LL_BAD_INPUT;
    }
    stream_set streams = design->streams;
    puncture_streams(&streams, puncture);
    list_sent(code, &streams, 0, code->permutation->length, &sent);
    if (terminate == TERMINATE_BOTH) {
        list_tails(code, design, &sent);
    }
    code->sent = sent.items;
    config->nominal_energy_factor = sent_per_step(&streams);
    return offer_code(config, code, sent.count, LL_PARALLEL_CODE_ID);
}

static const ll_component encoder = {
    .size = sizeof(ll_component),
    .kind = "encoder",
    .type = "turbo",
    .summary = "Turbo code: UMTS, LTE, CCSDS, cdma2000, or your own polynomials",
    .version = "1",
    .role = LL_ROLE_TRANSMIT,
    .traits = LL_SYMMETRIC,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .receivers = LL_NAMES("decoder: turbo"),
    .offers = LL_PARALLEL_CODE_ID,
    .configure = configure,
    .process = encode_code};

LL_MODULE(&encoder);
