/* A run's folder: takes over the counts that are there, if they are this run's. */
#include "study/saving/saving.h"

#include <unistd.h>

struct ll_folder {
    ll_arena arena;
    ll_store store;
    ll_folder_options options;
    json_t *heading;
    json_t *plain_heading; /* without shortcuts; NULL if no stage has chosen one */
    ll_totals totals;
    ll_rare_totals estimates;
};

static const char *path_for(ll_folder *folder, const json_t *heading, const char *results_folder) {
    ll_arena *arena = &folder->arena;
    const ll_shard shard = folder->options.shard;
    const ll_hash key = ll_key_of(heading);
    char *name = ll_format(arena, "%.60s", folder->totals.experiment->description.info.name);
    for (char *c = name; *c; c++) {
        const int letter = ll_lower_case(*c);
        *c = (char)((letter >= 'a' && letter <= 'z') || (*c >= '0' && *c <= '9') ? letter : '-');
    }
    return ll_format(
        arena, "%s/%s-%.12s%s", results_folder, name, key.hex,
        shard.count > 1 ? ll_format(arena, "-shard-%u-of-%u", shard.number, shard.count) : "");
}

static const char *usual_path(ll_folder *folder, const char *results_folder) {
    const char *path = path_for(folder, folder->heading, results_folder);
    const char *plain =
        folder->plain_heading ? path_for(folder, folder->plain_heading, results_folder) : path;
    /* Fresh estimates still belong beside the run, and a new folder would hide that from `run`. */
    const bool leaves_run = folder->options.starts_afresh && !folder->options.for_estimates;
    const bool was_begun_plain = !leaves_run && access(path, F_OK) != 0 && access(plain, F_OK) == 0;
    return was_begun_plain ? plain : path;
}

static bool check_not_in_use(ll_folder *folder, const char *path, ll_error *error) {
    for (const char *const *name = LL_NAMES(LL_JSON_FILE, LL_CSV_FILE, LL_RARE_JSON_FILE,
                                            LL_RARE_CSV_FILE, LL_PATTERNS_FILE);
         *name; name++) {
        const char *file = ll_format(&folder->arena, "%s/%s", path, *name);
        const char *use = ll_experiment_use_of(folder->totals.experiment, file);
        if (use) {
            return ll_refuse(error, (ll_place){file, 0, 0},
                             "the results would overwrite %s\nname another folder", use);
        }
    }
    return true;
}

static bool make_heading(ll_folder *folder, ll_error *error) {
    const ll_experiment *experiment = folder->totals.experiment;
    json_decref(folder->heading);
    folder->heading = ll_heading_of(experiment, error);
    if (folder->heading) {
        ll_add_limits_to_heading(folder->heading, experiment);
    }
    return folder->heading != NULL;
}

static ll_resumption resumption_of(ll_folder *folder) {
    return (ll_resumption){folder->heading, &folder->totals, &folder->options};
}

static bool take_over_estimates(ll_folder *folder, ll_saved *saved, ll_error *error) {
    const ll_store *store = &folder->store;
    ll_rare_totals *totals = &folder->estimates;
    ll_rare_totals_open(totals, folder->totals.experiment);
    LL_APPEND(&totals->arena, ll_shard, totals->shards, totals->n_shards, folder->options.shard);
    const bool is_resumed =
        ll_store_has(store, LL_RARE_JSON_FILE) && !folder->options.starts_afresh;
    if ((!is_resumed && !ll_check_beside_run(store, folder->heading, totals->experiment, error)) ||
        (folder->options.starts_afresh && !ll_store_set_estimates_aside(store, error)) ||
        !ll_store_read_estimates(store, saved, error)) {
        return false;
    }
    const ll_rare_totals *old = &saved->estimates;
    if (!old->experiment || !ll_all_rare_frames(old)) {
        return true;
    }
    if (old->n_shards > 1 || !ll_same_shard(old->shards[0], folder->options.shard)) {
        return ll_refuse(error, (ll_place){store->path, 0, 0},
                         "the folder holds the estimates of %s, and this is %s\ngive each shard a "
                         "folder of its own, go on there, and merge them",
                         old->n_shards > 1 ? "merged shards"
                                           : ll_shard_in_words(&folder->arena, old->shards[0]),
                         ll_shard_in_words(&folder->arena, folder->options.shard));
    }
    const ll_resumption to = resumption_of(folder);
    if (!ll_add_saved_estimates(totals, folder->heading, saved, store->path, error) ||
        !ll_check_same_code(&to, saved, store->path, error)) {
        return false;
    }
    ll_warn_of_caveats(&to, store->path);
    return true;
}

/* A replay knows nothing of the folder, and would show other frames. */
static void tell_how_to_replay(const ll_folder *folder) {
    const json_t *variants = json_object_get(folder->heading, "variants");
    for (size_t v = 0; v < json_array_size(variants); v++) {
        void *first = json_object_iter(json_object_get(json_array_get(variants, v), LL_PLAIN_KEY));
        if (first) {
            const char *key = json_object_iter_key(first);
            const char *value = json_string_value(json_object_iter_value(first));
            ll_warn(folder->totals.experiment->reading.context,
                    (ll_place){folder->store.path, 0, 0},
                    "these results were begun with %s, and go on that way\nto replay their frames, "
                    "or to add shards, give --set %s=%s",
                    value, key, value);
            return;
        }
    }
}

