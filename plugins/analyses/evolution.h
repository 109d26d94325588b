/* Follows the information on each type of edge through the iterations of belief propagation. */
#ifndef LL_EVOLUTION_H
#define LL_EVOLUTION_H

#include "analyses/edge_types.h"

#include <linkloom/analysis.h>

typedef enum node_side {
    VARIABLE_NODES,
    CHECK_NODES
} node_side;

typedef struct evolution {
    const typed_graph *graph;
    const double *gaussian_table; /* NULL if messages are certain or erased */
    double *channel;   /* for each group, the information in an LLR; the caller's to set */
    double *edges;     /* for each type, the information in the latest messages */
    double *strengths; /* room for as many */
    double *weights;   /* of each type in a mean over the edges */
    double unknown;    /* per data bit, after the latest update of the variable nodes */
} evolution;

/* False without memory. */
bool open_evolution(ll_inquiry *inquiry, const typed_graph *graph, bool erases, evolution *e);
void fill_edges(evolution *e, double information);
/* Replaces the messages into the nodes of one side by those out of them. Gives their mean. */
double update_nodes(evolution *e, node_side side);
/* The mean information out of one side, if all its edges bring in `prior`. */
double transfer_of(evolution *e, node_side side, double prior);

#endif
