/* Serial concatenation (Benedetto, Divsalar, Montorsi and Pollara): all that the outer code sends,
 * its tail too, is interleaved and encoded again by the inner code. */
#include "encoders/convolutional_code.h"
#include "encoders/trellis_encoder.h"

static const ll_parameter *const code_parameters[] = {CONVOLUTIONAL_PARAMETERS(LL_REQUIRED), NULL};

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "standard", .type = LL_CHOICE, .choices = LL_NAMES("3gpp-proposal"),
                 .help = "The 4-state code of rate 1/3 that was proposed for UMTS: 7/5 twice, the "
                         "outer one punctured to rate 2/3. Without it, give outer and inner."),
    LL_PARAMETER(.name = "outer", .type = LL_GROUP, .members = code_parameters,
                 .help = "The code that takes the data."),
    LL_PARAMETER(.name = "inner", .type = LL_GROUP, .members = code_parameters,
                 .help = "The code whose output is sent. Iterations gain little unless it is "
                         "recursive."),
    LL_PARAMETER(.name = "interleaver", .type = LL_COMPONENT, .kind = "interleaver",
                 .preset = "random", .help = "Between the two."),
    NULL};

static const char proposal[] = "{type: sccc, inner: {feedback: 7, feedforward: 5}, "
                               "outer: {feedback: 7, feedforward: 5, puncture: ['11', '10']}}";

static const ll_value *pair_of_codes(ll_config *config) {
    const ll_value *values = config->parameters;
    const bool is_standard = ll_member(values, "standard")->written;
    for (const char *const *key = LL_NAMES("outer", "inner"); *key; key++) {
        if (ll_member(values, *key)->written == is_standard) {
            config->host->refuse(config, *key,
                                 "it needs either \"standard\", or \"outer\" and \"inner\"\nwrite "
                                 "each code like {feedback: 7, feedforward: 5}");
            return NULL;
        }
    }
    return is_standard ? config->host->component(config, "encoder", proposal) : values;
}

static ll_status configure(ll_config *config) {
    const ll_value *codes = pair_of_codes(config);
    ll_code *code = codes ? start_code(config) : NULL;
    convolutional_code outer;
    convolutional_code inner;
    if (!code || !read_convolutional_code(config, ll_member(codes, "outer"), "outer",
                                          code->data->length, &outer)) {
        return LL_BAD_INPUT;
    }
    size_t n_linked = 0;
    code->first = outer.trellis;
    code->linked = list_convolutional_bits(config, code, &outer, &n_linked);
    if (!code->linked || !warn_if_catastrophic(config, "outer", &outer) ||
        !read_convolutional_code(config, ll_member(codes, "inner"), "inner", n_linked, &inner)) {
        return LL_BAD_INPUT;
    }
    size_t n_sent = 0;
    code->second = inner.trellis;
    code->permutation =
        ll_nest_permutation(config, ll_member(config->parameters, "interleaver"), n_linked);
    code->sent = code->permutation ? list_convolutional_bits(config, code, &inner, &n_sent) : NULL;
    config->nominal_energy_factor =
        convolutional_expansion(&outer) * convolutional_expansion(&inner);
    return code->sent ? offer_code(config, code, n_sent, LL_SERIAL_CODE_ID) : LL_BAD_INPUT;
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "sccc",
                                     .summary = "Two convolutional codes in series",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: sccc"),
                                     .offers = LL_SERIAL_CODE_ID,
                                     .configure = configure,
                                     .process = encode_code};

LL_MODULE(&encoder);
