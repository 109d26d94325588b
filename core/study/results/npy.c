/* NumPy's .npy format, version 1.0: a header that is a Python dict, then the values. */
#include "host/base/base.h"

void ll_npy_write_header(FILE *file, const ll_port *port) {
    static const char magic[] = "\x93NUMPY\x01";
    const char *order = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? ">" : "<";
    const char *type = port->type == LL_COMPLEX_SAMPLES ? "c8" : "f4";
    const bool is_bits = port->type == LL_BITS;
    char header[96 + 24 * LL_MAX_AXES];
    int end = sprintf(header, "{'descr': '%s%s', 'fortran_order': False, 'shape': (%zu,",
                      is_bits ? "|" : order, is_bits ? "u1" : type, port->length);
    for (size_t i = 0; i < port->n_axes; i++) {
        end += sprintf(header + end, " %zu,", port->axes[i].size);
    }
    end += sprintf(header + end, ")}");
    const size_t before = sizeof magic + 2; /* the magic's final 0 is the minor version */
    const size_t length = ((before + (size_t)end) / 64 + 1) * 64 - before;
    (void)fwrite(magic, 1, sizeof magic, file);
    fprintf(file, "%c%c%-*s\n", (int)(length & 0xFF), (int)(length >> 8), (int)length - 1, header);
}

void ll_npy_write(FILE *file, const ll_port *port, const void *values) {
    ll_npy_write_header(file, port);
    (void)fwrite(values, port->type == LL_BITS ? 1 : sizeof(float),
                 port->length * ll_port_width(port), file);
}
