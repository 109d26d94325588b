/* Analyses in a folder. TYPE.index.csv has a row for each table and each remark, so that they can
 * be shown again without their plugin. A row for each variant tells which link they are of. */
#include "host/base/hash.h"
#include "present/plots/plots.h"
#include "study/results/results.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>

#define INDEX_SUFFIX ".index.csv"

enum {
    USE,
    NAME, /* of a table, or of a remark's variant */
    TEXT,
    X_LABEL,
    Y_LABEL
};

static const char *const use_words[] = {[LL_TABLE_SAVED] = "saved",
                                        [LL_TABLE_PRINTED] = "printed",
                                        [LL_TABLE_ERROR_RATES] = "error rates",
                                        [LL_TABLE_CHART] = "chart",
                                        [LL_TABLE_CURVES] = "curves"};

static void write_entry(FILE *file, const char *const texts[Y_LABEL + 1]) {
    for (size_t i = 0; i <= Y_LABEL; i++) {
        ll_csv_write_text(file, texts[i] ? texts[i] : "");
        fputc(i < Y_LABEL ? ',' : '\n', file);
    }
}

/* Of what is sent and what it meets. An analysis puts itself in the place of the receiver. */
static ll_hash hash_of_link(const ll_variant_info *variant) {
    ll_arena arena = {0};
    const char *text = ll_format(&arena, "%zu bits, seed %" PRIu64, variant->n_bits, variant->seed);
    for (size_t i = 0; i < variant->n_stages; i++) {
        const ll_stage_info *stage = variant->stages[i];
        if (stage->component->role == LL_ROLE_TRANSMIT ||
            stage->component->role == LL_ROLE_CHANNEL) {
            text = ll_format(&arena, "%s, %s %s", text, stage->component->kind, stage->parameters);
        }
    }
    const ll_hash hash = ll_hash_text(text);
    ll_arena_free(&arena);
    return hash;
}

static void write_index(FILE *file, const ll_findings_info *info) {
    const ll_experiment_info *experiment = ll_experiment_describe(info->experiment);
    const bool has_variants = experiment->n_variants > 1;
    fputs("use,name,text,x_label,y_label\n", file);
    for (size_t i = 0; i < info->n_tables; i++) {
        const ll_table_form *form = info->tables[i]->form;
        const size_t use = (size_t)form->use < LL_COUNT(use_words) ? form->use : LL_TABLE_SAVED;
        write_entry(file, (const char *[]){use_words[use], form->name, form->title, form->x_label,
                                           form->y_label});
    }
    for (size_t i = 0; i < info->n_remarks; i++) {
        const ll_remark *remark = info->remarks[i];
        write_entry(file,
                    (const char *[]){remark->is_caveat ? "caveat" : "remark",
                                     has_variants ? remark->variant : "", remark->text, "", ""});
    }
    for (size_t v = 0; v < experiment->n_variants; v++) {
        const ll_hash hash = hash_of_link(experiment->variants[v]);
        const char *label = has_variants ? experiment->variants[v]->label : "";
        write_entry(file, (const char *[]){"link", label, hash.hex, "", ""});
    }
}

/* Without a table, the index. */
static bool save_file(const char *path, const ll_findings_info *info, const ll_finding_table *table,
                      ll_error *error) {
    const char *use = ll_experiment_use_of(info->experiment, path);
    if (use) {
        return ll_refuse(error, (ll_place){path, 0, 0},
                         "the results would overwrite %s\nname another folder", use);
    }
    FILE *file = ll_output_open(path, error);
    if (file && table) {
        ll_csv_write_findings(file, table);
    } else if (file) {
        write_index(file, info);
    }
    return file && ll_output_close(file, path, error);
}

