/* The figures of CSV files: reference curves, and the tables of analyses. */
#include "present/plots/plots.h"

#include <math.h>

#define BER_NAMES LL_NAMES("ber", "bit error rate")
#define FER_NAMES                                                                                  \
    LL_NAMES("fer", "bler", "per", "wer", "frame error rate", "block error rate",                  \
             "packet error rate", "word error rate")

typedef struct reading {
    ll_gallery *gallery;
    const ll_sheet *sheet;
    const char *source;
    const ll_description *run;
    size_t x, variant, series, link; /* columns */
    const char *x_label;
    size_t first_swept, end_swept; /* the columns of a sweep, in a file of our own */
    bool has_variants;
    ll_error *error;
} reading;

static reading start_reading(ll_gallery *gallery, const ll_sheet *sheet, const char *source,
                             ll_error *error) {
    reading r = {.gallery = gallery,
                 .sheet = sheet,
                 .source = source,
                 .x = ll_column_of(&sheet->header, LL_EBN0_NAMES),
                 .variant = ll_column_of(&sheet->header, LL_NAMES("variant")),
                 .series = ll_column_of(&sheet->header, LL_NAMES("series")),
                 .link = ll_column_of(&sheet->header, LL_NAMES("link")),
                 .x_label = LL_EBN0_LABEL,
                 .error = error};
    const ll_sheet_row *header = &sheet->header;
    const size_t esn0 = ll_column_of(header, LL_ESN0_NAMES);
    if (esn0 != LL_NO_COLUMN && (r.x == LL_NO_COLUMN || gallery->is_on_esn0)) {
        r.x = esn0;
        r.x_label = LL_ESN0_LABEL;
    }
    const size_t last_usual = ll_column_of(header, LL_NAMES("mbps"));
    if (r.variant == 0 && last_usual != LL_NO_COLUMN) {
        r.first_swept = last_usual + 1;
        r.end_swept = ll_smaller(ll_column_of(header, LL_NAMES("paired_frames")), header->n_cells);
    }
    for (size_t i = 1; i < sheet->n_rows; i++) {
        r.has_variants |=
            strcmp(ll_cell(&sheet->rows[i], r.variant), ll_cell(sheet->rows, r.variant)) != 0;
    }
    return r;
}

static ll_setting_list settings_of_row(const reading *r, const ll_sheet_row *row) {
    const size_t count = r->end_swept > r->first_swept ? r->end_swept - r->first_swept : 0;
    const char **values = LL_NEW(r->gallery->arena, const char *, count);
    for (size_t k = 0; k < count; k++) {
        values[k] = ll_cell(row, r->first_swept + k);
    }
    return (ll_setting_list){count, r->sheet->header.cells + r->first_swept, values, NULL};
}

static const char *series_of_row(const reading *r, const ll_sheet_row *row) {
    return ll_joined(r->gallery->arena, ll_cell(row, r->link), ", ", ll_cell(row, r->series));
}

/* SIZE_MAX if the row names none of the run's. */
static size_t variant_in_run(const reading *r, const ll_sheet_row *row) {
    for (size_t v = 0; r->run && v < r->run->n_links; v++) {
        if (strcmp(r->run->links[v].info.label, ll_cell(row, r->variant)) == 0) {
            return v;
        }
    }
    return SIZE_MAX;
}

static ll_seat seat_of_variant(const reading *r, const ll_sheet_row *row) {
    ll_arena *arena = r->gallery->arena;
    const size_t v = variant_in_run(r, row);
    if (r->run && v != SIZE_MAX) {
        return ll_seat_of(arena, r->run, v, ll_swept_noise_key(r->run));
    }
    const bool is_named = r->has_variants || !*series_of_row(r, row);
    ll_seat seat = {.name = ll_label_in_words(arena, is_named ? ll_cell(row, r->variant) : ""),
                    .settings = settings_of_row(r, row)};
    seat.cell = ll_cell_in_words(arena, seat.settings, LL_NO_KEY);
    seat.name = strcmp(seat.name, seat.cell) == 0 ? "" : seat.name;
    return seat;
}

static ll_seat seat_of_row(const reading *r, const ll_sheet_row *row) {
    ll_arena *arena = r->gallery->arena;
    ll_seat seat = seat_of_variant(r, row);
    seat.name =
        ll_joined(arena, r->source, ": ", ll_joined(arena, seat.name, ", ", series_of_row(r, row)));
    const char *slash = strrchr(r->sheet->path, '/');
    const char *file = slash ? slash + 1 : r->sheet->path;
    seat.is_unnamed = !*seat.name;
    seat.name = *seat.name ? seat.name : file;
    return seat;
}

