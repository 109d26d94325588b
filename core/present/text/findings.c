/* The tables and remarks of an analysis. */
#include "present/text/text.h"

enum {
    MAX_PRINTED_ROWS = 12
}; /* of one series */

static bool has_variants(const ll_findings_info *info) {
    return ll_experiment_describe(info->experiment)->n_variants > 1;
}

static bool is_same_series(const ll_finding_row *a, const ll_finding_row *b) {
    return strcmp(a->variant, b->variant) == 0 && strcmp(a->series, b->series) == 0;
}

static int widest(int width, const char *text) {
    return ll_width_of(text) > width ? ll_width_of(text) : width;
}

static void print_padded(FILE *file, const char *text, int width) {
    ll_print(file, "%s%*s", width ? text : "", width ? width + 1 - ll_width_of(text) : 0, "");
}

static void print_values(FILE *file, const ll_finding_table *findings, const ll_finding_row *row) {
    for (size_t i = 0; i < findings->n_columns; i++) {
        const int width = widest(10, findings->form->columns[i]);
        if (!row || isnan(row->values[i])) {
            ll_print(file, " %*s", width, row ? "-" : findings->form->columns[i]);
        } else {
            ll_print(file, " %*.4g", width, row->values[i]);
        }
    }
    fputc('\n', file);
}

static void print_table(FILE *file, const ll_findings_info *info,
                        const ll_finding_table *findings) {
    int variant_width = 0;
    int series_width = 0;
    for (size_t i = 0; i < findings->n_rows; i++) {
        variant_width = has_variants(info) ? widest(variant_width, findings->rows[i]->variant) : 0;
        series_width = widest(series_width, findings->rows[i]->series);
    }
    int row_width = variant_width + 1 + series_width + 1;
    for (size_t i = 0; i < findings->n_columns; i++) {
        row_width += 1 + widest(10, findings->form->columns[i]);
    }
    const bool has_headings = variant_width && row_width > ll_page_width(file);
    variant_width = has_headings ? 0 : variant_width;
    ll_print(file, "%s\n", findings->form->title);
    print_padded(file, "", variant_width);
    print_padded(file, "", series_width);
    print_values(file, findings, NULL);
    const bool is_cut = findings->form->use != LL_TABLE_ERROR_RATES;
    for (size_t i = 0, n_alike = 0; i < findings->n_rows; i++) {
        const ll_finding_row *row = findings->rows[i];
        n_alike = i && is_same_series(row, findings->rows[i - 1]) ? n_alike + 1 : 0;
        if (is_cut && n_alike >= MAX_PRINTED_ROWS) {
            fputs(n_alike == MAX_PRINTED_ROWS ? "(--out saves the rest)\n" : "", file);
            continue;
        }
        if (has_headings && (!i || strcmp(row->variant, findings->rows[i - 1]->variant) != 0)) {
            ll_print_wrapped(file, 2, "%s:", row->variant);
        }
        print_padded(file, row->variant, variant_width);
        print_padded(file, row->series, series_width);
        print_values(file, findings, row);
    }
    fputc('\n', file);
}

void ll_text_write_findings(FILE *file, const ll_findings *findings) {
    const ll_findings_info *info = ll_findings_describe(findings);
    for (size_t i = 0; i < info->n_tables; i++) {
        const ll_table_use use = info->tables[i]->form->use;
        if (use == LL_TABLE_PRINTED || use == LL_TABLE_ERROR_RATES) {
            print_table(file, info, info->tables[i]);
        }
    }
    for (size_t i = 0; i < info->n_remarks; i++) {
        const ll_remark *remark = info->remarks[i];
        if (has_variants(info) &&
            (!i || strcmp(remark->variant, info->remarks[i - 1]->variant) != 0)) {
            ll_print(file, "%s:\n", remark->variant);
        }
        ll_print(file, "%s%s\n", has_variants(info) ? "  " : "", remark->text);
    }
}