ll_status ll_findings_save(const ll_findings *findings, const char *folder, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return LL_FAILED;
    }
    ll_arena arena = {0};
    const ll_findings_info *info = ll_findings_describe(findings);
    const char *stem = ll_format(&arena, "%s/%s", folder, info->type);
    bool ok = ll_output_folder(folder, error);
    for (size_t i = 0; ok && i < info->n_tables; i++) {
        const ll_finding_table *table = info->tables[i];
        ok = save_file(ll_format(&arena, "%s-%s.csv", stem, table->form->name), info, table, error);
    }
    ok = ok && save_file(ll_format(&arena, "%s" INDEX_SUFFIX, stem), info, NULL, error);
    ll_arena_free(&arena);
    return ok ? LL_OK : error->status;
}

static bool read_entry(ll_arena *arena, const char *folder, const ll_sheet_row *row,
                       ll_saved_analysis *analysis, ll_error *error) {
    const bool is_caveat = strcmp(ll_cell(row, USE), "caveat") == 0;
    if (is_caveat || strcmp(ll_cell(row, USE), "remark") == 0) {
        LL_APPEND(arena, ll_remark, analysis->remarks, analysis->n_remarks,
                  ((ll_remark){ll_cell(row, NAME), ll_cell(row, TEXT), is_caveat}));
    }
    if (strcmp(ll_cell(row, USE), "link") == 0) {
        LL_APPEND(arena, ll_remark, analysis->links, analysis->n_links,
                  ((ll_remark){ll_cell(row, NAME), ll_cell(row, TEXT), false}));
    }
    for (size_t use = LL_TABLE_PRINTED; use < LL_COUNT(use_words); use++) {
        if (strcmp(ll_cell(row, USE), use_words[use]) != 0) {
            continue;
        }
        ll_saved_table table = {.form = {.name = ll_cell(row, NAME),
                                         .title = ll_cell(row, TEXT),
                                         .use = (ll_table_use)use,
                                         .x_label = ll_cell(row, X_LABEL),
                                         .y_label = ll_cell(row, Y_LABEL)}};
        const char *path =
            ll_format(arena, "%s/%s-%s.csv", folder, analysis->type, table.form.name);
        if (!ll_sheet_read(arena, path, LL_NAMES("variant"), &table.sheet, error)) {
            return false;
        }
        LL_APPEND(arena, ll_saved_table, analysis->tables, analysis->n_tables, table);
    }
    return true;
}

static int is_index(const struct dirent *entry) {
    const char *suffix = strstr(entry->d_name, INDEX_SUFFIX);
    return suffix && entry->d_name[0] != '.' && strcmp(suffix, INDEX_SUFFIX) == 0;
}

bool ll_read_analyses(ll_arena *arena, ll_source *source, ll_error *error) {
    struct dirent **entries = NULL;
    const int n_entries = scandir(source->path, &entries, is_index, alphasort);
    bool ok = true;
    for (int i = 0; i < n_entries; i++) {
        const char *name = entries[i]->d_name;
        ll_saved_analysis analysis = {
            .type = ll_format(arena, "%.*s", (int)(strlen(name) - strlen(INDEX_SUFFIX)), name)};
        ll_sheet index = {0};
        ok = ok && ll_sheet_read(arena, ll_format(arena, "%s/%s", source->path, name),
                                 LL_NAMES("use"), &index, error);
        for (size_t r = 0; ok && r < index.n_rows; r++) {
            ok = read_entry(arena, source->path, &index.rows[r], &analysis, error);
        }
        LL_APPEND(arena, ll_saved_analysis, source->analyses, source->n_analyses, analysis);
        free(entries[i]);
    }
    free((void *)entries);
    return ok;
}

const ll_description *ll_run_of(const ll_source *source) {
    return source->results ? &source->results->experiment->description : NULL;
}

static bool add_table(ll_gallery *gallery, const ll_source *source, const char *type,
                      const ll_saved_table *table, ll_error *error) {
    const ll_table_form *form = &table->form;
    if (form->use == LL_TABLE_CHART) {
        const ll_figure like = {.name = ll_format(gallery->arena, "%s-%s", type, form->name),
                                .title = form->title,
                                .x_label = form->x_label,
                                .y_label = form->y_label};
        return ll_add_chart(gallery, &table->sheet, source->name, like, error);
    }
    const ll_description *run = ll_run_of(source);
    bool has_levels = false; /* a channel of bits may have none */
    for (size_t r = 0; r < table->sheet.n_rows; r++) {
        const size_t column = ll_column_of(&table->sheet.header, LL_EBN0_NAMES);
        has_levels |= *ll_cell(&table->sheet.rows[r], column) != '\0';
    }
    return !ll_holds_error_rates(form) || !has_levels ||
           ll_add_error_rates(gallery, &table->sheet, source->name, run, error);
}

