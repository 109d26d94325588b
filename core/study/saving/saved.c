/* Reads results.json. */
#include "study/results/results.h"
#include "study/saving/saving.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

static const char damage_hint[] = "put back a copy of it, or start afresh in another folder";

static json_t *parse(FILE *file, const char *path, ll_error *error) {
    json_error_t fault;
    errno = 0;
    json_t *root = json_loadf(file, JSON_REJECT_DUPLICATES, &fault);
    if (!root) {
        const ll_place place = {path, (size_t)(fault.line > 0 ? fault.line : 0),
                                (size_t)(fault.column > 0 ? fault.column : 1)};
        if (ferror(file) || errno == ENOMEM) {
            ll_fail(error, (ll_place){path, 0, 0}, "cannot read the results: %s", strerror(errno));
        } else if (json_error_code(&fault) == json_error_premature_end_of_input ||
                   (feof(file) && fault.position >= ftell(file))) {
            ll_refuse(error, place, "the results are cut short\n%s", damage_hint);
        } else {
            ll_refuse(error, place, "the results are damaged: %s\n%s", fault.text, damage_hint);
        }
    }
    return root;
}

static json_t *load(const char *path, ll_error *error) {
    const ll_place place = {path, 0, 0};
    struct stat status = {0};
    const bool is_odd = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    if (is_odd || status.st_size > (off_t)LL_MAX_JSON_GIB << 30) {
        ll_refuse(error, place, "this cannot hold results\nit must be a file of at most %d GiB",
                  LL_MAX_JSON_GIB);
        return NULL;
    }
    FILE *file = fopen(path, "rbe");
    if (!file) {
        ll_refuse(error, place,
                  "cannot read the results: %s\nname a folder that \"run --out\" has written",
                  strerror(errno));
        return NULL;
    }
    json_t *root = parse(file, path, error);
    (void)fclose(file);
    return root;
}

static bool check_format(const json_t *root, ll_place place, ll_error *error) {
    const char *name = json_string_value(json_object_get(root, "format"));
    const json_int_t version = json_integer_value(json_object_get(root, "format_version"));
    if (!name || strcmp(name, LL_FORMAT_NAME) != 0 || version < 1) {
        return ll_refuse(error, place, "these are not linkloom's results\nname another folder");
    }
    return version <= LL_FORMAT_VERSION ||
           ll_refuse(error, place,
                     "the results have format version %lld, and this linkloom reads up to %d\nuse "
                     "a newer linkloom",
                     version, LL_FORMAT_VERSION);
}

const char *ll_saved_restore(json_t *root, ll_saved *saved) {
    *saved = (ll_saved){.heading = root};
    ll_arena arena = {0};
    ll_experiment *experiment = LL_NEW(&arena, ll_experiment, 1);
    experiment->arena = arena;
    saved->totals.experiment = saved->experiment = experiment;
    ll_json_reader reader = {.arena = &experiment->arena};
    ll_restore_heading(&reader, saved);
    ll_points_from_json(&reader, root, &saved->totals);
    if (!reader.fault && json_object_get(root, "estimates")) {
        ll_rare_totals_open(&saved->estimates, experiment);
        ll_estimates_from_json(&reader, root, &saved->estimates);
    }
    for (const char *const *key = LL_NAMES("points", "estimates", "shards"); *key; key++) {
        (void)json_object_del(root, *key);
    }
    return reader.fault;
}

bool ll_saved_read(const char *path, ll_saved *saved, ll_error *error) {
    char in_folder[PATH_MAX + sizeof "/" LL_JSON_FILE];
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        (void)snprintf(in_folder, sizeof in_folder, "%s/" LL_RARE_JSON_FILE, path);
        const bool has_estimates = stat(in_folder, &status) == 0;
        (void)snprintf(in_folder, sizeof in_folder, "%s/" LL_JSON_FILE, path);
        if (has_estimates && stat(in_folder, &status) != 0) {
            (void)snprintf(in_folder, sizeof in_folder, "%s/" LL_RARE_JSON_FILE, path);
        }
        path = in_folder;
    }
    const ll_place place = {path, 0, 0};
    *saved = (ll_saved){.heading = load(path, error)};
    if (!saved->heading || !check_format(saved->heading, place, error)) {
        return false;
    }
    const char *fault = ll_saved_restore(saved->heading, saved);
    return !fault ||
           ll_refuse(error, place, "the results are damaged: \"%s\" is missing or wrong\n%s", fault,
                     damage_hint);
}

static bool starts_with_format_name(const char *path) {
    char start[64] = "";
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (file) {
        start[fread(start, 1, sizeof start - 1, file)] = '\0';
        (void)fclose(file);
    }
    return *start == '{' && strstr(start, "\"" LL_FORMAT_NAME "\"");
}

bool ll_is_saved_results(const char *path) {
    char real[PATH_MAX + sizeof LL_JSON_FILE];
    char *name = realpath(path, real) ? strrchr(real, '/') + 1 : NULL;
    if (name && strcmp(name, LL_CSV_FILE) == 0) {
        memcpy(name, LL_JSON_FILE, sizeof LL_JSON_FILE);
    } else if (name &&
               (strcmp(name, LL_RARE_CSV_FILE) == 0 || strcmp(name, LL_PATTERNS_FILE) == 0)) {
        memcpy(name, LL_RARE_JSON_FILE, sizeof LL_RARE_JSON_FILE);
    }
    return name && starts_with_format_name(real);
}

ll_results *ll_saved_results(ll_saved *saved, ll_results *results) {
    results->own_experiment = saved->experiment;
    results->provenance = saved->provenance;
    saved->experiment = NULL;
    return results;
}

void ll_saved_free(ll_saved *saved) {
    json_decref(saved->heading);
    ll_totals_free(&saved->totals);
    ll_arena_free(&saved->estimates.arena);
    ll_experiment_free(saved->experiment);
    *saved = (ll_saved){0};
}

ll_results *ll_results_open(const char *path, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return NULL;
    }
    ll_saved saved;
    ll_results *results = NULL;
    if (ll_saved_read(path, &saved, error)) {
        results = ll_saved_results(&saved, saved.estimates.experiment
                                               ? ll_results_of_estimates(&saved.estimates)
                                               : ll_results_of_totals(&saved.totals));
    }
    ll_saved_free(&saved);
    return results;
}
