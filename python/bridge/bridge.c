/* Starts Python inside a program that has none, such as the linkloom command, so that a .py file on
 * the plugin path can be loaded. The library opens this module only when it meets such a file.
 *
 * Python's library is chosen at run time, so one build serves any version and virtual environment.
 * The few functions that are needed all belong to Python's stable ABI. */
#include "interpreter.h"
#include "unstable.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <wchar.h>

typedef struct python_api {
    int (*is_initialized)(void);
    wchar_t *(*decode_locale)(const char *text, size_t *size);
    void (*set_program_name)(const wchar_t *name);
    void (*initialize)(int handles_signals);
    void *(*save_thread)(void);
    int (*take_lock)(void);
    void (*release_lock)(int state);
    void *(*import_module)(const char *name);
    void *(*call_method)(void *object, const char *name, const char *format, ...);
    void *(*as_pointer)(void *number);
    void (*print_error)(void);
} python_api;

/* The package is named by its folder, and not put on Python's path: its neighbours there might hide
 * the packages of a virtual environment. In a build tree, it lies beside the bridge. */
static const char import_package[] =
    "import importlib.util, os, sys\n"
    "here = os.path.dirname(os.path.realpath(os.fsdecode(bridge)))\n"
    "files = [os.path.join(here, folder, 'linkloom/__init__.py') for folder in ('.', python)]\n"
    "if 'linkloom' not in sys.modules:\n"
    "    file = os.path.realpath(next(filter(os.path.exists, files), files[-1]))\n"
    "    spec = importlib.util.spec_from_file_location('linkloom', file)\n"
    "    sys.modules['linkloom'] = importlib.util.module_from_spec(spec)\n"
    "    spec.loader.exec_module(sys.modules['linkloom'])\n"
    "    sys.stdout = sys.stderr\n"; /* a stray print must not end up in the CSV */

static pthread_once_t start_once = PTHREAD_ONCE_INIT;
static ll_python_loader *loader;
static ll_error start_error = {.status = LL_BAD_INPUT};

static bool fail(const char *hint, const char *format, ...) LL_PRINTF(2);

static bool fail(const char *hint, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(start_error.cause, sizeof start_error.cause, format, arguments);
    va_end(arguments);
    (void)snprintf(start_error.hint, sizeof start_error.hint, "%s", hint);
    return false;
}

static bool find_functions(python_api *api) {
    const struct {
        const char *name;
        void *member;
    } wanted[] = {{"Py_IsInitialized", (void *)&api->is_initialized},
                  {"Py_DecodeLocale", (void *)&api->decode_locale},
                  {"Py_SetProgramName", (void *)&api->set_program_name},
                  {"Py_InitializeEx", (void *)&api->initialize},
                  {"PyEval_SaveThread", (void *)&api->save_thread},
                  {"PyGILState_Ensure", (void *)&api->take_lock},
                  {"PyGILState_Release", (void *)&api->release_lock},
                  {"PyImport_ImportModule", (void *)&api->import_module},
                  {"PyObject_CallMethod", (void *)&api->call_method},
                  {"PyLong_AsVoidPtr", (void *)&api->as_pointer},
                  {"PyErr_Print", (void *)&api->print_error}};
    bool ok = true;
    for (size_t i = 0; i < sizeof wanted / sizeof *wanted; i++) {
        void *function = dlsym(RTLD_DEFAULT, wanted[i].name);
        memcpy(wanted[i].member, (const void *)&function, sizeof function);
        ok &= function != NULL;
    }
    return ok;
}

static bool choose_interpreter(interpreter *chosen) {
    static const char hint[] = "install NumPy, or name another Python in LINKLOOM_PYTHON";
    const char *named = getenv("LINKLOOM_PYTHON");
    if (named && *named) {
        return ask_interpreter(named, chosen) ||
               fail(hint, "LINKLOOM_PYTHON is \"%s\", which is no Python from 3.9 on with NumPy",
                    named);
    }
    return ask_interpreter("python3", chosen) || ask_interpreter(CONFIGURED_PYTHON, chosen) ||
           fail(hint, "python3 is missing, is older than 3.9, or has no NumPy");
}

static bool start_python(python_api *api) {
    static interpreter chosen;
    if (find_functions(api) && api->is_initialized()) {
        return true;
    }
    if (!choose_interpreter(&chosen)) {
        return false;
    }
    /* NumPy's modules look for Python's functions among the global symbols. */
    if (!dlopen(chosen.library, RTLD_NOW | RTLD_GLOBAL) || !find_functions(api)) {
        return fail("install it (on Debian, libpython3.N), name another Python in LINKLOOM_PYTHON, "
                    "or call linkloom.run from Python",
                    "%s has no shared library: %s", chosen.program, dlerror());
    }
    api->set_program_name(api->decode_locale(chosen.program, NULL));
    api->initialize(0);
    (void)api->save_thread(); /* any thread may now take the interpreter's lock */
    return true;
}

static void start(void) {
    python_api api;
    Dl_info bridge;
    if (!dladdr(&start_once, &bridge) || !start_python(&api)) {
        return;
    }
    const int lock = api.take_lock();
    void *builtins = api.import_module("builtins");
    const bool is_imported =
        builtins && api.call_method(builtins, "exec", "s{syss}", import_package, "bridge",
                                    bridge.dli_fname, "python", PYTHONDIR_FROM_BRIDGE);
    void *module = is_imported ? api.import_module("linkloom._components.files") : NULL;
    void *number = module ? api.call_method(module, "loader_for_programs", NULL) : NULL;
    const void *address = number ? api.as_pointer(number) : NULL;
    memcpy((void *)&loader, (const void *)&address, sizeof loader);
    if (!loader) {
        api.print_error();
        fail("the traceback above says why", "Python cannot import the module linkloom");
    }
    api.release_lock(lock);
}

LL_EXPORT ll_python_loader ll_bridge_load;

const ll_python_component *ll_bridge_load(const char *path, ll_error *error) {
    pthread_once(&start_once, start);
    if (!loader) {
        *error = start_error;
        return NULL;
    }
    return loader(path, error);
}
