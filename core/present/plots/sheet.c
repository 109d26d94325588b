/* CSV as people and spreadsheets save it: commas, semicolons or tabs, titles above the header,
 * comments, empty rows, decimal commas. */
#include "host/document/document.h"
#include "present/plots/plots.h"

#include <math.h>

enum {
    MAX_TITLE_ROWS = 1000
};

typedef struct cursor {
    const char *at;
    size_t line;
    char separator;
    bool lacks_quote;
} cursor;

static size_t blank_bytes(const char *text) {
    return *text == ' ' || *text == '\t' ? 1 : (size_t)(strncmp(text, "\xC2\xA0", 2) == 0) * 2;
}

/* Goes to the end of a cell, and copies it unless `to` is NULL. */
static void pass_cell(cursor *c, char *to) {
    while (*c->at != c->separator && blank_bytes(c->at)) {
        c->at += blank_bytes(c->at);
    }
    bool is_quoted = *c->at == '"';
    size_t length = 0;
    size_t kept = 0;
    c->at += is_quoted;
    for (; *c->at && (is_quoted || (*c->at != c->separator && *c->at != '\n')); c->at++) {
        if (is_quoted && *c->at == '"' && c->at[1] != '"') {
            is_quoted = false;
            continue;
        }
        c->at += is_quoted && *c->at == '"';
        c->line += *c->at == '\n';
        const size_t n_blank = blank_bytes(c->at);
        if (to) {
            to[length++] = (char)(n_blank ? ' ' : *c->at);
            kept = n_blank ? kept : length;
        }
        c->at += n_blank > 1;
    }
    c->lacks_quote = is_quoted;
    if (to) {
        to[kept] = '\0';
    }
}

static ll_sheet_row read_row(ll_arena *arena, cursor *c) {
    ll_sheet_row row = {.line = c->line};
    size_t n_filled = 0;
    do {
        cursor ahead = *c;
        pass_cell(&ahead, NULL);
        char *text = LL_NEW(arena, char, (size_t)(ahead.at - c->at) + 1);
        pass_cell(c, text);
        text += text[0] == '\'' && text[1] && strchr("=+-@\t", text[1]); /* kept from a formula */
        LL_APPEND(arena, const char *, row.cells, row.n_cells, text);
        n_filled = *text ? row.n_cells : n_filled;
    } while (*c->at && *c->at++ != '\n');
    c->line++;
    row.n_cells = n_filled;
    return row;
}

static const char *next_that_counts(const char *text) {
    for (; *text; text++) {
        const int letter = ll_lower_case(*text);
        if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9')) {
            break;
        }
    }
    return text;
}

static bool is_named(const char *a, const char *b) {
    while (*(a = next_that_counts(a)) && ll_lower_case(*a) == *(b = next_that_counts(b))) {
        a++;
        b++;
    }
    return !*a && !*next_that_counts(b);
}

size_t ll_column_of(const ll_sheet_row *header, const char *const *names) {
    for (; *names; names++) {
        for (size_t i = 0; i < header->n_cells; i++) {
            if (is_named(header->cells[i], *names)) {
                return i;
            }
        }
    }
    return LL_NO_COLUMN;
}

const char *ll_cell(const ll_sheet_row *row, size_t column) {
    return column < row->n_cells ? row->cells[column] : "";
}

bool ll_is_xy_header(const ll_sheet_row *header) {
    bool fits = header->n_cells > 0 && header->n_cells % 2 == 0;
    for (size_t i = 0; fits && i < header->n_cells; i++) {
        fits = ll_same_name(header->cells[i], i % 2 ? "y" : "x");
    }
    return fits;
}

/* Only the header's own cells are kept, or trying every line would take much memory. */
static bool is_header(const cursor *at, const char *const *keys) {
    ll_arena scratch = {0};
    cursor c = *at;
    const ll_sheet_row row = read_row(&scratch, &c);
    const bool fits =
        row.n_cells > 1 && (ll_column_of(&row, keys) != LL_NO_COLUMN || ll_is_xy_header(&row));
    ll_arena_free(&scratch);
    return fits;
}

