/* ll_plot: reads every source, and only then writes the plots and the report. */
#include "present/report/report.h"

#include <sys/stat.h>
#include <unistd.h>

static const char *short_name(ll_arena *arena, const char *path) {
    char *name = ll_format(arena, "%s", path);
    size_t length = strlen(name);
    while (length > 1 && name[length - 1] == '/') {
        name[--length] = '\0';
    }
    if (length > 4 && ll_same_name(name + length - 4, ".csv")) {
        name[length - 4] = '\0';
    }
    const char *slash = strrchr(name, '/');
    return slash && slash[1] ? slash + 1 : name;
}

static bool name_source(ll_arena *arena, const ll_plot_options *options, size_t index,
                        ll_source *source, ll_error *error) {
    const char *path = options->sources[index];
    const char *name = short_name(arena, path);
    *source = (ll_source){.path = path, .name = options->n_sources > 1 ? name : ""};
    for (size_t i = 0; i < options->n_sources; i++) {
        if (i != index && strcmp(options->sources[i], path) == 0) {
            return ll_refuse(error, (ll_place){path, 0, 0}, "it is named twice\nname it once");
        }
        if (i != index && strcmp(short_name(arena, options->sources[i]), name) == 0) {
            source->name = path;
        }
    }
    return true;
}

static bool is_folder(const char *path) {
    struct stat about;
    return stat(path, &about) == 0 && S_ISDIR(about.st_mode);
}

/* CSV files are read first, as their columns settle the axis. */
static bool read_if_csv(ll_gallery *gallery, ll_source *source, const char *rate, ll_error *error) {
    const ll_place place = {source->path, 0, 0};
    const char *dot = strrchr(source->path, '.');
    if (access(source->path, F_OK) != 0) {
        return ll_refuse(error, place,
                         "there is no such folder or file\nname one that --out or --csv wrote");
    }
    if (is_folder(source->path) || ll_same_name(dot, ".json") || ll_same_name(dot, ".old")) {
        return true;
    }
    if (ll_same_name(dot, ".yaml") || ll_same_name(dot, ".yml")) {
        return ll_refuse(error, place,
                         "a pipeline holds no results\nuse \"linkloom run FILE --out DIR\"");
    }
    return ll_read_curves(gallery, source->path, rate, &source->sheet, error);
}

static bool read_if_saved(ll_arena *arena, ll_source *source, ll_error *error) {
    if (source->sheet.path) {
        return true;
    }
    if (is_folder(source->path) && !ll_read_analyses(arena, source, error)) {
        return false;
    }
    const char *rare_path = ll_format(arena, "%s/rare.json", source->path);
    const bool has_estimates = access(rare_path, F_OK) == 0;
    if (source->n_analyses && !has_estimates &&
        access(ll_format(arena, "%s/results.json", source->path), F_OK) != 0) {
        return true;
    }
    source->results = ll_results_open(source->path, error);
    if (source->results && ll_results_are_estimates(source->results)) {
        source->estimates = source->results;
    } else if (source->results && has_estimates) {
        source->estimates = ll_results_open(rare_path, error);
        return source->estimates &&
               (ll_results_are_estimates(source->estimates) ||
                ll_refuse(error, (ll_place){rare_path, 0, 0},
                          "it holds the counts of a run\ngive it its old name back"));
    }
    return source->results != NULL;
}

static bool write_all(const ll_plot_options *options, const ll_source *sources, ll_gallery *gallery,
                      ll_error *error) {
    const char *folder = ll_format(gallery->arena, "%s/" LL_PLOTS_FOLDER, options->out);
    ll_gallery_finish(gallery);
    if (!ll_output_folder(options->out, error) || !ll_write_figures(gallery, folder, error)) {
        return false;
    }
    const bool is_drawn = ll_run_gnuplot(gallery, folder, error);
    return ll_write_report(options, sources, gallery, error) && is_drawn;
}

ll_status ll_plot(const ll_plot_options *options, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return LL_FAILED;
    }
    ll_plot_options own;
    if (!LL_COPY_SIZED(ll_plot_options, user, &own, options)) {
        ll_refuse(error, LL_NOWHERE, "the struct of options " LL_LACKS_SIZE(ll_plot_options));
        return error->status;
    }
    ll_arena arena = {0};
    ll_gallery gallery = {.arena = &arena};
    ll_source *sources = LL_NEW(&arena, ll_source, own.n_sources + 1);
    bool ok = (own.n_sources && own.out) ||
              ll_refuse(error, LL_NOWHERE,
                        "there is nothing to plot\nname folders of results, or CSV files");
    if (ok && own.rate && !ll_same_name(own.rate, "ber") && !ll_same_name(own.rate, "fer")) {
        ok = ll_refuse(error, LL_NOWHERE, "--rate cannot be \"%s\"\nit takes ber or fer", own.rate);
    }
    for (size_t i = 0; ok && i < own.n_sources; i++) {
        ok = name_source(&arena, &own, i, &sources[i], error) &&
             read_if_csv(&gallery, &sources[i], own.rate, error);
    }
    for (size_t i = 0; ok && i < own.n_sources; i++) {
        ok = read_if_saved(&arena, &sources[i], error) &&
             ll_add_source(&gallery, &sources[i], error);
    }
    ok = ok && ll_add_asked_figures(&gallery, &own, sources, error);
    for (size_t i = 0; ok && own.warn && i < gallery.n_warnings; i++) {
        own.warn(own.user, &gallery.warnings[i]);
    }
    ok = ok && write_all(&own, sources, &gallery, error);
    for (size_t i = 0; i < own.n_sources; i++) {
        if (sources[i].estimates != sources[i].results) {
            ll_results_free(sources[i].estimates);
        }
        ll_results_free(sources[i].results);
    }
    ll_arena_free(&arena);
    return ok ? LL_OK : error->status;
}
