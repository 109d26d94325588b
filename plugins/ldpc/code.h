/* The ways to an LDPC code: a standard, a file or a construction. Each reads the encoder's
 * parameters, and gives false if it has refused them. */
#ifndef LL_LDPC_CODE_H
#define LL_LDPC_CODE_H

#include "ldpc/matrix.h"

typedef struct ldpc_code {
    size_t n_bits; /* of data; the caller sets it */

    sparse_matrix by_column; /* the transpose of the parity-check matrix */
    size_t lifting;          /* 0 if it has no known circulants */
    size_t n_fillers;        /* zeros that follow the data, and are not sent */
    size_t n_sent;
    uint32_t *sent; /* the column at each position; NULL if all are sent in their order */
} ldpc_code;

bool make_nr_code(ll_config *config, ldpc_code *code);
bool make_wifi_code(ll_config *config, ldpc_code *code);
bool read_code(ll_config *config, ldpc_code *code);
bool construct_code(ll_config *config, ldpc_code *code);

#endif
