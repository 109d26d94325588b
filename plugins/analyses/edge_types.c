/* Columns and checks get colours, and the type of an edge is the pair of colours at its ends. Nodes
 * with the same edges form a class. The finest of these colourings that is small enough is used:
 *
 *   1. the blocks of a quasi-cyclic matrix;
 *   2. the protograph that the matrix is a lifting of, though it does not say so;
 *   3. the degree of each column and how often it is sent, with one colour for all checks;
 *   4. one colour for all nodes.
 *
 * A colour or a class is known by a hash of 64 bits, so two are as good as never confused. */
#include "analyses/edge_types.h"

#include <math.h>

enum {
    MAX_KEYS = 4096,
    N_SLOTS = 2 * MAX_KEYS,
    MAX_BUNDLES = 4 * MAX_KEYS, /* on each side of the graph */
    LEAST_LIFTING = 8           /* of a protograph that is not declared */
};

static uint64_t mixed(uint64_t x) {
    for (int round = 0; round < 3; round++) {
        x = (x ^ x >> 31) * 0x9E3779B97F4A7C15U + 1;
    }
    return x ^ x >> 29;
}

/* Numbers keys from 0, as they come. */
typedef struct numbering {
    size_t count;
    uint64_t keys[N_SLOTS];
    uint32_t successors[N_SLOTS]; /* of their numbers; 0 in an empty slot */
} numbering;

/* A new key gets MAX_KEYS once the table is full. */
static uint32_t number_of(numbering *table, uint64_t key) {
    size_t slot = mixed(key) % N_SLOTS;
    while (table->successors[slot] && table->keys[slot] != key) {
        slot = (slot + 1) % N_SLOTS;
    }
    if (!table->successors[slot] && table->count <= MAX_KEYS) {
        table->keys[slot] = key;
        table->successors[slot] = (uint32_t)++table->count;
    }
    return table->successors[slot] ? table->successors[slot] - 1 : MAX_KEYS;
}

/* Nodes are the columns, and then the checks. */
typedef struct workshop {
    const ll_parity_check *code;
    size_t n_nodes;
    double *copies;    /* of each column */
    uint64_t *colours; /* of each node */
    uint64_t *sums;    /* of each node, over its edges */
    numbering types, classes, groups;
    double n_edges[MAX_KEYS + 1];
    uint32_t counts[MAX_KEYS + 1]; /* of one node's edges of each type; 0 between nodes */
    node_class items[2][MAX_KEYS];
    edge_bundle bundles[2][MAX_BUNDLES];
    uint32_t examples[MAX_KEYS]; /* a node of each class */
} workshop;

static uint64_t key_of_edge(const workshop *w, size_t check, size_t column) {
    return mixed(mixed(w->colours[column]) + w->colours[w->code->n_columns + check]);
}

static uint64_t key_of_copies(const workshop *w, size_t column) {
    return mixed(isinf(w->copies[column]) ? UINT64_MAX : (uint64_t)w->copies[column]);
}

/* Gives each node the sum of the keys of its edges. */
static void sum_over_edges(workshop *w) {
    const ll_parity_check *code = w->code;
    memset(w->sums, 0, w->n_nodes * sizeof *w->sums);
    for (size_t check = 0; check < code->n_checks; check++) {
        for (size_t edge = code->starts[check]; edge < code->starts[check + 1]; edge++) {
            const uint64_t key = key_of_edge(w, check, code->columns[edge]);
            w->sums[code->columns[edge]] += key;
            w->sums[code->n_columns + check] += key;
        }
    }
}

static void colour_alike(workshop *w) {
    memset(w->colours, 0, w->n_nodes * sizeof *w->colours);
}

static void colour_by_blocks(workshop *w) {
    const size_t n_columns = w->code->n_columns;
    for (size_t node = 0; node < w->n_nodes; node++) {
        w->colours[node] = (node < n_columns ? node : node - n_columns) / w->code->lifting;
    }
}

