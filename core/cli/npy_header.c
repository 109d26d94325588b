/* The header of NumPy's .npy format, versions 1 to 3: a Python dict with the keys descr,
 * fortran_order and shape. */
#include "cli/frames.h"

#include <linkloom/sdk/file_kinds.h>

#include <stdlib.h>

enum {
    MAX_HEADER_BYTES = 10000, /* NumPy's own limit */
    MAGIC_BYTES = 6
};
#define MAX_VALUES 1e15

static ll_status refuse_damage(ll_error *error) {
    return set_error(error, LL_BAD_INPUT, INPUT_NAME,
                     "the header of the .npy file is damaged or cut short\nsave one array of "
                     "numbers with numpy.save");
}

static ll_status read_dict(FILE *file, char dict[MAX_HEADER_BYTES + 1], ll_error *error) {
    uint8_t start[MAGIC_BYTES + 2 + 4] = {0};
    const size_t n_read = fread(start, 1, MAGIC_BYTES + 2, file);
    const char *kind = ll_kind_of_file(start, n_read);
    if (!kind || strcmp(kind, LL_NUMPY_FILE) != 0) {
        return set_error(error, LL_BAD_INPUT, INPUT_NAME,
                         "this is %s\nsave one array with numpy.save, or choose another --format",
                         kind ? kind : "no .npy file");
    }
    const number_type length_type = {'u', start[MAGIC_BYTES] == 1 ? 2 : 4, false};
    uint8_t *length_bytes = start + MAGIC_BYTES + 2;
    const bool has_length = fread(length_bytes, length_type.n_bytes, 1, file) == 1;
    const size_t length = (size_t)number_from_bytes(length_type, length_bytes);
    if (!has_length || length > MAX_HEADER_BYTES || fread(dict, 1, length, file) != length) {
        return refuse_damage(error);
    }
    dict[length] = '\0';
    return LL_OK;
}

/* The text of its value and all after it; empty if the key is missing. */
static const char *value_of(const char *dict, const char *key) {
    const char *found = strstr(dict, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : "";
}

static ll_status read_type(frame_reader *reader, const char *descr, ll_error *error) {
    const bool has_order = *descr && strchr("<>|", *descr) && descr[1];
    if (has_order) {
        reader->type = (number_type){(char)(descr[1] == 'b' ? 'u' : descr[1]),
                                     strtoul(descr + 2, NULL, 10), *descr == '>'};
    }
    if (has_order && is_known_type(reader->type)) {
        return LL_OK;
    }
    const bool is_complex = reader->type.kind == 'c';
    return set_error(error, LL_BAD_INPUT, INPUT_NAME,
                     "the array holds %s\nit must hold %s, as floats, integers or booleans",
                     is_complex ? "complex numbers" : "no plain numbers", unit_of(&reader->form));
}

/* Axes of size 1 do not count, so a column and a row are both vectors. */
static ll_status read_shape(frame_reader *reader, const char *shape, ll_error *error) {
    const size_t length = reader->form.length;
    double n_values = 1;
    double last = 1;
    size_t n_axes = 0;
    size_t n_long_axes = 0;
    const char *rest = shape + (*shape == '(');
    for (char *end = NULL; *rest >= '0' && *rest <= '9'; rest = end + strspn(end, "L, ")) {
        const double size = (double)strtoull(rest, &end, 10);
        n_values *= size;
        n_axes++;
        n_long_axes += size != 1;
        last = size != 1 ? size : last;
    }
    if (*shape != '(' || *rest != ')' || !(n_values <= MAX_VALUES)) {
        return refuse_damage(error);
    }
    reader->n_frames_in_array = (size_t)n_values / length;
    reader->is_vector = n_axes <= 1 && reader->n_frames_in_array == 1;
    reader->is_fortran_order &= n_long_axes > 1;
    const bool fits = n_long_axes <= 1 ? (size_t)n_values % length == 0 : last == (double)length;
    if (!fits || (reader->is_fortran_order && n_long_axes > 2)) {
        return set_error(
            error, LL_BAD_INPUT, INPUT_NAME,
            "the array has the shape %.*s%s, but a frame has %zu %s\ngive it the shape "
            "(frames, %zu), or one axis that holds whole frames",
            (int)(rest + 1 - shape), shape, fits ? " in Fortran order" : "", length,
            unit_of(&reader->form), length);
    }
    return LL_OK;
}

ll_status read_npy_header(frame_reader *reader, ll_error *error) {
    char dict[MAX_HEADER_BYTES + 1] = "";
    if (read_dict(reader->file, dict, error) != LL_OK ||
        read_type(reader, value_of(dict, "descr"), error) != LL_OK) {
        return error->status;
    }
    reader->is_fortran_order = *value_of(dict, "fortran_order") == 'T';
    return read_shape(reader, value_of(dict, "shape"), error);
}
