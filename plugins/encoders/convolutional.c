/* One convolutional code: plain, or recursive and systematic. */
#include "encoders/convolutional_code.h"
#include "encoders/trellis_encoder.h"

static const ll_parameter *const parameters[] = {CONVOLUTIONAL_PARAMETERS, NULL};

static ll_status configure(ll_config *config) {
    ll_code *code = start_code(config);
    convolutional_code single;
    if (!code ||
        !read_convolutional_code(config, config->parameters, NULL, code->data->length, &single)) {
        return LL_BAD_INPUT;
    }
    size_t n_sent = 0;
    code->first = single.trellis;
    code->sent = list_convolutional_bits(config, code, &single, &n_sent);
    config->nominal_energy_factor = convolutional_expansion(&single);
    return code->sent ? offer_code(config, code, n_sent, LL_SINGLE_CODE_ID) : LL_BAD_INPUT;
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
