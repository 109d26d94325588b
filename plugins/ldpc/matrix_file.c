/* A code from the parameter `matrix`. The first line of numbers tells the file's format: an alist
 * has two, and the header of a table of shifts has three. */
#include "ldpc/matrix_file.h"
#include "ldpc/code.h"

#include <linkloom/sdk/file_kinds.h>

static const char formats[] = "an alist starts with the number of columns and of rows; a table of "
                              "shifts needs \"lifting\", or a header: columns, rows, lifting";

typedef struct first_line {
    size_t n_words;
    int64_t third;
    size_t n_words_below; /* on the next line */
} first_line;

/* It stops at 4, which is more than any header has. */
static size_t count_words_of_line(matrix_file *f, int64_t *third) {
    size_t n_words = 0;
    for (; n_words < 4 && !f->is_at_end && (n_words == 0 || line_goes_on(f)); take_word(f)) {
        if (++n_words == 3 && third && !parse_whole_number(f->word.text, third)) {
            *third = 0;
        }
    }
    return n_words;
}

static bool check_is_text(matrix_file *f) {
    char start[LL_SIGNATURE_BYTES];
    const char *kind = ll_kind_of_file(start, fread(start, 1, sizeof start, f->data.file));
    if (kind) {
        f->config->host->refuse(f->config, "matrix",
                                "%s is %s\nsave it as text: an alist, or a table of shifts",
                                f->data.path, kind);
    }
    return !kind;
}

/* *is_punctured gets a flag for each column of the file. */
static bool read_matrix(matrix_file *f, ldpc_code *code, bool **is_punctured) {
    const int64_t lifting = ll_member(f->config->parameters, "lifting")->integer;
    restart_file(f);
    first_line top = {0};
    top.n_words = count_words_of_line(f, &top.third);
    if (top.n_words == 0) {
        return refuse_line(f, "the file has no matrix\n%s", formats);
    }
    if (!lifting && top.n_words != 2 && top.n_words != 3) {
        return refuse_line(f, "this line is no header of a matrix\n%s", formats);
    }
    if (!lifting && top.n_words == 2) {
        restart_file(f);
        return read_alist(f, &code->by_column) &&
               (*is_punctured = f->config->host->allocate(f->config, code->by_column.n_rows,
                                                          sizeof **is_punctured));
    }
    /* No shift is as large as the lifting size, so a header differs from a row of three. */
    top.n_words_below = count_words_of_line(f, NULL);
    const bool has_header =
        top.n_words == 3 && (!lifting || top.third == lifting || top.n_words_below > top.n_words);
    circulant_table table = {.lifting = (size_t)lifting};
    const bool ok = read_shift_table(f, has_header, &table, is_punctured) &&
                    expand_circulants(f->config, &table, &code->by_column);
    code->lifting = table.lifting;
    return ok;
}

/* Takes "7" or "20-23". */
static bool mark_punctured(ll_config *config, const char *text, size_t n_columns,
                           bool *is_punctured) {
    static const char digits[] = "0123456789";
    const char *after_first = text + strspn(text, digits);
    const char *second = *after_first == '-' ? after_first + 1 : text;
    const size_t first = strtoull(text, NULL, 10);
    const size_t last = strtoull(second, NULL, 10);
    if (after_first == text || !*second || second[strspn(second, digits)] || first > last ||
        last >= n_columns) {
        config->host->refuse(config, "punctured",
                             "\"%.40s\" is no column of the file, nor a range of them\nits columns "
                             "are 0-%zu; write a list like [0, 1, 20-23]",
                             text, n_columns - 1);
        return false;
    }
    memset(is_punctured + first, true, (last - first + 1) * sizeof *is_punctured);
    return true;
}

static bool list_sent_columns(ll_config *config, bool *is_punctured, ldpc_code *code) {
    const ll_value *punctured = ll_member(config->parameters, "punctured");
    const ll_value *length = ll_member(config->parameters, "length");
    const size_t n_columns = code->by_column.n_rows;
    const size_t width = code->lifting ? code->lifting : 1;
    code->sent = allocate_indices(config, n_columns);
    bool ok = code->sent != NULL;
    for (size_t i = 0; ok && i < punctured->n_items; i++) {
        ok = mark_punctured(config, punctured->items[i]->text, n_columns / width, is_punctured);
    }
    for (uint32_t column = 0; ok && column < n_columns; column++) {
        if (!is_punctured[column / width]) {
            code->sent[code->n_sent++] = column;
        }
    }
    if (ok && code->n_sent < n_columns && code->n_sent < code->n_bits) {
        config->host->refuse(config, "punctured",
                             "only %zu columns are left to send %zu data bits\npuncture fewer",
                             code->n_sent, code->n_bits);
        return false;
    }
    if (ok && length->present && (size_t)length->integer != code->n_sent) {
        config->host->refuse(config, "length",
                             "the matrix sends %zu bits, not %zu\nleave length out; \"punctured\" "
                             "lists the columns that are not sent",
                             code->n_sent, (size_t)length->integer);
        return false;
    }
    return ok;
}

bool read_code(ll_config *config, ldpc_code *code) {
    matrix_file f = {.config = config, .data = ll_open_data_file(config, "matrix")};
    if (!f.data.file) {
        return false;
    }
    bool *is_punctured = NULL;
    const bool ok = check_is_text(&f) && read_matrix(&f, code, &is_punctured) && is_punctured &&
                    ll_check_read(config, &f.data) == LL_OK;
    (void)fclose(f.data.file);
    return ok && list_sent_columns(config, is_punctured, code);
}