static bool read_mark(const reading *r, const ll_sheet_row *row, const size_t columns[3],
                      ll_mark *mark) {
    double *const values[] = {&mark->y, &mark->low, &mark->high};
    const ll_place place = {r->sheet->path, row->line, 1};
    for (size_t i = 0; i < LL_COUNT(values); i++) {
        if (!ll_cell_number(r->sheet, row, columns[i], values[i], r->error)) {
            return false;
        }
        *values[i] /= strchr(ll_cell(&r->sheet->header, columns[i]), '%') ? 100 : 1;
        if (*values[i] < 0 || *values[i] > 1) {
            return ll_refuse(r->error, place, "%s cannot be %s\nan error rate lies between 0 and 1",
                             ll_cell(&r->sheet->header, columns[i]), ll_cell(row, columns[i]));
        }
    }
    return ll_cell_number(r->sheet, row, r->x, &mark->x, r->error);
}

static size_t count_rows_like(const reading *r, const ll_sheet_row *like, size_t column) {
    size_t count = 0;
    for (size_t i = 0; i < r->sheet->n_rows; i++) {
        count += strcmp(ll_cell(&r->sheet->rows[i], column), ll_cell(like, column)) == 0;
    }
    return count;
}

static bool is_our_own(const reading *r) {
    return r->first_swept || (r->variant == 0 && r->series == 1);
}

/* Our own files leave both noise levels empty for a chain that has none. Such a variant has one
 * row in each cell of its sweep. */
static bool is_without_noise(const reading *r, const ll_sheet_row *row) {
    const size_t ebn0 = ll_column_of(&r->sheet->header, LL_EBN0_NAMES);
    const size_t esn0 = ll_column_of(&r->sheet->header, LL_ESN0_NAMES);
    bool lacks_noise = is_our_own(r) && !*ll_cell(row, ebn0) && !*ll_cell(row, esn0);
    for (size_t i = 0; lacks_noise && i < r->sheet->n_rows; i++) {
        const ll_sheet_row *other = &r->sheet->rows[i];
        lacks_noise = !*ll_cell(other, ebn0) ||
                      strcmp(ll_cell(other, r->variant), ll_cell(row, r->variant)) != 0;
    }
    return lacks_noise;
}

/* Where a mark goes. */
typedef struct placing {
    ll_seat seat;
    const char *x_label, *suffix;
} placing;

/* As a saved run is: against the last key of its sweep. Failing that, the rows stand side by side.
 */
static placing place_without_noise(const reading *r, const ll_sheet_row *row, double *x) {
    placing p = {seat_of_row(r, row), "Row of the file", "by-row"};
    const ll_setting_list cell = p.seat.settings;
    ll_arena *arena = r->gallery->arena;
    if (cell.count && ll_parse_real(cell.values[cell.count - 1], x)) {
        p.x_label = ll_key_in_words(arena, cell, cell.count - 1);
        p.suffix = cell.keys[cell.count - 1];
        p.seat.cell = ll_cell_in_words(arena, cell, cell.count - 1);
        return p;
    }
    *x = (double)(row - r->sheet->rows + 1);
    p.seat = (ll_seat){.cell = "", .name = ll_joined(arena, p.seat.name, ", ", p.seat.cell)};
    return p;
}

static bool is_one_of(const char *text, const char *const *words) {
    while (*words && !ll_same_name(text, *words)) {
        words++;
    }
    return *words != NULL;
}

/* A spreadsheet's last row. A variant may be called "average" too, but then it has as many points
 * as the others. */
static const char *name_of_summary(const reading *r, const ll_sheet_row *row) {
    const size_t columns[] = {r->x, r->variant, r->series, r->link, 0};
    for (size_t i = 0; i < LL_COUNT(columns); i++) {
        const char *name = ll_cell(row, columns[i]);
        const bool is_total =
            is_one_of(name, LL_NAMES("total", "total:", "totals", "subtotal", "grand total"));
        const bool is_mean =
            is_one_of(name, LL_NAMES("sum", "mean", "average")) &&
            (columns[i] == r->x || (count_rows_like(r, row, columns[i]) == 1 &&
                                    count_rows_like(r, r->sheet->rows, columns[i]) > 1));
        /* In a file of our own, a user has given a variant that name. */
        if ((is_mean || is_total) && !(is_our_own(r) && count_rows_like(r, row, columns[i]) > 1)) {
            return name;
        }
    }
    return NULL;
}

