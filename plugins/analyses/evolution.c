/* The protograph EXIT analysis of Liva and Chiani (2007), for any types of edges. It takes each
 * message as a Gaussian LLR, or as either certain or erased. In both models a message has a
 * strength, and a variable node adds up strengths. A check node does the same with 1 - I in the
 * place of each information I. That is exact for erasures, and nearly so for Gaussian LLRs. */
#include "analyses/evolution.h"

#include "analyses/information.h"

/* The strength of a Gaussian LLR is its variance. The table has J at even steps of the deviation,
 * up to one that is as good as certain. */
enum {
    N_STEPS = 700,
    STEPS_PER_UNIT = 50
};

static const double certain = (double)N_STEPS * N_STEPS / STEPS_PER_UNIT / STEPS_PER_UNIT;

static double information_of(const evolution *e, double strength) {
    if (!(strength > 0 && strength < certain)) {
        return strength > 0;
    }
    if (!e->gaussian_table) {
        return -expm1(-strength);
    }
    const double square = strength * STEPS_PER_UNIT * STEPS_PER_UNIT;
    const double step = fmin(floor(sqrt(square)), N_STEPS - 1);
    const double *pair = &e->gaussian_table[(size_t)step];
    return pair[0] + (pair[1] - pair[0]) * (square - step * step) / (2 * step + 1);
}

static double strength_of(const evolution *e, double information) {
    const double *table = e->gaussian_table;
    if (information <= 0 || information >= (table ? table[N_STEPS] : 1)) {
        return information > 0 ? certain : 0;
    }
    if (!table) {
        return -log1p(-information);
    }
    size_t low = 0;
    for (size_t span = N_STEPS; span > 1; span -= span / 2) {
        low += table[low + span / 2] <= information ? span / 2 : 0;
    }
    const double step = (double)low;
    const double share = (information - table[low]) / (table[low + 1] - table[low]);
    return (step * step + share * (2 * step + 1)) / STEPS_PER_UNIT / STEPS_PER_UNIT;
}

/* A check with a column of degree 1 never becomes certain, so its edges would keep the means below
 * 1 though the data is known. They are left out, unless no others remain. */
static void weigh_edges(const typed_graph *graph, double *weights, double *has_leaf) {
    for (size_t i = 0; i < graph->variables.count; i++) {
        const node_class *nodes = &graph->variables.items[i];
        if (has_degree_1(nodes)) {
            has_leaf[nodes->bundles->type] = 1;
        }
    }
    memcpy(weights, graph->n_edges, graph->n_types * sizeof *weights);
    for (size_t i = 0; i < graph->checks.count; i++) {
        const node_class *nodes = &graph->checks.items[i];
        bool is_left_out = false;
        for (size_t b = 0; b < nodes->n_bundles; b++) {
            is_left_out |= has_leaf[nodes->bundles[b].type] > 0;
        }
        for (size_t b = 0; is_left_out && b < nodes->n_bundles; b++) {
            weights[nodes->bundles[b].type] = 0;
        }
    }
    bool is_empty = true;
    for (size_t type = 0; type < graph->n_types; type++) {
        is_empty &= weights[type] == 0;
    }
    if (is_empty) {
        memcpy(weights, graph->n_edges, graph->n_types * sizeof *weights);
    }
}

bool open_evolution(ll_inquiry *inquiry, const typed_graph *graph, bool erases, evolution *e) {
    double *room = inquiry->allocate(inquiry, graph->n_groups + 3 * graph->n_types + N_STEPS + 1,
                                     sizeof *room);
    if (!room) {
        return false;
    }
    *e = (evolution){.graph = graph, .channel = room, .edges = room + graph->n_groups};
    e->strengths = e->edges + graph->n_types;
    e->weights = e->strengths + graph->n_types;
    weigh_edges(graph, e->weights, e->strengths);
    double *table = e->weights + graph->n_types;
    for (size_t i = 1; !erases && i <= N_STEPS; i++) {
        table[i] = gaussian_information((double)i / STEPS_PER_UNIT);
    }
    e->gaussian_table = erases ? NULL : table;
    return true;
}

void fill_edges(evolution *e, double information) {
    for (size_t type = 0; type < e->graph->n_types; type++) {
        e->edges[type] = information;
    }
}

/* Adds what the class sends to the sums in `edges`. Gives the strength of all that a node hears. */
static double send_from(evolution *e, const node_class *nodes, double own_strength) {
    double total = own_strength;
    for (const edge_bundle *b = nodes->bundles; b < nodes->bundles + nodes->n_bundles; b++) {
        total += b->count * e->strengths[b->type];
    }
    for (const edge_bundle *b = nodes->bundles; b < nodes->bundles + nodes->n_bundles; b++) {
        e->edges[b->type] +=
            nodes->n_nodes * b->count * information_of(e, total - e->strengths[b->type]);
    }
    return total;
}

static void send_from_variables(evolution *e) {
    const class_list *list = &e->graph->variables;
    double n_data = 0;
    double unknown = 0;
    for (const node_class *nodes = list->items; nodes < list->items + list->count; nodes++) {
        const double own = isinf(nodes->copies)
                               ? 2 * certain
                               : nodes->copies * strength_of(e, e->channel[nodes->group]);
        unknown += nodes->n_data * (1 - information_of(e, send_from(e, nodes, own)));
        n_data += nodes->n_data;
    }
    e->unknown = unknown / n_data;
}

double update_nodes(evolution *e, node_side side) {
    const typed_graph *graph = e->graph;
    for (size_t type = 0; type < graph->n_types; type++) {
        e->strengths[type] =
            strength_of(e, side == CHECK_NODES ? 1 - e->edges[type] : e->edges[type]);
    }
    fill_edges(e, 0);
    if (side == VARIABLE_NODES) {
        send_from_variables(e);
    }
    for (size_t i = 0; side == CHECK_NODES && i < graph->checks.count; i++) {
        (void)send_from(e, &graph->checks.items[i], 0);
    }
    double sum = 0;
    double n_edges = 0;
    for (size_t type = 0; type < graph->n_types; type++) {
        const double mean = e->edges[type] / graph->n_edges[type];
        e->edges[type] = side == CHECK_NODES ? 1 - mean : mean;
        sum += e->edges[type] * e->weights[type];
        n_edges += e->weights[type];
    }
    return sum / fmax(n_edges, 1);
}

/* The checks that have no weight belong to the variable nodes here, and are iterated with them. */
double transfer_of(evolution *e, node_side side, double prior) {
    enum {
        MAX_ROUNDS = 100
    };
    double extrinsic = -1;
    fill_edges(e, 0);
    for (int round = 0; round < MAX_ROUNDS; round++) {
        for (size_t type = 0; type < e->graph->n_types; type++) {
            e->edges[type] = e->weights[type] > 0 ? prior : e->edges[type];
        }
        const double before = extrinsic;
        extrinsic = update_nodes(e, side);
        if (side == CHECK_NODES || (round > 2 && extrinsic - before < 1e-6)) {
            break;
        }
        (void)update_nodes(e, CHECK_NODES);
    }
    return extrinsic;
}