/* Whether a variant's curves would stand beside those of a variant of the run that is another link.
 */
static bool is_of_other_link(const ll_saved_analysis *analysis, const ll_experiment_info *run) {
    bool differs = false;
    for (size_t i = 0; i < analysis->n_links; i++) {
        const ll_remark *link = &analysis->links[i];
        bool has_counterpart = false;
        bool is_same = false;
        for (size_t v = 0; v < run->n_variants; v++) {
            if (!*link->variant || strcmp(link->variant, run->variants[v]->label) == 0) {
                const ll_hash hash = hash_of_link(run->variants[v]);
                has_counterpart = true;
                is_same |= strcmp(hash.hex, link->text) == 0;
            }
        }
        differs |= has_counterpart && !is_same;
    }
    return differs;
}

/* The source as this analysis's curves name it. */
static ll_source vetted(ll_gallery *gallery, ll_source source, const ll_saved_analysis *analysis) {
    const char *type = analysis->type;
    const ll_place place = {ll_format(gallery->arena, "%s/%s" INDEX_SUFFIX, source.path, type), 0,
                            0};
    if (!analysis->n_links) {
        ll_gallery_warn(gallery, place,
                        "these figures are from linkloom 0.1.0, which also gave some for chains "
                        "outside its models\nrun \"linkloom %s\" again",
                        type);
    }
    if (source.results &&
        is_of_other_link(analysis, ll_experiment_describe(ll_results_experiment(source.results)))) {
        ll_gallery_warn(
            gallery, place,
            "these figures are of another link than the run in this folder\nrun "
            "\"linkloom %s\" again with the run's pipeline, or give each its own folder",
            type);
        source.name = ll_joined(gallery->arena, source.name, ": ", "another link");
        source.results = NULL;
    }
    return source;
}

/* A caveat names its variants, unless they all have it. */
static const char *note_of(ll_arena *arena, const ll_saved_analysis *analysis, const char *text) {
    const char *variants = "";
    size_t count = 0;
    for (size_t i = 0; i < analysis->n_remarks; i++) {
        if (strcmp(analysis->remarks[i].text, text) == 0) {
            variants = ll_joined(arena, variants, "; ",
                                 ll_label_in_words(arena, analysis->remarks[i].variant));
            count++;
        }
    }
    return count < analysis->n_links ? ll_format(arena, "%s (%s)", text, variants) : text;
}

static void add_caveats(ll_gallery *gallery, const ll_saved_analysis *analysis) {
    bool has_rates = false;
    for (size_t t = 0; t < analysis->n_tables; t++) {
        has_rates |= ll_holds_error_rates(&analysis->tables[t].form);
    }
    for (size_t i = 0; has_rates && i < analysis->n_remarks; i++) {
        for (int is_ber = 1; analysis->remarks[i].is_caveat && is_ber >= 0; is_ber--) {
            ll_add_note(gallery->arena, ll_rate_figure(gallery, is_ber, LL_EBN0_LABEL, ""),
                        note_of(gallery->arena, analysis, analysis->remarks[i].text));
        }
    }
}

bool ll_add_analyses(ll_gallery *gallery, const ll_source *source, ll_error *error) {
    bool ok = true;
    for (size_t a = 0; a < source->n_analyses; a++) {
        const ll_saved_analysis *analysis = &source->analyses[a];
        const ll_source own = vetted(gallery, *source, analysis);
        for (size_t t = 0; ok && t < analysis->n_tables; t++) {
            ok = add_table(gallery, &own, analysis->type, &analysis->tables[t], error);
        }
        add_caveats(gallery, analysis);
    }
    return ok;
}
