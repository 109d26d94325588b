/* Python files on the plugin path. The library has no Python of its own: either the Python module
 * has given it a loader, or a bridge that is installed with that module starts one. */
#include "host/document/document.h"
#include "host/loader/loader.h"

#include <dlfcn.h>

/* A folder of plugins may hold other scripts too, and those must not run. */
static bool seems_to_define_components(const char *text) {
    return strstr(text, PACKAGE_NAME) &&
           (strstr(text, ".component(") || strstr(text, "@component("));
}

/* It is never closed, as Python cannot be started twice. */
static ll_python_loader *loader_of_bridge(ll_arena *arena, ll_error *error) {
    const char *folder = ll_installed_folder(arena);
    void *bridge = dlopen(ll_format(arena, "%s/python/bridge.so", folder ? folder : ""), RTLD_NOW);
    void *symbol = bridge ? dlsym(bridge, "ll_bridge_load") : NULL;
    ll_python_loader *load = NULL;
    memcpy((void *)&load, (const void *)&symbol, sizeof load);
    if (!load) {
        ll_refuse(error, LL_NOWHERE,
                  "%s\ninstall linkloom's Python module; on Debian, that is python3-linkloom",
                  dlerror());
    }
    return load;
}

const ll_python_component *ll_python_load(ll_context *context, const char *path, ll_error *error) {
    static const ll_python_component none = {0};
    const char *text = ll_read_text_file(&context->arena, path, "plugin", error);
    if (!text || !seems_to_define_components(text)) {
        return text ? &none : NULL;
    }
    ll_python_loader *load =
        context->python.load ? context->python.load : loader_of_bridge(&context->arena, error);
    return load ? load(path, error) : NULL;
}

bool ll_check_not_cancelled(const ll_context *context, ll_error *error) {
    const bool *is_cancelled = context->python.is_cancelled;
    if (!is_cancelled || !__atomic_load_n(is_cancelled, __ATOMIC_RELAXED)) {
        return true;
    }
    ll_fail(error, LL_NOWHERE, "interrupted");
    error->status = LL_INTERRUPTED;
    return false;
}
