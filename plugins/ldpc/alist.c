/* MacKay's alist format:
 *
 *     the number of columns, and of rows
 *     the largest degree of a column, and of a row
 *     the degree of each column
 *     the degree of each row
 *     a line for each column, with the rows of its ones
 *     a line for each row, with the columns of its ones
 *
 * Rows and columns count from 1, and zeros may pad a line. The last two parts must agree. */
#include "ldpc/matrix_file.h"

typedef struct side {
    const char *name, *other_name;
    const char *degree_text, *entry_text; /* for messages */
    size_t count, largest_degree;
    uint32_t *starts;
} side;

/* So that a few bytes cannot claim much memory. A number takes a digit and a space at least. */
static bool fits_in_file(const matrix_file *f, size_t n_numbers) {
    return n_numbers <= f->data.n_bytes;
}

static bool read_header(matrix_file *f, side *columns, side *rows) {
    if (!take_number(f, "the number of columns", 1, MAX_MATRIX_SIDE, &columns->count) ||
        !take_number(f, "the number of rows", 1, MAX_MATRIX_SIDE, &rows->count)) {
        return false;
    }
    if (!fits_in_file(f, columns->count + rows->count)) {
        return refuse_line(f,
                           "a file of %zu bytes cannot hold %zu columns and %zu rows\nit may have "
                           "been cut short",
                           f->data.n_bytes, columns->count, rows->count);
    }
    return take_number(f, "the largest degree of a column", 1, MAX_MATRIX_SIDE,
                       &columns->largest_degree) &&
           take_number(f, "the largest degree of a row", 1, MAX_MATRIX_SIDE, &rows->largest_degree);
}

static bool read_degrees(matrix_file *f, side *s, const side *other) {
    const size_t most = s->largest_degree < other->count ? s->largest_degree : other->count;
    s->starts = allocate_indices(f->config, s->count + 1);
    if (!s->starts) {
        return false;
    }
    const ll_text_place start = f->word.place;
    size_t n_on_first_line = 0;
    for (size_t i = 0, degree = 0; i < s->count; i++) {
        if (!take_number(f, s->degree_text, 0, most, &degree)) {
            return false;
        }
        if (s->starts[i] + degree > MAX_MATRIX_ONES) {
            return refuse_line(f, "the matrix has too many ones\nthe limit is %d", MAX_MATRIX_ONES);
        }
        s->starts[i + 1] = s->starts[i] + (uint32_t)degree;
        n_on_first_line += f->place.line == start.line;
    }
    if (line_goes_on(f)) {
        f->place = start;
        return refuse_line(f,
                           "there are %s degrees than the %zu %ss\nthe first line of an alist "
                           "gives the number of columns, and then of rows",
                           n_on_first_line == s->count ? "more" : "fewer", s->count, s->name);
    }
    return true;
}

/* Reads the next line that has more than padding. marks[e] becomes `mark` for each entry e. */
static bool read_list(matrix_file *f, const side *s, size_t index, size_t n_others, uint32_t *marks,
                      uint32_t *entries) {
    const size_t degree = s->starts[index + 1] - s->starts[index];
    size_t n_entries = 0;
    while (degree > 0 && (n_entries == 0 || line_goes_on(f))) {
        size_t entry = 0;
        if (!take_number(f, s->entry_text, 0, n_others, &entry)) {
            return false;
        }
        if (entry > 0 && marks[entry - 1] == index + 1) {
            return refuse_line(f, "%s %zu lists %s %zu twice\nan entry of the matrix is 0 or 1",
                               s->name, index + 1, s->other_name, entry);
        }
        if (entry > 0 && n_entries < degree) {
            marks[entry - 1] = (uint32_t)index + 1;
            entries[n_entries] = (uint32_t)entry - 1;
        }
        n_entries += entry > 0;
    }
    return n_entries == degree ||
           refuse_line(f,
                       "%s %zu has the degree %zu, but its list has %zu\neach list takes one line; "
                       "%ss count from 1, and 0 is padding",
                       s->name, index + 1, degree, n_entries, s->other_name);
}

static bool read_columns(matrix_file *f, const side *columns, const side *rows,
                         sparse_matrix *by_column) {
    const size_t n_ones = columns->starts[columns->count];
    if (n_ones != rows->starts[rows->count] || n_ones == 0) {
        return refuse_line(f,
                           "the degrees of the columns add up to %zu, and those of the rows to "
                           "%u\nboth must be the number of ones, and above 0",
                           n_ones, rows->starts[rows->count]);
    }
    if (!fits_in_file(f, n_ones)) {
        return refuse_line(f,
                           "a file of %zu bytes cannot hold %zu ones\nit may have been cut short",
                           f->data.n_bytes, n_ones);
    }
    *by_column = (sparse_matrix){columns->count, rows->count, columns->starts,
                                 allocate_indices(f->config, n_ones)};
    uint32_t *marks = allocate_indices(f->config, rows->count);
    bool ok = marks != NULL;
    for (size_t i = 0; ok && i < columns->count; i++) {
        ok = read_list(f, columns, i, rows->count, marks, by_column->columns + columns->starts[i]);
    }
    return ok;
}

/* Both halves have as many ones, so they agree if no row lacks one that the columns gave it. */
static bool compare_rows(matrix_file *f, const side *rows, const sparse_matrix *by_column) {
    sparse_matrix expected;
    uint32_t *marks = allocate_indices(f->config, by_column->n_rows);
    uint32_t *entries = allocate_indices(f->config, by_column->n_rows);
    if (!marks || !entries || !transpose_matrix(f->config, by_column, &expected)) {
        return false;
    }
    for (size_t row = 0; row < rows->count; row++) {
        if (!read_list(f, rows, row, by_column->n_rows, marks, entries)) {
            return false;
        }
        for (const uint32_t *c = row_begin(&expected, row); c < row_end(&expected, row); c++) {
            if (marks[*c] != row + 1) {
                return refuse_line(f,
                                   "row %zu lacks column %u, though that column lists it\nthe "
                                   "two halves of an alist must give the same matrix",
                                   row + 1, *c + 1);
            }
        }
    }
    return true;
}

static bool check_end(matrix_file *f) {
    for (int64_t padding = 0; !f->is_at_end; take_word(f)) {
        if (!parse_whole_number(f->word.text, &padding) || padding != 0) {
            f->place = f->word.place;
            return refuse_line(f, "\"%.40s\" follows the last row\nstart a comment with #",
                               f->word.text);
        }
    }
    return true;
}

bool read_alist(matrix_file *f, sparse_matrix *by_column) {
    side columns = {"column", "row", "the degree of a column", "a row in a column's list", 0,
                    0,        NULL};
    side rows = {"row", "column", "the degree of a row", "a column in a row's list", 0, 0, NULL};
    return read_header(f, &columns, &rows) && read_degrees(f, &columns, &rows) &&
           read_degrees(f, &rows, &columns) && read_columns(f, &columns, &rows, by_column) &&
           compare_rows(f, &rows, by_column) && check_end(f);
}
