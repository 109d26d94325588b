#include "ldpc/matrix.h"

bool allocate_matrix(ll_config *config, size_t n_rows, size_t n_columns, size_t n_ones,
                     sparse_matrix *matrix) {
    *matrix = (sparse_matrix){n_rows, n_columns, allocate_indices(config, n_rows + 2),
                              allocate_indices(config, n_ones)};
    return matrix->starts && matrix->columns;
}

bool transpose_matrix(ll_config *config, const sparse_matrix *matrix, sparse_matrix *transposed) {
    if (!allocate_matrix(config, matrix->n_columns, matrix->n_rows, count_ones(matrix),
                         transposed)) {
        return false;
    }
    /* A counting sort. next[c] moves from the start of row c to its end, where row c + 1 starts. */
    uint32_t *next = transposed->starts + 1;
    for (size_t i = 0; i < count_ones(matrix); i++) {
        next[matrix->columns[i] + 1]++;
    }
    for (size_t column = 1; column < matrix->n_columns; column++) {
        next[column] += next[column - 1];
    }
    for (uint32_t row = 0; row < matrix->n_rows; row++) {
        for (const uint32_t *c = row_begin(matrix, row); c < row_end(matrix, row); c++) {
            transposed->columns[next[*c]++] = row;
        }
    }
    return true;
}

bool expand_circulants(ll_config *config, const circulant_table *table, sparse_matrix *by_column) {
    const size_t z = table->lifting;
    sparse_matrix rows;
    if (!allocate_matrix(config, table->n_rows * z, table->n_columns * z, table->n_circulants * z,
                         &rows)) {
        return false;
    }
    const circulant *first = table->circulants;
    const circulant *end = first + table->n_circulants;
    uint32_t n_ones = 0;
    for (size_t row = 0; row < rows.n_rows; row++) {
        const circulant *block = first;
        for (; block < end && block->row == row / z; block++) {
            rows.columns[n_ones++] = (uint32_t)(block->column * z + (row + block->shift) % z);
        }
        rows.starts[row + 1] = n_ones;
        first = (row + 1) % z == 0 ? block : first;
    }
    return transpose_matrix(config, &rows, by_column);
}
