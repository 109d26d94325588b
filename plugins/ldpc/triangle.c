/* Greedy triangulation, which is erasure decoding with guesses. A check with one unknown column
 * gives that column. If there is no such check, the one with the fewest takes all but one of them
 * as known. A check that runs out of unknown columns before its turn goes into the gap. */
#include "ldpc/solver.h"

enum {
    /* Up to this gap, having the data in the first columns is worth the dense work. */
    HARMLESS_GAP = 4096
};

/* A check is listed again whenever it loses an unknown column, and its older entries are skipped.
 * Entry 0 ends a list. */
typedef struct entry {
    uint32_t check, next;
} entry;

typedef struct peeling {
    solver *s;
    const sparse_matrix *checks, *by_column;
    uint32_t *order; /* the steps' checks from its start, and the gap's from its end */
    bool *is_known;
    uint32_t *n_unknown; /* for each check; 0 once it is a step or in the gap */
    uint32_t *lists;     /* for each number of unknown columns, its latest entry */
    size_t fewest;       /* the lists below this are empty */
    entry *entries;
    uint32_t n_entries;
} peeling;

static void file_check(peeling *p, uint32_t check) {
    const size_t n_unknown = p->n_unknown[check];
    if (n_unknown == 0) {
        p->order[p->checks->n_rows - ++p->s->gap] = check;
        return;
    }
    p->entries[++p->n_entries] = (entry){check, p->lists[n_unknown]};
    p->lists[n_unknown] = p->n_entries;
    p->fewest = n_unknown < p->fewest ? n_unknown : p->fewest;
}

/* One with the fewest unknown columns. There must be one left. */
static uint32_t next_check(peeling *p) {
    for (;;) {
        while (!p->lists[p->fewest]) {
            p->fewest++;
        }
        const entry latest = p->entries[p->lists[p->fewest]];
        p->lists[p->fewest] = latest.next;
        if (p->n_unknown[latest.check] == p->fewest) {
            return latest.check;
        }
    }
}

static void learn_column(peeling *p, uint32_t column) {
    p->is_known[column] = true;
    for (const uint32_t *c = row_begin(p->by_column, column); c < row_end(p->by_column, column);
         c++) {
        if (p->n_unknown[*c] > 0) {
            p->n_unknown[*c]--;
            file_check(p, *c);
        }
    }
}

/* The check gives its column of the lowest degree, so data goes where it is best protected. */
static void make_step(peeling *p, uint32_t check) {
    const sparse_matrix *checks = p->checks;
    uint32_t given = NO_COLUMN;
    p->n_unknown[check] = 0;
    for (const uint32_t *c = row_begin(checks, check); c < row_end(checks, check); c++) {
        if (!p->is_known[*c]) {
            const bool is_lower = given == NO_COLUMN ||
                                  row_degree(p->by_column, *c) <= row_degree(p->by_column, given);
            given = is_lower ? *c : given;
            learn_column(p, *c);
        }
    }
    p->order[p->s->n_steps] = check;
    p->s->step_columns[p->s->n_steps++] = given;
}

static void peel(peeling *p, size_t n_leading) {
    solver *s = p->s;
    const sparse_matrix *checks = p->checks;
    s->n_steps = s->gap = p->n_entries = 0;
    p->fewest = checks->n_columns;
    memset(p->lists, 0, (checks->n_columns + 1) * sizeof *p->lists);
    for (size_t column = 0; column < checks->n_columns; column++) {
        p->is_known[column] = column < n_leading;
    }
    /* Backwards, so that the first rows come first, and the steps run through memory in order. */
    for (uint32_t check = (uint32_t)checks->n_rows; check-- > 0;) {
        p->n_unknown[check] = 0;
        for (const uint32_t *c = row_begin(checks, check); c < row_end(checks, check); c++) {
            p->n_unknown[check] += *c >= n_leading;
        }
        file_check(p, check);
    }
    while (s->n_steps + s->gap < checks->n_rows) {
        make_step(p, next_check(p));
    }
}

static bool copy_in_order(ll_config *config, const sparse_matrix *checks, const uint32_t *order,
                          sparse_matrix *copy) {
    if (!allocate_matrix(config, checks->n_rows, checks->n_columns, count_ones(checks), copy)) {
        return false;
    }
    for (size_t i = 0; i < checks->n_rows; i++) {
        const size_t degree = row_degree(checks, order[i]);
        memcpy(copy->columns + copy->starts[i], row_begin(checks, order[i]),
               degree * sizeof *copy->columns);
        copy->starts[i + 1] = copy->starts[i] + (uint32_t)degree;
    }
    return true;
}

bool triangulate(ll_config *config, const sparse_matrix *checks, const sparse_matrix *by_column,
                 size_t n_leading, solver *s) {
    const ll_host *host = config->host;
    s->step_columns = allocate_indices(config, checks->n_rows);
    peeling p = {.s = s, .checks = checks, .by_column = by_column};
    p.order = allocate_indices(config, checks->n_rows);
    p.is_known = host->allocate(config, checks->n_columns, sizeof *p.is_known);
    p.n_unknown = allocate_indices(config, checks->n_rows);
    p.lists = allocate_indices(config, checks->n_columns + 1);
    p.entries = host->allocate(config, count_ones(checks) + 1, sizeof *p.entries);
    if (!p.entries) { /* once the host has refused one, it refuses the rest */
        return false;
    }
    peel(&p, n_leading);
    const size_t gap_with_leading_data = s->gap;
    if (gap_with_leading_data > HARMLESS_GAP) {
        peel(&p, 0);
    }
    if (s->gap > gap_with_leading_data) {
        peel(&p, n_leading);
    }
    return copy_in_order(config, checks, p.order, &s->checks);
}
