/* encode and decode: the coding stages between standard input and standard output. */
#include "cli/frames.h"

#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

/* As sure as a channel that flips one bit in 55. Too sure costs a decoder less than too unsure. */
static const float llr_of_hard_bit = 4;

typedef struct filter {
    ll_codec *codec;
    bool gives_symbols; /* which are written as LLRs would be */
    bool is_hard;       /* bits are read, and the codec takes LLRs */
    frame_reader reader;
    frame_form output_form;
    size_t frames_at_once;
    char *input, *output;
    float *hard_llrs;
} filter;

static size_t bytes_in_memory(const frame_form *form) {
    return form->length * (form->is_llrs ? sizeof(float) : 1);
}

/* As int8, a byte of 255 is -1. */
static void warn_if_llrs_are_bits(const filter *f, size_t n_frames) {
    const float *llrs = (const float *)f->input;
    const bool is_int8 = f->reader.type.kind == 'i' && f->reader.type.n_bytes == 1;
    const size_t count = n_frames * f->reader.form.length;
    size_t n_zeros = 0;
    size_t n_ones = 0;
    size_t n_full = 0;
    size_t n_negative = 0;
    size_t n_like_first = 0;
    for (size_t i = 0; i < count; i++) {
        n_zeros += llrs[i] == 0;
        n_ones += llrs[i] == 1;
        n_negative += llrs[i] < 0;
        n_like_first += llrs[i] == llrs[0];
        n_full += llrs[i] == (is_int8 ? -1 : UINT8_MAX);
    }
    if (n_zeros && (n_zeros + n_ones == count || n_zeros + n_full == count)) {
        const frame_format format = f->reader.form.format;
        ll_error warning;
        set_error(&warning, LL_OK, INPUT_NAME,
                  "these look like bits, but are read as LLRs, where 0 means \"unknown\"\n--hard "
                  "takes bits%s",
                  format == FORMAT_INT8 ? "; for a byte each, use --hard --format uint8"
                  : packs_bits(format)  ? ", packed into bytes; for floats, use --format npy"
                                        : "");
        print_message("warning", &warning);
    } else if (!n_negative && n_like_first < count) {
        ll_error warning;
        set_error(&warning, LL_OK, INPUT_NAME,
                  "no LLR is negative, so all say that their bit is 0\nan LLR is ln(P(0)/P(1)): "
                  "convert probabilities, and take the midpoint off unsigned soft values");
        print_message("warning", &warning);
    }
}

static ll_status process(const filter *f, size_t n_frames, ll_error *error) {
    for (size_t i = 0; f->is_hard && i < n_frames * f->reader.form.length; i++) {
        f->hard_llrs[i] = f->input[i] ? -llr_of_hard_bit : llr_of_hard_bit;
    }
    const void *input = f->is_hard ? (const void *)f->hard_llrs : f->input;
    if (f->gives_symbols) {
        return ll_codec_modulate(f->codec, input, n_frames, (float *)f->output, error);
    }
    return f->output_form.is_llrs
               ? ll_codec_process_soft(f->codec, input, n_frames, (float *)f->output, error)
               : ll_codec_process(f->codec, input, n_frames, (uint8_t *)f->output, error);
}

/* The frames before a bad one are still put out. */
static ll_status filter_batch(filter *f, bool *has_more, ll_error *error) {
    const bool is_first = f->reader.n_frames == 0;
    size_t n_frames = 0;
    ll_status read_status = LL_OK;
    while (read_status == LL_OK && *has_more && n_frames < f->frames_at_once) {
        char *frame = f->input + n_frames * bytes_in_memory(&f->reader.form);
        read_status = read_frame(&f->reader, frame, has_more, error);
        n_frames += read_status == LL_OK && *has_more;
    }
    if (is_first && f->reader.form.is_llrs) {
        warn_if_llrs_are_bits(f, n_frames);
    }
    ll_status status = process(f, n_frames, error);
    for (size_t i = 0; status == LL_OK && i < n_frames; i++) {
        write_frame(stdout, &f->output_form, f->output + i * bytes_in_memory(&f->output_form));
    }
    if (status == LL_OK) {
        status = check_written(stdout, "standard output", error);
    }
    return status == LL_OK ? read_status : status;
}

