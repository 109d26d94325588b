#include "host/loader/loader.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <ltdl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>

/* libltdl keeps its list of modules in globals. */
static pthread_mutex_t ltdl_lock = PTHREAD_MUTEX_INITIALIZER;

static bool add_components(ll_context *context, const ll_component *const *components,
                           const char *path, const char *file_hash, ll_error *error) {
    ll_arena *arena = &context->arena;
    const char *hidden = NULL;
    const char *hidden_by = NULL;
    for (size_t i = 0; components && components[i]; i++) {
        const ll_entry entry = {.component = ll_descriptor_adopt(arena, components[i], error),
                                .file = path,
                                .file_hash = file_hash};
        if (!entry.component) {
            ll_error_prefix(error, ll_format(arena, "component %zu is faulty: ", i + 1));
            return false;
        }
        const ll_component *earlier =
            ll_lookup(context, entry.component->kind, entry.component->type);
        if (earlier) {
            hidden = ll_join(arena, hidden, ", ",
                             ll_format(arena, "%s \"%s\"", earlier->kind, earlier->type));
            hidden_by = hidden_by ? hidden_by : ll_context_file_of(context, earlier);
        } else {
            LL_APPEND(arena, ll_entry, context->entries, context->n_entries, entry);
        }
    }
    if (hidden) {
        ll_warn(context, (ll_place){path, 0, 0},
                "ignored, because %s comes first with the same name: %s\nrename one of them",
                hidden_by, hidden);
    }
    return true;
}

static bool add_module(ll_context *context, const ll_module *module, const char *path,
                       ll_error *error) {
    const size_t n_entries_before = context->n_entries;
    const bool is_shipped = LL_HAS(ll_module, module, is_shipped) && module->is_shipped;
    ll_hash *hash = is_shipped ? NULL : LL_NEW(&context->arena, ll_hash, 1);
    if (hash && !ll_hash_file(path, hash)) {
        return ll_refuse(error, LL_NOWHERE, "cannot read it: %s", strerror(errno));
    }
    if (!add_components(context, module->components, path, hash ? hash->hex : NULL, error)) {
        context->n_entries = n_entries_before;
        return false;
    }
    return true;
}

bool ll_add_python_components(ll_context *context, const ll_python_component *components,
                              ll_error *error) {
    const size_t n_entries_before = context->n_entries;
    for (const ll_python_component *each = components; each && each->component; each++) {
        const ll_component *const alone[] = {each->component, NULL};
        if (!add_components(context, alone, each->file, each->hash, error)) {
            context->n_entries = n_entries_before;
            return false;
        }
    }
    for (size_t i = n_entries_before; i < context->n_entries; i++) {
        context->entries[i].is_python = true;
    }
    return true;
}

static bool has_ending(const char *name, const char *wanted) {
    const char *ending = strrchr(name, '.');
    return ending && strcmp(ending, wanted) == 0;
}

/* dlopen would die of SIGBUS on a file that was only half copied. Section headers come last. */
static bool is_cut_short(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return false;
    }
    ElfW(Ehdr) header;
    struct stat status;
    const bool is_elf = fread(&header, sizeof header, 1, file) == 1 &&
                        memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
                        header.e_ehsize == sizeof header && fstat(fileno(file), &status) == 0;
    (void)fclose(file);
    return is_elf &&
           header.e_shoff + (size_t)header.e_shnum * header.e_shentsize > (size_t)status.st_size;
}

/* libltdl binds lazily and hides why a file failed, so dlopen tries it first. */
static lt_dlhandle open_module(const char *path, ll_error *error) {
    if (has_ending(path, ".py")) {
        ll_refuse(error, LL_NOWHERE,
                  "it is written in Python, and no compiled plugin\nsuch a component is tested "
                  "whenever it is wired: use \"linkloom check\" on a pipeline that has it");
        return NULL;
    }
    if (is_cut_short(path)) {
        ll_refuse(error, LL_NOWHERE, "the file is cut short\nbuild or copy it again");
        return NULL;
    }
    void *probe = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!probe) {
        const char *reason = dlerror();
        const size_t path_length = strlen(path);
        const bool repeats_path =
            strncmp(reason, path, path_length) == 0 && strncmp(reason + path_length, ": ", 2) == 0;
        ll_refuse(error, LL_NOWHERE, "%s\n%s", repeats_path ? reason + path_length + 2 : reason,
                  strstr(reason, "undefined symbol")
                      ? "link the plugin with the file or library that defines it"
                      : "a plugin is a shared object for this machine, and needs the libraries "
                        "that it was linked with");
        return NULL;
    }
    lt_dlhandle handle = NULL;
    const bool initialised = lt_dlinit() == 0;
    if (initialised) {
        handle = lt_dlopen(path);
    }
    if (!handle) {
        ll_fail(error, LL_NOWHERE, "libltdl: %s", lt_dlerror());
    }
    if (initialised && !handle) {
        (void)lt_dlexit();
    }
    (void)dlclose(probe);
    return handle;
}

