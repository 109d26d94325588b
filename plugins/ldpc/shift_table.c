/* A quasi-cyclic matrix as the standards print it, with a line for each row of circulants. An entry
 * is a shift, a sum of circulants like 0+5, or for a block of zeros -1 or a dash.
 *
 * As in AFF3CT's .qc files, a header may give the number of columns, of rows, and the lifting size.
 * One more line may then follow the rows, with a 0 for each column that is punctured, and else 1.
 *
 * The file is read twice: first to check and count the circulants, and then to keep them. */
#include "ldpc/matrix_file.h"

typedef struct table_reading {
    matrix_file *f;
    circulant_table *table;
    size_t header_rows; /* 0 without a header */
    size_t header_columns;
    size_t room; /* for circulants; 0 the first time */
} table_reading;

static bool read_header(table_reading *t) {
    matrix_file *f = t->f;
    const size_t wanted = t->table->lifting;
    return take_number(f, "the number of columns", 1, MAX_MATRIX_SIDE, &t->header_columns) &&
           take_number(f, "the number of rows", 1, MAX_MATRIX_SIDE, &t->header_rows) &&
           take_number(f, "the lifting size", 1, MAX_MATRIX_SIDE, &t->table->lifting) &&
           (wanted == 0 || wanted == t->table->lifting ||
            refuse_line(f, "the header has the lifting size %zu, not %zu\nleave \"lifting\" out",
                        t->table->lifting, wanted));
}

static bool add_circulant(const table_reading *t, size_t column, int64_t shift) {
    circulant_table *table = t->table;
    if (shift < 0 || shift >= (int64_t)table->lifting) {
        return refuse_line(t->f,
                           "\"%.40s\" is no shift of a circulant of size %zu\nshifts go from 0 to "
                           "%zu, and -1 is a block of zeros",
                           t->f->word.text, table->lifting, table->lifting - 1);
    }
    if (table->n_circulants < t->room) {
        table->circulants[table->n_circulants] =
            (circulant){(uint32_t)table->n_rows, (uint32_t)column, (uint32_t)shift};
    }
    return ++table->n_circulants * table->lifting <= MAX_MATRIX_ONES ||
           refuse_line(t->f, "the matrix has too many ones\nthe limit is %d", MAX_MATRIX_ONES);
}

static bool add_sum(const table_reading *t, size_t column) {
    char text[sizeof t->f->word.text];
    int64_t shifts[sizeof text / 2 + 1] = {0};
    size_t n_shifts = 0;
    for (char *rest = memcpy(text, t->f->word.text, sizeof text); rest; n_shifts++) {
        int64_t *shift = &shifts[n_shifts];
        const bool is_number = !t->f->word.is_cut && parse_whole_number(strsep(&rest, "+"), shift);
        if (!add_circulant(t, column, is_number ? *shift : -1)) {
            return false;
        }
        for (size_t i = 0; i < n_shifts; i++) {
            if (shifts[i] == *shift) {
                return refuse_line(t->f, "\"%.40s\" has a shift twice\nthe two would cancel",
                                   t->f->word.text);
            }
        }
    }
    return true;
}

static bool read_entry(const table_reading *t, size_t column) {
    matrix_file *f = t->f;
    int64_t shift = 0;
    f->place = f->word.place;
    if ((column + 1) * t->table->lifting > MAX_MATRIX_SIDE ||
        (t->table->n_rows + 1) * t->table->lifting > MAX_MATRIX_SIDE) {
        return refuse_line(f, "the matrix is too large\nthe limit is %d rows, and as many columns",
                           MAX_MATRIX_SIDE);
    }
    const bool is_number = !f->word.is_cut && parse_whole_number(f->word.text, &shift);
    const bool is_empty = is_number ? shift == -1 : strcmp(f->word.text, "-") == 0;
    if (!is_empty && !(is_number ? add_circulant(t, column, shift) : add_sum(t, column))) {
        return false;
    }
    take_word(f);
    return true;
}

static bool read_row(table_reading *t) {
    circulant_table *table = t->table;
    size_t n_entries = 0;
    do {
        if (!read_entry(t, n_entries++)) {
            return false;
        }
    } while (line_goes_on(t->f));
    if (table->n_rows++ == 0) {
        table->n_columns = t->header_rows ? t->header_columns : n_entries;
    }
    return n_entries == table->n_columns ||
           refuse_line(t->f, "this row has %zu entries, but %s %zu\n%s", n_entries,
                       t->header_rows ? "the header says" : "the first has", table->n_columns,
                       t->header_rows
                           ? "a header gives the columns, the rows and the lifting size"
                           : "write -1 for a block of zeros; an alist takes no \"lifting\"");
}

static bool read_rows(table_reading *t, bool has_header) {
    circulant_table *table = t->table;
    table->n_rows = table->n_circulants = 0;
    restart_file(t->f);
    bool ok = !has_header || read_header(t);
    while (ok && !t->f->is_at_end && (!has_header || table->n_rows < t->header_rows)) {
        ok = read_row(t);
    }
    return ok &&
           (table->n_rows >= t->header_rows ||
            refuse_line(t->f, "the file ends after %zu of its %zu rows\nit may have been cut short",
                        table->n_rows, t->header_rows)) &&
           (table->n_circulants > 0 ||
            refuse_line(t->f, "the table has only blocks of zeros\nshift 0 is the identity, and -1 "
                              "is a block of zeros"));
}

static bool read_puncturing(matrix_file *f, size_t n_columns, bool *is_punctured) {
    size_t n_flags = 0;
    for (size_t is_sent = 0; n_flags < n_columns && !f->is_at_end; n_flags++) {
        if (!take_number(f, "a puncturing flag, which is all that may follow the last row", 0, 1,
                         &is_sent)) {
            return false;
        }
        is_punctured[n_flags] = !is_sent;
    }
    if (!f->is_at_end) {
        take_word(f);
        return refuse_line(f, "there is more after the rows and the puncturing flags\nstart a "
                              "comment with #");
    }
    return n_flags == 0 || n_flags == n_columns ||
           refuse_line(
               f,
               "there are %zu puncturing flags for %zu columns\ngive one for each column, or none",
               n_flags, n_columns);
}

bool read_shift_table(matrix_file *f, bool has_header, circulant_table *table,
                      bool **is_punctured) {
    const ll_host *host = f->config->host;
    table_reading t = {.f = f, .table = table};
    if (!read_rows(&t, has_header)) {
        return false;
    }
    const circulant_table counted = *table;
    t.room = table->n_circulants;
    *is_punctured = host->allocate(f->config, table->n_columns, sizeof **is_punctured);
    if (!*is_punctured || !read_puncturing(f, table->n_columns, *is_punctured)) {
        return false;
    }
    table->circulants = host->allocate(f->config, t.room, sizeof(circulant));
    return table->circulants && read_rows(&t, has_header) &&
           ((table->n_circulants == t.room && table->n_columns == counted.n_columns) ||
            refuse_line(f, "the file has changed while it was being read\ntry again"));
}
