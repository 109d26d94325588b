/* A Tanner graph, reduced to the few kinds of edges and nodes that an EXIT analysis tells apart. */
#ifndef LL_EDGE_TYPES_H
#define LL_EDGE_TYPES_H

#include <linkloom/sdk/parity_check.h>

enum {
    MAX_GROUPS = 256
};

/* So many edges of one type meet at each node of a class. */
typedef struct edge_bundle {
    uint32_t type, count;
} edge_bundle;

typedef struct node_class {
    size_t n_bundles;
    const edge_bundle *bundles;
    double n_nodes;
    /* Only of variable nodes. */
    double n_data;  /* of its nodes, those that hold data */
    double copies;  /* how often each is sent; infinite for a filler */
    uint32_t group; /* of columns that are taken to meet the same channel */
} node_class;

static inline bool has_degree_1(const node_class *nodes) {
    return nodes->n_bundles == 1 && nodes->bundles->count == 1;
}

typedef struct class_list {
    size_t count;
    node_class *items;
} class_list;

typedef struct typed_graph {
    bool is_protograph; /* or else only the degrees of the nodes are used */
    size_t n_types;
    const double *n_edges; /* of each type */
    class_list variables, checks;
    size_t n_groups;
    const uint32_t *groups; /* for each column */
} typed_graph;

/* False if the host has refused. */
bool find_edge_types(ll_config *config, const ll_parity_check *code, typed_graph *graph);

#endif