static void colour_by_degrees(workshop *w) {
    colour_alike(w);
    sum_over_edges(w);
    for (size_t column = 0; column < w->code->n_columns; column++) {
        w->colours[column] = w->sums[column] + key_of_copies(w, column);
    }
}

/* Colour refinement: splits the colours until all nodes of one colour have the same neighbours. In
 * a random irregular graph that leaves every node on its own, and it gives false. */
static bool colour_by_neighbours(workshop *w) {
    colour_by_degrees(w);
    for (size_t n_before = 0;; n_before = w->classes.count) {
        sum_over_edges(w);
        memset(&w->classes, 0, sizeof w->classes);
        for (size_t node = 0; node < w->n_nodes; node++) {
            const uint64_t side = node < w->code->n_columns;
            w->colours[node] =
                number_of(&w->classes, mixed(2 * w->colours[node] + side) + w->sums[node]);
        }
        if (w->classes.count > MAX_KEYS || w->classes.count * LEAST_LIFTING > w->n_nodes) {
            return false;
        }
        if (w->classes.count == n_before) {
            return true;
        }
    }
}

static bool count_edge_types(workshop *w) {
    const ll_parity_check *code = w->code;
    memset(&w->types, 0, sizeof w->types);
    memset(w->n_edges, 0, sizeof w->n_edges);
    for (size_t check = 0; check < code->n_checks; check++) {
        for (size_t edge = code->starts[check]; edge < code->starts[check + 1]; edge++) {
            w->n_edges[number_of(&w->types, key_of_edge(w, check, code->columns[edge]))]++;
        }
    }
    return w->types.count <= MAX_KEYS;
}

/* Sorts the nodes from `first` to `end` into classes, and replaces their sums by their classes. */
static bool form_classes(workshop *w, size_t first, size_t end, class_list *list) {
    memset(&w->classes, 0, sizeof w->classes);
    memset(list->items, 0, MAX_KEYS * sizeof *list->items);
    for (size_t node = first; node < end; node++) {
        const uint64_t own = node < w->code->n_columns ? key_of_copies(w, node) : 0;
        const uint32_t index = number_of(&w->classes, w->sums[node] + own);
        if (index == MAX_KEYS) {
            return false;
        }
        w->sums[node] = index;
        w->examples[index] = (uint32_t)node;
        list->items[index].n_nodes++;
    }
    list->count = w->classes.count;
    return true;
}

/* Gives the class the edges of its example, which `types` lists. */
static bool bundle_edges(workshop *w, const uint32_t *types, size_t degree, node_class *nodes,
                         edge_bundle **room, const edge_bundle *end) {
    nodes->bundles = *room;
    for (size_t i = 0; i < degree; i++) {
        w->counts[types[i]]++;
    }
    bool has_room = true;
    for (size_t i = 0; i < degree; i++) {
        has_room &= !w->counts[types[i]] || *room < end;
        if (w->counts[types[i]] && has_room) {
            *(*room)++ = (edge_bundle){types[i], w->counts[types[i]]};
            nodes->n_bundles++;
        }
        w->counts[types[i]] = 0;
    }
    return has_room;
}

/* The edges of each node, as types: those of node i start at starts[i]. */
typedef struct adjacency {
    uint32_t *starts, *types;
} adjacency;

static void list_edge_types(workshop *w, adjacency a) {
    const ll_parity_check *code = w->code;
    const size_t n_edges = code->starts[code->n_checks];
    memset(a.starts, 0, (w->n_nodes + 1) * sizeof *a.starts);
    for (size_t edge = 0; edge < n_edges; edge++) {
        a.starts[code->columns[edge]]++;
    }
    for (size_t column = 1; column < code->n_columns; column++) {
        a.starts[column] += a.starts[column - 1];
    }
    for (size_t check = 0; check <= code->n_checks; check++) {
        a.starts[code->n_columns + check] = (uint32_t)n_edges + code->starts[check];
    }
    for (size_t check = 0; check < code->n_checks; check++) {
        for (size_t edge = code->starts[check]; edge < code->starts[check + 1]; edge++) {
            const uint32_t column = code->columns[edge];
            a.types[n_edges + edge] = a.types[--a.starts[column]] =
                number_of(&w->types, key_of_edge(w, check, column));
        }
    }
}

