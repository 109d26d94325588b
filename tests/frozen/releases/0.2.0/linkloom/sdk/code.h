/* What an encoder built from trellises offers to its decoder. */
#ifndef LINKLOOM_SDK_CODE_H
#define LINKLOOM_SDK_CODE_H

#include <linkloom/sdk/permutation.h>
#include <linkloom/sdk/trellis.h>

/* One struct serves all three; the id says which decoders fit. */
#define LL_SINGLE_CODE_ID "linkloom.convolutional-code/1"
#define LL_PARALLEL_CODE_ID "linkloom.parallel-code/1"
#define LL_SERIAL_CODE_ID "linkloom.serial-code/1"

/* Code bits are numbered through the first trellis and on through the second. */
typedef struct ll_code {
    size_t size;
    const ll_port *data, *coded; /* the encoder's input and output */
    const ll_trellis *first;
    const ll_trellis *second; /* NULL for a single code */
    /* Input i of the second trellis is the code bit linked[order[i]] of the first. */
    const uint32_t *linked;
    const ll_permutation *permutation;
    const uint32_t *sent; /* for each output position, its code bit */
    size_t n_zeros;
    const uint32_t *zeros; /* code bits that termination fixes, beyond what the end state tells */
} ll_code;

/* An encoder that inverts some of its output insists on this extension: see the host's `insist`. */
#define LL_INVERSION_ID "linkloom.inversion/1"

typedef struct ll_inversion {
    size_t size;
    const ll_code *code;     /* that it belongs to; `find` may also give an earlier encoder's */
    const bool *is_inverted; /* for each code bit */
} ll_inversion;

static inline size_t ll_code_length(const ll_code *code) {
    return ll_trellis_length(code->first) + (code->second ? ll_trellis_length(code->second) : 0);
}

/* The code bit that is input i of a trellis. */
static inline size_t ll_input_bit(const ll_trellis *trellis, size_t i) {
    return i / trellis->n_inputs * trellis->n_bits + i % trellis->n_inputs;
}

#endif
