/* What the encoder of a polar code offers to its decoder. A frame has one or more blocks of the
 * same code. A block's message goes into some positions of u, the others are frozen to 0, and its
 * code word is x = u F. F is a Kronecker power of [1 0; 1 1], and nothing is bit-reversed. */
#ifndef LINKLOOM_SDK_POLAR_CODE_H
#define LINKLOOM_SDK_POLAR_CODE_H

#include <linkloom/sdk/check.h>

#define LL_POLAR_CODE_ID "linkloom.polar-code/1"

typedef struct ll_polar_code {
    size_t size;
    const ll_port *data, *coded; /* the encoder's input and output */
    size_t n_blocks;
    size_t n_positions; /* of a block: a power of two */

    /* A message ends with `n_crc_bits` that the encoder has added. The rest of all the messages, in
     * turn, is `n_fillers` zeros and then the data. */
    size_t n_message_bits, n_crc_bits, n_fillers;
    const ll_check *check;     /* that a whole message passes, or NULL. Its port may be NULL */
    const uint32_t *positions; /* of each message bit */
    bool is_systematic;        /* the message stands at those positions of x, not of u */

    /* Up to 16 more positions of u hold sums of message bits that lie before them. A systematic
     * code has none. */
    size_t n_parity_bits;
    const uint32_t *parity_positions;
    const uint16_t *parity_terms; /* for each message bit: bit j is set if it is in sum j */

    /* For each output position, block * n_positions + its position in x. The value n_blocks *
     * n_positions stands for padding, which is 0. */
    const uint32_t *sent;
    bool is_shortened; /* the bits that are not sent are known to be 0; otherwise, punctured */
} ll_polar_code;

#endif
