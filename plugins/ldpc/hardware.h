/* The settings that make decoder.c a model of hardware: min-sum on words of a fixed length. */
#ifndef LL_LDPC_HARDWARE_H
#define LL_LDPC_HARDWARE_H

#include "decoders/fixed_point.h"
#include "ldpc/tanner_graph.h"

#include <linkloom/sdk/check_node.h>

#define LDPC_HARDWARE_PARAMETERS                                                                   \
    LL_PARAMETER(.name = "message_bits", .min = 2, .max = MAX_WORD_BITS,                           \
                 .help = "The word length of a check's messages; that of the LLRs, unless given. " \
                         "With this or sum_bits, min-sum works in fixed point, on the LLRs of "    \
                         "the demodulator's \"quantize\"."),                                       \
        LL_PARAMETER(.name = "sum_bits", .min = 2, .max = MAX_EXACT_BITS - 2,                      \
                     .help = "The word length of a bit's sum. Unless given, no sum saturates.")

typedef struct ldpc_hardware {
    ll_check_node rule; /* first, so that the sweep's pointer leads back here */
    fixed_point words;
    int message_bits, sum_bits;
    float message_limit, sum_limit, offset, scale;
    /* Only with a tracer: from the columns of the matrix to those of the graph, and back. */
    const uint32_t *graph_columns, *matrix_columns;
    ll_trace edges, channel, messages, sums;
} ldpc_hardware;

/* The rule that the parameters ask for: the one that they name, or min-sum in fixed point. */
const ll_check_node *choose_check_node(ll_config *config, ldpc_hardware *h);
/* Once the graph is known. With redundancy versions, it is the largest. */
bool finish_hardware(ll_config *config, const tanner_graph *graph, ldpc_hardware *h);

/* These are only for fixed point: before the first iteration, and after each. */
void start_words(const ll_decoding *d, const ldpc_hardware *h, const tanner_graph *graph);
void finish_words(const ll_decoding *d, const ldpc_hardware *h, const tanner_graph *graph,
                  const ll_sweep *sweep);

#endif
