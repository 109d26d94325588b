/* Where the shipped plugins lie: beside the library, so that an installed tree can be moved. */
#include "host/loader/loader.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>

static char library_folder[PATH_MAX];

/* As the library loads: its name may be relative, and the program may change its folder later. */
__attribute__((constructor)) static void find_library_folder(void) {
    Dl_info library;
    const bool found =
        dladdr(library_folder, &library) && realpath(library.dli_fname, library_folder);
    *(found ? strrchr(library_folder, '/') : library_folder) = '\0';
}

const char *ll_installed_folder(ll_arena *arena) {
    return *library_folder ? ll_format(arena, "%s/" PACKAGE_NAME, library_folder) : NULL;
}
