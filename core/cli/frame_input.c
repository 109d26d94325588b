/* Reads frames in any format. Raw bytes have no header that says what they are, so their start is
 * searched for signs of another format than the one that was named. */
#include "cli/frames.h"

#include <linkloom/sdk/file_kinds.h>

#include <errno.h>
#include <math.h>
#include <stdlib.h>

enum {
    MAX_INSPECTED_BYTES = 4096,
    LEAST_TELLING_BYTES = 32,
    MAX_FORTRAN_GIB = 1
};

static bool is_packed(const frame_form *form) {
    return !form->is_llrs && packs_bits(form->format);
}

static size_t bytes_in_frame(const frame_reader *reader) {
    const size_t length = reader->form.length;
    return is_packed(&reader->form) ? (length + 7) / 8 : length * reader->type.n_bytes;
}

/* The buffer grows with what arrives, so a header that lies costs no memory. */
static ll_status read_ahead(frame_reader *reader, size_t n_wanted, ll_error *error) {
    for (size_t room = MAX_INSPECTED_BYTES;; room *= 2) {
        const size_t end = room < n_wanted ? room : n_wanted;
        uint8_t *larger = realloc(reader->ahead, end + 1);
        if (!larger) {
            return set_error(error, LL_FAILED, NULL, "out of memory");
        }
        reader->ahead = larger;
        reader->n_ahead += fread(larger + reader->n_ahead, 1, end - reader->n_ahead, reader->file);
        if (reader->n_ahead < end || end == n_wanted) {
            return LL_OK;
        }
    }
}

/* Packed bits have bytes of all kinds. A byte or a float for each bit has very few. */
static bool seems_unpacked(const uint8_t *bytes, size_t n_bytes) {
    size_t counts[UINT8_MAX + 1] = {0};
    size_t n_kinds = 0;
    for (size_t i = 0; i < n_bytes; i++) {
        n_kinds += counts[bytes[i]]++ == 0;
    }
    const bool has_both_bits = counts[0] >= n_bytes / 5 && counts[0] <= n_bytes - n_bytes / 16;
    const bool is_of_ones =
        counts[0] + counts[1] == n_bytes || counts[0] + counts[0xFF] == n_bytes ||
        (n_kinds == 3 && counts[0x3F] && counts[0x80] + counts[0xF0] == counts[0x3F]);
    return n_bytes >= LEAST_TELLING_BYTES && has_both_bits && is_of_ones;
}

/* Floats of the wrong width or byte order take their exponents from other numbers' digits. Or, if
 * those are round, every second one is 0. */
static bool seems_of_another_type(const frame_reader *reader) {
    const size_t count = reader->n_ahead / reader->type.n_bytes;
    size_t n_tiny = 0;
    bool alternates =
        reader->type.n_bytes == sizeof(float) && reader->n_ahead >= LEAST_TELLING_BYTES;
    for (size_t i = 0; i < count; i++) {
        const double size =
            fabs(number_from_bytes(reader->type, reader->ahead + i * reader->type.n_bytes));
        n_tiny += size > 0 && size < 1e-15;
        alternates &= i % 2 ? size > 1 && size < 4 : size == 0;
    }
    return alternates || n_tiny > count / 16 + 1;
}

/* The lower half of a float64 is zeros or random digits. It seldom passes for a float32 LLR. */
static bool seems_pairs_of_floats(const frame_reader *reader) {
    const size_t count =
        reader->type.n_bytes == sizeof(double) ? reader->n_ahead / sizeof(double) : 0;
    size_t n_likely = 0;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *half = reader->ahead + i * sizeof(double);
        const double size = fabs(number_from_bytes(number_type_of(FORMAT_BINARY), half));
        /* A float32 that was widened leaves three bits there, and nothing else. */
        n_likely += size > 1e-3 && size < 1e3 && (half[0] || half[1] || half[2]);
    }
    return reader->n_ahead >= LEAST_TELLING_BYTES && 4 * n_likely > 3 * count;
}

