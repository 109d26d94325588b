/* What the encoder of an LDPC code offers to its decoder and to analyses: the sparse matrix H, with
 * H x = 0 for every code word x, and what becomes of each of its columns. */
#ifndef LINKLOOM_SDK_PARITY_CHECK_H
#define LINKLOOM_SDK_PARITY_CHECK_H

#include <linkloom/plugin.h>

#define LL_PARITY_CHECK_ID "linkloom.parity-check/1"

/* A row of H is a check, and a column is a code bit. Checks may be redundant or empty, so the rate
 * is data->length / coded->length, whatever the shape of H. */
typedef struct ll_parity_check {
    size_t size;
    const ll_port *data, *coded; /* the encoder's input and output */
    size_t n_checks, n_columns;
    /* Check c has its ones in columns[starts[c]] up to columns[starts[c + 1] - 1], in rising order.
     * So starts[n_checks] is the number of edges of the Tanner graph. */
    const uint32_t *starts;
    const uint32_t *columns;
    const uint32_t *data_columns; /* for each input position, the column that holds it */
    /* For each output position, its column. A column that is listed twice is repeated. One that is
     * neither here nor among the zeros is punctured. */
    const uint32_t *sent;
    size_t n_zeros;
    const uint32_t *zeros; /* fillers: columns that are known to be 0, and are not sent */
    /* H consists of circulant blocks of this size, so check c is a copy of row c / lifting of the
     * protograph, and likewise for columns. 1 if no such structure is known. Fillers and rate
     * matching may treat the columns of one block differently. */
    size_t lifting;
} ll_parity_check;

/* If "harq" has redundancy versions, the encoder insists on this extension: see the host's
 * `insist`. The decoder must then add up the transmissions. */
#define LL_PARITY_CHECK_VERSIONS_ID "linkloom.parity-check-versions/1"

typedef struct ll_parity_check_versions {
    size_t size;
    const ll_parity_check *code; /* that it belongs to */
    const uint32_t *sent[4]; /* as that of the code, by version; NULL if no transmission has it */
} ll_parity_check_versions;

#endif
