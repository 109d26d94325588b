/* Sparse binary matrices, in memory that lasts as long as the plan. A function that takes the
 * config and gives false or NULL has refused the chain. */
#ifndef LL_LDPC_MATRIX_H
#define LL_LDPC_MATRIX_H

#include <linkloom/plugin.h>

enum {
    MAX_MATRIX_SIDE = 10000000,
    MAX_MATRIX_ONES = 50000000
};

/* Row r has its ones in columns[starts[r]] up to columns[starts[r + 1] - 1]. */
typedef struct sparse_matrix {
    size_t n_rows, n_columns;
    uint32_t *starts, *columns;
} sparse_matrix;

/* One block of a quasi-cyclic matrix: its row i has a one in its column (i + shift) mod Z. */
typedef struct circulant {
    uint32_t row, column, shift;
} circulant;

typedef struct circulant_table {
    size_t n_rows, n_columns; /* in blocks */
    size_t lifting;           /* Z */
    size_t n_circulants;
    circulant *circulants; /* in the order of their rows */
} circulant_table;

static inline uint32_t *allocate_indices(ll_config *config, size_t count) {
    return config->host->allocate(config, count, sizeof(uint32_t));
}

static inline size_t count_ones(const sparse_matrix *matrix) {
    return matrix->starts[matrix->n_rows];
}

static inline size_t row_degree(const sparse_matrix *matrix, size_t row) {
    return matrix->starts[row + 1] - matrix->starts[row];
}

static inline const uint32_t *row_begin(const sparse_matrix *matrix, size_t row) {
    return matrix->columns + matrix->starts[row];
}

static inline const uint32_t *row_end(const sparse_matrix *matrix, size_t row) {
    return matrix->columns + matrix->starts[row + 1];
}

/* The sum modulo 2 of the words at these places. */
static inline uint64_t parity_of(const uint64_t *words, const uint32_t *first,
                                 const uint32_t *end) {
    uint64_t parity = 0;
    for (; end - first >= 4; first += 4) {
        parity ^= (words[first[0]] ^ words[first[1]]) ^ (words[first[2]] ^ words[first[3]]);
    }
    for (; first < end; first++) {
        parity ^= words[*first];
    }
    return parity;
}

bool allocate_matrix(ll_config *config, size_t n_rows, size_t n_columns, size_t n_ones,
                     sparse_matrix *matrix);
/* Each row of the result is in rising order. */
bool transpose_matrix(ll_config *config, const sparse_matrix *matrix, sparse_matrix *transposed);
/* Gives the transpose of the matrix that the table stands for. */
bool expand_circulants(ll_config *config, const circulant_table *table, sparse_matrix *by_column);

#endif