static ll_status filter_all(filter *f, ll_error *error) {
    const size_t length = f->reader.form.length;
    /* NOLINTBEGIN(clang-analyzer-optin.portability.UnixAPI): choose_forms has set the lengths */
    f->input = calloc(f->frames_at_once, bytes_in_memory(&f->reader.form));
    f->output = calloc(f->frames_at_once, bytes_in_memory(&f->output_form));
    f->hard_llrs = calloc(f->is_hard ? f->frames_at_once * length : 1, sizeof(float));
    /* NOLINTEND(clang-analyzer-optin.portability.UnixAPI) */
    if (!f->input || !f->output || !f->hard_llrs) {
        return set_error(error, LL_FAILED, NULL, "out of memory");
    }
    ll_status status = process(f, 0, error); /* so that a refusal comes before any output */
    status = status == LL_OK ? open_frames(&f->reader, error) : status;
    if (*f->reader.warning.cause) {
        print_message("warning", &f->reader.warning);
    }
    if (status == LL_OK && f->output_form.format == FORMAT_NPY) {
        write_npy_header(stdout, &f->output_form, &f->reader);
    }
    for (bool has_more = true; status == LL_OK && has_more;) {
        status = filter_batch(f, &has_more, error);
    }
    return status;
}

static ll_status choose_forms(const invocation *call, ll_direction direction, filter *f) {
    static const char *const names[N_FORMATS] = {"text", "binary", "float64",
                                                 "int8", "uint8",  "npy"};
    const char *name = call->arguments->values[OPTION_FORMAT];
    const char *output = call->arguments->values[OPTION_OUTPUT];
    frame_format format = FORMAT_TEXT;
    while (name && format < N_FORMATS && strcasecmp(name, names[format]) != 0) {
        format++;
    }
    if (format == N_FORMATS) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "--format cannot be \"%s\"\nit takes text; binary, float64 or int8 for "
                         "packed bits and raw LLRs, where binary is float32; uint8 for a byte for "
                         "each bit; or npy",
                         name);
    }
    const char *floats = direction == LL_DECODE ? "llrs" : "symbols";
    if (output && strcasecmp(output, "bits") != 0 && strcasecmp(output, floats) != 0) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "--output cannot be \"%s\"\nit takes bits or %s", output, floats);
    }
    if (f->gives_symbols && (format == FORMAT_INT8 || format == FORMAT_UINT8)) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "--format %s cannot hold symbols\nuse text, binary, float64 or npy",
                         names[format]);
    }
    f->reader.form = (frame_form){format, direction == LL_DECODE && !f->is_hard,
                                  ll_codec_input_length(f->codec)};
    f->output_form = (frame_form){
        format, output ? strcasecmp(output, floats) == 0 : ll_codec_is_asked_for_llrs(f->codec),
        ll_codec_output_length(f->codec)};
    if (format == FORMAT_UINT8 && (f->reader.form.is_llrs || f->output_form.is_llrs)) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "--format uint8 holds bits, not LLRs\n%s, or choose another format",
                         f->reader.form.is_llrs ? "add --hard" : "add --output bits");
    }
    return LL_OK;
}

static ll_status run_filter(const invocation *call, ll_direction direction) {
    filter f = {.codec =
                    ll_codec_open(call->context, call->pipeline,
                                  call->arguments->values[OPTION_VARIANT], direction, call->error),
                .gives_symbols = direction == LL_MODULATE,
                .is_hard = call->arguments->values[OPTION_HARD] != NULL,
                .reader.file = stdin,
                .frames_at_once = isatty(STDIN_FILENO) ? 1 : LL_LANES};
    if (!f.codec) {
        return call->error->status;
    }
    ll_status status = choose_forms(call, direction, &f);
    if (status == LL_OK) {
        status = filter_all(&f, call->error);
    }
    free(f.input);
    free(f.output);
    free(f.hard_llrs);
    close_frames(&f.reader);
    ll_codec_close(f.codec);
    return status;
}

static ll_status encode(const invocation *call) {
    const char *output = call->arguments->values[OPTION_OUTPUT];
    return run_filter(call, output && strcasecmp(output, "symbols") == 0 ? LL_MODULATE : LL_ENCODE);
}

static ll_status decode(const invocation *call) {
    return run_filter(call, LL_DECODE);
}

#define FILTER_OPTIONS                                                                             \
    (TAKES(OPTION_SET) | TAKES(OPTION_FORMAT) | TAKES(OPTION_VARIANT) | TAKES(OPTION_OUTPUT))

const command encode_command = {.name = "encode",
                                .operands = "FILE",
                                .summary = "Encode bits from standard input, a frame a line",
                                .takes_pipeline = true,
                                .max_operands = 1,
                                .options = FILTER_OPTIONS,
                                .run = encode};

const command decode_command = {.name = "decode",
                                .operands = "FILE",
                                .summary = "Decode LLRs, ln(P(0)/P(1)), from standard input",
                                .takes_pipeline = true,
                                .max_operands = 1,
                                .options = FILTER_OPTIONS | TAKES(OPTION_HARD),
                                .run = decode};
