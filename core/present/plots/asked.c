/* A figure with axes of the user's choice, from all the sources that can give them. */
#include "present/plots/plots.h"
#include "present/text/text.h"

#include <math.h>
#include <strings.h>

enum {
    MAX_CURVES = 12 /* in one panel, where there is a choice */
};

typedef struct request {
    ll_gallery *gallery;
    const ll_source *sources;
    size_t n_sources;
    const char *x, *y; /* once they are settled, in words that every source understands */
    ll_axes axes;      /* of the leader */
    const ll_source *leader;
} request;

static bool settle_for(const request *r, const ll_source *source, ll_axes *axes, ll_error *error) {
    const ll_place place = {source->path, 0, 0};
    return ll_settle_axes(r->gallery->arena, ll_run_of(source),
                          (ll_named_axes){r->x, r->y, place, place}, axes, error);
}

/* The first run that can give the axes leads, and failing that the first table. */
static bool find_leader(request *r, ll_error *error) {
    ll_error later;
    ll_error *cause = error;
    for (int takes_runs = 1; takes_runs >= 0; takes_runs--) {
        for (size_t i = 0; i < r->n_sources; i++) {
            if ((r->sources[i].results != NULL) != takes_runs) {
                continue;
            }
            if (settle_for(r, &r->sources[i], &r->axes, cause)) {
                r->leader = &r->sources[i];
                return true;
            }
            cause = &later;
        }
    }
    return false;
}

static bool settle(request *r, ll_error *error) {
    if (!find_leader(r, error)) {
        return false;
    }
    const ll_description *run = ll_run_of(r->leader);
    r->axes.x_is_esn0 |= !r->x && r->gallery->is_on_esn0;
    r->y = ll_names_of_quantities[r->axes.y];
    r->x = run && r->axes.x_key != LL_NO_KEY ? run->info.swept_keys[r->axes.x_key]
           : r->axes.x_is_esn0               ? "esn0_db"
                                             : "ebn0_db";
    return true;
}

/* NULL if they differ. */
static const char *common_target(const request *r) {
    const char *common = NULL;
    for (size_t i = 0; i < r->n_sources; i++) {
        const ll_description *run = ll_run_of(&r->sources[i]);
        for (size_t v = 0; run && v < run->n_links; v++) {
            const char *target = ll_target_in_words(r->gallery->arena, &run->links[v].info);
            if (target && common && strcmp(target, common) != 0) {
                return NULL;
            }
            common = target ? target : common;
        }
    }
    return common;
}

static bool sweeps_target(const ll_description *run) {
    bool found = false;
    for (size_t k = 0; k < run->info.n_swept_keys; k++) {
        found |= strncasecmp(run->info.swept_keys[k], "target", strlen("target")) == 0;
    }
    return found;
}

static ll_figure empty_figure(const request *r) {
    ll_arena *arena = r->gallery->arena;
    ll_figure figure = ll_figure_like(r->axes.y, r->axes.x_is_esn0 ? LL_ESN0_LABEL : LL_EBN0_LABEL);
    figure.is_over_sweep = r->axes.x_key != LL_NO_KEY;
    if (figure.is_over_sweep) {
        const ll_setting_list cell = ll_settings_of_cell(ll_run_of(r->leader), 0);
        figure.x_label = ll_key_in_words(arena, cell, r->axes.x_key);
    }
    const char *target = r->axes.y == LL_Y_REQUIRED ? common_target(r) : NULL;
    figure.y_label = target ? ll_format(arena, "Eb/N0 (dB) for %s", target) : figure.y_label;
    return figure;
}

static bool check_has_values(const request *r, const ll_source *source, ll_error *error) {
    const ll_place place = {source->path, 0, 0};
    bool has_x = r->axes.x_key != LL_NO_KEY;
    bool has_y = r->axes.y <= LL_Y_REQUIRED;
    for (size_t i = 0; i < ll_results_count(source->results); i++) {
        const ll_result *result = ll_results_at(source->results, i);
        has_x |= !isnan(result->ebn0_db);
        has_y |= !isnan(ll_mark_of(result, r->axes.y, 0).y);
    }
    if (!has_x) {
        return ll_refuse(error, place, "these results have no noise level\nname a swept key as x");
    }
    return has_y || ll_refuse(error, place, "these results have no %s\n%s", r->y,
                              r->axes.y == LL_Y_ITERATIONS
                                  ? "they come from a decoder or a receiver that iterates"
                                  : LL_HINT_ON_THROUGHPUT);
}

