/* results.json and rare.json, and all that is then done with it: verdict, targets, CSV, and writing
 * it again. */
#include "fuzz/fuzz.h"
#include "study/saving/saving.h"

#include <linkloom/text.h>

static void report_on(const ll_results *results) {
    static char sink[1 << 16];
    const ll_experiment *experiment = ll_results_experiment(results);
    FILE *file = fmemopen(sink, sizeof sink, "w");
    REQUIRE(file);
    ll_csv_write_header(file, experiment);
    for (size_t i = 0; i < ll_results_count(results); i++) {
        const ll_result *result = ll_results_at(results, i);
        REQUIRE(result->estimate || result->frame_errors <= result->frames);
        ll_csv_write_row(file, experiment, result);
        ll_csv_write_statistics(file, experiment, result);
        ll_csv_write_estimate(file, experiment, result);
        ll_csv_write_patterns(file, experiment, result);
        ll_text_write_estimate(file, experiment, result);
    }
    ll_text_write_patterns(file, results);
    (void)fclose(file);
    for (size_t v = 0; v < ll_experiment_describe(experiment)->n_variants; v++) {
        ll_interval db;
        (void)ll_results_required_ebn0(results, v, &db);
    }
    ll_verdict_free(ll_verdict_of(results));
}

static void require_round_trip(const ll_saved *saved) {
    ll_arena arena = {0};
    ll_json_reader reader = {.arena = &arena};
    ll_totals again = {.experiment = saved->experiment};
    json_t *root = json_object();
    ll_json_put(root, "points", ll_points_to_json(&saved->totals));
    ll_points_from_json(&reader, root, &again);
    REQUIRE(!reader.fault && ll_totals_frames(&again) == ll_totals_frames(&saved->totals));
    json_decref(root);
    ll_totals_free(&again);
    ll_arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = write_scratch_file(LL_JSON_FILE, data, size);
    ll_error error = {0};
    ll_saved saved;
    if (ll_saved_read(path, &saved, &error)) {
        require_round_trip(&saved);
        ll_results *once = ll_results_merge(&path, 1, NULL, &error);
        REQUIRE(once);
        report_on(once);
        ll_results_free(once);
        ll_results *twice = ll_results_merge(LL_NAMES(path, path), 2, NULL, &error);
        REQUIRE(!twice || !ll_totals_frames(&saved.totals));
        ll_results_free(twice);
    } else {
        require_refusal(&error);
    }
    ll_saved_free(&saved);
    return 0;
}
