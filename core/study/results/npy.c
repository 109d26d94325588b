/* NumPy's .npy format, version 1.0: a header that is a Python dict, then the values. */
#include "host/base/base.h"

/* `type` is NumPy's, as in "f4". */
static void write_header(FILE *file, const char *type, const size_t *shape, size_t n_axes) {
    static const char magic[] = "\x93NUMPY\x01";
    const char *order = type[1] == '1' ? "|" : __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? ">" : "<";
    char header[96 + 24 * LL_MAX_AXES];
    int end = sprintf(header, "{'descr': '%s%s', 'fortran_order': False, 'shape': (", order, type);
    for (size_t i = 0; i < n_axes; i++) {
        end += sprintf(header + end, "%s%zu,", i ? " " : "", shape[i]);
    }
    end += sprintf(header + end, ")}");
    const size_t before = sizeof magic + 2; /* the magic's final 0 is the minor version */
    const size_t length = ((before + (size_t)end) / 64 + 1) * 64 - before;
    (void)fwrite(magic, 1, sizeof magic, file);
    fprintf(file, "%c%c%-*s\n", (int)(length & 0xFF), (int)(length >> 8), (int)length - 1, header);
}

void ll_npy_write_header(FILE *file, const ll_port *port) {
    size_t shape[1 + LL_MAX_AXES] = {port->length};
    for (size_t i = 0; i < port->n_axes; i++) {
        shape[1 + i] = port->axes[i].size;
    }
    const char *type = port->type == LL_BITS              ? "u1"
                       : port->type == LL_COMPLEX_SAMPLES ? "c8"
                                                          : "f4";
    write_header(file, type, shape, 1 + port->n_axes);
}

void ll_npy_write(FILE *file, const ll_port *port, const void *values) {
    ll_npy_write_header(file, port);
    (void)fwrite(values, port->type == LL_BITS ? 1 : sizeof(float),
                 port->length * ll_port_width(port), file);
}

void ll_npy_write_words(FILE *file, const ll_words *words) {
    const size_t shape[] = {words->n_records, words->length, words->width};
    write_header(file, "i4", shape, words->width > 1 ? 3 : 2);
    for (size_t i = 0; i < words->n_records; i++) {
        (void)fwrite(words->records[i], sizeof(int32_t), words->length * words->width, file);
    }
}