static bool check_module(const ll_module *module, ll_error *error) {
    if (!module) {
        return ll_refuse(error, LL_NOWHERE,
                         "it is no linkloom plugin: it exports no ll_plugin\nend its source with "
                         "LL_MODULE, or move it off the plugin path");
    }
    if (!LL_HAS(ll_module, module, components) || module->abi_version == 0) {
        return ll_refuse(error, LL_NOWHERE,
                         "its ll_plugin lacks its size or abi_version\ndefine it with LL_MODULE");
    }
    if (module->abi_version > LL_ABI_VERSION) {
        return ll_refuse(error, LL_NOWHERE,
                         "it needs plugin ABI %u, and this linkloom has ABI %d\nupdate linkloom, "
                         "or build the plugin against this one",
                         module->abi_version, LL_ABI_VERSION);
    }
    return true;
}

const ll_module *ll_module_open(ll_context *context, const char *path, ll_error *error) {
    pthread_mutex_lock(&ltdl_lock);
    lt_dlhandle handle = open_module(path, error);
    const ll_module *module = handle ? lt_dlsym(handle, "ll_plugin") : NULL;
    pthread_mutex_unlock(&ltdl_lock);
    if (handle) {
        LL_APPEND(&context->arena, void *, context->modules, context->n_modules, handle);
    }
    return handle && check_module(module, error) ? module : NULL;
}

static bool add_file(ll_context *context, const char *path, ll_error *error) {
    if (has_ending(path, ".py")) {
        const ll_python_component *components = ll_python_load(context, path, error);
        return components && ll_add_python_components(context, components, error);
    }
    const ll_module *module = ll_module_open(context, path, error);
    return module && add_module(context, module, path, error);
}

static void load_module(ll_context *context, const char *path) {
    ll_error error = {0};
    if (!add_file(context, path, &error)) {
        ll_warn(context, (ll_place){path, 0, 0}, "plugin not loaded: %s%s%s", error.cause,
                *error.hint ? "\n" : "", error.hint);
        context->unloaded = ll_join(&context->arena, context->unloaded, ", ", path);
    }
}

static int is_module(const struct dirent *entry) {
    const char *name = entry->d_name;
    return name[0] != '.' && (has_ending(name, ".so") || has_ending(name, ".py"));
}

static int in_byte_order(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* A folder may be on the path twice, under two names. */
static bool is_first_visit(ll_context *context, const char *folder) {
    char *real_folder = realpath(folder, NULL);
    const char *name = ll_format(&context->arena, "%s", real_folder ? real_folder : folder);
    free(real_folder);
    for (size_t i = 0; i < context->n_folders; i++) {
        if (strcmp(context->folders[i], name) == 0) {
            return false;
        }
    }
    LL_APPEND(&context->arena, const char *, context->folders, context->n_folders, name);
    return true;
}

void ll_modules_load_folder(ll_context *context, const char *folder) {
    if (!is_first_visit(context, folder)) {
        return;
    }
    struct dirent **entries = NULL;
    const int n_entries = scandir(folder, &entries, is_module, in_byte_order);
    if (n_entries < 0) {
        ll_warn(context, (ll_place){folder, 0, 0}, "cannot search this folder for plugins: %s",
                strerror(errno));
        return;
    }
    for (int i = 0; i < n_entries; i++) {
        load_module(context, ll_format(&context->arena, "%s/%s", folder, entries[i]->d_name));
        free(entries[i]);
    }
    free((void *)entries);
}

void ll_modules_unload(ll_context *context) {
    pthread_mutex_lock(&ltdl_lock);
    for (size_t i = 0; i < context->n_modules; i++) {
        (void)lt_dlclose(context->modules[i]);
        (void)lt_dlexit();
    }
    pthread_mutex_unlock(&ltdl_lock);
}
