/* Counts to a folder and back. results.json has a heading, which tells what was run, and the
 * points. docs/long-runs.md gives the format. */
#ifndef LL_SAVING_H
#define LL_SAVING_H

#include "study/estimates/estimates.h"

#include <jansson.h>

#define LL_FORMAT_NAME "linkloom results"
#define LL_JSON_FILE "results.json"
#define LL_CSV_FILE "results.csv"
#define LL_OLD_JSON_FILE "results.json.old"
#define LL_RARE_JSON_FILE "rare.json"
#define LL_RARE_CSV_FILE "rare.csv"
#define LL_PATTERNS_FILE "rare-patterns.csv"
#define LL_DROPPED_KEY "dropped"
#define LL_PLAIN_KEY "without_shortcuts"
#define LL_MAX_JSON_GIB 1

enum {
    LL_FORMAT_VERSION = 2
};

/* ---- json.c: running out of memory is handled as in an arena ---- */

/* Bytes that are not UTF-8, as in a file's name, are taken for Latin-1. */
json_t *ll_json_text(const char *text);
/* Null stands for what is not finite, and for UINT64_MAX. */
json_t *ll_json_real(double value);
json_t *ll_json_count(uint64_t value);
/* These take the value over, and give it back. */
json_t *ll_json_put(json_t *object, const char *key, json_t *value);
json_t *ll_json_add(json_t *array, json_t *value);

/* Of an object, sharing its members. */
json_t *ll_json_copy(json_t *object);

/* Remembers the first fault, and gives harmless values from then on. */
typedef struct ll_json_reader {
    ll_arena *arena;
    const char *fault; /* the key of what is missing or wrong */
} ll_json_reader;

/* Gives the fact. */
bool ll_json_require(ll_json_reader *reader, bool fact, const char *key);
/* Each reads the member `key` of an object; or an item of the list `key`, if that is what it gets.
 */
const char *ll_json_get_text(ll_json_reader *reader, const json_t *from, const char *key);
int64_t ll_json_get_integer(ll_json_reader *reader, const json_t *from, const char *key);
uint64_t ll_json_get_count(ll_json_reader *reader, const json_t *from, const char *key,
                           uint64_t min, uint64_t max);
double ll_json_get_real(ll_json_reader *reader, const json_t *from, const char *key, double min,
                        double max);
bool ll_json_get_flag(ll_json_reader *reader, const json_t *from, const char *key);
/* NULL on a fault, which jansson takes for an empty list. */
const json_t *ll_json_get_list(ll_json_reader *reader, const json_t *from, const char *key,
                               size_t min, size_t max);

static inline bool ll_json_lacks(const json_t *object, const char *key) {
    return !json_object_get(object, key) || json_is_null(json_object_get(object, key));
}

/* ---- What a file holds ---- */

typedef struct ll_saved {
    json_t *heading;
    ll_experiment *experiment; /* without plans */
    const ll_provenance *provenance;
    ll_totals totals;
    ll_rare_totals estimates; /* without an experiment, unless the file is a rare.json */
} ll_saved;

/* heading.c. NULL if an input file cannot be hashed. */
json_t *ll_heading_of(const ll_experiment *experiment, ll_error *error);
/* So that figures can show each variant's limit without the plugins. */
void ll_add_limits_to_heading(json_t *heading, const ll_experiment *experiment);
/* restore.c: the heading's experiment and provenance. */
void ll_restore_heading(ll_json_reader *reader, ll_saved *saved);
/* Again, after the heading has changed. */
void ll_restore_provenance(ll_json_reader *reader, ll_saved *saved);

/* plot_key.c */
void ll_add_plot_key_to_heading(json_t *heading, const ll_plot_key *plot);
void ll_restore_plot_key(ll_json_reader *reader, const json_t *heading, ll_plot_key *plot);

/* points.c */
double ll_db_from_json(ll_json_reader *reader, const json_t *db);
json_t *ll_points_to_json(const ll_totals *totals);
void ll_points_from_json(ll_json_reader *reader, const json_t *root, ll_totals *totals);

/* estimates_json.c */
void ll_estimates_to_json(json_t *root, const ll_rare_totals *totals);
void ll_estimates_from_json(ll_json_reader *reader, const json_t *root, ll_rare_totals *totals);

/* saved.c. `path` is as for ll_results_open. Free it either way. */
bool ll_saved_read(const char *path, ll_saved *saved, ll_error *error);
/* Takes over the whole file's tree. Gives the key of what is missing or wrong, or NULL. */
const char *ll_saved_restore(json_t *root, ll_saved *saved);
/* Gives the results, which take the experiment over from `saved`. */
ll_results *ll_saved_results(ll_saved *saved, ll_results *results);
void ll_saved_free(ll_saved *saved);

/* ---- identity.c: all that decides a variant's counts, and nothing else ---- */

/* Adds each input file that is new to `inputs`, with its hash. NULL if one cannot be hashed. */
json_t *ll_settings_of(const ll_variant *variant, json_t *inputs, ll_error *error);
/* A copy, with the settings that ll_forgo_shortcuts would lead to. */
json_t *ll_heading_without_shortcuts(const json_t *heading, const ll_experiment *experiment);
ll_hash ll_hash_of_settings(const json_t *heading, size_t variant);
/* Notes under LL_PLAIN_KEY the settings that would differ without the variant's shortcuts. */
void ll_add_shortcuts_to_variant(json_t *entry, const ll_variant *variant);
/* A copy of a variant's settings, with those. They decide its error rates, but not its counts. */
json_t *ll_plain_settings(const json_t *heading, size_t variant);
ll_hash ll_hash_of_link(const json_t *heading, size_t variant); /* of those */
/* The same for any order and names of the variants. */
ll_hash ll_key_of(const json_t *heading);