static bool add_run(const request *r, ll_figure *figure, const ll_source *source, ll_axes axes,
                    ll_error *error) {
    ll_arena *arena = r->gallery->arena;
    const ll_description *run = ll_run_of(source);
    if (!check_has_values(r, source, error)) {
        return false;
    }
    const bool is_of_estimates = source->results == source->estimates;
    if (axes.x_key == LL_NO_KEY) {
        if (!is_of_estimates) { /* which come with the tables */
            ll_add_over_noise(arena, figure, source->results, source->name, axes);
        }
        return true;
    }
    if (is_of_estimates) {
        ll_note_estimates(arena, figure, source->estimates, source->name);
    }
    if (ll_is_numeric_key(run, axes.x_key) !=
        ll_is_numeric_key(ll_run_of(r->leader), r->axes.x_key)) {
        return ll_refuse(error, (ll_place){source->path, 0, 0},
                         "%s has only numbers in one folder, and words in another\ndraw them apart",
                         r->x);
    }
    return ll_add_over_sweep(arena, figure, source->results, source->name, axes,
                             !common_target(r) && !sweeps_target(run), error);
}

/* Tables choose their own figures, so they go to a gallery that has this one under its usual name.
 */
static bool add_tables(const request *r, ll_gallery *draft, const ll_source *source,
                       ll_error *error) {
    const ll_place place = {source->path, 0, 0};
    const ll_sheet_row *header = &source->sheet.header;
    if (source->sheet.path &&
        ll_column_of(header, r->axes.x_is_esn0 ? LL_ESN0_NAMES : LL_EBN0_NAMES) == LL_NO_COLUMN) {
        return ll_refuse(error, place, "there is no column %s\nadd it, or choose the other axis",
                         r->x);
    }
    const size_t n_before = draft->n_figures;
    if (!ll_add_tables(draft, source, error)) {
        return false;
    }
    for (size_t f = n_before; f < draft->n_figures; f++) {
        if (strcmp(draft->figures[f]->name, ll_format(draft->arena, "%s-ebn0", r->y)) == 0) {
            ll_add_note(draft->arena, draft->figures[0], "Curves that have no Es/N0 are left out.");
        }
    }
    return true;
}

static size_t count_curves(const ll_figure *figure, bool only_measured) {
    size_t count = 0;
    for (size_t p = 0; p < figure->n_panels; p++) {
        for (size_t t = 0; t < figure->panels[p]->n_traces; t++) {
            const ll_trace *trace = figure->panels[p]->traces[t];
            count += trace->n_marks && (!only_measured || trace->stroke == LL_STROKE_POINTS);
        }
    }
    return count;
}

/* A source that cannot give the axes is left out with a warning, unless none can. */
static ll_figure *draw(const request *r, const char *name, ll_error *error) {
    ll_gallery draft = {.arena = r->gallery->arena, .is_on_esn0 = r->axes.x_is_esn0};
    ll_figure *figure = ll_figure_in(&draft, empty_figure(r));
    const bool takes_tables = !figure->is_over_sweep && figure->is_logarithmic;
    ll_error *faults = LL_NEW(draft.arena, ll_error, r->n_sources);
    const ll_error *first = NULL;
    for (size_t i = 0; i < r->n_sources; i++) {
        const ll_source *source = &r->sources[i];
        ll_axes axes;
        const bool ok = settle_for(r, source, &axes, &faults[i]) &&
                        (!source->results || add_run(r, figure, source, axes, &faults[i])) &&
                        (!takes_tables || add_tables(r, &draft, source, &faults[i]));
        first = ok || first ? first : &faults[i];
    }
    if (!count_curves(figure, false)) {
        ll_refuse(error, (ll_place){r->leader->path, 0, 0},
                  "there is no %s to draw\nchoose another y", r->y);
        *error = first ? *first : *error;
        return NULL;
    }
    for (size_t i = 0; i < r->n_sources; i++) {
        if (faults[i].status != LL_OK) {
            ll_gallery_warn(r->gallery, (ll_place){r->sources[i].path, 0, 0},
                            "it is not in the figure \"%s\": %s\n%s", name, faults[i].cause,
                            faults[i].hint);
        }
    }
    if (count_curves(figure, true) <= MAX_CURVES) {
        ll_join_panels(draft.arena, figure);
    }
    figure->name = name;
    return figure;
}

