/* The part of a parity-check matrix that a decoder has to work on, with its columns numbered anew.
 * It lacks the fillers, and the checks that can never tell another bit anything. */
#ifndef LL_TANNER_GRAPH_H
#define LL_TANNER_GRAPH_H

#include <linkloom/sdk/parity_check.h>

typedef struct tanner_graph {
    size_t n_checks, n_columns, n_edges;
    uint32_t *starts, *columns, *data_columns, *sent; /* as in ll_parity_check */
    uint32_t *rows;                                   /* of the matrix, for each check */
    size_t largest_check_degree, largest_column_degree;
    const struct column_use *uses;
} tanner_graph;

bool make_tanner_graph(ll_config *config, const ll_parity_check *code, tanner_graph *graph);
/* The graph for a receiver that has the columns `sent`, and all that `earlier` was made for, unless
 * that is NULL. The earlier graph's columns come first, and keep their numbers. */
bool grow_tanner_graph(ll_config *config, const ll_parity_check *code, const uint32_t *sent,
                       const tanner_graph *earlier, tanner_graph *graph);

#define NO_COLUMN UINT32_MAX
/* The number that a column of the matrix has in the graph, or NO_COLUMN. */
uint32_t column_in_graph(const tanner_graph *graph, size_t column);

#endif
