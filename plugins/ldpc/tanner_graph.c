#include "ldpc/tanner_graph.h"

typedef struct column_use {
    uint32_t degree;
    uint32_t checks; /* their numbers summed modulo 2: at degree 1, the number of the only one */
    uint32_t number; /* in the graph */
    bool has_number;
    bool is_zero;
    bool is_needed; /* it is sent, or holds data */
} column_use;

static void find_uses(const ll_parity_check *code, const uint32_t *sent, column_use *uses) {
    for (uint32_t check = 0; check < code->n_checks; check++) {
        for (size_t edge = code->starts[check]; edge < code->starts[check + 1]; edge++) {
            uses[code->columns[edge]].degree++;
            uses[code->columns[edge]].checks ^= check;
        }
    }
    for (size_t i = 0; i < code->n_zeros; i++) {
        uses[code->zeros[i]].is_zero = true;
    }
    for (size_t i = 0; i < code->coded->length; i++) {
        uses[sent[i]].is_needed = true;
    }
    for (size_t i = 0; i < code->data->length; i++) {
        uses[code->data_columns[i]].is_needed = true;
    }
}

static bool is_loose_end(const column_use *use) {
    return use->degree == 1 && !use->is_needed && !use->is_zero;
}

/* A punctured bit in just one check can always satisfy it, so that check's messages to its other
 * bits stay 0. Dropping the check may leave another such bit. */
static void drop_idle_checks(const ll_parity_check *code, column_use *uses, uint32_t *loose_ends,
                             bool *is_dropped) {
    size_t n_loose = 0;
    for (uint32_t column = 0; column < code->n_columns; column++) {
        if (is_loose_end(&uses[column])) {
            loose_ends[n_loose++] = column;
        }
    }
    while (n_loose > 0) {
        const column_use end = uses[loose_ends[--n_loose]];
        if (end.degree == 0) {
            continue; /* another loose end has taken its check */
        }
        is_dropped[end.checks] = true;
        for (size_t edge = code->starts[end.checks]; edge < code->starts[end.checks + 1]; edge++) {
            column_use *use = &uses[code->columns[edge]];
            use->degree--;
            use->checks ^= end.checks;
            if (is_loose_end(use)) {
                loose_ends[n_loose++] = code->columns[edge];
            }
        }
    }
}

static void number_columns(const ll_parity_check *code, const uint32_t *sent, column_use *uses,
                           tanner_graph *graph) {
    for (column_use *use = uses; use < uses + code->n_columns; use++) {
        use->degree = use->is_zero ? 0 : use->degree;
        if (!use->has_number && (use->degree > 0 || use->is_needed)) {
            use->has_number = true;
            use->number = (uint32_t)graph->n_columns++;
        }
        if (use->degree > graph->largest_column_degree) {
            graph->largest_column_degree = use->degree;
        }
    }
    for (size_t i = 0; i < code->coded->length; i++) {
        graph->sent[i] = uses[sent[i]].number;
    }
    for (size_t i = 0; i < code->data->length; i++) {
        graph->data_columns[i] = uses[code->data_columns[i]].number;
    }
}

static void copy_check(const ll_parity_check *code, const column_use *uses, size_t check,
                       tanner_graph *graph) {
    for (size_t edge = code->starts[check]; edge < code->starts[check + 1]; edge++) {
        const column_use *use = &uses[code->columns[edge]];
        if (!use->is_zero) {
            graph->columns[graph->n_edges++] = use->number;
        }
    }
    const size_t degree = graph->n_edges - graph->starts[graph->n_checks];
    if (degree > 0) {
        graph->rows[graph->n_checks] = (uint32_t)check;
        graph->starts[++graph->n_checks] = (uint32_t)graph->n_edges;
    }
    if (degree > graph->largest_check_degree) {
        graph->largest_check_degree = degree;
    }
}

static void inherit_columns(const ll_parity_check *code, const tanner_graph *earlier,
                            column_use *uses, tanner_graph *graph) {
    for (size_t i = 0; i < code->n_columns; i++) {
        uses[i] = (column_use){.number = earlier->uses[i].number,
                               .has_number = earlier->uses[i].has_number,
                               .is_needed = earlier->uses[i].is_needed};
    }
    graph->n_columns = earlier->n_columns;
}

bool grow_tanner_graph(ll_config *config, const ll_parity_check *code, const uint32_t *sent,
                       const tanner_graph *earlier, tanner_graph *graph) {
    const ll_host *host = config->host;
    const size_t word = sizeof(uint32_t);
    column_use *uses = host->allocate(config, code->n_columns, sizeof *uses);
    uint32_t *loose_ends = host->allocate(config, code->n_columns, word);
    bool *is_dropped = host->allocate(config, code->n_checks, sizeof *is_dropped);
    graph->starts = host->allocate(config, code->n_checks + 1, word);
    graph->rows = host->allocate(config, code->n_checks, word);
    graph->columns = host->allocate(config, code->starts[code->n_checks], word);
    graph->data_columns = host->allocate(config, code->data->length, word);
    graph->sent = host->allocate(config, code->coded->length, word);
    if (!graph->sent) { /* once the host has refused one, it refuses the rest */
        return false;
    }
    if (earlier) {
        inherit_columns(code, earlier, uses, graph);
    }
    graph->uses = uses;
    find_uses(code, sent, uses);
    drop_idle_checks(code, uses, loose_ends, is_dropped);
    number_columns(code, sent, uses, graph);
    for (size_t check = 0; check < code->n_checks; check++) {
        if (!is_dropped[check]) {
            copy_check(code, uses, check, graph);
        }
    }
    return true;
}

uint32_t column_in_graph(const tanner_graph *graph, size_t column) {
    return graph->uses[column].has_number ? graph->uses[column].number : NO_COLUMN;
}

bool make_tanner_graph(ll_config *config, const ll_parity_check *code, tanner_graph *graph) {
    return grow_tanner_graph(config, code, code->sent, NULL, graph);
}
