/* Progressive edge growth, by Hu, Eleftheriou and Arnold. From the lowest degree up, each column
 * gets its edges one at a time. An edge goes to a check that is as far from the column as can be,
 * so that the cycle that it closes is long. Among such checks it takes one of the lowest degree.
 *
 * The search for them would take time in the square of the length. So in a large graph it looks
 * only at the column's surroundings, and all checks beyond count as equally far. */
#include "ldpc/construction.h"

enum {
    ALL_VISITS = 200000000, /* of edges, by all searches together */
    FEWEST_VISITS = 100     /* by one search; enough to avoid 4-cycles at the usual degrees */
};

/* In a check's list. Link 0 ends it. */
typedef struct link {
    uint32_t column, next;
} link;

typedef struct check {
    uint32_t links;
    uint32_t search; /* the last that reached it */
} check;

typedef struct growth {
    sparse_matrix *by_column;
    size_t n_checks;
    check *checks;
    link *links;
    uint32_t n_links;
    uint32_t *reached; /* checks, in the order of their distance */
    /* All checks, by rising degree. Those of degree d start at degree_starts[d]. */
    uint32_t *by_degree, *degree_starts;
    uint32_t lowest_degree;
} growth;

static size_t visits_per_search(const sparse_matrix *by_column) {
    const size_t share = ALL_VISITS / count_ones(by_column);
    return share > FEWEST_VISITS ? share : FEWEST_VISITS;
}

double effort_to_grow(const sparse_matrix *by_column) {
    const size_t n_ones = count_ones(by_column);
    const size_t visits = visits_per_search(by_column);
    return (double)n_ones * (double)(visits < n_ones ? visits : n_ones);
}

static size_t reach(const growth *g, const uint32_t *first, const uint32_t *end, uint32_t search,
                    size_t n_reached) {
    for (const uint32_t *c = first; c < end; c++) {
        g->reached[n_reached] = *c;
        n_reached += g->checks[*c].search != search;
        g->checks[*c].search = search;
    }
    return n_reached;
}

/* Marks the checks that are too near to a column that has its edges up to `end`. */
static void mark_near_checks(const growth *g, uint32_t column, const uint32_t *end,
                             uint32_t search) {
    const sparse_matrix *by_column = g->by_column;
    const size_t most_visits = visits_per_search(by_column);
    size_t n_reached = reach(g, row_begin(by_column, column), end, search, 0);
    size_t level_end = 0; /* those from here on are the farthest so far */
    for (size_t i = 0, n_visits = 0;
         i < n_reached && n_reached < g->n_checks && n_visits < most_visits; i++) {
        level_end = i == level_end ? n_reached : level_end;
        for (uint32_t l = g->checks[g->reached[i]].links; l && n_visits < most_visits;
             l = g->links[l].next) {
            const uint32_t other = g->links[l].column;
            const uint32_t *first = row_begin(by_column, other);
            n_reached = reach(g, first, other == column ? first : row_end(by_column, other), search,
                              n_reached);
            n_visits += row_degree(by_column, other);
        }
    }
    for (size_t i = level_end; n_reached == g->n_checks && i < n_reached; i++) {
        g->checks[g->reached[i]].search = 0;
    }
}

/* Takes an unmarked check of the lowest degree, and moves it up by one degree. */
static uint32_t take_check(growth *g, ll_dice *dice, uint32_t search) {
    while (g->degree_starts[g->lowest_degree + 1] == 0) {
        g->lowest_degree++;
    }
    for (size_t degree = g->lowest_degree;; degree++) {
        uint32_t *checks = g->by_degree + g->degree_starts[degree];
        /* A random draw without replacement: each one that is drawn moves behind the others. */
        for (uint32_t n_left = g->degree_starts[degree + 1] - g->degree_starts[degree]; n_left > 0;
             n_left--) {
            uint32_t *drawn = &checks[ll_roll(dice, n_left)];
            const uint32_t c = *drawn;
            const bool is_far = g->checks[c].search != search;
            uint32_t *behind =
                is_far ? &g->by_degree[--g->degree_starts[degree + 1]] : &checks[n_left - 1];
            *drawn = *behind;
            *behind = c;
            if (is_far) {
                return c;
            }
        }
    }
}

bool grow_edges(ll_config *config, ll_dice *dice, sparse_matrix *by_column) {
    const size_t n_degrees = by_column->n_rows + 2;
    growth g = {.by_column = by_column, .n_checks = by_column->n_columns};
    g.checks = config->host->allocate(config, g.n_checks, sizeof *g.checks);
    g.links = config->host->allocate(config, count_ones(by_column) + 1, sizeof *g.links);
    g.reached = allocate_indices(config, g.n_checks + 1);
    g.by_degree = allocate_indices(config, g.n_checks);
    g.degree_starts = allocate_indices(config, n_degrees);
    if (!g.degree_starts) { /* once the host has refused one, it refuses the rest */
        return false;
    }
    for (uint32_t c = 0; c < g.n_checks; c++) {
        g.by_degree[c] = c;
    }
    for (size_t degree = 1; degree < n_degrees; degree++) {
        g.degree_starts[degree] = (uint32_t)g.n_checks;
    }
    for (uint32_t column = (uint32_t)by_column->n_rows; column-- > 0;) {
        for (size_t edge = by_column->starts[column]; edge < by_column->starts[column + 1];
             edge++) {
            const uint32_t search = ++g.n_links;
            mark_near_checks(&g, column, by_column->columns + edge, search);
            const uint32_t c = by_column->columns[edge] = take_check(&g, dice, search);
            g.links[g.n_links] = (link){column, g.checks[c].links};
            g.checks[c].links = g.n_links;
        }
    }
    return true;
}
