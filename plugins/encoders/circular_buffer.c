/* Each stream is written row by row into a matrix of 32 columns, after dummy bits that make it fill
 * the matrix. It is read column by column, with the columns permuted. */
#include "encoders/circular_buffer.h"

#include <stdbool.h>

enum {
    N_COLUMNS = 32
};

/* Table 5.1.4-1 reverses the five bits of a column's number. */
static size_t permuted_column(size_t column) {
    size_t reversed = 0;
    for (size_t bit = 1; bit < N_COLUMNS; bit *= 2) {
        reversed = 2 * reversed + ((column & bit) != 0);
    }
    return reversed;
}

/* 5.1.4.1, with the whole buffer (N_cb = K_w). It holds the systematic stream, then the two parity
 * streams bit by bit in turn. 5.1.3.2.2 deals the tail bits to the three streams in the order that
 * the encoder gives them, so they need no special case. */
size_t read_turbo_buffer(size_t stream_length, size_t rv, size_t n_fillers, uint32_t *sources) {
    const size_t n_rows = (stream_length + N_COLUMNS - 1) / N_COLUMNS;
    const size_t n_cells = n_rows * N_COLUMNS;
    const size_t n_dummies = n_cells - stream_length;
    const size_t start = n_rows * (24 * rv + 2); /* k0, as 2 ceil(N_cb / (8 R)) is 24 */
    size_t count = 0;
    for (size_t j = 0; j < N_STREAMS * n_cells; j++) {
        const size_t place = (start + j) % (N_STREAMS * n_cells);
        const size_t stream = place < n_cells ? 0 : 1 + (place - n_cells) % 2;
        const size_t k = stream == 0 ? place : (place - n_cells) / 2;
        const bool is_second_parity = stream == 2;
        const size_t cell =
            (permuted_column(k / n_rows) + N_COLUMNS * (k % n_rows) + is_second_parity) % n_cells;
        if (cell >= n_dummies + (is_second_parity ? 0 : n_fillers)) {
            sources[count++] = (uint32_t)(N_STREAMS * (cell - n_dummies) + stream);
        }
    }
    return count;
}

/* 5.1.4.2: one stream after another. Table 5.1.4-2 is table 5.1.4-1 with the odd columns first. */
size_t read_convolutional_buffer(size_t stream_length, uint32_t *sources) {
    const size_t n_rows = (stream_length + N_COLUMNS - 1) / N_COLUMNS;
    const size_t n_cells = n_rows * N_COLUMNS;
    const size_t n_dummies = n_cells - stream_length;
    size_t count = 0;
    for (size_t stream = 0; stream < N_STREAMS; stream++) {
        for (size_t k = 0; k < n_cells; k++) {
            const size_t cell = (permuted_column(k / n_rows) ^ 1) + N_COLUMNS * (k % n_rows);
            if (cell >= n_dummies) {
                sources[count++] = (uint32_t)(N_STREAMS * (cell - n_dummies) + stream);
            }
        }
    }
    return count;
}
