/* A CSV file of reference curves, all the way to its figures' scripts. */
#include "fuzz/fuzz.h"
#include "present/plots/plots.h"

static void write_figures(const ll_gallery *gallery) {
    static char sink[1 << 16];
    FILE *file = fmemopen(sink, sizeof sink, "w");
    REQUIRE(file);
    for (size_t i = 0; i < gallery->n_figures; i++) {
        ll_write_script(file, gallery->figures[i]);
        ll_write_pgfplots(file, gallery->figures[i]);
        ll_write_data(file, gallery->figures[i]);
    }
    (void)fclose(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = write_scratch_file("curves.csv", data, size);
    ll_arena arena = {0};
    ll_gallery gallery = {.arena = &arena};
    ll_error error = {0};
    ll_sheet sheet;
    if (ll_read_curves(&gallery, path, NULL, &sheet, &error) &&
        ll_add_error_rates(&gallery, &sheet, "", NULL, &error)) {
        ll_gallery_finish(&gallery);
        write_figures(&gallery);
    } else {
        require_refusal(&error);
    }
    ll_arena_free(&arena);
    return 0;
}
