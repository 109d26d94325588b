/* What the decoders of codes that are built from trellises have in common. */
#ifndef LL_TRELLIS_CODE_H
#define LL_TRELLIS_CODE_H

#include <linkloom/sdk/code.h>
#include <linkloom/sdk/decoder/iterative.h>
#include <linkloom/sdk/siso.h>

#define SISO_PARAMETERS                                                                            \
    LL_PARAMETER(.name = "siso", .type = LL_COMPONENT, .kind = "siso", .preset = "log-map",        \
                 .help = "The soft pass over a trellis: see \"linkloom list siso\"."),             \
        LL_PRECISION_PARAMETER, LL_OUTPUT_PARAMETER

static inline ll_code_bits code_bits_of(ll_config *config, const ll_code *code) {
    const ll_inversion *inversion = config->host->find(config, LL_INVERSION_ID);
    return (ll_code_bits){.count = ll_code_length(code),
                          .n_sent = code->coded->length,
                          .sent = code->sent,
                          .n_zeros = code->n_zeros,
                          .zeros = code->zeros,
                          .is_inverted =
                              inversion && inversion->code == code ? inversion->is_inverted : NULL};
}

static inline const ll_siso *nest_siso(ll_config *config) {
    return config->host->nest(config, ll_member(config->parameters, "siso"), LL_SISO_ID, NULL);
}

/* A pass whose inputs get priors and give extrinsics, in the first `n_steps` of the trellis. */
static inline ll_pass_request pass_over_inputs(const ll_intake *intake, const ll_trellis *trellis,
                                               size_t n_steps) {
    /* A sum of LLRs may pass the channel's limit, and a known zero has the extrinsic's. */
    return (ll_pass_request){.size = sizeof(ll_pass_request),
                             .trellis = trellis,
                             .precision = intake->precision,
                             .n_exchanged = trellis->n_inputs,
                             .n_exchanged_steps = n_steps,
                             .keeps_limits = !intake->has_repeats && intake->bits.n_zeros == 0};
}

/* A pass that gives extrinsics on every code bit, the tail's too. */
static inline ll_pass_request pass_over_code_bits(const ll_intake *intake,
                                                  const ll_trellis *trellis) {
    ll_pass_request request = pass_over_inputs(intake, trellis, trellis->n_steps);
    request.n_exchanged = trellis->n_bits;
    return request;
}

#endif