/* ---- matching.c ---- */

bool ll_same_settings(const json_t *heading, size_t variant, const json_t *other_heading,
                      size_t other_variant);
/* Our index for each of their variants. NULL if the pipelines differ, and then
 * *difference says how, speaking of "there" and "here". */
const size_t *ll_match_variants(ll_arena *arena, const ll_saved *theirs, const json_t *heading,
                                const ll_experiment *experiment, const char **difference);

typedef enum ll_sameness {
    LL_SAME_COUNTS,
    LL_SAME_RATES /* which a shortcut does not change */
} ll_sameness;

/* How two variants differ, in such words. NULL if they do not. */
const char *ll_variants_differ(ll_arena *arena, const ll_saved *theirs, size_t their,
                               const json_t *heading, const ll_experiment *experiment, size_t our,
                               ll_sameness sameness);

typedef struct ll_found_variants {
    const size_t *matches;   /* our index for each of their variants that has counts, or SIZE_MAX */
    const char *change;      /* how one of them has changed here, or NULL */
    const char *strangeness; /* how the pipelines differ, if none of them is here; or NULL */
    const char *other_way;   /* how one of them differs here by a shortcut alone, or NULL */
} ll_found_variants;

/* For pipelines whose variants may differ. Ours that are marked in `is_taken` are passed over. */
ll_found_variants ll_find_saved_variants(ll_arena *arena, const ll_saved *theirs,
                                         const json_t *heading, const ll_experiment *experiment,
                                         const bool *is_taken);

/* ---- modules.c ---- */

json_t *ll_modules_of(const ll_experiment *experiment);
/* A component whose file differs between two headings, in words. NULL if there is none, or if one
 * of them is of format 1, which has no hashes. One that only one of them uses does not count. */
const char *ll_changed_module(const json_t *heading, const json_t *other_heading);
/* For a heading whose counts are about to include those of the other. */
void ll_inherit_caveats(json_t *heading, const json_t *other_heading);
/* For a sum: a heading without hashes takes the other's, so that a third is compared with them. */
void ll_inherit_modules(json_t *heading, const json_t *other_heading);

/* ---- store.c: a locked folder ---- */

typedef struct ll_store {
    const char *path;
    int folder, lock; /* descriptors; -1 if not open */
} ll_store;

/* Close it either way. `context` takes warnings, and may be NULL. */
bool ll_store_open(ll_store *store, const char *path, const ll_context *context, ll_error *error);
/* Leaves `saved` empty if nothing is there. */
bool ll_store_read(const ll_store *store, ll_saved *saved, ll_error *error);
/* Renames the results that are there to LL_OLD_JSON_FILE. */
bool ll_store_set_aside(const ll_store *store, ll_error *error);
/* Each file is replaced whole or not at all, and is on the disk by the time this returns. It fails
 * rather than save what could not be read back. */
bool ll_store_write(const ll_store *store, json_t *heading, const ll_totals *totals,
                    ll_error *error);
bool ll_store_has(const ll_store *store, const char *name);
/* The same three, for the estimates. */
bool ll_store_read_estimates(const ll_store *store, ll_saved *saved, ll_error *error);
bool ll_store_set_estimates_aside(const ll_store *store, ll_error *error);
bool ll_store_write_estimates(const ll_store *store, json_t *heading, const ll_rare_totals *totals,
                              ll_error *error);
void ll_store_close(ll_store *store);

/* ---- estimates.c ---- */

/* Refuses a folder whose run has other variants under our names, or none of ours. */
bool ll_check_beside_run(const ll_store *store, const json_t *heading,
                         const ll_experiment *experiment, ll_error *error);
/* Adds saved estimates to those of the experiment that has this heading. */
bool ll_add_saved_estimates(ll_rare_totals *totals, const json_t *heading, const ll_saved *saved,
                            const char *path, ll_error *error);

/* ---- resume.c ---- */

/* A run that is about to start. */
typedef struct ll_resumption {
    json_t *heading;
    ll_totals *totals;
    const ll_folder_options *options;
} ll_resumption;

const char *ll_shard_in_words(ll_arena *arena, ll_shard shard);
/* Refuses saved results of another build of a plugin, and takes over their caveats. */
bool ll_check_same_code(const ll_resumption *to, const ll_saved *saved, const char *path,
                        ll_error *error);
void ll_warn_of_caveats(const ll_resumption *to, const char *path);
/* How many variants of the heading have the settings of saved counts, dropped ones included. */
size_t ll_count_resumable(const json_t *heading, const ll_saved *saved);
/* Refuses results of another pipeline, shard or build. It uses up `saved`, which may be empty. */
bool ll_resume(const ll_resumption *to, ll_saved *saved, const char *path, ll_error *error);

/* ---- folder.c: for ll_run and ll_rare ---- */

/* NULL if the folder was opened for another run. */
ll_totals *ll_folder_totals(ll_folder *folder, const ll_experiment *experiment, ll_shard shard,
                            ll_error *error);
ll_rare_totals *ll_folder_estimates(ll_folder *folder, const ll_experiment *experiment,
                                    ll_shard shard, ll_error *error);
bool ll_folder_save_estimates(const ll_folder *folder, ll_error *error);
bool ll_folder_save(const ll_folder *folder, const ll_totals *totals, ll_error *error);

#endif
