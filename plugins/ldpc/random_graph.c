/* A draw from the standard ensemble of Richardson and Urbanke: a random permutation joins the
 * columns' sockets to the rows'. A column that gets a row twice swaps one with another column. */
#include "ldpc/construction.h"

enum {
    MOST_TRIES = 100000 /* for one swap */
};

static bool has_row(const sparse_matrix *by_column, size_t column, uint32_t row) {
    const uint32_t *r = row_begin(by_column, column);
    while (r < row_end(by_column, column) && *r != row) {
        r++;
    }
    return r < row_end(by_column, column);
}

/* `last_column` has, for each row, one more than the latest column that is known to have it. */
static bool swap_away(ll_dice *dice, sparse_matrix *by_column, uint32_t column, uint32_t *socket,
                      const uint32_t *last_column) {
    for (size_t tries = 0; tries < MOST_TRIES; tries++) {
        const uint32_t other = ll_roll(dice, (uint32_t)by_column->n_rows);
        uint32_t *theirs = by_column->columns + by_column->starts[other] +
                           ll_roll(dice, (uint32_t)row_degree(by_column, other));
        /* A later column may take a row twice, as its own turn is still to come. */
        const bool can_give =
            other > column ||
            (other == column ? theirs > socket : !has_row(by_column, other, *socket));
        if (last_column[*theirs] != column + 1 && can_give) {
            const uint32_t row = *socket;
            *socket = *theirs;
            *theirs = row;
            return true;
        }
    }
    return false;
}

bool connect_at_random(ll_config *config, ll_dice *dice, sparse_matrix *by_column) {
    const uint32_t n_rows = (uint32_t)by_column->n_columns;
    uint32_t *last_column = allocate_indices(config, n_rows);
    if (!last_column) {
        return false;
    }
    ll_shuffle_positions(dice, 0, 1, count_ones(by_column), by_column->columns);
    for (size_t i = 0; i < count_ones(by_column); i++) {
        by_column->columns[i] %= n_rows;
    }
    for (uint32_t column = 0; column < by_column->n_rows; column++) {
        for (size_t i = by_column->starts[column]; i < by_column->starts[column + 1]; i++) {
            uint32_t *socket = &by_column->columns[i];
            if (last_column[*socket] == column + 1 &&
                !swap_away(dice, by_column, column, socket, last_column)) {
                config->host->refuse(config, "degrees",
                                     "no matrix of %u rows was found with these degrees\nuse lower "
                                     "degrees, or a longer code",
                                     n_rows);
                return false;
            }
            last_column[*socket] = column + 1;
        }
    }
    return true;
}
