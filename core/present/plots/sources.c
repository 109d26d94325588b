/* The figures that a folder or a file gets without being asked. */
#include "present/plots/plots.h"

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