/* Shortcuts draw other numbers, so counts that were begun without them go on without them. */
static bool follow_saved_way(ll_folder *folder, const ll_saved *saved, ll_error *error) {
    if (!folder->plain_heading || !saved->heading ||
        ll_count_resumable(folder->plain_heading, saved) <=
            ll_count_resumable(folder->heading, saved)) {
        return true;
    }
    tell_how_to_replay(folder);
    return ll_forgo_shortcuts((ll_experiment *)folder->totals.experiment, error) &&
           make_heading(folder, error);
}

static bool take_over_run(ll_folder *folder, ll_saved *saved, ll_error *error) {
    if ((folder->options.starts_afresh && !ll_store_set_aside(&folder->store, error)) ||
        !ll_store_read(&folder->store, saved, error) || !follow_saved_way(folder, saved, error)) {
        return false;
    }
    const ll_resumption to = resumption_of(folder);
    return ll_resume(&to, saved, folder->store.path, error);
}

static bool open_folder(ll_folder *folder, const char *path, ll_error *error) {
    const ll_experiment *experiment = folder->totals.experiment;
    if (!ll_check_has_plans(experiment, error) || !ll_shard_settle(&folder->options.shard, error) ||
        !ll_check_can_shard(experiment, folder->options.shard, error)) {
        return false;
    }
    const ll_context *context = experiment->reading.context;
    if (path ? !*path : !context->settings.results_folder) {
        return ll_refuse(error, LL_NOWHERE, "the folder for the results has no name\ngive it one");
    }
    if (!make_heading(folder, error)) {
        return false;
    }
    if (ll_has_chosen_shortcuts(experiment)) {
        folder->plain_heading = ll_heading_without_shortcuts(folder->heading, experiment);
    }
    path = path ? ll_format(&folder->arena, "%s", path)
                : usual_path(folder, context->settings.results_folder);
    ll_saved saved = {0};
    const bool ok = check_not_in_use(folder, path, error) &&
                    ll_store_open(&folder->store, path, context, error) &&
                    (folder->options.for_estimates ? take_over_estimates
                                                   : take_over_run)(folder, &saved, error);
    ll_saved_free(&saved);
    return ok;
}

ll_folder *ll_folder_open_with(const char *path, const ll_experiment *experiment,
                               const ll_folder_options *options, ll_error *error) {
    ll_folder *volatile folder = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        ll_folder_close(folder);
        return NULL;
    }
    ll_folder_options chosen;
    if (!LL_COPY_SIZED(ll_folder_options, ignores_plugin_changes, &chosen, options)) {
        ll_refuse(error, LL_NOWHERE, "the struct of options " LL_LACKS_SIZE(ll_folder_options));
        return NULL;
    }
    ll_arena arena = {0};
    folder = LL_NEW(&arena, ll_folder, 1);
    *folder = (ll_folder){.arena = arena,
                          .store = {.folder = -1, .lock = -1},
                          .options = chosen,
                          .totals = {.experiment = experiment}};
    if (open_folder(folder, path, error)) {
        return folder;
    }
    ll_folder_close(folder);
    return NULL;
}

ll_folder *ll_folder_open(const char *path, const ll_experiment *experiment, ll_shard shard,
                          ll_error *error) {
    const ll_folder_options options = {.size = sizeof options, .shard = shard};
    return ll_folder_open_with(path, experiment, &options, error);
}

const char *ll_folder_path(const ll_folder *folder) {
    return folder->store.path;
}

uint64_t ll_folder_frames(const ll_folder *folder) {
    return folder->options.for_estimates ? ll_all_rare_frames(&folder->estimates)
                                         : ll_totals_frames(&folder->totals);
}

static bool check_opened_for(const ll_folder *folder, const ll_experiment *experiment,
                             ll_shard shard, bool is_rare, ll_error *error) {
    return (folder->totals.experiment == experiment && folder->options.for_estimates == is_rare &&
            ll_same_shard(folder->options.shard, shard)) ||
           ll_refuse(error, (ll_place){folder->store.path, 0, 0},
                     "the folder was opened for another experiment or shard, or for %s\nopen it "
                     "for this one",
                     is_rare ? "counts" : "estimates");
}

ll_totals *ll_folder_totals(ll_folder *folder, const ll_experiment *experiment, ll_shard shard,
                            ll_error *error) {
    return check_opened_for(folder, experiment, shard, false, error) ? &folder->totals : NULL;
}

ll_rare_totals *ll_folder_estimates(ll_folder *folder, const ll_experiment *experiment,
                                    ll_shard shard, ll_error *error) {
    return check_opened_for(folder, experiment, shard, true, error) ? &folder->estimates : NULL;
}

bool ll_folder_save_estimates(const ll_folder *folder, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    return ll_store_write_estimates(&folder->store, folder->heading, &folder->estimates, error);
}

bool ll_folder_save(const ll_folder *folder, const ll_totals *totals, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    return ll_store_write(&folder->store, folder->heading, totals, error);
}

void ll_folder_close(ll_folder *folder) {
    if (folder) {
        ll_store_close(&folder->store);
        ll_totals_free(&folder->totals);
        ll_arena_free(&folder->estimates.arena);
        json_decref(folder->heading);
        json_decref(folder->plain_heading);
        ll_arena_free(&folder->arena);
    }
}
