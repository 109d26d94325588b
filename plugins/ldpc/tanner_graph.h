/* The part of a parity-check matrix that a decoder has to work on, with its columns numbered anew.
 * It lacks the fillers, and the checks that can never tell another bit anything. */
#ifndef LL_TANNER_GRAPH_H
#define LL_TANNER_GRAPH_H

#include <linkloom/sdk/parity_check.h>

typedef struct tanner_graph {
    size_t n_checks, n_columns, n_edges;
    uint32_t *starts, *columns, *data_columns, *sent; /* as in ll_parity_check */
    size_t largest_check_degree, largest_column_degree;
} tanner_graph;

bool make_tanner_graph(ll_config *config, const ll_parity_check *code, tanner_graph *graph);

#endif