/* It takes the place of any usual figure of that name. */
static void put_first(ll_gallery *gallery, ll_figure *figure) {
    const ll_gallery before = *gallery;
    gallery->figures = NULL;
    gallery->n_figures = 0;
    LL_APPEND(gallery->arena, ll_figure *, gallery->figures, gallery->n_figures, figure);
    for (size_t f = 0; f < before.n_figures; f++) {
        ll_figure *other = before.figures[f];
        other->is_repeat |= figure->is_over_sweep && strcmp(other->x_label, figure->x_label) == 0 &&
                            strcmp(other->y_label, figure->y_label) == 0;
        if (strcmp(other->name, figure->name) == 0 && other->needs_overview) {
            ll_sort_panels(other);
            other = ll_overview_of(gallery->arena, other);
        }
        if (strcmp(other->name, figure->name) != 0) {
            LL_APPEND(gallery->arena, ll_figure *, gallery->figures, gallery->n_figures, other);
        }
    }
}

/* What the pipeline says of an axis holds only while that axis shows the same. */
static ll_plot_key wishes_for(const request *r, const request *of_key, const ll_plot_key *key) {
    const bool has_same_x = of_key->leader && ll_same_name(r->x, of_key->x);
    const bool has_same_y = of_key->leader && ll_same_name(r->y, of_key->y);
    ll_plot_key wishes = {.title = has_same_x && has_same_y ? key->title : NULL,
                          .x_label = has_same_x ? key->x_label : NULL,
                          .y_label = has_same_y ? key->y_label : NULL};
    for (size_t i = 0; i < 2; i++) {
        wishes.x_range[i] = has_same_x ? key->x_range[i] : 0;
        wishes.y_range[i] = has_same_y ? key->y_range[i] : 0;
        wishes.size[i] = key->size[i];
    }
    return wishes;
}

static bool add_figure(request *r, const char *name, const request *of_key, const ll_plot_key *key,
                       ll_error *error) {
    ll_figure *figure = settle(r, error) ? draw(r, name, error) : NULL;
    if (figure) {
        figure->wishes = wishes_for(r, of_key, key);
        put_first(r->gallery, figure);
    }
    return figure != NULL;
}

static void add_required(request r) {
    static const ll_plot_key no_wishes;
    ll_error ignored;
    for (size_t i = 0; i < r.n_sources; i++) {
        ll_axes axes;
        if (settle_for(&r, &r.sources[i], &axes, &ignored) && axes.y == LL_Y_REQUIRED) {
            r.x = ll_run_of(&r.sources[i])->info.swept_keys[axes.x_key];
            r.y = "required";
            const size_t n_warnings = r.gallery->n_warnings;
            (void)add_figure(&r, r.y, &r, &no_wishes, &ignored);
            r.gallery->n_warnings = n_warnings; /* nobody has asked for the other sources here */
            return;
        }
    }
}

bool ll_add_asked_figures(ll_gallery *gallery, const ll_plot_options *options,
                          const ll_source *sources, ll_error *error) {
    request r = {.gallery = gallery, .sources = sources, .n_sources = options->n_sources};
    request of_key = r;
    ll_plot_key key = {0};
    add_required(r);
    for (size_t i = 0; !key.asks_for_figure && i < r.n_sources; i++) {
        key = sources[i].results ? ll_run_of(&sources[i])->plot : key;
        of_key.x = key.x;
        of_key.y = key.y;
        ll_error fault;
        if (key.asks_for_figure && !add_figure(&of_key, "plot", &of_key, &key, &fault)) {
            ll_gallery_warn(
                gallery, (ll_place){ll_results_provenance(sources[i].results)->path, 0, 0},
                "the figure of the key \"plot\" is not drawn: %s\n%s", fault.cause, fault.hint);
        }
    }
    r.x = options->x;
    r.y = options->y;
    char *name = LL_NEW(gallery->arena, char, LL_MAX_FIGURE_NAME + 1);
    ll_name_asked_figure(options, name);
    return (!r.x && !r.y) || add_figure(&r, name, &of_key, &key, error);
}
