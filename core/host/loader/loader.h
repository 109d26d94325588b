/* The context: the user's settings, the instruction set, and the components of every plugin on
 * the search path. It is read-only once it is open. */
#ifndef LL_LOADER_H
#define LL_LOADER_H

#include "host/base/base.h"
#include "host/base/hash.h"

typedef struct ll_settings {
    const char *plugin_path;    /* with relative folders resolved; NULL for none */
    const char *results_folder; /* likewise */
    size_t n_threads;           /* 0 for no choice */
} ll_settings;

typedef struct ll_entry {
    const ll_component *component; /* our own copy, of our own size */
    const char *file;
    const char *file_hash; /* as it was loaded; NULL if it is linkloom's own */
    bool is_python;
} ll_entry;

struct ll_context {
    ll_arena arena;
    ll_context_options options;
    ll_python python;
    ll_settings settings;
    ll_isa isa;
    size_t memory_bytes;  /* that the process may use */
    const char *unloaded; /* the files that failed, in words */
    size_t n_folders;
    const char **folders; /* as searched */
    size_t n_modules;
    void **modules;
    size_t n_entries;
    ll_entry *entries;
};

/* `path` NULL means the user's own file, which need not exist. */
bool ll_settings_read(ll_arena *arena, const char *path, ll_settings *settings, ll_error *error);

/* `name` NULL means the best that this CPU has. */
bool ll_isa_choose(const char *name, ll_isa *isa, ll_error *error);
const char *ll_isa_name(ll_isa isa);
/* From the settings, or else the CPUs that the process may use. */
size_t ll_usual_threads(const ll_context *context);

size_t ll_machine_bytes(void);
size_t ll_machine_cpus(void);
/* The limits of the groups that the file `membership` lists. SIZE_MAX for none. */
size_t ll_control_group_cpus(const char *membership, const char *mount);
size_t ll_control_group_bytes(const char *membership, const char *mount);

/* A module that does not load costs one warning. */
void ll_modules_load_folder(ll_context *context, const char *folder);
/* The context keeps it loaded, but gets none of its components. NULL on an error. */
const ll_module *ll_module_open(ll_context *context, const char *path, ll_error *error);
/* Adds the components up to the first NULL one, or none if one is faulty. */
bool ll_add_python_components(ll_context *context, const ll_python_component *components,
                              ll_error *error);
/* Runs the file if it seems to define components, and lists those. NULL on an error. */
const ll_python_component *ll_python_load(ll_context *context, const char *path, ll_error *error);
/* The shipped plugins lie there. NULL if the library cannot tell where it is. */
const char *ll_installed_folder(ll_arena *arena);
/* False, with the error set, once the context's user has cancelled its work. */
bool ll_check_not_cancelled(const ll_context *context, ll_error *error);
void ll_modules_unload(ll_context *context);
void ll_warn(const ll_context *context, ll_place place, const char *format, ...) LL_PRINTF(3);

/* The host adds it to the table of every source. */
extern const ll_parameter ll_users_parameter;
/* Checks a plugin's descriptor and copies it, tables included, to this host's struct sizes. */
const ll_component *ll_descriptor_adopt(ll_arena *arena, const ll_component *theirs,
                                        ll_error *error);

/* NULL, and no error, if there is none. With `type` NULL, the first of the kind. */
const ll_component *ll_lookup(const ll_context *context, const char *kind, const char *type);
/* Analyses and loops are written as top-level keys, not as stages. */
static inline bool ll_is_written_at_top(const ll_component *component) {
    return component->role == LL_ROLE_ANALYSIS || strcmp(component->kind, LL_KIND_LOOP) == 0;
}
const ll_component *ll_lookup_top_level(const ll_context *context, const char *key);
/* As ll_lookup, for "kind: type". */
const ll_component *ll_lookup_pair(const ll_context *context, const char *pair);
/* Whether the receive stage can pair with that transmit stage or channel. */
bool ll_undoes(const ll_component *receiver, const ll_component *sender);
/* Gives components the parameter tables that they inherit, once all are loaded. */
void ll_inherit_parameters(const ll_context *context);
/* NULL if the component is not among the context's. */
const ll_entry *ll_entry_of(const ll_context *context, const ll_component *component);
const ll_component *ll_lookup_default(const ll_context *context, const char *kind);
/* Says why ll_lookup found nothing. */
bool ll_refuse_missing(const ll_context *context, const char *kind, const char *type,
                       ll_place place, ll_error *error);

#endif
