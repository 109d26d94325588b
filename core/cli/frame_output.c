#include "cli/frames.h"

#include <endian.h>
#include <math.h>

void write_npy_header(FILE *file, const frame_form *form, const frame_reader *reader) {
    ll_port port = {.type = form->is_llrs ? LL_LLRS : LL_BITS, .length = form->length};
    if (!reader->is_vector) {
        port.length = reader->n_frames_in_array;
        port.axes[port.n_axes++].size = form->length;
    }
    ll_npy_write_header(file, &port);
}

static void write_bits(FILE *file, frame_format format, const uint8_t *bits, size_t length) {
    unsigned byte = 0;
    for (size_t i = 0; i < length; i++) {
        byte |= (unsigned)bits[i] << (7 - i % 8);
        if (!packs_bits(format)) {
            putc_unlocked((format == FORMAT_TEXT ? '0' : 0) + bits[i], file);
        } else if (i % 8 == 7 || i + 1 == length) {
            putc_unlocked((int)byte, file);
            byte = 0;
        }
    }
}

static void write_llr(FILE *file, frame_format format, float llr) {
    const double wide = llr;
    uint32_t bits = 0;
    uint64_t wide_bits = 0;
    memcpy(&bits, &llr, sizeof bits);
    memcpy(&wide_bits, &wide, sizeof wide_bits);
    bits = format == FORMAT_NPY ? bits : htole32(bits); /* that header names our own byte order */
    wide_bits = htole64(wide_bits);
    if (format == FORMAT_FLOAT64) {
        (void)fwrite(&wide_bits, sizeof wide_bits, 1, file);
    } else if (format == FORMAT_INT8) {
        /* Only an LLR of 0 becomes 0, so that no decision is lost. */
        const double size = llr == 0 ? 0 : fmin(fmax(round(fabs(wide)), 1), INT8_MAX);
        putc_unlocked((uint8_t)(int)copysign(size, wide), file);
    } else {
        (void)fwrite(&bits, sizeof bits, 1, file);
    }
}

void write_frame(FILE *file, const frame_form *form, const void *frame) {
    const float *llrs = frame;
    for (size_t i = 0; form->is_llrs && i < form->length; i++) {
        if (form->format == FORMAT_TEXT) {
            fprintf(file, "%s%.9g", i ? " " : "", (double)llrs[i]);
        } else {
            write_llr(file, form->format, llrs[i]);
        }
    }
    if (!form->is_llrs) {
        write_bits(file, form->format, frame, form->length);
    }
    if (form->format == FORMAT_TEXT) {
        putc_unlocked('\n', file);
    }
}
