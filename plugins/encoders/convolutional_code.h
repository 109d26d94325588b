/* The parameters of one convolutional code, which a serial concatenation has twice. */
#ifndef LL_CONVOLUTIONAL_CODE_H
#define LL_CONVOLUTIONAL_CODE_H

#include "encoders/streams.h"

/* `needs` is LL_REQUIRED, or 0 where a standard may stand in for the polynomials. */
#define CONVOLUTIONAL_PARAMETERS(needs)                                                            \
    LL_PARAMETER(.name = "feedforward", .type = LL_OCTAL, .flags = (needs) | LL_MATRIX, .min = 0,  \
                 .max = 03777,                                                                     \
                 .help = "One for each output, with the top bit for D^0: 13 is 1 + D^2 + D^3. "    \
                         "For several inputs, a row for each."),                                   \
        LL_PARAMETER(.name = "feedback", .type = LL_OCTAL, .flags = LL_LIST, .min = 1,             \
                     .max = 03777,                                                                 \
                     .help = "One for each input. The code is then recursive, and sends its "      \
                             "inputs before the other outputs."),                                  \
        LL_PARAMETER(.name = "terminate", .type = LL_CHOICE,                                       \
                     .choices = LL_NAMES("none", "zero", "tail-biting"), .preset = "zero",         \
                     .help = "zero adds tail steps that clear the registers."),                    \
        LL_PARAMETER(.name = "puncture", .type = LL_TEXT, .flags = LL_LIST,                        \
                     .help = "Rows like [\"11\", \"10\"], one for each output. 1 keeps a step's "  \
                             "bit. Tail steps follow the pattern too. A flat list of digits goes " \
                             "in the order of the output.")

typedef struct convolutional_code {
    ll_trellis *trellis;
    stream_set streams;
} convolutional_code;

/* `values` holds the parameters above. `group` is the parameter that they are members of, or NULL.
 * False if refused. */
bool read_convolutional_code(ll_config *config, const ll_value *values, const char *group,
                             size_t n_input_bits, convolutional_code *code);
/* The bits that it sends, as the first trellis of `whole` or as the second. NULL if refused. */
const uint32_t *list_convolutional_bits(ll_config *config, const ll_code *whole,
                                        convolutional_code *code, size_t *count);

/* catastrophic.c: warns if finitely many channel errors can cause endless errors in the data. Gives
 * false without memory. */
bool warn_if_catastrophic(ll_config *config, const char *parameter, const convolutional_code *code);

static inline double convolutional_expansion(const convolutional_code *code) {
    return sent_per_step(&code->streams) / (double)code->trellis->n_inputs;
}

#endif
