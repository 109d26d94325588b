/* The `matrix` of "encoder: ldpc", after two digits: the number of data bits, and the parameter
 * `lifting`, or 0 for none. */
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 2) {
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