static ll_status inspect_start(frame_reader *reader, ll_error *error) {
    /* No more than the first batch, which a program at the other end of a pipe may wait for. */
    const size_t batch_bytes = LL_LANES * bytes_in_frame(reader);
    const ll_status status = read_ahead(
        reader, batch_bytes < MAX_INSPECTED_BYTES ? batch_bytes : MAX_INSPECTED_BYTES, error);
    const char *kind = status == LL_OK ? ll_kind_of_file(reader->ahead, reader->n_ahead) : NULL;
    if (kind) {
        return set_error(error, LL_BAD_INPUT, INPUT_NAME, "this is %s, not raw %s\n%s", kind,
                         unit_of(&reader->form),
                         strcmp(kind, LL_NUMPY_FILE) == 0
                             ? "use --format npy"
                             : "save the values alone: as text, as .npy, or raw as fwrite does");
    }
    if (status == LL_OK && is_packed(&reader->form) &&
        seems_unpacked(reader->ahead, reader->n_ahead)) {
        set_error(&reader->warning, LL_OK, INPUT_NAME,
                  "this seems to have a whole value for each bit, but is read as packed bits\nfor "
                  "a byte for each bit, use --format uint8; for other types, --format npy");
    }
    if (status == LL_OK && reader->form.is_llrs &&
        (seems_of_another_type(reader) || seems_pairs_of_floats(reader))) {
        set_error(&reader->warning, LL_OK, INPUT_NAME,
                  "these bytes give unlikely LLRs when read as little-endian float%zu\n--format "
                  "binary is float32; there are also float64, int8 and npy",
                  8 * reader->type.n_bytes);
    }
    return status;
}

static ll_status open_array(frame_reader *reader, ll_error *error) {
    if (read_npy_header(reader, error) != LL_OK) {
        return error->status;
    }
    if (!reader->is_fortran_order) {
        return LL_OK;
    }
    const size_t n_bytes = reader->n_frames_in_array * bytes_in_frame(reader);
    if (n_bytes > (size_t)MAX_FORTRAN_GIB << 30) {
        return set_error(error, LL_BAD_INPUT, INPUT_NAME,
                         "the array is too large for Fortran order\nthe limit is %d GiB: save "
                         "numpy.ascontiguousarray of it",
                         MAX_FORTRAN_GIB);
    }
    if (read_ahead(reader, n_bytes, error) != LL_OK) {
        return error->status;
    }
    reader->n_taken = reader->n_ahead;
    return reader->n_ahead == n_bytes
               ? LL_OK
               : set_error(error, LL_BAD_INPUT, INPUT_NAME,
                           "the array ends after %zu of its %zu bytes\nsave or copy it again",
                           reader->n_ahead, n_bytes);
}

ll_status open_frames(frame_reader *reader, ll_error *error) {
    const frame_format format = reader->form.format;
    if (format == FORMAT_TEXT) {
        return LL_OK;
    }
    reader->type = number_type_of(format);
    if ((format == FORMAT_NPY ? open_array : inspect_start)(reader, error) != LL_OK) {
        return error->status;
    }
    reader->raw = malloc(bytes_in_frame(reader));
    return reader->raw ? LL_OK : set_error(error, LL_FAILED, NULL, "out of memory");
}

void close_frames(frame_reader *reader) {
    free(reader->ahead);
    free(reader->raw);
}

static size_t take_bytes(frame_reader *reader, size_t n_wanted) {
    const size_t n_left = reader->n_ahead - reader->n_taken;
    const size_t n_early = n_left < n_wanted ? n_left : n_wanted;
    if (n_early) {
        memcpy(reader->raw, reader->ahead + reader->n_taken, n_early);
        reader->n_taken += n_early;
    }
    return n_early + fread(reader->raw + n_early, 1, n_wanted - n_early, reader->file);
}