static bool add_mark(const reading *r, const ll_sheet_row *row, bool is_ber, ll_mark mark) {
    ll_arena *arena = r->gallery->arena;
    const ll_place place = {r->sheet->path, row->line, 1};
    placing p = {seat_of_row(r, row), r->x_label, ""};
    if (isnan(mark.x) && !is_without_noise(r, row)) {
        return ll_refuse(r->error, place,
                         "the row has an error rate, but no %.5s\nfill it in, or remove the row",
                         r->x_label);
    }
    p = isnan(mark.x) ? place_without_noise(r, row, &mark.x) : p;
    const bool is_analysis = r->variant != LL_NO_COLUMN && r->series != LL_NO_COLUMN;
    if (mark.y == 0 && !(mark.high > 0) && !is_analysis) {
        ll_gallery_warn(r->gallery, place,
                        "a %s of 0 is not drawn\ngive its upper bound in a column %s_high",
                        is_ber ? "BER" : "FER", is_ber ? "ber" : "fer");
    }
    ll_figure *figure = ll_rate_figure(r->gallery, is_ber, p.x_label, p.suffix);
    const char *standing = ll_cell(row, ll_column_of(&r->sheet->header, LL_NAMES("standing")));
    const ll_stroke stroke = is_analysis && !*p.suffix
                                 ? LL_STROKE_LINE
                                 : ll_mark_by_standing(arena, figure, standing, &mark);
    ll_trace *trace =
        ll_trace_in(arena, figure, ll_panel_in(arena, figure, p.seat.cell), p.seat.name, stroke);
    if (trace->stroke == LL_STROKE_LINE && !trace->series && *series_of_row(r, row)) {
        trace->source = r->source;
        trace->variant = seat_of_variant(r, row).name;
        trace->series = series_of_row(r, row);
    }
    for (size_t m = 0; m < trace->n_marks; m++) {
        if (trace->marks[m].x == mark.x && trace->marks[m].y != mark.y) {
            return ll_refuse(r->error, place,
                             "the curve \"%s\" has two values at %g%s\ntell the curves apart in a "
                             "column named variant, series or link",
                             p.seat.name, mark.x, *p.suffix ? "" : " dB");
        }
    }
    ll_add_mark(arena, figure, p.seat, stroke, mark);
    return true;
}

static bool add_rate(const reading *r, const ll_sheet_row *row, bool is_ber, size_t *n_marks) {
    const ll_sheet_row *header = &r->sheet->header;
    const size_t columns[] = {
        ll_column_of(header, is_ber ? BER_NAMES : FER_NAMES),
        ll_column_of(header, is_ber ? LL_NAMES("ber_low")
                                    : LL_NAMES("fer_low", "bler_low", "per_low", "wer_low")),
        ll_column_of(header, is_ber ? LL_NAMES("ber_high")
                                    : LL_NAMES("fer_high", "bler_high", "per_high", "wer_high"))};
    ll_mark mark;
    if (!read_mark(r, row, columns, &mark)) {
        return false;
    }
    *n_marks += isnan(mark.y) ? 0 : 1;
    return isnan(mark.y) || add_mark(r, row, is_ber, mark);
}

/* An analysis gives a limit as a step: its FER falls from 1 to 0 between two rows of one Eb/N0. */
static bool starts_step(const reading *r, size_t index, double *db) {
    const ll_sheet_row *rows = r->sheet->rows + index;
    const size_t fer = ll_column_of(&r->sheet->header, FER_NAMES);
    const size_t alike[] = {r->x, r->variant, r->series};
    bool is_step = index + 1 < r->sheet->n_rows && strcmp(r->x_label, LL_EBN0_LABEL) == 0;
    for (size_t i = 0; is_step && i < LL_COUNT(alike); i++) {
        is_step = alike[i] != LL_NO_COLUMN &&
                  strcmp(ll_cell(rows, alike[i]), ll_cell(rows + 1, alike[i])) == 0;
    }
    double before = NAN;
    double after = NAN;
    ll_error ignored; /* such a row is refused when it is read as a point */
    return is_step && ll_cell_number(r->sheet, rows, fer, &before, &ignored) && before == 1 &&
           ll_cell_number(r->sheet, rows + 1, fer, &after, &ignored) && after == 0 &&
           ll_cell_number(r->sheet, rows, r->x, db, &ignored) && fabs(*db) <= LL_MAX_LIMIT_DB;
}

