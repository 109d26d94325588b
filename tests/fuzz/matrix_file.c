/* The `matrix` of "encoder: ldpc", after two digits: the number of data bits, and the parameter
 * `lifting`, or 0 for none. */
#include "fuzz/fuzz.h"

/* A lifting size of four or five digits may give a sound matrix that is just slow to eliminate. */
static bool may_be_slow(const uint8_t *text, size_t size) {
    for (size_t i = 0, n_digits = 0; i <= size; i++) {
        const bool is_digit = i < size && text[i] >= '0' && text[i] <= '9';
        if (!is_digit && (n_digits == 4 || n_digits == 5)) {
            return true;
        }
        n_digits = is_digit ? n_digits + 1 : 0;
    }
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 2 || may_be_slow(data + 2, size - 2)) {
        return 0;
    }
    char lifting[32] = "";
    if (data[1] % 16) {
        (void)snprintf(lifting, sizeof lifting, ", lifting: %d", data[1] % 16);
    }
    char yaml[256];
    (void)snprintf(yaml, sizeof yaml,
                   "chain: [source: {bits: %d}, encoder: {type: ldpc, matrix: matrix.txt%s}, "
                   "channel: {type: bsc, p: 0.1}]",
                   data[0] % 16 ? data[0] % 16 : 16, lifting);
    write_scratch_file("matrix.txt", data + 2, size - 2);
    wire_or_refuse(yaml);
    return 0;
}
