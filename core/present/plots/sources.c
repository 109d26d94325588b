/* The figures that a folder or a file gets without being asked. */
#include "present/plots/plots.h"

#include <math.h>

/* The tables of analyses have no Es/N0. */
static bool has_rates_of_analyses(const ll_source *source) {
    bool found = false;
    for (size_t a = 0; a < source->n_analyses; a++) {
        for (size_t t = 0; t < source->analyses[a].n_tables; t++) {
            found |= ll_holds_error_rates(&source->analyses[a].tables[t].form);
        }
    }
    return found;
}

bool ll_add_tables(ll_gallery *gallery, const ll_source *source, ll_error *error) {
    if (source->sheet.path) {
        return ll_add_error_rates(gallery, &source->sheet, source->name, NULL, error);
    }
    if (source->estimates) {
        ll_add_estimates(gallery, source);
    }
    return ll_add_analyses(gallery, source, error);
}

bool ll_add_source(ll_gallery *gallery, const ll_source *source, ll_error *error) {
    const bool stands_alone = !*source->name && !has_rates_of_analyses(source);
    if (source->results) {
        const ll_provenance *provenance = ll_results_provenance(source->results);
        for (size_t i = 0; provenance && i < provenance->n_caveats; i++) {
            ll_gallery_warn(gallery, (ll_place){source->path, 0, 0}, "%s", provenance->caveats[i]);
        }
        /* Its estimates must follow it. */
        gallery->is_on_esn0 |= stands_alone && ll_run_of(source)->links->info.points_are_esn0;
    }
    if (source->results && source->results != source->estimates) {
        ll_add_results(gallery, source->results, source->name, stands_alone);
    }
    return ll_add_tables(gallery, source, error);
}

static bool retransmits(const ll_source *source) {
    bool found = source->sheet.path && ll_column_of(&source->sheet.header,
                                                    LL_NAMES("mean_transmissions")) != LL_NO_COLUMN;
    for (size_t i = 0; source->results && i < ll_results_count(source->results); i++) {
        found |= !isnan(ll_results_at(source->results, i)->mean_transmissions);
    }
    return found;
}

static bool names_ebn0(const char *text) {
    return text && strstr(text, "Eb/N0");
}

static bool shows_ebn0(const ll_figure *figure) {
    bool shows = names_ebn0(figure->x_label) || names_ebn0(figure->y_label);
    for (size_t i = 0; i < figure->notes.n_items; i++) {
        shows |= names_ebn0(figure->notes.items[i]);
    }
    for (size_t p = 0; p < figure->n_panels; p++) {
        for (size_t t = 0; t < figure->panels[p]->n_traces; t++) {
            shows |= names_ebn0(figure->panels[p]->traces[t]->name);
        }
    }
    return shows;
}

void ll_note_retransmissions(const ll_gallery *gallery, const ll_source *source) {
    const bool has_harq = retransmits(source);
    for (size_t f = 0; has_harq && f < gallery->n_figures; f++) {
        if (shows_ebn0(gallery->figures[f])) {
            ll_add_note(gallery->arena, gallery->figures[f],
                        "With HARQ, Eb is the energy of one transmission.");
        }
    }
}
