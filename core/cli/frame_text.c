/* Frames as text: one on each line, or all values in one column. */
#include "cli/frames.h"

#include <linkloom/sdk/commas.h>

#include <math.h>

enum {
    MAX_DIGITS_OF_LLR = 7 /* 1000000 is a common way to say "certain" */
};

static ll_status at_place(ll_text_place place, ll_error *error) {
    error->line = place.line;
    error->column = place.column;
    return error->status;
}

/* All the values of a line are counted, and as many are kept as a frame holds. */
typedef struct text_line {
    size_t count;
    ll_text_place start, comma;
    ll_comma_watch commas;
} text_line;

static const char *hint_for(const ll_word *word, const char *usual) {
    if (strncmp(word->text, "?NUMPY", strlen("?NUMPY")) == 0) {
        return "this is a NumPy .npy file: use --format npy";
    }
    return strcmp(word->text, "MATLAB") == 0 ? "this is a MATLAB .mat file: save the values as text"
                                             : usual;
}

static ll_status add_llr(const frame_reader *reader, const ll_word *word, text_line *line,
                         float *llrs, ll_error *error) {
    const size_t n_digits = strspn(word->text, "01");
    if (!word->text[n_digits] && n_digits > 1 &&
        (n_digits == reader->form.length || word->is_cut) &&
        (*word->text == '0' || n_digits > MAX_DIGITS_OF_LLR)) {
        set_error(error, LL_BAD_INPUT, INPUT_NAME,
                  "\"%.40s\" is a frame of bits, not an LLR\n--hard takes bits", word->text);
        return at_place(word->place, error);
    }
    double llr = 0;
    if (!ll_word_as_number(word, &llr) || isnan(llr)) {
        set_error(error, LL_BAD_INPUT, INPUT_NAME, "\"%.40s\" is no LLR\n%s", word->text,
                  hint_for(word, "write numbers like -1.5 or inf; for raw numbers, use --format "
                                 "binary, float64 or int8"));
        return at_place(word->place, error);
    }
    if (ll_watch_number(&line->commas, word->text, word->is_joined)) {
        line->comma = (ll_text_place){word->place.line, word->place.column - 1};
    }
    if (line->count < reader->form.length) {
        llrs[line->count] = (float)llr;
    }
    line->count++;
    return LL_OK;
}

static ll_status add_bits(const frame_reader *reader, const ll_word *word, text_line *line,
                          uint8_t *bits, ll_error *error) {
    size_t n_bits = 1;
    const bool is_full_byte = strcmp(word->text, "255") == 0;
    if (!is_full_byte && !ll_word_as_bits(word, &n_bits)) {
        set_error(error, LL_BAD_INPUT, INPUT_NAME, "\"%.12s\" %s\n%s", word->text + n_bits,
                  word->may_be_zero_fraction ? "seems to follow a decimal comma" : "is no bit",
                  hint_for(word, "write the digits 0 and 1; for packed bits, use --format binary"));
        return at_place((ll_text_place){word->place.line, word->place.column + n_bits}, error);
    }
    for (size_t i = 0; i < n_bits && line->count + i < reader->form.length; i++) {
        bits[line->count + i] = word->text[i] != '0';
    }
    line->count += n_bits;
    return LL_OK;
}

static ll_status check_commas(const text_line *line, ll_error *error) {
    if (!ll_has_decimal_comma(&line->commas)) {
        return LL_OK;
    }
    set_error(error, LL_BAD_INPUT, INPUT_NAME,
              "this seems to be a decimal comma\nwrite numbers with a decimal point, and "
              "separate them all in one way");
    return at_place(line->comma, error);
}

/* Adds the next line that has any values. Leaves line->start at line 0 if there is none. */
static ll_status add_line(frame_reader *reader, void *frame, text_line *line, ll_error *error) {
    *line = (text_line){.count = line->count};
    ll_word word;
    if (!ll_read_word(&reader->words, &word)) {
        return LL_OK;
    }
    line->start = word.place;
    ll_status status = LL_OK;
    do {
        status = reader->form.is_llrs ? add_llr(reader, &word, line, frame, error)
                                      : add_bits(reader, &word, line, frame, error);
    } while (status == LL_OK && ll_read_word_of_line(&reader->words, &word));
    return status == LL_OK ? check_commas(line, error) : status;
}

static ll_status refuse_row(const frame_form *form, const text_line *line, ll_error *error) {
    const bool may_have_commas =
        line->commas.has_pair && (line->count > form->length || line->count == 2);
    set_error(error, LL_BAD_INPUT, INPUT_NAME,
              "the line has %zu %s, but a frame has %zu\nput one frame or one value on each line%s",
              line->count, unit_of(form), form->length,
              may_have_commas ? ", and write numbers with a decimal point: a comma separates them"
                              : "; \"linkloom check\" shows the lengths");
    return at_place(line->start, error);
}

/* `line` has been added to the frame already. */
static ll_status finish_column(frame_reader *reader, void *frame, text_line *line,
                               ll_error *error) {
    const frame_form *form = &reader->form;
    const ll_text_place start = line->start;
    for (size_t n_lines = 1;; n_lines++) {
        if (!line->start.line) {
            set_error(error, LL_BAD_INPUT, INPUT_NAME,
                      "the column ends %zu %s into the frame that starts here\na frame has %zu%s",
                      line->count, unit_of(form), form->length,
                      form->is_llrs ? "; if the input is bits, use --hard" : "");
            return at_place(start, error);
        }
        if (line->count != n_lines) {
            set_error(error, LL_BAD_INPUT, INPUT_NAME,
                      "the line has several %s, but the first line had one\nput one frame or one "
                      "value on each line, and write numbers with a decimal point",
                      unit_of(form));
            return at_place(line->start, error);
        }
        if (n_lines == form->length) {
            return LL_OK;
        }
        if (add_line(reader, frame, line, error) != LL_OK) {
            return error->status;
        }
    }
}

ll_status read_text_frame(frame_reader *reader, void *frame, bool *has_frame, ll_error *error) {
    reader->words.text.file = reader->file;
    text_line line = {0};
    const ll_status status = add_line(reader, frame, &line, error);
    *has_frame = line.start.line > 0;
    if (status != LL_OK || !*has_frame) {
        return status;
    }
    reader->is_column |= reader->n_frames == 0 && line.count == 1 && reader->form.length > 1;
    if (reader->is_column) {
        return finish_column(reader, frame, &line, error);
    }
    return line.count == reader->form.length ? LL_OK : refuse_row(&reader->form, &line, error);
}
