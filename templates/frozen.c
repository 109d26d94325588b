/* A polar code's construction by polarization weight (He and others, 2017): a position is as
 * reliable as the number that its binary digits make in the base `beta`. The encoder freezes the
 * least reliable positions. */
#include <linkloom/sdk/frozen.h>

#include <math.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "beta", .type = LL_REAL, .preset = "1.1892", .min = 1, .max = 2,
                 .help = "The base. 1 gives a Reed-Muller code."),
    NULL};

static ll_status configure(ll_config *config) {
    const double beta = ll_member(config->parameters, "beta")->real;
    ll_frozen *frozen = ll_offer_frozen(config);
    if (!frozen) {
        return LL_BAD_INPUT;
    }
    for (size_t i = 0; i < ll_frozen_request_of(config)->n_positions; i++) {
        for (int digit = 0; i >> digit; digit++) {
            frozen->reliabilities[i] += i >> digit & 1 ? pow(beta, digit) : 0; /* CHANGE HERE */
        }
    }
    return LL_OK;
}

static const ll_component construction = {.size = sizeof(ll_component),
                                          .kind = "frozen",
                                          .type = "@NAME@",
                                          .summary = "Polarization weight",
                                          .version = "1",
                                          .role = LL_ROLE_NESTED,
                                          .traits = LL_SYMMETRIC,
                                          .parameters = parameters,
                                          .configure = configure};

LL_MODULE(&construction);