static bool find_header(ll_arena *arena, cursor *c, const char *const *keys, ll_sheet *sheet) {
    const char *above = "";
    for (const char *line = c->at; line && c->line <= MAX_TITLE_ROWS; c->line++) {
        for (const char *separator = ",;\t|"; *separator; separator++) {
            cursor trial = {line, c->line, *separator, false};
            if (is_header(&trial, keys)) {
                sheet->above = read_row(arena, &(cursor){above, c->line - 1, *separator, false});
                sheet->header = read_row(arena, &trial);
                *c = trial;
                return true;
            }
        }
        above = line[strspn(line, ",;\t| ")] == '\n' ? above : line;
        line = strchr(line, '\n');
        line = line ? line + 1 : NULL;
    }
    return false;
}

static bool repeats_header(const ll_sheet *sheet, const ll_sheet_row *row) {
    bool is_same = row->n_cells == sheet->header.n_cells;
    for (size_t i = 0; is_same && i < row->n_cells; i++) {
        is_same = strcmp(row->cells[i], sheet->header.cells[i]) == 0;
    }
    return is_same;
}

/* Many tables have a row of units under the header. */
static bool is_unit(const char *cell) {
    return ll_same_name(cell, "dB") || ll_same_name(cell, "(dB)") || ll_same_name(cell, "[dB]");
}

bool ll_sheet_read(ll_arena *arena, const char *path, const char *const *keys, ll_sheet *sheet,
                   ll_error *error) {
    *sheet = (ll_sheet){.path = path};
    cursor c = {.at = ll_read_text_file(arena, path, "CSV file", error), .line = 1};
    if (!c.at) {
        return false;
    }
    if (!find_header(arena, &c, keys, sheet)) {
        return ll_refuse(
            error, (ll_place){path, 1, 1},
            "no row names the column %s\nstart with a header, such as: ebn0_db,ber,fer", keys[0]);
    }
    const size_t key = ll_column_of(&sheet->header, keys);
    /* AFF3CT makes a comment of each line that is no result, its header too. */
    const bool comments_are_rows = *sheet->header.cells[0] == '#' && c.separator == '|';
    while (*c.at) {
        const bool has_hash = *c.at == '#';
        const ll_sheet_row row = read_row(arena, &c);
        double number = 0;
        const bool is_comment = has_hash && !ll_parse_real(ll_cell(&row, key), &number) &&
                                (comments_are_rows || row.n_cells != sheet->header.n_cells);
        if (c.lacks_quote) {
            return ll_refuse(error, (ll_place){path, row.line, 1},
                             "a quote is never closed\nclose it, and double those within a cell");
        }
        if (!row.n_cells || is_comment || repeats_header(sheet, &row) ||
            is_unit(ll_cell(&row, key))) {
            continue;
        }
        if (row.n_cells > sheet->header.n_cells) {
            return ll_refuse(error, (ll_place){path, row.line, 1},
                             "the row has %zu cells, and the header %zu\nquote a cell that holds "
                             "the separator, or write numbers with a decimal point",
                             row.n_cells, sheet->header.n_cells);
        }
        LL_APPEND(arena, ll_sheet_row, sheet->rows, sheet->n_rows, row);
    }
    return true;
}

bool ll_cell_number(const ll_sheet *sheet, const ll_sheet_row *row, size_t column, double *value,
                    ll_error *error) {
    const char *text = ll_cell(row, column);
    *value = NAN;
    for (const char *const *none = LL_NAMES("", "-", "nan", "na", "n/a", "#n/a", "null"); *none;
         none++) {
        if (ll_same_name(text, *none)) {
            return true;
        }
    }
    char digits[64];
    size_t length = (size_t)snprintf(digits, sizeof digits, "%s", text);
    const bool fits = length < sizeof digits;
    const bool is_percent = fits && digits[length - 1] == '%';
    for (length -= is_percent; fits && length && digits[length - 1] == ' ';) {
        length--;
    }
    digits[fits ? length : 0] = '\0';
    char *comma = strchr(digits, ',');
    if (comma) {
        *comma = '.';
    }
    if (!ll_parse_real(digits, value)) {
        return ll_refuse(error, (ll_place){sheet->path, row->line, 1},
                         "%s cannot be \"%s\"\nwrite a number, such as 1.5e-3, or leave it empty",
                         ll_cell(&sheet->header, column), text);
    }
    *value /= is_percent ? 100 : 1;
    return true;
}
