#include "host/loader/loader.h"

#include <stdlib.h>
#include <unistd.h>

static const char version[] = PACKAGE_VERSION;

const char *ll_version(void) {
    return version;
}

static const char *option_or_variable(const char *option, const char *variable) {
    const char *value = option ? option : getenv(variable);
    return value && *value ? value : NULL;
}

/* An empty entry is skipped: it must not stand for the current folder. */
static void load_path(ll_context *context, const char *path) {
    char *rest = ll_format(&context->arena, "%s", path ? path : "");
    for (const char *folder = strsep(&rest, ":"); folder; folder = strsep(&rest, ":")) {
        if (*folder) {
            ll_modules_load_folder(context, folder);
        }
    }
}

static int in_listing_order(const void *a, const void *b) {
    const ll_component *left = ((const ll_entry *)a)->component;
    const ll_component *right = ((const ll_entry *)b)->component;
    if (left->role != right->role) {
        return left->role < right->role ? -1 : 1;
    }
    const int by_kind = strcmp(left->kind, right->kind);
    return by_kind ? by_kind : strcmp(left->type, right->type);
}

ll_context *ll_context_open_for_python(const ll_context_options *options, const ll_python *python,
                                       ll_error *error) {
    ll_context *volatile context = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        ll_context_close(context);
        return NULL;
    }
    ll_arena arena = {0};
    context = LL_NEW(&arena, ll_context, 1);
    context->arena = arena;
    context->python = *python;
    context->memory_bytes = ll_machine_bytes();
    ll_context_options *chosen = &context->options;
    if (!LL_COPY_SIZED(ll_context_options, user, chosen, options)) {
        ll_refuse(error, LL_NOWHERE, "the struct of options " LL_LACKS_SIZE(ll_context_options));
        ll_context_close(context);
        return NULL;
    }
    const char *settings_file = option_or_variable(chosen->settings_file, "LINKLOOM_SETTINGS");
    if (!ll_isa_choose(option_or_variable(chosen->isa, "LINKLOOM_ISA"), &context->isa, error) ||
        !ll_settings_read(&context->arena, settings_file, &context->settings, error) ||
        !ll_add_python_components(context, python->components, error)) {
        ll_context_close(context);
        return NULL;
    }
    load_path(context, chosen->plugin_path);
    load_path(context, getenv("LINKLOOM_PLUGIN_PATH"));
    load_path(context, context->settings.plugin_path);
    const char *installed = ll_installed_folder(&context->arena);
    if (installed) {
        ll_modules_load_folder(context, installed);
    }
    ll_inherit_parameters(context);
    if (context->n_entries) {
        qsort(context->entries, context->n_entries, sizeof(ll_entry), in_listing_order);
    }
    return context;
}

ll_context *ll_context_open(const ll_context_options *options, ll_error *error) {
    return ll_context_open_for_python(options, &(const ll_python){0}, error);
}

void ll_context_close(ll_context *context) {
    if (context) {
        ll_modules_unload(context);
        ll_arena_free(&context->arena);
    }
}

const char *ll_context_isa(const ll_context *context) {
    return ll_isa_name(context->isa);
}

const char *ll_context_results_folder(const ll_context *context) {
    return context->settings.results_folder;
}

size_t ll_usual_threads(const ll_context *context) {
    if (context->settings.n_threads) {
        return context->settings.n_threads;
    }
    return ll_smaller(ll_machine_cpus(), LL_MAX_THREADS);
}
