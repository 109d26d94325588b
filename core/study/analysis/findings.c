#include "study/analysis/analysis.h"

static const char *copy_of(ll_findings *findings, const char *text) {
    return ll_format(&findings->arena, "%s", text ? text : "");
}

ll_findings *ll_findings_new(const char *type, ll_experiment *experiment) {
    ll_arena arena = {0};
    ll_findings *findings = LL_NEW(&arena, ll_findings, 1);
    findings->arena = arena;
    findings->experiment = experiment;
    findings->info = (ll_findings_info){.type = type, .experiment = experiment};
    return findings;
}

static ll_finding_table *table_for(ll_findings *findings, const ll_table_form *form) {
    for (size_t i = 0; i < findings->info.n_tables; i++) {
        if (strcmp(findings->tables[i]->form->name, form->name) == 0) {
            return findings->tables[i];
        }
    }
    ll_finding_table *table = LL_NEW(&findings->arena, ll_finding_table, 1);
    while (form->columns[table->n_columns]) {
        table->n_columns++;
    }
    const char **columns = LL_NEW(&findings->arena, const char *, table->n_columns + 1);
    for (size_t i = 0; i < table->n_columns; i++) {
        columns[i] = copy_of(findings, form->columns[i]);
    }
    ll_table_form *kept = LL_NEW(&findings->arena, ll_table_form, 1);
    *kept = (ll_table_form){
        sizeof *kept, copy_of(findings, form->name),    copy_of(findings, form->title),  columns,
        form->use,    copy_of(findings, form->x_label), copy_of(findings, form->y_label)};
    table->form = kept;
    LL_APPEND(&findings->arena, ll_finding_table *, findings->tables, findings->info.n_tables,
              table);
    findings->info.tables = (const ll_finding_table *const *)findings->tables;
    return table;
}

void ll_findings_add_row(ll_findings *findings, const char *variant, const ll_table_form *form,
                         const char *series, const double *values) {
    ll_finding_table *table = table_for(findings, form);
    ll_finding_row *row = LL_NEW(&findings->arena, ll_finding_row, 1);
    double *copy = LL_NEW(&findings->arena, double, table->n_columns);
    *row = (ll_finding_row){variant, copy_of(findings, series),
                            memcpy(copy, values, table->n_columns * sizeof *copy)};
    const ll_finding_row **rows = (const ll_finding_row **)table->rows;
    LL_APPEND(&findings->arena, const ll_finding_row *, rows, table->n_rows, row);
    table->rows = rows;
}

void ll_findings_add_remark(ll_findings *findings, const char *variant, const char *text,
                            bool is_caveat) {
    ll_remark *remark = LL_NEW(&findings->arena, ll_remark, 1);
    *remark = (ll_remark){variant, copy_of(findings, text), is_caveat};
    LL_APPEND(&findings->arena, const ll_remark *, findings->remarks, findings->info.n_remarks,
              remark);
    findings->info.remarks = findings->remarks;
}

void ll_findings_add_all(ll_findings *findings, const ll_findings *more) {
    for (size_t t = 0; t < more->info.n_tables; t++) {
        const ll_finding_table *table = more->tables[t];
        for (size_t i = 0; i < table->n_rows; i++) {
            const ll_finding_row *row = table->rows[i];
            ll_findings_add_row(findings, row->variant, table->form, row->series, row->values);
        }
    }
    for (size_t i = 0; i < more->info.n_remarks; i++) {
        const ll_remark *remark = more->remarks[i];
        ll_findings_add_remark(findings, remark->variant, remark->text, remark->is_caveat);
    }
}

void ll_findings_clear(ll_findings *findings) {
    findings->info.n_tables = findings->info.n_remarks = 0;
}

const ll_findings_info *ll_findings_describe(const ll_findings *findings) {
    return &findings->info;
}

void ll_findings_free(ll_findings *findings) {
    if (findings) {
        ll_experiment_free(findings->experiment);
        ll_arena_free(&findings->arena);
    }
}
