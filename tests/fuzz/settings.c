/* linkloom.ini. The folders that it names are resolved, and never opened. */
#include "fuzz/fuzz.h"
#include "host/loader/loader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ll_arena arena = {0};
    ll_settings settings = {0};
    ll_error error = {0};
    if (ll_settings_read(&arena, write_scratch_file("linkloom.ini", data, size), &settings,
                         &error)) {
        REQUIRE(settings.n_threads <= LL_MAX_THREADS);
    } else {
        require_refusal(&error);
        REQUIRE(error.line > 0);
    }
    ll_arena_free(&arena);
    return 0;
}
