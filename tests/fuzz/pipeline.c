/* A pipeline file, read, overridden and wired with the real plugins. Lines at its end that start
 * with "--set " are overrides. Long searches stay postponed, and nothing is run. */
#include "fuzz/fuzz.h"
#include "host/wiring/wiring.h"

static const char set_mark[] = "\n--set ";

static bool stays_in_scratch_folder(const ll_value *value) {
    const ll_parameter *parameter = ll_checked_of(value)->parameter;
    const size_t length = strlen(scratch_folder());
    const char *path = value->text;
    bool stays = !parameter || parameter->type != LL_PATH || !*path ||
                 (strncmp(path, scratch_folder(), length) == 0 && path[length] == '/' &&
                  !strstr(path + length, ".."));
    for (size_t i = 0; stays && i < value->n_items; i++) {
        stays = stays_in_scratch_folder(value->items[i]);
    }
    return stays;
}

static bool is_safe_to_wire(const ll_description *description) {
    bool is_safe = true;
    for (size_t i = 0; i < description->n_links; i++) {
        const ll_chain *chain = &description->links[i].chain;
        for (size_t j = 0; is_safe && j < chain->n_stages; j++) {
            is_safe = stays_in_scratch_folder(&chain->stages[j]->values->value);
        }
    }
    return is_safe;
}

static bool apply_sets(ll_pipeline *pipeline, const char *text, size_t n_bytes, ll_error *error) {
    bool ok = true;
    char *mark = strstr(ll_format(&pipeline->arena, "%.*s", (int)n_bytes, text), set_mark);
    while (ok && mark) {
        char *assignment = mark + strlen(set_mark);
        mark = strstr(assignment, set_mark);
        if (mark) {
            *mark = '\0';
        }
        ok = ll_pipeline_set(pipeline, assignment, error) == LL_OK;
    }
    return ok;
}

static bool wire(const ll_pipeline *pipeline, ll_error *error) {
    ll_experiment *experiment = ll_experiment_new(fuzz_context(), pipeline->path, error);
    const bool ok = ll_describe(&experiment->reading, pipeline, &experiment->description) &&
                    (!is_safe_to_wire(&experiment->description) || ll_rehearse(experiment));
    ll_experiment_free(experiment);
    return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static bool has_data_file;
    if (!has_data_file) {
        has_data_file = write_scratch_file("data.txt", "1 0", 3) != NULL; /* bits, or an order */
    }
    const char *text = (const char *)data;
    const char *sets = memmem(text, size, set_mark, strlen(set_mark));
    const size_t n_bytes = sets ? (size_t)(sets - text) : size;
    ll_error error = {0};
    ll_pipeline *pipeline =
        ll_pipeline_read_file(write_scratch_file("pipeline.yaml", text, n_bytes), &error);
    if (!pipeline || (sets && !apply_sets(pipeline, sets, size - n_bytes, &error)) ||
        !wire(pipeline, &error)) {
        require_refusal(&error);
    }
    ll_pipeline_free(pipeline);
    return 0;
}
