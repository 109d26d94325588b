/* The girth of a Tanner graph, by a breadth-first search from each column. A search goes no deeper
 * than a shorter cycle could lie. Its column is then removed, with all that this leaves on no
 * cycle.
 *
 * The nodes are the columns, followed by the checks. */
#include "ldpc/summary.h"

/* The searches give up after visiting so many edges, so that their time grows with the graph. */
enum {
    BASIC_EFFORT = 100000000,
    EFFORT_PER_EDGE = 50
};

typedef struct node {
    uint32_t degree;   /* among the nodes that are left; 0 once it is removed */
    uint32_t search;   /* the last that reached it, from 1 */
    uint32_t distance; /* from that search's start */
} node;

typedef struct graph {
    const sparse_matrix *checks, *by_column;
    node *nodes;
    uint32_t *queue;
    size_t effort;
} graph;

typedef struct neighbours {
    const uint32_t *next, *end;
    uint32_t offset; /* to add to each */
} neighbours;

static neighbours neighbours_of(const graph *g, uint32_t n) {
    const uint32_t n_columns = (uint32_t)g->checks->n_columns;
    if (n < n_columns) {
        return (neighbours){row_begin(g->by_column, n), row_end(g->by_column, n), n_columns};
    }
    return (neighbours){row_begin(g->checks, n - n_columns), row_end(g->checks, n - n_columns), 0};
}

/* A node with one neighbour left is on no cycle, so it goes too. */
static void remove_node(const graph *g, uint32_t first) {
    size_t n_queued = g->nodes[first].degree > 0;
    g->nodes[first].degree = 0;
    g->queue[0] = first;
    while (n_queued > 0) {
        for (neighbours n = neighbours_of(g, g->queue[--n_queued]); n.next < n.end; n.next++) {
            node *other = &g->nodes[*n.next + n.offset];
            if (other->degree > 0 && --other->degree <= 1) {
                other->degree = 0;
                g->queue[n_queued++] = *n.next + n.offset;
            }
        }
    }
}

/* Two paths that meet close a cycle. Gives its length if that is below `bound`, and else `bound`.
 */
static size_t search_from(graph *g, uint32_t start, size_t bound) {
    g->nodes[start].search = start + 1;
    g->nodes[start].distance = 0;
    g->queue[0] = start;
    for (size_t head = 0, tail = 1; head < tail; head++) {
        const uint32_t distance = g->nodes[g->queue[head]].distance + 1;
        if (2 * (size_t)distance >= bound) {
            break;
        }
        for (neighbours n = neighbours_of(g, g->queue[head]); n.next < n.end; n.next++) {
            node *other = &g->nodes[*n.next + n.offset];
            g->effort++;
            if (other->search == start + 1 && other->distance == distance) {
                return 2 * (size_t)distance;
            }
            if (other->search != start + 1 && other->degree > 0) {
                *other = (node){other->degree, start + 1, distance};
                g->queue[tail++] = *n.next + n.offset;
            }
        }
    }
    return bound;
}

bool find_girth(ll_config *config, const sparse_matrix *checks, const sparse_matrix *by_column,
                size_t lifting, girth *result) {
    const size_t n_nodes = checks->n_columns + checks->n_rows;
    graph g = {checks, by_column, config->host->allocate(config, n_nodes, sizeof(node)),
               allocate_indices(config, n_nodes), 0};
    if (!g.nodes || !g.queue) {
        return false;
    }
    for (uint32_t i = 0; i < n_nodes; i++) {
        const neighbours n = neighbours_of(&g, i);
        g.nodes[i].degree = (uint32_t)(n.end - n.next);
    }
    for (uint32_t i = 0; i < n_nodes; i++) {
        if (g.nodes[i].degree == 1) {
            remove_node(&g, i);
        }
    }
    const size_t most_effort = BASIC_EFFORT + EFFORT_PER_EDGE * count_ones(checks);
    size_t shortest = SIZE_MAX;
    for (uint32_t column = 0; column < checks->n_columns && shortest > 4; column++) {
        /* A cycle through any column of a circulant has a twin through its first. */
        if (column % lifting == 0 && g.nodes[column].degree > 0 && g.effort <= most_effort) {
            shortest = search_from(&g, column, shortest);
        }
        remove_node(&g, column);
    }
    *result =
        (girth){shortest == SIZE_MAX ? 0 : shortest, shortest == 4 || g.effort <= most_effort};
    return true;
}