static void add_step(const reading *r, const ll_sheet_row *row, double db) {
    ll_arena *arena = r->gallery->arena;
    const ll_seat seat = seat_of_row(r, row);
    for (int is_ber = 0; is_ber <= 1; is_ber++) {
        ll_figure *figure = ll_rate_figure(r->gallery, is_ber, r->x_label, "");
        ll_panel *panel = ll_panel_in(arena, figure, seat.cell);
        LL_APPEND(arena, ll_limit, panel->limits, panel->n_limits, ((ll_limit){seat.name, db}));
    }
}

static void warn_of_further_columns(const reading *r, const char *const *names) {
    const ll_sheet_row *header = &r->sheet->header;
    const size_t drawn = ll_column_of(header, names);
    for (size_t i = 0; i < header->n_cells; i++) {
        if (i != drawn && ll_column_of(&(ll_sheet_row){0, 1, &header->cells[i]}, names) == 0) {
            ll_gallery_warn(r->gallery, (ll_place){r->sheet->path, header->line, 1},
                            "column %zu, \"%s\", is not drawn, as column %zu holds that rate "
                            "too\nput the curves under one another, and name each in a column "
                            "\"variant\"; or give each a file",
                            i + 1, header->cells[i], drawn + 1);
        }
    }
}

static bool add_rows(reading r) {
    const ll_sheet *sheet = r.sheet;
    size_t n_marks = 0;
    warn_of_further_columns(&r, BER_NAMES);
    warn_of_further_columns(&r, FER_NAMES);
    for (size_t i = 0; i < sheet->n_rows; i++) {
        const ll_sheet_row *row = &sheet->rows[i];
        const char *summary = name_of_summary(&r, row);
        double step_db = 0;
        if (starts_step(&r, i, &step_db)) {
            add_step(&r, &sheet->rows[i++], step_db);
            n_marks++;
        } else if (summary) {
            ll_gallery_warn(r.gallery, (ll_place){sheet->path, row->line, 1},
                            "the row \"%s\" is taken for a summary, and is not drawn\nif it is a "
                            "curve, give it another name",
                            summary);
        } else if (!add_rate(&r, row, true, &n_marks) || !add_rate(&r, row, false, &n_marks)) {
            return false;
        }
    }
    return n_marks || ll_refuse(r.error, (ll_place){sheet->path, sheet->header.line, 1},
                                "no row has both an Eb/N0 and an error rate\nthe columns are "
                                "ebn0_db or esn0_db, and ber, fer, bler, per or wer");
}

bool ll_add_error_rates(ll_gallery *gallery, const ll_sheet *sheet, const char *source,
                        const ll_description *run, ll_error *error) {
    reading r = start_reading(gallery, sheet, source, error);
    r.run = run;
    return add_rows(r);
}

bool ll_add_chart(ll_gallery *gallery, const ll_sheet *sheet, const char *source, ll_figure like,
                  ll_error *error) {
    ll_arena *arena = gallery->arena;
    const reading r = start_reading(gallery, sheet, source, error);
    like.is_chart = true;
    ll_figure *figure = ll_figure_in(gallery, like);
    for (size_t i = 0; r.x != LL_NO_COLUMN && i < sheet->n_rows; i++) {
        const ll_sheet_row *row = &sheet->rows[i];
        ll_mark mark = {.low = NAN, .high = NAN};
        if (!ll_cell_number(sheet, row, r.x + 1, &mark.x, error) ||
            !ll_cell_number(sheet, row, r.x + 2, &mark.y, error)) {
            return false;
        }
        const char *db = ll_cell(row, r.x);
        const char *variant =
            ll_label_in_words(arena, r.has_variants ? ll_cell(row, r.variant) : "");
        const char *title = ll_joined(arena, ll_joined(arena, source, ": ", variant), ", ",
                                      *db ? ll_format(arena, "Eb/N0 %s dB", db) : "");
        ll_trace *trace = ll_trace_in(arena, figure, ll_panel_in(arena, figure, title),
                                      ll_cell(row, r.series), LL_STROKE_LINE);
        LL_APPEND(arena, ll_mark, trace->marks, trace->n_marks, mark);
    }
    return true;
}
