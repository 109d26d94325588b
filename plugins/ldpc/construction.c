/* A matrix from its degrees. It has a row for each parity bit, and the rows share the ones as
 * evenly as the construction can. The columns of the highest degrees come first, where the data
 * goes. */
#include "ldpc/construction.h"
#include "ldpc/code.h"

#include <math.h>
#include <stdlib.h>

enum {
    LARGEST_COLUMN_DEGREE = 255
};

static const char forms[] = "write [3, 6] for the degrees of all columns and all rows, or "
                            "[[2, 0.5], [3, 0.3], [8, 0.2]] for column degrees with their shares";

typedef struct degree_share {
    double degree, share;
} degree_share;

static int by_falling_degree(const void *a, const void *b) {
    const double difference = ((const degree_share *)b)->degree - ((const degree_share *)a)->degree;
    return (difference > 0) - (difference < 0);
}

/* The row degree of a regular code fixes its rate. */
static bool check_regular(ll_config *config, const ldpc_code *code, size_t length,
                          double column_degree, double row_degree) {
    if (row_degree != floor(row_degree) || row_degree <= column_degree) {
        config->host->refuse(config, "degrees",
                             "the row degree must be a whole number above the column degree\n%s",
                             forms);
        return false;
    }
    const size_t n_bits = length - (size_t)llround((double)length * column_degree / row_degree);
    if (n_bits != code->n_bits) {
        config->host->refuse(config, "degrees",
                             "a (%g, %g) code of length %zu takes %zu data bits, not %zu\nfor %zu "
                             "bits use length %.0f, or give the column degree alone: [%g]",
                             column_degree, row_degree, length, n_bits, code->n_bits, code->n_bits,
                             round((double)code->n_bits / (1 - column_degree / row_degree)),
                             column_degree);
    }
    return n_bits == code->n_bits;
}

static bool read_degrees(ll_config *config, const ldpc_code *code, size_t length,
                         degree_share *degrees) {
    const ll_value *rows = ll_member(config->parameters, "degrees");
    const double most = fmin(LARGEST_COLUMN_DEGREE, (double)(length - code->n_bits));
    double total = 0;
    for (size_t i = 0; i < rows->n_items; i++) {
        const ll_value *row = rows->items[i];
        if (row->n_items != 2 && (row->n_items != 1 || rows->n_items > 1)) {
            config->host->refuse(config, "degrees", "degrees come in pairs\n%s", forms);
            return false;
        }
        degrees[i] =
            (degree_share){row->items[0]->real, row->n_items > 1 ? row->items[1]->real : 1};
        if (degrees[i].degree != floor(degrees[i].degree) || degrees[i].degree < 1 ||
            degrees[i].degree > most) {
            config->host->refuse(config, "degrees",
                                 "no column can have the degree %g\nwith %zu rows, it is a whole "
                                 "number from 1 to %g",
                                 degrees[i].degree, length - code->n_bits, most);
            return false;
        }
        total += degrees[i].share;
    }
    if (rows->n_items == 1 && total > 1) {
        degrees->share = 1;
        return check_regular(config, code, length, degrees->degree, total);
    }
    if (fabs(total - 1) > 0.01) {
        config->host->refuse(config, "degrees", "the shares add up to %g, not to 1\n%s", total,
                             forms);
        return false;
    }
    for (size_t i = 0; i < rows->n_items; i++) {
        degrees[i].share /= total;
    }
    qsort(degrees, rows->n_items, sizeof *degrees, by_falling_degree);
    return true;
}

/* Gives the number of ones, and sets `starts` unless that is NULL. */
static size_t deal_degrees(const degree_share *degrees, size_t n_degrees, size_t length,
                           uint32_t *starts) {
    size_t n_ones = 0;
    double share_so_far = 0;
    for (size_t i = 0, column = 0; i < n_degrees; i++) {
        share_so_far += degrees[i].share;
        const double end = round(share_so_far * (double)length);
        for (; (double)column < end && column < length; column++) {
            n_ones += (size_t)degrees[i].degree;
            if (starts) {
                starts[column + 1] = (uint32_t)n_ones;
            }
        }
    }
    return n_ones;
}

bool construct_code(ll_config *config, ldpc_code *code) {
    const ll_host *host = config->host;
    const size_t length = (size_t)ll_member(config->parameters, "length")->integer;
    const size_t n_degrees = ll_member(config->parameters, "degrees")->n_items;
    if (length <= code->n_bits) {
        host->refuse(config, "length",
                     "a length of %zu leaves no room for parity bits\nit must be above the %zu "
                     "data bits",
                     length, code->n_bits);
        return false;
    }
    degree_share *degrees = host->allocate(config, n_degrees, sizeof *degrees);
    if (!degrees || !read_degrees(config, code, length, degrees)) {
        return false;
    }
    const size_t n_ones = deal_degrees(degrees, n_degrees, length, NULL);
    if (n_ones > MAX_MATRIX_ONES) {
        host->refuse(config, "degrees", "the matrix would have %zu ones\nthe limit is %d", n_ones,
                     MAX_MATRIX_ONES);
        return false;
    }
    sparse_matrix *by_column = &code->by_column;
    if (!allocate_matrix(config, length, length - code->n_bits, n_ones, by_column)) {
        return false;
    }
    deal_degrees(degrees, n_degrees, length, by_column->starts);
    ll_dice dice = {.host = host, .stream = config->stream};
    const ll_value *method = ll_member(config->parameters, "construction");
    const bool grows = (!method->present || strcmp(method->text, "peg") == 0) &&
                       !host->postpone(config, effort_to_grow(by_column));
    return grows ? grow_edges(config, &dice, by_column)
                 : connect_at_random(config, &dice, by_column);
}
