#include "ldpc/summary.h"

enum {
    MOST_LISTED_DEGREES = 6,
    DEGREES_TEXT_BYTES = 32 * (MOST_LISTED_DEGREES + 1)
};

/* The lowest degree from `least` on, and in *count how many rows have it. */
static size_t next_degree(const sparse_matrix *matrix, size_t least, size_t *count) {
    size_t lowest = SIZE_MAX;
    *count = 0;
    for (size_t row = 0; row < matrix->n_rows; row++) {
        const size_t degree = row_degree(matrix, row);
        if (degree >= least && degree <= lowest) {
            *count = degree < lowest ? 1 : *count + 1;
            lowest = degree;
        }
    }
    return lowest;
}

/* As "3", as "2 (x81), 3 (x54)", or if there are many, as "1 to 30, mean 4.65". */
static void describe_degrees(const sparse_matrix *matrix, char text[DEGREES_TEXT_BYTES]) {
    size_t count = 0;
    const size_t lowest = next_degree(matrix, 0, &count);
    if (count == matrix->n_rows) {
        (void)snprintf(text, DEGREES_TEXT_BYTES, "%zu", lowest);
        return;
    }
    size_t degree = lowest;
    for (size_t i = 0, used = 0; i < MOST_LISTED_DEGREES && count > 0; i++) {
        used += (size_t)snprintf(text + used, DEGREES_TEXT_BYTES - used, "%s%zu (x%zu)",
                                 i ? ", " : "", degree, count);
        degree = next_degree(matrix, degree + 1, &count);
    }
    if (count > 0) {
        for (size_t row = 0; row < matrix->n_rows; row++) {
            degree = row_degree(matrix, row) > degree ? row_degree(matrix, row) : degree;
        }
        (void)snprintf(text, DEGREES_TEXT_BYTES, "%zu to %zu, mean %.3g", lowest, degree,
                       (double)count_ones(matrix) / (double)matrix->n_rows);
    }
}

bool note_summary(ll_config *config, const sparse_matrix *checks, const sparse_matrix *by_column,
                  size_t lifting, size_t rank) {
    const ll_host *host = config->host;
    girth shortest;
    if (!find_girth(config, checks, by_column, lifting, &shortest)) {
        return false;
    }
    host->note(config, "%zu rows, %zu columns, %zu ones, rank %zu", checks->n_rows,
               checks->n_columns, count_ones(checks), rank);
    char degrees[DEGREES_TEXT_BYTES];
    describe_degrees(by_column, degrees);
    host->note(config, "column degrees %s", degrees);
    describe_degrees(checks, degrees);
    host->note(config, "row degrees %s", degrees);
    if (shortest.length == 0) {
        host->note(config, shortest.is_exact ? "no cycles" : "girth unknown");
    } else {
        host->note(config, "girth %s%zu", shortest.is_exact ? "" : "at most ", shortest.length);
    }
    return true;
}
