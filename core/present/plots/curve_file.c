/* Files of curves from elsewhere. Most have a row for each point. WebPlotDigitizer exports a row of
 * names, a row of X, Y, X, Y..., and under each pair the points of one curve. */
#include "present/plots/plots.h"

static ll_sheet_row row_of(ll_arena *arena, size_t line, const char *series, const char *x,
                           const char *y) {
    const char **cells = LL_NEW(arena, const char *, 3);
    cells[0] = series;
    cells[1] = x;
    cells[2] = y;
    return (ll_sheet_row){line, 3, cells};
}

/* Turns the pairs into the columns series, ebn0_db and the rate. */
static bool stack_pairs(ll_gallery *gallery, ll_sheet *sheet, const char *rate, ll_error *error) {
    ll_arena *arena = gallery->arena;
    const ll_sheet pairs = *sheet;
    const ll_place place = {sheet->path, pairs.header.line, 1};
    if (!rate) {
        ll_gallery_warn(
            gallery, place,
            "the file does not say what X and Y are, so they are taken as Eb/N0 and the "
            "BER\n--rate fer takes Y as the frame error rate, and --rate ber confirms this");
    }
    sheet->header = row_of(arena, place.line, "series", "ebn0_db", rate ? rate : "ber");
    sheet->n_rows = 0;
    for (size_t x = 0; x < pairs.header.n_cells; x += 2) {
        const char *name = ll_cell(&pairs.above, x);
        if (!*name && pairs.header.n_cells > 2) {
            name = ll_format(arena, "curve %zu", x / 2 + 1);
        }
        for (size_t i = 0; i < pairs.n_rows; i++) {
            const ll_sheet_row *row = &pairs.rows[i];
            if (!*ll_cell(row, x + 1) && *ll_cell(row, x)) {
                return ll_refuse(error, (ll_place){sheet->path, row->line, 1},
                                 "the point at %s has no Y\nfill it in, or remove the point",
                                 ll_cell(row, x));
            }
            if (*ll_cell(row, x + 1)) {
                LL_APPEND(arena, ll_sheet_row, sheet->rows, sheet->n_rows,
                          row_of(arena, row->line, name, ll_cell(row, x), ll_cell(row, x + 1)));
            }
        }
    }
    return true;
}

bool ll_read_curves(ll_gallery *gallery, const char *path, const char *rate, ll_sheet *sheet,
                    ll_error *error) {
    if (!ll_sheet_read(gallery->arena, path, LL_NAMES(LL_EBN0_WORDS, LL_ESN0_WORDS), sheet,
                       error) ||
        (ll_is_xy_header(&sheet->header) && !stack_pairs(gallery, sheet, rate, error))) {
        return false;
    }
    gallery->is_on_esn0 |= ll_column_of(&sheet->header, LL_EBN0_NAMES) == LL_NO_COLUMN;
    return true;
}
