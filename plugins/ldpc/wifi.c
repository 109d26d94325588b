/* The twelve codes of IEEE 802.11n: three lengths, each at the rates 1/2, 2/3, 3/4 and 5/6. */
#include "ldpc/code.h"
#include "ldpc/wifi_matrices.h"

enum {
    SHORTEST_LENGTH = 648 /* the others are its multiples */
};

static size_t data_bits(size_t length, size_t rate) {
    return length / WIFI_COLUMNS * (WIFI_COLUMNS - (size_t)wifi_rows[rate]);
}

static bool expand(ll_config *config, size_t length, size_t rate, ldpc_code *code) {
    const int8_t(*shifts)[WIFI_COLUMNS] = wifi_shifts[length / SHORTEST_LENGTH - 1];
    for (size_t lower = 0; lower < rate; lower++) {
        shifts += wifi_rows[lower];
    }
    circulant circulants[WIFI_COLUMNS * WIFI_COLUMNS / 2];
    circulant_table table = {wifi_rows[rate], WIFI_COLUMNS, length / WIFI_COLUMNS, 0, circulants};
    for (uint32_t row = 0; row < table.n_rows; row++) {
        for (uint32_t column = 0; column < WIFI_COLUMNS; column++) {
            if (shifts[row][column] >= 0) {
                circulants[table.n_circulants++] =
                    (circulant){row, column, (uint8_t)shifts[row][column]};
            }
        }
    }
    code->lifting = table.lifting;
    return expand_circulants(config, &table, &code->by_column);
}

bool make_wifi_code(ll_config *config, ldpc_code *code) {
    const size_t length = (size_t)ll_member(config->parameters, "length")->integer;
    if (length % SHORTEST_LENGTH != 0 || length / SHORTEST_LENGTH > N_WIFI_LENGTHS) {
        config->host->refuse(config, "length",
                             "Wi-Fi has no code of length %zu\nits lengths are 648, 1296 and 1944",
                             length);
        return false;
    }
    for (size_t rate = 0; rate < N_WIFI_RATES; rate++) {
        if (data_bits(length, rate) == code->n_bits) {
            return expand(config, length, rate, code);
        }
    }
    config->host->refuse(config, "length",
                         "Wi-Fi has no code of length %zu for %zu data bits\nat this length, the "
                         "stage before must give %zu, %zu, %zu or %zu bits",
                         length, code->n_bits, data_bits(length, 0), data_bits(length, 1),
                         data_bits(length, 2), data_bits(length, 3));
    return false;
}