/* False if the present colours give too many types or classes. */
static bool classify(workshop *w, adjacency a, typed_graph *graph) {
    if (!count_edge_types(w)) {
        return false;
    }
    list_edge_types(w, a);
    sum_over_edges(w);
    const size_t ends[] = {0, w->code->n_columns, w->n_nodes};
    bool fits = true;
    for (size_t side = 0; fits && side < 2; side++) {
        class_list *list = side ? &graph->checks : &graph->variables;
        edge_bundle *room = w->bundles[side];
        list->items = w->items[side];
        fits = form_classes(w, ends[side], ends[side + 1], list);
        for (size_t i = 0; fits && i < list->count; i++) {
            const uint32_t *start = &a.starts[w->examples[i]];
            fits = bundle_edges(w, a.types + start[0], start[1] - start[0], &list->items[i], &room,
                                w->bundles[side] + MAX_BUNDLES);
        }
    }
    graph->n_types = w->types.count;
    graph->n_edges = w->n_edges;
    return fits;
}

/* Columns of one colour form a group, unless there are too many to measure each. */
static void describe_variables(workshop *w, typed_graph *graph, uint32_t *groups) {
    const ll_parity_check *code = w->code;
    for (size_t column = 0; column < code->n_columns; column++) {
        groups[column] = number_of(&w->groups, w->colours[column]);
    }
    graph->n_groups = w->groups.count > MAX_GROUPS ? 1 : w->groups.count;
    graph->groups = groups;
    for (size_t column = 0; column < code->n_columns; column++) {
        node_class *nodes = &graph->variables.items[w->sums[column]];
        groups[column] %= (uint32_t)graph->n_groups;
        nodes->group = groups[column];
        nodes->copies = w->copies[column];
    }
    for (size_t i = 0; i < code->data->length; i++) {
        graph->variables.items[w->sums[code->data_columns[i]]].n_data++;
    }
}

static bool choose_colours(workshop *w, adjacency a, typed_graph *graph) {
    if (w->code->lifting > 1) {
        colour_by_blocks(w);
        graph->is_protograph = classify(w, a, graph);
    }
    graph->is_protograph =
        graph->is_protograph || (colour_by_neighbours(w) && classify(w, a, graph));
    if (graph->is_protograph) {
        return true;
    }
    colour_by_degrees(w);
    if (classify(w, a, graph)) {
        return true;
    }
    colour_alike(w);
    return classify(w, a, graph);
}

bool find_edge_types(ll_config *config, const ll_parity_check *code, typed_graph *graph) {
    const ll_host *host = config->host;
    const size_t n_nodes = code->n_columns + code->n_checks;
    workshop *w = host->allocate(config, 1, sizeof *w);
    double *copies = host->allocate(config, code->n_columns, sizeof *copies);
    uint64_t *keys = host->allocate(config, 2 * n_nodes, sizeof *keys);
    uint32_t *groups = host->allocate(config, code->n_columns, sizeof *groups);
    const adjacency a = {host->allocate(config, n_nodes + 1, sizeof(uint32_t)),
                         host->allocate(config, code->starts[code->n_checks], sizeof(uint32_t[2]))};
    if (!w || !copies || !keys || !groups || !a.starts || !a.types) {
        return false;
    }
    for (size_t i = 0; i < code->coded->length; i++) {
        copies[code->sent[i]]++;
    }
    for (size_t i = 0; i < code->n_zeros; i++) {
        copies[code->zeros[i]] = INFINITY;
    }
    w->code = code;
    w->n_nodes = n_nodes;
    w->copies = copies;
    w->colours = keys;
    w->sums = keys + n_nodes;
    *graph = (typed_graph){0};
    if (!choose_colours(w, a, graph)) {
        host->refuse(config, NULL,
                     "the matrix has more than %d different degrees\nuse one with fewer", MAX_KEYS);
        return false;
    }
    describe_variables(w, graph, groups);
    return true;
}
