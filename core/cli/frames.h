/* The frames that encode and decode read and write. docs/own-data.md describes the formats. */
#ifndef LL_CLI_FRAMES_H
#define LL_CLI_FRAMES_H

#include "cli/cli.h"

#include <linkloom/sdk/word_reader.h>

#define INPUT_NAME "standard input"

typedef enum frame_format {
    FORMAT_TEXT,
    FORMAT_BINARY,
    FORMAT_FLOAT64,
    FORMAT_INT8,
    FORMAT_UINT8,
    FORMAT_NPY,
    N_FORMATS
} frame_format;

static inline bool packs_bits(frame_format format) {
    return format == FORMAT_BINARY || format == FORMAT_FLOAT64 || format == FORMAT_INT8;
}

/* In memory, a frame is a uint8_t for each bit, or a float for each LLR. */
typedef struct frame_form {
    frame_format format;
    bool is_llrs;
    size_t length;
} frame_form;

static inline const char *unit_of(const frame_form *form) {
    return form->is_llrs ? "LLRs" : "bits";
}

/* ---- raw_numbers.c ---- */

typedef struct number_type {
    char kind; /* as in NumPy: f for a float, i for a signed integer, u for an unsigned one */
    size_t n_bytes;
    bool is_big_endian;
} number_type;

/* Of the values in a format that is neither text nor npy. */
number_type number_type_of(frame_format format);
bool is_known_type(number_type type);
double number_from_bytes(number_type type, const uint8_t *bytes);

/* ---- Reading ---- */

/* Set `file` and `form`, and leave the rest 0. */
typedef struct frame_reader {
    FILE *file;
    frame_form form;
    size_t n_frames;  /* so far */
    ll_error warning; /* about the input's start; its cause is empty if there is none */

    ll_word_reader words;
    bool is_column; /* the text has one value on each line */

    number_type type;
    /* Bytes that were read early: the input's start, or all of an array in Fortran order. */
    uint8_t *ahead;
    size_t n_ahead, n_taken;
    uint8_t *raw; /* one frame */
    size_t n_frames_in_array;
    bool is_fortran_order, is_vector;
} frame_reader;

/* frame_input.c. Close the reader whatever comes of opening it. */
ll_status open_frames(frame_reader *reader, ll_error *error);
/* Leaves *has_frame false at the end of the input. */
ll_status read_frame(frame_reader *reader, void *frame, bool *has_frame, ll_error *error);
void close_frames(frame_reader *reader);

/* frame_text.c */
ll_status read_text_frame(frame_reader *reader, void *frame, bool *has_frame, ll_error *error);
/* npy_header.c: sets the reader's type, and what it knows of the array. */
ll_status read_npy_header(frame_reader *reader, ll_error *error);

/* ---- frame_output.c ---- */

/* For as many frames as the reader's array has. */
void write_npy_header(FILE *file, const frame_form *form, const frame_reader *reader);
void write_frame(FILE *file, const frame_form *form, const void *frame);

#endif
