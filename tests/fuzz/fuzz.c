#include "fuzz/fuzz.h"

#include "host/loader/loader.h"

#include <ftw.h>
#include <limits.h>
#include <stdlib.h>

enum {
    MACHINE_BYTES = 64 << 20
};

void report_finding(const char *fact, const char *file, int line) {
    fprintf(stderr, "%s:%d: false: %s\n", file, line, fact);
    abort();
}

void require_refusal(const ll_error *error) {
    if (error->status != LL_BAD_INPUT || !*error->cause || !*error->hint) {
        fprintf(stderr, "status %d: %s (%s)\n", (int)error->status, error->cause, error->hint);
        report_finding("a refusal has a cause and a hint", __FILE__, __LINE__);
    }
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_scratch_folder(void) {
    (void)nftw(scratch_folder(), remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_folder(void) {
    static char folder[] = BUILD_FOLDER "/fuzzers/scratch-XXXXXX";
    static bool exists;
    if (!exists) {
        exists = mkdtemp(folder) && atexit(remove_scratch_folder) == 0;
        REQUIRE(exists);
    }
    return folder;
}

const char *write_scratch_file(const char *name, const void *bytes, size_t n_bytes) {
    static char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", scratch_folder(), name);
    (void)remove(path); /* some file systems flush a file that is overwritten */
    FILE *file = fopen(path, "wb");
    REQUIRE(file && fwrite(bytes, 1, n_bytes, file) == n_bytes && fclose(file) == 0);
    return path;
}

const ll_context *fuzz_context(void) {
    static ll_context *context;
    if (!context) {
        const ll_context_options options = {.size = sizeof options,
                                            .plugin_path = BUILD_FOLDER "/modules/.libs",
                                            .settings_file = write_scratch_file("none.ini", "", 0),
                                            .isa = "c"};
        ll_error error;
        unsetenv("LINKLOOM_PLUGIN_PATH");
        context = ll_context_open(&options, &error);
        REQUIRE(context && context->n_entries > 0 && !context->unloaded);
        context->memory_bytes = MACHINE_BYTES;
    }
    return context;
}

void wire_or_refuse(const char *yaml) {
    const ll_context *context = fuzz_context();
    ll_error error = {0};
    ll_pipeline *pipeline =
        ll_pipeline_read_file(write_scratch_file("pipeline.yaml", yaml, strlen(yaml)), &error);
    REQUIRE(pipeline);
    ll_experiment *experiment = ll_experiment_wire(context, pipeline, &error);
    if (!experiment) {
        require_refusal(&error);
    }
    ll_experiment_free(experiment);
    ll_pipeline_free(pipeline);
}