static ll_status unpack_bits(const frame_reader *reader, uint8_t *bits, ll_error *error) {
    const size_t length = reader->form.length;
    const size_t n_bytes = bytes_in_frame(reader);
    if (reader->raw[n_bytes - 1] & ((1U << (8 * n_bytes - length)) - 1)) {
        return set_error(error, LL_BAD_INPUT, INPUT_NAME,
                         "frame %zu has a 1 after its %zu bits\npack bits from the top of each "
                         "byte, and fill the last byte of each frame with zeros",
                         reader->n_frames + 1, length);
    }
    for (size_t i = 0; i < length; i++) {
        bits[i] = reader->raw[i / 8] >> (7 - i % 8) & 1;
    }
    return LL_OK;
}

/* `stride` is in values. */
static ll_status convert_values(const frame_reader *reader, const uint8_t *bytes, size_t stride,
                                void *frame, ll_error *error) {
    for (size_t i = 0; i < reader->form.length; i++, bytes += stride * reader->type.n_bytes) {
        const double value = number_from_bytes(reader->type, bytes);
        if (reader->form.is_llrs && isnan(value)) {
            return set_error(error, LL_BAD_INPUT, INPUT_NAME,
                             "LLR %zu of frame %zu is NaN\nan LLR is a number, or infinite; if "
                             "this is none, check --format and the byte order",
                             i + 1, reader->n_frames + 1);
        }
        if (!reader->form.is_llrs && value != 0 && value != 1 && value != UINT8_MAX) {
            return set_error(error, LL_BAD_INPUT, INPUT_NAME,
                             "bit %zu of frame %zu is %g\na bit is 0, or else 1 or 255", i + 1,
                             reader->n_frames + 1, value);
        }
        if (reader->form.is_llrs) {
            ((float *)frame)[i] = (float)value;
        } else {
            ((uint8_t *)frame)[i] = value != 0;
        }
    }
    return LL_OK;
}

static ll_status read_raw_frame(frame_reader *reader, void *frame, bool *has_frame,
                                ll_error *error) {
    const bool is_array = reader->form.format == FORMAT_NPY;
    if (is_array && reader->n_frames == reader->n_frames_in_array) {
        *has_frame = false;
        return getc(reader->file) == EOF
                   ? LL_OK
                   : set_error(error, LL_BAD_INPUT, INPUT_NAME,
                               "more bytes follow the array\ngive one array at a time");
    }
    if (reader->is_fortran_order) {
        *has_frame = true;
        return convert_values(reader, reader->ahead + reader->n_frames * reader->type.n_bytes,
                              reader->n_frames_in_array, frame, error);
    }
    const size_t n_wanted = bytes_in_frame(reader);
    const size_t n_read = take_bytes(reader, n_wanted);
    *has_frame = n_read > 0 || is_array;
    if (*has_frame && n_read < n_wanted) {
        return set_error(error, LL_BAD_INPUT, INPUT_NAME,
                         "frame %zu ends after %zu bytes\na frame of %zu %s takes %zu",
                         reader->n_frames + 1, n_read, reader->form.length, unit_of(&reader->form),
                         n_wanted);
    }
    if (!*has_frame) {
        return LL_OK;
    }
    return is_packed(&reader->form) ? unpack_bits(reader, frame, error)
                                    : convert_values(reader, reader->raw, 1, frame, error);
}

ll_status read_frame(frame_reader *reader, void *frame, bool *has_frame, ll_error *error) {
    const ll_status status =
        (reader->form.format == FORMAT_TEXT ? read_text_frame : read_raw_frame)(reader, frame,
                                                                                has_frame, error);
    if (ferror(reader->file)) {
        return set_error(error, LL_FAILED, INPUT_NAME, "cannot read: %s", strerror(errno));
    }
    reader->n_frames += *has_frame;
    return status;
}
